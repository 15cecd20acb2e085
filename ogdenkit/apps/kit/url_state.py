"""A form's entries as the part of an address after the #, and back again."""

from collections.abc import Mapping
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode

from ...core.values.errors import listed, quoted
from .form import Field, Values

_PIN, _FILE = "pin.", "file"
_NO_FILE = "This view also used a file, which an address cannot hold. Add the file again."


class Address(NamedTuple):
    entries: Values
    pinned: Values | None = None
    # Whether the view rests on an uploaded file too.
    file: bool = False

    def text(self) -> str:
        pairs = [(name, _written(entry)) for name, entry in self.entries.items()]
        pairs += [(_PIN + name, _written(entry)) for name, entry in (self.pinned or {}).items()]
        return urlencode([*pairs, (_FILE, "yes")] if self.file else pairs, safe=",")


def _written(entry: Any) -> str:
    if isinstance(entry, bool):
        return "yes" if entry else "no"
    return entry if isinstance(entry, str) else ",".join(entry)


def read_address(text: str, fields: Mapping[str, Field], has_file: bool) -> tuple[Address, str]:
    """The entries that this form can take, and a notice of any that it cannot."""
    entries: Values = {}
    pinned: Values = {}
    unused, notices = [], []
    for key, value in parse_qsl(text, keep_blank_values=True):
        name = key.removeprefix(_PIN)
        field = fields.get(name)
        if key == _FILE:
            notices += [] if has_file else [_NO_FILE]
            continue
        entry: Any = value
        if field and field.kind == "check":
            entry = {"yes": True, "no": False}.get(value.lower())
        elif field and field.kind == "checks":
            asked = list(filter(None, value.split(",")))
            entry = [item for item in asked if item in field.options]
            unused += [] if entry == asked else [f"all of “{field.label}”"]
        elif field:
            entry = {option.lower(): option for option in field.options}.get(value.lower(), value)
        if field and field.accepts(entry):
            (entries if key == name else pinned)[name] = entry
        else:
            unused.append(f"“{field.label}”" if field else quoted(key))
    if unused:
        names = listed(list(dict.fromkeys(unused))[:8])
        notices.append(f"This page could not take {names} from the address. Check the entries.")
    return Address(entries, pinned or None), " ".join(notices)
