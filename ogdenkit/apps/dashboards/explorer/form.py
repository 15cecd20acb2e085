"""The Explorer's form, and the claim that its entries describe."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from ....analysis.valuation import SideBySide
from ....core.bases.catalogue import AS_PUBLISHED, CMI_PROJECTED, COMPARED, get_basis
from ....core.bases.cmi import NORMAL_HEALTH, cmi_tables
from ....core.bases.ogden import USUAL_EDITION
from ....core.engine.basis import Basis
from ....core.loss import Loss
from ....core.ogden.edition import YOUNGEST_EARNER
from ....core.ogden.reduction_factors import STILL_STUDYING
from ....core.values.dates import as_date, written_age
from ....core.values.errors import InputError, NotCoveredError
from ....core.values.figures import percent
from ....core.values.inputs import FOR_LIFE
from ....core.values.rates import as_typed
from ....law.discount_rates import jurisdiction_names, proposed_rate, statutory_rate
from ....law.jurisdictions import USUAL_JURISDICTION
from ...kit import contingency_form, loss_options
from ...kit.compared_bases import BASES, DATE_FIELDS, at_one_date
from ...kit.contingency_form import (
    EARNINGS,
    contingency_entries,
    contingency_fields,
    with_contingencies,
)
from ...kit.form import Entries, Field, Values
from ...kit.loss_form import entered, entries_of, loss_fields, period
from ...kit.loss_options import LossOptions

_PERIODS = {
    "life": "For life",
    "earnings": "To retirement",
    "pension": "From retirement",
    "between": "Between two ages",
}
_METHODS = {
    "": "The best for this case",
    "table": "Tables 1 to 34",
    "additional": "Additional Tables",
    "age-adjusted": "Age-adjusted interpolation",
    "simple": "Simple interpolation",
    "subtraction": "Subtraction",
    "deferment": "Deferment by Table 35",
    "engine": "Engine (computed)",
}
_FIRST_JOB = "Enter the age at which the child would have started work."
_WORKING = "Leave it empty if the claimant was already working."
_FIRST = "The gaps, the tornado and the heat map rest on it."
IMPLIED: dict[str, Values] = {
    "age": {"age_by": "age"},
    "born": {"age_by": "dates"},
    "trial": {"age_by": "dates"},
    "retirement": {"period": "earnings"},
    "start": {"period": "between"},
    "end": {"period": "between"},
    **contingency_form.IMPLIED,
    **loss_options.IMPLIED,
}


def groups(options: LossOptions) -> dict[str, list[Field]]:
    places = {name: name for name in jurisdiction_names(one_rate=True)}
    populations = {each.population: each.population.capitalize() for each in cmi_tables().values()}
    normal_health = cmi_tables()[NORMAL_HEALTH["male"]].population
    age, sex, rate, annual_loss = loss_fields("age", "sex", "rate", "annual_loss")
    published = tuple(name for name in BASES if name not in COMPARED)
    firsts = {"": "The first card"} | BASES
    return {
        "Claimant": [
            Field("age_by", "Give", "radio", "age", options={"age": "An age", "dates": "Dates"}),
            age,
            Field("born", "Date of birth", "text", help="Day first, like 25/12/1990.", unit="date"),
            Field("trial", "Date of trial", "text", help="Leave it empty for today.", unit="date"),
            sex,
        ],
        "Discount rate": [
            Field("jurisdiction", "Jurisdiction", "select", next(iter(places)), options=places),
            rate,
            Field("usual_rate", "Use the jurisdiction’s rate", "button"),
        ],
        "Loss": [
            Field("period", "The loss runs", "radio", "earnings", options=_PERIODS),
            Field("retirement", "Retirement age", "slider", "68", scale=(50, 80, 1)),
            Field("starts", "Age on starting work", "text", help=_WORKING),
            *loss_fields("start", "end"),
            EARNINGS,
            annual_loss,
        ],
        "Contingencies": contingency_fields("tables"),
        "Mortality": [
            Field("bases", "Compare", "checks", COMPARED, options=BASES, unlisted=published),
            Field(
                "first", "Measure from", "select", help=_FIRST, options=firsts, unlisted=published
            ),
            *DATE_FIELDS,
            Field("population", "CMI table", "select", normal_health, options=populations),
            Field("method", "Ogden method", "select", options=_METHODS),
        ],
        "Less usual": options.fields(),
    }


class Reading(NamedTuple):
    """What the form says. There is no `loss` while its multiplier cannot be worked."""

    loss: Loss | None
    bases: list[Basis]
    # The one to measure from, if one is chosen and ticked.
    first: Basis | None


def is_on_the_form(loss: Loss) -> bool:
    """Whether the form has a choice for the loss's basis."""
    # Without a date of birth, the form's trial is today.
    if loss.basis in COMPARED and not loss.date_of_birth:
        return loss.mortality is get_basis(loss.basis)
    return loss.basis in (*BASES, *cmi_tables())


