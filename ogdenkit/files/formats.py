"""Decide how each column writes its numbers or dates, from all of its cells.

Each cell shows something, such as a decimal comma or a day over 12, and most of them win.
`_decided` decides a column of numbers, and `FormatSurvey._date` one of dates.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard, TypeVar

import numpy as np

from ..core.values.dates import DAY_FIRST, DateFormat, form_shown, order_shown
from ..core.values.errors import InputError, quoted
from ..core.values.inputs import Array
from ..core.values.numbers import NumberFormat, mark_shown
from ..core.values.rates import HIGHEST, NEAR_NIL
from ..core.values.workbook_cell import WorkbookCell, fault_of
from .columns import FIGURES, ColumnSpec
from .questions import FileAnswers, QuestionError, column_answer, column_name
from .table import FileTable
from .words import currency_in, says, times_a_year

if TYPE_CHECKING:
    import polars as pl

Column: TypeAlias = "pl.Series | Sequence[Any] | Array"
# The commonest ways to write a sum or a date, which can be counted without a look at each cell.
# Each is given with what it shows.
_PLAIN_SUMS = {
    r"^£?([0-9]{1,12}|[1-9][0-9]{0,2}(,[0-9]{3}){1,3})\.[0-9]{1,2}$": "point",
    r"^£?[0-9]{1,12}$": "",
    r"^£?[1-9][0-9]{0,2},[0-9]{3}$": "1,000",
}
_PLAIN = {"money": _PLAIN_SUMS, "date": {"^[0-9]{4}-": ""}}
PLAIN_SUM = "|".join(_PLAIN_SUMS)
# No court has set a rate above this.
_HUGE_FRACTION = 0.06
# The doubt about bare figures, and their units as they stand: with no % in the heading, and with.
_UNIT_DOUBTS = (
    ("0.1 would be 10%. If it means 0.1%, put % in the heading.", "fractions"),
    ("0.005 would be 0.005%. If it means 0.5%, correct the heading or the cells.", "in per cent"),
)
_K = TypeVar("_K")
_FIRST = re.compile(r"\d+\W0?1\W")
_ORDERS = ("day", "month")


def _is_series(column: Column) -> "TypeGuard[pl.Series]":
    """Whether polars holds it. This does not load polars, which only a long text file needs."""
    return type(column).__module__.startswith("polars")


def is_numeric(column: object) -> TypeGuard[Array]:
    """Whether it is a DataFrame's column of true numbers."""
    return isinstance(column, np.ndarray) and column.dtype.kind in "iuf"


def distinct(column: Column) -> tuple[list[Any], Array]:
    """A column's different cells, and which of them each row has."""
    if _is_series(column):
        import polars as pl

        cells = column.unique()
        return cells.to_list(), column.cast(pl.Enum(cells)).to_physical().to_numpy()
    if is_numeric(column):
        figures, places = np.unique(column, return_inverse=True)
        return figures.tolist(), places
    # The type counts, or True would be 1, and the text 1.234 would be that number.
    seen: dict[tuple[type, Any], int] = {}
    plain = (str(c) if isinstance(c, Iterable) and not isinstance(c, str) else c for c in column)
    codes = [seen.setdefault((type(cell), cell), len(seen)) for cell in plain]
    return [cell for _, cell in seen], np.array(codes, np.intp)


def is_empty(cell: object) -> bool:
    if isinstance(cell, str):
        # People, R, pandas and databases write a word for an empty cell.
        return cell.strip() in ("", "NA", "NaN", "NULL", "n/a", "N/A") and not fault_of(cell)
    # The marks of pandas for a missing value do not equal themselves.
    return cell is None or str(cell == cell) != "True"


def _figure_signs(holds: str, figures: Array) -> list[str]:
    """What bare numbers show."""
    size = np.abs(figures[np.isfinite(figures)])
    signs = {
        "money": {"over two places": np.abs(size * 100 - np.round(size * 100)) > 1e-4},
        "share": {"bare": size > 0, "over one": size > 1},
        "rate": {
            "bare": size > 0,
            "tiny": (size > 0) & (size < 100 * NEAR_NIL),
            "huge": (size > _HUGE_FRACTION) & (size <= HIGHEST),
        },
    }
    return [sign for sign, rows in signs.get(holds, {}).items() if rows.any()]


