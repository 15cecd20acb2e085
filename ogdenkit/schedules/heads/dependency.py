"""What the dependants have lost: earnings, pension and services (paragraph 137)."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from ...core.values.errors import listed
from ...core.values.figures import places_of
from ...core.working.formula import Bounded, Formula, total
from ...core.working.steps import Step, given, stated, sum_of_money, worded
from ...schema.fields import (
    FactNeededError,
    Figure,
    Kind,
    Money,
    Name,
    OnlyIf,
    Portion,
    Share,
    Tick,
    figure,
    inside,
    wrong,
)
from ..case.facts import Facts
from ..case.time_points import DIED, LIFE, RETIREMENT
from ..context.adjustments import with_agreed
from ..context.case_context import CaseContext
from ..context.employment import Employment
from ..context.household import DependantLife
from ..context.income import Income, rank_of
from ..context.lines import Line
from ..context.periods import MOST_PERIODS, PaidPeriod, Split, in_same_unit, split_for
from ..context.timeline import Span, whole_periods
from ..fatal.dependency import Dependency
from .base import Head
from .earnings import NO_BIRTH_DATE, TWICE

Dependants = Annotated[tuple[Name, ...], Kind("names of dependants")]
_WITH_CHILDREN, _ALONE = Share(Decimal(75)), Share(Decimal(2), 3)


class IncomePeriod(PaidPeriod):
    amount: Money = Field(title="Deceased’s income")
    partner_income: Money = Field(
        Decimal(),
        title="Partner’s own income",
        description="A year, after tax. It is better given once, with the partner.",
    )
    fraction: Portion | None = Field(
        None,
        title="Dependency fraction",
        description="Leave it empty for 75% with children and 2/3 without. Give 100% if the "
        "amount is already the dependency.",
    )

    def share(self, context: CaseContext, receivers: Sequence[DependantLife]) -> tuple[Share, str]:
        if self.fraction is not None:
            return self.fraction, "The fraction claimed"
        rules = context.facts.rules()
        partner, child = (
            any(getattr(r, key) for r in receivers) for key in ("is_partner", "is_child")
        )
        if rules.dependency_percent is not None and (partner or child):
            return Share(rules.dependency_percent), rules.dependency_source
        if not partner:
            raise FactNeededError(
                "fraction", "With no dependent partner, there is no convention. Give the fraction."
            )
        return _WITH_CHILDREN if child else _ALONE, "The convention: footnote 59"


class WorkingLife(Employment):
    periods: tuple[IncomePeriod, ...] = Field(title="Period", min_length=1, max_length=MOST_PERIODS)

    def spans(self, context: CaseContext) -> list[Span]:
        return context.timeline.spans(self.periods, RETIREMENT, self.retirement_age, DIED)


class _DependencyHead(Head):
    fatal = "only"

    dependants: Dependants = Field(
        (),
        title="For these dependants",
        description="Leave it empty for the partner, the children and anyone with a stated share.",
    )
    split: Split = Field("usual", title="Multipliers from")
    joint_life: Tick = Field(
        False,
        title="Claim the joint-life figure",
        description="In place of the book’s simplified one (paragraph 133).",
    )
    contingency: Annotated[Figure, figure(0, 1)] | None = Field(
        None, title="Other contingency factor", description="Paragraph 142(3) to (5)."
    )
    contingency_reason: Annotated[Name, OnlyIf(lambda e: e.get("contingency"))] = Field(
        "", title="Reason for the contingency"
    )

    @model_validator(mode="after")
    def _reasoned(self) -> Self:
        if self.contingency is not None and not self.contingency_reason:
            raise wrong("contingency_reason", "Say what the factor allows for.")
        return self

    def interest_starts(self, facts: Facts) -> date | None:
        return facts.deceased.date_of_death if facts.deceased else None

    def _valued(
        self, context: CaseContext, periods: Sequence[PaidPeriod], reduction: Step | None = None
    ) -> Dependency:
        factor, other = self.contingency, None
        if factor is not None:
            places = max(places_of(factor), 2)
            other = given("Other contingencies", factor, self.contingency_reason, places)
        split = split_for(periods, self.split, context.exact)
        receivers = context.household.receivers(self.dependants)
        table = context.lives.working if self.follows == "earnings" else context.own
        return Dependency(context, receivers, table, split, reduction, other, self.joint_life)


class _Support(NamedTuple):
    """One period of the deceased's income that went into the couple's joint income."""

    income: Income
    period: IncomePeriod

    @property
    def rank(self) -> tuple[Fraction, bool]:
        """The partner's own income is set against earnings before any pension."""
        return self.income.rank, self.income.kind == "pension"


