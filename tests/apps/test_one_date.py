"""The Explorer, Compare and Lump sum set the bases side by side at one date."""

from datetime import date

import numpy as np
import pytest

import ogdenkit as ok
from ogdenkit import apps
from ogdenkit.mortality.reading.basis_file import basis_csv
from ogdenkit.reports.export import rendered
from tests.paths import ROOT

MAN = {"age": 65, "sex": "male", "rate": "0.5%", "period": "life"}


def multipliers(page):
    return page.result.to_frame()["multiplier"].tolist()


def test_the_explorer_opens_at_one_date_and_one_switch_goes_back():
    page = apps.explorer(**MAN)
    assert page.bases == ("ogden8", "singapore-latest", "cmi-projected")
    ogden, singapore, cmi = multipliers(page)
    assert ogden == 19.08 < cmi < singapore
    assert f"for a trial in {date.today().year}" in page.view["headline"]
    assert page.view["headline"].count("lower death rates at the same date") == 2
    page.as_published = True
    assert multipliers(page) == [19.08, 17.60, 16.77]
    assert "those of 2003, and not of 2022" in page.view["headline"]
    assert multipliers(apps.explorer(**MAN, bases=["singapore", "cmi"])) == [17.60, 16.77]


def test_the_bases_follow_the_year_of_trial():
    keys = {"sex": "male", "rate": "0.5%", "period": "life"}
    assert multipliers(apps.explorer(born="1/7/1961", trial="1/7/2026", **keys))[1] == 20.46
    page = apps.explorer(born="1/7/1935", trial="1/7/2000", **keys)
    assert "CMI cannot be projected to 2000" in page.view["hints"]["bases"]


@pytest.mark.parametrize("make", [apps.explorer, apps.compare])
def test_the_long_term_rate_moves_the_cmi_alone(make):
    page = make(age=65, sex="male", end=100)
    before, charts = multipliers(page), page.charts["charts"]
    page.long_term = "2%"
    after = multipliers(page)
    assert after[:2] == before[:2]
    assert after[2] > before[2]
    for old, new in zip(charts, page.charts["charts"], strict=True):
        assert (old != new) == ("CMI" in str(old)), old["title"]


def test_a_gap_is_a_smooth_curve():
    for line in ok.plots.gap_by_rate(35, "female", "0.5%", end=68).data[:-1]:
        assert (np.diff(line.y) < 0).all()
        assert np.abs(np.diff(line.y, 2)).max() < 0.005


def test_only_the_charts_in_view_are_worked_while_a_slider_moves():
    page = apps.explorer()
    page._receive(
        page, {"changes": {"age": "40"}, "action": "", "request": "r", "in_view": [1]}, []
    )
    assert [at for at, chart in enumerate(page.charts["charts"]) if chart] == [1]
    page._receive(page, {"type": "charts", "request": "r"}, [])
    assert page.charts["charts"] == apps.explorer(age=40).charts["charts"]


@pytest.mark.parametrize("name", ["ogden-05", "ogden-07", "ogden-09", "ogden-11", "ogden-13"])
def test_the_money_never_runs_out_if_all_is_paid_periodically(name):
    mixes = ok.example_case(name).schedule().drawdown(paths=1_000).mixes([1])
    assert mixes.loc[1, ["lump_sum", "chance"]].tolist() == pytest.approx([0, 0], abs=1e-6)


def test_a_real_deduction_still_leaves_payments_short():
    case = ok.example_case("ogden-05").replace(contributory_negligence="25%")
    assert case.schedule().drawdown(paths=1_000).mixes([1])["chance"][1] > 0.99


def test_each_row_of_a_switched_rate_prints_the_factor_that_it_used():
    working = ok.explain(40, "female", ok.Discount.switched("-1.5%", "0.5%", after=15))
    (row,) = (step for step in working.steps if step.label == "Age 55 to 60")
    assert f"discount factor {1.005**-15:.4f}" in row.source


