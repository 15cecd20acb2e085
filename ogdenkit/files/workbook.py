"""Read a workbook (.xlsx, .xls or .ods) as rows of cells, so that it is treated like text.

Each kind has its own library, chosen because it gives a cell's number format and its errors.
Without those, a cell that shows 0.1% could be read as 10%, and #N/A as empty.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time
from decimal import Decimal
from functools import cache, lru_cache
from itertools import chain, islice, repeat
from typing import Any, NamedTuple

from ..core.values.errors import InputError
from ..core.values.workbook_cell import WorkbookCell
from .text import OLD_OFFICE
from .words import currency_in, says

MOST_UNPACKED, MOST_CELLS = 100_000_000, 5_000_000
# What openpyxl calls Excel's formats 14 and 22, which show a date in the reader's own order.
SHORT_DATE, SHORT_DATE_AND_TIME = "mm-dd-yy", "m/d/yy h:mm"
_USUAL_EPOCH, _MAC_EPOCH = date(1899, 12, 30), date(1904, 1, 1)
_XLSX_MERGED = re.compile(rb"mergeCell\s+ref=[\"']([^\"']+)")
_XLSX_HIDDEN = re.compile(rb"<(?:\w+:)?row(?=[^>]*\shidden=[\"'][1t])[^>]*\sr=[\"'](\d+)")
_ODS_CELLS = "table:table-cell|table:covered-table-cell"
_ODS_SPANS = "*[@table:number-rows-spanned or @table:number-columns-spanned]"
_ODS_STRUCK = 'text-line-through-style="solid"'
_MERGED = "It is merged with another cell. Unmerge them, and fill in each."
_UNSAVED = "It is a formula with no saved value. Open the workbook, recalculate it and save it."


class WorkbookSheet(NamedTuple):
    title: str
    rows: list[list[str]]
    # The lines that are hidden, filtered out or struck through.
    hidden: frozenset[int]


# The rows and the columns of cells that show as one, counted from 0.
Merged = tuple[slice, slice]
_Sheets = Iterator[tuple[str, Iterable[list[str]], list[Merged], Iterable[int]]]


@lru_cache(maxsize=256)
def _per_cent(number_format: str) -> int | None:
    """The places that the point moves, if a % is shown. One in quotes moves it none."""
    shown = re.sub(r"[_*].|\[[^]]*]", "", number_format)
    if "%" not in shown:
        return None
    return 2 if "%" in re.sub(r'"[^"]*"|\\.', "", shown) else 0


@lru_cache(maxsize=256)
def _shown_with(number_format: str) -> tuple[str, str]:
    """Any foreign currency that a format shows before its figure, and any unit that follows it."""
    form = number_format.partition(";")[0]
    # A plain $ is left out, since that is how a library reports the reader's own currency.
    signs = next(iter(re.findall(r"€|(?<=\[\$)(?!£|GBP)[^]-]+", form)), "")
    unit = re.search(r'[0#](,*) ?(?:\\ )?["\\]( ?[A-Za-z/][^"]*)', form)
    # A comma after the digits divides the figure by 1,000 on the screen, so the figure is whole.
    counts = unit and not unit[1] and says("units", "formatted", unit[2].strip())
    return signs, unit[2] if unit and counts else ""


def _cell(value: object, number_format: str, epoch: date, fault: str = "") -> str:
    if value is None or (isinstance(value, str) and not fault):
        return value or ""
    figure, text = None, str(value)
    if isinstance(value, datetime) and value.time() == time():
        text = str(value.date())
    elif isinstance(value, int | float) and not isinstance(value, bool):
        # Fifteen figures, as Excel shows them: the rest is binary noise.
        figure = Decimal(value if isinstance(value, int) else f"{value:.15g}")
        places = _per_cent(number_format)
        figure = figure.scaleb(places) if places else figure
        text = f"{figure:f}" if places is None else f"{figure:f}%"
        sign, unit = _shown_with(number_format)
        text = f"{sign} {text}{unit}".lstrip()
        # As plain text, these cannot be taken for the bare figure.
        if unit or (sign and not currency_in(sign)):
            return text
    cell = WorkbookCell(text)
    cell.value, cell.number_format, cell.figure = value, number_format, figure
    cell.epoch, cell.fault = epoch, fault
    return cell


# Part of a merged cell holds nothing, but on the sheet it shows the value to its left, or above.
_BESIDE, BENEATH = (_cell("", "", _USUAL_EPOCH, _MERGED) for _ in range(2))


def _mark_covered(rows: list[list[str]], merged: Iterable[Merged], width: int) -> None:
    for down, part in merged:
        block = rows[down]
        if any(any(cells[part]) for cells in block):
            for cells in filter(None, block):
                cells += [""] * (min(part.stop, width) - len(cells))
                covered = _BESIDE if cells is block[0] else BENEATH
                cells[part] = [cell or covered for cell in cells[part]]


def _xlsx(data: bytes) -> _Sheets:
    import openpyxl
    from openpyxl.cell.read_only import EMPTY_CELL
    from openpyxl.utils.escape import unescape
    from openpyxl.worksheet.cell_range import CellRange

    @cache
    def book(values: bool) -> Any:
        with warnings.catch_warnings(action="ignore"):
            found: Any = openpyxl.load_workbook(io.BytesIO(data), True, data_only=values)
        for sheet in found.worksheets:
            # The size that a sheet declares is often wrong.
            sheet.reset_dimensions()
        return found

    def decoded(value: object) -> object:
        """A workbook stores a carriage return as _x000D_, and an emoji may be two such codes."""
        if not isinstance(value, str) or "_x" not in value:
            return value
        return unescape(value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")

    def rows(title: str, hidden: list[int]) -> Iterator[list[str]]:
        # The library gives values or formulas, so formulas are read only where a value is lacking.
        formulas, written, reached = None, list[Any](), 0
        for line, row in enumerate(book(True)[title].iter_rows(), 1):
            cells = [_cell(decoded(cell.value), cell.number_format or "", epoch) for cell in row]
            hidden += [line] * any(cell.value is not None and cell.font.strike for cell in row)
            for at, cell in enumerate(row):
                if cell.value is None and cell is not EMPTY_CELL and cell.data_type == "n":
                    formulas = formulas or book(False)[title].iter_rows(values_only=True)
                    while reached < line:
                        written, reached = next(formulas), reached + 1
                    if formula := getattr(written[at], "text", "") or written[at]:
                        cells[at] = _cell(str(formula), "", epoch, _UNSAVED)
            yield cells

    epoch = book(True).epoch.date()
    for sheet in book(True).worksheets:
        # The library lists merged cells and hidden rows only if it holds every cell in memory.
        with sheet._get_source() as source:
            xml = source.read()
        bounds = (CellRange(each.decode()).bounds for each in _XLSX_MERGED.findall(xml))
        merged = [(slice(top - 1, end), slice(at - 1, to)) for at, top, to, end in bounds]
        hidden = list(map(int, _XLSX_HIDDEN.findall(xml)))
        yield sheet.title, rows(sheet.title, hidden), merged, hidden


def _xls(data: bytes) -> _Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())

    def read(cell: Any) -> str:
        value, key = cell.value, book.xf_list[cell.xf_index].format_key
        style = book.format_map.get(key)
        local = {14: SHORT_DATE, 22: SHORT_DATE_AND_TIME}.get(key)
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(value, book.datemode)
            value = moment.time() if 0 <= value < 1 else moment
        elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
            value = bool(value)
        elif cell.ctype == xlrd.XL_CELL_ERROR:
            value = xlrd.error_text_from_code[value]
        epoch = _MAC_EPOCH if book.datemode else _USUAL_EPOCH
        return _cell(value, local or (style and style.format_str) or "", epoch)

    struck = [book.font_list[style.font_index].struck_out for style in book.xf_list]
    for sheet in book.sheets():
        merged = [(slice(a, b), slice(c, d)) for a, b, c, d in sheet.merged_cells]
        hidden = [at + 1 for at, row in sheet.rowinfo_map.items() if row.hidden]
        for line, row in enumerate(sheet.get_rows(), 1):
            hidden += [line] * any(cell.value and struck[cell.xf_index] for cell in row)
        yield sheet.name, (list(map(read, row)) for row in sheet.get_rows()), merged, hidden


def _format_of(number: float, shown: str) -> str:
    """A format that would show a number with the same currency and units, if it has any."""
    unit, sign = re.sub(r".*\d|[)£€]", "", shown), currency_in(shown)
    # A k may stand for digits that are there, and are only not shown.
    digits = len(re.sub(r"\..*|\D", "", shown))
    whole = "," * (digits + 1 < len(f"{abs(number):.0f}") and "E+" not in shown)
    currency = f"[${sign}]" * (sign not in ("", "GBP", "$"))
    return f'{currency}0.00{whole}"{unit}"' if currency or whole or unit.strip() else ""


def _ods(data: bytes) -> _Sheets:
    from odfdo import Document

    def read(cell: Any) -> str:
        kind = cell.get_attribute_string("office:value-type")
        shown = "\n".join(line.inner_text for line in cell.get_elements("text:p"))
        if kind in ("float", "currency", "percentage"):
            number = float(cell.get_attribute_string("office:value"))
            form = "0.00%" if kind == "percentage" else _format_of(number, shown)
            return _cell(number, form, _USUAL_EPOCH)
        if kind in ("date", "boolean"):
            return _cell(cell.value, "", _USUAL_EPOCH)
        formula = cell.get_attribute_string("table:formula")
        unsaved = formula and not kind and not cell.get_elements("text:p")
        return _cell(formula, "", _USUAL_EPOCH, _UNSAVED) if unsaved else shown

    def unrolled(runs: Iterable[tuple[Any, int]], empty: Any) -> Iterator[Any]:
        """The file writes equal neighbours once, and ends with a long run of empty ones."""
        waiting = 0
        for item, times in runs:
            if item:
                yield from chain(repeat(empty, waiting), repeat(item, times))
            waiting = 0 if item else waiting + times

    def count(element: Any, what: str) -> int:
        return int(element.get_attribute_string(f"table:number-{what}") or 1)

    def cells(row: Any) -> list[str]:
        runs = ((read(c), count(c, "columns-repeated")) for c in row.get_elements(_ODS_CELLS))
        return list(islice(unrolled(runs, ""), MOST_CELLS))

    book: Any = Document(io.BytesIO(data))
    struck = {s.name for s in book.get_styles("table-cell") if _ODS_STRUCK in s.serialize()}
    for table in book.body.tables:
        line, merged, hidden = 1, [], list[int]()
        for row in (rows := table.get_elements("descendant::table:table-row")):
            at, first, line = 0, line, line + count(row, "rows-repeated")
            unseen = row.get_attribute_string("table:visibility") in ("collapse", "filter")
            if unseen or struck.intersection(row.xpath("*[text:p]/@table:style-name")):
                hidden += range(first, min(line, MOST_CELLS))
            for cell in row.get_elements(_ODS_SPANS) and row.get_elements(_ODS_CELLS):
                down, across = count(cell, "rows-spanned"), count(cell, "columns-spanned")
                if down * across > 1:
                    merged.append((slice(first - 1, first - 1 + down), slice(at, at + across)))
                at += count(cell, "columns-repeated")
        runs = ((cells(row), count(row, "rows-repeated")) for row in rows)
        yield str(table.name), unrolled(runs, []), merged, hidden


def _opened(name: str, data: bytes) -> _Sheets:
    if data.startswith(OLD_OFFICE):
        return _xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED:
            raise InputError(name, f"It unpacks to over {MOST_UNPACKED:,} bytes. Save it as CSV.")
        return _ods(data) if "content.xml" in archive.namelist() else _xlsx(data)


def sheets(name: str, data: bytes) -> Iterator[WorkbookSheet]:
    """Each sheet, with its empty rows. A formula gives the value saved with it."""
    try:
        count = 0
        for title, found, merged, hidden in _opened(name, data):
            rows, width, filled = [], 0, 0
            for cells in found:
                count += len(cells) + 1
                while cells and not cells[-1].strip():
                    cells.pop()
                rows.append(list(cells))
                width, filled = max(width, len(cells)), filled + bool(cells)
                if max(count, width * filled) > MOST_CELLS:
                    raise InputError(name, f"It has over {MOST_CELLS:,} cells. Save it as CSV.")
            _mark_covered(rows, merged, width)
            yield WorkbookSheet(title, rows, frozenset(hidden))
    except InputError:
        raise
    except Exception:  # A damaged file can fail anywhere in the libraries.
        problem = "This is not a workbook that can be read. It may be locked or damaged."
        raise InputError(name, f"{problem} Save it as .xlsx or CSV.") from None
