"""A basis as a CSV file of our own, which keeps everything about it."""

import csv
import io
import os
from itertools import product
from pathlib import Path

import numpy as np

from ...core.engine.basis import Basis, Bounds
from ...core.engine.lifetime import Curves
from ...core.values.errors import InputError, of_kind
from ...core.values.figures import percent
from ...core.values.inputs import LONGEST, SEXES, sex_name
from ...core.values.rates import read_share
from ...files.formats import marks_shown, number_format
from ...files.questions import located
from ...files.table import FileTable
from ...files.text import write_atomically
from ...files.words import words

_HEADER, _RATE = ("sex", "age_at_trial"), "qx_in_year_"
# What follows the sex in a row: nothing for the basis, or the end of its interval.
_ENDS = ("", "low", "high")


def basis_csv(basis: Basis) -> bytes:
    curves = basis.curves()
    about = [("Title", basis.title), ("Source", basis.source), *(("Note", n) for n in basis.notes)]
    about += [] if basis.period is None else [("Period", str(basis.period))]
    about += [] if basis.trial_year is None else [("Trial year", str(basis.trial_year))]
    about += [] if basis.bounds is None else [("Interval", percent(basis.bounds.level))]
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    # The label is in the cell, so that a spreadsheet takes none of them for a formula.
    writer.writerows([f"{label}: {text}"] for label, text in about)
    parts = [each.curves().qx()[:, :-1, :-1] for each in (basis, *basis.ends())]
    years = max(qx.shape[2] for qx in parts)
    writer.writerow([*_HEADER, *(f"{_RATE}{n + 1}" for n in range(years))])
    for (qx, end), sex in product(zip(parts, _ENDS, strict=False), basis.sexes):
        for row, rates in enumerate(qx[SEXES.index(sex)]):
            living = (f"{q:.10g}" for q in rates[: int(np.argmax(rates >= 1)) + 1])
            writer.writerow([f"{sex} {end}".strip(), f"{curves.origin + row:.12g}", *living])
    return file.getvalue().encode("utf-8-sig")


def save_basis(basis: Basis, path: str | os.PathLike[str]) -> None:
    """Write a basis as CSV, with its source and notes, for `read_basis` or a case file.

    Parameters
    ----------
    basis : Basis
        The basis to save.
    path : str or path
        The file to write.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> lighter = ok.get_basis("SPMA03").scaled(0.9)
    >>> ok.mortality.save_basis(lighter, "lighter.csv")
    >>> ok.mortality.read_basis("lighter.csv").title == lighter.title
    True
    """
    of_kind("basis", basis, Basis, "get_basis")
    if Path(path).suffix.lower() != ".csv":
        raise InputError("path", "End the file's name with .csv.")
    write_atomically(Path(path), basis_csv(basis))


def is_saved_header(cells: list[str]) -> bool:
    return set(map(words, (*_HEADER, f"{_RATE}1"))) <= set(map(words, cells))


def saved_basis(name: str, grid: FileTable) -> Basis:
    about = grid.labelled()
    numbers = number_format(marks_shown(c for row in grid.rows for c in row.cells), grid.separator)
    keys, rows = list(map(words, grid.header)), dict[tuple[str, str], dict[float, np.ndarray]]()
    count = sum(key.startswith(words(_RATE)) for key in keys)
    columns, before = [*_HEADER, *(f"{_RATE}{n + 1}" for n in range(count))], grid.line
    for column in (column for column in columns if keys.count(words(column)) != 1):
        raise InputError(name, f"It needs just one column headed {column}. Save it again.")
    places = [keys.index(words(column)) for column in columns]
    for row in grid.rows:
        line, field, cells = row.line, grid.place(row), grid.whole(row, short=True)
        sex, age, *rates = (cells[at] for at in places)
        while rates and not rates[-1]:
            rates.pop()
        q, at = np.array([numbers.read(field, cell) for cell in rates]), numbers.read(field, age)
        if not 0 < q.size <= LONGEST or q[-1] != 1 or not ((q >= 0) & (q <= 1)).all():
            raise InputError(field, "Its rates must be from 0 to 1, and end at 1. Save it again.")
        end = next((each for each in _ENDS[1:] if sex.endswith(f" {each}")), "")
        with located(field):
            own = rows.setdefault((sex_name(sex.removesuffix(end).strip()), end), {})
        if abs(at) > LONGEST or (own and abs(at - max(own) - 1) > 1e-6):
            problem = f"The ages must rise by one year a row, here and from line {before}."
            raise InputError(field, f"{problem} Save it again.")
        own[at], before = q, line
    if len({(min(own), len(own)) for own in rows.values()}) != 1:
        raise InputError(name, "It needs rows for the same ages in each sex. Save it again.")
    period, trial = (about.get(label, [""])[0] for label in ("period", "trial year"))
    for label, year in (("period", period), ("year of trial", trial)):
        if year and not (year.isascii() and year.isdecimal() and len(year) <= 4):
            raise InputError(name, f"Its {label} is not a year. Save it again.")
    youngest = min(next(iter(rows.values())))
    sexes, level = tuple(sex for sex in SEXES if (sex, "") in rows), about.get("interval", [""])[0]
    if rows.keys() != set(product(sexes, _ENDS if level else _ENDS[:1])):
        raise InputError(name, "Part of its interval is missing. Save it again.")

    def curves(end: str) -> Curves:
        return Curves.from_qx({sex: list(rows[sex, end].values()) for sex in sexes}, youngest)

    bounds = None
    if level:
        bounds = Bounds(read_share(f"{name}, Interval", level, 0.5, 0.999), *map(curves, _ENDS[1:]))
    return Basis(
        name=name,
        title=about.get("title", [""])[0][:200] or name,
        source=about.get("source", [""])[0] or name,
        notes=tuple(about.get("note", ())),
        sexes=sexes,
        life=curves(""),
        bounds=bounds,
        period=int(period) if period else None,
        trial_year=int(trial) if trial else None,
    )
