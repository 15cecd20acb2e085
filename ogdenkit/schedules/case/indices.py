"""The indices that periodical payments follow."""

import re
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from ...core.values.errors import InputError, quoted
from ...core.values.figures import trimmed
from ...core.values.numbers import read_number
from ...schema.fields import Figure, FlatRate, Kind, Model, Name, figure, wrong

DEFAULT_INDEX, CARE_INDEX = "RPI", "ASHE 6115"
_MOST_YEARS = 200
YEAR = re.compile(r"(19|20|21)\d\d", re.ASCII)

Figures = tuple[tuple[int, Decimal], ...]


def index_figure(field: str, value: object) -> Decimal:
    text = value if isinstance(value, str) else str(value)
    number = read_number(field, text.strip().removeprefix("£"), "14.25")
    if not 0 < number < 10**9 or number != round(number, 6):
        raise InputError(field, f"{text} is not an index figure. Give one above 0, to six places.")
    return trimmed(number, 6)


def yearly_figures(value: Any, unbroken: bool = True) -> Figures:
    if isinstance(value, str):
        lines = (line.strip() for line in value.splitlines() if line.strip())
        pairs = [tuple(re.split(r"\s*[\s:;=,]\s*", line, maxsplit=1)) for line in lines]
    else:
        pairs = list(value.items()) if hasattr(value, "items") else value
    if not isinstance(pairs, list | tuple) or len(pairs) > _MOST_YEARS:
        raise InputError("", f"Give a figure for each year, for up to {_MOST_YEARS} years.")
    figures = []
    for pair in pairs:
        if not isinstance(pair, tuple) or len(pair) != 2 or not YEAR.fullmatch(str(pair[0])):
            raise InputError("", f"{quoted(pair)} is not a year and a figure, like 2025 14.25.")
        figures.append((int(pair[0]), index_figure("", pair[1])))
    figures.sort()
    for (year, _), (following, _) in pairwise(figures):
        if following == year:
            raise InputError("", f"{year} appears twice. Give one figure for each year.")
        if unbroken and following != year + 1:
            raise InputError("", f"There is no figure for {year + 1}. Fill it in.")
    return tuple(figures)


def _as_table(figures: Figures) -> dict[str, Any]:
    return {str(year): int(value) if value == int(value) else value for year, value in figures}


_SomeYears = Annotated[
    Figures,
    PlainValidator(lambda value: yearly_figures(value, unbroken=False)),
    PlainSerializer(_as_table),
    Kind("figures by year"),
]


class Index(Model):
    name: Name = Field(title="Name of the index", description="As the heads name it.")
    growth: FlatRate = Field(
        0.0,
        title="Expected real growth",
        description="A year, above the inflation in the discount rate. For the capital value.",
    )
    base_year: Annotated[Figure, figure(1900, 2199)] | None = Field(
        None,
        title="Base year",
        description="The year of the figure behind the first payment. Leave it empty for the year "
        "of the trial.",
    )
    figures: Annotated[
        Figures, PlainValidator(yearly_figures), PlainSerializer(_as_table), Kind("figures by year")
    ] = Field((), title="Published figures", description="A line for each year, like 2025 14.25.")
    revised: _SomeYears = Field(
        (),
        title="Revised figures",
        description="For ASHE, a year after the first release. The next payment makes it good.",
    )
    old_classification: _SomeYears = Field(
        (),
        title="Figures on the old classification",
        description="For each year in which the occupations were reclassified. Above, give that "
        "year’s figure on the new one.",
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.name:
            raise wrong("name", "This is needed. Fill it in.")
        if self.base_year is not None and self.base_year % 1:
            raise wrong("base_year", "Give a whole year, like 2025.")
        for key in ("revised", "old_classification"):
            for year in sorted(dict(getattr(self, key)).keys() - dict(self.figures).keys()):
                raise wrong(key, f"There is no published figure for {year}. Give that too.")
        return self
