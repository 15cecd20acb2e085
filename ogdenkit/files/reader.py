"""Read a table against a schema: match its columns, choose its rows and type its cells."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import TypeVar

from ..core.values.errors import InputError, quoted
from ..core.values.money import currency_sign
from ..core.values.numbers import DASHES, MISSING
from ..core.values.workbook_cell import check_stored, shows_dash
from .columns import TableSchema, first_headed
from .formats import FormatSurvey
from .questions import (
    HIDDEN,
    KEEP,
    THOUSANDS,
    Answer,
    FileAnswers,
    QuestionError,
    first_few,
    located,
    row_question,
)
from .table import FileRow, FileTable, find_tables, one_table
from .text import LARGEST, Source, source_name
from .understanding import Understanding, column_names
from .words import WORDS, currency_in, has_figures, is_figure, is_total, reasons, says, unflagged

_UNITS_IN_A_TITLE = "That could change every sum. If it does, put the unit in each heading."
_REPEATED = "Keep one, or give each series a column of its own."
_CODE = re.compile(r"[A-Z]{3}(?= ?[-(]?\d)")
_K = TypeVar("_K")


def lines_named(lines: Iterable[int]) -> str:
    """Such as "line 3, 8 and 40 more"."""
    return f"line {first_few(list(map(str, sorted(lines))), 10)}"


def _is_note(row: FileRow) -> bool:
    """Whether a row is one cell of words, is called a note, or has no figure but a unit's 000."""
    if sum(map(bool, row.cells)) == 1:
        return bool(re.search(r"[^\W\d]|000", row.text))
    return not re.search(r"\d", row.text.replace("000", "")) or says("notes", "called", row.text)


def tables_of(
    source: Source, schema: TableSchema, answers: FileAnswers, largest: int | None = LARGEST
) -> list[FileTable]:
    return find_tables(source, lambda cells, _: schema.is_header(cells, answers), answers, largest)


def table_of(
    source: Source, schema: TableSchema, answers: FileAnswers, largest: int | None = LARGEST
) -> FileTable:
    tables = tables_of(source, schema, answers, largest)
    return one_table(source_name(source), tables, schema.expected)


