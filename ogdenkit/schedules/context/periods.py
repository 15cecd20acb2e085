"""Periods of loss, and the lines of a schedule that they become."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import Annotated, Self

from pydantic import Field, model_validator

from ...core.values.errors import InputError
from ...core.values.figures import trimmed
from ...core.working.formula import Formula
from ...core.working.steps import Step, stated, sum_of_money, worded, worked
from ...law.past_periods import counted, length
from ...schema.fields import Figure, Model, Money, Name, OnlyIf, figure, one_of, wrong
from ..case.time_points import LIFE, When
from .adjustments import with_agreed
from .case_context import CaseContext
from .lines import CashFlow, Line, PeriodicalLine, describe
from .multipliers import SPLITS, Multipliers
from .timeline import Span

MOST_PERIODS = 200
_UNITS = {"year": "Year", "month": "Month", "week": "Week", "hour": "Hour"}

Split = Annotated[str, *one_of(SPLITS)]
Hours = Annotated[Figure, figure(0, 1000)]
# Paid care is often costed at 60 weeks, to cover holidays, sickness and training.
Weeks = Annotated[Figure, figure(0, 70)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Periodic(Step):
    """A yearly sum that is paid by the week or the month, so that its past is counted in those."""

    each: Step
    unit: str


def paid_by(unit: str, each: Step, yearly: Step) -> Step:
    # A figure whose steps are printed stays behind this one, where the schedule will find it.
    plain = (
        yearly if type(yearly) is Step else worded(sum_of_money(yearly.label, yearly), yearly.words)
    )
    return Periodic(**vars(plain), each=each, unit=unit)


def in_same_unit(pay: Step, yearly: Step) -> Step:
    """A yearly sum that was worked from `pay`, such as its net, is counted as `pay` is."""
    if not isinstance(pay, Periodic) or isinstance(yearly, Periodic):
        return yearly
    each = sum_of_money(
        f"{yearly.label}, a {pay.unit}", yearly / (52 if pay.unit == "week" else 12)
    )
    return paid_by(
        pay.unit, worded(each, yearly.words and f"{yearly.words}, by the {pay.unit}"), yearly
    )


def hours_at(hours: Decimal, rate: Decimal) -> str:
    return f"{hours} hour{'' if hours == 1 else 's'} a week × {rate:,.2f}"


class Period(Model):
    in_grid = True

    start: When | None = Field(
        None,
        title="From",
        description="Enter an age, a date, the word injury, or a point such as trial + 2y. Leave "
        "it empty to start at the end of the period before. The first runs from the "
        "trial, or in a dependency from the death.",
    )
    end: When | None = Field(
        None,
        title="To",
        description="Enter an age, its last day, or the word retirement or life. Leave it empty "
        "to run to the next period, or for as long as it can.",
    )
    label: Name = Field("", title="Label")
    multiplier: Annotated[Figure, figure(0, 1000)] | None = Field(
        None,
        title="Agreed multiplier",
        description="For its future part, after any reduction factor. Ours is shown beside it.",
    )
    reason: Annotated[Name, OnlyIf(lambda e: e.get("multiplier"))] = Field(
        "", title="Reason for the multiplier"
    )

    @classmethod
    def form_order(cls) -> list[str]:
        last = ["label", "multiplier", "reason"]
        return [*(key for key in cls.model_fields if key not in last), *last]

    @property
    def by_the_week(self) -> bool:
        return False

    def yearly(self) -> Step:
        raise NotImplementedError

    def multiplicands(self, context: CaseContext, spans: Sequence[Span]) -> list[tuple[Span, Step]]:
        """Its yearly sum in each of its spans, which it may divide."""
        yearly = self.yearly()
        return [(span, yearly) for span in spans]


class PaidPeriod(Period):
    amount: Money = Field(title="Amount")
    per: Annotated[str, *one_of(_UNITS)] = Field("year", title="Per")
    hours_a_week: Annotated[Hours | None, OnlyIf(lambda e: e.get("per") == "hour")] = Field(
        None, title="Hours a week"
    )
    weeks_a_year: Annotated[Weeks, OnlyIf(lambda e: e.get("per") in ("hour", "week"))] = Field(
        Decimal(52), title="Weeks a year"
    )

    @model_validator(mode="after")
    def _units_agree(self) -> Self:
        if (self.per == "hour") != (self.hours_a_week is not None):
            raise wrong("hours_a_week", "Give it for an amount per hour, and only then.")
        if self.per in ("month", "year") and self.weeks_a_year != 52:
            raise wrong("weeks_a_year", "It applies only to an amount per hour or per week.")
        return self

    @property
    def by_the_week(self) -> bool:
        return self.per in ("week", "hour")

    def yearly(self) -> Step:
        amount = stated(f"Amount per {self.per}", self.amount)
        if self.per == "year":
            return amount
        if self.per == "month":
            yearly = sum_of_money("Amount per year", amount * 12)
            return paid_by("month", amount, worded(yearly, f"{self.amount:,.2f} a month × 12"))
        weekly: Formula = amount
        words = f"{self.amount:,.2f} a week"
        if self.hours_a_week is not None:
            weekly = amount * stated("Hours a week", self.hours_a_week)
            words = hours_at(self.hours_a_week, self.amount)
        yearly = sum_of_money("Amount per year", weekly * stated("Weeks a year", self.weeks_a_year))
        yearly = worded(yearly, f"{words} × {self.weeks_a_year} weeks")
        # Any other number of weeks defines a year's worth, which is then counted in years.
        if self.weeks_a_year != 52:
            return yearly
        each = (
            amount if weekly is amount else worded(sum_of_money("Amount per week", weekly), words)
        )
        return paid_by("week", each, yearly)


def past_line(description: str, span: Span, yearly: Step, factor: Step | None = None) -> Line:
    """`factor` is Table E's, in a fatal claim."""
    each, unit = (yearly.each, yearly.unit) if isinstance(yearly, Periodic) else (yearly, "year")
    start, end = span.start.day, span.end.day
    times, period = counted(start, end, unit), f"{span} ({length(start, end, unit)})"
    if factor is not None:
        words = f"{trimmed(times.value)} {unit}s × {factor.text()} for Table E"
        times = worked(f"{unit.capitalize()}s after Table E", times * factor, "Paragraph 135", 4)
        times = worded(times, words) if factor.value != 1 else times
    amount = sum_of_money(describe(description, str(span)), each * times)
    return Line(
        description, period, "past", amount, each, times, end, began=start, unit=unit, nth=span.nth
    )


