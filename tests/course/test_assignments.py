"""Setting and marking the assignments, through the command. `students.py` gives the answers."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from random import Random
from types import SimpleNamespace

import nbformat
import numpy as np
import openpyxl
import pytest
from nbclient import NotebookClient
from typer.testing import CliRunner

import ogdenkit as ok
from ogdenkit.cli import app
from ogdenkit.course import record
from ogdenkit.course.assignments import ASSIGNMENTS
from tests.course.students import facts_in, filled, work
from tests.paths import ROOT

FIRST_NAMES = ("Zoë", "Seán", "Łukasz", "Amara", "Wei", "Priya")
SURNAMES = ("Example", "O'Sample", "Spécimen", "Made-Up", "Test")
NAMES = [(first, last) for last in SURNAMES for first in FIRST_NAMES]
# Students 0 and 1 have one name, and 2 has a name that a spreadsheet or a page might act on.
NAMES[1], NAMES[2] = NAMES[0], ("=1+1", "<b>Bold</b>")
IDS = [f"{4_100 + 7 * n:07}" for n in range(30)]
FULL = [10, 10, 10, 10, 10, 20]
# By student: an assignment, a slip, the words that name it, where it first shows, and its cost.
SLIPS = {
    3: (1, "sex", "wrong sex's table", "1a", 2),
    4: (1, "age", "age at the injury", "1a", 2),
    5: (2, "factor", "reduction factor was forgotten", "2c", 2),
    6: (2, "gross", "pay before tax", "2c", 2),
    7: (2, "one factor", "one factor for both", "2e", 2),
    8: (2, "life", "multiplier for life", "2a", 2),
    9: (3, "old rate", "rate at the injury", "3a", 1),
    10: (4, "age", "age at death", "4c", 2),
    11: (4, "E and F", "table E or F was forgotten", "4b", 2),
    12: (5, "half year", "half year was forgotten", "5b", 2),
    13: (6, "full rate", "interest at the full rate", "6b", 2),
    14: (6, "order", "deductions were in the wrong order", "6j", 3),
    15: (6, "sex", "wrong sex's table", "6c", 2),
}
MISREADS, COPIES, COPIED, DAMAGED, MISSING, NOT_RUN, NOT_SAVED = range(16, 23)
TWICE, DRAFTS, EDITS_FACTS, TAKES_FILE, GIVES_FILE, HOSTILE, PRINTS = range(23, 30)


def run(*words):
    return CliRunner().invoke(app, ["course", *map(str, words)])


def succeeds(*words):
    result = run(*words)
    assert result.exit_code == 0, (result.output, result.exception)
    return result.output


def start(folder, roster, *options):
    """Assign a class from a fixed secret, so that the test is the same each time."""
    (folder / "roster.csv").write_text(roster, "utf-8")
    (folder / "class.secret").write_text(json.dumps({"secret": "0123456789abcdef" * 4}))
    succeeds("assign", folder / "roster.csv", folder / "class", *options)
    return folder / "class"


def handed_out(folder, identifier, number):
    (path,) = folder.glob(f"hand-out/assignment-{number}/{identifier}-*")
    return path


def notebook_of(folder, identifier, number):
    return json.loads(handed_out(folder, identifier, number).read_bytes())


def sheets(path):
    book = openpyxl.load_workbook(path, data_only=True)
    return {sheet.title: list(sheet.iter_rows(min_row=2, values_only=True)) for sheet in book}


def second_assignments(folder):
    """The files for assignment 2 that are not simply a student's answers."""
    own = {n: notebook_of(folder, IDS[n], 2) for n in range(30)}
    right = {n: filled(own[n], work(own[n])) for n in own}
    easier = json.loads(re.sub(r"(Age at trial \| )\d+", r"\g<1>53", json.dumps(own[EDITS_FACTS])))
    hostile = json.loads(filled(own[HOSTILE], work(own[HOSTILE]) | {"2f": "=A1<script>"}))
    hostile["cells"][3]["source"] = f"open({str(folder / 'ran')!r}, 'w')"
    return {
        COPIES: [filled(own[COPIES], work(own[COPIED]))],
        DAMAGED: [right[DAMAGED][:2_000]],
        MISSING: [],
        NOT_RUN: [filled(own[NOT_RUN], work(own[NOT_RUN]), run=False)],
        NOT_SAVED: [filled(own[NOT_SAVED], {})],
        TWICE: [right[TWICE], filled(own[TWICE], work(own[TWICE], "factor"))],
        DRAFTS: [filled(own[DRAFTS], {"2a": work(own[DRAFTS])["2a"]}), *[right[DRAFTS]] * 2],
        EDITS_FACTS: [filled(easier, work(easier))],
        TAKES_FILE: [right[GIVES_FILE]],
        HOSTILE: [json.dumps(hostile).encode()],
        PRINTS: [b"%PDF-1.7"],
    }


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    lines = (f"{first},{last},{n}" for n, (first, last) in zip(IDS, NAMES, strict=True))
    folder = start(
        tmp_path_factory.mktemp("30"), "\n".join(["First name,Surname,ID number", *lines])
    )
    odd = second_assignments(folder)
    for number in range(1, 7):
        # The files are packed and named as Moodle, Canvas and Blackboard do it, by turns.
        with zipfile.ZipFile(folder / f"returned/week {number}.zip", "w") as archive:
            for n, (first, last) in enumerate(NAMES):
                notebook = notebook_of(folder, IDS[n], number)
                slips = [SLIPS[n][1]] if SLIPS.get(n, [0])[0] == number else []
                slips += ["misread"] * (n == MISREADS)
                files = (
                    odd[n]
                    if number == 2 and n in odd
                    else [filled(notebook, work(notebook, *slips))]
                )
                for copy, data in enumerate(files):
                    name = (
                        f"assignment 2 ({copy}).{'pdf' if n == PRINTS and number == 2 else 'ipynb'}"
                    )
                    path = (
                        f"{last}{first}_{900 + n}_77_{name}".lower(),
                        f"Coursework_{IDS[n]}_attempt_2027-02-01-09-30-00_{name}",
                        f"{first} {last}_{5_000 + n}_assignsubmission_file/{name}",
                    )[number % 3]
                    archive.writestr(path, data)
            archive.writestr("__MACOSX/._work.ipynb", b"\0\5")
    output = succeeds("mark", folder)
    book = sheets(folder / "marks.xlsx")

    def feedback(n, number):
        (path,) = folder.glob(f"feedback/assignment-{number}/{IDS[n]}-*")
        return path.read_text("utf-8").replace("&#x27;", "'")

    return SimpleNamespace(
        folder=folder,
        output=output,
        book=book,
        marks=[list(row[2:8]) for row in book["Marks"]],
        feedback=feedback,
        queries=lambda n: {row[3]: row[4] for row in book["To check"] if row[0] == IDS[n]},
        outcomes=lambda n: {row[2]: row[6] for row in book["Answers"] if row[0] == IDS[n]},
    )


