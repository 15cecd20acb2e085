"""Refit both tables of parameters from SingStat's death rates (M810141) and residents.

Usage: python tables/singapore/rebuild.py DEATH_RATES.csv RESIDENTS.csv FOLDER
"""

from pathlib import Path

import typer

from ogdenkit import InputError
from ogdenkit.mortality import read_experience
from ogdenkit.mortality.projection import LATEST_TRIAL
from ogdenkit.mortality.singapore import LATEST_YEARS, PAPER_YEARS, TRIAL_YEAR, parameter_table


def tables(death_rates, residents):
    real = read_experience(death_rates, residents)
    return {
        "parameters.csv": parameter_table(read_experience(death_rates), PAPER_YEARS, TRIAL_YEAR),
        "latest-parameters.csv": parameter_table(
            real, LATEST_YEARS, LATEST_YEARS[1] + LATEST_TRIAL
        ),
    }


def main(death_rates: Path, residents: Path, folder: Path) -> None:
    try:
        found = tables(death_rates, residents)
    except InputError as error:
        raise SystemExit(str(error)) from None
    for name, table in found.items():
        table.to_csv(folder / name, index=False, float_format="%.8g", lineterminator="\n")


if __name__ == "__main__":
    typer.run(main)
