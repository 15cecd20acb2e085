"""Mark a class's work. Only the answers come from a notebook. The facts are in the secret file."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from ..core.values.errors import listed
from ..core.values.figures import rounded
from .answers import SavedNotebook, number_in
from .assignments import chosen_assignments
from .register import Student, open_register, secret_path
from .returns import NOT_A_NOTEBOOK, Submission, submissions
from .scheme import Assignment, Grade, Judgement

# Two students' figures can agree once by chance, so fewer matches than this are not reported.
_FEWEST_MATCHES = 2
_NOT_RUN = (
    "The cell is filled in, but no answer is recorded under it. Run the cell, check that it prints "
    "your answer, and then save the notebook."
)
_NOTHING_SAVED = (
    "The notebook has no recorded answers. Either its cells were not run, or it was not saved "
    "afterwards. Run each answer's cell, save the notebook, and hand in the saved file."
)


class Query(NamedTuple):
    """Something for the lecturer to look at. No student is shown it."""

    number: int | None
    student: Student | None
    kind: str
    text: str


@dataclass
class Script:
    """One student's work on one assignment. With no `judgements`, it has no mark."""

    student: Student
    assignment: Assignment
    status: str = "Missing"
    # What the student is told about the file as a whole.
    message: str = "No notebook was received."
    file: str = ""
    notebook: SavedNotebook | None = None
    judgements: list[Judgement] = field(default_factory=list)

    @property
    def mark(self) -> float | None:
        return sum(each.marks for each in self.judgements) if self.judgements else None

    def recorded(self, label: str) -> str:
        return self.notebook.recorded.get(label, "") if self.notebook else ""

    def remark_on(self, judgement: Judgement) -> str:
        """What went wrong in recording an answer, if anything did."""
        label, saved = judgement.label, self.notebook
        if saved is None:
            return ""
        if judgement.given is None:
            if label in saved.recorded:
                return "What is recorded is not a number."
            if label in saved.failed:
                return "The cell stopped with an error, so no answer was recorded."
            if label not in saved.labels:
                return "No cell records this answer. Its call was removed, or has another label."
            return _NOT_RUN if label in saved.typed else ""
        if saved.labels.count(label) > 1 and judgement.outcome != Grade.RIGHT:
            return "More than one cell records this answer. The one that was run last was marked."
        typed = number_in(saved.typed.get(label, "").replace("_", "").strip("\"'"))
        printed = number_in(saved.recorded[label]) or 0
        if typed is not None and not math.isclose(typed, printed, rel_tol=1e-9):
            return "The cell was changed after it was last run. The recorded answer was marked."
        return ""


class MarkedClass(NamedTuple):
    students: list[Student]
    assignments: list[Assignment]
    scripts: list[Script]
    queries: list[Query]


def _marked(student: Student, assignment: Assignment, file: str, saved: SavedNotebook) -> Script:
    figures = {label: number_in(text) for label, text in saved.recorded.items()}
    answers = {label: figure for label, figure in figures.items() if figure is not None}
    judgements = assignment.judge(student.facts[assignment.number], answers)
    if any(label in saved.recorded for label in assignment.labelled):
        return Script(student, assignment, "Marked", "", file, saved, judgements)
    # It has no mark and its feedback gives no answers, so that it can be handed in again.
    return Script(student, assignment, "No saved answers", _NOTHING_SAVED, file, saved)


