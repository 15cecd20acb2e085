"""Every address that the server answers. Voilà's other routes are left out."""

import asyncio
import os
import re
from pathlib import Path
from typing import Any

from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.services.kernels.handlers import KernelHandler
from tornado import web
from voila.app import Voila
from voila.request_info_handler import RequestInfoSocketHandler
from voila.shutdown_kernel_handler import VoilaShutdownKernelHandler
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from .plotly_bundle import staged_plotly
from .user_notebooks import home_page

_STATIC = Path(__file__).parents[1] / "static"
_KERNEL = r"(?P<kernel_id>\w+-\w+-\w+-\w+-\w+)"
_SECONDS_TO_OPEN = 120
_NOT_OPENED = (
    '<p class="prose failed" role="alert">This page could not be opened. Wait a moment, and '
    "reload it. The server’s log says why.</p>"
)


class _Home(JupyterHandler):
    def initialize(self, page: str) -> None:
        self._page = page

    @web.authenticated
    def get(self) -> None:
        self.finish(self._page)


class _Dashboard(TornadoVoilaHandler):  # type: ignore[misc]
    """Serves `explorer.ipynb` at `/explorer`."""

    async def get(self, name: str) -> None:
        # Reading it sets the cookie that lets a closing tab shut its kernel down.
        _ = self.xsrf_token
        # The query can hold the token, and Voilà would copy it to the next visitor's kernel.
        self.request.uri, self.request.query = self.request.path, ""
        try:
            await asyncio.wait_for(super().get(f"{name}.ipynb"), _SECONDS_TO_OPEN)
        except (TimeoutError, RuntimeError):
            # Voilà leaves the page "Opening…" for ever when its kernel dies at the start.
            self.log.exception("The %s dashboard did not open.", name)
            self.finish(_NOT_OPENED)
        finally:
            # Voilà keeps a note of each request for ever, for a route that is not served here.
            RequestInfoSocketHandler._cache.clear()


class _StaticFiles(JupyterHandler, web.StaticFileHandler):
    """Serves a signed-in visitor a file, from the first of `folders` that has it."""

    def initialize(self, folders: list[str]) -> None:  # type: ignore[override]
        super().initialize(folders[0])
        self._folders = folders

    @web.authenticated
    async def get(self, path: str, include_body: bool = True) -> None:  # type: ignore[override]
        # Unlike Path.is_file, this does not raise an error when a name is too long.
        having = (each for each in self._folders if os.path.isfile(Path(each, path)))  # noqa: PTH113
        self.root = next(having, self.root)
        await super().get(path, include_body)

    def set_extra_headers(self, path: str) -> None:
        # A browser may keep its copy, but must check it, since an upgrade keeps the file's name.
        self.set_header("Cache-Control", "no-cache")


class _Plotly(JupyterHandler):
    @web.authenticated
    def get(self) -> None:
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Cache-Control", "no-cache")
        self.finish(staged_plotly())


def routes(voila: Voila) -> list[tuple[Any, ...]]:
    """Tornado's rules, under the server's base URL."""
    base = voila.base_url
    names = "|".join(path.stem for path in Path(voila.root_dir).glob("*.ipynb"))
    page = {
        "template_paths": voila.template_paths,
        "config": voila.config,
        "voila_configuration": voila.voila_configuration,
    }
    open_to_all = [
        *voila.identity_provider.get_handlers(),
        (r"/static/(site\.css)", web.StaticFileHandler, {"path": _STATIC}),
        # Links between pages are relative, so they need the home page's slash and no other.
        ("", web.RedirectHandler, {"url": base, "permanent": False}),
        (f"/({names})/", web.RedirectHandler, {"url": base + "{0}", "permanent": False}),
    ]
    signed_in = [
        ("/", _Home, {"page": home_page(Path(voila.root_dir))}),
        (f"/({names})", _Dashboard, page),
        (r"/static/(opening\.js)", _StaticFiles, {"folders": [str(_STATIC)]}),
        (r"/plotly/staged\.js", _Plotly),
        ("/voila/static/(.*)", _StaticFiles, {"folders": voila.static_paths}),
        ("/voila/labextensions/(.*)", _StaticFiles, {"folders": voila.labextensions_path}),
        (f"/voila/api/shutdown/{_KERNEL}", VoilaShutdownKernelHandler),
        (f"/api/kernels/{_KERNEL}", KernelHandler),
        (f"/api/kernels/{_KERNEL}/channels", VoilaKernelWebsocketHandler),
    ]
    prefix = re.escape(base.removesuffix("/"))
    return [(prefix + pattern, *rest) for pattern, *rest in [*open_to_all, *signed_in]]
