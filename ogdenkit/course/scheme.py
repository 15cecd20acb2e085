"""What an assignment is made of, how its facts are drawn, and how its answers are judged.

A question is a function of the student's facts and of the earlier answers. So one function gives
the right answer, the answer that follows from an earlier error, and the answer after each slip.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from itertools import combinations
from random import Random
from typing import Any, NamedTuple

from ..core.values.figures import percent, rounded

# A student's facts, with the answers so far under their questions' names.
Known = Mapping[str, Any]
_MOST_DRAWS = 5_000


class ModelAnswer(NamedTuple):
    value: Decimal
    working: str
    # False if a careful student could be 0.01 from it, as when our copy of its cell is rebuilt.
    printed: bool = True


class Slip(NamedTuple):
    """A usual mistake. `changes` gives what the student would in effect have used instead."""

    name: str
    advice: str
    changes: Callable[[Known], Known]


class AnswerKind(NamedTuple):
    """A kind of answer."""

    places: int
    # How far from the right figure an answer may be.
    within: Decimal
    # Whether it is a look-up, which two students could share by chance.
    looked_up: bool = False
    sign: str = ""

    def written(self, value: Decimal) -> str:
        if self.sign == "%":
            return percent(float(value))
        return f"{self.sign}{rounded(value, self.places):,}"

    def read(self, figure: float) -> Decimal:
        """No discount rate is as much as a tenth, so a larger figure is in per cent."""
        return Decimal(str(figure)) / (100 if self.sign == "%" and abs(figure) >= 0.1 else 1)


POUNDS = AnswerKind(0, Decimal(1), sign="£")
FROM_A_TABLE = AnswerKind(2, Decimal("0.005"), looked_up=True)
TWO_PLACES = AnswerKind(2, Decimal("0.015"))
RATE = AnswerKind(4, Decimal("0.000001"), looked_up=True, sign="%")


@dataclass(frozen=True)
class Question:
    # Later questions use the answer under this name.
    name: str
    text: str
    marks: int
    unit: AnswerKind
    solve: Callable[[Known], ModelAnswer]
    slips: Sequence[Slip] = ()
    # How far the answer moves if multipliers are not rounded as the book rounds them.
    rounding: Callable[[Known], Decimal] = lambda _: Decimal(0)
    # How far it moves between methods that are equally right.
    leeway: Callable[[Known], Decimal] = lambda _: Decimal(0)

    def within(self, known: Known) -> Decimal:
        return self.unit.within + self.leeway(known)

    def fits(self, given: Decimal, known: Known, roughly: bool = False) -> bool:
        reach = self.within(known) + (self.rounding(known) if roughly else 0)
        return abs(given - self.solve(known).value) <= reach

    def slipped(self, known: Known) -> Iterator[tuple[Slip, Known]]:
        """Each slip that could be made on these facts, with what it would use."""
        for slip in self.slips:
            if changes := slip.changes(known):
                yield slip, {**known, **changes}

    def tells_slips_apart(self, known: Known) -> bool:
        """Whether no answer could be taken both for a slip and for the truth, or for two slips."""
        ways = [("", known), *((slip.name, used) for slip, used in self.slipped(known))]
        spans = [
            (name, self.solve(used).value, self.within(used) + self.rounding(used))
            for name, used in ways
        ]
        return all(
            name == other or abs(value - other_value) > reach + other_reach
            for (name, value, reach), (other, other_value, other_reach) in combinations(spans, 2)
        )


class Grade(StrEnum):
    RIGHT = "Right"
    FOLLOWED = "Followed through"
    ROUNDING = "Rounding"
    ROUNDING_AGAIN = "Rounding again"
    SLIP = "Slip"
    WRONG = "Wrong"
    UNANSWERED = "No answer"


class Judgement(NamedTuple):
    label: str
    question: Question
    given: Decimal | None
    right: ModelAnswer
    outcome: Grade
    slip: Slip | None

    @property
    def marks(self) -> float:
        shares = {Grade.RIGHT: 1, Grade.FOLLOWED: 1, Grade.ROUNDING_AGAIN: 1, Grade.ROUNDING: 0.5}
        return self.question.marks * shares.get(self.outcome, 0)


def _outcome(
    question: Question,
    given: Decimal,
    sound: Sequence[Known],
    carried: Known,
    made: Sequence[Slip],
    earlier: Sequence[tuple[Slip, Known]],
) -> tuple[Grade, Slip | None]:
    """`made` has the slips that have already cost this student marks.

    `earlier` has each slip in an earlier question, with the answers that would follow from it. A
    student may make such a slip only when they work that figure again.
    """
    if any(question.fits(given, known) for known in sound):
        return Grade.RIGHT, None
    if question.fits(given, carried):
        return Grade.FOLLOWED, None
    for slip in made:
        if question.fits(given, {**carried, **slip.changes(carried)}):
            return Grade.FOLLOWED, slip
    for known in (*sound, carried):
        if question.fits(given, known, roughly=True):
            return Grade.ROUNDING, None
        for slip, used in (*question.slipped(known), *(earlier if known is carried else ())):
            if question.fits(given, used, roughly=True):
                repeated = any(slip.name == each.name for each in made)
                return Grade.FOLLOWED if repeated else Grade.SLIP, slip
    # A multiplier that is given to one place is near enough, though a factor is not.
    value = question.solve(carried).value
    near = question.unit.places == 2 and value > 1 and given == rounded(value, 1)
    return Grade.ROUNDING if near else Grade.WRONG, None


@dataclass(frozen=True)
class Assignment:
    number: int
    title: str
    lessons: str
    story: str
    roll: Callable[[Random], dict[str, int | str]]
    # The rows of the student's table of facts. Each value is a template for `str.format`.
    shown: Mapping[str, str]
    questions: Sequence[Question]

    @property
    def labelled(self) -> dict[str, Question]:
        return {f"{self.number}{chr(ord('a') + at)}": q for at, q in enumerate(self.questions)}

    @property
    def marks(self) -> int:
        return sum(question.marks for question in self.questions)

    def facts_table(self, facts: Known) -> list[tuple[str, str]]:
        return [(label, value.format(**facts)) for label, value in self.shown.items()]

    def _is_fair(self, facts: Known) -> bool:
        known = dict(facts)
        for question in self.questions:
            right = question.solve(known)
            if not (right.printed and question.tells_slips_apart(known)):
                return False
            known[question.name] = right.value
        return True

    def draw(self, dice: Random) -> dict[str, int | str]:
        """Facts that need only the book's printed cells, and on which every slip shows."""
        for _ in range(_MOST_DRAWS):
            if self._is_fair(facts := self.roll(dice)):
                return facts
        raise RuntimeError(f"No facts can be drawn for assignment {self.number}.")

    def judge(self, facts: Known, answers: Mapping[str, float]) -> list[Judgement]:
        """Mark each answer. An error, a slip or a want of rounding loses marks only once."""
        # The right answers; the student's own where they are right; and where they can be used.
        true, accepted, carried = dict(facts), dict(facts), dict(facts)
        judgements, made = list[Judgement](), list[Slip]()
        earlier: list[tuple[Slip, Known]] = []
        for label, question in self.labelled.items():
            right, given = question.solve(true), None
            outcome, slip, own = Grade.UNANSWERED, None, question.solve(carried).value
            if label in answers:
                given = question.unit.read(answers[label])
                outcome, slip = _outcome(question, given, (true, accepted), carried, made, earlier)
                if outcome == Grade.ROUNDING and any(e.outcome == outcome for e in judgements):
                    outcome = Grade.ROUNDING_AGAIN
                # A wild figure is not followed through, or noughts would earn marks.
                if outcome != Grade.WRONG or Decimal("0.5") <= given / right.value <= 2:
                    own = rounded(given, question.unit.places)
            made += [slip] if slip else []
            # Each slip is carried on with the true facts, and only its answer is wrong.
            ways = [(each, known, known) for each, known in earlier]
            ways += [(each, true, used) for each, used in question.slipped(true)]
            earlier = [
                (each, {**known, question.name: question.solve(used).value})
                for each, known, used in ways
            ]
            true[question.name], carried[question.name] = right.value, own
            accepted[question.name] = own if outcome == Grade.RIGHT else right.value
            judgements.append(Judgement(label, question, given, right, outcome, slip))
        return judgements
