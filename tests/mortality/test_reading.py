import numpy as np
import openpyxl
import pandas as pd
import pytest

import ogdenkit as ok
from ogdenkit import mortality
from ogdenkit.files.text import Upload
from ogdenkit.mortality.reading.measures import read_measures
from ogdenkit.mortality.reading.options import ReadOptions
from tests.paths import public
from tests.schedules.cases import case, yearly

# Each is made up, in its publisher's layout.
SINGSTAT = """ Subject: Death and Life Expectancy
,,Per Thousand Residents
 Variables , 2001 , 2000 ,
 Male Age Specific Death Rate , 5 , 5 ,
     Under 1 Year , 2.5 , 3 ,
     1 - 4 Years , - , 0.2 ,
     70 Years & Over , 60 , 61 ,
     5 - 9 Years , na , 0.1 ,
"""
HMD = """Nowhere, Life tables (period 1x1), Females  Last modified: 01 Jan 2020

  Year   Age       mx       qx    ax      lx     dx     Lx      Tx    ex
  2000     0  0.01005  0.01000  0.50  100000   1000  99500  700000  7.00
  2000     1  0.02020  0.02000  0.50   99000   1980  98010  600000  6.00
  2000    2+  0.20000  1.00000  5.00   97020  97020  90000  500000  5.00
"""
NATIONAL = """National life tables, 2020 to 2022
Males,,,,,,,Females
age,mx,qx,lx,dx,ex,,age,mx,qx,lx,dx,ex
0,0.03,0.03,100000,3000,70,,0,0.01,0.01,100000,1000,80
1,0.04,0.04,97000,3880,69,,1,0.02,0.02,99000,1980,79
"""
AGES = np.arange(60, 111)
QX = np.minimum(np.round(0.01 * 1.1 ** (AGES - 60), 6), 1)
TABLE = "Age,Male qx\n" + "".join(f"{x},{q}\n" for x, q in zip(AGES, QX, strict=True))


def upload(text, name="file.csv"):
    return Upload(name, text.encode())


def values(text, measure="qx", sex="male", **said):
    return read_measures([upload(text)], ReadOptions(**said), [[measure]])[
        measure, sex, False
    ].values


@pytest.mark.parametrize(
    "text", [SINGSTAT, SINGSTAT.upper(), SINGSTAT.replace(",", ";").replace(".", ",")]
)
def test_singstats_layout(text):
    rates = values(text, "mx", "male")
    assert list(rates.index) == [(0, 1), (1, 4), (5, 5)]
    assert rates[2000].tolist() == pytest.approx([0.003, 0.0002, 0.0001])
    assert rates[2001].tolist() == pytest.approx([0.0025, 0, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("old", "new"), [("1 - 4", "2 - 4"), ("0.2", "x"), ("0.2", "-3"), (", 0.2 ,", "")]
)
def test_a_faulty_export_names_the_line(old, new):
    with pytest.raises(ok.InputError, match="line 6"):
        values(SINGSTAT.replace(old, new), "mx")


@pytest.mark.parametrize(
    ("text", "year"),
    [
        (HMD, 2000),
        (NATIONAL, 2021),
        ("Sex,Year,Age,qx\nF,2000,1,2%\nF,2000,0,1%\nM,2000,0,5%\n", 2000),
        ("Female death probabilities per 1000\nAge,1999,2000\n0,9,10\n1,19,20\n", 2000),
        ("Women 2000\nAge x (Years),Number of survivors (lx)\n0,100000\n1,99000\n2,97020\n", 2000),
    ],
)
def test_life_tables(text, year):
    deaths = mortality.read_experience(upload(text)).deaths("female")[year]
    assert deaths.tolist() == pytest.approx([1_000, 1_980])


def test_abridged_counts_keep_their_totals():
    rows = "".join(
        f"{x},{d},{1000 + x}\n"
        for x, d in zip((0, 1, 5, 10, 15, 20), (9, 2, 0, 1, 30, 99), strict=True)
    )
    data = mortality.read_experience(upload(f"age,deaths,exposure\n{rows}"), sex="m")
    assert np.add.reduceat(data.deaths()[0].to_numpy(), [0, 1, 5, 10, 15]) == pytest.approx(
        [9, 2, 0, 1, 30]
    )
    assert data.deaths().min().min() >= 0
    assert data.exposures().loc[15:].sum().sum() == pytest.approx(1015)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("62,0.0121\n", "", "line 4: There is a gap in the ages: the next should be 62"),
        ("62,0.0121", "62,1.21", "line 4: 1.21 is above 1.*per 1,000"),
        ("62,0.0121", "61,0.0121", "line 5: There is a gap"),
        ("62,0.0121", "62,", "no rate at age 62"),
        ("62,0.0121", "sixty-two,0.0121", "line 4: 'sixty-two' is not an age"),
        ("Male qx", "qx", "sex: file.csv does not say"),
        ("Male qx", "Male", "holds: file.csv does not say"),
    ],
)
def test_refusals(old, new, message):
    with pytest.raises(ok.InputError, match=message):
        mortality.read_basis(upload(TABLE.replace(old, new)))


