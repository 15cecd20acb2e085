"""A book of periodical payment orders, held to a plain loop over its payments."""

import csv
import io
import math

import pandas as pd
import pytest
from openpyxl import load_workbook

import ogdenkit as ok
from ogdenkit import apps
from tests.apps.test_files_on_pages import saved, text
from tests.paths import ROOT

EXAMPLE = ROOT / "examples/orders.csv"
A_YEAR = {"": 1, "half-yearly": 2, "quarterly": 4, "monthly": 12}


def share(text):
    return float(text.removesuffix("%")) / 100


def survival(row):
    """By whole years. The table's death rates are all that this takes from the package."""
    age = int(row["age"])
    chances = [1 - q for q in ok.get_basis("ogden8").death_rates(age, row["sex"])]

    def curve(chances):
        alive = [1.0]
        for chance in chances:
            alive.append(alive[-1] * chance)
        return alive

    if row["excess_death_rate"]:
        chances = [p * math.exp(-share(row["excess_death_rate"])) for p in chances]
    elif row["relative_risk"]:
        left = [max(1 - (t + 0.5) / (100 - age), 0) for t in range(len(chances))]
        chances = [
            p ** float(row["relative_risk"]) ** x for p, x in zip(chances, left, strict=True)
        ]
    elif row["life_expectancy"] or row["share_of_normal"]:
        alive = curve(chances)
        normal = [sum(alive[t:]) / alive[t] - 0.5 for t in range(len(chances))] + [0]
        part = row["share_of_normal"]
        part = share(part) if part else float(row["life_expectancy"]) / normal[0]
        own = [max(part * years, 0.5) for years in normal]
        chances = [(own[t] - 0.5) / (own[t + 1] + 0.5) for t in range(len(chances))]
    return [*curve(chances), 0]


def payments(row):
    """Each payment's time and expected amount."""
    alive, age = survival(row), int(row["age"])
    often, _, timing = row["payments"].partition(" in ")
    times, start = A_YEAR[often], int(row["start"] or age) - age
    end = min(int(row["end"] or 200) - age, len(alive) - 2)
    for n in range(start * times, end * times):
        t = (n + (timing == "arrears")) / times
        chance = alive[int(t)] + (t % 1) * (alive[int(t) + 1] - alive[int(t)])
        yield (
            t,
            chance * float(row["annual_payment"]) / times * (1 + share(row["real_growth"])) ** t,
        )


@pytest.fixture(scope="module")
def book():
    return ok.value_orders(EXAMPLE, rate="0.5%", rates=["-1%"])


def test_the_example_agrees_with_a_plain_loop(book):
    flows = [list(payments(row)) for row in csv.DictReader(EXAMPLE.read_text().splitlines())]
    reserves = [sum(x / 1.005**t for t, x in each) for each in flows]
    every = [flow for each in flows for flow in each]
    assert book.orders["order"].nunique() == len(book.lives) == 200
    assert book.orders["reserve"].tolist() == pytest.approx(reserves, abs=0.5001)
    assert book.total == sum(map(round, reserves))
    at_other = sum(round(sum(x / 0.99**t for t, x in each)) for each in flows)
    assert book.totals()["total"]["-1%"] == at_other
    assert book.mean_term == pytest.approx(sum(t * x / 1.005**t for t, x in every) / sum(reserves))
    assert book.cash_flow.sum() == pytest.approx(sum(x for _, x in every))


def test_it_agrees_with_the_mean_of_its_simulation(book):
    mean = book.simulate(4_000).mean
    assert abs(mean.value - book.total) < 3 * mean.error < 0.002 * book.total


def orders(**columns):
    return pd.DataFrame({"age": [30], "sex": "male", "annual_payment": 1_000} | columns)


def test_the_steps_of_an_order_share_one_death():
    whole = ok.value_orders(orders(), rate=0)
    split = {"age": [30, 30], "order": "A", "start": [None, 80], "end": [80, None]}
    stepped = ok.value_orders(orders(**split), rate=0)
    assert stepped.simulate(500).totals == pytest.approx(whole.simulate(500).totals)
    assert stepped.orders["order_reserve"].tolist() == pytest.approx([whole.total] * 2, abs=1)


