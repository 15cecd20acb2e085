"""Try each page under Pyodide, and compile the modules that it loaded. `trial.mjs` runs this."""

import json
import py_compile
import sys
from pathlib import Path

from .pages import DASHBOARDS, open_page


def _use(name: str) -> None:
    page, sent = open_page(name), list[str]()
    page.connect(lambda text, _files: sent.append(text))
    for action in ("", "print:.html", "download:.csv"):
        page.receive(json.dumps({"changes": {}, "action": action, "request": action}), b"")
    page.receive(json.dumps({"type": "last", "request": ""}), b"")
    if page.result is None or any("Something went wrong" in text for text in sent):
        raise RuntimeError(f"The {name} page gave no figures.")


def main(folder: str) -> None:
    for name in DASHBOARDS:
        _use(name)
    for module in list(sys.modules.values()):
        loaded = getattr(module, "__file__", None) or ""
        # Pyodide read its standard library from a zip file, of which the folder has a copy.
        _, zipped, inner = loaded.partition(".zip/")
        source = Path(folder, "stdlib", inner) if zipped else Path(loaded)
        if source.suffix == ".py" and source.exists():
            py_compile.compile(
                str(source),
                f"{source}c",
                doraise=True,
                optimize=2,
                invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH,
            )
            source.unlink()
