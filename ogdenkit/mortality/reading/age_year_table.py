"""One measure for one sex, checked and set out by age group and year."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import pairwise

import numpy as np
import pandas as pd

from ...core.engine.basis import UNDATED
from ...core.values.errors import InputError, listed
from ...core.values.numbers import DASHES, MISSING, NumberFormat
from .labels import COUNTS, EITHER, MEASURES, RATES, SCALED
from .layouts import LabelledCell
from .options import ChoiceNeededError, some

# A measure, a sex, and whether the figures are by amounts.
Kind = tuple[str, str, bool]
# No real population loses this share in a year between these ages.
_IMPLAUSIBLE, _PRIME = 0.25, range(5, 51)
# Nor does any lose as little as this from this age.
_TOO_LOW, _OLD = 0.002, 80


@dataclass(frozen=True, eq=False)
class AgeYearTable:
    """`values` has a row for each (age, width), and a column for each year."""

    measure: str
    sex: str
    amounts: bool
    values: pd.DataFrame
    where: str
    # How the figures were understood.
    notes: tuple[str, ...] = ()
    # The file and line of each figure, by age and year.
    places: Mapping[tuple[int, int], str] = field(default_factory=dict)
    file: str = ""
    sheets: tuple[str, ...] = ()
    # The heading of its column, and the lives that each rate was out of.
    heading: str = ""
    per: int = 1
    # What each column that it rests on was taken for, by heading.
    columns: Mapping[str, str] = field(default_factory=dict)
    by_birth: bool = False
    # Whether exposures are initial, and not central.
    initial: bool = False
    birthday: str | None = None
    # The first line above the header.
    title: str = ""
    # The years of life that the file says are left, by age and year.
    years_left: Mapping[tuple[int, int], float] = field(default_factory=dict)

    def place(self, age: int, year: int) -> str:
        return self.places.get((age, year), f"{self.where}, age {age}")

    @property
    def held(self) -> str:
        """Such as "male deaths by amounts"."""
        sex = f"{self.sex} " * (self.sex != EITHER)
        return sex + MEASURES[self.measure] + " by amounts" * self.amounts

    @property
    def grouped(self) -> bool:
        return any(width > 1 for _, width in self.values.index)

    def read_as(self) -> str:
        (youngest, _), (oldest, width) = self.values.index[[0, -1]]
        years = list(map(int, self.values.columns))
        when = "" if years[0] == UNDATED else f", for {'births in ' * self.by_birth}{years[0]}"
        when += f" to {years[-1]}" * (len(years) > 1)
        what = self.held + f" per {self.per:,}" * (self.per > 1)
        column = f"the column “{self.heading}” is" if self.heading else "the figures are"
        ages = f"at ages {youngest} to {oldest + width - 1}"
        return f"In {self.where}, {column} read as {what} {ages}{when}."


def first_true(faults: pd.DataFrame) -> tuple[int, int] | None:
    """The age and year of the first cell that is true."""
    for row, column in np.argwhere(faults.to_numpy()):
        return int(faults.index.get_level_values(0)[row]), int(faults.columns[column])
    return None


def age_and_year(age: int, year: int) -> str:
    return f"age {age}" + f" in {year}" * (year != UNDATED)


def understood(used: Collection[AgeYearTable], every: Iterable[AgeYearTable] = ()) -> list[str]:
    """What was read as what, then each assumption, and then which of `every` table was not used."""
    spare = [f"The {each.held} in {each.where} are not used." for each in every if each not in used]
    return [each.read_as() for each in used] + [n for each in used for n in each.notes] + spare


def _in_steps(starts: list[int], measure: str) -> bool:
    """Whether ages like 0, 1, 5 and 10 are each the start of a group.

    Chances of death at 60, 65 and 70 may as well be for one year each, at sample ages.
    """
    steps = np.diff(starts).tolist()
    widening = steps == sorted(steps) and set(steps) <= {1, 4, 5, 10} and steps[-2:-1] > [1]
    return widening and (measure != "qx" or starts[:2] == [0, 1])


def _groups(
    where: str, measure: str, cells: Sequence[LabelledCell], notes: list[str]
) -> dict[tuple[int, int | None], tuple[int, int]]:
    """Each label's age and width. Open groups overlap the others, and are left out."""
    lines = {cell.age: cell.line for cell in reversed(cells)}
    ages = sorted((age for age in lines if age[1] != 0), key=lambda age: (age[0], age[1] or 0))
    groups = {age: (age[0], age[1] or 1) for age in ages}
    gaps = {b[0] - first - (width or 1) for (first, width), b in pairwise(ages) if width != 1}
    if gaps == {-1} and all(width for _, width in ages):
        # Each starts where the last one ended, as 0-1 and 1-2 do, so its end is not part of it.
        groups = {age: (first, max(width - 1, 1)) for age, (first, width) in groups.items()}
    elif not any(width for _, width in ages) and _in_steps([age[0] for age in ages], measure):
        # The survivors at the last age say how many came through the group before it.
        last = {ages[-1]: groups[ages[-1]]} if measure == "lx" else {}
        groups = {age: (age[0], after[0] - age[0]) for age, after in pairwise(ages)} | last
        notes.append(
            "It is an abridged table, so each figure is taken to cover the whole group that "
            f"starts at its age. The last group, from {ages[-1][0]}, is open, and is left out."
        )
    for (before, (first, width)), (label, (following, _)) in pairwise(groups.items()):
        if following != first + width:
            fault = "There is a gap in the ages" if following > first + width else "Ages overlap"
            # A row between the two has had its age, or its sex, mistyped.
            check = (lines[label] + lines[before]) // 2, lines[before]
            problem = f"{fault}: the next should be {first + width}, and not {following}."
            advice = listed(dict.fromkeys(f"{where.rpartition(' ')[2]} {n}" for n in check), "and")
            advice = f"Check {advice}. Write a group of ages like 60-64."
            raise InputError(f"{where} {lines[label]}", f"{problem} {advice}")
    if unbounded := sorted(first for first, width in lines if width == 0):
        notes.append(f"Open age groups are left out: {', '.join(f'{a}+' for a in unbounded)}.")
    return groups


