"""Periodical payments (Ogden notes, Section E)."""

from decimal import Decimal

import openpyxl
import pytest
from typer.testing import CliRunner

import ogdenkit as ok
from ogdenkit.cli import app
from tests.office import recalculated, word_text
from tests.paths import ROOT
from tests.schedules.cases import case, yearly

PAID = {"paid_as": "periodical"}
CLEAN = "Year,ASHE 6115\n2022,12.50\n2023,13.25\n2024,13.00\n"


def test_the_formula_of_paragraph_176():
    # The factors 0.88 and 0.42 are those of paragraph 174.
    due = ok.example_case("periodical").schedule().uprating().to_frame()["due"]
    care = 14 * 16 * 52
    assert float(due.iloc[1]) == pytest.approx(
        26_000 * 0.88 * 1.052 - 11_000 * 0.42 * 1.065 + care * 1.071, abs=0.01
    )
    # Promotion comes half way through the third year.
    assert float(due.iloc[2]) == pytest.approx(
        29_500 * 0.88 * 1.109 - 11_000 * 0.42 * 1.131 + care * 1.153, abs=0.01
    )


def test_switching_a_head_moves_its_future_loss_out_of_the_lump_sum():
    steps = yearly({"start": "trial - 1y", "end": 68}, {"amount": 400}, interest="none")
    fault = {"contributory_negligence": "25%"}
    before, after = (case(steps | way, deductions=fault).schedule() for way in ({}, PAID))
    assert before.lump_sum == before.total == after.total
    assert after.lump_sum == 750
    assert list(after.periodical_payments()["RPI"]) == [750, 300]
    both = after.form_of_award().iloc[0]
    assert both["capital_value"] == pytest.approx(both["lump_sum"], abs=1)


def test_real_growth_lowers_the_rate_for_the_capital_value():
    index = {"name": "Pay", "growth": "2%"}
    schedule = case(yearly(index="pay", **PAID), indices=[index]).schedule()
    expected = 1_000 * round(ok.multiplier(35, "female", 0.9975 / 1.02 - 1), 2)
    assert schedule.form_of_award()["capital_value"].iloc[0] == round(expected)


def test_a_sum_that_is_not_yearly_is_spread_over_life():
    head = {"kind": "lump-sum", "amount": 100_000, "counts_as": "future", **PAID}
    payments = case(head).schedule().periodical_payments()
    life = ok.ogden_table(2).loc[35, "-0.25%"]
    assert float(payments["RPI"][0]) == round(100_000 / life, 2)


def test_a_dependency_stops_when_the_deceased_would_have_died():
    keys = ok.example_case("ogden-15").to_dict()
    schedule = ok.Case(**keys | {"heads": [h | PAID for h in keys["heads"]]}).schedule()
    assert schedule.lump_sum == 90_675
    assert schedule.periodical_payments().to_numpy().tolist() == [
        [40, 65, 26_100],
        [65, Decimal("84.80"), 12_000],
    ]


def uprated(path):
    claim = case(yearly(index="ASHE 6115", **PAID)).with_indices(path)
    return list(claim.schedule().uprating().to_frame()["due"])


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "Carers\n\nYEAR;Hourly pay\n2024;13\n\n2022;12,5\n2023;13,25\n",
        'Date,Other,ashe 6115\n1/4/2022,1,£12.50\n1/4/2023,1,13.25\n1/4/2024,,"13"\n',
        "Title,Pay\nCDID,ABCD\nUnit,£\n2022,12.5\n2023,13.25\n2024,13\n2022 Q1,9\n",
    ],
)
def test_index_files_as_people_save_them(text, tmp_path):
    (tmp_path / "index.csv").write_text(text, "utf-16")
    assert uprated(tmp_path / "index.csv") == [1_000, 1_060, 1_040]


def test_an_index_in_excel(tmp_path):
    book = openpyxl.Workbook()
    for row in (["A title"], ["Year", "Pay"], [2022, 12.5], [2023, 13.25]):
        book.active.append(row)
    book.save(tmp_path / "index.xlsx")
    assert uprated(tmp_path / "index.xlsx") == [1_000, 1_060]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2023,13.25\n", "", "no figure for 2023"),
        ("2023", "2022", "2022 is on line 2 too"),
        ("13.25", "lots", "line 3, ASHE 6115"),
        ("2022,12.50\n", "", "base year, 2022"),
    ],
)
def test_a_faulty_index_is_refused(old, new, message, tmp_path):
    (tmp_path / "index.csv").write_text(CLEAN.replace(old, new))
    with pytest.raises(ok.InputError, match=message):
        uprated(tmp_path / "index.csv")


def test_the_statement_in_word_and_excel(tmp_path):
    for suffix in ("docx", "xlsx", "csv", "html", "json"):
        command = [
            "uprate",
            str(ROOT / "examples/periodical.toml"),
            "-o",
            f"{tmp_path}/out.{suffix}",
        ]
        assert CliRunner().invoke(app, command).exit_code == 0
    assert "31,624.47" in word_text(tmp_path / "out.docx")
    (again,) = recalculated(tmp_path, [openpyxl.load_workbook(tmp_path / "out.xlsx")])
    rows = openpyxl.load_workbook(again, data_only=True)["Report"].iter_rows(values_only=True)
    assert 31_624.47 in next(row for row in rows if row[0] == "1 July 2023")
