"""Accommodation: the capital that it ties up, and what it costs to adapt and to run."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from ...core.ogden.chooser import EXACT_PLACES
from ...core.values.errors import InputError
from ...core.values.figures import trimmed
from ...core.working.formula import Formula, Negative, Number
from ...core.working.steps import Step, stated, sum_of_money, worded, worked
from ...schema.fields import FactNeededError, Model, Money, Name, OnlyIf, Portion, Share
from ..case.people import Age
from ..case.time_points import When
from ..context.adjustments import credited
from ..context.case_context import CaseContext
from ..context.lines import CashFlow, Line
from ..context.periods import MOST_PERIODS, PaidPeriod, valued
from ..context.timeline import Moment
from .base import Head
from .purchases import bought_once, placed

# Fewer years than this bring a warning. The threshold is ours: the court named none.
_SHORT_LIFE = 15
_SWIFT = "Swift v Carpenter [2020] EWCA Civ 1295"
SWIFT_SUM = "Extra capital less the reversion"
_STAGES = (
    "Swift v Carpenter had one stage. Where the extra capital changes, each stage is valued as a "
    "life interest for its own years, at the rate for the reversion."
)
_BETTERMENT = "Betterment comes off the cost of adaptations, and is added to the extra capital."


class LaterStage(Model):
    in_grid = True

    start: When = Field(title="From", description="Like 28, when they would have bought a home.")
    price: Money | None = Field(
        None, title="Home needed", description="Leave it empty if it does not change."
    )
    own_home: Money | None = Field(
        None, title="Home but for the injury", description="Leave it empty if it does not change."
    )
    label: Name = Field("", title="Label")


class _Homes(NamedTuple):
    place: str
    label: str
    # Years from trial.
    wait: Decimal
    price: Step
    own: Step


class Accommodation(Head):
    """The extra capital in a home, less its reversion (Swift v Carpenter), and its costs."""

    title = "Accommodation"
    stands_alone = True
    usual_section = "Accommodation"
    fatal = "never"

    kind: Literal["accommodation"]
    price: Money = Field(title="Price of the home needed")
    own_home: Money = Field(Decimal(), title="Price of the home but for the injury")
    bought: When | None = Field(
        None,
        title="Bought on",
        description="A date, past or future, or an age. Leave it empty for the date of trial.",
    )
    years: Age | None = Field(
        None, title="Years", description="Leave it empty for the claimant’s life expectancy."
    )
    reversion_rate: Portion = Field(Share(Decimal(5)), title="Rate for the reversion")
    adaptations: Money = Field(Decimal(), title="Adaptations")
    betterment: Annotated[Money, OnlyIf(lambda e: e.get("adaptations"))] = Field(
        Decimal(), title="Betterment", description="What the adaptations add to the home’s value."
    )
    moving_costs: Money = Field(Decimal(), title="Costs of buying and moving")
    stages: tuple[LaterStage, ...] = Field((), title="Later stage", max_length=20)
    periods: tuple[PaidPeriod, ...] = Field((), title="Extra running cost", max_length=MOST_PERIODS)

    def _day(self, context: CaseContext) -> Moment:
        if self.bought is not None:
            return placed(context, "bought", self.bought)
        if self.interest_from and not any(period.start for period in self.periods):
            problem = "Interest is claimed, so money has been spent. Say when the home was bought."
            raise FactNeededError("bought", problem)
        return context.timeline.trial

    def _homes(self, context: CaseContext) -> list[_Homes]:
        needed, own = "Home needed", "Home but for the injury"
        wait = max(self._day(context).age - context.age, Decimal())
        found = [_Homes("", "", wait, stated(needed, self.price), stated(own, self.own_home))]
        for number, stage in enumerate(self.stages, 1):
            place, last = f"stages[{number}].", found[-1]
            wait = placed(context, f"{place}start", stage.start).age - context.age
            if wait <= last.wait:
                before = "the stage before" if number > 1 else "the purchase or the trial"
                raise InputError(f"{place}start", f"It is no later than {before}. Change it.")
            price = last.price if stage.price is None else stated(needed, stage.price)
            lost = last.own if stage.own_home is None else stated(own, stage.own_home)
            found.append(_Homes(place, stage.label, wait, price, lost))
        return found

    def _capital(self, context: CaseContext, years: Step, added: Step | None) -> Iterator[Line]:
        every = self._homes(context)
        homes = [each for each in every if each.wait < years.value or not each.wait]
        if len(homes) < len(every):
            context.warn("A stage starts after the expected death, and is not reached.")
        if homes[1:]:
            context.state(_STAGES)
        one = Number(Decimal(1))
        grown = one + self.reversion_rate.formula()
        edges = [*(stated("Years from trial", each.wait, "") for each in homes), years]
        for each, (start, end) in zip(homes, pairwise(edges), strict=True):
            if each.own.value > each.price.value:
                problem = "It is more than the home needed, so no capital is extra."
                raise InputError(f"{each.place}own_home", problem)
            capital: Formula = (each.price + added if added else each.price) - each.own
            extra = worded(
                sum_of_money("Extra capital", capital), f"extra capital {capital.text()}"
            )
            left = (grown ** Negative(start) if start.value else one) - grown ** Negative(end)
            share = worked("Share left after the reversion", left, _SWIFT, EXACT_PLACES)
            share = worded(share, f"life interest {left.text()}")
            amount = sum_of_money(SWIFT_SUM, extra * share)
            ages = (trimmed(context.age + wait, 2) for wait in (each.wait, end.value))
            period = (
                "Age {} to {}".format(*ages) if homes[1:] or each.wait else f"{years.value} years"
            )
            flows = (CashFlow(context.age, context.age, amount.value),)
            yield Line(each.label, period, "future", amount, extra, share, None, flows)

    def lines(self, context: CaseContext) -> list[Line]:
        if self.betterment > self.adaptations:
            raise InputError("betterment", "It is more than the adaptations cost. Check both.")
        years = context.own.expectancy() if self.years is None else stated("Years", self.years)
        if years.value < _SHORT_LIFE:
            context.warn(
                f"The period is only {years.value} years. Swift v Carpenter left open whether its "
                "method suits a short life expectancy."
            )

        day = self._day(context)

        def on_the_day(label: str, cost: Step) -> Line:
            if day != context.timeline.trial:
                return replace(bought_once(context, cost, day), description=label)
            flows = (CashFlow(context.age, context.age, cost.value),)
            return Line(label, "", "future", sum_of_money(label, cost), cost, flows=flows)

        added = stated("Betterment", self.betterment) if self.betterment else None
        lines = list(self._capital(context, years, added))
        costs = {"Costs of buying and moving": self.moving_costs, "Adaptations": self.adaptations}
        lines += [on_the_day(label, stated(label, cost)) for label, cost in costs.items() if cost]
        if added:
            context.state(_BETTERMENT)
            lines.append(credited(on_the_day("Less betterment", added)))
        if self.periods:
            lines += valued(context, self.periods, prefix="Extra running costs")
        return lines
