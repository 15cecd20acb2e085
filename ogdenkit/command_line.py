"""What the commands share: the options for reading a table, and how bad input is refused."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from .core.values.errors import InputError, quoted
from .files.questions import Answer, QuestionError
from .files.text import protecting_inputs

ColumnsOption = Annotated[
    list[str] | None,
    typer.Option("--column", help='What a column holds, like "Until=end". "Until=" sets it aside.'),
]
RowsOption = Annotated[
    list[str] | None,
    typer.Option("--row", help='What a line is: "4=header", "9=keep", or "9=" to set it aside.'),
]
SheetOption = Annotated[str | None, typer.Option(help="The sheet to read, if there are several.")]


@contextmanager
def refusals() -> Iterator[None]:
    try:
        with protecting_inputs():
            yield
    except InputError as error:
        if isinstance(error, QuestionError):
            error.problem = error.worded(Answer.on_the_command_line)
        typer.echo(f"Error: {error}", err=True)
        raise typer.Exit(2) from None


def named_choices(
    given: list[str] | None, option: str = "column", like: str = '"Until=end"'
) -> dict[str, str]:
    choices: dict[str, str] = {}
    for text in given or ():
        heading, sign, field = (part.strip() for part in text.rpartition("="))
        if not (heading and sign) or heading in choices:
            problem = f"{quoted(text)} is unclear. Give each name once, like {like}."
            raise InputError(option, problem)
        choices[heading] = field
    return choices


def row_choices(given: list[str] | None) -> dict[str, str]:
    return named_choices(given, "row", '"4=header"')