class TableReader:
    """A table whose columns have their meanings. Call `decide` before any cell is read."""

    def __init__(
        self,
        table: FileTable,
        schema: TableSchema,
        answers: FileAnswers,
        settled: Mapping[int, str] | None = None,
        currency: str = "",
    ) -> None:
        self.table, self.schema, self.answers = table, schema, answers
        self.currency = currency or schema.currency
        # By why they were left out or kept, the lines that the user is told of.
        self.remarked: dict[str, set[int]] = {}
        # By line, the rows below the header that hold words and no figures.
        self._notes: dict[int, FileRow] = {}
        # A row that is faulty, set aside or a header does not show what a column holds.
        sound = (r for r in table.rows if not r.extra and answers.lines.get(r.line) != "")
        sample = [row for row in sound if not self._repeats(row)]
        self.meanings = schema.match(table, sample, answers, settled or {})
        self.places = {field: at for at, field in self.meanings.items()}
        specs = {at: schema.by_name[field] for at, field in self.meanings.items()}
        self.survey = FormatSurvey(table, specs, answers)
        # The columns in which a row may be called a total: the first, and any that is spare.
        spare = set(range(len(table.header))) - {*self.meanings, *answers.chosen(table.header)}
        self.labels = list(dict.fromkeys([first_headed(table.header), *sorted(spare)]))
        self._sums = [at for at, spec in specs.items() if spec.holds == "money"]

    def _repeats(self, row: FileRow) -> bool:
        """Whether a row is a header. Among figures, a word such as "date" does not make it one."""
        return not has_figures(row.cells) and self.schema.is_header(row.cells, self.answers)

    def remark(self, why: str, line: int) -> None:
        self.remarked.setdefault(why, set()).add(line)

    def keeps(self, row: FileRow) -> bool:
        """Whether a row is one to be read. A hidden one is asked about."""
        table, said = self.table, self.answers.lines.get(row.line)
        if said is None and row.line in table.hidden and re.search(r"\d", row.text):
            if (said := self.answers.lines.get(HIDDEN)) is None:
                lines = lines_named(r.line for r in table.rows if r.line in table.hidden)
                keep = Answer("rows", HIDDEN, KEEP, "the hidden rows should count")
                aside = Answer("rows", HIDDEN, "", "the hidden rows should be left out")
                question = f"It has struck-through or hidden rows: {lines}."
                raise QuestionError(table.name, question, [keep, aside])
            if said:
                self.remark("A hidden row is read, as asked", row.line)
        needed = self.places.get(self.schema.row_needs)
        lacking = needed is not None and is_total([row.cells[needed] or "total"])
        note = said != KEEP and _is_note(row)
        first, *others = (row.cells[at] for at in self.labels)
        label = next((cell for cell in others if says("totals", "alone", cell)), first)
        total = needed is not None and said != KEEP and says("totals", "label", label)
        if said == "" or (note and said == THOUSANDS):
            self.remark("A row is set aside, as asked", row.line)
        elif self._repeats(row):
            table.check_repeat(row)
        elif lacking and (total or is_total(row.cells)):
            self.remark("A row of totals is set aside", row.line)
        elif total:
            raise row_question(table.place(row), f"Is {quoted(label)} a row of totals?", row.line)
        elif note:
            self._notes[row.line] = row
            # Commas in a note split it into cells, which do not fit the headings.
            split = (row.extra or not has_figures(row.cells)) and says("notes", "called", row.text)
            if not ((split or row.text in row.cells) and says("notes", "aside", row.text)):
                return True
            self.remark("A note is set aside", row.line)
        elif said != KEEP and (doubts := reasons(self.schema.unheeded_rows, row.text)):
            raise row_question(table.place(row), doubts[0], row.line)
        else:
            return True
        return False

    @cached_property
    def rows(self) -> list[FileRow]:
        lines = {HIDDEN, self.table.line, *(r.line for r in (*self.table.above, *self.table.rows))}
        for line in self.answers.lines.keys() - lines:
            raise InputError("rows", f"{self.table.name} has nothing on line {line}.")
        return list(filter(self.keeps, self.table.rows))

    def is_ours(self, currency: str) -> bool:
        dollars = currency == "$" and currency_sign(self.currency).endswith("$")
        return dollars or currency in ("", self.currency)

    def _titles(self) -> dict[str, FileRow]:
        """By their words, the titles and notes, less those that the user has placed."""
        every = (*self.table.above, *self._notes.values())
        return {row.text: row for row in every if row.line not in self.answers.lines}

    def _check_titles(self) -> None:
        """Ask about a title or a note that would change the figures."""
        for text, row in self._titles().items():
            doubts, fixes = reasons(self.schema.unheeded_titles, text), []
            if self._sums and says("units", "thousands", text):
                fixes.append(Answer("rows", row.line, THOUSANDS, "every sum is in thousands"))
            foreign = self.currency and not self.is_ours(currency_in(text))
            odd = foreign or says("units", "others", text) or says("units", "periodic", text)
            if doubts or fixes or (self._sums and odd):
                question = f"It says {quoted(text)}. {next(iter(doubts), _UNITS_IN_A_TITLE)}"
                fixes.append(Answer("rows", row.line, "", "the figures are right as they stand"))
                raise QuestionError(self.table.place(row), question, fixes)

    def decide(self, surveyed: bool = False) -> None:
        """Decide each column's format. A long table has been `surveyed` in pieces already."""
        table, survey = self.table, self.survey
        if not surveyed:
            # The cells of a faulty row may be in the wrong columns, so they have no say.
            sound = [row for row in self.rows if not row.extra]
            survey.add(table.columns(sound), [row.line for row in sound])
        self._check_titles()
        per_cent = any(says("units", "per_cent", text) for text in self._titles())
        month_first = any(says("headings", "month_first", text) for text in self._titles())
        survey.decide(THOUSANDS in self.answers.lines.values(), per_cent, month_first)
        if not self.currency:
            own, titled = survey.currency(), map(currency_in, self._titles())
            self.currency = own if own != "GBP" else next(filter(None, titled), own)
        for at in (at for at in self._sums if not self.is_ours(currency_in(table.header[at]))):
            problem = f"{quoted(table.header[at])} is not in {self.currency}. Convert its sums."
            raise InputError(table.name, problem)

    def typed(self, at: int, cell: str, exact: bool = False) -> date | Decimal | str:
        """A cell as what its column holds. A sum is to the penny, unless it is to be `exact`."""
        check_stored("", cell)
        holds = (spec := self.schema.by_name[self.meanings[at]]).holds
        code = cell.upper() if holds == "currency" else "".join(_CODE.findall(cell))
        own = currency_in(cell) or code
        if holds in ("money", "currency") and not self.is_ours(own):
            problem = f"{quoted(cell)} is not in {self.currency}, the currency of the other sums."
            raise InputError("", f"{problem} Convert it.")
        if at in self.survey.dates:
            return self.survey.dates[at].read(cell)
        if (numbers := self.survey.numbers.get(at)) is None:
            # A form will read this text, and will not see its heading.
            bare = is_figure(cell) and "%" not in cell
            return cell + "%" * (bare and says("units", "per_cent", self.table.header[at]))
        if holds == "percent":
            return numbers.figure("", cell)
        if "%" in cell and holds not in ("share", "rate"):
            raise InputError("", f"{quoted(cell)} is a percentage. Give the figure itself.")
        unit = spec.beside or holds
        converted = holds == "money" and (numbers.scale != 1 or "frequency" in self.places)
        # Only a cell that has such words is rewritten, so that a workbook's number stays one.
        if not converted and unit in WORDS["beside"] and says("beside", unit, cell):
            cell = re.sub(WORDS["beside"][unit], "", cell, flags=re.I)
        if holds == "money" and not exact:
            return Decimal() if cell in DASHES else numbers.money("", cell)
        return numbers.scaled("", cell)

    def series(
        self, rows: Mapping[_K, FileRow], at: int, checked: Callable[[Decimal], Decimal]
    ) -> dict[_K, Decimal]:
        """A column's figure for each of some `keyed` rows, unless it is marked as missing."""
        found = {}
        for key, row in rows.items():
            with located(self.table.place(row, at)):
                check_stored("", cell := unflagged(row.cells[at]))
                if cell.casefold() in (*MISSING, *DASHES) or shows_dash(cell):
                    self.remark(f"“{self.table.header[at]}” has no figure", row.line)
                else:
                    found[key] = checked(Decimal(str(self.typed(at, cell))))
        return found

    def keyed(self, field: str, read: Callable[[str], _K | None]) -> dict[_K, FileRow]:
        """Each row by what its `field` is read as, such as its year, which no two may share."""
        found, at = dict[_K, FileRow](), self.places[field]
        if not self.rows:
            raise InputError(self.table.name, "There are no figures below the header.")
        for row in self.rows:
            cell = self.table.whole(row)[at]
            with located(self.table.place(row, at)):
                if not cell or (key := read(unflagged(cell))) is None:
                    raise InputError(
                        "", f"{quoted(cell or row.text)} is not a {field}. Correct it."
                    )
                if (first := found.setdefault(key, row)) is not row:
                    raise InputError("", f"{cell} is on line {first.line} too. {_REPEATED}")
        return found

    @property
    def understanding(self) -> Understanding:
        table, names = self.table, column_names(self.table.header)
        rows = [f"{why}: {lines_named(lines)}." for why, lines in self.remarked.items()]
        used = {names[at]: field for at, field in self.meanings.items()}
        unused = tuple(name for name in names if name not in used)
        read = Understanding(table.name, table.sheet, used, unused)
        return read.adding([*self.survey.assumptions, *rows])


def read_table(
    source: Source,
    schema: TableSchema,
    answers: FileAnswers,
    largest: int = LARGEST,
    currency: str = "",
) -> TableReader:
    """A file's one table, ready for its `rows` to be read."""
    table = table_of(source, schema, answers, largest)
    reader = TableReader(table, schema, answers, currency=currency)
    reader.decide()
    return reader
