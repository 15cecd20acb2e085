"""Units and orders of date that are given outside a cell, and cells that bring their own.

The usual claim is a woman of 35 losing 25,000 a year to 68 at 0.5%: 29.75 in Table 12.
"""

from datetime import date
from decimal import Decimal

import pandas as pd
import pytest

import ogdenkit as ok
from ogdenkit import mortality, schemes
from ogdenkit.core.values.dates import as_date
from ogdenkit.files.questions import QuestionError
from ogdenkit.files.text import Upload
from tests.files.test_faults import HEAD, USUAL, run
from tests.files.test_questions import CASE, ROW, by_each_answer, claims, file, receipts
from tests.files.test_untidy_sheets import merged
from tests.schedules.cases import case, yearly

DATED = "dob,trial date,sex,rate,end,annual_loss"
# With the month first, she is 35 at the trial. With the day first, she is 35.41.
EITHER = "01/06/1990,6 January 2025,F,0.5%,68,25000"


def at_age(age):
    return claims(file(f"{HEAD}\n{age},F,0.5%,68,25000"))[0]


@pytest.mark.parametrize(
    ("others", "day_first", "month_first"),
    [
        (["01/13/1990,13 January 2025"], [None], [USUAL]),
        (
            ["13/01/1990,13 January 2025", "01/13/1990,13 January 2025"],
            [USUAL, None],
            [None, USUAL],
        ),
        (["13 January 1990,01/13/2025"], [None], [USUAL]),
    ],
)
def test_dates_that_do_not_prove_one_order_are_asked_about(others, day_first, month_first):
    text = "\n".join([DATED, EITHER, *(f"{dates},F,0.5%,68,25000" for dates in others)])
    # From 1 June 1990 to 6 January 2025 is 34 years and 219 days.
    assert by_each_answer(claims, file(text)) == [
        [at_age(34.6), *day_first],
        [USUAL, *month_first],
    ]


def test_the_order_of_dates_is_said_in_a_frame_at_the_command_and_in_a_heading(tmp_path):
    text = f"{DATED}\n{EITHER}\n01/13/1990,13 January 2025,F,0.5%,68,25000"
    (path := tmp_path / "a.csv").write_text(text)
    assert by_each_answer(claims, pd.read_csv(path))[1] == [USUAL, USUAL]
    assert '--column "dob=date_of_birth, month first"' in run("batch", path).output
    assert "1,487,500" in run("batch", path, "--column", "dob=date_of_birth, month first").output
    assert claims(file(f"{DATED}\nmm/dd/yyyy,date,M/F,,,£\n{EITHER}")) == [USUAL]


def test_a_receipt_and_a_member_ask_about_their_dates_too():
    with pytest.raises(QuestionError, match="line 3: 3/15/2024 may have the month first"):
        receipts(file("Date,Item,Amount\n4/3/2024,Taxi,25\n3/15/2024,Bus,4"))
    with pytest.raises(QuestionError, match="line 2: 8/18/1956 may have the month first"):
        members("M,8/18/1956,4/5/2020,7000,4000,")


@pytest.mark.parametrize(
    "top",
    [
        f"{HEAD}\n,,%,,",
        f"{HEAD}\nyears,M/F,per cent,years,£ p.a.",
        f"{HEAD}\n-,text,(% pa),-,£",
        HEAD.replace("rate", "Rate (per cent)"),
    ],
)
def test_a_bare_rate_is_in_the_units_that_head_it(top):
    assert claims(file(f"{top}\n35,F,0.5,68,25000")) == [USUAL]
    assert claims(file(f"{top}\n35,F,0.05,68,25000")) == claims(
        file(f"{HEAD}\n35,F,0.05%,68,25000")
    )


@pytest.mark.parametrize("text", [f"Rates in %\n{HEAD}\nROW", f"{HEAD}\nROW\nNote: in per cent"])
def test_a_title_that_says_per_cent_is_asked_about(text):
    with pytest.raises(QuestionError, match="put % in the heading"):
        claims(file(text.replace("ROW", "35,F,0.05,68,25000")))
    assert claims(file(text.replace("ROW", ROW))) == [USUAL]


