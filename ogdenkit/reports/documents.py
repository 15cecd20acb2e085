"""A document as a file. Each format's library is loaded only when it is used."""

from importlib import import_module

from ..core.values.errors import InputError, listed
from ..core.working.blocks import Document
from ..files.text import Source

_WRITERS = {
    ".docx": "word",
    ".xlsx": "worksheets",
    ".pdf": "pdf",
    ".html": "web",
    ".csv": "csv",
    ".json": "web",
}
_WITH_CHARTS = (".docx", ".pdf", ".html")


def check_format(suffix: str, template: Source | None) -> None:
    if suffix not in _WRITERS:
        raise InputError("path", f"End the file's name with {listed(_WRITERS)}.")
    if template is not None and suffix != ".docx":
        raise InputError("template", "It is only for Word. End the file's name with .docx.")


def document_file(document: Document, suffix: str, template: Source | None = None) -> bytes:
    check_format(suffix, template)
    if document.pictures() and suffix not in _WITH_CHARTS:
        raise InputError("path", f"It has charts. End the file's name with {listed(_WITH_CHARTS)}.")
    writer = getattr(import_module(f".{_WRITERS[suffix]}", __package__), f"document_{suffix[1:]}")
    return bytes(writer(document, *(() if template is None else (template,))))
