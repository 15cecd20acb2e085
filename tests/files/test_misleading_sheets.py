"""Sheets that a person would understand at once, and whose cells alone give the wrong figure."""

import pytest

import ogdenkit as ok
from ogdenkit import mortality
from ogdenkit.files.questions import QuestionError
from tests.files.test_faults import HEAD, USUAL
from tests.files.test_meaning_outside_the_cells import CARE, PAID, items, orders, sheet
from tests.files.test_questions import ROW, claims, file, receipts
from tests.office import converted

ORDER = "Age,Sex,Annual payment"
TWO_INDICES = ok.Case(
    trial_date="1 July 2025",
    claimant={"sex": "male", "age": 40},
    heads=[
        PAID | {"name": n, "index": n, "periods": [{"amount": 1}]} for n in ("ASHE 6115", "RPI")
    ],
)
YEARS = "\n".join(f"{year},1,3,3" for year in range(2005, 2009))


def with_doubts_left_out(read, text):
    """The result, and the lines that were asked about."""
    rows = {}
    while True:
        try:
            return read(file(text), rows=rows), sorted(rows)
        except QuestionError as asked:
            rows[asked.answers[-1].key] = None


def test_subtotals_above_their_items():
    text = "Date,Item,Amount\n,Travel,54.50\n1/2/2024,Taxi,34.50\n2/2/2024,Bus,20\n"
    text += ",Aids,85\n3/2/2024,Crutch,85"
    assert with_doubts_left_out(receipts, text) == (139.5, [2, 5])


def test_a_summary_below_the_total():
    text = "Date,Item,Amount\n1/2/2024,Taxi,30\n2/2/2024,Bus,20\n3/2/2025,Crutch,85\n,Total,135\n"
    text += ",Yearly,\n,2024,50\n,2025,85"
    assert with_doubts_left_out(receipts, text) == (135, [7, 8])


def test_a_summary_above_the_only_total():
    text = "Date,Item,Amount\n1/2/2024,Taxi,30\n2/2/2024,Bus,20\n3/2/2025,Crutch,85\n"
    text += "\n,Travel,50\n,Aids,85\n,Total,135"
    assert with_doubts_left_out(receipts, text) == (135, [6, 7])


def test_a_total_among_claims_that_is_labelled_in_a_later_column():
    text = f"Ref,{HEAD},Head\nA,{ROW},Care\nA,{ROW},Aids\nA,35,F,0.5%,68,50000,Total"
    assert with_doubts_left_out(claims, text) == ([USUAL, USUAL], [4])
    assert claims(file(text), columns={"Head": None}) == [USUAL, USUAL, 2 * USUAL]


@pytest.mark.parametrize(
    ("read", "text", "named"),
    [
        (items, "Item,Amount\nTaxi,10\nNot claimed (insurer paid),\nCrutch,85", "Not claimed"),
        (items, "Item,Cost,Life\nBed,900,10\nItems replaced annually,,\nSheets,120,", "annually"),
        (items, "Item,Cost,Life\nBed,900,10\nVAT @ 20%,180,\nTotal,1080,", "at each purchase"),
        (items, "Item,Amount\nTaxi,10\nSummary by year,\n2024,10", "Summary by year"),
        (ok.value_claims, f"{HEAD}\n{ROW}\nSETTLED - do not value\n{ROW}", "SETTLED"),
        (ok.value_claims, "Age,Sex,Rate,Care,Total\n35,F,0.5%,5,9", "“Total” looks like"),
        (ok.value_claims, "Age,Sex,Rate,Earnings\n35,F,0.5%,9", "holds “Annual loss”"),
        (items, "Item,Cost,Life\nBed,900,10\nPads (yearly),,\nSheets,120,", "yearly"),
        (ok.fisher_rate, f",,Nominal,Real\nYear,CPI,Yield A,Yield B\n{YEARS}", "nominal one"),
        (TWO_INDICES.with_indices, "Year,ASHE 6115,Revised,RPI\n2025,12,12.5,400", "6115, revised"),
        (orders, f"All are paid monthly in arrears\n{ORDER}\n40,M,1000", "in arrears"),
        (ok.fisher_rate, f",,Gilts,Index-linked\nYear,CPI,Yield A,Yield B\n{YEARS}", "nominal"),
        (ok.fisher_rate, f"Year,CPI,Average yield,Highest yield\n{YEARS}", "Highest"),
        (ok.fisher_rate, "Year,CPI,Yield,Status\n2007,1,3,Actual\n2008,1,3,Forecast", "line 3"),
        (ok.read_grid, "Males\n,Term of loss (years),\nAge,30,35\n20,19.4,21", "its length"),
        (CARE.with_hourly_rates, "From,Basic,Enhancement\n2022-04-01,10,1.5", "Enhancement"),
        (ok.value_claims, f"{HEAD},,{HEAD}\n{ROW},,{ROW}", "side by side"),
    ],
)
def test_words_that_change_the_figures_are_asked_about(read, text, named):
    with pytest.raises(QuestionError, match=named):
        read(file(text))


def test_an_age_is_not_taken_for_a_number_of_years():
    def problem(heading, cell):
        text = file(f"Age,Sex,Rate,Annual loss,{heading}\n12,M,0.5%,1000,{cell}")
        return ok.value_claims(text, rates=[]).claims["problem"].iloc[0]

    assert problem("Life expectancy", "48 years") == problem("Lives to age", "to age 60") == ""
    for heading, cell in ("Life expectancy", "to age 60"), ("Life expectancy", "age 60"):
        assert "not a number" in problem(heading, cell)
    assert "not a number" in problem("Start age", "until age 60")


@pytest.fixture(params=["xlsx", pytest.param("ods", marks=pytest.mark.slow)])
def saved(request, tmp_path):
    def save(book):
        (path := tmp_path / book.name).write_bytes(book.data)
        return path if request.param == "xlsx" else converted(tmp_path, [path], "ods")[0]

    return save


def test_a_sum_that_is_only_shown_in_thousands_is_not_multiplied(saved):
    book = sheet([["Age", "Sex", "Annual payment (£000)"], [40, "M", 84_000]], C2="#,##0,")
    assert "84000 in full" in orders(saved(book)).orders["problem"].iloc[0]
    counts = sheet([["Age", "Deaths", "Population (000s)"], [60, 800, 84_000]], C2="#,##0,")
    with pytest.raises(ok.InputError, match="84000 in full"):
        mortality.read_experience(saved(counts), sex="male")


def test_a_yield_that_is_shown_as_a_dash_is_not_nil(saved):
    rows = [["Year", "CPI", "Yield A", "Yield B"], *([2005 + n, 1, 3, 3] for n in range(2))]
    book = sheet([*rows, [2007, 1, 3, 0]], D4='0.00;-0.00;"-"')
    assert ok.fisher_rate(saved(book)).gap == 0.02
    assert ok.fisher_rate(sheet([*rows, [2007, 1, 3, 0]], D4="0.00;-0.00")).gap == 0.005
