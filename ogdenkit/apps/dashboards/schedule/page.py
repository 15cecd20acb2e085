"""The Schedule dashboard: build a case, see its schedule, and take both away."""

import json
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import partial

from ....core.values.errors import InputError, of_kind
from ....core.values.money import currency_sign, money
from ....core.working.rendering import as_html
from ....files.text import LARGEST, Upload
from ....plots.style import Chart
from ....schedules.casefile import (
    UnfinishedError,
    example_case,
    examples,
    read_case,
    read_keys,
    unfinished_file,
)
from ....schedules.claim import (
    Case,
    Schedule,
    came_with,
    named_files,
    opening_notices,
    with_its_files,
)
from ....schedules.context.item_memory import ItemMemory
from ....schedules.court_documents.lines import pence
from ....schedules.heads import KINDS
from ....schedules.heads.base import Head
from ....schedules.settlement.meeting import NOTES
from ....schedules.templates import STARTS, starting_point
from ...kit.form import Field, Values
from ...kit.model_form import path_of, place_of, section_of
from ...kit.page import Page, View, html
from . import grids, panels
from .attempt import Attempt, in_our_words, worked
from .downloads import FORMATS, KINDS_OF_FILE, file_of, stem
from .editor import Editor
from .form import CaseForm
from .index_upload import IndexUpload
from .item_upload import ItemUpload, RateUpload
from .listing import listing
from .other_side import ACTIONS, OtherSide
from .references import following_rows, give_ids, keys_of
from .table_upload import Attached, TableUpload

_TABS = {
    "heads": "Heads of loss",
    "award": "Form of award",
    "what-if": "What if",
    "counter": "Counter-schedule",
    "offers": "Offers",
    "meeting": "Meeting",
    "check": "Checklist",
}
_DISCARD = dict.fromkeys(
    ("new", "example", "open"), "This case has changes that are not saved. Leave it for another?"
)
_REMOVE = "Remove this file’s rows, with anything that you have typed in their head?"


def _menu(fatal: bool) -> dict[str, type[Head]]:
    kinds = sorted(KINDS.items(), key=lambda item: fatal and item[1].fatal != "only")
    return {kind: head for kind, head in kinds if head.suits(fatal)}


