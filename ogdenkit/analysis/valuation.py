"""One loss valued on several bases, side by side, each as a `Loss` works it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from ..core.engine.basis import Basis
from ..core.loss import Loss
from ..core.ogden.edition import ESTIMATED
from ..core.ogden.lump_sum import REDUCED
from ..core.ogden.multipliers import life_expectancy, multiplier
from ..core.values.errors import NotCoveredError
from ..core.values.figures import rounded
from ..core.working.blocks import Block, Bullets, Document, Heading, Paragraph, Table
from ..core.working.rendering import Report
from ..core.working.result import Working

if TYPE_CHECKING:
    import pandas as pd


_LONGER = (
    "This shortened life is worth more than a normal one, as its method allows less for an early "
    "death. Consider a normal life here (paragraph 15)."
)


@dataclass(frozen=True, eq=False)
class Valuation:
    """The figures on one basis, or the `refusal` that says why there are none."""

    loss: Loss
    title: str
    refusal: NotCoveredError | None = None
    working: Working | None = None
    life_expectancy: Decimal | None = None
    multiplier: Decimal | None = None
    reduced: Decimal | None = None
    lump_sum: Decimal | None = None
    warning: str = ""

    @property
    def basis(self) -> Basis:
        return self.loss.mortality

    @property
    def estimated(self) -> bool:
        return self.working is not None and any(ESTIMATED in note for note in self.working.notes)


def valuation(loss: Loss) -> Valuation:
    """A loss's figures and working, with a refusal in place of an error if its basis has none."""
    title = loss.mortality.title
    try:
        working, years = (
            loss.explain(),
            rounded(life_expectancy(loss.age, loss.sex, loss.own_basis)),
        )
    except NotCoveredError as error:
        return Valuation(loss, title, error)
    award = None if loss.annual_loss is None else working.result
    reduced = next((step.value for step in working.steps if step.label == REDUCED), None)
    times = loss.multiplier_working.result
    warning = _LONGER if _gains(loss, years) else ""
    return Valuation(loss, title, None, working, years, times, reduced, award, warning)


def _gains(loss: Loss, years: Decimal) -> bool:
    """Whether a life that is shorter than normal has the larger multiplier."""
    if loss.short_life is None or loss.payments is not None or loss.ceiling is not None:
        return False
    try:
        own, usual = (
            multiplier(loss.age, loss.sex, loss.rate, start=loss.start, end=loss.end, basis=basis)
            for basis in (loss.own_basis, loss.mortality)
        )
    except NotCoveredError:
        return False
    shorter = years < life_expectancy(loss.age, loss.sex, loss.mortality)
    return bool(shorter and rounded(own) > rounded(usual))


class Difference(NamedTuple):
    """One valuation less another. `percent` is of the lump sum, or else of the multiplier."""

    multiplier: Decimal
    money: Decimal | None
    percent: Decimal | None

    def written(self, currency: str) -> str:
        """Such as "−£1,250 (−0.2%)"."""
        text = signed(self.multiplier if self.money is None else self.money)
        if self.money is not None:
            text = re.sub(r"(?=\d)", currency, text, count=1)
        share = "" if self.percent is None else f" ({signed(self.percent)}%)"
        return f"{text}{share}".replace("-", "−")


def difference(one: Valuation, other: Valuation | None) -> Difference | None:
    """None unless both have a figure."""
    if other is None or one.multiplier is None or other.multiplier is None:
        return None
    times = one.multiplier - other.multiplier
    if one.lump_sum is None or other.lump_sum is None:
        money, change, whole = None, times, other.multiplier
    else:
        money = change = one.lump_sum - other.lump_sum
        whole = other.lump_sum
    return Difference(times, money, rounded(100 * change / whole, 1) if whole else None)


def signed(value: Decimal | None) -> str:
    """A change, for a table's cell. Excel takes it as a number."""
    return "" if value is None else f"{value:+,f}" if value else f"{abs(value):f}"


def _written(value: Decimal | None) -> str:
    return "" if value is None else f"{value:,f}"


