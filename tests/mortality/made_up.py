"""Experiences with known parameters."""

import numpy as np
import pandas as pd

from ogdenkit.mortality import Experience


def experience(deaths, exposures, youngest=0, first_year=1980):
    deaths = np.asarray(deaths, dtype=float).reshape(len(deaths), -1)
    labels = pd.RangeIndex(len(deaths)) + youngest, pd.RangeIndex(deaths.shape[1]) + first_year
    tables = (pd.DataFrame(t, *labels) for t in (deaths, np.broadcast_to(exposures, deaths.shape)))
    return Experience("made up", (), {"male": tuple(tables)})
