"""From a file's rates to a basis: choose the years, fill out the ages, and follow each life."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath

import numpy as np
import pandas as pd

from ...core.engine.basis import UNDATED, Basis
from ...core.engine.lifetime import Curves
from ...core.engine.old_age import LIMITS, closed, from_central
from ...core.values.errors import InputError, NotCoveredError
from ...core.values.inputs import SEXES, Array
from ..experience import span, years_of
from .age_year_table import AgeYearTable, chances, first_true, understood
from .options import ChoiceNeededError
from .ungroup import SPLIT, hypothetical_cohort

_PERIOD = "It is a period table, and allows for no improvement unless one is stated here."
_NO_SHIFT = "Each rate is applied from the exact age in its row, with no half-year shift."
# A table that stops before this age is closed by Coale and Kisker's method. The second age is for
# a table that says how much life is left at its end.
_LONG_ENOUGH = 105, 109
# From this age, crude rates are thin enough to reach 1 and fall back.
_THIN = 90
_CLOSED = (
    "The table stops at age {}. Older ages are extrapolated by the method of Coale and Kisker."
)
_MATCHED = "Those rates are scaled to give the life that the file itself has left at age {}."
_FACTORS = 0.1, 10
_CONVERTED = "Central rates become chances of death by spreading deaths evenly over each age."


def _factor_for(m: Array, years: float) -> float | None:
    """The multiple of some central rates that leaves so many years of life, if one is plausible."""
    from scipy.optimize import brentq

    def excess(factor: float) -> float:
        return float(np.cumprod(1 - from_central(factor * m[:-1])).sum() + 0.5 - years)

    low, high = _FACTORS
    return float(brentq(excess, low, high)) if excess(low) > 0 > excess(high) else None


def _closed(q: pd.DataFrame, sheet: AgeYearTable, notes: list[str]) -> pd.DataFrame:
    if (q.iloc[-1] == 1).all():
        return q
    if q.index[-1] >= _LONG_ENOUGH[bool(sheet.years_left)]:
        notes.append(f"The table stops at age {q.index[-1]}, and nobody is taken to outlive it.")
        return q
    notes.append(_CLOSED.format(q.index[-1]))
    try:
        m = closed((q / (1 - q / 2)).to_numpy(), q.index[0], LIMITS[sheet.sex])
    except InputError as error:
        raise InputError(sheet.where, f"It stops at age {q.index[-1]}. {error.problem}") from None
    for at, year in enumerate(q.columns):
        top, left = int(q.index[-1]), sheet.years_left
        wanted = left.get((top + 1, int(year)))
        if wanted is None and (top, int(year)) in left and q.to_numpy()[-1, at] < 1:
            wanted = (left[top, int(year)] - 0.5) / (1 - q.to_numpy()[-1, at]) - 0.5
        if wanted and (factor := _factor_for(m[len(q) :, at], wanted)):
            m[len(q) :, at] *= factor
            notes.append(_MATCHED.format(top + 1))
    return pd.DataFrame(from_central(m), q.index[0] + np.arange(len(m)), q.columns)


def _complete(sheet: AgeYearTable, years: Sequence[int], notes: list[str]) -> pd.DataFrame:
    """Chances of death at single ages, with no gap, to the end of life."""
    q, given = chances(sheet)[list(years)], sheet.values[list(years)]
    if (last := q.last_valid_index()) is None:
        raise InputError(sheet.where, "It has no rates. Fill them in.")
    q = q.loc[:last]
    if gap := first_true(given.loc[:last].isna()) or first_true(q.isna()):
        raise InputError(sheet.place(*gap), f"There is no rate at age {gap[0]}. Fill it in.")
    young = q.index.get_level_values("age") < _THIN
    if early := first_true(((q == 1) & (q.shift(-1) < 1) & (q.shift(-1) > 0))[young]):
        problem = f"Everyone dies at age {early[0]}, and yet the table goes on. Correct it."
        raise InputError(sheet.place(*early), problem)
    notes += [_CONVERTED] * (sheet.measure == "mx") + [_NO_SHIFT] * bool(sheet.birthday)
    if q.index.get_level_values("width").max() > 1:
        notes.append(SPLIT)
        deaths, exposures = hypothetical_cohort(q)
        return _closed((deaths / (exposures + deaths / 2)).dropna(), sheet, notes)
    return _closed(q.droplevel("width"), sheet, notes)


def _calendar_years(sheet: AgeYearTable, trial_year: int | None, year: int | None) -> list[int]:
    years = years_of(sheet.values)
    if years.size == 1 and trial_year is None and years[0] in (UNDATED, year or years[0]):
        return list(years)
    if years.size == 1 and trial_year is not None:
        raise InputError("trial_year", "The file has one year's rates. Read it, and use improved.")
    if trial_year is None and year is None:
        fix = "Give trial_year to follow each cohort from then, or year for one year's rates alone."
        problem = f"{sheet.where} runs from {span(years)}. {fix}"
        raise ChoiceNeededError("trial_year", problem, map(str, years))
    field, first = ("year", year) if trial_year is None else ("trial_year", trial_year)
    if first not in years:
        raise NotCoveredError(field, f"{sheet.where} has {span(years)}, and not {first}.")
    return [each for each in years if each == first or (trial_year and each > trial_year)]


def _by_birth(sheet: AgeYearTable, trial_year: int | None, notes: list[str]) -> dict[int, Array]:
    years = years_of(sheet.values)
    if years[0] == UNDATED:
        raise InputError(sheet.where, "These rates are by year of birth. Give the period rates.")
    if trial_year is None:
        problem = f"{sheet.where} is by year of birth. Give the year of trial, and no other year."
        raise ChoiceNeededError("trial_year", problem)
    (youngest, _), (oldest, _) = sheet.values.index[[0, -1]]
    born = [each for each in years if youngest <= trial_year - each <= oldest]
    if not born:
        problem = f"{sheet.where} is for births in {span(years)}, and has nobody in {trial_year}."
        raise NotCoveredError("trial_year", problem)
    if (np.diff(born) != 1).any():
        raise InputError(sheet.where, "Its years of birth have a gap. Give a column for each.")
    q = _complete(sheet, born, notes)
    ages = [trial_year - each for each in reversed(born) if trial_year - each in q.index]
    notes.append(
        f"Each life follows the rates for its year of birth, taken as {trial_year} less its age. "
        f"That covers ages {span(ages)} at trial."
    )
    return {age: q[trial_year - age].loc[age:].to_numpy() for age in ages}


def _lives(
    sheet: AgeYearTable, trial_year: int | None, year: int | None, notes: list[str]
) -> dict[int, Array]:
    """For each age at trial, the chance of death in each year ahead."""
    if sheet.by_birth:
        return _by_birth(sheet, trial_year, notes)
    q = _complete(sheet, _calendar_years(sheet, trial_year, year), notes)
    if trial_year is None:
        notes += [f"The rates of {year} alone are used."] * (sheet.values.shape[1] > 1) + [_PERIOD]
        return {age: q.to_numpy()[row:, 0] for row, age in enumerate(q.index)}
    if (np.diff(q.columns) != 1).any():
        problem = "Its years have a gap, so no cohort can be followed. Choose one year."
        raise InputError(sheet.where, problem)
    if (short := len(q) - q.columns.size) > 0:
        notes.append(f"The rates end in {q.columns[-1]}, and are held level after it.")
    notes.append(f"Each cohort is followed through the file's rates from {trial_year}.")
    values = np.pad(q.to_numpy(), ((0, 0), (0, max(short, 0))), mode="edge")
    return {age: np.diagonal(values, -row) for row, age in enumerate(q.index)}


def basis_from(
    name: str, sheets: Mapping[str, AgeYearTable], trial_year: int | None, year: int | None
) -> Basis:
    """`sheets` has the rates of each sex."""
    notes = understood(sheets.values())
    lives = {sex: _lives(sheet, trial_year, year, notes) for sex, sheet in sheets.items()}
    ages = sorted(set.intersection(*map(set, lives.values())))
    if not ages:
        raise InputError(name, "Its men and its women have no age in common.")
    dates = {int(sheet.values.columns[0]) for sheet in sheets.values()}
    period = None if trial_year else year or (dates.pop() if len(dates) == 1 else UNDATED)
    dated = trial_year or period
    return Basis(
        name=name,
        title=(PurePath(name).stem[:60] if " and " not in name else "The user’s tables")
        + (f" ({dated})" if dated else ""),
        source=f"The user's file {name}",
        notes=tuple(dict.fromkeys((f"The mortality is from the user's file {name}.", *notes))),
        sexes=tuple(sex for sex in SEXES if sex in lives),
        life=Curves.from_qx({s: [own[age] for age in ages] for s, own in lives.items()}, ages[0]),
        period=period,
        trial_year=trial_year,
    )
