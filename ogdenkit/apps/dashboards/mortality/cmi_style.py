"""The Mortality lab's tab for a projection by the CMI's method."""

from functools import lru_cache

from ....core.bases.cmi_projected import uk_improvement
from ....core.engine.cmi_style import CmiStyle
from ....core.values.inputs import whole
from ....core.values.rates import read_share
from ....core.working.blocks import Block, Bullets, Heading, Paragraph
from ....mortality.experience import Experience
from ....mortality.projection.apci import cmi_style
from ....plots import improvement_charts
from ...kit.compared_bases import long_term_of
from ...kit.form import Entries
from .panels import LabResult, expectancies
from .projection import Cells
from .ranges import RANGES

# The entries that belong to a fit. The fit that ships has no use for them.
OF_A_FIT = (*RANGES["ages"], *RANGES["years"], "leave_out", "period_smoothing")
_SHIPPED = (
    "This is our fit to the United Kingdom. Open a data file to fit the method to other deaths."
)


@lru_cache(maxsize=4)
def _fit(
    data: Experience,
    ages: tuple[int, int] | None,
    years: tuple[int, int] | None,
    left_out: tuple[int, ...],
    smoothing: float,
) -> CmiStyle:
    weights = dict.fromkeys(left_out, 0.0)
    return cmi_style(data, ages=ages, years=years, period_smoothing=smoothing, weights=weights)


def fitted(data: Experience | None, entries: Entries, cells: Cells | None) -> CmiStyle | None:
    if data is None or cells is None:
        return uk_improvement()
    smoothing = entries.number("period_smoothing", 0, 12, "7")
    # A range that the user has left empty is the method's own.
    ages, years = (
        chosen if any(entries[name].strip() for name in RANGES[kind]) else None
        for kind, chosen in zip(("ages", "years"), cells, strict=False)
    )
    return None if smoothing is None else _fit(data, ages, years, cells[2], smoothing)


def cmi_style_result(
    data: Experience | None, entries: Entries, cells: Cells | None
) -> LabResult | None:
    """With no `data`, it shows the fit that ships."""
    fit, long_term, sex = fitted(data, entries, cells), long_term_of(entries), entries["sex"]
    with entries.checking("initial_addition"):
        typed = f"{entries['initial_addition'].strip().removesuffix('%')}%"
        added = read_share("initial_addition", typed, -0.02, 0.02, hint=False)
    with entries.checking("trial_year"):
        year = whole("trial_year", entries.figure("trial_year", 1800, 2200, "2026"), 0, 2200)
    if fit is None or entries.errors:
        return None
    falls = fit.replace(long_term=long_term, initial_addition=added)
    basis = falls.population(year)
    headline: list[Block] = [Heading(basis.title), expectancies(basis, sex)]
    headline += [Paragraph(_SHIPPED)] if data is None else []
    headline.append(Paragraph(falls.notes[0]))
    return LabResult(
        headline,
        lambda: [
            improvement_charts.heat_map(falls, sex),
            improvement_charts.convergence(falls, sex),
        ],
        lambda: [Heading("What it rests on"), Bullets(basis.notes)],
        lambda: basis,
    )
