"""What could change the money is settled by the file's own arithmetic, or else is asked about.

The usual claim is a woman of 35 losing 25,000 a year to 68 at 0.5%: 29.75 in Table 12. A man of 40
has 39.82 for life, in Table 1. Each sum of items is added up in its own row.
"""

import io
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest

import ogdenkit as ok
from ogdenkit import mortality, schemes
from ogdenkit.files.columns import ColumnSpec, TableSchema
from ogdenkit.files.questions import FileAnswers, QuestionError
from ogdenkit.files.reader import read_table
from ogdenkit.files.text import Upload
from tests.files.test_faults import FILES, FOR_LIFE, HEAD, USUAL, run, values
from tests.office import converted

ROW = "35,F,0.5%,68,25000"
CASE = ok.load_case(FILES / "base-case.toml")


def file(text):
    return FILES / text if "\n" not in text else Upload("a.csv", text.encode())


def claims(source, **said):
    return values(ok.value_claims(source, rates=[], **said))


def receipts(source, **said):
    return CASE.with_items(source, "Items", **said).schedule().by_head().loc["Items", "past"]


def by_each_answer(read, source, **said):
    """The result that each of the question's answers leads to."""
    with pytest.raises(QuestionError) as asked:
        read(source, **said)
    return [read(source, **said, **{a.option: {a.key: a.value}}) for a in asked.value.answers]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("claim-monthly.csv", [12_000 * 39.82]),
        ("claim-life-expectancy.csv", [9_750]),
        ("three-currencies.csv", [39_820, None, None]),
        (
            f"{HEAD}\n35,F,0.5%,68,EUR 25000\n35,F,0.5%,68,€25000\n35,F,0.5%,68,£1",
            [USUAL, USUAL, None],
        ),
        (f"{HEAD},Currency\n{ROW},GBP\n{ROW},NZD\n{ROW},£", [USUAL, None, USUAL]),
        ("age,sex,rate,end,Annual loss (£000)\n35,F,0.5%,68,25", [USUAL]),
        (
            "age,sex,rate,end,Multiplicand,Per\n35,F,0.5%,68,6250,quarter\n35,F,0.5%,68,1,day",
            [USUAL, None],
        ),
        (
            f"Claim no,Notes to file,Date of accident,{HEAD}\n41,Call on 3 May,2/3/2020,{ROW}",
            [USUAL],
        ),
        ("No.,age,sex,rate,annual_loss,Reserve\n1,35,F,0.5%,25000,900000", [FOR_LIFE]),
        (f"{HEAD},Until\n{ROW},", [USUAL]),
    ],
)
def test_claims_that_need_no_question(text, expected):
    assert claims(file(text)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("age,sex,rate,Finishes,annual_loss\n" + ROW, [[USUAL], [FOR_LIFE]]),
        ("age,sex,rate,,annual_loss\n" + ROW, [[USUAL], [FOR_LIFE]]),
        ("age,sex,rate,Ret. age,annual_loss\n" + ROW, [[USUAL], [FOR_LIFE]]),
        (f"{HEAD},Paid\n35,F,0.5%,68,1000,weekly", [[52_000 * 29.75], [29_750]]),
        (f"Monthly losses\n{HEAD}\n{ROW}", [[USUAL]]),
        (f"{HEAD},Adj\n{ROW},0.4", [[25_000 * 11.9], [USUAL]]),
        (f"{HEAD},Contributory negligence\n{ROW},25%", [[USUAL]]),
        (f"{HEAD},Frequency\n35,F,0.5%,68,1000,Monthly", [[12_000 * 29.75], [29_750]]),
        (f"All sums in £000\n{HEAD}\n35,F,0.5%,68,20", [[595_000], [595]]),
        (
            "age,sex,rate,start,Retirement age,annual_loss\n35,F,0.5%,35,68,25000",
            [[USUAL], [FOR_LIFE]],
        ),
    ],
)
def test_each_answer_about_claims(text, expected):
    assert by_each_answer(claims, file(text)) == expected


