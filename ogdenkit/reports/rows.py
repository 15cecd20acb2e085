"""A table with a row for each claim or member, as CSV or Excel, written a piece at a time."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import IO, Any

import numpy as np
import pandas as pd

from ..core.blocks import Bullets, Document, Heading, Paragraph, Table
from ..core.errors import InputError
from .csv import as_text, csv_text

Pieces = Iterable[Sequence[Any]]
# Called once the rows are done.
Summary = Callable[[], Document] | None
_EXCEL_ROWS, _EXCEL_TEXT = 1_048_575, 32_767
_RISKY = re.compile(r"\0\s*(?:[=@]|[-+](?![\d.]+%?\0))")
# A figure that loses nothing by being a number: no leading nought, and few enough digits.
_FIGURE = re.compile(r"-?(0|[1-9]\d{0,9})(\.\d{1,5})?", re.ASCII)
_PLACES = {"multiplier": 2, "value": 0}


def _missing(cell: object) -> bool:
    return cell is None or cell is pd.NA or cell is pd.NaT or cell != cell


def _texts(heading: str, column: Any) -> tuple[Sequence[str], bool]:
    """The cells as text, and whether they can be written with no quoting."""
    if isinstance(column, np.ndarray) and column.dtype.kind == "f":
        places = _PLACES.get(heading)
        if places == 0 and np.isfinite(column).all():
            return list(map(str, column.astype(np.int64).tolist())), True
        codes, distinct = pd.factorize(column)
        texts = [f"{x:.15g}" if places is None else f"{x:.{places}f}" for x in distinct.tolist()]
        return np.array([*texts, ""], dtype=object)[codes].tolist(), True
    cells = column.tolist() if isinstance(column, np.ndarray) else column
    try:
        joined = "\0{}\0".format("\0".join(cells))
    except TypeError:
        return ["" if _missing(cell) else str(as_text(cell)) for cell in cells], False
    if any(mark in joined for mark in "=@+-") and _RISKY.search(joined):
        return [str(as_text(cell)) for cell in cells], False
    return cells, not any(mark in joined for mark in ',"\r\n')


def _csv(file: IO[bytes], header: Sequence[str], pieces: Pieces) -> None:
    file.write(csv_text([header]).encode())
    for columns in pieces:
        texts, plain = zip(*map(_texts, header, columns), strict=True)
        rows, buffer = zip(*texts, strict=True), io.StringIO()
        # Joining is several times quicker than the csv module.
        if all(plain):
            buffer.write("\r\n".join(map(",".join, rows)) + "\r\n")
        else:
            csv.writer(buffer).writerows(rows)
        file.write(buffer.getvalue().encode())


def _summary(book: Any, document: Document) -> None:
    sheet, row = book.get_worksheet_by_name("Totals"), 0
    bold, wrapped = (
        book.add_format({"bold": True}),
        book.add_format({"text_wrap": True, "valign": "top"}),
    )
    right = book.add_format({"num_format": "#,##0", "align": "right"})
    sheet.set_column(0, 2, 26)
    for block in (Heading(document.title), *document.blocks):
        lines: Sequence[Sequence[str]] = [[]]
        if isinstance(block, Table):
            lines = [block.head, *block.texts, []]
        elif isinstance(block, Bullets):
            lines = [[item] for item in block.items]
        elif isinstance(block, Heading | Paragraph):
            lines = [[block.text]]
        for cells in lines:
            for at, cell in enumerate(cells):
                figure = isinstance(block, Table) and at in block.figures
                if figure and re.fullmatch(r"[-+]?[\d,.]+", cell):
                    sheet.write_number(row, at, float(cell.replace(",", "")), right)
                elif len(cell) > 26:
                    sheet.set_row(row, 15 * (len(cell) // (26 * (3 - at)) + 1))
                    sheet.merge_range(row, at, row, 2, "", wrapped)
                    sheet.write_string(row, at, cell, wrapped)
                else:
                    sheet.write_string(
                        row,
                        at,
                        cell,
                        right if figure else bold if isinstance(block, Heading) else None,
                    )
            row += 1


def _xlsx(file: IO[bytes], header: Sequence[str], pieces: Pieces, summary: Summary) -> None:
    import xlsxwriter

    # Rows go out as they come, so that a large book is never held in memory.
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        sheet, top = (
            book.add_worksheet("Results"),
            book.add_format({"bold": True, "bg_color": "#E8ECF0"}),
        )
        looks = {
            "multiplier": "0.00",
            "value": "#,##0",
            "cash_equivalent": "#,##0.00",
            "as_saved": "#,##0",
        }
        for at, heading in enumerate(header):
            look = book.add_format({"num_format": looks.get(heading, "General")})
            wide = heading in ("problem", "notes", "title")
            sheet.set_column(at, at, 60 if wide else min(max(len(heading), 10) + 2, 40), look)
            sheet.write_string(0, at, heading, top)
        row = 0
        for columns in pieces:
            if row + len(columns[0]) > _EXCEL_ROWS:
                raise InputError("output", f"Excel holds {_EXCEL_ROWS:,} rows. Write a .csv file.")
            for cells in zip(*columns, strict=True):
                row += 1
                for at, cell in enumerate(cells):
                    if isinstance(cell, bool):
                        sheet.write_boolean(row, at, cell)
                    elif _missing(cell) or cell == "":
                        continue
                    elif isinstance(cell, float | Decimal) or _FIGURE.fullmatch(str(cell)):
                        sheet.write_number(row, at, float(cell))
                    elif len(str(cell)) > _EXCEL_TEXT:
                        raise InputError(
                            "output", f"Row {row} has a cell too long for Excel. Write a .csv file."
                        )
                    else:
                        sheet.write_string(row, at, str(cell))
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        if summary:
            book.add_worksheet("Totals")
            _summary(book, summary())
        for each in book.worksheets():
            each.set_paper(9)
            each.set_landscape()
            each.fit_to_pages(1, 0)


def write_rows(
    file: IO[bytes], suffix: str, header: Sequence[str], pieces: Pieces, summary: Summary = None
) -> None:
    if suffix == ".csv":
        _csv(file, header, pieces)
    elif suffix == ".xlsx":
        _xlsx(file, header, pieces, summary)
    else:
        raise InputError("output", "End the file's name with .xlsx or .csv.")


def frame_file(frame: pd.DataFrame, suffix: str, summary: Summary = None) -> bytes:
    file, columns = io.BytesIO(), [values.to_numpy() for _, values in frame.items()]
    write_rows(file, suffix, list(map(str, frame.columns)), [columns], summary)
    return file.getvalue()
