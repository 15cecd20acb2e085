"""The working of each question in the assignments.

Each function takes the student's facts and earlier answers. A key that is read with `get` is set
only by a slip, in `slips.py`.
"""

from decimal import Decimal
from functools import lru_cache
from typing import Any

from ..core.loss import Loss
from ..core.ogden.early_death import early_death_factor
from ..core.ogden.reduction_factors import reduction_factor
from ..core.values.figures import percent, rounded
from ..core.working.result import Working
from ..law.discount_rates import statutory_rate
from .scheme import Known, ModelAnswer

_NOT_PRINTED = ("derived", "estimated", "rebuilt")


def _from_the_book(working: Working) -> ModelAnswer:
    sources = " ".join(step.source for step in working.steps)
    printed = not any(word in sources for word in _NOT_PRINTED)
    return ModelAnswer(working.result, working.steps[-1].label, printed)


@lru_cache(maxsize=8_192)
def _look_up(age: int, sex: str, rate: str | Decimal, **keys: Any) -> ModelAnswer:
    loss = Loss(age, sex, rate if isinstance(rate, str) else float(rate), **keys)
    working = loss.multiplier_working
    found = _from_the_book(working)
    # A student who uses the unrounded `multiplier` must reach the book's figure too.
    return found._replace(printed=found.printed and rounded(working.engine) == found.value)


def _multiplier(k: Known, **keys: Any) -> ModelAnswer:
    return _look_up(k["age"], k["sex"], k["rate"], **keys)


def _pounds(value: Decimal | int, working: str, *looked_up: ModelAnswer) -> ModelAnswer:
    return ModelAnswer(rounded(Decimal(value), 0), working, all(each.printed for each in looked_up))


def product(yearly: int | Decimal, multiplier: Decimal) -> ModelAnswer:
    return _pounds(yearly * multiplier, f"£{yearly:,} × {multiplier}")


def life_expectancy(k: Known) -> ModelAnswer:
    years = _multiplier({**k, "rate": k.get("no_discount", "0%")})
    return years._replace(value=years.value + k["age"]) if k.get("add_age") else years


def for_life(k: Known) -> ModelAnswer:
    return _multiplier(k)


def to_retirement(k: Known) -> ModelAnswer:
    return _multiplier(k, end=k["retirement"])


def from_retirement(k: Known) -> ModelAnswer:
    return _multiplier(k, start=k["retirement"])


def fixed_term(k: Known) -> ModelAnswer:
    return _multiplier(k, life_expectancy=k["years_left"])


@lru_cache(maxsize=1_024)
def _factor(age: int, sex: str, disabled: bool, employed: bool, level: int) -> ModelAnswer:
    found = reduction_factor(age, sex, disabled=disabled, employed=employed, level=level)
    return ModelAnswer(rounded(float(found)), getattr(found, "source", "").partition(" (Ogden")[0])


def factor(k: Known, disabled: bool = False) -> ModelAnswer:
    disabled = disabled != k.get("swap_disability", False)
    return _factor(k["age"], k["sex"], disabled, k.get("employed", True), k["level"])


def career(pay: int, multiplier: Decimal, reduction: Decimal) -> ModelAnswer:
    reduced = rounded(multiplier * reduction)
    return _pounds(pay * reduced, f"{multiplier} × {reduction} is {reduced}, times £{pay:,}")


def net_loss(k: Known) -> ModelAnswer:
    return _pounds(k["but_for"] - k["residual"], f"£{k['but_for']:,} − £{k['residual']:,}")


def rate_in_force(k: Known) -> ModelAnswer:
    rate = rounded(float(statutory_rate(k["place"], on=k["trial"])), 4)
    return ModelAnswer(rate, f"The rate in {k['place']} on {k['trial']}")


def fall_in_award(k: Known) -> ModelAnswer:
    higher = _multiplier({**k, "rate": k["other_rate"]})
    new = product(k["care"], higher.value)
    fall = new.value if k.get("whole_award") else k["award"] - new.value
    at = f"at {k['other_rate']} in place of {percent(float(k['rate']))}"
    return _pounds(fall, f"£{k['award']:,} − {new.working}, {at}", higher)


def dependency(k: Known) -> ModelAnswer:
    top, bottom = k.get("share", (2, 3))
    pay, own = k["pay"], k["partner_pay"]
    value = Decimal(pay + own) * top / bottom - k.get("kept", own)
    return _pounds(value, f"{top}/{bottom} × (£{pay:,} + £{own:,}) − £{own:,}")


