"""The people in a case: a claimant, or a person who has died and their dependants."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from ...core.engine.basis import Basis
from ...core.engine.impairment import USUAL_PARITY_AGE
from ...core.ogden.shortened_life import (
    DECLINING,
    FIGURE_LIMITS,
    LIFE_FIGURES,
    LIFE_KEYS,
    LIFE_METHODS,
    PARITY_AGES,
    RATED,
    USUAL_LIFE_METHOD,
    ShortLife,
    method_for,
    read_life_figure,
)
from ...core.values.dates import age_at, written, written_age
from ...core.values.errors import InputError
from ...core.values.figures import rounded, trimmed
from ...core.values.inputs import FOR_LIFE
from ...schema.fields import (
    Answer,
    Day,
    Figure,
    Model,
    Money,
    Name,
    NeededName,
    OnlyIf,
    Portion,
    Sex,
    Share,
    Tick,
    figure,
    one_of,
    wrong,
)
from .time_points import LIFE, Point, When

_RELATIONSHIPS = {
    "partner": "Spouse or partner",
    "child": "Child",
    "step-child": "Step-child, or child of the family",
    "parent": "Parent",
    "other": "Other",
}

_INCOMES = {"pension": "Pension", "pay": "Pay", "profit": "Profit", "other": "Other, such as rent"}


Age = Annotated[Figure, figure(0, FOR_LIFE)]
LifeMethod = Annotated[str, *one_of(LIFE_METHODS)]
AgeRating = Annotated[Figure, figure(-100, 100)]


def _for(*methods: str) -> OnlyIf:
    return OnlyIf(lambda entries: entries.get("life_method") in methods)


class DoctorsFigure(Model):
    """In place of a life expectancy. The form shows each with the methods that take it."""

    relative_risk: Annotated[
        Annotated[Figure, figure(*FIGURE_LIMITS["relative_risk"])] | None,
        _for(*LIFE_FIGURES["relative_risk"]),
    ] = Field(None, title="Or relative risk", description="Like 4, for four times normal deaths.")
    excess_death_rate: Annotated[Portion | None, _for("excess")] = Field(
        None, title="Or excess death rate", description="A year, like 2%."
    )
    share_of_normal: Annotated[Portion | None, _for("proportional")] = Field(
        None, title="Or share of normal life expectancy", description="Like 60%."
    )
    parity_age: Annotated[Annotated[Figure, figure(*PARITY_AGES)] | None, _for(DECLINING)] = Field(
        None, title="Risk is normal by age", description="Leave it empty to assume 100."
    )

    @model_validator(mode="before")
    @classmethod
    def _method_follows(cls, keys: Any) -> Any:
        """A figure that only one method takes need not name it."""
        if not isinstance(keys, dict) or keys.get("life_method"):
            return keys
        named = (ways for key, ways in LIFE_FIGURES.items() if keys.get(key) not in (None, ""))
        return next((keys | {"life_method": ways[0]} for ways in named if not ways[1:]), keys)

    def doctors_life(self, method: str | None) -> ShortLife | None:
        """The life that the figure gives, if there is one."""
        parity = float(self.parity_age or USUAL_PARITY_AGE)
        for key in LIFE_FIGURES:
            if (given := getattr(self, key)) is not None:
                value = given.top / given.bottom if isinstance(given, Share) else given
                return ShortLife(
                    method_for(key, method), read_life_figure(key, float(value)), True, parity
                )
        return None


def not_circular(point: Point | None) -> Point | None:
    if point and point.base in ("retirement", "life"):
        raise InputError("", "Give an age, a date or “state pension”.")
    return point


def lives_given(model: Model) -> list[str]:
    """Those of `LIFE_KEYS` that are filled in."""
    return [key for key in LIFE_KEYS if getattr(model, key) is not None]


def only_one_life(model: DoctorsFigure, method: str | None, rated: bool) -> None:
    given = [*lives_given(model), *(["age_rating"] if rated else [])]
    if given[1:]:
        first, second = (type(model).model_fields[key].title or "" for key in given[:2])
        raise wrong(given[1], f"Give “{first}” or “{second}”, and not both.")
    try:
        model.doctors_life(method)
    except InputError as error:
        raise wrong(error.field, error.problem) from None
    if model.parity_age is not None and method != DECLINING:
        raise wrong("parity_age", f"It is only for “{LIFE_METHODS[DECLINING]}”. Leave it out.")


class _Born(Model):
    name: Name = Field("", title="Name")
    sex: Sex = Field(title="Sex")
    date_of_birth: Day | None = Field(None, title="Date of birth", description="Or give the age.")

    def age_on(self, trial: date) -> Decimal:
        raise NotImplementedError


class Living(_Born):
    age: Age | None = Field(None, title="Age at trial")

    @model_validator(mode="after")
    def _one_age(self) -> Self:
        if (self.date_of_birth is None) == (self.age is None):
            raise wrong("age", "Give either the date of birth or the age at trial, and not both.")
        return self

    def age_on(self, trial: date) -> Decimal:
        return (
            written_age(self.date_of_birth, trial) if self.date_of_birth else self.age or Decimal()
        )


class _Died(_Born):
    age_at_death: Age | None = Field(None, title="Age at death")
    date_of_death: Day = Field(title="Date of death")

    @model_validator(mode="after")
    def _one_age(self) -> Self:
        born = self.date_of_birth
        if (born is None) == (self.age_at_death is None):
            raise wrong(
                "age_at_death", "Give either the date of birth or the age at death, and not both."
            )
        if born and self.date_of_death < born:
            raise wrong("date_of_death", f"It is before the birth, on {written(born)}. Check both.")
        return self

    def age_on(self, trial: date) -> Decimal:
        if self.date_of_birth:
            return written_age(self.date_of_birth, trial)
        return self.age_when_killed() + rounded(age_at(self.date_of_death, trial))

    def age_when_killed(self) -> Decimal:
        born = self.date_of_birth
        age = written_age(born, self.date_of_death) if born else self.age_at_death
        return trimmed(age or 0, 2)


class OtherIncome(Model):
    """Income that goes on whatever happens. It is taxed before any that is claimed."""

    in_grid = True

    label: NeededName = Field(title="Income", description="Like State pension.")
    kind: Annotated[str, *one_of(_INCOMES)] = Field(title="Kind")
    amount: Money = Field(title="A year, before tax")
    start: When | None = Field(
        None, title="From", description="Leave it empty if it has always been paid."
    )
    end: When | None = Field(None, title="To", description="Leave it empty for life.")
    employer: Name = Field("", title="Employer", description="As an earnings head names it.")


class PartnerIncome(Model):
    in_grid = True

    amount: Money = Field(title="A year, after tax")
    start: When | None = Field(
        None,
        title="From",
        description="Their own age, or a date. Leave it empty to follow the row before.",
    )
    end: When | None = Field(
        None, title="To", description="Leave it empty to run to the next row, or for life."
    )

    _points = field_validator("start", "end")(lambda p: p if p == LIFE else not_circular(p))


class _Retiring(Model):
    retirement_age: When | None = Field(
        None, title="Retirement age", description="An age, a date, or “state pension”."
    )

    state_pension_date: Day | None = Field(
        None,
        title="State pension date",
        description="Leave it empty for the date that the law sets.",
    )

    _retirement = field_validator("retirement_age")(not_circular)


class _LifeInYears(Model):
    life_expectancy: Age | None = Field(
        None,
        title="Life expectancy",
        description="Years from trial. Only if it is shown not to be normal (paragraph 8).",
    )
    lives_to: Age | None = Field(
        None, title="Or lives to age", description="This stays put if the trial moves."
    )
    years_less: Annotated[Figure, figure(0.01, FOR_LIFE)] | None = Field(
        None, title="Or years less than normal"
    )
    life_method: LifeMethod = Field(
        USUAL_LIFE_METHOD,
        title="Value that life as",
        description="Only if it is not normal (paragraphs 16 and 17). The last four can take a "
        "doctor’s own figure.",
    )


class Person(DoctorsFigure, _LifeInYears, _Born):
    """Someone whose life a loss depends on."""

    age_rating: AgeRating | None = Field(
        None, title="Age rating", description="Or treat them as so many years older."
    )

    @model_validator(mode="after")
    def _one_life(self) -> Self:
        only_one_life(self, self.life_method, bool(self.age_rating))
        return self

    @property
    def impaired(self) -> bool:
        return bool(lives_given(self) or self.age_rating)

    def short_life(self) -> ShortLife | None:
        if given := self.doctors_life(self.life_method):
            return given
        if self.life_expectancy is not None:
            return self.life_of(self.life_method, self.life_expectancy)
        return ShortLife(RATED, float(self.age_rating)) if self.age_rating else None

    def life_of(self, method: str, years: Decimal) -> ShortLife:
        return ShortLife(method, float(years), False, float(self.parity_age or USUAL_PARITY_AGE))

    def own_basis(self, normal: Basis, age: Decimal) -> Basis:
        life = self.short_life()
        return life.basis(normal, float(age), self.sex) if life else normal


# A model's keys come in the reverse order of its bases.
class Claimant(Person, _Retiring, Living):
    name: Name = Field("", title="Claimant’s name")
    but_for_life_expectancy: Age | None = Field(
        None,
        title="Life expectancy but for the injury",
        description="Years from trial, if even that would not have been normal.",
    )
    scottish_taxpayer: Answer | None = Field(
        None,
        title="Pays Scottish income tax",
        description="If you leave it empty, the answer is yes only in a Scottish case.",
    )
    paid_rest_of_year: Tick = Field(
        True,
        title="Was paid for the rest of a tax year in which lost pay starts or stops",
        description="The lost pay is then taxed as the top slice of that year.",
    )
    other_income: tuple[OtherIncome, ...] = Field((), title="Other income", max_length=50)


class Deceased(Person, _Retiring, _Died):
    """Ages and retirement in a fatal claim are the deceased's, had they lived."""

    name: Name = Field("", title="Deceased’s name")
    scottish_taxpayer: Answer | None = Field(
        None,
        title="Paid Scottish income tax",
        description="If you leave it empty, the answer is yes only in a Scottish case.",
    )
    early_death: Tick = Field(
        True,
        title="Allow for death before trial in any event",
        description="By Tables E and F (paragraphs 135 and 142).",
    )
    claim_brought_by: Name = Field(
        "", title="Claim brought by", description="The claimant’s name, for the heading."
    )
    other_income: tuple[OtherIncome, ...] = Field((), title="Other income", max_length=50)


