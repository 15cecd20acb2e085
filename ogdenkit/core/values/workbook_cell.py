"""A workbook's cell that holds something other than text."""

import re
from datetime import date
from decimal import Decimal

from .errors import InputError


class WorkbookCell(str):
    """Reads as text, so that any table is rows of text, but keeps what the workbook holds.

    A number is taken from `figure`, and never from the text, where 1.234 might be thousands.
    """

    __slots__ = ("epoch", "fault", "figure", "number_format", "value")

    # These two let the cell be written out as it came in.
    value: object
    number_format: str
    # The number as shown, less any per cent sign.
    figure: Decimal | None
    # The day that the workbook counts dates from.
    epoch: date | None
    # Why the cell cannot be used, if it cannot.
    fault: str


def fault_of(cell: object) -> str:
    return cell.fault if isinstance(cell, WorkbookCell) else ""


def shows_dash(cell: object) -> bool:
    """Whether it holds nil, which its format shows as a dash."""
    form = cell.number_format if isinstance(cell, WorkbookCell) and cell.figure == 0 else ""
    return bool(re.search(r';.*;[^0#;]*-|^[^;]*"-"', form))


def check_stored(field: str, cell: object) -> None:
    if fault := fault_of(cell):
        raise InputError(field, fault)
