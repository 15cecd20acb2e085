"""What the tabs of the Mortality lab share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from ....core.engine.basis import Basis
from ....core.ogden.multipliers import life_expectancy
from ....core.values.errors import InputError
from ....core.working.blocks import Block, Heading, Paragraph, Table
from ....core.working.rendering import Report
from ....mortality.experience import Experience
from ....plots.style import Chart

# Tells the user of a step of long work: its name, the steps done, and the steps in all.
Tell = Callable[[str, int, int], None]
_ALONE = "The basis is for "


@dataclass
class LabResult:
    headline: list[Block]
    charts: Callable[[], Sequence[Chart]]
    details: Callable[[], list[Block]]
    # For each sex that can be fitted. None if there is no usable fit.
    basis: Callable[[], Basis] | None
    # The same with its interval, if it has one.
    bounded: Callable[[], Basis] | None = None
    # What can be downloaded as a document.
    report: Callable[[], Report] | None = None


def frame_table(frame: pd.DataFrame, first: str, columns: dict[str, tuple[str, str]]) -> Table:
    def cell(value: object, form: str) -> str:
        if value is None:
            return "No test"
        return format(value, form) if form else "Yes" if value else "No"

    rows = [
        (str(label), *(cell(row[key], form) for key, (_, form) in columns.items()))
        for label, row in frame.iterrows()
    ]
    count = len(columns)
    head = (first, *(title for title, _ in columns.values()))
    return Table(head, rows, (24, *[76 // count] * count), range(1, count + 1))


def or_why(title: str, work: Callable[[], Table | list[Block]], *notes: str) -> list[Block]:
    try:
        found = work()
        return [
            Heading(title),
            *(found if isinstance(found, list) else [found]),
            *map(Paragraph, notes),
        ]
    except InputError as error:
        return [Heading(title), Paragraph(error.problem)]


def expectancies(basis: Basis, sex: str) -> Paragraph:
    ages = [age for age in (0, 40, 65, 80) if basis.ages[0] <= age <= basis.ages[1]]
    years = "; ".join(f"{life_expectancy(age, sex, basis):.2f} years at {age}" for age in ages)
    return Paragraph(f"{years}.", lead="Life expectancy:") if ages else Paragraph("")


def for_each_sex(data: Experience, sex: str, basis_for: Callable[[Sequence[str]], Basis]) -> Basis:
    """The other sex is left out, with a note, if the screen would refuse it these choices."""
    try:
        return basis_for(data.sexes)
    except InputError as error:
        alone, others = basis_for([sex]), (f"{each}s" for each in data.sexes if each != sex)
        note = f"{_ALONE}{sex}s alone. It leaves out {next(others)}: {error.problem}"
        return replace(alone, notes=(*alone.notes, note))


def who_is_left_out(basis: Basis) -> list[Block]:
    return [Paragraph(note) for note in basis.notes if note.startswith(_ALONE)]
