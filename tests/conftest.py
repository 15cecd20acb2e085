import gc
import inspect
import os
from contextlib import suppress

import pytest
from hypothesis import settings
from playwright.sync_api import Error, expect

from tests.serving import chromium, launched, served

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=80)
settings.load_profile("seeded")
expect.set_options(timeout=60_000)

# A test that calls one of these starts LibreOffice.
_OFFICE = {"converted", "recalculated"}
# Sweeps of hundreds of cases, long simulations and tests in a new Python, by how their names begin.
_HEAVY = (
    "test_a_case_is_valued_exported_and_shown_without_polars",
    "test_a_damaged_case_is_worked_or_clearly_refused",
    "test_a_damaged_file_is_read_or_clearly_refused",
    "test_a_mixed_portfolio_agrees_with_explain_on_every_row",
    "test_compares_charts",
    "test_doubts_and_alternatives_are_for_the_drafter_alone",
    "test_every_period_is_close_to_the_ons_based_figure",
    "test_it_is_within_three_hundredths_of_the_projection",
    "test_no_entries_break_",
    "test_no_run_of_clicks_and_entries_breaks_the_page",
    "test_one_spoilt_cell_changes_no_other_row",
    "test_the_explorers_charts",
    "test_the_intervals_hold_on_the_uk_and_japan",
    "test_the_lab_ranks_the_models_and_shows_its_progress",
    "test_the_papers_intervals_cover_the_truth",
    "test_the_script_recovers_mortality",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("browser")
        starts_office = _OFFICE.intersection(inspect.unwrap(item.function).__code__.co_names)
        is_served = item.get_closest_marker("browser") or "site" in item.fixturenames
        if is_served or starts_office or item.name.startswith(_HEAVY):
            item.add_marker("slow")


def pytest_collection_finish():
    # The collector would otherwise search all the loaded libraries for rubbish, again and again.
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def _shipped_tables(monkeypatch):
    monkeypatch.delenv("OGDENKIT_TABLES", raising=False)


@pytest.fixture(scope="module")
def browser():
    if chromium() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    with launched() as running:
        yield running


@pytest.fixture(scope="session")
def site():
    """One server for every test, as it takes longer to start than most of them take to run."""
    with served() as (address, _):
        yield address


@pytest.fixture
def page(browser):
    """A laptop's window. A script error, or a request to another host, fails the test."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(60_000)
    faults = []
    own = ("http://127.0.0.1:", "blob:", "data:")
    context.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    context.on("weberror", lambda error: faults.append(error.error.message))
    context.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
    yield context.new_page()
    # A tab that is closed says so, which ends its kernel.
    for tab in context.pages:
        with suppress(Error):
            tab.evaluate("dispatchEvent(new Event('beforeunload'))")
    context.close()
    assert faults == []