def test_right_answers_from_the_printed_tables_earn_every_mark(marked):
    for n in (0, 1, 2, COPIED, DRAFTS, GIVES_FILE):
        assert marked.marks[n] == FULL
        assert set(marked.outcomes(n).values()) == {"Right"}
        assert marked.queries(n) == {}
    assert marked.book["Marks"][0] == (IDS[0], "Zoë Example", *FULL, 70, None)


@pytest.mark.parametrize("n", SLIPS)
def test_a_usual_slip_is_named_and_costs_marks_once(marked, n):
    number, _, words, label, cost = SLIPS[n]
    assert marked.marks[n] == [full - cost * (at == number) for at, full in enumerate(FULL, 1)]
    assert [each for each, outcome in marked.outcomes(n).items() if outcome == "Slip"] == [label]
    assert words in marked.feedback(n, number)
    assert any(words.lower() in row[1].lower() for row in marked.book["Slips"])
    assert marked.queries(n) == {}


def test_an_error_with_no_name_is_followed_through(marked):
    outcomes = marked.outcomes(MISREADS)
    assert [outcomes["1b"], outcomes["1c"]] == ["Wrong", "Followed through"]
    assert marked.marks[MISREADS] == [8, *FULL[1:]]


def test_a_copy_of_anothers_answers_is_reported_to_the_lecturer_alone(marked):
    (found,) = (row for row in marked.book["To check"] if row[3] == "Matching answers")
    assert found[0] == IDS[COPIES]
    assert IDS[COPIED] in found[4]
    assert not re.search("cop(y|ied)|cheat|plagiar", found[4])
    assert marked.marks[COPIES][1] < 5
    assert not re.search(f"{IDS[COPIED]}|match", marked.feedback(COPIES, 2))


