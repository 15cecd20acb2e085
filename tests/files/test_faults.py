"""Files that were once misread or refused, each with its right result.

The usual claim is a woman of 35 losing 25,000 a year to 68 at 0.5%: 29.75 in Table 12. For life
it is 46.24, in Table 2.
"""

import csv
import io
from datetime import date, datetime, time
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

import ogdenkit as ok
from ogdenkit import schemes
from ogdenkit.cli import app
from ogdenkit.files import chunks
from ogdenkit.files import text as text_files
from ogdenkit.files.columns import schema
from ogdenkit.files.preview import preview
from ogdenkit.files.questions import FileAnswers
from ogdenkit.files.text import Upload, decoded
from tests.paths import DATA, ROOT
from tests.schedules.cases import case, yearly

FILES = DATA / "files"
USUAL, FOR_LIFE = 743_750, 1_156_000
HEAD = "age,sex,rate,end,annual_loss"


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def valued(text, **options):
    return ok.value_claims(Upload("a.csv", text.encode()), **options)


def values(book):
    return [None if pd.isna(value) else value for value in book.claims["value"]]


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return Upload("a.xlsx", file.getvalue())


def printed(table, age, column="0.50%"):
    return Decimal(str(ok.ogden_table(table).loc[age, column]))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("retirement-age-ignored.csv", [USUAL]),
        ("reduction-factor-ignored.csv", [372_000]),
        ("loss-gbp.csv", [FOR_LIFE]),
        ("DoB.csv", [USUAL]),
        ("calculated-loss.xlsx", [round(14_583.33 * 29.75)]),
        ("serial-dates.xlsx", [USUAL]),
        ("side-note.xlsx", [USUAL]),
        ("totals-row.xlsx", [USUAL]),
        # A true percentage, one that is only shown as such, and an error where the end should be.
        ("kinds.xls", [USUAL, USUAL, None]),
        ("kinds.ods", [USUAL, USUAL, None]),
    ],
)
def test_a_file_gives_its_values(name, expected):
    assert values(ok.value_claims(FILES / f"batch-{name}")) == expected


@pytest.mark.parametrize(
    ("name", "good", "line", "problem"),
    [
        ("one-comma-slip.csv", 3, 4, "annual_loss: '12,50' is unclear"),
        ("one-comma-slip.xlsx", 2, 4, "annual_loss: '25,00' is unclear"),
        ("short-row.csv", 1, 3, "row: It has fewer cells"),
        ("formula-no-saved-value.xlsx", 0, 2, "end: It is a formula with no saved value"),
    ],
)
def test_one_row_fails_alone(name, good, line, problem):
    book = ok.value_claims(FILES / f"batch-{name}", rate="0.5%")
    assert (book.valued, list(book.problems)) == (good, [line])
    assert book.problems[line].startswith(problem)


def test_one_odd_date_is_asked_about_and_then_fails_alone():
    path = FILES / "batch-one-odd-date.csv"
    with pytest.raises(ok.InputError, match="line 4: 02/13/1985 may have the month first"):
        ok.value_claims(path)
    book = ok.value_claims(path, columns={"date_of_birth": "date_of_birth, day first"})
    assert (book.valued, list(book.problems)) == (2, [4])


def test_thousands_stay_thousands_beside_a_slip():
    book = ok.value_claims(FILES / "batch-one-comma-slip.csv", rate="0.5%")
    assert values(book) == [30_000 * printed(1, 20), FOR_LIFE, None, 40_000 * printed(1, 50)]


@pytest.mark.parametrize(
    ("losses", "expected"),
    [
        (["25.000"], [None]),
        (["25.000", "30.000"], [None, None]),
        (["25,00"], [None]),
        (["25.000", "1.000,00"], [USUAL, 29_750]),
        (["25.000", "1,000.00"], [None, 29_750]),
        (["25,000", "1,000", "1.000,00"], [USUAL, 29_750, None]),
    ],
)
def test_a_doubtful_sum_is_refused_unless_its_column_settles_it(losses, expected):
    assert values(valued(HEAD + "".join(f'\n35,f,0.5%,68,"{n}"' for n in losses))) == expected


def test_the_last_cell_of_a_long_column_has_its_say(monkeypatch):
    monkeypatch.setattr(chunks, "_PIECE", 100)
    book = valued(HEAD + "\n35,f,0.5%,68,25.000" * 30 + '\n35,f,0.5%,68,"25.000,00"')
    assert values(book) == [USUAL] * 31


def test_a_true_number_is_never_taken_for_thousands():
    rows = [[35, "f", 0.005, 68, loss] for loss in (25.125, "1.000,00", "2.000,00")]
    book = ok.value_claims(workbook(a=[HEAD.split(","), *rows]))
    assert values(book) == [round(25.13 * 29.75), 29_750, 59_500]
    assert "In 'annual_loss', sums are rounded to the penny." in book.understanding.assumptions


