"""How a user's file was understood, so that a misreading can be seen and corrected."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any

from ..core.values.errors import listed
from ..core.working.blocks import Block, Bullets, Document, Heading, Paragraph, Table
from ..core.working.rendering import Report
from .columns import added_names
from .questions import column_name

if TYPE_CHECKING:
    import pandas as pd


def column_names(header: Sequence[str]) -> list[str]:
    """A name of its own for each column, even one whose heading is blank or repeated."""
    names = (column_name(header, at, "{}") for at in range(len(header)))
    return [name + ", with no heading" * (not h) for name, h in zip(names, header, strict=True)]


@dataclass(frozen=True, repr=False)
class Understanding(Report):
    """Which of a file's columns were used and as what, which were not, and what was assumed."""

    file: str
    sheet: str = ""
    # From a heading to what its column was taken for.
    used: Mapping[str, str] = field(default_factory=dict)
    unused: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    # Doubts that could change a figure. A report shows them before its figures.
    warnings: tuple[str, ...] = ()

    def put_on(self, frame: "pd.DataFrame", added: Mapping[str, Any]) -> "pd.DataFrame":
        """The user's table with our columns added, and with this in its `attrs` as plain data."""
        names = zip(frame, added_names(list(map(str, frame)), list(added)), strict=False)
        frame = frame.set_axis([old if str(old) == new else new for old, new in names], axis=1)
        frame = frame.assign(**added)
        frame.attrs["understanding"] = asdict(self)
        return frame

    @classmethod
    def on(cls, frame: "pd.DataFrame") -> "Understanding | None":
        found = frame.attrs.get("understanding")
        return cls(**found) if found else None

    def adding(self, assumptions: Iterable[str], warnings: Iterable[str] = ()) -> "Understanding":
        said = tuple(dict.fromkeys((*self.assumptions, *assumptions)))
        doubts = tuple(dict.fromkeys((*self.warnings, *warnings)))
        return replace(self, assumptions=said, warnings=doubts)

    @property
    def title(self) -> str:
        return f"How {self.file}{f', sheet {self.sheet},' if self.sheet else ''} was read"

    def remarks(self) -> list[str]:
        """The columns that were not used, and the assumptions."""
        unused = [f"Not used: {listed(self.unused, 'and')}."] if self.unused else []
        return [*unused, *self.assumptions]

    def warning_blocks(self) -> list[Block]:
        """For the top of a report."""
        return [Paragraph(warning, lead="Warning:") for warning in self.warnings]

    def blocks(self) -> list[Block]:
        """The rest, as a section of a report."""
        columns = Table(("Column", "Read as"), list(self.used.items()), (50, 50))
        return [Heading(self.title, 3), columns, Bullets(self.remarks())]

    def added_to(self, document: Document) -> Document:
        return replace(document, blocks=[*self.warning_blocks(), *document.blocks, *self.blocks()])

    def sentences(self) -> list[str]:
        """All of it, for where a table cannot go."""
        used = "; ".join(f"{heading} as {meaning}" for heading, meaning in self.used.items())
        warnings = [f"Warning: {warning}" for warning in self.warnings]
        return [*warnings, f"{self.title}: {used}.", *self.remarks()]

    def document(self) -> Document:
        return Document(self.title, [*self.warning_blocks(), *self.blocks()[1:]])
