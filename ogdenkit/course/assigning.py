"""Write each student's notebooks."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

from ..core.values.errors import InputError
from ..files.questions import FileAnswers
from ..files.text import write_atomically
from .assignments import chosen_assignments
from .register import ABOUT, FEEDBACK, HAND_OUT, RETURNED, Student, open_register, secret_path
from .roster import read_roster
from .scheme import Assignment

_INSTRUCTIONS = """\
## How to answer

1. Run the next cell first. Add as many cells of your own as you like, for your working.
2. Under each question, put your answer, or the code that gives it, in place of the dots. \
Write a figure with no commas or pound sign, like `25000`.
3. Run that cell. It prints a line which says that your answer is recorded. **That line is what is \
marked.** Your code is not run again, and the line does not say whether you are right.
4. **Save the notebook**, check that every question has its line, and hand in this `.ipynb` file.

Round as the Ogden Tables do: a multiplier to two places at each step, with a half rounded up, and \
money to the pound. `ok.Loss` does that for you. If you make an error, later answers that follow \
correctly from it still earn their marks."""
_IMPORTS = "import numpy as np\n\nimport ogdenkit as ok\nfrom ogdenkit.course import record"
_ABOUT = f"""\
This folder is for the lecturer.

{HAND_OUT}/    Give each student their own notebook from here. These files hold no answers.
{RETURNED}/    Put the work that comes back here, under any names. A zip file need not be opened.
{FEEDBACK}/    `ogdenkit course mark` writes a page here for each student. It holds their answers.
marks.xlsx   `ogdenkit course mark` writes this too. It is for you alone.

The class's secret file is kept outside this folder. Marking needs it, so keep a copy.
The next line shows which secret that is, and gives nothing away.

Class: {{}}
"""
_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def _as_text(text: str) -> str:
    """A name from a roster, written so that a notebook cannot take it for Markdown or HTML."""
    return re.sub(r"[\\`*_\[\]<>&$|~#]", lambda sign: f"&#{ord(sign[0])};", text)


def notebook_for(assignment: Assignment, student: Student, reference: str) -> bytes:
    facts = assignment.facts_table(student.facts[assignment.number])
    heading = (
        f"# Assignment {assignment.number}: {assignment.title}\n\n"
        f"This notebook is for **{_as_text(str(student))}**. Its reference is {reference}, which "
        f"you must leave as it is. It is worth {assignment.marks} marks, and draws on "
        f"{assignment.lessons}. Every student has different figures, and all of them are made up."
    )
    table = "\n".join(f"| {label} | {value} |" for label, value in facts)
    parts = [
        ("markdown", heading),
        ("markdown", f"## The facts\n\n{assignment.story}\n\n| Fact | Yours |\n|:--|:--|\n{table}"),
        ("markdown", _INSTRUCTIONS),
        ("code", _IMPORTS),
        ("markdown", "## The questions"),
    ]
    for label, question in assignment.labelled.items():
        worth = f"{question.marks} mark{'s' * (question.marks > 1)}"
        parts.append(("markdown", f"**{label}** {question.text} ({worth})"))
        parts.append(("code", f'record("{label}", ...)'))
    blank: dict[str, dict[str, object]] = {
        "code": {"execution_count": None, "outputs": []},
        "markdown": {"metadata": {"editable": False, "deletable": False}},
    }
    cells = [
        {"cell_type": kind, "id": f"cell-{at}", "metadata": {}, "source": source, **blank[kind]}
        for at, (kind, source) in enumerate(parts)
    ]
    metadata = {"kernelspec": _KERNEL, "ogdenkit": {"reference": reference}}
    notebook = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(notebook, ensure_ascii=False, indent=1).encode()


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(str(path), f"The folder cannot be made: {error.strerror}.") from None


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'s' * (number != 1)}"


def assign(
    roster: Path, folder: Path, numbers: Sequence[int], secret: Path | None, answers: FileAnswers
) -> list[str]:
    """Write the notebooks that are not there yet, and give the lines that say what was done."""
    assignments, path = chosen_assignments(numbers), secret_path(folder, secret)
    register = open_register(folder, path, start=True)
    if not path.exists() and (folder / ABOUT).exists():
        problem = f"It has a {ABOUT} of its own. Give the class a new folder."
        raise InputError(str(folder), problem)
    listed, before = read_roster(roster, answers, register.known_by), len(register.students)
    register.known_by = listed.known_by
    students = register.enrol(listed.entries)
    for student in students:
        for each in assignments:
            if each.number not in student.facts:
                student.facts[each.number] = each.draw(register.dice(student, each.number))

    # The secret is saved first, so that no notebook can exist without it.
    make_folder(path.parent)
    register.save(path)
    make_folder(folder / RETURNED)
    if not (folder / ABOUT).exists():
        write_atomically(folder / ABOUT, _ABOUT.format(register.fingerprint).encode())
    written = 0
    for each in assignments:
        for student in students:
            file = folder / HAND_OUT / student.file_name(each.number, ".ipynb")
            if not file.exists():
                make_folder(file.parent)
                reference = register.reference(student, each.number)
                write_atomically(file, notebook_for(each, student, reference))
                written += 1

    enrolled, kept = len(register.students), len(students) * len(assignments) - written
    unlisted = f" Those who are not on this roster ({enrolled - len(students):,}) stay in it."
    return [
        *listed.understanding.sentences(),
        f"The class has {counted(enrolled, 'student')}."
        + f" This roster added {enrolled - before:,}." * bool(before)
        + unlisted * (enrolled > len(students)),
        f"Wrote {counted(written, 'notebook')} in {folder / HAND_OUT}."
        + f" Left {kept:,} as they were." * bool(kept),
        f"Give each student their own, and put what comes back in {folder / RETURNED}.",
        f"The secret is in {path}. Marking needs it, so keep a copy. Never give it to students.",
    ]