@pytest.mark.parametrize("name", ["age-years.csv", "stray-quote.csv"])
def test_a_file_with_no_loss_gives_multipliers(name):
    assert set(ok.value_claims(FILES / f"batch-{name}").claims["multiplier"]) == {46.24}


def test_two_stray_quotation_marks_do_not_swallow_the_rows_between():
    rows = ['"a', "b", 'c 5"', '"Urgent" file', '"two\nlines"']
    book = valued(f"note,{HEAD}" + "".join(f"\n{note},35,f,0.5%,68,25000" for note in rows))
    assert values(book) == [USUAL] * 5
    assert list(book.claims["note"]) == [*rows[:4], "two\nlines"]


def test_dates_of_the_loss_need_a_trial_date():
    path = FILES / "batch-start-end-date-ignored.csv"
    with pytest.raises(ok.InputError, match="need a trial date"):
        ok.value_claims(path)
    claims = pd.read_csv(path).assign(trial_date="1/1/2025")
    by_ages = valued("age,sex,rate,start,end,annual_loss\n35,f,0.5%,40,50,1000")
    assert values(ok.value_claims(claims)) == values(by_ages) != [None]
    head = "dob,trial date,sex,rate,end,End date,annual_loss\n"
    rows = [f"1990-07-01,2025-07-01,f,0.5%,{end},25000" for end in (",2058-07-01", "65,2058-07-01")]
    assert values(valued(head + "\n".join(rows))) == [USUAL, None]


def test_a_percent_sign_that_is_only_shown():
    shown = ok.value_claims(FILES / "batch-literal-percent-format.xlsx")
    assert values(shown) == values(valued(f"{HEAD}\n35,f,0.1%,68,25000")) != [None]


@pytest.mark.parametrize(
    ("row", "value"),
    [
        ("01/07/1990,01-Jul-25,f,0.5%,68,25000,,,", USUAL),
        ("01-Jul-90,01/07/25,f,0.5%,68,25000,,,", USUAL),
        ("01-Jul-24,2025-07-01,f,0.5%,,25000,,,", None),
        ("1990-07-01,2025-07-01,f,0.5%,for life,2.5E+04,,,", FOR_LIFE),
        # Example 7.
        ("1990-07-01,2025-07-01,f,(0.25%),68,25000,no,yes,Level 2", 722_250),
        ("1990-02-30,2025-07-01,f,0.5%,68,25000,,,", None),
    ],
)
def test_cells_as_people_type_them(row, value):
    head = "dob,trial date,sex,rate,end,annual_loss,disabled,employed,level"
    assert values(valued(f"{head}\n{row}")) == [value]


def test_a_column_that_proves_the_month_is_first():
    rows = [f"\n{born}/1990,{born}/2025,f,0.5%,68,25000" for born in ("7/13", "7/14")]
    book = valued(f"dob,trial date,{HEAD[4:]}{''.join(rows)}\n7/1/1990,1 July 2025,f,0.5%,68,25000")
    assert values(book) == [USUAL] * 3
    assert "In 'dob', dates have the month first." in book.understanding.assumptions


@pytest.mark.parametrize(
    ("name", "kind", "said"),
    [
        ("totals-row.xlsx", "assumptions", "set aside: line 3"),
        ("loss-gbp.csv", "assumptions", "no end age runs for life"),
        ("serial-dates.xlsx", "assumptions", "count of days"),
        ("side-note.xlsx", "unused", "column 8, with no heading"),
    ],
)
def test_what_was_assumed_is_said(name, kind, said):
    assert said in " ".join(getattr(ok.value_claims(FILES / f"batch-{name}").understanding, kind))


def test_how_a_file_was_read_goes_wherever_its_results_do(tmp_path):
    (path := tmp_path / "in.csv").write_text(
        "ref,age,sex,rate,Until,Yearly loss\na,35,f,0.5%,68,25000"
    )
    read = ok.value_claims(path, columns={"Until": None}).understanding
    assert read.used == {"age": "age", "sex": "sex", "rate": "rate", "Yearly loss": "annual_loss"}
    assert (read.unused, read.warnings) == (("ref", "Until"), ())
    output = run("batch", path, "--column", "until=end", "-o", tmp_path / "out.csv").output
    assert ("743,750" in output, "Not used: ref" in output) == (True, True)
    assert "Until as end" in pd.read_csv(tmp_path / "out.csv")["how_the_file_was_read"][0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"Till": "end"}}, "columns: 'Till' is not recognised"),
        ({"columns": {"end": "finish"}}, "columns: 'finish' is not recognised"),
        ({"columns": {"end": "rate", "annual_loss": "rate"}}, "Two columns hold “Discount rate”"),
        ({"columns": ["end"]}, "columns: Give each heading"),
        ({"sheet": "Claims"}, "sheet: a.csv is not a workbook"),
    ],
)
def test_a_correction_that_cannot_apply_is_refused(options, message):
    with pytest.raises(ok.InputError, match=message):
        valued(f"{HEAD}\n35,f,0.5%,68,25000", **options)