def test_small_rates_per_1000_are_not_taken_for_chances():
    text = "Age,Male qx\n20,0.6\n21,0.7\n"
    with pytest.raises(ok.InputError, match=r"line 2: 0.6 is too high"):
        values(text)
    assert values(text, per=1000)[0].tolist() == [0.0006, 0.0007]


def test_a_period_table_and_its_closure():
    basis = mortality.read_basis(upload(TABLE))
    assert ok.life_expectancy(60, "male", basis) == pytest.approx(np.cumprod(1 - QX).sum() + 0.5)
    short = mortality.read_basis(upload(TABLE[: TABLE.index("91,")]))
    assert (short.ages, "Coale" in " ".join(short.notes)) == ((60, 110), True)


def test_the_ons_workbook_is_followed_down_its_diagonals(tmp_path):
    book, years = openpyxl.Workbook(), np.arange(2020, 2080)
    q = QX[:, None] * 0.99 ** (years - 2020)
    for name, scale in (
        ("males period qx", 1),
        ("males cohort qx", 0.1),
        ("females period qx", 0.5),
    ):
        sheet = book.create_sheet(name)
        for row in (
            ["A title"],
            ["Mortality rates (qx) per 100,000"],
            [],
            [],
            ["age", *years.tolist()],
        ):
            sheet.append(row)
        for age, row in zip(AGES.tolist(), q * scale * 1e5, strict=True):
            sheet.append([age, *row])
    book.save(tmp_path / "ons.xlsx")
    basis = mortality.read_basis(tmp_path / "ons.xlsx", trial_year=2025)
    assert basis.death_rates(65, "female")[70] == pytest.approx(QX[10] * 0.5 * 0.99**10)
    assert mortality.read_basis(tmp_path / "ons.xlsx", year=2021).death_rates(65, "m")[
        70
    ] == pytest.approx(QX[10] * 0.99)
    with pytest.raises(ok.InputError, match="trial_year"):
        mortality.read_basis(tmp_path / "ons.xlsx")


def test_the_ons_projection_gives_its_life_expectancies():
    files = (public(f"ons-uk-2020-based-qx-{sex}.csv") for sex in ("males", "females"))
    basis = mortality.read_basis(*files, trial_year=2022)
    ours = ok.life_expectancy([0, 40, 65], [["male"], ["female"]], basis).round(2)
    assert ours.tolist() == [[87.55, 44.20, 19.88], [90.41, 47.26, 22.18]]


def test_singapores_rates_and_residents_give_its_crude_rate():
    data = mortality.read_experience(
        public("singstat-death-rates.csv"), public("singstat-residents.csv")
    )
    assert data.exposures("male").loc[:4, 1980].sum() == pytest.approx(96_694)
    assert data.deaths("male").loc[65:69, 1980].sum() == pytest.approx(23_377 * 0.0423)
    assert data.deaths("male").loc[75:, 1985].isna().all()


