"""The pay that a lost pension rests on: an earnings head's, or periods of its own."""

from typing import Any

from pydantic import Field

from ...core.values.errors import listed
from ...schema.fields import FactNeededError, inside
from ..case.time_points import Point
from ..context.case_context import CaseContext
from ..context.employment import Employment
from ..context.timeline import whole_periods
from .base import Head
from .earnings import TWICE, Career, Earnings


def earnings_key() -> Any:
    return Field(
        "",
        title="Follows this earnings head",
        description="Its pay, career and reduction factors are used. Leave it empty if there is "
        "only one.",
    )


def earnings_named(context: CaseContext, name: str, own_key: str) -> Earnings:
    """The head that a pension follows. `own_key` is where it could give its own pay instead."""
    heads = [each for each in context.heads_of(Earnings) if not each.credit]
    found = [each for each in heads if name.casefold() in ("", each.name.casefold())]
    if not heads:
        problem = "Give the pay here, or add a head for loss of earnings that this can follow."
        raise FactNeededError("earnings" if name else own_key, problem)
    if len(found) != 1:
        names = listed(f"“{each.name}”" for each in heads)
        lacking = f"There is no earnings head called “{name}”. " if name else ""
        raise FactNeededError(
            "earnings", f"{lacking}Say which earnings this pension follows: {names}."
        )
    if not found[0].gross:
        raise FactNeededError(
            "earnings",
            f"A pension rests on pay before tax, and “{found[0].name}” is after tax. Give that "
            "head’s pay before tax, or give the pay here.",
        )
    return found[0]


def own_career(context: CaseContext, key: str, employment: Employment) -> Career:
    """With no start, lost service begins when the lost earnings did (Example 14, step 1)."""
    first, *others = employment.periods
    began = context.income.first_worked(key == "residual")
    if first.start is None and began and began.day < context.facts.trial_date:
        first = first.model_copy(update={"start": Point(began.day)})
        employment = employment.model_copy(update={"periods": (first, *others)})
    with inside(key):
        spans = employment.spans(context)
        return Career(employment, spans, employment.reduction(context, spans, key == "residual"))


def claim_pension(
    context: CaseContext, head: Head, career: Career, source: Earnings | None
) -> None:
    """No pay earns two pensions."""
    if head.credit or head.chance or head.is_replaced:
        return
    employment = career.employment
    for nth, start, end in whole_periods(career.spans):
        period = employment.periods[nth]
        own = head.kind, period.yearly().value, period.label, employment.employer
        what, fix = (source.name, "Remove one.") if source else (own, TWICE)
        context.income.claim(("pension on", what), head.name, start, end, fix)


def beside_gross_pay(context: CaseContext, career: Career) -> bool:
    """Whether the member's contributions are still in the earnings that the case claims."""
    return any(context.income.has_gross_pay(span.start, span.end) for span in career.spans)
