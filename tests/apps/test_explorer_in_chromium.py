import io
import re
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import ogdenkit as ok
from ogdenkit.apps.lab_contents import RUN_AGAIN
from tests.apps.browsing import enter, settled
from tests.paths import ROOT
from tests.serving import served, wait_until

pytestmark = pytest.mark.browser

DRAWN = """[...document.querySelectorAll('.ok-plot')]
    .map(plot => plot.querySelector('.cartesianlayer')?.innerHTML)"""


@pytest.fixture
def explorer(page, site):
    page.goto(site)
    page.get_by_role("link", name="Explorer").click()
    expect(page.locator(".ok-plot.js-plotly-plot")).to_have_count(8)
    return page


def field(page, label):
    return page.get_by_label(label, exact=True)


def pick(page, group, option):
    field(page, group).get_by_label(option, exact=True).click()


def reads(page, multiplier, lump_sum=None):
    card = page.get_by_role("region", name="Ogden 8")
    expect(card.locator(".ok-figure strong")).to_have_text(multiplier)
    if lump_sum:
        expect(card.locator(".ok-sum")).to_have_text(lump_sum)


def test_each_input_through_the_books_examples(explorer):
    page = explorer
    field(page, "Discount rate (%) slider").fill("-0.25")
    reads(page, "33.59", "£722,250")  # Example 7
    expect(page.locator(".ok-figure")).to_have_count(3)
    expect(page.locator("details").first).to_contain_text("Table 12, row 35, column -0.25%")
    pick(page, "Disabled", "Yes")
    field(page, "Annual loss").fill("£5,000")
    reads(page, "33.59", "£73,900")

    pick(page, "Give", "Dates")  # Example 8
    field(page, "Date of birth").fill("1/3/1972")
    field(page, "Date of trial").fill("1 March 2020")
    field(page, "Jurisdiction").select_option("Scotland")
    pick(page, "Sex", "Male")
    field(page, "Retirement age slider").fill("65")
    pick(page, "Employed", "No")
    field(page, "Highest qualification").select_option("1")
    reads(page, "17.55", "£9,650")
    expect(field(page, "Discount rate (%)")).to_have_value("-0.75")
    pick(page, "Allow for time out of work by", "My own factor")
    field(page, "Your reduction factor").fill("0.85")
    reads(page, "17.55", "£74,600")
    pick(page, "Allow for time out of work by", "Nothing")
    pick(page, "The loss runs", "For life")
    reads(page, "42.75", "£213,750")

    pick(page, "Give", "An age")  # Example 16
    field(page, "Age at trial slider").fill("52")
    field(page, "Discount rate (%)").fill("-0.75%")
    pick(page, "The loss runs", "From retirement")
    reads(page, "24.20")
    field(page, "Ogden method").select_option("subtraction")
    expect(page.locator("details").first).to_contain_text("Subtraction: paragraphs 36 and 50")
    field(page, "CMI table").select_option("ill-health pensioners, by amounts")
    pick(page, "Compare", "Singapore")
    expect(page.locator(".ok-card h2")).to_have_text(
        ["Ogden 8", re.compile("CMI SIMA03 projected")]
    )


def test_every_chart_redraws_and_a_bad_entry_is_explained_beside_its_field(explorer):
    for label, value in (
        ("Age at trial", "47"),
        ("Discount rate (%)", "2.5"),
        ("Retirement age", "60"),
    ):
        before = explorer.evaluate(DRAWN)
        field(explorer, label).fill(value)
        explorer.wait_for_function(
            f"old => {DRAWN}.every((now, at) => now && now !== old[at])", arg=before
        )

    age = field(explorer, "Age at trial")
    age.fill("<b>forty</b>")
    expect(age).to_have_accessible_description(re.compile("'<b>forty</b>' is not a number"))
    expect(age).to_have_attribute("aria-invalid", "true")
    expect(explorer.locator(".ok-figure")).to_have_count(0)
    expect(age).to_have_value("<b>forty</b>")
    age.fill("35")
    expect(explorer.locator(".ok-figure")).to_have_count(3)
    expect(age).to_have_attribute("aria-invalid", "false")


