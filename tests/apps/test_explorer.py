"""The Explorer's logic, without a browser."""

import csv
import io
import re
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ogdenkit as ok
from ogdenkit.apps import compare, explorer
from ogdenkit.apps.dashboards.explorer.form import groups
from ogdenkit.apps.kit.loss_options import LossOptions
from ogdenkit.reports.csv_cells import csv_text


def entered(*steps, **changes):
    page = explorer()
    for step in (*steps, changes):
        page.enter(step)
    return page


def test_example_9_a_child():
    child = {
        "age": "14",
        "rate": "-0.25",
        "retirement": "70",
        "level": "3",
        "annual_loss": "£30,000",
    }
    assert "started work" in entered(child).view["errors"]["starts"]
    assert "£1,372,800" in entered(child, starts="21").view["brief"]


def test_example_10_over_54_is_the_users_choice():
    man = {"age": "55", "sex": "male", "rate": "-0.25", "retirement": "67", "annual_loss": "15 000"}
    page = entered(man, disabled="yes", employed="no")
    assert page.view["brief"] == "Ogden 8: multiplier 11.75"
    assert "paragraph 82" in page.view["errors"]["nearest_row"]
    page.enter({"nearest_row": True})
    assert "£21,150" in page.view["brief"]
    assert "user&#x27;s choice" in page.view["detail"]


def test_the_rate_follows_the_trial_until_the_user_types_their_own():
    dates = {"age_by": "dates", "born": "1/3/1972", "trial": "1/3/2020", "jurisdiction": "Scotland"}
    page = entered(dates, sex="male", period="life", annual_loss="50000")
    assert "£2,137,500" in page.view["brief"]  # Example 8
    page.enter({"rate": "1"})
    page.enter({"trial": "1/3/2025"})
    assert page.view["values"]["rate"] == "1"
    page.enter({}, "usual_rate")
    assert page.view["values"]["rate"] == "0.5"


def test_the_eve_of_a_birthday_is_not_the_birthday():
    page = entered(age_by="dates", born="2/3/1970", trial="1/3/2025")
    assert page.view["hints"]["born"] == "Age at trial: 54.99."


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"age": "abc"}, "age"),
        ({"age": "70"}, "retirement"),
        ({"rate": "50"}, "rate"),
        ({"annual_loss": "25.000"}, "annual_loss"),
        ({"annual_loss": "-5"}, "annual_loss"),
        ({"contingencies": "own", "factor": "86"}, "factor"),
        ({"bases": []}, "bases"),
        ({"method": "deferment"}, "method"),
        ({"period": "between", "start": "30"}, "start"),
        ({"period": "between", "start": "45", "end": "40"}, "end"),
        ({"life_method": "matched"}, "life"),
        ({"life_method": "rated", "rating": "500"}, "rating"),
        ({"rates": "blended", "short_years": "10"}, "short_rate"),
        ({"rates": "stepped", "short_rate": "0", "short_years": "0"}, "short_years"),
        ({"paid": "every", "every": "0"}, "every"),
        ({"age_by": "dates"}, "born"),
        ({"age_by": "dates", "born": "29/02/1990"}, "born"),
        ({"age_by": "dates", "born": "1/1/2020", "trial": "1/1/2019"}, "born"),
        ({"age_by": "dates", "born": "1/1/1960", "trial": "1/1/1999"}, "trial"),
    ],
)
def test_a_bad_entry_is_explained_beside_its_field_and_kept(changes, field):
    view = entered(changes).view
    assert list(view["errors"]) == [field]
    assert field not in view["hidden"]
    assert view["values"].items() >= changes.items()


def test_a_basis_that_does_not_cover_the_claimant_says_so():
    page = entered(age="18", level="1")
    assert "covers ages 20 to 120, not 18" in page.view["headline"]
    assert "covers ages 20 to 120, not 18" in page.charts["charts"][0]["notes"][0]
    assert (
        "covers females only" in entered(sex="male", population="widows, by lives").view["headline"]
    )


