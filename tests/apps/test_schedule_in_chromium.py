import re
import time
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.apps.browsing import (
    download,
    enter,
    enter_row,
    grid,
    group,
    new_case,
    press,
    served_file,
    total,
)
from tests.office import recalculated, total_in, word_text
from tests.paths import ROOT
from tests.serving import SERVE_COLD, kernel_id, served

pytestmark = pytest.mark.browser


def test_example_7_from_a_blank_page_to_word_and_excel(page, site, tmp_path):
    page.goto(site)
    page.get_by_role("link", name=re.compile("^Schedule")).click()
    new_case(page)
    expect(page.get_by_label("Age at trial")).to_have_value("")
    enter(page, Sex="female", Age_at_trial="35", Retirement_age="68", Date_of_trial="1/7/2022")
    page.get_by_text("Add a head").click()
    press(page, "Loss of earnings")
    enter_row(grid(page, "But for the injury: periods"), Amount="£25,000")
    enter(
        group(page, "But for the injury"),
        Disabled="no",
        Employed="yes",
        Highest_qualification="A-level or equivalent",
    )
    total(page, "£722,250")
    press(page, "Add residual earnings")
    enter_row(grid(page, "Residual earnings: periods"), Amount="5 000")
    enter(group(page, "Residual earnings"), Disabled="yes", Employed="yes", Level_of_education="2")
    enter(page, Name="=1+1")
    total(page, "£648,350")
    saved = download(page, "Save", tmp_path)
    assert 'rate = "-0.25%"' in saved.read_text("utf-8")

    tab = page.context.new_page()
    tab.goto(f"{site}/schedule")
    tab.get_by_label("Open", exact=True).set_input_files(saved)
    press(tab, "=1+1")
    expect(tab.get_by_role("button", name="Restore it")).to_be_hidden()
    press(tab, "Copy =1+1")
    expect(tab.get_by_label("Name", exact=True)).to_have_value("=1+1 (2)")
    enter(tab, Name="<b>x</b>")
    # The copy claims the same income, until its periods say that it is another.
    expect(tab.get_by_text("both claim the same income").first).to_be_visible()
    for side in ("But for the injury", "Residual earnings"):
        enter_row(grid(tab, f"{side}: periods"), Label="Second job")
    total(tab, "£1,296,700")
    total(page, "£648,350")  # The first tab is another visitor.

    tab.on("dialog", lambda asked: asked.accept())
    # Reloaded before the last entry has even been sent.
    enter_row(grid(tab, "But for the injury: periods"), Amount="5,0")
    enter(tab, Narrative="Half a thought")
    tab.reload()
    press(tab, "Restore it")
    expect(tab.get_by_label("Narrative")).to_have_value("Half a thought")
    enter_row(grid(tab, "But for the injury: periods"), Amount="five")
    amount = grid(tab, "But for the injury: periods").get_by_label("Amount, row 1")
    expect(amount).to_have_accessible_description(re.compile("not a number"))
    amount.fill("25,000")
    total(tab, "£1,296,700")
    enter(tab, Section="<b>x</b>")
    expect(tab.locator(".js-plotly-plot").first).to_contain_text("2. <b>x</b>")
    expect(tab.locator(".ok-page b")).to_have_count(0)

    # The first download waits until the checklist has been seen.
    press(tab, "Word")
    text = " ".join(word_text(download(tab, "Download the Word file", tmp_path)))
    assert all(each in text for each in ("=1+1.", "<b>x</b>.", "Half a thought", "1,296,700.00"))
    workbook = download(tab, "Excel", tmp_path)
    (again,) = recalculated(tmp_path, [openpyxl.load_workbook(workbook)])
    assert total_in(workbook) == total_in(again) == 1_296_700


def test_a_counter_schedule_and_a_bad_upload(page, site, tmp_path):
    page.goto(f"{site}/schedule")
    (tmp_path / "big.toml").write_text("#" * 3_000_000)
    page.get_by_label("Open", exact=True).set_input_files(tmp_path / "big.toml")
    expect(page.get_by_text("over 1,000,000 bytes")).to_be_visible()
    total(page, "£648,350")
    other = (ROOT / "examples/ogden-07.toml").read_text("utf-8").replace("25_000", "24_000")
    (tmp_path / "other.toml").write_text(other, "utf-8")
    press(page, "Counter-schedule")
    page.get_by_label("Open the other side’s case").set_input_files(tmp_path / "other.toml")
    expect(page.get_by_role("row", name="Multiplicands and periods")).to_contain_text("-28,890.00")
    expect(page.locator(".js-plotly-plot").first).to_contain_text("£619,460")


def test_typing_outlives_a_dropped_connection_and_never_reaches_the_disk(
    page, tmp_path, monkeypatch
):
    secret = "Zq7-confidential"
    for name in ("HOME", "TMPDIR", "IPYTHONDIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    with served(SERVE_COLD, tmp_path) as (address, log):
        page.goto(f"{address}/schedule")
        enter(page, Title=secret, Age_at_trial=secret)
        expect(page.get_by_text(f"'{secret}' is not a number").first).to_be_visible()
        enter(page, Age_at_trial="35")
        press(page, "Checklist")
        for name in ("Word", "Excel", "PDF", "Save"):
            with page.expect_download():
                press(page, name)

        page.on("dialog", lambda asked: asked.accept())
        kernel = kernel_id(page.content())
        page.evaluate("WebSocket.prototype.send = () => {}")
        enter(page, Introduction="Typed with no server")
        page.reload()
        press(page, "Restore it")
        expect(page.get_by_label("Introduction")).to_have_value("Typed with no server")
        expect(page.get_by_label("Title")).to_have_value(secret)

        deadline = time.monotonic() + 60
        while f"Kernel shutdown: {kernel}" not in log.read_text():
            assert time.monotonic() < deadline, "The old page's kernel was not reclaimed"
            time.sleep(0.2)
        written = [path for path in [log, *tmp_path.rglob("*")] if Path(path).is_file()]
        assert [
            path for path in written if secret.lower().encode() in path.read_bytes().lower()
        ] == []


def test_example_15_from_a_blank_page(page, site, tmp_path):
    page.goto(f"{site}/schedule")
    new_case(page, "Blank fatal case")
    deceased = {"Age_at_death": "37", "Date_of_death": "1/7/2020", "Retirement_age": "65"}
    enter(group(page, "Deceased"), Sex="male", **deceased)
    widow = {"Dependant’s name": "Widow", "Relationship": "partner", "Age at trial": "38"}
    enter(group(page, "Dependant 1"), Sex="female", **widow)
    enter(page, Date_of_trial="1/7/2023")
    press(page, "Deductions and interest")
    enter(page, Full_rate_on_past_losses="0.5%")
    page.get_by_text("Add a head").click()
    press(page, "Dependency on earnings")
    enter_row(page, **{"Deceased’s income": "30,000", "Dependency fraction": "100%"})
    enter(page, Disabled="no", Employed="yes", Level_of_education="2")
    total(page, "£742,275")
    page.get_by_text("Add a head").click()
    press(page, "Dependency on pension")
    expect(page.get_by_label("Name", exact=True)).to_have_value("Dependency on pension")
    enter_row(page, **{"Deceased’s income": "18,000"})
    total(page, "£1,014,195")
    assert "1,014,195.00" in word_text(served_file(page, "Word", tmp_path))
    press(page, "Form of award")
    press(page, "Switch Dependency on pension")
    expect(page.locator(".ok-figure")).to_contain_text("or £742,275 and periodical payments")
