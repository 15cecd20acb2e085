"""Check a student's answer to an exercise in the notebooks."""

import tomllib
from dataclasses import dataclass
from functools import cache
from typing import Any

from ..core.values.errors import InputError
from ..core.values.inputs import choice
from ..core.values.numbers import NumberFormat
from ..core.values.shipped import bundled


@dataclass(frozen=True, repr=False)
class Verdict:
    right: bool
    text: str

    def __bool__(self) -> bool:
        return self.right

    def __repr__(self) -> str:
        return self.text


@cache
def exercises() -> dict[str, dict[str, Any]]:
    return tomllib.loads(bundled("course/exercises.toml").read_text("utf-8"))


def as_figure(answer: Any) -> float:
    """The number that a student gave, in any of the usual forms."""
    if isinstance(answer, str):
        return NumberFormat().read("answer", answer)
    # An array or a column may hold just the one figure.
    return float(answer.item() if hasattr(answer, "item") else getattr(answer, "result", answer))


def check(exercise: str, answer: object) -> Verdict:
    """Say whether the answer to an exercise is right, and give a hint if it is not.

    Parameters
    ----------
    exercise : str
        The exercise's number, such as "1.3".
    answer : number, str or Working
        The answer. It need not be rounded, and it may be written like "12.4%" or "£352,750".

    Returns
    -------
    Verdict
        It prints as a sentence, and it is true if the answer is right.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> ok.course.check("1.1", ok.multiplier(20, "male", "-0.25%"))
    Right. Paragraph 50 has 72.46.
    >>> bool(ok.course.check("1.5", "12.4%"))
    True
    """
    wanted = exercises()[choice("exercise", str(exercise), exercises())]
    if answer is Ellipsis or answer is None:
        return Verdict(False, "Not answered yet. Put your answer in place of the dots.")
    try:
        figure = as_figure(answer)
    except (InputError, TypeError, ValueError):
        return Verdict(False, f"The answer is one number. Hint: {wanted['hint']}")
    if abs(figure - wanted["answer"]) <= wanted["within"]:
        return Verdict(True, f"Right. {wanted['why']}")
    if 0 < abs(wanted["answer"]) < 1 and abs(figure / 100 - wanted["answer"]) <= wanted["within"]:
        return Verdict(False, f'Nearly. Give it as a fraction, or with its sign: "{figure:g}%".')
    return Verdict(False, f"Not yet. Hint: {wanted['hint']}")
