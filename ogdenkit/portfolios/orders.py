"""Value a table of periodical payment orders, payment by payment."""

import re
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from itertools import pairwise, product

import numpy as np
import pandas as pd

from ..analysis.fund.paths import lifetimes_at
from ..core.bases.catalogue import BY_YEAR, get_basis
from ..core.bases.ogden import USUAL_EDITION
from ..core.engine.basis import Basis
from ..core.engine.discount import Discount, described, rate_assumed, read_discount
from ..core.engine.joint import Life
from ..core.engine.payments import TIMES_A_YEAR, Payments
from ..core.engine.present_value import annuity_terms, expectancy, last_payment
from ..core.ogden.shortened_life import LIFE_IN_YEARS, LIFE_METHODS
from ..core.values.dates import read_day, written
from ..core.values.errors import InputError, listed, quoted, unknown_choice
from ..core.values.figures import percent, rounded
from ..core.values.inputs import SEXES, Array, choice
from ..core.values.rates import HIGHEST, LOWEST, flat_rate
from ..core.values.shipped import bundled
from ..files.cells import Cells, day_number, read_whole
from ..files.columns import schema
from ..files.questions import Choices, FileAnswers, first_few, located
from ..files.text import Source
from ..files.words import times_a_year
from .claims import LARGEST_LOSS
from .order_book import OrderBook, Payee, Run
from .people import own_lives, read_bases, read_people, read_periods
from .portfolio import Rates, read_rates

Growth = Mapping[str, float | str] | None
MOST_ORDERS = 10_000
# A fixed term would hide the risk of a long life, which is what an order leaves with the insurer.
SPREAD_OF_DEATHS = "proportional"
_WAYS = [Payments.instalments(*way) for way in product(TIMES_A_YEAR, ("advance", "arrears"))]
_YEARLY = Payments.instalments("yearly", "advance")
_PRICES = ("", "rpi", "cpi", "cpih", "prices")
_METHOD = (
    "Each payment is grown in real terms, weighed by the chance of being alive to receive it, and "
    "discounted. The first falls on the valuation date or at the start age, unless it is in "
    "arrears. Nothing is repaid after a death, and reinsurance is not allowed for."
)
_IN_PAYMENT = (
    "A row that has already started is valued from the valuation date, and one that has already "
    "ended is worth nothing."
)


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def _at_valuation(problem: str) -> str:
    """Rows are read as claims are, but an order's trial is long past."""
    return problem.replace("trial_date", "valuation_date").replace(
        "the trial", "the valuation date"
    )


def _way(cell: object) -> float:
    """A place in `_WAYS`, from words like "monthly in arrears"."""
    text = str(cell).casefold()
    often = re.sub(r"\b(paid|in|advance|arrears?)\b|[,()]", " ", text).strip()
    times = TIMES_A_YEAR.get(often) or times_a_year(often) if often else 1
    kind = "arrears" if "arrear" in text else "advance"
    for at, way in enumerate(_WAYS):
        if times and (way.gap, way.kind) == (1 / times, kind):
            return at
    raise InputError("", f"{quoted(cell)} is unclear. Write it like “monthly in arrears”.")


def _growth(cells: Cells, growth: Growth, notes: dict[str, None]) -> Array:
    """Each row's real growth: its own, or else that of its index."""
    if not isinstance(growth, Mapping | None):
        raise InputError(
            "growth", 'Give each index with its real growth, like {"ASHE 6115": "1%"}.'
        )
    own, indices = cells.share("real_growth", LOWEST, HIGHEST), cells.texts("index")
    names = {_plain(name): name for name in reversed(indices)}
    known = dict.fromkeys(_PRICES, 0.0)
    for name, rate in (growth or {}).items():
        if not _plain(str(name)) or _plain(str(name)) not in names:
            if not any(names):
                raise InputError("growth", "No row names an index. Add a column for it.")
            raise unknown_choice("growth", name, filter(None, names.values()))
        known[_plain(str(name))] = flat_rate(rate, "growth")
    wanted = dict.fromkeys(_plain(indices[at]) for at in np.flatnonzero(np.isnan(own) & cells.good))
    if lacking := [names[key] for key in wanted if key not in known]:
        said = listed(map(quoted, lacking[:5]), "and")
        raise InputError("growth", f"Give the real growth of {said}, even if it is 0%.")
    for key in wanted:
        what = f"linked to {names[key]}" if key else "that name no index"
        notes[f"Payments {what} grow by {percent(known[key])} a year in real terms."] = None
    if np.isfinite(own).any():
        notes["A row that gives its own real growth keeps it."] = None
    return np.where(np.isnan(own), [known.get(_plain(name), 0) for name in indices], own)


