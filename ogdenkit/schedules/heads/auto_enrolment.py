"""Lost contributions to a workplace pension (paragraphs 117 to 122)."""

from decimal import Decimal
from typing import Literal, Self

from pydantic import Field, model_validator

from ...core.working.formula import Banded, Formula
from ...core.working.steps import Step, worded, worked
from ...law.payroll import ENROLMENT_AGE
from ...law.tax import TaxYear
from ...schema.fields import FactNeededError, Name, Portion, Share, Tick, wrong
from ..context.adjustments import by_chance
from ..context.case_context import CaseContext
from ..context.employment import Employment
from ..context.lines import Line
from ..context.periods import in_same_unit
from ..context.timeline import Span
from .earnings import Career, Earnings, TwoCareers, residual_key
from .pensionable_pay import (
    beside_gross_pay,
    claim_pension,
    earnings_key,
    earnings_named,
    own_career,
)

_STAYS_IN_PAY = (
    "The member’s own contributions to a workplace pension are left in the lost earnings, and are "
    "not claimed again as pension (Ogden Tables, paragraphs 119 and 122(5))."
)


class AutoEnrolment(TwoCareers):
    """Lost contributions to a workplace pension, as in Example 13. Pay is before tax."""

    title = "Pension contributions"
    usual_section = "Pension"

    kind: Literal["auto-enrolment"]
    earnings: Name = earnings_key()
    but_for: Employment | None = Field(None, title="Its own pay, but for the injury")
    residual: Employment | None = residual_key()
    contribution: Portion | None = Field(
        None,
        title="Contribution",
        description="On pay before tax. Leave it empty for the employer’s legal minimum, which is "
        "now 3%.",
    )
    member_contribution: Portion | None = Field(
        None,
        title="The member’s own part of that",
        description="Like 5%, or 0%. It is claimed here only if the lost earnings are after it.",
    )
    on_all_pay: Tick = Field(False, title="Paid on all pay, and not only qualifying earnings")
    opted_in: Tick = Field(
        False,
        title="Would have opted in",
        description="Otherwise nothing is paid under 22, or on pay of 10,000 or less.",
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.earnings and self.but_for:
            raise wrong("earnings", "Follow an earnings head or give the pay here, and not both.")
        if self.residual and not self.but_for:
            raise wrong("residual", "This head follows an earnings head. Give them there.")
        whole, own = self.contribution, self.member_contribution
        if own and (whole is None or own.formula().exact() > whole.formula().exact()):
            raise wrong("member_contribution", "It is part of the contribution. Give the whole.")
        return self

    def _source(self, context: CaseContext) -> Earnings | None:
        return None if self.but_for else earnings_named(context, self.earnings, "but_for")

    def careers(self, context: CaseContext) -> dict[str, Career]:
        def find() -> dict[str, Career]:
            if source := self._source(context):
                return source.careers(context)
            own = {"but_for": self.but_for, "residual": self.residual}
            return {key: own_career(context, key, each) for key, each in own.items() if each}

        return context.once((self.name, "careers"), find)

    def work_is_unaffected(self, context: CaseContext) -> bool:
        source = self._source(context)
        return self.normal_life or bool(source and source.normal_life)

    def chances(self, context: CaseContext) -> tuple[Share | None, ...]:
        source = self._source(context)
        return source.chance if source else None, self.chance

    def enter_what_follows(self, context: CaseContext) -> None:
        career = self.careers(context)["but_for"]
        claim_pension(context, self, career, self._source(context))
        least = Share(context.tax.payroll().employer_percent).formula().exact()
        more = self.contribution and self.contribution.formula().exact() > least
        if more and self.member_contribution is None and beside_gross_pay(context, career):
            raise FactNeededError(
                "member_contribution",
                f"How much of the {self.contribution} is the member’s own? That part is in the "
                "lost earnings, and cannot be claimed twice (paragraph 119). Give it, or 0%.",
            )

    def lines(self, context: CaseContext) -> list[Line]:
        context.notes[
            "Valuing a pension by its contributions tends to understate it (footnote 54)."
        ] = None
        return [by_chance(line, self.chances(context)[0]) for line in super().lines(context)]

    def _rate(self, context: CaseContext, tax: TaxYear) -> Formula:
        if self.contribution is None:
            return Share(tax.payroll(noting=True).employer_percent).formula()
        own = self.member_contribution
        if own and beside_gross_pay(context, self.careers(context)["but_for"]):
            context.state(_STAYS_IN_PAY)
            return self.contribution.formula() - own.formula()
        return self.contribution.formula()

    def _enrolled(self, context: CaseContext, part: Span, pay: Decimal, tax: TaxYear) -> bool:
        trigger = tax.payroll().enrolment_over
        if self.opted_in or (part.start.age >= ENROLMENT_AGE and pay > trigger):
            return True
        if pay:
            context.state(
                f"No pension contributions are counted under age {ENROLMENT_AGE}, or on pay of "
                f"{trigger:,} or less, which brings no automatic enrolment (paragraph 117)."
            )
            context.warn(
                "Some of this pay brings no automatic enrolment, and earns nothing here. Tick "
                "“Would have opted in” if that is so."
            )
        return False

    def multiplicands(self, context: CaseContext, key: str, span: Span) -> list[tuple[Span, Step]]:
        pay = self.careers(context)[key].employment.pay(context, span.nth)
        young = not self.opted_in and span.start.age < ENROLMENT_AGE
        cuts = [context.timeline.aged(ENROLMENT_AGE)] if young else []
        parts: list[tuple[Span, Step]] = []
        for part, tax in context.income.tax_years(span, cuts):
            if not self._enrolled(context, part, pay.value, tax):
                continue
            yearly = in_same_unit(pay, self._yearly(pay, self._rate(context, tax), tax))
            last = parts[-1] if parts else None
            if last and last[0].end.day == part.start.day and last[1].words == yearly.words:
                parts[-1] = last[0]._replace(end=part.end), last[1]
            else:
                parts.append((part, yearly))
        return parts

    def _yearly(self, pay: Step, rate: Formula, tax: TaxYear) -> Step:
        covered: Formula = pay
        source, words = "On all pay (footnote 50)", f"pay of {pay.value:,.2f}"
        if not self.on_all_pay:
            covered = Banded(pay, tax.bands("qualifying earnings"))
            source = f"On qualifying earnings for {tax.year} (paragraph 122)"
            words = f"the qualifying part of {words}, which is {covered.text()}"
        yearly = worked("Contributions per year", covered * rate, source, 0)
        return worded(yearly, f"{rate.text()} of {words}")
