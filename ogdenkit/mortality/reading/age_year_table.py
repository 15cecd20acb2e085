"""One measure for one sex, checked and set out by age group and year."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from statistics import median

import numpy as np
import pandas as pd

from ...core.engine.basis import UNDATED
from ...core.values.errors import InputError
from ...core.values.numbers import DASHES, MISSING, NumberFormat
from .labels import COUNTS, EITHER, MEASURES
from .layouts import LabelledCell
from .options import ChoiceNeededError, some

RATES = ("mx", "qx")
SCALED = (*RATES, "improvement")
Kind = tuple[str, str, frozenset[str]]
# No real population loses this share in a year between these ages.
_IMPLAUSIBLE, _PRIME = 0.25, range(5, 51)
# Nor does any lose as little as this from this age.
_TOO_LOW, _OLD = 0.002, 80


@dataclass(frozen=True)
class AgeYearTable:
    """`values` has a row for each (age, width), and a column for each year."""

    measure: str
    sex: str
    # Any of "amount" and "initial".
    marks: frozenset[str]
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
        return sex + MEASURES[self.measure] + " by amounts" * ("amount" in self.marks)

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


def understood(sheets: Collection[AgeYearTable]) -> list[str]:
    """What was read as what, and then each assumption."""
    return [sheet.read_as() for sheet in sheets] + [n for sheet in sheets for n in sheet.notes]


def unused(sheets: Iterable[AgeYearTable], used: Collection[AgeYearTable]) -> list[str]:
    spare = (each for each in sheets if not any(each is other for other in used))
    return [f"The {each.held} in {each.where} are not used." for each in spare]


def _groups(
    where: str, cells: Sequence[LabelledCell], notes: list[str]
) -> dict[tuple[int, int | None], tuple[int, int]]:
    """Each label's age and width. Open groups overlap the others, and are left out."""
    lines: dict[tuple[int, int | None], list[int]] = {}
    for cell in cells:
        lines.setdefault(cell.age, []).append(cell.line)
    ages = sorted((age for age in lines if age[1] != 0), key=lambda age: (age[0], age[1] or 0))
    groups = {age: (age[0], age[1] or 1) for age in ages}
    steps = [
        after[0] - first - (width or 1) for (first, width), after in pairwise(ages) if width != 1
    ]
    if steps and set(steps) == {-1} and all(width for _, width in ages):
        # Each starts where the last one ended, as 0-1 and 1-2 do, so its end is not part of it.
        groups = {age: (first, max(width - 1, 1)) for age, (first, width) in groups.items()}
    starts = [first for first, width in ages if width is None]
    fives = starts[2:] if starts[:3] == [0, 1, 5] else starts
    if len(starts) == len(ages) and len(fives) > 2 and set(np.diff(fives)) == {5}:
        groups = {age: (age[0], after[0] - age[0]) for age, after in pairwise(ages)}
        notes.append(
            "The ages go up in fives, so each figure is taken to cover the whole group that "
            f"starts at its age. The last group, from {starts[-1]}, is open, and is left out."
        )
    for (before, (first, width)), (label, (following, _)) in pairwise(groups.items()):
        if following != first + width:
            fault = "There is a gap in the ages" if following > first + width else "Ages overlap"
            line, earlier = lines[label][0], lines[before][0]
            # A row between the two has had its age, or its sex, mistyped.
            between = f" Check line {(line + earlier) // 2}." if abs(line - earlier) == 2 else ""
            raise InputError(
                f"{where}, line {line}",
                f"{fault}: the next should be {first + width}, and not {following}. The age "
                f"before it is on line {earlier}.{between}",
            )
    if not groups:
        raise InputError(where, "It has only open age groups. Give single ages, or closed groups.")
    if unbounded := sorted(first for first, width in lines if width == 0):
        notes.append(f"Open age groups are left out: {', '.join(f'{a}+' for a in unbounded)}.")
    return groups


def _fault(measure: str, age: int, value: float, scaled: bool) -> str:
    if measure == "improvement":
        return "is not a yearly fall. Write 1.5% or 0.015" if abs(value) > 0.2 else ""
    if value < 0:
        return "is below nil. Correct it"
    hint = "Correct it" if scaled else "If the rates are per 1,000 or per 100,000, say so"
    if measure == "qx" and value > 1:
        return f"is above 1, so it is not a chance of death. {hint}"
    prime = not scaled and age in _PRIME and value > _IMPLAUSIBLE
    if measure in RATES and (prime or value > (1 if age < 80 else 100)):
        return f"is too high for a death rate at age {age}. {hint}"
    return ""


def check_level(sheet: AgeYearTable) -> AgeYearTable:
    """Rates that were divided once too often would have nearly everyone outlive the table."""
    old = sheet.values[sheet.values.index.get_level_values("age") >= _OLD].to_numpy()
    if sheet.measure in RATES and (old > 0).any() and np.median(old[old > 0]) < _TOO_LOW:
        raise InputError(
            "per",
            f"Read as per {sheet.per:,}, the rates from age {_OLD} in {sheet.where} are too low "
            "to be yearly death rates. Say what they are out of.",
        )
    return sheet


