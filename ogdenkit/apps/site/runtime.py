"""Pack Pyodide, the libraries and this package into the few files that a browser downloads.

Most of Python's start goes on compiling modules. So the pages are first tried under Node, and each
module that they load is shipped already compiled. That trial also proves that the site works.
"""

import gzip
import io
import json
import re
import shutil
import subprocess
import tarfile
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

from ...core.values.shipped import bundled
from .packages import PACKAGES, MissingError, Say, fetch, program

_HERE = Path(__file__).parent
# The parts of a wheel that the pages never load.
_UNUSED = re.compile(
    r"/(tests|include|pkgconfig|_examples)/|_tests\.|-linux-gnu\.so$|\.(pyi|pxd|pyx|a|c|h)$"
    r"|^numpy/(f2py|fft|testing)/|^pydantic/v1/"
)
# Nor can they load these parts of ogdenkit, which need pandas or a server.
_LEFT_OUT = "schedules", "schemes", "portfolios", "projection", "graduation", "server", "course"
_LICENCE = re.compile(r"licen[cs]e|copying", re.I)
_PYODIDE_LICENCE = (
    "Pyodide is under the Mozilla Public License 2.0, and its source is at "
    "https://github.com/pyodide/pyodide. It includes CPython, which is under the Python Software "
    "Foundation License."
)
# The names that the site gives to npm's scripts. Some hosts do not know .mjs for a script.
_SCRIPTS = {"pyodide.mjs": "pyodide.js", "plotly-cartesian.min.js": "plotly.js"}


def _unpack(folder: Path) -> str:
    """Lay out the packages in `npm`, `stdlib` and `packages`. Return their licences."""
    licences = [_PYODIDE_LICENCE]
    for package in PACKAGES:
        if package.tool == "npm":
            with tarfile.open(package.path) as tar:
                opened = {Path(each.name).name: tar.extractfile(each) for each in tar}
                files = {name: file.read() for name, file in opened.items() if file}
        else:
            with zipfile.ZipFile(package.path) as wheel:
                wanted = (n for n in wheel.namelist() if not (n.endswith("/") or _UNUSED.search(n)))
                files = {name: wheel.read(name) for name in wanted}
        for name, data in files.items():
            if _LICENCE.search(name):
                licences.append(f"{package}: {name}\n\n{data.decode(errors='replace')}")
            elif ".dist-info/" not in name:
                path = folder / ("npm" if package.tool == "npm" else "packages") / name
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(data)
    shutil.unpack_archive(folder / "npm/python_stdlib.zip", folder / "stdlib")
    ours = folder / "packages/ogdenkit"
    skipped = shutil.ignore_patterns("__pycache__", "_bundled", "*.docx", *_LEFT_OUT)
    shutil.copytree(_HERE.parents[1], ours, ignore=skipped)
    shutil.copytree(bundled("tables"), ours / "_bundled/tables", ignore=skipped)
    return f"\n\n{'=' * 79}\n".join(licences)


def _files(folder: Path) -> dict[str, bytes]:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _zipped(files: dict[str, bytes]) -> bytes:
    """With no dates and no compression, so that a build is repeatable and an import is quick."""
    with zipfile.ZipFile(whole := io.BytesIO(), "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data)
    return whole.getvalue()


def _joined(files: dict[str, bytes]) -> bytes:
    """A line of JSON with each file's name and size, and then the files. `worker.js` parts them."""
    sizes = json.dumps([[name, len(data)] for name, data in files.items()])
    return b"".join([sizes.encode(), b"\n", *files.values()])


def runtime(say: Say) -> dict[str, bytes]:
    """The files by name. The large ones are compressed here, since a plain host may not do it."""
    node = program("node")
    fetch(say)
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        licences = _unpack(folder)
        say("Trying the pages under Pyodide, and compiling what they load.")
        command = [node, str(_HERE / "trial.mjs"), scratch]
        trial = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
        if trial.returncode:
            problem = "The pages did not run under Node.js, which must be version 18 or later."
            raise MissingError("site", f"{problem} It said:\n{trial.stderr[-2000:]}")
        say("Compressing.")
        large = {
            "python.bin": (folder / "npm/pyodide.asm.wasm").read_bytes(),
            "loader.bin": (folder / "npm/pyodide.asm.mjs").read_bytes(),
            "stdlib.bin": _zipped(_files(folder / "stdlib")),
            "packages.bin": _joined(_files(folder / "packages")),
        }
        return {
            **{name: gzip.compress(data, 6, mtime=0) for name, data in large.items()},
            **{new: (folder / "npm" / old).read_bytes() for old, new in _SCRIPTS.items()},
            "worker.js": (_HERE / "worker.js").read_bytes(),
            "licences.txt": licences.encode(),
        }
