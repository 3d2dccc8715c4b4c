"""Where the notebooks and their data are: in the wheel, or beside the package in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (PACKAGE / "_workbook").is_dir()
ROOT = PACKAGE.parent if IN_CHECKOUT else PACKAGE / "_workbook"
NOTEBOOKS = ROOT / "notebooks"
DATA = ROOT / "data"
