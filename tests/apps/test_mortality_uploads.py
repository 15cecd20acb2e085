"""A user's own mortality file, on each dashboard that takes one."""

import re
from datetime import date
from html import unescape

import numpy as np
import pytest
from playwright.sync_api import expect

import ogdenkit as ok
from ogdenkit import mortality
from ogdenkit.apps import compare, explorer, mortality_lab, schedule
from ogdenkit.files.text import Upload
from tests.apps.browsing import download, enter, press
from tests.paths import DATA
from tests.schedules.cases import case, yearly

FILES = DATA / "mortality"
FOR_LIFE_AT_NIL = {"period": "life", "rate": "0", "age": "70"}


def table(header, *rates, youngest=20):
    """Each column has one rate at every age, to 110."""
    rows = (",".join(map(str, (age, *rates))) for age in range(youngest, 111))
    return "\n".join((header, *rows)).encode()


def years_from_70(q):
    return f"{sum((1 - q) ** n for n in range(1, 41)) + 0.5:.2f}"


def text(page):
    return " ".join(unescape(re.sub("<[^>]+>", " ", page.view["headline"])).split())


def sent(page, action):
    """The file that an action downloads."""
    files = []
    page.send = lambda message, buffers: files.append(Upload(message["name"], buffers[0]))
    page.enter({}, action)
    return files[0]


def test_a_table_of_men_leaves_a_woman_as_she_is():
    page = explorer()
    before = page.view["brief"], dict(page.view["values"])
    page.enter({}, "basis:men.csv", table("Age,Male qx", 0.1))
    assert (page.view["brief"], page.view["values"]) == before
    assert re.search(r"men No figure\. [^.]*male", text(page))
    assert text(page).count("No figure") == 1


def test_a_table_that_starts_at_60_leaves_the_age_as_it_is():
    page = compare()
    before = page.view["brief"]
    page.enter({}, "basis:old.csv", table("Age,Male qx", 0.1, youngest=60))
    assert (page.view["brief"], page.view["values"]["age"]) == (before, "55")
    assert "old covers ages 60 to 110" in text(page)
    page.enter({"age": "70", "rate": "0"})
    assert page.view["brief"].endswith(f"old: {years_from_70(0.1)}")


@pytest.mark.parametrize("make", [explorer, compare, mortality_lab, schedule])
@pytest.mark.parametrize("data", [b"Dear Sir, we enclose\nour report, as asked", b"\x89PNG\0", b""])
def test_a_file_that_is_not_a_table_leaves_the_figures(make, data):
    page, verb = make(), {mortality_lab: "open", schedule: "table"}.get(make, "basis")
    before = page.view["brief"], page.view["toolbar"], dict(page.view["values"])
    page.enter({}, f"{verb}:<b>.txt", data)
    if make is mortality_lab:
        # Its example must not be downloaded in place of the user's file.
        assert page.view["brief"].startswith("No figures yet")
    else:
        assert (page.view["brief"], page.view["toolbar"], page.view["values"]) == before
    assert "<b>.txt was not used" in text(page)
    assert "<b>" not in page.view["headline"]
    assert "<select" not in page.view["headline"]
    assert "Sample file" in page.view["headline"] + page.view["toolbar"]