def split_for(periods: Sequence[Period], split: str, exact: bool) -> str:
    """The split to use. A period counted back from death has no fixed age, so needs a term."""
    points = (point for period in periods for point in (period.start, period.end) if point)
    if not any(point.base == "life" and point.offsets for point in points):
        return "usual" if exact and split == "apportionment" else split
    if split not in ("usual", "apportionment", "table-36"):
        raise InputError("split", "A period counted from “life” needs apportionment or Table 36.")
    return "apportionment" if split == "usual" else split


def priced(
    description: str,
    span: Span,
    yearly: Step,
    times: Step,
    flow: Decimal | None = None,
    paid: PeriodicalLine | None = None,
) -> Line:
    """A future line. `flow` is what is spent each year, if that is not the whole of `yearly`."""
    period = str(span)
    amount = sum_of_money(describe(description, period), yearly * times)
    flows = (CashFlow(span.start.age, span.end.age, yearly.value if flow is None else flow),)
    period = (paid and _while_alive(paid.payee, span)) or period
    return Line(
        description, period, "future", amount, yearly, times, None, flows, paid, nth=span.nth
    )


def recurring(
    table: Multipliers,
    spans: Sequence[Span],
    rows: Sequence[tuple[str, Step]],
    split: str,
    factor: Step | None = None,
) -> list[Line]:
    """A line for each span, from its description and its yearly amount."""
    ahead = [(span.start.age, span.end.age) for span in spans if not span.past]
    multipliers = iter(table.split(ahead, split, factor))
    lines = []
    for span, (label, yearly) in zip(spans, rows, strict=True):
        if span.past:
            lines.append(past_line(label, span, yearly))
            continue
        flow = yearly.value * (1 if factor is None else factor.value)
        paid = PeriodicalLine(
            yearly if factor is None else yearly * factor, span.start.age, span.end.age, table
        )
        lines.append(priced(label, span, yearly, next(multipliers), flow, paid))
    return lines


def _while_alive(table: Multipliers, span: Span) -> str:
    """The years that a line values, if a fixed term cuts them short."""
    death = table.fixed_death
    if death is None or span.end.age <= death:
        return ""
    if span.start.age >= death:
        return f"{span}, after the expected death"
    if span.end.age.is_infinite():
        return ""
    return str(span._replace(end=span.end._replace(age=death)))


def valued(
    context: CaseContext, periods: Sequence[Period], split: str = "usual", prefix: str = ""
) -> list[Line]:
    """The lines of a cost that runs through some periods, for life unless they end."""
    spans = context.wanted(context.timeline.spans(periods, LIFE))
    parts = [
        part
        for nth, some in groupby(spans, lambda span: span.nth)
        for part in periods[nth].multiplicands(context, list(some))
    ]
    rows = [(": ".join(filter(None, (prefix, periods[s.nth].label))), sum_) for s, sum_ in parts]
    chosen = split_for(periods, split, context.exact)
    lines = recurring(context.own, [span for span, _ in parts], rows, chosen)
    return with_agreed(context, lines, periods)
