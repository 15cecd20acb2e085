"""From the entries to a schedule. A bad cell of a table is marked, and costs the rest nothing."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

from pydantic import ValidationError

from ....core.values.errors import InputError
from ....files.columns import on_screen
from ....schedules.case.attachments import Finder, files_from
from ....schedules.claim import Case, Schedule, schedule_after_edit
from ....schedules.context.case_context import CaseContext
from ....schedules.context.item_memory import ItemMemory
from ....schedules.heads import KINDS
from ....schedules.heads.items import Tabular
from ....schema.describe import keys
from ....schema.fields import Model, faults
from ...kit.form import Values
from ...kit.model_form import path_of
from .references import keys_of

# The parts of a case without which its other heads can still be worked.
_PART = re.compile(r"heads\.\d+|(deductions|hourly_rates|indices|scenarios|settlement)\b")


@cache
def _titles() -> dict[str, str]:
    models, found = [Case, *KINDS.values()], dict[str, str]()
    for model in models:
        for key in keys(model):
            found.setdefault(key.name, key.title)
            models += [key.model] if key.model and key.model not in models else []
    return found


def in_our_words(problem: str) -> str:
    """With the screen's label for any key of a file."""
    return on_screen(f": {problem}", _titles()).removeprefix(": ")


@lru_cache(maxsize=8_000)
def _row(model: type[Model], cells: tuple[tuple[str, object], ...]) -> Model | list[InputError]:
    """Most rows are as they were at the last edit, so each is checked once."""
    try:
        return model.model_validate(dict(cells))
    except ValidationError as error:
        return faults(error)


def _grids(
    model: type[Model], given: Values, path: str
) -> Iterator[tuple[str, Values, str, type[Model]]]:
    """Each grid: its path, the table that holds it, its key there, and the model of its rows."""
    for key in keys(model):
        value = given.get(key.name)
        if key.model is None or not value or key.name == "claimed":
            continue
        if key.many and key.model.in_grid:
            yield path + key.name, given, key.name, key.model
        elif not key.many:
            yield from _grids(key.model, value, f"{path}{key.name}.")
        for nth, inner in enumerate(value if key.many and not key.model.in_grid else ()):
            # A head that is to be confirmed keeps its rows as they are.
            if not inner.get("to_be_confirmed"):
                kind = KINDS[inner["kind"]] if key.name == "heads" else key.model
                yield from _grids(kind, inner, f"{path}{key.name}.{nth}.")


@dataclass
class Attempt:
    # None if a fault stops the case. It leaves out any bad items.
    schedule: Schedule | None = None
    # By the path of an entry.
    problems: dict[str, str] = field(default_factory=dict)
    # For each grid, which of its rows are in the case.
    kept: dict[str, list[int]] = field(default_factory=dict)
    # If a fault stops the case: its unfinished parts, like ("heads", "2"), and what is left.
    unfinished: set[tuple[str, ...]] = field(default_factory=set)
    rest: "Attempt | None" = None

    @property
    def so_far(self) -> Schedule | None:
        """The schedule, or as much of it as can be worked. It gives sums to show, and no file."""
        return self.rest.schedule if self.rest else self.schedule

    def note(self, error: InputError) -> None:
        self.problems.setdefault(
            self._as_entered(path_of(error.field)), in_our_words(error.problem)
        )

    def _as_entered(self, path: str) -> str:
        for grid, rows in self.kept.items():
            if found := re.fullmatch(rf"{re.escape(grid)}\.(\d+)(.*)", path):
                return (
                    f"{grid}.{rows[int(found[1])]}{found[2]}" if int(found[1]) < len(rows) else grid
                )
        return path

    @property
    def rows_left_out(self) -> int:
        return len({path.rpartition(".")[0] for path in self.problems}) if self.schedule else 0

    def row_sums(self, grid: str) -> Mapping[int, Any]:
        """What each row of a grid comes to."""
        kind, nth, key = [*grid.split(".", 2), "", ""][:3]
        if self.schedule is None or kind != "heads":
            return self.rest.row_sums(grid) if self.rest else {}
        worked = self.schedule.award.heads[int(nth)]
        sums = worked.head.row_sums(worked.lines).get(key, {})
        return {row: sums[at] for at, row in enumerate(self.kept.get(grid, ())) if at in sums}


def _checked_rows(given: Values, attempt: Attempt) -> bool:
    """Put each grid's good rows in its place. Whether the case can be worked without the others."""
    workable = True
    for path, holder, key, model in list(_grids(Case, given, "")):
        good = {}
        for nth, cells in enumerate(holder[key]):
            if not any(value for name, value in cells.items() if name not in ("id", "answers")):
                continue
            row = _row(model, tuple(cells.items()))
            if isinstance(row, Model):
                good[nth] = row
                continue
            workable &= key == "items"
            for fault in row:
                column = "what" if key == "changes" and fault.field != "value" else fault.field
                attempt.problems[f"{path}.{nth}.{column}"] = in_our_words(fault.problem)
        holder[key], attempt.kept[path] = list(good.values()), list(good)
    return workable


def _without_bad_items(case: Case, attempt: Attempt) -> Case:
    """Some faults show only once an item is worked, such as a date before the injury."""
    heads, context = list(case.heads), CaseContext(case, False, False)
    for at, head in enumerate(heads):
        if isinstance(head, Tabular):
            bad, grid = set(), f"heads.{at}.items"
            for fault in head.faults(context):
                if found := re.match(r"items\[(\d+)\]", fault.field):
                    bad.add(int(found[1]) - 1)
                    attempt.note(InputError(f"heads[{at + 1}].{fault.field}", fault.problem))
            heads[at] = head.model_copy(
                update={"items": tuple(r for n, r in enumerate(head.items) if n not in bad)}
            )
            attempt.kept[grid] = [
                r for n, r in enumerate(attempt.kept.get(grid, ())) if n not in bad
            ]
    return case.model_copy(update={"heads": tuple(heads)})


def _tried(given: Values, files: Finder, memory: ItemMemory) -> Attempt:
    attempt = Attempt()
    if not _checked_rows(given, attempt):
        return attempt
    try:
        with files_from(files):
            case = Case(**given)
        try:
            attempt.schedule = schedule_after_edit(case, memory)
        except InputError as error:
            if not re.match(r"heads\[\d+\]\.items\[", error.field):
                raise
            attempt.schedule = _without_bad_items(case, attempt).schedule()
    except InputError as error:
        # It comes first, as it is what stops the case.
        cells, attempt.problems = attempt.problems, {}
        attempt.note(error)
        attempt.problems |= cells
    return attempt


def _without(given: Values, parts: Iterable[tuple[str, ...]]) -> Values:
    """A head that is left out keeps its place, as one that is to be confirmed."""
    for key, *nth in parts:
        if nth:
            head = given[key][int(nth[0])]
            kept = {name: head[name] for name in ("kind", "name", "section") if name in head}
            given[key][int(nth[0])] = kept | {"to_be_confirmed": True}
        else:
            given.pop(key, None)
    return given


def worked(entries: Values, files: Finder, memory: ItemMemory) -> Attempt:
    attempt = rest = _tried(keys_of(entries), files, memory)
    while rest.schedule is None:
        found = (_PART.match(path) for path in rest.problems)
        parts = {tuple(each[0].split(".")) for each in found if each}
        if parts <= attempt.unfinished:
            break
        attempt.unfinished |= parts
        rest = attempt.rest = _tried(_without(keys_of(entries), attempt.unfinished), files, memory)
    return attempt
