"""The decks that `make slides` builds, opened from their folder with no network."""

import re

import nbformat
import pytest
from playwright.sync_api import expect

from docs import lessons, slides

# Each slide on which something is cut off or lies outside its room, or on which text is small.
FAULTS = """() => [...document.querySelectorAll(".slide")].flatMap((slide, at) => {
  const content = slide.querySelector(".content"), room = content.getBoundingClientRect();
  const found = new Set(content.children.length ? [] : ["empty"]);
  for (const each of content.querySelectorAll(":not(svg *), svg text")) {
    const box = each.getBoundingClientRect();
    if (!box.width || !box.height) continue;
    const beyond = [box.right - room.right, box.bottom - room.bottom, room.left - box.left];
    if (Math.max(...beyond) > 4) found.add("overflows");
    const own = [...each.childNodes].some((node) => node.nodeType == 3 && node.data.trim());
    // A subscript or a superscript is smaller than its formula.
    const size = parseFloat(getComputedStyle(each.closest("math") ?? each).fontSize);
    if (own && size < 18) found.add("small text");
  }
  return [...found].map((fault) => `${at + 1}: ${fault}`);
})"""


@pytest.fixture(scope="module")
def decks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slides")
    slides.build(lessons.LESSONS, folder)
    return folder.as_uri()


@pytest.fixture
def projector(browser, decks):
    """A script error, or a request for anything outside the decks' folder, fails the test."""
    context = browser.new_context(offline=True, viewport={"width": 1280, "height": 720})
    faults, own = [], (decks, "data:", "blob:")
    context.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    context.on("requestfailed", lambda request: faults.append(request.url))
    context.on("weberror", lambda error: faults.append(error.error.message))
    yield context.new_page()
    context.close()
    assert faults == []


def opened(page, address):
    page.goto(address)
    page.wait_for_selector("body[data-ready]", state="attached")


def test_every_deck_holds_its_lesson_and_no_slide_overflows(decks, projector):
    faults = {}
    for path in lessons.LESSONS:
        opened(projector, f"{decks}/{path.stem}.html")
        notebook = nbformat.read(path, as_version=4)
        assert projector.locator(".js-plotly-plot").count() == len(lessons.charts(notebook))
        prose = "".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
        assert projector.locator("math[display=block]").count() == prose.count("$$") / 2
        assert "\\" not in "".join(projector.locator("math").all_text_contents()), path.name
        # Dividing a long table or a long cell loses none of it.
        built = "".join(slides.blocks(notebook))
        assert projector.locator("td").count() == built.count("<td")
        assert projector.locator(".content p").count() == len(re.findall("<p[ >]", built)) + 1
        faults[path.name] = projector.evaluate(FAULTS)
    assert {name: found for name, found in faults.items() if found} == {}

    projector.add_style_tag(content=".prose { font-size: 60px } pre { font-size: 12px }")
    assert {each.split(": ")[1] for each in projector.evaluate(FAULTS)} == {
        "overflows",
        "small text",
    }


def test_a_lecturer_can_present_by_keyboard(decks, projector):
    projector.goto(f"{decks}/index.html")
    expect(projector.get_by_role("link")).to_have_count(len(lessons.LESSONS))
    projector.keyboard.press("Tab")
    projector.keyboard.press("Enter")
    projector.wait_for_selector("body[data-ready]", state="attached")
    expect(projector.get_by_role("heading")).to_have_text("1. What is a multiplier?")
    last = projector.locator(".slide").count()
    moves = [("Space", 2), ("ArrowRight", 3), ("PageDown", 4), ("PageUp", 3), ("End", last)]
    for key, number in [*moves, ("Space", last), ("1", last), ("2", last), ("Enter", 12)]:
        projector.keyboard.press(key)
        expect(projector.locator(".slide:visible footer span").last).to_have_text(str(number))
    projector.keyboard.press("b")
    expect(projector.locator("main")).to_have_css("opacity", "0")
    projector.reload()
    expect(projector.locator(".slide:visible footer span").last).to_have_text("12")
