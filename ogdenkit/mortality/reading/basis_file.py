"""A basis as a CSV file of our own, which keeps everything about it."""

import csv
import io
import os
import re
from collections import defaultdict
from itertools import product
from pathlib import Path

import numpy as np

from ...core.engine.basis import Basis, Bounds
from ...core.engine.lifetime import Curves
from ...core.values.errors import InputError, of_kind
from ...core.values.figures import percent
from ...core.values.inputs import LONGEST, SEXES, sex_name
from ...core.values.rates import read_share
from ...files.formats import number_format
from ...files.questions import located
from ...files.table import FileTable
from ...files.text import write_atomically
from ...files.words import words

_HEADER, _RATE = ("sex", "age_at_trial"), "qx_in_year_"
# What follows the sex in a row: nothing for the basis, or the end of its interval.
_ENDS = ("", "low", "high")
# By sex and by end of the interval, the rates ahead of each age.
_Lives = defaultdict[tuple[str, str], dict[float, np.ndarray]]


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


def _damaged(place: str, problem: str) -> InputError:
    return InputError(place, f"{problem}. Save it again.")


def _lives(table: FileTable) -> _Lives:
    numbers = number_format((cell for row in table.rows for cell in row.cells), table.separator)
    keys, before = list(map(words, table.header)), table.line
    count, found = sum(key.startswith(words(_RATE)) for key in keys), _Lives(dict)
    columns = [*_HEADER, *(f"{_RATE}{n + 1}" for n in range(count))]
    for column in (column for column in columns if keys.count(words(column)) != 1):
        raise _damaged(table.name, f"It needs just one column headed {column}")
    places = [keys.index(words(column)) for column in columns]
    for row in table.rows:
        place, cells = table.place(row), table.whole(row, short=True)
        who, age, *rates = (cells[at] for at in places)
        sex, end = re.findall("(.*?) ?(low|high|)$", who)[0]
        with located(place):
            q = np.array([numbers.read("", cell) for cell in rates[: sum(map(bool, rates))]])
            at, own = numbers.read("", age), found[sex_name(sex), end]
        if not 0 < q.size <= LONGEST or q[-1] != 1 or not ((q >= 0) & (q <= 1)).all():
            raise _damaged(place, "Its rates must be from 0 to 1, and end at 1")
        if abs(at) > LONGEST or (own and abs(at - max(own) - 1) > 1e-6):
            raise _damaged(place, f"The ages must rise by one a row, here and from line {before}")
        own[at], before = q, row.line
    return found


def saved_basis(table: FileTable) -> Basis:
    name, rows, about = table.name, _lives(table), defaultdict(lambda: [""], table.labelled())
    period, trial, level = (about[label][0] for label in ("period", "trial year", "interval"))
    sexes = tuple(sex for sex in SEXES if (sex, "") in rows)
    ages = {(min(each), len(each)) for each in rows.values()}
    if len(ages) != 1 or rows.keys() != set(product(sexes, _ENDS if level else _ENDS[:1])):
        raise _damaged(name, "It needs the same ages for each sex, and for each end of an interval")
    if not re.fullmatch("[0-9]{0,4} [0-9]{0,4}", f"{period} {trial}"):
        raise _damaged(name, "Its period, or its year of trial, is not a year")

    def curves(end: str) -> Curves:
        return Curves.from_qx({sex: list(rows[sex, end].values()) for sex in sexes}, min(ages)[0])

    bounds = None
    if level:
        bounds = Bounds(read_share(f"{name}, Interval", level, 0.5, 0.999), *map(curves, _ENDS[1:]))
    return Basis(
        name=name,
        title=about["title"][0][:200] or name,
        source=about["source"][0] or name,
        notes=tuple(about.get("note", ())),
        sexes=sexes,
        life=curves(""),
        bounds=bounds,
        period=int(period) if period else None,
        trial_year=int(trial) if trial else None,
    )
