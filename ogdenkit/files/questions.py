"""What the reader asks about a file, and what the user may say about it."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ..core.values.errors import InputError, listed, quoted, unknown_choice
from .words import words

# From a column or a line to what it holds, or to nothing if it is set aside.
Choices = Mapping[Any, str | None] | None
# What a line may be said to be. HIDDEN stands in place of a line, for every hidden one.
HEADER, KEEP, THOUSANDS, HIDDEN = "header", "keep", "thousands", "hidden"
LEAVE_OUT, _UNKNOWN = "Leave it out.", "Your heading"
# What may follow the field of a column of dates.
_ORDER = re.compile(", (day|month) first$")


@contextmanager
def located(place: str) -> Iterator[None]:
    """Give a refusal its place in the file."""
    try:
        yield
    except InputError as error:
        raise InputError(place, error.problem) from None


class Answer(NamedTuple):
    """One way to answer: give `value` for `key` in the argument `option`, if `means` is so."""

    option: str
    # None stands for a column that only the user can point to.
    key: str | int | None
    value: str
    means: str

    def in_python(self) -> str:
        return f"give {self.option}={ {self.key or _UNKNOWN: self.value or None}!r}"

    def on_the_command_line(self) -> str:
        return f'give --{self.option.removesuffix("s")} "{self.key or _UNKNOWN}={self.value}"'


class QuestionError(InputError):
    """Something in a file could change a figure, and only the user can say what it is."""

    def __init__(self, field: str, question: str, answers: Sequence[Answer] = ()) -> None:
        self.question, self.answers = question, tuple(answers)
        super().__init__(field, self.worded(Answer.in_python))

    def worded(self, how: Callable[[Answer], str]) -> str:
        """The question and its answers, in the words of one way in."""
        return " ".join([self.question, *(f"If {a.means}, {how(a)}." for a in self.answers)])


def row_question(place: str, question: str, line: int) -> QuestionError:
    counts = Answer("rows", line, KEEP, f"line {line} should count")
    aside = Answer("rows", line, "", f"line {line} should be left out")
    return QuestionError(place, question, [counts, aside])


def first_few(names: Sequence[str], most: int, last: str = "and") -> str:
    """Such as "3, 8 and 40 more"."""
    return listed([*names[:most], f"{len(names) - most:,} more"] if names[most:] else names, last)


def column_answer(header: Sequence[str], at: int, value: str = "", means: str = "") -> Answer:
    """A column goes by its heading if no other has it, and otherwise by its number."""
    key = header[at] if header[at] and header.count(header[at]) == 1 else at + 1
    return Answer("columns", key, value, means or f"{column_name(header, at)} should be left out")


def column_name(header: Sequence[str], at: int, form: str = "“{}”") -> str:
    if not header[at]:
        return f"column {at + 1}"
    return form.format(header[at]) + f" (column {at + 1})" * (header.count(header[at]) > 1)


def _places(header: Sequence[str], key: object) -> list[int]:
    """The columns with this heading. Failing that, a number counts from 1 at the left."""
    if isinstance(key, str):
        # A heading ends with any units that were in the row below it.
        for same in (str, words, lambda heading: words(heading.partition(" (")[0])):
            if found := [at for at, h in enumerate(header) if same(key) and same(h) == same(key)]:
                return found
    return [int(str(key)) - 1] if str(key).isdecimal() and 0 < int(str(key)) <= len(header) else []


@dataclass
class FileAnswers:
    """What the user has said about a file."""

    columns: Choices = None
    sheet: str | None = None
    rows: Choices = None

    def __post_init__(self) -> None:
        if not isinstance(self.columns, Mapping | None):
            raise InputError("columns", 'Give each heading with its field, like {"Until": "end"}.')
        if not isinstance(self.rows, Mapping | None):
            raise InputError("rows", 'Give each line with what it is, like {4: "header"}.')

    def __hash__(self) -> int:
        return hash(repr(self))

    def refuse(self, reason: str, *options: str) -> None:
        """Refuse whichever of these was said, since it would have no effect."""
        for option in options:
            if getattr(self, option) not in (None, "", {}):
                raise InputError(option, f"{reason}, so this does not apply. {LEAVE_OUT}")

    @cached_property
    def lines(self) -> dict[int | str, str]:
        """What each line is said to be. One that is set aside has ""."""
        found: dict[int | str, str] = {}
        for key, value in (self.rows or {}).items():
            if key != HIDDEN and not str(key).isdecimal():
                raise InputError("rows", f"{quoted(key)} is not a line. Give its number.")
            if value and value not in (HEADER, KEEP, THOUSANDS):
                raise unknown_choice("rows", value, (HEADER, KEEP, THOUSANDS))
            found[key if key == HIDDEN else int(key)] = value or ""
        return found

    @property
    def header_line(self) -> int | str | None:
        return next((line for line, said in reversed(self.lines.items()) if said == HEADER), None)

    def chosen(self, header: Sequence[str], by_number: bool = True) -> dict[int, str]:
        """What each column is said to hold, by position. One that is set aside has ""."""
        return {
            at: _ORDER.sub("", str(field or ""))
            for key, field in (self.columns or {}).items()
            if by_number or not str(key).isdecimal()
            for at in _places(header, key)
        }

    def orders(self, header: Sequence[str]) -> dict[int, str]:
        """Whether the "day" or the "month" is said to come first, by position."""
        said = {key: _ORDER.search(str(field)) for key, field in (self.columns or {}).items()}
        return {at: found[1] for key, found in said.items() if found for at in _places(header, key)}

    def check_columns(self, *headers: Sequence[str]) -> None:
        for key in self.columns or ():
            if not any(_places(header, key) for header in headers):
                raise unknown_choice("columns", key, (h for each in headers for h in each if h))
