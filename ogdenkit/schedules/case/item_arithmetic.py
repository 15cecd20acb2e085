"""Use a table's own arithmetic to tell its prices from its totals, in columns and in rows."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import compress, product
from typing import NamedTuple

from ...core.values.errors import InputError, quoted
from ...core.values.figures import rounded
from ...files.columns import TableSchema
from ...files.formats import figures_in
from ...files.questions import FileAnswers, QuestionError, column_answer, column_name
from ...files.table import FileTable
from ...files.words import has_word, is_total, says
from ...schema.fields import signed_money

Entries = Mapping[str, object]
# VAT is rounded on each line, and a price may have been rounded too.
_SLACK = Decimal("0.02")
_MOST_SECTIONS = 50
_SUMS = ("amount", "net", "rate", "cost", "upkeep")


class _Subtotal(NamedTuple):
    """Some items in a row: how many, and their sum as written and times their quantities."""

    items: int = 0
    written: Decimal = Decimal()
    in_full: Decimal = Decimal()


class ColumnArithmetic:
    """Settles the columns of sums that their headings leave open, or asks."""

    def __init__(self, table: FileTable, schema: TableSchema, answers: FileAnswers) -> None:
        self._table, self._schema = table, schema
        self._chosen = schema.chosen(table.header, answers)
        self._guesses = schema.guesses(table.header, answers)
        rows = (row for row in table.rows if answers.lines.get(row.line) != "")
        items = [row for row in rows if not (row.extra or is_total(row.cells))]
        # For each column, its figures by line.
        self._figures = [
            figures_in({row.line: row.cells[at] for row in items}, table.separator, True)
            for at in range(len(table.header))
        ]
        # By position, each column's field. One that only repeats others has "".
        self.settled: dict[int, str] = {}
        self.said: list[str] = []
        self._count, self._vat = (next(iter(self._held(key)), None) for key in ("quantity", "vat"))
        if not any(field in _SUMS for field in self._chosen.values()) and not self._gross():
            self._products()
            self._lone_price()
        self._lone_vat()

    def _held(self, *fields: str) -> list[int]:
        now = (self.settled.get(at, guess) for at, guess in enumerate(self._guesses))
        return [at for at, field in enumerate(now) if field in fields and self._figures[at]]

    def _name(self, at: int) -> str:
        return column_name(self._table.header, at)

    def _misfits(
        self, total: int, part: int, count: int | None, vat: int | None
    ) -> list[int] | None:
        """The lines on which the part, times its count and with its VAT, is not the total.

        It is None unless most lines fit.
        """
        counts, taxes = ({} if at is None else self._figures[at] for at in (count, vat))
        parts, totals = self._figures[part], self._figures[total]
        made = {n: parts[n] * counts.get(n, 1) + taxes.get(n, 0) for n in parts if n in totals}
        wrong = [line for line in made if abs(made[line] - totals[line]) > _SLACK]
        return wrong if total != part and 2 * len(wrong) < len(made) else None

    def _pairs(self) -> list[tuple[int, int]]:
        """Each column that may be a total, with each that may be a part of it."""
        totals = [at for at in self._held(*_SUMS, "") if at not in self._chosen]
        return list(product(totals, self._held(*_SUMS)))

    def _gross(self) -> bool:
        if self._vat is None:
            return False
        for (total, part), count in product(self._pairs(), {None, self._count}):
            if (wrong := self._misfits(total, part, count, self._vat)) is None:
                continue
            names = f"{self._name(part)} and {self._name(self._vat)}"
            if wrong:
                problem = f"{names} do not make {self._name(total)}, as they do on other lines."
                place = f"{self._table.name}, line {wrong[0]}"
                answer = self._schema.holding(self._table.header, total, "amount")
                raise QuestionError(place, f"{problem} Correct one.", [answer])
            self.settled |= {part: "", self._vat: "", total: "amount"}
            self.said.append(f"{names} make {self._name(total)}, which is claimed.")
        return bool(self.settled)

    def _products(self) -> None:
        for total, part in self._pairs() if self._count is not None else ():
            wrong = self._misfits(total, part, self._count, None)
            if wrong is None or not self.settled.keys().isdisjoint((total, part)):
                continue
            if "amount" in self._schema.by_name:
                self.settled |= {total: "net" if self._guesses[total] == "net" else "amount"}
                self.settled[part] = "rate"
            elif not wrong:
                self.settled |= {total: "", part: self._guesses[part]}
            else:
                continue
            self.said.append(f"{self._name(total)} is the quantity times {self._name(part)}.")

    def _lone_price(self) -> None:
        """Beside a quantity, a price is for one, and an amount is for all. A cost may be either."""
        header = self._table.header
        counts = {} if self._count is None else self._figures[self._count]
        if self._held("rate") or set(counts.values()) <= {1} or len(self._held("amount")) != 1:
            return
        (at,) = self._held("amount")
        whole = has_word("total|amount|sum|gross", header[at])
        if not whole and not has_word("price", header[at]):
            answers = [
                column_answer(header, at, "rate", f"{self._name(at)} is for one"),
                column_answer(header, at, "amount", f"{self._name(at)} is for all"),
            ]
            question = f"Is {self._name(at)} for one of each item, or for its whole quantity?"
            raise QuestionError(self._table.name, question, answers)
        self.settled[at] = "amount" if whole else "rate"
        self.said.append(f"{self._name(at)} is for {'the whole quantity' if whole else 'one'}.")

    def _lone_vat(self) -> None:
        """VAT is added to a net amount, and is within a total. Of any other sum we ask."""
        header, vat, amounts = self._table.header, self._vat, self._held("amount")
        if vat is None or vat in self._chosen or vat in self.settled:
            return
        if amounts and has_word("total|gross|inc", header[amounts[0]]) and not self._held("rate"):
            self.settled[vat] = ""
            self.said.append(f"{self._name(vat)} is taken to be within {self._name(amounts[0])}.")
        elif (amounts or not self._held("net")) and any(self._figures[vat].values()):
            answers = [
                column_answer(header, vat, "vat", "the VAT should be added"),
                column_answer(header, vat, "", "the VAT is included already, or is not claimed"),
            ]
            raise QuestionError(self._table.name, f"Is {self._name(vat)} to be added?", answers)


def sums_of(row: Entries) -> tuple[Decimal, Decimal] | None:
    """What a row adds to a total: as it is written, and times its quantity."""
    with suppress(InputError, ArithmeticError):
        count = Decimal(str(row.get("quantity") or 1))
        if row.get("amount"):
            return signed_money(row["amount"]), signed_money(row["amount"])
        if row.get("cost"):
            return signed_money(row["cost"]), count * signed_money(row["cost"])
        rate = str(row.get("rate"))
        each = Decimal(rate[:-1]) / 100 if rate.endswith("p") else Decimal(rate.lstrip("£"))
        return rounded(count * each), rounded(count * each)
    return None


def _is_dated(row: Entries) -> bool:
    return any(map(str.isdigit, str(row.get("date") or ""))) or "start" in row


def sift(
    rows: Sequence[tuple[Entries, bool]], items: Collection[int] = (), breaks: Collection[int] = ()
) -> tuple[list[int], dict[int, str]]:
    """Find the rows of totals. Each row is its entries, and whether it says only that it is one.

    Gives their positions, and by position each row that may be one. `items` are known not to be.
    A total may cover the items since the top, since any other total, or since one of the `breaks`.
    """
    totals, doubts, known, dates = list[int](), {}, True, False
    runs = [_Subtotal()]
    for at, (row, plain) in enumerate(rows):
        own, named = sums_of(row), str(row.get("description") or "")
        label, date = named or str(row.get("group") or ""), str(row.get("date") or "")
        dated, likely = _is_dated(row), plain or says("totals", "likely", f"{label} {date}")
        # How many items it is the sum of. One is enough to doubt an undated row below dated ones.
        count = max((r.items for r in runs if own and own[0] and own[0] in r[1:]), default=0)
        last = dates and at == len(rows) - 1 and count > 1
        possible = not dated and (not named or says("totals", "possible", named) or last)
        # A dated "Total knee brace" may equal the items above it by chance.
        sure = likely and (plain or not dated or not has_word("^total", label))
        if at not in items:
            if (count and (sure or possible)) or (plain and not dated and not (own and known)):
                totals.append(at)
                runs.append(_Subtotal())
                continue
            if count and (likely or (not dated and (count > 1 or dates))):
                doubts[at] = f"{quoted(label)} is the sum of the items above it. Is it a total?"
            elif likely and (plain or not dated):
                come = next((r.in_full for r in reversed(runs) if r.items), 0)
                doubts[at] = (
                    f"{quoted(label or 'Total')} is labelled as a total, but the items above it "
                    f"come to {come:,.2f}{f', and not {own[0]:,.2f}' if own else ''}."
                )
        known, dates = known and bool(own or row.get("upkeep")), dates or dated
        written, in_full = own or (0, 0)
        runs += [_Subtotal()] * (at in breaks)
        runs = [_Subtotal(r.items + 1, r.written + written, r.in_full + in_full) for r in runs]
        # A total covers the whole table, or a few sections of it.
        del runs[1:-_MOST_SECTIONS]
    others = _out_of_place([row for row, _ in rows], totals, breaks)
    return totals, {at: why for at, why in others if at not in items} | doubts


def _out_of_place(
    rows: Sequence[Entries], totals: Sequence[int], breaks: Collection[int]
) -> Iterator[tuple[int, str]]:
    """Undated rows that may be totals, although they do not follow the items that they sum."""
    sums, dated = [(sums_of(row) or (0, 0))[1] for row in rows], list(map(_is_dated, rows))
    # If the last row is the sum of the dated ones, every undated one is outside it.
    whole = sum(compress(sums, dated))
    last = -1 if sums[-1:] == [whole] and not dated[-1] else max(totals, default=len(rows))
    below, count = Decimal(), 0
    for at, own in reversed(list(enumerate(sums))):
        if own and not (dated[at] or at in totals):
            if own == below and (count > 1 or dated[at + 1]):
                yield at, "This is the sum of the items below it. Is it a total?"
            elif whole and at > last:
                yield at, "This has no date, and the total leaves it out. Is it a summary?"
        below, count = (Decimal(), 0) if at in breaks or at in totals else (below + own, count + 1)
