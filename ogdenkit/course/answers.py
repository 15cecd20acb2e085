"""How an answer is saved in a notebook, and read from it again.

`record` prints one line under its cell, and saving the notebook keeps that line. Marking reads the
line, so what a student can see is what is marked, and no code has to be run.
"""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..core.values.errors import InputError, quoted
from .checking import as_figure

_LABEL = r"\d[a-z]"
_RECORDED = re.compile(rf"^Answer ({_LABEL}) is recorded as (.*)$", re.M)
_CALL = re.compile(rf"""^[ \t]*(?:[\w.]{{1,40}}\.)?record\(\s*["']({_LABEL})["']\s*,(.*)""", re.M)
# The characters of an answer that are kept. No figure is so long.
_LONGEST = 60


def record(question: str, answer: object, *more: object) -> None:
    """Record the answer to a question in an assignment, by printing it under the cell.

    The printed line is what is marked, so save the notebook afterwards. The line does not say
    whether the answer is right.

    Parameters
    ----------
    question : str
        The question's label, such as "2c".
    answer : number, str or Working
        The answer. It may be written like "0.5%" or "£352,750".
    *more
        These are refused. They arise when a bare figure is written with commas.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> ok.course.record("1b", ok.Loss(20, "male", "-0.25%").multiplier)
    Answer 1b is recorded as 72.46
    """
    if not re.fullmatch(_LABEL, str(question)):
        raise InputError("question", f'{quoted(question)} is not a label. Write it like "2c".')
    if answer is Ellipsis:
        print(f"Question {question} has no answer yet. Put your answer in place of the dots.")
    elif more:
        print(f"Nothing is recorded for {question}: give one number, and write it with no commas.")
    elif (figure := number_in(answer)) is None:
        print(f"Nothing is recorded for {question}: give one number, and not {quoted(answer)}.")
    else:
        print(f"Answer {question} is recorded as {figure:,.12g}")


def number_in(answer: object) -> float | None:
    """The answer as a finite number, if it is one."""
    try:
        figure = as_figure(answer)
    except (TypeError, ValueError, OverflowError):
        return None
    return figure if math.isfinite(figure) else None


@dataclass(frozen=True)
class SavedNotebook:
    """What marking needs from a notebook. A student could have edited any of it."""

    # By question, the text of the answer that was printed last.
    recorded: dict[str, str]
    # By question, what stands in place of the dots.
    typed: dict[str, str]
    # The questions whose cell stopped with an error.
    failed: set[str]
    # The text of its Markdown cells.
    prose: str
    # The label in each call of `record`, whether or not the call has an answer.
    labels: list[str]


def _text(value: Any) -> str:
    """A notebook holds text as one string, or as a list of lines."""
    return "".join(value).replace("\r\n", "\n")


def _printed(cell: Any) -> Iterator[tuple[str, str]]:
    for output in cell.get("outputs", ()):
        for label, text in _RECORDED.findall(_text(output.get("text", ""))):
            yield label, "".join(filter(str.isprintable, text.strip()[:_LONGEST]))


def read_notebook(data: bytes) -> SavedNotebook | None:
    """The answers in a file, or None if it is not a whole notebook."""
    saved = SavedNotebook({}, {}, set(), "", [])
    try:
        cells = json.loads(data)["cells"]
        prose = [_text(cell["source"]) for cell in cells if cell["cell_type"] == "markdown"]
        code = [cell for cell in cells if cell["cell_type"] == "code"]
        for cell in sorted(code, key=lambda cell: cell.get("execution_count") or 0):
            saved.recorded.update(_printed(cell))
            stopped = any(output["output_type"] == "error" for output in cell.get("outputs", ()))
            for label, rest in _CALL.findall(_text(cell["source"])):
                saved.labels.append(label)
                if (typed := rest.partition("#")[0].strip().removesuffix(")").strip()) != "...":
                    saved.typed[label] = typed
                if stopped:
                    saved.failed.add(label)
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError):
        return None
    return SavedNotebook(saved.recorded, saved.typed, saved.failed, "\n".join(prose), saved.labels)
