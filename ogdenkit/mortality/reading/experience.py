"""Read deaths and exposures, or make them from a file’s rates."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain, product

import numpy as np
import pandas as pd

from ...core.values.errors import InputError, listed
from ...core.values.inputs import SEXES, choice
from ...files.questions import Choices
from ...files.text import Source, Upload
from ..experience import Experience
from .age_year_table import AgeYearTable, Kind, age_and_year, chances, first_true, understood
from .labels import COUNTS, TABLES
from .measures import read_measures
from .options import CALENDAR, ChoiceNeededError, ReadOptions
from .sheets import whole_file
from .ungroup import RADIX, SPLIT, hypothetical_cohort, split_deaths, split_groups
from .xtbml import is_xml

_Sheets = Mapping[Kind, AgeYearTable]
# Counts are best. Rates need exposures, or else any deaths are kept for those of another file.
_WAYS = [COUNTS, *product(TABLES, ["exposure"]), *product(TABLES, ["deaths"]), *zip(TABLES)]
# Below this age, deaths can outnumber the years of exposure only when they are this few.
_OLD, _FEW = 90, 10
_NEAREST = (
    "The heading gives ages at the nearest birthday. A graduation allows for that. A "
    "projection does not, and so applies each rate half a year late."
)
_STEEP = (
    "Without exposures, the split of the oldest group is rough, and a projection tends to "
    "overstate a life, by about a year in our tests. Add the population by age group to avoid that."
)
_NOTIONAL = (
    f"The file has no exposures, so deaths are those of a cohort of {RADIX:,} in each year. Tests "
    "and intervals reflect that size, and not the real population's."
)


class IncompleteError(InputError):
    """What has been read is sound, but another column or file is needed."""


def _from_rates(rates: AgeYearTable, exposures: pd.DataFrame) -> pd.DataFrame:
    """Each group's deaths are its rate times the exposure at its ages."""
    m = rates.values
    if rates.measure != "mx":
        q = chances(rates)
        m = (q / (1 - q / 2)).div(q.index.get_level_values("width"), axis=0)
    inside = [(a, w) for a, w in m.index if a in exposures.index and a + w - 1 in exposures.index]
    if not inside:
        raise InputError(rates.where, "Its ages are not among those of the exposures.")
    totals = pd.DataFrame([exposures.loc[a : a + w - 1].sum(skipna=False) for a, w in inside])
    return split_deaths(m.loc[inside] * totals.set_axis(m.loc[inside].index), exposures)


def _used(sheets: _Sheets, sex: str, amounts: bool) -> list[AgeYearTable]:
    """The deaths or the rates, and then the exposures if there are any."""
    died, exposed, *rates = (sheets.get((each, sex, amounts)) for each in (*COUNTS, *TABLES))
    if first := died if died and exposed else next(filter(None, rates), None):
        return [first, *([exposed] if exposed else [])]
    lacking = "exposures" if died else "deaths" if exposed else "deaths and exposures"
    lacking += " by amounts" * amounts
    problem = f"There are no {lacking} for {sex}s. Add their column, or their file."
    raise IncompleteError(next(iter(sheets.values())).where, problem)


