"""Find the tables in a mortality file, and choose among a workbook's sheets."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import pandas as pd

from ...files.questions import FileAnswers
from ...files.table import FileTable, find_tables, one_table
from ...files.text import Source, Upload, check_size, read_bytes, source_name
from .basis_file import is_saved_header
from .headings import years_across
from .labels import BORN, BOTH, key_in, lone_year, sex_in
from .layouts import EXPECTED, is_data, is_header
from .options import BIRTH, LARGEST_DATA, ChoiceNeededError, ReadOptions, named, some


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
    name, data = source_name(source), read_bytes(source, LARGEST_DATA)
    check_size(name, data, LARGEST_DATA)
    return Upload(name, data)


def has_years(header: list[str]) -> bool:
    return years_across(header) or any(key_in(cell) in ("year", BORN) for cell in header)


def _unpacked(header: list[str], cells: list[str]) -> list[str]:
    """Several labels may share the first cell, with commas between, as Eurostat's do."""
    packed = "," in header[0] and "age" in header[0].split(",")
    return [*cells[0].split(","), *cells[1:]] if packed and cells else cells


@lru_cache(maxsize=4)
def tables_in(file: Upload, answers: FileAnswers) -> list[FileTable]:
    """The table on each sheet that has figures by age, or else each sheet's likeliest."""

    def heads(row: list[str], below: Sequence[list[str]]) -> bool:
        """A title can read like a header. The real one is the last before the figures."""
        header = _unpacked(row, row)
        if is_saved_header(row) or not is_header(header, answers):
            return is_saved_header(row)
        for cells in below:
            if is_data(header, _unpacked(row, cells)):
                return True
            if is_header(cells, answers) and not cells[0].isdecimal():
                break
        return False

    def unpacked(table: FileTable) -> FileTable:
        header, below = table.header, table.below
        return replace(
            table,
            header=_unpacked(header, header),
            below=lambda: ((line, _unpacked(header, cells)) for line, cells in below()),
        )

    return list(map(unpacked, find_tables(file, heads, answers, LARGEST_DATA, spaces=True)))


def _is_headed(table: FileTable, options: ReadOptions) -> bool:
    """Without this, a column of row numbers could be taken for the ages."""
    named = is_header(table.header, options, by_number=True)
    return table.sure or named or "age" in map(key_in, table.header)


def chosen_sheets(
    file: Upload, options: ReadOptions, one_period: bool = False, year: int | None = None
) -> tuple[dict[str, FileTable], list[str]]:
    """The sheets to read, and a note of those left out.

    With `one_period`, a workbook with a sheet for each period gives `year`'s, or else its latest.
    """
    found = tables_in(file, FileAnswers(options.columns, None, options.rows))
    headed = [table for table in found if _is_headed(table, options)]
    one_table(file.name, headed[:1], EXPECTED)
    every = grids = {table.sheet: table for table in headed}
    why = ""
    if options.sheet is not None and "" not in grids:
        if (title := named(options.sheet, grids)) is None:
            problem = f"{file.name} has no table on a sheet “{options.sheet}”."
            raise ChoiceNeededError("sheet", f"{problem} Choose {some(grids, 'or')}.", grids)
        return {title: grids[title]}, []
    if all(any(kind in title.casefold() for title in grids) for kind in ("period", "cohort")):
        # A cohort sheet holds the period sheet's rates again, by year of birth.
        other = "period" if options.years_are == BIRTH else "cohort"
        grids = {t: grid for t, grid in grids.items() if other not in t.casefold()} or grids
    # A sheet for the two sexes together is of no use beside those for each.
    grids = {title: grid for title, grid in grids.items() if sex_in(title) != BOTH} or grids
    years = {t: lone_year(t) or 0 for t, grid in grids.items() if not has_years(grid.header)}
    dated = set(years.values()) - {0}
    if one_period and len(dated) > 1 and (year is None or year in dated):
        grids = {t: grid for t, grid in grids.items() if years.get(t) == (year or max(dated))}
        why = "" if year else "The latest period is used, as no other was chosen. "
    left = [title for title in every if title not in grids]
    return grids, [f"{why}Sheets of {file.name} that are not used: {some(left)}."] if left else []
