"""The `ogdenkit` command."""

import atexit
import codecs
import gc
import io
import os
import signal
import sys
from functools import partial
from pathlib import Path
from threading import current_thread, main_thread
from typing import TYPE_CHECKING, Annotated

import typer

from . import __version__
from .command_line import (
    ColumnsOption,
    RowsOption,
    SheetOption,
    named_choices,
    refusals,
    row_choices,
)
from .core.values.errors import InputError
from .course.commands import app as course_app
from .files.questions import FileAnswers
from .files.text import write_atomically

if TYPE_CHECKING:
    from .core.working.rendering import Report

# Each command imports what it needs when it is run, so that none waits for another's libraries.
app = typer.Typer(
    help="Ogden multipliers and schedules of loss, with the working shown.",
    no_args_is_help=True,
    add_completion=False,
)
app.add_typer(course_app, name="course")
_RARELY = 1_000_000
_METHODS = "table, additional, age-adjusted, simple, subtraction, deferment or engine."
_Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", help="A .docx, .xlsx, .pdf, .html, .csv or .json file."),
]
_Rows = Annotated[Path | None, typer.Option("--output", "-o", help="A .xlsx or .csv file.")]
_Template = Annotated[Path | None, typer.Option(help="Your firm's own Word template.")]
_Case = Annotated[Path, typer.Argument(help="A TOML case file.")]
_NewCase = Annotated[Path, typer.Option("--output", "-o", help="The case file to write.")]
_Pairs = Annotated[
    list[str] | None, typer.Option("--pair", help='Two heads that are one, like "Care=Nursing".')
]


def _version(asked: bool) -> None:
    if asked:
        typer.echo(f"ogdenkit {__version__}")
        raise typer.Exit


_Version = Annotated[bool, typer.Option("--version", callback=_version, help="Print the version.")]


@app.callback()
def _prepare(context: typer.Context, version: _Version = False) -> None:
    # Windows pipes use a code page that has no × or −.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    # Then a command that is told to stop clears up its part-written files, as after Ctrl+C.
    if context.invoked_subcommand not in ("serve", "lab") and current_thread() is main_thread():
        for stop in (each for each in signal.Signals if each.name in ("SIGTERM", "SIGHUP")):
            if signal.getsignal(stop) == signal.SIG_DFL:
                signal.signal(stop, lambda number, _: sys.exit(128 + number))
                context.call_on_close(partial(signal.signal, stop, signal.SIG_DFL))


def _give(report: "Report", output: Path | None, template: Path | None = None) -> None:
    """Print a report, or write it to a file."""
    if output is not None:
        from .reports.export import export

        export(report, output, template=template)
    elif template is not None:
        raise InputError("template", "It is for a Word file. Give one with --output.")
    else:
        typer.echo(report)


@app.command("multiplier")
def _multiplier(
    age: Annotated[float, typer.Option(help="Age at trial.")],
    sex: Annotated[str, typer.Option(help="male or female.")],
    rate: Annotated[str, typer.Option(help="The discount rate, like --rate=-0.25%.")],
    start: Annotated[float | None, typer.Option(help="Age at the start of the loss.")] = None,
    end: Annotated[float | None, typer.Option(help="Age at its end, if not for life.")] = None,
    basis: Annotated[str, typer.Option(help="ogden8, singapore, cmi or a CMI table.")] = "ogden8",
    method: Annotated[str | None, typer.Option(help=_METHODS)] = None,
    quiet: Annotated[bool, typer.Option("--quiet", "-q", help="Print the figure alone.")] = False,
) -> None:
    """Print a multiplier, and then its working."""
    from .core.loss import explain

    with refusals():
        working = explain(age, sex, rate, start=start, end=end, basis=basis, method=method)
    typer.echo(working.result if quiet else f"{working.result}\n\n{working}")


