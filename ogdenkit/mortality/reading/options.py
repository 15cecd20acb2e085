"""What the user may say about a mortality file, and the error that asks for it."""

from collections.abc import Iterable
from dataclasses import dataclass

from ...core.values.errors import InputError, listed, quoted
from ...core.values.inputs import SEXES, choice, number, sex_name
from ...files.questions import LEAVE_OUT as LEAVE_OUT
from ...files.questions import Choices, FileAnswers, first_few
from ...files.words import words
from .labels import KEYS, MEANINGS, MEASURES

LARGEST_DATA = 8_000_000
CALENDAR, BIRTH = "calendar", "birth"
# How a note starts if the user has overruled the file.
WARNING = "Warning: "


@dataclass(frozen=True)
class ReadOptions(FileAnswers):
    """Whatever is None is sought in the file. Make one with `checked`."""

    sex: str | None = None
    holds: str | None = None
    per: int | None = None
    table: str | None = None
    years_are: str | None = None

    @classmethod
    def checked(
        cls,
        sex: str | None = None,
        holds: str | None = None,
        per: float | None = None,
        sheet: str | None = None,
        table: str | int | None = None,
        years_are: str | None = None,
        columns: Choices = None,
        rows: Choices = None,
    ) -> "ReadOptions":
        lines = FileAnswers(columns, None, rows).lines
        meanings = {key: words(str(meaning or "")) for key, meaning in (columns or {}).items()}
        for meaning in (each for each in meanings.values() if each and each not in MEANINGS):
            options = f"{listed((*KEYS, *MEASURES, *SEXES))}, or a sex and a measure, like male qx"
            raise InputError("columns", f"{quoted(meaning)} is not recognised. Use {options}.")
        if per is not None and number("per", per, 1, 1e6) % 1:
            raise InputError("per", "Give a whole number, such as 1000.")
        return cls(
            meanings,
            None if sheet is None else str(sheet),
            lines,
            None if sex is None else sex_name(sex),
            None if holds is None else choice("holds", holds, MEASURES),
            None if per is None else int(number("per", per, 1, 1e6)),
            None if table is None else str(table),
            None if years_are is None else choice("years_are", years_are, (CALENDAR, BIRTH)),
        )

    def sex_of(self, file: str, own: str | None, notes: list[str]) -> str:
        """The user's word prevails over the file's `own`, with a warning."""
        if own and self.sex and own != self.sex:
            read = f"and is read as for {self.sex}s, as the user says"
            notes.append(f"{WARNING}the file seems to be for {own}s, {read}.")
        if sex := self.sex or own:
            return sex
        raise ChoiceNeededError("sex", f"{file} does not say which sex it is for. Give it.", SEXES)


class ChoiceNeededError(InputError):
    """The file leaves a choice open. `choices` are the answers that `field` takes."""

    def __init__(self, field: str, problem: str, choices: Iterable[str] = ()) -> None:
        super().__init__(field, problem)
        self.choices = tuple(choices)


def named(wanted: str, names: Iterable[str]) -> str | None:
    """The name that was meant, whatever its capitals and spaces."""
    plain = wanted.casefold().split()
    return next((name for name in names if name.casefold().split() == plain), None)


def some(names: Iterable[str], last: str = "and") -> str:
    """A list that is short enough for a message."""
    return first_few([f"“{name}”" for name in names], 6, last)
