"""The Mortality lab's files, which together make one experience."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import NamedTuple

from ....files.text import LARGEST_TABLE, Upload
from ....mortality.experience import Experience
from ....mortality.reading.age_year_table import AgeYearTable, merged, understood
from ....mortality.reading.experience import IncompleteError, experience_of, read_counts
from ....mortality.reading.labels import COUNTS, TABLES
from ....mortality.reading.previews import understanding
from ...kit.mortality_choices import MortalityChoices, options_of, preview_of
from ...kit.several_files import FileSlots
from ...kit.upload import FileSlot, UploadedFile

_MOST_FILES = 4


class Part(NamedTuple):
    """What one file holds."""

    name: str
    sheets: list[AgeYearTable]


def _together(parts: Iterable[Part], by: str | None = None) -> Experience:
    names, sheets = zip(*parts, strict=True)
    return experience_of(merged(each for some in sheets for each in some), names, by)


class LabFiles(FileSlots[Part]):
    def __init__(self, sample: Callable[[], Upload]) -> None:
        super().__init__("add", self._slot, _MOST_FILES)
        self._sample = sample
        # Fits are kept by their experience, so the same one is given until a file changes.
        self._joined: dict[str, Experience] = {}

    def _slot(self, name: str) -> FileSlot[Part]:
        choices = MortalityChoices((*COUNTS, *TABLES))

        def read(picked: UploadedFile) -> Part:
            with choices.asking(picked.file):
                sheets = read_counts([picked.file], options_of(picked))
            part = Part(picked.file.name, list(sheets.values()))
            # A file that is at odds with the others is refused. One that needs another is kept.
            with suppress(IncompleteError):
                _together([*self.beside(name), part])
            return part

        return FileSlot(
            name,
            "Add another file",
            read,
            lambda part: understanding(part.name, part.sheets, understood(part.sheets)),
            self._sample,
            preview_of,
            choices,
            largest=LARGEST_TABLE,
        )

    def act(self, action: str, data: bytes) -> bool:
        verb, _, target = action.partition(":")
        if verb == "open":
            return self.add(Upload(target, data), replacing=True)
        if changed := super().act(action, data):
            self._joined.clear()
        return changed

    def experience(self, by: str) -> Experience:
        if by not in self._joined:
            self._joined[by] = _together(self.results.values(), by or None)
        return self._joined[by]
