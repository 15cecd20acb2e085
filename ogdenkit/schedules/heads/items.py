"""Heads that hold a table: receipts and other expenses, and an expert's list of equipment."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ...core.values.errors import InputError
from ...core.values.figures import places_of, rounded
from ...core.working.steps import Step, stated, sum_of_money, worded
from ...schema.fields import (
    Figure,
    Money,
    Name,
    NeededName,
    Portion,
    SignedMoney,
    Tick,
    Typed,
    UnitPrice,
    figure,
    inside,
    wrong,
)
from ...schema.identity import dated
from ..case.counter_answers import Answerable
from ..case.time_points import LIFE, TRIAL, When
from ..context.adjustments import as_allowed, by_chance
from ..context.case_context import CaseContext
from ..context.lines import Line
from ..context.periods import recurring
from ..context.timeline import Span
from .base import Head, InterestWay, usually
from .purchases import MORTALITY, bought_again, bought_once, needed, placed
from .replacement_cycles import read_cycle

MOST_ITEMS = 2_000
UPKEEP = ": upkeep"
Quantity = Annotated[Figure, figure(0, 1_000_000)]


class Item(Answerable):
    in_grid = True

    description: NeededName = Field(title="Description")
    page: Typed = Field("", title="Page", description="Of the bundle.")
    chance: Portion | None = Field(None, title="Chance", description="Like 40%, if not certain.")

    @classmethod
    def form_order(cls) -> list[str]:
        own = [key for key in cls.model_fields if key not in Item.model_fields]
        return [own[0], "description", *own[1:], "page", "chance", *Answerable.model_fields]

    @property
    def called(self) -> str:
        return self.description

    def lines(self, context: CaseContext, head: "Tabular") -> list[Line]:
        raise NotImplementedError


class Expense(Item):
    date: When | None = Field(None, title="Date", description="Or the start of a period, or blank.")
    quantity: Quantity | None = Field(None, title="Quantity")
    unit: Name = Field("", title="Unit", description="Like miles.")
    rate: UnitPrice | None = Field(None, title="Rate")
    amount: SignedMoney | None = Field(None, title="Amount", description="A credit is negative.")
    end: When | None = Field(None, title="To", description="If it ran over a period.")

    @model_validator(mode="after")
    def _priced(self) -> Self:
        quantity, rate, amount = self.quantity, self.rate, self.amount
        if amount is None and rate is None:
            raise wrong("amount", "Give an amount, or a quantity and a rate.")
        if rate is not None and quantity is None and amount != rate:
            raise wrong("quantity", "There is a rate. Say how many at that rate.")
        if quantity is not None and rate is not None and amount is not None:
            # A refund is often written with a plain rate and a negative amount.
            product = rounded(quantity * rate)
            if abs(product) != abs(amount) or product < 0 < amount:
                problem = f"{quantity} × {rate} is {product:,}, and not {amount:,.2f}."
                raise wrong("amount", f"{problem} Correct one, or clear this.")
        if self.end and not self.date:
            raise wrong("date", "The period has an end. Say when it starts.")
        return self

    @property
    def known_by(self) -> str:
        return dated(self.description, self.date)

    def _cost(self) -> Step:
        if self.quantity is None or self.rate is None:
            return stated(self.description, self.amount or Decimal())
        rate = self.rate if self.amount is None else self.rate.copy_sign(self.amount)
        cost = sum_of_money(
            self.description, stated("Quantity", self.quantity) * stated("Rate", rate)
        )
        count = f"{self.quantity:,} {self.unit}".strip()
        return worded(cost, f"{count} × {rate:,.{max(places_of(rate), 2)}f}")

    def lines(self, context: CaseContext, head: "Tabular") -> list[Line]:
        cost = self._cost()
        if self.date is None:
            return [Line("", "", "past", sum_of_money(self.description, cost), cost)]
        start = placed(context, "date", self.date)
        if self.end is None:
            return [bought_once(context, cost, start)]
        end = placed(context, "end", self.end)
        if end.day > context.facts.trial_date:
            raise InputError("end", "It is after the trial. Claim the rest as a recurring cost.")
        if end.day < start.day:
            raise InputError("end", f"It is before the start, at {start}. Change one.")
        period, amount = str(Span(0, start, end, True)), sum_of_money(self.description, cost)
        began = start.day if start.day < end.day else None
        return [Line("", period, "past", amount, cost, None, end.day, began=began)]


class Aid(Item):
    group: Name = Field("", title="Group", description="Like Mobility. It has a subtotal.")
    description: NeededName = Field(title="Item")
    quantity: Quantity = Field(Decimal(1), title="Quantity")
    cost: Money | None = Field(None, title="Cost of each")
    every: Annotated[Annotated[Figure, figure(0.25, 100)] | None, BeforeValidator(read_cycle)] = (
        Field(
            None,
            title="Replaced every",
            description="So many years. Leave it empty if it is bought only once.",
        )
    )
    upkeep: Money = Field(Decimal(), title="Yearly upkeep of each")
    first: When = Field(TRIAL, title="First needed")
    end: When = Field(LIFE, title="Needed until")

    @model_validator(mode="after")
    def _priced(self) -> Self:
        if self.cost is None and not self.upkeep:
            raise wrong("cost", "Give a cost, or a yearly upkeep.")
        return self

    def _for_all(self, label: str, each: Decimal) -> Step:
        if self.quantity == 1:
            return stated(label, each)
        formula = stated("Quantity", self.quantity) * stated(f"{label}, each", each)
        return worded(sum_of_money(label, formula), f"{self.quantity} × {each:,.2f}")

    def lines(self, context: CaseContext, head: "Tabular") -> list[Line]:
        (first, end), lines = needed(context, self.first, self.end), list[Line]()
        mortality = isinstance(head, EquipmentList) and head.mortality
        if self.cost is not None:
            # A thing that is bought once is one whose replacement never comes.
            cost, every = self._for_all(self.description, self.cost), self.every or Decimal(200)
            lines += bought_again(context, cost, first, end, every, mortality, first_is_known=False)
        if self.upkeep:
            yearly = self._for_all(f"{self.description}, upkeep a year", self.upkeep)
            spans = context.timeline.split(0, first, end)
            lines += recurring(context.own, spans, [(UPKEEP, yearly)] * len(spans), "usual")
        if not lines:
            context.warn(f"{self.description} is not needed before the expected age at death.")
        return lines


class Tabular(Head):
    tabular = True
    stands_alone = True

    items: Sequence[Item]

    def _lines_of(self, context: CaseContext, nth: int) -> Iterator[Line]:
        item = self.items[nth]
        with inside(f"items[{nth + 1}]"):
            lines = item.lines(context, self)
            refund = isinstance(item, Expense) and sum(line.amount.value for line in lines) < 0
            lines = [by_chance(line, item.chance) for line in lines]
            lines = as_allowed(lines, item.allowed, refund)
        for line in lines:
            about = item.description + (UPKEEP if line.description == UPKEEP else "")
            yield replace(line, description=about, nth=nth, table="items")

    def lines(self, context: CaseContext) -> list[Line]:
        if (memory := context.item_memory) is None:
            return [line for nth in range(len(self.items)) for line in self._lines_of(context, nth)]
        # An item's lines rest on the case's facts, the rate, and these keys of its head.
        about = self.kind, getattr(self, "mortality", None), context.rate
        return [
            line
            for nth, item in enumerate(self.items)
            for line in memory.lines(
                (about, nth), item, context.warnings, partial(self._lines_of, context, nth)
            )
        ]

    def faults(self, context: CaseContext) -> Iterator[InputError]:
        """Of every item, where `lines` stops at the first."""
        for nth in range(len(self.items)):
            try:
                list(self._lines_of(context, nth))
            except InputError as error:
                yield error


class Expenses(Tabular):
    """Receipts and other items. One dated after the trial is discounted by Table 35."""

    title = "Expenses"
    usual_section = "Expenses"
    fatal = "too"

    kind: Literal["expenses"]
    items: tuple[Expense, ...] = Field((), title="Item", max_length=MOST_ITEMS)


class EquipmentList(Tabular):
    """An expert's table of equipment, with each item's replacements and upkeep."""

    title = "Equipment list"
    usual_section = "Aids and equipment"

    kind: Literal["equipment-list"]
    items: tuple[Aid, ...] = Field((), title="Item", max_length=MOST_ITEMS)
    mortality: Tick = Field(
        False, title=MORTALITY, description="Otherwise by Table 35, to the expected age at death."
    )
    interest: InterestWay = usually("interest", "full")


def items_of(head: Head) -> Sequence[Item]:
    return head.items if isinstance(head, Tabular) else ()
