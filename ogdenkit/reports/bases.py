"""A comparison of bases: what each gives for one loss, why they differ, and a case on each."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

from ..analysis.basis_comparison import NO_SPLIT, BasisComparison, comparison_of
from ..analysis.valuation import SideBySide, Valuation, signed
from ..core.engine.basis import Basis
from ..core.values.figures import rounded
from ..core.working.blocks import Block, Document, Heading, Paragraph, Table
from ..core.working.rendering import Report

_KEY = (
    "Each gap in the multiplier is split into a different population, a different date and "
    "different future improvement. The rest comes from rounding and the book’s methods. The "
    "equivalent rate and rating are the discount rate, or the years added to the age, at which {} "
    "would give the same multiplier."
)
_NO_INTERVAL = (
    "A projection’s interval is shown only beside another basis, on a life that is not adjusted."
)


class CaseBlocks(NamedTuple):
    totals: list[Block]
    heads: list[Block]


class ValuedCase(Protocol):
    """As `case_on_bases` gives. That needs pandas, which a comparison of one loss does not."""

    def blocks(self, bases: Sequence[Basis], first: Basis | None, level: int) -> CaseBlocks: ...


@dataclass(frozen=True, eq=False, repr=False)
class BasesReport(Report):
    result: SideBySide
    # The basis that was chosen to measure from. It may suit the case, though not the loss.
    first: Basis | None = None
    case: ValuedCase | None = None
    pinned: SideBySide | None = None
    # Remarks on the case, and on what has changed since the pin.
    notes: Sequence[str] = ()

    @property
    def explained(self) -> list[Valuation]:
        return self.result.explained

    @cached_property
    def causes(self) -> BasisComparison | None:
        return comparison_of(self.result)

    def _why(self, level: int) -> list[Block]:
        if self.causes is None:
            return [Paragraph(NO_SPLIT)] if self.explained[1:] else []
        rows, first = [], self.result.reference.title
        for at, each in enumerate(self.explained[1:], 1):
            gap = self.result.gap(each)
            assert gap is not None
            parts = [rounded(part) for part in self.causes.parts(at)]
            rate, rating = self.causes.equivalent_rate(at), self.causes.equivalent_rating(at)
            rows.append(
                (
                    each.title,
                    *map(signed, (*parts, gap.multiplier - sum(parts))),
                    "None" if rate is None else f"{rounded(rate * 100):f}",
                    "None" if rating is None else signed(rounded(rating, 1)),
                )
            )
        head = ["Basis", "Population", "Date", "Improvement", "The rest"]
        head += ["Equivalent rate (%)", "Equivalent rating"]
        table = Table(head, rows, (23, 14, 9, 16, 10, 14, 14), range(1, 7))
        return [
            Heading(f"Why they differ from {first}", level),
            Paragraph(" ".join(map(self.causes.main_cause, range(1, len(self.explained))))),
            table,
            Paragraph(_KEY.format(first)),
        ]

    def figures(self, level: int) -> list[Block]:
        """What each basis gives, and why."""
        result, loss = self.result, self.result.loss
        blocks: list[Block] = []
        if self.explained:
            measured = f"Each gap is from {result.reference.title}."
            blocks += [result.summary_table(self.pinned), Paragraph(f"{loss.paid()} {measured}")]
        intervals = self.causes.interval_blocks() if self.causes else []
        if not intervals and any(each.basis.bounds for each in self.explained):
            intervals = [Paragraph(_NO_INTERVAL)]
        return [*blocks, *intervals, *result.remarks(), *self._why(level)]

    def on_case(self, level: int) -> CaseBlocks:
        bases = [each.basis for each in self.result.valuations]
        return self.case.blocks(bases, self.first, level) if self.case else CaseBlocks([], [])

    def details(self, level: int) -> list[Block]:
        split = self.causes.details(level) if self.causes else []
        return [*split, *self.result.workings(level)]

    def document(self) -> Document:
        totals, heads = self.on_case(3)
        blocks = [*self.figures(3), *map(Paragraph, self.notes), *totals, *heads, *self.details(3)]
        return Document(str(self.result.loss), blocks)
