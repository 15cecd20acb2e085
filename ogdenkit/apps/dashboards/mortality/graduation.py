"""The Mortality lab's Graduation tab."""

from collections.abc import Sequence
from functools import lru_cache

import pandas as pd

from ....core.engine.basis import Basis
from ....core.values.errors import InputError
from ....core.working.blocks import Block, Heading, Paragraph, Table
from ....mortality.experience import Experience, Range
from ....mortality.graduation.checks import actual_to_expected
from ....mortality.graduation.fitting import Graduation, graduate, search_orders
from ....mortality.graduation.gompertz_makeham import written
from ....mortality.reading.user_tables import both_sexes
from ....plots import mortality_charts as draw
from ...kit.form import Entries
from .panels import LabResult, expectancies, for_each_sex, frame_table, or_why, who_is_left_out


@lru_cache(maxsize=4)
def _graduation(
    data: Experience, sex: str, formula: str, ages: Range, years: Range | None, age_is: str | None
) -> Graduation:
    r, _, s = formula.partition(",")
    order = (int(r), int(s)) if formula else None
    found = graduate(data, sex, order, ages=ages, years=years, age_is=age_is)
    # A graduation that has too few deaths to be tested is refused here.
    found.tests()
    return found


def graduation_result(
    data: Experience, entries: Entries, ages: Range, years: Range | None
) -> LabResult:
    sex, against, formula = entries["sex"], entries["against"], entries["formula"]
    age_is = entries["age_is"] or None
    result = _graduation(data, sex, formula, ages, years, age_is)
    tests = result.tests()["passed"]
    headline: list[Block] = [
        Heading(result.title),
        Paragraph(written(result.formula)),
        Paragraph(f"It passes {tests.sum()} of {tests.size} tests."),
    ]
    if not formula:
        entries.hints["formula"] = f"The best by BIC is {result.formula.name}."

    def on(sexes: Sequence[str]) -> Basis:
        return both_sexes(
            *(_graduation(data, s, formula, ages, years, age_is).basis() for s in sexes)
        )

    both = None
    try:
        headline.append(expectancies(result.basis(), sex))
        both = for_each_sex(data, sex, on)
        headline += who_is_left_out(both)
    except InputError as error:
        headline.append(Paragraph(error.problem))

    def search() -> Table:
        frame = search_orders(data, sex, ages=ages, years=years, age_is=age_is).head(8)
        frame.index = pd.Index([f"GM({r},{s})" for r, s in frame.index])
        columns = {"converged": ("Converged", ""), "deviance": ("Deviance", ",.1f")}
        return frame_table(
            frame, "Formula", columns | {"aic": ("AIC", ",.1f"), "bic": ("BIC", ",.1f")}
        )

    def expected() -> Table:
        frame = actual_to_expected(data.select(ages=ages), against, sex, years=years, age_is=age_is)
        columns = {
            "actual": ("Actual", ",.0f"),
            "expected": ("Expected", ",.0f"),
            "ratio": ("Ratio", ".1%"),
        }
        return frame_table(frame, "Ages", columns)

    def details() -> list[Block]:
        return [
            Heading("The formula"),
            *result.document().blocks,
            *or_why("The best formulae", search, "A lower AIC or BIC is better."),
            *or_why("Actual against expected", expected),
        ]

    return LabResult(
        headline,
        lambda: [draw.graduation(result), draw.deviations(result)],
        details,
        None if both is None else lambda: both,
    )