def test_the_download_holds_the_inputs_results_and_working():
    text = entered(rate="-0.25").respond({}, "download:.csv", b"").download[1].decode()
    rows = [tuple(row) for row in csv.reader(io.StringIO(text))]
    assert ("input", "", "Discount rate (%)", "", "-0.25", "") in rows
    assert ("result", "Ogden 8", "Lump sum", "", "722250", "") in rows
    assert any(row[3] == "33.59 × 0.86" for row in rows)
    assert any("since 2021" in row[2] for row in rows)


def test_a_download_by_dates_has_the_age_and_the_day_of_trial():
    today = date.today()
    page = entered(age_by="dates", born=f"1/1/{today.year - 40}")
    text = page.respond({}, "download:.csv", b"").download[1].decode()
    inputs = {row[2]: row[4] for row in csv.reader(io.StringIO(text)) if row[0] == "input"}
    assert inputs["Date of trial"] == f"{today:%d/%m/%Y}"
    assert float(inputs["Age at trial"]) == pytest.approx(40 + today.timetuple()[7] / 365, abs=0.02)


def certain(rate, start, end):
    """1 a year, paid continuously, by the midpoint rule."""
    step = (end - start) / 10_000
    return sum(step * (1 + rate) ** -(start + (n + 0.5) * step) for n in range(10_000))


MAN = {"age": 20, "sex": "male", "rate": "-0.25%"}
THIRTY_YEARS = {"rate": "2%", "life": 30, "short_rate": "-1%", "short_years": 10}
FIRST_TEN = certain(-0.01, 0, 10)


@pytest.mark.parametrize("make", [explorer, compare])
@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        (MAN | {"start": 30, "end": 50}, 20.75),  # Example 5
        (MAN | {"life": 50}, certain(-0.0025, 0, 50)),
        # A rating of five years is the row five years on, in Table 1.
        (MAN | {"age": 15, "rating": 5}, 72.46),
        # At 0% a multiplier for life is the life expectancy.
        (MAN | {"rate": 0, "life": 31, "life_method": "matched"}, 31),
        (MAN | {"rate": 0, "life": 31, "life_method": "loading"}, 31),
        (THIRTY_YEARS | {"rates": "stepped"}, certain(0.02, 0, 30)),
        (THIRTY_YEARS | {"rates": "stepped", "life": 10}, FIRST_TEN),
        (THIRTY_YEARS | {"rates": "switched"}, FIRST_TEN + certain(0.02, 10, 30)),
        (THIRTY_YEARS | {"rates": "blended"}, FIRST_TEN + certain(0.02, 0, 20) / 0.99**10),
        (MAN | {"every": 5, "start": 25, "end": 40}, sum(0.9975**-t for t in (5, 10, 15))),
    ],
)
def test_the_less_usual_losses(make, entries, expected):
    page = make(**{"start": entries.get("age", 35 if make is explorer else 55)} | entries)
    assert page.result.multiplier == round(expected, 2)
    assert "went wrong" not in f"{page.view}{page.charts}{page.finish()}"


def test_the_two_ways_to_fit_a_life_differ_and_a_payment_can_allow_for_death():
    for method, way in (("matched", ok.get_basis().matched), ("loading", ok.get_basis().loaded)):
        page = explorer(age=30, rate="2.5%", period="life", life=25, life_method=method)
        wanted = ok.multiplier(30, "f", "2.5%", basis=way(30, "f", life_expectancy=25))
        assert page.result.multiplier == pytest.approx(wanted, abs=0.015)
    page = explorer(age=70, rate=0, start=80, end=95, every=10, risk_of_death=True)
    assert page.result.multiplier == round(sum(ok.get_basis().survival(70, "f", [10, 20])), 2)


def test_a_fixed_term_that_is_worth_more_than_a_normal_life():
    # Earnings are capped at a normal life's. Any other loss keeps Table 36, and is flagged.
    assert explorer(life=40, rate="-0.25%").result.multiplier == 33.59
    assert "worth more than a normal one" in explorer(life=40, end=68).view["headline"]
    assert "worth more than a normal one" not in explorer(life=20, end=68).view["headline"]