def _check_yearly(cells: Cells, book: OrderBook, ways: Array) -> None:
    """Beside "monthly", a bare "Payment" may be each month's sum or the whole year's."""
    used = book.understanding.used if book.understanding else {}
    for heading, meaning in used.items():
        words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
        if meaning == "annual_payment" and times_a_year(words) is None:
            cells.refuse(
                np.array([way.gap < 1 for way in _WAYS])[ways],
                meaning,
                f"{quoted(heading)} may be each instalment or the sum for a year. Give the sum for "
                "a year, under the heading “Annual payment”.",
            )


def _rows_of_orders(cells: Cells, age: Array, sex: Array) -> dict[str | int, list[int]]:
    """A reference that is written only on an order's first row must not split it into two lives."""
    named: dict[str | int, list[int]] = {}
    above = None
    for row, name in enumerate(cells.texts("order")):
        key: str | int = name.casefold() or row
        if not name and above is not None:
            first = named[above][0]
            if all(np.isnan(each[row]) or each[row] == each[first] for each in (age, sex)):
                key = above
                problem = "It is empty, and may be a step of the order above. Fill it in."
                cells.refuse_rows(np.array([row]), "order", problem)
        named.setdefault(key, []).append(row)
        above = key if isinstance(key, str) else None
    return named


def _overlaps(cells: Cells, orders: list[list[int]], start: Array, end: Array) -> Iterator[str]:
    """Two heads of one order may run together, but so does a step whose end was left out."""
    names, found = cells.texts("order"), []
    for rows in orders:
        spans = sorted((start[row], end[row]) for row in rows if start[row] < end[row])
        if any(later[0] < earlier[1] for earlier, later in pairwise(spans)):
            found.append(names[rows[0]])
    if found:
        yield (
            f"Rows of {first_few(list(map(quoted, found)), 5)} run at the same time, and "
            "are added together. If a step replaces the one before, give that one an end."
        )


def _same_lives(cells: Cells, orders: Mapping[str | int, list[int]], lives: list[object]) -> None:
    """An order is valued whole or not at all."""
    for rows in map(np.array, orders.values()):
        if not cells.good[rows].all():
            cells.refuse_rows(rows, "order", "Another of its rows has a problem. Mend that one.")
        elif len({lives[row] for row in rows}) > 1:
            cells.refuse_rows(
                rows,
                "order",
                "Its rows differ in age, sex, basis or impairment. Give the same on each.",
            )


def _orders(
    cells: Cells, basis: Basis | str, method: str, book: OrderBook, growth: Growth, on: date | None
) -> Iterator[Payee]:
    trial = np.full(cells.count, float(day_number(on))) if on else cells.figures("valuation_date")
    age, sex = read_people(cells, trial)
    start, end = read_periods(cells, trial, age, in_payment=True)
    if (cells.good & (start < age)).any():
        book.notes[_IN_PAYMENT] = None
    start, end = np.maximum(start, age), np.maximum(end, age)
    amount = cells.money("annual_payment", LARGEST_LOSS)
    cells.need(annual_payment=amount)
    cells.check_currencies("currency")
    ways = np.nan_to_num(cells.read("payments", _way), nan=_WAYS.index(_YEARLY)).astype(int)
    _check_yearly(cells, book, ways)
    grows, groups = _growth(cells, growth, book.notes), read_bases(cells, basis, trial)
    runs, who, lives = dict[int, Run](), dict[int, Payee](), list[object]([None] * cells.count)
    for own, _, rows, short in own_lives(cells, groups, age, sex, np.zeros(cells.count), method):
        for row in rows.tolist():
            life, paid = Life(own, float(age[row]), int(sex[row])), _WAYS[ways[row]]
            terms = annuity_terms(life.age, SEXES[life.sex], 0.0, start[row], end[row], own, paid)
            years = float(expectancy(own, life.age, life.sex))
            run = Run(row, paid, amount[row], grows[row], float(terms.start), float(terms.end))
            runs[row] = run.on(life, float(last_payment(terms, paid)), years)
            who[row] = Payee([], float(life.age), lifetimes_at(life), short is not None)
            lives[row] = life.age, life.sex, own.title
    named = _rows_of_orders(cells, age, sex)
    _same_lives(cells, named, lives)
    valued = [steps for steps in named.values() if cells.good[steps[0]]]
    book.notes |= dict.fromkeys(_overlaps(cells, valued, start, end))
    for normal in (normal for normal, rows in groups if (rows & cells.good).any()):
        book.assumptions.append(normal.assumed())
        book.notes[
            f"The table of normal lives is {normal.title}. {' '.join(normal.notes)}".strip()
        ] = None
    for steps in valued:
        yield who[steps[0]]._replace(runs=[runs[row] for row in steps])


