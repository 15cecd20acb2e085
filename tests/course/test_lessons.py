"""The lessons, their saved outputs, and their exercises."""

import base64
import re
import sys
from copy import deepcopy

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from docs import lesson_figures, lessons
from docs.lessons import CHART, LESSONS, SOLUTIONS
from ogdenkit import course
from ogdenkit.course import checking
from ogdenkit.course.assignments import ASSIGNMENTS
from tests.paths import ROOT

each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.name)
each_notebook = pytest.mark.parametrize("path", [*LESSONS, SOLUTIONS], ids=lambda path: path.name)


def read(path):
    return nbformat.read(path, as_version=4)


def sources(path, kind):
    return [cell.source for cell in read(path).cells if cell.cell_type == kind]


def exercises(path):
    """Each exercise's number, with its question and the cell that checks it."""
    cells = read(path).cells
    return {
        found[1]: (cells[at - 1].source, cell)
        for at, cell in enumerate(cells)
        if (found := re.search(r'^check\("(.+?)"', cell.source, re.M))
    }


@pytest.mark.slow
@each_notebook
def test_a_notebook_runs_and_gives_its_saved_outputs(path):
    fresh = lessons.run(path)
    assert lessons.wrong_figures(path, fresh) == []
    stale = lessons.stale(read(path), fresh)
    if path.name == "16-intervals.ipynb" and sys.version_info >= (3, 12):
        # The outputs were saved on Python 3.11. With the later NumPy and SciPy, one seed gives
        # slightly different wandering intervals. The lesson's own assertion still checks them.
        stale = [code for code in stale if not re.search(r'\bours(\.mean|\["covered"\])', code)]
    assert stale == [], "Run make lessons."


@each_lesson
def test_each_figure_in_a_lessons_prose_is_what_the_lesson_computes(path):
    assert lessons.wrong_figures(path, read(path)) == []


@pytest.mark.parametrize(
    ("lesson", "right", "wrong"),
    [
        # Half is a true figure in this lesson, but it is the one for death rates.
        (16, "about a quarter of the time", "about half of the time"),
        (1, "a multiplier of 33.59", "a multiplier of 28.89"),
        (1, "£722,250", "£722,251"),
        (4, "about three times as large", "about four times as large"),
        (13, "less than half of those", "more than half of those"),
        (1, "a woman of 35 who needs", "a woman of 36 who needs"),
        (7, "Improvement adds years", "Improvement adds five years"),
    ],
)
def test_a_wrong_figure_is_caught_even_if_its_entry_is_changed_to_match(lesson, right, wrong):
    path = LESSONS[lesson - 1]
    notebook, entries = read(path), lesson_figures.entries_for(path)
    before = lesson_figures.faults(notebook, entries, {})
    for cell in notebook.cells:
        cell.source = cell.source.replace(right, wrong)
    entries["computed"] = {k.replace(right, wrong): v for k, v in entries["computed"].items()}
    (fault,) = set(lesson_figures.faults(notebook, entries, {})) - set(before)
    assert wrong in fault


def test_the_slider_for_two_rates_opens_where_the_three_methods_differ():
    (cell,) = (cell for cell in read(LESSONS[3]).cells if "def two_rates" in cell.source)
    assert len(set(re.findall(r"\d+\.\d+", cell.outputs[-1].text))) == 3


def showing(text="£722,250 and 33.59", height=0.123456789, picture="old"):
    packed = {"dtype": "f8", "bdata": base64.b64encode(np.array([height]).tobytes()).decode()}
    chart = new_output("display_data", {CHART: {"data": [{"y": packed}]}, "image/png": picture})
    return new_notebook(
        cells=[new_code_cell("show()", outputs=[new_output("stream", text=text), chart])]
    )


@pytest.mark.parametrize(
    "change",
    [{"text": "£722,251 and 33.59"}, {"text": "£722,250 and 33.60"}, {"height": 0.123556789}],
)
def test_a_changed_pound_multiplier_or_point_on_a_chart_is_stale(change):
    assert lessons.stale(showing(), showing(**change)) == ["show()"]


def test_a_missing_output_is_stale_but_noise_in_the_last_digits_is_not():
    cleared = deepcopy(showing())
    cleared.cells[0].outputs = []
    assert lessons.stale(cleared, showing()) == ["show()"]
    assert lessons.stale(showing(), showing(height=0.123456788, picture="new")) == []


