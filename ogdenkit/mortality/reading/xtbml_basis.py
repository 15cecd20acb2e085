"""An XTbML file as a basis: an ultimate, select or abridged table, survivors, or rates by year."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from ...core.engine.basis import Basis
from ...core.engine.lifetime import Curves
from ...core.values.errors import InputError
from ...core.values.inputs import Array
from ...files.text import Upload
from ...files.words import WORDS, label_in, says
from .age_year_table import AgeYearTable, first_true
from .labels import MEASURES, TABLES, one_sex
from .life_tables import basis_from
from .options import BIRTH, ChoiceNeededError, ReadOptions
from .xtbml import Xtbml, XtbmlTable


def _check_kind(found: Xtbml) -> None:
    if (scale := says("xtbml", "scale", found.kind)) or says("xtbml", "not_deaths", found.kind):
        fix = "Read it as an improvement" if scale else "Give a mortality table"
        raise InputError(found.file, f"It holds “{found.kind}”, and not death rates. {fix}.")
    if found.kind and not says("xtbml", "deaths", found.kind) and found.options.holds is None:
        problem = f"{found.file} holds “{found.kind}”. If those are death rates, say which kind."
        raise ChoiceNeededError("holds", problem, TABLES)


def _in_steps(table: XtbmlTable) -> bool:
    steps = np.diff(table.values.index)
    return bool(steps.size and (steps > 1).all())


def _is_select(table: XtbmlTable) -> bool:
    return table.by == "duration" or (table.by == "age" and says("xtbml", "select", table.about))


def _parts(found: Xtbml) -> tuple[XtbmlTable, XtbmlTable | None]:
    """The table of rates by attained age, and the select table that comes before it, if any."""
    tables = found.tables
    if not all(table.by for table in tables):
        raise InputError(found.file, "Its first axis is not age. Give a table by age.")
    plain = [t for t in tables if not _is_select(t) or (t.by == "age" and not tables[1:])]
    if not plain:
        raise InputError(found.file, "It has select rates, and no ultimate rates to follow them.")
    select = tables[tables[0] is plain[0] and len(tables) > 1]
    if len(tables) == 2 and len(plain) == 1 and plain[0].by == "age" and not _in_steps(select):
        both = found.options.table is None or found.chosen(tables) is select
        return plain[0], select if both else None
    ages = [age for table in tables for age in table.values.index]
    in_order = ages[0] == 0 and all(a < b for a, b in pairwise(ages))
    if in_order and tables[1:] and all(t.by == "age" for t in tables) and _in_steps(tables[-1]):
        # An abridged table comes in a piece for each width of group.
        found.options.refuse(f"{found.file} holds one abridged table", "table")
        return tables[0]._replace(about="", values=pd.concat(t.values for t in tables)), None
    return found.chosen(plain), None


def _measured(found: Xtbml, table: XtbmlTable) -> AgeYearTable:
    name, options, values, notes = found.file, found.options, table.values, list[str]()
    if misfiled := re.search(WORDS["xtbml"]["misfiled"], f"{found.name} {table.about}", re.I):
        problem = f"Its title says “{misfiled[0]}”, so these are not plain yearly death rates."
        raise InputError(name, f"{problem} Give a mortality table.")
    if options.holds not in (None, *TABLES):
        raise InputError("holds", f"XTbML holds rates or survivors, not {MEASURES[options.holds]}.")
    # Death rates rise with age, and survivors fall from 1 or more.
    falling = 2 * (values.diff() < 0).sum().sum() > values.count().sum()
    measure = options.holds or ("lx" if falling and values.iloc[0].max() >= 1 else "qx")
    if measure == "lx":
        options.refuse(f"{name} holds survivors", "per")
    if found.tables[1:] and table.about:
        notes.append(f"The table used is {table.label.rstrip('.')}.")
    if not found.kind:
        notes.append("The file does not say what kind of table it is, and is taken as mortality.")
    texts = f"{found.name} {found.about}", table.about
    sex = options.sex_of(name, one_sex(*texts[:: -1 if found.tables[1:] else 1]), notes)
    sheet, birthday = found.measured(values, measure, sex), label_in("birthdays", " ".join(texts))
    by_birth = table.by == "year" and (options.years_are or label_in("years", found.name)) == BIRTH
    return replace(sheet, notes=(*sheet.notes, *notes), by_birth=by_birth, birthday=birthday)


def _select_rates(name: str, table: XtbmlTable, notes: list[str]) -> dict[int, Array]:
    """For each age at selection, the rates of the select years: none, if the first is blank."""
    values = table.values
    for labels, what in ((values.index, "age"), (values.columns, "duration")):
        for before, after in pairwise(map(int, labels)):
            if after != before + 1:
                raise InputError(name, f"Its select rates lack {what} {before + 1}. Fill it in.")
    if says("xtbml", "attained", table.about) and table.by != "age":
        values = pd.DataFrame({c: values[c].shift(-n) for n, c in enumerate(values.columns)})
        notes.append("Its select rates are set out by attained age, and are read diagonally.")
    started = values.iloc[:, 0]
    rows: dict[int, Array] = {}
    for age, row in zip(values.index, values.to_numpy(), strict=True):
        if age < started.first_valid_index():
            rows[age] = np.empty(0)
        elif age <= started.last_valid_index():
            rows[age] = row[: int(np.isfinite(row).cumprod().sum())]
            # Only the oldest ages may have a shorter select period.
            if rows[age].size < values.loc[age:].count(axis=1).max():
                raise InputError(f"{name}, age {age}", "A select rate is missing. Fill it in.")
    return rows


def _selected(basis: Basis, sheet: AgeYearTable, table: XtbmlTable) -> Basis:
    """Put each life's select years before the basis's ultimate rates."""
    name, notes = sheet.where, list[str]()
    if sheet.measure != "qx" or sheet.grouped:
        raise InputError(name, "A select table needs chances of death at single ages.")
    table = table._replace(values=table.values / sheet.per)
    if at := first_true((table.values < 0) | (table.values > 1)):
        raise InputError(f"{name}, age {at[0]}", "A select rate is not from 0 to 1. Correct it.")
    select, (first, last) = _select_rates(name, table, notes), map(int, basis.ages)
    ultimate = np.ones(last + 1)
    ultimate[first:] = 1 - basis.survival(np.arange(first, last + 1), sheet.sex, 1)
    chosen = [age for age, rates in select.items() if rates.size]
    youngest = chosen[0] if len(chosen) < len(select) else min(first, chosen[0])
    lives = []
    for age in range(youngest, last + 1):
        early = select.get(age, np.empty(0))
        if age + early.size < first:
            raise InputError(f"{name}, age {age}", "Its rates stop before the ultimate begin.")
        lives.append(np.r_[early, ultimate[age + early.size :]])
    notes.append(
        "It is a select table, and each life is taken as selected at trial. It has select rates "
        f"from age {chosen[0]} to {chosen[-1]}, and other ages take the ultimate rates."
    )
    life = Curves.from_qx({sheet.sex: lives}, youngest)
    return replace(basis, life=life, notes=(*basis.notes, *notes))


def xtbml_basis(
    file: Upload, options: ReadOptions, trial_year: int | None, year: int | None
) -> Basis:
    _check_kind(found := Xtbml(file, options))
    table, select = _parts(found)
    if table.by != "year":
        options.refuse(f"{file.name} has no years", "years_are")
        if trial_year is not None:
            raise InputError("trial_year", "XTbML holds a period table. Read it, and use improved.")
    sheet = _measured(found, table)
    basis = basis_from(file.name, {sheet.sex: sheet}, trial_year, year)
    title = table.about if found.tables[1:] and not select and table.about else found.name
    dated = f" ({trial_year or basis.period})" * (table.by == "year")
    source = f"The mortality is from the user's file {file.name}: {found.about or found.name}"
    basis = replace(
        basis,
        title=(title[:60] or file.name) + dated,
        notes=(source.rstrip(":. ") + ".", *basis.notes[1:]),
    )
    return basis if select is None else _selected(basis, sheet, select)
