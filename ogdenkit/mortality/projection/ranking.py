"""Which model? Each is ranked by back-test, and gives one claimant's multiplier."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from ...core.engine.old_age import COALE_KISKER
from ...core.engine.present_value import loss_in_words
from ...core.values.errors import InputError, of_kind
from ...core.values.figures import rounded
from ...core.values.inputs import choice, several
from ...core.values.progress import with_progress
from ...core.values.rates import flat_rate
from ...core.working.blocks import Block, Bullets, Document, Paragraph, Table
from ...core.working.rendering import Report
from ..experience import Experience, Range, span
from .back_testing import back_test_of, usual_cut, years_given
from .fitting import fit
from .forecast import FITTED, IMPLAUSIBLE, Projection, project
from .models import MODELS
from .time_series import PAPER, ArimaOrder
from .uncertainty import METHODS, WANDERING, Bootstrap, bootstrap

# Few are needed: each is used for many futures, and error in the parameters is the least part.
REFITS = 50
_KEY = (
    "The score is the width of the 95% interval for the log death rates, with a penalty for each "
    "miss. Lower is better. “Held” is the share of later rates inside the interval, and “Error” is "
    "the typical gap of the central forecast. One back-test is a guide, and another last year may "
    "change the order."
)


class RankedModel(NamedTuple):
    """A model's futures and back-test, or why it has none."""

    model: str
    draws: Bootstrap | None = None
    scores: pd.DataFrame | None = None
    refusal: str = ""


def contender(like: Projection, model: str, last_fitted: int, order: ArimaOrder) -> RankedModel:
    """Try a model on the data and the choices of a projection."""
    data, ages = like.fit, (like.fit.ages[0], like.fit.ages[-1])
    try:
        fitted = fit(
            data.experience,
            data.sex,
            model,
            ages=ages,
            years=years_given(data),
            leave_out=data.left_out,
        )
        projection = project(fitted, order, jump_off=like.jump_off, closure=like.closure)
        draws = bootstrap(projection, REFITS, progress=False)
        return RankedModel(model, draws, back_test_of(draws, REFITS, last_fitted=last_fitted))
    except InputError as error:
        if error.field == "last_fitted":
            raise
        return RankedModel(model, refusal=error.problem)


def drawback(row: "pd.Series[Any]") -> str:
    """What follows a model's name if its row of a ranking is not to be relied on."""
    if not row["plausible"]:
        return f" ({IMPLAUSIBLE})"
    return "" if row["suited"] else " (for older ages)"


@dataclass(frozen=True, eq=False, repr=False)
class Ranking(Report):
    """Mortality models, from the best to the worst in a back-test.

    Get one from `rank_models`. It prints as a report, and `export` writes it to a file.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each model that could be tested, with its scores and its multiplier.
    best : str or None
        The best model that suits the ages and gives plausible lives, if any does.
    refused : dict
        Why each other model could not be tested.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> data = ok.mortality.example_experience()  # simulated
    >>> ranking = ok.mortality.rank_models(
    ...     data, "male", age=40, rate="0.5%", trial_year=2026, models=["lee-carter"]
    ... )
    >>> ranking.table.index.tolist(), ranking.refused
    (['lee-carter'], {})
    """

    title: str
    # A row for each model that could be tested.
    table: pd.DataFrame
    # Why each other model could not be.
    refused: dict[str, str]
    notes: tuple[str, ...]

    @property
    def best(self) -> str | None:
        """The best model that suits the ages and gives plausible lives, if any does."""
        return next(iter(self._usable.index), None)

    @property
    def _usable(self) -> pd.DataFrame:
        return self.table[self.table["plausible"] & self.table["suited"]]

    def verdict(self) -> str:
        if self.best is None:
            return "No model suits these ages and gives plausible lives. Try other ages or years."
        figures = self._usable["multiplier"]
        said = f"{MODELS[self.best]} does best of the plausible models that suit these ages."
        if figures.size > 1:
            low, high = rounded(figures.min()), rounded(figures.max())
            said += f" Across those {figures.size}, the multiplier runs from {low} to {high}."
        return said

    def document(self) -> Document:
        rows = [
            (
                f"{at}. {MODELS[str(name)]}{drawback(row)}",
                f"{row['score']:.3f}",
                f"{row['covered']:.0%}",
                f"{row['width']:.3f}",
                f"{row['error']:.1%}",
                f"{rounded(row['multiplier'])}",
                f"{rounded(row['low'])} to {rounded(row['high'])}",
            )
            for at, (name, row) in enumerate(self.table.iterrows(), 1)
        ]
        head = "Model", "Score", "Held", "Width", "Error", "Multiplier", "95% interval"
        missing = (f"{MODELS[name]} is not ranked. {why}" for name, why in self.refused.items())
        blocks: list[Block] = [
            Paragraph(self.verdict()),
            Table(head, rows, (31, 9, 9, 9, 9, 14, 19), range(1, 7)),
            Paragraph(_KEY),
            Bullets([*missing, *self.notes]),
        ]
        return Document(self.title, blocks)


