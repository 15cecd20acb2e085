"""Write the lecturer's spreadsheet of marks, and each student's feedback."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from xlsxwriter.utility import xl_range

from ..core.values.errors import InputError
from ..core.values.figures import trimmed
from ..core.working.blocks import Block, Document, Heading, Paragraph, Table
from ..files.text import write_atomically
from ..reports.excel import FormulaCell, Row, Worksheet, workbook
from ..reports.web import document_html
from .assigning import counted, make_folder
from .marking import MarkedClass, Script
from .register import FEEDBACK, RETURNED
from .scheme import Grade, Judgement

_COMMENTS = {
    Grade.RIGHT: "Right.",
    Grade.FOLLOWED: "This follows correctly from your earlier answers, so it earns its marks.",
    Grade.ROUNDING: "This is close. Use the book's figures, and round each multiplier to two "
    "places before you go on.",
    Grade.ROUNDING_AGAIN: "This is close, and rounding costs you marks only once.",
    Grade.WRONG: "This is not right. Compare your working with the one here.",
    Grade.UNANSWERED: "No answer was recorded.",
}


def _comment(script: Script, judgement: Judgement) -> str:
    comment, remark = _COMMENTS.get(judgement.outcome, ""), script.remark_on(judgement)
    if slip := judgement.slip:
        comment = f"Your answer matches a usual slip: {slip.name[0].lower()}{slip.name[1:]}."
        repeated = judgement.outcome == Grade.FOLLOWED
        comment += (
            " It has already cost you marks, so it costs no more."
            if repeated
            else f" {slip.advice}"
        )
    return remark if remark and judgement.given is None else f"{comment} {remark}".strip()


def feedback(script: Script) -> Document:
    """What a student is given. It never mentions another student."""
    assignment = script.assignment
    title = f"Feedback on assignment {assignment.number}: {assignment.title}"
    if script.mark is None:
        return Document(title, [Paragraph(script.message, lead=f"{script.student}.")])
    facts = assignment.facts_table(script.student.facts[assignment.number])
    blocks: list[Block] = [
        Paragraph(f"Your mark is {script.mark:g} out of {assignment.marks}.", f"{script.student}.")
    ]
    for each in script.judgements:
        rows = [
            ("Your answer", script.recorded(each.label) or "Not answered"),
            ("Right answer", each.question.unit.written(each.right.value)),
            ("Working", each.right.working),
            (f"Marks: {each.marks:g} of {each.question.marks}", _comment(script, each)),
        ]
        blocks += [Heading(f"{each.label}. {each.question.text}", 2), Table((), rows, (20, 80))]
    blocks += [Heading("The facts that you were set", 2), Table((), facts, (50, 50))]
    return Document(title, blocks)


def _marks_sheet(marked: MarkedClass) -> Worksheet:
    scripts = {(each.student.id, each.assignment.number): each for each in marked.scripts}
    titles = [f"Assignment {each.number} (of {each.marks})" for each in marked.assignments]
    whole = sum(each.marks for each in marked.assignments)
    rows = [Row(["ID", "Name", *titles, f"Total (of {whole})", "To check"], "heading")]
    for line, student in enumerate(marked.students, 1):
        own = (scripts.get((student.id, each.number)) for each in marked.assignments)
        # Work with no mark shows why, so that it is never taken for a mark of nought.
        marks = [("Not set" if s is None else s.status if s.mark is None else s.mark) for s in own]
        total = sum(mark for mark in marks if not isinstance(mark, str))
        added = FormulaCell(f"=SUM({xl_range(line, 2, line, len(marks) + 1)})", total)
        kinds = (
            query.kind + (f" (assignment {query.number})" if query.number else "")
            for query in marked.queries
            if query.student is student
        )
        rows.append(
            Row(
                [
                    student.id,
                    student.name,
                    *marks,
                    added if marks else 0,
                    "; ".join(dict.fromkeys(kinds)),
                ]
            )
        )
    widths = [14, 28, *[22] * len(titles), 16, 40]
    return Worksheet(widths, rows, range(2, len(titles) + 3), frozen=(1, 2))


def _queries_sheet(marked: MarkedClass) -> Worksheet:
    rows = [Row(["ID", "Name", "Assignment", "Query", "Details"], "heading")]
    for number, student, kind, text in marked.queries:
        who = [student.id, student.name] if student else ["", "Not known"]
        rows.append(Row([*who, str(number or ""), kind, text]))
    return Worksheet((14, 28, 14, 20, 90), rows)


def _answer_rows(marked: MarkedClass) -> Iterator[Row]:
    head = ["ID", "Name", "Question", "Answer", "Right answer", "Marks", "Outcome", "Slip", "File"]
    yield Row(head, "heading")
    for script in marked.scripts:
        for each in script.judgements:
            given = script.recorded(each.label) if each.given is None else trimmed(each.given, 6)
            figures = [given, each.right.value, each.marks]
            words = [str(each.outcome), each.slip.name if each.slip else "", script.file]
            yield Row([script.student.id, script.student.name, each.label, *figures, *words])


def _slips_sheet(marked: MarkedClass) -> Worksheet:
    rows = [Row(["Assignment", "Slip", "Students", "What to tell the class"], "heading")]
    for assignment in marked.assignments:
        made = Counter(
            slip
            for script in marked.scripts
            if script.assignment is assignment
            for slip in dict.fromkeys(e.slip[:2] for e in script.judgements if e.slip)
        )
        number = str(assignment.number)
        rows += [Row([number, name, n, advice]) for (name, advice), n in made.most_common()]
    return Worksheet((14, 44, 12, 90), rows, (2,))


def _write_marks(path: Path, data: bytes) -> list[str]:
    """If the lecturer has changed the last spreadsheet, it is kept under a new name."""
    stamp, kept = path.with_name(f".{path.name}.sha256"), []
    try:
        if path.is_file():
            written = stamp.read_bytes() if stamp.is_file() else b""
            if hashlib.sha256(path.read_bytes()).digest() != written:
                names = (path.with_stem(f"{path.stem}-edited-{n}") for n in count(1))
                aside = path.rename(next(name for name in names if not name.exists()))
                kept.append(f"You had changed {path.name}, so your copy is now {aside}.")
    except OSError as error:
        problem = f"It cannot be replaced: {error.strerror}. Close it, and mark again."
        raise InputError(str(path), problem) from None
    write_atomically(path, data)
    write_atomically(stamp, hashlib.sha256(data).digest())
    return kept


def write_results(marked: MarkedClass, folder: Path, name: str) -> list[str]:
    """Write the spreadsheet under that name and the feedback, and give the lines that say so."""
    if not (marked.scripts or marked.queries):
        return [f"No work has come back yet. Put it in {folder / RETURNED}, and mark again."]
    sheets = {
        "Marks": _marks_sheet(marked),
        "To check": _queries_sheet(marked),
        "Answers": Worksheet(
            (14, 28, 11, 14, 14, 8, 18, 44, 110), list(_answer_rows(marked)), (3, 4, 5)
        ),
        "Slips": _slips_sheet(marked),
    }
    make_folder(folder)
    lines = _write_marks(folder / name, workbook(sheets, "Marks"))
    for script in marked.scripts:
        path = folder / FEEDBACK / script.student.file_name(script.assignment.number, ".html")
        make_folder(path.parent)
        write_atomically(path, document_html(feedback(script)))
    for assignment in marked.assignments:
        states = Counter(each.status for each in marked.scripts if each.assignment is assignment)
        counts = " ".join(f"{state}: {n}." for state, n in states.most_common())
        lines.append(f"Assignment {assignment.number}. {counts or 'It has not been set.'}")
    lines.append(f"The marks are in {folder / name}, and the feedback is in {folder / FEEDBACK}.")
    if marked.queries:
        things = counted(len(marked.queries), "thing")
        lines.append(f"The sheet “To check” lists {things} to look at before you give out marks.")
    return lines