def opening_entries(loss: Loss, options: LossOptions) -> Values:
    """The entries that describe a loss."""
    found = (
        entries_of(loss, "sex", "annual_loss") | options.entries(loss) | contingency_entries(loss)
    )
    born = {"age_by": "dates", "born": loss.date_of_birth, "trial": loss.trial_date}
    found |= born if loss.date_of_birth else {"age": loss.age}
    if loss.jurisdiction in jurisdiction_names(one_rate=True):
        found["jurisdiction"] = loss.jurisdiction
    working = loss.start is None and loss.age >= YOUNGEST_EARNER
    if loss.earnings and (working or loss.starts_work):
        found |= {"period": "earnings", "retirement": loss.end, "starts": loss.start}
    elif loss.end is not None:
        found |= {
            "period": "between",
            "start": loss.start,
            "end": loss.end,
            "earnings": loss.earnings,
        }
    else:
        found |= {"period": "life" if loss.start is None else "pension", "retirement": loss.start}
    found = {k: v for k, v in found.items() if v is not None or k == "annual_loss"}
    if table := cmi_tables().get(str(loss.basis)):
        found |= {"first": "cmi", "population": table.population}
    elif is_on_the_form(loss) and loss.basis != USUAL_EDITION:
        found["first"] = loss.basis
    return found | ({"method": loss.method} if loss.method else {})


def read(
    entries: Entries, changed: set[str], own: Basis | None, options: LossOptions, given: Loss | None
) -> Reading:
    """`given` is the loss that the page opened on. It has what the form has no entry for."""
    age, trial = _age(entries)
    keys = options.read(entries, _rate(entries, trial, changed))
    start, end = _period(entries, age)
    named = _bases(entries, changed, own is None, (trial or date.today()).year)
    bases = list(dict.fromkeys([*([own] if own else []), *named.values()]))
    first = named.get(entries["first"])
    dates = {"date_of_birth": entries["born"], "trial_date": trial}
    keys |= dates if entries["age_by"] == "dates" else {"age": age}
    keys |= {"sex": entries["sex"], "start": start, "end": end, "method": entries["method"] or None}
    keys |= {
        "jurisdiction": entries["jurisdiction"],
        "annual_loss": entered(entries, "annual_loss"),
    }
    keys["earnings"] = entries["period"] == "between" and entries["earnings"]
    if entries["period"] == "earnings":
        keys |= {"earnings": True, "started_work": start is None}
    if given is not None:
        opened = opening_entries(given, options).get("jurisdiction", USUAL_JURISDICTION)
        if entries["jurisdiction"] == opened:
            keys |= {"jurisdiction": given.jurisdiction, "currency": given.currency}
        if given.method:
            keys["basis"] = given.mortality
    return Reading(with_contingencies(entries, keys), bases, first)


def method_refusal(result: SideBySide, entries: Entries) -> SideBySide:
    """If the Ogden method does not fit, say so beside its field, with the choices' own labels."""
    found = []
    for each in result.valuations:
        if each.refusal and each.refusal.field == "method":
            problem = each.refusal.problem
            for name, label in _METHODS.items():
                problem = problem.replace(repr(name), f"“{label}”")
            entries.errors["method"] = problem
            found.append(replace(each, refusal=NotCoveredError("method", problem)))
        else:
            found.append(each)
    reference = found[result.valuations.index(result.reference)]
    return SideBySide(tuple(found), reference)


def trial_date(entries: Entries) -> date | None:
    """None while its entry is wrong."""
    with entries.checking("trial"):
        typed = entries["trial"].strip() if entries["age_by"] == "dates" else ""
        return as_date("trial", typed or date.today())
    return None


