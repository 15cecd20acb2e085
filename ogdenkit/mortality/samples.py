"""Files for a user to copy, in the plainest layout that the readers take."""

import pandas as pd

from ..core.bases.catalogue import get_basis
from ..core.values.inputs import SEXES
from .experience import Experience


def sample_table() -> bytes:
    basis = get_basis("cmi")
    rates = {f"{sex.capitalize()} qx": basis.death_rates(basis.ages[0], sex) for sex in SEXES}
    table = pd.DataFrame(rates).rename(index=int).rename_axis("Age")
    title = f"A sample table for {basis.period}. Put your own year and figures in their place."
    rows = table.to_csv(float_format="%.6f", lineterminator="\n")
    return f"{title}\n{rows}".encode()


def sample_counts(data: Experience) -> bytes:
    rows = [
        f"{year},{sex.capitalize()},{age},{exposure:.1f},{deaths:.0f}\n"
        for sex in data.sexes
        for year, exposures in data.exposures(sex).items()
        for (age, exposure), deaths in zip(exposures.items(), data.deaths(sex)[year], strict=True)
    ]
    return "".join(["Simulated figures\n", "Year,Sex,Age,Exposure,Deaths\n", *rows]).encode()
