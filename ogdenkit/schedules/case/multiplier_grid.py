"""A published grid of multipliers by starting and ending age, loaded by someone who owns it."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np
import pandas as pd

from ...core.engine.basis import Basis
from ...core.ogden.lookups import between
from ...core.ogden.multipliers import multiplier
from ...core.values.errors import InputError, NotCoveredError, quoted
from ...core.values.figures import trimmed
from ...core.values.inputs import LONGEST, number, sex_name
from ...core.values.numbers import DASHES, MISSING, read_number
from ...core.values.rates import flat_rate
from ...core.working.result import Working
from ...core.working.steps import Step, given, trail, worked
from ...files.columns import schema
from ...files.formats import marks_shown, number_format
from ...files.questions import Choices, FileAnswers, located
from ...files.reader import TableReader
from ...files.table import FileTable, find_tables, one_table
from ...files.text import Source, Upload, read_bytes, source_name
from ...files.understanding import Understanding
from ...files.words import is_figure, words
from ...mortality.reading.labels import ages_in, key_in, one_sex

_AGES = "Check the row’s first cell, and the heading of each column."
_Cells = Mapping[tuple[str, int, float], float]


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
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "grid.csv")
    >>> _ = path.write_text("Age,60,life\n40,16.0,25.0\n41,15.4,24.6")
    >>> grid = ok.read_grid(path, "male")
    >>> grid
    <Grid: grid.csv, 4 cells>
    >>> folder.cleanup()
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
        low = math.floor(age)
        # When the loss ends before the next birthday, the rows are compared at equal duration.
        short = end < math.ceil(age)

        def row(whole: int) -> Step:
            until = end + (whole - age) * short
            if until.is_infinite() or not until % 1:
                return self._cell(sex, whole, float(until))
            near, far = (self._cell(sex, whole, math.floor(until) + step) for step in (0, 1))
            return worked(
                f"From age {whole} to {until}", between(near, far, until % 1), "Interpolation"
            )

        if age == low:
            return row(low)
        return worked(
            f"From age {age}", between(row(low), row(low + 1), age - low), "Interpolation"
        )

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
        >>> import pathlib, tempfile
        >>> folder = tempfile.TemporaryDirectory()
        >>> path = pathlib.Path(folder.name, "grid.csv")
        >>> _ = path.write_text("Age,60,life\n40,16.0,25.0\n41,15.4,24.6")
        >>> grid = ok.read_grid(path, "male")
        >>> grid.multiplier(40.5, "male").result
        Decimal('24.80')
        >>> folder.cleanup()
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
        >>> import pathlib, tempfile
        >>> folder = tempfile.TemporaryDirectory()
        >>> path = pathlib.Path(folder.name, "grid.csv")
        >>> _ = path.write_text("Age,60,life\n40,16.0,25.0\n41,15.4,24.6")
        >>> grid = ok.read_grid(path, "male")
        >>> list(grid.compare("2.5%").columns)
        ['sex', 'age', 'end', 'grid', 'ours', 'gap']
        >>> folder.cleanup()
        """
        frame = pd.DataFrame(list(self._cells), columns=["sex", "age", "end"])
        ours = multiplier(
            frame["age"], frame["sex"], flat_rate(rate), end=frame["end"], basis=basis
        )
        theirs = np.array(list(self._cells.values()))
        return frame.assign(grid=theirs, ours=ours, gap=ours - theirs)


def _age(text: str) -> float | None:
    if words(text) in ("life", "for life", "lifetime", "death"):
        return math.inf
    if found := ages_in(text):
        return found[0] if found[1] is None else None
    # As a spreadsheet may write it: 4.0E+01.
    with suppress(InputError):
        if (age := read_number("", text, "")) == int(age) and 0 <= age <= LONGEST:
            return float(age)
    return None


def _is_header(cells: list[str], _: object) -> bool:
    across = _age(cells[0]) is None and sum(_age(cell) is not None for cell in cells) > 1
    return across or schema("grid").is_header(cells, FileAnswers())


def _reader(table: FileTable, answers: FileAnswers) -> TableReader:
    """With ending ages across, each of those columns holds multipliers, after the starts."""
    fields, settled = schema("grid"), dict[int, str]()
    if not fields.is_header(table.header, answers):
        settled = {at: "multiplier" for at, h in enumerate(table.header) if _age(h) is not None}
        aged = (at for at in range(min(settled)) if any(map(is_figure, table.column(at))))
        settled[max(aged, default=0)] = "start"
        fields = replace(fields, marks=[["multiplier"]])
    return TableReader(table, fields, answers, settled)


def _entries(
    reader: TableReader, sex: str | None
) -> Iterator[tuple[str, str | None, str, str, str]]:
    """Each cell's place, sex, start, end and text. A row that names no sex has that above it."""
    table, places = reader.table, reader.places
    for row in reader.rows:
        cells, field = row.cells, table.place(row) + f" of {table.sheet}" * bool(table.sheet)
        if "sex" in places and (text := cells[places["sex"]]) and not one_sex(text):
            raise InputError(field, f"{quoted(text)} is not a sex. Write male or female.")
        sex = one_sex(*cells) or sex
        for at, held in reader.meanings.items() if any(map(is_figure, cells)) else ():
            end = cells[places["end"]] if "end" in places else table.header[at]
            if held == "multiplier" and table.whole(row)[at].casefold() not in (*MISSING, *DASHES):
                yield field, sex, cells[places["start"]], end, cells[at]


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
        tables = [table for table in find_tables(file, _is_header, FileAnswers()) if table.sure]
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
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "grid.csv")
    >>> _ = path.write_text("Age,60,life\n40,16.0,25.0\n41,15.4,24.6")
    >>> grid = ok.read_grid(path, "male")
    >>> grid.multiplier(40, "male", end=60).result
    Decimal('16.00')
    >>> folder.cleanup()
    """
    name, cells = source_name(path), dict[tuple[str, int, float], float]()
    file = Upload(name, read_bytes(path))
    answers, understanding = FileAnswers(columns, sheet, rows), []
    tables = [table for table in find_tables(file, _is_header, answers) if table.sure]
    one_table(name, tables[:1], "ending ages across, or start, end and multiplier")
    for table in tables:
        reader, above = _reader(table, answers), (" ".join(r.cells) for r in table.above[::-1])
        usual = one_sex(table.sheet, table.header[0], *above, name) or (sex and sex_name(sex))
        entries = list(_entries(reader, usual))
        assumed = [f"Until a row names a sex, the figures are for {usual}s."] if usual else []
        understanding.append(reader.understanding.adding(assumed))
        # The multipliers are all one kind of figure, however many columns they take.
        numbers = number_format(marks_shown(entry[-1] for entry in entries), table.separator)
        for field, who, first, last, text in entries:
            with located(field):
                if (key := _key(who, first, last)) in cells:
                    raise InputError("", f"A {who} from {first} to {last} appears twice. Keep one.")
                value, years = numbers.read("", text), min(key[2], LONGEST) - key[1]
                if value and years <= 0:
                    problem = f"It ends at {last}, no later than it starts. Put starting ages down."
                    raise InputError("", problem)
                if "%" in text or (value and not 0 < value <= 4 * years):
                    raise InputError("", f"{text} cannot be the multiplier from {first} to {last}.")
            cells |= {key: value} if years > 0 else {}
    if not cells:
        raise InputError(name, "There are no multipliers below the header.")
    return Grid(file, cells, tuple(understanding))
