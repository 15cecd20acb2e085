"""Run the lessons and save their outputs: python -m docs.lessons [NOTEBOOK ...]

A chart is saved twice: as data, which Jupyter and the site draw live, and as a still picture for a
code host. A widget needs a running kernel, so what it first shows is saved in its place. The
values behind the figures in a lesson's prose are saved in its metadata: see `lesson_figures.py`.
"""

import base64
import io
import json
import math
import os
import re
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

import nbformat
import numpy as np
from nbclient import NotebookClient
from nbclient.output_widget import OutputWidget
from nbformat.v4 import new_code_cell, new_output
from PIL import Image
from plotly.offline import get_plotlyjs

from docs import lesson_figures
from ogdenkit.apps.site.pages import DASHBOARDS
from tests.paths import ROOT
from tests.serving import SERVE_COLD, launched, served

LESSONS = sorted(ROOT.glob("notebooks/*.ipynb"))
SOLUTIONS = ROOT / "course/solutions.ipynb"
CHART = "application/vnd.plotly.v1+json"
_WIDGET = "application/vnd.jupyter.widget-view+json"
_WIDGET_STATE = "application/vnd.jupyter.widget-state+json"
NEEDS_JUPYTER = "*This cell has controls. Run it in Jupyter to use them.*"
UNANSWERED = re.compile(r'check\("[\d.]+", \.\.\.\)')
_NUMBER = re.compile(r"(-?\d+\.\d{5,}(?:e[-+]?\d+)?)")


class _SilentOutput(OutputWidget):
    """Its echo to the kernel can make nbclient miss a cell's reply, and wait out the timeout."""

    def sync_state(self):
        pass


def run(path):
    """The notebook with fresh outputs, and no pictures yet. It fails on an error or a warning."""
    notebook = nbformat.read(path, as_version=4)
    metadata = {"kernelspec": notebook.metadata.kernelspec, "language_info": {"name": "python"}}
    if entries := lesson_figures.entries_for(path):
        notebook.cells.append(new_code_cell(lesson_figures.probe(entries)))
    with tempfile.TemporaryDirectory() as folder:
        client = NotebookClient(
            notebook, timeout=300, record_timing=False, resources={"metadata": {"path": folder}}
        )
        client.widget_registry["@jupyter-widgets/output"]["OutputModel"] = _SilentOutput
        client.execute(env=os.environ | {"PLOTLY_RENDERER": "plotly_mimetype"})
    if entries:
        metadata["figures"] = lesson_figures.probed(notebook.cells.pop())
    widgets = notebook.metadata.get("widgets", {}).get(_WIDGET_STATE, {}).get("state", {})
    # A dashboard shows its own faults on its page, and the cell does not fail.
    if "went wrong" in str(widgets):
        raise RuntimeError(f"A dashboard in {path.name} went wrong.")
    for cell in notebook.cells:
        if cell.cell_type == "code":
            outputs = [each for output in cell.outputs for each in _saved(output, widgets)]
            cell.outputs = [] if UNANSWERED.fullmatch(cell.source) else _joined(outputs)
    notebook.metadata = nbformat.from_dict(metadata)
    return notebook


def _saved(output, widgets):
    if output["output_type"] == "error" or output.get("name") == "stderr":
        raise RuntimeError(output.get("text") or "\n".join(output["traceback"]))
    data = output.get("data", {})
    if _WIDGET in data:
        model = data[_WIDGET]["model_id"]
        live = _on_the_site(widgets[model]["state"])
        yield new_output("display_data", {"text/markdown": NEEDS_JUPYTER}, metadata=live)
        for shown in _shown_by(model, widgets):
            yield from _saved(shown, widgets)
        return
    if "text/html" in data:
        # The same table as text would nearly double the file.
        data.pop("text/plain", None)
    yield nbformat.from_dict(output)


def _on_the_site(state):
    """If the static site has this dashboard, the book shows it there, with the same entries."""
    for name, page in DASHBOARDS.items():
        if state.get("_anywidget_id", "").endswith(f".{page.kind}"):
            return {"site": {"dashboard": name, "address": state["view"]["address"]}}
    return {}


