"""Everyday headings and cells are read, and no answer that is offered leads to a wrong figure."""

from decimal import Decimal

import pytest

import ogdenkit as ok
from ogdenkit import mortality, schemes
from ogdenkit.files.questions import QuestionError
from tests.files.test_faults import HEAD, USUAL
from tests.files.test_meaning_outside_the_cells import CARE
from tests.files.test_other_layouts import lines
from tests.files.test_questions import by_each_answer, claims, file, receipts
from tests.mortality.test_layouts import MAN, RATES, at, summed

MEMBER = "sex,date_of_birth,calculation_date,survivor_pension,{}\nmale,1957-03-08,2020-06-01,0,{}"


def offered(read, text):
    with pytest.raises(QuestionError) as asked:
        read(file(text))
    return asked.value.question, [answer.key for answer in asked.value.answers]


def cash_equivalent(source, **said):
    return schemes.value_members("cash-equivalent", source, **said)["cash_equivalent"].iloc[0]


def test_a_claims_only_sums_are_not_passed_over():
    text = file("age,sex,rate,end,Care costs per annum\n35,F,0.5%,68,25000")
    valued, left_out = by_each_answer(ok.value_claims, text)
    assert valued.claims["value"].tolist() == [USUAL]
    assert "value" not in left_out.claims


def test_a_members_only_sums_are_not_passed_over():
    expected = cash_equivalent(file(MEMBER.format("pension", 9_000)))
    assert expected > 9_000
    odd = file(MEMBER.format("TOT_PEN_PA", 9_000))
    assert by_each_answer(cash_equivalent, odd) == [expected, None]
    assert cash_equivalent(file(MEMBER.format("pension,NI mod", "£9000 pa,n/a"))) == expected


@pytest.mark.parametrize("cell", ["£25000 p.a.", "25000pa", "£25k a year", "25000 per annum"])
def test_a_yearly_sum_may_say_so(cell):
    assert claims(file(f"{HEAD}\n35,F,0.5%,68,{cell}")) == [USUAL]


def test_a_sum_is_refused_if_its_own_period_is_not_that_of_its_row_or_column():
    assert claims(file(f"{HEAD}\n35,F,0.5%,68,£25000 per month")) == [None]
    assert claims(file("age,sex,rate,Multiplicand,Per\n35,F,0.5%,£25000 p.a.,week")) == [None]
    monthly = file("age,sex,rate,Monthly loss\n35,F,0.5%,£25000 p.a.")
    assert claims(monthly, columns={4: "annual_loss"}) == [None]


def test_an_hourly_rate_may_say_so():
    case = CARE.with_hourly_rates(file("Valid from,Hourly rate\n2021-04-01,£9.62 per hour"))
    assert case.hourly_rates[0].rate == Decimal("9.62")


def test_tables_side_by_side_cannot_share_one_column_of_years():
    rows = "\n".join(f"{2017 + n},3,,{2015 + n},1" for n in range(4))
    question, keys = offered(ok.fisher_rate, f"Year,Bond yield %,,Year,Inflation %\n{rows}")
    assert ("side by side" in question, keys) == (True, [])


def test_a_column_that_cannot_be_used_is_not_offered_for_one_that_is_lacking():
    question, keys = offered(receipts, "Item,£,Running total\nTaxi,10.00,10.00\nBus,2.00,12.00")
    assert ("“Running total” cannot be used" in question, keys) == (True, ["£", None])
    question, keys = offered(CARE.with_hourly_rates, "Year ending,Basic\n31/03/2022,9.62")
    assert ("the date on which it starts" in question, keys) == (True, [None])


@pytest.mark.parametrize("foot", ["Signed,Dated", "Printed 14/01/2026 by KM,", "2 records,"])
def test_the_foot_of_a_sheet_is_no_item(foot):
    assert receipts(file(f"Nature of expense,Sum claimed\nTaxi,10\nBus,2\n{foot}")) == 12


def test_an_order_whose_payee_has_died_is_asked_about_by_its_line():
    text = file("Age,Sex,Annual payment,Notes\n40,M,1000,\n50,F,1000,Died 04/03/2025")
    books = by_each_answer(ok.value_orders, text, rate="0%")
    assert [book.valued for book in books] == [2, 1]


@pytest.mark.parametrize("heading", ["Male mortality rate", "Deaths per 1 (men)"])
def test_a_rate_that_may_be_either_kind_is_asked_about(heading):
    text = file(f"Age,{heading}" + lines("{x},{m}"))
    with pytest.raises(ok.InputError, match="central ones, or chances of death"):
        mortality.read_basis(text)
    assert at(65, mortality.read_basis(text, holds="qx")) == pytest.approx(MAN, abs=0.02)
    central = RATES["m"].loc[65:]
    for said in ({"holds": "mx"}, {"columns": {2: "male mx"}}):
        years = at(65, mortality.read_basis(text, **said))["male"]
        assert years == pytest.approx(summed(central / (1 + central / 2)), abs=0.02)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Gender,Age at trial,Age payments cease,Multiplier\nM,40,60,16", None),
        ("Sex,A,B,C\nM,40,60,16", {"A": "start", "B": "end", "C": "multiplier"}),
        ("Age,Sex,Retirement at 60,Loss for life\n40,M,16,25", None),
    ],
)
def test_a_grid_in_its_owners_words(text, columns):
    assert ok.read_grid(file(text), columns=columns).multiplier(40, "m", end=60).result == 16


def test_a_saved_case_that_names_a_table_of_mortality_rates_still_opens(tmp_path):
    (tmp_path / "table.csv").write_text("Age,Male mortality rate" + lines("{x},{m}"))
    (tmp_path / "case.toml").write_text(
        'format = 2\ntrial_date = 2026-01-01\nrate = "0%"\nbasis = "table.csv"\n'
        '[claimant]\nsex = "male"\nage = 65\n'
        '[[heads]]\nkind = "recurring"\nname = "Care"\nperiods = [{ amount = 100 }]\n'
    )
    schedule, central = ok.load_case(tmp_path / "case.toml").schedule(), RATES["m"].loc[65:]
    assert float(schedule.total) == pytest.approx(100 * summed(central / (1 + central / 2)), abs=2)
    assert "If they are chances of death" in " ".join(str(schedule).split())


def test_a_databases_four_places_are_read_if_they_are_whole_pence():
    cells = "25000.0000", "25000.0010", "25.000"
    text = "\n".join([HEAD, *(f"35,F,0.5%,68,{cell}" for cell in cells)])
    assert claims(file(text)) == [USUAL, None, None]


def test_rates_in_the_first_column_can_be_said_to_be_central():
    text, central = file("Male mortality rate,Age" + lines("{m},{x}")), RATES["m"].loc[65:]
    years = at(65, mortality.read_basis(text, columns={1: "male mx"}))["male"]
    assert years == pytest.approx(summed(central / (1 + central / 2)), abs=0.02)
