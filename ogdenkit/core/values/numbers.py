"""What a typed number means, whether it comes from a form, a file or Python."""

import re
from dataclasses import dataclass
from decimal import Decimal

from .errors import InputError, quoted
from .figures import rounded
from .workbook_cell import WorkbookCell, check_stored

# What publishers put in a cell that has no figure.
MISSING = frozenset(("", ".", "..", ":", "na", "n.a.", "n.a", "n/a", "#n/a", "nan", "null", "[x]"))
# A dash is nil among sums, and elsewhere may be nil or missing.
DASHES = ("-", "–", "—")
_LONGEST = 30
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "'": " "})
_SWAP_MARKS = str.maketrans(".,", ",.")
_CURRENCY = re.compile(r"^([+-]?) *(?:[£€¥]|[A-Z]{0,2}\$|[A-Z]{3}\b) *| *([£€$]|GBP|EUR|SGD|USD)$")
# A number with a point for its decimals, and commas or spaces between its thousands.
_NUMBER = re.compile(
    r"[+-]?((\d+|[1-9]\d{0,2}([, ]\d{3})+)(\.\d*)?|\.\d+)(e[+-]?\d{1,2})?", re.I | re.ASCII
)

# The point or comma in these could mark decimals or thousands.
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
# These could be thousands with a digit missed or added, as 12,50 is for 12,500.
_SLIP = re.compile(r"[+-]?[1-9]\d{0,2},\d+", re.ASCII)
_THOUSANDS = re.compile(r"(?<=\d) ?[kK]$")
# A format that ends its digits with a comma shows 84,000 as 84.
_SHORTENED = re.compile(r"[^;]*[0#],(?![0#?])")
_BRACKETS = re.compile(r"^\(([^-+()]+)\)(%?)$|^([^-+()]*\d) ?(?:-|CR)$")


def _digits(text: str, comma: bool) -> str | None:
    """The number as Python writes it, if it can be read with this decimal mark."""
    text = text.translate(_SWAP_MARKS) if comma else text
    fits = len(text) <= _LONGEST and _NUMBER.fullmatch(text)
    return text.replace(",", "").replace(" ", "") if fits else None


def _signed(text: str) -> str:
    """With plain signs and spaces. Accountants write a negative number as (5), 5- or 5 CR."""
    return _BRACKETS.sub(r"-\1\2\3", text.translate(_TYPOGRAPHY).strip())


def _bare(text: str) -> str:
    """Without a currency or per cent sign."""
    return _CURRENCY.sub(r"\1", _signed(text)).removesuffix("%").strip()


def mark_shown(cell: str) -> str:
    """What a cell shows of its column's decimal mark.

    "point" and "comma" fit one way only. "1,000" and "1.000" fit both. "slip" has a decimal comma,
    unless it is a slip for thousands. "" shows nothing.
    """
    if isinstance(cell, WorkbookCell) or ("," not in cell and "." not in cell):
        return ""
    text = _bare(cell)
    if either := _EITHER.fullmatch(text):
        return f"1{either[1]}000"
    if _digits(text, False):
        return "point"
    return "slip" if _SLIP.fullmatch(text) else "comma" if _digits(text, True) else ""


@dataclass(frozen=True)
class NumberFormat:
    """Reads numbers, knowing whether a point or a comma marks their decimals.

    With no `mark`, each number is read as in the UK, or with a decimal comma if only that fits.
    With `wary`, as in a file separated by semicolons, one that fits both ways is refused.
    A workbook's true number is taken as it is, whatever the format.
    """

    mark: str = ""
    wary: bool = False
    # What each figure is multiplied by, as when a heading says £000, monthly or per cent.
    scale: Decimal | int = 1

    def _plain(self, field: str, typed: str, text: str, example: str) -> str:
        if not text:
            raise InputError(field, f"Enter a number, such as {example}.")
        by_point, by_comma = _digits(text, False), _digits(text, True)
        if self.wary and by_point and by_comma and by_point != by_comma:
            advice = "Write it with no separator, or 0 after."
            raise InputError(field, f"{typed} may be thousands or a decimal. {advice}")
        found = {".": by_point, ",": by_comma, "": by_point or by_comma}[self.mark]
        if found is None:
            like = example.translate(_SWAP_MARKS) if self.mark == "," else example
            fault = "is unclear in this column" if by_point or by_comma else "is not a number"
            raise InputError(field, f"{quoted(typed)} {fault}. Write it like {like}.")
        return found

    def number(self, field: str, text: str, example: str) -> Decimal:
        return Decimal(self._plain(field, text, _signed(text), example))

    def money(self, field: str, text: str) -> Decimal:
        """A sum, with any currency's sign. 25.000 and 25,00 may be slips, and are refused."""
        exact = isinstance(text, WorkbookCell) or _THOUSANDS.search(text) or self.scale > 1
        if exact and "%" not in text:
            found = self.figure(field, text) * self.scale
            return found if found == rounded(found) else rounded(found)
        bare = text if "%" in text else _bare(text)
        plain = self._plain(field, text, bare, "25,000")
        if not (self.mark or self.wary) and _digits(bare, False) is None:
            raise InputError(field, f"{quoted(text)} is unclear. Write it like 25,000.50.")
        if re.search(r"\.\d{3}$|\.\d\d0*[1-9]\d*$", plain):
            problem = f"{quoted(text)} has more than two places. Write it like 25,000.50."
            raise InputError(field, problem)
        # A database may write 25000.0000.
        return Decimal(re.sub(r"(\.\d\d)0+$", r"\1", plain))

    def figure(self, field: str, cell: str) -> Decimal:
        """A table's cell, less any currency or per cent sign: 0.5% gives 0.5, and £62k 62000."""
        check_stored(field, cell)
        if self.scale >= 1_000 and _THOUSANDS.search(cell):
            raise InputError(field, f"{quoted(cell)} is in a column of thousands. Remove its k.")
        if self.scale >= 1_000 and _SHORTENED.match(getattr(cell, "number_format", "")):
            raise InputError(field, f"It holds {cell} in full. Take the thousands off its heading.")
        if isinstance(cell, WorkbookCell) and cell.figure is not None:
            return cell.figure
        bare, thousands = _THOUSANDS.subn("", _bare(cell))
        return Decimal(self._plain(field, cell, bare, "12.5")) * (1_000 if thousands else 1)

    def scaled(self, field: str, cell: str) -> Decimal:
        """A table's cell, in the units of its column. A percentage is its fraction."""
        return self.figure(field, cell) * (Decimal("0.01") if "%" in cell else self.scale)

    def read(self, field: str, cell: str) -> float:
        return float(self.scaled(field, cell))


def split_figures(field: str, text: str) -> list[str]:
    """The figures in a typed list. A comma between digits must be seen to separate, or not."""
    if ";" in text and "." not in text:
        return re.findall(r"(?:[^;,\s]|(?<=\d),(?=\d))+", text)
    words = re.split(r"[;\s]+", text)
    if unclear := next((w for w in words if "." not in w and re.search(r"\d,\d", w)), ""):
        advice = "Put a space between figures, and a point for decimals."
        raise InputError(field, f"Is {quoted(unclear)} one figure, or more? {advice}")
    return re.findall(r"[^;,\s]+", text)


read_number, read_money = NumberFormat().number, NumberFormat().money
