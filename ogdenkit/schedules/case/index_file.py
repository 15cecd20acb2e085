"""Read a user's file of index figures, and match its columns to a case's indices."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import dropwhile, pairwise

from ...core.values.dates import DateFormat
from ...core.values.errors import InputError, quoted
from ...files.columns import ColumnSpec, TableSchema, schema
from ...files.questions import FileAnswers, QuestionError, column_answer, located
from ...files.reader import TableReader, table_of
from ...files.table import FileTable
from ...files.text import Source
from ...files.understanding import Understanding
from ...files.words import WORDS, has_figures, reasons, says, words
from .indices import DEFAULT_INDEX, YEAR, Figures, index_figure, yearly_figures

# The quarters and months that follow the years in an ONS time series.
_PART_YEAR = re.compile(r"\d{4} (Q\d|[A-Za-z]{3})")
# What follows an index's name in the title of a column of its revised figures.
REVISED = ", revised"
# An index that keeps less than this share of its level in a year has been given a new base.
_REBASED = Decimal("0.8")


class FiguresFromFile(tuple[tuple[int, Decimal], ...]):
    """An index's figures, which remember how they were read so that a statement can say."""

    understanding: Understanding


def index_fields(indices: Sequence[str]) -> TableSchema:
    """A column of years, and one for each index."""
    kind, fields = schema("indices"), list[ColumnSpec]()
    for name in indices:
        # The heading of revised figures need not name their index, if there is only one.
        said, revised = words(name) if indices[1:] else "", f"({WORDS['index']['revised']})"
        either, own = f"{said}.*{revised}|{revised}.*{said}", name + REVISED
        fields.insert(0, ColumnSpec(own, own, "number", says=either, like=revised))
        fields.append(ColumnSpec(name, name, "number", says=words(name), looks=r"£?\d[\d,.]*"))
    return replace(kind, fields=[*kind.fields, *fields])


def _marks(name: str) -> set[str]:
    """What tells one index from another: its family, and for ASHE the occupation's code."""
    families = set(reasons(WORDS["index"]["families"], name))
    return families | set(re.findall(r"\b[3-9]\d{3}\b", words(name)) * ("ASHE" in families))


def _lone_column(table: FileTable, index: str, answers: FileAnswers) -> dict[int, str]:
    """A table's only figures are those of a case's only index, unless they are called another."""
    header, fields = table.header, index_fields([index])
    guesses, chosen = fields.guesses(header, answers), answers.chosen(header)
    named = (at for at, h in enumerate(header) if guesses[at] != "year" and chosen.get(at, h))
    figures = [at for at in named if has_figures(table.column(at))]
    figures = [at for at in figures if guesses[at] != index + REVISED] or figures
    if len(figures) != 1 or guesses[at := figures[0]] == index or at in chosen:
        return {}
    title = " ".join(row.text for row in table.above)
    theirs, ours = _marks(header[at]) or _marks(title), _marks(index)
    # A head that names no index follows the default, perhaps without the drafter's knowing.
    fits = index.upper() != DEFAULT_INDEX or says("index", "nameless", words(header[at]))
    fits = theirs <= ours or ours <= theirs if theirs and ours else fits
    if fits and not re.search(fields.passes, words(header[at])):
        return {at: index}
    doubt = f"The payments follow {index}, but this column is headed {quoted(header[at])}."
    fixes = [fields.holding(header, at, index), column_answer(header, at)]
    raise QuestionError(table.name, f"{doubt} If they should follow that, change the head.", fixes)


def _year(cell: str) -> int:
    if _PART_YEAR.fullmatch(cell):
        raise InputError("", f"{cell} is part of a year. Give one figure for each year.")
    whole = cell.removesuffix(".0")
    return int(whole) if YEAR.fullmatch(whole) else DateFormat(months=True).read(cell).year


def _column(reader: TableReader, at: int) -> Figures:
    table, rows = reader.table, reader.keyed("year", _year)
    pairs = sorted(reader.series(rows, at, partial(index_figure, "")).items())
    for (last, before), (year, after) in pairwise(pairs):
        if year > last + 1:
            low, high = sorted((rows[last].line, rows[year].line))
            place = ", ".join([table.name, *(f"line {n}" for n in range(low, high + 1)[:5])])
            raise InputError(place, f"“{table.header[at]}” has no figure for {last + 1}. Add it.")
        if after < before * _REBASED:
            problem = f"It falls from {before} to {after}. Put every year on the same base."
            raise InputError(table.place(rows[year], at), problem)
    with located(table.name):
        return yearly_figures(pairs)


def _yearly(table: FileTable) -> FileTable:
    """An ONS series has lines about itself above its years, and quarters and months below."""
    if words(table.header[0]) != "cdid":
        return table
    rows = dropwhile(lambda row: not row.cells[0][:1].isdecimal(), table.rows)
    kept = [(row.line, list(row.raw)) for row in rows if not _PART_YEAR.fullmatch(row.cells[0])]
    return replace(table, split=lambda *_: kept)


def read_indices(
    source: Source, indices: Sequence[str], answers: FileAnswers
) -> tuple[dict[str, Figures], Understanding]:
    """A column of years, and a column for each of `indices`."""
    fields = index_fields(indices)
    table = _yearly(table_of(source, fields, answers))
    settled = {} if indices[1:] else _lone_column(table, indices[0], answers)
    reader = TableReader(table, fields, answers, settled)
    reader.decide()
    fields.require(table, reader.meanings, indices)
    found = {
        index: FiguresFromFile(some)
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
