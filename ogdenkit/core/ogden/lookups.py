"""Read the book as a practitioner does: a cell at a time, interpolating between cells."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal

from ..engine.discount import discount_factor, term_certain
from ..values.errors import NotCoveredError, listed
from ..values.figures import places_of, trimmed
from ..values.inputs import FOR_LIFE, SEXES
from ..working.formula import Formula, Number
from ..working.steps import Sheet, Step
from .edition import ESTIMATED, LONGEST_TERM, Edition, PrintedTable, column_of, heading


def does_not_fit(reason: str) -> NotCoveredError:
    return NotCoveredError("method", reason)


def neighbours(value: Decimal, grid: Sequence[Decimal | int]) -> tuple[Decimal, Decimal]:
    below, above = (max(x for x in grid if x <= value), min(x for x in grid if x >= value))
    return Decimal(below), Decimal(above)


def between(first: Step, second: Step, gone: Decimal, width: Decimal = Decimal(1)) -> Formula:
    """The figure `gone` ÷ `width` of the way from `first` to `second`, as Example 1 sets it out."""
    rising = second.value >= first.value
    change = (second - first if rising else first - second) * trimmed(gone, 6)
    if width != 1:
        change /= trimmed(width, 6)
    return first + change if rising else first - change


def by_year(at: Decimal, read: Callable[[int], Step], work: Callable[[Formula], Step]) -> Step:
    """The figure at a whole year, or else one that `work` makes from the years on either side."""
    whole = math.floor(at)
    return read(whole) if at == whole else work(between(read(whole), read(whole + 1), at - whole))


class TableLookup:
    """Look-ups for one sex at one rate. Each writes its steps on `sheet`."""

    def __init__(self, edition: Edition, sex: str, rate: float) -> None:
        self.edition, self.sex, self.rate = edition, sex, rate
        self.sheet, self.column = Sheet(), column_of(rate)

    def life_table(self, table: PrintedTable, age: Decimal) -> Step:
        """One of Tables 1 to 34, at any age and rate within it."""
        # An earnings table has no row for the retirement age itself, where nothing is left.
        if not table.ages[0] <= age <= (table.end or table.ages[-1]):
            raise does_not_fit(
                f"It needs age {age} in Table {table.number}, which runs from {table.ages[0]} "
                f"to {table.ages[-1]}."
            )
        name = f"Table {table.number}"

        def row(whole: int) -> Step:
            if whole == table.end:
                return self.sheet.given(f"{name} at age {whole}", 0, "No years left to retirement")
            return self._by_rate(f"{name} at age {whole}", lambda c: self.cell(table, whole, c))

        return self._by_year(f"{name} at age {age}", age, row, "Paragraphs 21 to 23")

    def cell(self, table: PrintedTable, age: int, column: Decimal) -> Step:
        value, status = self.edition.cell(table.number, age, column)
        label = f"Table {table.number}, row {age}, column {heading(column)}"
        source = f"{table.title.capitalize()} (paragraph 18)"
        if status == "derived":
            source += "; derived from the two companion tables"
        if status == "estimated":
            source += "; estimated"
            self._estimated(label)
        return self.sheet.given(label, value, source)

    def additional(self, age: Decimal, end: Decimal | None) -> Step:
        """The Additional Tables, from `age` to `end` or for life."""
        if self.column not in self.edition.columns:
            raise does_not_fit(f"The book has no column for {self.column}%.")
        self.sheet.note(
            "Our Additional Table cells are worked from the recovered mortality, except for a few "
            "that the notes print. About one in a hundred may differ by 0.01 from the Government "
            "Actuary's workbook."
        )
        if self.column not in (columns := self.edition.listing.additional_columns):
            published = listed((f"{column}%" for column in columns), "and")
            self.sheet.note(
                f"This edition's Additional Tables are at {published}. Those at {self.column}% "
                "are worked in the same way."
            )
        # When the loss ends before the next birthday, the rows are compared at equal duration.
        short = end is not None and end < math.ceil(age)

        def row(whole: int) -> Step:
            until = Decimal(FOR_LIFE) if end is None else (end + whole - age if short else end)
            return self._by_year(
                f"From age {whole} to {until}",
                until,
                lambda column: self._additional_cell(whole, column),
                "Paragraph 26",
            )

        label = f"From age {age} {'for life' if end is None else f'to {end}'}"
        return self._by_year(label, age, row, "Paragraphs 26 and 32" if short else "Paragraph 26")

    def certain(self, number: int, years: Decimal) -> Step:
        """Table 35 or 36, at any term."""
        formula, places, source = (
            (discount_factor, 4, "Discounting factor for term certain (paragraph 38)")
            if number == 35
            else (term_certain, 2, "Multiplier for term certain (paragraph 41)")
        )
        # They follow the last of the life tables, however many an edition has.
        number += len(self.edition.tables) - 34

        def cell(term: int, column: Decimal) -> Step:
            printed = 1 <= term <= LONGEST_TERM
            return self.sheet.given(
                f"Table {number}, row {term}, column {heading(column)}",
                formula(term, float(column / 100)),
                source if printed else "Not a printed row: from the table's formula",
                places,
            )

        def row(term: int) -> Step:
            label = f"Table {number} for {term} years"
            return self._by_rate(label, lambda column: cell(term, column), places)

        label = f"Table {number} for {years} years"
        return self._by_year(label, years, row, "Paragraphs 21 and 53", places)

    def _additional_cell(self, age: int, end: int) -> Step:
        label = f"Additional Table ({self.sex}s, {heading(self.column)}), row {age}, column {end}"
        source = "Paragraph 25"
        if quoted := self.edition.quoted_cells.get((self.sex, self.column, age, end)):
            return self.sheet.given(label, quoted[0], f"{source}; as printed in {quoted[1]}")
        twin = self.edition.find(self.sex, None, None if end == FOR_LIFE else end)
        if (
            twin
            and age in twin.ages
            and self.edition.cell(twin.number, age, self.column).status == "estimated"
        ):
            source += "; estimated"
            self._estimated(label)
        cell = self.edition.additional(self.column)[SEXES.index(self.sex), age, end]
        return self.sheet.given(label, cell / 100, source)

    def _estimated(self, label: str) -> None:
        self.sheet.note(
            f"{label} {ESTIMATED}: it is lost from our copy of the book, and is worked from the "
            "mortality behind it. Check it against the book."
        )

    def _by_year(
        self, label: str, at: Decimal, read: Callable[[int], Step], source: str, places: int = 2
    ) -> Step:
        source = f"Interpolation: {source.lower()}"
        return by_year(at, read, lambda line: self.sheet.worked(label, line, source, places))

    def _by_rate(self, label: str, read: Callable[[Decimal], Step], places: int = 2) -> Step:
        first, *_, last = columns = self.edition.columns
        if not first <= self.column <= last:
            raise does_not_fit(f"The book's columns run from {first}% to {last}% (paragraph 28).")
        low, high = neighbours(self.column, columns)
        if low == high:
            return read(low)
        self.sheet.note(
            f"The book has no column for {self.column}%. A straight line between two columns "
            "lies above the true figure."
        )
        formula = between(read(low), read(high), self.column - low, high - low)
        source = "Interpolation between rates: paragraph 28"
        return self.sheet.worked(f"{label} and {self.column}%", formula, source, places)

    def moved(self, label: str, age: Decimal, years: Decimal, source: str) -> Decimal:
        """Write out an age with `years` added, and return it."""
        formula = Number(age) + years if years >= 0 else Number(age) - abs(years)
        places = places_of(trimmed(age + years))
        return self.sheet.worked(label, formula, source, places).value
