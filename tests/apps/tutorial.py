"""The steps of docs/tutorial-solicitor.md. A test follows them, and so does docs/gallery.py."""

from playwright.sync_api import expect

from tests.apps.browsing import download, enter, enter_row, grid, new_case, press, total


def find_the_multiplier(page, site):
    page.goto(site)
    page.get_by_role("link", name="Explorer").first.click()
    enter(page, Age_at_trial="40", Annual_loss="30,000")
    # Table 12 at 40 and 0.5%, times Table C's factor, times the loss.
    expect(page.locator(".ok-card .ok-sum").first).to_have_text("£650,400")


def add_head(page, kind):
    page.get_by_text("Add a head", exact=True).click()
    page.locator(".ok-menu[open]").get_by_role("button", name=kind, exact=True).click()
    expect(page.get_by_label("Name", exact=True)).to_have_value(kind)


def draft_the_schedule(page, site, folder):
    page.goto(f"{site}/schedule")
    new_case(page)
    enter(page, Sex="female", Date_of_birth="1/7/1986", Retirement_age="68")
    enter(page, Date_of_trial="1/7/2026", Date_of_injury="1/7/2024")
    add_head(page, "Loss of earnings")
    enter_row(grid(page, "But for the injury: periods"), From="injury", Amount="30,000")
    for label, choice in ("Disabled", "No"), ("Employed", "Yes"):
        page.get_by_label(label, exact=True).select_option(label=choice)
    enter(page, Level_of_education="2")
    add_head(page, "Recurring cost")
    enter(page, Name="Physiotherapy")
    enter_row(grid(page, "Periods"), Amount="1,000")
    # 60,000 and its interest of 2,616, and 30,000 × 21.68, and 1,000 × 42.10.
    total(page, "£755,116")
    press(page, "Word")
    expect(page.get_by_text("This is for you, and is not served.")).to_be_visible()
    return download(page, "Word", folder)
