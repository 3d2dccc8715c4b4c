"""What index.html and the HTML copies of notebooks have in common."""

import json
from pathlib import Path

import jinja2

from windrel.cli.notebooks import Cell

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__, "."),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
)


def copies_in(out: Path) -> list[Path]:
    """The HTML copies of the executed notebooks in a folder of results."""
    pages = sorted(out.glob("[!.]*/*.html"))
    return [page for page in pages if page.with_suffix(".ipynb").is_file()]


def cells_of(notebook: Path) -> list[Cell]:
    """Its cells; none if the file is not a notebook after all."""
    try:
        return json.loads(notebook.read_bytes())["cells"]
    except (ValueError, LookupError, TypeError):
        return []


def title(notebook: Path, cells: list[Cell]) -> str:
    """The heading that it opens with, or else its name."""
    first = "".join(cells[0]["source"]) if cells and cells[0]["cell_type"] == "markdown" else ""
    return first.splitlines()[0].lstrip("# ") if first.startswith("#") else notebook.stem
