"""Build the notebooks and the manual into one site, which needs no network.

uv run --group book python tools/book.py DIR
"""

import inspect
import re
import shutil
import sys
import tempfile
from pathlib import Path

import nbformat
from sphinx.cmd.build import build_main

import windrel_helpers
from windrel.workbook import SHIPPED

SETTINGS = SHIPPED / "docs/book"
SOURCES = ("notebooks", "docs", "data", "figures")
MARK = ".windrel-book"
RETURNED = ("faulttree.model.FaultTree", "faulttree.model.Result", "lifedata.weibull.WeibullFit")
CONTENTS = {
    "The course": ["notebooks/*", "docs/glossary", "docs/papers", "docs/lecturers"],
    "The manual": [
        "docs/parameters",
        "docs/input-formats",
        "docs/stop-logs",
        "docs/life-data",
        "docs/fault-trees",
        "data/README",
        "api",
        "docs/benchmarks",
        "docs/development",
    ],
}


def front_page() -> str:
    """The README, and the contents for the side bar."""
    lists = (
        "\n".join(["```{toctree}", f":caption: {caption}", ":hidden:", ":glob:", *pages, "```"])
        for caption, pages in CONTENTS.items()
    )
    return "\n\n".join([(SHIPPED / "README.md").read_text(encoding="utf-8"), *lists])


def api_page() -> str:
    """Every public name, from its docstring."""
    lines = [(SETTINGS / "api.rst").read_text(encoding="utf-8")]
    for name in sorted(windrel_helpers.__all__, key=str.casefold):
        thing = getattr(windrel_helpers, name)
        lines += _heading(name)
        if inspect.ismodule(thing):
            lines += [thing.__doc__.split("\n\n")[0], ""]
            lines += [_entry(f"{name}.{own}", getattr(thing, own)) for own in thing.__all__]
        else:
            lines.append(_entry(name, thing))
    lines += _heading("What they return")
    lines += [f".. autoclass:: windrel.{name}\n   :members:\n" for name in RETURNED]
    return "\n".join(lines)


def _heading(title: str) -> list[str]:
    return [title, "-" * len(title), ""]


def _entry(name: str, thing: object) -> str:
    if inspect.isclass(thing):
        return f".. autoclass:: windrel_helpers.{name}\n   :members:\n"
    if callable(thing):
        return f".. autofunction:: windrel_helpers.{name}\n"
    return f".. py:data:: windrel_helpers.{name}\n"


def adapt(path: Path) -> None:
    """The book wants anchors in lower case, and a picture's text in its cell's metadata."""
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(r"(\]\(|\.ipynb)#[\w-]+", lambda m: m[0].lower(), cell.source)
        pictures = [out.get("metadata", {}).get("image/png") for out in cell.get("outputs", [])]
        if texts := [picture["alt"] for picture in pictures if picture]:
            cell.metadata["mystnb"] = {"image": {"alt": " ".join(texts)}}
    nbformat.write(notebook, path)


def stage(source: Path) -> None:
    for folder in SOURCES:
        shutil.copytree(
            SHIPPED / folder, source / folder, ignore=shutil.ignore_patterns(".*", "book")
        )
    for path in source.glob("notebooks/*.ipynb"):
        adapt(path)
    (source / "index.md").write_text(front_page(), encoding="utf-8")
    (source / "api.rst").write_text(api_page(), encoding="utf-8")


def build(out: Path) -> None:
    """An earlier site in `out` is written over only once the new one stands."""
    if out.exists() and not (out / MARK).exists() and (out.is_file() or any(out.iterdir())):
        sys.exit(
            f"{out} is in use, and is not an earlier build of the book. Choose another folder."
        )
    with tempfile.TemporaryDirectory() as scratch:
        source, site, cache = (Path(scratch, name) for name in ("source", "site", "cache"))
        stage(source)
        options = ["--fail-on-warning", "--quiet", "-c", SETTINGS, "-d", cache, source, site]
        if build_main(list(map(str, options))):
            sys.exit("The book was not built; see the warnings above.")
        (site / MARK).touch()
        (site / ".gitignore").write_text("*\n")
        shutil.copytree(site, out, dirs_exist_ok=True)
    print(f"Open {out / 'index.html'}")


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    build(Path(sys.argv[1]))
