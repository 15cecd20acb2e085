"""Find the tables in a mortality file, and choose among a workbook's sheets."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import pandas as pd

from ...core.values.errors import InputError
from ...files.questions import FileAnswers
from ...files.table import FileTable, find_tables
from ...files.text import LARGEST_TABLE, OFFICE, Source, Upload, whole_upload
from ...files.words import is_figure, label_in
from .basis_file import is_saved_header
from .headings import across, is_header
from .labels import BORN, BOTH, ages_in, key_in, lone_year, sex_in
from .options import CALENDAR, ReadOptions, some


def whole_file(source: Source | pd.DataFrame) -> Upload:
    """A DataFrame is read as the file that it would be saved as, with any index of its own."""
    if isinstance(source, pd.DataFrame):
        heads = [" ".join(map(str, h)) if isinstance(h, tuple) else str(h) for h in source.columns]
        names = [name and str(name) for name in source.index.names]
        counted = isinstance(source.index, pd.RangeIndex) and not source.index.start
        if not (any(names) or counted or "age" in map(key_in, heads)):
            names = ["age", *names[1:]]
        text = source.set_axis(heads, axis=1).rename_axis(names).to_csv(index=any(names))
        source = Upload("DataFrame", text.encode())
    return whole_upload(source, LARGEST_TABLE)


def _is_data(cells: list[str]) -> bool:
    labels = (part for cell in cells for part in cell.split(","))
    return sum(map(bool, cells)) > 1 and any(map(ages_in, labels))


def _unpacked(table: FileTable) -> FileTable:
    """Several labels may share the first cell, with commas between, as Eurostat's do."""
    if "age" not in (labels := table.header[0].split(","))[1:]:
        return table
    rows = [(row.line, [*row.raw[0].split(","), *row.raw[1:]]) for row in table.rows]
    return replace(table, header=[*labels, *table.header[1:]], split=lambda *_: rows)


@lru_cache(maxsize=4)
def tables_in(file: Upload, answers: FileAnswers) -> list[FileTable]:
    """The table on each sheet that has figures by age, or else each sheet's likeliest."""

    def heads(cells: list[str], below: Sequence[list[str]]) -> bool:
        """A title can read like a header. The real one is the last before the figures."""
        if is_saved_header(cells) or across(cells) == "age":
            return True
        # A row that starts with an empty cell only adds to the headings above it.
        rows = (row for row in below if row[0] or _is_data(row) or across(row))
        after = next((row for row in rows if _is_data(row) or is_header(row, answers)), [])
        # Ages that are written with a word, like "40 years", need no heading.
        if after and after is below[0] and ages_in(after[0]) and not is_figure(after[0]):
            cells = [cells[0] or "age", *cells[1:]]
        return _is_data(after) and is_header(cells, answers)

    return list(map(_unpacked, find_tables(file, heads, answers, LARGEST_TABLE, spaces=True)))


def chosen_sheets(
    file: Upload, options: ReadOptions, one_period: bool = False, year: int | None = None
) -> tuple[list[FileTable], list[str]]:
    """The tables to read, and a note of the sheets that are left out.

    With `one_period`, a workbook with a sheet for each period gives `year`'s, or else its latest.
    """
    sheet = options.sheet if file.data.startswith(OFFICE) else None
    found = tables_in(file, FileAnswers(options.columns, sheet, options.rows))
    headed = [t for t in found if t.sure or "age" in map(key_in, t.header)]
    # With no header that we know, the user may yet say which columns hold the ages and the figures.
    headed = headed or [t for t in found if any(_is_data(row.cells) for row in t.rows[:1])][:1]
    if not (every := {table.sheet: table for table in headed}):
        needs = "ages with deaths, exposures or rates beside them, or a column for each year"
        raise InputError(file.name, f"No header row was found. It needs {needs}.")
    # A cohort sheet holds the period sheet's rates again, and one for both sexes is of no use.
    kinds = (None, options.years_are or CALENDAR)
    tables = {t: each for t, each in every.items() if label_in("years", t) in kinds} or every
    tables = {t: each for t, each in tables.items() if sex_in(t) != BOTH} or tables
    years = {t: lone_year(t) or 0 for t, each in tables.items() if not has_years(each.header)}
    dated, why = set(years.values()) - {0}, ""
    if one_period and len(dated) > 1 and (year is None or year in dated):
        tables = {t: each for t, each in tables.items() if years.get(t) == (year or max(dated))}
        why = "" if year else "The latest period is used, as no other was chosen. "
    left = [title for title in every if title not in tables]
    notes = [f"{why}Sheets of {file.name} that are not used: {some(left)}."] if left else []
    return list(tables.values()), notes


def has_years(header: list[str]) -> bool:
    return across(header) == "year" or any(key_in(cell) in ("year", BORN) for cell in header)
