"""What the buttons of the `downloads` macro ask for."""

from collections.abc import Callable

from ...core.working.blocks import Document
from ...reports.documents import document_file


def download_of(
    action: str, name: str, document: Callable[[], Document]
) -> tuple[str, bytes] | None:
    """The file's name and contents. To print, the browser is given the page of HTML."""
    verb, _, suffix = action.partition(":")
    if verb not in ("download", "print"):
        return None
    return f"{name}{suffix}", document_file(document(), suffix)
