"""The Government Actuary's note on UKAEA cash equivalents on divorce."""

from decimal import Decimal

import numpy as np
import pytest

import ogdenkit as ok
from ogdenkit import schemes
from ogdenkit.files.text import Upload
from ogdenkit.schemes.examples import EXAMPLES
from tests.paths import ROOT, TABLES

ONE, TWO, THREE = EXAMPLES["cash-equivalent"].values()
PLAIN = {"sex": "male", "calculation_date": "15/4/2020", "pension": 1_000, "survivor_pension": 0}
GMP = {"gmp_pre_88": 100, "gmp_post_88": 200, "gmp_in_payment": True}


def value(born, **more):
    return float(schemes.cash_equivalent(**PLAIN | more, date_of_birth=born).value)


@pytest.mark.parametrize(
    ("member", "printed", "on_the_way"),
    [
        (ONE, "138996.00", "63 18.40 2.59 16.40"),
        (TWO, "182533.30", "52 23.78 2.24 12.59 0.90 900 21.36 5980.80"),
        (THREE, "163630.50", "62 18.93 2.57 15.95 21000"),
    ],
)
def test_the_examples(member, printed, on_the_way):
    quote = schemes.cash_equivalent(**member)
    assert str(quote.value) == printed
    assert set(map(Decimal, on_the_way.split())) <= set(quote.to_frame()["result"])
    assert "29 October 2018" in quote.notes[0]
    assert "revised" in quote.notes[0]


@pytest.mark.parametrize(
    ("born", "more", "factor"),
    [
        ("15/4/1957", {}, 18.40),
        ("16/4/1957", {}, 18.93),
        ("29/2/1956", {"calculation_date": "28/2/2019"}, 18.93),
        ("29/2/1956", {"calculation_date": "1/3/2019"}, 18.40),
        ("29/2/1956", {"calculation_date": "29/2/2020"}, 17.87),
        ("15/4/1970", {}, 24.65),
        ("16/4/1924", {}, 2.87),
        ("15/4/2000", {"status": "ill-health"}, 29.67),
        ("16/4/1924", {"status": "ill-health", "sex": "female"}, 2.66),
    ],
)
def test_birthdays_and_the_first_and_last_rows(born, more, factor):
    assert value(born, **more) == round(1_000 * factor, 2)


def test_gmp_counts_only_before_6_april_2016():
    assert value("5/4/1951", **GMP) == 15_090 - 130 * 3.06
    assert value("6/4/1951", **GMP) == 15_090
    assert value("5/4/1953", sex="female", **GMP) == 16_220 - 130 * 3.11
    assert value("6/4/1953", sex="female", **GMP) == 16_220
    assert value("5/4/1951", gmp_per="week", gmp_pre_88=10, gmp_in_payment=True) == 15_090 - 1_591.2


def test_ni_modification_stops_at_state_pension_age():
    assert value("5/12/1953", calculation_date="4/12/2018", ni_modification=100) == 17_870 - 1_686
    assert value("5/12/1953", calculation_date="5/12/2018", ni_modification=100) == 17_330


def test_the_underpin_and_debits():
    young = {"status": "deferred", "normal_pension_age": 60, "cetv": 50_000, "transfers_in": 30_000}
    assert value("16/4/1960", **young, contributions=19_000) == 50_000
    assert value("16/4/1960", **young, contributions=21_000, debits="100 x 14.2; £500") == 49_080
    assert value("15/4/1957", debits=[(100, 14.2), 500]) == 18_400 - 1_920
    active = {"status": "active", "normal_pension_age": 60, "lump_sum": 3_000}
    assert value("15/4/1960", **active) == 22_970
    with pytest.raises(ok.InputError, match="cetv"):
        value("16/4/1960", **active)


@pytest.mark.parametrize(
    ("born", "more", "paragraph"),
    [
        ("16/4/1970", {}, "4.8"),
        ("1/1/1957", {"allocated": True}, "4.13"),
        ("1/1/1950", GMP | {"gmp_in_payment": False}, "4.17"),
        ("1/1/1957", {"optant_or_cap": True}, "6.2"),
        ("1/1/1957", {"partially_retired": True}, "6.3"),
        ("15/4/1924", {}, "6.1"),
        ("16/4/2000", {"status": "ill-health"}, "6.1"),
        ("1/1/1957", {"status": "deferred", "normal_pension_age": 60}, "6.1"),
        ("1/1/1955", {"ni_modification": 10}, "6.1"),
    ],
)
def test_referrals(born, more, paragraph):
    with pytest.raises(schemes.ReferralError, match=rf"\(paragraph {paragraph}\)"):
        value(born, **more)


