"""Follow the tutorials in Chromium, and draw the manual's pictures: python -m docs.gallery"""

import doctest
import subprocess
import tempfile
from contextlib import chdir
from pathlib import Path

from PIL import Image
from plotly.offline import get_plotlyjs

import ogdenkit as ok
from tests.apps.tutorial import draft_the_schedule, find_the_multiplier
from tests.office import converted
from tests.serving import launched, served

DOCS = Path(__file__).resolve().parent
FOLDER = DOCS / "pictures"


def shrink(name):
    path = FOLDER / f"{name}.png"
    Image.open(path).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(
        path, optimize=True
    )


def word_page(path, number, name):
    (printed,) = converted(path.parent, [path], "pdf")
    one_page = ["-f", f"{number}", "-l", f"{number}", "-singlefile", "-r", "90", "-gray", "-png"]
    subprocess.run(["pdftoppm", *one_page, printed, FOLDER / name], check=True)


def screen(page, name):
    page.evaluate("scrollTo(0, 0)")
    page.wait_for_timeout(3_000)
    page.screenshot(path=FOLDER / f"{name}.png")
    shrink(name)


def analysts_charts(page, scratch):
    """The tutorial's own code makes them."""
    names = {}
    text = (DOCS / "tutorial-analyst.md").read_text("utf-8").replace("```", "")
    with chdir(scratch):
        for example in doctest.DocTestParser().get_examples(text):
            exec(example.source, names)
    page.set_content('<!doctype html><div id="chart" style="width: 820px"></div>')
    page.add_script_tag(content=get_plotlyjs())
    for name in ("tornado", "curves"):
        draw = "async (text) => { await Plotly.newPlot('chart', JSON.parse(text)) }"
        page.evaluate(draw, names[name].to_json())
        page.locator("#chart").screenshot(path=FOLDER / f"{name}.png")
        shrink(name)


def main():
    with tempfile.TemporaryDirectory() as name, launched() as browser, served() as (site, _):
        scratch = Path(name)
        page = browser.new_page(viewport={"width": 1366, "height": 860})
        page.set_default_timeout(120_000)
        find_the_multiplier(page, site)
        screen(page, "explorer")
        word_page(draft_the_schedule(page, site, scratch), 1, "first-schedule-page")
        page.get_by_role("button", name="Heads of loss").click()
        page.get_by_role("button", name="Loss of earnings", exact=True).click()
        screen(page, "first-schedule")

        page = browser.new_page(viewport={"width": 1366, "height": 860})
        page.goto(f"{site}/schedule", timeout=120_000)
        page.get_by_text("Examples", exact=True).click()
        page.get_by_role("button", name="a made-up modest injury").first.click()
        page.get_by_role("button", name="Travel and other expenses", exact=True).click()
        screen(page, "schedule")
        ok.export(ok.example_case("modest").schedule(), modest := scratch / "modest.docx")
        word_page(modest, 2, "schedule-page")
        analysts_charts(browser.new_page(), scratch)


if __name__ == "__main__":
    main()
