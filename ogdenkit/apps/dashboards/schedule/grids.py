"""Paste rows into a grid, and sort it."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal

from ....core.values.dates import check_day_first
from ....core.values.errors import InputError, listed, quoted
from ....files.columns import schema
from ....files.preview import preview
from ....files.questions import FileAnswers
from ....files.row_boundaries import split_rows
from ....files.table import tidied
from ....files.text import Upload, decoded
from ....files.words import is_total
from ....schedules.case.item_arithmetic import sift
from ....schedules.case.item_file import ITEM_KINDS, read_items
from ....schedules.case.time_points import read_point
from ....schedules.heads.items import MOST_ITEMS
from ....schema.fields import signed_money, yes_or_no
from ...kit.form import Field, Values
from ...kit.upload import FileSlot
from .editor import Editor

_PASTED = "The pasted text"


def _as_entry(column: Field, cell: str) -> str | bool:
    """A choice may be pasted as its label."""
    if column.kind == "check":
        try:
            return bool(cell) and yes_or_no(cell)
        except InputError as error:
            raise InputError(column.label, error.problem) from None
    for value, label in column.options.items():
        if cell.casefold() in (value.casefold(), label.casefold()):
            return value
    if column.options and cell:
        raise InputError(
            column.label,
            f"{quoted(cell)} is not a choice. Use {listed(filter(None, column.options.values()))}.",
        )
    return cell


def _by_position(
    rows: Sequence[list[str]], columns: Sequence[Field]
) -> tuple[list[Values], list[str]]:
    if any(any(row[len(columns) :]) for row in rows):
        problem = "It has more columns than fit here. Paste it further left, or with its headings."
        raise InputError(_PASTED, problem)
    check_day_first((_PASTED, cell) for row in rows for cell in row)
    texts = [dict(zip((each.name for each in columns), row, strict=False)) for row in rows]
    sure = [bool(rows[1:]) and is_total(row) for row in rows]
    totals, doubts = sift(list(zip(texts, sure, strict=True)))
    said = [
        f"Pasted row {at + 1}: {doubt} Delete it if it is no item." for at, doubt in doubts.items()
    ]
    said += [
        f"A row of totals was not pasted: {' '.join(filter(None, rows[at]))}." for at in totals
    ]
    pairs = (zip(columns, row, strict=False) for at, row in enumerate(rows) if at not in totals)
    return [{column.name: _as_entry(column, cell) for column, cell in row} for row in pairs], said


def _places(rows: Sequence[list[str]], columns: Sequence[Field]) -> Sequence[Field]:
    """A lone figure after an item's description is its sum, and not its quantity."""
    names = [each.name for each in columns]
    sums = [each for each in columns if each.name in ("amount", "cost")]
    if (
        sums
        and "description" in names
        and max(map(len, rows), default=0) == (at := names.index("description") + 1) + 1
    ):
        return [*columns[:at], *sums]
    return columns


class Pasting:
    """Fills cells down and across from one.

    Items that come with their headings are a file like any other, and wait on any question.
    """

    def __init__(self, editor: Editor, sign: Callable[[], str]) -> None:
        self._editor = editor
        self.slot = FileSlot(
            "pasted",
            "",
            lambda p: read_items(p.file, sign(), self._kind, p.answers),
            lambda found: found.understanding,
            lambda: Upload("", b""),
            lambda p: preview(p.file, schema(self._kind), p.answers),
        )
        # The grid that was pasted into, its rows, the first of those to fill, and its head's kind.
        self._grid, self._rows, self._nth, self._kind = Field("", "", "grid"), list[Values](), 0, ""
        # The name of that grid, and what the drafter should be told of the paste.
        self.said: tuple[str, list[str]] = "", []

    def paste(self, grid: Field, nth: int, column: int, data: bytes) -> None:
        lines = decoded(_PASTED, data).splitlines(keepends=True)
        rows = [tidied(cells) for _, cells in split_rows(_PASTED, lines, "\t")]
        head = self._editor.at(grid.name.rpartition(".")[0]) if grid.name.endswith(".items") else {}
        self._grid, self._rows, self._nth = grid, self._editor.at(grid.name), nth
        self._kind = kind = head.get("kind", "")
        if kind in ITEM_KINDS and any(schema(kind).is_header(r, FileAnswers()) for r in rows[:5]):
            # A row's last cells may be missing, which is no fault in text that tabs divide.
            width = max(map(len, rows))
            even = ("\t".join(map(_quoted, [*row, *[""] * (width - len(row))])) for row in rows)
            self.act(f"pasted:{_PASTED}", "\n".join(even).encode())
        else:
            self._fill(*_by_position(rows, _places(rows, grid.columns[column:])))

    def act(self, action: str, data: bytes) -> None:
        if self.slot.act(action, data) and (found := self.slot.result):
            self.slot.clear()
            blank = {each.name: "" for each in self._grid.columns if each.kind != "check"}
            said = [*found.understanding.warnings, *found.understanding.remarks()]
            self._fill([blank | row for row in found.rows], said)

    def _fill(self, entries: Sequence[Values], said: list[str]) -> None:
        editor, name = self._editor, self._grid.name
        if editor.at(name) is not self._rows:
            raise InputError(_PASTED, "Its table has since moved or changed. Paste it again.")
        if self._nth + len(entries) > MOST_ITEMS:
            problem = f"A table holds {MOST_ITEMS:,} rows. Put the rest in another head."
            raise InputError(_PASTED, problem)
        editor.remember()
        editor.confirm(name)
        for at, row in enumerate(entries, self._nth):
            editor.row(name, at).update(row)
        self.said = name, said


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def _rank(cell: object) -> tuple[int, date | Decimal | str]:
    """Numbers, then dates, then words."""
    with suppress(InputError):
        return 0, signed_money(cell)
    with suppress(InputError):
        if isinstance(day := read_point(cell).base, date):
            return 1, day
    # So that page 9 comes before page 10.
    return 2, re.sub(r"\d+", lambda digits: digits[0].zfill(12), str(cell).casefold())


def sort(editor: Editor, grid: Field, column: str) -> None:
    """Upwards, or downwards if it is so already. Empty cells go last."""
    rows: list[Values] = editor.at(grid.name)
    full, empty = (
        [row for row in rows if bool(row.get(column)) == wanted] for wanted in (True, False)
    )
    ranks = [_rank(row[column]) for row in full]
    editor.remember()
    rows[:] = [
        *sorted(full, key=lambda row: _rank(row[column]), reverse=ranks == sorted(ranks)),
        *empty,
    ]
