"""Run the examples in a manual, today's or a release's, in the working folder."""

import doctest
import re
from pathlib import Path

from typer.testing import CliRunner

from ogdenkit.cli import app

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


class _Runner(doctest.DocTestRunner):
    def __init__(self):
        super().__init__(verbose=False, optionflags=FLAGS)
        self.found = {}

    def report_failure(self, out, test, example, got):
        self.found[example.source.strip()] = f"Expected:\n{example.want}Got:\n{got}"

    def report_unexpected_exception(self, out, test, example, exc_info):
        self.found[example.source.strip()] = repr(exc_info[1])


def failed_examples(text):
    """What went wrong with each >>> example that fails, by its code."""
    runner = _Runner()
    runner.run(doctest.DocTestParser().get_doctest(text, {}, "example", None, 0))
    return runner.found


def failed_python(page):
    """The same for a page of Markdown, with its whole programs too."""
    failed = failed_examples(page.replace("```", ""))
    for program in re.findall(r"```python\n(?!# jupyterhub_config)(.*?)```", page, re.S):
        try:
            exec(program, {})
        except Exception as error:
            failed[program.strip()] = repr(error)
    return failed


def failed_commands(manual):
    """What each command that fails printed. The working folder must hold `examples`."""
    Path("CASE.toml").write_text(re.search(r"```toml\n(format.*?)```", manual, re.S)[1], "utf-8")
    # Options in square brackets are left off. The servers and the site have tests of their own.
    commands = "".join(re.findall(r"```sh\n(.*?)```", manual, re.S))
    lines = re.findall(r"^ogdenkit (?!serve|lab|site)([^[#\n]+)", commands, re.M)
    assert len(lines) > 8
    failed = {}
    for line in lines:
        outputs = [Path(name) for name in re.findall(r"-o (\S+)", line)]
        for path in outputs:
            path.unlink(missing_ok=True)
        result = CliRunner().invoke(app, line.split())
        written = all(path.exists() and path.stat().st_size for path in outputs)
        # One of these sample members has to be referred.
        if result.exit_code != ("ukaea" in line) or not written:
            failed[f"ogdenkit {line.strip()}"] = f"{result.output} {result.exception!r}"
    return failed
