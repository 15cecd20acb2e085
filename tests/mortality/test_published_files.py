"""Files as their publishers lay them out. Those in tests/data/mortality are made up."""

import io
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

import ogdenkit as ok
from ogdenkit import mortality
from ogdenkit.files.text import Upload
from tests.paths import DATA, public

FILES = DATA / "mortality"


def printed(name):
    """Each table's cells, straight from the text."""
    tables = (FILES / name).read_text("utf-8").split("<Table>")[1:]
    return [{int(t): float(y) for t, y in re.findall(r'<Y t="(\d+)">([^<]+)', x)} for x in tables]


def first_year(basis, ages, sex="male"):
    return 1 - basis.survival(list(ages), sex, 1)


def test_the_title_of_a_human_mortality_database_file_is_not_its_header():
    path = FILES / "hmd-Mx_1x1.txt"
    table, basis = pd.read_csv(path, sep=r"\s+", skiprows=2)[:80], mortality.read_basis(path)
    for sex in ("Male", "Female"):
        m = table[sex].to_numpy()
        assert first_year(basis, range(80), sex) == pytest.approx(m / (1 + m / 2))
    assert basis.period == 2020


@pytest.mark.parametrize("name", ["ons-notes-sheet.xlsx", "ons-scratch-cell.xlsx"])
def test_notes_and_scratch_cells_in_a_workbook_are_passed_over(name):
    rows = openpyxl.load_workbook(FILES / name)["2018-2020"].values
    table = np.array([(row[1], row[4]) for row in rows if isinstance(row[0], int)][:80])
    basis = mortality.read_basis(FILES / name)
    assert first_year(basis, range(80)) == pytest.approx(table[:, 0])
    assert first_year(basis, range(80), "female") == pytest.approx(table[:, 1])


def test_a_commutation_column_is_no_death_rate():
    path = FILES / "ssa-commutation-males.csv"
    basis = mortality.read_basis(path)
    assert first_year(basis, range(80)) == pytest.approx(pd.read_csv(path)["q(x)"][:80])
    assert "not used: “l(x)” and “M(x)”" in " ".join(basis.notes)


def test_select_rates_by_attained_age_are_read_diagonally():
    rates = mortality.read_basis(FILES / "xtbml-attained-age.xml").death_rates(60, "male")
    assert rates[[60, 61, 62]].tolist() == pytest.approx([0.004126, 0.007267, 0.010005])


def test_select_rates_start_where_the_blanks_end():
    basis = mortality.read_basis(FILES / "xtbml-blank-child-rates.xml")
    assert basis.ages[0] == 16
    assert basis.death_rates(16, "m")[:3].tolist() == pytest.approx([0.000179, 0.000186, 0.000193])


@pytest.mark.parametrize("read", [mortality.read_basis, mortality.read_improvement])
def test_lapses_are_refused_by_name(read):
    with pytest.raises(ok.InputError, match="It holds “Termination Voluntary”"):
        read(FILES / "xtbml-lapses.xml")


def test_an_abridged_table_keeps_each_groups_survival():
    basis = mortality.read_basis(FILES / "xtbml-abridged.xml")
    groups = printed("xtbml-abridged.xml")[1]
    ages = list(groups)[:-1]
    assert 1 - basis.survival(ages, "m", 5) == pytest.approx([groups[x] for x in ages], rel=1e-3)


def test_survivors():
    # Ten of the 1,000 die in each year.
    basis = mortality.read_basis(FILES / "xtbml-survivors.xml")
    assert ok.life_expectancy([0, 40], "m", basis) == pytest.approx([50, 30])


def test_rates_by_year_need_a_year():
    path = FILES / "xtbml-by-year.xml"
    with pytest.raises(ok.InputError, match=r"trial_year: .* runs from 2019 to 2020"):
        mortality.read_basis(path)
    rates = mortality.read_basis(path, trial_year=2019).death_rates(0, "m")
    assert rates[:3].tolist() == pytest.approx([0.00022, 0.000222, 0.000224])


def test_the_user_chooses_between_two_tables():
    path = FILES / "xtbml-two-tables.xml"
    with pytest.raises(ok.InputError, match="“1: ages 18 to 80” or “2: ages 50 to 110”"):
        mortality.read_basis(path)
    for number, rates in enumerate(printed(path.name), 1):
        basis = mortality.read_basis(path, table=number)
        assert basis.ages[0] == min(rates)
        assert first_year(basis, range(50, 70)) == pytest.approx([rates[x] for x in range(50, 70)])


@pytest.mark.parametrize(
    "file",
    [
        FILES / "xtbml-scale-by-age.xml",
        Upload("aa.csv", b"Scale of 1994\nAge,Improvement\n70,1%\n71,1%\n72,1%\n"),
    ],
)
def test_a_scale_by_age_alone(file):
    table = ok.get_basis("SPMA03")
    improved = table.improved(mortality.read_improvement(file), trial_year=2013)
    expected = table.death_rates(70, "m")[[70, 71]] * [0.99**10, 0.99**11]
    assert improved.death_rates(70, "m")[[70, 71]].tolist() == pytest.approx(expected.tolist())
    assert "improvements at ages" in " ".join(improved.notes)
    with pytest.raises(ok.InputError, match=r"not death rates|no death rates"):
        mortality.read_basis(file, sex="male")


def test_a_slipped_comma_is_named():
    with pytest.raises(ok.InputError, match="line 22: '19,18' is unclear"):
        mortality.read_experience(FILES / "scheme-comma-slip.csv", sex="male")


def test_expected_deaths_are_not_deaths():
    path = FILES / "scheme-expected-deaths.csv"
    data = mortality.read_experience(path, sex="male")
    assert data.deaths()[0].tolist() == pd.read_csv(path)["Deaths"].tolist()
    assert "not used: “Expected deaths”" in " ".join(data.notes)


