"""Value a table of claims in pieces, so that its size does not bound the memory needed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from ..core.bases.catalogue import BY_YEAR, get_basis
from ..core.engine.basis import Basis
from ..core.engine.discount import Discount, described, read_discount
from ..core.values.errors import InputError, listed
from ..core.values.inputs import Array
from ..files.cells import Cells, Memory
from ..files.columns import added_names, schema
from ..files.formats import Column
from ..files.questions import FileAnswers, QuestionError, column_answer, column_name
from ..files.reader import TableReader
from ..files.table import FileTable
from ..files.words import has_word, times_a_year
from .claims import value_rows
from .portfolio import Portfolio, Rates, read_rates

# Every failure is in the output. This many are kept in memory too.
_MOST_PROBLEMS = 100_000
_METHOD = (
    "Each multiplier is the one that a schedule would use, with ages to two places. It is "
    "multiplied by any factor, rounded to two places, and then by the annual loss."
)
_UNREDUCED = "A claim with no reduction factor, and no facts for Tables A to D, is not reduced."
_FIXED_TERM = "A life expectancy is the years left. With no method, it is a fixed term."
_NO_VALUES = "There is no annual loss, so there are multipliers and no values."


def _reader(table: FileTable, answers: FileAnswers, own_rates: bool) -> TableReader:
    claims, header = schema("claims"), table.header
    guesses = claims.guesses(header, answers)
    # An earlier run's factors must not override the facts beside them.
    earlier = "multiplier" in header and "level" in guesses
    aside = {at: "" for at, h in enumerate(header) if earlier and h.endswith("reduction_factor")}
    # Sums under this heading are pay. Only a yes or a no makes it the key of a `Loss`.
    for at in (at for at, heading in enumerate(header) if heading.casefold() == "earnings"):
        if {cell.casefold() for cell in table.column(at)} <= {"", "yes", "no", "true", "false"}:
            aside[at] = "is_earnings"
    if not own_rates:
        named = {key: field for key, field in (answers.columns or {}).items() if field != "rate"}
        answers = replace(answers, columns=named)
        like = claims.by_name["rate"].like
        for at, heading in enumerate(header):
            if guesses[at] == "rate" or (not guesses[at] and has_word(like, heading)):
                aside[at] = ""
    reader = TableReader(table, claims, answers, aside)
    needed = [["rate"]] * own_rates + [["trial_date"]] * ("age" not in reader.places)
    claims.require(table, reader.meanings, *needed)
    _ask(reader)
    return reader


def _ask(reader: TableReader) -> None:
    """Ask about columns that are each plain, and that together leave a doubt."""
    table, places, header = reader.table, reader.places, reader.table.header
    named, has = reader.answers.chosen(header), places.keys()
    dated = [places[key] for key in ("start_date", "end_date") if key in places]
    if dated and "trial_date" not in places:
        names = listed((column_name(header, at) for at in dated), "and")
        question = f"The dates in {names} need a trial date. Add a column for it."
        raise QuestionError(table.name, question, [column_answer(header, at) for at in dated])
    for key in has & {"end", "end_date"} if has & {"start", "start_date"} else ():
        if "retire" in header[at := places[key]].casefold() and at not in named:
            question = f"Does {column_name(header, at)} end every loss, even a pension?"
            ends = column_answer(header, at, key, "it ends every loss")
            raise QuestionError(table.name, question, [ends, column_answer(header, at)])
    if has >= {"frequency", "annual_loss"}:
        at, loss = places["frequency"], column_name(header, places["annual_loss"])
        period, others = times_a_year(loss), set(map(times_a_year, table.column(at))) - {1, None}
        if period and (period > 1 or (others and at not in named)):
            question = f"{loss} names its own period, and {column_name(header, at)} names others."
            each = column_answer(header, at, "frequency", "each sum is for its row’s period")
            fixes = [*[each] * (period == 1), column_answer(header, at)]
            raise QuestionError(table.name, question, fixes)


class Valuer:
    """Show every row to the reader's `survey`, call `understand`, and then `value` each piece."""

    def __init__(
        self,
        table: FileTable,
        answers: FileAnswers,
        rate: float | str | Discount | None,
        rates: Rates,
        basis: str | Basis,
    ) -> None:
        self._rate = None if rate is None else read_discount(rate)
        self._basis = basis if basis in BY_YEAR else get_basis(basis)
        self.reader = _reader(table, answers, rate is None)
        self.places, header = self.reader.places, table.header
        self._rates = list(read_rates(rates)) * ("annual_loss" in self.places)
        self.added = ["multiplier", *["reduction_factor"] * ("level" in self.places)]
        self.added += [*["value"] * ("annual_loss" in self.places), "problem"]
        self.header = added_names(header, self.added)
        self._memory: Memory = {}
        self.portfolio = Portfolio(notes={_METHOD: None})
        own = "Each claim’s own" if self._rate is None else f"{described(self._rate)}, as valued"
        if "annual_loss" in self.places:
            self.portfolio.sums = dict.fromkeys([own, *map(described, self._rates)], Decimal())

    def _assumptions(self) -> list[str]:
        has, gaps = self.places.keys(), self.reader.survey.has_gaps
        basis = self._basis.title if isinstance(self._basis, Basis) else self._basis
        said = {
            f"Every claim is valued at {described(self._rate or 0)}, as asked.": "rate" not in has,
            "A loss with no start age runs from the trial.": gaps("start") and gaps("start_date"),
            "A loss with no end age runs for life.": gaps("end") and gaps("end_date"),
            _UNREDUCED: gaps("factor") and gaps("level"),
            _FIXED_TERM: "life_expectancy" in has,
            "Each loss is multiplied by the times that it is paid in a year.": "frequency" in has,
            f"A claim that names no basis is valued on {basis}.": True,
            _NO_VALUES: "annual_loss" not in has,
        }
        return [text for text, applies in said.items() if applies]

    def understand(self, count: int) -> None:
        if not count:
            raise InputError(self.reader.table.name, "There are no claims below the header.")
        self.reader.decide(surveyed=True)
        self.portfolio.currency = self.reader.currency
        self.portfolio.understanding = self.reader.understanding.adding(self._assumptions())

    def value(
        self, columns: Sequence[Column], labels: Array, faults: Mapping[Any, str]
    ) -> list[Array]:
        """The added columns. `faults` are the rows that have failed already, by label."""
        cells = Cells(self.reader, columns, self._memory)
        cells.fail(labels, faults)
        found = value_rows(cells, self._rate, self._rates, self._basis)
        book, bad = self.portfolio, np.flatnonzero(~cells.good)
        book.valued, book.failed = book.valued + cells.count - bad.size, book.failed + bad.size
        kept = bad[: max(_MOST_PROBLEMS - len(book.problems), 0)]
        book.problems |= zip(labels[kept].tolist(), cells.problems[kept], strict=True)
        book.notes |= dict.fromkeys(found.notes)
        sums = [int(found.value[cells.good].astype(np.int64).sum()), *found.totals]
        for key, more in zip(list(book.sums), sums, strict=False):
            book.sums[key] += more
        results = found._asdict() | {"reduction_factor": found.factor, "problem": cells.problems}
        return [results[key] for key in self.added]
