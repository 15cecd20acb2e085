"""Give each of a user's columns a meaning from a schema, and ask about any that is in doubt."""

import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache, cached_property, lru_cache
from itertools import chain, pairwise, product
from pathlib import Path
from typing import NamedTuple

from ..core.values.errors import listed, unknown_choice
from ..core.values.numbers import MISSING
from .questions import Answer, FileAnswers, QuestionError, column_answer, column_name
from .table import FileRow, FileTable
from .words import WORDS, has_figures, has_word, mostly, reasons, says, words

_FILLER = re.compile("^({whose}) (?=.)|( (in )?({plain_units}))+$".format_map(WORDS["headings"]))
_MONTHS, _LONG = re.compile(WORDS["units"]["months"], re.I), 100
_KEYWORD = re.compile(r"“.*?”|(?<!\w)'.*?'|\b\w+_\w+(\.\w+)?")
_SUM = re.compile(r"£[\d,.]+|[\d,]+\.\d\d")
_SIDE_BY_SIDE = "Delete one, or if two tables stand side by side, make them one."
# An "age" may have the word years, and a period of "years" may be in months. A "percent" is taken
# as it is written, while a "share" or a "rate" is a fraction unless it is marked as per cent.
FIGURES = ("number", "age", "years", "percent", "share", "rate", "money")
_WORDED = ("text", "currency", "years")


class ColumnSpec(NamedTuple):
    """A field that a column may hold."""

    name: str
    title: str = ""
    # "text", "currency", "date", "month" (a date that may have no day) or one of `FIGURES`.
    holds: str = "text"
    # Its usual headings, besides its name and title.
    headings: Sequence[str] = ()
    # A pattern of words that make any heading this field, if its column has figures.
    says: str = ""
    # A pattern of words that make us ask whether an unknown heading is this field.
    like: str = ""
    # A pattern of cells that make us ask the same, if there is no such field, nor one of `unless`.
    looks: str = ""
    unless: Sequence[str] = ()
    # Which words may stand "beside" a figure in its cell. By default they go by what it `holds`.
    beside: str = ""
    # Whether several columns may hold it, and whether it is a sum for a year.
    many: bool = False
    yearly: bool = False
    # What an item is taken to be if this cell is empty, as the user is told.
    if_empty: str = ""

    def fits(self, cells: Iterable[str]) -> bool:
        return bool(self.looks) and mostly(re.fullmatch(self.looks, c, re.I) for c in cells if c)


@lru_cache(maxsize=4096)
def _core(heading: str) -> str:
    """A heading less its case, spacing and filler, so that DoB is dob, and Age (years) is age."""
    return _FILLER.sub("", words(heading)).replace(" ", "")


def _is_numbering(cells: Sequence[str]) -> bool:
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 10]
    rising = all(after == before + 1 for before, after in pairwise(numbers))
    return len(numbers) == len(cells) and rising and (len(cells) > 2 or numbers[0] <= 1)


