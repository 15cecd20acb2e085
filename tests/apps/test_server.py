import json
import os
import re
import sys
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest
from playwright.sync_api import expect
from websocket import create_connection

from tests.serving import SERVE, kernel_id, served


def fetch(url, **headers):
    try:
        with urlopen(Request(url, headers=headers), timeout=120) as response:
            return response.status, response.read().decode()
    except HTTPError as error:
        return error.code, error.read().decode()


def test_a_visitor_cannot_run_code(site, tmp_path):
    kernel = kernel_id(fetch(f"{site}/explorer")[1])
    socket = create_connection(f"ws{site[4:]}/api/kernels/{kernel}/channels", timeout=60)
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
    "path", ["nothing", "voila/tree", "voila/files/explorer.ipynb", "api/kernels", "api/contents"]
)
def test_only_the_dashboards_are_served(site, path):
    assert fetch(f"{site}/{path}")[0] == 404


def test_a_loopback_server_answers_only_to_its_own_name(site):
    assert fetch(site)[0] == 200
    assert fetch(site, Host="other.example")[0] == 403


def test_a_token_is_asked_for():
    token = "a-secret-of-some-length"
    with served([*SERVE, f"--token={token}", "--warm=0", "--public-name=firm.example"]) as (
        address,
        _,
    ):
        statuses = (
            fetch(address + "/login", Host=name)[0] for name in ("firm.example", "other.example")
        )
        assert list(statuses) == [200, 403]
        for path in ("", "/explorer"):
            _, text = fetch(address + path)
            assert "kernelId" not in text
            assert 'name="password"' in text
        assert "kernelId" in fetch(f"{address}/explorer?token={token}")[1]


@pytest.mark.skipif(os.name != "posix", reason="Windows has no Unix sockets")
def test_a_kernel_needs_no_port_even_with_a_long_temporary_folder(tmp_path, monkeypatch):
    folder = tmp_path / ("long" * 20)
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    with served([*SERVE, "--warm=0"]) as (address, log):
        text = fetch(f"{address}/schemes")[1]
        assert "application/vnd.jupyter.widget-view" in text
        kernel = kernel_id(text)
        files = Path(re.search(r"Storing connection files in (.+)\.", log.read_text())[1])
        sockets = [path for path in files.glob(f"*{kernel}*") if path.is_socket()]
        assert len(sockets) == 5
        assert len(str(sockets[0])) - len(str(files.parent)) == 65


IMPATIENT = """
from ogdenkit.apps import server
server._SECONDS_TO_OPEN = 15
import runpy
runpy.run_module("ogdenkit", run_name="__main__")
"""


@pytest.mark.browser
@pytest.mark.parametrize("warm", [0, 1])
def test_a_kernel_that_dies_at_the_start_gives_a_message(page, tmp_path, monkeypatch, warm):
    (tmp_path / "ipykernel_launcher.py").write_text("raise SystemExit(1)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    command = [sys.executable, "-c", IMPATIENT, "serve", "--no-browser", f"--warm={warm}"]
    with served(command) as (address, log):
        page.goto(f"{address}/schemes", timeout=120_000)
        expect(page.get_by_role("alert")).to_contain_text("This page could not be opened")
        expect(page.get_by_text("Opening…")).to_be_hidden()
        assert "The schemes dashboard did not open" in log.read_text()
