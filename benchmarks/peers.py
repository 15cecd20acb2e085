"""Time the engine beside three other libraries, on one table: make bench-peers

Each case is 1 a year from a whole age to 90, on SNMA03. The peers have annuities in advance, and
the multiplier is that less half of (1 - the pure endowment). Every answer is checked against ours.
"""

import numpy as np
import pyliferisk
from actuarialmath import LifeTable
from lifeActuary.commutation_table import CommutationFunctions

import ogdenkit as ok
from benchmarks.engine import median_seconds

NAME, END, RATE = "SNMA03", 90, 0.005
QX = ok.get_basis(NAME).death_rates(20, "male")
PER_MILLE, RATES = [20, *(QX * 1000).tolist()], [20, *QX.tolist()]
# Its table does not depend on the rate, so it is built once.
LIFE = LifeTable().set_table(q={int(age): q for age, q in QX.items()})


def from_pyliferisk(table, age):
    years = END - age
    return pyliferisk.aaxn(table, age, years) - (1 - pyliferisk.nEx(table, age, years)) / 2


def by_pyliferisk(age, rate):
    return from_pyliferisk(pyliferisk.Actuarial(nt=PER_MILLE, i=rate), age)


def by_actuarialmath(age, rate):
    life = LIFE.set_interest(i=rate)
    return life.temporary_annuity(age, t=END - age) - (1 - life.E_x(age, t=END - age)) / 2


def by_lifeactuary(age, rate):
    table = CommutationFunctions(i=rate * 100, g=0, data_type="q", mt=RATES)
    return table.naax(age, END - age) - (1 - table.nEx(age, END - age)) / 2


def each(call, count, expected=None):
    """Microseconds a case."""
    if expected is not None:
        np.testing.assert_allclose(call(), expected[:count], atol=1e-4)
    return median_seconds(call, 5) / count * 1e6


def main():
    random, count, few = np.random.default_rng(0), 1_000_000, 300
    ages, rates = random.integers(20, END, count), random.uniform(0.001, 0.05, count)
    cases = list(zip(ages[:few].tolist(), rates[:few].tolist(), strict=True))

    def ours(rate):
        return ok.multiplier(ages, "male", rate, end=END, basis=NAME)

    mixed, expected = each(lambda: ours(rates), count), ours(rates)
    print(f"mixed ages and rates, ogdenkit: {mixed:.3f} µs a case")
    for peer in (by_pyliferisk, by_actuarialmath, by_lifeactuary):
        time = each(lambda peer=peer: [peer(*case) for case in cases], few, expected)
        print(f"  {peer.__name__[3:]}: {time:,.0f} µs, {time / mixed:,.0f} times as long")
    table, listed = pyliferisk.Actuarial(nt=PER_MILLE, i=RATE), ages.tolist()
    flat = each(lambda: ours(RATE), count)
    time = each(lambda: [from_pyliferisk(table, age) for age in listed], count, ours(RATE))
    print(f"one rate, ogdenkit: {flat:.3f} µs a case")
    print(f"  pyliferisk's prebuilt table: {time:.2f} µs, {time / flat:.1f} times as long")
    single = each(
        lambda: [ok.multiplier(a, "male", r, end=END, basis=NAME) for a, r in cases * 10], few * 10
    )
    print(f"a single call, ogdenkit: {single:.0f} µs")


if __name__ == "__main__":
    main()
