"""Read a table of any length, a piece at a time."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, islice
from typing import NamedTuple

from ..core.errors import InputError
from .delimited import IsHeader, Row, read_table
from .text import Source, Upload, encoding_of, opened, read_bytes, source_name

# The bytes in which a text file's header is sought.
_SAMPLE, _LARGEST_WORKBOOK = 100_000, 50_000_000
_BREAK = re.compile("\r\n?|\n")


class Piece(NamedTuple):
    """Rows that are not empty, and their lines. Cells are not tidied."""

    lines: Sequence[int]
    rows: list[list[str]]


def _numbered(rows: list[list[str]], before: int, last: int) -> Sequence[int]:
    if last - before == len(rows):
        return range(before + 1, last + 1)
    heights = (1 + len(_BREAK.findall("\0".join(cells))) for cells in rows)
    return list(accumulate(heights, initial=before))[1:]


def _pieces(
    source: Source, encoding: str, header: Row, separator: str, size: int
) -> Iterator[Piece]:
    with io.TextIOWrapper(opened(source), encoding, errors="replace", newline="") as file:
        for _ in range(header.line):
            file.readline()
        reader = csv.reader(file, delimiter=separator, skipinitialspace=True, strict=True)
        while True:
            rows, before = list[list[str]](), header.line + reader.line_num
            try:
                rows.extend(islice(reader, size))
            except csv.Error:
                line = (_numbered(rows, before, -1) or [before])[-1] + 1
                problem = "A quotation mark is out of place, so the rows cannot be told apart."
                raise InputError(f"{source_name(source)}, line {line}", problem) from None
            if not rows:
                return
            lines, skipped = (
                _numbered(rows, before, header.line + reader.line_num),
                (header.cells, ["\x1a"]),
            )
            if not all(map(any, rows)) or any(each in rows for each in skipped):
                kept = [at for at, cells in enumerate(rows) if any(cells) and cells not in skipped]
                lines, rows = [lines[at] for at in kept], [rows[at] for at in kept]
            if rows:
                yield Piece(lines, rows)


def stream_table(
    source: Source, is_header: IsHeader, expected: str, size: int
) -> tuple[Row, Iterator[Piece], str]:
    """The header, pieces of up to `size` rows, and the separator. A workbook is one piece."""
    start = read_bytes(source, _SAMPLE)[:_SAMPLE]
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        _, header, rows, _ = read_table(source, is_header, expected, _LARGEST_WORKBOOK)
        whole = Piece([row.line for row in rows], [row.cells for row in rows])
        return header, iter([whole] if rows else []), ""
    encoding = encoding_of(source)
    sample = Upload(source_name(source), start.decode(encoding, errors="replace").encode())
    _, header, _, separator = read_table(sample, is_header, expected, 4 * _SAMPLE)
    return header, _pieces(source, encoding, header, separator, size), separator