@app.command("basis")
def _basis(
    files: Annotated[list[Path], typer.Argument(help="A mortality table, or one for each sex.")],
    output: Annotated[Path | None, typer.Option("--output", "-o", help="A .csv file.")] = None,
    trial_year: Annotated[int | None, typer.Option(help="Follow each cohort from then.")] = None,
    year: Annotated[int | None, typer.Option(help="Use that year's rates alone.")] = None,
    sex: Annotated[str | None, typer.Option(help="male or female.")] = None,
    holds: Annotated[str | None, typer.Option(help="qx, mx or lx.")] = None,
    per: Annotated[int | None, typer.Option(help="The lives that a rate is out of.")] = None,
    sheet: SheetOption = None,
    table: Annotated[str | None, typer.Option(help="Which, if the file holds several.")] = None,
    years_are: Annotated[str | None, typer.Option(help="calendar or birth.")] = None,
    column: Annotated[
        list[str] | None, typer.Option(help='What a column holds, like "Rate=male qx".')
    ] = None,
    row: RowsOption = None,
) -> None:
    """Say how a mortality table is understood, and save it as a basis that a case can name."""
    from .mortality.reading.basis_file import save_basis
    from .mortality.reading.user_tables import read_basis

    with refusals():
        basis = read_basis(
            *files,
            trial_year=trial_year,
            year=year,
            sex=sex,
            holds=holds,
            per=per,
            sheet=sheet,
            table=table,
            years_are=years_are,
            columns=named_choices(column),
            rows=row_choices(row),
        )
        if output is not None:
            save_basis(basis, output)
    typer.echo("\n".join((basis.title, *(f"- {note}" for note in basis.notes))))


@app.command("schedule")
def _schedule(
    case: Annotated[Path, typer.Argument(help="A TOML case file.")],
    output: _Output = None,
    method: Annotated[str, typer.Option(help="book or exact.")] = "book",
    scenario: Annotated[str | None, typer.Option(help="The name of one in the case.")] = None,
    workings: Annotated[bool, typer.Option("--workings", help="Give every step too.")] = False,
    annex: Annotated[
        list[str] | None, typer.Option(help="Add workings, joint-lives or simulation to the file.")
    ] = None,
    checklist: Annotated[
        bool, typer.Option("--checklist", help="The drafter's checklist instead.")
    ] = False,
    template: _Template = None,
) -> None:
    """Print a schedule of loss, or write it to a file."""
    from .core.working.blocks import Heading
    from .core.working.rendering import as_text
    from .schedules.casefile import load_case
    from .schedules.court_documents.workings import workings as every_step

    with refusals():
        loaded = load_case(case)
        annexes = [*loaded.annexes, *(annex or ()), *(["workings"] if workings else [])]
        schedule = loaded.schedule(method, scenario=scenario, annexes=annexes)
        _give(schedule.checklist() if checklist else schedule, output, template)
        if output is None and "workings" in schedule.case.annexes:
            typer.echo("\n" + as_text([Heading("Workings"), *every_step(schedule.award)]))
        if output is None or checklist:
            return
    for warning in schedule.warnings:
        typer.echo(f"Warning: {warning}", err=True)


@app.command("items")
def _items(
    case: _Case,
    file: Annotated[Path, typer.Argument(help="A spreadsheet of receipts or of equipment.")],
    name: Annotated[str, typer.Option(help="The new head's name.")],
    output: _NewCase,
    kind: Annotated[str | None, typer.Option(help="expenses or equipment-list.")] = None,
    column: ColumnsOption = None,
    sheet: SheetOption = None,
    row: RowsOption = None,
) -> None:
    """Add a head from a spreadsheet, and say how that was read."""
    from .schedules.casefile import load_case

    with refusals():
        added = load_case(case).with_items(
            file, name, kind=kind, columns=named_choices(column), sheet=sheet, rows=row_choices(row)
        )
        added.save(output)
    typer.echo(added.understanding[-1])


