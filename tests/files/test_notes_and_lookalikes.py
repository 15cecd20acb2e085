"""Notes, rows of units and spare columns that change what a table's figures mean."""

import pandas as pd
import pytest

import ogdenkit as ok
from ogdenkit import schemes
from ogdenkit.files.questions import QuestionError
from tests.files.test_faults import HEAD, USUAL
from tests.files.test_questions import CASE, ROW, by_each_answer, claims, file, receipts

SMALL = "35,F,0.5%,68,25"


@pytest.mark.parametrize(
    "rows",
    [
        f"{SMALL}\n\nNote: all losses are in £ thousands",
        f"{SMALL}\nSums in £000,,,,",
        f"{SMALL}\nNB: in thousands, as at 2026",
        f"now,either,real,last birthday,£k\n{SMALL}",
    ],
)
def test_thousands_below_the_header_are_asked_about(rows):
    # The multiplier is 29.75, and a value is rounded to the pound.
    assert by_each_answer(claims, file(f"{HEAD}\n{rows}")) == [[USUAL], [744]]


def test_a_note_at_the_end_of_a_long_file_is_seen():
    with pytest.raises(QuestionError, match="line 5002"):
        claims(file(f"{HEAD}\n" + f"{SMALL}\n" * 5_000 + "Sums in £000"))


@pytest.mark.parametrize("said", [",,,per month", ",,,monthly", ",,,pence", "Pensions are monthly"])
def test_other_units_below_the_header_are_asked_about(said):
    text = f"sex,dob,calculation_date,pension\n{said}\nM,18/8/1956,15/4/2020,600"
    with pytest.raises(QuestionError, match=r"looks like “Pension a year”|could change every sum"):
        schemes.value_members("cash-equivalent", file(text))


def test_a_plain_note_is_set_aside_but_a_broken_row_still_fails():
    assert claims(file(f"{HEAD}\n{ROW}\nSource: our system, 2026")) == [USUAL]
    assert claims(file(f"{HEAD}\n{ROW}\nSource: our system")) == [USUAL]
    assert claims(file(f"{HEAD}\n{ROW}\n{ROW.replace(',', ';')}")) == [USUAL, None]
    assert receipts(file("Item,Amount\nCoat,120\n* Prices at March 2025")) == 120


@pytest.mark.parametrize("word", ["Credit", "CR", "Refund", "Not claimed"])
def test_a_column_that_marks_credits_is_asked_about(word):
    text = f"Item,Amount,Type\nCoat,120,Debit\nGym,84,{word}"
    assert by_each_answer(receipts, file(text)) == [204]
    assert receipts(file(text.replace(word, "Credit card"))) == 204


@pytest.mark.parametrize("cell", ["5 years", "annually", "£250 per annum", "age 19"])
def test_an_unknown_column_of_figures_with_units_is_asked_about(cell):
    with pytest.raises(QuestionError, match="Other"):
        CASE.with_items(file(f"Item,Cost,Upkeep,Other\nChair,500,10,{cell}"), "Aids")


@pytest.mark.parametrize("heading", ["Real yield", "Index-linked bonds", "Yield gap"])
def test_only_nominal_yields_are_averaged(heading):
    text = f"Year,Inflation,Yield,{heading}\n2005,1,,\n2006,1,,\n2007,1,4,1"
    assert [each.rate for each in by_each_answer(ok.fisher_rate, file(text))] == [0.03]


@pytest.mark.parametrize("heading", ["Nurses pay index", "Nurses’ pay (2022=100)"])
def test_a_heading_that_holds_an_indexs_name_is_that_index(heading):
    text = f"Year,Clerical pay,{heading},% change\n2022,100,100,\n2023,104,150,50"
    case = ok.example_case("periodical").with_indices(file(text))
    assert dict(case.indices[0].figures)[2023] == 150


def test_a_column_that_may_be_an_index_is_asked_about():
    text = "Year,Clerical pay,Nurses\n2022,100,100\n2023,104,150"
    # It may be either of the indices that have no column, or neither.
    cases = by_each_answer(ok.example_case("periodical").with_indices, file(text))
    assert [float(dict(case.indices[0].figures)[2023]) for case in cases] == [150, 105.2, 105.2]


@pytest.mark.parametrize(("first", "mean"), [(0, 0.1025), (2026, 0.1025), (1, 0.05)])
def test_the_starting_point_of_scenarios_is_no_year(first, mean):
    rows = [(name, first + year, 0.1025 * year) for name in "ab" for year in (0, 1)]
    market = ok.Market.from_scenarios(pd.DataFrame(rows, columns=["scenario", "year", "return"]))
    assert market.returns == pytest.approx(mean)