def test_the_calls_life_method_serves_a_doctors_figure_too():
    named = ok.value_orders(orders(relative_risk=2.5, life_method="loading"), rate=0)
    by_default = ok.value_orders(orders(relative_risk=2.5), rate=0, life_method="loading")
    assert 0 < by_default.total == named.total < ok.value_orders(orders(), rate=0).total


def test_a_shared_error_does_not_average_out_and_spares_normal_lives():
    many = {"age": [30] * 100}
    fixed = ok.value_orders(orders(**many, life_expectancy=40, life_method="fixed-term"), rate=0)
    assert set(fixed.simulate(100).totals) == {4_000_000}
    totals = fixed.simulate(4_000, impairment_error="10%").totals
    assert totals.std() / 4_000_000 == pytest.approx(0.1, abs=0.005)
    normal = ok.value_orders(orders(**many), rate=0)
    assert (
        normal.simulate(100, impairment_error="30%").totals == normal.simulate(100).totals
    ).all()


@pytest.mark.parametrize("rate", ["2.5%", ok.Discount.stepped("-1%", "1%", after=15)])
def test_an_order_is_valued_as_a_loss_is(rate):
    life = {"life_expectancy": 20.5, "life_method": "excess", "start": 35}
    book = ok.value_orders(orders(**life, payments="Monthly, in arrears"), rate=rate)
    loss = ok.Loss(30, "male", rate, **life, payments=ok.Payments.instalments("monthly", "arrears"))
    assert book.total == round(1_000 * loss.explain().engine)


def test_each_index_has_its_own_growth():
    certain = {"life_expectancy": 3, "life_method": "fixed-term"}
    table = orders(age=[30, 30], index=["ashe-6115", "RPI"], **certain)
    book = ok.value_orders(table, rate=0, growth={"ASHE 6115": "10%"})
    assert book.orders["reserve"].tolist() == [1_000 + 1_100 + 1_210, 3_000]
    assert book.cash_flow.to_dict() == {1: 2_000, 2: 2_100, 3: 2_210}
    for growth in (None, {"ASHE": "1%"}):
        with pytest.raises(ok.InputError, match=r"^growth.*ashe-6115"):
            ok.value_orders(table, rate=0, growth=growth)


def test_an_order_is_valued_whole_or_not_at_all():
    table = orders(
        age=[30, 30, 40, 40, 50],
        order=list("AABBC"),
        life_expectancy=[20, None, None, None, None],
        payments=["", "", "", "now and then", ""],
    )
    book = ok.value_orders(table, rate=0)
    assert [problem.split(":")[0] for problem in book.problems.values()] == [
        *["order"] * 3,
        "payments",
    ]
    assert book.total == book.orders["reserve"][4]
    assert "leave out the rows that failed: 4" in repr(book.simulate(100))


def test_a_file_as_it_is_really_saved(tmp_path):
    (path := tmp_path / "book.csv").write_text(
        "PPO book;;;;;\n\n"
        "Ref;Gender;Current age;Annual payment (£000);Excess death rate (%);Growth\n"
        "A1;M;30;100,5;0,5;1%\n;;;;;\nTotal;;;100,5;;\n",
        "cp1252",
    )
    clean = orders(annual_payment=100_500, excess_death_rate=0.005, real_growth=0.01)
    assert ok.value_orders(path, rate=0).total == ok.value_orders(clean, rate=0).total


def test_the_dashboard_reserves_for_a_file_of_orders():
    page = apps.portfolio()
    page.enter({"book": "orders", "order_rate": "0"})
    data = b"Age,Sex,Annual payment,End age,Index\n30,M,1000,31,ASHE 6115\n"
    page.enter({}, "orders:book.csv", data)
    assert "“Real growth of each index (%)”: Give the real growth of" in text(page)
    page.enter({"growth": "ASHE 6115: 1"})
    assert "0%, as valued 1,000" in text(page)
    assert "With the shared error" in page.shown.later()[0]
    sheet = load_workbook(io.BytesIO(saved(page, "download:.xlsx")[1])).worksheets[0]
    assert dict(zip(*sheet.values, strict=True))["reserve"] == 1_000