def test_ages_are_at_the_birthday_that_their_heading_gives():
    text = (FILES / "scheme-age-nearest.csv").read_text("utf-8")

    def force(heading, age, **options):
        file = Upload("a.csv", text.replace("Age nearest birthday", heading).encode())
        data = mortality.read_experience(file, sex="male")
        return mortality.graduate(data, order=(0, 2), **options).formula.mu(age)

    # Lives aged 70 last birthday are 70.5 on average, and those aged 70 next birthday are 69.5.
    plain = force("Age", 70.5)
    assert force("Age nearest birthday", 70) == pytest.approx(plain)
    assert force("Age next birthday", 69.5) == pytest.approx(plain)
    assert force("Age nearest birthday", 70.5, age_is="last") == pytest.approx(plain)


@pytest.mark.parametrize(
    ("title", "period"),
    [
        ("Life table 2018-2020", 2019),
        ("Life table for 2015. Published March 2017", 2015),
        ("# Exported: 2017-01-07", 0),
        ("Run of 07/01/2017", 0),
    ],
)
def test_the_date_of_an_export_is_not_the_tables_year(title, period):
    rows = "".join(f"{age},{(age - 59) / 51}\n" for age in range(60, 111))
    file = Upload("a.csv", f"{title}\nAge,Male qx\n{rows}".encode())
    assert mortality.read_basis(file).period == period


def test_row_numbers_before_the_ages_are_not_ages():
    text = b"Male deaths\n,Age,2020,2021\n0,60,5,6\n1,61,7,8\n"
    exposures = Upload("e.csv", b"Male exposures\nAge,2020,2021\n60,500,600\n61,700,800\n")
    deaths = mortality.read_experience(Upload("d.csv", text), exposures).deaths()
    assert deaths[2021].to_dict() == {60: 6, 61: 8}


def test_a_workbook_gives_its_latest_period_unless_another_is_chosen():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, q in (("2015-2017", 0.02), ("2018-2020", 0.01), ("2012-2014", 0.03)):
        sheet = book.create_sheet(title)
        for row in (["Males", None, None, "Females"], ["Rates"], ["age", "qx", None, "age", "qx"]):
            sheet.append(row)
        for age in range(60, 111):
            sheet.append([age, q, None, age, q / 2])
    book.save(file)
    for said, q in (({}, 0.01), ({"sheet": "2012-2014"}, 0.03), ({"year": 2016}, 0.02)):
        basis = mortality.read_basis(Upload("a.xlsx", file.getvalue()), **said)
        assert basis.survival(60, ["male", "female"], 1) == pytest.approx([1 - q, 1 - q / 2])


def test_the_national_life_tables():
    path = public("ons-national-life-tables.xlsx")
    latest, book = mortality.read_basis(path), openpyxl.load_workbook(path, read_only=True)
    assert latest.period == 2019
    assert ok.life_expectancy(0, "male", latest) == pytest.approx(79.04, abs=0.01)
    at_65 = next(row for row in book["2012-2014"].values if row and row[0] == 65)
    earlier = mortality.read_basis(path, sheet="2012-2014")
    assert ok.life_expectancy(65, "male", earlier) == pytest.approx(at_65[5], abs=0.01)
    # Its sheet on method has a small table by age, which is no part of the rates.
    assert mortality.read_experience(path).rates("male")[2013][65] == pytest.approx(at_65[1], 1e-3)
    book.close()


def test_the_ons_cohort_file_is_read_by_year_of_birth():
    path = public("ons-uk-2018-based-cohort-qx-males.csv")
    living = np.r_[1, np.cumprod(1 - pd.read_csv(path, index_col=0)["1982"][40:] / 1e5)]
    by_hand = living / 0.9975 ** np.arange(living.size)
    ours = ok.multiplier(40, "m", "-0.25%", basis=mortality.read_basis(path, trial_year=2022))
    assert ours == pytest.approx(by_hand.sum() - 0.5)
    # Ogden's Table 1 follows the period rates, which differ a little from these.
    assert ours == pytest.approx(47.63, abs=0.02)


@pytest.mark.parametrize(
    ("based", "year", "age", "sex", "rate", "expected"),
    [(2018, 2022, 40, "male", "-0.25%", 47.63), (2024, 2026, 10, "female", "0.5%", 65.63)],
)
def test_the_ons_period_files(based, year, age, sex, rate, expected):
    path = public(f"ons-uk-{based}-based-period-qx-{sex}s.csv")
    basis = mortality.read_basis(path, trial_year=year)
    assert round(ok.multiplier(age, sex, rate, basis=basis), 2) == expected


def cell(path, year, age, sex):
    table = pd.read_csv(path, sep=r"\s+", skiprows=2, dtype=str).set_index(["Year", "Age"])
    return float(table.loc[(str(year), str(age)), sex])


@pytest.mark.parametrize("country", ["hmd-uk", "jmd-japan"])
def test_deaths_and_exposures_of_a_mortality_database(country):
    paths = [public(f"{country}-{what}-1x1.txt") for what in ("deaths", "exposures")]
    data = mortality.read_experience(*paths)
    ours = [table.loc[70, 2000] for table in (data.deaths("female"), data.exposures("female"))]
    assert ours == [cell(path, 2000, 70, "Female") for path in paths]


def test_canadas_rates_by_age_group():
    path = public("hmd-canada-mx-5x1.txt")
    m = cell(path, 2000, "60-64", "Male")
    basis = mortality.read_basis(path, year=2000)
    assert basis.survival(60, "male", 5) == pytest.approx(np.exp(-5 * m), abs=1e-4)
