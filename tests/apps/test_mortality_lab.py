"""The Mortality lab and Compare."""

import re
from datetime import date

import pytest
from playwright.sync_api import expect

import ogdenkit as ok
from ogdenkit import mortality
from ogdenkit.apps import compare, explorer, mortality_lab
from tests.apps.browsing import download, enter, press
from tests.paths import ROOT, public


def written(name, sex="male"):
    data = mortality.example_experience(name)
    table = data.deaths(sex).stack().to_frame("Deaths").assign(Exposure=data.exposures(sex).stack())
    return table.assign(Sex=sex).to_csv().encode()


def test_deaths_and_exposures_can_come_in_two_files():
    page, data = mortality_lab(), mortality.example_experience()
    page.enter({}, "open:female deaths.csv", data.deaths("female").to_csv().encode())
    assert "no exposures for females" in page.view["headline"]
    page.enter({}, "add:female exposures.csv", data.exposures("female").to_csv().encode())
    page.enter({"trial_year": "2030", "first_year": "1985"})
    expected = mortality.projected_basis(data, 2030, years=(1985, 2006))
    assert ok.life_expectancy(40, "f", page.basis) == pytest.approx(
        ok.life_expectancy(40, "f", expected), abs=1e-3
    )
    assert "Back-test" in page.finish()


@pytest.fixture(scope="module")
def lab():
    return mortality_lab()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("last_age", "200"),
        ("last_age", "30"),
        ("first_year", "x"),
        ("trial_year", "1900"),
        ("age", "-1"),
        ("rate", "50"),
        ("end", "30"),
        ("leave_out", "2020"),
        ("leave_out", "covid"),
    ],
)
def test_a_bad_entry_is_named(name, value, lab):
    before = lab.view["values"][name]
    lab.enter({name: value})
    named = list(lab.view["errors"])
    lab.enter({name: before})
    assert (named, lab.view["errors"]) == ([name], {})


def listening(page):
    sent = []
    page.send = lambda message, files=(): sent.append((message, files))
    return sent


def test_the_lab_ranks_the_models_and_shows_its_progress():
    data = mortality.example_experience().select(ages=(65, 84), years=(1990, 2006))
    sent = listening(page := mortality_lab(data))
    page.enter({"age": "70", "trial_year": "2010", "leave_out": "1995"}, "tab:ranking")
    assert "Testing Plat (step 7 of 7)" in sent[-1][0]["html"]
    assert page.charts["charts"][0]["title"] == "One multiplier, on each model"
    basis = mortality.projected_basis(data, 2010, model="apc", leave_out=1995)
    assert f">{ok.multiplier(70, 'male', '0.5%', basis=basis):.2f}<" in page.finish()


def test_the_lab_gives_an_annex_and_hands_its_interval_to_compare():
    sent = listening(page := mortality_lab())
    page.enter({"sex": "female"}, "report")
    assert [message["name"] for message, files in sent if files] == ["annex.docx"]
    page.enter({}, "carry")
    beside = compare()
    beside.enter({"sex": "female"}, "basis:basis.csv", [f for _, f in sent if f][-1][0])
    assert "Ogden 8 lies" in beside.view["headline"]


def test_compare_says_which_basis_cannot_be_used():
    page = compare()
    page.enter({"age": "10"})
    assert "covers ages 20 to 120" in page.view["headline"]
    page.enter({"age": "40", "improve": "1.25", "table": "SIMA03"})
    page.enter({}, "open:case.toml", (ROOT / "examples/ogden-05.toml").read_bytes())
    assert "4,876,300.00" in page.view["headline"]
    assert "SIMA03, improved 1.25% a year" in page.finish()


def test_the_explorer_takes_a_basis():
    page = explorer(ok.get_basis("cmi").scaled(2))
    assert "mortality × 2" in page.view["brief"]


@pytest.mark.browser
def test_an_experience_is_graduated_and_compared(page, site, tmp_path):
    (tmp_path / "scheme.csv").write_bytes(written("pensioners"))
    page.goto(site)
    page.get_by_role("link", name=re.compile("^Mortality lab")).click()
    page.get_by_label("Open a data file").set_input_files(tmp_path / "scheme.csv")
    expect(page.get_by_label("The fit")).to_contain_text("scheme.csv")
    enter(page, Formula="0,4")
    expect(page.get_by_label("The fit")).to_contain_text("GM(0,4): males aged 55 to 95")
    basis = mortality.read_basis(download(page, "Save the basis", tmp_path))
    # The deaths were drawn from SPML03, for which Appendix B gives 16.220.
    assert ok.life_expectancy(65, "male", basis) == pytest.approx(16.22, abs=0.2)
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Use in the Explorer").click()
    # The Explorer's own first age, 35, is not in a table of pensioners.
    card = opened.value.locator(".ok-card").first
    expect(card).to_contain_text(re.compile(r"GM\(0,4\) graduation.*\d multiplier", re.DOTALL))
    expect(opened.value.get_by_label("Age at trial", exact=True)).to_have_value("65")
    opened.value.close(run_before_unload=True)
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Compare it").click()
    summary = opened.value.get_by_label("Summary")
    expect(summary).to_contain_text("GM(0,4) graduation")
    enter(opened.value, **{"Age at trial": "65", "Discount rate (%)": "0"})
    singapore = ok.get_basis("singapore-latest", trial_year=date.today().year)
    for each in ("ogden8", singapore, basis):
        expect(summary).to_contain_text(f"{ok.life_expectancy(65, 'male', each):.2f}" * 2)


@pytest.mark.browser
def test_a_projection_is_carried_into_the_explorer(page, site, tmp_path):
    page.goto(f"{site}/mortality")
    enter(page, **{"Youngest age": "65", "Age at trial": "70"})
    press(page, "Which model?")
    expect(page.get_by_role("progressbar")).to_be_in_viewport(timeout=60_000)
    expect(page.get_by_label("The figures")).to_contain_text("1. ", timeout=60_000)
    press(page, "Projection")
    enter(page, **{"Youngest age": "", "Loss ends at age": "80", "Discount rate (%)": "-1"})
    assert download(page, "Tables in Excel", tmp_path).stat().st_size > 50_000
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Use in the Explorer").click()
    expect(opened.value.locator(".ok-card").first).to_contain_text("Lee-Carter projection")
    for label, entry in (("Until age", "80"), ("Age at trial", "70"), ("Discount rate (%)", "-1")):
        expect(opened.value.get_by_role("textbox", name=label, exact=True)).to_have_value(entry)


@pytest.mark.browser
def test_the_lab_falls_back_on_a_random_walk(page, site):
    tables = public("ons-national-life-tables.xlsx")
    page.goto(f"{site}/mortality")
    page.get_by_label("Open a data file").set_input_files(tables)
    fit = page.get_by_label("The fit")
    expect(fit).to_contain_text(tables.name)
    expect(fit).not_to_contain_text("implausible")
    page.locator("[data-field=arima] select").select_option("2,1,0")
    expect(fit).to_contain_text("implausible")


def test_a_run_of_years_can_be_left_out():
    page = mortality_lab()
    page.enter({"leave_out": "1990-1992, 1995"})
    assert "1990, 1991, 1992 and 1995 is left out" in page.view["headline"]
    page.enter({"leave_out": "1992 to 1990"})
    assert "List years from" in page.shown.entries.errors["leave_out"]
