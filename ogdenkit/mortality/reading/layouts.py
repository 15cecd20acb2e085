"""Find each figure in a mortality table, whichever way its publisher laid it out.

One rule serves every layout. A figure takes its age, year, sex and measure from its column's
headings. What those leave unsaid comes from its row's labels, and then from the title of its block.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from ...core.values.errors import InputError, quoted
from ...core.values.inputs import LONGEST
from ...files.questions import FileAnswers
from ...files.table import FileRow, FileTable
from ...files.words import has_figures, is_figure, says, unflagged, words
from .headings import across, columns_of, is_header
from .labels import BORN, OTHER, ages_in, measure_in, measures_of, sex_in, year_in

_FAULTS = {
    "age": "is not an age. Write it like 40, 40-44 or 85+",
    "year": "is not a year, like 2020",
    "sex": "is not a sex. Write male or female",
    "measure": "does not say what the figure is. Write it as the other rows do",
}


class LabelledCell(NamedTuple):
    line: int
    text: str
    age: tuple[int, int | None]
    year: int | None
    sex: str | None = None
    measure: str | None = None
    # Its column, unless each year or age has one, and the words that may give its units.
    column: int | None = None
    about: str = ""
    # Its row's other labels, such as a country.
    part: str = ""


def _is_headings(row: FileRow) -> bool:
    return not (row.text in row.cells or has_figures(row.cells) or any(map(ages_in, row.cells)))


class TableLayout:
    """Goes down a table, and gives each figure its labels."""

    def __init__(self, where: str, table: FileTable, answers: FileAnswers) -> None:
        self._where, self._table, self._answers = where, table, answers
        rows = [row for row in table.rows if answers.lines.get(row.line) != ""]
        below = list(takewhile(_is_headings, rows))
        self._rows, self._data = rows[len(below) :], [r for r in rows if has_figures(r.cells)]
        self.columns = columns = columns_of(table, answers, below, self._data)
        self._values = {at: each for at, each in enumerate(columns) if each.figures}
        # By what each gives, the columns of labels. The user's choice prevails, and then the first.
        ranked = sorted(enumerate(columns), key=lambda each: (each[1].chosen, -each[0]))
        self.keys = {column.key: at for at, column in ranked if column.key}
        # The ONS sets two tables side by side, each with its own ages.
        aged = table.header[self.keys.get("age", 0)], "age"
        self._ages = [at for at, c in enumerate(columns) if (table.header[at], c.key) == aged]
        self._wide = across(table.header) == "year"
        # The lines of any totals, and the words of the rows that have no figures, such as notes.
        self.totals: list[int] = []
        self.remarks = [row.text for row in self._rows if not has_figures(row.cells)]

    def _refusal(self, row: FileRow, text: str, key: str = "age") -> InputError:
        return InputError(f"{self._where}, line {row.line}", f"{quoted(text)} {_FAULTS[key]}.")

    def _title(self, row: FileRow) -> str:
        """The words of a row with no age, if it may head a block, as in SingStat's tables."""
        labels = row.cells[: min(self._values)] if self._wide else row.cells
        text, heads = " ".join(filter(None, labels)), self._wide and len(self.keys) < 2
        if not has_figures(row.cells):
            return text if self._wide or sum(map(bool, row.cells)) == 1 else ""
        aged = row.cells[self._ages[0]]
        if says("mortality", "total", words(aged or row.cells[0])):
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
            if age is None and (self._ages or not has_figures(row.cells)):
                between.append((row, self._title(row)))
                continue
            for title, text in between:
                if not has_figures(title.cells) and is_header(title.cells, self._answers):
                    self._table.check_repeat(title)
                elif age is None or age[0] <= before:
                    sex, measure = sex_in(text) or sex, measure_in(text) or measure
                elif text and has_figures(title.cells) and title.line not in self.totals:
                    raise self._refusal(title, text)
            between, before = [], age[0] if age else 0
            yield row, sex, measure

    def _parts(self) -> list[int]:
        """The columns that may tell tables apart: those of other labels, which stay as ages go."""
        ages = {row.cells[at] for row in self._data for at in self._ages[:1]}
        most = 2 * len(self._data) / (len(ages) or 1)
        left = enumerate(self.columns[: min(self._values)])
        spare = {at: {r.cells[at] for r in self._data} for at, c in left if not (c.key or c.chosen)}
        return [at for at, labels in spare.items() if 1 < len(labels) <= most]

    def figures(self) -> Iterator[LabelledCell]:
        ages, said, header = self._ages, dict.fromkeys(_FAULTS, ""), self._table.header
        if not self._values or not (ages or across(header) == "age"):
            lacking = "ages" if self._values else "deaths, exposures or rates"
            raise InputError(self._where, f"No column holds {lacking}. Say which does.")
        keys = {"year": self.keys[BORN]} if BORN in self.keys else {}
        keys |= {key: at for key, at in self.keys.items() if key not in ("age", BORN)}
        named = Counter(row.cells[keys["measure"]] for row in self._rows if "measure" in keys)
        measures, matrix, parts = measures_of(named), bool(across(header)), self._parts()
        starts = {at: max([*ages[:1], *(n for n in ages if n < at), 0]) for at in self._values}
        for row, block_sex, block_measure in self._blocks():
            cells = row.cells
            if not (self._wide and row.extra > 0 and not any(cells[len(header) :])):
                self._table.whole(row, short=not self._wide and self._table.separator != " ")
            # A row that leaves a label blank has that of the row above, as in a pivot table.
            said |= {key: cells[at] for key, at in keys.items() if cells[at]}
            year, sex, about = year_in(said["year"]), sex_in(said["sex"]), said["measure"]
            # An unknown measure on several rows is a series that we do not need, and no slip.
            read = {"year": year, "sex": sex, "measure": measures.get(about) or named[about] > 2}
            for key in (key for key in keys if not read[key]):
                raise self._refusal(row, said[key], key)
            measure = (measures.get(about) or OTHER) if about else block_measure
            part = " ".join(cells[at] for at in parts if not is_figure(cells[at]))
            for at, own in self._values.items():
                age, text = own.age or ages_in(cells[starts[at]]), unflagged(cells[at])
                if age is None and (text or cells[starts[at]]):
                    raise self._refusal(row, cells[starts[at]])
                if age:
                    labels = own.year or year, own.sex or sex or block_sex, own.measure or measure
                    column = None if matrix else at
                    units = f"{own.about.replace(header[at] * matrix, '')} {about}"
                    yield LabelledCell(row.line, text, age, *labels, column, units, part)
