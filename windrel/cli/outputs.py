"""What the cells of an executed notebook showed."""

from collections.abc import Iterable
from typing import Any

from windrel.cli.notebooks import Cell


def answer(cells: Iterable[Cell]) -> str:
    """The own case's answer."""
    return " ".join(_marked(cells, "windrel_answer"))


def notes(cells: Iterable[Cell]) -> list[str]:
    """The notes, each with its heading."""
    return _marked(cells, "windrel_warning")


def printed(cell: Cell) -> str:
    """What the cell printed."""
    return "".join(output["text"] for output in cell["outputs"] if output.get("name") == "stdout")


def error(cell: Cell) -> dict[str, Any] | None:
    """The error that the cell raised, if any."""
    return next((output for output in cell["outputs"] if output["output_type"] == "error"), None)


def _marked(cells: Iterable[Cell], mark: str) -> list[str]:
    return [
        "".join(output["data"]["text/plain"])
        for cell in cells
        for output in cell.get("outputs", [])
        if output.get("metadata", {}).get(mark)
    ]