def _joint_income(context: CaseContext) -> list[_Support]:
    return context.once("joint income", list[_Support])


def _partner_income(context: CaseContext, running: Sequence[_Support], day: date) -> Step | None:
    """The partner has one income, wherever in the case it is given."""
    own = context.household.partner_income_on(day)
    given = {s.period.partner_income: s.income.head for s in running if s.period.partner_income}
    if len(given.keys() | ({own.value} if context.household.partner_income and own else set())) > 1:
        names = listed((f"“{name}”" for name in given.values()), "and")
        raise FactNeededError(
            "partner_income",
            f"The case gives the partner more than one income for the same time: see {names}. "
            "Give it once, with the partner, and clear it here.",
        )
    if own is None and given:
        return stated("Partner’s own income", next(iter(given)))
    return own if own and own.value else None


class _OnIncome(_DependencyHead):
    """A share of the deceased's income. The partner's own comes off once, over all such heads."""

    def _placed(self, context: CaseContext) -> tuple[list[Span], dict[int, Income]]:
        raise NotImplementedError

    def _rows(self) -> tuple[str, Sequence[IncomePeriod]]:
        """The key of its periods, and those periods."""
        raise NotImplementedError

    def _incomes(self, context: CaseContext) -> tuple[list[Span], dict[int, Income]]:
        return context.once((self.name, "incomes"), lambda: self._placed(context))

    def enter_income(self, context: CaseContext) -> None:
        receivers, periods = context.household.receivers(self.dependants), self._rows()[1]
        for nth, income in self._incomes(context)[1].items():
            context.income.incomes.append(income)
            if context.income.insurance_is_in_doubt(income):
                context.warn(NO_BIRTH_DATE)
            whole = periods[nth].fraction
            pooled = not self.credit and (whole is None or whole.rest())
            if pooled and any(each.is_partner for each in receivers):
                _joint_income(context).append(_Support(income, periods[nth]))
            certain = income.yearly.value and not income.rank and not self.is_replaced
            for each in receivers if certain else ():
                what = income.identity, each.person.name
                context.income.claim(what, self.name, income.start, income.end, TWICE)

    def _dependency(
        self, context: CaseContext, span: Span, receivers: Sequence[DependantLife]
    ) -> tuple[object, str, Step]:
        period, income = self._rows()[1][span.nth], self._incomes(context)[1][span.nth]
        net, day = context.income.net(income, span), span.start.day
        share, source = period.share(context, receivers)
        running = [each for each in _joint_income(context) if each.income.runs_on(day)]
        mine = next((each for each in running if each.income is income), None)
        partnered = mine and any(each.is_partner for each in receivers)
        own = _partner_income(context, running, day) if partnered else None
        if own and period.fraction is None and context.facts.rules().dependency_percent is not None:
            context.state(f"The partner’s own income is disregarded ({source}).")
            own = None
        if not share.rest():
            return net.value, period.label, in_same_unit(income.yearly, net)
        lost: Formula = net * share.formula()
        words = f"{share} of net income of {net.value:,.2f}"
        if own and mine:
            nets = [(each.rank, context.income.net(each.income, span)) for each in running]
            level = [step for rank, step in nets if rank == mine.rank]
            below = [step for rank, step in nets if rank < mine.rank]
            lost, words = _less_own_income(net, level, below, own, share)
        label = ", ".join(filter(None, (period.label, f"{'at' if period.label else 'At'} {share}")))
        yearly = worded(sum_of_money("Dependency per year", lost, source), words)
        return (share, yearly.value), label, in_same_unit(income.yearly, yearly)

    def _lines(self, context: CaseContext, factor: Step | None = None) -> list[Line]:
        (key, periods), (spans, incomes) = self._rows(), self._incomes(context)
        together = [*incomes.values(), *(each.income for each in _joint_income(context))]
        changes = [edge for row in context.household.partner_income for edge in row[:2]]
        parts = [
            part
            for span in spans
            for steady in context.income.steady(span, together)
            for part in steady.divided(changes)
        ]

        def multiplicand(span: Span, some: Sequence[DependantLife]) -> tuple[object, str, Step]:
            with inside(f"{key}[{span.nth + 1}]"):
                return self._dependency(context, span, some)

        lines = self._valued(context, periods, factor).lines(parts, multiplicand)
        return [replace(line, table=key) for line in with_agreed(context, lines, periods)]


