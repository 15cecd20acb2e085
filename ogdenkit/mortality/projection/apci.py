"""Fit the age-period-cohort-improvement model, with the smoothing of the CMI's method."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import linalg, sparse

from ...core.bases.cmi_projected import uk_improvement as uk_improvement  # And this.
from ...core.engine.cmi_style import LONG_TERM, Apci, projected
from ...core.engine.cmi_style import CmiStyle as CmiStyle  # `mortality` offers it.
from ...core.engine.improvement import FADE
from ...core.engine.old_age import can_close
from ...core.values.errors import InputError, listed, of_kind
from ...core.values.inputs import Array, number, whole
from ..experience import Experience, Range, years_of

AGES, YEARS, FEWEST_YEARS = (20, 100), 41, 10
PERIOD_SMOOTHING = 7.0
# For alpha, beta, kappa and gamma: the order of the differences that are penalised, and the power
# of ten that weights them. The user gives kappa's.
_ORDERS, _SMOOTHING = (3, 3, 2, 3), (7.0, 9.0, PERIOD_SMOOTHING, 7.0)
_PANDEMIC = (2020, 2021)
_MOST_STEPS = 50


def _design(ages: int, years: int) -> Any:
    """A row for each cell, and a column for each of the four terms' parameters."""
    age, year = (each.ravel() for each in np.indices((ages, years)))
    columns = age, ages + age, 2 * ages + year, 2 * ages + years + year - age + ages - 1
    values = np.ones((4, age.size))
    values[1] = year - year.mean()
    cells = np.tile(np.arange(age.size), 4)
    return sparse.csr_array((values.ravel(), (cells, np.concatenate(columns))))


def _without_trends(size: int, powers: int) -> Array:
    """A basis for the series that have no constant part, no linear part, and so on."""
    return np.asarray(linalg.null_space(np.vander(np.linspace(-1, 1, size), powers).T))


def fit_apci(
    deaths: Array, exposures: Array, weights: Array, smoothing: Sequence[float]
) -> list[Array]:
    """Minimise the Poisson deviance plus the penalties, by Newton's method.

    `weights` has one for each year. The result is alpha, beta, kappa and gamma.
    """
    ages, years = deaths.shape
    sizes = ages, ages, years, ages + years - 1
    usable = np.isfinite(deaths) & (exposures > 0)
    died, lived = (np.where(usable, each * weights, 0) for each in (deaths, exposures))
    design = _design(ages, years)
    roughness = linalg.block_diag(
        *(
            10 ** (power / 2) * np.diff(np.eye(size), order, axis=0)
            for size, order, power in zip(sizes, _ORDERS, smoothing, strict=True)
        )
    )
    # The model is fitted in terms that already meet the constraints on kappa and gamma.
    free = linalg.block_diag(
        np.eye(2 * ages), _without_trends(years, 2), _without_trends(sizes[3], 3)
    )
    penalty = roughness.T @ roughness

    def objective(terms: Array) -> float:
        logs = design @ terms
        with np.errstate(over="ignore", invalid="ignore"):
            deviance = 2 * (lived.ravel() @ np.exp(logs) - died.ravel() @ logs)
        return float(deviance + np.sum((roughness @ terms) ** 2))

    terms = np.zeros(sum(sizes))
    crude = np.log((died.sum(axis=1) + 0.5) / (lived.sum(axis=1) + 1))
    terms[:ages] = np.polyval(np.polyfit(np.arange(ages), crude, 2), np.arange(ages))
    for _ in range(_MOST_STEPS):
        expected = lived.ravel() * np.exp(design @ terms)
        slope = design.T @ (expected - died.ravel()) + roughness.T @ (roughness @ terms)
        curvature = (design.T @ (design * expected[:, None])).toarray() + penalty
        try:
            step = free @ np.linalg.solve(free.T @ curvature @ free, free.T @ slope)
        except np.linalg.LinAlgError:
            break
        if np.abs(design @ step).max() < 1e-7:
            return np.split(terms - step, np.cumsum(sizes)[:-1])
        # Far from the answer a whole step can overshoot.
        before = objective(terms)
        while np.abs(design @ step).max() > 0.01 and not objective(terms - step) < before:
            step /= 2
        terms = terms - step
    raise InputError("experience", "The model cannot be fitted to so few deaths. Use more data.")