@dataclass(frozen=True)
class TableSchema:
    """The fields of one kind of table."""

    fields: Sequence[ColumnSpec]
    # A row is the header if it has a field from each of these groups.
    marks: Sequence[Sequence[str]]
    # A field that every true row has, so that a row of totals is known by its lack.
    row_needs: str = ""
    # The currency of its sums. If it is "", the table says.
    currency: str = ""
    # Whether to ask about every column of figures that has no meaning.
    asks_figures: bool = False
    # A pattern of headings that change nothing, besides references and notes.
    passes: str = ""
    # From a pattern of headings that a user may expect to count, to why they cannot.
    unheeded: Mapping[str, str] = field(default_factory=dict)
    # The same, for a pattern of words in any cell of a column that has no meaning.
    unheeded_cells: Mapping[str, str] = field(default_factory=dict)
    # The same, for a pattern of words in a title, a note or the heading of a section.
    unheeded_titles: Mapping[str, str] = field(default_factory=dict)
    # The same, for a pattern of words in a row that would be read.
    unheeded_rows: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def by_name(self) -> dict[str, ColumnSpec]:
        return {spec.name: spec for spec in self.fields}

    @cached_property
    def _known(self) -> dict[str, str]:
        return {_core(h): f.name for f in self.fields for h in (*f.headings, f.title, f.name)}

    @property
    def titles(self) -> dict[str, str]:
        return {spec.name: spec.title for spec in self.fields}

    @property
    def expected(self) -> str:
        return "the columns " + ", and ".join(listed(map(self._called, g)) for g in self.marks)

    def _called(self, name: str) -> str:
        return f"“{self.by_name[name].title}”"

    def _passes(self, heading: str) -> bool:
        own = self.passes and re.search(self.passes, words(heading))
        return bool(own) or says("headings", "references", words(heading))

    def headed(self, heading: str) -> str:
        if name := self._known.get(_core(heading)):
            return name
        # A period may be in months, which its column's reader allows for.
        name = self._known.get(_core(_MONTHS.sub("years", heading)))
        if name and self.by_name[name].holds == "years":
            return name
        said = (spec.name for spec in self.fields if spec.says and has_word(spec.says, heading))
        name = next(said, "")
        return "" if name and (self._passes(heading) or reasons(self.unheeded, heading)) else name

    def chosen(
        self, header: Sequence[str], answers: FileAnswers, by_number: bool = True
    ) -> dict[int, str]:
        """The fields that the user has named, by position."""
        chosen = answers.chosen(header, by_number)
        for name in filter(None, chosen.values()):
            if _core(name) not in self._known:
                raise unknown_choice("columns", name, self.by_name)
        return {at: name and self._known[_core(name)] for at, name in chosen.items()}

    def guesses(self, header: Sequence[str], answers: FileAnswers) -> list[str]:
        """The field that each column is headed or chosen as, or ""."""
        chosen = self.chosen(header, answers)
        return [chosen.get(at, self.headed(heading)) for at, heading in enumerate(header)]

    def is_header(self, cells: Sequence[str], answers: FileAnswers) -> bool:
        # A column that is set aside still marks the header. A column's number marks no row.
        named = self.chosen(cells, answers, False).values()
        found = {*(self.headed(cell) for cell in cells if not cell[:1].isdecimal()), *named}
        return sum(map(bool, cells)) > 1 and not any(map(found.isdisjoint, self.marks))

    def holding(self, header: Sequence[str], at: int, name: str) -> Answer:
        means = f"{column_name(header, at)} holds {self._called(name)}"
        return column_answer(header, at, name, means)

    def require(
        self, table: FileTable, meanings: Mapping[int, str], *groups: Sequence[str]
    ) -> None:
        """Ask for the first group that has none of its fields, and offer any likely columns."""
        for group in (group for group in groups if set(group).isdisjoint(meanings.values())):
            unfit, likely = [], []
            for (at, heading), name in product(enumerate(table.header), group):
                like, fits = self.by_name[name].like, self.by_name[name].fits
                if at in meanings or not (has_word(like, heading) or fits(table.column(at))):
                    continue
                if against := reasons(self.unheeded, heading):
                    unfit.append(f"“{heading}” cannot be used. {against[0]}")
                else:
                    likely.append(self.holding(table.header, at, name))
            lacking = f"There is no column for {listed(map(self._called, group))}."
            advice = unfit[0] if unfit else "Add one."
            other = Answer("columns", None, group[0], "it has another heading")
            raise QuestionError(table.name, f"{lacking} {advice}", [*likely, other])

    def match(
        self,
        table: FileTable,
        rows: Sequence[FileRow],
        answers: FileAnswers,
        settled: Mapping[int, str],
    ) -> dict[int, str]:
        """The field in each column that is used. The file's arithmetic has `settled` some."""
        file, header = table.name, table.header
        filled = [[c for c in each if c.casefold() not in MISSING] for each in table.columns(rows)]
        answers.check_columns(header)
        chosen = {**settled, **self.chosen(header, answers)}
        guesses = [chosen.get(at, self.headed(heading)) for at, heading in enumerate(header)]
        found: dict[int, str] = {}
        for name in dict.fromkeys(filter(None, guesses)):
            spec, rivals = self.by_name[name], [at for at, g in enumerate(guesses) if g == name]
            if spec.many:
                for at in rivals:
                    if at in chosen or has_figures(filled[at]) or spec.fits(filled[at]):
                        found[at] = name
                continue
            # The user's choice comes first, and then the field's own name or title.
            named = [at for at in rivals if _core(header[at]) in (_core(name), _core(spec.title))]
            rivals = [at for at in rivals if at in chosen] or named or rivals
            if rivals[1:]:
                both = listed((column_name(header, at) for at in rivals), "and")
                question = f"Two columns hold {self._called(name)}: {both}."
                # To leave one out would lose a table, or give its rows the years of the other.
                keyed = name == self.row_needs != "sex" and filled[rivals[0]] != filled[rivals[1]]
                if keyed or len({h for h in header if h and header.count(h) > 1}) > 1:
                    raise QuestionError(file, f"{question} {_SIDE_BY_SIDE}")
                raise QuestionError(file, question, [column_answer(header, at) for at in rivals])
            found[rivals[0]] = name
        self.require(table, found, *self.marks)
        for at in (at for at in range(len(header)) if at not in chosen and at not in found):
            # These may be only the first rows of a long file, so an empty column may yet be filled.
            cells = filled[at] or ["1"] * (len(rows) >= _LONG)
            doubt, names = self._doubt(header[at], cells, found) if cells else ("", [])
            if doubt:
                fixes = [self.holding(header, at, name) for name in names]
                question = f"{'The column ' * bool(header[at])}{column_name(header, at)} {doubt}"
                question = question[0].upper() + question[1:]
                raise QuestionError(file, question, [*fixes, column_answer(header, at)])
        return dict(sorted(found.items()))

    def _doubt(
        self, heading: str, cells: list[str], found: Mapping[int, str]
    ) -> tuple[str, list[str]]:
        """Why an unused column could change a figure, and the fields that it may be."""
        lacking = [spec for spec in self.fields if spec.many or spec.name not in found.values()]
        spelt = [text for text, name in self._known.items() if self.by_name[name] in lacking]
        near = [self._known[text] for text in get_close_matches(_core(heading), spelt, 1, 0.88)]
        # An item's column of sums is no reference, whatever its heading.
        sums = self.asks_figures and all(map(_SUM.fullmatch, cells))
        if self._passes(heading) and not (near or sums):
            return "", []
        of_cells = (why for cell in set(cells) for why in reasons(self.unheeded_cells, cell))
        for why in chain(reasons(self.unheeded, heading), of_cells):
            return f"cannot be used. {why}", []
        figures, digits = has_figures(cells), any(re.search(r"\d", cell) for cell in cells)
        own = self.headed(heading)
        alike = [spec for spec in self.fields if spec.name == own or has_word(spec.like, heading)]
        # Words alone cannot stand for a sum or an age, or rival a column that we have.
        near += (s.name for s in alike if s in lacking and (digits or s.holds in _WORDED))
        if names := list(dict.fromkeys(near)):
            return f"looks like {listed(map(self._called, names))}.", names
        if rivals := [spec.name for spec in alike if figures and spec.holds in FIGURES]:
            return f"may hold {listed(map(self._called, rivals))}, as another does.", rivals
        if digits and _is_numbering(cells):
            return "", []
        open_to = (spec for spec in lacking if set(spec.unless).isdisjoint(found.values()))
        if names := [spec.name for spec in open_to if spec.fits(cells)]:
            return f"could be {listed(map(self._called, names))}.", names
        figures = figures or mostly(says("units", "measured", cell) for cell in cells)
        return "has figures, and is not one that we know." * (figures and self.asks_figures), []


