"""What once went wrong on screen. A page is slow to open, so each visit tries many things.

A man of 40 has 39.82 for life at 0.5%, in Table 1, and a woman of 35 has 29.75 to 68, in Table 12.
"""

import re

import openpyxl
import pytest
from playwright.sync_api import expect

import ogdenkit as ok
from ogdenkit.mortality.reading.basis_file import basis_csv
from ogdenkit.schedules.heads import KINDS
from ogdenkit.schedules.templates import STARTS
from tests.apps.browsing import (
    download,
    enter,
    enter_row,
    group,
    new_case,
    press,
    settled,
    total,
    upload,
)
from tests.apps.test_files_on_pages import CLAIMS
from tests.files.test_faults import FILES, workbook
from tests.office import word_text
from tests.paths import ROOT
from tests.schedules.cases import case

pytestmark = pytest.mark.browser

LEAVE = "This case has changes that are not saved. Leave it for another?"
PASTE = """(box, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""
# Whether the middle of something is on the screen, with nothing over it.
IN_SIGHT = """(node) => {
  const { x, y, width, height } = node.getBoundingClientRect();
  return node.contains(document.elementFromPoint(x + width / 2, y + height / 2));
}"""


class Questions:
    """Answers each of the page's questions with `agree`, and keeps them."""

    def __init__(self, page):
        self.asked, self.agree = [], True
        page.on("dialog", self._answer)

    def _answer(self, box):
        self.asked.append(box.message)
        box.accept() if self.agree else box.dismiss()


def add_head(page, kind):
    page.get_by_text("Add a head").click()
    press(page, KINDS[kind].title)
    expect(page.get_by_label("Name", exact=True)).to_have_value(KINDS[kind].title)


def opened(page, which):
    upload(page, "Open", "case.toml", which.to_toml().encode())
    expect(page.get_by_role("heading", name=which.title, exact=True).first).to_be_visible()


def test_the_schedule_answers_the_case_just_opened_and_asks_before_it_loses_work(
    page, site, tmp_path
):
    questions = Questions(page)
    page.goto(f"{site}/schedule")
    expect(page.get_by_text("An example.")).to_be_visible()
    press(page, "Counter-schedule")
    page.get_by_label("Open the other side’s case").set_input_files(ROOT / "examples/modest.toml")
    expect(page.get_by_text("The other side: modest.toml")).to_be_visible()
    press(page, "Answer this schedule")
    allowed = f"£{ok.example_case('modest').schedule().total:,} total allowed"
    expect(page.locator(".ok-figure")).to_have_text(allowed)

    # With a table open, the heads are still listed, and a row is still known as it is answered.
    press(page, "Travel and other expenses")
    items = page.locator("[data-grid$=items]")
    items.get_by_label("Answer, row 2", exact=True).focus()
    items.get_by_label("Answer, row 2", exact=True).scroll_into_view_if_needed()
    assert items.locator(".ok-cells").evaluate("node => node.scrollLeft") > 0
    for column in ("Date", "Description", "Answer"):
        assert items.get_by_label(f"{column}, row 2", exact=True).evaluate(IN_SIGHT), column
    page.evaluate("scrollTo(0, 0)")
    heads = page.locator("[data-key=heads]")
    heads.scroll_into_view_if_needed()
    assert sum(heads.locator(".ok-link").evaluate_all(f"all => all.map({IN_SIGHT})")) >= 5

    questions.agree = False
    page.get_by_text("Examples", exact=True).click()
    press(page, ok.example_case("ogden-15").title)
    new_case(page)
    upload(page, "Open", "other.toml", case().to_toml().encode())
    saved = download(page, "Save", tmp_path)
    assert questions.asked == [LEAVE] * 3
    expect(page.locator(".ok-figure")).to_have_text(allowed)

    questions.agree = True
    enter(page, Narrative="Not saved")
    page.get_by_text("Examples", exact=True).click()
    press(page, ok.example_case("ogden-15").title)
    total(page, "£1,014,195")
    assert questions.asked == [LEAVE] * 4
    page.get_by_label("Open", exact=True).set_input_files(saved)
    expect(page.locator(".ok-figure")).to_have_text(allowed)
    press(page, "Counter-schedule")
    assert download(page, "Scott schedule in Word", tmp_path).name.endswith("scott-schedule.docx")
    press(page, "Meeting")
    expect(page.get_by_text("as taken").first).to_be_visible()

    # A scenario's change stays with its period, and a sum that is allowed is said to stand.
    periods = [{"amount": 100 * n, "start": 35 + n, "end": 36 + n} for n in range(1, 5)]
    loss = {"kind": "recurring", "name": "Loss", "periods": periods, "allowed": 500}
    less = {"name": "Less", "changes": [{"head": "Loss", "key": "periods[4].amount", "value": "7"}]}
    opened(page, case(loss, title="Periods", side="defendant", scenarios=[less]))
    press(page, "Loss")
    press(page, "Remove row 1")
    expect(page.get_by_label("Amount, row 3")).to_have_value("400")
    page.get_by_label("To, row 1").focus()
    expect(page.locator(".ok-grid")).to_contain_text("To: Enter an age, its last day, or the word")
    press(page, "What if")
    expect(page.get_by_text("Loss has a sum allowed, which stands")).to_be_visible()
    (scenario,) = ok.load_case(download(page, "Save", tmp_path)).scenarios
    assert scenario.changes[0].key == "periods[3].amount"