def test_a_claim_is_not_mistaken_for_a_total():
    book = valued(f"name,{HEAD}\nTotal Care Ltd,35,,0.5%,68,1\nGrand total:,,,,,1\nshort,35")
    assert list(book.problems) == [2, 4]
    assert valued(f"{HEAD}\n35,f").failed == 1


def test_a_sheet_is_chosen_and_previewed():
    head = HEAD.split(",")
    file = workbook(Old=[head, [35, "f", 0.005, None, 25_000]], New=[head, [35, "f", 0.005, 68, 1]])
    with pytest.raises(ok.InputError, match="Old and New each hold a table"):
        ok.value_claims(file)
    with pytest.raises(ok.InputError, match="Use 'Old' or 'New'"):
        ok.value_claims(file, sheet="Next")
    assert values(ok.value_claims(file, sheet="old")) == [FOR_LIFE]
    shown = preview(file, schema("claims"), FileAnswers(sheet="New"))
    assert (shown.sheets, shown.rows) == (["Old", "New"], [["35", "f", "0.005", "68", "1"]])
    unknown = preview(
        Upload("a.csv", b"A title\nWho;How old;Kind\na;35;f"),
        schema("claims"),
        FileAnswers({"Who": "sex"}),
    )
    assert (unknown.headings, unknown.chosen) == (["Who", "How old", "Kind"], ["sex", "", ""])


def test_an_earlier_runs_factor_does_not_override_the_facts(tmp_path):
    run("batch", ROOT / "examples/claims.csv", "-o", tmp_path / "out.csv")
    claims = pd.read_csv(tmp_path / "out.csv").head(1).assign(disabled="yes")
    factor = ok.reduction_factor(35, "f", disabled=True, employed=True, level=2)
    assert ok.value_claims(claims).claims["reduction_factor"].item() == factor


