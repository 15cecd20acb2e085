"""Read a scale of mortality improvement, by age alone or by age and year."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.engine.basis import UNDATED
from ...core.engine.improvement import Improvement as Improvement  # `mortality` offers it.
from ...core.values.errors import InputError
from ...core.values.inputs import SEXES
from ...files.questions import Choices
from ...files.text import Source, Upload
from ...files.words import says
from .age_year_table import AgeYearTable, age_and_year, first_true
from .labels import EITHER, one_sex
from .measures import read_measures
from .options import ChoiceNeededError, ReadOptions
from .sheets import whole_file
from .xtbml import Xtbml, is_xml


def _from_xtbml(file: Upload, options: ReadOptions) -> AgeYearTable:
    found = Xtbml(file, options)
    if found.kind and not says("xtbml", "scale", found.kind):
        raise InputError(file.name, f"It holds “{found.kind}”, and not a scale of improvement.")
    if "trend factors" in found.name.casefold():
        raise InputError(file.name, "It holds the trends of a formula. Give yearly falls.")
    if (table := found.chosen(found.tables)).by not in ("age", "year"):
        raise InputError(file.name, "It has no table by age, or by age and year.")
    sex = one_sex(table.about, f"{found.name} {found.about}") or EITHER
    if options.sex and sex not in (options.sex, EITHER):
        raise InputError("sex", f"{file.name} is for {sex}s.")
    return found.measured(table.values, "improvement", sex)


def read_improvement(
    path: Source,
    sex: str | None = None,
    *,
    per: float | None = None,
    sheet: str | None = None,
    table: str | int | None = None,
    columns: Choices = None,
) -> Improvement:
    r"""Read the yearly falls in death rates for one sex, by age or by age and year.

    Parameters
    ----------
    path : str, path or upload
        The file. Its figures are fractions or percentages.
    sex : {"male", "female"}, optional
        The sex to read, if the file has both.
    per : float, optional
        Give 100 if figures with no per cent sign are percentages.
    sheet : str, optional
        The sheet to read, if a workbook has several.
    table : str or int, optional
        Which table to read, if there are several: an XTbML table's number, or a column's heading.
    columns : dict, optional
        What a column holds, by its heading.

    Returns
    -------
    Improvement
        The falls, for `Basis.improved`.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> from pathlib import Path
    >>> rows = [f"{age},1.5%" for age in range(20, 121)]
    >>> _ = Path("scale.csv").write_text("\n".join(["age,improvement", *rows]))
    >>> scale = ok.mortality.read_improvement("scale.csv", "male")
    >>> later = ok.get_basis("SPML03").improved(scale, trial_year=2026)
    >>> bool(ok.life_expectancy(65, "male", later) > ok.life_expectancy(65, "male", "SPML03"))
    True
    """
    file = whole_file(path)
    options = ReadOptions(columns, sheet, None, sex, "improvement", per, table)
    read = [] if is_xml(file) else read_measures([file], options, [["improvement"]]).values()
    found, *others = read or [_from_xtbml(file, options)]
    if others:
        problem = f"{file.name} has more than one table. Give the sex, or keep one."
        raise ChoiceNeededError("sex", problem, SEXES)
    if found.by_birth:
        raise InputError(found.where, "It is by year of birth. Give it by calendar year.")
    if gap := first_true(found.values.isna()):
        raise InputError(found.place(*gap), f"There is no figure for {age_and_year(*gap)}. Add it.")
    youngest, widths = found.values.index[0][0], found.values.index.get_level_values("width")
    rates = np.repeat(found.values.to_numpy(), widths, axis=0)
    falls = pd.DataFrame(rates, range(youngest, youngest + len(rates)), found.values.columns)
    if int(falls.columns[0]) != UNDATED:
        scale = Improvement.matrix(falls, file.name)
    elif rates.min() < 0 and rates.max() <= 0:
        # Some publishers give the change in the rate, and not its fall.
        problem = "No figure is above nil, so death rates would rise for ever."
        raise InputError(found.where, f"{problem} Give each fall as a positive figure.")
    else:
        scale = Improvement.by_age(falls[UNDATED], file.name)
    return replace(scale, notes=(found.read_as(), *found.notes))