@cache
def schema(kind: str) -> TableSchema:
    """One of those in `schemas.toml`."""
    every = tomllib.loads(Path(__file__).with_name("schemas.toml").read_text("utf-8"))
    keys = every[kind]
    lender, names = keys.pop("borrows", (kind, []))
    lent = {name: every[lender]["fields"][name] for name in names}
    return TableSchema([ColumnSpec(n, **f) for n, f in (keys.pop("fields") | lent).items()], **keys)


def on_screen(text: str, titles: Mapping[str, str]) -> str:
    """A message with each field's label on a screen in place of its keyword.

    That is a field that opens the message, or one like trial_date outside quotation marks.
    """

    def labelled(found: re.Match[str]) -> str:
        return f"“{titles[found[0]]}”" if found[0] in titles else found[0]

    name, colon, problem = text.partition(": ")
    return _KEYWORD.sub(labelled, titles.get(name, name) + colon + problem)


def first_headed(header: Iterable[str]) -> int:
    """The column that is likeliest to name each row. A sheet's first is often left empty."""
    return next((at for at, heading in enumerate(header) if heading), 0)


def added_names(header: Sequence[str], added: Sequence[str]) -> list[str]:
    """The user's headings and then ours. One of theirs that clashes is from an earlier run."""
    taken, kept = {*added, *header}, []
    for heading in header:
        new = heading
        while heading in added and new in taken:
            new = f"earlier {new}"
        kept.append(new)
        taken.add(new)
    return [*kept, *added]
