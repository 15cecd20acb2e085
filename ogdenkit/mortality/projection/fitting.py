"""Fit a model of the family to deaths and exposures (Chan, Chan and Li, section 3.2)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.engine.basis import UNDATED
from ...core.values.errors import InputError, listed, of_kind
from ...core.values.inputs import Array, choice, several, whole
from ...core.working.blocks import Bullets, Document, Table
from ...core.working.rendering import Report
from ..experience import Experience, Range, positions, span, years_of
from .models import FAMILY, LEE_CARTER, MODELS, MortalityModel
from .newton import Parameters, PoissonData, first_guess, fixed_directions, identified, maximise

MOST_STEPS = 150
_OLDEST_BY_DEFAULT, _FEWEST, _MOST_YEARS = 99, 5, 300
# A cohort with fewer cells than this shares its neighbour's effect.
_THIN = 5
NOT_CONVERGED = (
    "The fit has not converged, so its parameters are not the best. Try other ages or years, or a "
    "simpler model."
)


def deviances(deaths: Array, fitted: Array) -> Array:
    """Each cell's share of the Poisson deviance."""
    ratio = np.divide(deaths, fitted, out=np.ones_like(fitted), where=deaths > 0)
    shares: Array = np.abs(2 * (deaths * np.log(ratio) - deaths + fitted))
    return shares


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Report):
    """A mortality model that has been fitted to an experience.

    Get one from `fit`. It prints as a report, and `export` writes it to a file.

    Attributes
    ----------
    converged : bool
        Whether the fit converged. If it did not, it cannot be projected.
    a : pandas.Series
        The level of the log death rate at each age.
    b : pandas.Series
        How strongly each age follows the first period index.
    k : pandas.Series
        The first period index, by year. `indices` has all of them.
    c, g : pandas.Series or None
        How each age follows the cohort effect, and that effect by year of birth.
    deviance : float
        The Poisson deviance.
    aic, sbc : float
        The information criteria, as Chan, Chan and Li define them. Higher is better.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> data = ok.mortality.example_experience()  # simulated
    >>> fitted = ok.mortality.fit(data, "male")
    >>> fitted.model, fitted.converged
    ('lee-carter', True)
    >>> round(float(fitted.b.sum()), 6)
    1.0
    """

    model: str
    sex: str
    converged: bool
    experience: Experience
    ages: "pd.Index[int]"
    years: "pd.Index[int]"
    problem: PoissonData
    estimates: Parameters
    # For each year of birth, from the earliest, the position of its effect in g.
    by_birth: Array | None = None
    left_out: tuple[int, ...] = ()

    @property
    def a(self) -> "pd.Series[float]":
        return pd.Series(self.estimates.a, self.ages, name="a")

    @property
    def b(self) -> "pd.Series[float]":
        return pd.Series(self.estimates.b[:, 0], self.ages, name="b")

    @property
    def k(self) -> "pd.Series[float]":
        return pd.Series(self.estimates.k[0], self.years, name="k")

    @property
    def indices(self) -> pd.DataFrame:
        """Every period index, by year."""
        k = self.estimates.k
        names = [f"k{n + 1}" for n in range(len(k))] if len(k) > 1 else ["k"]
        return pd.DataFrame(k.T, self.years, names)

    @property
    def c(self) -> "pd.Series[float] | None":
        return (
            None if self.estimates.c is None else pd.Series(self.estimates.c, self.ages, name="c")
        )

    @property
    def g(self) -> "pd.Series[float] | None":
        """The cohort effect by year of birth, if the model has one."""
        if self.estimates.g is None:
            return None
        born = pd.RangeIndex(self.years[0] - self.ages[-1], self.years[-1] - self.ages[0] + 1)
        return pd.Series(self.estimates.g[self.by_birth], born.rename("born"), name="g")

    def rates(self) -> pd.DataFrame:
        """Give the fitted central death rates.

        Returns
        -------
        pandas.DataFrame
            A row for each age and a column for each year.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> data = ok.mortality.example_experience()  # simulated
        >>> fitted = ok.mortality.fit(data, "male")
        >>> rates = fitted.rates()
        >>> bool(rates.loc[65, 2006] < rates.loc[65, 1980])
        True
        """
        return pd.DataFrame(np.exp(self.problem.logs(self.estimates)), self.ages, self.years)

    @property
    def expected_deaths(self) -> Array:
        return self.problem.score(self.estimates)[1]

    def residuals(self) -> pd.DataFrame:
        """Give the deviance residuals.

        Returns
        -------
        pandas.DataFrame
            A row for each age and a column for each year. A cell that was left out is NaN.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> data = ok.mortality.example_experience()  # simulated
        >>> fitted = ok.mortality.fit(data, "male")
        >>> squares = (fitted.residuals() ** 2).sum().sum()
        >>> bool(abs(squares - fitted.deviance) < 0.001)
        True
        """
        deaths, fitted = self.problem.deaths, self.expected_deaths
        signed = np.sign(deaths - fitted) * np.sqrt(deviances(deaths, fitted))
        return pd.DataFrame(signed, self.ages, self.years).where(self.problem.exposures > 0)

    @property
    def deviance(self) -> float:
        return float(deviances(self.problem.deaths, self.expected_deaths).sum())

    @property
    def log_likelihood(self) -> float:
        from scipy.special import gammaln, xlogy

        deaths, fitted = self.problem.deaths, self.expected_deaths
        return float((xlogy(deaths, fitted) - fitted - gammaln(deaths + 1)).sum())

    @property
    def cells(self) -> int:
        return int(np.count_nonzero(self.problem.exposures))

    @property
    def parameters(self) -> int:
        """How many parameters are free, after the constraints."""
        model, values = self.problem.model, self.estimates
        by_age = self.ages.size * (model.static + model.free_b + model.free_c)
        by_time, fixed = fixed_directions(model, values).shape
        return int(by_age + by_time - fixed)

    @property
    def aic(self) -> float:
        """The log-likelihood less the parameters, which is the paper's AIC. Higher is better."""
        return self.log_likelihood - self.parameters

    @property
    def sbc(self) -> float:
        return self.log_likelihood - self.parameters * math.log(self.cells) / 2

    @property
    def title(self) -> str:
        return f"{MODELS[self.model]}: {self.sex}s aged {span(self.ages)}, {span(self.years)}"

    @property
    def suited(self) -> bool:
        """Whether the model is made for ages as young as these."""
        return bool(self.ages[0] >= self.problem.model.youngest)

    @property
    def cautions(self) -> tuple[str, ...]:
        """What a reader of any figure from this fit must be told."""
        model, said = self.problem.model, []
        if self.left_out:
            said.append(f"The data for {listed(map(str, self.left_out), 'and')} is left out.")
        if not self.suited:
            said.append(
                f"{model.title} is made for ages from about {model.youngest}, and cannot follow "
                f"the death rates of the young. This fit starts at {self.ages[0]}."
            )
        return tuple(said)

    @property
    def form(self) -> str:
        """The model's formula and constraints, in words."""
        model = self.problem.model
        form = [f"The log death rate at age x in year t is {model.formula}.", *model.constraints]
        if model.cohort:
            form.append(
                f"A cohort seen in under {_THIN} cells, or with no deaths, shares its neighbour's "
                "effect."
            )
        return " ".join(form)

    @property
    def notes(self) -> tuple[str, ...]:
        missing = self.problem.exposures.size - self.cells
        return (
            *([] if self.converged else [NOT_CONVERGED]),
            self.form,
            *([f"{missing:,} cells have no data, and are left out."] if missing else []),
            *self.cautions,
            *self.experience.notes,
        )

    def document(self) -> Document:
        rows = [
            ("Converged", "Yes" if self.converged else "No"),
            ("Cells", f"{self.cells:,}"),
            ("Free parameters", f"{self.parameters:,}"),
            ("Deviance", f"{self.deviance:,.1f}"),
            ("Log-likelihood", f"{self.log_likelihood:,.1f}"),
        ]
        return Document(self.title, [Table((), rows, (60, 40), (1,)), Bullets(self.notes)])


