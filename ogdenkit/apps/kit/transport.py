"""What joins a page to its script: a Jupyter widget, or on the static site, a web worker."""

import json
from collections.abc import Callable, Iterable, Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import traitlets


class WorkerWidget(traitlets.HasTraits):
    """The part of a widget that a page uses. `site/worker.js` carries its messages."""

    def on_msg(self, handler: Callable[[object, Any, Sequence[memoryview]], None]) -> None:
        self._handler = handler

    def connect(self, post: Callable[[str, Sequence[bytes]], None]) -> None:
        """From now on, `post` is given each message as JSON, with any files."""
        self._post = post
        shared = self.trait_names(sync=True)
        self.observe(lambda change: self.send_state([change["name"]]), shared)

    def receive(self, text: str, data: bytes) -> None:
        self._handler(self, json.loads(text), [memoryview(data)])

    def send(self, content: object, buffers: Sequence[bytes] = ()) -> None:
        self._post(json.dumps({"custom": content}, allow_nan=False), buffers)

    def send_state(self, names: Iterable[str]) -> None:
        state = {name: getattr(self, name) for name in names}
        self._post(json.dumps({"state": state}, allow_nan=False), ())


# The site's Python has none of Jupyter.
if TYPE_CHECKING or find_spec("anywidget"):
    from anywidget import AnyWidget as Widget
else:
    Widget = WorkerWidget

__all__ = ["Widget", "WorkerWidget"]
