"""Refit both tables of parameters from SingStat's death rates (M810141) and residents.

Usage: python tables/singapore/rebuild.py DEATH_RATES.csv RESIDENTS.csv FOLDER
"""

from pathlib import Path

import pandas as pd
import typer

from ogdenkit import InputError
from ogdenkit.core.bases.singapore import LATEST_YEARS, PAPER_YEARS, TRIAL_YEAR
from ogdenkit.core.engine.old_age import LATEST_TRIAL, OLDEST
from ogdenkit.core.values.inputs import SEXES
from ogdenkit.mortality import read_experience
from ogdenkit.mortality.experience import Experience
from ogdenkit.mortality.projection.fitting import fit
from ogdenkit.mortality.projection.forecast import project


def tables(death_rates, residents):
    real = read_experience(death_rates, residents)
    return {
        "parameters.csv": parameter_table(read_experience(death_rates), PAPER_YEARS, TRIAL_YEAR),
        "latest-parameters.csv": parameter_table(
            real, LATEST_YEARS, LATEST_YEARS[1] + LATEST_TRIAL
        ),
    }


def parameter_table(
    experience: Experience, years: tuple[int, int], last_trial: int
) -> pd.DataFrame:
    """The parameters as they ship, a row for each."""
    rows: list[tuple[str, str, object, float, str]] = []
    for sex in SEXES:
        model = fit(experience, sex, years=years)
        projection = project(model)
        for name, values in (("a", model.a), ("b", model.b), ("k", model.k)):
            rows += [(sex, name, at, value, "fitted") for at, value in values.items()]
        future = projection.k(last_trial + OLDEST).loc[years[1] + 1 :]
        rows += [(sex, "k", year, value, "projected") for year, value in future.items()]
        rows += [
            (sex, name, None, value, "fitted") for name, value in projection.coefficients.items()
        ]
    frame = pd.DataFrame(rows, columns=["sex", "parameter", "age_or_year", "value", "status"])
    return frame.astype({"age_or_year": "Int64"})


def main(death_rates: Path, residents: Path, folder: Path) -> None:
    try:
        found = tables(death_rates, residents)
    except InputError as error:
        raise SystemExit(str(error)) from None
    for name, table in found.items():
        table.to_csv(folder / name, index=False, float_format="%.8g", lineterminator="\n")


if __name__ == "__main__":
    typer.run(main)