@pytest.mark.parametrize(
    ("data", "asked", "answers"),
    [
        (table("age,male,female", 0.2, 0.1), "Figures: ", ["choose:holds:qx"]),
        (table("Age,Female qx", 100), "per 1,000", ["choose:per:1000"]),
        (table("Age,qx", 0.1), "Sex: ", ["choose:sex:female"]),
        (table("Alter,Wert", 0.1), "Say what", ["column:0:age", "column:1:female qx"]),
        (table("Women\nAge,A qx,B qx", 0.2, 0.1), "Table: ", ["choose:table:B qx"]),
        (table("Women qx\nAge,2000,2001", 0.1, 0.2), "Rates: ", ["choose:year:2000"]),
    ],
    ids=["measure", "scale", "sex", "columns", "table", "year"],
)
def test_the_screen_can_answer_whatever_the_file_leaves_open(data, asked, answers):
    page = explorer()
    page.enter(FOR_LIFE_AT_NIL)
    before = page.view["brief"]
    page.enter({}, "basis:own.csv", data)
    assert page.view["brief"] == before
    assert asked in text(page)
    assert not re.search(r"'\w+x'|trial_year", text(page))
    for answer in answers:
        page.enter({}, f"basis-{answer}")
    assert f"multiplier {years_from_70(0.1)}" in page.view["brief"]
    assert "In use: own.csv" in text(page)
    assert "is read as female chances" in sent(page, "download:.csv").data.decode().replace(
        "are", "is"
    )
    page.enter({}, "basis-remove")
    assert page.view["brief"] == before


def test_rates_by_year_follow_the_date_of_trial():
    page = explorer()
    page.enter({}, "basis:own.csv", table("Women qx\nAge,2020,2021", 0.9 / 4, 0.1))
    assert f"The trial is in {date.today().year}" in text(page)
    dates = {"age_by": "dates", "born": "1/6/1951", "trial": "1/6/2021"}
    page.enter(FOR_LIFE_AT_NIL | dates)
    assert page.view["brief"].startswith(f"own (2021): multiplier {years_from_70(0.1)}")


def test_compare_removes_one_table_and_keeps_the_others():
    page = compare()
    page.enter({"age": "70", "rate": "0", "bases": ["ogden8"]})
    for n in range(1, 6):
        page.enter({}, f"basis:t{n}.csv", table("Age,Male qx", n / 50))
    assert "t5.csv was not used. Up to 4 files" in text(page)
    page.enter({"first": "basis2"})
    page.enter({}, "basis2-remove")
    shown = page.view["brief"].split("; ")
    assert shown[1:] == [f"t{n}: {years_from_70(n / 50)}" for n in (1, 3, 4)]


def test_the_sample_table_is_read_as_it_stands():
    page = explorer()
    basis = mortality.read_basis(sent(page, "basis-sample"))
    ours, shipped = (ok.life_expectancy(65, ["m", "f"], each) for each in (basis, "cmi"))
    assert ours == pytest.approx(shipped, abs=1e-3)
    assert basis.period == 2003


def test_a_case_takes_a_corrected_table_and_opens_again_with_it(tmp_path):
    page = schedule(case(yearly()))
    before = page.view["brief"]
    page.enter({}, "table:own.csv", table("age,male,female", 0.02, 0.01))
    page.enter({}, "table-choose:holds:qx")
    living = (0.99 / 0.9975) ** np.arange(76)
    assert page.case.schedule().total == round((living.sum() - 0.5) * 100) * 10
    for file in (sent(page, "table-save"), sent(page, "download:.toml")):
        (tmp_path / file.name).write_bytes(file.data)
    assert ok.load_case(tmp_path / file.name).schedule().total == page.case.schedule().total
    page.enter({}, "table-remove")
    assert page.view["brief"] == before
    page.enter({}, "table:own.csv", table("Age,Female qx", 0.01))
    assert page.case.basis == "own.csv"
    page.enter({}, "undo")
    assert "In use" not in text(page)


def lab(name):
    page = mortality_lab()
    page.enter({}, f"open:{name}", (FILES / name).read_bytes())
    return page


def test_the_lab_saves_no_sex_that_it_would_refuse():
    page = lab("scheme-nine-female-deaths.csv")
    saved = mortality.read_basis(sent(page, "basis"))
    assert saved.sexes == ("male",)
    for said in (text(page), saved.notes[-1]):
        assert "for males alone. It leaves out females: There are too few deaths" in said


def test_eight_years_open_on_graduation():
    page = lab("scheme-eight-years.csv")
    assert (page.view["errors"], page.view["brief"][:3]) == ({}, "GM(")