def test_a_period_in_a_chosen_heading_is_made_a_year():
    text = "age,sex,rate,end,Loss a month\n35,F,0.5%,68,1000"
    assert claims(file(text), columns={"Loss a month": "annual_loss"}) == [12_000 * 29.75]
    frame = pd.read_csv(io.StringIO(text))
    assert claims(frame, columns={5: "annual_loss"}) == [12_000 * 29.75]


def test_a_rate_that_may_be_in_other_units_is_asked_about():
    with pytest.raises(QuestionError, match=r"0\.005 would be 0\.005%"):
        claims(FILES / "batch-percent-heading-fraction.xlsx")
    fraction = by_each_answer(claims, file(f"{HEAD}\n35,F,0.1,68,25000"))
    assert fraction == [claims(file(f"{HEAD}\n35,F,10%,68,25000"))]


def test_columns_are_known_by_position_and_the_header_can_be_chosen():
    said = {3: "age", 5: "end", 6: "annual_loss", 7: None}
    blank = claims(FILES / "claims-blank-headings.csv", columns={5: "end", "6": "annual_loss"})
    assert claims(FILES / "claims-repeated-headings.csv", columns=said) == blank
    assert blank[1] == 297_500
    assert claims(FILES / "claims-title-of-two-cells.csv", rate="0.5%") == [398_200, 462_400]
    text = "Our,long,title,in,many,cells\nWho,Old,Loss\nF,35,25000"
    said = {"columns": {1: "sex", 2: "age", 3: "annual_loss"}, "rate": "0.5%"}
    assert claims(file(text), rows={2: "header"}, **said) == [FOR_LIFE]


def test_the_question_is_put_in_each_ways_own_words():
    path = FILES / "claims-finishes.csv"
    with pytest.raises(ok.InputError, match=r"give columns=\{'Finishes': 'end'\}"):
        ok.value_claims(path)
    asked = run("batch", path)
    assert (asked.exit_code, 'give --column "Finishes=end"' in asked.output) == (2, True)
    assert "Valued: 1" in run("batch", path, "--column", "6=end").output
    assert "There are no claims" in run("batch", path, "--column", "6=", "--row", "2=").output


