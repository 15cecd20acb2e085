"""Bases that a visitor brings to a dashboard."""

from collections.abc import Callable
from typing import NamedTuple

from ...core.engine.basis import Basis
from ...core.values.errors import InputError, NotCoveredError, of_kind
from ...files.text import LARGEST_TABLE, Upload
from ...files.understanding import Understanding
from ...mortality.reading.labels import TABLES
from ...mortality.reading.options import BIRTH, CALENDAR, ChoiceNeededError
from .mortality_choices import MortalityChoices, options_of, preview_of
from .upload import SPREADSHEETS, FileSlot, UploadedFile

TABLE_FILES = f"{SPREADSHEETS},.xml"
MOST_OWN = 4


class OwnTable(NamedTuple):
    basis: Basis
    understanding: Understanding
    # The year of trial, if the basis follows each life from it.
    trial_year: int | None


def _read(picked: UploadedFile, choices: MortalityChoices, year_of_trial: int) -> OwnTable:
    # Here, because the readers need pandas, and a page with no file does not.
    from ...mortality.reading.previews import understanding
    from ...mortality.reading.user_tables import basis_and_rates

    file, said, chosen = picked.file, options_of(picked), picked.choice("year")
    trial_year = None
    try:
        basis, rates = basis_and_rates([file], said, None, int(chosen) if chosen else None)
    except ChoiceNeededError as error:
        if error.field != "trial_year":
            raise
        if chosen:
            problem = "Rates by year of birth cannot be taken for one year alone. Choose again."
            raise InputError("year", problem) from None
        choices.offer(file, error)
        choices.offer(file, ChoiceNeededError("years_are", "", (CALENDAR, BIRTH)))
        try:
            basis, rates = basis_and_rates([file], said, trial_year := year_of_trial, None)
        except NotCoveredError as gap:
            fix = " Choose one year’s rates below." if error.choices else ""
            problem = f"The trial is in {year_of_trial}. {gap.problem}{fix}"
            raise InputError("year" if fix else "", problem) from None
    return OwnTable(basis, understanding(file.name, rates, basis.notes), trial_year)


def _sample() -> Upload:
    from ...mortality.samples import sample_table

    return Upload("sample-table.csv", sample_table())


def table_slot(
    name: str, trial_year: Callable[[], int], label: str = "Add your own table"
) -> FileSlot[OwnTable]:
    """An upload of a mortality table. Rates by year are followed from the year of trial."""
    choices = MortalityChoices(TABLES)

    def read(picked: UploadedFile) -> OwnTable:
        with choices.asking(picked.file):
            return _read(picked, choices, trial_year())

    return FileSlot(
        name,
        label,
        read,
        lambda own: own.understanding,
        _sample,
        preview_of,
        choices,
        TABLE_FILES,
        LARGEST_TABLE,
    )


def one_own(basis: object) -> Basis | None:
    if isinstance(basis, str):
        raise InputError("basis", "Give a Basis, such as read_basis returns, or names as bases=.")
    return None if basis is None else of_kind("basis", basis, Basis, "read_basis")