def test_the_schedule_takes_what_is_pasted_loaded_and_ticked(page, site, tmp_path):
    questions = Questions(page)
    page.goto(f"{site}/schedule")
    claimant = {"name": "Ann Example", "sex": "female", "age": 35}
    opened(page, case(title="Mine", claimant=claimant, injury_date="2020-01-01"))
    add_head(page, "expenses")
    items = page.locator("[data-grid$=items]")

    def pasted(row, text):
        items.get_by_label(f"Date, row {row}").evaluate(PASTE, text.replace("|", "\t"))

    pasted(1, "Date|Description|Qty|Price\n4/3/2021|Physio|6|50.00")
    expect(items).to_contain_text("These rows: £300.00")
    pasted(2, "14/3/2021|Taxi|25")
    expect(items.get_by_label("Amount, row 2")).to_have_value("25")
    pasted(3, "Date|Description|Amount|VAT\n14/3/2021|Rail|100|20")
    expect(page.get_by_label("Column 4, VAT, holds")).to_be_visible()
    expect(page.locator(".ok-page")).not_to_contain_text("--column")
    press(page, "The VAT should be added")
    expect(items).to_contain_text("These rows: £445.00")

    add_head(page, "equipment-list")
    upload(page, "Add items from a spreadsheet", "aids.csv", b"Item,Cost\nChair,500")
    expect(items.get_by_label("Cost of each, row 1")).to_have_value("500")
    expect(page.locator("[data-key=heads] .ok-link")).to_have_count(2)
    enter_row(items, 2, Item="Typed", Cost_of_each="20")
    questions.agree = False
    press(page, "Remove aids.csv")
    expect(items).to_contain_text("These rows: £520.00")
    assert questions.asked[-1].startswith("Remove this file’s rows")
    questions.agree = True

    add_head(page, "lump-sum")
    page.get_by_label("To be confirmed").check()
    enter(page, Amount="100")
    saved = download(page, "Save", tmp_path)
    expect(page.get_by_label("To be confirmed")).to_be_checked()
    assert (saved.name, ok.load_case(saved).heads[2].to_be_confirmed) == (
        "ann-example-mine.toml",
        True,
    )

    add_head(page, "one-off")
    page.get_by_label("Open", exact=True).set_input_files(download(page, "Save", tmp_path))
    expect(page.locator(".ok-figure")).to_contain_text("so far, without what is unfinished")
    expect(page.locator("[data-key=heads]")).to_contain_text(
        re.compile("Unfinished.*£520.00", re.S)
    )

    new_case(page, STARTS["dependency"][0])
    enter(group(page, "Deceased"), Sex="male", Age_at_death="50", Date_of_death="1/1/2024")
    widow = {"Dependant’s name": "Widow", "Relationship": "partner", "Age at trial": "50"}
    enter(group(page, "Dependant 1"), Sex="female", **widow)
    # The statutory sum since May 2020.
    expect(page.locator("[data-key=heads]")).to_contain_text("Bereavement")
    press(page, "Bereavement")
    expect(page.locator(".ok-detail")).to_contain_text("15,120")


