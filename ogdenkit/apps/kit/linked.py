"""A dashboard whose entries can be set and watched from Python, pinned, and kept in its address."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any, ClassVar, NamedTuple

import traitlets

from ...core.values.errors import InputError, unknown_choice
from .form import Entries, Field, Groups, Values, defaults
from .page import Page, View, html
from .traits import as_entry, as_value, is_box, is_readable, trait_for
from .url_state import Address, read_address

_UNUSED = "The other entries leave it unused. Leave it out, or change them."
# Longer text that is refused could be a name or a date.
_LONGEST_REFUSED = 5


class Pinned(NamedTuple):
    """One set of entries and its result, to set the next against."""

    entries: Entries
    result: Any
    # As `LinkedPage.files` gave them.
    files: Mapping[str, object]


class LinkedPage(Page):
    """Each entry is a trait. A subclass gives `form` and `answer`, and the type of `result`."""

    # None while there are no figures.
    result = traitlets.Any(None, read_only=True)
    # What is wrong with any entry, by its name.
    problems = traitlets.Dict(read_only=True)
    # For an entry that is not always asked for, the choices that bring it into use.
    implied: ClassVar[Mapping[str, Values]] = {}
    # Entries that may be given before they are needed.
    standing: ClassVar[tuple[str, ...]] = ()
    _opened = False

    def __init__(
        self,
        entries: Mapping[str, object],
        opening: Values | None = None,
        described: Values | None = None,
    ) -> None:
        """`entries` are a caller's values, and `opening` is as the browser would hold it.

        `described` are the values for a loss that the caller gave. `entries` can change them.
        """
        self.values = defaults(self.form()) | (opening or {})
        self.pinned: Pinned | None = None
        self._opening = dict(self.values)
        # Each trait as it was last shown, and those that Python last set.
        self._published: Values = {}
        self._set_last: list[str] = []
        super().__init__()
        fields = self.fields()
        self.add_traits(**{n: trait_for(f, partial(self._field, n)) for n, f in fields.items()})
        self._published = {name: getattr(self, name) for name in fields}
        self.observe(self._follow, list(fields))
        if unknown := [name for name in entries if name not in fields]:
            raise unknown_choice("entry", unknown[0], fields)
        if described:
            self.enter({name: as_entry(fields[name], value) for name, value in described.items()})
        if entries:
            self._set(entries)
        self._publish()
        self._opening = dict(self.values)
        if unused := self._unused():
            raise InputError(unused[0], _UNUSED)
        self._opened = True

    def __setattr__(self, name: str, value: object) -> None:
        """A misspelt entry would otherwise be kept, and change nothing."""
        if self._opened and not name.startswith("_") and not hasattr(self, name):
            slip = unknown_choice("entry", name, self.fields())
            warnings.warn(f"The figures are unchanged. {slip.problem}", stacklevel=2)
        super().__setattr__(name, value)

    def form(self) -> Groups:
        raise NotImplementedError

    def answer(self, changes: Values, action: str, data: bytes) -> View:
        """As `respond`, once `values` has taken the changes."""
        raise NotImplementedError

    def has_file(self) -> bool:
        """Whether the figures rest on something that an address cannot hold."""
        raise NotImplementedError

    def files(self) -> dict[str, object]:
        """What has been read from each file, by its name on the page."""
        return {}

    def opening(self) -> Values:
        """The entries that stand wherever an address says nothing."""
        return dict(self._opening)

    def public(self, entries: Entries) -> Values:
        """Those that differ from the opening ones, and the rate, whose default follows the law.

        Text that cannot be used becomes "?", so that the link is refused where this page is.
        """
        found, opening = {}, self.opening()
        for name, field in self.fields().items():
            entry = entries[name]
            moved = field.shown(entry) != field.shown(opening[name])
            if name not in entries.hidden and field.unit != "date" and (moved or name == "rate"):
                odd = name in entries.errors and is_box(field) and len(entry) > _LONGEST_REFUSED
                found[name] = "?" if odd or not is_readable(field, entry) else entry
        return found

    def fields(self) -> dict[str, Field]:
        return {f.name: f for _, group in self.form() for f in group if f.kind != "button"}

    def _field(self, name: str) -> Field:
        return self.fields()[name]

    def respond(self, changes: Values, action: str, data: bytes) -> View:
        notice = ""
        if action == "address":
            text = data.decode(errors="replace")
            address, notice = read_address(text, self.fields(), self.has_file())
            # A pin that is already held keeps its figure, though its table may since have gone.
            if not (self.pinned and address.pinned in self._addresses(self.pinned.entries)):
                self.pinned = None
            if address.pinned and not self.pinned:
                self.values = self.opening() | address.pinned
                self._pin(self.answer(address.pinned, action, b""))
            self.values, changes = self.opening(), address.entries
        elif action == "pin":
            self._pin(self.shown)
        elif action == "unpin":
            self.pinned = None
        self.values.update(changes)
        view = self.answer(changes, action, data)
        if notice:
            view.headline = html("notices.html", lead="", notices=[notice]) + view.headline
        view.address, view.kept = (
            Address(
                pick(view.entries), self.pinned and pick(self.pinned.entries), self.has_file()
            ).text()
            for pick in (self.public, self._whole)
        )
        return view

    def _whole(self, entries: Entries) -> Values:
        return {name: entries[name] for name in self.fields()}

    def _addresses(self, entries: Entries) -> list[Values]:
        """The entries as they come back from the address, and from the tab's history."""
        texts = (Address(pick(entries)).text() for pick in (self.public, self._whole))
        return [read_address(text, self.fields(), True)[0].entries for text in texts]

    def _pin(self, view: View) -> None:
        if view.result is not None:
            entries = Entries(dict(view.entries.values))
            entries.hidden = view.entries.hidden
            self.pinned = Pinned(entries, view.result, self.files())

    def since_pin(self, entries: Entries) -> list[tuple[str, str, str]]:
        """Each entry that differs from the pinned one: its label, what it was, and what it is."""
        if self.pinned is None:
            return []
        rows = []
        for name, field in self.fields().items():
            was, now = (
                "not used" if name in each.hidden else field.shown(each[name]) or "empty"
                for each in (self.pinned.entries, entries)
            )
            rows += [(field.label, was, now)] if was != now else []
        for label, read in self.files().items():
            if (then := self.pinned.files.get(label)) is not read:
                was = getattr(then, "title", "none")
                new = getattr(read, "title", "none")
                rows.append((label, was, f"another {new}" if new == was else new))
        return rows

    def pin_notes(self, entries: Entries) -> list[str]:
        """The same, as sentences for a download."""
        since = self.since_pin(entries)
        return [f"Since the pin, “{label}” has gone from {a} to {b}." for label, a, b in since]

    def enter(
        self, changes: Values, action: str = "", data: bytes = b"", request: object = None
    ) -> None:
        super().enter(changes, action, data, request)
        if self._published:
            self._publish()

    def _unused(self) -> list[str]:
        """While there are no figures, the form cannot tell what it will need."""
        hidden = self.shown.entries.hidden if self.shown.result is not None else ()
        return [name for name in self._set_last if name in hidden and name not in self.standing]

    def _set(self, given: Mapping[str, object]) -> None:
        fields, hidden = self.fields(), self.shown.entries.hidden
        changes: Values = {}
        for name, value in given.items():
            if value is not None and name in hidden:
                changes |= self.implied.get(name, {})
        changes |= {name: as_entry(fields[name], value) for name, value in given.items()}
        self._set_last = [name for name, value in given.items() if value is not None]
        self.enter(changes)
        self._set_last = self._unused()

    def _follow(self, _change: object) -> None:
        """Take the traits that Python has set. Those that this page has just set are skipped."""
        now = {name: getattr(self, name) for name in self._published}
        if given := {name: value for name, value in now.items() if value != self._published[name]}:
            self._published = now
            self._set(given)

    def _publish(self) -> None:
        """Bring the traits up to date together. One whose box is refused keeps its last value."""
        entries = self.shown.entries
        with self.hold_trait_notifications():
            for name, field in self.fields().items():
                if name not in entries.errors:
                    with suppress(InputError):
                        setattr(self, name, as_value(field, entries[name]))
                self._published[name] = getattr(self, name)
            self.set_trait("problems", dict.fromkeys(self._unused(), _UNUSED) | entries.errors)
            self.set_trait("result", self.shown.result)
