"""Read the tables in a file of the Society of Actuaries' XTbML, without judging what they hold."""

import re
from collections.abc import Container
from functools import cached_property
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

import numpy as np
import pandas as pd

from ...core.values.errors import InputError, quoted
from ...core.values.inputs import LONGEST
from ...core.values.numbers import NumberFormat
from ...files.text import Upload
from ...files.words import named
from .age_year_table import AgeYearTable, measured
from .layouts import LabelledCell
from .options import ChoiceNeededError, ReadOptions, some

_NUMBERS = NumberFormat(".")


class XtbmlTable(NamedTuple):
    """`values` has a row for each age, and a column for each duration or year, or else just 0."""

    label: str
    about: str
    values: pd.DataFrame
    # Whether it is by "age" alone, or by age and "year" or "duration". If not by age, it is "".
    by: str


def is_xml(file: Upload) -> bool:
    return file.data[:64].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \r\n\t").startswith(b"<")


def _text(parent: Element, path: str) -> str:
    return " ".join((parent.findtext(path) or "").split())[:500]


def _label(where: str, cell: Element, taken: Container[int]) -> int:
    text = cell.get("t", "").strip()
    if not re.fullmatch(r"\d{1,4}", text, re.ASCII):
        raise InputError(where, f"{quoted(text)} is not an age, a duration or a year. Correct it.")
    if int(text) in taken:
        raise InputError(f"{where}, row {text}", "It is there twice. Keep one.")
    return int(text)


def _row(where: str, axis: Element) -> dict[int, float]:
    found: dict[int, float] = {}
    for cell in axis.iter("Y"):
        at, text = _label(where, cell, found), (cell.text or "").strip()
        found[at] = float(_NUMBERS.number(f"{where}, row {at}", text, "0.01")) if text else np.nan
    return found


def _table(name: str, number: int, table: Element) -> XtbmlTable:
    factor = _text(table, "MetaData/ScalingFactor") or "0"
    if not re.fullmatch(r"\d", factor, re.ASCII):
        raise InputError(name, f"The scaling factor {quoted(factor)} is not from 0 to 9.")
    rows: dict[int, dict[int, float]] = {}
    for axis in table.findall("Values/Axis[@t]"):
        age = _label(name, axis, rows)
        rows[age] = _row(f"{name}, age {age}", axis)
    rows = rows or {age: {0: value} for age, value in _row(name, table).items()}
    values = pd.DataFrame(rows, dtype=float).sort_index().T.sort_index()
    if values.isna().all(axis=None):
        raise InputError(name, f"Table {number} has no figures. Fill it in, or remove it.")
    values = values.loc[values.first_valid_index() : values.last_valid_index()]
    about = _text(table, "MetaData/TableDescription")
    axes = [_text(axis, "AxisName").casefold() for axis in table.iter("AxisDef")]
    ageless = values.index[-1] > LONGEST or (bool(axes) and "age" not in axes[0])
    last = int(values.columns[-1])
    by = "" if ageless else "year" if last > LONGEST else "duration" if last else "age"
    label = f"{number}: {about or f'ages {values.index[0]} to {values.index[-1]}'}"
    return XtbmlTable(label, about, values / 10.0 ** int(factor), by)


class Xtbml:
    """A file. What it says that it holds can be checked before any of its `tables` is read."""

    def __init__(self, file: Upload, options: ReadOptions) -> None:
        from defusedxml import DefusedXmlException
        from defusedxml.ElementTree import fromstring

        try:
            self._root: Element = fromstring(file.data)
        except (ParseError, DefusedXmlException, LookupError, ValueError) as error:
            raise InputError(file.name, f"This is not XML that can be read: {error}.") from None
        options.refuse(f"{file.name} has no sheets or columns", "sheet", "columns", "rows")
        self.file, self.options = file.name, options
        self.name, self.about, self.kind = (
            _text(self._root, f"ContentClassification/{tag}")
            for tag in ("TableName", "TableDescription", "ContentType")
        )

    @cached_property
    def tables(self) -> list[XtbmlTable]:
        if found := [_table(self.file, *each) for each in enumerate(self._root.iter("Table"), 1)]:
            return found
        raise InputError(self.file, "It has no XTbML table. Is it the right file?")

    def chosen(self, among: list[XtbmlTable]) -> XtbmlTable:
        """The table whose label, description or number the user has given."""
        wanted, labels = self.options.table, [table.label for table in among]
        for table in among:
            names = table.label, table.about, table.label.partition(":")[0]
            if named(wanted, names) or (wanted is None and len(self.tables) == 1):
                return table
        fault = "holds several tables" if wanted is None else f"has no usable table “{wanted}”"
        problem = f"{self.file} {fault}. Choose {some(labels, 'or')}."
        raise ChoiceNeededError("table", problem, labels)

    def measured(self, values: pd.DataFrame, measure: str, sex: str) -> AgeYearTable:
        """A table's figures, checked as those of any other file are."""
        cells = [
            LabelledCell(age, str(value), (age, None), year)
            for age, row in zip(values.index, values.to_numpy().tolist(), strict=True)
            for year, value in zip(map(int, values.columns), row, strict=True)
        ]
        kind, per = (measure, sex, False), self.options.per or 1
        return measured(self.file, kind, cells, _NUMBERS, per, "age")
