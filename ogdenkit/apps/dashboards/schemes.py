"""The Pension schemes dashboard: a form for each calculator, or a file of members."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ...core.values.errors import InputError
from ...core.values.shipped import bundled
from ...core.working.blocks import Block, Bullets, Heading, Paragraph, Table
from ...files.columns import first_headed, on_screen, schema
from ...files.preview import preview
from ...files.text import LARGEST_TABLE, Upload
from ...files.understanding import Understanding
from ...reports.documents import document_file
from ...reports.rows import frame_file
from ...schema.describe import keys
from ...schemes.examples import EXAMPLES
from ...schemes.factors import read_factors, shipped_file
from ...schemes.members import CALCULATORS, member_fields, value_members
from ...schemes.quote import Quote, ReferralError
from ..kit.form import Entries, Values
from ..kit.model_form import field_for, filled
from ..kit.page import Page, View, html, panel, unfinished
from ..kit.upload import FileSlot, UploadedFile

_SHOWN = 10
_SAMPLES = {"cash-equivalent": "ukaea-members.csv", "effective-pension-age": "njps-members.csv"}


class _Files:
    """One calculator's uploads."""

    def __init__(self, name: str) -> None:
        self._name, scheme, sample = name, CALCULATORS[name].scheme, _SAMPLES[name]
        self.factors = FileSlot(
            "factors",
            "Load newer factors",
            lambda picked: read_factors(picked.file, scheme, picked.answers),
            lambda factors: factors.understanding,
            lambda: shipped_file(scheme),
            lambda picked: preview(picked.file, schema("factors"), picked.answers),
        )
        self.members = FileSlot(
            "members",
            "Value a file of members",
            self._valued,
            Understanding.on,
            lambda: Upload(sample, bundled(f"examples/{sample}").read_bytes()),
            lambda picked: preview(picked.file, member_fields(name), picked.answers),
            largest=LARGEST_TABLE,
        )

    def _valued(self, picked: UploadedFile) -> pd.DataFrame:
        factors, columns = self.factors.result, picked.columns
        return value_members(
            self._name,
            picked.file,
            factors=factors,
            columns=columns,
            sheet=picked.sheet,
            rows=picked.rows,
        )

    def act(self, action: str, data: bytes) -> None:
        self.members.act(action, data)
        if self.factors.act(action, data):
            self.members.reread()

    def download(self, action: str) -> tuple[str, bytes] | None:
        verb, _, suffix = action.partition(":")
        if verb == "results" and self.members.result is not None:
            return f"members{suffix}", frame_file(self.members.result, suffix)
        return self.members.download(action) or self.factors.download(action)

    def panels(self) -> str:
        shown = self.factors.panel(folded=True) + self.members.panel()
        if self.members.picked is None or self.members.result is None:
            return shown
        blocks = _results(self._name, self.members.picked.file.name, self.members.result)
        return shown + panel("The file of members", blocks) + html("members.html")


def _results(calculator: str, file: str, frame: pd.DataFrame) -> list[Block]:
    """The first members' figures, and the first that have none. The download has them all."""
    answer, failed = CALCULATORS[calculator].answer, frame["problem"] != ""
    titles = member_fields(calculator).titles
    count = f"Valued: {(~failed).sum():,}. Refused or referred: {failed.sum():,}."
    blocks: list[Block] = [Heading(f"The members in {file}"), Paragraph(count)]

    def add(rows: pd.DataFrame, heading: str, cell: Callable[[Any], str], figure: bool) -> None:
        own = first_headed(frame.columns)
        cells = [(str(n), str(row.iloc[own]), cell(row)) for n, row in rows.head(_SHOWN).iterrows()]
        head = "Line", frame.columns[own], heading
        blocks.extend([Table(head, cells, (8, 32, 60), [2] if figure else [])] if cells else [])
        if len(rows) > _SHOWN:
            blocks.append(Paragraph(f"The download has {len(rows) - _SHOWN:,} more like these."))

    heading = f"{answer.replace('_', ' ').capitalize()} (£)"
    add(frame[~failed], heading, lambda row: f"{row[answer]:,}", figure=True)
    add(frame[failed], "Problem", lambda row: on_screen(row["problem"], titles), figure=False)
    return blocks


class SchemesPage(Page):
    _classes = ("ok-wide-form",)

    def __init__(self) -> None:
        self._tab = next(iter(CALCULATORS))
        self._entries = {name: dict(next(iter(some.values()))) for name, some in EXAMPLES.items()}
        self._files = {name: _Files(name) for name in CALCULATORS}
        super().__init__()

    def respond(self, changes: Values, action: str, data: bytes) -> View:
        self._entries[self._tab].update(changes)
        verb, _, target = action.partition(":")
        if verb == "tab" and target in CALCULATORS:
            self._tab = target
        elif verb == "example":
            self._entries[self._tab] = dict(EXAMPLES[self._tab].get(target, {}))
        files = self._files[self._tab]
        files.act(action, data)
        factors = files.factors.result
        tab, entries = self._tab, Entries({})
        calculator, typed = CALCULATORS[tab], self._entries[tab]
        form = [
            (
                calculator.title,
                [field_for(key, typed, key.name, entries) for key in keys(calculator.model)],
            )
        ]
        quote: Quote | None = None
        referral = ""
        try:
            quote = calculator.work(factors=factors, **filled(typed))
        except ReferralError as error:
            referral = error.problem
        except InputError as error:
            entries.errors[error.field] = error.problem
            entries.hidden.discard(error.field)
        example = next((n for n, own in EXAMPLES[tab].items() if filled(own) == filled(typed)), "")
        # An example never stands in for a file of the user's, even one that is refused.
        filed = bool(example and (files.members.picked or files.members.waiting))
        toolbar = html(
            "schemes_toolbar.html",
            ready=quote is not None,
            examples=EXAMPLES[tab],
            files=files,
            filed=filed,
        )
        if filed:
            view = View(form, entries, "", "The file of members is on show.", toolbar)
            action = action.replace("download:.xlsx", "results:.xlsx")
        elif quote is not None:
            summary: list[Block] = [
                Heading(quote.title),
                *[Paragraph(f"{example}, from the guidance.", lead="An example:")] * bool(example),
                quote.summary_table(),
                Bullets(quote.notes),
            ]
            view = View(form, entries, panel("The result", summary), f"£{quote.value:,}", toolbar)
            view.detail = panel("The working", quote.details())
            if verb == "download":
                document = quote.document()
                document = factors.understanding.added_to(document) if factors else document
                view.download = (
                    f"{'example-' * bool(example)}{tab}{target}",
                    document_file(document, target),
                )
        elif referral:
            view = View(
                form,
                entries,
                html("problem.html", message=referral, faults={}),
                referral,
                toolbar,
            )
        else:
            view = unfinished(form, entries, toolbar)
        if not example and filled(typed):
            view.asks = {"example": "Replace the entries for this member? They are saved nowhere."}
        titles = {name: each.title for name, each in CALCULATORS.items()}
        view.headline = html("tabs.html", tabs=titles, tab=tab) + files.panels() + view.headline
        view.download = view.download or files.download(action)
        return view
