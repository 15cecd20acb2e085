"""Serve the dashboards with Voilà, which shows a notebook's output and runs no visitor's code."""

import ipaddress
import logging
import mimetypes
import os
import re
import webbrowser
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from traitlets.config import Config
from voila.app import Voila

from ...core.values.errors import InputError, quoted
from .kernels import kernel_config
from .routes import routes
from .user_notebooks import dashboards

_HERE = Path(__file__).parents[1]
_SHORTEST_TOKEN = 16
# A page may load and contact only this server. Jupyter's bundles need eval; widgets need blobs.
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' blob: data:; frame-ancestors 'self'"


class _Server(Voila):  # type: ignore[misc]
    def init_settings(self) -> dict[str, Any]:
        settings = super().init_settings()
        # Our templates draw the sign-in and error pages too. Jupyter's need files of their own.
        return {**settings, "jinja2_env": settings["voila_jinja2_env"]}

    def init_handlers(self) -> list[Any]:
        return routes(self)

    def launch_browser(self) -> None:
        # The sign-in page asks for any token, which is kept out of the list of processes.
        webbrowser.open(self.display_url.partition("?")[0])


def _hide_token(record: logging.LogRecord) -> bool:
    """Tornado logs the whole address of a request that fails, and that can hold the token."""
    record.msg = re.sub(r"(token(?:=|%3D))[^&\s]+", r"\1...", record.getMessage())
    record.args = ()
    return True


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def base_path(text: str) -> str:
    """Check the path to serve under, and give it a slash at each end."""
    if "://" in text or text.startswith("//"):
        raise InputError(
            "--base-url",
            f"{quoted(text)} is a whole address. Give only its path, such as /ogden/, and give "
            "its host name to --public-name.",
        )
    if text in ("", "/"):
        return "/"
    path = text.removeprefix("/").removesuffix("/")
    for name in path.split("/"):
        if name in (".", "..") or not re.fullmatch(r"[A-Za-z0-9._~-]+", name):
            raise InputError(
                "--base-url",
                f"{quoted(text)} is not a plain path. Give one such as /ogden/ or /tools/ogden/, "
                "with names made of a to z, A to Z, digits and - _ . ~ between single slashes.",
            )
    return f"/{path}/"


def serve(
    host: str,
    port: int,
    token: str | None,
    browser: bool,
    name: str | None = None,
    warm: int = 1,
    base_url: str = "/",
    added: Sequence[Path] = (),
) -> None:
    if not is_loopback(host) and len(token or "") < _SHORTEST_TOKEN:
        raise InputError(
            "token",
            f"Other machines could reach {host or 'that address'}. Leave out --host, or set "
            f"OGDENKIT_TOKEN or --token to a secret of {_SHORTEST_TOKEN} characters or more.",
        )
    base_url = base_path(base_url)
    paths = [str(_HERE / "jupyter"), os.environ.get("JUPYTER_PATH")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, paths))
    # Each visitor has a kernel, and none of them gains from a pool of threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for log in ("access", "application", "general"):
        logging.getLogger(f"tornado.{log}").addFilter(_hide_token)
    # Windows' registry can call these plain text, which a browser then refuses to use.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    settings = {
        "Voila": {
            # A voila.json or voila.py would overrule these settings and the checks above.
            "config_file_paths": [],
            "ip": host,
            "port": port,
            "base_url": base_url,
            "token": token or None,
            "open_browser": browser,
            "tornado_settings": {
                # Refuses a web page that has pointed its own domain at this machine.
                "allow_remote_access": not is_loopback(host),
                "local_hostnames": ["localhost", *filter(None, [name])],
                "headers": {"Content-Security-Policy": _POLICY},
            },
        },
        "VoilaConfiguration": {
            "template": "ogdenkit",
            "allow_template_override": "NO",
            "allow_theme_override": "NO",
            "extension_allowlist": [
                "anywidget",
                "@jupyter-widgets/jupyterlab-manager",
                "@voila-dashboards/widgets-manager8",
            ],
        },
    }
    config = Config(settings)
    config.merge(kernel_config(warm))
    with dashboards(added) as folder:
        config.Voila.root_dir = str(folder)
        server = _Server(config=config)
        server.initialize([])
        # A notebook's saved outputs are never shown, so Jupyter's warning about them is needless.
        server.log.addFilter(lambda record: "is not trusted" not in str(record.msg))
        server.start()
