"""A schedule or a report as a file, in the format that its name asks for."""

import os
from importlib import import_module
from pathlib import Path

from ..core.values.errors import InputError
from ..core.working.rendering import Report
from ..files.text import Source, write_atomically
from ..portfolios.portfolio import Portfolio
from ..schedules.claim import Schedule
from .documents import check_format, document_file

# As data, a schedule has a layout of its own. To read, it is a document like any other.
_AS_DATA = {".xlsx": "schedule_workbook", ".csv": "schedule_data", ".json": "schedule_data"}


def rendered(report: Report, suffix: str, template: Source | None = None) -> bytes:
    check_format(suffix, template)
    if isinstance(report, Portfolio) and suffix in (".csv", ".xlsx"):
        from .rows import frame_file

        return frame_file(report.claims, suffix, report.document)
    if isinstance(report, Schedule) and suffix in _AS_DATA:
        writers = import_module(f".{_AS_DATA[suffix]}", __package__)
        return bytes(getattr(writers, f"schedule_{suffix[1:]}")(report))
    return document_file(report.document(), suffix, template)


def export(
    schedule: Report, path: str | os.PathLike[str], *, template: Source | None = None
) -> None:
    """Write a schedule, or any other report, to a file.

    Parameters
    ----------
    schedule : Schedule or another report
        What to write, such as a schedule, a working, a comparison or a pension quote.
    path : str or path
        The file to write. Its ending chooses the format: .docx, .xlsx, .pdf, .html, .csv or .json.
    template : str or path, optional
        A firm's own Word document. Its styles, page, header and footer are used, and nothing else.

    Examples
    --------
    >>> import ogdenkit as ok
    >>> ok.export(ok.example_case("ogden-07").schedule(), "schedule.docx")
    """
    if not isinstance(schedule, Report):
        raise InputError("schedule", "Give a Schedule, such as case.schedule(), or another report.")
    write_atomically(Path(path), rendered(schedule, Path(path).suffix.lower(), template))
