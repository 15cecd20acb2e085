"""Make a deck of slides from each lesson: python -m docs.slides [NOTEBOOK ...]

A deck is the lesson's own cells and saved outputs, cut into blocks. The browser fits the blocks on
slides as the deck opens (deck/deck.js), since only it knows the size of the lecturer's fonts.
"""

import json
import re
import shutil
import sys
from html import escape
from importlib.resources import files
from itertools import pairwise
from pathlib import Path

import jinja2
import nbformat
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from docs.lessons import CHART, LESSONS, NEEDS_JUPYTER, UNANSWERED
from tests.paths import ROOT

DECK = Path(__file__).with_name("deck")
# These lines prepare a notebook, and teach nothing.
_SETTING_UP = re.compile(r"^(import |from \S+ import |pd\.set_option\().*\n?", re.M)
_EXERCISE = re.compile(r"<p><strong>\d+\.\d</strong>")
_STOP_AFTER_FORMULA = re.compile(r'<span class="math inline">(?:(?!</span>).)*</span>[,.:)]+')
_HOW_TO_ANSWER = "<p>Put your answer, or the code that gives it"


def _formula(latex, options):
    return convert(latex.strip(), display="block" if options["display_mode"] else "inline")


_MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin, renderer=_formula)


def _block(html, kind, joined=False):
    """A block is `joined` if it should share a slide with the one before it."""
    return f'<div class="block {kind}"{" data-joined" * joined}>{html}</div>'


def _paragraphs(text):
    """Each heading, paragraph, formula, list and table in some Markdown, as HTML."""
    tokens = _MARKDOWN.parse(text)
    ends = [at + 1 for at, token in enumerate(tokens) if token.level == 0 and token.nesting <= 0]
    for start, end in pairwise([0, *ends]):
        yield _MARKDOWN.renderer.render(tokens[start:end], _MARKDOWN.options, {})


def _prose(text):
    for paragraph in _paragraphs(text):
        # A line must not break between a formula and the punctuation that follows it.
        html = _STOP_AFTER_FORMULA.sub(r'<span class="unbroken">\g<0></span>', paragraph)
        if html.startswith("<h2>"):
            yield html
        elif _EXERCISE.match(html):
            yield _block(html, "prose exercise")
        elif not html.startswith(_HOW_TO_ANSWER):
            follows = ('<div class="math', "<ol>", "<table>", "<p><strong>What to see:")
            yield _block(html, "prose", html.startswith(follows))


def _code(source):
    """The code, cut at each blank line that is not inside a function or a string."""
    source = _SETTING_UP.sub("", source).strip()
    for at, part in enumerate(filter(None, re.split(r"\n{2,}(?=\S)", source))):
        coloured = highlight(part, PythonLexer(), HtmlFormatter(nowrap=True))
        lines = "".join(f"<div>{line or ' '}</div>" for line in coloured.splitlines())
        yield _block(f"<pre>{lines}</pre>", "code", at > 0)


def _output(output):
    data = output.get("data", {})
    if CHART in data:
        chart = escape(json.dumps(data[CHART]))
        return _block(f'<div data-chart="{chart}"></div>', "chart")
    if "image/png" in data:
        image = f'<img alt="The dashboard" src="data:image/png;base64,{data["image/png"]}">'
        return _block(image, "picture")
    if "text/html" in data:
        # A slide has its own style, and lets each column take the width that its text needs.
        html = re.sub(r"<(style|colgroup).*?</\1>", "", data["text/html"], flags=re.S)
        return _block(html, "output", True)
    if data.get("text/markdown") == NEEDS_JUPYTER:
        return _block("<p>Change to the notebook to use this cell's controls.</p>", "cue", True)
    text = output.get("text") or data["text/plain"]
    return _block(f"<pre>{escape(text.rstrip())}</pre>", "output", True)


def blocks(notebook):
    for before, cell in pairwise(notebook.cells):
        if cell.cell_type == "markdown":
            yield from _prose(cell.source)
        elif not UNANSWERED.fullmatch(cell.source):
            draws = any(CHART in output.get("data", {}) for output in cell.outputs)
            # A chart's code is left out, unless it also calculates or the prose speaks of it.
            if not draws or re.search(r"^(assert|def) ", cell.source, re.M) or "`" in before.source:
                yield from _code(cell.source)
            yield from map(_output, cell.outputs)


def _page(name, **values):
    template = jinja2.Template((DECK / name).read_text("utf-8"), autoescape=True)
    return template.render(values)


def _title(path):
    return nbformat.read(path, as_version=4).cells[0].source.splitlines()[0].removeprefix("# ")


def build(paths, folder):
    """Write a deck for each notebook, the files that the decks share, and a list of the decks."""
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(files("plotly") / "package_data/plotly.min.js", folder / "plotly.min.js")
    shutil.copyfile(DECK / "deck.js", folder / "deck.js")
    colours = HtmlFormatter(style="xcode").get_style_defs(".code")
    style = (DECK / "deck.css").read_text("utf-8")
    (folder / "deck.css").write_text(f"{colours}\n{style}", "utf-8")
    for path in paths:
        notebook = nbformat.read(path, as_version=4)
        opening = _MARKDOWN.render(notebook.cells[0].source)
        page = _page("deck.html", title=_title(path), opening=opening, blocks=blocks(notebook))
        (folder / f"{path.stem}.html").write_text(page, "utf-8")
    built = [
        path
        for path in dict.fromkeys([*LESSONS, *paths])
        if (folder / f"{path.stem}.html").exists()
    ]
    decks = {f"{path.stem}.html": _title(path) for path in built}
    (folder / "index.html").write_text(_page("index.html", decks=decks), "utf-8")


if __name__ == "__main__":
    build([Path(name).resolve() for name in sys.argv[1:]] or LESSONS, ROOT / "build/slides")
    print("Open build/slides/index.html")
