"""The shipped case files, against the Ogden notes, Chan, Chan and Li, and Swift v Carpenter."""

from decimal import Decimal

import pytest

import ogdenkit as ok
from tests.published import PRINTED, figures


@pytest.mark.parametrize("name", PRINTED)
def test_totals_and_intermediate_figures(name):
    totals, on_the_way = PRINTED[name]
    schedule = ok.example_case(name).schedule()
    assert list(schedule.by_head()["total"]) == totals
    assert schedule.total == sum(totals)
    assert set(map(Decimal, on_the_way.split())) - figures(schedule) == set()


def test_example_12_prints_its_shares_to_two_places():
    shares = {round(value, 4) for value in figures(ok.example_case("ogden-12").schedule())}
    assert set(map(Decimal, [".0952", ".0988", ".1025", ".4511", ".2524"])) <= shares


def test_the_singapore_cases_read_the_papers_own_tables():
    schedule = ok.example_case("singapore-2").schedule()
    assert "Table 7, row 32, column 2.5%" in list(schedule.working(2)["step"])
    assert "S$235,433" in str(schedule)
    assert any("since 2021" in note for note in schedule.notes)


def test_the_exact_method_is_the_unrounded_engine():
    case = ok.example_case("ogden-07")
    expected = ok.multiplier(35, "female", "-0.25%", end=68) * (25_000 * 0.86 - 5_000 * 0.44)
    assert case.schedule(method="exact").total == round(expected)
    assert case.schedule().difference()["difference"].iloc[-1] == round(expected) - 648_350
    assert (
        ok.example_case("ogden-06").schedule("exact").total
        == ok.example_case("ogden-05").schedule("exact").total
    )
