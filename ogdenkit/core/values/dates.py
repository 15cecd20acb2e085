"""Dates as people write them, and ages from dates."""

import re
from calendar import monthrange
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

import numpy as np

from .errors import InputError, quoted
from .figures import rounded
from .inputs import Array
from .workbook_cell import WorkbookCell, check_stored

_ISO = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
# A date may start with its day of the week, and end with a time of day.
_WEEKDAY = r"(?ai)\s*((?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]? +|)"
_TIME = re.compile(r"[ T]\d\d?:\d\d(:\d\d(\.\d+)?)?(Z| ?[AP]M)?$", re.IGNORECASE)
_EITHER_WAY = re.compile(_WEEKDAY + r"(\d\d?)[-/. ](\d\d?)[-/. ](\d{4}|\d\d)\b")
_SHORT_YEAR = re.compile(_WEEKDAY + r"\d\d?(?:[-/. ]\d\d?[-/. ]|\W?[a-z]{3,9}\W?)(\d\d)(?!\S)")
_MONTH = re.compile(r"[A-Za-z]{3,9}[- ](\d\d){1,2}")
# Each must fit whole. dateutil's parser would guess: it takes "Tue July 1990" for the 3rd.
_LAYOUTS = ("%d %m %Y", "%Y %m %d", "%d %B %Y", "%d %b %Y", "%B %d %Y", "%b %d %Y")
# What parts a date, as in 1/7/2025 and 08MAR1957. Then the endings of 1st and Sept.
_GAP = re.compile(r"(?i)[-/.,\s]+|(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)")
_ENDING = re.compile(r"(?i)(?<=\d)(st|nd|rd|th)\b|(?<=sep)t(?![a-z])")
# A workbook's count of days, from 1927 to 2200. A smaller number may be a year or an age.
_SERIALS = 10_000, 110_000
# No claimant is older, and no event in a claim is further ahead.
_OLDEST, _FURTHEST = 110, 50
_FIRST_YEAR, _LAST_YEAR = 1880, 2200
DAY_FIRST = "No date in the file shows whether days or months come first. Days are taken first."


def as_date(field: str, value: object) -> date:
    """Read a date, or text in ISO or UK (day first) order."""
    if isinstance(value, np.datetime64) and not np.isnat(value):
        value = value.astype("datetime64[D]").item()
    # The missing date of pandas is a date too, but it does not equal itself.
    if isinstance(value, date) and value == value:
        return value.date() if isinstance(value, datetime) else value
    if isinstance(value, str) and len(value) <= 40:
        if _ISO.fullmatch(value):
            # The usual spelling in a large file, and much the quickest to read.
            with suppress(ValueError):
                return date.fromisoformat(value)
        _, weekday, text = re.split(_WEEKDAY, _TIME.sub("", value.strip()), maxsplit=1)
        text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", _GAP.sub(" ", _ENDING.sub("", text)))
        for layout in _LAYOUTS:
            with suppress(ValueError):
                moment = datetime.strptime(text, layout)
                if moment.ctime().startswith(weekday[:3].title()):
                    return moment.date()
    raise InputError(
        field,
        f"{quoted(value)} is not a date in the calendar. Write the day first and the year in "
        "full, like 25/12/1990, or use 1990-12-25.",
    )


def read_day(value: object) -> date:
    """A date in a claim. A year that is far out is a slip."""
    day = as_date("", value)
    if not _FIRST_YEAR <= day.year <= _LAST_YEAR:
        problem = f"The year {day.year} is not from {_FIRST_YEAR} to {_LAST_YEAR}. Check it."
        raise InputError("", problem)
    return day


def order_shown(cell: object) -> str:
    """What a date shows of its column's order: "day" or "month" first, "either", or nothing."""
    found = _EITHER_WAY.match(cell) if isinstance(cell, str) else None
    if found is None:
        return ""
    first, second = int(found[2]), int(found[3])
    if first == second or min(first, second) > 12 or max(first, second) > 31:
        return ""
    return "day" if first > 12 else "month" if second > 12 else "either"


def serial_date(cell: object) -> date | None:
    """The date that a workbook's plain number stands for, if it could be one."""
    if not (isinstance(cell, WorkbookCell) and cell.figure and cell.epoch) or "%" in cell:
        return None
    fits = _SERIALS[0] <= cell.figure <= _SERIALS[1]
    return cell.epoch + timedelta(int(cell.figure)) if fits else None


def form_shown(cell: object) -> str:
    """Whether a date has a "short year" or "no day", or is a "serial" number."""
    if _MONTH.fullmatch(str(cell)):
        return "no day"
    return "short year" if _SHORT_YEAR.match(str(cell)) else "serial" if serial_date(cell) else ""


