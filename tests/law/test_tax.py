"""Each figure is worked by hand from HMRC's published bands."""

import pytest

import ogdenkit as ok
from ogdenkit.law.tax import tax_years
from tests.paths import DATA


@pytest.mark.parametrize(
    ("year", "more", "tax", "insurance"),
    [
        ("2015/16", {}, 6_357 + 0.4 * 17_615, 0.12 * 34_325 + 0.02 * 17_615),
        ("2016/17", {}, 6_400 + 0.4 * 17_000, 0.12 * 34_940 + 0.02 * 17_000),
        ("2017/18", {}, 6_700 + 0.4 * 15_000, 0.12 * 36_836 + 0.02 * 15_000),
        ("2018/19", {}, 6_900 + 0.4 * 13_650, 0.12 * 37_926 + 0.02 * 13_650),
        ("2019/20", {}, 7_500 + 0.4 * 10_000, 0.12 * 41_368 + 0.02 * 10_000),
        ("2020/21", {}, 7_500 + 0.4 * 10_000, 0.12 * 40_500 + 0.02 * 10_000),
        ("2021/22", {}, 7_540 + 0.4 * 9_730, 0.12 * 40_702 + 0.02 * 9_730),
        (
            "2022/23",
            {},
            7_540 + 0.4 * 9_730,
            (0.1325 * 40_390 + 0.0325 * 9_730) * 3 / 12
            + (0.1325 * 37_700 + 0.0325 * 9_730) * 4 / 12
            + (0.12 * 37_700 + 0.02 * 9_730) * 5 / 12,
        ),
        ("2023/24", {}, 7_540 + 0.4 * 9_730, 0.115 * 37_700 + 0.02 * 9_730),
        ("2019/20", {"self_employed": True}, 11_500, 0.09 * 41_368 + 0.02 * 10_000 + 52 * 3),
        ("2022/23", {"self_employed": True}, 11_432, 0.0973 * 38_362 + 0.0273 * 9_730 + 52 * 3.15),
        ("2024/25", {"self_employed": True}, 11_432, 0.06 * 37_700 + 0.02 * 9_730),
        (
            "2018/19",
            {"scottish": True, "national_insurance": False},
            0.19 * 2_000 + 0.2 * 10_150 + 0.21 * 19_430 + 0.41 * 16_570,
            0,
        ),
        (
            "2023/24",
            {"scottish": True, "national_insurance": False},
            0.19 * 2_162 + 0.2 * 10_956 + 0.21 * 17_974 + 0.42 * 16_338,
            0,
        ),
    ],
)
def test_pay_of_60_000(year, more, tax, insurance):
    net = ok.net_pay(60_000, year, **more).result
    assert float(net) == pytest.approx(60_000 - tax - insurance, abs=0.0051)


def test_what_a_year_rests_on_is_said():
    assert "unconfirmed" in ok.net_pay(30_000, "2017/18", scottish=True).notes[0]
    assert "Class 2" in str(ok.net_pay(30_000, "2023/24", self_employed=True))
    assert "Class 2" not in str(ok.net_pay(12_570, "2023/24", self_employed=True))
    assert ok.net_pay(30_000, "2024/25", self_employed=True).notes == ()


def test_every_tax_year_has_its_qualifying_earnings():
    case = ok.load_case(DATA / "files/pension-in-2023.toml")
    # In 2023/24 the employer pays 3% of what lies between 6,240 and the pay of 30,000.
    assert f"{round(0.03 * (30_000 - 6_240))}.00" in str(case.schedule())
    for year in tax_years():
        assert case.replace(trial_date=f"{year[:4]}-07-01").schedule().total > 0
