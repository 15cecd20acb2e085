"""The shipped case files, against the Ogden notes, Chan, Chan and Li, and Swift v Carpenter."""

from decimal import Decimal

import pytest

import ogdenkit as ok

# Each head's total, and the figures that the publication prints on the way to it.
PRINTED = {
    "ogden-04": ([3_333_700], "53.26 10.13 31.16 21.03 22.10 303900 1261800 1768000"),
    "ogden-05": ([4_876_300], "72.46 10.11 30.86 20.75 41.60 303300 1245000 3328000"),
    "ogden-06": (
        [4_866_100],
        "66.36 71.76 72.95 72.19 21.03 41.03 .14032 .29131 .56836 10.17 21.11 41.18 305100 3294400",
    ),
    "ogden-07": ([648_350], "33.59 0.86 28.89 722250 0.44 14.78 -73900"),
    "ogden-08": ([288_750, 2_137_500], "17.55 0.85 14.92 298400 0.11 1.93 -9650 42.75"),
    "ogden-09": ([904_800], "51.10 0.88 1.0177 45.76 1372800 0.60 31.20 -468000"),
    "ogden-10": ([21_150], "11.75 0.12 1.41"),
    "ogden-11": (
        [1_433_800],
        "52.33 5.09 10.37 5.28 15.84 5.47 39.56 23.72 12.77 4.48 4.65 4.81 20.87 11.24 834800",
    ),
    "ogden-12": (
        [1_429_750],
        "52.33 46.05 53.56 5.10 5.29 5.49 24.16 13.52 4.38 4.55 4.72 20.77 11.62",
    ),
    "ogden-13": ([21_759], "1013 413 33.59 0.88 29.56 0.59 19.82"),
    "ogden-14": ([155_635], "0.81 16.77 10267 8727 18480 36.24 16.71 19.53 1.0435"),
    "ogden-15": ([742_275, 271_920], "90000 675 49.73 24.97 .87 21.72 651600 44.80 22.66"),
    "ogden-16": (
        [760_000, 718_800],
        "200000 32.52 13.47 .84 11.31 .99 11.20 560000 40.25 24.20 23.96",
    ),
    "ogden-17": (
        [1_282_100, 376_400],
        "150000 28.34 44.80 11.10 29.38 18.28 .88 9.77 16.09 49.73 47.63 28.81 18.82",
    ),
    "singapore-1": ([87_648], "5.53 3.32"),
    "singapore-2": ([136_090, 99_343], "8.86 19.99 0.7812 15.62"),
    "swift": ([801_913], "900000 45.43"),
}


def figures(schedule):
    steps = (schedule.working(line) for line in schedule.to_frame().index)
    return {value for frame in steps for value in frame["result"]}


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
