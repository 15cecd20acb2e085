"""A dated set of a scheme's factors: the one that ships, or a newer one in the same layout."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cache

import pandas as pd

from ..core.values.dates import as_date, written
from ..core.values.errors import InputError, listed, quoted
from ..core.values.figures import places_of, trimmed
from ..core.values.inputs import choice
from ..core.values.shipped import bundled
from ..core.working.steps import Step
from ..files.columns import schema
from ..files.questions import FileAnswers
from ..files.reader import read_table
from ..files.text import Source, Upload
from ..files.understanding import Understanding

UKAEA, NJPS = "ukaea", "njps-2015"
_TABLES = {
    UKAEA: ("703", "713", "723", "733", "743"),
    NJPS: ("AM1", "AF1", "AM2", "AF2", "AM3", "AF3", "HR1", "HR2"),
}
# By the start of a table's name: what its columns may be called, and an example.
_HEADINGS = {
    "743": ("male|female|lump sum", "male, female or lump sum"),
    "7": ("pension|survivor|gmp|ni", "pension, survivor, gmp or ni"),
    "A": (r"\d\dy(\d|1[01])m", "a pension age, like 66y7m"),
    "HR1": (r"\d|1[01]", "the months, from 0 to 11"),
    "HR2": ("factor", "factor"),
}
_RECOVERED = "is not plainly read in our copy of the note, and is recovered. Check it."


@dataclass(frozen=True, eq=False)
class Factors:
    guidance: str
    applies_from: date
    known_to: date
    # A contribution rate is in per cent. A cell that is lost has no figure.
    cells: Mapping[tuple[str, int, str], tuple[Decimal | None, str]]
    understanding: Understanding
    # Whether these come with the package.
    shipped: bool = False

    def has(self, table: str, row: int, column: str) -> bool:
        """Whether the note prints the cell, even if our copy has lost it."""
        return (table, row, column) in self.cells

    def step(self, label: str, table: str, row: int, column: str, notes: list[str]) -> Step | None:
        value, status = self.cells.get((table, row, column), (None, ""))
        if value is None:
            return None
        source = f"Table {table}, row {row}"
        if status == "recovered":
            notes.append(f"{source} ({column}) {_RECOVERED}")
            source += "; recovered"
        return Step(value, label, source, percent=table.startswith("A"))

    def note(self) -> str:
        if not self.shipped:
            read = self.understanding
            source = f"The factors are from {read.file}, and not those that come with ogdenkit."
            return " ".join([source, *read.remarks(), *read.warnings])
        return (
            f"This follows {self.guidance}. Its factors apply from {written(self.applies_from)}, "
            f"and are known to {written(self.known_to)}. Factors are revised from time to time: "
            "check that these are the ones in force."
        )


def _place(field: str, cells: Mapping[str, str], scheme: str) -> tuple[str, int, str]:
    table, row, column = (cells[key].removesuffix(".0") for key in ("table", "row", "column"))
    table, column = choice(field, table, _TABLES[scheme]), column.casefold()
    if not re.fullmatch(r"\d{1,3}", row, re.ASCII):
        raise InputError(field, f"{quoted(row)} is not a whole number of years.")
    pattern, wanted = next(rule for start, rule in _HEADINGS.items() if table.startswith(start))
    if not re.fullmatch(pattern, column, re.ASCII):
        raise InputError(field, f"Table {table} has no column {quoted(column)}. Write {wanted}.")
    return table, int(row), column


def _read(source: Source, scheme: str, answers: FileAnswers) -> Factors:
    reader = read_table(source, schema("factors"), answers)
    table, name, about, cells = reader.table, reader.table.name, reader.table.labelled(), {}
    for label in ("Guidance", "Applies from"):
        if not about.get(label.casefold(), [""])[0]:
            raise InputError(name, f'Above the header, add a line that starts "{label}:".')
    start = as_date(f"{name}, applies from", about["applies from"][0])
    known = as_date(f"{name}, known to", about.get("known to", [start])[0])
    for each in reader.rows:
        field, texts = table.place(each), table.whole(each, short="status" in reader.places)
        row = {key: texts[at] for key, at in reader.places.items()}
        key, value = _place(field, row, scheme), None
        if text := row["factor"]:
            if key[0].startswith("A") != text.endswith("%"):
                raise InputError(field, "Give a % sign to each contribution rate, and to no other.")
            value = trimmed(reader.survey.numbers[reader.places["factor"]].figure(field, text), 6)
            if not (key[0] == "HR2") <= value < 100:
                raise InputError(field, f"{text} cannot be this factor. Correct it.")
            value = round(value, max(places_of(value), 2))
        if key in cells:
            raise InputError(field, "That cell appears twice. Keep one.")
        cells[key] = value, row.get("status", "").casefold()
    if not cells:
        raise InputError(name, "There are no factors below the header.")
    return Factors(about["guidance"][0], start, known, cells, reader.understanding)


def shipped_file(scheme: str) -> Upload:
    return Upload(f"{scheme}-factors.csv", bundled(f"tables/schemes/{scheme}.csv").read_bytes())


@cache
def _shipped(scheme: str) -> Factors:
    return replace(_read(shipped_file(scheme), scheme, FileAnswers()), shipped=True)


def read_factors(source: Source, scheme: str, answers: FileAnswers) -> Factors:
    """A user's factors. A copy of ours may have new figures under the old title or dates."""
    own, ours = _read(source, scheme, answers), _shipped(scheme)
    changed = sum(cell[0] != ours.cells.get(key, [None])[0] for key, cell in own.cells.items())
    start, known = written(own.applies_from), written(own.known_to)
    lines = {
        "“Guidance:”": (own.guidance == ours.guidance, f"It says that it follows {own.guidance}."),
        "“Applies from:”": (
            own.applies_from == ours.applies_from,
            f"Its factors apply from {start}, and are known to {known}.",
        ),
    }
    stale = [line for line, (same, _) in lines.items() if same and changed]
    said, doubts = [text for line, (_, text) in lines.items() if line not in stale], []
    if empty := sum(value is None for value, _ in own.cells.values()):
        said.append(f"Cells with no factor: {empty:,}. A member who needs one is refused.")
    if stale:
        doubts.append(
            f"{own.understanding.file} differs from ogdenkit’s factors in {changed:,} of its "
            f"cells. If it is a later set, update {listed(stale, 'and')} above its header."
        )
    return replace(own, understanding=own.understanding.adding(said, doubts))


