"""A whole case, valued on each of several bases."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from ..analysis.valuation import distinct, signed
from ..core.engine.basis import Basis
from ..core.values.errors import InputError
from ..core.values.figures import rounded
from ..core.working.blocks import Block, Heading, Paragraph, Table
from ..schedules.claim import Case, opening_notices
from ..schedules.court_documents.summary import money_table
from .bases import CaseBlocks

_FIXED_LIFE = (
    "The case fixes the length of life, so the basis makes no difference to any loss that is "
    "valued on that life."
)
_OWN_FACTS = "It keeps its own claimant and rate. Only the mortality changes."


class CaseOnBases:
    """A case, head by head, on each basis that can value it. Each is worked once."""

    def __init__(self, case: Case) -> None:
        self.case, assumed = case, case.schedule().assumptions()
        self.notices = opening_notices(case)
        wanted = *map(case.word, ("Claimant", "Date of trial")), "Deceased", "Discount rate"
        self._facts = " ".join(f"{k}: {v.rstrip('.')}." for k, v in assumed.items() if k in wanted)
        person = case.subject
        if person.life_expectancy is not None:
            self._facts += f" Life expectancy: {person.life_expectancy} years."
        elif person.age_rating:
            self._facts += f" Age rating: {person.age_rating:+} years."
        stated = person.life_expectancy is not None or person.lives_to is not None
        if stated and person.life_method == "fixed-term":
            self._facts += f" {_FIXED_LIFE}"
        self._known: dict[Basis, pd.Series[Any] | str] = {}

    def _on(self, basis: Basis) -> "pd.Series[Any] | str":
        """Each head's total, or why there is none."""
        try:
            return self.case.compare_bases([basis]).iloc[:-1, 0]
        except InputError as error:
            return error.problem

    def blocks(self, bases: Sequence[Basis], first: Basis | None, level: int) -> CaseBlocks:
        self._known = {b: self._known[b] if b in self._known else self._on(b) for b in bases}
        # A basis that is projected to the year of trial takes the case's year, and says so.
        named = [str(getattr(self._known[basis], "name", basis.title)) for basis in bases]
        titles = dict(zip(bases, distinct(named), strict=True))
        found = {titles[b]: self._known[b] for b in sorted(bases, key=lambda b: b is not first)}
        sums = pd.DataFrame({k: v for k, v in found.items() if not isinstance(v, str)})
        grid = " Its own grid of multipliers is set aside." if self.case.grid else ""
        totals: list[Block] = [
            Heading(self.case.title, level),
            *([] if sums.empty else [self._totals(sums.iloc[-1])]),
            Paragraph(f"{self._facts} {_OWN_FACTS}{grid}"),
        ]
        for title, why in found.items():
            if isinstance(why, str):
                totals.append(Paragraph(f"It cannot value this case. {why}", f"{title}:"))
        return CaseBlocks(totals, [] if sums.empty else self._heads(sums))

    def _totals(self, totals: "pd.Series[Any]") -> Table:
        base, sign, rows = totals.iloc[0], self.case.sign, []
        for at, (title, total) in enumerate(totals.items()):
            gap = signed(total - base if at else None)
            share = signed(rounded(100 * (total - base) / base, 1) if at and base else None)
            rows.append((str(title), f"{total:,.2f}", gap, share))
        head = "Basis", f"Total claimed ({sign})", f"Gap ({sign})", "Gap (%)"
        return Table(head, rows, (40, 25, 20, 15), (1, 2, 3))

    def _heads(self, sums: pd.DataFrame) -> list[Block]:
        """The gap in each head, and then the sums that it comes from."""
        each = money_table(sums, self.case.sign, "Head")
        if len(sums.columns) == 1:
            return [each]
        gaps = sums.iloc[:, 1:].sub(sums.iloc[:, 0], axis="index")
        table = money_table(gaps, self.case.sign, "Head")
        rows = [(str(head), *map(signed, row)) for head, *row in gaps.itertuples()]
        return [
            Paragraph(f"Each head’s gap from {sums.columns[0]}:"),
            replace(table, rows=rows),
            Paragraph("Each head, on each basis:"),
            each,
        ]