@dataclass(frozen=True)
class DateFormat:
    """Reads the dates of one column."""

    month_first: bool = False
    # Births are in the past, which settles the century of most two-figure years.
    births: bool = False
    # Whether a month alone, like Apr-22, stands for its first day.
    months: bool = False

    def _full_year(self, cell: str, short: int) -> int:
        now = date.today().year
        if not self.births:
            return 2000 + short if 2000 + short <= now + _FURTHEST else 1900 + short
        fitting = [year for year in (1900 + short, 2000 + short) if 0 <= now - year <= _OLDEST]
        if len(fitting) != 1:
            years = f"{1900 + short} or {2000 + short}"
            raise InputError("", f"{quoted(cell)} may be in {years}. Write the year in full.")
        return fitting[0]

    def read(self, cell: object) -> date:
        check_stored("", cell)
        if isinstance(cell, WorkbookCell):
            cell = cell.value if isinstance(cell.value, date) else serial_date(cell) or cell
        if not isinstance(cell, str | int) or _ISO.fullmatch(text := str(cell)):
            return read_day(cell)
        if order_shown(text) == ("day" if self.month_first else "month"):
            unlike = "the day first, unlike its column" if self.month_first else "the month first"
            raise InputError("", f"{quoted(cell)} has {unlike}. Write it like 2025-01-31.")
        if self.month_first and order_shown(text):
            text = _EITHER_WAY.sub(r"\1\3/\2/\4", text, 1)
        if self.months and _MONTH.fullmatch(text):
            text = f"1 {text}"
        if short := _SHORT_YEAR.match(text):
            year = self._full_year(str(cell), int(short[2]))
            text = f"{text[: short.start(2)]}{year}{text[short.end(2) :]}"
        return read_day(text)


def check_day_first(cells: Iterable[tuple[str, object]], proof: bool = False) -> None:
    """Refuse a date with the month first, in a table about which nobody can be asked.

    Each cell comes with its place. With `proof`, one that fits both ways needs a day over 12 too.
    """
    shown = {order_shown(cell): (place, cell) for place, cell in reversed(list(cells))}
    unproved = shown.get("either") if proof and "day" not in shown else None
    for place, cell in filter(None, (shown.get("month"), unproved)):
        raise InputError(place, f"{cell} may have the month first. Save dates like 2025-01-31.")


def written(day: date) -> str:
    return f"{day.day} {day:%B} {day.year}"


def birthday(born: date, year: int) -> date:
    try:
        return born.replace(year=year)
    except ValueError:
        return date(year, 3, 1)


def aged(born: date, months: int) -> date:
    """The day on which someone is so many months old."""
    if months % 12:
        year, month = divmod(12 * born.year + born.month - 1 + months, 12)
        return date(year, month + 1, min(born.day, monthrange(year, month + 1)[1]))
    return birthday(born, born.year + months // 12)


def age_at(date_of_birth: date | str, on: date | str) -> float:
    """Give the exact age on a date, with the share of the year since the last birthday.

    A birthday on 29 February falls on 1 March in a common year.

    Parameters
    ----------
    date_of_birth, on : date or str
        Text is in ISO order, or day first with the year in full.

    Returns
    -------
    float

    Examples
    --------
    >>> import ogdenkit as ok
    >>> ok.age_at("1 July 1987", "2022-07-01")
    35.0
    """
    born, day = as_date("date_of_birth", date_of_birth), as_date("on", on)
    if day < born:
        raise InputError(
            "date_of_birth", f"{written(born)} is after {written(day)}. Check both dates."
        )
    if day.year == date.max.year:
        raise InputError("on", f"{written(day)} is too far ahead. Check the year.")
    year = day.year - (day < birthday(born, day.year))
    last, following = birthday(born, year), birthday(born, year + 1)
    return year - born.year + (day - last) / (following - last)


def written_age(date_of_birth: date, on: date) -> Decimal:
    """The age to two places, as a schedule has it. The eve of a birthday is not the birthday."""
    exact = age_at(date_of_birth, on)
    return min(rounded(exact), int(exact) + Decimal("0.99"))


def written_ages(born: Array, on: Array) -> Array:
    """`written_age` for whole columns of dates, as days since 1970. None is before its birth."""
    if not born.size:
        return np.empty(0)
    # Calendar sums are slow in numpy, so each day of the span is looked up once.
    first = born.min()
    days = np.arange(first, on.max() + 1).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    into, month_of = (days - months).astype(int), (months - months[0]).astype(int)
    later = np.arange(month_of[-1] + 25).astype("timedelta64[M]")
    starts = (months[0] + later).astype("datetime64[D]").astype(int)
    month, offset = month_of[born - first], into[born - first]

    def birthday(years: Array) -> Array:
        found: Array = starts[month + 12 * years] + offset
        return found

    years = (month_of[on - first] - month) // 12
    years -= on < birthday(years)
    last = birthday(years)
    gone, whole = on - last, birthday(years + 1) - last
    ages: Array = (100 * years + np.minimum((200 * gone + whole) // (2 * whole), 99)) / 100
    return ages
