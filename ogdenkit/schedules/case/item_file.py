"""Read a user's spreadsheet of receipts, or of equipment, as the rows of a head."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import islice, pairwise

from ...core.values.errors import InputError, quoted
from ...core.values.inputs import choice
from ...core.values.money import read_currency
from ...core.values.numbers import DASHES
from ...core.values.workbook_cell import check_stored, fault_of
from ...files.columns import schema
from ...files.questions import KEEP, FileAnswers, QuestionError, column_answer, row_question
from ...files.reader import TableReader
from ...files.table import FileRow, find_tables, one_table
from ...files.text import LARGEST_TABLE, Source, source_name
from ...files.understanding import Understanding
from ...files.words import is_total, label_in, says
from .item_arithmetic import ColumnArithmetic, sift, sums_of

ITEM_KINDS = ("expenses", "equipment-list")
_MOST_ROWS = 3_000
_RANGE = re.compile(r"\s+(?:to|[-–])\s+")
_CREDIT = "This reads like a credit, but its sum would be added. For a credit, write a minus sign."
_TIMED = "This names an age, but would be needed from the trial for life. Give the age a column."
_EACH = (
    "A cost and an upkeep are for one of the item, and are multiplied by its quantity. A bare "
    "number for the first or last need is an age."
)
_NIL = (*DASHES, "n/a", "nil")
# What a cell that could not be read starts with, so that no form takes it for something else.
UNREAD = "? "


@dataclass(frozen=True)
class ItemFile:
    kind: str
    # As they would be typed, each with its line in the file.
    rows: list[dict[str, str]]
    lines: list[int]
    headings: Mapping[str, str]
    faults: list[InputError]
    understanding: Understanding

    def place(self, nth: int, key: str) -> str:
        column = [self.headings[key]] if key in self.headings else []
        return ", ".join([self.understanding.file, f"line {self.lines[nth]}", *column])


def _entry(reader: TableReader, at: int, cell: str) -> dict[str, str]:
    """What would be typed for a cell."""
    check_stored("", cell)
    key, lettered = reader.meanings[at], re.search("[a-zA-Z]", cell)
    if at in reader.survey.dates:
        worded = re.fullmatch(r"(?i)(age )?\d{1,3}(\.\d+)?|[a-z ]+([-+].*)?", cell)
        if worded and (key != "date" or not cell[0].isdigit()):
            return {key: label_in("needed", cell) or str(cell)}
        ends = _RANGE.split(cell, 1) if key == "date" and _RANGE.search(cell) else [cell]
        days = (f"{reader.survey.dates[at].read(each):%d/%m/%Y}" for each in ends)
        return dict(zip((key, "end"), days, strict=False))
    if (key == "every" and lettered) or (key == "rate" and cell.endswith("p")):
        return {key: str(cell)}
    # A rate may have a third place, as in 0.455 a mile.
    value = reader.typed(at, cell, exact=key == "rate")
    months = key == "every" and says("units", "months", reader.table.header[at])
    return {key: f"{value:f}{' months' * months}" if isinstance(value, Decimal) else str(value)}


def _entries(reader: TableReader, row: FileRow) -> tuple[dict[str, str], list[InputError]]:
    entries, faults = dict[str, str](), []
    for at, key in reader.meanings.items():
        cell = row.cells[at]
        # Part of a merged cell looks empty, which is harmless only for a group.
        if (cell or (fault_of(cell) and key != "group")) and cell.casefold() not in _NIL:
            try:
                entries |= _entry(reader, at, cell)
            except InputError as error:
                entries[key] = UNREAD + cell
                faults.append(InputError(key, error.problem))
    entries.pop("currency", None)
    return _priced(reader, entries, faults), faults


def _priced(reader: TableReader, row: dict[str, str], faults: list[InputError]) -> dict[str, str]:
    """With one amount that holds any VAT. A price with no quantity is for one."""
    if net := row.pop("net", ""):
        row.setdefault("amount", net)
    vat, at = row.pop("vat", ""), reader.places.get("rate")
    price = at is not None and reader.schema.headed(reader.table.header[at]) == "amount"
    if price and "rate" in row and not {"quantity", "amount"} & row.keys():
        row["amount"] = row.pop("rate")
    if vat and (sums := sums_of(row)):
        row.pop("rate", None)
        with suppress(ArithmeticError):
            row["amount"] = f"{sums[0] + Decimal(vat):f}"
    for key in {"vat", "currency"} & {fault.field for fault in faults}:
        # The form has no place for these, so the sum is marked in their stead.
        held = "cost" if "cost" in row else "amount"
        row[held] = f"{UNREAD}{row.get(held, '')}, see its {key}"
    return row


def _is_title(row: FileRow) -> bool:
    return row.text in row.cells and not re.search(r"\d", row.text) and not is_total(row.cells)


def kind_of(header: Sequence[str], answers: FileAnswers) -> str:
    """A table with a column for replacement or upkeep is of equipment."""
    said = [*header, *map(str, filter(None, (answers.columns or {}).values()))]
    return ITEM_KINDS[any(says("items", "equipment", each) for each in said)]


def _without_totals(reader: TableReader, read: Mapping[int, dict[str, str]]) -> list[FileRow]:
    rows = [row for row in reader.rows if row.line in read]
    items = [at for at, row in enumerate(rows) if reader.answers.lines.get(row.line) == KEEP]
    # A heading, an empty row or a row that was set aside may end a section.
    breaks = {at for at, row in enumerate(rows) if row.line - 1 not in read}
    totals, doubts = sift([(read[row.line], is_total(row.cells)) for row in rows], items, breaks)
    for at, row in enumerate(rows):
        entries, words = read[row.line], read[row.line].get("description", "")
        added = at not in (*items, *totals) and any(each > 0 for each in sums_of(entries) or ())
        if added and says("totals", "credit", words):
            doubts.setdefault(at, _CREDIT)
        untimed = "cost" in entries and entries.keys().isdisjoint(("first", "end"))
        if added and untimed and says("items", "timed", words):
            doubts.setdefault(at, _TIMED)
    for at, doubt in sorted(doubts.items()):
        raise row_question(reader.table.place(rows[at]), doubt, rows[at].line)
    lines = {rows[at].line for at in totals}
    for line in lines:
        reader.remark("A row of totals is set aside", line)
    return [row for row in reader.rows if row.line not in lines]


def _check_dates(reader: TableReader, rows: Sequence[Mapping[str, str]]) -> None:
    """A date may be written once for all of a day's items, and interest depends on it."""
    runs = sum("date" in above and "date" not in row for above, row in pairwise(rows))
    header, at = reader.table.header, reader.places.get("date", 0)
    if runs > 1 and at not in reader.answers.chosen(header):
        question = "Some items have no date. If each has the date above it, fill that in."
        undated = column_answer(header, at, "date", "those items are undated")
        raise QuestionError(reader.table.name, question, [undated])


