"""The Mortality lab's Projection tab, and its ranking of the models."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache

import pandas as pd

from ....core.engine.basis import Basis
from ....core.engine.present_value import annuity_terms
from ....core.loss import Loss
from ....core.values.errors import InputError
from ....core.values.inputs import whole
from ....core.values.rates import flat_rate, from_percent
from ....core.working.blocks import Block, Bullets, Heading, Paragraph, Table
from ....core.working.rendering import Report
from ....mortality.experience import Experience, Range, span
from ....mortality.projection.annex import back_test_blocks, beyond_data_blocks, expert_annex
from ....mortality.projection.back_testing import back_test_of, usual_cut
from ....mortality.projection.fitting import NOT_CONVERGED, Fit, compare_fits, fit
from ....mortality.projection.forecast import Projection, basis_of, project
from ....mortality.projection.models import LEE_CARTER, MODELS
from ....mortality.projection.ranking import REFITS, RankedModel, Ranking, contender, ranked
from ....mortality.projection.time_series import RANDOM_WALK
from ....mortality.projection.uncertainty import BY_THE_PAPER, METHODS, Bootstrap, bootstrap
from ....mortality.reading.user_tables import both_sexes
from ....plots import mortality_charts as draw
from ....plots.style import Chart
from ...kit.form import Entries
from .form import USUAL_ARIMA, arima_order
from .panels import (
    LabResult,
    Tell,
    expectancies,
    for_each_sex,
    frame_table,
    or_why,
    who_is_left_out,
)
from .ranges import place_of

# The ages, the years, and the years to leave out.
Cells = tuple[Range, Range | None, tuple[int, ...]]
# The paper's method has one future for each refit, so it takes more where refits are quick.
_MORE_REFITS = 200
_WAITING = "It waits for the age, the end of the loss and the discount rate."


@lru_cache(maxsize=8)
def _fit(data: Experience, sex: str, model: str, cells: Cells) -> Fit:
    return fit(data, sex, model, ages=cells[0], years=cells[1], leave_out=cells[2])


@lru_cache(maxsize=4)
def _projected(fitted: Fit, arima: str, jump_off: str, closure: str) -> Projection:
    found = project(fitted, arima_order(arima), jump_off=jump_off, closure=closure)
    if arima == USUAL_ARIMA and found.doubts:
        simpler = project(fitted, RANDOM_WALK, jump_off=jump_off, closure=closure)
        return found if simpler.doubts else simpler
    return found


def _projection(fitted: Fit, entries: Entries) -> Projection:
    return _projected(fitted, entries["arima"], entries["jump_off"], entries["closure"])


@lru_cache(maxsize=2)
def _draws(projection: Projection, method: str, tell: Tell) -> Bootstrap:
    tell(f"Simulating futures for {projection.fit.sex}s", 0, 2)
    more = method == BY_THE_PAPER and not projection.fit.problem.model.cohort
    return bootstrap(projection, _MORE_REFITS if more else REFITS, progress=False, method=method)


@lru_cache(maxsize=1)
def _scores(draws: Bootstrap, tell: Tell) -> pd.DataFrame:
    tell("Back-testing", 1, 2)
    return back_test_of(draws, REFITS)


@lru_cache(maxsize=len(MODELS))
def _contender(like: Projection, model: str, arima: str, tell: Tell) -> RankedModel:
    tell(f"Testing {MODELS[model]}", list(MODELS).index(model), len(MODELS))
    order = arima_order(arima)
    return contender(like, model, usual_cut(like.fit.years, order), order)


def _trial(fitted: Fit, entries: Entries) -> tuple[int, Basis] | None:
    """The year of trial and the basis for it. A refusal goes beside the entry that is to blame."""
    places = {"ages": place_of(entries, "ages"), "years": place_of(entries, "years")}
    with entries.checking("trial_year", order="arima", closure="closure", **places):
        if fitted.converged:
            year = whole("trial_year", entries.figure("trial_year", 1800, 2200, "2026"), 0, 2200)
            return year, _projection(fitted, entries).basis(year)
    return None


def _claimant(entries: Entries, basis: Basis) -> Loss | None:
    age = entries.number("age", 0, 110, "40")
    end = entries.number("end", 0, 125, "68") if entries["end"].strip() else None
    with entries.checking("rate"):
        rate = from_percent("rate", entries["rate"])
    with entries.checking("age", end="end"):
        if age is not None:
            annuity_terms(age, entries["sex"], 0.0, None, end, basis)
    if age is None or entries.errors.keys() & {"age", "end", "rate"}:
        return None
    return Loss(age, entries["sex"], rate, end=end)


def _rivals(fitted: Fit, cells: Cells) -> Table:
    other = fitted.model if fitted.model != LEE_CARTER else "renshaw-haberman-level"
    fits = (_fit(fitted.experience, fitted.sex, each, cells) for each in (LEE_CARTER, other))
    columns = {
        "converged": ("Converged", ""),
        "deviance": ("Deviance", ",.0f"),
        "aic": ("AIC", ",.0f"),
        "sbc": ("SBC", ",.0f"),
        "likelihood_ratio": ("Likelihood ratio", ",.1f"),
        "p_value": ("p-value", ".3f"),
    }
    return frame_table(compare_fits(*fits), "Model", columns)


def projection_result(data: Experience, entries: Entries, cells: Cells, tell: Tell) -> LabResult:
    sex, model, method = entries["sex"], entries["model"], entries["method"]
    fitted = _fit(data, sex, model, cells)
    quality = f"Converged, with a deviance of {fitted.deviance:,.1f} on {fitted.cells:,} cells."
    headline: list[Block] = [Heading(fitted.title)]
    headline.append(Paragraph(quality if fitted.converged else NOT_CONVERGED))
    # The fit stands, even while what is built on it waits for an entry.
    if (made := _trial(fitted, entries)) is None:
        headline += [Paragraph(why, lead="No projection yet:") for why in entries.errors.values()]
        return LabResult(
            headline, lambda: [draw.residuals(fitted)], lambda: list(fitted.document().blocks), None
        )
    (trial, basis), projection = made, _projection(fitted, entries)
    loss = _claimant(entries, basis)

    def draws(of: Projection = projection) -> Bootstrap:
        return _draws(of, method, tell)

    def claimant() -> tuple[float, float, float | None]:
        if loss is None:
            raise InputError("", _WAITING)
        return loss.age, flat_rate(loss.rate), loss.end

    def interval() -> Table:
        age, rate, end = claimant()
        found = draws().multiplier(age, rate, trial, end=end)
        columns = {"low": ("Low", ".2f"), "central": ("Central", ".2f"), "high": ("High", ".2f")}
        return frame_table(found.to_frame(str(loss)).T, basis.title, columns)

    def old_ages() -> list[Block]:
        age, rate, end = claimant()
        return beyond_data_blocks(projection, projection.beyond_data(age, rate, trial, end=end))

    def details() -> list[Block]:
        index = projection.document()
        return [
            *or_why("The multiplier’s 95% interval", interval, METHODS[method]),
            *or_why("Ages beyond the data", old_ages),
            *or_why("Back-test", lambda: back_test_blocks(_scores(draws(), tell))),
            *or_why(
                "Beside another model",
                lambda: _rivals(fitted, cells),
                "A higher AIC or SBC is better.",
            ),
            Heading(index.title),
            *index.blocks,
            Heading("What it rests on"),
            Bullets(list(dict.fromkeys((*fitted.notes, *basis.notes)))),
        ]

    def charts() -> list[Chart]:
        fans = []
        # The figures below the charts say why either is missing.
        with suppress(InputError):
            fans.append(draw.projected_rates(draws()))
            fans.append(draw.held_back(_scores(draws(), tell)))
        return [
            *fans,
            draw.residuals(fitted),
            *draw.parameters(fitted),
            draw.autocorrelation(projection),
        ]

    def of_each(sexes: Sequence[str]) -> list[Projection]:
        return [_projection(_fit(data, each, model, cells), entries) for each in sexes]

    both = for_each_sex(data, sex, lambda sexes: basis_of(of_each(sexes), trial))

    def bounded() -> Basis:
        try:
            each = [draws(one).basis(trial) for one in of_each(both.sexes)]
        except InputError as error:
            return replace(both, notes=(*both.notes, f"It has no interval. {error.problem}"))
        return replace(both, bounds=both_sexes(*each).bounds, notes=(*both.notes, METHODS[method]))

    def annex() -> Report:
        tell("Writing the annex", 0, 1)
        age, rate, end = claimant()
        return expert_annex(draws(), age, rate, trial, end=end)

    doubts = [doubt for each in of_each(both.sexes) for doubt in each.doubts_for(trial)]
    headline += [Paragraph(doubt, lead="Warning:") for doubt in doubts]
    headline += [expectancies(basis, sex), *map(Paragraph, fitted.cautions), *who_is_left_out(both)]
    return LabResult(headline, charts, details, lambda: both, bounded, annex if loss else None)


def ranking_result(
    data: Experience, entries: Entries, cells: Cells, tell: Tell
) -> LabResult | None:
    plain, arima = _fit(data, entries["sex"], LEE_CARTER, cells), entries["arima"]
    if not plain.converged:
        raise InputError("", "The fit has not converged. Try other ages or years.")
    cut, made = usual_cut(plain.years, arima_order(arima)), _trial(plain, entries)
    if made is None or (loss := _claimant(entries, made[1])) is None:
        return None
    like = _projection(plain, entries)

    @cache
    def ranking() -> Ranking:
        found = [_contender(like, name, arima, tell) for name in MODELS]
        return ranked(found, loss.age, flat_rate(loss.rate), made[0], end=loss.end)

    def charts() -> list[Chart]:
        with suppress(InputError):
            return [draw.model_spread(ranking())]
        return []

    headline: list[Block] = [
        Heading(f"Which model suits {plain.sex}s aged {span(plain.ages)}?"),
        Paragraph(f"Each is fitted up to {cut}, and scored on its forecast of the later years."),
    ]
    return LabResult(
        headline,
        charts,
        lambda: or_why("The ranking", lambda: list(ranking().document().blocks)),
        None,
        report=ranking,
    )