def _signs(holds: str, cell: object) -> list[str]:
    """What one cell shows of its column."""
    if is_empty(cell):
        return ["empty"]
    if holds in ("date", "month"):
        # A rate usually starts on the first of a month, so 4/1/2020 counts for both orders.
        first = holds == "month" and order_shown(cell) == "either" and _FIRST.match(str(cell))
        return [order_shown(cell), form_shown(cell), *_ORDERS * bool(first)]
    if holds == "currency":
        return [f"in {currency_in(str(cell)) or str(cell).strip().upper()}"]
    signs = [mark_shown(cell)] if isinstance(cell, str) else []
    if holds == "money":
        signs.append(f"in {currency_in(str(cell))}")
    true = isinstance(cell, WorkbookCell | int | float | Decimal | np.number)
    if "%" not in str(cell) and (holds in ("rate", "share") or (holds == "money" and true)):
        with suppress(InputError):
            signs += _figure_signs(holds, np.array([NumberFormat().read("", str(cell))]))
    return signs


def _decided(
    shown: Counter[str], separator: str, money: bool, table: Iterable[str]
) -> NumberFormat:
    """Decide a column's decimal mark from what its cells show. One odd cell changes no other.

    If they all fit both ways, as 1.601 does, what the whole `table` shows may decide.
    """
    points, commas = shown["point"], shown["comma"] + shown["slip"]
    unclear = not (points or commas) and (shown["1.000"] or shown["1,000"])
    if unclear and (every := Counter(table))["comma"] + every["slip"] > every["point"] + 1:
        return NumberFormat(",")
    if separator == ";":
        # A sum has no third place, so these side with any cell that marks thousands so.
        if money and commas and commas + shown["1.000"] > points + shown["1,000"]:
            return NumberFormat(",")
        if money and shown["1,000"]:
            return NumberFormat(".", wary=not points)
        return NumberFormat("" if points == commas else ".,"[points < commas], points == commas)
    points += shown["1,000"] + (0 if money else shown["1.000"])
    if commas > points and (shown["comma"] or commas > 1 or not money):
        return NumberFormat(",")
    return NumberFormat("." if points or commas else "")


def number_format(
    cells: Iterable[str], separator: str, money: bool = False, table: Iterable[str] = ()
) -> NumberFormat:
    return _decided(Counter(map(mark_shown, cells)), separator, money, map(mark_shown, table))


def figures_in(cells: Mapping[_K, str], separator: str, money: bool = False) -> dict[_K, Decimal]:
    """Those of a column's cells that are figures, for a test of the table's own arithmetic."""
    numbers, found = number_format(cells.values(), separator, money), {}
    for key, cell in cells.items():
        with suppress(InputError):
            found[key] = numbers.scaled("", cell)
    return found


