"""Valuations and reports as CSV."""

from collections.abc import Iterable, Iterator, Sequence

from ..analysis.valuation import SideBySide
from ..core.working.blocks import Bullets, Document, Heading, Paragraph, Table
from .csv_cells import csv_text


def valuations_csv(inputs: Iterable[tuple[str, object]], result: SideBySide) -> str:
    """One tidy table: the inputs, then each basis's results, working and notes."""
    rows: list[Sequence[object]] = [("section", "basis", "item", "calculation", "value", "source")]
    rows += [("input", "", label, "", value, "") for label, value in inputs]
    for each in result.valuations:
        title = each.title
        if each.working is None:
            rows.append(("note", title, each.refusal and each.refusal.problem, "", "", ""))
            continue
        results = {
            "Life expectancy": each.life_expectancy,
            "Multiplier": each.multiplier,
            "Multiplier after contingencies": each.reduced,
            "Lump sum": each.lump_sum,
        }
        if gap := result.gap(each):
            against = f"Against {result.reference.title}"
            results |= {f"{against}, in money": gap.money, f"{against}, in per cent": gap.percent}
        rows += [("result", title, k, "", v, "") for k, v in results.items() if v is not None]
        rows += [
            ("working", title, step.label, step.calculation, step.value, step.source)
            for step in each.working.steps
        ]
        notes = filter(None, (each.warning, *each.working.notes))
        rows += [("note", title, note, "", "", "") for note in notes]
    return csv_text(rows)


def document_rows(document: Document) -> Iterator[Sequence[object]]:
    yield from ((line,) for line in (document.title, *document.whose()))
    for block in document.blocks:
        match block:
            case Table(head, rows):
                yield from [head] if head else []
                yield from ([c if isinstance(c, str) else c.plain for c in row] for row in rows)
            case Bullets(items):
                yield from ((item,) for item in items)
            case Paragraph():
                yield (block.plain(),)
            case Heading():
                yield (block.text,)


def document_csv(document: Document) -> bytes:
    return csv_text(document_rows(document)).encode()
