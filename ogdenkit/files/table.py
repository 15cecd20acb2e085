"""Find the table in a file, however it was saved: its header, and the rows below that."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, zip_longest
from typing import NamedTuple

from ..core.values.errors import InputError, listed, unknown_choice
from ..core.values.workbook_cell import WorkbookCell
from .questions import HEADER, FileAnswers
from .row_boundaries import split_rows
from .text import LARGEST, OFFICE, Source, blocks_of, check_size, read_bytes, source_name
from .words import is_figure, says, words
from .workbook import BENEATH, MOST_CELLS, WorkbookSheet, sheets

LARGEST_WORKBOOK = 50_000_000
# The lines among which a header is sought, and those below each that may be looked at too.
_MOST_ABOVE, _LOOK_AHEAD = 1_000, 12
# The characters of an endless file that are read to find its header and to match its columns.
_SAMPLE = 50_000
# Whether some cells are the header, given the rows that follow them.
IsHeader = Callable[[list[str], Sequence[list[str]]], bool]


class FileRow(NamedTuple):
    line: int
    # Each is text with plain spaces. A workbook's number or date is a `WorkbookCell`.
    cells: list[str]
    # The same cells as they were typed.
    raw: Sequence[str] = ()
    # How many more cells it has than the header. It is negative if it has fewer.
    extra: int = 0

    @property
    def fault(self) -> str:
        """In text, one cell too many or too few may have moved the others."""
        if self.extra > 0:
            return "It has more cells than headings. Put quotes round any cell with a comma in it."
        fewer = "It has fewer cells than headings. Add them, or start a note with “Note:”."
        return fewer if self.extra else ""


def tidied(cells: Iterable[str]) -> list[str]:
    return [cell if isinstance(cell, WorkbookCell) else " ".join(cell.split()) for cell in cells]


@dataclass(frozen=True, eq=False)
class FileTable:
    name: str
    # The rows that stand above the header, and are not empty.
    above: list[FileRow]
    line: int
    header: list[str]
    # Each row below the header, with its line.
    below: Callable[[], Iterable[tuple[int, list[str]]]]
    # Whether the header is sure, and not only the likeliest row.
    sure: bool
    # A workbook has no separator, and a text file no sheet.
    separator: str = ""
    sheet: str = ""
    hidden: frozenset[int] = frozenset()

    def fitted(self, rows: Iterable[tuple[int, list[str]]]) -> Iterator[FileRow]:
        """The rows that are not empty or the header again, each with a cell for every heading."""
        width, heads = len(self.header), [cell.casefold() for cell in self.header]
        least = max((at for at, heading in enumerate(self.header, 1) if heading), default=0)
        for line, raw in rows:
            extra = max(len(raw) - width, 0) or min(len(raw) - least, 0)
            raw = raw + [""] * (width - len(raw))
            if any(cells := tidied(raw)) and list(map(str.casefold, cells)) != heads:
                yield FileRow(line, cells, raw, extra if self.separator else 0)

    @cached_property
    def rows(self) -> list[FileRow]:
        return list(self.fitted(self.below()))

    def place(self, row: FileRow, at: int | None = None) -> str:
        heading = "" if at is None or not self.header[at] else f", {self.header[at]}"
        return f"{self.name}, line {row.line}{heading}"

    def whole(self, row: FileRow, short: bool = False) -> list[str]:
        """The cells of a row that has no fault. With `short`, it may leave out its last ones."""
        if row.extra > 0 or (row.extra and not short):
            raise InputError(self.place(row), row.fault)
        return row.cells

    def as_typed(self, row: FileRow) -> Sequence[str]:
        """One cell for each heading. What overflows goes in the last, so that nothing is lost."""
        last = len(self.header) - 1
        return [*row.raw[:last], self.separator.join(row.raw[last:])] if row.extra > 0 else row.raw

    def check_repeat(self, row: FileRow) -> None:
        """Under other headings, the rows that follow may have their cells in other columns."""
        if list(map(words, row.cells)) != list(map(words, self.header)):
            problem = "These headings differ from the first. Give each table its own file or sheet."
            raise InputError(self.place(row), problem)

    def columns(self, rows: Sequence[FileRow]) -> list[list[str]]:
        return [[row.cells[at] for row in rows] for at in range(len(self.header))]

    def column(self, at: int) -> list[str]:
        return [row.cells[at] for row in self.rows]

    def labelled(self) -> dict[str, list[str]]:
        """The lines above the header that read "Label: text", by label in lower case."""
        found: dict[str, list[str]] = {}
        for row in self.above:
            label, _, text = ", ".join(filter(None, row.cells)).partition(":")
            found.setdefault(label.casefold(), []).append(text.strip(", "))
        return found


class _Top(NamedTuple):
    """The rows down to the likeliest header, and how likely that is."""

    sure: bool
    score: int
    rows: list[FileRow]


def _has_units(header: list[str], cells: list[str]) -> bool:
    """Whether a row mostly gives the units of the headings above it."""
    said = [cell for cell in cells if not says("units", "none", cell)]
    most = 2 * sum(says("units", "alone", cell) for cell in said) > len(said) or not said
    worded = sum(map(bool, header)) > 1 and not any(map(is_figure, header))
    return most and worded and any(cells[1:]) and not any(says("units", "figure", c) for c in said)


def _joined(upper: list[str], lower: list[str], units: bool) -> tuple[list[str], list[str]]:
    """Two rows of headings as one, after any that are left to stand over it as a title."""
    over, header = [], []
    for up, low in zip_longest(upper, lower, fillvalue=""):
        unit = units or says("units", "alone", low)
        low = "" if unit and says("units", "none", low) else low
        header.append(f"{up} ({low.strip('()[]')})" if up and low and unit else low or up)
        over.append(up if low and not unit else "")
    return over, header


def _top(rows: Iterable[tuple[int, list[str]]], is_header: IsHeader, answers: FileAnswers) -> _Top:
    """Failing a sure header, the likeliest is the first row with the most words over figures.

    A header takes in the row below it, if that gives its units or shares a merged cell with it.
    """
    every = (FileRow(line, tidied(cells)) for line, cells in islice(rows, _MOST_ABOVE))
    top, chosen = [row for row in every if any(row.cells)], answers.header_line
    best = _Top(False, 0, [])
    for at, (line, cells, _, _) in enumerate(top):
        below = [each.cells for each in top[at + 1 : at + 1 + _LOOK_AHEAD]]
        if below and answers.lines.get(next_line := top[at + 1].line, HEADER) == HEADER:
            units = _has_units(cells, below[0]) and not is_header(below[0], below[1:])
            if units or any(
                up and low is BENEATH for up, low in zip(cells, below[0], strict=False)
            ):
                top[at : at + 2] = map(FileRow, (line, next_line), _joined(cells, below[0], units))
                chosen = next_line if chosen == line else chosen
                continue
        if chosen not in (None, line):
            continue
        filled = [cell for cell in cells if cell]
        if is_header(cells, below):
            return _Top(True, len(filled), top[: at + 1])
        score = sum(-1 if is_figure(cell) else 1 for cell in filled)
        if (score := len(filled) if chosen else score) > max(best.score, 1):
            best = _Top(False, score, top[: at + 1])
    return best


def _text_table(
    name: str, text: str, separators: str, is_header: IsHeader, answers: FileAnswers
) -> list[FileTable]:
    """The separator is the one with which a header can be found."""
    lines, best, separator = io.StringIO(text).readlines(), _Top(False, 0, []), ""
    for each in separators:
        top = _top(split_rows(name, lines, each), is_header, answers)
        if top.sure or (top.score > best.score and (each != " " or not separator)):
            best, separator = top, each
        if top.sure:
            break
    if not best.rows:
        return []
    *above, (line, header, _, _) = best.rows

    def below() -> Iterator[tuple[int, list[str]]]:
        return split_rows(name, lines, separator, line, len(header))

    return [FileTable(name, above, line, header, below, best.sure, separator)]


def _sheet_table(
    name: str, sheet: WorkbookSheet, is_header: IsHeader, answers: FileAnswers
) -> list[FileTable]:
    top = _top(enumerate(sheet.rows, 1), is_header, answers)
    if not top.rows:
        return []
    *above, (line, header, _, _) = top.rows
    rows = [(at, cells) for at, cells in enumerate(sheet.rows[line:], line + 1) if cells]
    # A note at the side has a column with no heading.
    header += [""] * (max((len(cells) for _, cells in rows), default=0) - len(header))
    if len(header) * len(rows) > MOST_CELLS:
        raise InputError(name, f"Its table spans over {MOST_CELLS:,} cells. Save it as CSV.")
    return [
        FileTable(name, above, line, header, lambda: rows, top.sure, "", sheet.title, sheet.hidden)
    ]


def find_tables(
    source: Source,
    is_header: IsHeader,
    answers: FileAnswers,
    largest: int | None = LARGEST,
    spaces: bool = False,
) -> list[FileTable]:
    """The table on each sheet that has one. Failing a sure header, each sheet's likeliest.

    With no `largest`, text may be of any length, and only its first rows are read here. With
    `spaces`, columns may be lined up with spaces alone.
    """
    name, workbook = source_name(source), read_bytes(source, len(OFFICE[0])).startswith(OFFICE)
    if limit := largest or (LARGEST_WORKBOOK if workbook else None):
        check_size(name, data := read_bytes(source, limit), limit)
    if not workbook:
        answers.refuse(f"{name} is not a workbook", "sheet")
        text = next(blocks_of(source, largest or _SAMPLE), "")
        return _text_table(name, text, ",;\t|" + " " * spaces, is_header, answers)
    titles, found, wanted = [], list[FileTable](), str(answers.sheet or "").casefold().split()
    for sheet in sheets(name, data):
        titles.append(sheet.title)
        if wanted == sheet.title.casefold().split():
            return _sheet_table(name, sheet, is_header, answers)
        found += [] if wanted else _sheet_table(name, sheet, is_header, answers)
    if wanted:
        raise unknown_choice("sheet", answers.sheet, titles)
    return [table for table in found if table.sure] or found


def one_table(name: str, tables: Sequence[FileTable], expected: str) -> FileTable:
    if not tables:
        raise InputError(name, f"No header row was found. It needs {expected}.")
    if tables[1:]:
        titles = listed((table.sheet for table in tables), "and")
        raise InputError(name, f"The sheets {titles} each hold a table. Choose one as the sheet.")
    return tables[0]
