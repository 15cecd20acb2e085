"""Files that a case names: a basis of the user's own, or a published grid.

A case never opens a path. Whoever loads it says where named files come from, so that a case sent
to a server cannot read that server's disk.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

from ...core.bases.catalogue import basis_names, get_basis
from ...core.engine.basis import Basis
from ...core.values.errors import InputError, quoted
from ...files.text import LARGEST_TABLE, NamedFile, Upload, read_bytes, write_atomically
from ...mortality.reading.basis_file import basis_csv
from ...mortality.reading.labels import RATES
from ...mortality.reading.options import WARNING, ChoiceNeededError
from ...mortality.reading.user_tables import read_basis
from .multiplier_grid import Grid, read_grid

# From a file's name to its contents, or None if it is not there.
Finder = Callable[[str], bytes | None]
_FINDER: ContextVar[Finder] = ContextVar("finder")
_FILE = re.compile(r"[^/\\:\x00-\x1f]{1,150}\.(csv|txt|xlsx?|ods|xml)", re.IGNORECASE)
_TAKEN_AS_CENTRAL = WARNING + (
    "the rates in {} are taken as central ones. If they are chances of death, head them qx."
)


@contextmanager
def files_from(finder: Finder) -> Iterator[None]:
    token = _FINDER.set(finder)
    try:
        yield
    finally:
        _FINDER.reset(token)


def beside(path: Path) -> Finder:
    def find(name: str) -> bytes | None:
        file = path.with_name(name)
        return read_bytes(file, LARGEST_TABLE) if file.is_file() else None

    return find


def _mark(data: bytes) -> str:
    return sha256(data).hexdigest()[:8]


def _basis(file: Upload) -> Basis:
    try:
        return read_basis(file)
    except ChoiceNeededError as error:
        if error.choices != RATES:
            raise
    # A saved case must open whole, and it has no way to say which kind of rate its table holds.
    basis = read_basis(file, holds="mx")
    return replace(basis, notes=(*basis.notes, _TAKEN_AS_CENTRAL.format(file.name)))


@lru_cache(maxsize=4)
def loaded(file: Upload, grid: bool) -> NamedFile:
    try:
        if grid:
            return NamedFile.of(file, read_grid(file))
        basis = _basis(file)
    except ChoiceNeededError as error:
        fix = "A case cannot say so itself: save it with `ogdenkit basis`, and name that file."
        raise InputError("", f"{error.problem} {fix}") from None
    except InputError as error:
        raise InputError("", str(error)) from None
    note = f"The basis is the file {file.name}, whose SHA-256 begins {_mark(file.data)}."
    return NamedFile.of(file, replace(basis, notes=(*basis.notes, note)))


def _named(name: str, grid: bool) -> NamedFile:
    if not _FILE.fullmatch(name):
        raise InputError("", f"{quoted(name)} is not a plain file name. Give one, with no folder.")
    data = _FINDER.get(lambda _: None)(name)
    if data is None:
        raise InputError("", f"The file {name} is needed. Keep it beside the case file, or add it.")
    return loaded(Upload(name, data), grid)


def basis_key(value: object) -> str:
    if isinstance(value, NamedFile) and isinstance(value.content, Basis):
        return value
    if isinstance(value, Basis) and not (
        value.name in basis_names() and value is get_basis(value.name)
    ):
        data = basis_csv(value)
        # Named for its contents, so that saving a case never overwrites another's basis.
        return loaded(Upload(f"basis-{_mark(data)}.csv", data), False)
    if isinstance(value, str) and "." in value[-5:]:
        return _named(value.strip(), False)
    return get_basis(value if isinstance(value, Basis) else str(value)).name


def grid_key(value: object) -> str:
    if isinstance(value, NamedFile) and isinstance(value.content, Grid):
        return value
    if isinstance(value, Grid):
        return NamedFile.of(value.file, value)
    return _named(str(value).strip(), True)


def save_beside(path: Path, files: list[NamedFile]) -> None:
    for file in files:
        there = beside(path)(str(file))
        if there is None:
            write_atomically(path.with_name(str(file)), file.data)
        elif there != file.data:
            raise InputError(str(file), "Another file of that name is in the folder. Move it.")
