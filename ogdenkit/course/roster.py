"""Read a lecturer's list of students."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from ..core.values.errors import InputError, quoted
from ..core.values.workbook_cell import WorkbookCell, check_stored
from ..files.columns import schema
from ..files.questions import Answer, FileAnswers, QuestionError
from ..files.reader import read_table
from ..files.text import Source
from ..files.understanding import Understanding

# The columns that can tell students apart, with the best first.
_IDENTIFIERS = ("id", "username", "email")
_MOST_STUDENTS, _LONGEST = 2_000, 200


class RosterEntry(NamedTuple):
    id: str
    name: str
    # Their other identifiers, which a virtual learning environment may put in a file's name.
    aliases: Sequence[str]
    place: str


class Roster(NamedTuple):
    entries: list[RosterEntry]
    # Which of the identifiers each entry's `id` is.
    known_by: str
    understanding: Understanding


def plain_words(text: str) -> list[str]:
    """The words of a name or a path, in lower case and without their accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def id_key(identifier: str) -> str:
    """An ID is the same one after a spreadsheet has dropped its leading zeros."""
    return identifier.casefold().lstrip("0") or "0"


def _as_shown(cell: str) -> str:
    """A workbook may hold an ID as a number, with a format that shows its leading zeros."""
    pattern = cell.number_format if isinstance(cell, WorkbookCell) else ""
    return unicodedata.normalize("NFC", cell.zfill(len(pattern) * (set(pattern or "") == {"0"})))


def _full_name(cells: dict[str, str]) -> str:
    name, first, surname = (cells.get(key, "") for key in ("name", "first_name", "surname"))
    if first and surname:
        return f"{first} {surname}"
    # Beside a surname, a column headed Name may hold either the first name or the whole name.
    whole = set(plain_words(first + surname)) < set(plain_words(name))
    return name if whole else " ".join(filter(None, (first, name, surname)))


def read_roster(source: Source, answers: FileAnswers, known_by: str = "") -> Roster:
    """`known_by` is the identifier that this class already goes by, if it has been assigned."""
    roster = schema("roster")
    reader = read_table(source, roster, answers)
    table, rows, places = reader.table, reader.rows, reader.places
    if not 0 < len(rows) <= _MOST_STUDENTS:
        problem = f"It lists {len(rows):,} students. A class has from 1 to {_MOST_STUDENTS:,}."
        raise InputError(table.name, problem)
    present = [key for key in _IDENTIFIERS if key in places]
    filled = (key for key in present if any(row.cells[places[key]] for row in rows))
    known_by = known_by or next(filled, present[0])
    roster.require(table, reader.meanings, [known_by])

    entries: dict[str, RosterEntry] = {}
    for row in rows:
        place, whole = table.place(row), table.whole(row, short=True)
        for at in places.values():
            check_stored(table.place(row, at), whole[at])
            if len(whole[at]) > _LONGEST:
                raise InputError(table.place(row, at), f"Shorten it to {_LONGEST} characters.")
        cells = {key: _as_shown(whole[at]) for key, at in places.items()}
        identifier, name = cells[known_by], _full_name(cells)
        if not (identifier and name):
            lacking = "name" if identifier else f"“{table.header[places[known_by]]}”"
            aside = Answer("rows", row.line, "", "the row is not a student")
            raise QuestionError(place, f"This student has no {lacking}. Fill it in.", [aside])
        if earlier := entries.get(id_key(identifier)):
            problem = f"{quoted(identifier)} is also at {earlier.place}."
            raise InputError(place, f"{problem} List each student once, with an ID of their own.")
        aliases = [cells[key] for key in present if key != known_by and cells[key]]
        entries[id_key(identifier)] = RosterEntry(identifier, name, aliases, place)
    return Roster(list(entries.values()), known_by, reader.understanding)
