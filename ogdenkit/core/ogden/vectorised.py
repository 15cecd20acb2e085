"""The chooser's multipliers for whole columns of claims, with no working.

Everything is in whole numbers, so that a half rounds up as it does by hand. Ages and the book's
cells are in hundredths.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cache, partial

import numpy as np

from ..bases.singapore import PRINTED_END
from ..engine.basis import Basis
from ..engine.discount import Discount, discount_factor, spans_of
from ..engine.present_value import AnnuityTerms, expectancy, present_value
from ..values.figures import in_units
from ..values.inputs import FOR_LIFE, LONGEST, SEXES, Array, Numbers, factorized
from .chooser import Chooser, defers, preferred
from .edition import YOUNGEST_EARNER, Edition, column_of, edition_for

_LIFE, _ADULT = 100 * FOR_LIFE, 100 * YOUNGEST_EARNER
# With no more rates than this, the engine is quickest one rate at a time.
_FEW_RATES = 8


def multipliers_for_many(
    basis: Basis,
    age: Array,
    sex: Array,
    rate: Numbers | Discount,
    start: Array,
    end: Array,
    ceiling: Basis | None = None,
) -> Array:
    """Each claim's multiplier in millionths: a deferred one is rounded only after any factor."""
    claims = np.array([in_units(age), sex, in_units(start), in_units(np.minimum(end, LONGEST))])
    if ceiling is not None:
        rates = rate.tolist() if isinstance(rate, np.ndarray) else [rate] * age.size
        return _one_by_one(basis, rates, claims, ceiling)
    if isinstance(rate, Discount):
        first, last = ((claims[at] - claims[0]) / 100 for at in (2, 3))
        years = claims[0] / 100
        spans = spans_of(rate, lambda: np.minimum(last, expectancy(basis, years, sex)))
        if spans[1:]:
            terms = AnnuityTerms(basis, years, sex, spans, first, last, None)
            return in_units(present_value(terms)) * 10_000
        # The length of each loss has picked one rate, and the book may have a column for that.
        rate = spans[0].rate
    if not isinstance(rate, np.ndarray):
        return _at_one_rate(basis, rate, *claims)
    rates, edition = np.unique(rate), edition_for(basis)
    if rates.size > _FEW_RATES:
        # Only a whole number of hundredths of a per cent can be a column.
        plain = rates[np.abs(rates * 1e4 - np.round(rates * 1e4)) < 1e-4]
        rates = np.array([each for each in plain if preferred(edition, basis, float(each))])
    found, rest = np.empty(rate.size, np.int64), ~np.isin(rate, rates)
    for each in rates:
        rows = rate == each
        found[rows] = _at_one_rate(basis, float(each), *claims[:, rows])
    if rest.any():
        found[rest] = _subtracted(partial(_computed, basis), *claims[:, rest], rate[rest])
    return found


def after_factor(millionths: Array, factor: Numbers = 1.0) -> Array:
    """Each multiplier times its reduction factor, to two places."""
    hundredths: Array = (millionths * in_units(factor, 6) + 5 * 10**9) // 10**10
    return hundredths / 100


def whole_pounds(annual_loss: Numbers, multiplier: Array) -> Array:
    """Each yearly sum times its multiplier, rounded as `lump_sum` rounds it. NaN stays NaN."""
    pence = np.floor(np.asarray(annual_loss) * 100 + (0.5 + 1e-6))
    # This is several times quicker than `np.divmod`.
    hundredths = np.floor((fine := np.rint(multiplier * 10_000)) / 100)
    rest = fine - 100 * hundredths
    to_the_penny = np.floor((pence * hundredths + np.floor(pence * rest / 100) + 50) / 100)
    pounds: Array = np.floor((to_the_penny + 50) / 100)
    return pounds


def rows_alike(*columns: Array) -> list[Array]:
    """The positions of each set of rows that agree in every column."""
    count, varying = columns[0].size, [each for each in columns if (each != each[:1]).any()]
    if not varying:
        return [np.arange(count)] if count else []
    order = np.lexsort(varying[::-1])
    changes = np.any([each[order][1:] != each[order][:-1] for each in varying], axis=0)
    return np.split(order, np.flatnonzero(changes) + 1)


def kinds_of_claim(age: Array, sex: Array, start: Array, end: Array) -> tuple[Array, Array]:
    """A row of each kind that `chosen_for_many` can tell apart, and the kind of every row."""
    ages = [in_units(np.minimum(each, LONGEST)) for each in (age, start, end)]
    shape = 2, *[100 * int(LONGEST) + 1] * len(ages)
    kinds, found = factorized(np.ravel_multi_index((sex, *ages), shape))
    examples = np.empty(len(found), np.intp)
    examples[kinds] = np.arange(kinds.size)
    return examples, kinds