class FormatSurvey:
    """Counts what the cells show, a piece of the table at a time, and then decides."""

    def __init__(
        self, table: FileTable, specs: Mapping[int, ColumnSpec], answers: FileAnswers
    ) -> None:
        self._table, self._header, self._answers = table, table.header, answers
        self._specs = {at: spec for at, spec in specs.items() if spec.holds != "text"}
        self._shown: dict[int, Counter[str]] = defaultdict(Counter)
        # A date with the month first, and its place.
        self._american: tuple[str, object] = table.name, ""
        # These are filled by `decide`.
        self.numbers: dict[int, NumberFormat] = {}
        self.dates: dict[int, DateFormat] = {}
        self.assumptions: list[str] = []

    def add(self, columns: Sequence[Column], lines: Sequence[int] | Array | None = None) -> None:
        for at, spec in self._specs.items():
            shown, column = self._shown[at], columns[at]
            if is_numeric(column):
                shown.update(_figure_signs(spec.holds, column.astype(float)))
                continue
            for pattern, sign in _PLAIN.get(spec.holds, {}).items():
                if _is_series(column) and len(column):
                    plain = column.str.contains(pattern)
                    shown.update({sign: int(plain.sum()), "in ": int(plain.sum())})
                    column = column.filter(~plain)
            cells, codes = distinct(column)
            for cell, count in zip(cells, np.bincount(codes).tolist(), strict=True):
                for sign in _signs(spec.holds, cell):
                    shown[sign] += count
                    if sign == "month" and not self._american[1]:
                        row = list(columns[at]).index(cell)
                        line = "" if lines is None else f", line {lines[row]}"
                        self._american = self._table.name + line, cell

    @property
    def _every(self) -> Counter[str]:
        """What the whole table shows."""
        return sum(self._shown.values(), Counter[str]())

    def has_gaps(self, field: str) -> bool:
        """Whether any row is without this number or date."""
        return all(self._shown[at]["empty"] for at, f in self._specs.items() if f.name == field)

    def currency(self) -> str:
        """That of a heading, or of most rows. A sum with no sign counts as pounds."""
        for holds in ("currency", "money"):
            for at in (at for at, spec in self._specs.items() if spec.holds == holds):
                votes = Counter({"GBP": 0})
                for sign, count in self._shown[at].items():
                    if sign.startswith("in "):
                        votes[sign.removeprefix("in ") or "GBP"] += count
                return currency_in(self._header[at]) or votes.most_common(1)[0][0]
        return "GBP"

    def _scale(self, at: int, thousands: bool) -> Decimal | int:
        """What a column's figures are multiplied by, from the units in its heading."""
        heading, spec = self._header[at], self._specs[at]
        per_cent, times = says("units", "per_cent", heading), times_a_year(heading)
        times = times if spec.yearly and times is not None else 1
        unfit = per_cent and spec.holds not in ("percent", "share", "rate")
        unfit |= spec.holds == "age" and says("units", "months", heading)
        if unfit or not times or says("units", "others", heading):
            fix = f"Write its figures in full{', for a year' * (not times)}."
            question = f"The units of {quoted(heading)} cannot be converted. {fix}"
            raise QuestionError(self._table.name, question, [column_answer(self._header, at)])
        if spec.holds != "money":
            return Decimal("0.01") if per_cent and spec.holds != "percent" else 1
        return times * (1_000 if thousands or says("units", "thousands", heading) else 1)

    def _number(self, at: int, thousands: bool, titled: bool) -> NumberFormat:
        shown, scale, spec = self._shown[at], self._scale(at, thousands), self._specs[at]
        plain_sums, per_cent = spec.holds == "money" and scale == 1, scale < 1
        found = _decided(shown, self._table.separator, plain_sums, self._every)
        tiny = shown["tiny"] or (spec.holds == "share" and shown["bare"] and not shown["over one"])
        doubtful = tiny if per_cent else shown["huge"] or (titled and shown["bare"])
        if doubtful and at not in self._answers.chosen(self._header):
            doubt, units = _UNIT_DOUBTS[per_cent]
            answer = column_answer(self._header, at, spec.name, f"the figures are {units}")
            question = f"In {column_name(self._header, at)}, {doubt}"
            raise QuestionError(self._table.name, question, [answer])
        said = {
            f"each sum is multiplied by {scale:,}, for its units": scale > 1,
            "a comma marks the decimals": found.mark == ",",
            "sums are rounded to the penny": shown["over two places"] and plain_sums,
            "a bare number is in per cent, as the heading says": shown["bare"] and per_cent,
            "a bare number is a fraction: 0.005 is 0.5%": shown["bare"] and not per_cent,
        }
        self._say(at, said)
        return NumberFormat(found.mark, found.wary, scale)

    def _say(self, at: int, said: Mapping[str, object]) -> None:
        self.assumptions += [f"In {quoted(self._header[at])}, {t}." for t, so in said.items() if so]

    def _month_first(self, at: int, titled: bool) -> bool:
        """The user's word decides, then the column's own dates, and then those of the others.

        One date with the month first may be a slip, and dates in both orders may be from two
        sources. Either is asked about, if any date could be read both ways.
        """
        header, shown, every = self._header, self._shown[at], self._every
        headed = (n for n in self._specs if titled or says("headings", "month_first", header[n]))
        said = dict.fromkeys(headed, "month") | self._answers.orders(header)
        own, others = ({order for order in _ORDERS if each[order]} for each in (shown, every))
        orders = {said[at]} if at in said else own or set(said.values()) or others
        lone = "month" in orders and every["month"] == 1 and "month" not in said.values()
        if shown["either"] and (lone or len(orders) > 1):
            (place, cell), name = self._american, column_name(header, at)
            question = f"{cell} may have the month first, and dates in {name} could be either way."
            answers = [
                column_answer(header, at, f"{self._specs[at].name}, {o} first", f"the {o} is first")
                for o in _ORDERS
            ]
            raise QuestionError(place, question, answers)
        self.assumptions += [DAY_FIRST] * bool(shown["either"] and not orders)
        return not lone and "month" in orders and (len(orders) < 2 or shown["month"] > shown["day"])

    def _date(self, at: int, titled: bool) -> DateFormat:
        shown, spec = self._shown[at], self._specs[at]
        births = spec.name == "date_of_birth"
        found = DateFormat(self._month_first(at, titled), births, spec.holds == "month")
        century = "the past" if births else "the century that is nearer to today"
        said = {
            "dates have the month first": found.month_first and (shown["month"] or shown["either"]),
            f"a two-figure year is in {century}": shown["short year"],
            "a number is the workbook’s count of days": shown["serial"],
            "a month with no day is taken from its first day": shown["no day"] and found.months,
        }
        self._say(at, said)
        return found

    def decide(self, thousands: bool, per_cent: bool, month_first: bool) -> None:
        """Each argument is something that a title or a note may have said of the whole table."""
        for at, spec in self._specs.items():
            if spec.holds in FIGURES:
                self.numbers[at] = self._number(at, thousands, per_cent)
            elif spec.holds != "currency":
                self.dates[at] = self._date(at, month_first)
