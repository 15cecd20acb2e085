"""From death rates by age group to deaths and exposures by single age."""

import numpy as np
import pandas as pd

from ...core.values.errors import InputError
from ...core.values.inputs import Array

RADIX = 100_000
SPLIT = "Age groups are split into single ages by the method of Boot, Feibes and Lisman."
_PASSES = 30


def split_counts(totals: Array, widths: Array) -> Array:
    """Split each group's total among its single ages, by Boot, Feibes and Lisman.

    The result has the least sum of squared second differences that keeps every total and leaves
    no count negative.
    """
    from scipy.linalg import null_space
    from scipy.optimize import nnls

    if len(totals) < 2 or len(totals) != len(widths) or not (totals >= 0).all():
        raise InputError(
            "totals", "Give two groups or more, each with a width and a count of 0 up."
        )
    group = np.repeat(np.arange(len(widths)), widths)
    even: Array = (totals / widths)[group]
    # An empty group can only be all zeros, so it takes no part in the search.
    live = even > 0
    moves = null_space((group[live] == np.unique(group[live])[:, None]).astype(float))
    if not moves.size:
        return even
    bend = np.diff(np.eye(group.size), 2, axis=0)[:, live]
    q, r = np.linalg.qr(bend @ moves)
    steps = moves @ np.linalg.inv(r)
    smooth = even[live] - steps @ (q.T @ bend @ even[live])
    if smooth.min() < 0:
        # The shortest step that lifts every count to nil, found through its dual.
        scale = totals.max()
        system = np.vstack([steps.T, -smooth / scale])
        target = np.eye(len(system))[-1]
        gap = system @ nnls(system, target, maxiter=50 * group.size)[0] - target
        smooth -= scale * steps @ gap[:-1] / gap[-1]
    even[live] = np.abs(smooth)  # A count held at nil can come back as -1e-13.
    return even


def split_groups(counts: pd.DataFrame, infants_apart: bool = False) -> pd.DataFrame:
    """From a row for each (age, width) to a row for each age, a column at a time.

    If there are groups to split, ages from a column's first missing one upwards are NaN.
    """
    widths, first = counts.index.get_level_values("width").to_numpy(), counts.index[0][0]
    ages = pd.RangeIndex(first, first + widths.sum(), name="age")
    if (widths == 1).all():
        return counts.set_axis(ages)
    # Infant deaths are a spike, and smoothing through it would bend the childhood rates.
    apart = int(infants_apart and counts.index[0] == (0, 1))
    single = np.full((ages.size, counts.shape[1]), np.nan)
    for at, totals in enumerate(counts.to_numpy().T):
        known = int(np.isfinite(totals).cumprod().sum())
        if known > apart + 1:
            parts = np.r_[totals[:apart], split_counts(totals[apart:known], widths[apart:known])]
            single[: parts.size, at] = parts
    return pd.DataFrame(single, ages, counts.columns)


def split_deaths(deaths: pd.DataFrame, exposures: pd.DataFrame) -> pd.DataFrame:
    """Share each (age, width)'s deaths among single ages, so that the log rates are smooth.

    Deaths and exposures that are split apart each end in a straight line. Their ratio in the
    oldest group is then an artefact, which a projection and its closure both magnify.
    """
    apart = split_groups(deaths, infants_apart=True)
    widths = deaths.index.get_level_values("width").to_numpy()
    if (widths == 1).all():
        return apart
    lives, single = exposures.reindex_like(apart).to_numpy(), apart.to_numpy().copy()
    group, first = np.repeat(np.arange(widths.size), widths), int(deaths.index[0] == (0, 1))
    for at, totals in enumerate(deaths.to_numpy().T):
        # A group with no deaths, or with an age that has no exposure, keeps the plain split.
        usable = (single[:, at] >= 0) & (lives[:, at] > 0)
        whole = (np.bincount(group, usable) == widths) & (totals > 0)
        whole[:first] = False
        if whole.sum() > 1:
            ages = np.flatnonzero(whole[group])
            members = group[ages] == np.flatnonzero(whole)[:, None]
            single[ages, at] = _smoothest(totals[whole], members, lives[ages, at])
    return pd.DataFrame(single, apart.index, apart.columns)


def _smoothest(totals: Array, members: Array, lives: Array) -> Array:
    """Deaths that keep each group's total, with the least second differences in the log rate."""
    bend, count = np.diff(np.eye(lives.size), 2, axis=0), len(totals)
    means = members / members.sum(axis=1, keepdims=True)
    system = np.block([[bend.T @ bend, means.T], [means, np.zeros((count, count))]])
    curve = np.linalg.solve(system, np.eye(len(system))[:, -count:])[:-count]
    levels = np.log(totals / (members @ lives))
    for _ in range(_PASSES):
        deaths = lives * np.exp(curve @ levels)
        levels += np.log(short := totals / (members @ deaths))
    kept: Array = deaths * (short @ members)
    return kept


def hypothetical_cohort(qx: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Deaths and exposures by single age and year (Chan, Chan and Li, sections 3.1 and 3.2).

    `qx` holds the chance of dying in each (age, width). A missing rate is left missing, and the
    cohort passes through it with no deaths.
    """
    survivors = RADIX * (1 - qx).cumprod().ffill().shift().fillna(1)
    deaths = split_groups(survivors * qx, infants_apart=True)
    return deaths, RADIX - deaths.cumsum() + deaths / 2