def births(ages: int, years: int) -> Array:
    """Each cell's year of birth, counted from the earliest."""
    return np.arange(years) - np.arange(ages)[:, None] + ages - 1


def _by_birth(deaths: Array, exposures: Array, born: Array) -> Array:
    seen, died = (np.bincount(born.ravel(), each.ravel()) for each in (exposures > 0, deaths))
    own = np.flatnonzero((seen >= _THIN) & (died > 0))
    if own.size < _FEWEST:
        raise InputError("model", "Too few cohorts are seen for long enough. Use Lee-Carter.")
    nearest: Array = np.abs(np.arange(seen.size)[:, None] - own).argmin(axis=1)
    return nearest


def years_left_out(leave_out: Iterable[int] | int, years: "pd.Index[int]") -> tuple[int, ...]:
    """The years to leave out, each of which must be in the data."""
    given = several(leave_out)
    if given and years[0] == UNDATED:
        raise InputError("leave_out", "The data has no years. Leave this out.")
    return tuple(sorted({whole("leave_out", year, years[0], years[-1]) for year in given}))


def step_of(years: "pd.Index[int]") -> int:
    """The years from one column to the next, such as 5 for data in five-year periods."""
    return int(np.gcd.reduce(np.diff(years))) if years.size > 2 else 1


