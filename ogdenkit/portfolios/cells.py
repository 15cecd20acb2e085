"""Read whole columns of claims at once, and keep the first fault of each row."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from ..core.errors import InputError, quoted
from ..core.inputs import Array
from ..files.numbers import Numbers

Column = Sequence[Any] | Array
_NOT_PLAIN = re.compile(r"[^0-9.]")
_MOST_REMEMBERED = 200_000


class Cells:
    """Some rows. A cell that is empty or faulty reads as NaN, and `problems` says why."""

    def __init__(
        self, columns: Mapping[str, Column], count: int, numbers: Numbers, memory: dict[Any, Any]
    ) -> None:
        self._columns, self.count, self._numbers, self._memory = columns, count, numbers, memory
        self.problems = np.full(count, "", dtype=object)
        self.good = np.ones(count, dtype=bool)

    def __contains__(self, key: str) -> bool:
        return key in self._columns

    def refuse(self, bad: Array, key: str, problem: str | Array) -> None:
        rows = np.flatnonzero(bad & self.good)
        self.problems[rows] = f"{key}: " + (problem if isinstance(problem, str) else problem[rows])
        self.good[rows] = False

    def read(self, key: str, read: Callable[[Any], float]) -> Array:
        """Each distinct value is read once."""
        if key not in self:
            return np.full(self.count, np.nan)
        codes, distinct = pd.factorize(np.asarray(self._columns[key], dtype=object))
        known = self._memory.setdefault(key, {})
        if len(known) > _MOST_REMEMBERED:
            known.clear()
        for value in distinct:
            if value not in known:
                tidy = value.strip() if isinstance(value, str) else value
                try:
                    known[value] = math.nan if tidy == "" else read(tidy), ""
                except InputError as error:
                    known[value] = math.nan, error.problem
        # A missing value has the code -1.
        values, faults = zip(*(known[value] for value in distinct), (math.nan, ""), strict=True)
        if any(faults):
            problems = np.array(faults, dtype=object)[codes]
            self.refuse(problems != "", key, problems)
        found: Array = np.array(values, dtype=float)[codes]
        return found

    def figure(self, value: object) -> float:
        if isinstance(value, str):
            return self._numbers.read("", value)
        if isinstance(value, bool | date) or not isinstance(
            value, int | float | Decimal | np.number
        ):
            raise InputError("", f"{quoted(value)} is not a number.")
        return float(value)

    def number(
        self, key: str, low: float, high: float, words: Mapping[str, float] | None = None
    ) -> Array:
        """`words` are what may stand in for a number."""

        def read(value: object) -> float:
            return (words or {}).get(str(value).casefold()) or self.figure(value)

        values = self._plain(key)
        values = self.read(key, read) if values is None else values
        wrong = ((values < low) | (values > high)) & ~np.isin(values, list((words or {}).values()))
        self.refuse(wrong, key, f"Give a number from {low:,.10g} to {high:,.10g}.")
        return np.where(wrong, np.nan, values)

    def _plain(self, key: str) -> Array | None:
        """A column of bare numbers needs no more than converting."""
        column = self._columns.get(key)
        if isinstance(column, np.ndarray):
            return column.astype(float) if column.dtype.kind in "iuf" else None
        if column is None or not self._numbers.pointed or _NOT_PLAIN.search("".join(column)):
            return None
        try:
            return np.array([cell or "nan" for cell in column], dtype=float)
        except ValueError:
            return None
