"""Find each figure in a mortality table, whichever way its publisher laid it out.

One rule serves every layout. A figure takes its age, year, sex and measure from its column's
headings. What those leave unsaid comes from its row's labels, and then from the title of its block.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import product, takewhile
from typing import NamedTuple, TypeVar

from ...core.values.errors import InputError, quoted
from ...core.values.inputs import LONGEST
from ...files.questions import FileAnswers
from ...files.table import FileRow, FileTable
from ...files.words import WORDS, is_figure, words
from .headings import Column, ages_across, columns_of, years_across
from .labels import (
    BORN,
    COUNTS,
    OTHER,
    TABLES,
    ages_in,
    key_in,
    measure_in,
    measures_of,
    sex_in,
    year_in,
)

EXPECTED = "a column of ages with deaths, exposures or rates beside it, or a column for each year"
_LABELS: dict[str, Callable[[str], object]] = {
    "age": ages_in,
    "sex": sex_in,
    "measure": lambda cell: len(cell) > 1 and measure_in(cell),
}
_FAULTS = {
    "age": "is not an age. Write it like 40, 40-44 or 85+",
    "year": "is not a year, like 2020",
    "sex": "is not a sex. Write male or female",
    "measure": "does not say what the figure is. Write it as the other rows do",
}
_T = TypeVar("_T")
# A letter after a figure is its publisher's flag, such as p for provisional.
_FLAG = re.compile(r"(?<=[\d:]) [b-fnprsuz]{1,3}$")


class LabelledCell(NamedTuple):
    line: int
    text: str
    age: tuple[int, int | None]
    year: int | None
    sex: str | None
    measure: str | None
    # Its column, unless each year or age has one, and the words that may give its units.
    column: int | None
    about: str
    # Its row's other labels, such as a country.
    part: str


def is_header(cells: list[str], answers: FileAnswers, by_number: bool = False) -> bool:
    if sum(map(bool, cells)) < 2 or years_across(cells) or ages_across(cells):
        return sum(map(bool, cells)) > 1
    # A column that the user has set aside still marks the header.
    found = [*columns_of(cells, FileAnswers()), *columns_of(cells, answers, (), by_number)]
    keys, figures = {each.key for each in found}, [each for each in found if each.figures]
    tidy = keys & {"year", BORN} and any(not (each.sex or each.measure) for each in figures)
    return bool(tidy or ("age" in keys and figures))


def is_data(header: list[str], cells: list[str]) -> bool:
    """Whether a row has figures, and its age or its year where this header would have it."""
    if ages_across(header):
        return any(map(year_in, cells[:3]))
    labels = [c for h, c in zip(header, cells, strict=False) if key_in(h) == "age"]
    labels = labels or [c for h, c in zip(header, cells, strict=False) if not year_in(h)]
    return sum(map(bool, cells)) > 1 and any(map(ages_in, labels))


def _has_figures(row: FileRow) -> bool:
    return any(is_figure(_FLAG.sub("", cell)) for cell in row.cells)


def _spanned(
    rows: Sequence[list[str]], read: Callable[[str], _T | None], width: int
) -> list[_T | None]:
    """What stands over each column, from the lowest row that has several such labels."""
    for cells in reversed(rows):
        if sum(bool(read(cell)) for cell in cells) > 1:
            over = [next(filter(None, reversed(cells[: at + 1])), "") for at in range(width)]
            return list(map(read, over))
    return [None] * width


def _columns(table: FileTable, answers: FileAnswers) -> tuple[list[Column], list[FileRow]]:
    """The columns, and the rows below their headings, which may take several lines."""
    rows, header = [r for r in table.rows if answers.lines.get(r.line) != ""], table.header

    def heads(row: FileRow) -> bool:
        labels = _has_figures(row) or any(map(ages_in, row.cells))
        return not labels and sum(map(bool, row.cells)) > 1

    below = [row.cells for row in takewhile(heads, rows)]
    about = [" ".join(filter(None, cells)) for cells in zip(header, *below, strict=False)]
    columns, rows = columns_of(header, answers, about), rows[len(below) :]
    data = [row for row in rows if _has_figures(row)]
    # If nothing is labelled, the user will be asked what the figures are.
    bare, measured = not any(c.figures for c in columns), any(c.measure for c in columns)
    above = [*(row.cells for row in table.above if table.separator != " "), *[header] * bool(below)]
    sexes, years = _spanned(above, sex_in, len(header)), _spanned(above, year_in, len(header))
    measures = _spanned([] if measured else above, measure_in, len(header))
    for at, own in enumerate(columns):
        free = bare and own.heading and not (own.key or own.chosen)
        if own.figures or (free and any(is_figure(row.cells[at]) for row in data)):
            labels = own.sex or sexes[at], own.measure or measures[at], own.year or years[at]
            columns[at] = Column(own.heading, own.about, "", True, *labels, own.age, own.chosen)
    held = {each.measure for each in columns}
    complete = bool(held & set(TABLES)) or held >= set(COUNTS)
    for at, own in enumerate(columns):
        # "Male expected deaths" names a sex, and is still no count.
        unplaced = not own.measure and (complete or "expect" in own.about.casefold())
        if own.figures and not own.chosen and (own.measure == OTHER or unplaced):
            columns[at] = Column(own.heading, own.about, chosen=True)
    # A column with no telling heading is known by most of its cells, and not by a stray one.
    for (key, read), at in product(_LABELS.items(), range(len(columns))):
        own, given = columns[at], all(getattr(each, key) for each in columns if each.figures)
        if not (given or own.key or own.figures or own.chosen or key in (c.key for c in columns)):
            fits = [bool(read(row.cells[at])) for row in data if row.cells[at]]
            columns[at] = own._replace(key=key * (2 * sum(fits) > len(fits) > (key != "age")))
    return columns, rows


class TableLayout:
    """Goes down a table, and gives each figure its labels."""

    def __init__(self, where: str, table: FileTable, answers: FileAnswers) -> None:
        self._where, self._table, self._answers = where, table, answers
        self.columns, self._rows = columns, _ = _columns(table, answers)
        self._values = {at: each for at, each in enumerate(columns) if each.figures}
        ages = [at for at, each in enumerate(columns) if each.key == "age"]
        # The ONS sets two tables side by side, each with its own ages.
        self._ages = [at for at in ages if columns[at].heading == columns[ages[0]].heading]
        keys = [each.key for each in columns]
        keys = keys if "year" in keys else [key.replace(BORN, "year") for key in keys]
        self._keys = {key: keys.index(key) for key in ("year", "sex", "measure") if key in keys}
        self._wide = years_across(table.header) and not ages_across(table.header)
        # The lines of any totals, and the words of the rows that have no figures, such as notes.
        self.totals: list[int] = []
        self.remarks = [" ".join(row.cells) for row in self._rows if not _has_figures(row)]
        if not self._values:
            raise InputError(where, "No column holds deaths, exposures or rates. Say which does.")
        if not (ages or any(each.age for each in columns)):
            raise InputError(where, "No column holds ages. Head one Age, or say which it is.")

    def _refusal(self, row: FileRow, text: str, key: str = "age") -> InputError:
        return InputError(f"{self._where}, line {row.line}", f"{quoted(text)} {_FAULTS[key]}.")

    def _title(self, row: FileRow) -> str:
        """The words of a row with no age, if it may head a block, as in SingStat's tables."""
        labels = row.cells[: min(self._values)] if self._wide else row.cells
        text, heads = " ".join(filter(None, labels)), self._wide and not self._keys
        if not _has_figures(row):
            return text if self._wide or sum(map(bool, row.cells)) == 1 else ""
        aged = row.cells[self._ages[0]]
        if re.fullmatch(WORDS["mortality"]["total"], words(aged or row.cells[0])):
            self.totals.append(row.line)
        elif not (heads and (sex_in(text) or measure_in(text))):
            raise self._refusal(row, aged)
        return text * heads

    def _blocks(self) -> Iterator[tuple[FileRow, str | None, str | None]]:
        """Each row of figures, with the sex and the measure that its block's title gives.

        A row with no age is such a title only if the ages start again below it.
        """
        sex = measure = None
        between, before = list[tuple[FileRow, str]](), int(LONGEST)
        for row in self._rows:
            age = next(filter(None, (ages_in(row.cells[at]) for at in self._ages)), None)
            if age is None and (self._ages or not _has_figures(row)):
                between.append((row, self._title(row)))
                continue
            for title, text in between:
                if not _has_figures(title) and is_header(title.cells, self._answers):
                    self._table.check_repeat(title)
                elif age is None or age[0] <= before:
                    sex, measure = sex_in(text) or sex, measure_in(text) or measure
                elif text and _has_figures(title) and title.line not in self.totals:
                    raise self._refusal(title, text)
            between, before = [], age[0] if age else 0
            yield row, sex, measure

    def figures(self) -> Iterator[LabelledCell]:
        keys, ages, said = self._keys, self._ages, dict.fromkeys(_FAULTS, "")
        named = Counter(row.cells[keys["measure"]] for row in self._rows if "measure" in keys)
        measures, matrix = measures_of(named), self._wide or not ages
        left = enumerate(self.columns[: min(self._values)])
        spare = [at for at, column in left if not (column.key or column.chosen)]
        starts = {at: max([*ages[:1], *(n for n in ages if n < at), 0]) for at in self._values}
        for row, block_sex, block_measure in self._blocks():
            cells = row.cells
            if not (self._wide and row.extra > 0 and not any(cells[len(self.columns) :])):
                self._table.whole(row, short=not self._wide)
            # A row that leaves a label blank has that of the row above, as in a pivot table.
            said |= {key: cells[at] for key, at in keys.items() if cells[at]}
            year, sex, about = year_in(said["year"]), sex_in(said["sex"]), said["measure"]
            # An unknown measure on several rows is a series that we do not need, and no slip.
            read = {"year": year, "sex": sex, "measure": measures.get(about) or named[about] > 2}
            for key in (key for key in keys if not read[key]):
                raise self._refusal(row, said[key], key)
            measure = (measures.get(about) or OTHER) if about else block_measure
            part = " ".join(cells[at] for at in spare if not is_figure(cells[at]))
            for at, own in self._values.items():
                age, text = own.age or ages_in(cells[starts[at]]), cells[at]
                if age is None and (text or cells[starts[at]]):
                    raise self._refusal(row, cells[starts[at]])
                if age and (own.measure or measure) != OTHER:
                    labels = own.year or year, own.sex or sex or block_sex, own.measure or measure
                    units = f"{own.about.removeprefix(own.heading * matrix)} {about}"
                    text = _FLAG.sub("", text) if " " in text else text
                    yield LabelledCell(
                        row.line, text, age, *labels, None if matrix else at, units, part
                    )