class _Dependent(Living):
    relationship: Annotated[str, *one_of(_RELATIONSHIPS)] = Field(title="Relationship")
    until: When | None = Field(
        None,
        title="Dependent until",
        description="Their own age, or a date. Leave it empty for life. A child needs one.",
    )

    cohabiting_since: Annotated[
        Day | None, OnlyIf(lambda e: e.get("relationship") == "partner")
    ] = Field(
        None, title="Lived together since", description="Only if not married or civil partners."
    )

    child_of_marriage: Annotated[
        Answer | None, OnlyIf(lambda e: e.get("relationship") == "step-child")
    ] = Field(
        None,
        title="Child of the family of a marriage",
        description="Any marriage or civil partnership of the deceased’s. Needed if no spouse is "
        "listed.",
    )

    _until = field_validator("until")(lambda p: p if p == LIFE else not_circular(p))


class Dependant(Person, _Dependent):
    name: NeededName = Field(title="Dependant’s name")
    share: Portion | None = Field(
        None,
        title="Share of the dependency",
        description="While dependent. If you leave it empty, children share a third, and the "
        "others the rest.",
    )
    income: Annotated[
        tuple[PartnerIncome, ...], OnlyIf(lambda e: e.get("relationship") == "partner")
    ] = Field((), title="Partner’s own income", max_length=50)

    def described(self, trial: date, hearing: str) -> str:
        until, age = self.until or LIFE, trimmed(self.age_on(trial), 2)
        end = "for life" if until == LIFE else f"until {until}"
        if isinstance(until.base, Decimal):
            end = f"until age {until}"
        elif isinstance(until.base, date) and not until.offsets:
            end = f"until {written(until.base)}"
        who = _RELATIONSHIPS[self.relationship]
        if self.cohabiting_since and self.relationship == "partner":
            who = f"Cohabitant since {written(self.cohabiting_since)}"
        elif self.child_of_marriage:
            who = "Child of the family of a marriage or civil partnership"
        born = f", born on {written(self.date_of_birth)}" if self.date_of_birth else ""
        text = f"{self.name}. {who}, {self.sex}{born}, aged {age} at {hearing}, dependent {end}."
        if self.life_expectancy is not None:
            text += f" Life expectancy {self.life_expectancy} years."
        return f"{text} Rated {self.age_rating:+} years." if self.age_rating else text

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.relationship in ("child", "step-child") and self.until is None:
            raise wrong("until", "Give the age at which the child would be independent, or “life”.")
        return self
