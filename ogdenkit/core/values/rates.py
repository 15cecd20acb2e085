"""Read a flat yearly rate, as a fraction or as text."""

import math

import numpy as np

from .errors import InputError, quoted
from .figures import percent
from .inputs import Numbers, as_array, each_distinct, number, numbers, refuse, single
from .numbers import read_number

LOWEST, HIGHEST = -0.05, 0.15
# No court has set a rate so near to nil. It is what a fraction becomes if it is taken as per cent.
NEAR_NIL = 0.0005
# Lets the last rate of np.arange(-0.05, 0.151, 0.01) count as 15%.
_SLACK = 1e-12


def _outside(rate: Numbers) -> object:
    return (rate < LOWEST - _SLACK) | (rate > HIGHEST + _SLACK)


def _bare(rate: float) -> str:
    if _outside(rate / 100):
        return f'{rate:g} is out of range. Give a rate from "-5%" to "15%", such as "0.5%".'
    return (
        f"{rate:g} would mean {percent(rate)} a year, outside -5% to 15%. "
        f'Did you mean "{rate:g}%", or the fraction {rate / 100:g}?'
    )


def from_percent(field: str, text: str) -> float:
    """Read text that is known to be a percentage, with or without its sign."""
    rate = float(read_number(field, text.strip().removesuffix("%"), "0.5%") / 100)
    if _outside(rate):
        raise InputError(field, f"{percent(rate)} is out of range. Give a rate from -5% to 15%.")
    if 0 < abs(rate) < NEAR_NIL and "%" not in text:
        meant = f"For {percent(100 * rate)}, type {as_typed(100 * rate)}."
        advice = "If you do mean so small a rate, add a % sign."
        raise InputError(field, f"That would be {percent(rate)}. {meant} {advice}")
    return rate


def as_typed(rate: float) -> str:
    """A rate for a box that takes per cent. It has its sign only if it is near to nil."""
    return percent(rate) if 0 < abs(rate) < NEAR_NIL else percent(rate).removesuffix("%")


def _one_rate(field: str, value: object) -> Numbers:
    if not isinstance(value, str):
        return flat_rates(numbers(field, value), field)
    if value.strip().endswith("%"):
        return from_percent(field, value)
    try:
        fraction = float(read_number(field, value, ""))
    except InputError:
        raise InputError(field, f'{quoted(value)} is not a rate. Write it like "0.5%".') from None
    return flat_rates(fraction, field)


def flat_rates(value: object, field: str = "rate") -> Numbers:
    if isinstance(value, str):
        return _one_rate(field, value)
    if not isinstance(value, float) and as_array(field, value).dtype.kind in "OUT":
        rates = each_distinct(field, value, lambda item: _one_rate(field, item))
        return rates.astype(float) if isinstance(rates, np.ndarray) else float(rates)
    result = numbers(field, value)
    refuse(field, _outside(result), _bare, result)
    return result


def flat_rate(value: object, field: str = "rate") -> float:
    return single(field, flat_rates(value, field))


def read_share(field: str, value: object, low: float, high: float, hint: bool = True) -> float:
    """A fraction, or text with a per cent sign."""
    if isinstance(value, str):
        text = value.strip()
        value = read_number(field, text.removesuffix("%"), "2%") / (100 if "%" in text else 1)
    share = number(field, value, -math.inf, math.inf)
    if not low <= share <= high:
        meant = f' Did you mean "{share:g}%"?' if hint and low <= share / 100 <= high else ""
        raise InputError(field, f"Give a figure from {percent(low)} to {percent(high)}.{meant}")
    return share
