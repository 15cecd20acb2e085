"""Sums that are entered as they are."""

from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from ...core.values.dates import written
from ...core.values.errors import InputError
from ...core.values.money import money
from ...core.working.steps import Step, stated, sum_of_money, trail, worded
from ...law.prices import SIMMONS_FROM, latest_month, month_name, read_month, uprated
from ...law.whiplash import LONGEST_WHIPLASH, MOST_UPLIFT, TARIFF_SOURCE, tariff_band
from ...schema.fields import (
    Answer,
    FactError,
    Figure,
    Kind,
    Money,
    OnlyIf,
    Portion,
    Prose,
    Tick,
    figure,
    one_of,
    wrong,
)
from ..case.facts import Facts
from ..context.case_context import CaseContext
from ..context.lines import CashFlow, Line
from .base import Head, InterestWay

GENERAL = "General damages"
_PARTS = {
    "general": "General damages, with interest from service",
    "past": "A past loss",
    "future": "A future loss",
}
_APPROACHES = {"smith-v-manchester": "Smith v Manchester award", "blamire": "Blamire award"}
_AUTHORITIES = {
    "smith-v-manchester": "Smith v Manchester Corporation (1974) 17 KIR 1",
    "blamire": "Blamire v South Cumbria Health Authority [1993] PIQR Q1",
}

_SIMMONS = (
    "An award from before April 2013 gains the 10% of Simmons v Castle. Turn that off if there is "
    "a conditional fee agreement from before then, and consider doing so in a mesothelioma claim."
)
_TARIFF = (
    "Unconfirmed for whiplash: that the tariff is only for those inside a motor vehicle, that it "
    "is not uprated, and that a court may add up to 20%. Other injuries are valued apart, with a "
    "check for overlap (Hassam v Rabot [2024] UKSC 11)."
)

Month = Annotated[str, PlainValidator(lambda text: read_month("", text)), Kind("month")]


def _latest_by(facts: Facts) -> str:
    """The last month up to the trial whose RPI is known."""
    return min(f"{facts.trial_date:%Y-%m}", latest_month())


class LumpSum(Head):
    """A sum taken as it is."""

    title = "Lump sum"
    stands_alone = True
    usual_section = "Other costs"
    fatal = "too"

    kind: Literal["lump-sum"]
    amount: Money = Field(title="Amount")
    counts_as: Annotated[str, *one_of(_PARTS)] = Field(title="Counts as")
    as_at: Month | None = Field(
        None,
        title="At the prices of",
        description="A month, like 2021-09. The amount is uprated to the trial by the RPI.",
    )
    uprated_to: Annotated[Month | None, OnlyIf(lambda e: e.get("as_at"))] = Field(
        None,
        title="Uprated to",
        description="Leave it empty for the month of trial or the latest known.",
    )
    simmons: Annotated[Answer | None, OnlyIf(lambda e: e.get("as_at"))] = Field(
        None,
        title="Add 10% for Simmons v Castle",
        description="If you leave it empty, it is added to general damages from before April "
        "2013, in England and Wales.",
    )
    past_share: Annotated[Portion | None, OnlyIf(lambda e: e.get("counts_as") == "general")] = (
        Field(
            None, title="Share for the past", description="In Scotland, interest runs only on this."
        )
    )
    interest: InterestWay = Field(
        "usual",
        title="Interest",
        description="Unless it is none, general damages take their own rate.",
    )

    def default_section(self) -> str:
        return GENERAL if self.counts_as == "general" else self.usual_section

    def pins(self, facts: Facts) -> dict[str, Any]:
        return {"uprated_to": self.uprated_to or _latest_by(facts)} if self.as_at else {}

    def _uprated(self, context: CaseContext, amount: Step, since: str) -> tuple[Step, str]:
        latest = _latest_by(context.facts)
        to = self.uprated_to or latest
        if to != latest:
            context.warn(f"It can be uprated to {month_name(latest)}. Clear “Uprated to” for that.")
        elif to != f"{context.facts.trial_date:%Y-%m}":
            context.notes[f"The RPI is known only to {month_name(to)}, and is taken to then."] = (
                None
            )
        simmons = self.simmons
        if simmons is None:
            due = self.counts_as == "general" and context.facts.rules().simmons
            if simmons := due and since < SIMMONS_FROM <= to:
                context.notes[_SIMMONS] = None
        try:
            value = uprated(amount, since, to, bool(simmons))
        except InputError as error:
            keys = {"simmons": "simmons", "to": "uprated_to" if self.uprated_to else "as_at"}
            raise InputError(keys.get(error.field, "as_at"), error.problem) from None
        then = f"{money(self.amount, context.facts.currency)} in {month_name(since)}"
        more = ", with 10% more (Simmons v Castle)" if simmons else ""
        steps = (each for each in trail([value]) if each.label.startswith("RPI"))
        index = {each.label.removeprefix("RPI for "): each.text() for each in steps}
        ratio = f"{index[month_name(to)]} ÷ {index[month_name(since)]}"
        value = worded(value, f"{self.amount:,.2f} × {ratio} by the RPI{' × 110%' if more else ''}")
        return value, f"{then}, at the prices of {month_name(to)}{more}"

    def lines(self, context: CaseContext) -> list[Line]:
        amount, about = stated("Amount", self.amount), ""
        if self.as_at is not None:
            amount, about = self._uprated(context, amount, self.as_at)
        flows = (
            (CashFlow(context.age, context.age, amount.value),)
            if self.counts_as == "future"
            else ()
        )
        claimed, share = sum_of_money("Sum claimed", amount), self.past_share
        return [Line(about, "", self.counts_as, claimed, amount, flows=flows, past_share=share)]