@pytest.mark.parametrize(
    ("n", "status", "told"),
    [
        (DAMAGED, "Not marked", "It is damaged"),
        (MISSING, "Missing", "No notebook was received"),
        (NOT_RUN, "No saved answers", "were not run, or it was not saved"),
        (NOT_SAVED, "No saved answers", "were not run, or it was not saved"),
        (TWICE, "Several notebooks", "with different answers"),
        (TAKES_FILE, "Not marked", "could not be matched"),
        (PRINTS, "Not marked", "ends with .ipynb"),
    ],
)
def test_a_file_that_cannot_be_marked_fails_alone(marked, n, status, told):
    assert marked.marks[n] == [10, status, *FULL[2:]]
    assert told in marked.feedback(n, 2)
    assert "Right answer" not in marked.feedback(n, 2)
    assert bool(marked.queries(n)) == (n != MISSING)


def test_the_lecturer_is_told_whose_file_it_was_and_what_each_version_would_earn(marked):
    assert IDS[GIVES_FILE] in marked.queries(TAKES_FILE)["File not marked"]
    assert IDS[GIVES_FILE] not in marked.feedback(TAKES_FILE, 2)
    assert re.search("would earn 10 .* would earn 8", marked.queries(TWICE)["Several notebooks"])


def test_work_is_marked_on_the_facts_that_were_issued(marked):
    assert marked.outcomes(EDITS_FACTS)["2a"] == "Wrong"
    assert "Age at trial" in marked.queries(EDITS_FACTS)["Facts changed"]


def test_no_code_is_run_and_text_stays_text(marked):
    assert not (marked.folder / "ran").exists()
    assert marked.marks[HOSTILE][1] == 8
    assert "=A1&lt;script&gt;" in marked.feedback(HOSTILE, 2)
    assert "<b>" not in marked.feedback(2, 1) + handed_out(marked.folder, IDS[2], 1).read_text(
        "utf-8"
    )
    book = openpyxl.load_workbook(marked.folder / "marks.xlsx")
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {"=A1<script>", "=1+1 <b>Bold</b>"} <= {c.value for c in cells if c.data_type == "s"}
    assert all(cell.value.startswith("=SUM(C") for cell in cells if cell.data_type == "f")


def test_the_students_files_hold_no_answer_and_no_secret(marked):
    for path in marked.folder.glob("hand-out/*/*"):
        text = path.read_text("utf-8")
        notebook = json.loads(text)
        assert "0123456789abcdef" not in text
        assert not any(cell.get("outputs") for cell in notebook["cells"])
        assert list(notebook["metadata"]["ogdenkit"]) == ["reference"]
        # The rate's answer is too short to look for, and the table of facts is tested above.
        figures = set(re.findall(r"\d+(?:\.\d+)?", text.replace(",", "")))
        assert figures.isdisjoint(str(each) for each in work(notebook).values())
    nbformat.validate(nbformat.read(path, as_version=4))
    for number in range(1, 7):
        facts = {str(facts_in(notebook_of(marked.folder, each, number))) for each in IDS}
        assert len(facts) == 30


def test_no_slip_gives_the_right_answer_on_any_students_facts(marked):
    for identifier in IDS:
        for number, slip, _, label, _ in SLIPS.values():
            notebook = notebook_of(marked.folder, identifier, number)
            assert work(notebook, slip)[label] != work(notebook)[label]


