"""A life table's survivors and life expectancies follow from its rates, so they test a reading."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...core.values.inputs import Array
from ...files.questions import Answer, QuestionError
from .age_year_table import AgeYearTable, chances
from .labels import MEASURES

# By age and year.
Figures = Mapping[tuple[int, int], float]
# A shorter table shows too little.
_FEWEST_AGES = 10
# Above this age the file's own figures are taken, because publishers close a table in many ways.
_SEEDED = 95
# The oldest age compared, and the gap allowed in years: for single ages, and for age groups.
_LIMITS = (85, 0.15), (80, 0.4)


def _years_left(q: Array, widths: Array, seeds: Array) -> Array:
    """Work down from the oldest age. Where there is no rate, start again from the seed."""
    left = seeds.copy()
    for at in reversed(range(len(q))):
        own = (1 - q[at]) * (left[at + 1] + widths[at]) + q[at] * widths[at] / 2
        left[at] = np.where(np.isnan(own), seeds[at], own)
    return left


def check_against(
    sheet: AgeYearTable, measure: str, figures: Figures, fixes: Sequence[Answer]
) -> None:
    """Ask about rates that do not give the file's own "lx" or "ex"."""
    if not figures or measure == sheet.measure or len(frame := chances(sheet)) < _FEWEST_AGES:
        return
    ages, widths = (frame.index.get_level_values(name).to_numpy() for name in ("age", "width"))
    starts = np.r_[ages, ages[-1] + widths[-1]]
    theirs = np.array([[figures.get((x, int(t)), np.nan) for t in frame.columns] for x in starts])
    q, seeds = np.where(ages[:, None] < _SEEDED, frame.to_numpy(), np.nan), theirs
    oldest, allowed = _LIMITS[bool(widths.max() > 1)]
    if measure == "lx":
        own = 1 - theirs[1:] / np.where(theirs[:-1] > 0, theirs[:-1], np.nan)
        q, seeds = np.where(np.isnan(own), np.nan, frame.to_numpy()), np.zeros_like(theirs)
        theirs = _years_left(np.where(np.isnan(q), np.nan, own), widths, seeds)
    elif not np.nan_to_num(theirs % 1).any():
        allowed += 1  # They are given in whole years.
    gaps = np.abs(_years_left(q, widths, seeds) - theirs)
    # Infants do not die evenly over the year, so their central rate gives only a rough chance.
    gaps[(starts > oldest) | ((starts < 5) & (sheet.measure == "mx"))] = 0
    for row, column in np.argwhere(gaps > allowed)[-1:]:
        age, whose = int(starts[row]), f"The {sheet.held}"
        own_figures = f"the table’s own {MEASURES.get(measure, 'life expectancies')}"
        gap = f"At age {age} they differ by {gaps[row, column]:.2f} years of life"
        problem = f"{whose} do not give {own_figures}. {gap}. Check the rates from that age on."
        raise QuestionError(sheet.place(age, int(frame.columns[column])), problem, fixes)


def with_open_group(sheet: AgeYearTable, left: Figures, central: Figures) -> AgeYearTable:
    """The table with the life that is left where it ends, from its "ex" or its last central rate.

    A last age at which everyone dies is an open group if over a year of life is left at it.
    """
    (last, width), years = sheet.values.index[-1], list(map(int, sheet.values.columns))
    dying = sheet.measure == "qx" and bool((sheet.values.iloc[-1] == 1).all())
    end = last if dying else last + width
    rates = {(end, year): central.get((end, year), 0) / sheet.per for year in years}
    left = {**{at: 1 / rate for at, rate in rates.items() if rate > 0}, **left}
    if dying and len(sheet.values) > 1 and all(left.get((last, year), 0) > 1 for year in years):
        said = f"The file has over a year of life left at {last}, so that row is read as {last}+."
        sheet = replace(sheet, values=sheet.values.iloc[:-1], notes=(*sheet.notes, said))
    return replace(sheet, years_left=left)