class Whiplash(Head):
    """The tariff for whiplash from a road accident in England and Wales, by the accident's date."""

    title = "Whiplash tariff"
    stands_alone = True
    usual_section = GENERAL
    fatal = "too"

    kind: Literal["whiplash"]
    months: Annotated[Figure, figure(0.01, 1200)] = Field(title="Months that it lasts")
    psychological: Tick = Field(False, title="With minor psychological injury")
    uplift: Portion | None = Field(
        None, title="Uplift in an exceptional case", description=f"Up to {MOST_UPLIFT}%."
    )

    @model_validator(mode="after")
    def _within_the_tariff(self) -> Self:
        if self.months > LONGEST_WHIPLASH:
            raise wrong("months", "The tariff stops at two years. Claim a lump sum in its place.")
        if self.uplift and self.uplift.formula().exact() * 100 > MOST_UPLIFT:
            raise wrong("uplift", f"A court may add no more than {MOST_UPLIFT}%.")
        return self

    def lines(self, context: CaseContext) -> list[Line]:
        facts, instead = context.facts, "Claim a lump sum in its place."
        if not facts.rules().whiplash_tariff or facts.currency != "GBP":
            raise InputError("kind", f"The tariff is in pounds, for England and Wales. {instead}")
        if facts.injury_date is None:
            raise FactError("injury_date", "The whiplash tariff depends on it. Fill it in.")
        if (band := tariff_band(facts.injury_date, self.months)) is None:
            raise InputError("kind", f"The accident was before the tariff began. {instead}")
        context.notes[_TARIFF] = None
        if facts.injury_date > band.known_to:
            context.warn(f"The tariff is known only to {written(band.known_to)}. Check it.")
        months, alone, with_more = band.value
        source = f"{TARIFF_SOURCE}, for accidents from {written(band.applies_from)}"
        tariff = stated("Tariff", with_more if self.psychological else alone, source)
        about = f"Whiplash of not more than {months} months"
        about += ", with minor psychological injury" if self.psychological else ""
        if self.uplift:
            raised = sum_of_money("With the uplift", tariff + tariff * self.uplift.formula())
            tariff = worded(raised, f"{tariff.text()}, with {self.uplift} more")
        return [
            Line(f"{about} ({source})", "", "general", sum_of_money("Sum claimed", tariff), tariff)
        ]


class EarningCapacity(Head):
    """A broad sum for future earnings, where a multiplier and a multiplicand will not serve."""

    title = "Smith v Manchester or Blamire"
    stands_alone = True
    usual_section = "Earnings"
    fatal = "never"
    follows = "earnings"

    kind: Literal["earning-capacity"]
    approach: Annotated[str, *one_of(_APPROACHES)] = Field(title="Approach")
    amount: Money | None = Field(None, title="Amount")
    years: Annotated[Figure, figure(0, 50)] | None = Field(None, title="Or years of net pay")
    net_pay: Annotated[Money | None, OnlyIf(lambda e: e.get("years"))] = Field(
        None, title="Net pay a year"
    )
    reasoning: Prose = Field(
        "", title="Reasoning", description="Why the tables are not used, and why this sum is fair."
    )

    @model_validator(mode="after")
    def _one_sum(self) -> Self:
        if (self.amount is None) == (self.years is None):
            raise wrong("amount", "Give an amount or years of net pay, and not both.")
        if (self.years is None) != (self.net_pay is None):
            raise wrong("net_pay", "Give it with the years of net pay, and only then.")
        return self

    def prose(self) -> str:
        return f"{self.narrative}\n\n{self.reasoning}".strip()

    def lines(self, context: CaseContext) -> list[Line]:
        if not self.reasoning and context.facts.side == "claimant":
            raise InputError("reasoning", "This is needed. Fill it in.")
        name, source = _APPROACHES[self.approach], _AUTHORITIES[self.approach]
        if self.years is None or self.net_pay is None:
            base, years = stated("Amount", self.amount or Decimal()), None
        else:
            base, years = stated("Net pay a year", self.net_pay), stated("Years", self.years)
        amount = sum_of_money("Sum claimed", base * years if years else base, source)
        flows = (CashFlow(context.age, context.age, amount.value),)
        period = f"{self.years} × a year’s net pay" if years else ""
        return [Line(name, period, "future", amount, base, years, flows=flows)]
