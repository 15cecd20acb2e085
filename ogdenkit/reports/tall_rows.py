"""Which rows of a table are too tall to be kept whole on one page."""

import math
from collections.abc import Sequence

from ..core.working.blocks import Table

# In points. A landscape page holds this much beneath a table's headings.
_TALLEST_KEPT_WHOLE = 400
_LINE_SPACING, _PADDING = 1.4, 8


def _height(row: Sequence[str], widths: Sequence[float], size: float) -> float:
    """Each letter is taken to be as wide as the type is tall, which is twice the usual width.

    So the estimate errs towards letting a row break. `widths` and the type's `size` are in points.
    """

    def lines(text: str, width: float) -> int:
        return sum(math.ceil(len(line) * size / width) or 1 for line in text.split("\n"))

    return max(map(lines, row, widths), default=0) * size * _LINE_SPACING


def tall_rows(table: Table, widths: Sequence[float], size: float) -> list[int]:
    """The rows that must be free to run on to the next page, where their ends would be lost."""
    heights = (_height(row, widths, size) for row in table.texts)
    return [number for number, height in enumerate(heights) if height > _TALLEST_KEPT_WHOLE]


def is_short(table: Table, widths: Sequence[float], size: float) -> bool:
    """Whether the whole table is sure to fit on a page."""
    rows = (table.head, *table.texts)
    return sum(_height(row, widths, size) + _PADDING for row in rows) <= _TALLEST_KEPT_WHOLE
