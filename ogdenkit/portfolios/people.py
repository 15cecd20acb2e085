"""Read who each row of a table is about: their age, their period of loss and their mortality."""

import math
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from ..core.bases.catalogue import BY_YEAR, basis_names, get_basis
from ..core.engine.basis import Basis
from ..core.engine.impairment import USUAL_PARITY_AGE
from ..core.ogden.shortened_life import (
    DECLINING,
    FIGURE_LIMITS,
    LIFE_FIGURES,
    LIFE_IN_YEARS,
    LIFE_METHODS,
    PARITY_AGES,
    RATED,
    USUAL_LIFE_METHOD,
    ShortLife,
    method_for,
    normal_life,
)
from ..core.ogden.vectorised import (
    rows_alike,
)
from ..core.values.dates import written_ages
from ..core.values.errors import InputError
from ..core.values.figures import in_units
from ..core.values.inputs import FOR_LIFE, SEXES, Array, choice, sex_codes
from ..files.cells import Cells, day_number

_FOR_LIFE = dict.fromkeys(("life", "for life", "lifetime", "whole life", "death", "inf"), math.inf)
_METHODS = (*LIFE_METHODS, RATED)


def _age(cells: Cells, born: Array, trial: Array) -> Array:
    age = cells.number("age", 0, FOR_LIFE)
    dated = np.isfinite(born) & np.isfinite(trial)
    cells.refuse(np.isnan(age) & ~dated, "age", "Give it, or date_of_birth and trial_date.")
    cells.refuse(born > trial, "date_of_birth", "It is after the trial. Check both.")
    if (dated := dated & (born <= trial)).any():
        found = np.full(cells.count, np.nan)
        found[dated] = written_ages(born[dated].astype(int), trial[dated].astype(int))
        cells.refuse(np.abs(found - age) >= 1, "age", "It is not what the dates give. Clear one.")
        age = np.where(dated, found, age)
    return age


def _age_then(cells: Cells, key: str, age: Array, trial: Array, in_payment: bool) -> Array:
    """The age at the start or the end of the loss, given as an age or as a date."""
    given, dated = (
        cells.number(key, 0, FOR_LIFE, _FOR_LIFE if key == "end" else None),
        f"{key}_date",
    )
    if dated not in cells:
        return given
    born, day = (
        cells.figures("date_of_birth"),
        cells.figures(dated, _FOR_LIFE if key == "end" else {}),
    )
    cells.refuse(np.isfinite(day) & np.isnan(trial), dated, "It needs a trial_date. Fill that in.")
    if not in_payment:
        cells.refuse(day < trial, dated, "It is before the trial. Give a later date, or none.")
    cells.refuse(day < born, dated, "It is before the date of birth. Check both.")
    rows, found = np.isfinite(day) & cells.good, np.where(np.isinf(day), np.inf, np.nan)
    since, aged = np.where(np.isnan(born), trial, born), np.where(np.isnan(born), age, 0)
    first, last = np.sort([since[rows], day[rows]], axis=0).astype(int)
    years = written_ages(first, last) * np.sign(day[rows] - since[rows])
    found[rows] = np.round(aged[rows] + years, 6)
    cells.refuse(rows & (found > FOR_LIFE), dated, f"It is after age {FOR_LIFE}. Check the year.")
    differ = ~np.isnan(found) & ~np.isnan(given) & ~np.isclose(found, given, 0, 0.015)
    cells.refuse(differ, key, f"It is not what {dated} gives. Clear one.")
    return np.where(np.isnan(given), found, given)


def read_people(cells: Cells, trial: Array) -> tuple[Array, Array]:
    """Each row's age on its day of `trial`, and its sex."""
    age, sex = _age(cells, cells.figures("date_of_birth"), trial), cells.read("sex", sex_codes)
    cells.need(sex=sex)
    return age, sex


def read_periods(
    cells: Cells, trial: Array, age: Array, in_payment: bool = False
) -> tuple[Array, Array]:
    """The ages at which each row starts and ends. If it may be `in_payment`, they may be past."""
    start, end = (_age_then(cells, key, age, trial, in_payment) for key in ("start", "end"))
    start, end = np.where(np.isnan(start), age, start), np.where(np.isnan(end), np.inf, end)
    early = (start < age) & (not in_payment)
    cells.refuse(early, "start", "It is before the age at trial. Give a later age, or none.")
    cells.refuse(end < start, "end", "The loss would end before it starts. Give a later age.")
    return start, end


def read_bases(cells: Cells, usual: Basis | str, trial: Array) -> list[tuple[Basis, Array]]:
    """Each basis, with its rows."""
    names = [*basis_names(), usual]
    codes = cells.read("basis", lambda name: names.index(choice("", name, basis_names())))
    codes, groups = np.where(np.isnan(codes), len(names) - 1, codes), []
    for code in np.unique(codes[cells.good]):
        name, rows = names[int(code)], (codes == code) & cells.good
        if name not in BY_YEAR:
            groups.append((get_basis(name), rows))
            continue
        days = np.where(np.isnan(trial), day_number(date.today()), trial).astype(int)
        years = days.astype("datetime64[D]").astype("datetime64[Y]").astype(int) + 1970
        for year in np.unique(years[rows]):
            try:
                groups.append((get_basis(name, trial_year=year), rows & (years == year)))
            except InputError as error:
                cells.refuse(rows & (years == year), "trial_date", error.problem)
    return groups


