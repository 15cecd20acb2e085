"""A form's entries as typed traits: numbers, fractions, dates and choices, in place of text."""

import math
from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple

import traitlets

from ...core.values.dates import as_date
from ...core.values.errors import InputError
from ...core.values.figures import trimmed
from ...core.values.inputs import choice, flag, number, several, sex_name, whole
from ...core.values.numbers import read_money, read_number
from ...core.values.rates import as_typed, flat_rate, read_share
from .form import Field


class _Unit(NamedTuple):
    trait: type[traitlets.TraitType[Any, Any]]
    # From what a Python caller gives to what the browser holds, and back to the trait's value.
    write: Callable[[Field, Any], Any]
    read: Callable[[Field, Any], Any]


def _figure(field: Field, value: object) -> float:
    if isinstance(value, str):
        money = field.unit == "money"
        value = read_money(field.name, value) if money else read_number(field.name, value, "35")
    return number(field.name, value, -1e15, 1e15)


def _percentage(field: Field, value: object) -> str:
    is_rate = field.unit == "rate"
    share = flat_rate(value, field.name) if is_rate else read_share(field.name, value, -1, 1)
    return as_typed(share)


def _fraction(field: Field, text: str) -> float:
    return float(read_number(field.name, text.strip().removesuffix("%"), "0.5") / 100)


def _option(field: Field, value: object) -> str:
    if field.name == "sex":
        return sex_name(value)
    return choice(field.name, value, field.options)


def _day(field: Field, value: Any) -> date:
    return as_date(field.name, value)


_PERCENTAGE = _Unit(traitlets.Float, _percentage, _fraction)
_UNITS = {
    "number": _Unit(traitlets.Float, lambda f, v: f"{trimmed(_figure(f, v), 6):f}", _figure),
    "money": _Unit(traitlets.Float, lambda f, v: f"{trimmed(_figure(f, v), 2):,f}", _figure),
    "rate": _PERCENTAGE,
    "share": _PERCENTAGE,
    "date": _Unit(traitlets.Instance, lambda f, v: f"{_day(f, v):%d/%m/%Y}", _day),
    "yes or no": _Unit(
        traitlets.Bool, lambda f, v: "yes" if flag(f.name, v) else "no", lambda f, v: v == "yes"
    ),
    "whole": _Unit(
        traitlets.Int,
        lambda f, v: _option(f, str(whole(f.name, v, -math.inf, math.inf))),
        lambda f, v: int(v),
    ),
    "check": _Unit(traitlets.Bool, lambda f, v: flag(f.name, v), lambda f, v: v),
    "checks": _Unit(
        traitlets.Tuple, lambda f, v: [_option(f, x) for x in several(v)], lambda f, v: tuple(v)
    ),
    "choice": _Unit(traitlets.Unicode, _option, lambda f, v: v),
}


def _unit(field: Field) -> _Unit:
    if field.unit:
        return _UNITS[field.unit]
    return _UNITS[field.kind if field.kind in _UNITS else "choice" if field.options else "number"]


def is_box(field: Field) -> bool:
    return field.kind in ("text", "slider")


def as_entry(field: Field, value: object) -> Any:
    """What the form holds for a value from Python. None empties a box."""
    return "" if value is None and is_box(field) else _unit(field).write(field, value)


def as_value(field: Field, entry: Any) -> Any:
    """The reverse. An empty box is None, and text that cannot be read is refused."""
    return None if is_box(field) and not entry.strip() else _unit(field).read(field, entry)


def is_readable(field: Field, entry: Any) -> bool:
    try:
        as_value(field, entry)
    except InputError:
        return False
    return True


def trait_for(field: Field, latest: Callable[[], Field]) -> traitlets.TraitType[Any, Any]:
    """`latest` gives the field as it now is, since an upload can add to its choices."""

    def validate(_trait: object, _page: object, value: object) -> Any:
        return as_value(latest(), as_entry(latest(), value))

    kind = _unit(field).trait
    made = type(kind.__name__, (kind,), {"validate": validate})
    settings: dict[str, Any] = {"klass": date} if kind is traitlets.Instance else {}
    default = as_value(field, field.default)
    trait: traitlets.TraitType[Any, Any] = made(
        default_value=default, allow_none=is_box(field), help=field.label, **settings
    )
    return trait
