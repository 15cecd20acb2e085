"""The pension that lost service would have earned (paragraphs 113 and 123)."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from ...core.values.errors import InputError
from ...core.values.figures import trimmed
from ...core.working.formula import Formula, Number, total
from ...core.working.steps import Step, stated, sum_of_money, worded, worked
from ...law.past_periods import counted
from ...law.pension_schemes import EARLIEST_PENSION_AGE, PublicScheme, public_schemes
from ...schema.fields import (
    Answer,
    FactNeededError,
    Figure,
    Money,
    Name,
    OnlyIf,
    Portion,
    Share,
    figure,
    inside,
    one_of,
    wrong,
)
from ..case.facts import NIL
from ..case.time_points import RETIREMENT, Point, When
from ..context.adjustments import by_chance
from ..context.case_context import CaseContext
from ..context.employment import Employment
from ..context.income import Contribution, Income, rank_of
from ..context.lines import CashFlow, Line, derived
from ..context.periods import recurring
from ..context.timeline import DEATH, Moment, Span, whole_periods
from ..fatal.survivor import Survivor
from .base import Head
from .earnings import Career, Earnings, LivingIncome
from .pensionable_pay import (
    beside_gross_pay,
    claim_pension,
    earnings_key,
    earnings_named,
    own_career,
)

PENSION = "How the pension loss is derived"
_FINAL_SALARY = OnlyIf(lambda entries: entries.get("scheme") == "final-salary")
_CAREER_AVERAGE = OnlyIf(lambda entries: entries.get("scheme") != "final-salary")
_COME_OFF = (
    "The member’s contributions to a defined benefit scheme come off the lost pay, before income "
    "tax, since the pension that they would have bought is claimed (Ogden Tables, paragraph 119)."
)
_ONE = Number(Decimal(1))


def _schemes() -> dict[str, str]:
    named = {key: each.title for key, each in public_schemes().items()}
    return {"career-average": "Career average", "final-salary": "Final salary", **named}


class _LostPension(NamedTuple):
    """What lost service would have bought, and when it would have been paid."""

    due: Moment
    whole: Step
    # After any commutation, and its place among the claimant's incomes.
    income: Income
    lump_sum: Step | None


class DefinedBenefit(Head):
    """The pension that lost service would have earned, as in Example 14. Pay is before tax."""

    title = "Defined benefit pension"
    usual_section = "Pension"
    fatal = "never"

    kind: Literal["defined-benefit"]
    scheme: Annotated[str, *one_of(_schemes)] = Field("career-average", title="Scheme")
    earnings: Name = earnings_key()
    residual_in_scheme: Answer | None = Field(
        None,
        title="Residual earnings are in the scheme too",
        description="Needed if the head that it follows has any.",
    )
    member_contribution: Portion | None = Field(
        None,
        title="Member’s contribution",
        description="Like 6.5% of pay. It comes off lost earnings that are given before tax.",
    )
    accrual: Portion | None = Field(
        None,
        title="Accrual rate",
        description="Like 1/49. Leave it empty for a named scheme’s own.",
    )
    revaluation: Annotated[Portion | None, _CAREER_AVERAGE] = Field(
        None,
        title="Revaluation in service, above prices",
        description="A year. Leave it empty for a named scheme’s own, or none.",
    )
    pension_earned: Annotated[Money | None, _CAREER_AVERAGE] = Field(
        None,
        title="Pension a year already earned",
        description="When the lost service began. It loses any revaluation above prices.",
    )
    pension_age: When | None = Field(
        None,
        title="Pension age",
        description="Leave it empty for a named scheme’s own, or retirement.",
    )
    service_to_date: Annotated[Figure, figure(0, 60), _FINAL_SALARY] = Field(
        Decimal(), title="Years already served", description="To claim lost promotion on them."
    )
    pay_on_leaving: Annotated[Money | None, _FINAL_SALARY] = Field(None, title="Pay on leaving")
    already_replaced: Money = Field(
        Decimal(),
        title="Less pension a year from the lost service",
        description="Such as an ill-health award, counted from pension age (paragraph 120).",
    )
    automatic_lump_sum: Annotated[Figure, figure(0, 10)] = Field(
        Decimal(), title="Automatic lump sum", description="As a multiple of the pension, like 3."
    )
    commuted: Portion = Field(NIL, title="Share commuted", description="Like 15%.")
    commutation_factor: Annotated[Figure, figure(0, 50), OnlyIf(lambda e: e.get("commuted"))] = (
        Field(Decimal(12), title="Lump sum for each 1 of pension")
    )
    tax: Portion | None = Field(
        None,
        title="Tax on the pension",
        description="Like 20%. If you leave it empty, it is taxed on top of the claimant’s other "
        "income.",
    )
    service: Employment | None = Field(None, title="Its own lost service and pay")
    survivor: Survivor | None = Field(None, title="Survivor’s pension")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.accrual is None and not self._named:
            raise wrong("accrual", "This is needed. Fill it in, or name the scheme.")
        if self.survivor and self.tax is None:
            raise wrong("tax", "A survivor’s pension needs a rate of tax. Give one, like 20%.")
        if self.service and self.residual_in_scheme is not None:
            raise wrong("residual_in_scheme", "It applies only if an earnings head is followed.")
        return self

    @property
    def _named(self) -> PublicScheme | None:
        return public_schemes().get(self.scheme)

    @property
    def _growth(self) -> Share:
        usual = self._named.revaluation if self._named else None
        own = usual if self.revaluation is None else self.revaluation
        return NIL if own is None or self.scheme == "final-salary" else own

    def _source(self, context: CaseContext) -> Earnings | None:
        """With service of its own, it names a head only to say whose pay bore the contributions."""
        if self.service and not self.earnings:
            return None
        return earnings_named(context, self.earnings, "service")

    def _chances(self, context: CaseContext) -> tuple[Share | None, Share | None]:
        source = None if self.service else self._source(context)
        return source.chance if source else None, self.chance

    def _careers(self, context: CaseContext) -> dict[str, Career]:
        if self.service:
            for number, period in enumerate(self.service.periods, 1):
                if period.multiplier is not None:
                    problem = "Service is counted in years, and has no multiplier. Clear it."
                    raise InputError(f"service.periods[{number}].multiplier", problem)
            return {"but_for": own_career(context, "service", self.service)}
        careers = earnings_named(context, self.earnings, "service").careers(context)
        if "residual" in careers and self.residual_in_scheme is None:
            problem = "The claimant has residual earnings. Say whether those earn this pension too."
            raise FactNeededError("residual_in_scheme", problem)
        return {k: c for k, c in careers.items() if k == "but_for" or self.residual_in_scheme}

    def enter_what_follows(self, context: CaseContext) -> None:
        self._worked(context)

    def _worked(self, context: CaseContext) -> _LostPension | None:
        return context.once((self.name, "pension"), lambda: self._enter(context))

    def _enter(self, context: CaseContext) -> _LostPension | None:
        careers, source = self._careers(context), self._source(context)
        claim_pension(context, self, careers["but_for"], None if self.service else source)
        due = self._due(context, careers["but_for"])
        if not careers["but_for"].spans:
            return None
        self._enter_contributions(context, careers, source.name if source else "")
        self._say_what_it_assumes(context)
        whole, kept = self._pensions(context, careers)
        yearly = whole
        if self.commuted:
            left = whole * self.commuted.rest().formula()
            yearly = self._shown(worked("Pension after commutation", left, "Paragraph 123(3)", 0))
        sums = [(whole - yearly) * self.commutation_factor] if self.commuted else []
        sums += [whole * self.automatic_lump_sum] if self.automatic_lump_sum else []
        lump = self._shown(worked("Tax-free lump sum", total(sums), "Paragraph 123(3)", 0))
        incomes = context.income.incomes
        if self.tax is None and not any(not i.head and i.end == DEATH for i in incomes):
            raise FactNeededError(
                "tax",
                "The tax on this pension depends on what else the claimant will have. Give a "
                "rate, like 20%, or enter the state pension as the claimant’s other income.",
            )
        rank = max(map(rank_of, self._chances(context)))
        income = Income(
            due, DEATH, yearly, "pension", self.name, self.tax is None, self.credit, rank
        )
        incomes.append(income)
        if kept is not None and kept.value:
            incomes.append(Income(due, DEATH, kept, "pension", label=f"{self.name}, the part kept"))
        return _LostPension(due, whole, income, lump if sums else None)

    def _shown(self, step: Step) -> Step:
        return derived(step, PENSION, self.name)

    def _due(self, context: CaseContext, career: Career) -> Moment:
        timeline, scheme = context.timeline, self._named
        with inside("pension_age"):
            if self.pension_age or not scheme:
                due = timeline.at(self.pension_age or RETIREMENT, career.employment.retirement_age)
                if due == DEATH:
                    raise InputError("", "Give an age, a date or “state pension”.")
                return due
        leaves = career.spans[-1].end if career.spans else timeline.trial
        if scheme.pension_age is not None and leaves.age >= scheme.pension_age:
            return leaves
        return max(timeline.at(Point("state pension")), timeline.aged(EARLIEST_PENSION_AGE), leaves)

    def _enter_contributions(
        self, context: CaseContext, careers: dict[str, Career], head: str
    ) -> None:
        rate, free = self.member_contribution, self._named and not self._named.member_pays
        if self.credit or not beside_gross_pay(context, careers["but_for"]):
            if rate:
                context.warn("No earnings are claimed before tax, so no contributions come off.")
            return
        if rate is None and not free:
            raise FactNeededError(
                "member_contribution",
                "What share of pay did the member pay for this pension? It comes off the lost "
                "earnings (paragraph 119). Give it, like 6.5%, or 0% if none comes off them.",
            )
        if not rate:
            return
        context.state(_COME_OFF)
        for key, (employment, spans, _) in careers.items():
            for nth, start, end in whole_periods(spans):
                paid = employment.pay(context, nth) * rate.formula()
                paid = paid * self.chance.formula() if self.chance else paid
                yearly = sum_of_money("Member’s contributions", paid, "Paragraph 119")
                context.income.contributions.append(
                    Contribution(start, end, yearly, key == "residual", head)
                )

    def _say_what_it_assumes(self, context: CaseContext) -> None:
        if scheme := self._named:
            rise = f"by {self._growth} a year more than prices" if self._growth else "with prices"
            if scheme.revaluation is None and self.revaluation is None:
                rise = "with average earnings, which are taken to keep pace with prices"
            context.state(
                f"{self.name}: in the {scheme.title}, each year of service earns a pension of "
                f"{self.accrual or scheme.accrual} of that year’s pay. It is revalued in service "
                f"{rise}, and after that with prices. Inflation is ignored "
                "(Ogden Tables, Example 14)."
            )
            if scheme.unconfirmed:
                context.notes[f"Unconfirmed for the {scheme.title}: {scheme.unconfirmed}."] = None

    def _grown(self, years: Decimal) -> Formula:
        return (_ONE + self._growth.formula()) ** Number(trimmed(years, 2))

    def _years(self, span: Span, leaves: Decimal, whose: str) -> Step:
        """A span's years of service, each with any revaluation from its end until leaving."""
        first, last = span.start.age, span.end.age
        if self._growth:
            years = (self._grown(leaves - first) - self._grown(leaves - last)) / (
                self._growth.formula()
            )
            label = f"{whose} from age {first} to {last}, in years, revalued to age {leaves}"
            return worked(label, years, "Each year’s pension grows from the end of that year", 4)
        if span.past:
            return counted(span.start.day, span.end.day, "year")
        return stated(f"Years of service: {str(span).lower()}", last - first, "")

    def _earned(self, context: CaseContext, career: Career, whose: str) -> tuple[Formula, Step]:
        """The pay that a career's service counts, and its last rate of pay."""
        employment, spans, factor = career
        years: dict[int, list[Formula]] = {}
        for span in spans:
            length = self._years(span, spans[-1].end.age, whose)
            if span.past:
                years.setdefault(span.nth, []).append(length)
            else:
                assert factor is not None
                years.setdefault(span.nth, []).insert(0, length * factor)
        service = [
            worked(f"{whose}, in years", total(parts), "Paragraph 123(1)", context.own.places)
            for parts in years.values()
        ]
        pay = [employment.pay(context, nth) for nth in years]
        if self.scheme == "final-salary":
            return total(service) * pay[-1], pay[-1]
        return total(length * rate for length, rate in zip(service, pay, strict=True)), pay[-1]

    def _revalued(self, career: Career, since: Decimal, whose: str) -> list[Step]:
        """What staying in service adds to the pension that was already earned."""
        if not self._growth:
            return []
        if self.pension_earned is None:
            raise FactNeededError(
                "pension_earned",
                "Leaving the scheme also loses revaluation on the pension already earned. Give "
                "that pension, from the last benefit statement, or 0.",
            )
        if not self.pension_earned:
            return []
        earned = stated("Pension already earned", self.pension_earned)
        gain = earned * (self._grown(career.spans[-1].end.age - since) - 1)
        gain = gain * career.factor if career.factor else gain
        return [worked(f"Revaluation of the pension already earned, {whose}", gain, "", 0)]

    def _pensions(
        self, context: CaseContext, careers: dict[str, Career]
    ) -> tuple[Step, Step | None]:
        """The pension a year that is lost, and any that is known to be kept."""
        lost_career, scheme = careers["but_for"], self._named
        accrual = (scheme.accrual if self.accrual is None and scheme else self.accrual) or NIL
        left, since = careers.get("residual"), lost_career.spans[0].start.age
        whose = "Service but for the injury" if left else "Lost service"
        earned, final = self._earned(context, lost_career, whose)
        if self.service_to_date:
            if self.scheme != "final-salary" or self.pay_on_leaving is None:
                key = "pay_on_leaving" if self.scheme == "final-salary" else "service_to_date"
                raise InputError(
                    key, "Lost promotion needs a final salary scheme and the pay on leaving."
                )
            rise = final - stated("Pay on leaving", self.pay_on_leaving)
            earned += stated("Years already served", self.service_to_date) * rise
        lost = total(
            [earned * accrual.formula(), *self._revalued(lost_career, since, "but for the injury")]
        )
        kept: list[Step] = []
        if left and left.spans:
            still = self._earned(context, left, "Service as it is")[0] * accrual.formula()
            more = total([still, *self._revalued(left, since, "as it is")])
            kept.append(worked("Pension from service as it is", more, "Paragraph 123(2)", 0))
        if self.already_replaced:
            kept.append(stated("Pension already replaced", self.already_replaced))
        net: Formula = lost - total(kept) if kept else lost
        pension = self._shown(worked("Lost pension per year", net, "Paragraph 123(2)", 0))
        if pension.value < 0:
            context.warn("More pension is replaced than lost, so this head reduces the claim.")
        if self.pension_earned:
            kept.append(stated("Pension already earned", self.pension_earned))
        if not kept or self.credit:
            return pension, None
        return pension, sum_of_money("Pension that is kept", total(kept))

    def _after_tax(self, context: CaseContext, lost: _LostPension) -> list[tuple[Span, Step]]:
        return context.once((self.name, "after tax"), lambda: self._taxed(context, lost))

    def _taxed(self, context: CaseContext, lost: _LostPension) -> list[tuple[Span, Step]]:
        spans = context.timeline.split(0, lost.due, DEATH)
        if self.tax is None:
            return [part for span in spans for part in context.income.netted(lost.income, span)]
        net = lost.income.yearly * self.tax.rest().formula()
        less = f", less {self.commuted} commuted" if self.commuted else ""
        words = f"{lost.whole.text()} a year{less}, less tax at {self.tax}"
        yearly = worded(sum_of_money("Pension after tax", net, "Paragraph 123(5)"), words)
        return [(span, yearly) for span in spans]

    def lines(self, context: CaseContext) -> list[Line]:
        if (lost := self._worked(context)) is None:
            return []
        parts = self._after_tax(context, lost)
        rows = [("Pension", net) for _, net in parts]
        lines = recurring(context.own, [span for span, _ in parts], rows, "usual")
        if self.survivor and self.tax is not None:
            gross = lost.whole * self.survivor.share.formula() * self.tax.rest().formula()
            yearly = sum_of_money("Survivor’s pension after tax", gross, "Before any commutation")
            start = max(lost.due.age, context.age)
            lines.append(self.survivor.line(context, self._shown(yearly), start))
        if lost.lump_sum:
            lines.append(_lump_sum(context, lost.due, lost.lump_sum))
        return [by_chance(line, self._chances(context)[0]) for line in lines]

    def living_income(self, context: CaseContext) -> Iterator[LivingIncome]:
        lost = self._worked(context)
        for span, net in self._after_tax(context, lost) if lost else ():
            if not span.past:
                yield LivingIncome(self.name, span, net, context.own, None, self._chances(context))

    def lump_sum_due(self, context: CaseContext) -> Iterator[LivingIncome]:
        """Its span has no length."""
        lost = self._worked(context)
        if lost and lost.lump_sum and lost.due.day >= context.facts.trial_date:
            at, chances = Span(0, lost.due, lost.due, False), self._chances(context)
            yield LivingIncome(
                f"{self.name}: lump sum", at, lost.lump_sum, context.own, None, chances
            )


def _lump_sum(context: CaseContext, due: Moment, lump: Step) -> Line:
    when = f"At {due}"
    if due.day < context.facts.trial_date:
        return Line("Lump sum", when, "past", sum_of_money("Lump sum", lump), lump, None, due.day)
    factor = context.lives.paid_at(due.age)
    if not factor.value:
        when += ", after the expected death"
    amount = sum_of_money("Lump sum", lump * factor, "Paragraph 123(5)")
    flows = (CashFlow(due.age, due.age, lump.value),)
    return Line("Lump sum", when, "future", amount, lump, factor, None, flows)
