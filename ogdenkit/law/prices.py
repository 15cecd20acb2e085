"""The Retail Prices Index, and an earlier award brought up to date by it."""

import re
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import lru_cache
from pathlib import Path

from dateutil.relativedelta import relativedelta

from ..core.values.dates import as_date
from ..core.values.errors import InputError, NotCoveredError, quoted
from ..core.values.inputs import flag, number
from ..core.values.shipped import bundled, own_copy, own_folder
from ..core.working.formula import Number
from ..core.working.result import Working
from ..core.working.steps import Step, given, sum_of_money, trail
from ..files.formats import number_format
from ..files.questions import FileAnswers
from ..files.table import find_tables, one_table

_FILE = "rpi.csv"
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
# Awards from this month already have the 10% of Simmons v Castle.
SIMMONS_FROM = "2013-04"


def read_month(field: str, value: object) -> str:
    """A month as "2021-09". It may be typed so, or as the ONS does, or be any date within it."""
    text = " ".join(str(value).casefold().split())
    if found := re.fullmatch(
        rf"(\d{{4}})[-/ ](0?[1-9]|1[0-2]|{'|'.join(_MONTHS)})", text, re.ASCII
    ):
        number = int(found[2]) if found[2].isdecimal() else _MONTHS.index(found[2]) + 1
        return f"{found[1]}-{number:02}"
    for day in (value, f"1 {value}"):
        with suppress(InputError):
            return f"{as_date(field, day):%Y-%m}"
    raise InputError(field, f"{quoted(value)} is not a month. Write it like 2021-09.")


def month_name(month: str) -> str:
    return f"{date.fromisoformat(f'{month}-01'):%B %Y}"


@lru_cache(maxsize=2)
def _read(path: Path, _changed: int) -> dict[str, Decimal]:
    """The layout is that of the ONS's download, which has years and quarters before the months."""
    tables = find_tables(
        path,
        lambda cells, _: [cell.casefold() for cell in cells[:2]] == ["cdid", "chaw"],
        FileAnswers(),
    )
    expected = "the line CDID, CHAW of the ONS’s download of that series"
    table, found = one_table(_FILE, [t for t in tables if t.sure], expected), dict[str, Decimal]()
    numbers = number_format(table.column(1), table.separator)
    for row in table.rows:
        field = f"{_FILE}, line {row.line}"
        label, text = table.whole(row, short=True)[:2]
        about = not label[:1].isdecimal() and not (found and text)
        if about or re.fullmatch(r"\d{4}( q\d)?", label, re.IGNORECASE):
            continue
        month, figure = read_month(field, label), numbers.number(field, text, "308.6")
        last = max(found, default=None)
        if last and month != f"{date.fromisoformat(f'{last}-01') + relativedelta(months=1):%Y-%m}":
            raise InputError(field, f"The month after {month_name(last)} should be next.")
        if figure <= 0 or (last and abs(figure / found[last] - 1) > Decimal("0.1")):
            raise InputError(field, f"{text} is out of line with the month before. Correct it.")
        found[month] = figure
    if not found:
        raise InputError(_FILE, "It has no monthly figures. Download the whole series.")
    return found


def _index() -> dict[str, Decimal]:
    path = own_copy(_FILE, own_folder()) or bundled(f"tables/law/{_FILE}")
    return _read(path, path.stat().st_mtime_ns)


def latest_month() -> str:
    return max(_index())


def _figure(field: str, month: str) -> Step:
    if month not in (index := _index()):
        reach = f"{month_name(min(index))} to {month_name(max(index))}"
        advice = "Give a month within that, or add the ONS’s latest download."
        raise NotCoveredError(field, f"The RPI that we have runs from {reach}. {advice}")
    return given(f"RPI for {month_name(month)}", index[month], "ONS, series CHAW", 1)


def uprated(amount: Step, since: str, to: str, simmons: bool) -> Step:
    then, now = _figure("since", since), _figure("to", to)
    if to < since:
        raise InputError("to", f"{month_name(since)} is after {month_name(to)}. Check both.")
    if simmons and since >= SIMMONS_FROM:
        raise InputError("simmons", "An award from April 2013 already has the 10%. Leave it out.")
    value = sum_of_money(f"At the prices of {month_name(to)}", amount * now / then, "By the RPI")
    if not simmons:
        return value
    return sum_of_money(
        "With 10% more", value * Number(Decimal(110), percent=True), "Simmons v Castle"
    )


def uprate_award(
    amount: float | Decimal, since: str | date, to: str | date, *, simmons: bool = False
) -> Working:
    """Bring an award or a guideline’s figure to later prices, by the RPI.

    Parameters
    ----------
    amount : float or Decimal
        The award.
    since, to : str or date
        The month of the award and the month wanted, like "2021-09".
    simmons : bool, default False
        Whether to add the 10% that an award from before April 2013 usually gains in England and
        Wales.

    Returns
    -------
    Working
        The uprated award, with its steps.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> ok.uprate_award(10_000, "2021-09", "2023-08").result
    Decimal('12203.50')
    """
    first, last = read_month("since", since), read_month("to", to)
    award = given(f"Award in {month_name(first)}", number("amount", amount, 0, 1e12), "As given")
    result = uprated(award, first, last, flag("simmons", simmons))
    notes = ["The RPI is the Office for National Statistics’, under the Open Government Licence."]
    if first < SIMMONS_FROM <= last and not simmons:
        notes.append("An award from before April 2013 usually gains 10% more. That is not added.")
    exact = float(award.value * _index()[last] / _index()[first]) * (1.1 if simmons else 1)
    title = f"An award of {month_name(first)}, at the prices of {month_name(last)}"
    return Working(title, "rpi", tuple(trail([result])), exact, tuple(notes))