def _age(entries: Entries) -> tuple[float | None, date | None]:
    by_dates = entries.show_if(entries["age_by"] == "dates", "born", "trial")
    trial = trial_date(entries)
    if entries.show_if(not by_dates, "age"):
        return entered(entries, "age"), trial
    with entries.checking("born", on="trial"):
        if not entries["born"].strip():
            raise InputError("born", "Enter the date of birth.")
        born = as_date("born", entries["born"])
        if trial is not None:
            age = float(written_age(born, trial))
            if age > FOR_LIFE:
                raise InputError("born", f"That makes the claimant {age:.0f}. Check the year.")
            entries.hints["born"] = f"Age at trial: {age:.2f}."
            entries.values["age"] = f"{age:g}"
            return age, trial
    return None, trial


def _rate(entries: Entries, trial: date | None, changed: set[str]) -> float | None:
    """The rate follows the jurisdiction and the date of trial until the user types their own."""
    if "rate" in changed:
        entries.values["own_rate"] = True
    elif changed & {"jurisdiction", "usual_rate", "address"}:
        entries.values["own_rate"] = False
    own = entries.values.get("own_rate", False)

    usual = proposed_rate(entries["jurisdiction"])
    if usual is None and trial is not None:
        with suppress(InputError) if own else entries.checking("jurisdiction", on="trial"):
            usual = statutory_rate(entries["jurisdiction"], trial)
    if usual is not None and not own:
        entries.values["rate"] = as_typed(usual)

    rate = entered(entries, "rate")
    if "address" in changed and rate == usual:
        entries.values["own_rate"] = False
    if entries.show_if(usual is not None and rate != usual, "usual_rate"):
        assert usual is not None
        entries.hints["rate"] = f"Your own rate. The jurisdiction’s is {percent(usual)}."
    elif usual is not None:
        entries.hints["rate"] = " ".join(
            [f"{usual.source[0].upper()}{usual.source[1:]}.", *usual.notes]
        )
        return usual
    return rate


def _yet_to_work(entries: Entries, age: float) -> bool:
    """Whether to ask when work starts. An older claimant is asked only while it lies ahead."""
    with suppress(InputError):
        return age < STILL_STUDYING or entries.figure("starts", 0, FOR_LIFE, "") > age
    return False


def _period(entries: Entries, age: float | None) -> tuple[float | None, float | None]:
    earnings = entries["period"] == "earnings"
    young = entries.show_if(earnings and age is not None and _yet_to_work(entries, age), "starts")
    between = entries.show_if(entries["period"] == "between", "start", "end", "earnings")
    if not entries.show_if(entries["period"] in ("earnings", "pension"), "retirement"):
        return period(entries, age) if between else (None, None)
    retirement = entries.number("retirement", 0, FOR_LIFE, "68")
    if age is None or retirement is None:
        return None, None
    if retirement < age:
        entries.errors["retirement"] = (
            f"The claimant is {age:g}, so this age has passed. Give a later one, or choose a loss "
            "for life."
        )
    if not earnings:
        return retirement, None
    start = None
    if young and entries["starts"].strip():
        start = entries.number("starts", age, max(retirement, age), "21")
    elif young and age < YOUNGEST_EARNER:
        entries.errors["starts"] = _FIRST_JOB
    return start, retirement


def _bases(entries: Entries, changed: set[str], needed: bool, year: int) -> dict[str, Basis]:
    """Those that are ticked, by name. The one to measure from takes its family's place."""
    first, ticked = entries["first"], entries["bases"]
    if first and first not in ticked and changed & {"first", "bases"} == {"first"}:
        others = (
            name
            for name in ticked
            if AS_PUBLISHED.get(name, name) != AS_PUBLISHED.get(first, first)
        )
        entries.values["bases"] = [*others, first]
    names, table = [name for name in BASES if name in entries["bases"]], ""
    entries.show_if(USUAL_EDITION in names, "method")
    if entries.show_if(not {"cmi", CMI_PROJECTED}.isdisjoint(names), "population"):
        tables = {
            t.sex: n for n, t in cmi_tables().items() if t.population == entries["population"]
        }
        # Widows have no men's table: theirs is kept, so that its card can say so.
        if tables != NORMAL_HEALTH:
            table = tables.get(entries["sex"]) or next(iter(tables.values()))
    found = at_one_date(entries, names, year, table)
    if needed and not found and "long_term" not in entries.errors:
        entries.errors["bases"] = "Tick at least one."
    return found