def _fault(measure: str, age: int, value: float, scaled: bool) -> str:
    if measure == "improvement":
        return "is not a yearly fall. Write 1.5% or 0.015" * (abs(value) > (0.5 if scaled else 0.2))
    if value < 0:
        return "is below nil. Correct it"
    hint = "Correct it" if scaled else "If the rates are per 1,000 or per 100,000, say so"
    if measure == "qx" and value > 1:
        return f"is above 1, so it is not a chance of death. {hint}"
    prime = not scaled and age in _PRIME and value > _IMPLAUSIBLE
    if measure in RATES and (prime or value > (1 if age < _OLD else 100)):
        return f"is too high for a death rate at age {age}. {hint}"
    return ""


def measured(
    where: str,
    kind: Kind,
    cells: Sequence[LabelledCell],
    numbers: NumberFormat,
    per: int | None,
    unit: str = "line",
) -> AgeYearTable:
    """`per` is how many lives a rate is out of, if known. `unit` is what a `line` counts."""
    measure, notes, prefix = kind[0], list[str](), f"{where}, {unit}"
    groups, scale = _groups(prefix, measure, cells, notes), per if per and measure in SCALED else 1
    values, places = dict[tuple[int, int], float](), dict[tuple[int, int], str]()
    numbers = replace(numbers, scale=numbers.scale / Decimal(scale))
    for line, text, (age, _), year, *_ in (cell for cell in cells if cell.age in groups):
        at, place = (age, year or UNDATED), f"{prefix} {line}"
        if (other := places.setdefault(at, place)) is not place:
            problem = f"The figure for {age_and_year(*at)} is at {other} too."
            raise InputError(place, f"{problem} Keep one, or say which column tells them apart.")
        # A dash means nil or negligible, which no death rate is in later life.
        if text in DASHES and not (measure in RATES and age > _PRIME[-1]):
            values[at] = 0
            notes.append(f"In {where}, a dash is read as nil.")
        elif text.casefold() not in (*MISSING, *DASHES):
            values[at] = numbers.read(place, text)
            if "%" in text and measure in COUNTS:
                raise InputError(place, f"{text} is not a count. Correct it.")
            if fault := _fault(measure, age, values[at], per is not None):
                raise InputError(place, f"{text} {fault}.")
    if not values:
        held = f"{kind[1]} {MEASURES[measure]} at single ages, or in closed groups"
        raise InputError(where, f"It has no figures for {held}. Add them.")
    # Rates that were divided once too often would have nearly everyone outlive the table.
    old = [value for (age, _), value in values.items() if age >= _OLD and value > 0]
    if measure in RATES and old and np.median(old) < _TOO_LOW:
        problem = f"Read as per {scale:,}, the rates from age {_OLD} in {where} are too low"
        raise InputError("per", f"{problem} to be yearly death rates. Say what they are out of.")
    index = pd.MultiIndex.from_tuples(list(groups.values()), names=["age", "width"])
    years = pd.Index(sorted({year for _, year in places}), name="year")
    table = [[values.get((age, year), np.nan) for year in years] for age, _ in index]
    frame = pd.DataFrame(table, index, years, float)
    return AgeYearTable(*kind, frame, where, tuple(dict.fromkeys(notes)), places, per=scale)