def ranked(
    contenders: Sequence[RankedModel],
    age: float,
    rate: float | str,
    trial_year: int,
    start: float | None = None,
    end: float | None = None,
) -> Ranking:
    rows, notes, refused = {}, list[str](), {each.model: each.refusal for each in contenders}
    for name, draws, scores, _ in contenders:
        if draws is None or scores is None:
            continue
        try:
            low, central, high = draws.multiplier(age, rate, trial_year, start=start, end=end)
        except InputError as error:
            if error.field != "closure":
                raise
            refused[name] = error.problem
            continue
        fitted, doubts = draws.projection.fit, draws.projection.doubts_for(trial_year)
        rows[name] = {
            **scores[["score", "covered", "width", "error"]].mean(),
            "multiplier": central,
            "low": low,
            "high": high,
            "plausible": not doubts,
            "suited": fitted.suited,
        }
        notes += [*(f"{MODELS[name]}: {doubt}" for doubt in doubts), *fitted.cautions]
        tested = (
            f"The data is {fitted.experience.source}: {fitted.sex}s aged {span(fitted.ages)}, in "
            f"{span(fitted.years)}. The back-test holds back {span(scores.index)}. The multipliers "
            "use all the years."
        )
    if not rows:
        raise InputError("models", f"None could be tested. {next(iter(refused.values()))}")
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("model").sort_values("score")
    loss = loss_in_words(age, fitted.sex, flat_rate(rate), start, end)
    return Ranking(
        f"Models ranked for a {loss}, tried in {trial_year}",
        table,
        {name: why for name, why in refused.items() if why},
        tuple(dict.fromkeys((tested, *notes, METHODS[WANDERING], *fitted.experience.notes))),
    )


def rank_models(
    experience: Experience,
    sex: str | None = None,
    *,
    age: float,
    rate: float | str,
    trial_year: int,
    start: float | None = None,
    end: float | None = None,
    models: Iterable[str] | None = None,
    last_fitted: int | None = None,
    ages: Range | None = None,
    years: Range | None = None,
    leave_out: Iterable[int] | int = (),
    order: ArimaOrder = PAPER,
    jump_off: str = FITTED,
    closure: str = COALE_KISKER,
    progress: bool = True,
) -> Ranking:
    """Rank models by a back-test on the same cells, and value one loss on each.

    Parameters
    ----------
    experience : Experience
        The deaths and exposures, from `read_experience` or `example_experience`.
    sex : {"male", "female"}, optional
        Whose data to use. It may be left out if the data hold only one sex.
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
    models : list of str, optional
        The models to try, named as for `fit`. By default, all are tried.
    last_fitted : int, optional
        The last year that the back-test may see. By default it holds back a third of the years, up
        to 15.
    ages : (int, int), optional
        The first and last ages to fit, both included. By default they stop at 99.
    years : (int, int), optional
        The first and last calendar years to use, both included. By default, all are used.
    leave_out : int or list of int, optional
        Years that are to have no weight, such as 2020 and 2021.
    order : (int, int, int) or "aic", default (2, 1, 0)
        The order of the ARIMA model for each period index, or "aic" to choose the best. The default
        is that of Chan, Chan and Li.
    jump_off : {"fitted", "observed"}, default "fitted"
        The rates that the projection starts from.
    closure : {"coale-kisker", "kannisto"}, default "coale-kisker"
        How ages beyond the data are filled.
    progress : bool, default True
        Whether to show a progress bar in a terminal or a notebook.

    Returns
    -------
    Ranking
        The models in order of their interval scores, with the best first.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> data = ok.mortality.example_experience()  # simulated
    >>> ranking = ok.mortality.rank_models(
    ...     data, "male", age=40, rate="0.5%", trial_year=2026, models=["lee-carter"]
    ... )
    >>> ranking.best
    'lee-carter'
    """
    of_kind("experience", experience, Experience, "read_experience")
    names = [
        choice("models", name, MODELS) for name in several(MODELS if models is None else models)
    ]
    if not names:
        raise InputError("models", "Name one model or more, or leave this out.")
    plain = fit(experience, sex, ages=ages, years=years, leave_out=leave_out)
    like = project(plain, order, jump_off=jump_off, closure=closure)
    # A claimant who is not covered is refused before the long work.
    like.beyond_data(age, flat_rate(rate), trial_year, start=start, end=end)
    cut = usual_cut(plain.years, order) if last_fitted is None else last_fitted
    turns = with_progress(list(dict.fromkeys(names)), "Models", progress)
    found = [contender(like, name, cut, order) for name in turns]
    return ranked(found, age, rate, trial_year, start, end)
