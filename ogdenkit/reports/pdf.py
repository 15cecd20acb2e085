"""The one writer of PDF. Typst sets `page.typ`, and takes the document as data, never as markup."""

import json
import re
from collections.abc import Mapping
from pathlib import Path

import typst

from ..core.values.errors import InputError
from ..core.working.blocks import Block, Bullets, Document, Noted, Paragraph, Picture, Table, runs
from .pictures import as_png
from .tall_rows import is_short, tall_rows

# Points between the margins of page.typ.
_PORTRAIT, _LANDSCAPE = 482, 728


def _cell(text: str) -> dict[str, object]:
    first, _, note = text.partition("\n") if isinstance(text, Noted) else (text, "", "")
    return {"text": list(runs(first)), "note": note}


def _data(block: Block, page: float, images: Mapping[Picture, bytes]) -> dict[str, object]:
    found = {"kind": type(block).__name__, **vars(block)}
    match block:
        case Paragraph(text):
            found["text"] = list(runs(text))
        case Bullets():
            found["items"] = [(label, list(runs(item))) for label, item in block.labelled("•")]
        case Picture():
            found["figure"] = images[block]
        case Table():
            found["size"] = size = 9 if len(block.widths) > 6 else 10
            found["widths"] = widths = block.fitted(page, size)
            tall = tall_rows(block, widths, size)
            marks = {"bold": set(block.bold), "group": set(block.groups), "tall": set(tall)}
            found["rows"] = [
                {"cells": list(map(_cell, row))} | {mark: at in marks[mark] for mark in marks}
                for at, row in enumerate(block.texts)
            ]
            found["short"] = is_short(block, widths, size)
    return found


def document_pdf(document: Document) -> bytes:
    page = _LANDSCAPE if document.landscape else _PORTRAIT
    images = as_png(document.pictures())
    data = vars(document) | {"blocks": [_data(block, page, images) for block in document.blocks]}
    inputs = {"document": json.dumps(data, default=list)}
    layout = Path(__file__).with_name("page.typ").read_bytes()
    try:
        # PDF/A forbids the empty box that Typst would otherwise print for a letter in no font.
        return bytes(typst.compile(layout, sys_inputs=inputs, pdf_standards=["a-2b"]))
    except typst.TypstError as error:
        letters = re.search(r'the text `?"(.*?)"`? could not be displayed', str(error))
        if letters is None:
            raise
        raise InputError(
            "PDF",
            f"No font on this computer can print “{letters[1]}”. If it is a pasted symbol, "
            "retype it. If it is a letter, install a font for its script, such as one of the Noto "
            "fonts, or export to Word and save that as a PDF.",
        ) from None
