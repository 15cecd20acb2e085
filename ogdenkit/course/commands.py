"""The `ogdenkit course` commands."""

from pathlib import Path
from typing import Annotated

import typer

from ..command_line import (
    ColumnsOption,
    RowsOption,
    SheetOption,
    named_choices,
    refusals,
    row_choices,
)
from ..files.questions import FileAnswers

app = typer.Typer(help="Set and mark the course's assignments.", no_args_is_help=True)
_Folder = Annotated[Path, typer.Argument(help="The folder for this class's work.")]
_Numbers = Annotated[
    list[int] | None,
    typer.Option("--assignment", help="Only this assignment, by its number. It can be repeated."),
]
_Secret = Annotated[
    Path | None, typer.Option(help="The class's secret file, if it is not beside the folder.")
]


@app.command("assign")
def _assign(
    roster: Annotated[Path, typer.Argument(help="CSV or Excel, with each student's ID and name.")],
    folder: _Folder,
    assignment: _Numbers = None,
    secret: _Secret = None,
    column: ColumnsOption = None,
    sheet: SheetOption = None,
    row: RowsOption = None,
) -> None:
    """Write each student's notebooks, with figures of their own. No notebook is overwritten."""
    from .assigning import assign

    with refusals():
        answers = FileAnswers(named_choices(column), sheet, row_choices(row))
        typer.echo("\n".join(assign(roster, folder, assignment or (), secret, answers)))


@app.command("mark")
def _mark(folder: _Folder, assignment: _Numbers = None, secret: _Secret = None) -> None:
    """Mark the returned notebooks into a spreadsheet, with feedback. No student's code is run."""
    from .marking import mark_class
    from .results import write_results

    numbers = sorted(set(assignment or ()))
    # Marking one assignment leaves the spreadsheet of them all as it is.
    name = "-".join(["marks", *map(str, numbers)]) + ".xlsx"
    with refusals():
        typer.echo("\n".join(write_results(mark_class(folder, numbers, secret), folder, name)))