def test_the_unrounded_figures_of_lesson_one_are_right_too():
    dice = Random(1)
    for facts in (ASSIGNMENTS[1].draw(dice) for _ in range(40)):
        life = facts["age"], facts["sex"]
        answers = {"1a": ok.life_expectancy(*life), "1b": ok.multiplier(*life, facts["rate"])}
        assert [each.marks for each in ASSIGNMENTS[1].judge(facts, answers)[:2]] == [2, 2]


def test_a_slip_is_followed_into_a_table_that_no_question_asks_for(marked):
    """The wrong sex is first used for the multiplier, and then again in Table F."""
    students = json.loads((marked.folder.parent / "class.secret").read_bytes())["students"]
    for student in students:
        notebook = notebook_of(marked.folder, student["id"], 4)
        answers = work(notebook, "sex") | {"4b": work(notebook)["4b"]}
        judged = ASSIGNMENTS[4].judge(student["facts"]["4"], answers)
        assert [each.marks for each in judged] == [2, 2, 0, 1, 3]


def test_every_slip_is_told_from_every_other():
    for assignment in ASSIGNMENTS.values():
        facts = known = assignment.draw(Random(1))
        for at, (label, question) in enumerate(assignment.labelled.items()):
            for slip, used in question.slipped(known):
                judged = assignment.judge(facts, {label: float(question.solve(used).value)})[at]
                assert (judged.slip.name, judged.marks) == (slip.name, 0)
            known = known | {question.name: question.solve(known).value}


@pytest.mark.parametrize("figure", [0, 1, -1e300, 1e300, 1e-300])
def test_one_figure_in_every_box_earns_nothing(figure):
    for assignment in ASSIGNMENTS.values():
        judged = assignment.judge(
            assignment.draw(Random(1)), dict.fromkeys(assignment.labelled, figure)
        )
        assert sum(each.marks for each in judged) == 0


TWO = "Student ID,Name\n0012345,Ann Lee\n0012346,Mary Ann Lee\n"


def outcomes_of(folder, data, name="work.ipynb"):
    (folder / "returned" / name).write_bytes(data)
    succeeds("mark", folder)
    return [row[6] for row in sheets(folder / "marks.xlsx")["Answers"]]


def test_a_multiplier_that_is_not_rounded_as_the_book_does_earns_half(tmp_path):
    folder = start(tmp_path, TWO, "--assignment=1")
    notebook = notebook_of(folder, "0012345", 1)
    answers = work(notebook)
    unrounded = float(answers["1b"]) + 0.004
    answers |= {"1b": unrounded, "1c": float(answers["1c"] / answers["1b"]) * unrounded}
    assert outcomes_of(folder, filled(notebook, answers))[1:3] == ["Right", "Rounding"]
    assert sheets(folder / "marks.xlsx")["Marks"][0][2] == 9


def test_a_cell_that_was_changed_or_failed_or_not_run_is_explained(tmp_path):
    folder = start(tmp_path, TWO, "--assignment=1")
    notebook = notebook_of(folder, "0012345", 1)
    saved = json.loads(filled(notebook, work(notebook)))
    saved["cells"][6]["source"] = 'record("1a", 12.34)  # changed'
    saved["cells"][8]["outputs"] = []
    saved["cells"][10]["outputs"] = [{"output_type": "error", "ename": "NameError"}]
    assert outcomes_of(folder, json.dumps(saved).encode())[:3] == ["Right", *["No answer"] * 2]
    page = next(folder.glob("feedback/*/0012345-*")).read_text("utf-8")
    assert re.search("changed after it was last run.*no answer is recorded.*with an error", page)


def test_a_notebook_with_no_reference_is_known_by_its_name_and_never_guessed(tmp_path):
    folder = start(tmp_path, TWO, "--assignment=1")
    notebook = notebook_of(folder, "0012346", 1)
    data = re.sub(rb"OK-\w+", b"", filled(notebook, work(notebook)))
    assert outcomes_of(folder, data, "Untitled.ipynb") == []
    assert outcomes_of(folder, data, "Mary Ann Lee.ipynb") == ["Right"] * 5


