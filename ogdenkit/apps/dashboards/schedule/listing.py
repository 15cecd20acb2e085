"""The list of heads on the screen, by section."""

from typing import NamedTuple

from ....core.values.money import money
from ...kit.form import Values
from .attempt import Attempt


class Listed(NamedTuple):
    at: int
    name: str
    amount: str
    # How many places it moves to pass the head above it, and the one below.
    up: int
    down: int


def listing(heads: list[Values], attempt: Attempt) -> list[tuple[str, str, list[Listed]]]:
    """Each section's name, subtotal and heads. Until the case works, the heads are one list."""
    groups, sums = [("", "", list(range(len(heads))))], dict[int, str]()
    if schedule := attempt.so_far:
        currency = schedule.case.currency
        groups = [
            (
                each.name,
                money(each.total.value, currency, pence=True),
                [h.number - 1 for h in each.heads],
            )
            for each in schedule.award.sections
        ]
        sums = {
            h.number - 1: money(h.total.value, currency, pence=True) for h in schedule.award.heads
        }
    order = [at for *_, some in groups for at in some]
    rows = {}
    for place, at in enumerate(order):
        above, below = (order[n] - at if 0 <= n < len(order) else 0 for n in (place - 1, place + 1))
        amount = "To be confirmed" if heads[at].get("to_be_confirmed") else sums.get(at, "–")
        amount = "Unfinished" if ("heads", str(at)) in attempt.unfinished else amount
        rows[at] = Listed(at, heads[at].get("name") or "(no name)", amount, above, below)
    return [(name, whole, [rows[at] for at in some]) for name, whole, some in groups if some]
