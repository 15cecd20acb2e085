"""Fetch the published packages that the site is built from, and keep them for the next build."""

import hashlib
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from platformdirs import user_cache_path

from ...core.values.errors import InputError, listed

_PINS = tomllib.loads(Path(__file__).with_name("packages.toml").read_text("utf-8"))
_SECONDS = 600
Say = Callable[[str], None]


class MissingError(InputError):
    """The build needs a program or a package that cannot be had."""


class Package(NamedTuple):
    tool: str
    name: str
    version: str
    sha256: str
    platform: str = _PINS["platform"]

    def __str__(self) -> str:
        return f"{self.name} {self.version}"

    @property
    def path(self) -> Path:
        ending = "tgz" if self.tool == "npm" else "whl"
        return user_cache_path("ogdenkit") / f"{self.name}-{self.version}.{ending}"

    def is_at(self, path: Path) -> bool:
        return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == self.sha256


PACKAGES = [Package(tool, **pin) for tool in ("npm", "pip") for pin in _PINS[tool]]


def program(name: str) -> str:
    if found := shutil.which(name):
        return found
    raise MissingError("site", f"It needs {name}. Install Node.js 18 or later, which includes it.")


def _command(tool: str, platform: str, packages: list[Package]) -> list[str]:
    """It downloads to the working folder, and soon gives up if there is no connection."""
    if tool == "npm":
        names = [f"{each.name}@{each.version}" for each in packages]
        return [program("npm"), "pack", "--ignore-scripts", "--fetch-retries=0", *names]
    return [
        *(sys.executable, "-m", "pip", "download", "--disable-pip-version-check", "--retries=1"),
        *("--no-deps", "--only-binary=:all:", f"--platform={platform}"),
        f"--python-version={_PINS['python']}",
        *(f"{each.name}=={each.version}" for each in packages),
    ]


def _download(tool: str, platform: str, packages: list[Package]) -> str:
    """Keep each download whose hash is right. Return what went wrong, if anything did."""
    with TemporaryDirectory() as folder:
        try:
            command = _command(tool, platform, packages)
            subprocess.run(command, cwd=folder, capture_output=True, check=True, timeout=_SECONDS)
        except subprocess.TimeoutExpired:
            return f"{tool} had not finished after {_SECONDS // 60} minutes."
        except subprocess.CalledProcessError as error:
            lines = error.stderr.decode(errors="replace").strip().splitlines() or ["nothing"]
            return f"{tool} said: {lines[0 if tool == 'npm' else -1].rstrip('.')}."
        for package in packages:
            if not (file := next(filter(package.is_at, Path(folder).iterdir()), None)):
                return f"What {tool} gave for {package} has the wrong hash, so it was not used."
            package.path.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, package.path)
    return ""


def fetch(say: Say) -> None:
    """See that every package is at its `path`."""
    batches: dict[tuple[str, str], list[Package]] = {}
    for package in PACKAGES:
        if not package.is_at(package.path):
            batches.setdefault((package.tool, package.platform), []).append(package)
    for (tool, platform), packages in batches.items():
        say(f"Fetching {listed(list(map(str, packages)), 'and')} with {tool}.")
        if cause := _download(tool, platform, packages):
            missing = [str(each) for each in PACKAGES if not each.is_at(each.path)]
            raise MissingError(
                "site",
                f"It needs {listed(missing, 'and')}, which could not be fetched. {cause} Check the "
                "connection, and run it again. After one build, no connection is needed.",
            )
