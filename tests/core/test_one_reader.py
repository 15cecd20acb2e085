"""A number or a date means the same in a form, in a file and in Python."""

import pytest

import ogdenkit as ok
from ogdenkit.apps import explorer
from ogdenkit.files.text import Upload
from tests.schedules.cases import case, yearly


def in_a_case(text):
    try:
        return case(yearly({"amount": text, "end": 68})).schedule().total
    except ok.InputError:
        return None


def in_a_file(text):
    file = Upload("a.csv", f'age,sex,rate,end,annual_loss\n35,f,-0.25%,68,"{text}"'.encode())
    book = ok.value_claims(file)
    return None if book.failed else book.claims["value"].item()


def on_a_form(text):
    page = explorer()
    page.enter({"rate": "-0.25", "contingencies": "none", "annual_loss": text})
    figure = page.view["brief"].partition("£")[2]
    return int(figure.replace(",", "")) if figure else None


@pytest.mark.parametrize("route", [in_a_case, in_a_file, on_a_form])
def test_a_sum_of_money(route):
    # Example 7's multiplier is 33.59.
    for text in ("25000", "25,000", "£25,000.00", "25 000", "GBP 25,000", "2.5E+04", "£25k"):
        assert route(text) == 839_750, text
    for text in ("25.000", "25,0000.1", "25m", "2 5", "25%", "-25"):
        assert route(text) is None, text


def test_a_lone_decimal_comma_in_a_sum_is_refused():
    assert (in_a_case("25,00"), on_a_form("25,00")) == (None, None)


@pytest.mark.parametrize(("trial", "said"), [("01/02/2025", True), ("13/02/2025", False)])
def test_a_file_whose_dates_fit_both_ways_says_which_was_taken(trial, said):
    text = f"dob,trial date,sex,rate\n01/02/1990,{trial},f,0"
    assert (
        "Days are taken first"
        in " ".join(str(ok.value_claims(Upload("a.csv", text.encode()))).split())
    ) == said
