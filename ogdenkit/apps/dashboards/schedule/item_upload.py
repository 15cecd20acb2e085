"""A spreadsheet of items or of hourly rates, whose rows are copied into the case being edited."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from pathlib import Path

from ....files.columns import schema
from ....files.preview import preview
from ....files.questions import FileAnswers
from ....files.text import Upload
from ....reports.csv_cells import csv_text
from ....schedules.case.hourly_rates import HourlyRate
from ....schedules.case.item_file import ITEM_KINDS, kind_of, read_items
from ....schedules.case.rate_file import read_rates
from ....schedules.heads import KINDS
from ...kit.form import Field, Values
from ...kit.model_form import as_entries
from ...kit.upload import FileSlot, UploadedFile
from .editor import Editor

_KINDS = {"": "As its headings show", **{kind: KINDS[kind].title for kind in ITEM_KINDS}}


def _sample_items() -> Upload:
    day = f"{date.today():%d/%m/%Y}"
    rows = [
        ("Date", "Description", "Quantity", "Unit", "Rate", "Amount", "Page"),
        (day, "Travel to the clinic (made up)", 20, "miles", "0.45", "", "C1"),
        (day, "Parking (made up)", "", "", "", "3.50", "C2"),
    ]
    return Upload("made-up-receipts.csv", csv_text(rows).encode())


def _sample_rates() -> Upload:
    rows = [(f"{date.today().year - back}-04-01", 13 - back, 16 - back) for back in (3, 2, 1, 0)]
    return Upload(
        "made-up-hourly-rates.csv", csv_text([("From", "Basic", "Aggregate"), *rows]).encode()
    )


class ItemUpload:
    """A file fills the open head if that is an empty table of its kind, or else adds a head."""

    def __init__(self, editor: Editor, sign: Callable[[], str]) -> None:
        self._editor = editor
        self.slot = FileSlot(
            "items",
            "Add items from a spreadsheet",
            lambda p: read_items(p.file, sign(), self._kind(p), p.answers),
            lambda found: found.understanding,
            _sample_items,
            lambda p: preview(p.file, schema(self._kind(p)), p.answers),
            lambda _: [Field("kind", "Kind of table", "select", options=_KINDS)],
        )
        # The id of the head that was filled, and whether it was added for the file.
        self._head, self._added = "", False
        # Whether an equipment list was open when the file came.
        self._for_equipment = False

    def _open_head(self) -> Values:
        editor = self._editor
        return editor.at(editor.section) if editor.section.startswith("heads.") else {}

    def _kind(self, picked: UploadedFile) -> str:
        """Headings that suit both kinds, like Item and Cost, are for the list that was open."""
        top = preview(picked.file, schema("expenses"), replace(picked.answers, columns=None))
        headings = top.headings if top else []
        suits = schema("equipment-list").is_header(headings, FileAnswers()) and "date" not in (
            top.chosen if top else ()
        )
        opened = "equipment-list" if self._for_equipment and suits else None
        return picked.choice("kind") or opened or kind_of(headings, picked.answers)

    def _place(self) -> int | None:
        return next(
            (at for at, h in enumerate(self._editor.entries["heads"]) if h["id"] == self._head),
            None,
        )

    def act(self, action: str, data: bytes) -> None:
        editor, before = self._editor, self.slot.picked
        if action.startswith(f"{self.slot.name}:"):
            self._for_equipment = self._open_head().get("kind") == "equipment-list"
        if not self.slot.act(action, data):
            return
        found, picked, at = self.slot.result, self.slot.picked, self._place()
        # Other choices for the same file start again, but another file is another head.
        if at is not None and before and (picked is None or picked.file is before.file):
            editor.remember()
            editor.entries["heads"][at]["items"] = []
            editor.open(f"heads.{at}")
            if self._added and (found is None or found.kind != editor.entries["heads"][at]["kind"]):
                editor.remove(f"heads.{at}")
        if found is None or picked is None:
            return
        head = self._open_head()
        if head.get("kind") == found.kind and not any(map(any, map(dict.values, head["items"]))):
            editor.remember()
            self._added &= head["id"] == self._head
        else:
            editor.add_head(
                found.kind,
                Path(picked.file.name).stem.replace("-", " ").replace("_", " ").capitalize()[:100],
            )
            head, self._added = editor.at(editor.section), True
        head["items"], head["to_be_confirmed"] = [dict(row) for row in found.rows], False
        self._head = head["id"]

    def follow(self) -> None:
        """The file is no longer in use once its rows have gone."""
        at = self._place()
        if self.slot.result and (at is None or not self._editor.entries["heads"][at].get("items")):
            self.slot.clear()


class RateUpload:
    def __init__(self, editor: Editor, sign: Callable[[], str]) -> None:
        self._editor = editor
        self.slot = FileSlot(
            "hourly",
            "Load hourly rates",
            lambda p: read_rates(p.file, sign(), p.answers),
            lambda found: found[1],
            _sample_rates,
            lambda p: preview(p.file, schema("hourly-rates"), p.answers),
        )

    def act(self, action: str, data: bytes) -> None:
        """A file's rates replace those of the same names, and those of the file before."""
        editor, before = self._editor, self.slot.result
        if self.slot.act(action, data):
            rates = self.slot.result[0] if self.slot.result else []
            gone = {each.name.casefold() for each in (*rates, *(before[0] if before else ()))}
            kept = [
                row
                for row in editor.entries["hourly_rates"]
                if row.get("name", "").casefold() not in gone
            ]
            editor.remember()
            editor.entries["hourly_rates"] = [
                *kept,
                *(as_entries(HourlyRate, dict(each)) for each in rates),
            ]
            editor.open("rates")