def test_any_damaged_file_is_listed(tmp_path):
    folder = start(tmp_path, TWO, "--assignment=5")
    damaged = [b"", b"[]", b"\xff\xfe\0", b'{"cells": [1]}', b'{"cells": {"a": 1}}', b"[" * 100_000]
    for n, data in enumerate(damaged):
        (folder / f"returned/{n}.zip").write_bytes(data)
        (folder / f"returned/{n}.ipynb").write_bytes(data)
    succeeds("mark", folder)
    assert ["damaged" in row[4] for row in sheets(folder / "marks.xlsx")["To check"]] == [True] * 12


def test_a_late_student_changes_nobodys_figures_and_overwrites_nothing(tmp_path):
    folder = start(tmp_path, TWO)
    notebook = notebook_of(folder, "0012345", 1)
    handed_out(folder, "0012345", 1).write_bytes(filled(notebook, work(notebook)))
    before = {path: path.read_bytes() for path in folder.glob("hand-out/*/*")}
    handed_out(folder, "0012346", 2).unlink()
    # A spreadsheet has dropped the zeros, the order has changed and a name has been corrected.
    (tmp_path / "late.csv").write_text(
        "ID,Name\n9,Late Comer\n12346,Mary Ann Lee\n12345,Anne Lee\n"
    )
    assert "Wrote 7 notebooks" in succeeds("assign", tmp_path / "late.csv", folder)
    assert {path: path.read_bytes() for path in before} == before
    succeeds("mark", folder)
    assert [row[:3] for row in sheets(folder / "marks.xlsx")["Marks"]] == [
        ("0012345", "Anne Lee", 10),
        ("0012346", "Mary Ann Lee", "Missing"),
        ("9", "Late Comer", "Missing"),
    ]


def test_marks_that_the_lecturer_has_changed_are_kept(tmp_path):
    folder = start(tmp_path, TWO, "--assignment=5")
    outcomes_of(folder, b"")
    assert "You had changed" not in succeeds("mark", folder)
    (folder / "marks.xlsx").write_bytes(b"moderated")
    assert "You had changed" in succeeds("mark", folder)
    assert (folder / "marks-edited-1.xlsx").read_bytes() == b"moderated"


def test_the_secret_is_outside_the_folder_and_is_never_replaced(tmp_path):
    roster, secret = ROOT / "examples/roster.csv", tmp_path / "a.secret"
    a, b = tmp_path / "a", tmp_path / "b"
    for folder in (a, b):
        succeeds("assign", roster, folder, "--assignment=1")
    assert facts_in(notebook_of(a, "0041207", 1)) != facts_in(notebook_of(b, "0041207", 1))
    key = json.loads(secret.read_bytes())["secret"].encode()
    assert not any(key in path.read_bytes() for path in a.rglob("*") if path.is_file())
    assert os.name == "nt" or secret.stat().st_mode & 0o077 == 0
    assert "could be handed out" in run("assign", roster, a, f"--secret={a}/x.secret").output
    assert "another class" in run("mark", a, f"--secret={tmp_path}/b.secret").output
    secret.rename(tmp_path / "moved")
    assert "Put it back" in run("assign", roster, a).output
    assert not secret.exists()
    succeeds("mark", a, f"--secret={tmp_path}/moved")
    secret.write_text("{")
    assert "damaged" in run("assign", roster, a).output
    assert "No work has been assigned" in run("mark", tmp_path / "c").output
    assert "from 1 to 6" in run("assign", roster, b, "--assignment=7").output


def test_a_class_that_was_saved_in_the_first_format_is_still_marked(tmp_path):
    """The files in tests/data/course are never edited."""
    shutil.copytree(ROOT / "tests/data/course", tmp_path, dirs_exist_ok=True)
    succeeds("mark", tmp_path / "class")
    assert sheets(tmp_path / "class/marks.xlsx")["Marks"] == [
        ("007", "Zoë Example", *FULL, 70, None)
    ]


