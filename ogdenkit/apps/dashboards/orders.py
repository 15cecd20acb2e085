"""The part of the Portfolio dashboard that reserves for periodical payment orders."""

import re
from dataclasses import replace
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from ...core.bases.catalogue import COMPARED
from ...core.ogden.shortened_life import LIFE_METHODS
from ...core.values.dates import as_date
from ...core.values.errors import InputError
from ...core.values.rates import from_percent
from ...core.values.shipped import bundled
from ...core.working.blocks import Document, Heading
from ...files.columns import schema
from ...files.preview import preview
from ...files.text import Upload
from ...plots import reserving_charts
from ...plots.style import Chart
from ...portfolios.order_book import LARGEST_ERROR, OrderBook, OrderSpread
from ...portfolios.orders import SPREAD_OF_DEATHS, value_orders
from ..kit.form import Entries, Field
from ..kit.page import panel
from ..kit.upload import FileSlot, UploadedFile

_GROWTH, _VALUED_ON = "Real growth of each index (%)", "Valuation date"
ORDER_FIELDS = [
    Field("order_rate", "Real discount rate (%)", "text", "0.5", "Your own reserving rate."),
    Field("valued_on", _VALUED_ON, "text", "", "For a file with dates, and no column for this."),
    Field(
        "growth", _GROWTH, "prose", "", "A line for each, like ASHE 6115: 1. For prices it is nil."
    ),
    Field(
        "life_method",
        "Value a life expectancy as",
        "select",
        SPREAD_OF_DEATHS,
        "If a row names no method.",
        LIFE_METHODS,
    ),
    Field(
        "error",
        "Shared error in impaired lives (%)",
        "text",
        "10",
        "How far they may all be wrong together, as a standard deviation. 10 is only illustrative.",
    ),
]


class _Reserving(NamedTuple):
    rate: float
    growth: tuple[tuple[str, float], ...]
    rates: tuple[float, ...]
    basis: str
    method: str
    day: date | None = None


def _example() -> Upload:
    return Upload("orders.csv", bundled("examples/orders.csv").read_bytes())


def _typed_growth(text: str) -> tuple[tuple[str, float], ...]:
    found = {}
    for line in filter(str.strip, re.split(r"[;\n]", text)):
        name, _, figure = (part.strip() for part in line.replace("=", ":").rpartition(":"))
        if not name or name in found:
            raise InputError("growth", "Give each index once, with a colon, like ASHE 6115: 1.")
        found[name] = from_percent("growth", figure)
    return tuple(found.items())


@lru_cache(maxsize=1)
def _valued(picked: UploadedFile, terms: _Reserving) -> OrderBook:
    try:
        return value_orders(
            picked.file,
            rate=terms.rate,
            valuation_date=terms.day,
            growth=dict(terms.growth),
            rates=terms.rates,
            basis=terms.basis,
            life_method=terms.method,
            columns=picked.columns,
            sheet=picked.sheet,
            rows=picked.rows,
        )
    except InputError as error:
        if label := {"growth": _GROWTH, "valuation_date": _VALUED_ON}.get(error.field):
            raise InputError(f"“{label}”", error.problem) from None
        raise


@lru_cache(maxsize=1)
def _simulated(book: OrderBook, error: float) -> OrderSpread:
    return book.simulate(impairment_error=error)


class OrdersPart:
    def __init__(self, largest: int) -> None:
        self._terms, self._error = _Reserving(0, (), (), COMPARED[0], SPREAD_OF_DEATHS), 0.0
        self.slot = FileSlot(
            "orders",
            "Open a file of orders",
            lambda picked: _valued(picked, self._terms),
            lambda book: book.understanding,
            _example,
            lambda picked: preview(picked.file, schema("orders"), picked.answers),
            largest=largest,
        )

    def valued(
        self, entries: Entries, rates: tuple[float, ...], basis: str, action: str, data: bytes
    ) -> OrderBook | None:
        with entries.checking("order_rate"):
            rate = from_percent("order_rate", entries["order_rate"])
        with entries.checking("growth"):
            growth = _typed_growth(entries["growth"])
        with entries.checking("valued_on"):
            day = (
                as_date("valued_on", entries["valued_on"]) if entries["valued_on"].strip() else None
            )
        self._error = (entries.number("error", 0, 100 * LARGEST_ERROR, "10") or 0) / 100
        if not entries.errors:
            terms = _Reserving(rate, growth, rates, basis, entries["life_method"], day)
            if terms != self._terms:
                self._terms = terms
                self.slot.reread()
        self.slot.act(action, data)
        if entries.errors:
            return None
        # The example never stands in for a file of the user's, even one that is refused.
        if self.slot.picked or self.slot.waiting:
            return self.slot.result
        with entries.checking("growth"):
            return _valued(UploadedFile(_example()), self._terms)
        return None

    def spread(self, book: OrderBook, charts: list[Chart]) -> tuple[str, list[Chart]]:
        """The simulation, and every chart."""
        if not book.lives:
            return "", []
        found = _simulated(book, self._error)
        document = found.document()
        drawn = [reserving_charts.order_payments(book), reserving_charts.order_spread(found)]
        return panel(document.title, [Heading(document.title), *document.blocks]), drawn + charts

    def summary(self, book: OrderBook) -> Document:
        document = book.document()
        if not book.lives:
            return document
        spread = _simulated(book, self._error).document()
        return replace(
            document, blocks=[*document.blocks, Heading(spread.title, 3), *spread.blocks]
        )
