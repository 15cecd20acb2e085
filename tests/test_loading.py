"""The package loads its parts on first use, and tools still see every public name."""

import subprocess
import sys

import jedi
import pytest

import ogdenkit as ok
from tests.paths import ROOT

LIGHT_WORK = """
import sys
sys.modules.update(dict.fromkeys(["pandas", "scipy", "polars", "plotly", "statsmodels"]))
import ogdenkit as ok
assert [name for name in sys.modules if name.startswith("ogdenkit")] == ["ogdenkit"]

loss = ok.Loss(date_of_birth="1/7/1987", trial_date="2026-07-01", sex="f", rate="0.5%", end=68,
               annual_loss=25_000, disabled=False, employed=True, level=2)
for basis in ("ogden8", "singapore", "singapore-latest", "uk-latest", "cmi"):
    for method in ("fixed-term", "matched", "loading"):
        changed = loss.replace(basis=basis, life_expectancy=25, life_method=method)
        repr(changed.explain()), changed._repr_html_(), changed.mortality._repr_html_()
assert all(name.startswith("ogdenkit.core") for name in sys.modules if "ogdenkit." in name)

repr(ok.compare_bases(loss)), repr(ok.drawdown(loss, paths=1_000))
ok.duration(loss), ok.solve(loss, "rate", 500_000), ok.multiplier([30, 40], ["m", "f"], "1%")
assert "ogdenkit.schedules" not in sys.modules
"""


def test_a_loss_is_worked_and_analysed_with_numpy_and_pydantic_alone():
    subprocess.run([sys.executable, "-c", LIGHT_WORK], check=True)


LIGHT_PAGES = """
import sys
heavy = ["pandas", "scipy", "polars", "statsmodels", "openpyxl", "lxml", "chardet"]
heavy += ["anywidget", "ipywidgets", "plotly"]
sys.modules.update(dict.fromkeys(heavy))
import ogdenkit as ok
from ogdenkit.apps.site.pages import DASHBOARDS, still
for name in DASHBOARDS:
    assert all(charts := still(name)["charts"]["charts"]) and charts
assert "ogdenkit.schedules" not in sys.modules
assert ok.statutory_rate("Scotland", on="2025-01-01") == 0.005
assert ok.state_pension_date("1 July 1987", "female").year == 2055
assert ok.uprate_award(10_000, "2021-09", "2023-08").result == 12_203.5
"""


def test_the_sites_pages_and_the_laws_tables_need_no_library_for_files():
    subprocess.run([sys.executable, "-c", LIGHT_PAGES], check=True)


@pytest.mark.parametrize("module", [ok, ok.mortality, ok.plots], ids=lambda module: module.__name__)
def test_completion_offers_every_public_name(module):
    script = jedi.Script(f"import {module.__name__} as m\nm.", project=jedi.Project(ROOT))
    offered = {each.name: each.type for each in script.complete()}
    assert len(module.__all__) > 20
    assert set(module.__all__) <= set(dir(module)) & set(offered)
    assert (
        offered[{ok: "multiplier", ok.mortality: "fit", ok.plots: "tornado"}[module]] == "function"
    )
