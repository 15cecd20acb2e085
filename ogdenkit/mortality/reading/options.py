"""What the user may say about a mortality file, and the error that asks for it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ...core.values.errors import InputError, listed, quoted
from ...core.values.inputs import SEXES, choice, sex_name, whole
from ...files.questions import FileAnswers, first_few
from ...files.words import words
from .labels import KEYS, MEANINGS, MEASURES

CALENDAR, BIRTH = "calendar", "birth"
# How a note starts if the user has overruled the file.
WARNING = "Warning: "


@dataclass
class ReadOptions(FileAnswers):
    """Whatever is None is sought in the file."""

    sex: str | None = None
    holds: str | None = None
    per: Any = None
    table: Any = None
    years_are: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self.columns = {key: words(str(said or "")) for key, said in (self.columns or {}).items()}
        for meaning in (each for each in self.columns.values() if each and each not in MEANINGS):
            options = f"{listed((*KEYS, *MEASURES, *SEXES))}, or a sex and a measure, like male qx"
            raise InputError("columns", f"{quoted(meaning)} is not recognised. Use {options}.")
        self.sex = None if self.sex is None else sex_name(self.sex)
        self.holds = None if self.holds is None else choice("holds", self.holds, MEASURES)
        self.per = None if self.per is None else whole("per", self.per, 1, 1e6)
        if self.years_are is not None:
            self.years_are = choice("years_are", self.years_are, (CALENDAR, BIRTH))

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


def some(names: Iterable[str], last: str = "and") -> str:
    """A list that is short enough for a message."""
    return first_few([f"“{name}”" for name in names], 6, last)
