"""Read the tables in a file of the Society of Actuaries' XTbML, without judging what they hold."""

import math
import re
from collections.abc import Callable, Container
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

import pandas as pd

from ...core.values.errors import InputError, quoted
from ...core.values.inputs import LONGEST
from ...files.text import Upload
from .options import ChoiceNeededError, ReadOptions, named, some


class XtbmlTable(NamedTuple):
    """`values` has a row for each age, and a column for each duration or year, or else just 0."""

    label: str
    about: str
    values: pd.DataFrame
    # Whether the file says that the rows are something other than ages.
    ageless: bool

    @property
    def steps(self) -> list[int]:
        return list(map(int, self.values.columns))

    @property
    def by_age(self) -> bool:
        return self.steps == [0]

    @property
    def by_year(self) -> bool:
        return max(self.steps) > LONGEST


class Xtbml(NamedTuple):
    file: str
    name: str
    about: str
    kind: str
    tables: list[XtbmlTable]

    def chosen(self, wanted: str | None, among: list[XtbmlTable] | None = None) -> XtbmlTable:
        """The table with this label, description or number."""
        among = among or self.tables
        if wanted is None and len(self.tables) == 1:
            return among[0]
        for table in among:
            if wanted and named(wanted, (table.label, table.about, table.label.partition(":")[0])):
                return table
        labels = [table.label for table in among]
        fault = "holds several tables" if wanted is None else f"has no usable table “{wanted}”"
        raise ChoiceNeededError(
            "table", f"{self.file} {fault}. Choose {some(labels, 'or')}.", labels
        )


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
        if text and not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?", text, re.I | re.A):
            raise InputError(f"{where}, row {at}", f"{quoted(text)} is not a rate. Correct it.")
        found[at] = float(text) if text else math.nan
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
    values = (
        pd.DataFrame.from_dict(rows, orient="index", dtype=float).sort_index().sort_index(axis=1)
    )
    if values.isna().all(axis=None):
        raise InputError(name, f"Table {number} has no figures. Fill it in, or remove it.")
    values = values.loc[values.first_valid_index() : values.last_valid_index()]
    about = _text(table, "MetaData/TableDescription")
    axes = [_text(axis, "AxisName").casefold() for axis in table.iter("AxisDef")]
    ageless = values.index[-1] > LONGEST or (bool(axes) and "age" not in axes[0])
    label = f"{number}: {about or f'ages {values.index[0]} to {values.index[-1]}'}"
    return XtbmlTable(label, about, values / 10.0 ** int(factor), ageless)


def read_xtbml(file: Upload, options: ReadOptions, check: Callable[[Xtbml], None]) -> Xtbml:
    """`check` sees what the file says that it is, before any table is read."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import fromstring

    try:
        root: Element = fromstring(file.data)
    except (ParseError, DefusedXmlException, LookupError, ValueError) as error:
        raise InputError(file.name, f"This is not XML that can be read: {error}.") from None
    name, about, kind = (
        _text(root, f"ContentClassification/{tag}")
        for tag in ("TableName", "TableDescription", "ContentType")
    )
    found = Xtbml(file.name, name, about, kind, [])
    check(found)
    options.refuse(f"{file.name} has no sheets or columns", "sheet", "columns", "rows")
    found.tables.extend(_table(file.name, *each) for each in enumerate(root.iter("Table"), 1))
    if not found.tables:
        raise InputError(file.name, "It has no XTbML table. Is it the right file?")
    return found