def test_the_users_own_columns_come_out_as_they_went_in(tmp_path):
    def written(name):
        assert run("batch", FILES / name, "-o", tmp_path / "out.xlsx").exit_code == 0
        return list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.iter_rows(min_row=2))

    assert [row[0].value for row in written("batch-matter-number.csv")] == ["1234.10", "1234.1"]
    first, second = written("batch-extra-columns-retyped.xlsx")
    assert [cell.value for cell in first[:6]] == [
        *("00123", datetime(2020, 3, 4, 15, 30), 1234.5, "1 High St\nLeeds", time(9, 30), 0.125)
    ]
    assert [cell.value for cell in second[:6]] == [
        *("1E5", datetime(2020, 3, 4), 1234567890123456, "12345678901234567890", "1.10", "3/4")
    ]
    assert (first[5].number_format, first[9].value.date()) == ("0.0%", date(1990, 1, 1))
    run("batch", FILES / "batch-extra-columns-retyped.xlsx", "-o", tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        row = list(csv.reader(file))[1]
    assert row[:6] == [
        "00123",
        "2020-03-04 15:30:00",
        "1234.5",
        "1 High St\nLeeds",
        "09:30:00",
        "12.5%",
    ]


def test_a_folder_is_valued_on_the_basis_asked_for(tmp_path):
    case(yearly({"amount": 1_000}), claimant={"sex": "male", "age": 65}).save(tmp_path / "a.toml")
    saved = ok.load_case(tmp_path / "a.toml")
    on_cmi = round(ok.multiplier(65, "male", saved.rate, basis="cmi"), 2) * 1_000
    assert on_cmi != saved.schedule().total
    assert f"own  {on_cmi:,.0f}" in run("batch", tmp_path, "--basis", "cmi").output
    assert f"own  {saved.schedule().total:,.0f}" in run("batch", tmp_path).output


def test_members_under_the_guidances_headings(tmp_path):
    frame = schemes.value_members("cash-equivalent", FILES / "members-gmp-headings.csv")
    assert frame["cash_equivalent"].tolist() == [Decimal("138996.00"), Decimal("97502.25")]
    (warning,) = frame.attrs["understanding"]["warnings"]
    assert "taken to be in payment" in warning
    assert [warning in notes for notes in frame["notes"]] == [False, True]
    said = pd.read_csv(FILES / "members-gmp-headings.csv")
    blank = Upload("a.csv", said.assign(gmp_in_payment="").to_csv(index=False).encode())
    assert "Paragraph 4.17" in schemes.value_members("cash-equivalent", blank)["problem"][3]
    said = said.assign(Paid="yes")
    said.to_csv(tmp_path / "in.csv", index=False)
    arguments = "members", "cash-equivalent", tmp_path / "in.csv", "--column", "Paid=gmp_in_payment"
    result = run(*arguments)
    assert ("97502.25" in result.stdout, "Not used: name" in result.stderr) == (True, True)
    run(*arguments, "-o", tmp_path / "out.xlsx")
    assert ("Pre-88 GMP", "gmp_pre_88") in openpyxl.load_workbook(tmp_path / "out.xlsx")[
        "How it was read"
    ].values


def test_members_as_people_and_the_form_word_them():
    frame = schemes.value_members("cash-equivalent", FILES / "members-DOB-Gender.csv")
    assert frame["cash_equivalent"].item() == Decimal("18.40") * 7_000 + Decimal("2.59") * 4_000
    assert frame.attrs["understanding"]["used"]["Gender"] == "sex"
    frame = schemes.value_members("effective-pension-age", FILES / "members-form-wording.csv")
    # Examples B1 and D1. The third asks for a pension before 65.
    assert list(map(str, frame["monthly_contribution"])) == ["193.00", "309.08", "None"]


def test_another_index_is_not_taken_for_the_rpi(tmp_path):
    path, paid = FILES / "index-ashe.csv", {"paid_as": "periodical"}
    with pytest.raises(ok.InputError, match="follow RPI, but this column is headed 'ASHE 6115'"):
        case(yearly(**paid)).with_indices(path)
    with pytest.raises(ok.InputError, match="follow ASHE 6145, but"):
        case(yearly(index="ASHE 6145", **paid)).with_indices(path)
    (index,) = case(yearly(index="ASHE 6115", **paid)).with_indices(path).indices
    assert (index.name, index.figures[0]) == ("ASHE 6115", (2026, 14))
    (index,) = case(yearly(**paid)).with_indices(path, columns={"ASHE 6115": "RPI"}).indices
    assert index.name == "RPI"


def test_an_uprating_in_python_says_how_its_index_was_read():
    file = Upload("rpi.csv", b"Year,RPI,CPI\n2022,100,100\n2023,104,103\n")
    statement = case(yearly(paid_as="periodical")).with_indices(file).schedule().uprating()
    assert [each.unused for each in statement.understanding] == [("CPI",)]
    assert "How rpi.csv was read" in str(statement)


def test_the_other_readers_say_what_they_did_not_use():
    text = "Year,Yield,SGS,CPI\n2000,3,4,1\n2001,3,4,1\n2002,3,4,1"
    with pytest.raises(ok.InputError, match="“SGS” looks like “Yield”"):
        ok.fisher_rate(Upload("a.csv", text.encode()))
    assert ok.fisher_rate(Upload("a.csv", text.encode()), columns={"SGS": "yield"}).gap == 0.025
    with pytest.raises(ok.InputError, match="“6O” has figures"):
        ok.read_grid(Upload("men.csv", b"age,40,6O,life\n35,4.9,22,30"))
    grid = ok.read_grid(Upload("men.csv", b"age,4.0E+01,68,life\n35,4.9E+00,22,30"))
    assert grid.multiplier(35, "m", end=40).result == Decimal("4.9")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
def test_short_files_with_a_pound_sign(encoding):
    for text in ("a,b\n1,£2\n", "a,b\nJosé,€3\n", ",,,\n£,£,£\n", "Loss (£)\n½\n", "a;b\n1,5;£2\n"):
        assert decoded("a", text.encode(encoding)) == text
    text = f"name,{HEAD}\nZoë’s,35,f,0.5%,68,£25000\n"
    book = ok.value_claims(Upload("a.csv", text.encode(encoding)))
    assert (book.claims["name"].item(), values(book)) == ("Zoë’s", [USUAL])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_long_file_is_not_judged_on_half_a_character(encoding, monkeypatch):
    text = f"x,{HEAD}" + "\nZoë’s €€€,35,f,0.5%,68,£25000" * 4
    for size in range(40, 140, 2):
        monkeypatch.setattr(text_files, "LARGEST", size)
        assert decoded("a.csv", text.encode(encoding)) == text


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_pound_sign_far_down_a_file(encoding, monkeypatch):
    monkeypatch.setattr(text_files, "LARGEST", 64)
    text = f"x,{HEAD}" + "\na,35,f,0.5%,68,25000" * 21
    file = Upload("a.csv", f"{text}\na,35,f,0.5%,68,£25000".encode(encoding))
    assert values(ok.value_claims(file)) == [USUAL] * 22