@app.command("share")
def _share(case: _Case, output: _NewCase) -> None:
    """Save a copy for the other side, with no scenarios, offers or drafter's notes."""
    from .schedules.casefile import load_case

    with refusals():
        load_case(case).for_other_side().save(output)


@app.command("answer")
def _answer(case: _Case, output: _NewCase) -> None:
    """Start the defendant's case from the claimant's."""
    from .schedules.casefile import load_case

    with refusals():
        load_case(case).answer().save(output)


@app.command("compare")
def _compare(
    first: _Case,
    second: _Case,
    output: _Output = None,
    pair: _Pairs = None,
    template: _Template = None,
) -> None:
    """Print two sides' figures and the gap by cause, or write a Scott schedule."""
    from .schedules.casefile import load_case
    from .schedules.settlement.counter import compare_cases

    with refusals():
        pairs = named_choices(pair, "pair", '"Care=Nursing"')
        _give(compare_cases(load_case(first), load_case(second), pairs=pairs), output, template)


@app.command("prospects")
def _prospects(case: _Case, output: _Output = None) -> None:
    """Weigh a case's scenarios, and set each offer against them. It is privileged."""
    from .schedules.casefile import load_case

    with refusals():
        _give(load_case(case).prospects(), output)


@app.command("template")
def _template(output: Annotated[Path, typer.Argument(help="The .docx file to write.")]) -> None:
    """Write our Word template, for a firm to restyle."""
    from .reports.word_template import OURS

    with refusals():
        if output.exists():
            problem = "This file is there already, and may have been restyled. Give another name."
            raise InputError(str(output), problem)
        write_atomically(output, OURS.read_bytes())


@app.command("uprate")
def _uprate(
    case: Annotated[Path, typer.Argument(help="A TOML case file with periodical payments.")],
    indices: Annotated[
        Path | None, typer.Argument(help="CSV or Excel: a Year column, and one for each index.")
    ] = None,
    output: _Output = None,
    column: ColumnsOption = None,
    sheet: SheetOption = None,
    row: RowsOption = None,
) -> None:
    """Print the periodical payments due in each year, or write them to a file."""
    from .reports.export import export
    from .schedules.casefile import load_case
    from .schedules.claim import with_index_file

    with refusals():
        loaded, read = load_case(case), None
        if indices:
            loaded, read = with_index_file(
                loaded, indices, named_choices(column), sheet, row_choices(row)
            )
        elif column or sheet or row:
            raise InputError(
                "column" if column else "sheet" if sheet else "row",
                "It is for an index file. Give one.",
            )
        statement = loaded.schedule().uprating()
        if output is None:
            typer.echo(statement)
        else:
            export(statement, output)
            typer.echo(read or "", nl=bool(read))


@app.command("batch")
def _batch(
    context: typer.Context,
    claims: Annotated[
        Path, typer.Argument(help="CSV or Excel with a row a claim, or a folder of cases.")
    ],
    output: _Rows = None,
    rate: Annotated[str | None, typer.Option(help="Revalue all at this, like --rate=0.5%.")] = None,
    rates: Annotated[
        str | None, typer.Option(help="Total at these too, like --rates=0%,1%.")
    ] = None,
    basis: Annotated[
        str, typer.Option(help="For rows that name none, or for every case in a folder.")
    ] = "ogden8",
    column: ColumnsOption = None,
    sheet: SheetOption = None,
    row: RowsOption = None,
) -> None:
    """Value a portfolio, and print its totals. The exit status is 1 if any row failed."""
    # Loading the libraries and tables would set off the cycle collector again and again.
    gc.set_threshold(_RARELY)
    atexit.register(gc.freeze)
    # Nothing here gains from this pool, whose idle threads would spin beside the reading.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from .reports.batch import batch

    with refusals():
        others = None if rates is None else [each for each in rates.split(",") if each.strip()]
        # Cases keep their own basis unless the option is given.
        origin = context.get_parameter_source("basis")
        asked = None if origin and origin.name == "DEFAULT" else basis
        book = batch(
            claims,
            output,
            rate,
            others,
            asked,
            FileAnswers(named_choices(column), sheet, row_choices(row)),
        )
    typer.echo(book)
    raise typer.Exit(int(bool(book.failed)))