def test_the_keyboard_alone_reaches_a_figure_and_its_download(explorer):
    def tab_to(target):
        for _ in range(50):
            explorer.keyboard.press("Tab")
            if target.evaluate("node => node === document.activeElement"):
                return
        pytest.fail("Tab never reached it")

    field(explorer, "Jurisdiction").select_option("Singapore")
    expect(field(explorer, "Discount rate (%)")).to_have_value("2.5")
    tab_to(field(explorer, "Discount rate (%) slider"))
    # Faster than the replies come, so a late one must not drag the slider back.
    for _ in range(11):
        explorer.keyboard.press("ArrowLeft")
    reads(explorer, "33.59", "S$722,250")
    tab_to(explorer.get_by_role("button", name="CSV"))
    with explorer.expect_download() as download:
        explorer.keyboard.press("Enter")
    assert "result,Ogden 8,Multiplier,,33.59" in Path(download.value.path()).read_text("utf-8-sig")


def test_nothing_runs_off_the_side(explorer):
    for width in (360, 800, 1366):
        explorer.set_viewport_size({"width": width, "height": 700})
        explorer.get_by_role("button", name="Show the working").last.click()
        expect(explorer.locator("details").last.get_by_text("Life expectancy")).to_be_in_viewport()
        explorer.wait_for_function(
            "[...document.querySelectorAll('.ok-page :is(.main-svg, input, select, table)')]"
            f".every(node => node.getBoundingClientRect().right <= {width})"
        )


def test_back_a_reload_and_a_link_restore_the_view(explorer, site):
    page = explorer
    pick(page, "Give", "Dates")
    field(page, "Date of birth").fill("1/3/1985")
    field(page, "Date of trial").fill("1/3/2020")
    reads(page, "33.59", "£722,250")  # Example 7
    link = page.url
    assert link == f"{site}/explorer#rate=-0.25&age=35"
    # Changes that are closer together than this are one step of Back.
    page.wait_for_timeout(1600)
    pick(page, "Disabled", "Yes")
    reads(page, "33.59", "£369,500")
    page.go_back()
    reads(page, "33.59", "£722,250")

    page.get_by_role("link", name="ogdenkit").click()
    page.go_back()
    reads(page, "33.59", "£722,250")
    page.reload()
    expect(field(page, "Date of birth")).to_have_value("1/3/1985")
    reads(page, "33.59", "£722,250")

    other = page.context.new_page()
    other.goto(link)
    reads(other, "33.59", "£722,250")
    expect(field(other, "Date of birth")).to_have_value("")
    other.evaluate("location.hash += '&disabled=yes'")
    reads(other, "33.59", "£369,500")


def test_compare_on_a_phone_keeps_its_results_and_refusals_in_view(page, site):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(f"{site}/compare")
    summary = page.get_by_role("region", name="Summary")
    expect(summary.get_by_role("rowheader", name="Ogden 8")).to_be_in_viewport()
    opener = page.get_by_label("Value a case file on each")
    opener.set_input_files({"name": "x.toml", "mimeType": "text/plain", "buffer": b"format = 1"})
    expect(page.get_by_text("That was not done")).to_be_in_viewport()
    opener.set_input_files(ROOT / "examples/ogden-05.toml")
    page.get_by_text("Head by head").click()
    page.get_by_role("region", name="The gaps by age").wait_for()
    cut_off = "nodes => nodes.filter(node => node.scrollWidth > node.clientWidth).length"
    assert page.locator("html, .ok-document").evaluate_all(cut_off) == 0
    field(page, "Age at trial").fill("x")
    expect(page.locator(".ok-brief")).to_contain_text("Please check “Age at trial”")
    expect(page.locator(".ok-brief")).to_be_in_viewport()

    field(page, "Age at trial").fill("65")
    opener.set_input_files(ROOT / "examples/child.toml")
    expect(page.get_by_text("The case fixes the length of life")).to_be_visible()
    enter(page, Measure_from="SPMA03Light")
    settled(page)
    enter(page, Explain="SPMA03Heavy")
    expect(page.get_by_text("Why CMI SPMA03Heavy differs from CMI SPMA03Light")).to_be_attached()
    expect(summary).not_to_contain_text("No figure")


