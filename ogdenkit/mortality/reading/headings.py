"""What each column of a mortality table holds, from its headings and from what the user says."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, product
from typing import NamedTuple

from ...core.values.inputs import SEXES
from ...files.questions import FileAnswers
from ...files.table import FileRow, FileTable
from ...files.words import has_figures, has_word, mostly, says, words
from . import labels
from .labels import BORN, ages_in, key_in, measure_in, sex_in, year_in

# A letter for the sex at the end of a name, as in qx_m and XY24F; and qy, which is for women.
_SUFFIX, _WOMENS = re.compile(r"(?<=[a-z\d_])[MF]$|(?<=_)[mf]$"), re.compile(r"\b[qle] ?y\b")
_LETTER = re.compile(r"[MF](?![a-z])|\b[mf]\b(?!\W?x)")
# What a heading that spans several columns may give, and what a column with no heading may.
_SPANNING = (sex_in, year_in, measure_in, lambda cell: has_word("lives|amounts", cell))
_UNHEADED: dict[str, Callable[[str], object]] = {
    "age": ages_in,
    "sex": sex_in,
    "measure": lambda cell: len(cell) > 1 and measure_in(cell),
}


class Column(NamedTuple):
    """A column gives each row's `key`, or has `figures`, or is not used."""

    # Its heading, with any others that stand above or below that.
    about: str
    key: str = ""
    figures: bool = False
    sex: str | None = None
    measure: str | None = None
    year: int | None = None
    age: tuple[int, int | None] | None = None
    # Whether the user has said what it holds, or has set it aside.
    chosen: bool = False

    @property
    def meaning(self) -> str:
        """As the user would give it."""
        said = (self.sex if self.sex in SEXES else None, self.measure) if self.figures else ()
        return self.key or " ".join(filter(None, said))

    def said_to_be(self, meaning: str) -> "Column":
        if not meaning or meaning in labels.KEYS:
            return Column(self.about, meaning, chosen=True)
        sex, measure = sex_in(meaning) or self.sex, measure_in(meaning) or self.measure
        return self._replace(key="", figures=True, sex=sex, measure=measure, chosen=True)


def _sexed(heading: str, others: Sequence[str]) -> tuple[str | None, str]:
    """A column's sex, and its heading without any letter that gave that.

    Two headings that differ in an M and an F are the two sexes, and so are qx and qy.
    """
    for found in _LETTER.finditer(heading):
        before, after = heading[: found.start()], heading[found.end() :]
        if before + found[0].translate(str.maketrans("MFmf", "FMfm")) + after in others:
            return SEXES[found[0] in "Ff"], f"{before} {after}"
    if last := _SUFFIX.search(heading):
        return SEXES[last[0] in "Ff"], heading[:-1]
    if _WOMENS.search(words(heading)):
        return "female", heading
    if heading in (each.replace("y", "x", 1) for each in others if _WOMENS.search(words(each))):
        return "male", heading
    return None if heading.casefold() == "m" else sex_in(heading), heading


def across(header: Sequence[str]) -> str:
    """Whether there is a column for each "age", or for each "year", or neither."""
    keys, years = list(map(key_in, header)), [at for at, cell in enumerate(header) if year_in(cell)]
    if {"year", BORN} & set(keys[:3]) and sum(bool(ages_in(cell)) for cell in header) > 2:
        return "age"
    return "year" if years and years[0] and (years[1:] or "age" in keys[: years[0]]) else ""


def _headed(header: Sequence[str], about: Sequence[str], said: dict[int, str]) -> list[Column]:
    """`about` is each heading with any below it, and `said` is what the user has chosen."""
    sexed, matrix, found = [_sexed(text, about) for text in about], across(header), []
    measures = labels.measures_of(bare for _, bare in sexed)
    for at, (heading, text, (sex, bare)) in enumerate(zip(header, about, sexed, strict=True)):
        key = key_in(heading) or key_in(text)
        year, age = year_in(heading * (matrix == "year")), ages_in(heading * (matrix == "age"))
        figures = not key and (sex or measures[bare] or says("mortality", "value", words(heading)))
        own = Column(text, key, bool(year or age if matrix else figures), sex, measures[bare])
        own = own._replace(year=year, age=age)
        found.append(own.said_to_be(said[at]) if at in said else own)
    return found


def is_header(cells: list[str], answers: FileAnswers) -> bool:
    # A column that the user has set aside still marks the header.
    said = answers.chosen(cells, by_number=False)
    found = _headed(cells, cells, {at: meaning for at, meaning in said.items() if meaning})
    keys, figures = {each.key for each in found}, [each for each in found if each.figures]
    tidy = keys & {"year", BORN} and any(not (each.sex or each.measure) for each in figures)
    return bool(across(cells) or tidy or ("age" in keys and figures))


def words_over(rows: Sequence[list[str]], width: int) -> list[str]:
    """The words over each column. In a row of several labels, each runs on as far as the next."""
    spans: list[Iterable[str]] = [
        accumulate([*cells, *[""] * width], lambda left, own: own or left)
        for cells in rows
        if any(sum(bool(read(cell)) for cell in cells) > 1 for read in _SPANNING)
    ]
    return [" ".join(parts) for parts in zip([""] * width, *spans, strict=False)]


def columns_of(
    table: FileTable, answers: FileAnswers, below: Sequence[FileRow], data: Sequence[FileRow]
) -> list[Column]:
    """`below` are any further rows of headings, and `data` are the rows of figures."""
    header, stack = table.header, [table.header, *(row.cells for row in below)]
    about = [" ".join(filter(None, cells)) for cells in zip(*stack, strict=False)]
    columns = _headed(header, about, answers.chosen(header))
    above = [row.cells for row in table.above if table.separator != " "]
    held = {each.measure for each in columns if each.figures}
    complete = not held.isdisjoint(labels.TABLES) or held >= set(labels.COUNTS)
    for at, over in enumerate(words_over([*above, *stack[:-1]], len(header))):
        # Under a life expectancy, "years" is only its unit.
        if words(header[at]) == "years" and not any(year_in(row.cells[at]) for row in data):
            columns[at] = Column(columns[at].about)
        own = columns[at]
        # If nothing is labelled, the user will be asked what the figures are.
        free = not held and own.about and not (own.key or own.chosen)
        if own.figures or (free and has_figures(row.cells[at] for row in data)):
            # "Male expected deaths" names a sex, and is still no count.
            spare = not own.chosen and (complete or "expect" in own.about.casefold())
            measure = own.measure or (labels.OTHER if spare else measure_in(over))
            columns[at] = own._replace(
                about=f"{over} {own.about}".strip(),
                figures=measure != labels.OTHER,
                sex=own.sex or sex_in(over),
                measure=measure,
                year=own.year or labels.lone_year(over),
            )
    # A column with no telling heading is known by most of its cells, and not by a stray one.
    # Under a header that is not sure, a column of row numbers could be taken for the ages.
    unheaded = [(key, read) for key, read in _UNHEADED.items() if table.sure or key != "age"]
    for (key, read), at in product(unheaded, range(len(columns))):
        own, given = columns[at], all(getattr(each, key) for each in columns if each.figures)
        if not (given or own.key or own.figures or own.chosen or key in (c.key for c in columns)):
            fits = [read(row.cells[at]) for row in data if row.cells[at]]
            columns[at] = own._replace(key=key * (mostly(fits) and len(fits) > (key != "age")))
    return columns
