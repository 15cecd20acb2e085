"""Check each figure in a lesson's prose against what the lesson computes.

Finding a figure somewhere in the outputs would prove little, since the prose could have taken it
from the wrong place. So `course/figures.toml` ties each phrase to the Python that gives its
figures, and that is evaluated in the lesson's own kernel, after its last cell. A figure that has no
phrase there is a fault, unless it is a reference or is an input to the code in its section.
"""

import ast
import json
import re
import tomllib
from typing import NamedTuple

from tests.paths import ROOT

FIGURES = ROOT / "course/figures.toml"
# A figure that is said to be approximate may be out by this share of itself.
_ROUGHLY = 0.12
_COUNTS = [
    "one",
    "two",
    "three",
    "four",
    "five",
    "six",
    "seven",
    "eight",
    "nine",
    "ten",
    "eleven",
    "twelve",
]
_WORDS = {word: n for n, word in enumerate(_COUNTS, 1)} | {
    "fifteen": 15,
    "sixteen": 16,
    "twenty": 20,
    "forty": 40,
}
_SHARES = {"half": 2, "third": 3, "quarter": 4, "fifth": 5, "tenth": 10, "hundredth": 100}
_MULTIPLES = {"twice": 2, "double": 2, "doubled": 2, "halved": 0.5, "half": 0.5}
_DECADES = {"fifties": 50, "sixties": 60, "seventies": 70, "eighties": 80, "nineties": 90}
_COUNT = "|".join(_WORDS)
_FIGURE = re.compile(
    rf"""(?:(?P<rough>about|nearly|almost|roughly|around)\ |(?P<above>more\ than|at\ least|over)[ ]
        |(?P<below>less\ than|under)\ )?
    (?:S?\\?[£$])?(?<![\w.])
    (?:(?P<digits>-?\d+(?:,\d{{3}})*(?:\.\d+)?)(?P<scale>%|\ million)?(?!\w)
      |(?P<parts>a|{_COUNT})\ (?P<share>{"|".join(_SHARES)})s?\b
      |(?P<word>{"|".join((*_MULTIPLES, *_DECADES))})\b
      |(?P<count>{_COUNT})
        (?=\ (?:more\ )?(?:times|years|months|per\ cent|points)\b|\ in\ (?:{_COUNT})\b))""",
    re.X | re.I,
)
_NOT_PROSE = re.compile(
    r"""```.*?```|`[^`]*`|\$\$.*?\$\$|(?<!\\)\$[^$]*\$
    |^\#\ \d+\.|^\d\.\ |^\*\*\d+\.\d\*\*
    # References to a place in a publication, to a law report, and to a year or a day.
    |\b(?:paragraph|table|example|lesson|exercise|section|footnote|paper|level|ashe)s?
        \ [A-Z]?\.?\d+(?:\.\d+)?(?:(?:,\ |\ to\ |\ and\ )\d+(?:\.\d+)?\b(?!,\d|%))*
    |\[\d{4}\]\ (?:\d\ )?[A-Z]+(?:\ Civ)?\ \d+
    |\b(?:\d\d?\ [A-Z][a-z]+\ )?(?:19|20)\d\d\b|GM\(\d,\d\)|ARIMA\([\d,]+\)""",
    re.X | re.I | re.M | re.S,
)
# It is defined in the kernel, for figures that only the full back-tests can give.
_PREAMBLE = f"""
import json as _json, pathlib as _pathlib, numpy as np, ogdenkit as ok
def validated(section, column):
    page = _pathlib.Path({str(ROOT / "docs/validation.md")!r}).read_text("utf-8")
    rows = [line.split("|") for line in page.split(f"## {{section}}\\n")[1].splitlines()]
    head = next([cell.strip() for cell in row] for row in rows if row[1:])
    every = next(row for row in rows if "**All**" in "".join(row))
    return float(every[head.index(column)].strip(" *%")) / 100
"""


class Figure(NamedTuple):
    text: str
    start: int
    end: int
    value: float
    # The values that the words would be true of.
    low: float
    high: float


