"""The entries that describe one loss, with the same labels and limits on every dashboard."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ...core.engine.discount import rates_of
from ...core.loss import Loss
from ...core.ogden.lump_sum import LARGEST_LOSS
from ...core.values.errors import InputError
from ...core.values.inputs import FOR_LIFE, number
from ...core.values.numbers import read_money, read_number
from ...core.values.rates import HIGHEST, LOWEST, as_typed, from_percent
from ...law.discount_rates import statutory_rate
from ...law.jurisdictions import USUAL_JURISDICTION
from .form import Entries, Field, Values


def _years(text: str) -> float:
    return number("", read_number("", text, "35 or 35.5"), 0, FOR_LIFE)


def _sum(text: str) -> float:
    if not 0 <= (amount := read_money("", text)) <= LARGEST_LOSS:
        problem = "A loss cannot be negative." if amount < 0 else "That is too large a sum."
        raise InputError("", f"{problem} Enter the sum that is lost, such as 25,000.")
    return float(amount)


_PER_CENT = 100 * LOWEST, 100 * HIGHEST, 0.25
_FIELDS = (
    Field("age", "Age at trial", "slider", "35", scale=(0, 100, 1)),
    Field("sex", "Sex", "radio", "female", options={"female": "Female", "male": "Male"}),
    Field("rate", "Discount rate (%)", "slider", scale=_PER_CENT, unit="rate"),
    Field("start", "From age", "text", help="Leave it empty if it starts at trial."),
    Field("end", "Until age", "text", help="Leave it empty for life."),
    Field(
        "annual_loss", "Annual loss", "text", "25,000", "After tax, in today’s money.", unit="money"
    ),
)
_READERS: dict[str, Callable[[str], float]] = {
    "rate": partial(from_percent, ""),
    "annual_loss": _sum,
}
_OPTIONAL = ("start", "end")


def loss_fields(*names: str, **defaults: str) -> list[Field]:
    """The rate opens at that of England and Wales today."""
    defaults.setdefault("rate", as_typed(statutory_rate(USUAL_JURISDICTION)))
    fields = {f.name: replace(f, default=defaults.get(f.name, f.default)) for f in _FIELDS}
    return [fields[name] for name in names]


def period(entries: Entries, age: float | None) -> tuple[float | None, float | None]:
    """The ages at which the loss starts and ends, with any refusal put beside its field."""
    start, end = entered(entries, "start"), entered(entries, "end")
    if age is not None:
        with entries.checking("age", start="start", end="end"):
            Loss(age, entries["sex"], 0.0, start=start, end=end)
    return start, end


def loss_from(entries: Entries, **keys: Any) -> Loss | None:
    """The loss with these keys, unless it or any entry so far is refused."""
    if not entries.errors.keys() - {"annual_loss"}:
        ends = "retirement" if "end" in entries.hidden else "end"
        with entries.checking("age", end=ends):
            return Loss(**keys)
    return None


def entries_of(loss: Loss, *names: str) -> Values:
    """The figures that are entered just as a loss holds them, with its long-term rate."""
    return {name: getattr(loss, name) for name in names} | {"rate": rates_of(loss.rate)[-1]}


def entered(entries: Entries, name: str) -> float | None:
    """One figure of the loss. None if it is left out, or refused beside its field."""
    with entries.checking(name):
        if name not in _OPTIONAL or entries[name].strip():
            return _READERS.get(name, _years)(entries[name])
    return None