def _check(
    deaths: Array, ages: "pd.Index[int]", years: "pd.Index[int]", left_out: tuple[int, ...]
) -> None:
    every = years.tolist()
    if not _FEWEST <= len(every) <= _MOST_YEARS or every[0] == UNDATED:
        raise InputError("years", f"A projection needs {_FEWEST} to {_MOST_YEARS} years of data.")
    if gaps := set(range(every[0], every[-1], step_of(years))) - {*every, *left_out}:
        problem = f"The data has no {min(gaps)}. Choose years with no gap, or leave that year out."
        raise InputError("years", problem)
    if ages.size < _FEWEST:
        raise InputError("ages", f"Give {_FEWEST} ages or more.")
    for field, labels, across in (("ages", ages, 1), ("years", years, 0)):
        if (counts := (deaths > 0).sum(axis=across)).min() < 2:
            place = f"{'Age' if across else 'The year'} {labels[counts.argmin()]}"
            raise InputError(field, f"{place} has deaths in under two cells. Leave it out.")


def _stages(model: MortalityModel) -> list[MortalityModel]:
    """The models to fit in turn. One with a fitted b starts best from its simpler relatives."""
    if not (model.free_b and model.cohort):
        return [model]
    stages = model._replace(cohort=None), model._replace(cohort="level"), model
    return list(dict.fromkeys(stages))


