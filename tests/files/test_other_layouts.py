"""Made-up tables in the layouts of further publishers, which general rules must serve.

The death rates are those of tests/data/life-tables: at 65, a man has 18.34 years and a woman 22.26.
"""

from decimal import Decimal

import pytest

import ogdenkit as ok
from ogdenkit import mortality
from ogdenkit.files.text import Upload
from tests.files.test_faults import USUAL
from tests.files.test_questions import CASE, by_each_answer, claims, file
from tests.files.test_untidy_sheets import merged
from tests.mortality.test_layouts import MAN, RATES, WOMAN, at, life_table
from tests.schedules.cases import case, yearly


def lines(row):
    return "".join(f"\n{row.format(x=x, m=m, f=f)}" for x, m, f in RATES.itertuples())


LONG = "".join(
    f"\n2020/2022,Canada,{x} years,{sex},{element},v{x}{sex[0]}{n},{figure}"
    for x, *rates in RATES.itertuples()
    for sex, q in zip(("Males", "Females"), rates, strict=True)
    for n, (element, figure) in enumerate(
        [("Death probability (qx)", q), ("Margin of error of the death probability", q / 9)]
    )
)
HALF = len(RATES) // 2
SIDE_BY_SIDE = "".join(
    "\n" + ",,".join(",".join(map(str, row)) for row in pair)
    for pair in zip(RATES[:HALF].itertuples(), RATES[HALF:].itertuples(), strict=False)
)


@pytest.mark.parametrize(
    "text",
    [
        ",Males,,Females,\nAge,qx,Tx,qx,Tx\n,rate,years,rate,years" + lines("{x},{m},1,{f},1"),
        ",Males,,Females,\n,qx,Tx,qx,Tx\nAge,rate,years,rate,years" + lines("{x},{m},1,{f},1"),
        "Âge x,Sexe masculin,Sexe féminin\n,Quotient,Quotient" + lines("{x},{m},{f}"),
        ";männlich;weiblich\n;q(x);q(x)" + lines("{x} Jahre;{m};{f}").replace(".", ","),
        f"REF_DATE,GEO,Age group,Sex,Element,VECTOR,VALUE{LONG}",
        f"Age,Male qx,Female qx,,Age,Male qx,Female qx{SIDE_BY_SIDE}",
    ],
    ids=[
        "units",
        "units beside Age",
        "French",
        "no heading for ages",
        "a code for each row",
        "in two halves",
    ],
)
def test_a_life_table(text):
    assert at(65, mortality.read_basis(file(text))) == pytest.approx(MAN | WOMAN, abs=0.02)


def test_an_experts_own_rates_are_not_passed_over():
    text = "Males\nAge,Population qx,Claimant’s adjusted rate" + lines("{x},{f},{m}")
    lives = [at(65, basis) for basis in by_each_answer(mortality.read_basis, file(text))]
    assert lives == [pytest.approx({"male": years}, abs=0.02) for years in (18.34, 22.26)]


def test_headings_of_two_words_do_not_shift_columns_that_spaces_divide():
    with pytest.raises(ok.InputError, match="fewer cells"):
        mortality.read_basis(file("Age  Male qx  Female qx" + lines("{x}  {m}  {f}")), holds="qx")


def test_a_long_table_keeps_the_life_that_it_has_left_at_its_end():
    table = life_table().loc[:105, ["qx", "ex"]]
    basis = mortality.read_basis(table, sex="female")
    assert at(103, basis) == pytest.approx({"female": table["ex"][103]}, abs=0.02)


def test_chances_at_sample_ages_are_not_taken_for_those_of_groups():
    sample = RATES.loc[60::5, ["m"]].set_axis(["Male qx"], axis=1)
    with pytest.raises(ok.InputError, match=r"should be 61, and not 65.*like 60-64"):
        mortality.read_basis(sample)


@pytest.mark.parametrize(
    ("top", "said", "deaths"),
    [
        ("Age,2021,,2022,", {}, {2021: 5, 2022: 7}),
        ("Age,Lives,,Amounts,", {}, {0: 5}),
        ("Age,Lives,,Amounts,", {"by": "amounts"}, {0: 7}),
    ],
)
def test_counts_under_headings_that_span_them(top, said, deaths):
    text = f"{top}\n,Deaths,Exposure,Deaths,Exposure\n60,5,500,7,700\n61,6,600,8,800"
    data = mortality.read_experience(file(text), sex="male", **said)
    assert data.deaths().loc[60].to_dict() == deaths


def test_a_central_exposure_is_preferred_to_an_initial_one():
    text = "Men\nAge,Initial exposure,Central exposure,Deaths\n60,510,480,4\n61,610,580,6"
    assert mortality.read_experience(file(text)).exposures()[0].tolist() == [480, 580]


@pytest.mark.parametrize(
    "text",
    [
        ",Male,,Female,\nAge,60,Life,60,Life\n40,16,25,17,27",
        "MEN\nAge,To 60,For life\n40,16,25\nWOMEN\nAge,To 60,For life\n40,17,27",
        "From age,To age,Male,Female\n40,60,16,17\n40,life,25,27",
        "Gender,Age at trial,Retirement age,Multiplier\nM,40,60,16\nF,40,Whole of life,27",
    ],
)
def test_a_grid(text):
    grid = ok.read_grid(file(text))
    assert (grid.multiplier(40, "m", end=60).result, grid.multiplier(40, "f").result) == (16, 27)


def test_a_grids_spare_column_is_asked_about_and_is_not_its_ages():
    text = file("Males\nAge,Life expectancy,60,Life\n40,39,16,25")
    with pytest.raises(ok.InputError, match="“Life expectancy” has figures"):
        ok.read_grid(text)
    assert ok.read_grid(text, columns={2: None}).multiplier(40, "m").result == 25
    with pytest.raises(ok.InputError, match="no column for “Start”"):
        ok.read_grid(text, columns={1: None, 2: None})


def test_a_heading_that_is_merged_over_its_unit():
    rows = [["Age", "Sex", "Rate", "Multiplicand", None], [None] * 3 + ["£ p.a.", "To age"]]
    book = merged([*rows, [35, "F", 0.005, 25_000, "age 68"]], "A1:A2", "B1:B2", "C1:C2", "D1:E1")
    assert claims(Upload("a.xlsx", book)) == [USUAL]


def test_a_series_with_flags_a_mean_and_a_closing_sentence():
    index = "Survey year,RPI (September)\n2022,100\n2023 (provisional),104 p\np = provisional"
    (found,) = case(yearly(paid_as="periodical")).with_indices(file(index)).indices
    assert found.figures == ((2022, 100), (2023, 104))
    yields = "Year,CPI,10 yr gilt\n2000,1,\n2001,1,\n2002,1,3\nAverage,1,3"
    assert ok.fisher_rate(file(yields)).gap == 0.02
    rates = CASE.with_hourly_rates(file("w.e.f.,Basic\n1/4/2022,10.50\nThese are day rates."))
    assert [each.rate for each in rates.hourly_rates] == [Decimal("10.50")]