def _at_one_rate(
    basis: Basis, rate: float, age: Array, sex: Array, start: Array, end: Array
) -> Array:
    edition = edition_for(basis)
    methods, claims = preferred(edition, basis, rate), (age, sex, start, end)
    if methods and basis is edition.basis:
        return _from_book(edition, methods, rate, *claims)
    found = _subtracted(partial(_computed, basis, rate=rate), *claims)
    # Rare enough to take one at a time: a rated life, a fixed term, or the Singapore paper's cells.
    rows = np.full(age.size, bool(methods))
    if basis.name == "singapore":
        rows = (age % 100 == 0) & ((start == 100 * PRINTED_END) | (end == 100 * PRINTED_END))
    found[rows] = _one_by_one(basis, [rate] * int(rows.sum()), np.array(claims)[:, rows], None)
    return found


def _one_by_one(
    basis: Basis, rates: Sequence[float | Discount], claims: Array, ceiling: Basis | None
) -> Array:
    edition = edition_for(ceiling or basis)

    @cache
    def figure(rate: float | Discount, years: int, code: int, *period: int) -> int:
        chooser = Chooser(Decimal(years) / 100, SEXES[code], rate, basis, edition, ceiling=ceiling)
        first, last = (Decimal(at) / 100 if at < 100 * LONGEST else Decimal("inf") for at in period)
        return int(chooser.chosen((first, last))[1].exact() * 10**6)

    return np.array(list(map(figure, rates, *claims.tolist())), np.int64)


def _subtracted(
    to: Callable[..., Array], age: Array, sex: Array, start: Array, end: Array, *more: Array
) -> Array:
    """From trial to the end, less from trial to any later start."""
    found, later = to(age, sex, end, *more), np.flatnonzero(start > age)
    if later.size:
        found[later] -= to(age[later], sex[later], start[later], *(each[later] for each in more))
    return found * 10_000


def _computed(basis: Basis, age: Array, sex: Array, end: Array, rate: Numbers) -> Array:
    return in_units(basis.life.annuity(age / 100, sex, rate, 0.0, (end - age) / 100))


def _along(read: Callable[[Array], Array], at: Array) -> Array:
    """A straight line between the figures for the whole years on either side."""
    whole, part = np.divmod(at, 100)
    first = read(whole)
    if not part.any():
        return first
    line: Array = (100 * first + (read(whole + (part > 0)) - first) * part + 50) // 100
    return line


def _from_book(edition: Edition, methods: tuple[str, ...], rate: float, *claims: Array) -> Array:
    column, ages = column_of(rate), 100 * np.array(edition.retirement_ages)
    grid = edition.additional(column)

    def additional(age: Array, sex: Array, end: Array) -> Array:
        """Its cells include those of Tables 1 to 18, so this is the "table" method too."""
        short = end < age + -age % 100

        def row(whole: Array) -> Array:
            until = np.minimum(end + (100 * whole - age) * short, _LIFE)
            return _along(lambda at: grid[sex, whole, at], until)

        return _along(row, age)

    def to(age: Array, sex: Array, end: Array) -> Array:
        found = additional(age, sex, end)
        if "age-adjusted" in methods:
            above = np.clip(np.searchsorted(ages, end), 1, ages.size - 1)
            low, high = ages[above - 1], ages[above]
            fits = (low < end) & (end < high) & (age + low - end >= _ADULT)
            age, sex, end, low, high = (each[fits] for each in (age, sex, end, low, high))
            first, second = (additional(age + at - end, sex, at) for at in (low, high))
            weighted = first * (high - end) + second * (end - low)
            found[fits] = (2 * weighted + high - low) // (2 * (high - low))
        return found

    age, sex, start, end = claims
    found = _subtracted(to, *claims)
    if not (start > age).any():
        return found
    for table in (each for each in edition.tables if each.start):
        rows = (start == 100 * (table.start or 0)) & (start > age) & (end >= _LIFE)
        if (rows := rows & (sex == SEXES.index(table.sex))).any():
            cells = [float(edition.cell(table.number, at, column).value) for at in table.ages]
            found[rows] = _along(in_units(cells).take, age[rows]) * 10_000
    rows = defers(edition, methods, age / 100, start / 100, end / 100)
    factor = _along(lambda years: in_units(discount_factor(years, rate), 4), (start - age)[rows])
    found[rows] = to(start[rows], sex[rows], end[rows]) * factor
    return found