@lru_cache(maxsize=1_024)
def _early_death_cell(table: str, age: int, sex: str, years: int) -> ModelAnswer:
    return _from_the_book(early_death_factor(table, age, sex, years))


def _early_death(table: str, k: Known) -> ModelAnswer:
    if k.get("no_early_death"):
        return ModelAnswer(Decimal(1), "")
    return _early_death_cell(table, k["age_then"], k["sex"], k["years"])


def past_dependency(k: Known) -> ModelAnswer:
    alive = _early_death("E", k)
    working = f"£{k['dependency']:,} × {k['years']} years × {alive.value} from Table E"
    return _pounds(k["dependency"] * k["years"] * alive.value, working, alive)


def future_dependency(k: Known) -> ModelAnswer:
    alive, reduced = _early_death("F", k), rounded(k["multiplier"] * k["factor"])
    final = rounded(reduced * alive.value)
    working = (
        f"{k['multiplier']} × {k['factor']} is {reduced}, and {alive.value} from Table F makes it "
        f"{final}, times £{k['dependency']:,}"
    )
    return _pounds(k["dependency"] * final, working, alive)


def crude_rate(k: Known) -> ModelAnswer:
    value = Decimal(1_000 * k["deaths"]) / k["exposure"]
    return ModelAnswer(rounded(value), f"1,000 × {k['deaths']:,} ÷ {k['exposure']:,}")


def gompertz(k: Known) -> ModelAnswer:
    age = k["age"] + Decimal("0.5")
    value = 1_000 * (Decimal(k["level"]) + Decimal(k["slope"]) * age).exp()
    return ModelAnswer(rounded(value), f"1,000 × exp({k['level']} + {k['slope']} × {age})")


def expected_deaths(k: Known) -> ModelAnswer:
    value = k["exposure"] * k["force"] / 1_000
    return ModelAnswer(rounded(value), f"{k['exposure']:,} × {k['force']} ÷ 1,000")


def deviation(k: Known) -> ModelAnswer:
    deaths, expected = k["deaths"], k["expected"]
    value = k.get("z_sign", 1) * (deaths - expected) / expected ** k.get("z_power", Decimal("0.5"))
    return ModelAnswer(rounded(value), f"({deaths:,} − {expected}) ÷ √{expected}")


def chance_of_dying(k: Known) -> ModelAnswer:
    force = k["force"]
    value = force if k.get("force_for_chance") else 1_000 * (1 - (-force / 1_000).exp())
    return ModelAnswer(rounded(value), f"1,000 × (1 − exp(−{force} ÷ 1,000))")


def projected_force(k: Known) -> ModelAnswer:
    change = Decimal(k["b"]) * Decimal(k["drift"]) * k["years"]
    value = k["force"] * (1 + change if k.get("simple_fall") else change.exp())
    return ModelAnswer(
        rounded(value), f"{k['force']} × exp({k['b']} × {k['drift']} × {k['years']})"
    )


def past_earnings(k: Known) -> ModelAnswer:
    return _pounds(k["pay"] * k["years"], f"£{k['pay']:,} × {k['years']} years")


def interest(k: Known) -> ModelAnswer:
    rate = Decimal(k["interest_rate"]) / 100 * k.get("interest_share", Decimal("0.5"))
    working = f"£{k['past']:,} × half of {k['interest_rate']}% × {k['years']} years"
    return _pounds(k["past"] * rate * k["years"], working)


def staged_care(k: Known) -> ModelAnswer:
    life = for_life(k)
    later = life.value - (0 if k.get("overlap") else k["multiplier"])
    value = k["care"] * k["multiplier"] + k["later_care"] * later
    working = (
        f"£{k['care']:,} × {k['multiplier']} + "
        f"£{k['later_care']:,} × ({life.value} for life − {k['multiplier']})"
    )
    return _pounds(value, working, life)


def total(k: Known) -> ModelAnswer:
    heads = [k[name] for name in ("general", "past", "interest")]
    heads += [k["but_for"] - k["residual"], k["future_care"]]
    working = " + ".join(f"£{head:,}" for head in heads)
    return _pounds(sum(heads), f"{working}, where the fourth sum is the net future earnings")


def payable(k: Known) -> ModelAnswer:
    value = k["total"] * (100 - k["fault"]) / 100 - k["interim"]
    return _pounds(value, f"£{k['total']:,} × {100 - k['fault']}% − £{k['interim']:,}")
