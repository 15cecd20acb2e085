"""Made-up experiences to learn on. Their deaths are drawn at random from shipped parameters."""

import numpy as np
import pandas as pd

from ..core.bases.singapore import PAPER_YEARS, shipped_rates
from ..core.values.inputs import SEXES, choice, whole
from .experience import Experience
from .graduation.cmi_formulae import cmi_formula
from .reading.ungroup import RADIX

_Counts = dict[str, tuple[pd.DataFrame, pd.DataFrame]]


def fitted_rates(sex: str) -> pd.DataFrame:
    """The central death rates of our fit to Singapore, in the years that it was fitted to."""
    years = pd.RangeIndex(PAPER_YEARS[0], PAPER_YEARS[1] + 1, name="year")
    rates = shipped_rates("parameters.csv")[sex][:, : len(years)]
    return pd.DataFrame(rates, pd.RangeIndex(len(rates), name="age"), years)


def _national() -> _Counts:
    tables = {sex: fitted_rates(sex) for sex in SEXES}
    return {sex: (m, RADIX * np.exp(m / 2 - m.cumsum())) for sex, m in tables.items()}  # type: ignore[misc]


def _pensioners() -> _Counts:
    ages, years = pd.RangeIndex(55, 96, name="age"), pd.Index([2003], name="year")
    lives = pd.DataFrame(
        np.round(20_000 * np.exp(-(((ages.to_numpy() - 68) / 13) ** 2))), ages, years
    )
    forces = (cmi_formula(name).mu(ages.to_numpy() + 0.5) for name in ("SPML03", "SPFL03"))
    return {
        sex: (pd.DataFrame(mu, ages, years), lives) for sex, mu in zip(SEXES, forces, strict=True)
    }


_EXAMPLES = {
    "national": (
        _national,
        "our Lee-Carter fit to Singapore in 1980 to 2006, for a cohort of 100,000",
    ),
    "pensioners": (_pensioners, "the formulae of SPML03 and SPFL03, for made-up exposures"),
}


def example_experience(name: str = "national", *, seed: int = 0) -> Experience:
    """Simulate deaths and exposures to learn on. They are not real data.

    Parameters
    ----------
    name : {"national", "pensioners"}, default "national"
        "national" has many years, for projection. "pensioners" has one, for graduation.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    Experience
        Counts for both sexes, with a note of how they were made.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> ok.mortality.example_experience("pensioners").source
    'simulated pensioners’ data'
    """
    chosen = choice("name", name, _EXAMPLES)
    (build, origin), rng = _EXAMPLES[chosen], np.random.default_rng(whole("seed", seed, 0, 2**32))
    counts = {
        sex: (pd.DataFrame(rng.poisson(m * e), m.index, m.columns, float), e)
        for sex, (m, e) in build().items()
    }
    note = f"These counts are simulated from {origin}. They are not real data."
    return Experience(
        f"simulated {chosen} data".replace("pensioners", "pensioners’"), (note,), counts
    )
