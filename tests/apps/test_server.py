import json
import os
import re
import sys
import time
from contextlib import suppress
from datetime import UTC, datetime
from http.client import HTTPConnection
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

import psutil
import pytest
from playwright.sync_api import expect
from typer.testing import CliRunner
from websocket import WebSocketBadStatusException, create_connection

from ogdenkit.apps.server.app import base_path
from ogdenkit.cli import app
from tests.serving import SERVE_COLD, kernel_id, served, wait_until

pytestmark = pytest.mark.slow

TOKEN = "a-secret-of-some-length"
SIGNED_IN = {"Authorization": f"token {TOKEN}"}
TIMEOUT = 4


def fetch(url, **headers):
    try:
        with urlopen(Request(url, headers=headers), timeout=120) as response:
            return response.status, response.read().decode()
    except HTTPError as error:
        return error.code, error.read().decode()


def ask(url, method="GET", **headers):
    """Make one request, and follow no redirect."""
    parts = urlsplit(url)
    connection = HTTPConnection(parts.netloc, timeout=120)
    connection.request(method, url.split(parts.netloc, 1)[1], headers=headers)
    with connection.getresponse() as response:
        connection.close()
        return response


def serve_with(module, **constants):
    """The command to serve, with some of a module's constants changed."""
    script = (
        f"from ogdenkit.apps.server import {module}; vars({module}).update({constants});"
        "from ogdenkit.cli import app; app()"
    )
    return [sys.executable, "-c", script, "serve", "--no-browser"]


@pytest.fixture(scope="module")
def guarded():
    """A server under a path, with a token, warm kernels and a short timeout."""
    command = serve_with("kernels", _SECONDS_TO_RECONNECT=TIMEOUT)
    with served([*command, f"--token={TOKEN}", "--base-url=/tools/ogden.1"]) as (address, log):
        yield f"{address}/tools/ogden.1", log


def open_dashboard(site):
    return kernel_id(fetch(f"{site}/schemes?token={TOKEN}")[1])


def connect(site, kernel, **headers):
    address = f"ws{site[4:]}/api/kernels/{kernel}/channels"
    return create_connection(address, timeout=60, header=headers)


def idle_past_the_timeout(site, kernel):
    status, text = fetch(f"{site}/api/kernels/{kernel}", **SIGNED_IN)
    assert status == 200, "The kernel has been ended"
    model = json.loads(text)
    idle = datetime.now(UTC) - datetime.fromisoformat(model["last_activity"])
    return model["execution_state"] == "idle" and idle.total_seconds() > TIMEOUT + 1


def wait_for_the_end(site, kernel):
    address = f"{site}/api/kernels/{kernel}"
    wait_until(lambda: fetch(address, **SIGNED_IN)[0] == 404, "The kernel was never ended")


def living_kernels(log):
    text = log.read_text()
    started, ended = (re.findall(rf"Kernel {w}: (\S+)", text) for w in ("started", "shutdown"))
    return set(started) - set(ended)


def test_a_warm_kernel_has_the_whole_timeout_to_load_its_page(guarded):
    site, log = guarded
    wait_until(lambda: log.read_text().count("is filled with") >= 7, "No kernels were warmed")
    wait_until(lambda: len(living_kernels(log)) == 7, "Other kernels are still running")
    warm = living_kernels(log)
    wait_until(lambda: all(idle_past_the_timeout(site, each) for each in warm), "Still busy")
    taken = time.monotonic()
    kernel = open_dashboard(site)
    assert kernel in warm
    wait_for_the_end(site, kernel)
    assert time.monotonic() - taken > TIMEOUT


def test_the_timeout_counts_from_when_the_connection_dropped(guarded):
    site, _ = guarded
    kernel = open_dashboard(site)
    socket = connect(site, kernel, **SIGNED_IN)
    wait_until(lambda: idle_past_the_timeout(site, kernel), "The kernel is still busy")
    dropped = time.monotonic()
    socket.shutdown()
    wait_for_the_end(site, kernel)
    assert time.monotonic() - dropped > TIMEOUT