def test_a_method_that_does_not_fit_offers_the_screens_own_choices():
    problem = entered(method="deferment").view["errors"]["method"]
    assert problem.startswith("“Deferment by Table 35” does not fit")
    assert "“Engine (computed)”" in problem


def test_each_card_gives_its_gap_from_the_chosen_basis():
    # The book prints 72.46 for this man.
    page = explorer(**MAN, period="life", annual_loss=1000, first="cmi")
    cmi = round(ok.multiplier(20, "m", "-0.25%", basis="cmi"), 2)
    gap = f"+£{72_460 - 1000 * cmi:,.0f} (+{100 * (72.46 / cmi - 1):.1f}%)"
    assert page.view["headline"].count("Against CMI SNMA03") == 2
    assert gap in page.view["headline"]
    page.age = 4
    assert page.view["values"]["first"] == "cmi"
    assert "Ogden 8 is used" in page.view["hints"]["first"]


def test_the_next_entries_are_set_against_the_pinned_ones():
    page = explorer(rate="-0.25%")
    page.enter({}, "pin")
    page.enter({"disabled": "yes", "annual_loss": "5,000"})
    # Example 7: 73,900 less 722,250.
    assert "−£648,350 (−89.8%)" in page.view["headline"]
    assert "Disabled: No → <strong>Yes</strong>" in page.view["headline"]
    assert "Pinned, on Ogden 8" in str(page.charts)
    page.enter({"jurisdiction": "Singapore", "rate": "-0.25"})
    assert "648,350" not in page.view["headline"]
    page.enter({}, "unpin")
    assert "the pin" not in page.view["headline"]


def test_text_stays_text_in_csv():
    assert csv_text([["=1+1", "-2+3", "@x", "-0.25%", -3]]) == "\ufeff'=1+1,'-2+3,'@x,-0.25%,-3\r\n"


def entry(field):
    if field.kind == "checks":
        return st.lists(st.sampled_from(list(field.options)), unique=True)
    if field.kind == "check":
        return st.booleans()
    if field.options:
        return st.sampled_from(list(field.options))
    edges = map(str, (0, 0.5, 1, 6, 15, 16, 19.5, 54.5, 64.5, 68, 100, 101, 120, 125, -5))
    return st.sampled_from([*edges, "1/1/1960", "31/12/9999", "<b>", "", field.default])


USABLE = {"life": "20", "rating": "5", "short_rate": "0", "short_years": "10", "every": "5"}


@given(
    st.fixed_dictionaries(
        {}, optional={f.name: entry(f) for fs in groups(LossOptions(None)).values() for f in fs}
    )
)
def test_no_entries_break_the_page(changes):
    page = entered(USABLE | changes)
    assert "went wrong" not in f"{page.view}{page.charts}"
    assert not re.search(r"\bnan\b", str(page.charts))
    assert page.view["errors"].keys().isdisjoint(page.view["hidden"])


def test_a_rate_that_is_typed_as_a_fraction_is_queried():
    assert "For 0.5%, type 0.5." in entered(rate=".005").problems["rate"]
    assert entered(rate="0.005%").result.loss.rate == pytest.approx(0.00005)
    assert explorer(rate="0.02%").result.loss.rate == pytest.approx(0.0002)
    dual = entered(rates="stepped", short_rate="0.005", short_years="10")
    assert "For 0.5%, type 0.5." in dual.problems["short_rate"]


def test_the_summary_in_a_download_multiplies_out_and_has_the_pin():
    page = entered(rate="0.5")
    page.enter({}, "pin")
    page.enter({"rate": "-0.25"})
    text = page.respond({}, "download:.html", b"").download[1].decode()
    # Table 12 and Table C, as in Example 7, and 25,000 × 28.89.
    assert re.search(r"After contingencies.*?33\.59.*?28\.89.*?722,250.*?</tr>", text, re.S)
    assert "“Discount rate (%)” has gone from 0.5 to -0.25" in text