def _clash(sheet: AgeYearTable, other: AgeYearTable, problem: str) -> InputError:
    if sheet.file == other.file and sheet.sheets != other.sheets:
        titles = (*other.sheets, *sheet.sheets)
        problem = f"In {sheet.file}, the sheets {some(titles)} {problem}. Choose one."
        return ChoiceNeededError("sheet", problem, titles)
    return InputError(sheet.where, f"It and {other.where} {problem}. Keep one.")


def merged(sheets: Iterable[AgeYearTable]) -> dict[Kind, AgeYearTable]:
    """Join the years of sheets and files that hold the same thing."""
    found: dict[Kind, AgeYearTable] = {}
    for sheet in sheets:
        kind = sheet.measure, sheet.sex, sheet.amounts
        if (other := found.get(kind)) is None:
            found[kind] = sheet
            continue
        if UNDATED in (*sheet.values, *other.values) or set(sheet.values) & set(other.values):
            raise _clash(sheet, other, f"both have {sheet.held} for the same years")
        terms = {(tuple(s.values.index), s.birthday, s.by_birth, s.initial) for s in (sheet, other)}
        if len(terms) > 1:
            raise _clash(sheet, other, "differ in their ages, or in their kind of year or exposure")
        titles = (*other.sheets, *sheet.sheets)
        both = f"{other.where} and {sheet.where}"
        found[kind] = replace(
            other,
            values=pd.concat([other.values, sheet.values], axis=1).sort_index(axis=1),
            where=f"{len(titles)} sheets of {sheet.file}" if sheet.file == other.file else both,
            notes=tuple(dict.fromkeys((*other.notes, *sheet.notes))),
            places={**other.places, **sheet.places},
            years_left={**other.years_left, **sheet.years_left},
            sheets=titles,
        )
    return found


def chances(sheet: AgeYearTable) -> pd.DataFrame:
    """The chance of dying within each age group, with deaths spread evenly over it."""
    values = sheet.values
    if sheet.measure == "qx":
        return values
    if sheet.measure == "lx":
        if rise := first_true(values.diff() > 0):
            before = sheet.place(max(age for age, _ in values.index if age < rise[0]), rise[1])
            problem = f"The survivors rise at age {rise[0]}. Correct them, or those at {before}."
            raise InputError(sheet.place(*rise), problem)
        return (1 - values.shift(-1) / values).iloc[:-1]
    spread = values.mul(values.index.get_level_values("width"), axis=0)
    # Past this, deaths spread evenly would be more than the whole group.
    return (spread / (1 + spread / 2)).mask(spread > 2, 1.0)