def value_orders(
    table: pd.DataFrame | Source,
    *,
    rate: float | str | Discount,
    valuation_date: date | str | None = None,
    growth: Growth = None,
    rates: Rates = None,
    basis: str | Basis = USUAL_EDITION,
    life_method: str = SPREAD_OF_DEATHS,
    columns: Choices = None,
    sheet: str | None = None,
    rows: Choices = None,
) -> OrderBook:
    """Reserve for a book of periodical payment orders.

    An order that fails has its `problem` and no figures, and the others are still valued.

    Parameters
    ----------
    table : pandas.DataFrame, str or path
        A row for each order or step, with `age`, `sex` and `annual_payment`. It may have `start`,
        `end`, `payments`, `index`, `real_growth`, `basis` and an impairment, under the keys of a
        `Loss`. Steps share an `order`. Payments are yearly in advance unless a row says otherwise.
    rate : float, str or Discount
        The real discount rate.
    valuation_date : date or str, optional
        The day on which every row is valued, for a table that has dates and no column for this.
    growth : dict, optional
        The real growth of each index, like ``{"ASHE 6115": "1%"}``. For prices, it is nil.
    rates : list, optional
        The further rates to give totals at. Left out, they are six from -1% to 2.5%.
    basis : str or Basis, default "ogden8"
        The normal life, for rows that name none.
    life_method : str, default "proportional"
        The method for a life expectancy, in rows that name none.
    columns, sheet, rows
        As in `value_claims`.

    Returns
    -------
    OrderBook

    Examples
    --------
    >>> import ogdenkit as ok
    >>> import pandas as pd
    >>> orders = pd.DataFrame({"age": [30], "sex": "male", "annual_payment": 1e5, "end": 31})
    >>> ok.value_orders(orders, rate="0.5%").orders["reserve"].tolist()
    [100000.0]
    """
    discount, others = read_discount(rate), read_rates(rates)
    method, kind = choice("life_method", life_method, LIFE_METHODS), schema("orders")
    answers = FileAnswers(columns, sheet, rows)
    reader, cells, frame = read_whole(table, "orders", kind, answers, MOST_ORDERS)
    book = OrderBook(notes={_METHOD: None}, currency=reader.currency, rate=discount)
    on = None
    if valuation_date is not None:
        with located("valuation_date"):
            if "valuation_date" in cells:
                raise InputError("", "The table has a column for it. Give one or the other.")
            on = read_day(valuation_date)
        book.notes[f"Every order is valued on {written(on)}."] = None
    elif "age" not in cells and "valuation_date" not in cells:
        problem = "The table has dates of birth and no ages. Give this, or add a column for it."
        raise InputError("valuation_date", problem)
    book.assumptions.append(rate_assumed(discount))
    book.understanding = reader.understanding
    usual = basis if basis in BY_YEAR else get_basis(basis)
    book.lives = list(_orders(cells, usual, method, book, growth, on))
    assumed = {
        "Each row is a life of its own, as no column names the order.": "order" not in cells,
        f"A life expectancy that names no method is valued as: {LIFE_METHODS[method].lower()}.": (
            any(key in cells for key in LIFE_IN_YEARS)
        ),
    }
    book.notes |= dict.fromkeys(text for text, applies in assumed.items() if applies)

    reserve, term, whole = np.full((3, cells.count), np.nan)
    for order in book.lives:
        for run in order.runs:
            worth = run.worth(discount)
            reserve[run.row] = rounded(float(worth.sum()), 0)
            term[run.row] = round(float(worth @ run.years / worth.sum()), 2) if worth.any() else 0
        steps = [run.row for run in order.runs]
        whole[steps] = reserve[steps].sum()
    cells.problems[~cells.good] = list(map(_at_valuation, cells.problems[~cells.good]))
    stepped = {"order_reserve": whole} if any(order.runs[1:] for order in book.lives) else {}
    added = {"reserve": reserve, **stepped, "mean_term": term, "problem": cells.problems}
    book.claims = book.understanding.put_on(frame, added)
    book.claims.attrs["rests_on"] = book.rests_on()
    book.valued, book.failed = int(cells.good.sum()), int((~cells.good).sum())
    book.problems = dict(zip(frame.index[~cells.good], cells.problems[~cells.good], strict=True))
    labels = {f"{described(discount)}, as valued": discount} | {described(r): r for r in others}
    book.sums = {
        label: sum((rounded(float(run.worth(at).sum()), 0) for run in book.runs), Decimal())
        for label, at in labels.items()
    }
    return book


def example_orders() -> pd.DataFrame:
    """Give a made-up book of 200 periodical payment orders, for `value_orders`.

    Returns
    -------
    pandas.DataFrame
        A row for each order or step. No figure in it is from a real order.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> ok.example_orders()["order"].nunique()
    200
    """
    return pd.read_csv(bundled("examples/orders.csv"))
