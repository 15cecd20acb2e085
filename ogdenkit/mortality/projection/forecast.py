"""Carry a fitted model into the future, and follow each cohort through it."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...core.engine.basis import Basis
from ...core.engine.improvement import Improvement
from ...core.engine.old_age import (
    CLOSURES,
    COALE_KISKER,
    KANNISTO,
    LATEST_TRIAL,
    OLDEST,
    cohort_curves,
    last_age_used,
)
from ...core.engine.present_value import annuity_terms, present_value
from ...core.values.errors import InputError, listed, of_kind
from ...core.values.inputs import SEXES, Array, choice, one_each, several, whole
from ...core.working.blocks import Bullets, Document, Table
from ...core.working.rendering import Report
from ...files.text import Source
from ..experience import Experience, Range, span
from ..reading.experience import as_experience
from .fitting import NOT_CONVERGED, Fit, births, fit, step_of
from .model_error import misfit_of
from .models import LEE_CARTER, MODELS
from .plausibility import doubts_about
from .time_series import PAPER, Arima, ArimaOrder, fading, fit_arima

# The most years that a projection runs past its data: the latest trial, and then a whole life.
HORIZON = LATEST_TRIAL + OLDEST
_LAGS, _KANNISTO_NEEDS = 10, 90
FITTED, OBSERVED = "fitted", "observed"
JUMP_OFFS = {FITTED: "the fitted rates", OBSERVED: "the last observed rates"}
IMPLAUSIBLE = "implausible"


@dataclass(frozen=True, eq=False, repr=False)
class Projection(Report):
    """A fitted mortality model, carried into the future.

    Get one from `project`. It prints as a report, and `export` writes it to a file.

    Attributes
    ----------
    fit : Fit
        The model that is projected.
    order : (int, int, int)
        The order of the first period index's ARIMA model.
    coefficients : dict
        That model's coefficients, by name.
    doubts : tuple of str
        Why its lives are implausible. It is empty if they are not.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> data = ok.mortality.example_experience()  # simulated
    >>> projection = ok.mortality.project(ok.mortality.fit(data, "male"))
    >>> projection.order, projection.doubts
    ((2, 1, 0), ())
    """

    fit: Fit
    # One for each period index.
    arimas: tuple[Arima, ...]
    # Each is modelled in these units, which make its b sum to 1 in size. Tiny steps stall a search.
    units: tuple[float, ...]
    jump_off: str = FITTED
    closure: str = COALE_KISKER

    @property
    def arima(self) -> Arima:
        return self.arimas[0]

    @property
    def order(self) -> tuple[int, int, int]:
        return self.arima.order

    @property
    def coefficients(self) -> dict[str, float]:
        return self.arima.coefficients()

    def _indices(self, until: int) -> pd.DataFrame:
        first, last = self.fit.years[[0, -1]]
        ahead = whole("until", until, last, last + HORIZON) - last
        paths = [
            unit * np.r_[each.path, each.result.forecast(ahead) if ahead else []]
            for each, unit in zip(self.arimas, self.units, strict=True)
        ]
        return pd.DataFrame(np.transpose(paths), pd.RangeIndex(first, int(until) + 1, name="year"))

    def k(self, until: int) -> "pd.Series[float]":
        """Give the first period index as fitted, and then its central forecast.

        Parameters
        ----------
        until : int
            The last calendar year to give.

        Returns
        -------
        pandas.Series
            The index, by year.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> data = ok.mortality.example_experience()  # simulated
        >>> projection = ok.mortality.project(ok.mortality.fit(data, "male"))
        >>> k = projection.k(2030)
        >>> bool(k[2030] < k[2006])
        True
        """
        return self._indices(until)[0].rename("k")

    def rates(self, until: int) -> pd.DataFrame:
        """Give the central death rates, as fitted and then as projected.

        Parameters
        ----------
        until : int
            The last calendar year to give.

        Returns
        -------
        pandas.DataFrame
            A row for each fitted age, and a column for each year from the first of the data.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> data = ok.mortality.example_experience()  # simulated
        >>> projection = ok.mortality.project(ok.mortality.fit(data, "male"))
        >>> projection.rates(2030).columns[[0, -1]].tolist()
        [1980, 2030]
        """
        k, values = self._indices(until), self.fit.estimates
        logs, later = values.a[:, None] + values.b @ k.to_numpy().T, k.index > self.fit.years[-1]
        if values.c is not None and values.g is not None:
            ahead = np.arange(1, later.sum() + 1)
            g = np.r_[values.g[self.fit.by_birth], values.g[-1] * fading(values.g)[0] ** ahead]
            logs += values.c[:, None] * g[births(*logs.shape)]
        if self.jump_off == OBSERVED:
            logs[:, later] += misfit_of(self.fit).last[:, None]
        return pd.DataFrame(np.exp(logs), self.fit.ages, k.index)

    @cached_property
    def doubts(self) -> tuple[str, ...]:
        """Why its lives are implausible for a trial just after the data. Empty if they are not."""
        return self.doubts_for(self.fit.years[-1] + 1)

    def doubts_for(self, trial_year: int) -> tuple[str, ...]:
        return doubts_about(self.fit, self._from(trial_year))

    @property
    def cautions(self) -> tuple[str, ...]:
        """What a reader must be told of the way that it runs on."""
        fitted, said = self.fit, []
        if (step := step_of(fitted.years)) > 1:
            said.append(
                f"The data is in periods of {step} years, each dated at its middle. So the index "
                "is projected as a random walk, with its drift taken by the year."
            )
        if fitted.problem.model.cohort:
            said.append(
                "A cohort model can fit well and still project far more improvement than "
                "Lee-Carter, because its two trends are hard to tell apart. Compare the two before "
                "relying on it."
            )
        if self.closure == KANNISTO and fitted.ages[-1] < _KANNISTO_NEEDS:
            said.append(
                f"Kannisto's curve is made for data that runs past {_KANNISTO_NEEDS}. From age "
                f"{fitted.ages[-1]}, it can overstate a life by several years."
            )
        drifts = np.multiply([each.coefficients()["drift"] for each in self.arimas], self.units)
        if (rising := fitted.ages[fitted.estimates.b @ drifts > 0]).size:
            said.append(
                f"For {fitted.sex}s, rates are projected to rise at {rising.size} ages, from "
                f"{rising[0]}."
            )
        return tuple(said)

    def _longest_run(self) -> Array:
        breaks = np.flatnonzero(np.diff(self.fit.years) > 1) + 1
        return max(np.split(self.fit.k.to_numpy(), breaks), key=len)

    def unit_root(self) -> dict[str, float]:
        """Apply the augmented Dickey-Fuller test, with a trend, to the first period index.

        Returns
        -------
        dict
            The `statistic`, the `p_value` and the number of `lags`. A low p-value rejects a unit
            root.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> data = ok.mortality.example_experience()  # simulated
        >>> projection = ok.mortality.project(ok.mortality.fit(data, "male"))
        >>> list(projection.unit_root())
        ['statistic', 'p_value', 'lags']
        """
        from statsmodels.tsa.stattools import adfuller

        k = self._longest_run()
        if k.size < 12:
            raise InputError("years", "The test for a unit root needs 12 years or more in a row.")
        most = min(int(k.size ** (1 / 3)), k.size // 2 - 4)
        # statsmodels warns of a coming change to the type of this result.
        with warnings.catch_warnings(action="ignore", category=FutureWarning):
            statistic, p_value, lags, *_ = adfuller(k, most, regression="ct", autolag="t-stat")
        return {"statistic": float(statistic), "p_value": float(p_value), "lags": int(lags)}

    def acf(self) -> pd.DataFrame:
        """Give the autocorrelation of the ARIMA model's residuals.

        Returns
        -------
        pandas.DataFrame
            A row for each lag, with the `acf` and its 95% `limit` for pure noise.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> data = ok.mortality.example_experience()  # simulated
        >>> projection = ok.mortality.project(ok.mortality.fit(data, "male"))
        >>> projection.acf().columns.tolist()
        ['acf', 'limit']
        """
        from statsmodels.tsa.stattools import acf

        residuals = self.arima.residuals
        values = acf(residuals, nlags=min(_LAGS, residuals.size // 2))[1:]
        lags = pd.RangeIndex(1, values.size + 1, name="lag")
        return pd.DataFrame({"acf": values, "limit": 1.96 / residuals.size**0.5}, lags)

    def improvement(self) -> Improvement:
        """Give the model's yearly falls in death rates, to apply to another period table.

        Returns
        -------
        Improvement
            The falls by age and year, for `Basis.improved`.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> data = ok.mortality.example_experience()  # simulated
        >>> projection = ok.mortality.project(ok.mortality.fit(data, "male"))
        >>> table = ok.get_basis("SPMA03")
        >>> later = table.improved(projection.improvement(), trial_year=2026)
        >>> bool(ok.life_expectancy(65, "male", later) > ok.life_expectancy(65, "male", table))
        True
        """
        # A step from the fitted rates to the observed ones is no improvement.
        m = replace(self, jump_off=FITTED).rates(self.fit.years[-1] + HORIZON)
        falls = (1 - m / m.shift(axis=1)).iloc[:, 1:]
        name = f"{IMPLAUSIBLE} " * bool(self.doubts) + MODELS[self.fit.model]
        found = Improvement.matrix(falls, f"the {name} fit to {self.fit.experience.source}")
        return replace(found, notes=(*found.notes, *self.doubts, *self.fit.cautions))

    def _from(self, trial_year: int) -> pd.DataFrame:
        first, last = self.fit.years[[0, -1]]
        year = whole("trial_year", trial_year, first, last + LATEST_TRIAL)
        return self.rates(max(year + OLDEST, last)).loc[:, year:]

    def basis(self, trial_year: int) -> Basis:
        """Make the cohort basis for a trial in a given year.

        Parameters
        ----------
        trial_year : int
            The year of the trial, from which each cohort is followed.

        Returns
        -------
        Basis
            A basis for the sex that was fitted.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> data = ok.mortality.example_experience()  # simulated
        >>> projection = ok.mortality.project(ok.mortality.fit(data, "male"))
        >>> projection.basis(2026).sexes
        ('male',)
        """
        return basis_of([self], trial_year)

    def beyond_data(
        self,
        age: float,
        rate: float | str,
        trial_year: int,
        *,
        start: float | None = None,
        end: float | None = None,
    ) -> pd.DataFrame:
        """Show how much of a multiplier falls past the oldest age that was fitted.

        Parameters
        ----------
        age : float
            The age at trial.
        rate : float or str
            The discount rate, such as 0.005 or "0.5%".
        trial_year : int
            The year of the trial, from which each cohort is followed.
        start : float, optional
            The age at which the loss starts. By default it starts at trial.
        end : float, optional
            The age at which the loss ends. By default it runs for life.

        Returns
        -------
        pandas.DataFrame
            A row for each closure, with the `multiplier`, the part `beyond_data` and its `share`. A
            closure other than the projection's own has no row if it cannot close these rates.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> data = ok.mortality.example_experience()  # simulated
        >>> projection = ok.mortality.project(ok.mortality.fit(data, "male"))
        >>> projection.beyond_data(40, "0.5%", 2026).index.tolist()
        ['coale-kisker', 'kannisto']
        """
        one_each(age=age, start=start, end=end)
        edge, rows = last_age_used(self.fit.ages[-1]) + 1, {}
        for closure in CLOSURES:
            try:
                basis = replace(self, closure=closure).basis(trial_year)
            except InputError as error:
                if closure == self.closure or error.field != "closure":
                    raise
                continue
            loss = annuity_terms(age, self.fit.sex, rate, start, end, basis)
            all_of_it = float(present_value(loss))
            loss.start = min(max(loss.start, edge - loss.age), loss.end)
            beyond = float(present_value(loss))
            rows[closure] = all_of_it, beyond, beyond / all_of_it if all_of_it else 0.0
        columns = ["multiplier", "beyond_data", "share"]
        return pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("closure")

    def document(self) -> Document:
        rows = [
            (name.upper() if name[-1].isdecimal() else name.capitalize(), f"{value:,.4f}")
            for name, value in self.coefficients.items()
        ]
        notes = [*self.doubts, *self.fit.cautions]
        if len(self.arimas) > 1:
            notes.append(f"These figures are for the first of its {len(self.arimas)} indices.")
        if self._longest_run().size >= 12:
            test = self.unit_root()
            rows.append(("Dickey-Fuller statistic", f"{test['statistic']:.2f}"))
            rows.append(("Its p-value", f"{test['p_value']:.3f}"))
            notes.append(
                "A unit root is rejected at 5%: a straight line with noise may suit k better."
                if test["p_value"] < 0.05
                else "A unit root is not rejected at 5%, which supports taking differences."
            )
        title = f"ARIMA{self.order} with drift, for {self.fit.sex}s".replace(", 1, ", ",1,")
        return Document(title, [Table((), rows, (60, 40), (1,)), Bullets(notes)])


def project(
    fitted: Fit, order: ArimaOrder = PAPER, *, jump_off: str = FITTED, closure: str = COALE_KISKER
) -> Projection:
    """Project each of a model's period indices by ARIMA with drift.

    Parameters
    ----------
    fitted : Fit
        A model that has converged, from `fit`.
    order : (int, int, int) or "aic", default (2, 1, 0)
        The order of the ARIMA model for each period index, or "aic" to choose the best. The default
        is that of Chan, Chan and Li.
    jump_off : {"fitted", "observed"}, default "fitted"
        The rates that the projection starts from.
    closure : {"coale-kisker", "kannisto"}, default "coale-kisker"
        How ages beyond the data are filled.

    Returns
    -------
    Projection
        The central projection, from which a basis can be made.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> data = ok.mortality.example_experience()  # simulated
    >>> fitted = ok.mortality.fit(data, "male")
    >>> ok.mortality.project(fitted, order=(0, 1, 0)).order
    (0, 1, 0)
    """
    of_kind("fitted", fitted, Fit, "fit")
    choices = choice("jump_off", jump_off, JUMP_OFFS), choice("closure", closure, CLOSURES)
    if not fitted.converged:
        raise InputError("model", NOT_CONVERGED)
    indices = fitted.indices.reindex(range(fitted.years[0], fitted.years[-1] + 1)).to_numpy().T
    sizes = np.abs(fitted.estimates.b).sum(axis=0)
    units = (1.0,) if fitted.problem.model.free_b else tuple((1 / sizes).tolist())
    arimas = tuple(fit_arima(k / unit, order) for k, unit in zip(indices, units, strict=True))
    return Projection(fitted, arimas, units, *choices)


def basis_of(projections: Iterable[Projection], trial_year: int) -> Basis:
    by_sex = {each.fit.sex: each for each in projections}
    one = next(iter(by_sex.values()))
    first, model = one.fit, MODELS[one.fit.model]
    used = (arima.order for each in by_sex.values() for arima in each.arimas)
    orders = listed({"ARIMA({},{},{})".format(*order): 0 for order in used}, "and")
    doubts = [doubt for each in by_sex.values() for doubt in each.doubts_for(trial_year)]
    origin = f" from {JUMP_OFFS[OBSERVED]}" * (one.jump_off == OBSERVED)
    notes = [
        *doubts,
        f"This is a fit of the {model} model to ages {span(first.ages)} in {span(first.years)}, "
        f"projected{origin} by {orders} with drift for a trial in {trial_year}. Older ages are "
        f"extrapolated by the method of {CLOSURES[one.closure]}. It is not an official projection.",
        *first.cautions,
        *first.experience.notes,
    ]
    notes += dict.fromkeys(note for each in by_sex.values() for note in each.cautions)
    youngest = max(each.fit.ages[0] for each in by_sex.values())
    rates = {sex: p._from(trial_year).loc[youngest:].to_numpy() for sex, p in by_sex.items()}
    return Basis(
        name=f"{first.model} {trial_year}",
        title=f"{model} projection ({trial_year}{f', {IMPLAUSIBLE}' * bool(doubts)})",
        source=f"Fitted to {first.experience.source}",
        notes=tuple(notes),
        sexes=tuple(sex for sex in SEXES if sex in by_sex),
        life=cohort_curves(rates, youngest, one.closure),
        trial_year=int(trial_year),
    )


def projected_basis(
    data: Experience | Source | Iterable[Source],
    trial_year: int,
    *,
    model: str = LEE_CARTER,
    ages: Range | None = None,
    years: Range | None = None,
    order: ArimaOrder = PAPER,
    leave_out: Iterable[int] | int = (),
    jump_off: str = FITTED,
    closure: str = COALE_KISKER,
) -> Basis:
    """Read, fit and project in one call, as Chan, Chan and Li do.

    Parameters
    ----------
    data : Experience, path or list of paths
        The experience, or the files to read it from.
    trial_year : int
        The year of the trial, from which each cohort is followed.
    model : str, default "lee-carter"
        "lee-carter", "renshaw-haberman", "renshaw-haberman-level", "cbd", "apc", "m7" or "plat".
    ages : (int, int), optional
        The first and last ages to fit, both included. By default they stop at 99.
    years : (int, int), optional
        The first and last calendar years to use, both included. By default, all are used.
    order : (int, int, int) or "aic", default (2, 1, 0)
        The order of the ARIMA model for each period index, or "aic" to choose the best. The default
        is that of Chan, Chan and Li.
    leave_out : int or list of int, optional
        Years that are to have no weight, such as 2020 and 2021.
    jump_off : {"fitted", "observed"}, default "fitted"
        The rates that the projection starts from.
    closure : {"coale-kisker", "kannisto"}, default "coale-kisker"
        How ages beyond the data are filled.

    Returns
    -------
    Basis
        A cohort basis for each sex in the data.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> data = ok.mortality.example_experience()  # simulated
    >>> ok.mortality.projected_basis(data, 2026).sexes
    ('male', 'female')
    """
    experience, gaps = as_experience(data), several(leave_out)
    fits = (
        fit(experience, s, model, ages=ages, years=years, leave_out=gaps) for s in experience.sexes
    )
    projections = (project(each, order, jump_off=jump_off, closure=closure) for each in fits)
    return basis_of(projections, trial_year)
