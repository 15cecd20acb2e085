"""Ogden multipliers and the mortality behind them, with the working shown.

The public interface is the names below, and those that `apps`, `course`, `mortality`, `plots`
and `schemes` list.
"""

from . import apps, course, mortality, plots, schemes
from .core.basis import Basis, fixed_term
from .core.dates import age_at
from .core.discount import Discount, discount_factor, term_certain
from .core.errors import InputError, NotCoveredError
from .core.payments import Payments
from .core.working import Working
from .damages.basis_comparison import BasisComparison, compare_bases
from .damages.contingencies import reduction_factor
from .damages.early_death import early_death_factor
from .damages.explain import explain
from .damages.fisher import FisherRate, fisher_rate
from .damages.grid import Grid, read_grid
from .damages.joint_lives import joint_multiplier
from .damages.lump_sum import lump_sum
from .damages.multipliers import life_expectancy, multiplier
from .damages.state_pension import state_pension_date
from .damages.statutory import statutory_rate, statutory_rates
from .damages.tables import additional_table, ogden_table
from .damages.tax import net_pay
from .funds.drawdown import Drawdown, drawdown
from .funds.estimate import Estimate
from .funds.market import Market
from .mortality.catalogue import basis_names, get_basis
from .portfolios.portfolio import Portfolio
from .portfolios.tables import value_cases, value_claims
from .reports.export import export
from .reports.table_book import export_tables
from .schedules.case import Case
from .schedules.casefile import example_case, load_case
from .schedules.counter import Comparison, compare_cases
from .schedules.schedule import Schedule
from .schedules.uprating import Uprating

__version__ = "0.1.0"

__all__ = [
    "Basis",
    "BasisComparison",
    "Case",
    "Comparison",
    "Discount",
    "Drawdown",
    "Estimate",
    "FisherRate",
    "Grid",
    "InputError",
    "Market",
    "NotCoveredError",
    "Payments",
    "Portfolio",
    "Schedule",
    "Uprating",
    "Working",
    "additional_table",
    "age_at",
    "apps",
    "basis_names",
    "compare_bases",
    "compare_cases",
    "course",
    "discount_factor",
    "drawdown",
    "early_death_factor",
    "example_case",
    "explain",
    "export",
    "export_tables",
    "fisher_rate",
    "fixed_term",
    "get_basis",
    "joint_multiplier",
    "life_expectancy",
    "load_case",
    "lump_sum",
    "mortality",
    "multiplier",
    "net_pay",
    "ogden_table",
    "plots",
    "read_grid",
    "reduction_factor",
    "schemes",
    "state_pension_date",
    "statutory_rate",
    "statutory_rates",
    "term_certain",
    "value_cases",
    "value_claims",
]
