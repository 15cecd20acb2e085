"""The static site, on a plain file server under a sub-path, with every other host blocked."""

import csv
import os
import random
import re
import shutil
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect
from typer.testing import CliRunner

import ogdenkit as ok
from ogdenkit.apps.site import packages
from ogdenkit.apps.site.build import build_site
from ogdenkit.apps.site.pages import open_page
from ogdenkit.cli import app
from tests.apps.browsing import download, enter, press, serious_faults
from tests.serving import hosted

PATH = "tools/ogden"
PHONE = {"width": 360, "height": 740}


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    if not shutil.which("npm"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("The site needs Node.js and npm")
    folder = tmp_path_factory.mktemp("host")
    result = CliRunner().invoke(app, ["site", str(folder / PATH)])
    assert result.exit_code == 0, result.output
    assert "Trying the pages" in result.output
    return folder


@pytest.fixture
def host(root):
    with hosted(root) as server:
        server.site = f"{server.address}/{PATH}"
        yield server


def answered(page):
    expect(page.locator(".starting")).to_contain_text("Ready.")
    page.locator(".ok-page[aria-busy=false]").wait_for()


def follow(page, address):
    """Go to a link within the page that is open, and wait for its figures."""
    page.evaluate(
        """address => new Promise((done) => {
            addEventListener("popstate", () => setTimeout(done), { once: true });
            location.hash = address;
        })""",
        address,
    )
    answered(page)


def words(page, html):
    read = "html => new DOMParser().parseFromString(html, 'text/html').body.textContent.trim()"
    return page.evaluate(read, html)


def seeded_loss(rng):
    """A loss, and the entries that describe it in the Explorer."""
    age, end = rng.choice([rng.randint(20, 54), rng.randint(2000, 5400) / 100]), rng.randint(58, 70)
    rate = rng.choice([-1.5, -0.25, 0.5, 2.5, rng.randint(-150, 400) / 100])
    keys = {"age": age, "sex": rng.choice(["male", "female"]), "annual_loss": rng.randint(1, 10**6)}
    period = rng.choice(["life", "earnings", "pension", "between"])
    entries = keys | {"rate": f"{rate}%", "period": period, "retirement": end}
    if period == "earnings":
        facts = {"disabled": rng.random() < 0.5, "employed": rng.random() < 0.5}
        keys |= facts | {"end": end, "level": rng.randint(1, 2)}
        entries |= {k: "yes" if v else "no" for k, v in facts.items()} | {"level": keys["level"]}
    elif period == "pension":
        keys["start"] = end
    elif period == "between":
        keys |= {"start": 55, "end": end + 0.5}
        entries |= {"start": 55, "end": end + 0.5}
    elif rng.random() < 0.7:
        method = rng.choice(["fixed-term", "matched", "loading", "excess"])
        keys |= {"life_expectancy": rng.randint(8, 25), "life_method": method}
        entries |= {"life": keys["life_expectancy"], "life_method": method}
    return ok.Loss(rate=f"{rate}%", **keys), urlencode(entries)


@pytest.mark.browser
def test_fifty_seeded_losses_have_the_figures_that_the_package_gives(host, page):
    page.goto(f"{host.site}/")
    page.get_by_role("link", name=re.compile("^Explorer")).click()
    answered(page)
    rng = random.Random(27)
    for _ in range(50):
        loss, address = seeded_loss(rng)
        follow(page, address)
        losses = [loss.replace(basis=b) for b in ("ogden8", "singapore-latest", "cmi-projected")]
        shown = page.locator(".ok-figure strong, .ok-card .ok-sum").all_text_contents()
        wanted = [(f"{each.multiplier:.2f}", f"£{each.lump_sum:,.0f}") for each in losses]
        assert shown == [text for pair in wanted for text in pair], address
        assert "went wrong" not in page.locator(".ok-more").text_content(), address
    # Nothing that was entered reached the host, and nothing was asked for outside the folder.
    assert all(path.startswith(f"/{PATH}/") and "=" not in path for path, _ in host.asked)
    assert {code for _, code in host.asked} <= {200, 304}


@pytest.mark.browser
@pytest.mark.parametrize(
    ("name", "addresses"),
    [
        (
            "explorer",
            [
                "age_by=dates&born=29/2/1972&trial=28/9/2020&jurisdiction=Scotland",
                "rates=switched&short_rate=-1.5&short_years=15&paid=every&every=5&period=life",
                "age=8&starts=21&life_method=declining-risk&relative_risk=4&as_published=yes",
            ],
        ),
        ("compare", ["age=41.5&end=67&table=SIMA03&improve=1&bases=ogden8,uk-latest,singapore"]),
        ("award", ["age=60&life=18&model=autoregressive&periodical=25&annual_loss=900000"]),
    ],
)
def test_a_link_opens_the_whole_page_on_a_phone_and_it_is_accessible(
    name, addresses, host, page, tmp_path
):
    page.set_viewport_size(PHONE)
    page.goto(f"{host.site}/{name}.html#{addresses[0]}")
    answered(page)
    for at, address in enumerate(addresses):
        if at:
            follow(page, address)
        same = open_page(name, address)
        assert same.result is not None
        for part, html in (
            ("headline", same.view["headline"]),
            ("detail", same.finish() or same.view["detail"]),
        ):
            expect(page.locator(f".ok-{part}")).to_have_text(words(page, html))
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert serious_faults(page) == []

    expect(page.locator("[type=file]")).to_have_count(0)
    expect(page.get_by_role("button", name="Word")).to_have_count(0)
    expect(page.locator("footer")).to_contain_text("ogdenkit serve")
    for label, suffix in ("HTML", ".html"), ("CSV", ".csv"):
        file = same.respond({}, f"download:{suffix}", b"").download
        assert download(page, label, tmp_path).read_bytes() == file[1]


@pytest.mark.browser
def test_an_early_entry_by_keyboard_is_answered_printed_and_shared(host, page, site):
    held = []
    page.context.route("**/packages.bin", lambda route: held.append(route))
    page.goto(f"{host.site}/explorer.html")
    # Python cannot start, and the figures and charts are there: Table 12, at 35 and 0.5%.
    expect(page.locator(".ok-figure strong").first).to_have_text("29.75")
    expect(page.locator(".ok-plot .main-svg").first).to_be_visible()
    rate = page.get_by_label("Discount rate (%)", exact=True)
    for _ in range(12):
        if rate.evaluate("box => box === document.activeElement"):
            break
        page.keyboard.press("Tab")
    page.keyboard.type("-0.25")
    expect(page.get_by_text("These figures are for the earlier entries.")).to_be_visible()
    held[0].continue_()
    page.context.unroute("**/packages.bin")
    # Table 12, at 35 and -0.25%.
    expect(page.locator(".ok-figure strong").first).to_have_text("33.59")
    expect(rate).to_be_focused()

    with page.expect_download() as started:
        page.get_by_role("button", name="CSV").press("Enter")
    rows = list(csv.reader(started.value.path().read_text("utf-8-sig").splitlines()))
    assert ["result", "Ogden 8", "Lump sum", "", "722250", ""] in rows
    press(page, "Print")
    printed = page.frame_locator(".ok-printed").locator("main")
    expect(printed).to_contain_text(
        re.compile("722,250.*The working on Ogden 8.*The entries", re.S)
    )

    # It is the same link, even if someone types ? for its #.
    page.goto(f"{site}/explorer?{page.url.partition('#')[2]}")
    expect(page.locator(".ok-card .ok-sum").first).to_have_text("£722,250")
    page.emulate_media(media="print")
    enter(page, Age_at_trial="54")
    expect(page.locator(".ok-detail")).to_contain_text("aged 54")
    assert page.locator("figure:visible", has_text="at age 35").count() == 0


@pytest.mark.browser
def test_a_second_visit_needs_no_connection(root, page):
    with hosted(root) as host:
        page.goto(f"{host.address}/{PATH}/")
        page.evaluate("navigator.serviceWorker.ready.then(() => true)")
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")
    page.reload()
    page.get_by_role("link", name=re.compile("^Compare")).click()
    enter(page, Age_at_trial="65")
    # Table 1, at 65 and 0.5%.
    expect(page.get_by_label("Summary")).to_contain_text("19.08")


@pytest.mark.browser
def test_a_page_that_cannot_start_says_so_and_shows_no_wrong_figures(root, page, tmp_path):
    shutil.copytree(root / PATH, tmp_path / "site", ignore=shutil.ignore_patterns("python.bin"))
    with hosted(tmp_path) as host:
        page.goto(f"{host.address}/site/explorer.html#age=50")
        expect(page.locator(".starting")).to_contain_text("The calculator did not start.")
        expect(page.locator(".ok-figure").first).to_be_hidden()


def refusal(folder):
    result = CliRunner().invoke(app, ["site", str(folder)])
    assert result.exit_code == 2, result.output
    return result.output


@pytest.fixture
def no_packages(tmp_path, monkeypatch):
    monkeypatch.setattr(packages, "user_cache_path", lambda name: tmp_path / "cache")
    monkeypatch.setattr(shutil, "which", lambda name: name)


def test_an_offline_build_names_what_is_missing(no_packages, tmp_path, monkeypatch):
    failing = [packages.sys.executable, "-c", "exit('ENOTFOUND')"]
    monkeypatch.setattr(packages, "_command", lambda *_: failing)
    said = refusal(tmp_path / "site")
    assert all(str(each) in said for each in packages.PACKAGES)
    assert "npm said: ENOTFOUND. Check the connection" in said
    assert not (tmp_path / "site").exists()


def test_a_download_with_the_wrong_hash_is_refused(no_packages, tmp_path, monkeypatch):
    other = [packages.sys.executable, "-c", "open('pyodide.tgz', 'w').write('another')"]
    monkeypatch.setattr(packages, "_command", lambda *_: other)
    assert "has the wrong hash" in refusal(tmp_path / "site")
    assert not (tmp_path / "cache").exists()


def test_a_build_needs_node(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "Install Node.js" in refusal(tmp_path)


def test_a_build_never_writes_over_another_site_or_ignores_a_users_tables(tmp_path, monkeypatch):
    (tmp_path / "index.html").write_text("The firm's home page")
    assert "already has a file index.html" in refusal(tmp_path)
    assert "is a file" in refusal(tmp_path / "index.html")
    assert (tmp_path / "index.html").read_text() == "The firm's home page"
    monkeypatch.setenv("OGDENKIT_TABLES", str(tmp_path))
    assert "would not use yours" in refusal(tmp_path / "site")


def test_a_build_takes_the_place_of_the_last_and_leaves_other_files(tmp_path):
    (tmp_path / "assets-0123456789ab").mkdir()
    (tmp_path / "offline.js").write_text("const OURS = `ogdenkit ${registration.scope} `;")
    (tmp_path / "CNAME").write_text("kept")
    build_site(tmp_path, print, live=False)
    assert len(list(tmp_path.glob("assets-*"))) == 1
    assert (tmp_path / "CNAME").read_text() == "kept"
    assert "29.75" in (tmp_path / "explorer.html").read_text("utf-8")