def test_other_figures_under_a_per_cent_sign():
    factors = f"{HEAD},factor\n,,,,,%\n{ROW},"
    assert claims(file(f"{factors}40")) == [25_000 * 11.9]
    with pytest.raises(QuestionError, match=r"0\.005 would be 0\.005%"):
        claims(file(f"{factors}0.4"))
    assert receipts(file("Item,Amount,Chance\n,£,%\nTaxi,500,1")) == 5
    rows = "".join(f"\n{name},{year},5" for name in "ab" for year in (1, 2))
    market = ok.Market.from_scenarios(file(f"scenario,year,return\n,,%{rows}"))
    assert market.returns == pytest.approx(0.05)
    with pytest.raises(ok.InputError, match=r"units of 'RPI \(%\)' cannot be converted"):
        indexed("Year,RPI\n,%\n2022,4.1\n2023,5.2")


@pytest.mark.parametrize("text", ["Age,2004,2005\n,%,%\nROWS", "Age,2004,2005\nROWS\nIn per cent"])
def test_small_improvements_in_per_cent(text):
    scale = mortality.read_improvement(file(text.replace("ROWS", "70,0.1,0.1\n71,0.1,0.1")))
    table = ok.get_basis("SPMA03")
    improved = table.improved(scale, trial_year=2004).death_rates(70, "m")[70]
    assert improved == pytest.approx(0.999 * table.death_rates(70, "m")[70])


def test_a_row_of_units_converts_sums_and_periods():
    assert claims(file(f"{HEAD}\nyears,,,years,£'000\n35,F,0.5%,68,25")) == [USUAL]
    monthly = file("age,sex,rate,end,Loss\n,,,,per month\n35,F,0.5%,68,1000")
    assert claims(monthly, columns={"Loss": "annual_loss"}) == [12_000 * 29.75]
    cushion = file("Item,Cost,Replacement\n,£,months\nCushion,120,6")
    assert CASE.with_items(cushion, "Aids").schedule().total == 8_812


@pytest.mark.parametrize("units", [",,bps,,", ",,,,pence", ",,,,monthly", "months,M/F,,years,£"])
def test_units_that_are_not_ours_give_no_result(units):
    with pytest.raises(ok.InputError):
        claims(file(f"{HEAD}\n{units}\n{ROW}"))


def test_two_periods_at_once_are_not_taken_for_a_year():
    text = f"{HEAD} (per month)\n{ROW}"
    with pytest.raises(ok.InputError, match="cannot be converted"):
        claims(file(text), columns={5: "annual_loss"})
    often = ("half-yearly", "twice a year", "4-weekly", "monthly (12 a year)", "yearly")
    rows = "".join(f"\n35,F,0.5%,68,25000,{each}" for each in often)
    assert claims(file(f"age,sex,rate,end,Multiplicand,Per{rows}")) == [None] * 4 + [USUAL]


def test_headings_that_are_merged_over_two_rows():
    top = ["Claimant", None, "PIDR", "Period of loss", None, "Annual loss"]
    rows = [top, ["Age", "Sex", None, "From age", "To age", "£000"], [35, "F", 0.005, None, 68, 25]]
    book = Upload("a.xlsx", merged(rows, "A1:B1", "C1:C2", "D1:E1"))
    assert claims(book) == claims(book, rows={1: "header"}) == [USUAL]
    rows = [["From", "Hourly rate"], [None, "Basic", "Night"], [date(2024, 4, 1), 12, 15]]
    rates = CASE.with_hourly_rates(Upload("a.xlsx", merged(rows, "A1:A2", "B1:C1"))).hourly_rates
    assert {each.name: each.rate for each in rates} == {"Basic": 12, "Night": 15}


def test_a_title_that_is_merged_across_the_first_row_is_no_heading():
    rows = [["Item", "Amount"], ["Travel"], ["Taxi", 25]]
    assert receipts(Upload("a.xlsx", merged(rows, "A2:B2"))) == 25


