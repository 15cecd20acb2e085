"""The top of a user's table, for a screen on which they say what each column holds."""

from collections.abc import Sequence
from typing import NamedTuple

from .columns import TableSchema
from .questions import FileAnswers
from .reader import tables_of
from .table import FileTable
from .text import Source

_ROWS, _LINES_OFFERED = 3, 10


class Preview(NamedTuple):
    # The sheets that hold a table. A text file has none.
    sheets: list[str]
    # The line of the header, and the text of each line that might be it.
    line: int
    lines: dict[int, str]
    headings: list[str]
    rows: list[list[str]]
    # The field that each column is taken for, or "".
    chosen: list[str]
    # Each field's title, by the name that `columns` takes.
    fields: dict[str, str]
    # The fields that several columns may hold.
    repeated: Sequence[str] = ()

    @classmethod
    def of(
        cls,
        table: FileTable,
        sheets: Sequence[FileTable],
        chosen: list[str],
        fields: dict[str, str],
    ) -> "Preview":
        """As many columns are shown as are `chosen`."""
        near = {row.line: row.cells for row in (*table.above, *table.rows[:_LINES_OFFERED])}
        near[table.line] = table.header
        lines = {line: ", ".join(filter(None, near[line]))[:60] for line in sorted(near)}
        titles = [each.sheet for each in sheets if each.sheet]
        rows = [list(map(str, row.cells[: len(chosen)])) for row in table.rows[:_ROWS]]
        return cls(titles, table.line, lines, table.header[: len(chosen)], rows, chosen, fields)


def preview(source: Source, schema: TableSchema, answers: FileAnswers) -> Preview | None:
    """This works on a file whose columns are not yet understood, so that they can be chosen."""
    every = tables_of(source, schema, FileAnswers(answers.columns), None)
    own = tables_of(source, schema, answers, None) if answers.sheet or answers.rows else every
    for table in own[:1]:
        top = Preview.of(table, every, schema.guesses(table.header, answers), schema.titles)
        return top._replace(repeated=[spec.name for spec in schema.fields if spec.many])
    return None
