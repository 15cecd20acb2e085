"""`ogdenkit serve --add`, with the manual's twenty-line dashboard."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from tests.apps.browsing import enter
from tests.paths import ROOT
from tests.serving import SERVE_COLD, served

pytestmark = pytest.mark.browser

PLAIN = """import ipywidgets, beside, plotly.graph_objects as go
from ogdenkit import apps

print(beside.WORDS, open("note.txt").read())  # A secret of the code.
chart = apps.live_chart(go.Figure(go.Pie(values=[1, 3])))
button = ipywidgets.Button(description="Redraw")
button.on_click(lambda _: setattr(chart, "figure", go.Figure(go.Pie(values=[1, 4]))))
ipywidgets.VBox([button, chart])"""


@pytest.fixture(scope="module")
def added(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    (folder / "beside.py").write_text("WORDS = 'Read from'")
    (folder / "note.txt").write_text("<b>its folder</b>")
    cells = [new_markdown_cell("# R&D <i>\nSome *words*."), new_code_cell(PLAIN)]
    nbformat.write(new_notebook(cells=cells), folder / "plain.ipynb")
    notebooks = ROOT / "examples/my-dashboard.ipynb", folder / "plain.ipynb"
    with served([*SERVE_COLD, *(f"--add={path}" for path in notebooks)]) as (address, _):
        yield address


def test_the_twenty_line_dashboard_is_served_and_follows_its_form(page, added):
    page.goto(added)
    expect(page.get_by_role("link", name="Explorer")).to_be_visible()
    page.get_by_role("link", name="Care for life").click()
    expect(page.locator(".ok-plot.js-plotly-plot")).to_have_count(2)
    expect(page.get_by_label("Jurisdiction")).to_be_hidden()
    line = "document.querySelector('.ok-plot .js-line').getAttribute('d')"
    before = page.evaluate(line)

    page.get_by_label("Male", exact=True).check()
    enter(page, Age_at_trial="20", Annual_loss="1,000", **{"Discount rate (%)": "-0.25"})
    # Table 1 prints 72.46.
    expect(page.get_by_role("region", name="Ogden 8")).to_contain_text("£72,460")
    expect(page.get_by_role("img", name="Survival of a male aged 20")).to_be_visible()
    page.wait_for_function(f"old => {line} !== old", arg=before)
    assert page.locator("script[src*=plotly]").count() == 1
    page.reload()
    expect(page.get_by_role("region", name="Ogden 8")).to_contain_text("£72,460")


def test_a_notebook_runs_in_its_own_folder_and_hides_its_code(page, added):
    page.goto(added)
    page.get_by_role("link", name="R&D <i>").click()
    expect(page.locator("main")).to_contain_text("Some words. Read from <b>its folder</b>")
    # A pie is one of the kinds of chart that plotly.js starts late.
    expect(page.locator(".ok-plot")).to_contain_text("75%")
    assert page.evaluate("Plotly.unstarted.length") > 10
    page.get_by_role("button", name="Redraw").click()
    expect(page.locator(".ok-plot")).to_contain_text("80%")
    assert "secret" not in page.content()
