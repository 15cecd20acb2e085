"""Run a calculator over a file with a row for each member."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import pandas as pd

from ..core.values.dates import DAY_FIRST
from ..core.values.errors import InputError, listed
from ..core.values.inputs import choice
from ..core.values.numbers import DASHES
from ..core.values.progress import with_progress
from ..files.cells import read_whole
from ..files.columns import ColumnSpec, TableSchema, schema
from ..files.formats import is_empty
from ..files.questions import Choices, FileAnswers, located
from ..files.reader import TableReader
from ..files.text import Source, source_name
from ..files.words import words
from ..schema.describe import Key, keys
from ..schema.fields import Model
from .cash_equivalent import cash_equivalent
from .divorce_member import DivorceMember
from .effective_pension_age import effective_pension_age
from .factors import NJPS, UKAEA, Factors, factor_set
from .judicial_member import JudicialMember
from .quote import Quote

MOST_MEMBERS = 10_000
_TEXTS = ("problem", "notes")
_GMP_PAID = (
    "The GMP of a pensioner past GMP age is taken to be in payment (paragraph 4.17). If one is "
    "not, add a column headed “GMP is in payment”."
)


class Calculator(NamedTuple):
    title: str
    model: type[Model]
    work: Callable[..., Quote]
    scheme: str
    # The figure that every member has.
    answer: str


CALCULATORS = {
    "cash-equivalent": Calculator(
        "Cash equivalent on divorce", DivorceMember, cash_equivalent, UKAEA, "cash_equivalent"
    ),
    "effective-pension-age": Calculator(
        "Effective pension age", JudicialMember, effective_pension_age, NJPS, "monthly_contribution"
    ),
}


def _asked(model: type[Model]) -> dict[str, Key]:
    """The keys that can change a figure. A member's name is the user's own column."""
    return {key.name: key for key in keys(model) if key.name != "name"}


@cache
def member_fields(calculator: str) -> TableSchema:
    usual, fields = schema("members"), []
    for name, key in _asked(CALCULATORS[calculator].model).items():
        spec = usual.by_name.get(name, ColumnSpec(name))
        typed = key.holds in ("money", "date", "number") and spec.holds == "text"
        fields.append(spec._replace(title=key.title, holds=key.holds if typed else spec.holds))
    return replace(usual, fields=fields)


def _entry(reader: TableReader, key: Key, cell: str) -> object:
    """A cell as the calculator takes it."""
    with located(key.name):
        value = reader.typed(reader.places[key.name], cell)
    # A choice may be worded as it is on the form, or as the start of that.
    labels = key.options.labels() if key.options else {}
    fitting = [k for k, label in labels.items() if f"{words(label)} ".startswith(f"{words(cell)} ")]
    return fitting[0] if len(fitting) == 1 else value


def _defaults(asked: Mapping[str, Key], places: Mapping[str, int]) -> list[str]:
    """What is assumed of the fields that have no column."""
    absent = [key for name, key in asked.items() if name not in places]
    groups: dict[str, list[str]] = {}
    for key in (each for each in absent if each.default is not None):
        taken = "no" if key.default is False else key.default or "nil"
        groups.setdefault(taken, []).append(f"“{key.title}”")
    if "normal_pension_age" in asked.keys() - places.keys() and "option" in asked:
        groups["state pension age"] = [f"“{asked['normal_pension_age'].title}”"]
    return [f"With no column, taken as {k}: {listed(names, 'and')}." for k, names in groups.items()]


def _quote(
    calculator: Calculator, factors: Factors, given: Mapping[str, object], gmp_column: bool
) -> tuple[Quote, list[str]]:
    """A member's result, and a warning if it rests on something that the file does not say."""
    try:
        return calculator.work(factors=factors, **given), []
    except InputError as error:
        pensioner = str(given.get("status", "pensioner")).casefold() == "pensioner"
        if error.field != "gmp_in_payment" or gmp_column or not pensioner:
            raise
    return calculator.work(factors=factors, **given, gmp_in_payment=True), [_GMP_PAID]


def value_members(
    calculator: str,
    path: Source,
    *,
    factors: Source | Factors | None = None,
    columns: Choices = None,
    sheet: str | None = None,
    rows: Choices = None,
) -> pd.DataFrame:
    r"""Run a pension calculator on each row of a file.

    Parameters
    ----------
    calculator : {"cash-equivalent", "effective-pension-age"}
        The calculator to run.
    path : str, path or upload
        CSV or a workbook, with a row for each member. Its columns are headed with the calculator's
        keywords.
    factors : str or path, optional
        The file of a newer set of factors. By default, those that ship are used.
    columns : dict, optional
        What a column holds, by its heading, such as `{"Paid": "pension"}`.
    sheet : str, optional
        The sheet to read, if a workbook has several.
    rows : dict, optional
        What some lines of a file are, like ``{4: "header", 9: None, "hidden": "keep"}``.

    Returns
    -------
    pandas.DataFrame
        The file's own columns, and then the results. The index is the line in the file. A row that
        is refused or referred has its `problem`, and no figures. `attrs["understanding"]` says how
        the file was read.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> from pathlib import Path
    >>> _ = Path("judges.csv").write_text(
    ...     "sex,date_of_birth,start_date,option,earnings\nmale,15/10/1960,2019-04-01,1,120000"
    ... )
    >>> results = ok.schemes.value_members("effective-pension-age", "judges.csv")
    >>> results["problem"].tolist()
    ['']
    """
    calculator = choice("calculator", calculator, CALCULATORS)
    chosen, wants = CALCULATORS[calculator], member_fields(calculator)
    asked, loaded = _asked(chosen.model), factor_set(factors, chosen.scheme)
    answers = FileAnswers(columns, sheet, rows)
    reader, _, frame = read_whole(path, source_name(path), wants, answers, MOST_MEMBERS)
    required = ([key.name] for key in asked.values() if key.required)
    wants.require(reader.table, reader.meanings, *required)
    places, warnings, results = reader.places, list[str](), list[dict[str, Any]]()
    assumed = [DAY_FIRST] * (DAY_FIRST in reader.survey.assumptions)
    for row in with_progress(reader.rows, "Members", True):
        try:
            if row.fault:
                raise InputError("row", row.fault)
            given = {
                name: _entry(reader, asked[name], cell)
                for name, at in places.items()
                if not is_empty(cell := row.cells[at])
                and (cell not in DASHES or asked[name].holds == "money")
            }
            quote, doubts = _quote(chosen, loaded, given, "gmp_in_payment" in places)
            warnings += doubts
            results.append({**quote.figures, "notes": " ".join([*doubts, *quote.notes, *assumed])})
        except InputError as error:
            results.append({"problem": str(error)})
    seen = dict.fromkeys([chosen.answer, *(key for each in results for key in each)])
    empty = {key: None for key in seen if key not in _TEXTS} | dict.fromkeys(_TEXTS, "")
    added = pd.DataFrame([empty | each for each in results], frame.index, dtype=object)
    own_factors = [] if loaded.shipped else [loaded.note()]
    understanding = reader.understanding.adding([*_defaults(asked, places), *own_factors], warnings)
    return understanding.put_on(frame, {str(key): column for key, column in added.items()})