DATED = "Date,Item,Amount\n4/3/2024,Taxi,25\n15/3/2024,Bus,4\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("quantity-and-price.csv", 550),
        ("total-loss-of-car.csv", 8_525),
        ("amount-vat-total.csv", 1_200),
        ("total-claimed-twice.csv", 29),
        ("Item,Qty,Price\nPhysio,10,55\nTaxi,,20", 570),
        ("Item,Qty,Cost,Total\nPhysio,10,55,550\nTaxi,1,20,20", 570),
        ("Item,Qty,Amount,Claimed\nPhysio,10,55,550", 550),
        ("Item,Qty,Amount\nPhysio,10,550", 550),
        ("Item,Qty,Price,VAT,Total\nRail,2,50,20,120\nTaxi,1,20,,20", 140),
        ("Item,Qty,Price,Net,VAT,Gross\nRail,2,50,100,20,120", 120),
        ("Item,Net,VAT\nRail,100,20\nTaxi,20,\nTotal,120,20", 140),
        ("Item,Qty,Price,VAT,Total\n-,,£,£,£\nRail,2,50,20,120\nTotal,2,50,20,120", 120),
        ("Item,VAT,Total\nRail,20,120", 120),
        ("No,Invoice no,Item,Amount (£)\n1,4410,Taxi,25\n2,9912,Bus,4", 29),
        (f"{DATED}16/3/2024,Coat,29", 58),
        (f"{DATED},Subtotal,29\n16/3/2024,Coat,10\n,Subtotal,10\nTotal,,39", 39),
        (f"{DATED},Carried forward,29\n,Brought forward,29\n16/3/2024,Coat,10", 39),
        (f"{DATED}31/3/2024,Total for March,29", 29),
        ("Item,Amount\nTaxi,10\nBus,5\nAll travel,15", 15),
    ],
)
def test_receipts_that_their_own_arithmetic_settles(text, expected):
    assert receipts(file(text)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("hidden-row.xlsx", [925, 25]),
        ("Item,Qty,Cost\nPhysio,10,55", [550, 55]),
        ("Item,Amount,VAT\nRail,100,20", [120, 100]),
        ("Item,Amount\nBus,2\nTaxi,3\nTotal,6", [11, 5]),
        ("Item,Amount\nTaxi,10\nTotal knee replacement,900", [910, 10]),
        ("Item,Amount\nTaxi,10\nBus,5\nTrain,15", [30, 15]),
        ("Item,Miles,Amount\nTaxi,12,100", [100, 100]),
        ("Item,Amount,Invoice\nTaxi,100,£120.00", [100]),
        (f"{DATED}31/3/2024,Total to date,30", [59, 29]),
        ("Item,Amount,Recovered\nTaxi,100,40", [100]),
        ("Item,Amount,Frequency\nTaxi,100,monthly", [100]),
        ("All sums in euros\nItem,Amount\nTaxi,100", [100]),
    ],
)
def test_each_answer_about_receipts(text, expected):
    assert by_each_answer(receipts, file(text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Item,Amount,VAT,Total\na,10,2,12\nb,10,2,12\nc,10,2,21", "line 4: “Amount” and “VAT” do"),
        ("Item,Amount\nTaxi,EUR 20", "line 2, Amount: 'EUR 20' is not in GBP"),
        ("Item,Amount,Currency\nTaxi,20,GBP\nHotel,90,NZD", "line 3, Currency: 'NZD' is not in"),
        ("Item,Amount (€)\nTaxi,20", "is not in GBP"),
    ],
)
def test_receipts_that_contradict_themselves_or_the_case_are_refused(text, message):
    with pytest.raises(ok.InputError, match=message):
        receipts(file(text))


@pytest.mark.parametrize(
    "kind", ["xlsx", *(pytest.param(each, marks=pytest.mark.slow) for each in ("xls", "ods"))]
)
def test_a_hidden_claim_is_asked_about(kind, tmp_path):
    book = openpyxl.Workbook()
    for row in (HEAD.split(","), [35, "F", 0.005, 68, 25_000], [35, "F", 0.005, None, 25_000]):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = True
    book.save(path := tmp_path / "a.xlsx")
    path = path if kind == "xlsx" else converted(tmp_path, [path], kind)[0]
    assert by_each_answer(claims, path) == [[USUAL, FOR_LIFE], [USUAL]]
    read = ok.value_claims(path, rows={"hidden": None}).understanding
    assert "A row is set aside, as asked: line 3." in read.assumptions


def test_equipment_in_months_and_with_its_own_totals():
    def total(text):
        return CASE.with_items(file(text), "Aids").schedule().total

    in_words = total("Item,Cost,Replacement\nCushion,120,6 months")
    assert total("replacement-in-months.csv") == in_words == 8_812
    plain = total("Item,Qty,Cost,Life\nChair,2,500,5")
    assert total("Item,Qty,Cost,Total cost,Life\nChair,2,500,1000,5") == plain
    assert total("Item,Qty,Unit cost,Cost,Life\nChair,2,500,1000,5") == plain


def test_every_set_of_hourly_rates_is_loaded():
    rates = CASE.with_hourly_rates(FILES / "rates-week-end.csv").hourly_rates
    expected = {"Week day": "10.50", "Week end": "13.78", "Out of hours": "15.00"}
    assert {each.name: each.rate for each in rates} == {k: Decimal(v) for k, v in expected.items()}


def test_one_column_shows_how_another_marks_its_thousands():
    deaths = mortality.read_experience(FILES / "deaths-as-text.xlsx", sex="male").deaths()
    assert 1_601 in deaths.to_numpy()


