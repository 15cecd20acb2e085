"""An expert's annex: a projected multiplier and its interval, with the data, method and limits."""

from dataclasses import dataclass

import pandas as pd

from ... import __version__
from ...core.bases.catalogue import get_basis
from ...core.bases.ogden import USUAL_EDITION
from ...core.engine.basis import Basis
from ...core.engine.old_age import CLOSURES, last_age_used
from ...core.engine.present_value import annuity_terms, loss_in_words, present_value
from ...core.values.errors import InputError, NotCoveredError, listed, of_kind
from ...core.values.figures import percent, rounded
from ...core.values.inputs import SEXES
from ...core.values.rates import flat_rate
from ...core.working.blocks import Block, Bullets, Document, Heading, Paragraph, Table
from ...core.working.rendering import Report
from ..experience import span
from .back_testing import back_test_of, years_given
from .forecast import JUMP_OFFS, Projection
from .ranking import REFITS
from .simulation import FROM_FITTED
from .uncertainty import METHODS, WANDERING, Bootstrap, tails

_LIMITS = (
    "This is not an official projection. It carries the past trend forward, and makes no judgement "
    "about medicine, behaviour or policy.",
    "It describes the average member of the population, and not the claimant.",
    "The interval is for the population's future mortality. It is not the range of one person's "
    "life, and it holds the discount rate fixed.",
    "A back-test covers a few years. No test can check an interval that runs for a whole life.",
    "Another model can give another figure, which may lie outside this interval.",
)
_SOURCES = (
    "Chan, Chan and Li, “An Actuarial Approach to Assessing Personal Injury Compensations in "
    "Singapore: Theory and Practice”, The Singapore Economic Review (accepted 2010), section 3: "
    "the Poisson fit, the projection and the bootstrap.",
    "Any allowance for a wrong model is ogdenkit's own, and is set out in its manual.",
)


@dataclass(frozen=True, eq=False, repr=False)
class Annex(Report):
    """Get one from `expert_annex`, and write it with `export`."""

    contents: Document

    def document(self) -> Document:
        return self.contents


def beyond_data_blocks(projection: Projection, table: pd.DataFrame) -> list[Block]:
    """What `Projection.beyond_data` found, in words."""
    top = last_age_used(projection.fit.ages[-1])
    rows = [
        (
            CLOSURES[str(name)] + " (used)" * (name == projection.closure),
            f"{rounded(whole)}",
            f"{rounded(beyond)}",
            f"{share:.1%}",
        )
        for name, whole, beyond, share in table.itertuples()
    ]
    head = "Closure", "Multiplier", f"Part from age {top + 1}", "Share"
    said = (
        f"The fitted death rates stop at age {top}. Those from there to 110 rest on no data: they "
        "come from a formula, called a closure."
    )
    return [Table(head, rows, (40, 20, 22, 18), (1, 2, 3)), Paragraph(said)]


def back_test_blocks(scores: pd.DataFrame, level: float | str = 0.95) -> list[Block]:
    """What `back_test` found, in words."""
    low, high = tails(level)
    lives, multipliers = (
        scores[name].between(scores[f"{name}_low"], scores[f"{name}_high"])
        for name in ("life_expectancy", "multiplier")
    )
    rows = [
        (
            str(year),
            *(f"{row[key]:.1%}" for key in ("actual_to_expected", "error", "error_if_unchanged")),
            f"{row['covered']:.0%}",
            *(f"{row[key]:.3f}" for key in ("width", "score")),
        )
        for year, row in scores.iterrows()
    ]
    head = (
        "Year",
        "Actual ÷ expected",
        "Error",
        "Error with no trend",
        "Ages held",
        "Width",
        "Score",
    )
    return [
        Paragraph(
            f"The model was fitted again without {span(scores.index)}, and made to forecast them. "
            f"Its {percent(round(high - low, 9))} intervals held {scores['covered'].mean():.0%} of "
            f"the death rates, and the life expectancy at {scores.attrs['age']} in {lives.sum()} "
            f"of {lives.size} years. For a life of that age at {percent(scores.attrs['rate'])}, "
            f"they held the multiplier for {multipliers.sum()} of the {multipliers.size} terms "
            "that end in those years."
        ),
        Table(head, rows, (10, 19, 12, 21, 14, 12, 12), range(1, 7)),
        Paragraph(
            "Error is the typical gap between a forecast rate and the actual one. Width is that of "
            "the interval, in log rates. The score adds a penalty for each miss, and lower is "
            "better."
        ),
    ]


def _data(draws: Bootstrap) -> list[Block]:
    fitted = draws.projection.fit
    gaps = listed(map(str, fitted.left_out), "and") if fitted.left_out else ""
    other = SEXES[1 - SEXES.index(fitted.sex)]
    rows = [
        ("Source", fitted.experience.source),
        *(("Title in the file", title) for title in fitted.experience.titles),
        ("Lives", f"{fitted.sex.capitalize()}s aged {span(fitted.ages)}"),
        ("Years", span(years_given(fitted)) + f", without {gaps}" * bool(gaps)),
        ("Deaths", f"{fitted.problem.deaths.sum():,.0f}"),
        ("Years of exposure", f"{fitted.problem.exposures.sum():,.0f}"),
    ]
    return [
        Table((), rows, (25, 75)),
        Paragraph("The data was read as follows."),
        Bullets([note for note in fitted.experience.notes if f" read as {other} " not in note]),
    ]


