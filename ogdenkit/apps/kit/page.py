"""A dashboard: a form, results and charts, in one widget.

One widget with native controls opens faster than dozens, and gives the browser real labels.
"""

import sys
import traceback
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import traitlets

from ...core.values.errors import listed
from ...core.working.blocks import Block
from ...core.working.rendering import as_html
from ...plots.style import Chart, Drawing
from .form import Entries, Field, Groups, Values, field_named
from .transport import Widget

_HERE = Path(__file__).parents[1]
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(_HERE / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    auto_reload=False,
)
_SHOWN = (
    "headline",
    "brief",
    "toolbar",
    "detail",
    "draft",
    "asks",
    "asks_if_edited",
    "unsaved",
    "address",
    "kept",
)
_REQUESTS_KEPT = 50
_FAULT = "Something went wrong on our side, and these figures were not worked. Try another entry."


def html(template: str, **context: object) -> str:
    return _TEMPLATES.get_template(template).render(context)


def panel(label: str, blocks: Iterable[Block], refusal: str = "") -> str:
    return html("document.html", label=label, body=as_html(blocks), refusal=refusal)


def plotly_script() -> Path:
    return Path(str(files("plotly") / "package_data" / "plotly.min.js"))


def _nothing() -> tuple[str, Sequence[Chart]]:
    return "", ()


@dataclass
class View:
    """What a page shows. In its HTML, a button, list or file input sends its `data-action`."""

    form: Groups
    entries: Entries
    headline: str
    brief: str
    toolbar: str = ""
    detail: str = ""
    # Slower work, done after the rest has been sent: more HTML, and the charts.
    later: Callable[[], tuple[str, Sequence[Chart | Drawing]]] = _nothing
    # Slower still: HTML to stand below the charts, in place of `detail`.
    last: Callable[[], str] | None = None
    # Entries that reach beyond the form on show. The action "restore" must take them back.
    draft: str | None = None
    # By an action's verb, what to ask before it discards work.
    asks: dict[str, str] = field(default_factory=dict)
    # The same, for when the only work is an entry that has yet to reach Python.
    asks_if_edited: dict[str, str] = field(default_factory=dict)
    # Whether leaving the page would lose work that is in no file.
    unsaved: bool = False
    # The name and contents of a file to download.
    download: tuple[str, bytes] | None = None
    # Whether that file is handed to another dashboard in this browser, and not saved.
    carried: bool = False
    # What the figures came from, for a caller in Python.
    result: Any = None
    # The entries for the page's address, and all of them, for the tab's own history.
    address: str | None = None
    kept: str | None = None
    # Entries that are in use, and yet not on show.
    left_out: set[str] = field(default_factory=set)


def faults_of(form: Groups, entries: Entries) -> dict[str, str]:
    """Each refusal, by the label of its field."""
    labels = {each.name: each.label for _, group in form for each in group}
    return {f"“{labels[name]}”": text for name, text in entries.errors.items()}


def unfinished(form: Groups, entries: Entries, toolbar: str = "", refusal: str = "") -> View:
    """The view while an entry or a file cannot be used."""
    faults = faults_of(form, entries)
    message = f"No figures yet. {refusal}".strip()
    brief = f"No figures yet. Please check {listed(faults, 'and')}." if faults else message
    return View(form, entries, html("problem.html", message=message, faults=faults), brief, toolbar)


def static(*names: str) -> str:
    return "\n".join((_HERE / "static" / name).read_text(encoding="utf-8") for name in names)


SCRIPTS = "controls.js", "grid.js", "charts.js", "draft.js", "address.js", "page.js"
STYLES = (
    "page.css",
    "schedule.css",
    "grid.css",
    "upload.css",
    "parts.css",
    "compared.css",
    "print.css",
)