@pytest.mark.parametrize(
    ("text", "encoding", "identifier", "name"),
    [
        (
            "Class list\n\nSurname;Forename;Student No.\nMüller;Zoë;007\n",
            "cp1252",
            "007",
            "Zoë Müller",
        ),
        (
            "Name\tSurname\tEmail\nZoë\tMüller\tz@example.org\n",
            "utf-16",
            "z@example.org",
            "Zoë Müller",
        ),
        ('Student,ID,Section\n"Müller, Zoë",007,A1\n', "utf-8-sig", "007", "Müller, Zoë"),
        ("Last Name,First Name,Username,Student ID\n王,伟,ww1,\n", "utf-8", "ww1", "伟 王"),
        ("id,name,Year,Mark\n../../x,CON,2,55\n", "utf-8", "../../x", "CON"),
    ],
)
def test_a_roster_is_read_as_it_was_saved(tmp_path, text, encoding, identifier, name):
    (tmp_path / "roster.csv").write_text(text, encoding)
    succeeds("assign", tmp_path / "roster.csv", tmp_path / "class", "--assignment=5")
    (path,) = tmp_path.rglob("*.ipynb")
    assert path.parent == tmp_path / "class/hand-out/assignment-5"
    assert f"**{name} ({identifier})**" in path.read_text("utf-8")


def test_a_workbooks_id_keeps_the_zeros_that_it_shows(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Name", "Student number"], ["Ann Lee", 12345], ["Bo Li", "0012346"]):
        book.active.append(row)
    book.active["B2"].number_format = "0000000"
    book.save(tmp_path / "roster.xlsx")
    succeeds("assign", tmp_path / "roster.xlsx", tmp_path / "class", "--assignment=5")
    assert sorted(path.name[:7] for path in tmp_path.rglob("*.ipynb")) == ["0012345", "0012346"]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("ID,Name\n1,Ann Lee\n01,Bo Li\n", "line 3: '01' is also at"),
        (
            "ID,Name\n1,Ann Lee\n,Bo Li\n",
            'no “ID”. Fill it in. If the row is not a student, give --row "3="',
        ),
        ("ID,Name\n1,\n", "has no name"),
        ("ID,Name\n", "It lists 0 students"),
        ("Name\nAnn Lee\n", "Student ID"),
        ("First name,Surname\nAnn,Lee\n", "Student ID"),
        ("ID,Name\n12345,Bo Li\n", "is the ID of Ann Lee"),
        ("Email,Name\na@example.org,Ann Lee\n", "no column for “Student ID”"),
    ],
)
def test_a_faulty_roster_is_refused_and_nothing_changes(tmp_path, text, told):
    folder = start(tmp_path, TWO, "--assignment=5")
    (tmp_path / "roster.csv").write_text(text, "utf-8")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    result = run("assign", tmp_path / "roster.csv", folder)
    assert (result.exit_code, told in result.output) == (2, True), result.output
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == before


@pytest.mark.parametrize(
    ("answer", "printed"),
    [
        ("£352,750", "Answer 1a is recorded as 352,750"),
        ("-0.25%", "Answer 1a is recorded as -0.0025"),
        (np.array([72.46]), "Answer 1a is recorded as 72.46"),
        (ok.explain(20, "male", "-0.25%"), "Answer 1a is recorded as 72.46"),
        (..., "Question 1a has no answer yet."),
        *(
            (bad, "Nothing is recorded for 1a")
            for bad in (None, float("nan"), "x", [1, 2], 10**999)
        ),
    ],
    ids=range(10),
)
def test_a_student_sees_what_is_recorded(capsys, answer, printed):
    record("1a", answer)
    assert capsys.readouterr().out.startswith(printed)