def _weights(given: object, years: range) -> Array:
    if not isinstance(given, Mapping):
        raise InputError("weights", "Give a weight for some years, like {2020: 0, 2021: 0}.")
    found = np.ones(len(years))
    for year, weight in given.items():
        if whole("weights", year, 0, 9_999) not in years:
            problem = f"{year} is not among the years fitted, {years[0]} to {years[-1]}."
            raise InputError("weights", f"{problem} Leave it out, or change the years.")
        found[years.index(year)] = number("weights", weight, 0, 1)
    if np.count_nonzero(found) < FEWEST_YEARS:
        raise InputError("years", f"The fit needs {FEWEST_YEARS} years or more that have a weight.")
    return found


def _chosen(experience: Experience, ages: Range | None, years: Range | None) -> Experience:
    """The part to fit. Left out, it is as much of the method's usual range as every sex has."""
    frames = [experience.deaths(sex) for sex in experience.sexes]
    if ages is None:
        first, last = max(f.index[0] for f in frames), min(f.index[-1] for f in frames)
        ages = max(first, AGES[0]), min(last, AGES[1])
    if years is None:
        first, last = max(years_of(f)[0] for f in frames), min(years_of(f)[-1] for f in frames)
        if last - first + 1 < FEWEST_YEARS:
            raise InputError("years", f"The fit needs {FEWEST_YEARS} years of data or more.")
        years = max(first, last - YEARS + 1), last
    data = experience.select(ages=ages, years=years)
    if not can_close(ages[1], ages[1] - ages[0] + 1) or ages[1] >= FADE[1]:
        raise InputError("ages", f"Give six ages or more, ending from 69 to {FADE[1] - 1}.")
    return data


def cmi_style(
    experience: Experience,
    long_term: float | str = LONG_TERM,
    *,
    years: Range | None = None,
    ages: Range | None = None,
    period_smoothing: float = PERIOD_SMOOTHING,
    initial_addition: float | str = 0.0,
    weights: Mapping[int, float] | None = None,
) -> CmiStyle:
    """Project improvement by the method that the CMI has published.

    It fits the age-period-cohort-improvement model with smoothing. It then splits the last year's
    improvement into an age-period part and a cohort part, and lets them converge to the long-term
    rate. This is our own implementation, and not the CMI's model.

    Parameters
    ----------
    experience : Experience
        A large population's deaths and exposures. Each sex that it has is fitted.
    long_term : float or str, default "1.25%"
        The yearly improvement in the long run. It fades to nil between the ages of 85 and 110.
    years : (int, int), optional
        The first and last years to fit. Left out, they are the latest 41.
    ages : (int, int), optional
        The ages to fit. Left out, they are 20 to 100, or as many of those as the data have.
    period_smoothing : float, default 7
        The power of ten that weights the penalty on the period term. A lower one follows the
        latest years more closely.
    initial_addition : float or str, default 0
        An addition to the last year's improvement, for lives that gain faster than the population.
    weights : dict, optional
        A weight from 0 to 1 for some years, such as ``{2020: 0, 2021: 0}``. The others have 1.

    Returns
    -------
    CmiStyle
        An `Improvement`. Its `replace` changes the long-term rate without fitting again.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> falls = ok.mortality.cmi_style(ok.mortality.example_experience(), long_term="1.5%")
    >>> basis = ok.get_basis("cmi").improved(falls, trial_year=2026)
    >>> basis.title
    'CMI SNMA03/SNFA03, improved towards 1.5% a year'
    """
    data = _chosen(of_kind("experience", experience, Experience, "read_experience"), ages, years)
    smoothing = list(_SMOOTHING)
    smoothing[2] = number("period_smoothing", period_smoothing, 0, 12)
    fits = {}
    for sex in data.sexes:
        deaths = data.deaths(sex)
        # A year that the data lack is fitted as one with no weight.
        span = range(years_of(deaths)[0], years_of(deaths)[-1] + 1)
        counts = (f.reindex(columns=span).to_numpy(float) for f in (deaths, data.exposures(sex)))
        by_year = _weights({} if weights is None else weights, span)
        terms = fit_apci(next(counts), next(counts), by_year, smoothing)
        fits[sex] = Apci(int(deaths.index[0]), span[0], *terms)
    notes = [f"The fit has a period smoothing of {smoothing[2]:g}."]
    if weights:
        given = listed((f"{year} has {weight:g}" for year, weight in weights.items()), "and")
        notes.append(f"Each year has a weight of 1, except that {given}.")
    if full := [str(year) for year in _PANDEMIC if year in span and year not in (weights or {})]:
        notes.append(f"The deaths of the pandemic in {listed(full, 'and')} have their full weight.")
    return projected(fits, data.source, (*notes, *data.notes), long_term, initial_addition)
