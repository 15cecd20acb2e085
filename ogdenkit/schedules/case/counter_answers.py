"""What a counter-schedule says of a head or an item, and what it records of the claim."""

from decimal import Decimal
from typing import Annotated

from pydantic import Field

from ...schema.fields import (
    Figure,
    Identity,
    InAnswer,
    Model,
    Name,
    Prose,
    SignedMoney,
    figure,
    one_of,
)
from ...schema.identity import dated

STANCES = {"agreed": "Agreed", "disputed": "Disputed", "not-known": "Not known"}
_Sum = Annotated[Figure, figure(-1e14, 1e14)]


class Answerable(Model):
    """A head or an item, which the other side's case may have too."""

    id: Identity = Field(
        "",
        title="Identity",
        description="Leave it empty to use its name. Renaming it does not change this.",
    )
    answers: Identity = Field(
        "",
        title="Paired with",
        description="The identity of the same thing in the other side’s case.",
    )
    stance: Annotated[Annotated[str, *one_of(STANCES)] | None, InAnswer()] = Field(
        None, title="Answer"
    )
    reason: Annotated[Prose, InAnswer()] = Field("", title="Reason")
    allowed: Annotated[SignedMoney | None, InAnswer()] = Field(
        None,
        title="Sum allowed",
        description="Before interest, in place of the sum that is worked.",
    )

    @property
    def called(self) -> str:
        raise NotImplementedError

    @property
    def known_by(self) -> str:
        return self.called


class ClaimedItem(Model):
    id: Identity = Field(title="Identity")
    name: Name = Field(title="Name")
    date: Name = Field("", title="Date")
    past: _Sum = Field(Decimal(), title="Past loss")
    future: _Sum = Field(Decimal(), title="Future loss")

    @property
    def called(self) -> str:
        return self.name

    @property
    def known_by(self) -> str:
        return dated(self.name, self.date)


class ClaimedHead(ClaimedItem):
    general: _Sum = Field(Decimal(), title="General damages")
    interest: _Sum = Field(Decimal(), title="Interest")
    items: tuple[ClaimedItem, ...] = Field((), title="Item")

    @property
    def loss(self) -> Decimal:
        return self.general + self.past + self.future


class Claimed(Model):
    """The claimant's figures as they were served. Answering a schedule writes it."""

    total: _Sum = Field(title="Total claimed")
    sums: tuple[ClaimedHead, ...] = Field((), title="Head")
