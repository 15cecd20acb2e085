"""Read a user's file of index figures, and match its columns to a case's indices."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import dropwhile, pairwise

from ...core.values.dates import DateFormat
from ...core.values.errors import InputError, listed, quoted
from ...files.columns import ColumnSpec, TableSchema
from ...files.questions import FileAnswers, QuestionError, column_answer, located
from ...files.reader import TableReader, table_of
from ...files.table import FileTable
from ...files.text import Source
from ...files.understanding import Understanding
from ...files.words import has_word, is_figure, words
from .indices import DEFAULT_INDEX, YEAR, Figures, index_figure, yearly_figures

_YEAR_HEADINGS = ("year", "date", "period", "cdid")
# The quarters and months that follow the years in an ONS time series.
_PART_YEAR = re.compile(r"\d{4} (Q\d|[A-Za-z]{3})")
# Words that name an index. CHAW is the ONS's code for the RPI.
_FAMILIES = {"retail": "rpi", "chaw": "rpi", "consumer": "cpi"} | {
    name: name for name in ("rpi", "rpix", "cpi", "cpih", "ashe", "awe", "hchs")
}
# What follows an index's name in the title of a column of its revised figures.
REVISED = ", revised"
_REVISED = re.compile(r"\b(revised|revision|final)\b", re.IGNORECASE)
# Words for the movement in an index, which is not the index itself.
_CHANGES = "(percentage|annual|yearly|monthly) (change|increase|growth)|uplift|growth|increase"
# An index that keeps less than this share of its level in a year has been given a new base.
_REBASED = Decimal("0.8")
_NAMELESS = {"index", "value", "values", "figure", "figures", "level", "number"}


class FiguresFromFile(tuple[tuple[int, Decimal], ...]):
    """An index's figures, which remember how they were read so that a statement can say."""

    understanding: Understanding


def index_fields(indices: Sequence[str]) -> TableSchema:
    """A column of years, and one for each index."""
    names = [*indices, *(index + REVISED for index in indices)]
    year = ColumnSpec("year", "Year", headings=_YEAR_HEADINGS)
    fields = [year, *(ColumnSpec(n, n, "number") for n in names)]
    titles = {_CHANGES: "Each figure must be the level of the index, and not its change."}
    return TableSchema(fields, marks=[("year",)], unheeded_titles=titles)


def _marks(name: str) -> set[str]:
    """What tells one index from another: its family, and for ASHE the occupation's code."""
    said = words(name).split()
    families = {_FAMILIES[word] for word in said if word in _FAMILIES}
    return families | {w for w in said if "ashe" in families and re.fullmatch(r"[3-9]\d{3}", w)}


def _may_be(heading: str, title: str, index: str) -> bool:
    """If the heading names no index, the table's title may."""
    if has_word(_CHANGES, heading):
        return False
    theirs, ours = _marks(heading) or _marks(title), _marks(index)
    if theirs and ours:
        return theirs <= ours or ours <= theirs
    # A head that names no index follows this one, perhaps without the drafter's knowing.
    return index.upper() != DEFAULT_INDEX or set(words(heading).split()) <= _NAMELESS


def _year(cell: str) -> int:
    """A publisher may mark a year as provisional or revised."""
    if _PART_YEAR.fullmatch(cell):
        raise InputError("", f"{cell} is part of a year. Give one figure for each year.")
    whole = re.sub(r"\.0$| ?[(\[][pr][)\]]$", "", cell)
    return int(whole) if YEAR.fullmatch(whole) else DateFormat(months=True).read(cell).year


def _column(reader: TableReader, at: int) -> Figures:
    table, rows = reader.table, reader.keyed("year", _year)
    pairs = [
        (year, index_figure(table.place(row, at), float(figure)))
        for year, row in rows.items()
        if (figure := reader.figure(row, at)) is not None
    ]
    for (_, before), (year, after) in pairwise(sorted(pairs)):
        if after < before * _REBASED:
            problem = (
                f"It falls from {before} to {after}. Put every year’s figure on the same base."
            )
            raise InputError(table.place(rows[year], at), problem)
    # The lines on either side of the first gap, and any between them.
    low, high = next(((a, b) for a, b in pairwise(sorted(dict(pairs))) if b > a + 1), (0, 0))
    lines = [f"line {row.line}" for year, row in rows.items() if low <= year <= high]
    with located(", ".join([table.name, *lines[:5], table.header[at]])):
        return yearly_figures(pairs)


def _yearly(table: FileTable) -> FileTable:
    """An ONS series has lines about itself above its years, and quarters and months below."""
    if words(table.header[0]) != "cdid":
        return table
    rows = dropwhile(lambda row: not row.cells[0][:1].isdecimal(), table.rows)
    kept = [(row.line, list(row.raw)) for row in rows if not _PART_YEAR.fullmatch(row.cells[0])]
    return replace(table, below=lambda: kept)


def read_indices(
    source: Source, indices: Sequence[str], answers: FileAnswers
) -> tuple[dict[str, Figures], Understanding]:
    """A column of years, and a column for each of `indices`. With none named, every column."""
    fields = index_fields(indices)
    table = _yearly(table_of(source, fields, answers))
    header, title = table.header, " ".join(cell for row in table.above for cell in row.cells)
    guesses, chosen = fields.guesses(header, answers), answers.chosen(header)
    named = (at for at, h in enumerate(header) if guesses[at] != "year" and chosen.get(at, h))
    figures = [at for at in named if any(map(is_figure, table.column(at)))]
    for at in figures if indices and figures[1:] else ():
        if not guesses[at] and _REVISED.search(header[at]):
            (index,) = fields.guesses([_REVISED.sub("", header[at])], FileAnswers())
            if index := index or (indices[0] if len(indices) == 1 else ""):
                guesses[at] = index + REVISED
    first = [at for at in figures if not guesses[at].endswith(REVISED)]
    # An index with no column would keep its old figures, though the file may have new ones.
    for at in (at for at in first if not guesses[at]):
        lacking = [index for index in indices if index not in guesses]
        likely = [index for index in lacking if _may_be(header[at], title, index)]
        if likely and len(first) == len(indices) == 1:
            guesses[at] = likely[0]
        elif asked := likely or lacking * (len(first) == 1):
            fixes = [column_answer(header, at, index, f"it is {index}") for index in asked]
            doubt = f"The payments follow {listed(asked, 'and')}, but this column is headed"
            question = f"{doubt} {quoted(header[at])}. If they should follow that, change the head."
            raise QuestionError(table.name, question, [*fixes, column_answer(header, at)])
    # Another index in the file is no doubt, however like ours its name is.
    settled = {at: guess for at, guess in enumerate(guesses) if at in figures or not guess}
    if not indices:
        fields, settled = index_fields([header[at] for at in figures]), {}
    reader = TableReader(table, fields, answers, settled)
    reader.decide()
    fields.require(table.name, reader.meanings, indices or ["year"])
    found = {
        str(index): FiguresFromFile(some)
        for at, index in reader.meanings.items()
        if index != "year" and (some := _column(reader, at))
    }
    if not found:
        raise InputError(table.name, "There are no figures below the header.")
    lacking = [f"It has no figures for {index}." for index in indices if index not in found]
    spans = [f"{index} runs from {some[0][0]} to {some[-1][0]}." for index, some in found.items()]
    understanding = reader.understanding.adding(spans, lacking)
    for each in found.values():
        each.understanding = understanding
    return dict(found), understanding