def test_a_portfolios_file_is_never_a_dead_end(page, site, tmp_path):
    page.goto(f"{site}/portfolio")
    totals, panel = page.get_by_label("The totals"), page.locator(".ok-file")

    def load(name, data=None):
        upload(page, "Open a file of claims", name, data or (FILES / name).read_bytes())
        expect(panel).to_contain_text(name)

    assert download(page, "Sample file", tmp_path).name == "claims.csv"
    load("claims-finishes.csv")
    expect(panel).to_contain_text("The column “Finishes” could be “End age”")
    expect(totals).to_have_count(0)
    expect(page.get_by_role("button", name="CSV", exact=True)).to_be_disabled()

    load("claims-repeated-headings.csv")
    for column, field in (("5, Age", "end"), ("6, Amount", "annual_loss")):
        page.get_by_label(f"Column {column}, holds").select_option(field)
        settled(page)
    expect(page.get_by_label("Column 3, Age, holds")).to_have_value("age")
    expect(page.get_by_label("Column 7, Amount, holds")).not_to_have_value("annual_loss")
    page.get_by_label("Column 7, Amount, holds").select_option(label="Set aside")
    expect(page.get_by_role("cell", name="297,500")).to_be_visible()

    rows = [["Age", "Sex", "Rate", "Until", "Annual loss"], [35, "F", 0.005, 68, 25_000]]
    load("two.xlsx", workbook(Old=[rows[0], [1, "M", 0, 2, 3]], New=rows).data)
    expect(page.get_by_label("Column 4, Until, holds")).to_have_count(0)
    page.get_by_label("Sheet of two.xlsx").select_option("New")
    press(page, "“Until” holds “End age”")
    expect(totals).to_contain_text(re.compile("two.xlsx.*743,750"))

    load("book.csv", CLAIMS)
    page.get_by_label("Column 5, Until, holds").select_option(label="End age")
    expect(totals).to_contain_text(re.compile("£.*743,750.*A2, line 3Annual loss: 'lots'"))
    load("index-ashe.csv")
    expect(panel).to_contain_text("index-ashe.csv was not used")
    expect(totals).to_contain_text("743,750")
    press(page, "Remove book.csv")
    expect(totals).to_contain_text("An example")

    enter(page, **{"Revalue all at (%)": "0.5"})
    load("claims-title-of-two-cells.csv")
    expect(page.get_by_role("cell", name="398,200")).to_be_visible()
    header = page.get_by_label("Header row of claims-title-of-two-cells.csv")
    expect(header).to_contain_text("Line 3, as found")
    header.select_option("1")
    expect(page.get_by_label("Column 1, Discount rate, holds")).to_be_visible()

    load("semicolons.csv", b"age;sex;rate;annual_loss\n20;m;0,5%;1000\n20;x;0,5%;1000\n")
    enter(page, **{"Revalue all at (%)": "-0.25"})
    expect(totals).to_contain_text(re.compile("as valued72,460.*3Sex: 'x'"))
    assert "72.46,72460" in download(page, "CSV", tmp_path).read_text("utf-8")