@app.command("members")
def _members(
    calculator: Annotated[str, typer.Argument(help="cash-equivalent or effective-pension-age")],
    members: Annotated[Path, typer.Argument(help="CSV or Excel, with a row a member.")],
    output: _Rows = None,
    factors: Annotated[Path | None, typer.Option(help="A newer set of factors.")] = None,
    column: ColumnsOption = None,
    sheet: SheetOption = None,
    row: RowsOption = None,
) -> None:
    """Run a pension calculator on each member. The exit status is 1 if any was refused."""
    from .files.understanding import Understanding
    from .reports.rows import frame_file
    from .schemes.members import value_members

    with refusals():
        choices = named_choices(column)
        frame = value_members(
            calculator,
            members,
            factors=factors,
            columns=choices,
            sheet=sheet,
            rows=row_choices(row),
        )
        typer.echo(f"{Understanding.on(frame)}\n", err=True)
        if output is None:
            # As bytes, because Windows would add a second CR to each line of text.
            typer.echo(frame_file(frame, ".csv").removeprefix(codecs.BOM_UTF8), nl=False)
        else:
            write_atomically(output, frame_file(frame, output.suffix.lower()))
    failed = frame["problem"][frame["problem"] != ""]
    for line, problem in failed.items():
        typer.echo(f"Line {line}: {problem}", err=True)
    raise typer.Exit(int(not failed.empty))


@app.command("serve")
def _serve(
    host: Annotated[str, typer.Option(help="Any but loopback needs a token.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535)] = 8866,
    token: Annotated[
        str | None, typer.Option(envvar="OGDENKIT_TOKEN", help="A secret that visitors must give.")
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the home page.")] = True,
    public_name: Annotated[
        str | None, typer.Option(help="The host name of a proxy in front.")
    ] = None,
    warm: Annotated[
        int, typer.Option(min=0, max=20, help="Idle processes for each dashboard.")
    ] = 1,
    base_url: Annotated[str, typer.Option(help="The path to serve under, like /ogden/.")] = "/",
    add: Annotated[
        list[Path] | None, typer.Option(help="A notebook of your own, to serve beside ours.")
    ] = None,
) -> None:
    """Serve the dashboards."""
    from .apps.server.app import serve

    with refusals():
        serve(host, port, token, browser, public_name, warm, base_url, add or ())


@app.command("lab", context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def _lab(
    context: typer.Context,
    folder: Annotated[Path, typer.Option(help="Where your copy is kept.")] = Path(
        "ogdenkit-notebooks"
    ),
    solutions: Annotated[bool, typer.Option("--solutions", help="Copy the solutions too.")] = False,
    copy_only: Annotated[bool, typer.Option("--copy-only", help="Do not open JupyterLab.")] = False,
) -> None:
    """Open your own copy of the notebooks in JupyterLab. Other options go to JupyterLab."""
    from .apps.lab import copy_notebooks, open_lab

    with refusals():
        copy_notebooks(folder, solutions)
    if not copy_only:
        open_lab(folder, context.args)


@app.command("site")
def _site(folder: Annotated[Path, typer.Argument(help="Where to write it.")]) -> None:
    """Write the Explorer, Compare and Lump sum pages as a web site that needs no server."""
    from .apps.site.build import build_site

    with refusals():
        size = build_site(folder, typer.echo)
    typer.echo(f"Wrote {size / 1e6:.1f} MB to {folder}. Put that folder on any web host.")
    typer.echo(f"To try it here, run: python -m http.server --bind 127.0.0.1 -d {folder}")
