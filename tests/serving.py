"""Start a server and a browser, for the tests and the benchmarks."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from playwright.sync_api import sync_playwright

SERVE = [sys.executable, "-m", "ogdenkit", "serve", "--no-browser"]
# For a test that opens one page. Otherwise the server starts a process for all seven.
SERVE_COLD = [*SERVE, "--warm=0"]
# Chromium can then find no host but this machine, whether a page or a worker asks.
_NO_OTHER_HOST = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE *localhost"


def chromium():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def launched():
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-quic", "--disable-gpu"]
        yield playwright.chromium.launch(executable_path=chromium(), args=[*quiet, _NO_OTHER_HOST])


def kernel_id(html):
    return re.search(r'"kernelId": "([^"]+)"', html)[1]


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, failure):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, failure
        time.sleep(0.1)


@contextmanager
def running(command, port, folder=None):
    """Run `command`, in an empty folder by default. Yield its log once it listens on `port`."""
    with tempfile.TemporaryDirectory() as scratch:
        log, empty = Path(scratch, "log"), Path(scratch, "empty")
        empty.mkdir()
        with log.open("w") as output:
            process = subprocess.Popen(command, cwd=folder or empty, stdout=output, stderr=output)
        try:
            deadline = time.monotonic() + 120
            while not _listening(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"The server did not start:\n{log.read_text()}")
                time.sleep(0.1)
            yield log
        finally:
            process.terminate()
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()


@contextmanager
def served(command=SERVE, folder=None):
    """Run `command` on a free port, in an empty folder by default. Yield its address and log."""
    port = free_port()
    with running([*command, f"--port={port}"], port, folder) as log:
        yield f"http://127.0.0.1:{port}", log


class _PlainFiles(SimpleHTTPRequestHandler):
    def log_request(self, code="-", size="-"):
        self.server.asked.append((self.path, int(code)))

    def log_message(self, *_):
        pass


@contextmanager
def hosted(folder):
    """Serve a folder as a plain web host does. It has an `address`, and what it was `asked`."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_PlainFiles, directory=folder)) as server:
        server.address, server.asked = f"http://127.0.0.1:{server.server_port}", []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
