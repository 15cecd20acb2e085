"""Deaths and exposures by sex, single age and year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ..core.engine.basis import UNDATED
from ..core.values.errors import InputError, NotCoveredError, listed
from ..core.values.inputs import SEXES, sex_name, whole

Range = tuple[int, int]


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
