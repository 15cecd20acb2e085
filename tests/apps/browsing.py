"""Use a dashboard as a person does."""

import os
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

AXE = Path(sys.prefix, "axe.min.js")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def group(page, name):
    return page.get_by_role("group", name=name, exact=True)


def enter(place, **entries):
    for label, value in entries.items():
        box = place.get_by_label(label.replace("_", " "), exact=True)
        if box.evaluate("node => node.tagName") == "SELECT":
            box.select_option(value)
        else:
            box.fill(value)


def total(page, text):
    expect(page.locator(".ok-figure")).to_have_text(f"{text} total claimed")


def upload(page, label, name, data):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    settled(page)
    page.get_by_label(label, exact=True).set_input_files(file)


def settled(page):
    expect(page.locator(".ok-page")).to_have_attribute("aria-busy", "false")


def download(page, name, folder):
    with page.expect_download() as started:
        press(page, name)
    started.value.save_as(folder / started.value.suggested_filename)
    return folder / started.value.suggested_filename


def new_case(page, start="Blank case"):
    page.get_by_text("New case", exact=True).click()
    press(page, start)


def grid(page, name):
    return page.get_by_role("table", name=name, exact=True)


def enter_row(place, row=1, **entries):
    enter(place, **{f"{label}, row {row}": value for label, value in entries.items()})


def served_file(page, name, folder):
    """A first download goes by way of the checklist."""
    press(page, "Checklist")
    expect(page.get_by_text("This is for you, and is not served.")).to_be_visible()
    return download(page, name, folder)


def serious_faults(page):
    """What axe finds that would stop a disabled visitor, once the page has been drawn."""
    if not AXE.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "axe-core needs npm: see the Makefile"
        )
    expect(page.locator(".ok-stale")).to_have_count(0)
    if page.locator(".ok-plot").count():
        page.locator(".ok-plot .main-svg").first.wait_for()
    page.evaluate(AXE.read_text("utf-8"))
    found = page.evaluate("axe.run()")
    assert len(found["passes"]) > 10
    serious = [v for v in found["violations"] if v["impact"] in ("serious", "critical")]
    return [(v["id"], v["nodes"][0]["html"]) for v in serious]
