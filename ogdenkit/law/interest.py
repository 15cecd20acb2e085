"""Simple interest on past loss: daily, on 365 days even in a leap year."""

from datetime import date
from decimal import Decimal
from itertools import pairwise

from ..core.values.dates import written
from ..core.values.errors import NotCoveredError
from ..core.working.formula import Formula, Number, total
from ..core.working.steps import Step, given, worked
from .in_force import DATED_COLUMNS, DatedSeries, InForce
from .tables import Record, law_table

# Of a percentage: enough to give the penny on a past loss of a million.
_PLACES = 6


@law_table("special-account-rates.csv", ("rate_percent", *DATED_COLUMNS))
def special_account(rows: list[Record]) -> DatedSeries[Decimal]:
    """The rate in per cent."""
    return DatedSeries(rows, lambda row: row.number("rate_percent", 100))


@law_table("judicial-rates.csv", ("rate_percent", *DATED_COLUMNS))
def _judicial(rows: list[Record]) -> DatedSeries[Decimal]:
    return DatedSeries(rows, lambda row: row.number("rate_percent", 100))


def _days(start: date, end: date, source: str = "") -> Step:
    return given(f"Days from {written(start)} to {written(end)}", (end - start).days, source, 0)


def at_one_rate(start: date, end: date, rate: Formula, source: str) -> Step:
    """The whole interest for the period, as a percentage."""
    formula = _days(start, end) * rate / 365
    return worked(f"Interest from {written(start)}", formula, source, _PLACES, percent=True)


class RateHistory:
    """The "special account" or "judicial" rate up to a trial, less any change after `as_at`."""

    def __init__(self, name: str, trial: date, as_at: date | None) -> None:
        self.name, self.trial = name, trial
        table = (_judicial if name == "judicial" else special_account)().changes
        self.as_at = as_at or table[-1].known_to
        self._changes = [
            c for c in table if c.applies_from < trial and c.applies_from <= self.as_at
        ]
        self._known_to = min(self.as_at, table[-1].known_to)
        self._spans: dict[tuple[date, date], Formula] = {}
        self.notes: dict[str, None] = {}

    def periods(self, start: date, end: date) -> list[tuple[date, date, InForce[Decimal]]]:
        """Each stretch between two days at one rate."""
        if not self._changes or start < self._changes[0].applies_from:
            raise NotCoveredError(
                "interest.rate",
                f"We have no {self.name} rate for {written(start)}. Give a rate of your own.",
            )
        edges = pairwise([*(change.applies_from for change in self._changes), self.trial])
        return [
            (max(opens, start), min(closes, end), change)
            for change, (opens, closes) in zip(self._changes, edges, strict=True)
            if max(opens, start) < min(closes, end)
        ]

    def between(self, start: date, end: date) -> Step:
        """The whole interest between two days at the full rate, as a percentage."""
        if end > self._known_to:
            known = written(self._known_to)
            note = (
                f"The {self.name} rate is as known on {known}, and is assumed not to have changed."
            )
            self.notes[note] = None
        terms = []
        for first, last, change in self.periods(start, end):
            if (first, last) not in self._spans:
                days = _days(first, last, self._source(change))
                self._spans[first, last] = days * Number(change.value, percent=True)
            terms.append(self._spans[first, last])
        label = f"Interest from {written(start)}"
        return worked(
            label,
            total(terms) / 365,
            f"{self.name.capitalize()} rate, in full",
            _PLACES,
            percent=True,
        )

    def _source(self, change: InForce[Decimal]) -> str:
        if change.unconfirmed:
            rate = f"The {self.name} rate of {change.value}% from {written(change.applies_from)}"
            self.notes[f"{rate} is unconfirmed: {change.unconfirmed}."] = None
        return f"At {change.value}%"
