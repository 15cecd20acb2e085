"""The sums that a death itself brings: the bereavement award, and the funeral."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from pydantic import Field

from ...core.values.dates import written
from ...core.values.errors import InputError
from ...core.values.inputs import choice
from ...core.values.money import money
from ...core.working.steps import Step, stated, sum_of_money
from ...law.bereavement import bereavement_awards, why_not_entitled
from ...law.in_force import series_for
from ...schema.fields import Day, FactNeededError, Money, Portion
from ..case.facts import Facts
from ..context.case_context import CaseContext
from ..context.lines import DependantShare, Line
from .base import Head, InterestWay, usually
from .dependency import Dependants


class _OnDeath(Head):
    fatal = "only"

    interest: InterestWay = usually("interest", "full")

    def interest_starts(self, facts: Facts) -> date:
        assert facts.deceased is not None
        return facts.deceased.date_of_death


class Bereavement(_OnDeath):
    """The statutory sum for the date of death. In Scotland, each relative's own amount."""

    title = "Bereavement"
    usual_section = "Bereavement and funeral"

    kind: Literal["bereavement"]
    amount: Money | None = Field(
        None, title="Amount", description="Leave it empty for the statutory sum."
    )
    dependants: Dependants = Field(
        (), title="Shared equally by", description="Leave it empty for those who are entitled."
    )
    past_share: Portion | None = Field(
        None,
        title="Share for the past",
        description="Needed in Scotland, where interest runs only on this.",
    )

    def _award(self, context: CaseContext, died: date) -> Step:
        facts = context.facts
        awards = series_for(facts.jurisdiction, bereavement_awards())
        award = awards.on(died) if awards else None
        if self.amount is not None:
            if award and award.value not in (None, self.amount):
                context.warn(f"The statutory sum is {money(award.value or Decimal(), 'GBP')}.")
            return stated("Amount", self.amount)
        if award is None or award.value is None or facts.currency != "GBP":
            raise InputError(
                "amount",
                f"We know no statutory sum in {facts.currency} for {facts.jurisdiction} then. "
                "Give the amount.",
            )
        if awards and not awards.is_known_on(died):
            known = written(award.known_to)
            context.notes[f"The bereavement award is known only to {known}."] = None
        if award.unconfirmed:
            context.notes[f"The bereavement award is unconfirmed: {award.unconfirmed}."] = None
        source = f"{facts.jurisdiction}, for deaths from {written(award.applies_from)}"
        return stated("Statutory sum", award.value, source)

    def _takers(self, context: CaseContext, died: date) -> list[str]:
        """Those who are named must be entitled. With no names, it is for all who are."""
        facts, rules = context.facts, context.facts.rules()
        assert facts.deceased is not None
        people = [p for p in facts.dependants if p.relationship in ("partner", "parent")]
        if self.dependants:
            everyone = {each.name: each for each in facts.dependants}
            people = [everyone[choice("dependants", name, everyone)] for name in self.dependants]
        age = facts.deceased.age_when_killed()
        bars = {
            p.name: why_not_entitled(rules, died, age, p.relationship, p.cohabiting_since)
            for p in people
        }
        reasons = [f"{name} is not entitled: {bar}." for name, bar in bars.items() if bar]
        names = [name for name, bar in bars.items() if not bar]
        if reasons and (self.dependants or not names):
            fix = "Take them off this head." if names else "Remove this head."
            raise FactNeededError("dependants", f"{' '.join(reasons)} {fix}")
        listed = {each.name.casefold() for each in facts.dependants}
        # A parent may have the award without being a dependant.
        unlisted = self.awarded_to and self.awarded_to.casefold() not in listed
        if not names and rules.bereavement_rules and not unlisted:
            raise FactNeededError(
                "dependants",
                "Nobody listed is entitled. The award is only for a spouse or civil partner, some "
                "cohabitants, or the parents of a child. List that person, or remove this head.",
            )
        if law := rules.relatives_award_source:
            context.state(f"Each relative’s award for the death is their own ({law}).")
            if names[1:]:
                context.warn("Each relative has their own award. Give each a head, and an amount.")
        return names

    def lines(self, context: CaseContext) -> list[Line]:
        died = self.interest_starts(context.facts)
        award, names = self._award(context, died), self._takers(context, died)
        shares = {name: Fraction(1, len(names)) for name in names}
        stakes = (DependantShare("The award", Decimal(1), shares),) if names else ()
        if self.past_share is None and context.facts.rules().interest_on_past_share:
            problem = "The award is divided between the past and the future. Give it, like 50%."
            raise FactNeededError("past_share", problem)
        line = Line(
            "", f"Death on {written(died)}", "past", sum_of_money("Sum claimed", award), award
        )
        return [replace(line, complete=died, stakes=stakes, past_share=self.past_share)]


class Funeral(_OnDeath):
    """Funeral expenses."""

    title = "Funeral expenses"
    usual_section = "Bereavement and funeral"

    kind: Literal["funeral"]
    amount: Money = Field(title="Amount")
    paid_on: Day | None = Field(
        None, title="Date paid", description="Leave it empty for the date of the death."
    )

    def lines(self, context: CaseContext) -> list[Line]:
        died = self.interest_starts(context.facts)
        day, cost = self.paid_on or died, stated("Amount", self.amount)
        if not died <= day <= context.facts.trial_date:
            raise InputError("paid_on", "It is not between the death and the trial. Check it.")
        when = f"Paid on {written(day)}" if self.paid_on else ""
        return [Line("", when, "past", sum_of_money("Sum claimed", cost), cost, None, day)]
