"""What must hold of all the dashboards, and the two that have no file of their own here."""

import random
import re
import time
from contextlib import suppress
from urllib.error import HTTPError
from urllib.request import urlopen

import pandas as pd
import pytest
from playwright.sync_api import expect

from ogdenkit import apps
from ogdenkit.apps.dashboards import portfolio as portfolio_page
from tests.apps.browsing import download, enter, press, serious_faults, upload
from tests.apps.tutorial import draft_the_schedule, find_the_multiplier
from tests.office import word_text
from tests.paths import ROOT
from tests.serving import kernel_id

NAMES = sorted(path.stem for path in ROOT.glob("dashboards/*.ipynb"))
TYPED = [
    "",
    "0",
    "1",
    "-1",
    "20",
    "64.5",
    "99",
    "125",
    "2003",
    "1e9",
    "x",
    "29/2/1956",
    "1/1/2030",
    "<b>",
]


@pytest.mark.parametrize(
    "make", [apps.award, apps.compare, apps.mortality_lab, apps.pension_schemes, apps.portfolio]
)
def test_no_entries_break_a_page(make, capfd):
    page = make()
    rng = random.Random(make.__name__)
    for _ in range(30):
        page.enter(
            {}, rng.choice(["", *re.findall(r'data-action="(tab:.*?)"', page.view["headline"])])
        )
        before = dict(page.view["values"])
        fields = [
            f
            for _, group in page.view["form"]
            for f in group
            if f["kind"] not in ("button", "checks")
        ]
        for field in rng.sample(fields, 2):
            choices = (
                [True] if field["kind"] == "check" else [v for v, _ in field["options"]] or TYPED
            )
            page.enter({field["name"]: rng.choice(choices)})
            assert "went wrong" not in page.view["headline"], capfd.readouterr().err
        shown = page.view["headline"] + page.charts["more"] + page.finish()
        assert "went wrong" not in shown, capfd.readouterr().err
        assert not re.search(r"\bnan\b|<b>", shown)
        page.enter(before)


def test_an_upload_past_the_row_limit_is_refused():
    page = apps.portfolio()
    page.enter({}, "open:big.csv", b"age,sex,rate\n" + b"35,f,0\n" * (portfolio_page.MOST_ROWS + 1))
    assert "over 50,000 rows" in page.view["headline"]


@pytest.mark.browser
@pytest.mark.parametrize("name", ["", *NAMES])
def test_axe_finds_nothing_serious(name, page, site):
    page.goto(f"{site}/{name}")
    page.locator(".ok-page[aria-busy=false]" if name else "main").wait_for()
    assert serious_faults(page) == []


STRAY = """
new MutationObserver((_, watching) => {
  const frame = document.querySelector(".ok-frame");
  if (!frame) return;
  watching.disconnect();
  frame.parentElement.before("Error displaying widget: model not found");
  window.planted = true;
}).observe(document, { childList: true, subtree: true });
"""