def fit(
    experience: Experience,
    sex: str | None = None,
    model: str = LEE_CARTER,
    *,
    ages: Range | None = None,
    years: Range | None = None,
    leave_out: Iterable[int] | int = (),
) -> Fit:
    """Fit a mortality model to deaths and exposures, by Poisson likelihood.

    Parameters
    ----------
    experience : Experience
        The deaths and exposures, from `read_experience` or `example_experience`.
    sex : {"male", "female"}, optional
        Whose data to use. It may be left out if the data hold only one sex.
    model : str, default "lee-carter"
        "lee-carter", "renshaw-haberman", "renshaw-haberman-level", "cbd", "apc", "m7" or "plat".
    ages : (int, int), optional
        The first and last ages to fit, both included. By default they stop at 99.
    years : (int, int), optional
        The first and last calendar years to use, both included. By default, all are used.
    leave_out : int or list of int, optional
        Years that are to have no weight, such as 2020 and 2021.

    Returns
    -------
    Fit
        The fitted model, ready for `project`.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> data = ok.mortality.example_experience()  # simulated
    >>> fitted = ok.mortality.fit(data, "male", "lee-carter", ages=(50, 84))
    >>> fitted.converged, fitted.rates().shape
    (True, (35, 27))
    """
    of_kind("experience", experience, Experience, "read_experience")
    name, who = choice("model", model, MODELS), experience.chosen_sex(sex)
    deaths, exposures = experience.counts[who]
    if ages is None and deaths.index[0] < _OLDEST_BY_DEFAULT < deaths.index[-1]:
        ages = deaths.index[0], _OLDEST_BY_DEFAULT
    rows, columns = positions("ages", ages, deaths.index), positions("years", years, deaths.columns)
    at_ages, in_years = deaths.index[rows], years_of(deaths)[columns]
    d, e = deaths.to_numpy()[rows, columns], exposures.to_numpy()[rows, columns]
    if left_out := years_left_out(leave_out, in_years):
        kept = ~in_years.isin(left_out)
        d, e, in_years = d[:, kept], e[:, kept], in_years[kept]
    d, e = np.array(d, float, order="C"), np.array(e, float, order="C")
    unknown = np.isnan(d) | ~(e > 0)
    d[unknown] = e[unknown] = 0
    _check(d, at_ages, in_years, left_out)
    values, by_birth, cohorts = (
        first_guess(PoissonData(d, e, FAMILY[name]), at_ages.values),
        None,
        None,
    )
    for stage in _stages(FAMILY[name]):
        if stage.cohort and cohorts is None:
            elapsed = in_years.to_numpy() - in_years[0]
            born = births(at_ages.size, elapsed[-1] + 1)[:, elapsed]
            cohorts = (by_birth := _by_birth(d, e, born))[born]
            values = values._replace(c=np.ones_like(values.a), g=np.zeros(cohorts.max() + 1))
        problem = PoissonData(d, e, stage, cohorts)
        values, converged, _ = maximise(problem, values, MOST_STEPS)
    best = identified(values, problem.model)
    return Fit(
        name, who, converged, experience, at_ages, in_years, problem, best, by_birth, left_out
    )


def _nested(simple: MortalityModel, rich: MortalityModel) -> bool:
    """Whether the rich model holds the simple one, as a likelihood ratio test needs."""
    cohorts = None, "level", "free"
    # A fitted b can be flat, and a slope is the same term whichever way it runs.
    few = len(simple.shapes) < 2
    period = few if rich.free_b else 0 < len(simple.shapes) <= min(len(rich.shapes), 2)
    return (
        (period or simple.shapes == rich.shapes)
        and simple.static <= rich.static
        and cohorts.index(simple.cohort) <= cohorts.index(rich.cohort)
    )


def compare_fits(*fits: Fit) -> pd.DataFrame:
    """Compare models that were fitted to the same cells.

    Parameters
    ----------
    *fits : Fit
        The fitted models.

    Returns
    -------
    pandas.DataFrame
        A row for each model, with its AIC, its SBC and a likelihood ratio test against the
        simplest. The p-value is None for a model that does not hold the simplest as a special case.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> data = ok.mortality.example_experience()  # simulated
    >>> fits = [ok.mortality.fit(data, "male", model, ages=(60, 84)) for model in ("cbd", "m7")]
    >>> len(ok.mortality.compare_fits(*fits))
    2
    """
    from scipy.stats import chi2

    if len(fits) < 2 or not all(isinstance(each, Fit) for each in fits):
        raise InputError("fits", "Give two fits or more.")
    base = min(fits, key=lambda each: each.parameters)
    if not all(np.array_equal(each.problem.deaths, base.problem.deaths) for each in fits):
        raise InputError("fits", "They are of different data. Fit the same sex, ages and years.")
    rows = {}
    for each in fits:
        gain, extra = base.deviance - each.deviance, each.parameters - base.parameters
        names = ("converged", "deviance", "log_likelihood", "parameters", "aic", "sbc")
        p_value = float(chi2.sf(gain, extra)) if extra else 1.0
        rows[MODELS[each.model]] = {name: getattr(each, name) for name in names} | {
            "likelihood_ratio": gain,
            "extra_parameters": extra,
            "p_value": p_value if _nested(base.problem.model, each.problem.model) else None,
        }
    frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis("model")
    # pandas would make each None a NaN.
    frame["p_value"] = np.array([row["p_value"] for row in rows.values()])
    return frame
