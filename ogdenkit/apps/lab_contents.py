"""How `ogdenkit lab` opens a notebook whose widgets have ended with their kernel."""

from typing import Any

from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager

_VIEW = "application/vnd.jupyter.widget-view+json"
RUN_AGAIN = "Run this cell to show it again."


class LabContents(AsyncLargeFileManager):
    """A saved widget is only a name for something in a kernel. Without that, it shows an error.

    So each gives way to a line of advice as its notebook is opened. The file is not changed.
    """

    async def get(self, path: str, *args: Any, **options: Any) -> Any:
        model = await super().get(path, *args, **options)  # type: ignore[no-untyped-call]
        notebook = model["content"] if model["type"] == "notebook" else None
        # The user may have had JupyterLab save the widgets' state in the notebook.
        if not notebook or "widgets" in notebook["metadata"]:
            return model
        server: Any = self.parent
        if not await server.session_manager.session_exists(model["path"]):
            for output in (each for cell in notebook["cells"] for each in cell.get("outputs", ())):
                if _VIEW in output.get("data", ()):
                    output["data"] = {"text/plain": RUN_AGAIN}
        return model