def test_the_lab_follows_the_heading_of_the_ages():
    page = lab("scheme-age-nearest.csv")
    page.enter({}, "add1-choose:sex:male")
    assert "Ages are at the nearest birthday, and exposures are central." in page.basis.notes


def test_a_wrong_file_in_the_lab_is_removed_alone():
    page, data = mortality_lab(), mortality.example_experience()
    deaths, exposures = (each("female").to_csv().encode() for each in (data.deaths, data.exposures))
    page.enter({}, "open:female deaths.csv", deaths)
    page.enter({}, "add:wrong.csv", exposures)
    page.enter({}, "add2-choose:sex:male")
    assert "Figures: The file does not say what kind" in text(page)
    page.enter({}, "add2-choose:holds:exposure")
    page.enter({}, "add:female exposures.csv", exposures)
    assert "no deaths for males" in text(page)
    page.enter({}, "add2-remove")
    assert page.basis.sexes == ("female",)
    before = page.view["brief"]
    for action, file in (("add:female deaths again.csv", deaths), ("open:letter.txt", b"Dear Sir")):
        page.enter({}, action, file)
        assert (page.view["brief"], text(page).count("In use")) == (before, 2)
    page.enter({}, "open:sample.csv", sent(page, "add-sample").data)
    assert (page.basis.sexes, text(page).count("In use")) == (("male", "female"), 1)


def test_a_youngest_age_is_judged_under_its_own_field():
    page = lab("scheme-eight-years.csv")
    page.enter({"first_age": "50"})
    assert page.view["errors"] == {
        "first_age": "Enter a whole number from 60 to 100, as in the data."
    }


def test_a_youngest_age_above_40_holds_up_only_the_interval():
    page = mortality_lab()
    page.enter({"first_age": "50"})
    assert list(page.view["errors"]) == ["age"]
    assert "years at 65" in text(page)
    assert page.basis.ages[0] == 50
    assert "It waits for the age" in page.finish()


def test_the_formula_that_bic_chooses_is_listed_and_written_out():
    page = mortality_lab()
    page.enter({}, "tab:graduation")
    data = mortality.example_experience("pensioners")
    best = mortality.graduate(data, "male").formula
    field = next(f for _, group in page.view["form"] for f in group if f["name"] == "formula")
    searched = {f"GM({r},{s})" for r, s in mortality.search_orders(data, "male").index}
    assert searched <= {label for _, label in field["options"]}
    assert best.name in page.view["hints"]["formula"]
    # Work the formula as it is written, at age 80.
    written = re.search(r"μ\(x\) = (.*?), where", text(page))[1].replace("−", "-")
    terms = re.sub(r" C(\d)\(t\)", r" * cos(\1 * arccos(0.2))", written)
    assert eval(terms, vars(np).copy()) == pytest.approx(best.mu(80), rel=1e-5)


@pytest.mark.browser
def test_a_table_is_corrected_and_removed_in_the_browser(page, site, tmp_path):
    (tmp_path / "expert.csv").write_bytes(table("age,male,female", 200, 100))
    page.goto(f"{site}/explorer")
    page.get_by_role("radio", name="For life").check()
    enter(page, **{"Age at trial": "70", "Discount rate (%)": "0"})
    assert download(page, "Sample file", tmp_path).suffix == ".csv"
    page.get_by_label("Add your own table", exact=True).set_input_files(tmp_path / "expert.csv")
    expect(page.get_by_role("alert").filter(has_text="was not used")).to_be_in_viewport()
    enter(page, **{"Figures of expert.csv": "qx"})
    expect(page.locator(".ok-file")).to_contain_text("per 1,000 or per 100,000")
    enter(page, **{"Scale of expert.csv": "1000"})
    expect(page.locator(".ok-card").first).to_contain_text(years_from_70(0.1))
    press(page, "Remove expert.csv")
    expect(page.locator(".ok-card")).to_have_count(3)
