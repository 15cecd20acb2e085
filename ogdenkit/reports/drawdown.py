"""The report of whether an award lasts, under its case's heading."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..analysis.fund.drawdown import CONFIDENCES, TITLE, Drawdown
from ..core.working.blocks import Block, Document, Paragraph
from ..core.working.rendering import Report

if TYPE_CHECKING:
    from ..schedules.claim import Schedule


@dataclass(frozen=True, eq=False, repr=False)
class DrawdownReport(Report):
    result: Drawdown
    # The chance of lasting that was asked for, which is shown beside the usual ones.
    confidence: float
    schedule: "Schedule | None" = None

    def details(self, level: int) -> list[Block]:
        chances = sorted({*CONFIDENCES, self.confidence})
        return [*self.result.details(level, chances), *self.result.basis_blocks(level)]

    def document(self) -> Document:
        blocks = [self.result.findings_table(), *self.details(3)]
        if self.schedule is None:
            return Document(TITLE, blocks)
        from ..schedules.claim import opening_notices
        from ..schedules.court_documents.heading import headed

        case = self.schedule.case
        whose = f"{case.title}, for {case.subject.name}" if case.subject.name else case.title
        opening = [Paragraph(f"The future loss in {whose}.")]
        opening += [Paragraph(f"When it was opened: {each}") for each in opening_notices(case)]
        return headed(case, [*opening, *blocks], TITLE)
