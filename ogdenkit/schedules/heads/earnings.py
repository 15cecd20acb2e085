"""Earnings but for the injury, less residual earnings (paragraph 98)."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from ...core.values.errors import InputError, NotCoveredError
from ...core.working.steps import Step, stated, sum_of_money
from ...schema.fields import FactError, Model, Money, Name, Share, Tick, inside, one_of
from ..case.time_points import When
from ..context.adjustments import credited, with_agreed
from ..context.case_context import CaseContext
from ..context.employment import Employment
from ..context.income import Income, rank_of
from ..context.lines import Line
from ..context.multipliers import Multipliers
from ..context.periods import (
    MOST_PERIODS,
    PaidPeriod,
    Split,
    in_same_unit,
    past_line,
    recurring,
    split_for,
)
from ..context.timeline import Span
from .base import Benefits, Head, IndexName, usually
from .purchases import placed

_SICK_PAY_UNITS = {"period": "The whole period", "week": "Each week", "month": "Each month"}
_SIDES = {"but_for": "But for the injury", "residual": "Less residual"}
TWICE = "Remove one. If they are two different incomes, give each period its own label."
NO_BIRTH_DATE = "National Insurance stops at state pension age: give the date of birth."


class Career(NamedTuple):
    """A working life, placed in time, with the reduction factor for its future."""

    employment: Employment
    spans: list[Span]
    factor: Step | None


class LivingIncome(NamedTuple):
    """Income that a head claims while the claimant lives, and that the lost years carry on."""

    label: str
    span: Span
    yearly: Step
    # The table on which that head values it.
    table: Multipliers
    # Only income from work has a reduction factor.
    factor: Step | None = None
    chances: tuple[Share | None, ...] = ()


def residual_key() -> Any:
    return Field(None, title="Residual earnings")


class TwoCareers(Head):
    """Compares the working life that was lost with the one that is left."""

    follows = "earnings"

    split: Split = Field("usual", title="Multipliers from")
    normal_life: Tick = Field(
        False,
        title="Use normal life expectancy",
        description="Where a shortened life leaves working life untouched (paragraph 15).",
    )
    residual_index: IndexName = Field(
        "",
        title="Index for residual earnings",
        description="Paragraph 176. Leave it empty to use the one for the whole head.",
    )

    @classmethod
    def form_order(cls) -> list[str]:
        keys = super().form_order()
        first = [key for key in ("earnings", *_SIDES) if key in keys]
        at = keys.index("split")
        return [*keys[:at], *first, *(key for key in keys[at:] if key not in first)]

    def careers(self, context: CaseContext) -> dict[str, Career]:
        """By the key of each: "but_for", and any "residual"."""
        raise NotImplementedError

    def multiplicands(self, context: CaseContext, key: str, span: Span) -> list[tuple[Span, Step]]:
        """What a span of one career is worth a year. It may be divided."""
        raise NotImplementedError

    def work_is_unaffected(self, context: CaseContext) -> bool:
        return self.normal_life

    def chances(self, context: CaseContext) -> tuple[Share | None, ...]:
        return (self.chance,)

    def _table(self, context: CaseContext) -> Multipliers:
        spans = self.careers(context)["but_for"].spans
        until = spans[-1].end.age if spans else Decimal()
        if self.normal_life and spans and not spans[-1].past and not context.lives.outlives(until):
            context.warn(
                "The claimant is not expected to live to the end of this work, so their own life "
                "is used and not a normal one (paragraph 15). Claim the rest as lost years."
            )
        return context.lives.for_work(until, self.work_is_unaffected(context))

    def _parts(self, context: CaseContext, key: str, spans: list[Span]) -> list[tuple[Span, Step]]:
        def find() -> list[tuple[Span, Step]]:
            return [part for span in spans for part in self.multiplicands(context, key, span)]

        try:
            return context.once((self.name, "multiplicands", key, *spans), find)
        except NotCoveredError as error:
            raise FactError(error.field, error.problem) from None

    def lines(self, context: CaseContext) -> list[Line]:
        lines, careers, table = list[Line](), self.careers(context), self._table(context)
        for key, (employment, spans, factor) in careers.items():
            periods, parts = employment.periods, self._parts(context, key, context.wanted(spans))
            rows = [
                (": ".join(filter(None, (_SIDES[key], periods[span.nth].label))), yearly)
                for span, yearly in parts
            ]
            split = split_for(periods, self.split, context.exact)
            own = recurring(table, [s for s, _ in parts], rows, split, factor)
            for line in with_agreed(context, own, periods):
                # Periodical payments stop at the death, whatever table values the lump sum.
                paid = line.paid and line.paid._replace(payee=context.lives.working)
                line = replace(line, table=f"{key}.periods", paid=paid)
                lines.append(credited(line, residual=True) if key == "residual" else line)
        if "residual" in careers:
            _warn_of_residual(context, careers["but_for"], careers["residual"], lines)
        return lines

    def living_income(self, context: CaseContext) -> Iterator[LivingIncome]:
        employment, spans, factor = self.careers(context)["but_for"]
        table = context.lives.for_work(
            spans[-1].end.age if spans else Decimal(), self.work_is_unaffected(context)
        )
        for span, yearly in self._parts(context, "but_for", [s for s in spans if not s.past]):
            label = ": ".join(filter(None, (self.name, employment.periods[span.nth].label)))
            yield LivingIncome(label, span, yearly, table, factor, self.chances(context))


def _warn_of_residual(context: CaseContext, lost: Career, left: Career, lines: list[Line]) -> None:
    ahead = lost.spans and left.spans and not left.spans[-1].past
    earlier = ahead and left.spans[-1].end.day < lost.spans[-1].end.day
    if earlier and left.employment.counts_early_retirement():
        context.warn(
            "Tables B and D already allow for early retirement, so an earlier end to residual "
            "earnings may count it twice (paragraph 97)."
        )
    if sum(line.amount.value for line in lines) < 0:
        context.warn("The residual figure is the greater, so this head reduces the claim.")


class SickPay(Model):
    in_grid = True

    start: When = Field(title="From")
    end: When = Field(title="To")
    amount: Money = Field(title="Amount received", description="After tax.")
    per: Annotated[str, *one_of(_SICK_PAY_UNITS)] = Field("period", title="For")
    label: Name = Field("", title="Label")

    @property
    def by_the_week(self) -> bool:
        return self.per == "week"

    def line(self, context: CaseContext) -> Line:
        start = placed(context, "start", self.start)
        end = context.timeline.closing(start, self, placed(context, "end", self.end))
        if not start.day < end.day <= context.facts.trial_date:
            raise InputError("end", "Give a day after the start, and no later than the trial.")
        label, span = (
            ": ".join(filter(None, ("Less sick pay", self.label))),
            Span(0, start, end, True),
        )
        if self.per != "period":
            return past_line(
                label, span, PaidPeriod.model_construct(amount=self.amount, per=self.per).yearly()
            )
        paid = stated("Sick pay", self.amount, "As received")
        amount = sum_of_money(label, paid)
        return Line(label, str(span), "past", amount, paid, None, end.day, began=start.day)


class Earnings(TwoCareers):
    """Loss of earnings. Each side has its own pay, reduction factor and retirement age."""

    title = "Loss of earnings"
    usual_section = "Earnings"
    leads = True

    kind: Literal["earnings"]
    but_for: Employment = Field(title="But for the injury")
    residual: Employment | None = residual_key()
    gross: Tick = Field(
        False,
        title="Pay is before tax",
        description="It is taxed with the claimant’s other income.",
    )
    sick_pay: tuple[SickPay, ...] = Field((), title="Sick pay", max_length=MOST_PERIODS)
    benefits: Benefits = usually("benefits", "earnings")

    def _is_residual(self, key: str) -> bool:
        """A head that is taken off is residual earnings, pleaded apart."""
        return (key == "residual") != self.credit

    def _placed(self, context: CaseContext, key: str) -> tuple[list[Span], dict[int, Income]]:
        def find() -> tuple[list[Span], dict[int, Income]]:
            employment: Employment = getattr(self, key)
            with inside(key):
                spans = employment.spans(context)
            return spans, employment.incomes(
                context,
                spans,
                head=self.name,
                gross=self.gross,
                residual=self._is_residual(key),
                rank=rank_of(self.chance),
            )

        return context.once((self.name, key), find)

    def _keys(self) -> list[str]:
        return [key for key in _SIDES if getattr(self, key)]

    def enter_income(self, context: CaseContext) -> None:
        timeline = context.income
        for income in (i for key in self._keys() for i in self._placed(context, key)[1].values()):
            timeline.incomes.append(income)
            if income.yearly.value and not income.rank and not self.is_replaced:
                timeline.claim(income.identity, self.name, income.start, income.end, TWICE)
            if timeline.insurance_is_in_doubt(income):
                context.warn(NO_BIRTH_DATE)

    def enter_what_follows(self, context: CaseContext) -> None:
        self.careers(context)

    def careers(self, context: CaseContext) -> dict[str, Career]:
        def career(key: str) -> Career:
            employment, spans = getattr(self, key), self._placed(context, key)[0]
            with inside(key):
                factor = employment.reduction(context, spans, self._is_residual(key))
            return Career(employment, spans, factor)

        return context.once((self.name, "careers"), lambda: {k: career(k) for k in self._keys()})

    def multiplicands(self, context: CaseContext, key: str, span: Span) -> list[tuple[Span, Step]]:
        income = self._placed(context, key)[1][span.nth]
        parts = context.income.netted(income, span)
        return [(part, in_same_unit(income.yearly, net)) for part, net in parts]

    def lines(self, context: CaseContext) -> list[Line]:
        lines = super().lines(context)
        lost = sum(line.amount.value for line in lines if line.part == "past")
        for number, each in enumerate(self.sick_pay, 1):
            with inside(f"sick_pay[{number}]"):
                lines.append(
                    credited(replace(each.line(context), nth=number - 1, table="sick_pay"))
                )
            lost += lines[-1].amount.value
        if self.sick_pay and lost < 0:
            context.warn("The sick pay is more than the past loss, so it reduces the claim.")
        return lines
