"""A published grid of multipliers by starting and ending age, loaded by someone who owns it."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from itertools import compress

import numpy as np
import pandas as pd

from ...core.engine.basis import Basis
from ...core.ogden.lookups import by_year
from ...core.ogden.multipliers import multiplier
from ...core.values.errors import InputError, NotCoveredError, quoted
from ...core.values.figures import trimmed
from ...core.values.inputs import LONGEST, number, sex_name
from ...core.values.numbers import DASHES, MISSING, read_number
from ...core.values.rates import flat_rate
from ...core.working.result import Working
from ...core.working.steps import Step, given, trail, worked
from ...files.columns import schema
from ...files.formats import number_format
from ...files.questions import Choices, FileAnswers, located
from ...files.reader import TableReader
from ...files.table import FileTable, find_tables, one_table
from ...files.text import Source, Upload, whole_upload
from ...files.understanding import Understanding
from ...files.words import has_figures, is_figure, says
from ...mortality.reading.headings import words_over
from ...mortality.reading.labels import ages_in, key_in, one_sex

_AGES = "Check the row’s first cell, and the heading of each column."
_Cells = dict[tuple[str, int, float], float]


@dataclass(frozen=True, eq=False, repr=False)
class Grid:
    r"""A published grid of multipliers, as `read_grid` returns it.

    Each cell values 1 a year from the age at trial to a later age, or for life.

    Attributes
    ----------
    name : str
        The name of its file.
    understanding : tuple
        How each of the file’s tables was read.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> from pathlib import Path
    >>> _ = Path("grid.csv").write_text("Age,60,life\n40,16.0,25.0\n41,15.4,24.6")
    >>> grid = ok.read_grid("grid.csv", "male")
    >>> grid
    <Grid: grid.csv, 4 cells>
    """

    file: Upload
    _cells: _Cells
    # How each of the file's tables was read.
    understanding: tuple[Understanding, ...] = ()

    @property
    def name(self) -> str:
        return self.file.name

    def __repr__(self) -> str:
        return f"<Grid: {self.name}, {len(self._cells):,} cells>"

    def _cell(self, sex: str, age: int, end: float) -> Step:
        column = "life" if math.isinf(end) else f"{end:g}"
        label = f"Grid ({sex}s), from {age} to {column}"
        if end == age:
            return given(label, 0, "No time passes")
        if (sex, age, end) not in self._cells:
            raise NotCoveredError(
                "grid", f"{self.name} has no cell for a {sex} from {age} to {column}."
            )
        value = trimmed(self._cells[sex, age, end])
        return given(label, value, self.name, max(-int(value.as_tuple().exponent), 2))

    def step(self, age: Decimal, sex: str, end: Decimal) -> Step:
        """Straight lines between columns, and then between rows."""
        # When the loss ends before the next birthday, the rows are compared at equal duration.
        short = end < math.ceil(age)

        def row(whole: int) -> Step:
            until = end + (whole - age) * short
            if until.is_infinite():
                return self._cell(sex, whole, math.inf)
            work = partial(worked, f"From age {whole} to {until}", source="Interpolation")
            return by_year(until, partial(self._cell, sex, whole), work)

        return by_year(age, row, partial(worked, f"From age {age}", source="Interpolation"))

    def multiplier(self, age: float, sex: str, *, end: float | None = None) -> Working:
        r"""Read a multiplier from the grid, on straight lines between its cells.

        Parameters
        ----------
        age : float
            The age at trial.
        sex : {"male", "female"}
            Which sex’s cells to read.
        end : float, optional
            The age at which the loss ends. Left out, it is for life.

        Returns
        -------
        Working
            The multiplier, with its steps.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> from pathlib import Path
        >>> _ = Path("grid.csv").write_text("Age,60,life\n40,16.0,25.0\n41,15.4,24.6")
        >>> grid = ok.read_grid("grid.csv", "male")
        >>> grid.multiplier(40.5, "male").result
        Decimal('24.80')
        """
        first = number("age", age, 0, LONGEST)
        last = Decimal("Infinity") if end is None else trimmed(number("end", end, first, LONGEST))
        step = self.step(trimmed(first), sex_name(sex), last)
        return Working(f"From {self.name}", "table", tuple(trail([step])), float(step.value))

    def compare(self, rate: float | str, basis: str | Basis = "singapore-latest") -> pd.DataFrame:
        r"""Set each cell beside our own multiplier.

        Parameters
        ----------
        rate : float or str
            A flat discount rate.
        basis : str or Basis, default "singapore-latest"
            The mortality for our multipliers.

        Returns
        -------
        pandas.DataFrame
            A row for each cell. `gap` is our multiplier less the grid’s.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> from pathlib import Path
        >>> _ = Path("grid.csv").write_text("Age,60,life\n40,16.0,25.0\n41,15.4,24.6")
        >>> grid = ok.read_grid("grid.csv", "male")
        >>> list(grid.compare("2.5%").columns)
        ['sex', 'age', 'end', 'grid', 'ours', 'gap']
        """
        frame = pd.DataFrame(list(self._cells), columns=["sex", "age", "end"])
        ours = multiplier(
            frame["age"], frame["sex"], flat_rate(rate), end=frame["end"], basis=basis
        )
        theirs = np.array(list(self._cells.values()))
        return frame.assign(grid=theirs, ours=ours, gap=ours - theirs)


def _age(text: str) -> float | None:
    """A whole age, which a spreadsheet may write as 4.0E+01, or infinity for life."""
    if says("ages", "for_life", text):
        return math.inf
    with suppress(InputError):
        text = f"{read_number('', text, '').normalize():f}"
    found = ages_in(re.sub("(?i)^(to|until|retire\\w*( at)?) ", "", text))
    return found[0] if found and found[1] is None else None


def _tables(file: Upload, answers: FileAnswers) -> list[FileTable]:
    def is_header(cells: list[str], _: object) -> bool:
        ages = [_age(cell) is not None for cell in cells]
        across = not ages[0] and sum(ages) > 1 and all(compress(ages, map(is_figure, cells)))
        return across or schema("grid").is_header(cells, answers)

    return [table for table in find_tables(file, is_header, answers) if table.sure]


def _reader(table: FileTable, answers: FileAnswers) -> TableReader:
    """With ending ages across, each of those columns holds multipliers, after the starts."""
    fields, settled = schema("grid"), dict[int, str]()
    if not fields.is_header(table.header, answers):
        settled = {at: "multiplier" for at, h in enumerate(table.header) if _age(h) is not None}
        aged = [at for at in range(min(settled)) if has_figures(table.column(at))]
        headed = [at for at in aged if key_in(table.header[at]) == "age"]
        settled[max(headed or aged, default=0)] = "start"
        fields = replace(fields, marks=[["start"], ["multiplier"]])
    (reader := TableReader(table, fields, answers, settled)).decide()
    return reader


def _read_cells(reader: TableReader, sex: str | None, found: _Cells) -> None:
    """A cell's sex is that of its column or its row, or else the last that was named above it."""
    table, places = reader.table, reader.places
    columns = [at for at, held in reader.meanings.items() if held == "multiplier"]
    over = words_over([row.cells for row in table.above], len(table.header))
    # The multipliers are all one kind of figure, however many columns they take.
    numbers = number_format((r.cells[at] for r in reader.rows for at in columns), table.separator)
    for row in reader.rows:
        cells, sex = row.cells, one_sex(*row.cells) or sex
        with located(table.place(row) + f" of {table.sheet}" * bool(table.sheet)):
            if "sex" in places and (text := cells[places["sex"]]) and not one_sex(text):
                raise InputError("", f"{quoted(text)} is not a sex. Write male or female.")
            for at in columns if has_figures(cells) else ():
                if (text := table.whole(row)[at]).casefold() in (*MISSING, *DASHES):
                    continue
                last = cells[places["end"]] if "end" in places else table.header[at]
                who = one_sex(table.header[at], over[at]) or sex
                key, value = _key(who, cells[places["start"]], last), numbers.read("", text)
                span, years = f"from {key[1]} to {last}", min(key[2], LONGEST) - key[1]
                if key in found:
                    raise InputError("", f"A {who} {span} appears twice. Keep one.")
                if "%" in text or (value and not 0 < value <= 4 * years):
                    advice = "Correct it" if years > 0 else "Put starting ages down"
                    raise InputError("", f"{text} cannot be the multiplier {span}. {advice}.")
                found |= {key: value} if years > 0 else {}