def _counts(
    first: AgeYearTable, exposed: AgeYearTable | None = None
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    notes = [SPLIT] * (first.grouped or bool(exposed and exposed.grouped))
    if exposed is None:
        deaths, exposures = hypothetical_cohort(chances(first))
        if deaths.isna().all(axis=None):
            raise InputError(first.where, "Too few age groups have a rate. Give two or more.")
        return deaths, exposures, [*notes, _NOTIONAL, *[_STEEP] * len(notes)]
    exposures = split_groups(exposed.values)
    counted = first.measure == "deaths"
    deaths = split_deaths(first.values, exposures) if counted else _from_rates(first, exposures)
    if not (deaths.index.equals(exposures.index) and deaths.columns.equals(exposures.columns)):
        notes.append("Only the ages and years that have both deaths and exposures are used.")
    deaths, exposures = deaths.align(exposures, join="inner")
    if deaths.isna().all(axis=None):
        raise InputError(exposed.where, f"It has no age and year in common with {first.where}.")
    if exposed.initial:
        exposures = exposures - deaths / 2
        notes.append("Initial exposures are made central by taking off half the deaths.")
    if at := first_true((deaths > 0) & (exposures <= 0)):
        problem = f"At {age_and_year(*at)} there are deaths but no exposure."
        raise InputError(exposed.place(*at), problem)
    at = first_true(((deaths > exposures) & (deaths > _FEW)).loc[: _OLD - 1])
    if at and counted and not first.amounts:
        problem = f"At age {at[0]} there are more deaths than years of exposure. Check both."
        raise InputError(exposed.place(*at), problem)
    return deaths, exposures, notes


def read_counts(files: Sequence[Upload], options: ReadOptions) -> _Sheets:
    """What the files hold towards an experience. Other files may hold the rest."""
    for file in filter(is_xml, files):
        raise InputError(file.name, "XML holds a finished table. Give deaths and exposures.")
    sheets = read_measures(files, options, _WAYS)
    for sheet in (sheet for sheet in sheets.values() if sheet.by_birth):
        fix = "Give the period rates, or say that its years are calendar years."
        problem = f"{sheet.where} seems to be by year of birth. {fix}"
        raise ChoiceNeededError("years_are", problem, [CALENDAR])
    return sheets


def read_experience(
    *paths: Source | pd.DataFrame,
    sex: str | None = None,
    by: str | None = None,
    holds: str | None = None,
    per: float | None = None,
    sheet: str | None = None,
    table: str | None = None,
    years_are: str | None = None,
    columns: Choices = None,
    rows: Choices = None,
) -> Experience:
    r"""Read deaths and exposures, death rates or life tables.

    Parameters
    ----------
    *paths : str, path, upload or pandas.DataFrame
        One file or several, in CSV, text or a workbook.
    sex : {"male", "female"}, optional
        Whose figures they are, if the file does not say.
    by : {"lives", "amounts"}, optional
        Which counts to take, from a file that has both.
    holds : str, optional
        What the figures are, if the file does not say: "deaths", "exposure", "mx", "qx" or "lx".
    per : float, optional
        The number of lives that a rate is out of, such as 1000.
    sheet : str, optional
        The sheet to read, if a workbook has several.
    table : str, optional
        The heading of the column to read, if there are several.
    years_are : {"calendar", "birth"}, optional
        Whether the file's years are calendar years or years of birth.
    columns : dict, optional
        What a column holds, by its heading, such as `{"Rate": "male qx"}`.
    rows : dict, optional
        What some lines of a file are, like ``{4: "header", 9: None}``.

    Returns
    -------
    Experience
        The counts. Its `notes` say how the files were understood, and the other parameters correct
        that.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> from pathlib import Path
    >>> rows = [f"{age},{age - 50},1000" for age in range(60, 90)]
    >>> _ = Path("scheme.csv").write_text("\n".join(["age,deaths,exposure", *rows]))
    >>> data = ok.mortality.read_experience("scheme.csv", sex="male")
    >>> float(data.rates().loc[60, 0])
    0.01
    """
    if not paths:
        raise InputError("paths", "Give a file of deaths and exposures, or of death rates.")
    options = ReadOptions(columns, sheet, rows, sex, holds, per, table, years_are)
    files = [whole_file(path) for path in paths]
    return experience_of(read_counts(files, options), [file.name for file in files], by)


def _blanks(sheet: AgeYearTable) -> list[str]:
    empty = sheet.values.isna()
    said = f"Cells of {sheet.held} with no figure are left out: {empty.to_numpy().sum():,}."
    return [f"{said} The first is at {sheet.place(*at)}."] if (at := first_true(empty)) else []


def experience_of(sheets: _Sheets, names: Iterable[str], by: str | None = None) -> Experience:
    """`names` are those of the files."""
    kinds = {each.amounts for each in sheets.values()}
    amounts = all(kinds) if by is None else choice("by", by, ("lives", "amounts")) == "amounts"
    if amounts and not any(kinds):
        # The user says that the plain columns are amounts.
        sheets = {(s.measure, s.sex, True): replace(s, amounts=True) for s in sheets.values()}
    counts, notes, means, used = {}, list[str](), {}, list[AgeYearTable]()
    for who in (s for s in SEXES if any(each.sex == s for each in sheets.values())):
        own = _used(sheets, who, amounts)
        deaths, exposures, made = _counts(*own)
        counts[who], notes, used = (deaths, exposures), notes + made, used + own
        if amounts and (heads := sheets.get(("exposure", who, False))):
            means[who] = float(np.nansum(exposures) / np.nansum(heads.values))
            used.append(heads)
    source = listed(dict.fromkeys(names), "and")
    birthdays = {each.birthday for each in used if each.birthday}
    if len(birthdays) > 1:
        raise InputError(source, "Some ages are at the last birthday, and some at the nearest.")
    notes = [*chain(*map(_blanks, used)), *[_NEAREST] * ("nearest" in birthdays), *notes]
    grouped = (each for each in used if each.grouped and each.measure != "exposure")
    return Experience(
        source,
        tuple(dict.fromkeys([*understood(used, sheets.values()), *notes])),
        counts,
        means if amounts else None,
        min(birthdays, default=None),
        tuple(dict.fromkeys(each.title for each in used if each.title)),
        {each.sex: tuple(each.values.index) for each in grouped},
    )


def as_experience(data: "Experience | Source | pd.DataFrame | Iterable[Source]") -> Experience:
    if isinstance(data, Experience):
        return data
    return read_experience(*data) if type(data) in (list, tuple) else read_experience(data)  # type: ignore[arg-type, misc]
