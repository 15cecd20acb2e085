"""A user's own table as a basis: a life table, an official projection, XTbML or a saved basis."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.engine.basis import UNDATED, Basis, Bounds
from ...core.engine.lifetime import Curves
from ...core.values.errors import InputError, NotCoveredError, listed
from ...core.values.inputs import whole
from ...files.questions import Choices
from ...files.table import FileTable
from ...files.text import Source, Upload
from .age_year_table import AgeYearTable, understood
from .basis_file import is_saved_header, saved_basis
from .labels import TABLES
from .life_tables import basis_from
from .measures import read_measures
from .options import ReadOptions
from .sheets import chosen_sheets, whole_file
from .xtbml import is_xml
from .xtbml_basis import xtbml_basis


def _saved(file: Upload, table: FileTable, options: ReadOptions) -> Basis:
    unwanted = ("holds", "per", "table", "years_are", "columns", *["sheet"] * (not table.sheet))
    options.refuse(f"{file.name} is a saved basis", *unwanted)
    basis = saved_basis(table)
    if options.sex not in (None, *basis.sexes):
        raise NotCoveredError("sex", f"{file.name} has no {options.sex}s.")
    return replace(basis, sexes=(options.sex,)) if options.sex else basis


def read_basis(
    *paths: Source | pd.DataFrame,
    trial_year: int | None = None,
    year: int | None = None,
    sex: str | None = None,
    holds: str | None = None,
    per: float | None = None,
    sheet: str | None = None,
    table: str | int | None = None,
    years_are: str | None = None,
    columns: Choices = None,
    rows: Choices = None,
) -> Basis:
    """Read a life table, a projection or a saved basis from CSV, Excel or XTbML.

    Parameters
    ----------
    *paths : str, path, upload or pandas.DataFrame
        One file, or a file for each sex.
    trial_year : int, optional
        For rates by year, such as the ONS's projection: follow each cohort from this year.
    year : int, optional
        For rates by year: take this year's period table instead.
    sex : {"male", "female"}, optional
        Whose figures they are, if the file does not say.
    holds : str, optional
        What the figures are, if the file does not say: "deaths", "exposure", "mx", "qx" or "lx".
    per : float, optional
        The number of lives that a rate is out of, such as 1000.
    sheet : str, optional
        The sheet to read, if a workbook has several.
    table : str or int, optional
        Which table to read, if there are several: an XTbML table's number, or a column's heading.
    years_are : {"calendar", "birth"}, optional
        Whether the file's years are calendar years or years of birth.
    columns : dict, optional
        What a column holds, by its heading, such as `{"Rate": "male qx"}`.
    rows : dict, optional
        What some lines of a file are, like ``{4: "header", 9: None}``.

    Returns
    -------
    Basis
        The basis. Its `notes` say how the file was understood, and the other parameters correct
        that.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> ok.mortality.save_basis(ok.get_basis("SPML03"), "table.csv")
    >>> ok.mortality.read_basis("table.csv").sexes
    ('male',)
    """
    files = [whole_file(path) for path in paths]
    if not files or (trial_year is not None and year is not None):
        raise InputError("year" if files else "paths", "Give a file, and one year at most.")
    trial_year = None if trial_year is None else whole("trial_year", trial_year, 1600, 2200)
    year = None if year is None else whole("year", year, 1600, 2200)
    options = ReadOptions(columns, sheet, rows, sex, holds, per, table, years_are)
    return basis_and_rates(files, options, trial_year, year)[0]


def basis_and_rates(
    files: Sequence[Upload], options: ReadOptions, trial_year: int | None, year: int | None
) -> tuple[Basis, list[AgeYearTable]]:
    """The basis, and whatever it took from columns that the user may correct."""
    if any(map(is_xml, files)):
        return both_sexes(*(xtbml_basis(file, options, trial_year, year) for file in files)), []
    for file in files:
        if is_saved_header((table := chosen_sheets(file, options)[0][0]).header):
            if files[1:] or trial_year or year:
                problem = "A saved basis is complete. Read it alone, with no year."
                raise InputError(file.name, problem)
            return _saved(file, table, options), []
    held = read_measures(files, options, list(zip(TABLES)), trial_year is None, year).values()
    # The last to be put in wins: the measure asked for or the most direct, by lives if possible.
    ranked = sorted(held, key=lambda each: not each.amounts)
    order = [m for m in (*TABLES[::-1], options.holds) if m in TABLES]
    rates = {each.sex: each for m in order for each in ranked if each.measure == m}
    name = listed((file.name for file in files), "and")
    if not rates:
        if all(each.measure == "improvement" for each in held):
            raise InputError(name, "It has improvements, and no death rates. Give a life table.")
        fix = "Fit or graduate it first, as the Mortality lab does."
        raise InputError(name, f"It has counts, and no rates. {fix}")
    basis = basis_from(name, rates, trial_year, year)
    notes = dict.fromkeys((*basis.notes, *understood(rates.values(), held)))
    return replace(basis, notes=tuple(notes)), list(rates.values())


def _both_bounds(bases: Sequence[Basis]) -> Bounds | None:
    men, women = (basis.bounds for basis in bases)
    if men is None or women is None or men.level != women.level:
        return None
    ends = zip(*(basis.ends() for basis in bases), strict=True)
    low, high = (both_sexes(*pair).curves() for pair in ends)
    return Bounds(men.level, low, high)


def both_sexes(*bases: Basis) -> Basis:
    """Join a men's basis and a women's into one.

    Parameters
    ----------
    *bases : Basis
        One basis for each sex.

    Returns
    -------
    Basis
        A basis for both sexes, over the ages that both cover.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> men, women = ok.get_basis("SPML03"), ok.get_basis("SPFL03")
    >>> ok.mortality.both_sexes(men, women).sexes
    ('male', 'female')
    """
    if len(bases) == 1:
        return bases[0]
    if sorted(getattr(basis, "sexes", ()) for basis in bases) != [("female",), ("male",)]:
        raise InputError("bases", "Give one basis for men, and one for women.")
    youngest, oldest = max(b.ages[0] for b in bases), min(b.ages[1] for b in bases)
    ages = np.arange(np.ceil(youngest), np.floor(oldest) + 1)
    if not ages.size:
        raise InputError("bases", "They have no age in common.")
    qx = {b.sexes[0]: [b.death_rates(age, b.sexes[0]).to_numpy() for age in ages] for b in bases}
    periods = {basis.period for basis in bases}

    def joined(key: str) -> str:
        return listed(dict.fromkeys(getattr(basis, key) for basis in bases), "and")

    return Basis(
        name=joined("name"),
        title=joined("title"),
        source=joined("source"),
        notes=tuple(dict.fromkeys(note for basis in bases for note in basis.notes)),
        life=Curves.from_qx(qx, ages[0]),
        bounds=_both_bounds(bases),
        trial_year=bases[0].trial_year if bases[0].trial_year == bases[1].trial_year else None,
        period=None if None in periods else periods.pop() if len(periods) == 1 else UNDATED,
    )
