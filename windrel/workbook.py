"""Where the notebooks and their data are: in the copy that is in use, or else as shipped."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (PACKAGE / "_workbook").is_dir()
SHIPPED = PACKAGE.parent if IN_CHECKOUT else PACKAGE / "_workbook"
# Jupyter tells a kernel the path of its notebook in this variable, and so does `windrel run`.
NOTEBOOK_VARIABLE = "JPY_SESSION_NAME"


def copy_around(place: Path) -> Path | None:
    """The top folder of the copy of the workbook that `place` lies in, if any."""
    for folder in [place.resolve(), *place.resolve().parents]:
        if (folder / "data/verdicts.csv").is_file() and (folder / "notebooks").is_dir():
            return folder
    return None


def root(notebook: Path | None = None) -> Path:
    """The copy around this notebook or the running one, or the working folder; else as shipped."""
    notebook = notebook or Path(os.environ.get(NOTEBOOK_VARIABLE, ""))
    return copy_around(notebook) or copy_around(Path()) or SHIPPED


def data() -> Path:
    """The data folder of the copy in use."""
    return root() / "data"


def data_file(name: str) -> Path:
    """A file of that folder. An older copy may lack it, and then the shipped one serves."""
    own = data() / name
    return own if own.exists() else SHIPPED / "data" / name
