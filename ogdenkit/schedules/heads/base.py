"""What every head of loss has."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from ...schema.fields import (
    AnyRate,
    Day,
    InAnswer,
    Name,
    NeededName,
    OnlyIf,
    Portion,
    Prose,
    SignedMoney,
    Tick,
    one_of,
    wrong,
)
from ..case.counter_answers import STANCES, Answerable
from ..case.facts import Facts
from ..context.case_context import CaseContext
from ..context.lines import Line

BENEFITS = {"none": "None", "earnings": "Earnings", "care": "Care", "mobility": "Mobility"}
Benefits = Annotated[str, *one_of(BENEFITS)]
FORMS = {"lump-sum": "A lump sum", "periodical": "Periodical payments"}
IndexName = Annotated[Name, OnlyIf(lambda entries: entries.get("paid_as") == "periodical")]
InterestWay = Annotated[
    str,
    *one_of(
        {
            "usual": "The usual way for this loss",
            "half": "Half rate, from the injury or death",
            "half-from-start": "Half rate, from when this loss began",
            "full-from-middle": "Full rate, from the middle of each period",
            "full": "Full rate, from when each loss was complete",
            "none": "None",
        }
    ),
]


# The keys of a head that only a counter-schedule has.
IN_ANSWER = (
    "stance",
    "reason",
    "future_stance",
    "future_reason",
    "allowed",
    "allowed_past",
    "allowed_future",
)


class Head(Answerable):
    """A new kind of head is a subclass with a `kind`, a `title`, its own fields and `lines`."""

    title: ClassVar[str]
    usual_section: ClassVar[str]
    # Whether it holds a table of `items`, each of which is a loss of its own.
    tabular: ClassVar[bool] = False
    # Whether a fatal claim has it. The "estate" may claim it for the time up to the death.
    fatal: ClassVar[Literal["only", "too", "estate", "never"]] = "estate"

    # The kind of loss, for a jurisdiction that has a discount rate for each.
    follows: ClassVar[Literal["care", "earnings", "prices"]] = "prices"

    # Whether other heads rest on it, so that it is entered before them.
    leads: ClassVar[bool] = False
    # Whether it rests only on its own keys, the dates and the life, and on no other head.
    stands_alone: ClassVar[bool] = False

    kind: str
    name: NeededName = Field(title="Name")
    allowed_past: Annotated[SignedMoney | None, InAnswer()] = Field(
        None, title="Or sum allowed for the past", description="Before interest."
    )
    allowed_future: Annotated[SignedMoney | None, InAnswer()] = Field(
        None, title="And sum allowed for the future"
    )
    future_stance: Annotated[Annotated[str, *one_of(STANCES)] | None, InAnswer()] = Field(
        None, title="Answer to the future loss", description="Only if it differs."
    )
    future_reason: Annotated[Prose, InAnswer()] = Field("", title="Reason for that answer")
    section: Name = Field("", title="Section", description="Leave it empty for the usual section.")
    to_be_confirmed: Tick = Field(
        False, title="To be confirmed", description="It is listed, and left out of the total."
    )
    chance: Portion | None = Field(None, title="Chance", description="Like 40%, if not certain.")
    narrative: Prose = Field("", title="Narrative", description="Why this is claimed.")
    evidence: Prose = Field("", title="Evidence", description="Reports and pages of the bundle.")
    comment: Prose = Field("", title="Comment for a Scott schedule")
    notes: Prose = Field("", title="Drafter’s notes", description="Privileged, and never served.")
    interest: InterestWay = Field(
        "usual",
        title="Interest on the past loss",
        description="Usually half rate on a loss that runs on from the injury. One that began "
        "late, and a sum with a date, earn interest from their own dates.",
    )
    interest_from: Annotated[Day | None, OnlyIf(lambda e: e.get("interest") != "none")] = Field(
        None, title="Interest runs from", description="Only if not from the usual date."
    )
    interest_until: Annotated[Day | None, OnlyIf(lambda e: e.get("interest") != "none")] = Field(
        None, title="Interest stops on", description="Only if not when the case’s interest does."
    )
    benefits: Benefits = Field("none", title="Benefits that offset the past loss")
    credit: Tick = Field(False, title="Take this head off, as a saving")
    rate: AnyRate | None = Field(
        None,
        title="Own discount rate",
        description="Leave it empty to use the one for the whole case.",
    )
    awarded_to: Name = Field(
        "", title="Awarded to", description="In a fatal claim: one person who takes all this head."
    )
    paid_as: Annotated[str, *one_of(FORMS)] = Field("lump-sum", title="Future loss paid as")
    index: IndexName = Field(
        "",
        title="Index",
        description="Leave it empty for ASHE 6115 for care, and otherwise the RPI.",
    )

    @model_validator(mode="after")
    def _one_sum_allowed(self) -> Self:
        if self.allowed is not None and (self.allowed_past, self.allowed_future) != (None, None):
            raise wrong("allowed", "Allow one sum, or one for each of the past and the future.")
        return self

    @classmethod
    def form_order(cls) -> list[str]:
        """The name, then this kind's own keys, then those that every head has."""
        first = ["name", "section", "to_be_confirmed", *IN_ANSWER]
        shared = [key for key in Head.model_fields if key not in ("kind", *first)]
        return [*first, *(key for key in cls.model_fields if key not in Head.model_fields), *shared]

    @property
    def called(self) -> str:
        return self.name

    def prose(self) -> str:
        """What the schedule says above the figures."""
        return self.narrative

    def default_section(self) -> str:
        return self.usual_section

    def sum_allowed(self, part: str) -> Decimal | None:
        """The defendant's own sum for the "past" or the "future", if one replaces the working."""
        own = {"past": self.allowed_past, "future": self.allowed_future}.get(part)
        return self.allowed if own is None else own

    @property
    def is_replaced(self) -> bool:
        return any(self.sum_allowed(part) is not None for part in ("past", "future"))

    def enter_income(self, context: CaseContext) -> None:
        """Put any pay that it claims or costs on the case's timeline, before any head is valued."""

    def enter_what_follows(self, context: CaseContext) -> None:
        """The same for anything that follows from that pay, such as a pension."""

    def lines(self, context: CaseContext) -> list[Line]:
        raise NotImplementedError

    def row_sums(self, lines: Sequence[Line]) -> dict[str, dict[int, Decimal]]:
        """What each period or item comes to, by the key of its list and its position there."""
        found: dict[str, dict[int, Decimal]] = {}
        for line in lines:
            if line.nth is not None:
                sums = found.setdefault(line.table, {})
                sums[line.nth] = sums.get(line.nth, Decimal()) + line.amount.value
        return found

    def pins(self, facts: Facts) -> dict[str, Any]:
        """The keys of this kind that saving fills in."""
        return {}

    def interest_starts(self, facts: Facts) -> date | None:
        """When interest at half rate starts."""
        return facts.injury_date or facts.died

    @classmethod
    def suits(cls, fatal: bool) -> bool:
        return cls.fatal != ("never" if fatal else "only")


def usually(key: str, default: str) -> str:
    """One of `Head`'s fields again, with another default."""
    return Field(default, title=Head.model_fields[key].title)