def test_a_case_shows_its_capital_value_beside_its_lump_sum(tmp_path):
    case = ok.example_case("periodical")
    case.save(tmp_path / "case.toml")
    row, schedule = ok.value_cases(tmp_path, rates=[]).claims.iloc[0], case.schedule()
    assert (row["value"], row["lump_sum"], row["capital_value"]) == (
        3_062_986,
        schedule.lump_sum,
        4_131_757,
    )


def test_an_order_that_is_already_in_payment_is_valued_from_now():
    certain = {"life_expectancy": 3, "life_method": "fixed-term", "order": "A"}
    ages = orders(age=[30, 30], start=[10, 19], end=[19, None], **certain)
    dates = orders(age=[30, 30], valuation_date="2026-12-31", **certain).assign(
        start_date=["2006-12-15", "2015-12-15"], end_date=["2015-12-15", None]
    )
    for table in (ages, dates, dates.drop(columns="age").assign(date_of_birth="1996-12-31")):
        book = ok.value_orders(table, rate=0)
        assert book.orders["reserve"].tolist() == [0, 3_000]
        assert set(book.simulate(100).totals) == {3_000}
        assert "already started" in " ".join(book.notes)


def test_a_bare_payment_beside_monthly_is_not_taken_for_a_year():
    table = orders(age=[30, 40], end=[31, 41], Frequency=["Monthly", "Yearly"])
    book = ok.value_orders(table.rename(columns={"annual_payment": "Payment"}), rate=0)
    assert book.total == 1_000
    assert "each instalment" in book.problems[0]
    for heading in ("annual_payment", "Annual amount", "Payment p.a.", "AnnualPayment"):
        assert not ok.value_orders(table.rename(columns={"annual_payment": heading}), rate=0).failed


def test_a_step_with_no_reference_is_not_taken_for_a_normal_life():
    table = orders(age=[30, 30, 50], order=["A", None, None], life_expectancy=[15, None, None])
    book = ok.value_orders(table.assign(start=[None, 40, None], end=[40, None, 51]), rate=0)
    assert book.total == 1_000
    assert "step of the order above" in book.problems[1]


@pytest.mark.parametrize(("end", "named"), [(None, True), (40, False)])
def test_steps_that_overlap_are_named(end, named):
    book = ok.value_orders(orders(age=[30, 30], order="A", start=[30, 40], end=[end, None]), rate=0)
    assert ("run at the same time" in " ".join(book.notes)) == named


@pytest.mark.parametrize("heading", ["Status", "Date of death"])
def test_a_column_that_may_say_who_has_died_is_asked_about(heading):
    with pytest.raises(ok.InputError, match="valued as a living person"):
        ok.value_orders(orders(**{heading: "Dead"}), rate=0)


def test_one_valuation_date_serves_every_row():
    # The day of an order's own trial is long past, and is not the day on which it is valued.
    table = pd.DataFrame(
        {"dob": ["1996-12-31", "2030-01-01"], "Trial date": "2010-05-04", "sex": "male"}
    ).assign(annual_payment=100_000, end=31)
    with pytest.raises(ok.InputError, match="valuation_date: The table has dates of birth"):
        ok.value_orders(table, rate="0.5%")
    book = ok.value_orders(table, rate="0.5%", valuation_date="31/12/2026")
    assert book.total == 100_000
    assert book.problems == {1: "date_of_birth: It is after the valuation date. Check both."}
    with pytest.raises(ok.InputError, match="one or the other"):
        ok.value_orders(table.assign(as_at="2026-12-31"), rate=0, valuation_date="2026-12-31")
    page = ok.apps.portfolio()
    page.enter({"book": "orders"}, "orders:a.csv", table.to_csv(index=False).encode())
    assert "“Valuation date”: The table has" in page.view["headline"]
    page.enter({"valued_on": "31/12/2026"})
    assert page.view["brief"] == "Reserve: £100,000. Failed: 1."


def test_a_bad_growth_is_its_own_rows_fault():
    table = orders(age=[30, 30], index="ASHE 6115", real_growth=["1%", "about 1%"])
    assert list(ok.value_orders(table, rate="0.5%").problems) == [1]
