"""Read whole columns of a table at once, and keep the first fault of each row."""

import math
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache, partial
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

# By field, what reads a cell and remembers: it gives the figure, or NaN and the reason.
Memory = dict[str, Callable[[Any], tuple[float, str]]]
_remembering = lru_cache(200_000, typed=True)
# The rows of a DataFrame that show what its columns hold.
_SAMPLE = 500
_USUAL_DAYS = date(1900, 1, 1), date(2099, 12, 31)
_EPOCH = date(1970, 1, 1).toordinal()


def day_number(day: date) -> int:
    """Days since 1970, as numpy counts them."""
    return day.toordinal() - _EPOCH


def _reading(read: Callable[[Any], float], cell: object) -> tuple[float, str]:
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
        cells, codes = distinct(column)
        remembered = self._memory.setdefault(key, _remembering(partial(_reading, read)))
        found = list(map(remembered, cells))
        if any(faults := [fault for _, fault in found]):
            problems = np.array(faults, dtype=object)
            self.refuse((problems != "")[codes], key, problems[codes])
        values: Array = np.array([value for value, _ in found], dtype=float)[codes]
        return values

    def figure(self, key: str, cell: object) -> float:
        """One cell's number, or the `day_number` of its date."""
        reader, at = self._reader, self._reader.places[key]
        if at in reader.survey.dates:
            return day_number(reader.survey.dates[at].read(cell))
        if isinstance(cell, str):
            return float(str(reader.typed(at, cell)))
        if isinstance(cell, bool) or not isinstance(cell, int | float | Decimal | np.number):
            raise InputError("", f"{quoted(cell)} is not a number.")
        return float(Decimal(str(cell)) * self._styles[key].scale)

    def figures(self, key: str, words: Mapping[str, float] | None = None) -> Array:
        """Each row's `figure`. `words` are what may stand in for one."""

        def read(cell: object) -> float:
            return (words or {}).get(str(cell).casefold()) or self.figure(key, cell)

        column, style = self._columns.get(key), self._styles.get(key)
        if is_numeric(column) and style and style.scale == 1:
            return column.astype(float)
        if not isinstance(column, pl.Series):
            return self.read(key, read)
        # Dates and sums are too many to read one by one, so the plain ones are converted at once.
        pounds = style in (NumberFormat(), NumberFormat(".")) and self._reader.currency == "GBP"
        if not style and column[0][4:5] == "-":
            values = column.str.to_date("%Y-%m-%d", strict=False, cache=False)
            plain = (column.str.len_bytes() == 10) & values.is_between(*_USUAL_DAYS).fill_null(
                False
            )
        elif pounds and self._reader.schema.by_name[key].holds == "money":
            values = column.str.replace_all(",", "", literal=True).str.strip_prefix("£")
            plain = column.str.contains(PLAIN_SUM)
        else:
            return self.read(key, read)
        found = values.cast(pl.Float64, strict=False).to_numpy()
        if plain.all():
            return found
        return np.where(plain.to_numpy(), found, self._each_once(key, column.set(plain, ""), read))

    def number(
        self, key: str, low: float, high: float, words: Mapping[str, float] | None = None
    ) -> Array:
        values = self.figures(key, words)
        wrong = ((values < low) | (values > high)) & ~np.isin(values, list((words or {}).values()))
        self.refuse(wrong, key, f"Give a number from {low:,.10g} to {high:,.10g}.")
        return np.where(wrong, np.nan, values)

    def money(self, key: str, most: float) -> Array:
        """To the penny. Only a true number, which a formula may have given, is ever rounded."""
        pounds: Array = np.floor(np.round(self.number(key, 0, most) * 100, 4) + 0.5) / 100
        return pounds

    def check_currencies(self, key: str) -> None:
        self.read(key, lambda cell: bool(self._reader.typed(self._reader.places[key], str(cell))))

    def share(self, key: str, low: float, high: float) -> Array:
        """A fraction, or a percentage. Under a heading with % in it, a bare number is one too."""
        return self.read(key, lambda value: read_share("", self.figure(key, value), low, high))

    def texts(self, key: str) -> list[str]:
        cells = self._columns.get(key, [""] * self.count)
        return ["" if is_empty(cell) else " ".join(str(cell).split()) for cell in cells]

    def need(self, **columns: Array) -> None:
        for key, values in columns.items():
            self.refuse(np.isnan(values), key, "This is needed. Fill it in.")


def frame_table(frame: pd.DataFrame, name: str, answers: FileAnswers) -> FileTable:
    """The top of a DataFrame, so that its columns can be matched as a file's are."""
    answers.refuse("A DataFrame is not a file", "sheet", "rows")
    top = frame.head(_SAMPLE).itertuples(index=False, name=None)
    texts = (["" if is_empty(c) else str(c).removesuffix(" 00:00:00") for c in row] for row in top)
    sample = list(enumerate(texts))
    return FileTable(name, lambda *_: sample, line=-1, header=list(map(str, frame.columns)))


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
