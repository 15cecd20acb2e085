"""Find the table in a file, however it was saved: its header, and the rows below that."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice, zip_longest
from typing import NamedTuple

from ..core.values.errors import InputError, listed, unknown_choice
from ..core.values.workbook_cell import WorkbookCell
from .questions import HEADER, FileAnswers
from .row_boundaries import split_rows
from .text import (
    LARGEST,
    OFFICE,
    Source,
    blocks_of,
    check_size,
    read_bytes,
    source_name,
    whole_upload,
)
from .words import has_figures, is_figure, mostly, named, says, words
from .workbook import BENEATH, WorkbookSheet, sheets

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
    def text(self) -> str:
        return " ".join(filter(None, self.cells))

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
    # Gives each row after so many lines, with its line. It may use the width of the table.
    split: Callable[[int, int], Iterable[tuple[int, list[str]]]]
    # A workbook has no separator, and a text file no sheet.
    separator: str = ""
    sheet: str = ""
    hidden: frozenset[int] = frozenset()
    # The rows that stand above the header, and are not empty.
    above: Sequence[FileRow] = ()
    line: int = 0
    header: list[str] = field(default_factory=list)
    # Whether the header is sure. If it is only the likeliest row, its `score` says how likely.
    sure: bool = False
    score: int = 1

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
        return list(self.fitted(self.split(self.line, len(self.header))))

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


def _has_units(header: list[str], cells: list[str]) -> bool:
    """Whether a row mostly gives the units of the headings above it."""
    said = [cell for cell in cells if not says("units", "none", cell)]
    most = mostly(says("units", "alone", cell) for cell in said) or not said
    worded = sum(map(bool, header)) > 1 and not has_figures(header)
    return most and worded and any(cells[1:]) and not any(says("units", "figure", c) for c in said)


def _interlock(upper: list[str], lower: list[str]) -> bool:
    """Whether two rows share a merged cell or, as they would in text, fill each other's gaps."""
    pairs = list(zip(upper, lower, strict=False))
    # Some columns have only an upper heading, some only a lower one, and some have both.
    gaps = len({(bool(up), bool(low)) for up, low in pairs if up or low}) == 3
    return any(up and low is BENEATH for up, low in pairs) or (gaps and not has_figures(lower))


def _joined(upper: list[str], lower: list[str], units: bool) -> tuple[list[str], list[str]]:
    """Two rows of headings as one, after any that are left to stand over it as a title."""
    over, header = [], []
    for up, low in zip_longest(upper, lower, fillvalue=""):
        unit = units or says("units", "alone", low)
        low = "" if unit and says("units", "none", low) else low
        header.append(f"{up} ({low.strip('()[]')})" if up and low and unit else low or up)
        over.append(up if low and not unit else "")
    return over, header


def _headed(table: FileTable, is_header: IsHeader, answers: FileAnswers) -> FileTable:
    """Failing a sure header, the likeliest is the first row with the most words over figures.

    A header takes in the row below it, if that gives its units or interlocks with it.
    """
    every = (FileRow(line, tidied(cells)) for line, cells in islice(table.split(0, 0), _MOST_ABOVE))
    top, chosen = [row for row in every if any(row.cells)], answers.header_line
    for at, (line, cells, _, _) in enumerate(top):
        below = [each.cells for each in top[at + 1 : at + 1 + _LOOK_AHEAD]]
        if below and answers.lines.get(next_line := top[at + 1].line, HEADER) == HEADER:
            units = _has_units(cells, below[0]) and not is_header(below[0], below[1:])
            if units or _interlock(cells, below[0]):
                top[at : at + 2] = map(FileRow, (line, next_line), _joined(cells, below[0], units))
                chosen = next_line if chosen == line else chosen
                continue
        if chosen in (None, line) and sum(map(bool, cells)) > 1:
            score = sum(-1 if is_figure(cell) and not chosen else 1 for cell in cells if cell)
            if (sure := is_header(cells, below)) or score > table.score:
                table = replace(table, above=top[:at], line=line, header=cells, score=score)
            if sure:
                return replace(table, sure=True)
    return table


def _on_sheet(name: str, sheet: WorkbookSheet, is_header: IsHeader, said: FileAnswers) -> FileTable:
    rows = [(line, cells) for line, cells in enumerate(sheet.rows, 1) if cells]
    table = FileTable(name, lambda skip, _: (r for r in rows if r[0] > skip), "", sheet.title)
    table = _headed(table, is_header, said)
    # A note at the side has a column with no heading.
    width = max((len(cells) for _, cells in table.split(table.line, 0)), default=0)
    header = table.header + [""] * (width - len(table.header))
    return replace(table, header=header, hidden=sheet.hidden)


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
    name = source_name(source)
    if read_bytes(source, len(OFFICE[0])).startswith(OFFICE):
        every = list(sheets(*whole_upload(source, largest or LARGEST_WORKBOOK)))
        if not (title := named(answers.sheet, (s.title for s in every))) and answers.sheet:
            raise unknown_choice("sheet", answers.sheet, (s.title for s in every))
        found = [_on_sheet(name, s, is_header, answers) for s in every if title in (None, s.title)]
    else:
        answers.refuse(f"{name} is not a workbook", "sheet")
        if largest:
            check_size(name, read_bytes(source, largest), largest)
        lines, found = io.StringIO(next(blocks_of(source, largest or _SAMPLE), "")).readlines(), []
        # The separator is the one with which a header can be found.
        for each in ",;\t|" + " " * spaces:
            table = FileTable(name, partial(split_rows, name, lines, each), each)
            found.append(_headed(table, is_header, answers))
            if found[-1].sure:
                return found[-1:]
        found = [max(found, key=lambda t: (t.line > 0, t.separator != " ", t.score))]
    return [table for table in found if table.sure] or [table for table in found if table.line]


def one_table(name: str, tables: Sequence[FileTable], expected: str) -> FileTable:
    if not tables:
        raise InputError(name, f"No header row was found. It needs {expected}, across the top.")
    if tables[1:]:
        titles = listed((table.sheet for table in tables), "and")
        raise InputError(name, f"The sheets {titles} each hold a table. Choose one as the sheet.")
    return tables[0]
