"""A schedule as data, in CSV and JSON."""

from collections.abc import Sequence

from ..core.working.steps import STEP_CELLS, trail
from ..schedules.claim import Schedule
from ..schedules.context.lines import CELLS, Line
from ..schedules.court_documents.basis import statements
from ..schedules.court_documents.pleading import privilege_mark
from .csv import document_rows
from .csv_cells import csv_text
from .web import as_json, json_tables, marked


def schedule_csv(schedule: Schedule) -> bytes:
    """A row for each line, and then the summary, the assumptions and the notes."""
    frame = schedule.to_frame()
    rows: list[Sequence[object]] = [list(frame.columns), *frame.itertuples(index=False)]
    if mark := privilege_mark(schedule.award):
        rows.insert(0, (mark.plain(),))
    rows += [("", "", "summary", s.label, "", "", "", s.value) for s in schedule.award.summary]
    facts = (f"{key}: {text}" for key, text in schedule.assumptions().items())
    notes = filter(None, (schedule.award.leaves_out(), *facts, *statements(schedule.award)))
    rows += [("", "", "note", note, "", "", "", "") for note in notes]
    rows += [row for annex in schedule.award.served_annexes for row in [(), *document_rows(annex)]]
    return csv_text(rows).encode()


def _line(line: Line) -> dict[str, object]:
    steps = [dict(zip(STEP_CELLS, step.cells(), strict=True)) for step in trail([line.amount])]
    return dict(zip(CELLS, line.cells(), strict=True)) | {"working": steps}


def schedule_json(schedule: Schedule) -> bytes:
    """What is served, as data. Figures are strings, so that they are not read as floats."""
    sections = {each.number: s.name for s in schedule.award.sections for each in s.heads}
    heads = [
        {
            "number": section.number,
            "name": section.head.name,
            "kind": section.head.kind,
            "section": sections[section.number],
            "totals": {part: step.value for part, step in section.parts.items()},
            "total": section.total.value,
            "lines": [_line(line) for line in section.lines],
        }
        for section in schedule.award.heads
    ]
    document = {
        **marked(privilege_mark(schedule.award)),
        "title": schedule.case.title,
        "currency": schedule.case.currency,
        "method": schedule.method,
        "total": schedule.total,
        "left_out": schedule.left_out,
        "summary": {step.label: step.value for step in schedule.award.summary},
        "assumptions": schedule.assumptions(),
        "notes": statements(schedule.award),
        "heads": heads,
        "annexes": {annex.title: json_tables(annex) for annex in schedule.award.served_annexes},
    }
    return as_json(document)
