"""Score a projection, and its intervals, on years that it has not seen."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...core.engine.annuity import life_annuity
from ...core.engine.old_age import from_central
from ...core.values.errors import InputError, of_kind
from ...core.values.inputs import Array, whole
from ...core.values.rates import flat_rate
from ..experience import Experience, Range, years_of
from .fitting import Fit, fit, years_left_out
from .forecast import FITTED, Projection, project
from .models import LEE_CARTER
from .simulation import SimulatedPaths
from .time_series import PAPER, ArimaOrder, fewest_years
from .uncertainty import WANDERING, Bootstrap, bootstrap, tails

_USUAL_AGE, _USUAL_RATE, _MOST_HELD_BACK = 65, "0.5%", 15


def interval_score(low: Array, high: Array, actual: Array, level: float | str = 0.95) -> Array:
    """Gneiting and Raftery's score: the width, and a penalty for a miss. Lower is better."""
    miss = np.maximum(low - actual, 0) + np.maximum(actual - high, 0)
    score: Array = high - low + miss / tails(level)[0]
    return score


def _annuities(rates: Array, rate: float) -> Array:
    """1 a year through the death rates in each column, until they run out."""
    alive = np.cumprod(1 - from_central(rates), axis=0).T
    curves = np.pad(np.c_[np.ones(len(alive)), alive], ((0, 1), (0, 2)))[None]
    return np.asarray(life_annuity(curves, 0, np.arange(float(len(alive))), rate, 0, len(rates)))


def _tested(name: str, figures: Array, level: float | str) -> dict[str, float]:
    """`figures` are the actual one, and then each future's."""
    low, high = np.quantile(figures[1:], tails(level))
    return {name: figures[0], f"{name}_low": low, f"{name}_high": high}


def scored(
    projection: Projection,
    futures: SimulatedPaths,
    years: list[int],
    level: float | str = 0.95,
    age: int | None = None,
    rate: float | str = _USUAL_RATE,
) -> pd.DataFrame:
    """The scores of a projection and its futures in these later years of its experience."""
    fitted, flat, rng, rows = projection.fit, flat_rate(rate), np.random.default_rng(0), {}
    ages, (first, cut) = fitted.ages, fitted.years[[0, -1]]
    usual = _USUAL_AGE if _USUAL_AGE in ages[:-1] else ages[0]
    row = whole("age", usual if age is None else age, ages[0], ages[-1]) - ages[0]
    central, lived = projection.rates(years[-1]), []
    deaths, exposures = (
        table.reindex(ages, columns=range(cut + 1, years[-1] + 1))
        for table in fitted.experience.counts[fitted.sex]
    )
    for ahead, year in enumerate(years_of(deaths)):
        known = (deaths[year].notna() & (exposures[year] > 0)).to_numpy() & (year in years)
        d, e = deaths[year].to_numpy()[known], exposures[year].to_numpy()[known]
        counts = rng.poisson(e[:, None] * np.exp(futures.logs(year - first)[known]))
        # Where there is no data, the actual life and each future's take the central rate.
        rates = np.tile(central[year].to_numpy()[:, None], len(futures) + 1)
        rates[known] = np.c_[d, counts] / e[:, None]
        lived += list(rates[row + ahead :][:1].copy())
        if not d.any():
            continue
        now, then = (e * central[each].to_numpy()[known] for each in (year, cut))
        low, high, actual = np.log(np.vstack([np.quantile(counts, tails(level), axis=1), d]) + 0.5)
        rows[year] = {
            "actual_to_expected": d.sum() / now.sum(),
            "error": _error(d, now),
            "error_if_unchanged": _error(d, then),
            "covered": ((low <= actual) & (actual <= high)).mean(),
            "width": (high - low).mean(),
            "score": interval_score(low, high, actual, level).mean(),
            **_tested("life_expectancy", _annuities(rates[row:], 0.0), level),
            **_tested("multiplier", _annuities(np.array(lived), flat), level),
        }
    if not rows:
        raise InputError("last_fitted", f"No deaths after {cut} are left to test. Go earlier.")
    scores = pd.DataFrame.from_dict(rows, orient="index").rename_axis("year")
    scores.attrs.update(age=int(ages[row]), rate=flat)
    return scores


def _error(deaths: Array, expected: Array) -> float:
    gaps = np.log(np.where(deaths > 0, deaths / expected, 1))
    return math.sqrt(deaths @ gaps**2 / deaths.sum())