def _key(sex: str | None, first: str, last: str) -> tuple[str, int, float]:
    start, end = _age(first), _age(last)
    if sex is None:
        raise InputError("", "Its sex is not given. Put Male or Female above the table.")
    if start is None or end is None or math.isinf(start):
        raise InputError("", f"{quoted(first)} to {quoted(last)} are not whole ages. {_AGES}")
    return sex, int(start), end


def is_grid(file: Upload) -> bool:
    """Whether its header is a grid's. A mortality table with ages across has years down."""
    try:
        tables = _tables(file, FileAnswers())
    except InputError:
        return False
    return bool(tables) and all(key_in(c) != "year" for table in tables for c in table.header)


def read_grid(
    path: Source,
    sex: str | None = None,
    *,
    sheet: str | None = None,
    columns: Choices = None,
    rows: Choices = None,
) -> Grid:
    r"""Read a published grid of multipliers from a file.

    Parameters
    ----------
    path : str or path
        A CSV or Excel file with starting ages down and ending ages across, or with columns for
        start, end and multiplier. A column for life is headed "life". Each sex has its own sheet,
        block or column.
    sex : {"male", "female"}, optional
        Whose grid it is, if the file does not say.
    sheet : str, optional
        The sheet to read, if several hold a table.
    columns, rows : dict, optional
        What some columns or lines are, like ``{"Notes": None}``.

    Returns
    -------
    Grid
        The grid, which a case can take as its `grid`.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> from pathlib import Path
    >>> _ = Path("grid.csv").write_text("Age,60,life\n40,16.0,25.0\n41,15.4,24.6")
    >>> grid = ok.read_grid("grid.csv", "male")
    >>> grid.multiplier(40, "male", end=60).result
    Decimal('16.00')
    """
    file, cells = whole_upload(path), _Cells()
    name, answers, understanding = file.name, FileAnswers(columns, sheet, rows), []
    tables = _tables(file, answers)
    one_table(name, tables[:1], "ending ages, or start, end and multiplier")
    for table in tables:
        reader, above = _reader(table, answers), (row.text for row in table.above[::-1])
        usual = one_sex(table.sheet, table.header[0], *above, name) or (sex and sex_name(sex))
        _read_cells(reader, usual, cells)
        assumed = [f"Until a row names a sex, the figures are for {usual}s."] if usual else []
        understanding.append(reader.understanding.adding(assumed))
    if not cells:
        raise InputError(name, "There are no multipliers below the header.")
    return Grid(file, cells, tuple(understanding))
