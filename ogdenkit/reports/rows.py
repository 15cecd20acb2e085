"""A table with a row for each claim or member, as CSV or Excel, written a piece at a time."""

import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import IO, Any

import numpy as np
import pandas as pd
import polars as pl

from ..core.values.errors import InputError
from ..core.values.figures import rounded
from ..core.values.workbook_cell import WorkbookCell
from ..core.working.blocks import Document
from ..files.columns import added_names
from ..files.understanding import Understanding
from .csv_cells import FORMULA_START, as_text, csv_text

Pieces = Iterable[Sequence[Any]]
# Called once the rows are done.
Summary = Callable[[], Document] | None
PLACES = {"multiplier": 2, "value": 0, "reserve": 0, "order_reserve": 0}
# A CSV file has no second sheet, so a last column says this, in its first row.
HOW_READ = "how_the_file_was_read"
# A figure that means the same as a number: no leading nought, and no chance of being thousands.
_FIGURE = re.compile(r"-?(0|[1-9]\d{0,9})(\.(\d{1,2}|\d{4,5}))?|-?0\.\d{3}", re.ASCII)
# In characters. A column is fitted to its first rows.
_WIDEST, _SAMPLE = 60, 200
# Excel keeps this many of a number's digits.
_EXACT = 10**15


def is_missing(cell: object) -> bool:
    return cell is None or cell is pd.NA or cell is pd.NaT or cell != cell


def _csv_column(heading: str, column: Any) -> pl.Series:
    """Ready to write. An empty cell is null, or it would be written in quotes."""
    if isinstance(column, np.ndarray) and column.dtype.kind == "f":
        places, known = PLACES.get(heading), column[~np.isnan(column)]
        small = places is not None and (np.abs(known) < _EXACT / 10**places).all()
        if small and (known.round(places or 0) == known).all():
            kind = pl.Decimal(scale=places) if places else pl.Int64
            return pl.Series(column, nan_to_null=True).cast(kind)
        codes, figures = pd.factorize(column)
        shown = [f"{x:.15g}" if places is None else f"{x:.{places}f}" for x in figures.tolist()]
        return pl.Series([*shown, None], dtype=pl.String).gather(codes)
    texts = column if isinstance(column, pl.Series) else _texts(column)
    if (empty := texts == "").any():
        texts = texts.set(empty, None)
    # Most columns all start with a digit, or all with a letter, which their extremes show.
    low, high = str(texts.min()), str(texts.max())
    if "0" <= low <= high < ":" or "A" <= low <= high < "{":
        return texts
    risky = texts.filter(texts.str.contains(FORMULA_START)).unique()
    changes = {cell: safe for cell in risky if (safe := as_text(cell)) != cell}
    return texts.replace(changes) if changes else texts


def _texts(column: Any) -> pl.Series:
    cells = column.tolist() if isinstance(column, np.ndarray) else column
    if set(map(type, cells)) != {str}:
        cells = ["" if is_missing(cell) else str(cell) for cell in cells]
    if not any(cells):
        return pl.repeat("", len(cells), dtype=pl.String, eager=True)
    return pl.Series(cells, dtype=pl.String)


def _csv(
    file: IO[bytes], header: Sequence[str], pieces: Pieces, understanding: Understanding | None
) -> None:
    said = " ".join(understanding.sentences()) if understanding else None
    file.write(csv_text([added_names(header, [HOW_READ]) if said else header]).encode())
    for number, columns in enumerate(pieces):
        cells = map(_csv_column, header, columns)
        frame = pl.DataFrame({str(at): column for at, column in enumerate(cells)})
        if said:
            first = pl.lit(number == 0) & (pl.int_range(pl.len()) == 0)
            frame = frame.with_columns(said=pl.when(first).then(pl.lit(said)))
        # Through memory, so that a full disk is Python's own error.
        buffer = io.BytesIO()
        frame.write_csv(buffer, include_header=False, line_terminator="\r\n")
        file.write(buffer.getbuffer())


def _excel_cell(heading: str, used: bool, cell: object) -> object:
    """Text stays text, unless it is a plain figure in a column that was `used` as one."""
    if is_missing(cell) or isinstance(cell, bool | Decimal | WorkbookCell):
        return None if is_missing(cell) else cell
    if isinstance(cell, float | np.floating) and math.isfinite(cell):
        return rounded(float(cell), PLACES[heading]) if heading in PLACES else float(str(cell))
    if isinstance(cell, int | np.integer) and abs(int(cell)) < _EXACT:
        return int(cell)
    return float(str(cell)) if used and _FIGURE.fullmatch(str(cell)) else str(cell)


def _excel(
    file: IO[bytes],
    header: Sequence[str],
    pieces: Pieces,
    summary: Summary,
    understanding: Understanding | None,
) -> None:
    from .excel import Row, Worksheet, write_workbook
    from .worksheets import document_sheet

    def sheets() -> Iterator[tuple[str, Worksheet]]:
        rows = (row for columns in pieces for row in zip(*columns, strict=True))
        used = [bool(understanding and heading in understanding.used) for heading in header]
        cells = (list(map(_excel_cell, header, used, row)) for row in rows)
        first = list(islice(cells, _SAMPLE))
        widths, figures = [], []
        for at, heading in enumerate(header):
            filled = [row[at] for row in first if row[at] not in (None, "")]
            longest = max(len(heading), 30 * (heading == "problem"), *(len(str(c)) for c in filled))
            widths.append(min(longest + 5, _WIDEST))
            held = (cell.value if isinstance(cell, WorkbookCell) else cell for cell in filled)
            if filled and not any(isinstance(cell, str | bool) for cell in held):
                figures.append(at)
        body = chain([Row(header, "heading")], map(Row, chain(first, cells)))
        yield "Results", Worksheet(widths, body, figures)
        if summary:
            yield "Totals", document_sheet(summary())
        elif understanding:
            yield "How it was read", document_sheet(understanding.document())

    write_workbook(file, sheets())


def write_rows(
    file: IO[bytes],
    suffix: str,
    header: Sequence[str],
    pieces: Pieces,
    summary: Summary = None,
    understanding: Understanding | None = None,
) -> None:
    if suffix == ".csv":
        _csv(file, header, pieces, understanding)
    elif suffix == ".xlsx":
        _excel(file, header, pieces, summary, understanding)
    else:
        raise InputError("output", "End the file's name with .xlsx or .csv.")


def frame_file(frame: pd.DataFrame, suffix: str, summary: Summary = None) -> bytes:
    file = io.BytesIO()
    # As text, a column of dates has no time of day unless one of them needs it.
    columns = [
        (v.astype(str).where(v.notna()) if v.dtype.kind == "M" else v).to_numpy()
        for _, v in frame.items()
    ]
    write_rows(
        file, suffix, list(map(str, frame.columns)), [columns], summary, Understanding.on(frame)
    )
    return file.getvalue()
