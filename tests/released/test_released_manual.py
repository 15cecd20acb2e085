"""The examples in the release's own manual, taken from git, run against today's code."""

import io
import os
import subprocess
import zipfile

import pytest

from tests.manual import failed_commands, failed_python
from tests.paths import ROOT
from tests.released.upgrade_steps import EXAMPLES, RELEASE, check_only_these_broke

PAGES = [
    "README.md",
    "docs/api.md",
    "docs/files.md",
    "docs/items.md",
    "docs/mortality.md",
    "docs/papers.md",
    "docs/pensions.md",
    "docs/portfolios.md",
    "docs/schedules.md",
    "docs/sensitivity.md",
    "docs/widgets.md",
]


@pytest.fixture(scope="module")
def release():
    command = ["git", "archive", "--format=zip", "-0", RELEASE, "README.md", "docs", "examples"]
    try:
        packed = subprocess.run(command, cwd=ROOT, check=True, capture_output=True).stdout
    except (OSError, subprocess.CalledProcessError):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("This needs a full clone")
    return zipfile.ZipFile(io.BytesIO(packed))


@pytest.fixture
def manual(release, tmp_path, monkeypatch):
    """Each page's text. The working folder holds the release's examples."""
    monkeypatch.chdir(tmp_path)
    names = release.namelist()
    release.extractall(members=[name for name in names if name.startswith("examples/")])
    return {name: release.read(name).decode() for name in names if name.endswith(".md")}


def test_no_page_with_python_is_left_out(manual):
    assert [name for name, text in manual.items() if ">>>" in text] == PAGES
    assert EXAMPLES.keys() <= {*PAGES, "commands"}


@pytest.mark.parametrize("name", PAGES)
def test_the_released_python_gives_what_it_did(name, manual):
    check_only_these_broke(failed_python(manual[name]), EXAMPLES.get(name, {}))


def test_the_released_commands_run(manual):
    check_only_these_broke(failed_commands("".join(manual.values())), EXAMPLES.get("commands", {}))


def test_a_break_passes_only_with_its_upgrade_step():
    broken = failed_python("```pycon\n>>> 1 + 1\n3\n\n```\n```python\nimport gone\n```")
    assert list(broken) == ["1 + 1", "import gone"]
    check_only_these_broke(broken, dict.fromkeys(broken, "# Changelog"))
    for steps in ({}, dict.fromkeys(broken, "No such step"), dict.fromkeys([*broken, "2"], "#")):
        with pytest.raises(AssertionError):
            check_only_these_broke(broken, steps)
