"""The dashboards that the site holds. This module runs in the browser too."""

from importlib import import_module
from typing import Any, NamedTuple

from ..kit.linked import LinkedPage


class SitePage(NamedTuple):
    title: str
    # Its module and class, within the dashboards, and the arguments that open it as usual.
    module: str
    kind: str
    arguments: tuple[Any, ...]


DASHBOARDS = {
    "explorer": SitePage("Multiplier Explorer", "explorer.page", "Explorer", (None, None, {})),
    "compare": SitePage("Compare", "compare.page", "ComparePage", ((), None, {})),
    "award": SitePage("Lump sum or periodical payments", "award", "AwardPage", (None, None, {})),
}


def open_page(name: str, address: str = "") -> LinkedPage:
    """A dashboard with the entries of an address. It works no chart until one is asked for."""
    _, module, kind, arguments = DASHBOARDS[name]
    usual = getattr(import_module(f"..dashboards.{module}", __package__), kind)
    page: LinkedPage = type(kind, (usual,), {"served": False, "_in_view": ()})(*arguments)
    if address:
        page.enter({}, "address", address.encode())
    return page


def still(name: str, address: str = "") -> dict[str, Any]:
    """All that a dashboard shows as it opens, to be shown before Python has started."""
    page = open_page(name, address)
    page.send_charts(None, None)
    detail = page.finish() or page.view["detail"]
    return {"view": page.view | {"detail": detail, "waiting": False}, "charts": page.charts}
