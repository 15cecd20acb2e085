import csv
import io
import shutil
from datetime import date, timedelta
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

import ogdenkit as ok
from ogdenkit.cli import app
from ogdenkit.core.values.dates import written_age
from ogdenkit.core.values.figures import rounded
from ogdenkit.files import chunks
from ogdenkit.files.text import Upload
from tests.paths import ROOT

CLAIMS = ROOT / "examples/claims.csv"
HEAD = "ref,age,sex,rate,annual_loss,end,basis\n"
GOOD = "a,35,f,-0.25%,1000,68,\n"


def valued(text, **options):
    return ok.value_claims(Upload("claims.csv", text.encode()), **options)


def test_the_ogden_examples():
    # Examples 7, 5, 8 (twice) and 15.
    claims = ok.value_claims(CLAIMS).claims.head(5)
    assert list(claims["multiplier"]) == [33.59, 72.46, 17.55, 42.75, 22.66]
    assert list(claims["value"]) == [722_250, 2_173_800, 298_400, 2_137_500, 271_920]
    assert ok.value_claims(pd.read_csv(CLAIMS)).totals().equals(ok.value_claims(CLAIMS).totals())


def test_each_row_is_what_one_call_gives(monkeypatch):
    rng, count = np.random.default_rng(0), 400
    born = [
        date(1940, 2, 29) + timedelta(int(n))
        for n in rng.integers(0, 15, count) * 1461 + rng.choice([0, 0, 1, 200], count)
    ]
    frame = pd.DataFrame(
        {
            "Date of birth": born,
            "Trial date": [
                date(2023, 2, 27) + timedelta(int(n))
                for n in rng.choice([0, 1, 2, 3, 367, 368, 500], count)
            ],
            "Sex": rng.choice(["M", "female"], count),
            "Rate (%)": rng.choice([-0.25, 0.5, 0.1], count),
            "Annual loss": rng.integers(0, 10**7, count) / 100,
            "Factor": rng.choice([np.nan, 0.85, 0.5], count),
            "Basis": rng.choice(["ogden8", "CMI", "singapore-latest"], count),
        }
    )
    expected = []
    for birth, trial, sex, rate, loss, factor, name in frame.itertuples(index=False):
        basis = ok.get_basis(name, trial_year=trial.year if "latest" in name else None)
        times = ok.explain(written_age(birth, trial), sex, rate / 100, basis=basis).result
        times = times if np.isnan(factor) else rounded(times * Decimal(str(factor)))
        expected.append(rounded(rounded(times * Decimal(str(loss))), 0))
    assert list(ok.value_claims(frame).claims["value"]) == expected
    monkeypatch.setattr(chunks, "_PIECE", 9_000)
    book = valued(frame.to_csv(index=False), rates=["1%"])
    assert book.totals()["total"].iloc[0] == sum(expected)
    assert book.totals()["total"]["1%"] == ok.value_claims(frame, rate="1%").claims["value"].sum()


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("b,x,f,0.5%,1,,", "age: 'x' is not a number"),
        ("b,,f,0.5%,1,,", "age: Give it"),
        ("b,101,f,0.5%,1,,", "age: Ogden 8 covers"),
        ("b,35,,0.5%,1,,", "sex: This is needed"),
        ("b,35,f,0.5,1,,", "rate: 0.5 would mean 50% a year"),
        ("b,35,f,0.5%,-1,,", "annual_loss: Give a number from 0"),
        ("b,35,f,0.5%,1.005,,", "annual_loss: '1.005' has more than two places"),
        ("b,35,f,0.5%,1,30,", "end: The loss would end"),
        ("b,55,f,0.5%,1,,SPMA03", "sex: CMI SPMA03 is for males"),
        ("b,35,f,0.5%,1,,ogden9", "basis: 'ogden9' is not recognised"),
        ("b,35,f,0.5%,25,000,68,", "row: It has more cells"),
        ("b,35,f,0.5%,25000", "row: It has fewer cells"),
        ('b,"35,f,0.5%,1,,', "age: '\"35' is not a number"),
        ("b,35%,f,0.5%,1,,", "age: '35%' is a percentage"),
    ],
)
def test_a_bad_row_is_named_and_the_rest_are_valued(row, problem):
    book = valued(f"{HEAD}{GOOD}\n{row}\n{GOOD}")
    assert (book.valued, book.failed, book.totals()["total"].iloc[0]) == (2, 1, 67_180)
    assert book.problems[4].startswith(problem)
    assert np.isnan(book.claims.loc[4, "value"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD, "no claims"),
        ("age,sex\n35,f\n", "no column for “Discount rate”"),
        ("age,sex,rate,anual loss\n35,f,0,1\n", "looks like “Annual loss”"),
        ("dob,trial date,sex,rate\n1/2/1990,1/25/2025,f,0\n", "month first"),
    ],
)
def test_a_bad_file_is_refused(text, message):
    with pytest.raises(ok.InputError, match=message):
        valued(text)