def measured(
    where: str, kind: Kind, cells: Sequence[LabelledCell], numbers: NumberFormat, per: int | None
) -> AgeYearTable:
    """`per` is the number of lives that a rate is out of, if that is known."""
    measure, notes = kind[0], list[str]()
    groups = _groups(where, cells, notes)
    values, found = dict[tuple[int, int], float](), dict[tuple[int, int], LabelledCell]()
    for cell in (cell for cell in cells if cell.age in groups):
        at, place, text = (
            (cell.age[0], cell.year or UNDATED),
            f"{where}, line {cell.line}",
            cell.text,
        )
        if (other := found.setdefault(at, cell)) is not cell:
            when = f" in {cell.year}" if cell.year else ""
            raise InputError(place, f"Age {at[0]}{when} is on line {other.line} too. Keep one.")
        # A dash means nil or negligible, which no death rate is in later life.
        if text in DASHES and not (measure in RATES and at[0] > _PRIME[-1]):
            values[at] = 0
        elif text.casefold() not in (*MISSING, *DASHES):
            values[at] = numbers.read(place, text)
    if not values:
        raise InputError(where, f"It has no figures for {kind[1]} {MEASURES[measure]}. Add them.")
    if dashes := [found[at].line for at in values if found[at].text in DASHES]:
        notes.append(f"A dash is read as nil, the first on line {dashes[0]}.")
    # No chance of death can be over 1,000 per 1,000, and the ONS's close at 100,000.
    closes = max(values.values()) == 100_000 and median(values.values()) > 1
    if measure == "qx" and per is None and closes:
        per = 100_000
        notes.append("The chances of death rise to 100,000, and are read as per 100,000.")
    scale = per if per and measure in SCALED else 1
    places = {at: f"{where}, line {cell.line}" for at, cell in found.items()}
    for at in values:
        percent = found[at].text.endswith("%")
        values[at] /= 1 if percent else scale
        fault = _fault(measure, at[0], values[at], per is not None)
        if fault := "is not a count. Correct it" if percent and measure in COUNTS else fault:
            raise InputError(places[at], f"{found[at].text} {fault}.")
    index = pd.MultiIndex.from_tuples(list(groups.values()), names=["age", "width"])
    years = pd.Index(sorted({year for _, year in found}), name="year")
    table = [[values.get((age, year), np.nan) for year in years] for age, _ in index]
    frame = pd.DataFrame(table, index, years, float)
    return check_level(AgeYearTable(*kind, frame, where, tuple(notes), places, per=scale))


def _clash(sheet: AgeYearTable, other: AgeYearTable, problem: str) -> InputError:
    if sheet.file == other.file and sheet.sheets != other.sheets:
        titles = (*other.sheets, *sheet.sheets)
        return ChoiceNeededError(
            "sheet", f"In {sheet.file}, the sheets {some(titles)} {problem}. Choose one.", titles
        )
    return InputError(sheet.where, f"It and {other.where} {problem}. Keep one.")


def merged(sheets: Iterable[AgeYearTable]) -> dict[Kind, AgeYearTable]:
    """Join the years of sheets and files that hold the same thing."""
    found: dict[Kind, AgeYearTable] = {}
    for sheet in sheets:
        kind = sheet.measure, sheet.sex, sheet.marks
        if (other := found.get(kind)) is None:
            found[kind] = sheet
            continue
        if UNDATED in (*sheet.values, *other.values) or set(sheet.values) & set(other.values):
            raise _clash(sheet, other, f"both have {sheet.held} for the same years")
        if not sheet.values.index.equals(other.values.index) or sheet.birthday != other.birthday:
            raise _clash(sheet, other, "do not have the same ages")
        if sheet.by_birth != other.by_birth:
            raise _clash(sheet, other, "mix years of birth with calendar years")
        titles = (*other.sheets, *sheet.sheets)
        alike = sheet.file == other.file
        found[kind] = replace(
            other,
            values=pd.concat([other.values, sheet.values], axis=1).sort_index(axis=1),
            where=f"{len(titles)} sheets of {sheet.file}"
            if alike
            else f"{other.where} and {sheet.where}",
            notes=tuple(dict.fromkeys((*other.notes, *sheet.notes))),
            places={**other.places, **sheet.places},
            years_left={**other.years_left, **sheet.years_left},
            sheets=titles,
        )
    return found


def at_last_birthday(sheet: AgeYearTable) -> AgeYearTable:
    if sheet.birthday != "next":
        return sheet
    if sheet.values.index[0][0] == 0:
        raise InputError(sheet.where, "Nobody is aged 0 next birthday. Correct the ages.")
    return replace(
        sheet,
        values=sheet.values.rename(index=lambda age: age - 1, level="age"),
        places={(age - 1, year): place for (age, year), place in sheet.places.items()},
        years_left={(age - 1, year): left for (age, year), left in sheet.years_left.items()},
        notes=(*sheet.notes, "Ages next birthday are made ages last birthday, by taking off 1."),
        birthday="last",
    )


def chances(sheet: AgeYearTable) -> pd.DataFrame:
    """The chance of dying within each age group, with deaths spread evenly over it."""
    values = sheet.values
    if sheet.measure == "qx":
        return values
    if sheet.measure == "lx":
        if rise := first_true(values.diff() > 0):
            age, year = rise
            before = max(first for first, _ in values.index if first < age)
            raise InputError(
                sheet.place(age, year),
                f"The survivors rise at age {age}. Correct them, or those at "
                f"{sheet.place(before, year)}.",
            )
        return (1 - values.shift(-1) / values).iloc[:-1]
    spread = values.mul(values.index.get_level_values("width"), axis=0)
    # Past this, deaths spread evenly would be more than the whole group.
    return (spread / (1 + spread / 2)).mask(spread > 2, 1.0)