def test_the_lump_sum_page_states_its_loss_and_keeps_a_case_whole(page, site, tmp_path):
    page.goto(site)
    page.get_by_role("link", name=re.compile("^Lump sum")).click()
    enter(page, Annual_loss="-5")
    loss = page.get_by_label("Annual loss", exact=True)
    expect(loss).to_have_accessible_description(re.compile("A loss cannot be negative"))
    enter(page, Annual_loss="12,345", Mortality="singapore")
    in_word = " ".join(word_text(download(page, "Word", tmp_path)))
    sheets = openpyxl.load_workbook(download(page, "Excel", tmp_path))
    in_excel = " ".join(str(cell) for sheet in sheets for row in sheet.values for cell in row)
    for text in (in_word, in_excel):
        assert all(each in text for each in ("£12,345 a year", "for life", "Multiplier"))
    expect(page.locator(".ok-results")).not_to_contain_text("S$")

    risk, opener = page.get_by_label("The risk"), page.get_by_label("Open a case file")
    enter(page, **{"Paid periodically (%)": "100"})
    expect(risk.locator("strong")).to_have_text("0 in 100")
    opener.set_input_files(ROOT / "examples/ogden-09.toml")
    expect(page.get_by_text("The future loss in")).to_be_visible()
    expect(page.locator(".ok-stale")).to_have_count(0)
    expect(page.get_by_role("row", name=re.compile(r"^100%.* 0(\.0)?%"))).to_be_visible()

    page.wait_for_timeout(1600)  # Changes that are closer together are one step of Back.
    opener.set_input_files(ROOT / "examples/periodical.toml")
    expect(page.get_by_label("The figures")).to_contain_text("Autoregressive")
    expect(page.locator(".ok-plot .scatterlayer .trace").first).to_be_attached()
    page.go_back()
    assert "£604,075" in word_text(download(page, "Word", tmp_path))
    expect(page.get_by_label("Autoregressive")).to_be_checked()


def test_the_explorers_figures_can_be_checked_pinned_and_known_for_old(page, site):
    silent = []

    def relay(route):
        server = route.connect_to_server()
        route.on_message(lambda message: silent or server.send(message))

    page.route_web_socket(re.compile("kernels"), relay)
    switched = "rates=switched&short_rate=-1.5&short_years=15"
    page.goto(f"{site}/explorer#age=40&rate=0.5&period=life&{switched}")
    row = page.locator(".ok-working tr", has_text="Age 55 to 60").first
    expect(row).to_contain_text(f"discount factor {1.005**-15:.4f}")

    page.evaluate("location.hash = 'age=65&sex=male&rate=0.5&period=life'")
    expect(page.get_by_label("Age at trial", exact=True)).to_have_value("65")
    light, heavy = (basis_csv(ok.get_basis().scaled(times)) for times in (1, 2))
    own, pin = page.locator(".ok-card").first, page.get_by_label("The pinned entries")
    # The figures change, and the button is drawn again, while its dialog is open.
    with page.expect_file_chooser() as dialog:
        page.get_by_label("Add your own table", exact=True).click()
    enter(page, Annual_loss="1,000")
    expect(own).to_contain_text("£19,080")
    dialog.value.set_files({"name": "mine.csv", "mimeType": "text/csv", "buffer": light})
    expect(own).to_contain_text(re.compile(r"× 1.*19\.08", re.S))
    page.get_by_role("button", name=re.compile("^Pin")).click()
    expect(pin).to_contain_text("nothing has changed")
    upload(page, "Add your own table", "mine.csv", heavy)
    expect(own).to_contain_text("× 2")
    gap = own.locator(".ok-gap").last.inner_text()
    # Changes that are closer together than this are one step of Back.
    page.wait_for_timeout(1600)
    enter(page, Age_at_trial="66")
    # A chart that is far down the page catches up.
    expect(page.get_by_text("Multiplier by discount rate, at age 66")).to_be_attached()
    page.go_back()
    expect(page.get_by_label("Age at trial", exact=True)).to_have_value("65")
    expect(pin).to_contain_text("Your own table:")
    expect(own.locator(".ok-gap").last).to_have_text(gap)
    assert re.match("[-−]", gap)

    settled(page)
    silent.append(True)
    enter(page, Age_at_trial="41")
    expect(page.get_by_text("These figures are for the earlier entries")).to_be_visible(
        timeout=5_000
    )
