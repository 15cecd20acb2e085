"""A report as one HTML page, and as JSON."""

import json
from pathlib import Path

import jinja2

from ..core.working.blocks import Bullets, Document, Paragraph, Table
from ..core.working.rendering import as_html
from ..core.working.steps import Step


def document_html(document: Document) -> bytes:
    source = Path(__file__).with_name("page.html").read_text("utf-8")
    template = jinja2.Template(source, autoescape=True)
    body = as_html(document.blocks, anchors=True)
    return str(template.render(vars(document), body=body, contents=document.contents())).encode()


def json_tables(document: Document) -> list[list[dict[str, object]]]:
    return [
        [
            {
                title: cell.plain if isinstance(cell, Step) else cell
                for title, cell in zip(block.head or ("item", "value"), row, strict=True)
            }
            for row in block.rows
        ]
        for block in document.blocks
        if isinstance(block, Table)
    ]


def as_json(content: object) -> bytes:
    return json.dumps(content, default="{:f}".format, ensure_ascii=False, indent=1).encode()


def marked(mark: Paragraph | None = None) -> dict[str, str]:
    return {"privileged": mark.plain()} if mark else {}


def document_json(document: Document) -> bytes:
    notes = [
        item for block in document.blocks if isinstance(block, Bullets) for item in block.items
    ]
    marks = [b for b in document.blocks[:1] if isinstance(b, Paragraph) and b.lead == "Privileged."]
    return as_json(
        {**marked(*marks), "title": document.title, "tables": json_tables(document), "notes": notes}
    )