@pytest.mark.parametrize(
    ("born", "more"),
    [
        ("15/4/1965", {"deferred_increase": 5}),
        ("15/4/1968", {"status": "ill-health", "lump_sum_at_55": 5}),
        ("1/1/1957", {"lump_sum": 5}),
        ("1/1/1957", {"lost_factor": 5}),
        ("1/1/1957", {"debits": "1,000,000"}),
    ],
)
def test_a_figure_that_does_not_apply_is_refused(born, more):
    with pytest.raises(ok.InputError, match=f"^{list(more)[-1]}"):
        value(born, **more)


def test_a_lost_cell_is_asked_for():
    assert value("16/4/1965", deferred_increase=100) == 22_880 + 2_239
    with pytest.raises(ok.NotCoveredError, match="lost_factor: Our copy of Table 703"):
        value("15/4/1970", ni_modification=100)
    assert value("15/4/1970", ni_modification=100, lost_factor=11) == 24_650 - 1_100


def test_a_newer_set_of_factors():
    text = (TABLES / "schemes/ukaea.csv").read_text("utf-8")
    newer = text.replace("703,63,pension,18.40", "703,63,pension,19").replace(
        "2018-10-29", "1/5/2024"
    )
    quote = schemes.cash_equivalent(**ONE, factors=Upload("new.csv", newer.encode("utf-16")))
    assert (quote.value, "1 May 2024" in quote.notes[0]) == (138_996 + 4_200, True)
    with pytest.raises(ok.InputError, match="line 5: 'AM1' is not"):
        schemes.cash_equivalent(
            **ONE, factors=Upload("new.csv", text.replace("703,", "AM1,").encode())
        )


@pytest.mark.parametrize(("men", "women", "first"), [(703, 713, 50), (723, 733, 20)])
def test_the_tables_are_complete_and_smooth(men, women, first):
    tables = {number: schemes.factor_table(number) for number in (men, women)}
    unisex = ["pension", "survivor"]
    assert tables[men][unisex].equals(tables[women][unisex])
    for number, table in tables.items():
        assert list(table.index) == list(range(first, 96))
        assert table["ni"].loc[65:].isna().all()
        cells = table.assign(ni=table["ni"].where(table.index < 65, 0)).isna().stack()
        lost = {(50, "gmp"), (50, "ni"), (95, "gmp")} if number == 703 else set()
        assert set(cells[cells].index) == lost
        assert (table["pension"].diff().dropna() < 0).all()
        assert table["ni"].dropna().pct_change().dropna().between(0.024, 0.038).all()
        bends = table.diff().diff().abs()
        # The proportion partnered falls in steps from 73, and GMP comes into payment at 60 or 65.
        assert bends[["pension", "ni"]].max().max() < 0.045
        assert bends["survivor"].loc[:73].max() < 0.035
        assert (table["survivor"].loc[73:].diff().dropna() < 0).all()
        assert bends["gmp"].drop([59, 60, 61, 64, 65, 66]).max() < 0.025


def test_table_743():
    table = schemes.factor_table(743)
    assert table.shape == (5, 3)
    # A sum at 55 is discounted at Appendix B's 4.448%, from half way through the year of age.
    assert table["lump sum"].to_numpy() == pytest.approx(
        1.04448 ** (table.index.to_numpy() - 54.5), abs=0.005
    )
    assert table["male"].equals(table["female"])
    assert np.diff(table["male"]) == pytest.approx(0.5, abs=0.021)


def test_the_implied_rate_gives_the_factor():
    row = schemes.implied_rates("cmi").loc[63]
    men, women = ok.multiplier(63.5, ["m", "f"], row["implied_rate"], basis="cmi")
    assert 0.8 * men + 0.2 * women == pytest.approx(18.40)


def test_a_file_of_members():
    frame = schemes.value_members("cash-equivalent", ROOT / "examples/ukaea-members.csv")
    assert list(map(str, frame["cash_equivalent"])) == [
        "138996.00",
        "182533.30",
        "163630.50",
        "None",
    ]
    assert "6.3" in frame.loc[5, "problem"]
    slip = b"sex,date_of_birth,calculation_date,pension,survivors pension,ni modificaton\nm,,,,,1\n"
    with pytest.raises(ok.InputError, match="looks like"):
        schemes.value_members("cash-equivalent", Upload("members.csv", slip))


def test_a_date_before_the_factors_is_noted():
    member = {"sex": "m", "date_of_birth": "1956-08-18", "pension": 1, "survivor_pension": 1}
    quotes = (schemes.cash_equivalent(**member, calculation_date=f"2018-10-{d}") for d in (28, 29))
    assert ["before these factors" in " ".join(q.notes) for q in quotes] == [True, False]
