"""Set a basis against an experience, or against its relatives."""

import math
from itertools import pairwise

import numpy as np
import pandas as pd

from ...core.bases.catalogue import get_basis
from ...core.engine.basis import Basis
from ...core.values.errors import InputError, NotCoveredError
from ...core.values.inputs import sex_name
from ..experience import Experience, Range, span
from .fitting import age_definition, pooled


def actual_to_expected(
    experience: Experience,
    basis: str | Basis,
    sex: str | None = None,
    *,
    ages: Range | None = None,
    years: Range | None = None,
    age_is: str | None = None,
) -> pd.DataFrame:
    """Compare an experience's deaths with those that a basis expects.

    Parameters
    ----------
    experience : Experience
        The deaths and exposures, from `read_experience` or `example_experience`.
    basis : str or Basis
        The basis to compare with. A cohort basis gives its rates for the year of trial.
    sex : {"male", "female"}, optional
        Whose data to use. It may be left out if the data hold only one sex.
    ages : (int, int), optional
        The first and last ages to use. By default, those that the basis covers.
    years : (int, int), optional
        The first and last calendar years to use, both included. By default, all are used.
    age_is : {"last", "nearest"}, optional
        The birthday at which ages are counted. By default it is as the file's heading says, or else
        the last.

    Returns
    -------
    pandas.DataFrame
        A row for each band of five years of age, and one for all ages.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> data = ok.mortality.example_experience("pensioners")  # simulated
    >>> bands = ok.mortality.actual_to_expected(data, "SPML03", "male")
    >>> bands.columns.tolist()
    ['actual', 'expected', 'ratio']
    """
    deaths, exposures, _ = pooled(experience, sex, ages, years)
    chosen, who = get_basis(basis), experience.chosen_sex(sex)
    chosen.curves()  # Refuses a fixed term.
    nearest = age_definition(experience, age_is) == "nearest"
    if ages is None:
        covered = (deaths.index >= chosen.ages[0] + nearest) & (deaths.index < chosen.ages[1])
        if not covered.any():
            raise NotCoveredError("basis", f"{chosen.title} covers none of these ages.")
        deaths, exposures = deaths[covered], exposures[covered]
    at = deaths.index.to_numpy()
    q = np.array([chosen.rates_today(at - back, who) for back in range(1 + nearest)])
    if (q >= 1).any():
        raise NotCoveredError("ages", f"{chosen.title} ends at age {at[(q >= 1).any(axis=0)][0]}.")
    frame = pd.DataFrame({"actual": deaths, "expected": exposures * -np.log1p(-q).mean(axis=0)})
    bands = {span(rows.index): rows.sum() for _, rows in frame.groupby(at // 5)}
    frame = pd.DataFrame(bands | {"All": frame.sum()}).T.rename_axis("ages")
    return frame.assign(ratio=frame["actual"] / frame["expected"])


def crossings(*bases: str | Basis, sex: str) -> pd.DataFrame:
    """Find the ages at which related tables are out of order.

    Parameters
    ----------
    *bases : str or Basis
        The tables, with the lightest mortality first.
    sex : {"male", "female"}
        The sex to compare.

    Returns
    -------
    pandas.DataFrame
        A row for each run of ages at which a table that should be lighter is the heavier.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> ok.mortality.crossings("SPFL03", ok.get_basis("SPFL03").scaled(1.1), sex="female").empty
    True
    """
    rows, who = [], sex_name(sex)
    if len(bases) < 2:
        raise InputError("bases", "Give two or more, the lightest mortality first.")
    for light, heavy in pairwise(map(get_basis, bases)):
        low, high = max(light.ages[0], heavy.ages[0]), min(light.ages[1], heavy.ages[1])
        ages = np.arange(math.ceil(low), math.floor(high) + 1)
        wrong = ages[light.rates_today(ages, who) > heavy.rates_today(ages, who) + 1e-12]
        runs = np.split(wrong, np.flatnonzero(np.diff(wrong) > 1) + 1) if wrong.size else []
        rows += [(light.title, heavy.title, run[0], run[-1]) for run in runs]
    return pd.DataFrame(rows, columns=["lighter", "heavier", "from_age", "to_age"])