def test_members_in_their_own_words():
    head = "sex,dob,calculation date,pension,survivor pension,status\n"
    rows = [f"M,18/8/1956,15/4/2020,7000,4000,{each}" for each in ("Ill health", "ill-health")]
    frame = schemes.value_members("cash-equivalent", file(head + "\n".join(rows)))
    assert (frame["problem"].tolist(), frame["cash_equivalent"].nunique()) == (["", ""], 1)
    rows = [f"M,15/10/1960,2019-04-01,{each},120000" for each in ("1 year", "1")]
    text = "sex,dob,start_date,option,earnings\n" + "\n".join(rows)
    frame = schemes.value_members("effective-pension-age", file(text))
    assert (frame["problem"].tolist(), frame["monthly_contribution"].nunique()) == (["", ""], 1)


def test_a_new_kind_of_table_needs_only_a_schema():
    fields = [ColumnSpec("due", "Due on", "date"), ColumnSpec("sum", "Payment", "money", ["paid"])]
    text = "Orders\nRef;Due on;Paid\nA;13.1.2025;1.200,50\nREF;DUE ON;PAID\nB;1.2.2025;3,25"
    reader = read_table(file(text), TableSchema(fields, [["sum"]]), FileAnswers())
    found = [[str(reader.typed(at, r.cells[at])) for at in reader.meanings] for r in reader.rows]
    assert found == [["2025-01-13", "1200.50"], ["2025-02-01", "3.25"]]


def test_a_column_that_is_filled_only_far_down_a_file_is_asked_about():
    rows = "35,F,0.5%,,25000\n" * 7_000
    with pytest.raises(QuestionError, match="“Until” looks like"):
        claims(file(f"age,sex,rate,Until,annual_loss\n{rows}{ROW}"))


SECTIONS = "Date,Item,Amount\n2/4/2024,Taxi,24\n9/4/2024,Bus,6\n,Travel,30\n3/5/2024,Pills,9\n"


@pytest.mark.parametrize(
    ("rest", "totals", "expected"),
    [
        ("3/6/2024,Gel,7\n,Medication,16\n,Claimed to date,46", [4, 7], 46),
        (",Medication,9\n,Travel and medication,39\n4/6/2024,Coat,1", [4, 6, 7], 40),
    ],
)
def test_a_subtotal_that_is_set_aside_does_not_hide_the_next(rest, totals, expected):
    said = {}
    for line in totals:
        with pytest.raises(QuestionError, match=f"line {line}: .* Is it a total"):
            receipts(file(SECTIONS + rest), rows=said)
        said[line] = None
    assert receipts(file(SECTIONS + rest), rows=said) == expected


def test_a_subtotal_may_start_at_a_heading():
    text = "Item,Amount\nCoat,120\nTravel,\nTaxi,24\nBus,6\nSubtotal,30"
    assert receipts(file(text)) == 150


def test_a_dated_item_that_equals_those_above_it_is_asked_about():
    assert by_each_answer(receipts, file(f"{DATED}16/3/2024,Total knee brace,29")) == [58, 29]


def test_the_words_that_programs_write_for_an_empty_cell():
    rows = "".join(f"\n35,F,0.5%,{word},25000" for word in ("NA", "NaN", "NULL", "#N/A"))
    assert claims(file(HEAD + rows)) == [*[FOR_LIFE] * 3, None]


def test_a_rate_that_runs_to_date():
    text = "From,To,Basic\n1/4/2023,31/3/2024,11\n1/4/2024,date,12"
    assert [each.rate for each in CASE.with_hourly_rates(file(text)).hourly_rates] == [11, 12]


def test_dates_that_may_be_written_once_for_each_day_are_asked_about():
    text = "Date,Item,Amount\n4/3/2024,Taxi,25\n,Lunch,7\n15/3/2024,Bus,4\n,Pills,9"
    assert by_each_answer(receipts, file(text)) == [45]
