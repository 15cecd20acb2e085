"""Tables of legal rates: ours, or the user's own copy in the folder `OGDENKIT_TABLES`."""

import datetime
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cache, lru_cache
from itertools import repeat
from pathlib import Path
from typing import NamedTuple, TypeVar

from ..core.values.dates import as_date, check_day_first
from ..core.values.errors import InputError
from ..core.values.numbers import NumberFormat
from ..core.values.shipped import bundled, own_copy, own_folder
from ..files.columns import ColumnSpec, TableSchema
from ..files.formats import number_format
from ..files.questions import FileAnswers, QuestionError
from ..files.reader import TableReader, table_of

_T = TypeVar("_T")


class Record(NamedTuple):
    where: str
    cells: dict[str, str]
    # From a column, and whether it holds money, to its format.
    numbers: Callable[[str, bool], NumberFormat]

    def field(self, column: str) -> str:
        return f"{self.where}, {column}"

    def date(self, column: str) -> datetime.date:
        return as_date(self.field(column), self.cells[column])

    def money(self, column: str) -> Decimal:
        value = self.numbers(column, True).money(self.field(column), self.cells[column])
        if value < 0:
            raise InputError(self.field(column), "A sum cannot be negative here.")
        return value

    def number(self, column: str, most: int) -> Decimal:
        value = self.numbers(column, False).figure(self.field(column), self.cells[column])
        if not 0 <= value <= most:
            raise InputError(self.field(column), f"Give a number from 0 to {most:,}, not {value}.")
        return value


def law_table(
    name: str, columns: Sequence[str]
) -> Callable[[Callable[[list[Record]], _T]], Callable[[], _T]]:
    """Turn a function of a table's rows into one of no arguments, rerun if the file changes."""

    def decorate(build: Callable[[list[Record]], _T]) -> Callable[[], _T]:
        @lru_cache(maxsize=2)
        def read(path: Path, _changed: int) -> _T:
            schema = TableSchema([ColumnSpec(c, c) for c in columns], [[c] for c in columns])
            table = table_of(path, schema, FileAnswers())
            try:
                reader = TableReader(table, schema, FileAnswers())
                kept = reader.rows
            except QuestionError as asked:
                # No argument can answer for this file, so it must be corrected.
                raise InputError(asked.field, asked.question) from None

            @cache
            def numbers(column: str, money: bool) -> NumberFormat:
                return number_format(table.column(reader.places[column]), table.separator, money)

            cells = [{c: table.whole(row)[at] for c, at in reader.places.items()} for row in kept]
            rows = list(map(Record, map(table.place, kept), cells, repeat(numbers)))
            if not rows:
                raise InputError(name, "There are no rows below the header.")
            # A wrong date here would change every case, so even a doubt is refused.
            check_day_first(((r.field(k), v) for r in rows for k, v in r.cells.items()), proof=True)
            return build(rows)

        def current() -> _T:
            path = own_copy(name, own_folder()) or bundled(f"tables/law/{name}")
            return read(path, path.stat().st_mtime_ns)

        return current

    return decorate