@pytest.mark.browser
def test_an_example_of_each_scheme_and_a_referral(page, site, tmp_path):
    # Jupyter leaves this message beside a page that opened on its second try.
    page.add_init_script(STRAY)
    page.goto(site)
    page.get_by_role("link", name=re.compile("^Pension schemes")).click()
    page.wait_for_function("window.planted")
    expect(page.locator("body")).not_to_contain_text("model not found")
    press(page, "New member")
    expect(page.get_by_label("Date of birth")).to_have_value("")
    enter(page, Sex="male", Date_of_birth="18/8/1956", Calculation_date="15/4/2020")
    enter(
        page,
        Pension_a_year="7,000",
        NI_modification_a_year="10",
        **{"Survivor’s pension a year": "4000"},
    )
    expect(page.get_by_label("The result")).to_contain_text("138,996.00")
    assert "7,000 × 18.40" in word_text(download(page, "Word", tmp_path))
    page.get_by_label("Has partially retired").check()
    expect(page.locator(".ok-headline")).to_contain_text("Department (paragraph 6.3)")
    expect(page.locator(".ok-results")).not_to_contain_text("138,996")
    press(page, "Effective pension age")
    enter(page, Pension_is_to_be_paid="to 65", Early_retirement_factor="0.917")
    enter(page, Headroom_limit_at_the_start="7000")
    expect(page.get_by_label("The result")).to_contain_text(
        re.compile("309.08.*1,955.07.*1,730.*25%")
    )
    page.get_by_label("Value a file of members").set_input_files(ROOT / "examples/njps-members.csv")
    assert "193.00" in download(page, "Results as CSV", tmp_path).read_text("utf-8")

    # People write a status and a period in their own words.
    judges = b"sex,dob,start date,option,earnings\nM,15/10/1970,1/4/2019,2 years,120000"
    upload(page, "Value a file of members", "judges.csv", judges)
    expect(page.get_by_text("The members in judges.csv")).to_be_visible()
    assert pd.read_csv(download(page, "Results as CSV", tmp_path))["problem"].isna().all()
    press(page, "Cash equivalent on divorce")
    head = "sex,dob,calculation date,pension,survivor pension,status\n"
    ill = f"{head}M,18/8/1956,15/4/2020,7000,4000,Ill health".encode()
    upload(page, "Value a file of members", "ill.csv", ill)
    expect(page.get_by_text("The members in ill.csv")).to_be_visible()
    assert pd.read_csv(download(page, "Results as CSV", tmp_path))["problem"].isna().all()


STALL = """
const [loads, plain] = [Number(sessionStorage.loads ?? 0) + 1, URL.createObjectURL];
sessionStorage.loads = loads;
URL.createObjectURL = (blob) => {
  const until = Date.now() + (loads <= STALLS ? 2500 : 0);
  while (Date.now() < until);
  return plain(blob);
};
"""


@pytest.mark.browser
@pytest.mark.parametrize(("stalls", "shown"), [(1, "138,996.00"), (3, "did not open in time")])
def test_a_page_that_loads_too_slowly_tries_again(browser, site, stalls, shown):
    with browser.new_page() as page:
        page.add_init_script(STALL.replace("STALLS", str(stalls)))
        page.goto(f"{site}/schemes")
        expect(page.locator("body")).to_contain_text(shown, use_inner_text=True, timeout=120_000)
        assert page.evaluate("sessionStorage.loads") == str(min(stalls + 1, 3))


def is_running(site, kernel):
    with suppress(HTTPError), urlopen(f"{site}/api/kernels/{kernel}"):
        return True
    return False


@pytest.mark.browser
def test_ten_visitors_keep_their_own_state_and_leave_no_kernel(browser, site):
    # Each has a context that outlives its page, as a browser outlives a tab.
    pages = [browser.new_context().new_page() for _ in range(10)]
    for page in pages:
        page.set_default_timeout(240_000)
        # Unlike goto, this does not wait, so they all arrive together.
        page.evaluate("address => setTimeout(() => (location = address))", f"{site}/schemes")
    for page in pages:
        page.locator(".ok-page").wait_for()
    for number, page in enumerate(pages):
        enter(page, Pension_a_year=str(7_000 + 100 * number))
    for number, page in enumerate(pages):
        expect(page.get_by_label("The result")).to_contain_text(f"{138_996 + 1_840 * number:,}.00")
    kernels = {kernel_id(page.content()) for page in pages}
    assert sum(is_running(site, kernel) for kernel in kernels) == 10
    for page in pages:
        page.close(run_before_unload=True)
    for _ in range(120):
        if not any(is_running(site, kernel) for kernel in kernels):
            break
        time.sleep(0.5)
    assert not any(is_running(site, kernel) for kernel in kernels)


@pytest.mark.browser
def test_the_solicitors_tutorial_ends_with_its_schedule(page, site, tmp_path):
    find_the_multiplier(page, site)
    assert "The total claimed is £755,116." in word_text(draft_the_schedule(page, site, tmp_path))
