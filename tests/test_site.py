"""The site that `make book` builds, opened from its folder with no server, and on a plain host."""

import re
import subprocess
import sys
from importlib import import_module

import nbformat
import pytest
from playwright.sync_api import expect

from docs import lessons
from tests.paths import ROOT
from tests.released.interface import MODULES
from tests.serving import hosted

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    command = [sys.executable, "-m", "sphinx", "-q", "-W", "-c", "docs/book", ".", folder]
    subprocess.run(command, cwd=ROOT, check=True)
    return folder


@pytest.fixture
def book(built):
    return built.as_uri()


@pytest.fixture
def reader(browser):
    """A window with no network. A script error, or a request that fails, fails the test."""
    context = browser.new_context(offline=True)
    faults = []
    context.on("requestfailed", lambda request: faults.append(request.url))
    context.on("weberror", lambda error: faults.append(error.error.message))
    yield context.new_page()
    context.close()
    assert faults == []


def test_the_contents_hold_every_lesson_and_every_page_of_the_manual(book, reader):
    reader.goto(f"{book}/index.html")
    links = reader.locator(".sidebar-tree a").evaluate_all("all => all.map(a => a.href)")
    pages = [*ROOT.glob("docs/**/*.md"), *lessons.LESSONS, lessons.SOLUTIONS]
    wanted = [f"{book}/{page.relative_to(ROOT).with_suffix('.html').as_posix()}" for page in pages]
    assert sorted(links) == sorted(wanted)


def test_every_lesson_draws_its_charts_and_formulae(book, reader):
    for path in lessons.LESSONS:
        reader.goto(f"{book}/notebooks/{path.stem}.html")
        saved = lessons.charts(nbformat.read(path, as_version=4))
        expect(reader.locator(".chart.js-plotly-plot")).to_have_count(len(saved))
        expect(reader.locator("math[display=block]").first).to_be_visible()
        assert "\\" not in "".join(reader.locator("math").all_text_contents()), path.name


def test_a_chart_answers_the_pointer(book, reader):
    reader.goto(f"{book}/notebooks/01-multipliers.html")
    # All three curves start at the top left, where she is 35.
    reader.locator(".chart .nsewdrag").hover(position={"x": 1, "y": 20}, force=True)
    expect(reader.locator(".hoverlayer")).to_contain_text("35")


def test_the_reference_gives_each_public_name_with_its_parameters(book, reader):
    for module in (import_module(f"ogdenkit{name}") for name in MODULES):
        reader.goto(f"{book}/docs/reference/{module.__name__.replace('.', '_')}.html")
        shown = reader.locator("dt.sig").evaluate_all("all => all.map(each => each.id)")
        called = [name for name in module.__all__ if callable(getattr(module, name))]
        assert {f"{module.__name__}.{name}" for name in called} - set(shown) == set()
    entry = reader.locator("dl.function", has=reader.locator("[id$='.factor_table']"))
    expect(entry).to_contain_text(re.compile("Parameters.*factors.*Returns.*>>> import", re.S))


def test_search_finds_a_case_in_its_lesson(book, reader):
    reader.goto(f"{book}/search.html?q=Knauer")
    expect(reader.locator("#search-results")).to_contain_text("5. Fatal claims")


def test_a_lessons_dashboard_has_still_figures_from_the_folder(book, reader):
    reader.goto(f"{book}/notebooks/13-three-bases-compared.html")
    reader.locator("iframe.dashboard").scroll_into_view_if_needed()
    shown = reader.frame_locator("iframe.dashboard")
    expect(shown.locator(".starting")).to_contain_text("shows still figures")
    expect(shown.get_by_label("Age at trial", exact=True)).to_be_disabled()
    # The lesson's own claimant: Table 1, at 40 and 0.5%.
    expect(shown.get_by_label("Summary")).to_contain_text("39.82")


def test_a_lessons_explorer_is_live_when_the_book_is_served(built, page):
    with hosted(built) as host:
        page.goto(f"{host.address}/notebooks/01-multipliers.html")
        page.locator("iframe.dashboard").scroll_into_view_if_needed()
        explorer = page.frame_locator("iframe.dashboard")
        explorer.get_by_label("Discount rate (%)", exact=True).fill("-0.25")
        # Table 12, at 35 and -0.25%.
        expect(explorer.locator(".ok-figure strong").first).to_have_text("33.59")