def read_items(source: Source, sign: str, kind: str | None, answers: FileAnswers) -> ItemFile:
    """`sign` is that of the case's currency."""
    name, asked = source_name(source), kind and choice("kind", kind, ITEM_KINDS)

    def is_header(cells: list[str], _: object) -> bool:
        return schema(asked or kind_of(cells, answers)).is_header(cells, answers)

    tables = find_tables(source, is_header, answers, LARGEST_TABLE)
    table = one_table(name, tables, schema(asked or "expenses").expected)
    kind = asked or kind_of(table.header, answers)
    if len(list(islice(table.fitted(table.split(table.line, 0)), _MOST_ROWS + 1))) > _MOST_ROWS:
        raise InputError(name, f"It has over {_MOST_ROWS:,} rows. Divide it.")
    sums = ColumnArithmetic(table, schema(kind), answers)
    reader = TableReader(table, schema(kind), answers, sums.settled, read_currency(sign))
    reader.decide()
    headings = {key: table.header[at] for key, at in reader.places.items()}
    found = ItemFile(kind, [], [], headings, [], Understanding(name))
    titles, group = [], ""
    read = {row.line: _entries(reader, row) for row in reader.rows if not _is_title(row)}
    for row in (row for row in reader.rows if row.line in read):
        table.whole(row, short=is_total(row.cells))
    for row in _without_totals(reader, {line: entries for line, (entries, _) in read.items()}):
        if row.line not in read:
            group = row.text
            titles.append(f"line {row.line}, {quoted(group)}")
            continue
        entries, faults = read[row.line]
        if kind == "equipment-list" and group and "group" not in entries:
            entries["group"] = group
            reader.remark("An item with no group is in the group above it", row.line)
        group = entries.get("group", group)
        for spec in (s for s in reader.schema.fields if s.if_empty and s.name not in entries):
            reader.remark(spec.if_empty, row.line)
        found.rows.append(entries)
        found.lines.append(row.line)
        found.faults.extend(InputError(found.place(-1, f.field), f.problem) for f in faults)
    if not found.rows:
        raise InputError(name, "There are no items below the header.")
    _check_dates(reader, found.rows)
    said = "A row with words and no figures is taken as a heading, and not an item"
    warnings = [f"{said}: {'; '.join(titles[:12])}."] if titles else []
    assumed = [*sums.said, *[_EACH] * (kind == "equipment-list")]
    return replace(found, understanding=reader.understanding.adding(assumed, warnings))
