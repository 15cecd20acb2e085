"""No command destroys an input, and a write that fails leaves nothing behind."""

import os
import shutil
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from ogdenkit.cli import app
from tests.paths import DATA, ROOT
from tests.schedules.cases import case, yearly


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(DATA / "files/output-over-basis", tmp_path, dirs_exist_ok=True)
    shutil.copy(DATA / "files/batch-output-equals-input.xlsx", tmp_path / "claims.xlsx")
    shutil.copy(ROOT / "examples/ukaea-members.csv", tmp_path / "members.csv")
    shutil.copy(ROOT / "tables/schemes/ukaea.csv", tmp_path / "factors.csv")
    (tmp_path / "index.csv").write_text("Year,RPI\n2022,100\n2023,104\n")
    case(yearly(paid_as="periodical")).save(tmp_path / "paid.toml")
    (tmp_path / "locked.csv").write_text("mine")
    (tmp_path / "locked.csv").chmod(0o444)
    os.link(tmp_path / "claims.xlsx", tmp_path / "alias.xlsx")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("batch claims.xlsx -o claims.xlsx", "one of the inputs"),
        ("batch claims.xlsx -o alias.xlsx", "one of the inputs"),
        ("batch . -o scheme.csv", "one of the inputs"),
        ("schedule s.toml -o scheme.csv", "one of the inputs"),
        ("uprate paid.toml index.csv -o index.csv", "one of the inputs"),
        ("members cash-equivalent members.csv -o members.csv", "one of the inputs"),
        ("members cash-equivalent members.csv --factors factors.csv -o factors.csv", "inputs"),
        ("batch claims.xlsx -o locked.csv", "read-only"),
        ("schedule paid.toml -o locked.csv", "read-only"),
        ("batch claims.xlsx -o nowhere/out.csv", "cannot be written"),
    ],
)
def test_a_file_that_must_not_be_replaced_is_untouched(line, message, folder):
    before, result = contents(folder), CliRunner().invoke(app, line.split())
    assert (result.exit_code, message in result.stderr) == (2, True)
    assert contents(folder) == before


def test_an_uprating_says_how_its_index_was_read_but_not_in_the_statement(folder):
    for _ in range(2):
        result = CliRunner().invoke(app, ["uprate", "paid.toml", "index.csv", "-o", "out.csv"])
        assert "RPI runs from 2022 to 2023" in result.stdout
    statement = (folder / "out.csv").read_text("utf-8")
    assert "index.csv" not in statement
    assert "Ogden Tables, 8th edition, paragraph 165" in statement


@pytest.mark.slow
@pytest.mark.parametrize("output", ["out.xlsx", "out.csv"])
def test_a_full_disk_is_a_message(output, folder):
    resource = pytest.importorskip("resource")
    (folder / "temporary").mkdir()
    before = contents(folder)
    result = subprocess.run(
        [sys.executable, "-B", "-m", "ogdenkit", "batch", "claims.xlsx", "-o", output],
        capture_output=True,
        text=True,
        env=os.environ | {"TMPDIR": str(folder / "temporary"), "PYTHONPATH": str(ROOT)},
        # No file may grow past this.
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200)),
    )
    assert (result.returncode, result.stderr.count("\n")) == (2, 1), result.stderr
    assert "cannot be written" in result.stderr
    assert (contents(folder), list((folder / "temporary").iterdir())) == (before, [])
