"""Interactive views, shared by the notebooks and the dashboards."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from anywidget import AnyWidget

    from ..schedules.case import Case

__all__ = ["award", "explorer", "schedule"]


def explorer() -> "AnyWidget":
    """The Explorer: one claim on several bases, with its working and charts."""
    from .explorer_page import Explorer

    return Explorer()


def schedule(case: "Case | None" = None) -> "AnyWidget":
    """The Schedule editor, on `case` or an example. Its `case` is the latest that works."""
    from .schedule_page import SchedulePage

    return SchedulePage(case)


def award(case: "Case | None" = None) -> "AnyWidget":
    """Lump sum or periodical payments: whether the money lasts, for a yearly loss or a `case`."""
    from .award_page import AwardPage

    return AwardPage(case)