@pytest.mark.parametrize("name", ["s1nma", "amc00-select", "elt16-male"])
def test_xtbml_is_read_whole(name):
    path = public(f"xtbml-{name}.xml")
    basis = mortality.read_basis(path)
    printed = pd.Series(
        pd.Series([path.read_text("utf-8")]).str.findall(r'<Y t="\d+">([^<]+)')[0], dtype=float
    )
    first, last = map(int, basis.ages)
    ours = [basis.death_rates(age, "male") for age in range(first, last + 1)]
    select = [q for rates in ours[:74] for q in rates.iloc[:2]] if "select" in name else []
    found = np.r_[select, ours[0].iloc[2 if select else 0 :]]
    # Nobody outlives a table, whatever its last rate.
    assert found[:-1] == pytest.approx(printed.to_numpy()[:-1], abs=1e-9)


def test_xml_that_expands_is_refused():
    with pytest.raises(ok.InputError, match="not XML that can be read"):
        mortality.read_basis(upload('<!DOCTYPE x [<!ENTITY a "b">]><XTbML>&a;</XTbML>'))


@pytest.mark.parametrize(
    "basis", [ok.get_basis("cmi"), ok.get_basis().matched(30, "m", life_expectancy=31.3)]
)
def test_a_saved_basis_is_the_same_basis(basis, tmp_path):
    mortality.save_basis(basis, tmp_path / "mine.csv")
    again = mortality.read_basis(tmp_path / "mine.csv")
    assert (again.title, again.notes, again.sexes) == (basis.title, basis.notes, basis.sexes)
    ages = np.linspace(21, 70, 50)
    assert ok.multiplier(ages, "m", 0.01, basis=again) == pytest.approx(
        ok.multiplier(ages, "m", 0.01, basis=basis), abs=1e-7
    )
    assert again.period == basis.period


def test_a_case_names_its_basis_and_keeps_it_beside_it(tmp_path):
    heavy = ok.get_basis("cmi").scaled(2)
    first = case(yearly(), basis=heavy)
    first.save(tmp_path / "case.toml")
    second = ok.load_case(tmp_path / "case.toml")
    expected = round(ok.multiplier(35, "female", "-0.25%", basis=heavy) * 100) * 10
    assert first.schedule().total == second.schedule().total == expected
    assert ok.Case(**second.to_dict()).schedule().total == expected
    (tmp_path / str(second.basis)).unlink()
    with pytest.raises(ok.InputError, match=r"basis: The file basis-.* is needed"):
        ok.load_case(tmp_path / "case.toml")
    with pytest.raises(ok.InputError, match="no folder"):
        case(basis=str(tmp_path / "x.csv"))


def test_blends():
    ill, everyone = ok.get_basis("SIMA03"), ok.get_basis("SPMA03")
    q, p = ill.death_rates(20, "m"), everyone.death_rates(50, "m")
    assert ill.blended(everyone, 0.25).death_rates(50, "m")[70] == pytest.approx(
        0.75 * q[70] + 0.25 * p[70]
    )
    passing = ill.blended(everyone, ages=(50, 60)).death_rates(20, "m")
    assert passing[[30, 55, 70]].tolist() == pytest.approx([q[30], (q[55] + p[55]) / 2, p[70]])
    with pytest.raises(ok.InputError, match="starts at age 50"):
        ill.blended(everyone, ages=(30, 60))
    with pytest.raises(ok.InputError, match="not a period table"):
        ill.blended(ok.get_basis("ogden8"), 0.5)


def test_improvements():
    table = ok.get_basis("SPMA03")
    q = table.death_rates(50, "m")
    slowing = mortality.Improvement.converging("3%", "1%", over=2)
    assert table.improved(slowing, trial_year=2005).death_rates(70, "m")[71] == pytest.approx(
        q[71] * 0.98 * 0.99**2
    )
    matrix = mortality.read_improvement(upload("Age,2004,2005\n70,1%,2%\n71,3%,-4%\n72,0,0\n"))
    rates = table.improved(matrix, trial_year=2005).death_rates(70, "m")
    assert rates[[70, 71]].tolist() == pytest.approx(
        [q[70] * 0.99 * 0.98, q[71] * 0.97 * 1.04**2], rel=1e-9
    )
    with pytest.raises(ok.InputError, match="base_year"):
        mortality.read_basis(upload(TABLE)).improved("1%", trial_year=2020)
