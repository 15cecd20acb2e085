"""Value rows of claims: the chooser's multiplier, and then the money."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..core.engine.basis import Basis
from ..core.engine.discount import Discount
from ..core.loss_keys import TABLE_KEYS
from ..core.ogden.edition import Edition, edition_for
from ..core.ogden.reduction_factors import missing_row, reduction_factor, row_age
from ..core.ogden.vectorised import (
    after_factor,
    kinds_of_claim,
    multipliers_for_many,
    whole_pounds,
)
from ..core.values.errors import InputError, listed, quoted
from ..core.values.inputs import FOR_LIFE, SEXES, Array
from ..core.values.rates import flat_rate
from ..files.cells import Cells
from ..files.words import times_a_year
from .people import own_lives, read_bases, read_people, read_periods

_LEVELS = {f"{word}{n}": n for word in ("level ", "level", "l") for n in (1, 2, 3)}
LARGEST_LOSS = 1e8


class Valued(NamedTuple):
    """A row that failed has NaN. `totals` are of the good rows, at each further rate."""

    multiplier: Array
    factor: Array
    value: Array
    totals: list[int]
    notes: list[str]


def _yes(value: object) -> float:
    # Here, because it brings pydantic, which most files of claims do not need.
    from ..schema.fields import yes_or_no

    return yes_or_no(str(value).removesuffix(".0"))


def _times(value: object) -> float:
    if not (times := times_a_year(str(value))):
        raise InputError("", f"{quoted(value)} is not yearly, quarterly, monthly or weekly.")
    return times


@lru_cache(maxsize=4096)
def _table_factor(
    edition: Edition, age: int, sex: int, disabled: int, employed: int, level: int
) -> tuple[float, str]:
    if gap := missing_row(age, level):
        return math.nan, f"{gap} Give your own."
    facts = {"disabled": bool(disabled), "employed": bool(employed), "level": level}
    return reduction_factor(age, SEXES[sex], **facts, edition=edition.listing.name), ""  # type: ignore[arg-type]


def _factor(
    cells: Cells, bases: list[tuple[Basis, Array]], age: Array, sex: Array, start: Array, end: Array
) -> Array:
    own = cells.number("factor", 0, 1)
    cells.refuse(
        np.abs(own * 1e4 - np.round(own * 1e4)) > 1e-6, "factor", "Give four places at most."
    )
    if not any(key in cells for key in TABLE_KEYS):
        return own
    facts = np.array(
        [
            cells.read("disabled", _yes),
            cells.read("employed", _yes),
            cells.number("level", 1, 3, _LEVELS),
        ]
    )
    asked = np.isnan(own) & np.isfinite(facts).any(axis=0)
    cells.refuse(
        asked & np.isnan(facts).any(axis=0),
        "factor",
        f"Tables A to D need {listed(TABLE_KEYS, 'and')}.",
    )
    cells.refuse(asked & (facts[2] % 1 > 0), "level", "Give 3, 2 or 1 (paragraph 72).")
    cells.refuse(
        asked & np.isinf(end), "end", "Tables A to D are for earnings. Give the retirement age."
    )
    started = cells.read("started_work", _yes) != 0
    shape, at = (
        (FOR_LIFE + 1, 2, 2, 2, 4),
        row_age(np.nan_to_num(age), np.nan_to_num(start), started),
    )
    problems, own = np.full(cells.count, "", dtype=object), own.copy()
    for basis, its_rows in bases:
        rows, edition = asked & cells.good & its_rows, edition_for(basis)
        kinds = np.ravel_multi_index(tuple(x[rows].astype(int) for x in (at, sex, *facts)), shape)
        distinct, codes = np.unique(kinds, return_inverse=True)
        found = [_table_factor(edition, *map(int, np.unravel_index(k, shape))) for k in distinct]
        own[rows], problems[rows] = (
            np.array([each[n] for each in found], dtype=object)[codes] for n in (0, 1)
        )
    cells.refuse(problems != "", "factor", problems)
    return own


def value_rows(
    cells: Cells,
    rate: float | Discount | None,
    rates: Sequence[float | Discount],
    basis: Basis | str,
) -> Valued:
    """`rate` stands in for each row's own."""

    def own_rate(value: object) -> float:
        return flat_rate(cells.figure("rate", value))

    trial = cells.figures("trial_date")
    age, sex = read_people(cells, trial)
    own = cells.read("rate", own_rate) if rate is None else np.zeros(cells.count)
    cells.need(rate=own)
    start, end = read_periods(cells, trial, age)
    amount = cells.money("annual_loss", LARGEST_LOSS)
    cells.check_currencies("currency")
    if "frequency" in cells:
        times = cells.read("frequency", _times)
        cells.refuse(
            np.isnan(times), "frequency", "Say how often the loss is paid, such as yearly."
        )
        amount = np.round(amount * times, 2)
        cells.refuse(
            amount > LARGEST_LOSS, "annual_loss", f"It is over {LARGEST_LOSS:,.0f} a year."
        )
    if "annual_loss" in cells:
        cells.refuse(np.isnan(amount), "annual_loss", "This is needed. Fill it in, or put 0.")
    groups = read_bases(cells, basis, trial)
    factor = _factor(cells, groups, age, sex, start, end)
    multiplier, value = np.full((2, cells.count), np.nan)
    totals, notes = [0] * len(rates), list[str]()
    said = cells.read("is_earnings", _yes)
    earnings = np.where(np.isnan(said), ~np.isnan(factor) & np.isfinite(end), said == 1)
    cells.refuse(earnings & np.isinf(end), "end", "Earnings stop at retirement. Give that age.")
    for chosen, ceiling, at, _ in own_lives(cells, groups, age, sex, earnings):
        life, period = (age[at], sex[at].astype(int)), (start[at], end[at])
        share, loss = np.nan_to_num(factor[at], nan=1), np.nan_to_num(amount[at])
        millionths = multipliers_for_many(
            chosen, *life, own[at] if rate is None else rate, *period, ceiling
        )
        multiplier[at] = after_factor(millionths)
        value[at] = whole_pounds(loss, after_factor(millionths, share))
        # At any one rate, claims of a kind share a multiplier.
        examples, kinds = kinds_of_claim(*life, *period)
        now, sexes, first, last = (column[examples] for column in (*life, *period))
        for n, each in enumerate(rates):
            millionths = multipliers_for_many(chosen, now, sexes, each, first, last, ceiling)[kinds]
            totals[n] += int(
                whole_pounds(loss, after_factor(millionths, share)).astype(np.int64).sum()
            )
    notes += (note for normal, rows in groups if (rows & cells.good).any() for note in normal.notes)
    return Valued(multiplier, np.where(cells.good, factor, np.nan), value, totals, notes)
