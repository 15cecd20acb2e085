"""Read the rows of a table of any length, such as a book of claims, a piece at a time."""

import io
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from ..core.values.inputs import Array
from .prefetch import ahead
from .reader import TableReader
from .row_boundaries import split_rows
from .table import FileRow, FileTable
from .text import Source, blocks_of

# The characters in a piece, and the most columns for the quick route.
_PIECE, _WIDEST = 6_000_000, 200
# A file is read twice. The pieces that were found regular are not checked again.
_REGULAR: deque[tuple[int, str, int]] = deque(maxlen=1_000)


class RowChunk(NamedTuple):
    """Some rows, as columns of untidied text. A workbook's are lists, of `WorkbookCell`."""

    lines: Array
    columns: Sequence[pl.Series | list[str]]
    # By line: why a row's cells cannot be matched to the headings.
    faults: dict[int, str]

    def without(self, lines: Iterable[int]) -> "RowChunk":
        kept = np.flatnonzero(~np.isin(self.lines, list(lines)))
        if len(kept) == len(self.lines):
            return self
        columns = [[c[at] for at in kept] if isinstance(c, list) else c[kept] for c in self.columns]
        return RowChunk(self.lines[kept], columns, self.faults)


def _chunk(table: FileTable, rows: Sequence[FileRow]) -> RowChunk:
    typed = list(map(table.as_typed, rows))
    cells = [[row[at] for row in typed] for at in range(len(table.header))]
    columns = [pl.Series(each, dtype=pl.String) if table.separator else each for each in cells]
    faults = {row.line: row.fault for row in rows if row.extra}
    return RowChunk(np.array([row.line for row in rows], int), columns, faults)


def _is_regular(text: str, table: FileTable) -> bool:
    """Whether each line is a whole row, with every quotation mark in its place.

    Polars splits such text. It cannot tell a short row from one with empty cells, and it gives up
    at a stray quotation mark.
    """
    mark, width = rf"\x{ord(table.separator):02x}", len(table.header)
    cell = rf'(?:"(?:[^"\n]|"")*"|[^" \n{mark}][^"\n{mark}]*|)'
    row = f"{cell}(?:{mark}{cell}){{{width - 1}}}"
    return width <= _WIDEST and bool(pl.Series([text]).str.contains(rf"^{row}(?:\n{row})*\n?$")[0])


def every_row(source: Source, table: FileTable) -> Iterator[RowChunk]:
    if not table.separator:
        yield _chunk(table, table.rows)
        return
    before, width = table.line, len(table.header)
    for text in ahead(blocks_of(source, _PIECE, before)):
        if (mark := (hash(text), table.separator, width)) in _REGULAR or _is_regular(text, table):
            _REGULAR.append(mark)
            frame = pl.read_csv(
                text.encode(),
                has_header=False,
                separator=table.separator,
                schema=dict.fromkeys(map(str, range(width)), pl.String),
                empty_string_is_null=False,
            )
            yield RowChunk(before + 1 + np.arange(frame.height), frame.get_columns(), {})
            before += frame.height
        else:
            lines = io.StringIO(text).readlines()
            rows = split_rows(table.name, lines, table.separator, 0, width)
            yield _chunk(table, list(table.fitted((before + n, cells) for n, cells in rows)))
            before += len(lines)


def sifted(source: Source, reader: TableReader, *usual: str) -> Iterator[tuple[RowChunk, Array]]:
    """Each piece of `every_row`, with the lines that the reader does not keep.

    A row is looked at only if it is hidden, or the user has named it, or it may be a total, or it
    lacks one of the `usual` words for the field that each row needs.
    """
    table, needed = reader.table, reader.places[reader.schema.row_needs]
    named = [*table.hidden, *(line for line in reader.answers.lines if isinstance(line, int))]
    for piece in ahead(every_row(source, table)):
        cells = pl.Series(piece.columns[needed], dtype=pl.String)
        odd = [word for word in cells.unique() if word.strip().casefold() not in usual]
        doubtful = np.isin(piece.lines, named) | (cells.is_in(odd).to_numpy() if odd else False)
        for labels in (pl.Series(piece.columns[at], dtype=pl.String) for at in reader.labels):
            doubtful |= labels.str.contains_any(["total"], ascii_case_insensitive=True).to_numpy()
        found = [
            (int(piece.lines[at]), [column[at] for column in piece.columns])
            for at in np.flatnonzero(doubtful).tolist()
        ]
        rows = (row._replace(extra=row.line in piece.faults) for row in table.fitted(found))
        kept = {row.line for row in rows if reader.keeps(row)}
        yield piece, np.array([line for line, _ in found if line not in kept], int)