def _figure(found):
    word = (found["word"] or "").lower()
    if found["digits"]:
        scale = {"%": 0.01, " million": 1e6, None: 1}[found["scale"]]
        value = float(found["digits"].replace(",", "")) * scale
        reach = scale * 10 ** -len(found["digits"].partition(".")[2]) / 2
    elif found["share"]:
        value = _WORDS.get(found["parts"].lower(), 1) / _SHARES[found["share"].lower()]
        reach = 0.005
    elif word in _DECADES:
        value, reach = _DECADES[word] + 5, 5
    else:
        value = _MULTIPLES.get(word) or _WORDS[found["count"].lower()]
        reach = 0.005 if word else 0.5
    if found["rough"]:
        reach = max(reach, abs(value) * _ROUGHLY)
    low, high = value - reach * 1.000001, value + reach * 1.000001
    if found["above"] or found["below"]:
        low, high = (value, float("inf")) if found["above"] else (-float("inf"), value)
    return Figure(found[0], *found.span(), value, low, high)


def figures_in(text):
    """Each figure in some Markdown, whether it is in digits or in words."""
    prose = _NOT_PROSE.sub(lambda found: "_" * len(found[0]), text)
    return [_figure(found) for found in _FIGURE.finditer(prose)]


def _inputs(code):
    """The numbers that are written in some code."""
    found = set()
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
            found.add(node.value)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            found.update(abs(each.value) for each in figures_in(node.value))
    return {round(each, 9) for each in found}


def entries_for(path):
    """A lesson's phrases that are `computed`, each with its Python, and those that are `cited`."""
    entries = tomllib.loads(FIGURES.read_text("utf-8")).get(path.name[:2], {})
    return {"computed": {}, "cited": {}} | entries if path.parent.name == "notebooks" else None


def probe(entries):
    """The code of a last cell, which prints the value of each expression as JSON."""
    values = "".join(
        f"    {code!r}: [float(f'{{each:.9g}}') for each in np.ravel([{code}]).astype(float)],\n"
        for code in entries["computed"].values()
    )
    return f"{_PREAMBLE}\nprint(_json.dumps({{\n{values}}}))"


def probed(cell):
    return json.loads("".join(output.text for output in cell.outputs))


def _sections(notebook, solutions):
    """Each cell of prose, with the numbers in the code under its heading, or in its solution."""
    sections = [[]]
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and re.match(r"## |\*\*\d+\.\d\*\*", cell.source):
            sections.append([])
        sections[-1].append(cell)
    for cells in sections:
        code = [cell.source for cell in cells if cell.cell_type == "code"]
        prose = [cell.source for cell in cells if cell.cell_type == "markdown"]
        inputs = _inputs("\n".join([*code, *(solutions.get(text, "") for text in prose)]))
        yield from ((text, inputs) for text in prose)


def faults(notebook, entries, solutions):
    """What is wrong with a lesson's figures. `solutions` gives the code for each exercise."""
    values, found, unused = notebook.metadata.get("figures", {}), [], set()
    phrases = entries["computed"] | entries["cited"]
    unused.update(phrases)
    for text, inputs in _sections(notebook, solutions):
        figures = figures_in(text)
        loose = set(figures)
        for phrase in (each for each in phrases if each in text):
            start = text.index(phrase)
            inside = [f for f in figures if start < f.end <= start + len(phrase)]
            loose -= set(inside)
            unused -= {phrase} if inside else set()
            if phrase in entries["computed"]:
                given = values.get(phrases[phrase], [])
                pairs = zip(inside, given, strict=False)
                if len(inside) != len(given) or not all(f.low <= v <= f.high for f, v in pairs):
                    found.append(f"“{phrase}” is not what the lesson computes: {given}")
        for each in sorted(loose, key=lambda figure: figure.start):
            exact = re.fullmatch(r"\W*[\d,.]+%?", each.text)
            if not (exact and round(abs(each.value), 9) in inputs):
                around = text[max(each.start - 25, 0) : each.end + 15]
                found.append(f"Nothing checks “{each.text}”, in: {around}")
    return found + [f"No figure in the lesson is in the phrase “{each}”" for each in sorted(unused)]