def factor_set(source: Source | Factors | None, scheme: str) -> Factors:
    if isinstance(source, Factors):
        return source
    return _shipped(scheme) if source is None else read_factors(source, scheme, FileAnswers())


def factor_table(name: str | int, factors: Source | None = None) -> pd.DataFrame:
    """Give one of the Government Actuary's tables of factors, as it is printed.

    Parameters
    ----------
    name : str or int
        The table's name, such as 703 or "AM1".
    factors : str or path, optional
        The file of a newer set of factors. By default, those that ship are used.

    Returns
    -------
    pandas.DataFrame
        The table. A cell that the note leaves blank, or that our copy has lost, is NaN.
        `attrs["recovered"]` lists cells that should be checked.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> float(ok.schemes.factor_table(703).loc[63].iloc[0])
    18.4
    """
    table = choice("name", str(name), [each for tables in _TABLES.values() for each in tables])
    scheme = next(key for key, tables in _TABLES.items() if table in tables)
    cells = {
        key[1:]: cell for key, cell in factor_set(factors, scheme).cells.items() if key[0] == table
    }
    columns: dict[str, dict[int, Decimal | None]] = {}
    for (row, column), (value, _) in cells.items():
        columns.setdefault(column, {})[row] = value
    frame = pd.DataFrame(columns, dtype=float).sort_index()
    frame.attrs["recovered"] = [key for key, (_, status) in cells.items() if status == "recovered"]
    return frame
