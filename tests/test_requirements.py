"""The versions of Python and the libraries that the package asks for."""

import re
import runpy
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement

from tests.paths import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def test_an_older_python_is_told_what_it_needs(monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 10, 14))
    with pytest.raises(ImportError, match=r"needs Python 3\.11 or later, and this is 3\.10"):
        runpy.run_path(str(ROOT / "ogdenkit/__init__.py"))
    assert PROJECT["requires-python"] == ">=3.11"


def test_the_dependencies_are_exactly_what_the_package_imports():
    imported = set()
    for path in ROOT.glob("ogdenkit/**/*.py"):
        for line in re.findall(
            r"^ *(?:from \w[\w.]* import \(?|import \w[\w.]*(?= as |$))",
            path.read_text("utf-8"),
            re.M,
        ):
            imported.add(line.split()[1].partition(".")[0])
    owners = packages_distributions()
    libraries = imported - sys.stdlib_module_names - {"ogdenkit"}
    needed = {owners[name][0].lower().replace("_", "-") for name in libraries}
    # The lessons and the manual import this one.
    needed.add("ipywidgets")
    assert needed == {re.match(r"[\w-]+", each)[0] for each in PROJECT["dependencies"]}


@pytest.mark.parametrize(
    ("name", "faulty"), [("typer", "0.17.4"), ("xlsxwriter", "3.2.0"), ("defusedxml", "0.7.0")]
)
def test_a_version_with_a_known_fault_is_not_allowed(name, faulty):
    """The reason for each is beside it, in pyproject.toml."""
    (ours,) = (each for each in map(Requirement, PROJECT["dependencies"]) if each.name == name)
    assert faulty not in ours.specifier
