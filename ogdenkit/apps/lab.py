"""Open the user's own copy of the notebooks in JupyterLab."""

import shutil
from pathlib import Path

from ..core.values.errors import InputError
from ..core.values.shipped import bundled


def copy_notebooks(folder: Path, solutions: bool = False) -> None:
    """Add the lessons and sample files that `folder` lacks. One that is there may hold edits."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        files = [*bundled("notebooks").glob("*.ipynb"), *bundled("examples").glob("*.csv")]
        for file in [*files, bundled("course/solutions.ipynb")] if solutions else files:
            if not (folder / file.name).exists():
                shutil.copyfile(file, folder / file.name)
    except OSError as error:
        raise InputError(
            "folder", f"{folder} cannot be written: {error.strerror}. Choose another."
        ) from None


def open_lab(folder: Path, options: list[str]) -> None:
    from jupyterlab.labapp import main

    ours = [
        f"--ServerApp.root_dir={folder.resolve()}",
        "--ServerApp.contents_manager_class=ogdenkit.apps.lab_contents.LabContents",
        "--custom-css",
        f"--ServerApp.tornado_settings=static_custom_path={Path(__file__).parent / 'static/lab'}",
    ]
    main([*ours, *options])  # type: ignore[no-untyped-call]