def _script(
    student: Student, assignment: Assignment, files: Sequence[Submission], queries: list[Query]
) -> Script:
    """Mark the one file that counts, and add any queries about it."""

    def query(kind: str, text: str) -> None:
        queries.append(Query(assignment.number, student, kind, text))

    drafts = [(each.file, each.notebook) for each in files if each.notebook]
    if not drafts:
        if files:
            message = " ".join(dict.fromkeys(each.fault for each in files))
            message = f"A file was received, but it has not been marked. {message}"
            return Script(student, assignment, "Not marked", message)
        return Script(student, assignment)

    # An earlier draft holds nothing that the finished notebook lacks.
    file, saved = max(drafts, key=lambda draft: len(draft[1].recorded))
    if not all(other.recorded.items() <= saved.recorded.items() for _, other in drafts):
        marks = (
            f"{f} would earn {_marked(student, assignment, f, s).mark or 0:g}" for f, s in drafts
        )
        text = f"Their answers differ: {listed(marks, 'and')}."
        query("Several notebooks", f"{text} Keep the one that counts, and mark again.")
        message = "Several notebooks were received, with different answers. Say which one counts."
        return Script(student, assignment, "Several notebooks", message)

    script = _marked(student, assignment, file, saved)
    if script.mark is None:
        query(script.status, f"{file} was not run, or was not saved after it was run.")
    elif unsure := [f"{e.label}: {why}" for e in script.judgements if (why := script.remark_on(e))]:
        query("Not recorded", f"Look at these answers in {file}. {' '.join(unsure)}")
    shown, facts = (
        "".join(saved.prose.split()),
        assignment.facts_table(student.facts[assignment.number]),
    )
    if changed := [
        label for label, value in facts if "".join(f"|{label}|{value}|".split()) not in shown
    ]:
        text = f"In {file}, these facts are changed or missing: {'; '.join(changed)}."
        query("Facts changed", f"{text} It was marked on the facts that were issued.")
    return script


def _telling(judgement: Judgement, figure: Decimal | None) -> tuple[str, Decimal] | None:
    """An answer as a key, unless it is a look-up or a round guess, which anyone might share."""
    if figure is None or judgement.question.unit.looked_up:
        return None
    figure = rounded(figure, judgement.question.unit.places)
    return (judgement.label, figure) if len(figure.normalize().as_tuple().digits) > 2 else None


def _matching_answers(assignment: Assignment, scripts: Sequence[Script]) -> Iterator[Query]:
    """Answers that do not fit a student's own facts, and that are another student's."""
    holders, fitting = defaultdict(set), defaultdict(set)
    for at, script in enumerate(scripts):
        for each in assignment.judge(script.student.facts[assignment.number], {}):
            fitting[_telling(each, each.right.value)].add(at)
        for each in script.judgements:
            holders[_telling(each, each.given)].add(at)
            if each.outcome != Grade.WRONG and (each.slip or each.outcome != Grade.FOLLOWED):
                fitting[_telling(each, each.given)].add(at)
    for at, script in enumerate(scripts):
        matches = defaultdict(list)
        for each in script.judgements:
            if (key := _telling(each, each.given)) and at not in fitting[key]:
                for other in (holders[key] | fitting[key]) - {at}:
                    matches[other].append(each)
        for other, same in sorted(matches.items()):
            if len(same) >= _FEWEST_MATCHES and any(e.outcome == Grade.WRONG for e in same):
                yield Query(
                    assignment.number,
                    script.student,
                    "Matching answers",
                    f"The answers to {listed((each.label for each in same), 'and')} do not come "
                    f"from this student's facts, and match those for {scripts[other].student}. "
                    "This does not show how that came about, and no marks were taken off for it.",
                )


def mark_class(folder: Path, numbers: Sequence[int], secret: Path | None) -> MarkedClass:
    """Mark the assignments with these numbers, or else each one for which work has come back."""
    assignments = chosen_assignments(numbers)
    register = open_register(folder, secret_path(folder, secret))
    files = list(submissions(folder, register))
    if not numbers:
        returned = {each.number for each in files if each.fault != NOT_A_NOTEBOOK}
        assignments = [each for each in assignments if each.number in returned]
    by_student = defaultdict(list)
    for each in files:
        by_student[each.student and each.student.id, each.number].append(each)

    scripts, queries = [], []
    for each in files:
        beside = by_student[each.student and each.student.id, each.number]
        # A receipt or a printout beside a good notebook needs no attention.
        spare = each.fault == NOT_A_NOTEBOOK and any(other.notebook for other in beside)
        wanted = not numbers or each.number in (None, *numbers)
        if (each.fault or each.remark) and wanted and not spare:
            text = " ".join(filter(None, (f"{each.file}:", each.fault, each.remark)))
            kind = "File not marked" if each.fault else "No reference"
            queries.append(Query(each.number, each.student, kind, text))
    for assignment in assignments:
        marked = [
            _script(student, assignment, by_student[student.id, assignment.number], queries)
            for student in register.students
            if assignment.number in student.facts
        ]
        queries += _matching_answers(assignment, marked)
        scripts += marked
    queries.sort(key=lambda query: query.number or 0)
    return MarkedClass(register.students, assignments, scripts, queries)