def back_test(
    experience: Experience,
    sex: str | None = None,
    model: str = LEE_CARTER,
    *,
    last_fitted: int,
    ages: Range | None = None,
    years: Range | None = None,
    order: ArimaOrder = PAPER,
    level: float | str = 0.95,
    refits: int = 200,
    method: str = WANDERING,
    leave_out: Iterable[int] | int = (),
    jump_off: str = FITTED,
    age: int | None = None,
    rate: float | str = _USUAL_RATE,
    progress: bool = True,
) -> pd.DataFrame:
    """Fit a model to the earlier years, and score its forecast in each later year.

    Parameters
    ----------
    experience : Experience
        The deaths and exposures, from `read_experience` or `example_experience`.
    sex : {"male", "female"}, optional
        Whose data to use. It may be left out if the data hold only one sex.
    model : str, default "lee-carter"
        "lee-carter", "renshaw-haberman", "renshaw-haberman-level", "cbd", "apc", "m7" or "plat".
    last_fitted : int
        The last year that the model is allowed to see.
    ages : (int, int), optional
        The first and last ages to fit, both included. By default they stop at 99.
    years : (int, int), optional
        The first and last calendar years to use, both included. By default, all are used.
    order : (int, int, int) or "aic", default (2, 1, 0)
        The order of the ARIMA model for each period index, or "aic" to choose the best. The default
        is that of Chan, Chan and Li.
    level : float or str, default 0.95
        The chance that the interval is meant to hold, such as 0.95 or "95%".
    refits : int, default 200
        How many times the model is fitted again to simulated deaths, from 50 to 5,000.
    method : {"wandering", "paper"}, default "wandering"
        With "wandering", the intervals include model error as well as parameter error. With
        "paper", they assume that the model is right.
    leave_out : int or list of int, optional
        Years that are to have no weight, such as 2020 and 2021.
    jump_off : {"fitted", "observed"}, default "fitted"
        The rates that the projection starts from.
    age : int, optional
        The age for the life expectancy and the multiplier. By default it is 65 if that is fitted,
        and otherwise the youngest.
    rate : float or str, default "0.5%"
        The discount rate, such as 0.005 or "0.5%".
    progress : bool, default True
        Whether to show a progress bar in a terminal or a notebook.

    Returns
    -------
    pandas.DataFrame
        A row for each later year. `error` is the root mean square gap in log rates, weighted by
        deaths, and `error_if_unchanged` is that of the last fitted year's rates. `covered` is the
        share of ages inside the interval, and `width` and `score` are its mean width and interval
        score, in log rates. `life_expectancy` is the year's actual one at `age`, within the fitted
        ages. `multiplier` is the actual one for a life of that age, from the end of the fit to the
        end of the year. Each of those two has its interval beside it.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> data = ok.mortality.example_experience()  # simulated
    >>> scores = ok.mortality.back_test(data, "male", last_fitted=2003, refits=50)
    >>> scores.index.tolist()
    [2004, 2005, 2006]
    """
    of_kind("experience", experience, Experience, "read_experience")
    every = years_of(experience.select(years=years).deaths(sex))
    if every.size == 1:
        raise InputError("years", "A back-test needs several years of data.")
    cut = whole("last_fitted", last_fitted, every[0], every[-1] - 1)
    gaps = years_left_out(leave_out, every)
    if not (later := [year for year in every if year > cut and year not in gaps]):
        raise InputError("leave_out", f"It leaves no year after {cut} to test.")
    early = [year for year in gaps if year <= cut]
    fitted = fit(experience, sex, model, ages=ages, years=(every[0], cut), leave_out=early)
    projection = project(fitted, order, jump_off=jump_off)
    draws = bootstrap(projection, refits, progress=progress, method=method)
    return scored(projection, draws.futures, later, level, age, rate)


def usual_cut(years: "pd.Index[int]", order: ArimaOrder) -> int:
    """The last year to fit in a back-test that holds back a third of the years, and at most 15."""
    held = min(years.size // 3, years.size - fewest_years(order), _MOST_HELD_BACK)
    if held < 1:
        raise InputError("years", f"A back-test needs over {fewest_years(order)} years of data.")
    return int(years[-1 - held])


def years_given(fitted: Fit) -> Range:
    """The first and last years of a fit, with any that were left out."""
    every = [*fitted.years.tolist(), *fitted.left_out]
    return min(every), max(every)


def back_test_of(
    draws: Bootstrap, refits: int, level: float | str = 0.95, last_fitted: int | None = None
) -> pd.DataFrame:
    """The back-test of the very choices that made these futures."""
    projection, fitted = draws.projection, draws.projection.fit
    return back_test(
        fitted.experience,
        fitted.sex,
        fitted.model,
        last_fitted=usual_cut(fitted.years, projection.order)
        if last_fitted is None
        else last_fitted,
        ages=(fitted.ages[0], fitted.ages[-1]),
        years=years_given(fitted),
        order=projection.order,
        level=level,
        refits=refits,
        method=draws.method,
        leave_out=fitted.left_out,
        jump_off=projection.jump_off,
        progress=False,
    )
