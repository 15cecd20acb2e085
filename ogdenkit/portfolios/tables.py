"""Value a DataFrame or a file of claims."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from ..core.bases.ogden import USUAL_EDITION
from ..core.engine.basis import Basis
from ..core.engine.discount import Discount
from ..core.values.errors import InputError
from ..core.values.inputs import Array
from ..core.values.progress import with_progress
from ..files.cells import frame_columns, frame_table
from ..files.chunks import RowChunk, every_row, sifted
from ..files.columns import schema
from ..files.prefetch import ahead
from ..files.questions import Choices, FileAnswers
from ..files.reader import table_of
from ..files.text import Source
from .portfolio import Portfolio, Rates
from .valuer import Valuer

Pieces = Iterator[tuple[RowChunk, list[Array]]]
# The sexes that need no second look.
_SEXES = ("male", "female", "m", "f")


def valued_file(
    source: Source,
    rate: float | str | Discount | None,
    rates: Rates,
    basis: str | Basis,
    answers: FileAnswers,
    most: int | None = None,
) -> tuple[Valuer, Pieces]:
    """The file is read once to understand it. It is valued as the pieces are taken.

    Each piece comes with our columns.
    """
    table = table_of(source, schema("claims"), answers, None)
    valuer, left_out, rows = Valuer(table, answers, rate, rates, basis), [], 0
    first = sifted(source, valuer.reader, *_SEXES)
    for piece, lines in with_progress(first, "Reading the claims", True):
        # The cells of a faulty row may be in the wrong columns, so they have no say.
        sound = piece.without([*lines, *piece.faults])
        valuer.reader.survey.add(sound.columns, sound.lines)
        left_out.append(lines)
        rows += len(piece.lines) - len(lines)
        if most is not None and rows > most:
            raise InputError(table.name, f"It has over {most:,} rows. Use ogdenkit batch.")
    valuer.understand(rows)

    def pieces() -> Pieces:
        again = ahead(map(RowChunk.without, every_row(source, table), left_out))
        for piece in with_progress(again, "Valuing the claims", True, len(left_out)):
            if len(piece.lines):
                yield piece, valuer.value(piece.columns, piece.lines, piece.faults)

    return valuer, pieces()


def _with_claims(valuer: Valuer, own: pd.DataFrame, added: Iterable[Array]) -> Portfolio:
    book, ours = valuer.portfolio, dict(zip(valuer.added, added, strict=True))
    book.claims = book.understanding.put_on(own, ours) if book.understanding else own
    return book


def gathered(valuer: Valuer, pieces: Pieces) -> Portfolio:
    (every, added), table = zip(*pieces, strict=True), valuer.reader.table
    # As objects, a workbook's cells keep their types for when they are written out.
    kind = None if table.separator else object
    rows = (pd.DataFrame(dict(enumerate(map(list, p.columns))), p.lines, dtype=kind) for p in every)
    own = pd.concat(rows).set_axis(table.header, axis=1).rename_axis("line")
    return _with_claims(valuer, own, map(np.concatenate, zip(*added, strict=True)))


def value_claims(
    claims: pd.DataFrame | Source,
    *,
    rate: float | str | Discount | None = None,
    rates: Rates = None,
    basis: str | Basis = USUAL_EDITION,
    columns: Choices = None,
    sheet: str | None = None,
    rows: Choices = None,
) -> Portfolio:
    """Value each row of a table as a `Loss`, and total the book at several rates.

    A row that fails has its `problem` and no figures, and the others are still valued.

    Parameters
    ----------
    claims : pandas.DataFrame, str or path
        A table, or a CSV or Excel file, with a row for each claim.
    rate : float, str or Discount, optional
        A rate to use in place of every row's own.
    rates : list, optional
        The further rates to give totals at. Left out, they are six from -1% to 2.5%.
    basis : str or Basis, default "ogden8"
        The basis for rows that name none.
    columns : dict, optional
        What some columns hold, by heading or by number, like ``{"Until": "end", 7: None}``.
    sheet : str, optional
        The sheet of a workbook to read.
    rows : dict, optional
        What some lines of a file are, like ``{4: "header", 9: None, "hidden": "keep"}``.

    Returns
    -------
    Portfolio
        Its `claims` have the added columns `multiplier`, `value` and `problem`.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> import pandas as pd
    >>> claims = pd.DataFrame({"age": [20, 200], "sex": "male", "annual_loss": 1_000})
    >>> float(ok.value_claims(claims, rate="-0.25%").claims.loc[0, "value"])
    72460.0
    """
    answers = FileAnswers(columns, sheet, rows)
    if not isinstance(claims, pd.DataFrame):
        return gathered(*valued_file(claims, rate, rates, basis, answers))
    valuer = Valuer(frame_table(claims, "claims", answers), answers, rate, rates, basis)
    valuer.reader.survey.add(cells := frame_columns(claims))
    valuer.understand(len(claims))
    return _with_claims(valuer, claims, valuer.value(cells, claims.index.to_numpy(object), {}))
