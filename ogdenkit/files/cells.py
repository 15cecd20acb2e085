"""Read whole columns of a table at once, and keep the first fault of each row."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import polars as pl

from ..core.values.errors import InputError, quoted
from ..core.values.inputs import Array
from ..core.values.numbers import NumberFormat
from ..core.values.rates import read_share
from ..core.values.workbook_cell import WorkbookCell, check_stored
from .columns import TableSchema
from .formats import PLAIN_SUM, Column, distinct, is_empty, is_numeric
from .questions import FileAnswers
from .reader import TableReader, read_table
from .table import FileTable
from .text import LARGEST_TABLE, Source

# By field, and then by a cell and its type: what it read as, and why if it could not be read.
Memory = dict[str, dict[tuple[type, Any], tuple[float, str]]]
_MOST_REMEMBERED = 200_000
# The rows of a DataFrame that show what its columns hold.
_SAMPLE = 500
_ISO_DATE = "(19|20)[0-9]{2}-[0-9]{2}-[0-9]{2}"
_EPOCH = date(1970, 1, 1).toordinal()


def day_number(day: date) -> int:
    """Days since 1970, as numpy counts them."""
    return day.toordinal() - _EPOCH


def _reading(cell: object, read: Callable[[Any], float]) -> tuple[float, str]:
    if is_empty(cell):
        return math.nan, ""
    try:
        check_stored("", cell)
        typed = isinstance(cell, str) and not isinstance(cell, WorkbookCell)
        return read(" ".join(str(cell).split()) if typed else cell), ""
    except InputError as error:
        return math.nan, error.problem


class Cells:
    """Some rows. A cell that is empty or faulty reads as NaN, and `problems` says why."""

    def __init__(self, reader: TableReader, columns: Sequence[Column], memory: Memory) -> None:
        self._reader, self._memory, self.count = reader, memory, len(columns[0])
        self._columns = {key: columns[at] for key, at in reader.places.items()}
        self._styles = {reader.meanings[at]: each for at, each in reader.survey.numbers.items()}
        self.problems = np.empty(self.count, dtype=object)
        self.problems.fill("")
        self.good = np.ones(self.count, dtype=bool)

    def __contains__(self, key: str) -> bool:
        return key in self._columns

    def refuse(self, bad: Array, key: str, problem: str | Array) -> None:
        self.refuse_rows(np.flatnonzero(bad), key, problem)

    def refuse_rows(self, rows: Array, key: str, problem: str | Array) -> None:
        rows = rows[self.good[rows]]
        self.problems[rows] = f"{key}: " + (problem if isinstance(problem, str) else problem[rows])
        self.good[rows] = False

    def fail(self, labels: Array, faults: Mapping[Any, str]) -> None:
        """Refuse the rows that have `faults` as a whole, by their labels."""
        for fault in set(faults.values()) - {""}:
            self.refuse(np.isin(labels, [k for k in faults if faults[k] == fault]), "row", fault)

    def read(self, key: str, read: Callable[[Any], float]) -> Array:
        if key not in self:
            return np.full(self.count, np.nan)
        return self._each_once(key, self._columns[key], read)

    def _each_once(self, key: str, column: Column, read: Callable[[Any], float]) -> Array:
        (cells, codes), known = distinct(column), self._memory.setdefault(key, {})
        if len(known) > _MOST_REMEMBERED:
            known.clear()
        found = [
            known.get((type(cell), cell))
            or known.setdefault((type(cell), cell), _reading(cell, read))
            for cell in cells
        ]
        if any(faults := [fault for _, fault in found]):
            problems = np.array(faults, dtype=object)
            self.refuse((problems != "")[codes], key, problems[codes])
        values: Array = np.array([value for value, _ in found], dtype=float)[codes]
        return values

    def days(self, key: str, words: Mapping[str, float] | None = None) -> Array:
        def read(cell: object) -> float:
            style = self._reader.survey.dates[self._reader.places[key]]
            return (words or {}).get(str(cell).casefold()) or day_number(style.read(cell))

        column = self._columns.get(key)
        if not isinstance(column, pl.Series) or not re.fullmatch(_ISO_DATE, column[0]):
            return self.read(key, read)
        days = column.str.to_date("%Y-%m-%d", strict=False, cache=False).to_physical()
        plain = column.str.contains(f"^{_ISO_DATE}$") & days.is_not_null()
        return self._with_rest(key, column, plain, days, read)

    def _with_rest(
        self,
        key: str,
        column: pl.Series,
        plain: pl.Series,
        values: pl.Series,
        read: Callable[[Any], float],
    ) -> Array:
        """`values` are the `plain` cells, converted all at once. The rest are read one by one."""
        found = values.cast(pl.Float64).to_numpy()
        if plain.all():
            return found
        return np.where(plain.to_numpy(), found, self._each_once(key, column.set(plain, ""), read))

    def figure(self, key: str, value: object) -> float:
        if isinstance(value, str):
            return float(str(self._reader.typed(self._reader.places[key], value)))
        if isinstance(value, bool) or not isinstance(value, int | float | Decimal | np.number):
            raise InputError("", f"{quoted(value)} is not a number.")
        return float(Decimal(str(value)) * self._styles[key].scale)

    def money(self, key: str, most: float) -> Array:
        """To the penny. Only a true number, which a formula may have given, is ever rounded."""
        column, style = self._columns.get(key), self._styles.get(key)
        plain = style in (NumberFormat(), NumberFormat(".")) and self._reader.currency == "GBP"
        if isinstance(column, pl.Series) and plain:
            bare = column.str.replace_all(",", "", literal=True).str.strip_prefix("£")
            sums, read = bare.cast(pl.Float64, strict=False), partial(self.figure, key)
            values = self._with_rest(key, column, column.str.contains(PLAIN_SUM), sums, read)
        else:
            values = self._numbers(key, {})
        pence = np.floor(np.round(self._within(key, values, 0, most) * 100, 4) + 0.5)
        pounds: Array = pence / 100
        return pounds

    def check_currencies(self, key: str) -> None:
        self.read(key, lambda cell: bool(self._reader.typed(self._reader.places[key], str(cell))))

    def number(
        self, key: str, low: float, high: float, words: Mapping[str, float] | None = None
    ) -> Array:
        """`words` are what may stand in for a number."""
        return self._within(
            key, self._numbers(key, words or {}), low, high, *(words or {}).values()
        )

    def share(self, key: str, low: float, high: float) -> Array:
        """A fraction, or a percentage. Under a heading with % in it, a bare number is one too."""
        return self.read(key, lambda value: read_share("", self.figure(key, value), low, high))

    def texts(self, key: str) -> list[str]:
        cells = self._columns.get(key, [""] * self.count)
        return ["" if is_empty(cell) else " ".join(str(cell).split()) for cell in cells]

    def need(self, **columns: Array) -> None:
        for key, values in columns.items():
            self.refuse(np.isnan(values), key, "This is needed. Fill it in.")

    def _numbers(self, key: str, words: Mapping[str, float]) -> Array:
        column = self._columns.get(key)
        if is_numeric(column) and self._styles[key].scale == 1:
            return column.astype(float)
        return self.read(
            key, lambda cell: words.get(str(cell).casefold()) or self.figure(key, cell)
        )

    def _within(self, key: str, values: Array, low: float, high: float, *also: float) -> Array:
        wrong = ((values < low) | (values > high)) & ~np.isin(values, also)
        self.refuse(wrong, key, f"Give a number from {low:,.10g} to {high:,.10g}.")
        return np.where(wrong, np.nan, values)


def frame_table(frame: pd.DataFrame, name: str, answers: FileAnswers) -> FileTable:
    """The top of a DataFrame, so that its columns can be matched as a file's are."""
    answers.refuse("A DataFrame is not a file", "sheet", "rows")
    top = frame.head(_SAMPLE).itertuples(index=False, name=None)
    texts = (["" if is_empty(c) else str(c).removesuffix(" 00:00:00") for c in row] for row in top)
    sample = list(enumerate(texts))
    return FileTable(name, [], -1, list(map(str, frame.columns)), lambda: sample, True)


