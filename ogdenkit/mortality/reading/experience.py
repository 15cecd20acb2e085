"""Deaths and exposures by sex, single age and year."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, product
from typing import Any

import numpy as np
import pandas as pd

from ...core.engine.basis import UNDATED
from ...core.values.errors import InputError, NotCoveredError, listed
from ...core.values.inputs import SEXES, choice, sex_name, whole
from ...files.questions import Choices
from ...files.text import Source, Upload
from .age_year_table import AgeYearTable, Kind, age_and_year, chances, first_true, understood
from .labels import COUNTS, TABLES
from .measures import read_measures
from .options import CALENDAR, ChoiceNeededError, ReadOptions
from .sheets import whole_file
from .ungroup import RADIX, SPLIT, hypothetical_cohort, split_deaths, split_groups
from .xtbml import is_xml

Range = tuple[int, int]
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


@dataclass(frozen=True, eq=False, repr=False)
class Experience:
    """Deaths and exposures by sex, age and year, to fit or to graduate.

    Get one from `read_experience` or `example_experience`.

    Attributes
    ----------
    source : str
        Where the counts came from.
    notes : tuple of str
        How the counts were read or made.
    sexes : tuple of str
        The sexes that it holds.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> data = ok.mortality.example_experience()  # simulated
    >>> data.sexes
    ('male', 'female')
    """

    source: str
    notes: tuple[str, ...]
    counts: Mapping[str, tuple[pd.DataFrame, pd.DataFrame]]
    # By amounts: the mean amount for each life, by sex, where the file has lives too.
    mean_amounts: Mapping[str, float] | None = None
    # Whether ages are at the "last" or the "nearest" birthday, if the file says.
    age_is: str | None = None
    # What the files call themselves, which often names the population.
    titles: tuple[str, ...] = ()
    # By sex, the first age and the width of each age group, if the deaths were given in groups.
    bands: Mapping[str, tuple[tuple[int, int], ...]] = field(default_factory=dict)

    @property
    def sexes(self) -> tuple[str, ...]:
        return tuple(sex for sex in SEXES if sex in self.counts)

    def chosen_sex(self, sex: str | None) -> str:
        if sex is None and len(self.sexes) > 1:
            raise InputError("sex", f"{self.source} has both sexes. Choose one.")
        chosen = self.sexes[0] if sex is None else sex_name(sex)
        if chosen not in self.sexes:
            raise NotCoveredError("sex", f"{self.source} has no {chosen}s.")
        return chosen

    def deaths(self, sex: str | None = None) -> pd.DataFrame:
        """Give the deaths at each age in each year.

        Parameters
        ----------
        sex : {"male", "female"}, optional
            Whose data to use. It may be left out if the data hold only one sex.

        Returns
        -------
        pandas.DataFrame
            A row for each age and a column for each year. An undated file has the one column 0.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> data = ok.mortality.example_experience("pensioners")  # simulated
        >>> data.deaths("male").shape
        (41, 1)
        """
        return self.counts[self.chosen_sex(sex)][0].copy()

    def exposures(self, sex: str | None = None) -> pd.DataFrame:
        """Give the central exposures, which are the years lived at each age in each year.

        Parameters
        ----------
        sex : {"male", "female"}, optional
            Whose data to use. It may be left out if the data hold only one sex.

        Returns
        -------
        pandas.DataFrame
            A row for each age and a column for each year.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> data = ok.mortality.example_experience("pensioners")  # simulated
        >>> float(data.exposures("male").loc[68, 2003])
        20000.0
        """
        return self.counts[self.chosen_sex(sex)][1].copy()

    def rates(self, sex: str | None = None) -> pd.DataFrame:
        """Give the crude central death rates, which are deaths divided by exposures.

        Parameters
        ----------
        sex : {"male", "female"}, optional
            Whose data to use. It may be left out if the data hold only one sex.

        Returns
        -------
        pandas.DataFrame
            A row for each age and a column for each year. A rate with no exposure is NaN.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> data = ok.mortality.example_experience("pensioners")  # simulated
        >>> rates = data.rates("male")[2003]
        >>> bool(rates[60] < rates[90])
        True
        """
        deaths, exposures = self.counts[self.chosen_sex(sex)]
        return deaths / exposures.where(exposures > 0)

    def select(self, *, ages: Range | None = None, years: Range | None = None) -> "Experience":
        """Take the part of an experience that lies within some ages and years.

        Parameters
        ----------
        ages : (int, int), optional
            The first and last ages to use, both included.
        years : (int, int), optional
            The first and last calendar years to use, both included. By default, all are used.

        Returns
        -------
        Experience
            A new experience. This one is unchanged.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> data = ok.mortality.example_experience()  # simulated
        >>> data.select(ages=(60, 69), years=(2000, 2004)).deaths("male").shape
        (10, 5)
        """

        def part(frame: pd.DataFrame) -> pd.DataFrame:
            return frame.iloc[
                positions("ages", ages, frame.index), positions("years", years, frame.columns)
            ]

        return replace(self, counts={s: (part(d), part(e)) for s, (d, e) in self.counts.items()})

    def __repr__(self) -> str:
        deaths = self.deaths(self.sexes[0])
        years = "" if years_of(deaths)[0] == UNDATED else f", {span(deaths.columns)}"
        sexes = listed(self.sexes, "and")
        return f"<Experience: {self.source}; {sexes}, ages {span(deaths.index)}{years}>"


def years_of(table: pd.DataFrame) -> "pd.Index[Any]":
    return table.columns


def span(labels: "pd.Index[Any] | Sequence[int]") -> str:
    return f"{labels[0]} to {labels[-1]}" if len(labels) > 1 else str(labels[0])


def positions(field: str, wanted: Range | None, labels: "pd.Index[Any]") -> slice:
    if wanted is None:
        return slice(None)
    if labels[0] == UNDATED and field == "years":
        raise InputError(field, "The file has no years. Leave this out.")
    if np.shape(wanted) != (2,):
        raise InputError(field, f"Give the first and the last, like ({labels[0]}, {labels[-1]}).")
    first, last = (whole(field, each, 0, 9_999) for each in wanted)
    if not labels[0] <= first <= last <= labels[-1]:
        raise NotCoveredError(
            field, f"The data runs from {span(labels)}. Stay within it, in order."
        )
    return slice(int(labels.searchsorted(first)), int(labels.searchsorted(last, "right")))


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
