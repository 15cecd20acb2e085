import io
import subprocess
import sys
import time
from importlib.metadata import version

import pytest
import typer
from typer.testing import CliRunner

from ogdenkit.apps.lab import copy_notebooks
from ogdenkit.cli import app
from ogdenkit.core.ogden.explain import METHODS
from ogdenkit.core.values.errors import listed
from ogdenkit.schemes.members import CALCULATORS
from tests.paths import ROOT


def run(line):
    return CliRunner().invoke(app, line.split())


def test_multiplier():
    line = "multiplier --age 35 --sex female --rate=-0.25% --end 68"
    assert run(line).output.startswith("33.59\n")
    assert "Table 12, row 35, column -0.25%" in run(line).output
    assert run(f"{line} -q").output == "33.59\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("multiplier --age 35 --sex female --rate 0.5", 'Did you mean "0.5%"'),
        ("multiplier --age 10 --sex male --rate 1% --basis cmi", "age: "),
        ("serve --host 0.0.0.0", "token: "),
    ],
)
def test_a_refusal_is_one_line(line, message):
    result = run(line)
    assert result.exit_code == 2
    assert message in result.stderr
    assert result.stderr.count("\n") == 1


def test_lab_never_overwrites_an_edit(tmp_path):
    copy_notebooks(tmp_path)
    (tmp_path / "01-multipliers.ipynb").write_text("mine")
    copy_notebooks(tmp_path)
    assert (tmp_path / "01-multipliers.ipynb").read_text() == "mine"
    assert not (tmp_path / "solutions.ipynb").exists()
    assert run(f"lab --folder {tmp_path} --solutions --copy-only").exit_code == 0
    assert (tmp_path / "solutions.ipynb").exists()


def test_the_version_is_that_of_the_installed_package():
    result = run("--version")
    assert (result.exit_code, result.output) == (0, f"ogdenkit {version('ogdenkit')}\n")


def test_the_help_names_every_method_and_calculator():
    commands = typer.main.get_command(app).commands
    helps = {p.name: p.help for name in ("multiplier", "members") for p in commands[name].params}
    assert helps["method"] == f"{listed(METHODS)}."
    assert helps["calculator"] == listed(CALCULATORS)


def test_csv_on_standard_output_has_plain_line_ends_on_windows(monkeypatch):
    written = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written, newline="\r\n"))
    members = str(ROOT / "examples/njps-members.csv")
    app(["members", "effective-pension-age", members], standalone_mode=False)
    sys.stdout.flush()
    assert written.getvalue().count(b"\r\n") == written.getvalue().count(b"\r") == 4


def test_a_firms_template_is_not_written_over(tmp_path):
    (path := tmp_path / "firm.docx").write_bytes(b"restyled")
    refused = CliRunner().invoke(app, ["template", str(path)])
    assert (refused.exit_code, path.read_bytes()) == (2, b"restyled")


def test_a_template_with_no_word_file_to_write_is_refused(tmp_path):
    CliRunner().invoke(app, ["template", str(template := tmp_path / "firm.docx")])
    case = str(ROOT / "examples/ogden-07.toml")
    refused = CliRunner().invoke(app, ["schedule", case, "--template", str(template)])
    assert (refused.exit_code, "--output" in refused.stderr) == (2, True)


@pytest.mark.slow
def test_a_batch_that_is_told_to_stop_leaves_no_part_of_a_file(tmp_path):
    (tmp_path / "in.csv").write_text("age,sex,rate,annual_loss\n" + "40,m,0.5%,100\n" * 200_000)
    command = [sys.executable, "-m", "ogdenkit", "batch", "in.csv", "-o", "out.xlsx"]
    with subprocess.Popen(command, cwd=tmp_path) as batch:
        while batch.poll() is None and len(list(tmp_path.iterdir())) < 2:
            time.sleep(0.05)
        batch.terminate()
    assert (batch.returncode, [path.name for path in tmp_path.iterdir()]) == (143, ["in.csv"])