class SchedulePage(Page):
    _classes = ("ok-wide-form", "ok-schedule")

    def __init__(self, case: Case | None) -> None:
        if case is not None:
            of_kind("case", case, Case, "load_case")
        self._editor = editor = Editor((case or example_case("ogden-07")).to_dict())
        self._tab = "heads"
        # Bases and grids that cases may name, and a case that is waiting for one.
        self._files = {str(file): file.data for file in (named_files(case) if case else ())}
        self._waiting: Upload | None = None
        # What the drafter was told of the total when the case was opened.
        self._notices = opening_notices(case) if case else ()
        self._pasting = grids.Pasting(editor, self._sign)
        # How the files of the case that was opened were read, and of any that were loaded since.
        self._read = list(case.understanding) if case else []
        # The entries of the example that was last opened.
        self._example = "" if case else json.dumps(editor.entries)
        # The latest schedule that was complete, and what the entries give now.
        self._schedule: Schedule | None = None
        self._attempt, self._memory = Attempt(), ItemMemory()
        # The entries as they were last worked, and as they were last opened or saved.
        self._worked, self._saved = "", json.dumps(editor.entries)
        # The checklist as it was last shown, and the download that waits for it to be read.
        self._checked: tuple[str, ...] | None = None
        self._asked = ""
        self._other = OtherSide(editor, self._files.get)
        self._indices = IndexUpload(editor, lambda: self.case)
        self._table = TableUpload(editor, self._trial_year)
        self._items, self._rates = ItemUpload(editor, self._sign), RateUpload(editor, self._sign)
        super().__init__()

    @property
    def case(self) -> Case | None:
        """The case as it last stood complete."""
        return self._schedule.case if self._schedule else None

    @property
    def _complete(self) -> Schedule | None:
        return None if self._attempt.problems else self._attempt.schedule

    def _trial_year(self) -> int:
        return (self.case.trial_date if self.case else date.today()).year

    def _sign(self) -> str:
        return currency_sign(self._editor.entries.get("currency", "").strip().upper() or "GBP")

    def _set(self, changes: Values) -> None:
        with following_rows(self._editor.entries):
            for path, value in changes.items():
                if ":" not in path:
                    self._editor.set(path, value)

    def replay(self, changes: Values, action: str, data: bytes) -> None:
        """The case is not worked again for each thing that was typed."""
        with suppress(InputError):
            self._set(changes)
        if action:
            self._work()
            self.shown = self._view("")
            super().replay({}, action, data)

    def respond(self, changes: Values, action: str, data: bytes) -> View:
        verb, _, target = action.partition(":")
        refusal, file = "", None
        try:
            self._set(changes)
            if verb in ACTIONS:
                self._work()
            with following_rows(self._editor.entries):
                self._act(verb, target, data)
            self._work()
            file = self._file(verb, target)
        except InputError as error:
            place = (
                place_of(self._editor.entries, path_of(error.field))
                if verb != "open"
                else error.field
            )
            refusal = str(InputError(place, in_our_words(error.problem)))
            self._work()
        self._table.follow()
        self._items.follow()
        for upload in (self._indices, self._table, self._items, self._rates):
            file = file or upload.slot.download(action)
        view = self._view(refusal)
        view.download = self._table.made if action == "table-save" else file
        return view

    def _view(self, refusal: str) -> View:
        editor, attempt, current = self._editor, self._attempt, self._complete
        fault = None
        if attempt.problems:
            path, problem = next(iter(attempt.problems.items()))
            fault = {
                "place": place_of(editor.entries, path),
                "problem": problem,
                "section": section_of(path),
            }
        latest = attempt.schedule or self._schedule or attempt.so_far
        total = money(latest.total, latest.case.currency) if latest else ""
        form, fatal = self._form(total), "deceased" in editor.entries
        if current and self._tab == "check":
            self._checked = current.case.schedule().checklist().points
        context = {
            "editor": editor,
            "fault": fault,
            # A grid lists its own faults, so that it does not move while it is typed in.
            "in_grid": any(
                path not in form.entries.values
                for path in list(attempt.problems)[:1]
                if path in form.entries.errors
            ),
            "example": self._worked == self._example,
            "pasted": self._pasting.slot,
            "left_out": attempt.rows_left_out,
            "unfinished": not (attempt.schedule or self._schedule),
            "refusal": refusal,
            "notices": (*self._notices, *self._other.notices()),
            "total": total,
            "schedule": current,
            "sections": listing(editor.entries["heads"], attempt),
            "tab": self._tab,
            "tabs": _TABS,
            "fatal": fatal,
            "kinds": _menu(fatal),
            "starts": {name: title for name, (title, _) in STARTS.items()},
            "examples": examples(),
            "downloads": FORMATS,
            "asked": self._asked,
            "largest": LARGEST,
            "table": self._table,
            "money": money,
            "pence": pence,
            "indices": self._indices.slot,
            "items": self._items.slot,
            "rates": self._rates.slot,
            "other": self._other,
            **self._meeting(current),
        }
        unsaved = self._worked != self._saved
        word = current.award.summary[-1].label if current else ""
        return View(
            form.groups,
            form.entries,
            html("schedule.html", **context),
            f"Please check: {fault['place']}." if fault else f"{word}: {total}",
            toolbar=html("schedule_toolbar.html", **context),
            later=partial(self._later, current),
            last=partial(panels.about, current, editor.section)
            if current and self._tab == "heads"
            else None,
            draft=editor.draft(),
            unsaved=unsaved,
            asks=(_DISCARD if unsaved else {}) | {"items-remove": _REMOVE},
            asks_if_edited=_DISCARD,
        )

    def _meeting(self, current: Schedule | None) -> dict[str, object]:
        found: dict[str, object] = {"meeting": None, "unmet": "", "meeting_notes": NOTES}
        try:
            return (
                found | {"meeting": self._other.meeting(current)}
                if current and self._tab == "meeting"
                else found
            )
        except InputError as error:
            return found | {"unmet": str(error)}

    def _form(self, total: str) -> CaseForm:
        form, attempt = CaseForm(self._editor.entries, self._editor.section), self._attempt
        entries, tables = (
            form.entries,
            [f.name for _, g in form.groups for f in g if f.kind == "grid"],
        )
        for path, problem in attempt.problems.items():
            if path in entries.values or path.startswith(tuple(f"{name}." for name in tables)):
                entries.errors[path] = problem
                entries.hidden.discard(path)
        for name in tables:
            sums, rows = attempt.row_sums(name), range(len(entries.values[name]))
            entries.values[f"{name}:sums"] = [pence(sums.get(row)) for row in rows]
            pasted, said = self._pasting.said
            entries.values[f"{name}:said"] = said if pasted == name else []
            if attempt.schedule and sums:
                these = money(
                    sum(sums.values(), Decimal()), attempt.schedule.case.currency, pence=True
                )
                yearly = " a year" if name.endswith((".lines", ".costs")) else ""
                without = ", without the marked rows" if attempt.problems else ""
                entries.hints[name] = (
                    f"These rows: {these}{yearly}. The whole case: {total}{without}."
                )
        return form

    def _grid(self, name: str) -> Field | None:
        fields = (each for _, group in self.shown.form for each in group)
        return next((each for each in fields if each.name == name and each.columns), None)

    def _act(self, verb: str, target: str, data: bytes) -> None:
        editor, (path, _, rest) = self._editor, target.partition(":")
        match verb:
            case "new" if (target or "blank") in STARTS:
                self._start({"trial_date": date.today(), **starting_point(target or "blank")})
            case "lump-sum" | "periodical":
                editor.pay(target, verb)
            case _ if verb.startswith("indices") and self._complete:
                self._indices.act(f"{verb}:{target}", data)
            case _ if verb.startswith(("items", "hourly")):
                slot = (self._items if verb.startswith("items") else self._rates).slot
                gone = slot.picked.file.name if slot.picked and verb.endswith("-remove") else ""
                self._read = [each for each in self._read if each.file != gone]
                (self._items if verb.startswith("items") else self._rates).act(
                    f"{verb}:{target}", data
                )
                self._note_files()
            case _ if verb.startswith("pasted-"):
                self._pasting.act(f"{verb}:{target}", data)
            case "example":
                self._start(example_case(target).to_dict())
                self._example = self._saved
            case "open":
                self._open(Upload(target, data))
            case _ if verb.startswith("table"):
                if attached := self._table.act(f"{verb}:{target}", data):
                    self._attach(attached)
            case "restore":
                self._restore(data)
            case _ if verb in ACTIONS:
                self._other.act(verb, target, data, self._complete, self._worked == self._example)
                self._tab = "heads" if verb == "answer" else self._tab
            case "tab" if target in _TABS:
                self._tab, self._asked = target, ""
                if target == "offers":
                    editor.open("settlement")
            case "edit":
                editor.open(target)
            case "head":
                editor.add_head(target)
            case "up" | "down":
                with suppress(ValueError):
                    editor.move(path, int(rest or (-1 if verb == "up" else 1)))
            case "add" | "insert" | "remove" | "copy":
                getattr(editor, verb)(target)
            case "undo" | "redo":
                getattr(editor, verb)()
                self._pasting.said = "", []
            case "sort" if grid := self._grid(path):
                grids.sort(editor, grid, rest)
            case "paste" if (grid := self._grid(path)) and rest.replace(":", "", 1).isdecimal():
                row, column = map(int, rest.split(":"))
                self._pasting.paste(grid, row, column, data)
            case _ if verb in KINDS_OF_FILE or verb == "serve":
                give_ids(editor.entries)

    def _open(self, file: Upload) -> None:
        self._waiting = file
        try:
            opened = read_case(*file, self._files.get)
        except UnfinishedError:
            self._start(read_keys(*file))
        else:
            self._start(opened.to_dict())
            self._notices, self._read = opening_notices(opened), list(opened.understanding)
            self._editor.other = list(came_with(opened).other_side or ())

    def _note_files(self) -> None:
        """A file that is read again, with other choices, takes the place of its first reading."""
        items, rates = self._items.slot.result, self._rates.slot.result
        for new in filter(
            None, (items.understanding if items else None, rates[1] if rates else None)
        ):
            self._read = [*(each for each in self._read if each.file != new.file), new]

    def _restore(self, data: bytes) -> None:
        try:
            draft = json.loads(data)
            other = [str(text) for text in draft.get("other", ())]
            self._start(draft["entries"], draft["section"])
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise InputError("draft", "It is damaged, and cannot be restored.") from None
        self._editor.other, self._saved = other if len(other) == 2 else [], ""

    def _attach(self, attached: Attached) -> None:
        """A basis or a grid: for the case that asked for it, or else for the one on show."""
        file = attached.file
        self._files[file.name], self._worked = file.data, ""
        if self._waiting and file.name.encode() in self._waiting.data:
            self._open(self._waiting)
        else:
            self._editor.set(attached.key, file.name)

    def _start(self, keys: object, section: object = "case") -> None:
        self._editor.replace(keys, section)
        self._editor.other, self._saved = [], json.dumps(self._editor.entries)
        for upload in (self._indices, self._items, self._rates, self._pasting):
            upload.slot.clear()
        self._waiting, self._notices, self._checked = None, (), None
        self._pasting.said, self._read = ("", []), []
        self._schedule, self._worked, self._tab = None, "", "heads"

    def _work(self) -> None:
        entries = json.dumps(self._editor.entries)
        if entries != self._worked:
            self._attempt, self._worked = (
                worked(self._editor.entries, self._files.get, self._memory),
                entries,
            )
            if complete := self._complete:
                self._schedule = complete
                self._indices.follow(complete.case)

    def _file(self, verb: str, suffix: str) -> tuple[str, bytes] | None:
        if verb not in (*KINDS_OF_FILE, "serve"):
            return None
        # A file is made from a schedule that is worked afresh, with all its notes.
        schedule, entries = self._complete and self._complete.case.schedule(), self._editor.entries
        if verb == "serve" and schedule and suffix in FORMATS:
            # The checklist is shown first, unless it has been seen as it stands.
            if schedule.checklist().points not in ((), self._checked):
                self._tab, self._asked = "check", suffix
                return None
            verb = "download"
        if verb not in KINDS_OF_FILE:
            return None
        saving, file = (verb, suffix) == ("download", ".toml"), None
        if schedule and saving:
            whole = with_its_files(schedule.case, self._read, self._editor.other)
            file = file_of(verb, suffix, whole.schedule(), self._other)
        elif schedule:
            file = file_of(verb, suffix, schedule, self._other)
        elif saving:
            file = (
                f"{stem(entries.get('title', ''))}-unfinished.toml",
                unfinished_file(keys_of(entries)),
            )
        self._saved = self._worked if saving else self._saved
        return file

    def _later(self, schedule: Schedule | None) -> tuple[str, list[Chart]]:
        try:
            panel = panels.for_tab(self._tab, schedule, self._editor.section, self._other.schedule)
        except InputError as error:
            place = place_of(self._editor.entries, path_of(error.field))
            return html(
                "problem.html", message=f"{place}: {in_our_words(error.problem)}", faults={}
            ), []
        return html("schedule_panel.html", panel=panel, as_html=as_html), panel.charts
