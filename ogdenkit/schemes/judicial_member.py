"""What the effective pension age calculations need to know of a judge."""

import re
from decimal import Decimal
from typing import Annotated, Self

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from ..core.values.errors import InputError, quoted
from ..schema.fields import (
    Day,
    Figure,
    Kind,
    Model,
    Money,
    Name,
    OnlyIf,
    Sex,
    figure,
    one_of,
    wrong,
)

OPTIONS = {"1": "1 year early", "2": "2 years early", "3": "3 years early", "to 65": "At age 65"}
_YEARS_AND_MONTHS = re.compile(
    r"(\d\d) ?(?:y(?:ears?|rs?)?)?(?:(?<=\D)[ ,]*(?:and )?(\d\d?) ?m(?:onths?)?)?", re.ASCII
)


def in_words(months: int) -> str:
    parts = zip(divmod(months, 12), ("year", "month"), strict=True)
    return " ".join(f"{n} {unit if n == 1 else unit + 's'}" for n, unit in parts if n) or "0 months"


def _months(value: object) -> int:
    found = _YEARS_AND_MONTHS.fullmatch(str(value).strip().casefold().removesuffix(".0"))
    if found is None or int(found[2] or 0) > 11:
        raise InputError("", f"{quoted(value)} is not years and months. Write it like 66y 7m.")
    return 12 * int(found[1]) + int(found[2] or 0)


_read_option, _options = one_of(OPTIONS)
_Factor = Annotated[Figure, figure(0.5, 1)]
_HEADROOM = OnlyIf(lambda entries: entries.get("early_retirement_factor"))


class JudicialMember(Model):
    name: Name = Field("", title="Member’s name")
    sex: Sex = Field(title="Sex")
    date_of_birth: Day = Field(title="Date of birth")
    start_date: Day = Field(title="The option starts on", description="Day first.")
    option: Annotated[
        str,
        PlainValidator(lambda value: _read_option.func(str(value).removesuffix(".0"))),
        _options,
    ] = Field(title="Pension is to be paid")
    earnings: Money = Field(
        title="Pensionable earnings a year", description="Actual, if part-time."
    )
    normal_pension_age: (
        Annotated[int, PlainValidator(_months), PlainSerializer(in_words), Kind("years and months")]
        | None
    ) = Field(
        None,
        title="Normal pension age",
        description="Like 66y 7m. Leave it empty for state pension age.",
    )
    early_retirement_factor: _Factor | None = Field(
        None,
        title="Early retirement factor",
        description="For the headroom test. From its own guidance.",
    )
    next_early_retirement_factor: Annotated[_Factor | None, _HEADROOM] = Field(
        None,
        title="And for the next whole pension age",
        description="To interpolate by the months, as in footnote 2.",
    )
    headroom_limit: Annotated[Money | None, _HEADROOM] = Field(
        None, title="Headroom limit at the start"
    )
    extra_pension: Annotated[Money, _HEADROOM] = Field(
        Decimal(),
        title="Extra pension already held",
        description="Added pension and other options.",
    )
    months_paid: Annotated[Annotated[Figure, figure(0, 600, whole=True)] | None, _HEADROOM] = Field(
        None, title="Months paid, if it has lapsed"
    )
    later_limit: Annotated[Money | None, OnlyIf(lambda entries: entries.get("months_paid"))] = (
        Field(None, title="Headroom limit now")
    )
    added_pension: Annotated[Money, _HEADROOM] = Field(Decimal(), title="Added pension wanted")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.start_date < self.date_of_birth:
            raise wrong("start_date", "It is before the birth. Check both.")
        if self.later_limit is not None and self.months_paid is None:
            raise wrong("later_limit", "It is for a lapsed option. Give the months paid.")
        tested = self.next_early_retirement_factor, self.months_paid, self.headroom_limit
        if self.early_retirement_factor is None:
            if self.added_pension or self.extra_pension or any(each is not None for each in tested):
                raise wrong("early_retirement_factor", "The headroom test needs it. Fill it in.")
        elif not self.headroom_limit:
            raise wrong("headroom_limit", "The headroom test needs it. Fill it in.")
        return self
