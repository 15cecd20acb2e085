"""The static site's first visit, beside bare Pyodide importing NumPy: python -m benchmarks.site"""

import gzip
import shutil
import tarfile
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from ogdenkit.apps.site.build import build_site
from ogdenkit.apps.site.packages import PACKAGES
from ogdenkit.apps.site.pages import DASHBOARDS
from tests.serving import hosted, launched

RUNS = 5
BARE_WORKER = """
import { loadPyodide } from "./package/pyodide.mjs";
const pyodide = await loadPyodide();
await pyodide.loadPackage(new URL("WHEEL", location).href);
pyodide.runPython("import numpy");
postMessage("");
"""
BARE_PAGE = """<script>
const worker = new Worker("worker.js", { type: "module" });
worker.onmessage = () => (window.seen = { answer: performance.now() });
</script>"""
# The age is changed as soon as there is a form, and each time is taken by the browser's own clock.
WATCH = """
window.seen = {};
const note = (name, selector) =>
  document.querySelector(selector) && (seen[name] ??= performance.now());
(function look() {
  if (note("figures", ".ok-page") && !seen.typed) {
    const slider = document.querySelector("[data-field=age] [type=range]");
    slider.value = seen.typed = 50;
    if (note("chart", ".main-svg")) slider.dispatchEvent(new Event("input"));
    else seen.typed = 0;
  }
  if (!(seen.typed && location.hash.includes("age=50"))) return requestAnimationFrame(look);
  seen.answer = performance.now();
})();
"""


def bare(folder):
    kept = {package.name: package.path for package in PACKAGES}
    with tarfile.open(kept["pyodide"]) as tar:
        tar.extractall(folder, filter="data")
    wheel = f"{kept['numpy'].stem}-cp314-cp314-pyemscripten_2026_0_wasm32.whl"
    shutil.copyfile(kept["numpy"], folder / wheel)
    (folder / "worker.js").write_text(BARE_WORKER.replace("WHEEL", wheel))
    (folder / "index.html").write_text(BARE_PAGE)


def visit(browser, address, watch=""):
    """A visitor with an empty cache."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.add_init_script(watch)
        page = context.new_page()
        page.goto(address)
        return page.wait_for_function("() => window.seen?.answer && seen", polling=200).json_value()


def main():
    with TemporaryDirectory() as scratch, launched() as browser, hosted(scratch) as host:
        build_site(Path(scratch, "site"), print)
        bare(Path(scratch, "bare"))
        runs = {name: [] for name in ("bare", *DASHBOARDS)}
        for _ in range(RUNS):
            runs["bare"].append(visit(browser, f"{host.address}/bare/"))
            for name in DASHBOARDS:
                runs[name].append(visit(browser, f"{host.address}/site/{name}.html", WATCH))
        least = median(each["answer"] for each in runs.pop("bare")) / 1000
        print(f"Bare Pyodide imports NumPy in {least:.2f} s.")
        for name, seen in runs.items():
            figures, chart, answer = (
                median(each[key] for each in seen) / 1000 for key in ("figures", "chart", "answer")
            )
            print(
                f"{name}: figures {figures:.2f} s, first chart {chart:.2f} s, "
                f"first live answer {answer:.2f} s, or {answer / least:.2f} times."
            )
        files = [p for p in Path(scratch, "site").rglob("*") if p.is_file() and p.suffix != ".txt"]
        plain = sum(path.stat().st_size for path in files)
        packed = sum(len(gzip.compress(path.read_bytes())) for path in files)
        print(f"A first visit takes {plain / 1e6:.1f} MB, or {packed / 1e6:.1f} MB with gzip.")


if __name__ == "__main__":
    main()
