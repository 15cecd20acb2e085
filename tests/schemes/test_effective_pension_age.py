"""The Government Actuary's note on effective pension age options."""

from decimal import Decimal

import numpy as np
import openpyxl
import pytest

import ogdenkit as ok
from ogdenkit import schemes
from ogdenkit.schemes.examples import EXAMPLES
from tests.office import numbers, recalculated

B1, B2, D1, D2 = EXAMPLES["effective-pension-age"].values()


def figures(member, **more):
    return {k: float(v) for k, v in schemes.effective_pension_age(**member | more).figures.items()}


def test_example_b1():
    assert figures(B1) == {"monthly_contribution": 193, "contribution_rate": 0.0193}
    assert figures(B1, start_date="31/3/2020")["monthly_contribution"] == 193
    assert figures(B1, start_date="1/4/2020")["monthly_contribution"] == 199
    assert "66 years 7 months" in str(schemes.effective_pension_age(**B1))


def test_example_b2_follows_its_formula_and_not_its_printed_result():
    assert figures(B2) == {"monthly_contribution": 309.08, "contribution_rate": 0.030908}
    assert schemes.factor_table("AM2").loc[58, "66y7m"] == 3.92
    # The printed 3.0325% is the same sum with 3.82% in place of 3.92%.
    assert (5 * Decimal("1.93") + 7 * Decimal("3.82")) / 12 == Decimal("3.0325")


def test_examples_d1_and_d2():
    steps = set(schemes.effective_pension_age(**D2).to_frame()["result"])
    assert (
        set(
            map(
                Decimal,
                ["0.18", "21600", "0.917", "1955.07", "1.13", "1730", "0.25", "79", "26", "0.08"],
            )
        )
        <= steps
    )
    assert figures(D1)["headroom_used"] == 0.25
    assert figures(D2, later_limit=8_000)["lapsed_value"] == 640
    assert figures(D2, start_date="15/4/2019", months_paid=78)["lapsed_headroom_used"] == 0.25


def test_the_headroom_rules():
    assert figures(D1, extra_pension=6_999)["headroom_left"] == 0
    with pytest.raises(ok.NotCoveredError, match=r"paragraph 3\.3"):
        figures(D1, extra_pension=7_000)
    allowed = [figures(D1, added_pension=x)["added_pension_allowed"] for x in (5_269, 5_270)]
    assert allowed == [True, False]


@pytest.mark.parametrize(
    ("more", "rate"),
    [
        ({"date_of_birth": "1/4/1960", "normal_pension_age": "66y 7m"}, 1.99),
        ({"date_of_birth": "2/4/1960", "normal_pension_age": "66y 7m"}, 1.93),
        ({"date_of_birth": "1/4/1999", "option": 3}, 2.31),
        ({"date_of_birth": "29/2/1964", "sex": "female", "start_date": "1/4/2029"}, 2.31),
        ({"date_of_birth": "1/4/1953", "normal_pension_age": 68}, 2.30),
        ({"normal_pension_age": "65y 6m", "option": "to 65"}, 1.99 / 2),
        # Born on 6 April 1977, state pension age is 67 years and a month to the day.
        ({"date_of_birth": "6/4/1977", "start_date": "1/4/2041"}, 2.18),
        ({"date_of_birth": "5/4/1978", "start_date": "1/4/2042", "option": 3}, 6.55),
    ],
)
def test_edges(more, rate):
    assert figures(B1, **more)["contribution_rate"] == pytest.approx(rate / 100)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"option": 2}, "The most is 1 year 7 months"),
        ({"normal_pension_age": 65}, "not above 65"),
        ({"normal_pension_age": "68y 1m", "option": "to 65"}, "over three years"),
        ({"normal_pension_age": "66.5"}, "not years and months"),
        ({"date_of_birth": "2/4/1999"}, "Appendix A has no rate"),
        ({"start_date": "15/5/2026"}, "is reached on 15 May 2026"),
        ({"start_date": "31/3/2019"}, "apply from 1 April 2019"),
        (D1 | {"months_paid": 80}, "Only 79"),
        (
            D1 | {"date_of_birth": "1/4/1994", "next_early_retirement_factor": None},
            "do not reach 40 years",
        ),
    ],
)
def test_refusals(more, message):
    with pytest.raises(ok.InputError, match=message):
        figures(B1, **more)


@pytest.mark.parametrize("sex", "MF")
@pytest.mark.parametrize(
    ("early", "columns", "cells"), [(1, 36, 1_634), (2, 25, 1_126), (3, 13, 585)]
)
def test_the_rates_are_complete_and_smooth(sex, early, columns, cells):
    table = schemes.factor_table(f"A{sex}{early}")
    assert (table.loc[20:64].notna().sum().sum(), table.count().sum()) == (45 * columns, cells)
    down, across = (np.diff(table, axis=axis) for axis in (0, 1))
    assert np.nanmin(down) > 0
    assert np.nanmax(np.abs(np.diff(down, axis=0))) < 0.0201
    assert -0.0201 < np.nanmin(across) <= np.nanmax(across) <= 0


def test_the_headroom_tables_are_complete_and_smooth():
    accrual = schemes.factor_table("HR1").to_numpy().ravel()
    assert accrual.size == 480
    assert 0 <= np.diff(accrual).min() <= np.diff(accrual).max() < 0.0201
    # Appendix E's CPI of 2%.
    assert schemes.factor_table("HR2")["factor"].to_numpy() == pytest.approx(
        1.02 ** np.arange(40), abs=0.005
    )


def test_libreoffice_reaches_every_figure_of_both_calculators(tmp_path):
    quotes = [schemes.effective_pension_age(**member) for member in (B1, D2)]
    quotes += [
        schemes.cash_equivalent(**m, debits="10 x 3") for m in EXAMPLES["cash-equivalent"].values()
    ]
    paths = [tmp_path / f"{n}.xlsx" for n in range(len(quotes))]
    for quote, path in zip(quotes, paths, strict=True):
        ok.export(quote, path)
    for saved, again in zip(
        paths, recalculated(tmp_path, list(map(openpyxl.load_workbook, paths))), strict=True
    ):
        assert len(numbers(saved)) > 10
        assert numbers(again) == pytest.approx(numbers(saved), rel=1e-13)