@dataclass(frozen=True, eq=False, repr=False)
class SideBySide(Report):
    """One loss on each basis. `multiplier` and `lump_sum` are on the one that is measured from."""

    valuations: tuple[Valuation, ...]
    # The one that the others are measured from. It has a figure, if any has.
    reference: Valuation

    @property
    def loss(self) -> Loss:
        return self.reference.loss

    @property
    def explained(self) -> list[Valuation]:
        """Those that have a figure, with the one that is measured from first."""
        found = (each for each in self.valuations if each.working)
        return sorted(found, key=lambda each: each is not self.reference)

    @property
    def multiplier(self) -> float | None:
        return _float(self.reference.multiplier)

    @property
    def lump_sum(self) -> float | None:
        return _float(self.reference.lump_sum)

    def gap(self, each: Valuation) -> Difference | None:
        return None if each is self.reference else difference(each, self.reference)

    def since(self, pinned: SideBySide, each: Valuation) -> Difference | None:
        """The change from the same basis in an earlier result. Currencies are never mixed."""
        earlier = {other.title: other for other in pinned.valuations}
        # A table that differs in its sex or its improvement stands where the earlier one stood.
        if len(pinned.valuations) == len(self.valuations):
            other = pinned.valuations[self.valuations.index(each)]
            if other.title.split()[0].strip(",") == each.title.split()[0].strip(","):
                earlier.setdefault(each.title, other)
        if pinned.loss.currency != self.loss.currency:
            each = replace(each, lump_sum=None)
        return difference(each, earlier.get(each.title))

    def to_frame(self) -> pd.DataFrame:
        """A row of floats for each basis that has a figure."""
        import pandas as pd

        rows = {}
        for each in self.valuations:
            if gap := difference(each, self.reference):
                figures = each.life_expectancy, each.multiplier, each.lump_sum
                rows[each.title] = [_float(x) for x in (*figures, gap.money, gap.percent)]
        columns = ["life_expectancy", "multiplier", "lump_sum", "gap", "gap_percent"]
        frame = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="basis"), columns)
        return frame.dropna(axis="columns", how="all").astype(float)

    def summary_table(self, pinned: SideBySide | None = None) -> Table:
        """With `pinned`, each lump sum's change from that too."""
        sign, rows = self.loss.sign, []
        # Without this column, the lump sum would not be the loss times any multiplier on show.
        reduced = any(each.reduced is not None for each in self.valuations)
        for each in (each for each in self.valuations if each.working):
            times, money, share = map(signed, self.gap(each) or (None, None, None))
            row = [each.title, _written(each.life_expectancy), _written(each.multiplier), times]
            row += [_written(each.reduced)] * reduced + [_written(each.lump_sum), money, share]
            if pinned:
                change = self.since(pinned, each)
                row.append(signed(change.money if change else None))
            rows.append(row)
        weights = {"Basis": 26, "Years to live": 12, "Multiplier": 13, "Gap": 9}
        weights |= {"After contingencies": 19} if reduced else {}
        weights |= {f"Lump sum ({sign})": 16, f"Gap ({sign})": 13, "Gap (%)": 11}
        weights |= {f"Since the pin ({sign})": 16} if pinned else {}
        widths = [round(100 * each / sum(weights.values())) for each in weights.values()]
        return Table(list(weights), rows, widths, range(1, len(weights)))

    def remarks(self) -> list[Block]:
        """Why any basis has no figure, and any warning."""
        return [
            Paragraph(f"No figure. {each.refusal.problem}" if each.refusal else each.warning, lead)
            for each in self.valuations
            if (each.refusal or each.warning) and (lead := f"{each.title}:")
        ]

    def workings(self, level: int) -> list[Block]:
        return [
            block
            for each in self.valuations
            if each.working
            for block in (Heading(f"The working on {each.title}", level), *_steps(each.working))
        ]

    def rests_on(self) -> list[tuple[str, str]]:
        return [row for each in self.explained for row in each.loss.rests_on()]

    def shown(self) -> list[Block]:
        return [Paragraph("", lead=str(self.loss)), self.summary_table(), *self.remarks()]

    def document(self) -> Document:
        return Document(str(self.loss), [self.summary_table(), *self.remarks(), *self.workings(3)])


def _steps(working: Working) -> list[Block]:
    table, *_ = working.document().blocks
    return [Paragraph(f"{working.title}."), table, Bullets(working.notes)]


def _float(figure: Decimal | None) -> float | None:
    return None if figure is None else float(figure)


def distinct(titles: Sequence[str]) -> list[str]:
    """A title that has been used already gains its place in the list."""
    return [f"{t} ({n + 1})" if t in titles[:n] else t for n, t in enumerate(titles)]


def side_by_side(loss: Loss, bases: Sequence[Basis], first: Basis | None) -> SideBySide:
    """The others are measured from `first` if it has a figure, or else from the first that has."""
    titled = zip(bases, distinct([basis.title for basis in bases]), strict=True)
    found = tuple(replace(valuation(loss.on(basis)), title=title) for basis, title in titled)
    reference = min(found, key=lambda each: (each.working is None, each.basis is not first))
    return SideBySide(found, reference)