def _shown_by(model, widgets):
    state = widgets[model]["state"]
    yield from state.get("outputs", [])
    for child in state.get("children", []):
        yield from _shown_by(child.removeprefix("IPY_MODEL_"), widgets)


def _joined(outputs):
    """Printed text arrives in pieces that depend on timing, so neighbouring pieces are joined."""
    joined = []
    for output in outputs:
        if joined and output.output_type == joined[-1].output_type == "stream":
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined


def _unpacked(value):
    """Plotly packs NumPy's arrays as base 64."""
    if "bdata" not in value:
        return value
    return np.frombuffer(base64.b64decode(value["bdata"]), value["dtype"]).tolist()


def _content(cell):
    """What a cell shows, without its pictures, as words and long decimals by turns."""
    shown = [
        output.get("text") or {k: v for k, v in output.data.items() if k != "image/png"}
        for output in cell.get("outputs", [])
    ]
    shown += [output.get("metadata", {}).get("site") for output in cell.get("outputs", [])]
    unpacked = json.loads(json.dumps(shown), object_hook=_unpacked)
    return _NUMBER.split(json.dumps(unpacked, sort_keys=True))


def _same(saved, fresh):
    """Words, money and multipliers match exactly. A long decimal may vary with the processor."""
    old, new = _content(saved), _content(fresh)
    return old[::2] == new[::2] and all(
        math.isclose(float(a), float(b), rel_tol=3e-4, abs_tol=1e-9)
        for a, b in zip(old[1::2], new[1::2], strict=True)
    )


def stale(saved, fresh):
    """The code of each cell whose saved output is not what it now gives."""
    pairs = zip(saved.cells, fresh.cells, strict=True)
    return [new.source for old, new in pairs if not _same(old, new)]


def wrong_figures(path, notebook):
    """What is wrong with the figures in the prose of `notebook`, which is the lesson at `path`."""
    entries, cells = lesson_figures.entries_for(path), nbformat.read(SOLUTIONS, as_version=4).cells
    solutions = {question.source: code.source for question, code in pairwise(cells)}
    return lesson_figures.faults(notebook, entries, solutions) if entries else []


def charts(notebook):
    """The data of each output that is a chart."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return [output.data for output in outputs if CHART in output.get("data", {})]


def _small(screenshot):
    file = io.BytesIO()
    picture = Image.open(io.BytesIO(screenshot)).convert("RGB")
    picture.quantize(128, Image.Quantize.FASTOCTREE).save(file, "PNG", optimize=True)
    return base64.b64encode(file.getvalue()).decode()


def _draw_charts(notebook, page):
    draw = "async ({data, layout}) => { await Plotly.newPlot('chart', data, layout) }"
    for data in charts(notebook):
        page.evaluate(draw, data[CHART])
        data["image/png"] = _small(page.locator("#chart").screenshot())


def _draw_dashboards(notebook, browser):
    """A cell whose metadata names a `dashboard` notebook gets a picture of that one, served."""
    for cell in notebook.cells:
        if name := cell.metadata.get("dashboard"):
            with served([*SERVE_COLD, f"--add={ROOT / name}"]) as (address, _):
                page = browser.new_page(viewport={"width": 1100, "height": 1300})
                page.goto(f"{address}/{Path(name).stem}", timeout=120_000)
                page.locator(".ok-plot .main-svg").first.wait_for(timeout=120_000)
                page.wait_for_timeout(2_000)
                cell.outputs[0].data["image/png"] = _small(page.screenshot())
                page.close()


def main(paths):
    with launched() as browser:
        page = browser.new_page()
        page.set_content('<!doctype html><div id="chart" style="width: 820px"></div>')
        page.add_script_tag(content=get_plotlyjs())
        for path in paths:
            notebook = run(path)
            _draw_charts(notebook, page)
            _draw_dashboards(notebook, browser)
            nbformat.write(notebook, path)
            print(f"{path.name}: {path.stat().st_size // 1000} KB", flush=True)
            for fault in wrong_figures(path, notebook):
                print(f"    {fault}", flush=True)


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]] or [*LESSONS, SOLUTIONS])
