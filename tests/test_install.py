"""The wheel serves the dashboards and builds the site from an empty folder. This takes minutes."""

import os
import subprocess
import sys
import zipfile

import pytest
from playwright.sync_api import expect

from tests.paths import ROOT
from tests.serving import hosted, served

pytestmark = [
    pytest.mark.install,
    pytest.mark.browser,
    pytest.mark.skipif(not os.environ.get("CI"), reason="set CI=true to test the installs"),
]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, "-m", "build", "-o", folder, ROOT], check=True)
    (built,) = folder.glob("*.whl")
    return built


def test_an_install_from_git_has_the_same_files(wheel, tmp_path):
    pip = [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", tmp_path]
    subprocess.run([*pip, f"git+{ROOT.as_uri()}"], check=True)
    with zipfile.ZipFile(wheel) as ours, zipfile.ZipFile(tmp_path / wheel.name) as from_git:
        assert sorted(from_git.namelist()) == sorted(ours.namelist())
        assert "ogdenkit/_bundled/notebooks/01-multipliers.ipynb" in ours.namelist()


def works(page, address):
    page.goto(address)
    page.get_by_role("link", name="Explorer").click()
    page.get_by_label("Discount rate (%)", exact=True).fill("-0.25")
    expect(page.locator(".ok-figure strong").first).to_have_text("33.59")
    expect(page.locator(".ok-plot.js-plotly-plot").first).to_be_visible()


def test_an_installed_copy_serves_the_dashboards_and_builds_the_site(
    wheel, tmp_path, page, monkeypatch
):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "env"], check=True)
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    subprocess.run(
        [scripts / "pip", "install", "-q", "--no-compile", "-c", ROOT / "constraints.txt", wheel],
        check=True,
    )

    with served([scripts / "ogdenkit", "serve", "--no-browser", "--warm=0"]) as (address, _):
        works(page, address)
        page.goto(f"{address}/schedule")
        expect(page.locator(".ok-figure strong")).to_have_text("£648,350")

    subprocess.run([scripts / "ogdenkit", "site", "public"], cwd=tmp_path, check=True)
    with hosted(tmp_path / "public") as host:
        works(page, host.address)