LINKED = """import ipywidgets
from ogdenkit import apps, plots

page = apps.explorer(age=50, rate="-0.25%")
slider = ipywidgets.FloatSlider(min=16, max=60, step=1)
ipywidgets.link((page, "age"), (slider, "value"))
ipywidgets.VBox([slider, page, apps.live_chart("tornado", page)])"""


CUT_SHORT = """cards => cards.filter((card) => {
  const right = (node) => node.getBoundingClientRect().right;
  const output = card.closest(".jp-OutputArea-output");
  return card.scrollWidth > card.clientWidth || right(card) > right(output);
})"""


def brightness(part):
    return np.asarray(Image.open(io.BytesIO(part.screenshot())).convert("L")).mean() / 255


def test_in_jupyterlab_the_explorer_is_linked_fits_follows_the_theme_and_opens_again(
    page, tmp_path, monkeypatch
):
    page.set_viewport_size({"width": 1400, "height": 900})
    cells = list(map(nbformat.v4.new_code_cell, (LINKED, 'plots.survival(40, "male")')))
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "try.ipynb")
    monkeypatch.setenv("JUPYTER_CONFIG_DIR", str(tmp_path / "config"))
    lab = [sys.executable, "-m", "ogdenkit", "lab", f"--folder={tmp_path}", "--no-browser"]
    exposed = "--LabApp.expose_app_in_browser=True"

    def command(name, **arguments):
        run = "([name, given]) => jupyterapp.commands.execute(name, given).then(() => null)"
        page.evaluate(run, [name, arguments])

    with served([*lab, "--allow-root", "--IdentityProvider.token=test", exposed]) as (address, _):
        page.goto(f"{address}/lab/tree/try.ipynb?token=test")
        expect(page.get_by_text("| Idle")).to_be_visible()
        page.locator(".jp-Cell .cm-content").first.click()
        page.keyboard.press("Control+Enter")
        expect(field(page, "Age at trial")).to_have_value("50")
        readout, handle = page.locator(".widget-readout"), page.locator(".noUi-handle")
        readout.fill("35")
        readout.press("Enter")
        reads(page, "33.59", "£722,250")  # Example 7
        field(page, "Age at trial").fill("40")
        expect(handle).to_have_attribute("aria-valuenow", "40.0")

        handle.drag_to(page.locator(".noUi-target"), target_position={"x": 0, "y": 2}, force=True)
        expect(field(page, "Age at trial")).to_have_value("16")
        reads(page, f"{ok.ogden_table(12)['-0.25%'][16]:.2f}")
        expect(page.locator(".ok-plot.js-plotly-plot")).to_have_count(9)
        assert page.locator("script[src^=blob]").count() == 1
        assert "#" not in page.url

        command("notebook:move-cursor-down")
        command("notebook:run-cell")
        expect(page.locator(".jp-FileBrowser")).to_be_visible()
        assert page.locator(".ok-card").evaluate_all(CUT_SHORT) == []
        kinds = ".ok-card", ".ok-plot", ".js-plotly-plot:not(.ok-plot)"
        parts = [page.locator(kind).first for kind in kinds]
        assert min(map(brightness, parts)) > 0.7
        command("apputils:change-theme", theme="JupyterLab Dark")
        expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
        expect(page.locator("#jupyterlab-splash")).to_have_count(0)
        assert max(map(brightness, parts)) < 0.3

        command("docmanager:save")
        wait_until(lambda: "model_id" in (tmp_path / "try.ipynb").read_text(), "It was not saved")
        saved = f"{address}/api/contents/try.ipynb?token=test"
        # While its kernel lives, a notebook that is opened again keeps its widgets.
        assert "model_id" in page.request.get(saved).text()
        page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
        command("application:close-all")
        command("docmanager:open", path="try.ipynb")
        expect(page.locator(".jp-OutputArea-output").first).to_have_text(RUN_AGAIN)
        page.close()
