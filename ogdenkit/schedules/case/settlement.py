"""A case's privileged figures: the risk on liability, offers, and positions at a meeting."""

from decimal import Decimal
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from ...core.values.errors import InputError
from ...schema.fields import (
    Day,
    Identity,
    Model,
    Money,
    Name,
    NeededName,
    Portion,
    Typed,
    one_of,
    signed_money,
    wrong,
)
from .indices import CARE_INDEX
from .time_points import TRIAL, Point, read_point

SIDES = {"claimant": "Claimant", "defendant": "Defendant"}
_Footing = Annotated[str, *one_of({"gross": "Gross", "net": "Net"})]


def _steps(text: str) -> list[tuple[Decimal, Point]]:
    found: list[tuple[Decimal, Point]] = []
    for step in filter(str.strip, text.split(";")):
        amount, _, start = step.casefold().partition(" from ")
        if (found and not start) or (sum_ := signed_money(amount.strip())) < 0:
            raise InputError("", "Write each step with its start, like 100,000; 150,000 from 19.")
        found.append((sum_, read_point(start) if start else TRIAL))
    return found


def _readable(text: str) -> str:
    _steps(text)
    return text


class Offer(Model):
    in_grid = True

    name: NeededName = Field(title="Offer")
    by: Annotated[str, *one_of(SIDES)] = Field(title="Made by")
    amount: Money = Field(title="Amount", description="The lump sum.")
    benefits: _Footing | None = Field(
        None, title="Of benefits", description="Gross if they are still to come off it."
    )
    deductible: Money | None = Field(
        None, title="Benefits to come off", description="Leave it empty for those in the schedule."
    )
    interim_payments: _Footing | None = Field(
        None, title="Of interim payments", description="Gross if they are still to come off it."
    )
    expires: Day | None = Field(
        None, title="Relevant period ends", description="It includes interest to that day."
    )
    payments: Annotated[Typed, AfterValidator(_readable)] = Field(
        "",
        title="And periodical payments",
        description="A year, for life, with any steps: 100,000; 150,000 from 19.",
    )
    index: Name = Field("", title="Their index", description="Leave it empty for ASHE 6115.")

    def steps(self) -> list[tuple[Decimal, Point]]:
        """Each yearly sum, and when it starts."""
        return _steps(self.payments)

    @property
    def follows(self) -> str:
        return self.index or CARE_INDEX

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.deductible is not None and self.benefits != "gross":
            raise wrong("deductible", "Give it only for an offer that is gross of benefits.")
        if self.index and not self.payments:
            raise wrong("index", "It is for periodical payments. Give those, or clear it.")
        return self


class Position(Model):
    head: Identity = Field(
        title="Head", description="Its name or identity, as in the meeting’s table."
    )
    take: Typed = Field(
        title="Take", description="claimant, defendant, a sum, or a share of the gap such as 50%."
    )


class Settlement(Model):
    chance_of_winning: Portion | None = Field(
        None, title="Chance of winning on liability", description="Like 80%, if it is not admitted."
    )
    offers: tuple[Offer, ...] = Field((), title="Offer", max_length=20)
    positions: tuple[Position, ...] = Field((), title="Position", max_length=4_010)
