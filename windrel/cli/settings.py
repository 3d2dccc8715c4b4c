"""The settings of a sweep's runs, from a grid or from a table of scenarios."""

import itertools
from collections.abc import Sequence
from pathlib import Path

from windrel import check
from windrel.cli import notebooks
from windrel.cli.notebooks import Notebook
from windrel.cli.values import Kind, Parameters, from_text
from windrel.errors import InputError
from windrel.tables import numerals
from windrel.tables.finding import read_table
from windrel.tables.table import tidy

_MOST_RUNS = 100_000


def grid(specifications: Sequence[str]) -> list[Parameters]:
    """Every combination of the values in `NAME=V1,V2,...` texts."""
    axes: dict[str, list[str]] = {}
    runs = 1
    for specification in specifications:
        name, _, values = (part.strip() for part in specification.partition("="))
        if not name or not check.texts(values):
            raise InputError(f"--grid takes NAME=V1,V2,..., not '{specification}'.")
        if name in axes:
            raise InputError(f"--grid names '{name}' twice.")
        axes[name] = check.texts(values)
        runs *= len(axes[name])
    if runs > _MOST_RUNS:
        raise InputError(f"The grid has {runs:,} runs; the limit is {_MOST_RUNS:,}.")
    return [
        dict(zip(axes, map(from_text, values), strict=True))
        for values in itertools.product(*axes.values())
    ]


def scenarios(path: Path, notebook: Notebook, encoding: str | None) -> list[Parameters]:
    """One run a row. An empty cell keeps the default, and the column `scenario` names the run."""
    names = {name: [name] for name in [*notebook.defaults, "scenario"]}
    table = read_table(path, {}, names, encoding, totals_allowed=True)
    notebooks.require_known(table.unused, [notebook])
    columns = {
        name: [cell.strip() if isinstance(cell, str) else tidy(cell) for cell in table[name]]
        for name in table.places
    }
    numeric = [
        name
        for name, cells in columns.items()
        if _takes_number(notebook, name) and all(map(numerals.readings, filter(None, cells)))
    ]
    for name, values in zip(numeric, table.numbers(*numeric), strict=True):
        # A whole number keeps its digits: a long seed has more than a float holds.
        columns[name] = [
            cell if cell.isdecimal() or not cell else f"{value:.15g}"
            for cell, value in zip(columns[name], values, strict=True)
        ]
    return [
        {name: from_text(cells[row]) for name, cells in columns.items() if cells[row]}
        for row in range(len(table))
    ]


def _takes_number(notebook: Notebook, name: str) -> bool:
    """Only then is "20,21" a decimal. In a list, it is two names."""
    return name in notebook.parameters and notebook.parameters[name].kind is Kind.NUMBER
