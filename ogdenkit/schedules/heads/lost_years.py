"""Income in the years of life that the injury has taken away."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import reduce
from typing import Annotated, Literal

from pydantic import Field

from ...core.values.errors import InputError
from ...core.working.formula import Bounded
from ...core.working.steps import Step, stated, sum_of_money, worded, worked
from ...files.text import NamedFile
from ...law.dependants import FULL_AGE
from ...schema.fields import (
    CaseFactNeededError,
    FactError,
    FactNeededError,
    Figure,
    OnlyIf,
    Portion,
    Share,
    figure,
)
from ..case.people import Age
from ..case.time_points import LIFE, RETIREMENT
from ..context.adjustments import by_chance, with_agreed
from ..context.case_context import CaseContext
from ..context.employment import FACTOR
from ..context.lines import Line
from ..context.periods import MOST_PERIODS, PaidPeriod, priced
from ..context.timeline import DEATH, Moment, Span
from .base import Head
from .defined_benefit import DefinedBenefit
from .earnings import TWICE, Earnings, LivingIncome, TwoCareers

_CHILD = (
    "A child may claim for the lost years (CCC v Sheffield Teaching Hospitals NHS Foundation Trust "
    "[2026] UKSC 5)."
)
_CARRIED_ON = (
    "The lost years carry on the earnings and pensions above, with the same reduction factors, for "
    "the years that the claimant would have lived and now will not (Pickett v British Rail "
    "Engineering)."
)


class LostYears(Head):
    """Net income in the lost years, less living expenses. It follows the other heads."""

    title = "Lost years"
    usual_section = "Lost years"
    fatal = "never"
    follows = "earnings"

    kind: Literal["lost-years"]
    periods: tuple[PaidPeriod, ...] = Field(
        (),
        title="Period",
        description="Net income as in a full life. Leave it empty for the case’s earnings and "
        "pensions.",
        max_length=MOST_PERIODS,
    )
    living_expenses: Portion | None = Field(
        None, title="Living expenses", description="Leave it empty for 50%, or 25% in Scotland."
    )
    but_for_life_expectancy: Annotated[
        Age | None, OnlyIf(lambda e: e.get("but_for_life_expectancy"))
    ] = Field(
        None,
        title="Life expectancy but for the injury",
        description="It is the claimant’s, and is better given there.",
    )
    factor: Annotated[Figure, figure(0, 1)] | None = Field(
        None,
        title="Reduction factor",
        description="If you leave it empty, earnings take the factor of the earnings head, and a "
        "pension takes none.",
    )

    def _expenses(self, context: CaseContext) -> tuple[Share, str]:
        rules, own = context.facts.rules(), self.living_expenses
        if rules.living_expenses_percent is None:
            share = Share(Decimal(50)) if own is None else own
            return share, f"Less {share}"
        usual, law = Share(rules.living_expenses_percent), rules.living_expenses_source
        if own is None:
            return usual, f"Less {usual}: {law}"
        if own.formula().exact() != usual.formula().exact():
            context.warn(f"Living expenses are {usual} unless that is manifestly unfair ({law}).")
        return own, f"Less {own}"

    def _check_lives(self, context: CaseContext) -> None:
        facts, lives = context.facts, context.lives
        years = facts.claimant.but_for_life_expectancy if facts.claimant else None
        if context.timeline.lenient:
            return
        if isinstance(facts.basis, NamedFile) and facts.but_for_basis is None and years is None:
            raise CaseFactNeededError(
                "but_for_basis",
                f"The lost years need the life but for the injury, and {facts.basis} may describe "
                "the injured life. Give the mortality of a normal life, like ogden8, or that file.",
            )
        if not lives.shortened:
            raise FactError(
                "claimant.life_expectancy", "Lost years need a shortened life. Fill it in."
            )
        if years is not None and years <= lives.own.expectancy().value:
            problem = "It is no more than the life expectancy now, so no years are lost."
            if self.but_for_life_expectancy is not None:
                raise InputError("but_for_life_expectancy", problem)
            raise FactError("claimant.but_for_life_expectancy", problem)

    def _followed(self, context: CaseContext) -> Iterator[LivingIncome]:
        """What the other heads claim while the claimant lives, and any pension that is kept."""
        work, pensions = context.heads_of(TwoCareers), context.heads_of(DefinedBenefit)
        for head in (each for each in (*work, *pensions) if not each.credit):
            assert isinstance(head, TwoCareers | DefinedBenefit)
            yield from head.living_income(context)
            if isinstance(head, DefinedBenefit):
                yield from head.lump_sum_due(context)
        for income in context.income.incomes:
            if not income.head and income.kind == "pension":
                start = max(income.start, context.timeline.trial)
                for span in context.timeline.split(0, start, income.end):
                    for part, net in context.income.netted(income, span):
                        yield LivingIncome(income.label, part, net, context.own)

    def _typed_spans(self, context: CaseContext) -> list[Span]:
        points = (p for each in self.periods for p in (each.start, each.end) if p)
        if any(p.base == "life" and p.offsets for p in points):
            raise InputError("periods", "Give them as in a full life, and not counted from “life”.")
        spans = context.timeline.spans(self.periods, LIFE)
        if past := [span for span in spans if span.past]:
            raise InputError(f"periods[{past[0].nth + 1}].start", "Lost years lie after the trial.")
        return spans

    def _earnings_in(self, context: CaseContext, span: Span) -> list[LivingIncome]:
        work = (i for i in context.income.incomes if i.head and i.kind != "pension")
        if all(income.end.day <= span.start.day for income in work):
            return []
        heads = (each for each in context.heads_of(Earnings) if not each.credit)
        claimed = (income for head in heads for income in head.living_income(context))
        return [
            each
            for each in claimed
            if each.span.start.day < span.end.day and span.start.day < each.span.end.day
        ]

    def _typed(self, context: CaseContext, span: Span) -> LivingIncome:
        """A period that ends by retirement is earnings, and one that runs for life is a pension."""
        period, claimed = self.periods[span.nth], self._earnings_in(context, span)
        income = LivingIncome(period.label, span, period.yearly(), context.own)
        retires: Moment | None = max((each.span.end for each in claimed), default=None)
        if context.facts.subject.retirement_age:
            retires = context.timeline.at(RETIREMENT)
        is_work = retires is not None and span.end.day <= retires.day
        if is_work:
            # It is valued against the same life as the earnings that it carries on.
            income = income._replace(table=claimed[0].table if claimed else context.lives.working)
        if self.factor is not None:
            return income._replace(factor=stated(FACTOR, self.factor))
        factors = {each.factor.value: each.factor for each in claimed if each.factor}
        if is_work and len(factors) == 1:
            return income._replace(factor=next(iter(factors.values())))
        if is_work or claimed:
            raise FactNeededError(
                "factor",
                f"Period {span.nth + 1} starts before retirement. If it is earnings, give their "
                "reduction factor, or leave the periods out to follow the earnings head. If it "
                "is a pension, give 1.",
            )
        return income

    def enter_what_follows(self, context: CaseContext) -> None:
        """Two heads may not claim the same lost years."""
        if self.credit or self.chance or self.is_replaced:
            return
        claim, trial = context.income.claim, context.timeline.trial
        if not self.periods:
            claim("lost years", self.name, trial, DEATH, "Remove one.")
            return
        follower = next((h for h in context.heads_of(LostYears) if not h.periods), None)
        for span in self._typed_spans(context):
            period = self.periods[span.nth]
            what = "lost years", period.yearly().value, period.label.casefold()
            claim(what, self.name, span.start, span.end, TWICE)
            work = (i for i in context.income.incomes if i.head and i.kind != "pension")
            during = any(i.runs_on(span.start.day) and not i.residual for i in work)
            if follower and during and self.factor != 1:
                raise FactNeededError(
                    "periods",
                    f"“{follower.name}” and “{self.name}” both claim earnings in the lost years "
                    f"from {span.start}. Remove one. If this is a pension, give a factor of 1.",
                )

    def _multiplier(self, context: CaseContext, income: LivingIncome) -> Step:
        lives, ages = context.lives, (income.span.start.age, income.span.end.age)
        if ages[0] == ages[1]:
            whole, kept = lives.paid_at(ages[0], but_for=True), lives.paid_at(ages[0])
        else:
            full = lives.but_for if income.table is lives.own else lives.working_but_for
            whole, kept = full.between(ages), income.table.between(ages)
        normal = lives.but_for is lives.normal
        source = (
            f"{'A normal life' if normal else 'The life but for the injury'}, less the claimant’s"
        )
        lost = worked("Multiplier for the lost years", Bounded(whole - kept), source, whole.places)
        words = f"{whole.text()} but for the injury, less {kept.text()} as it is"
        if income.factor is None:
            return worded(lost, f"multiplier {words}")
        times = context.own.reduced(lost, income.factor)
        return worded(times, f"multiplier ({words}) × {income.factor.text()} for contingencies")

    def _line(self, context: CaseContext, income: LivingIncome) -> Line:
        (expenses, source), span = self._expenses(context), income.span
        once = span.start == span.end
        surplus = income.yearly * expenses.rest().formula()
        words = f"{income.yearly.value:,.2f}{'' if once else ' a year'}, less {expenses}"
        yearly = sum_of_money("After living expenses", surplus, source)
        yearly = worded(yearly, f"{words} for living expenses")
        # Nothing is spent in these years, so they are no part of the cash flow.
        line = priced(income.label, span, yearly, self._multiplier(context, income), Decimal())
        line = replace(line, period=f"At {span.start}" if once else _lost_part(context, span))
        return reduce(by_chance, income.chances, line)

    def lines(self, context: CaseContext) -> list[Line]:
        self._check_lives(context)
        if context.age < FULL_AGE:
            context.state(_CHILD)
        if self.periods:
            typed = (self._typed(context, span) for span in self._typed_spans(context))
            lines = [self._line(context, income) for income in typed]
            return with_agreed(context, lines, self.periods)
        followed = list(self._followed(context))
        if not followed and not context.timeline.lenient:
            problem = "The case has no future earnings or pension to follow. Give the income here."
            raise FactNeededError("periods", problem)
        if self.factor is not None:
            own = stated(FACTOR, self.factor)
            followed = [each._replace(factor=each.factor and own) for each in followed]
        context.state(_CARRIED_ON)
        lines = [replace(self._line(context, income), nth=None) for income in followed]
        return [line for line in lines if line.amount.value]


def _lost_part(context: CaseContext, span: Span) -> str:
    """The years that a line values, which are those after the death."""
    death = context.own.fixed_death
    if death is None:
        return f"{span}, so far as those years are lost"
    if span.end.age <= death:
        return f"{span}, before the expected death"
    return str(span._replace(start=span.start._replace(age=max(death, span.start.age))))