def test_the_lump_sum_page_states_its_loss_and_keeps_its_currency():
    page = apps.award(age=60, end=80, annual_loss=12_345, basis="singapore")
    text = rendered(page.result, ".csv").decode()
    assert all(each in text for each in ("£12,345 a year", "to 80", "Multiplier"))
    assert "S$" not in page.view["headline"]
    page.enter({"annual_loss": "-5"})
    assert page.problems["annual_loss"].startswith("A loss cannot be negative")


def test_back_keeps_a_cases_own_investment():
    page = apps.award()
    page.enter({}, "open:case.toml", (ROOT / "examples/periodical.toml").read_bytes())
    chance = page.result.chance_of_running_out
    page.enter({}, "address", b"")
    assert (page.model, page.result.chance_of_running_out) == ("autoregressive", chance)


def test_a_pin_keeps_its_figure_when_its_table_is_replaced():
    page, (light, heavy) = apps.explorer(**MAN), (ok.get_basis().scaled(k) for k in (1, 2))
    page.enter({}, "basis:mine.csv", basis_csv(light))
    page.enter({}, "pin")
    before = page.view["kept"]
    page.enter({}, "basis:mine.csv", basis_csv(heavy))
    page.enter({"age": "66"})
    page.enter({}, "address", before.encode())
    assert page.pinned.result.multiplier == 19.08 > page.result.multiplier
    assert "Your own table:" in page.view["headline"]


def test_a_cohort_table_is_described_as_one():
    page = apps.explorer(**MAN)
    page.enter({}, "basis:mine.csv", basis_csv(ok.get_basis("cmi").improved("1%", trial_year=2030)))
    assert "It is a cohort table, which follows each life from 2030" in page.view["headline"]


def test_one_cmi_table_is_set_against_another():
    page = apps.compare(age=65)
    page.enter({"first": "SPMA03Light"})
    page.enter({"other": "SPMA03Heavy"})
    assert page.charts["charts"][0]["title"] == "Why CMI SPMA03Heavy differs from CMI SPMA03Light"


def test_a_case_that_fixes_the_life_says_so():
    page = apps.compare()
    page.enter({}, "open:child.toml", (ROOT / "examples/child.toml").read_bytes())
    assert "The case fixes the length of life" in page.view["headline"]


def test_the_lab_projects_by_the_cmis_method():
    page = apps.mortality_lab()
    page.enter({"trial_year": "2026"}, "tab:cmi")
    # An independent trial of the method gave 20.06.
    assert ok.life_expectancy(65, "male", page.basis) == pytest.approx(20.06, abs=0.02)
    assert page.charts["charts"][0]["data"][0]["type"] == "heatmap"
    data = ok.mortality.example_experience()
    page = apps.mortality_lab(data)
    page.enter({"trial_year": "2026", "long_term": "2", "leave_out": "2003"}, "tab:cmi")
    expected = ok.mortality.cmi_style(data, "2%", weights={2003: 0}).population(2026)
    assert ok.life_expectancy(65, "male", page.basis) == ok.life_expectancy(65, "male", expected)


@pytest.mark.browser
def test_a_finger_on_a_chart_scrolls_the_page(browser, site):
    context = browser.new_context(
        viewport={"width": 390, "height": 800}, has_touch=True, is_mobile=True
    )
    page = context.new_page()
    page.goto(f"{site}/explorer")
    chart = page.locator(".ok-plot").first
    chart.scroll_into_view_if_needed(timeout=60_000)
    chart.locator(".main-svg").first.wait_for()
    box, touch = chart.bounding_box(), context.new_cdp_session(page)
    for step, kind in enumerate(["touchStart", *["touchMove"] * 10, "touchEnd"]):
        at = [{"x": 200, "y": box["y"] + 200 - 15 * step}] * (kind != "touchEnd")
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": at})
    page.wait_for_function(
        "y => document.querySelector('.ok-plot').getBoundingClientRect().y < y - 50", arg=box["y"]
    )
    context.close()
