"""A real discount rate from bond yields and inflation (Chan, Chan and Li, section 4)."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import pandas as pd

from ..core.values.errors import InputError, quoted
from ..core.values.figures import trimmed
from ..core.values.rates import read_share
from ..core.working.blocks import Bullets, Document, Table, steps_table
from ..core.working.formula import Number, total
from ..core.working.rendering import Report
from ..core.working.steps import Step, worked
from ..files.columns import schema
from ..files.questions import Choices, FileAnswers, located
from ..files.reader import read_table
from ..files.text import Source
from ..files.understanding import Understanding
from ..mortality.reading.labels import year_in

_AVERAGED, _PLACES = 3, 4
# Rates in per cent are never all below this.
_FRACTION = Decimal("0.15")
_Yearly = dict[int, list[Decimal]]
_NOTES = (
    "Expected inflation is the mean of the year's inflation and that of the two years before. The "
    "yield is the simple mean of those given for the year.",
    "The paper takes government bonds with over five years to run, and allows nothing for tax.",
)


def _mean(label: str, parts: Sequence[Number]) -> Step:
    formula = total(parts) / len(parts) if parts[1:] else parts[0]
    return worked(label, formula, "", _PLACES, percent=True)


class FisherRate(Report):
    """A discount rate that is derived from bond yields and inflation.

    Get one from `fisher_rate`. It prints with its working, and `export` writes it to a file.

    Attributes
    ----------
    gap : float
        The mean real yield.
    rate : float
        That yield, to the nearest half per cent.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> result = ok.fisher_rate({2007: "3.6%"}, {2005: "0.5%", 2006: "1%", 2007: "1.5%"})
    >>> round(result.gap, 4), result.rate
    (0.026, 0.025)
    """

    def __init__(
        self, yields: _Yearly, inflation: _Yearly, understanding: Understanding | None = None
    ) -> None:
        self.understanding = understanding
        self._years: dict[int, tuple[Step, Step, Step]] = {}
        for year in sorted(yields):
            earlier = range(year - _AVERAGED + 1, year + 1)
            if all(each in inflation for each in earlier):
                nominal = _mean(f"Yield in {year}", [Number(y, percent=True) for y in yields[year]])
                past = [Number(inflation[each][0], percent=True) for each in earlier]
                expected = _mean(f"Expected inflation in {year}", past)
                gap = worked(
                    f"Gap in {year}", nominal - expected, "Equation 5", _PLACES, percent=True
                )
                self._years[year] = nominal, expected, gap
        if not self._years:
            raise InputError(
                "inflation", "Give it for a year with a yield, and for the two before."
            )
        self._unused = sorted(yields.keys() - self._years.keys())
        self._gap = _mean("Mean gap", [row[2] for row in self._years.values()])
        self._halves = worked("In half points, rounded", self._gap * 200, "Section 4", 0)
        self._rate = worked("Discount rate", self._halves / 200, "Section 4", 1, percent=True)

    @property
    def gap(self) -> float:
        return float(self._gap.plain)

    @property
    def rate(self) -> float:
        return float(self._rate.plain)

    def to_frame(self) -> pd.DataFrame:
        """Give the figures behind the rate.

        Returns
        -------
        pandas.DataFrame
            A row for each year.

        Examples
        --------
        >>> import ogdenkit as ok
        >>> result = ok.fisher_rate({2007: "3.6%"}, {2005: "0.5%", 2006: "1%", 2007: "1.5%"})
        >>> result.to_frame().columns.tolist()
        ['yield', 'expected_inflation', 'gap']
        """
        rows = {year: [float(step.plain) for step in row] for year, row in self._years.items()}
        return pd.DataFrame(rows, ["yield", "expected_inflation", "gap"]).T.rename_axis("year")

    def document(self) -> Document:
        rows: list[Sequence[str | Step]] = [(str(year), *row) for year, row in self._years.items()]
        header = "Year", "Yield", "Expected inflation", "Gap"
        unused = f"Left out for want of inflation: {', '.join(map(str, self._unused))}."
        blocks = (
            Table(header, rows, (16, 26, 32, 26), (1, 2, 3)),
            steps_table([self._gap, self._halves, self._rate]),
            Bullets((*_NOTES, unused) if self._unused else _NOTES),
        )
        document = Document("The discount rate, by the Fisher hypothesis", blocks)
        return self.understanding.added_to(document) if self.understanding else document


def _given(field: str, values: Any) -> _Yearly:
    if isinstance(values, pd.DataFrame):
        values = {year: list(row.dropna()) for year, row in values.iterrows() if row.notna().any()}
    if not isinstance(values, Mapping | pd.Series):
        raise InputError(field, 'Give a figure for each year, like {2005: "3.1%"}.')
    found: _Yearly = {}
    for key, value in values.items():
        if (year := year_in(str(key))) is None or year in found:
            raise InputError(field, f"{quoted(key)} is not a year, or is there twice.")
        some = value if isinstance(value, list) else [value]
        found[year] = [trimmed(100 * read_share(field, each, -0.1, 0.3), 6) for each in some]
    return found


def _per_cent(figure: Decimal) -> Decimal:
    if not -10 <= figure <= 30:
        raise InputError("", f"{figure} is not a yearly rate in per cent. Correct it.")
    return trimmed(figure, 6)


def _read(path: Source, answers: FileAnswers) -> FisherRate:
    reader = read_table(path, schema("yields"), answers)
    name, rows = reader.table.name, reader.keyed("year", year_in)
    yields, inflation = _Yearly(), _Yearly()
    for at in (at for at, field in reader.meanings.items() if field != "year"):
        held = yields if reader.meanings[at] == "yield" else inflation
        for year, figure in reader.series(rows, at, _per_cent).items():
            held.setdefault(year, []).append(figure)
    reader.schema.require(reader.table, reader.meanings, ["yield"])
    for what, figures in (("The yields", yields), ("The rates of inflation", inflation)):
        if 0 < max((abs(n) for some in figures.values() for n in some), default=0) < _FRACTION:
            raise InputError(name, f"{what} look like fractions. Write them in per cent, like 3.2.")
    lacking = [f"line {row.line}" for year, row in rows.items() if year not in inflation]
    with located(", ".join([name, *lacking[:5], "inflation"])):
        read = reader.understanding.adding(["The figures are in per cent."])
        return FisherRate(yields, inflation, read)


def fisher_rate(
    yields: Source | Mapping[int, Any] | pd.DataFrame,
    inflation: Any = None,
    *,
    columns: Choices = None,
    sheet: str | None = None,
    rows: Choices = None,
) -> FisherRate:
    """Derive a discount rate from bond yields and inflation, as the Singapore paper does.

    Expected inflation is the mean of the year and the two before it. The rate is the mean gap
    between the yields and that, to the nearest half per cent.

    Parameters
    ----------
    yields : mapping, pandas.DataFrame or path
        The yields by year, or one file that has both yields and inflation in per cent.
    inflation : mapping, optional
        Inflation by year. Leave it out if a file is given.
    columns : dict, optional
        For a file: which columns hold the "year", the "inflation" or a "yield", by their headings.
    sheet : str, optional
        The sheet to read, if a workbook has several.
    rows : dict, optional
        What some lines of a file are, like ``{4: "header", 9: None, "hidden": "keep"}``.

    Returns
    -------
    FisherRate
        The rate, with its working.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> result = ok.fisher_rate({2007: "3.6%"}, {2005: "0.5%", 2006: "1%", 2007: "1.5%"})
    >>> result.rate
    0.025
    """
    answers = FileAnswers(columns, sheet, rows)
    if inflation is None:
        return _read(yields, answers)  # type: ignore[arg-type]
    answers.refuse("No file is given", "columns", "sheet", "rows")
    return FisherRate(_given("yields", yields), _given("inflation", inflation))
