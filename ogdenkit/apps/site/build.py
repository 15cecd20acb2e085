"""Write the static site to a folder."""

import hashlib
import json
import shutil
from collections.abc import Mapping
from datetime import date
from pathlib import Path

from jinja2.utils import htmlsafe_json_dumps

from ... import __version__
from ...core.values.errors import InputError
from ...core.values.shipped import own_folder
from ..kit.page import SCRIPTS, STYLES, html, plotly_script, static
from .packages import Say
from .pages import DASHBOARDS, still
from .runtime import runtime

_HERE = Path(__file__).parent
_OFFLINE = "offline.js"
_ASSETS = "assets-"
_DIGITS = 12


def _own(name: str) -> str:
    return (_HERE / name).read_text("utf-8")


def _digest(files: Mapping[str, bytes]) -> str:
    return hashlib.sha256(b"".join(files[name] for name in sorted(files))).hexdigest()[:_DIGITS]


def _check(folder: Path, pages: list[str]) -> None:
    if own_folder():
        raise InputError(
            "OGDENKIT_TABLES",
            "The site holds only the tables that ship with ogdenkit, so it would not use yours. "
            "Unset this to build it.",
        )
    if folder.exists() and not folder.is_dir():
        raise InputError("folder", f"{folder} is a file. Give a new or empty folder.")
    marker = folder / _OFFLINE
    is_ours = marker.is_file() and b"`ogdenkit " in marker.read_bytes()
    taken = [name for name in (*pages, _OFFLINE) if (folder / name).exists()]
    if taken and not is_ours:
        problem = f"{folder} already has a file {taken[0]}, which would be lost."
        raise InputError("folder", f"{problem} Give a new or empty folder.")


def _write(folder: Path, files: Mapping[str, bytes]) -> None:
    """It takes the place of an earlier build. Any other file in the folder is left alone."""
    try:
        for earlier in folder.glob(_ASSETS + "[0-9a-f]" * _DIGITS):
            shutil.rmtree(earlier)
        for name, data in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)
    except OSError as error:
        raise InputError("folder", f"{folder} cannot be written: {error.strerror}.") from None


def build_site(
    folder: Path, say: Say, more: Mapping[str, tuple[str, str]] | None = None, live: bool = True
) -> int:
    """Write the site, and return its size in bytes.

    `more` gives further pages by name, each as a dashboard and the address of its opening entries.
    Unless the site is `live`, nothing is fetched, and it shows only its opening figures.
    """
    pages = {name: (name, "") for name in DASHBOARDS} | dict(more or {})
    _check(folder, [f"{name}.html" for name in ("index", *pages)])
    assets = runtime(say) if live else {"plotly.js": plotly_script().read_bytes()}
    # A plain script, since a browser refuses a module in a page that is opened from a folder.
    assets["site.js"] = f'"use strict";\n{{\n{static(*SCRIPTS)}\n{_own("site.js")}}}\n'.encode()
    assets["site.css"] = f"{static('site.css', *STYLES)}\n{_own('starting.css')}".encode()

    say("Working the opening figures.")
    home, today = _ASSETS + _digest(assets), date.today()
    shared = {"assets": home, "worked": f"{today.day} {today:%B %Y}"}
    size = sum(len(data) for name, data in assets.items() if name.endswith(".bin"))
    context = shared | {"version": __version__, "live": live}
    files = {f"{home}/{name}": data for name, data in assets.items()}
    files["index.html"] = html("home.html", added={}, **context).encode()
    for name, (dashboard, address) in pages.items():
        site = shared | {"dashboard": dashboard, "address": address, "bytes": size}
        site["opening"] = still(dashboard, address)
        # Keys keep their order, so that the script sees the same form again when Python starts.
        as_json = htmlsafe_json_dumps(site)
        page = html("site_page.html", title=DASHBOARDS[dashboard].title, site=as_json, **context)
        files[f"{name}.html"] = page.encode()
    kept = ["./", *(name for name in files if not name.endswith(".txt"))]
    listing = f'const VERSION = "{_digest(files)}";\nconst FILES = {json.dumps(kept)};\n'
    _write(folder, {_OFFLINE: (listing + _own(_OFFLINE)).encode(), **files})
    return sum(map(len, files.values()))