def _method(cells: Cells, stated: dict[str, Array], usual: str) -> Array:
    """Each row's place in `_METHODS`. A doctor's figure may bring its own."""
    method = cells.read("life_method", lambda name: _METHODS.index(choice("", name, LIFE_METHODS)))
    any_stated = np.isfinite(list(stated.values())).any(axis=0)
    needs = "It needs a life_expectancy. Fill that in."
    cells.refuse(~any_stated & ~np.isnan(method), "life_method", needs)
    method = np.nan_to_num(method, nan=-1)
    for key, methods in LIFE_FIGURES.items():
        default = usual if usual in methods else None
        for named in np.unique(method[given := np.isfinite(stated[key])]).astype(int):
            rows = given & (method == named)
            try:
                method[rows] = _METHODS.index(
                    method_for(key, _METHODS[named] if named >= 0 else default)
                )
            except InputError as error:
                cells.refuse(rows, error.field, error.problem)
    method[method < 0] = _METHODS.index(usual)
    return np.where(any_stated, method, _METHODS.index(RATED))


def _years_left(
    cells: Cells, groups: list[tuple[Basis, Array]], age: Array, sex: Array
) -> dict[str, Array]:
    """The years to live, by each way of giving them."""
    found = {key: cells.number(key, 0, FOR_LIFE) for key in LIFE_IN_YEARS}
    now, normal = in_units(np.nan_to_num(age)) / 100, np.full(cells.count, np.nan)
    for basis, rows in groups:
        at = np.flatnonzero(rows & np.isfinite(found["years_less"]) & cells.good)
        for same in (at[group] for group in rows_alike(now[at], sex[at])):
            try:
                normal[same] = normal_life(now[same[0]], SEXES[int(sex[same[0]])], basis)
            except InputError as error:
                cells.refuse_rows(same, error.field, error.problem)
    for key, years in (
        ("lives_to", found["lives_to"] - now),
        ("years_less", normal - found["years_less"]),
    ):
        cells.refuse(years <= 0, key, "That leaves no life after the trial. Check it.")
        found[key] = years.round(9)
    return found


def _short_lives(cells: Cells, years: dict[str, Array], usual: str) -> tuple[Array, ...]:
    """The parts of each row's `ShortLife`. A normal life is rated by no years."""
    stated = dict(years)
    for key, limits in FIGURE_LIMITS.items():
        stated[key] = (cells.number if key == "relative_risk" else cells.share)(key, *limits)
    rating = cells.number("age_rating", -100, 100)
    figure = np.full(cells.count, np.nan)
    for key, column in (stated | {"age_rating": np.where(rating == 0, np.nan, rating)}).items():
        twice = np.isfinite(figure) & np.isfinite(column)
        cells.refuse(twice, key, "Give it or a life_expectancy or another such figure, not both.")
        figure = np.where(np.isnan(column), figure, column)
    method, parity = _method(cells, stated, usual), cells.number("parity_age", *PARITY_AGES)
    unused = np.isfinite(parity) & (method != _METHODS.index(DECLINING))
    cells.refuse(unused, "parity_age", f"It is only for the life_method {DECLINING}. Clear it.")
    direct = np.asarray(np.isfinite([stated[key] for key in LIFE_FIGURES]).any(axis=0))
    return method, np.nan_to_num(figure), direct, np.nan_to_num(parity, nan=USUAL_PARITY_AGE)


class OwnLife(NamedTuple):
    """Rows that share their own mortality, and any ceiling on their earnings."""

    basis: Basis
    ceiling: Basis | None
    rows: Array
    short: ShortLife | None = None


def _covered(cells: Cells, life: OwnLife, age: Array, sex: Array) -> Iterator[OwnLife]:
    basis, rows = life.basis, life.rows
    low, high = basis.ages
    outside = rows[(age[rows] < low) | (age[rows] > high)]
    cells.refuse_rows(outside, "age", f"{basis.title} covers ages {low:g} to {high:g}.")
    if len(basis.sexes) == 1:
        others = rows[sex[rows] != SEXES.index(basis.sexes[0])]
        cells.refuse_rows(others, "sex", f"{basis.title} is for {basis.sexes[0]}s.")
    if cells.good[rows].any():
        yield life._replace(rows=rows[cells.good[rows]])


def own_lives(
    cells: Cells,
    groups: list[tuple[Basis, Array]],
    age: Array,
    sex: Array,
    earnings: Array,
    usual: str = USUAL_LIFE_METHOD,
) -> Iterator[OwnLife]:
    """The good rows, in groups. `usual` is the method for a life expectancy that names none."""
    method, figure, *rest = _short_lives(cells, _years_left(cells, groups, age, sex), usual)
    short = (method != _METHODS.index(RATED)) | (figure != 0)
    for normal, rows in groups:
        at = np.flatnonzero(rows & ~short & cells.good)
        yield from _covered(cells, OwnLife(normal, None, at), age, sex)
        at = np.flatnonzero(rows & short & cells.good)
        columns = in_units(age[at]) / 100, *(c[at] for c in (sex, earnings, method, figure, *rest))
        for group in rows_alike(*columns):
            now, code, of_work, way, *parts = (each[group[0]].item() for each in columns)
            life, person = ShortLife(_METHODS[int(way)], *parts), (normal, now, SEXES[int(code)])
            try:
                own = life.basis(*person)
            except InputError as error:
                cells.refuse_rows(at[group], error.field, error.problem)
            else:
                ceiling = life.earnings_ceiling(*person) if of_work else None
                yield from _covered(cells, OwnLife(own, ceiling, at[group], life), age, sex)