def _less_own_income(
    net: Step, level: Sequence[Step], below: Sequence[Step], own: Step, share: Share
) -> tuple[Formula, str]:
    """One head's part of the fraction of the joint income, less the partner's own, with words."""

    def on(incomes: Sequence[Step]) -> Bounded:
        return Bounded(total([*incomes, own]) * share.formula() - own)

    def said(incomes: Sequence[Step]) -> str:
        both = " + ".join(f"{each.value:,.2f}" for each in (*incomes, own))
        return f"{share} of joint net income of {both}, less the partner’s {own.value:,.2f}"

    if below and on(below).of.exact() >= 0:
        words = f"{share} of net income of {net.value:,.2f}"
        return net * share.formula(), f"{words}; the partner’s own income comes off another head"
    lost, words = on([*below, *level]), said([*below, *level])
    if not level[1:] or not (whole := total(level)).exact():
        return lost, words
    return lost * net / whole, f"{words}; this head has {net.value:,.2f} ÷ ({whole.text()}) of that"


class EarningsDependency(_OnIncome):
    """The dependants' share of what the deceased would have earned, from the death."""

    title = "Dependency on earnings"
    usual_section = "Dependency"
    follows = "earnings"

    kind: Literal["earnings-dependency"]
    gross: Tick = Field(
        False,
        title="The deceased’s pay is before tax",
        description="It is taxed with their other income.",
    )
    career: WorkingLife = Field(title="Working life")

    def _rows(self) -> tuple[str, Sequence[IncomePeriod]]:
        return "career.periods", self.career.periods

    def _placed(self, context: CaseContext) -> tuple[list[Span], dict[int, Income]]:
        with inside("career"):
            spans = self.career.spans(context)
        about = {"gross": self.gross, "residual": self.credit, "rank": rank_of(self.chance)}
        return spans, self.career.incomes(context, spans, head=self.name, shared=True, **about)

    def lines(self, context: CaseContext) -> list[Line]:
        with inside("career"):
            factor = self.career.reduction(context, self._incomes(context)[0], self.credit)
        return self._lines(context, factor)


class PensionDependency(_OnIncome):
    """Their share of the deceased's pension, from retirement unless a period says."""

    title = "Dependency on pension"
    usual_section = "Dependency"

    kind: Literal["pension-dependency"]
    gross: Tick = Field(
        False, title="The pension is before tax", description="It is taxed with their other income."
    )
    periods: tuple[IncomePeriod, ...] = Field(title="Period", min_length=1, max_length=MOST_PERIODS)

    def _rows(self) -> tuple[str, Sequence[IncomePeriod]]:
        return "periods", self.periods

    def _placed(self, context: CaseContext) -> tuple[list[Span], dict[int, Income]]:
        spans = context.timeline.spans(self.periods, LIFE, first=RETIREMENT)
        about = "pension", self.name, self.gross, self.credit, rank_of(self.chance)
        return spans, {
            nth: Income(
                start,
                end,
                self.periods[nth].yearly(),
                *about,
                label=self.periods[nth].label,
                shared=True,
            )
            for nth, start, end in whole_periods(spans)
        }

    def lines(self, context: CaseContext) -> list[Line]:
        return self._lines(context)


class ServicesDependency(_DependencyHead):
    """What the deceased did for them, from the death. No fraction applies (paragraph 143(2))."""

    title = "Dependency on services"
    usual_section = "Dependency"

    kind: Literal["services-dependency"]
    periods: tuple[PaidPeriod, ...] = Field(title="Period", min_length=1, max_length=MOST_PERIODS)

    def lines(self, context: CaseContext) -> list[Line]:
        rows = [(None, period.label, period.yearly()) for period in self.periods]
        spans = context.timeline.spans(self.periods, LIFE, first=DIED)
        lines = self._valued(context, self.periods).lines(spans, lambda span, _: rows[span.nth])
        return with_agreed(context, lines, self.periods)