def test_no_route_tells_of_a_visitors_request(guarded):
    site, _ = guarded
    kernel = open_dashboard(site)
    with pytest.raises(WebSocketBadStatusException, match="404"):
        create_connection(f"ws{site[4:]}/voila/query/{kernel}", timeout=60)


def test_the_token_in_an_address_reaches_neither_the_log_nor_a_kernel(guarded):
    site, log = guarded
    before = living_kernels(log)
    open_dashboard(site)
    for path in ("mistyped", "voila/static/mistyped.js"):
        assert fetch(f"{site}/{path}?token={TOKEN}")[0] == 404
    wait_until(lambda: living_kernels(log) - before, "No kernel took the warm one's place")
    assert "mistyped?token=..." in log.read_text()
    assert TOKEN not in log.read_text()
    addresses = []
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            addresses.append(process.environ().get("VOILA_REQUEST_URL"))
    assert f"{site}/schemes" in addresses
    assert TOKEN not in str(addresses)


@pytest.mark.parametrize(
    "path",
    [
        "",
        "static/opening.js",
        "plotly/staged.js",
        "voila/static/voila.js",
        "voila/labextensions/anywidget/package.json",
    ],
)
def test_a_file_needs_the_token(guarded, path):
    site, _ = guarded
    assert ask(f"{site}/{path}", **SIGNED_IN).status == 200
    assert ask(f"{site}/{path}").headers["Location"].startswith("/tools/ogden.1/login?next=")
    assert ask(f"{site}/{path}", "HEAD").status != 200


def test_a_kernel_needs_the_token(guarded):
    site, _ = guarded
    kernel = open_dashboard(site)
    socket = connect(site, kernel, **SIGNED_IN)
    with pytest.raises(WebSocketBadStatusException, match="403"):
        connect(site, kernel)
    model, shutdown = f"{site}/api/kernels/{kernel}", f"{site}/voila/api/shutdown/{kernel}"
    # With this pair, only the token is lacking.
    form = {"Cookie": "_xsrf=abcd", "X-XSRFToken": "abcd"}
    for url, method in ((model, "GET"), (model, "DELETE"), (shutdown, "POST")):
        assert ask(url, method, **form).status == 403
    assert ask(shutdown, "POST", **SIGNED_IN).status == 204
    socket.close()


@pytest.mark.parametrize("path", ["login", "logout", "static/site.css"])
def test_the_sign_in_pages_need_no_token(guarded, path):
    assert ask(f"{guarded[0]}/{path}").status == 200


def test_only_files_in_the_static_folders_are_served(guarded):
    site, _ = guarded
    for path, status in ((f"{'../' * 20}{__file__}", 403), (__file__, 403), ("long" * 99, 404)):
        assert ask(f"{site}/voila/static/{path}", **SIGNED_IN).status == status


def test_the_token_sets_a_cookie_for_this_path_alone(guarded):
    site, _ = guarded
    cookies = ask(f"{site}/?token={TOKEN}").headers.get_all("Set-Cookie")
    (cookie,) = (each for each in cookies if each.startswith("username-"))
    assert "Path=/tools/ogden.1/" in cookie
    assert ask(f"{site}/", Cookie=cookie.split(";")[0]).status == 200


@pytest.mark.parametrize("path", ["/", "/explorer", "/login", "/tools/ogden-1/"])
def test_nothing_is_served_outside_the_path(guarded, path):
    address = guarded[0].removesuffix("/tools/ogden.1")
    assert ask(address + path, **SIGNED_IN).status == 404


