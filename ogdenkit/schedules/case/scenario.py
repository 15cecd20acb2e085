"""A named variation on a case."""

from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from ...core.ogden.shortened_life import DECLINING
from ...schema.fields import AnyRate, Identity, Kind, Model, Name, Portion, Typed
from .facts import BasisName
from .people import Age, AgeRating, DoctorsFigure, LifeMethod, not_circular, only_one_life
from .time_points import When


class Change(Model):
    """A new value for one key of one head."""

    in_grid = True

    head: Name = Field(title="Head")
    item: Identity = Field("", title="Item", description="In a table: its description, or its id.")
    key: Name = Field(title="Key", description="Like chance, or periods[2].amount.")
    value: Typed = Field("", title="New value", description="Leave it empty to clear the key.")


class _Assumptions(Model):
    name: Name = Field(title="Name")
    weight: Portion | None = Field(
        None, title="Weight", description="How likely it is. The case itself takes what is left."
    )
    rate: AnyRate | None = Field(None, title="Discount rate")
    retirement_age: When | None = Field(None, title="Retirement age")
    life_expectancy: Age | None = Field(None, title="Life expectancy")
    lives_to: Age | None = Field(None, title="Or lives to age")
    years_less: Age | None = Field(None, title="Or years less than normal")
    life_method: LifeMethod | None = Field(None, title="Value that life as")


class Scenario(DoctorsFigure, _Assumptions):
    """What it leaves out stays as in the case. Periods of work are cut short to fit."""

    age_rating: AgeRating | None = Field(
        None, title="Age rating", description="0 is a normal life."
    )
    basis: BasisName | None = Field(None, title="Mortality")
    contributory_negligence: Portion | None = Field(None, title="Contributory negligence")
    omit: Annotated[tuple[Name, ...], Kind("names of heads")] = Field(
        (), title="Leave out these heads"
    )
    changes: tuple[Change, ...] = Field((), title="Change", max_length=500)

    _retirement = field_validator("retirement_age")(not_circular)

    @model_validator(mode="after")
    def _one_life(self) -> Self:
        # With no method of its own it takes the case's, which is checked when it is worked.
        inherits = self.relative_risk is not None or self.parity_age is not None
        method = self.life_method or (DECLINING if inherits else None)
        only_one_life(self, method, self.age_rating is not None)
        return self