@pytest.mark.slow
def test_an_error_inside_a_widget_fails_the_run(tmp_path):
    code = "import ipywidgets\nipywidgets.interact(lambda n: 1 / n, n=0)"
    notebook = read(SOLUTIONS)
    notebook.cells = [new_code_cell(code)]
    nbformat.write(notebook, tmp_path / "broken.ipynb")
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        lessons.run(tmp_path / "broken.ipynb")


@each_notebook
def test_a_notebook_reads_well_on_a_code_host(path):
    assert path.stat().st_size < 400_000
    for chart in lessons.charts(read(path)):
        assert base64.b64decode(chart["image/png"]).startswith(b"\x89PNG")
    text = re.sub(r'"(image/png|bdata)": ".*"', "", path.read_text("utf-8"))
    assert not re.search(r"/(tmp|home|Users|work)/|site-packages|jupyter\.widget| at 0x", text)


@each_lesson
def test_a_lesson_has_each_of_its_parts(path):
    words, code = "\n".join(sources(path, "markdown")), "\n".join(sources(path, "code"))
    for part in (
        "**Aim:**",
        "## The question",
        "## The formula",
        "$$",
        "standard notation",
        "by hand",
    ):
        assert part.lower() in words.lower()
    assert not re.search(r"\bfloat\b|fillna", code)
    assert "\nassert " in code.replace("    ", "")
    assert words.count("**What to see:**") >= len(lessons.charts(read(path))) > 0
    assert re.search(r"ipywidgets\.interact|apps\.\w+\(", code)
    questions = [question for question, _ in exercises(path).values()]
    assert re.search(r"\bwhy\b.*\?", "\n".join(questions), re.I)
    assert "Investigate" in questions[-1]


def test_the_lessons_are_numbered_in_order_and_all_in_the_index():
    index = (ROOT / "docs/course.md").read_text("utf-8")
    for number, path in enumerate(LESSONS, 1):
        title = sources(path, "markdown")[0].splitlines()[0].removeprefix(f"# {number}. ")
        assert path.name.startswith(f"{number:02}-")
        assert f"| {number}. [{title}](../notebooks/{path.name})" in index
        assert all(name.startswith(f"{number}.") for name in exercises(path))


def test_each_exercise_has_a_solution_that_was_marked_right():
    asked = [(n, question) for path in LESSONS for n, (question, _) in exercises(path).items()]
    solved = exercises(SOLUTIONS)
    assert asked == [(number, question) for number, (question, _) in solved.items()]
    assert list(solved) == list(checking.exercises())
    for number, (_, cell) in solved.items():
        assert cell.outputs[-1].data["text/plain"].startswith("Right."), number


def test_each_exercise_rejects_a_wrong_answer_with_a_hint():
    for number, wanted in checking.exercises().items():
        wrong = course.check(number, wanted["answer"] * 1.04 + 0.002)
        assert not wrong, number
        assert "Hint: " in repr(wrong)
        assert not any(course.check(number, each) for each in (..., "x", [1], float("nan")))


@pytest.mark.parametrize(
    ("number", "answer"),
    [
        ("1.5", "12.4%"),
        ("4.1", "−1.75%"),
        ("2.2", "£352,750"),
        ("1.1", np.array([72.46])),
        # Each of these rounds to the answer.
        ("1.3", 22.6649),
        ("11.2", "20.4%"),
        ("4.4", 31.45),
        ("12.4", 27_550),
    ],
)
def test_a_right_answer_may_be_written_in_any_usual_way(number, answer):
    assert course.check(number, answer)


def test_a_figure_that_rounds_to_another_or_lacks_its_sign_is_not_right():
    assert not course.check("1.3", 22.6651)
    assert not course.check("1.5", 12.4)
    assert '"12.4%"' in repr(course.check("1.5", 12.4))


def test_the_dashboard_lesson_builds_the_example_that_is_served():
    (served,) = sources(ROOT / "examples/my-dashboard.ipynb", "code")
    assert served in sources(ROOT / "notebooks/15-a-dashboard.ipynb", "code")


def test_the_teaching_guide_has_every_lesson_once_and_every_assignment():
    guide = (ROOT / "docs/teaching.md").read_text("utf-8")
    assert sorted(re.findall(r"notebooks/(.+?\.ipynb)", guide)) == [path.name for path in LESSONS]
    for each in ASSIGNMENTS.values():
        lessons_needed = each.lessons.partition(" ")[2]
        assert f"| {each.number} | {each.title} | {lessons_needed} | {each.marks} |" in guide
        assert f"set assignment {each.number}." in guide