def _method(draws: Bootstrap) -> list[Block]:
    projection, fitted = draws.projection, draws.projection.fit
    orders = ", ".join(dict.fromkeys("({},{},{})".format(*a.order) for a in projection.arimas))
    cohorts = " The effect of later years of birth fades to nil." * (fitted.g is not None)
    starts = (
        f" Of the futures, {percent(1 - FROM_FITTED)} start from the last observed rates, and the "
        "rest from the fitted ones."
    )
    steps = {
        "Model.": (
            f"{fitted.problem.model.title}, fitted by Poisson likelihood. {fitted.form} The "
            f"deviance is {fitted.deviance:,.1f}, on {fitted.cells:,} cells with "
            f"{fitted.parameters:,} parameters."
        ),
        "Projection.": (
            f"Each period index follows ARIMA{orders} with drift. The central projection starts "
            f"from {JUMP_OFFS[projection.jump_off]} of {fitted.years[-1]}.{cohorts}"
        ),
        "Multiplier.": (
            "Each year's payment is discounted, and weighted by the chance of being alive. The "
            "claimant meets each age's death rate in the year of reaching that age."
        ),
        "Interval.": (
            f"It comes from {len(draws.futures):,} simulated futures, on "
            f"{draws.refits - draws.failed:,} refits to redrawn deaths."
            f"{starts * (draws.method == WANDERING)}"
        ),
        "Software.": (
            f"ogdenkit {__version__}, with the random seed {draws.seed}. Another seed would move "
            "the ends of the interval a little."
        ),
    }
    return [Paragraph(text, lead=lead) for lead, text in steps.items()]


def expert_annex(
    draws: Bootstrap,
    age: float,
    rate: float | str,
    trial_year: int,
    *,
    start: float | None = None,
    end: float | None = None,
    level: float | str = 0.95,
    beside: str | Basis = USUAL_EDITION,
) -> Annex:
    """Write an expert's report of one multiplier and its interval.

    Parameters
    ----------
    draws : Bootstrap
        The simulated futures, from `bootstrap`.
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
    level : float or str, default 0.95
        The chance that the interval is meant to hold, such as 0.95 or "95%".
    beside : str or Basis, default "ogden8"
        The basis to set the result beside. By default it is the Ogden mortality.

    Returns
    -------
    Annex
        A report for `export`. It gives the result, the data, the method, a back-test and the
        limits.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> data = ok.mortality.example_experience()  # simulated
    >>> projection = ok.mortality.project(ok.mortality.fit(data, "male"))
    >>> draws = ok.mortality.bootstrap(projection, 50)
    >>> ok.export(ok.mortality.expert_annex(draws, 40, "0.5%", 2026), "annex.docx")
    """
    of_kind("draws", draws, Bootstrap, "bootstrap")
    projection, fitted, flat = draws.projection, draws.projection.fit, flat_rate(rate)
    found = draws.multiplier(age, flat, trial_year, start=start, end=end, level=level)
    life = draws.multiplier(age, 0.0, trial_year, level=level)
    basis, other, (low, high) = projection.basis(trial_year), get_basis(beside), tails(level)
    share, doubts = percent(round(high - low, 9)), projection.doubts_for(trial_year)
    rows = [
        (label, f"{rounded(found[key])}", f"{rounded(life[key])}")
        for label, key in (
            (basis.title, "central"),
            (f"Low end of its {share} interval", "low"),
            (f"High end of its {share} interval", "high"),
        )
    ]
    try:
        losses = (
            annuity_terms(age, fitted.sex, *x, other)
            for x in ((flat, start, end), (0.0, None, None))
        )
        theirs, years = (float(present_value(loss)) for loss in losses)
        rows.append((other.title, f"{rounded(theirs)}", f"{rounded(years)}"))
        place = (
            "below" if theirs < found["low"] else "above" if theirs > found["high"] else "inside"
        )
        against = (
            f"The multiplier on {other.title} lies {place} the interval. It is computed from that "
            "basis's mortality with no rounding, so one read from printed tables may differ a "
            "little. The two bases may describe different populations and dates."
        )
    except NotCoveredError as error:
        against = error.problem
    try:
        test = back_test_blocks(back_test_of(draws, min(draws.refits, REFITS), level), level)
    except InputError as error:
        test = [
            Paragraph(f"No back-test could be run, so the interval is untested. {error.problem}")
        ]
    old_ages = projection.beyond_data(age, flat, trial_year, start=start, end=end)
    loss = loss_in_words(age, fitted.sex, flat, start, end)
    blocks: list[Block] = [
        *(Paragraph(doubt, lead="Warning.") for doubt in doubts),
        Heading("Result"),
        Paragraph(
            f"For a {loss}, with a trial in {trial_year}, the multiplier is "
            f"{rounded(found['central'])}. Its {share} interval runs from {rounded(found['low'])} "
            f"to {rounded(found['high'])}. {METHODS[draws.method]}"
        ),
        Table(("Basis", "Multiplier", "Years to live"), rows, (60, 20, 20), (1, 2), (0,)),
        Paragraph(against),
        Heading("Data"),
        *_data(draws),
        Heading("Method"),
        *_method(draws),
        Heading("Ages beyond the data"),
        *beyond_data_blocks(projection, old_ages),
        Heading("Back-test"),
        *test,
        Heading("Limits"),
        Bullets([*doubts, *fitted.cautions, *projection.cautions, *_LIMITS]),
        Heading("Sources"),
        Bullets([*_SOURCES, f"{other.title}: {other.source}.", *other.notes]),
    ]
    return Annex(Document("Annex: projected mortality and its interval", blocks))