def frame_columns(frame: pd.DataFrame) -> list[Column]:
    return [
        values.to_numpy(None if values.dtype.kind in "iuf" and values.notna().all() else object)
        for _, values in frame.items()
    ]


def read_whole(
    source: pd.DataFrame | Source, name: str, schema: TableSchema, answers: FileAnswers, most: int
) -> tuple[TableReader, Cells, pd.DataFrame]:
    """A DataFrame or a file of no more than `most` rows. `name` is what a DataFrame is called.

    The frame is the table as the user gave it. A file's rows are labelled by their lines.
    """
    if isinstance(source, pd.DataFrame):
        reader, frame = TableReader(frame_table(source, name, answers), schema, answers), source
        reader.survey.add(columns := frame_columns(source))
        reader.decide(surveyed=True)
        cells = Cells(reader, columns, {})
    else:
        reader = read_table(source, schema, answers, LARGEST_TABLE)
        rows, table = reader.rows, reader.table
        cells = Cells(reader, table.columns(rows), {})
        cells.fail(lines := np.array([row.line for row in rows]), {r.line: r.fault for r in rows})
        typed = list(map(table.as_typed, rows))
        frame = pd.DataFrame(typed, pd.Index(lines, name="line"), table.header, object)
    if not 0 < len(frame) <= most:
        raise InputError(reader.table.name, f"It has {len(frame):,} rows. Give from 1 to {most:,}.")
    return reader, cells, frame
