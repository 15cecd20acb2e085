"""Notebooks of the user's own, served beside ours."""

import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat

from ...core.values.errors import InputError
from ...core.values.shipped import bundled
from ..kit.page import html

# The first parts of the server's other addresses.
_RESERVED = ("api", "login", "logout", "plotly", "static", "voila")
# A copy is served, and it must find the data and modules that lie beside the original.
_AT_HOME = "__import__('os').chdir({0!r})\n__import__('sys').path.insert(0, {0!r})"
_FORMAT: Any = nbformat


def _read(path: Path) -> Any:
    try:
        notebook = _FORMAT.reads(path.read_text("utf-8-sig"), as_version=4)
        has_code = any(c.cell_type == "code" and c.source.strip() for c in notebook.cells)
    except OSError as error:
        raise InputError("--add", f"{path} cannot be read: {error.strerror}.") from None
    except (ValueError, AttributeError, TypeError, _FORMAT.ValidationError):
        raise InputError("--add", f"{path} is not a notebook. Give an .ipynb file.") from None
    if not has_code:
        raise InputError("--add", f"{path} has no code to show. Save it, and try again.")
    return notebook


def _copy(path: Path, folder: Path) -> None:
    """Copy a notebook, with its title as the first cell, as ours have."""
    cells, new = [cell for cell in _read(path).cells if cell.source.strip()], _FORMAT.v4
    if not re.fullmatch(r"[A-Za-z0-9_-]+", path.stem):
        problem = f"{path.name} cannot be an address. Name it with letters, digits, - and _ only."
        raise InputError("--add", problem)
    if path.stem.lower() in (*_RESERVED, *(each.stem.lower() for each in folder.glob("*.ipynb"))):
        raise InputError("--add", f"The address /{path.stem} is taken. Rename {path.name}.")
    heading = cells[0].cell_type == "markdown" and re.match(r"\s*# +(.+)", cells[0].source)
    title = heading[1].strip() if heading else path.stem
    if heading:
        cells[0].source = cells[0].source[heading.end() :]
    makers = {"code": new.new_code_cell, "markdown": new.new_markdown_cell}
    notebook = new.new_notebook(
        cells=[
            new.new_markdown_cell(f"# {title}"),
            new.new_code_cell(_AT_HOME.format(str(path.resolve().parent))),
            *(makers[cell.cell_type](cell.source) for cell in cells if cell.cell_type in makers),
        ],
        metadata={"kernelspec": {"name": "python3", "display_name": "Python 3"}, "added": True},
    )
    _FORMAT.write(notebook, folder / f"{path.stem}.ipynb")


@contextmanager
def dashboards(added: Sequence[Path]) -> Iterator[Path]:
    """A folder of every notebook to serve."""
    if not added:
        yield bundled("dashboards")
        return
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for path in bundled("dashboards").glob("*.ipynb"):
            shutil.copyfile(path, folder / path.name)
        for path in added:
            _copy(path, folder)
        yield folder


def home_page(folder: Path) -> str:
    """It links to our dashboards, and to those that were added to the folder."""
    notebooks = {path.stem: _read(path) for path in sorted(folder.glob("*.ipynb"))}
    added = {
        name: notebook.cells[0].source.removeprefix("# ")
        for name, notebook in notebooks.items()
        if notebook.metadata.get("added")
    }
    return html("home.html", assets="", added=added)
