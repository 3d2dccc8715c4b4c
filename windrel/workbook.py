"""Where the notebooks and their data are: in the copy that is in use, or else as shipped."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (PACKAGE / "_workbook").is_dir()
SHIPPED = PACKAGE.parent if IN_CHECKOUT else PACKAGE / "_workbook"
ROOT, NOTEBOOKS, DATA = SHIPPED, SHIPPED / "notebooks", SHIPPED / "data"


def use_copy_around(place: Path) -> None:
    """If `place` lies in a copy of the workbook, use that copy's notebooks and data."""
    global ROOT, NOTEBOOKS, DATA
    for folder in [place.resolve(), *place.resolve().parents]:
        if (folder / "data/verdicts.csv").is_file() and (folder / "notebooks").is_dir():
            ROOT, NOTEBOOKS, DATA = folder, folder / "notebooks", folder / "data"
            return


use_copy_around(Path())
