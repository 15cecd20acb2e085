"""Read a user's table of dated hourly rates: a column of dates, and one for each kind of rate."""

import re
from decimal import Decimal
from functools import partial

from ...core.values.errors import InputError
from ...core.values.money import read_currency
from ...files.columns import schema
from ...files.questions import FileAnswers, located
from ...files.reader import read_table
from ...files.text import Source
from ...files.understanding import Understanding
from ...schema.fields import checked
from .hourly_rates import HourlyRate

_UNITS = re.compile(r"(?i) \((£|gbp)?( ?(per|an|/) ?h(ou)?r)?\)$")
_GAP = "{} has no rate on line {}, so any before it runs on."


def read_rates(
    source: Source, sign: str, answers: FileAnswers
) -> tuple[list[HourlyRate], Understanding]:
    """Each column of figures is a set of rates, named by its heading. `sign` is the case's."""
    reader = read_table(source, schema("hourly-rates"), answers, currency=read_currency(sign))
    table, dated, found, gaps = reader.table, reader.places["date"], [], list[str]()
    rows = reader.keyed("date", partial(reader.typed, dated))
    names = {at: _UNITS.sub("", table.header[at]) for at in reader.meanings if at != dated}
    for at, name in names.items():
        rates = reader.series(rows, at, Decimal)
        gaps += (_GAP.format(name, row.line) for start, row in rows.items() if start not in rates)
        for start, rate in rates.items():
            with located(table.place(rows[start], at)):
                found.append(checked(HourlyRate, {"name": name, "start": start, "rate": rate}))
    if not found or len(set(map(str.casefold, names.values()))) < len(names):
        raise InputError(table.name, "It needs hourly rates, each set under a heading of its own.")
    said = ["Each rate runs until the next. Its column’s heading is the name of the rates."]
    return found, reader.understanding.adding(said, gaps)
