"""No dashboard loses work to a reload, a dropped connection or a restart of the server.

A man of 40 has 39.82 for life at 0.5%, in Table 1, and a woman of 35 has 29.75 to 68, in Table 12.
"""

import re

import pytest
from playwright.sync_api import expect

from ogdenkit import apps
from tests.apps.browsing import download, enter, enter_row, new_case, press, total
from tests.paths import DATA, ROOT
from tests.serving import SERVE_COLD, free_port, running

FILES = DATA / "files"


def restored(page):
    page.reload()
    press(page, "Restore it")


def test_a_portfolio_keeps_its_file_its_columns_and_its_entries(page, site, tmp_path):
    page.goto(f"{site}/portfolio")
    expect(page.get_by_text("An example: made-up claims")).to_be_visible()
    page.get_by_label("Open a file of claims").set_input_files(FILES / "claims-blank-headings.csv")
    expect(page.get_by_role("button", name="Excel", exact=True)).to_be_disabled()
    press(page, "Column 5 holds “End age”")
    page.get_by_label("Column 6, , holds").select_option("annual_loss")
    expect(page.get_by_role("cell", name="297,500")).to_be_visible()
    page.get_by_label("Also total at (%)").fill("1.25")
    for _ in range(2):
        restored(page)
        expect(page.get_by_role("cell", name="297,500")).to_be_visible()
        expect(page.get_by_role("cell", name="1.25%")).to_be_visible()
    assert download(page, "CSV", tmp_path).name == "valued.csv"

    other = page.context.new_page()
    other.goto(f"{site}/portfolio")
    expect(other.get_by_text("An example: made-up claims")).to_be_visible()
    expect(other.get_by_role("button", name="Restore it")).to_be_hidden()
    page.reload()
    press(page, "Discard it")
    assert "claims-blank" not in page.evaluate("JSON.stringify(sessionStorage)")
    assert page.evaluate("sessionStorage.length") == 1


def test_members_and_a_mortality_file_are_kept(page, site, tmp_path):
    page.goto(f"{site}/schemes")
    page.get_by_label("Value a file of members").set_input_files(
        ROOT / "examples/ukaea-members.csv"
    )
    expect(page.get_by_text("The members in ukaea-members.csv")).to_be_visible()
    restored(page)
    expect(page.get_by_text("The members in ukaea-members.csv")).to_be_visible()
    assert download(page, "Excel", tmp_path).name == "members.xlsx"

    page.goto(f"{site}/mortality")
    expect(page.get_by_text("An example:")).to_be_visible()
    page.locator("[data-action=open]").set_input_files(FILES / "scheme-males-in-bands.csv")
    expect(page.get_by_text("It passes 7 of 7 tests.")).to_be_visible()
    expect(page.get_by_text("An example:")).to_have_count(0)
    restored(page)
    expect(page.get_by_text("It passes 7 of 7 tests.")).to_be_visible()


def test_the_explorer_keeps_a_table_and_needs_no_question_without_one(page, site):
    page.goto(f"{site}/explorer")
    enter(page, Age_at_trial="41")
    expect(page).to_have_url(re.compile("age=41"))
    page.reload()
    expect(page.get_by_label("Age at trial", exact=True)).to_have_value("41")
    expect(page.get_by_role("button", name="Restore it")).to_be_hidden()
    page.locator("[type=file]").first.set_input_files(DATA / "life-tables/period-2020-22.csv")
    expect(page.get_by_text("In use: period-2020-22.csv")).to_be_visible()
    restored(page)
    expect(page.get_by_text("In use: period-2020-22.csv")).to_be_visible()
    expect(page.get_by_label("Age at trial", exact=True)).to_have_value("41")
    expect(page.get_by_text("Add the file again")).to_be_hidden()


def test_a_request_that_was_lost_is_sent_again(page, site):
    page.goto(f"{site}/schedule")
    total(page, "£648,350")
    page.evaluate(
        """() => {
          const send = WebSocket.prototype.send;
          WebSocket.prototype.send = function () { WebSocket.prototype.send = send; this.close(); };
        }"""
    )
    enter(page, Title="Typed as the line dropped")
    expect(page.get_by_role("heading", name="Typed as the line dropped")).to_be_visible()


def test_rows_that_were_typed_with_no_server_come_back(page):
    port = free_port()
    command = [*SERVE_COLD, f"--port={port}"]
    page.on("dialog", lambda asked: asked.accept())
    with running(command, port):
        page.goto(f"http://127.0.0.1:{port}/schedule")
        new_case(page)
        expect(page.get_by_text("and then add the heads of loss.")).to_be_visible()
        page.get_by_label("Add items from a spreadsheet").set_input_files(
            FILES / "quantity-and-price.csv"
        )
        rows = page.locator("[data-grid$=items]")
        expect(rows.get_by_label("Rate, row 1")).to_have_value("55")
    enter_row(rows, 2, Description="Taxi", Amount="25")
    with running(command, port):
        enter_row(rows, 3, Description="Bus", Amount="4")
        restored(page)
        for row, amount in ((2, "25"), (3, "4")):
            expect(rows.get_by_label(f"Amount, row {row}")).to_have_value(amount)
        expect(page.get_by_text("In use: quantity-and-price.csv")).to_be_visible()


@pytest.mark.parametrize("make", [apps.portfolio, apps.schedule])
def test_a_request_that_comes_twice_is_taken_once(make):
    page, sent = make(), []
    page.send = lambda message, buffers=None: sent.append(message["type"])
    page._receive(None, {"type": "heard", "request": "a-1"}, [])
    for _ in range(2):
        action = "open-sample" if make is apps.portfolio else "items-sample"
        page._receive(None, {"changes": {}, "action": action, "request": "a-1"}, [])
    assert sent == ["unheard", "file"]