class Page(Widget):
    _esm = f"{static(*SCRIPTS)}\nexport default {{ render }};"
    _css = static(*STYLES)

    view = traitlets.Any().tag(sync=True)
    charts = traitlets.Any().tag(sync=True)
    # Whether it acts on "basis:NAME" with a file, as when the Mortality lab hands one over.
    takes_basis = False
    # "form" or "results", for a widget that shows no more than that.
    part = ""
    # The page's own classes in the style sheets.
    _classes: tuple[str, ...] = ()
    # False on the static site, which has no libraries for users' files, Word or Excel.
    served = True
    # While a slider's move is answered, the places of the charts that are on the screen.
    _in_view: Sequence[object] | None = None

    def __init__(self) -> None:
        super().__init__()
        self.shown = View([], Entries({}), "", "")
        # The browser's latest requests. One may be sent twice when a connection drops.
        self._heard: deque[object] = deque(maxlen=_REQUESTS_KEPT)
        self.on_msg(self._receive)
        self.enter({})

    def respond(self, changes: Values, action: str, data: bytes) -> View:
        """Take the changed entries, act with any file's `data`, and say what to show."""
        raise NotImplementedError

    def replay(self, changes: Values, action: str, data: bytes) -> None:
        """Take a step of earlier work again. A slow page may leave out what only shows figures."""
        self.shown = self.respond(self._known(changes), action, data)

    def _known(self, changes: Values) -> Values:
        fields = {each.name: each for _, group in self.shown.form for each in group}
        return {k: v for k, v in changes.items() if (f := field_named(fields, k)) and f.accepts(v)}

    def enter(
        self, changes: Values, action: str = "", data: bytes = b"", request: object = None
    ) -> None:
        """Take what the browser sends. The headline goes out before the charts."""
        try:
            shown = self.respond(self._known(changes), action, data)
            if shown.download:
                name, contents = shown.download
                kind = "carry" if shown.carried else "file"
                self.send({"type": kind, "name": name, "request": request}, [contents])
        except Exception as error:
            problem = _fault(error)
            shown = replace(
                self.shown, headline=problem, brief=_FAULT, detail="", later=_nothing, last=None
            )
            shown.result = None
        self.shown = shown
        self.view = {
            "request": request,
            "form": [[legend, [_spec(each) for each in group]] for legend, group in shown.form],
            "values": dict(shown.entries.values),
            "errors": shown.entries.errors,
            "hints": shown.entries.hints,
            "hidden": sorted(shown.entries.hidden | shown.left_out),
            **{key: getattr(shown, key) for key in _SHOWN},
            "takes_basis": self.takes_basis and self.served,
            "part": self.part,
            "classes": self._classes,
            "waiting": shown.last is not None,
        }
        try:
            self._more, charts = shown.later()
        except Exception as error:
            self._more, charts = _fault(error), ()
        self._charts = list(charts)
        self.send_charts(request, self._in_view)

    def send_charts(self, request: object, wanted: Sequence[object] | None) -> None:
        """Work the charts in these places, or all. The rest go as None until they are wanted."""
        try:
            for at, chart in enumerate(self._charts):
                if not isinstance(chart, Chart) and (wanted is None or at in wanted):
                    self._charts[at] = chart()
        except Exception as error:
            self._more, self._charts = _fault(error), []
        charts = [vars(each) if isinstance(each, Chart) else None for each in self._charts]
        self.charts = {"request": request, "more": self._more, "charts": charts}

    def finish(self) -> str:
        """The browser asks for this once the entries have been still for a moment."""
        try:
            return self.shown.last() if self.shown.last else ""
        except Exception as error:
            return _fault(error)

    def _receive(self, _widget: object, message: Any, buffers: Sequence[memoryview]) -> None:
        match message:
            case {"type": "heard", "request": request} if request not in self._heard:
                self.send({"type": "unheard", "request": request})
            case {"type": "heard", "request": request}:
                # Its answer may have been lost.
                self.send_state(["view", "charts"])
                if request != self.view["request"]:
                    self.send({"type": "replayed", "request": request})
            case {"changes": _, "request": request} if request in self._heard:
                pass
            case {"changes": dict(changes), "action": str(action), "request": request, "quiet": _}:
                self._heard.append(request)
                try:
                    self.replay(changes, action, b"".join(buffers))
                except Exception as error:
                    _fault(error)
                self.send({"type": "replayed", "request": request})
            case {"changes": dict(changes), "action": str(action), "request": request}:
                self._heard.append(request)
                seen = message.get("in_view")
                self._in_view = seen if isinstance(seen, list) and not action else None
                try:
                    self.enter(changes, action, b"".join(buffers), request)
                finally:
                    self._in_view = None
            case {"type": "charts", "request": request} if request == self.view["request"]:
                self.send_charts(request, None)
            case {"type": "last", "request": request}:
                self.send({"type": "last", "request": request, "html": self.finish()})
            case {"type": "plotly"}:
                self.send({"type": "plotly"}, [plotly_script().read_bytes()])


def _spec(each: Field) -> dict[str, Any]:
    # As pairs, because a browser would sort the keys "3", "2" and "1".
    return vars(each) | {
        "options": list(each.options.items()),
        "columns": list(map(_spec, each.columns)),
    }


def _fault(error: Exception) -> str:
    """Log a fault of ours, without its message, which may quote a client. Return the apology."""
    trace = "".join(traceback.format_tb(error.__traceback__))
    print(f"{trace}{type(error).__name__}", file=sys.__stderr__, flush=True)
    return html("problem.html", message=_FAULT, faults={})
