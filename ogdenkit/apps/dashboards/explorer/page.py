"""The Explorer: one claim on several bases, with its working and charts."""

from collections.abc import Iterator, Mapping
from datetime import date
from functools import partial

import traitlets

from ....analysis.life_methods import compare_lives
from ....analysis.valuation import SideBySide, side_by_side
from ....core.engine.basis import Basis
from ....core.loss import Loss
from ....core.values.errors import InputError
from ....core.working.blocks import Document, Heading, Paragraph, Table
from ....plots import loss_charts
from ....plots.style import Drawing
from ....reports.csv import valuations_csv
from ...kit.bases import table_slot
from ...kit.cards import cards_of, in_brief, main_causes
from ...kit.compared_bases import BASES
from ...kit.downloads import download_of
from ...kit.form import Entries, Groups, Values
from ...kit.linked import LinkedPage
from ...kit.loss_options import LossOptions
from ...kit.page import View, faults_of, html, panel, unfinished
from .form import IMPLIED, groups, is_on_the_form, method_refusal, opening_entries, read, trial_date


def _later(result: SideBySide, pinned: SideBySide | None) -> tuple[str, list[Drawing]]:
    """The charts. A shortened life is first shown by each method."""
    charts = loss_charts.every(result, pinned)
    if result.loss.life_expectancy is None or result.reference.refusal:
        return "", charts
    lives = compare_lives(result.loss)
    heading = Heading(f"That life by each method, on {result.reference.title}")
    table = panel("That life by each method", [heading, *lives.figures()])
    return table, [partial(loss_charts.life_methods, lives), *charts]


class Explorer(LinkedPage):
    takes_basis = True
    implied = IMPLIED
    standing = ("nearest_row",)
    result = traitlets.Instance(SideBySide, allow_none=True, read_only=True)

    def __init__(self, own: Basis | None, loss: Loss | None, entries: Mapping[str, object]) -> None:
        if loss and not is_on_the_form(loss):
            if own not in (None, loss.mortality):
                raise InputError("basis", "The loss brings a basis of its own. Leave this out.")
            own = loss.mortality
        elif loss and own:
            entries = {"first": loss.basis if loss.basis in BASES else "cmi", **entries}
        self._given, self._loss, self._options = own, loss, LossOptions(loss)
        self._form = list(groups(self._options).items())
        self._trial_year = date.today().year
        self._table = table_slot("basis", lambda: self._trial_year)
        super().__init__(entries, described=opening_entries(loss, self._options) if loss else None)

    def form(self) -> Groups:
        return self._form

    def has_file(self) -> bool:
        return self._table.result is not None

    def files(self) -> dict[str, object]:
        return {"Your own table": self._table.result and self._table.result.basis}

    def public(self, entries: Entries) -> Values:
        """The age stands in for the dates, as the date of trial would give away that of birth."""
        found = super().public(entries)
        if found.pop("age_by", None):
            found["age"] = "?" if entries.errors.keys() & {"born", "trial"} else entries["age"]
        return found

    def answer(self, changes: Values, action: str, data: bytes) -> View:
        entries = Entries(self.values)
        if (trial := trial_date(entries)) and trial.year != self._trial_year:
            self._trial_year = trial.year
            self._table.reread()
        self._table.act(action, data)
        view = self._view(entries, {*changes, action}, action)
        view.headline += self._table.panel(folded=True)
        view.download = view.download or self._table.download(action)
        return view

    def _view(self, entries: Entries, changed: set[str], action: str) -> View:
        own = self._table.result.basis if self._table.result else self._given
        loss, bases, first = read(entries, changed, own, self._options, self._loss)
        if loss is None:
            return unfinished(self._form, entries)

        faults, pinned = faults_of(self._form, entries), self.pinned and self.pinned.result
        result = method_refusal(side_by_side(loss, bases, first), entries)
        if entries["first"] and result.reference.basis is not first:
            entries.hints["first"] = (
                f"That has no figure here, so {result.reference.title} is used."
            )
        context = {
            "result": result,
            "cards": cards_of(result),
            "faults": faults,
            "causes": main_causes(result),
            "links": True,
            "pinned": pinned,
            "since": self.since_pin(entries),
            "upload": self._table.button(),
            "served": self.served,
        }
        if action == "download:.csv":
            table = valuations_csv(self._inputs(entries), result).encode()
            download: tuple[str, bytes] | None = "multipliers.csv", table
        else:
            download = download_of(action, "multipliers", lambda: self._document(entries, result))
        return View(
            self._form,
            entries,
            headline=html("explorer.html", **context),
            brief=in_brief(result),
            detail=html("workings.html", **context),
            later=lambda: _later(result, pinned),
            download=download,
            result=result,
        )

    def _document(self, entries: Entries, result: SideBySide) -> Document:
        shown = (
            row
            for row in self._inputs(entries)
            if row[1] and row[0] != self.fields()["age_by"].label
        )
        summary = result.summary_table(self.pinned and self.pinned.result)
        blocks = [summary, Paragraph(result.loss.paid()), *result.remarks()]
        blocks += map(Paragraph, self.pin_notes(entries))
        blocks += [*result.workings(3), Heading("The entries", 3), Table((), list(shown), (40, 60))]
        return Document(str(result.loss), blocks)

    def _inputs(self, entries: Entries) -> Iterator[tuple[str, str]]:
        """With dates, the age and the day of trial are given even though neither was typed."""
        for name, field in self.fields().items():
            if name == "trial" and name not in entries.hidden:
                yield field.label, f"{trial_date(entries):%d/%m/%Y}"
            elif name == "age" or name not in entries.hidden:
                yield field.label, field.shown(entries[name])