def test_lines_are_counted_through_a_cell_with_breaks_in_it():
    assert list(valued(f'{HEAD}"a\r\nb"{GOOD[1:]}{HEAD},,\nc,x,f,0,1,,\n').problems) == [6]


@pytest.mark.parametrize("size", [7, 12, 20, 500])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_pieces_of_any_size_read_as_the_csv_module_does(size, ending, monkeypatch):
    lines = [
        "a,1,f",
        '"b\nb",2,m',
        ",3,f",
        "",
        "c, 4,m",
        ",,",
        "d,5",
        "x,age,sex",
        "e,6,f",
        "f,7,m",
    ]
    text = ending.join(["x,age,sex", *lines * 2])
    reader = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
    expected = [(reader.line_num, *[*r, ""][:3]) for r in reader if any(r) and r[0] != "x"]
    monkeypatch.setattr(chunks, "_PIECE", size + 3)
    claims = ok.value_claims(Upload("a.csv", text.encode()), rate=0).claims
    assert list(claims.iloc[:, :3].itertuples(name=None)) == expected


def batch(*arguments):
    return CliRunner().invoke(app, ["batch", *map(str, arguments)])


def test_the_command_keeps_the_users_columns_as_text(tmp_path):
    (tmp_path / "in.csv").write_text(f"{HEAD}=1+1{GOOD[1:]}007{GOOD[1:]}c,35,q,0,1,,\n")
    for name in ("out.csv", "out.xlsx"):
        run = batch(tmp_path / "in.csv", "-o", tmp_path / name)
        assert (run.exit_code, "sex: 'q'" in run.output) == (1, True)
    assert list(pd.read_csv(tmp_path / "out.csv")["ref"]) == ["'=1+1", "007", "c"]
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert [(c.value, c.data_type) for c in book["Results"]["A"][1:3]] == [
        ("=1+1", "s"),
        ("007", "s"),
    ]
    assert ("-0.25%", 67_180, 0) in book["Totals"].iter_rows(values_only=True)
    # The results can be valued again, and the last run's figures stay.
    batch(tmp_path / "out.xlsx", "--rate=0%", "-o", tmp_path / "again.csv")
    again = pd.read_csv(tmp_path / "again.csv").iloc[0]
    assert (again["earlier value"], again["multiplier"]) == (
        33_590,
        ok.ogden_table(12).loc[35, "0.00%"],
    )
    assert batch(CLAIMS).exit_code == 0
    assert batch(tmp_path / "none.csv", "-o", tmp_path / "out.csv").exit_code == 2


@pytest.mark.parametrize(
    ("cell", "written"),
    [
        ("a-b", "a-b"),
        ("-5", "-5"),
        ("-a", "'-a"),
        ("\t-1-1", "'\t-1-1"),
        ("@a", "'@a"),
        ("+a", "'+a"),
    ],
)
def test_no_cell_of_a_csv_can_run(cell, written, tmp_path):
    (tmp_path / "in.csv").write_text(f"x,age,sex,rate,y\n{cell},35,f,-0.25%,{cell}\n")
    batch(tmp_path / "in.csv", "-o", tmp_path / "out.csv")
    row = pd.read_csv(tmp_path / "out.csv", dtype=str).iloc[0]
    assert (row["x"], row["rate"], row["y"]) == (written, "-0.25%", written)


def test_a_folder_of_cases(tmp_path):
    for name in ("ogden-07", "ogden-08", "singapore-1"):
        shutil.copy(ROOT / f"examples/{name}.toml", tmp_path)
    (tmp_path / "broken.toml").write_text("format = 1")
    book = ok.value_cases(tmp_path, rate="-0.25%", rates=[])
    assert list(book.claims["as_saved"]) == [None, 648_350, 2_426_250, 87_648]
    assert (
        book.claims["value"][1]
        == 648_350
        > book.claims["as_saved"][2] - book.claims["value"][2]
        > 0
    )
    assert book.totals()["total"].iloc[0] == book.claims["value"][1:3].sum()
    assert (list(book.problems), "leave out cases in SGD" in str(book)) == (["broken.toml"], True)
    assert batch(tmp_path, "-o", tmp_path / "out.xlsx").exit_code == 1


def test_a_frame_with_odd_cells_is_valued_and_exported(tmp_path):
    claims = pd.DataFrame({"age": 35, "sex": ["f", ["f"]], "rate": 0, "cap": np.inf})
    book = ok.value_claims(claims.assign(opened=pd.to_datetime(["2020-01-31", None])))
    assert list(book.problems) == [1]
    ok.export(book, tmp_path / "out.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values)
    assert [row[3:5] for row in rows[1:]] == [("inf", "2020-01-31"), ("inf", None)]