WITH_A_CASE = """
career = {{"disabled": False, "employed": True, "level": {level}}}
but_for = career | {{"periods": [{{"start": "injury", "amount": {pay}}}]}}
residual = career | {{"disabled": True, "periods": [{{"amount": {residual_pay}}}]}}
care = [{{"end": {retirement}, "amount": {care}}}, {{"amount": {later_care}}}]
schedule = ok.Case(
    trial_date="2026-10-01", injury_date=f"{{2026 - {years}}}-10-01", rate="{rate}",
    interest={{"rate": "{interest_rate}%"}},
    claimant={{"sex": "{sex}", "age": {age}, "retirement_age": {retirement}}},
    heads=[
        dict(kind="lump-sum", name="G", amount={general}, counts_as="general", interest="none"),
        dict(kind="earnings", name="E", but_for=but_for, residual=residual),
        dict(kind="recurring", name="C", periods=care),
    ],
).schedule()
lines = schedule.to_frame().groupby("part")["amount"]
(past,), (interest,) = lines.get_group("past"), lines.get_group("interest")
but_for, residual, *care = lines.get_group("future")
loss = ok.Loss({age}, "{sex}", "{rate}", end={retirement}, **career)
answers = iter([
    past, interest, loss.multiplier, loss.reduction_factor, but_for,
    loss.replace(disabled=True).reduction_factor, -residual, sum(care), schedule.total,
    float(schedule.total) * (1 - {fault} / 100) - {interim},
])
"""


@pytest.mark.slow
def test_a_student_who_works_the_whole_claim_as_a_case_in_jupyter_earns_every_mark(tmp_path):
    folder = start(tmp_path, TWO, "--assignment=6")
    facts = json.loads((tmp_path / "class.secret").read_bytes())["students"][0]["facts"]["6"]
    notebook = nbformat.read(handed_out(folder, "0012345", 6), as_version=4)
    notebook.cells[3].source += WITH_A_CASE.format(**facts)
    for cell in notebook.cells[6::2]:
        cell.source = cell.source.replace("...", "next(answers)")
    NotebookClient(notebook, timeout=120).execute()
    assert outcomes_of(folder, nbformat.writes(notebook).encode()) == ["Right"] * 10


def test_the_command_starts_without_loading_the_course():
    code = "import sys, ogdenkit.cli; assert not {'numpy', 'nbformat'} & sys.modules.keys()"
    subprocess.run([sys.executable, "-c", code], check=True)


# A man of 48 at 2.5%: Table 1 gives 23.31, and the women's Table 2 gives 24.47.
CARE = {"age": 48, "age_then": 45, "sex": "male", "rate": "2.5%", "retirement": 68}
CARE |= {"care": 73_800, "pension": 10_000}


def test_a_slip_is_named_though_it_first_shows_in_a_later_answer():
    _, multiplier, award, *_ = ASSIGNMENTS[1].judge(CARE, {"1b": 23.31, "1c": 73_800 * 24.47})
    assert (multiplier.marks, award.marks, award.slip.name) == (2, 0, "The wrong sex's table")


def test_rounding_costs_marks_once_and_one_place_is_near_enough():
    judged = ASSIGNMENTS[1].judge(CARE, {"1b": 23.3, "1c": 73_800 * 23.313})
    assert [each.marks for each in judged[1:3]] == [1, 2]


def test_an_answer_under_another_questions_label_is_shown_to_the_lecturer(tmp_path):
    folder = start(tmp_path, "ID,Name\n1001,Tom Example", "--assignment=1")
    notebook = notebook_of(folder, "1001", 1)
    text = filled(notebook, work(notebook)).decode()
    text = text.replace('record(\\"1e', 'record(\\"1d').replace("Answer 1e", "Answer 1d")
    (folder / "returned/tom.ipynb").write_text(text, "utf-8")
    succeeds("mark", folder)
    (query,) = sheets(folder / "marks.xlsx")["To check"]
    assert re.search("1d: More than one cell.* 1e: No cell records", query[4])


def test_a_figure_with_commas_is_not_recorded_as_its_first_part(capsys):
    record("1e", 123, 456)
    assert "no commas" in capsys.readouterr().out
