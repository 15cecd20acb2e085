"""Two of the Government Actuary's pension calculators, each on its published factors."""

from .cash_equivalent import cash_equivalent
from .effective_pension_age import effective_pension_age
from .factors import factor_table
from .implied import implied_rates
from .members import value_members
from .quote import Quote, ReferralError

__all__ = [
    "Quote",
    "ReferralError",
    "cash_equivalent",
    "effective_pension_age",
    "factor_table",
    "implied_rates",
    "value_members",
]
