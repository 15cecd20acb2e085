"""A mortality file as a screen shows it: its first rows, and how they were understood."""

from collections.abc import Collection, Iterable

from ...core.values.errors import InputError
from ...files.preview import Preview
from ...files.questions import FileAnswers
from ...files.text import Upload
from ...files.understanding import Understanding
from .age_year_table import AgeYearTable
from .basis_file import is_saved_header
from .headings import across
from .labels import MEANINGS
from .layouts import TableLayout
from .options import WARNING, ReadOptions
from .sheets import chosen_sheets, tables_in
from .xtbml import is_xml

_MOST_COLUMNS, _MATRIX_COLUMNS = 40, 8


def mortality_preview(file: Upload, options: ReadOptions) -> Preview | None:
    """None if there is nothing to correct in its rows: it is XTbML, a saved basis or no table."""
    if is_xml(file):
        return None
    try:
        table = chosen_sheets(file, options, one_period=True)[0][0]
    except InputError:
        return None
    # Where each year has a column, their headings leave nothing to choose.
    width, fields = (_MATRIX_COLUMNS, {}) if across(table.header) else (_MOST_COLUMNS, MEANINGS)
    meanings = [column.meaning for column in TableLayout("", table, options).columns[:width]]
    every = tables_in(file, FileAnswers(options.columns, None, options.rows))
    return None if is_saved_header(table.header) else Preview.of(table, every, meanings, fields)


def understanding(
    name: str, sheets: Collection[AgeYearTable], notes: Iterable[str]
) -> Understanding:
    """`notes` already name the columns that were not used."""
    titles = {title for sheet in sheets for title in sheet.sheets}
    notes = list(dict.fromkeys(notes))
    warnings = (note.removeprefix(WARNING) for note in notes if note.startswith(WARNING))
    return Understanding(
        name,
        titles.pop() if len(titles) == 1 else "",
        {heading: meaning for sheet in sheets for heading, meaning in sheet.columns.items()},
        assumptions=tuple(note for note in notes if not note.startswith(WARNING)),
        warnings=tuple(warnings),
    )
