"""Build the modest claim from New case with the keyboard and the clipboard alone."""

import re
import tomllib

import pytest
from playwright.sync_api import expect

import ogdenkit as ok
from tests.apps.browsing import press, total
from tests.paths import ROOT
from tests.serving import SERVE_COLD, served

pytestmark = pytest.mark.browser
MODEST = tomllib.loads((ROOT / "examples/modest.toml").read_text("utf-8"))
NAME = """() => {
  const node = document.activeElement;
  return node.getAttribute("aria-label") ?? (node.labels?.[0] ?? node).textContent.trim();
}"""


class Keyboard:
    """It reaches each control by Tab, and never by the mouse or a script."""

    def __init__(self, page):
        self.page, self.keys = page, page.keyboard

    def settle(self):
        expect(self.page.locator(".ok-page")).to_have_attribute("aria-busy", "false")

    def reach(self, name, back=False):
        self.settle()
        for _ in range(400):
            if self.page.evaluate(NAME) == name:
                return
            self.keys.press("Shift+Tab" if back else "Tab")
        pytest.fail(f"Tab does not reach {name}")

    def press(self, name, back=False, key="Enter"):
        self.reach(name, back)
        self.keys.press(key)

    def fill(self, entries):
        for name, text in entries.items():
            self.reach(name)
            self.keys.press("Control+a")
            self.keys.type(text)

    def paste(self, table, rows, as_html=False):
        """Into the table's first cell, as Excel or else Word would put them on the clipboard."""
        kinds = {"text/plain": "".join("\t".join(map(str, row)) + "\r\n" for row in rows)}
        if as_html:
            cells = ("".join(f"<td><p>{cell}</p></td>" for cell in row) for row in rows)
            kinds["text/html"] = f"<table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>"
        self.press(f"{table}: go to the table")
        self.page.evaluate(
            """kinds => navigator.clipboard.write([new ClipboardItem(Object.fromEntries(
              Object.entries(kinds).map(([type, text]) => [type, new Blob([text], {type})])))])""",
            kinds,
        )
        self.keys.press("Control+v")
        self.settle()
        self.keys.press("Escape")

    def type_across(self, table, *cells):
        self.press(f"{table}: go to the table")
        for cell in cells:
            self.keys.type(cell)
            self.keys.press("Tab")
        self.keys.press("Escape")

    def add(self, kind):
        self.press("Add a head")
        self.press(kind)


def receipts():
    columns = ("date", "description", "quantity", "unit", "rate", "amount", "end", "page")
    (items,) = (head["items"] for head in MODEST["heads"] if "items" in head)
    return [[item.get(column, "") for column in columns] for item in items]


def first_half(keys):
    keys.press("New case")
    keys.press("A modest injury")
    keys.fill({"Sex": "F", "Date of birth": "5/1/1979", "Date of trial": "5/1/2026"})
    keys.fill({"Date of injury": "18/9/2023", "Date of service": "3/2/2025"})
    keys.press("Pain, suffering and loss of amenity")
    keys.fill({"Amount": "27,500"})
    keys.press("Loss of earnings")
    keys.type_across("But for the injury: periods", "injury", "18/3/2024", "2,150", "M")
    keys.press("Add residual earnings")
    keys.type_across("Residual earnings: periods", "18/1/2024", "18/3/2024", "1190", "M")
    keys.type_across("Sick pay", "injury", "18/1/2024", "1,860")
    keys.press("Travel and other expenses")
    keys.paste("Items", receipts())
    keys.press("Family care")
    # The dated rates that these name are still to come.
    hours = (("injury", 6, 21), ("", 18, 10), ("", 52, 2))
    keys.paste(
        "Periods", [(a, f"injury + {w}w", h, "", "Family", "", "25%") for a, w, h in hours], True
    )


def second_half(keys):
    keys.press("Hourly rates")
    keys.paste("Hourly rates", [each.values() for each in MODEST["hourly_rates"]])
    keys.press("Deductions and interest")
    keys.press("Add an interim payment")
    keys.fill({"Interim payment": "2500", "Date paid": "3/6/2024"})
    keys.press("Future treatment")
    keys.fill({"Amount": "11,500", "When": "trial + 10y", "Chance": "40%"})
    keys.add("Smith v Manchester or Blamire")
    keys.fill({"Approach": "S", "Or years of net pay": "0.5"})
    expect(keys.page.get_by_label("Net pay a year")).to_be_visible()
    keys.fill({"Net pay a year": "25,800", "Reasoning": "She could not take work on her feet."})
    keys.add("Recurring cost")
    keys.type_across("Periods", "", "", "180")


def test_it_is_saved_half_done_and_finished_after_a_restart(page, tmp_path):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.on("filechooser", lambda chooser: chooser.set_files(tmp_path / "half.toml"))
    keys, asked = Keyboard(page), []
    with served(SERVE_COLD) as (address, _):
        page.goto(f"{address}/schedule")
        first_half(keys)
        expect(page.get_by_text("The case has no table of hourly rates").first).to_be_visible()
        # Leaving asks first, and the page still works for a drafter who stays.
        page.once("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
        page.evaluate("location.href = '/'")
        keys.reach("Save", back=True)
        with page.expect_download() as started:
            keys.keys.press("Enter")
        started.value.save_as(tmp_path / "half.toml")
        keys.settle()
        assert asked == ["beforeunload"]
    with served(SERVE_COLD) as (address, _):
        page.goto(f"{address}/schedule")
        keys.press("Open", key="Space")
        expect(page.get_by_text("The case has no table of hourly rates").first).to_be_visible()
        second_half(keys)
        total(page, f"£{ok.example_case('modest').schedule().total:,}")
        page.get_by_role("button", name="Remove Recurring cost").dblclick(delay=150)
        total(page, f"£{ok.example_case('modest').schedule().total - 6_516:,}")  # 180 × 36.20
        press(page, "Travel and other expenses")
        expect(
            page.get_by_role("row", name=re.compile("Travel to the clinic")).first
        ).to_contain_text("13.95")
