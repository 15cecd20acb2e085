"""A working life, but for the injury or after it, and its reduction factor (Section B)."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, field_validator, model_validator

from ...core.ogden.edition import YOUNGEST_EARNER
from ...core.ogden.reduction_factors import (
    LEVELS,
    OLDEST,
    STILL_STUDYING,
    missing_row,
    qualifications,
    reduction_factor,
    row_age,
)
from ...core.values.errors import InputError, quoted
from ...core.values.figures import Sourced, places_of
from ...core.working.steps import Step, given, worded
from ...schema.fields import (
    Answer,
    Figure,
    Model,
    Name,
    OnlyIf,
    Options,
    Tick,
    figure,
    one_of,
    wrong,
)
from ..case.people import not_circular
from ..case.time_points import RETIREMENT, When
from .case_context import CaseContext
from .income import Income
from .lines import cited
from .periods import MOST_PERIODS, PaidPeriod
from .timeline import DEATH, Span, whole_periods

FACTOR = "Reduction factor"
# The keys that settle the reduction factor.
FACTOR_KEYS = (
    "disabled",
    "disability_test",
    "employed",
    "level",
    "qualification",
    "started_work",
    "nearest_row",
    "factor",
    "reason",
)
# A factor this far of the way to the other disability table is warned of as a mid-point.
_MID_POINT = 0.4
_NEAR_RETIREMENT = 5


def _read_level(value: object) -> int:
    if str(value).strip() not in LEVELS:
        raise InputError("", f"{quoted(value)} is not a level. Give 3, 2 or 1 (paragraph 72).")
    return int(str(value))


class DisabilityTest(Model):
    lasting: Answer = Field(
        title="Lasts over a year, or is progressive", description="Paragraph 68(i)."
    )
    substantial: Answer = Field(
        title="Substantially affects day-to-day activities",
        description="By the 1995 Act, and not the Equality Act 2010: paragraph 68(ii).",
    )
    limits_work: Answer = Field(
        title="Limits the kind or amount of paid work", description="Paragraph 68(iii)."
    )


class Employment(Model):
    periods: tuple[PaidPeriod, ...] = Field(title="Period", min_length=1, max_length=MOST_PERIODS)
    retirement_age: When | None = Field(
        None,
        title="Retirement age",
        description="Leave it empty to use the one for the whole case.",
    )
    employer: Name = Field(
        "",
        title="Employer",
        description="Name it if there is more than one. Each has its own threshold for National "
        "Insurance.",
    )
    self_employed: Tick = Field(
        False, title="Self-employed", description="Profit bears Class 2 and Class 4 insurance."
    )
    disabled: Answer | None = Field(
        None,
        title="Disabled",
        description="Or choose “Add three-part test of disability” below (paragraphs 76 and 77).",
    )
    employed: Answer | None = Field(
        None,
        title="Employed",
        description="At the injury or death, but at trial for residual earnings.",
    )
    level: Annotated[int, PlainValidator(_read_level), Options(lambda: LEVELS)] | None = Field(
        None, title="Level of education", description="Or look up the qualification."
    )
    qualification: (
        Annotated[
            str,
            *one_of(lambda: {q: f"{q} (Level {n})" for q, n in sorted(qualifications().items())}),
        ]
        | None
    ) = Field(None, title="Highest qualification", description="Paragraph 73.")
    started_work: Tick = Field(
        True,
        title="Has started work",
        description="If not, as for any child, Tables A to D are read at the start of the first "
        "period (paragraph 79).",
    )
    nearest_row: Tick = Field(False, title="If the tables lack this age, use the nearest")
    factor: Annotated[Figure, figure(0, 1)] | None = Field(
        None, title="Your own factor", description="A departure from Tables A to D (paragraph 83)."
    )
    reason: Annotated[Name, OnlyIf(lambda e: e.get("factor"))] = Field("", title="Reason for it")
    disability_test: DisabilityTest | None = Field(None, title="Three-part test of disability")

    _retirement = field_validator("retirement_age")(not_circular)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.disabled not in (None, self._disabled()):
            raise wrong("disabled", "The three-part test gives the other answer. Leave this out.")
        if self.level not in (None, self._level()):
            raise wrong("level", f"That qualification is Level {self._level()}. Leave one out.")
        if self.factor is not None and not self.reason:
            raise wrong("reason", "Say why Tables A to D are not followed (paragraph 60).")
        return self

    def _disabled(self) -> bool | None:
        test = self.disability_test
        return (
            self.disabled
            if test is None
            else test.lasting and test.substantial and test.limits_work
        )

    def _level(self) -> int | None:
        return self.level if self.qualification is None else qualifications()[self.qualification]

    def spans(self, context: CaseContext) -> list[Span]:
        spans = context.timeline.spans(self.periods, RETIREMENT, self.retirement_age)
        if spans and context.age < YOUNGEST_EARNER and spans[0].start.age <= context.age:
            raise InputError(
                "periods[1].start", "Give the age at which the child would start work."
            )
        return spans

    def pay(self, context: CaseContext, nth: int) -> Step:
        """A period's pay for a year. It is one figure, however many heads rest on it."""
        period = self.periods[nth]
        return context.once((id(period), "pay"), period.yearly)

    def incomes(
        self, context: CaseContext, spans: Sequence[Span], **about: Any
    ) -> dict[int, Income]:
        """The pay of each period that has any of `spans`, by its position."""
        timeline, found = context.timeline, {}
        retires = DEATH
        if self.retirement_age or context.facts.subject.retirement_age:
            retires = timeline.at(RETIREMENT, self.retirement_age)
        injured = timeline.on(context.facts.injury_date or context.facts.trial_date)
        for nth, first, last in whole_periods(spans):
            found[nth] = Income(
                first,
                last,
                self.pay(context, nth),
                "profit" if self.self_employed else "pay",
                employer=self.employer,
                label=self.periods[nth].label,
                worked_before=self.started_work and injured.age >= YOUNGEST_EARNER,
                works_after=last.day < retires.day,
                **about,
            )
        return found

    def _described(self, age: float, at_trial: bool) -> str:
        """The facts that choose the factor."""
        test = self.disability_test and " by the three-part test (Ogden Tables, paragraph 68)"
        facts = (
            f"aged {age:g} {'at trial' if at_trial else 'on starting work'}",
            {True: "disabled", False: "not disabled", None: ""}[self._disabled()] + (test or ""),
            {True: "employed", False: "not employed", None: ""}[self.employed],
            self._level() and f"Level {self._level()}",
        )
        words = ", ".join(filter(None, map(str, filter(None, facts))))
        return f"{words} ({self.qualification})" if self.qualification else words

    def counts_early_retirement(self) -> bool:
        """Whether Table B or D is used, which allows for retiring early (paragraph 97)."""
        return bool(self._disabled()) and self.factor is None

    def reduction(
        self, context: CaseContext, spans: list[Span], residual: bool = False
    ) -> Step | None:
        """The factor for the future part of `spans`, if they have one."""
        if not spans or spans[-1].past:
            return None
        # A career may be pleaded in several heads, and is started only once.
        first = min(context.income.first_worked(residual) or DEATH, spans[0].start)
        age = float(row_age(context.age, first.age, self.started_work))
        about = self._described(age, age == float(context.age))
        if age < first.age and context.age < STILL_STUDYING:
            context.warn(
                "Tables A to D are read at the age at trial. If the claimant has not yet started "
                "work, clear “Has started work” (paragraph 79)."
            )
        facts: dict[str, Any] = {
            "disabled": self._disabled(),
            "employed": self.employed,
            "level": self._level(),
        }
        missing = [key for key, fact in facts.items() if fact is None]
        if age >= OLDEST + 1:
            context.warn(
                "Past age 54 the factor should rest on the claimant’s own facts (paragraph 82)."
            )

        def table(**changed: bool) -> Sourced:
            factor: Sourced = reduction_factor(
                age,
                context.sex,
                **(facts | changed),
                nearest_row=True,
                edition=context.edition.listing.name,
            )
            return factor

        if self.factor is not None:
            source = f"Not from Tables A to D: {self.reason}"
            if not missing:
                usual, other = table(), table(disabled=not facts["disabled"])
                source = f"In place of {usual:.2f} from {cited(usual.source)}: {self.reason}"
                if (float(self.factor) - usual) / (other - usual) >= _MID_POINT:
                    context.warn(
                        f"The factor {self.factor} is near or past the mid-point between disabled "
                        f"and not disabled ({usual:.2f} and {other:.2f}). Paragraph 91 advises "
                        "against so large a departure."
                    )
            places = max(places_of(self.factor), 2)
            return worded(given(FACTOR, self.factor, source, places), about)

        if missing:
            raise InputError(
                missing[0], "Tables A to D need it. Fill it in, or give your own factor."
            )
        gap = missing_row(age, self._level() or 0)
        if gap and not self.nearest_row:
            raise InputError("nearest_row", f"{gap} Use the nearest age, or give your own factor.")
        if spans[-1].end.age - context.age <= Decimal(_NEAR_RETIREMENT):
            context.warn(
                "So near the end of work, the claimant’s own facts may matter more (paragraph 95)."
            )
        if context.facts.basis.startswith("singapore") or not context.facts.rules().in_the_uk:
            context.warn("Tables A to D describe the UK labour force, and are only a guide here.")
        found = table()
        context.notes.update(dict.fromkeys(found.notes))
        source = cited(found.source)
        if gap:
            context.state(f"Tables A to D lack this age, so the nearest is used: {source}.")
        return worded(given(FACTOR, found, source), about)