@pytest.mark.parametrize(("typed", "meant"), [("", "/"), ("/mortality/?a=1", "/mortality?a=1")])
def test_a_slash_too_few_or_too_many_is_put_right(guarded, typed, meant):
    assert ask(guarded[0] + typed).headers["Location"] == f"/tools/ogden.1{meant}"


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("", "/"), ("/", "/"), ("ogden", "/ogden/"), ("/ogden/", "/ogden/"), ("a/b.2/", "/a/b.2/")],
)
def test_a_base_url_is_given_its_slashes(typed, meant):
    assert base_path(typed) == meant


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        *((each, "--public-name") for each in ("https://firm.example/ogden/", "//firm.example")),
        *((each, "single slashes") for each in ("/a b/", "/a//b", "/../", "/a?b", "/(a)", "/é")),
    ],
)
def test_a_bad_base_url_is_refused_with_advice(typed, advice, monkeypatch):
    monkeypatch.setattr("ogdenkit.apps.server.app._Server", None)
    result = CliRunner().invoke(app, ["serve", f"--base-url={typed}"])
    assert result.exit_code == 2
    assert result.output.startswith(f"Error: --base-url: {typed!r}")
    assert advice in result.output


def test_a_visitor_cannot_run_code(site, tmp_path):
    kernel = kernel_id(fetch(f"{site}/explorer")[1])
    socket = connect(site, kernel)
    mark = tmp_path / "ran"
    code = {"code": f"open({str(mark)!r}, 'w')", "silent": False}
    for kind, content in (("execute_request", code), ("comm_info_request", {})):
        header = {"msg_id": kind, "msg_type": kind, "session": "test", "version": "5.3"}
        message = {"header": header, "parent_header": {}, "metadata": {}, "content": content}
        socket.send(json.dumps(message | {"channel": "shell"}))
    # The kernel answers in order, so the first request has had its chance.
    while json.loads(socket.recv())["msg_type"] != "comm_info_reply":
        pass
    socket.close()
    assert not mark.exists()


@pytest.mark.parametrize(
    "path",
    [
        "nothing",
        "voila/tree",
        "voila/files/explorer.ipynb",
        "voila/templates/lab/static/index.css",
        "voila/api/themes/@jupyterlab/theme-light-extension/index.css",
        "api/kernels",
        "api/contents",
    ],
)
def test_only_the_dashboards_are_served(site, path):
    assert fetch(f"{site}/{path}")[0] == 404


def test_a_loopback_server_answers_only_to_its_own_name(site):
    assert fetch(site)[0] == 200
    assert fetch(site, Host="other.example")[0] == 403


def test_a_token_is_asked_for():
    command = [*SERVE_COLD, f"--token={TOKEN}", "--public-name=firm.example"]
    with served(command) as (address, _):
        statuses = (
            fetch(address + "/login", Host=name)[0] for name in ("firm.example", "other.example")
        )
        assert list(statuses) == [200, 403]
        for path in ("", "/explorer"):
            _, text = fetch(address + path)
            assert "kernelId" not in text
            assert 'name="password"' in text
        assert "kernelId" in fetch(f"{address}/explorer?token={TOKEN}")[1]


@pytest.mark.skipif(os.name != "posix", reason="Windows has no Unix sockets")
def test_a_kernel_needs_no_port_even_with_a_long_temporary_folder(tmp_path, monkeypatch):
    folder = tmp_path / ("long" * 20)
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    with served(SERVE_COLD) as (address, log):
        text = fetch(f"{address}/schemes")[1]
        assert "application/vnd.jupyter.widget-view" in text
        kernel = kernel_id(text)
        files = Path(re.search(r"Storing connection files in (.+)\.", log.read_text())[1])
        sockets = [path for path in files.glob(f"*{kernel}*") if path.is_socket()]
        assert len(sockets) == 5
        assert len(str(sockets[0])) - len(str(files.parent)) == 65


@pytest.mark.browser
@pytest.mark.parametrize("warm", [0, 1])
def test_a_kernel_that_dies_at_the_start_gives_a_message(page, tmp_path, monkeypatch, warm):
    (tmp_path / "ipykernel_launcher.py").write_text("raise SystemExit(1)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    command = [*serve_with("routes", _SECONDS_TO_OPEN=8), f"--warm={warm}"]
    with served(command) as (address, log):
        page.goto(f"{address}/schemes", timeout=120_000)
        expect(page.get_by_role("alert")).to_contain_text("This page could not be opened")
        expect(page.get_by_text("Opening…")).to_be_hidden()
        assert "The schemes dashboard did not open" in log.read_text()