@pytest.mark.parametrize(
    ("row", "value"),
    [
        ("35 yrs,F,0.5%,68 years,£25k", USUAL),
        ("35,F,0.5%,68,2.5K", 74_375),
        ("35,F,0.5%,68,-", 0),
        ("35,F,0.5%,68,25 yrs", None),
        ("35 months,F,0.5%,68,25000", None),
    ],
)
def test_a_cell_with_its_own_unit(row, value):
    assert claims(file(f"{HEAD}\n{row}")) == [value]


def test_a_k_is_seen_by_a_tables_arithmetic_and_is_never_counted_twice():
    assert receipts(file("Item,Qty,Price\nRamp,2,£1.5k")) == 3_000
    assert claims(file(f"{HEAD} (£000)\n35,F,0.5%,68,25k")) == [None]


def members(row):
    head = "sex,dob,calculation date,pension,survivor pension,ni mod"
    return schemes.value_members("cash-equivalent", file(f"{head}\n{row}"))[
        "cash_equivalent"
    ].item()


@pytest.mark.parametrize("born", ["19560818", "18AUG1956", "18AUG56", "Sat 18/08/56"])
def test_members_as_a_database_writes_them(born):
    # Table 703 has 18.40 for a pension at 63.
    assert members(f"M,{born},20200415,7000,-,-") == Decimal("18.40") * 7_000


@pytest.mark.parametrize(
    "text",
    [
        *("on 1/7/2025", "1/7/2025 UTC", "1/7/2025 00:00:00+00:00", "Tue July 1990"),
        *("July 2025", "1 July", "2025", "1/7", "1/7/25", "1 July 25", "7/13/2025", "2025/13/01"),
        *(
            "01072025",
            "Mon 1/7/2025",
            "Monday 1 July 2025",
            "1 July 2025 6m",
            "1-2 July 2025",
            "9" * 30,
        ),
    ],
)
def test_no_part_of_a_date_is_guessed(text):
    with pytest.raises(ok.InputError, match="not a date"):
        as_date("on", text)


@pytest.mark.parametrize(
    "text",
    ["Tuesday, 1st July 2025", "2025/7/1", "1.7.2025 09:30", "July 1, 2025", "2025-07-01T09:30Z"],
)
def test_a_whole_date_in_any_usual_form(text):
    assert as_date("on", text) == date(2025, 7, 1)


def indexed(text):
    return case(yearly(paid_as="periodical")).with_indices(file(text)).indices[0].figures


@pytest.mark.parametrize("years", [("Apr-22", "Apr-23"), ("April 2022", "2023 [p]")])
def test_the_years_of_an_index(years):
    assert indexed("Year,RPI\n{},100\n{},110".format(*years)) == ((2022, 100), (2023, 110))


def test_the_dates_of_hourly_rates():
    (rate,) = CASE.with_hourly_rates(file("From,Basic\n,£ per hour\nApr-22,10.5")).hourly_rates
    assert (rate.name, rate.start) == ("Basic", date(2022, 4, 1))
    with pytest.raises(ok.InputError, match="line 2, From: '31/4/2022' is not a date"):
        CASE.with_hourly_rates(file("From,Basic\n31/4/2022,10.5"))


def test_a_note_with_commas_and_a_page_number_are_set_aside():
    assert claims(file(f"{HEAD}\n{ROW}\nSource: our system, run in 2026, by JS")) == [USUAL]
    items = "Date,Item,Amount\n4/3/2024,Taxi,25\n{}\n15/3/2024,Bus,4"
    assert receipts(file(items.format("Page 2 of 2"))) == 29
    for short in ("*Train,12", "Note: a coat, £120"):
        with pytest.raises(ok.InputError, match="line 3: It has fewer cells"):
            receipts(file(items.format(short)))


def test_a_file_of_scenarios_may_be_over_a_megabyte():
    rows = "".join(
        f"\n{'run ' * 60}{name},{year},5%" for name in range(100) for year in range(1, 51)
    )
    assert ok.Market.from_scenarios(file(f"scenario,year,return{rows}")).independent_paths == 100
