"""Finding the header among a file's first rows, and the table under it."""

import itertools
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from windrel.errors import InputError, listed
from windrel.tables import cells, sources
from windrel.tables.cells import Grid
from windrel.tables.sources import TableInput
from windrel.tables.table import Names, Table, key, keys, tidy

# How many of a row's cells are known names of columns; 0 if it lacks one that is needed.
Score = Callable[[Sequence[str]], int]
_HEADER_WITHIN, _BETTER_WITHIN = 200, 10
_TOTALS = ("total", "totals", "grandtotal", "sum")


class NoTable(InputError):
    """A file or sheet has no row that could be the header."""


def _top_rows(grid: Grid, score: Score) -> tuple[list[list[str]], list[int], InputError | None]:
    """The rows until a few past the first that could be a header, their scores, and any fault."""
    rows: list[list[str]] = []
    scores: list[int] = []
    try:
        for row in itertools.islice(grid.rows(), _HEADER_WITHIN):
            rows.append([tidy(cell) for cell in row])
            scores.append(score(rows[-1]))
            if any(scores[:-_BETTER_WITHIN]):
                break
    except InputError as fault:
        return rows, scores, fault
    return rows, scores, None


def table_in(grids: list[Grid], score: Score, lacks: Callable[[Sequence[str]], str]) -> Table:
    """The table of one sheet. `lacks(header)` words what is missing from a header that fails."""
    tops = [(grid, *_top_rows(grid, score)) for grid in grids]
    found = [
        ((points, len(rows[at]) * (points > 1), -at, len(rows[at])), grid, rows[: at + 1])
        for grid, rows, scores, _ in tops
        for at, points in enumerate(scores)
        if points
    ]
    if found:
        _, grid, (*above, header) = max(found, key=lambda candidate: candidate[0])
        return _table(grid, above, header)
    wordy = [[c for c in row if c[:1].isalpha()] for _, rows, _, _ in tops for row in rows[:30]]
    widest = max((len(row) for _, rows, _, _ in tops for row in rows[:30]), default=0)
    full = (row for _, rows, _, _ in tops for row in rows[:30] if len(row) == widest)
    header = next((row for row in full if sum(map(bool, row)) > widest / 2), [])
    if not any(wordy) and (fault := next((fault for *_, fault in tops if fault), None)):
        raise fault
    named = listed(filter(None, header), 30) or "none"
    raise NoTable(f"{grids[0].source} {lacks(header)}".replace("{}", f"It has {named}."))


def _table(grid: Grid, above: list[list[str]], header: list[str]) -> Table:
    header = header[: max(i for i, name in enumerate(header) if name) + 1]
    columns = grid.body(len(above) + 1, len(header))
    blank = np.arange(len(columns[0])) if grid.sheet else np.flatnonzero(columns[0] < "!")
    for column in columns:
        blank = blank[[not str(cell).strip() for cell in column[blank]]]
    filled = np.ones(len(columns[0]), dtype=bool)
    filled[blank] = False
    preamble = [" ".join(row).strip() for row in above]
    numbers = np.arange(len(filled)) + len(above) + 2
    return Table(grid, preamble, header, columns, numbers).only(filled)


def one_table(
    source: TableInput,
    score: Score,
    lacks: Callable[[Sequence[str]], str],
    encoding: str | None,
    *,
    totals_allowed: bool = False,
) -> Table:
    """The one table in a file, with no role given yet."""
    name = sources.full_name(source)
    if isinstance(source, pd.DataFrame):
        encoding = None
    tables, faults = [], []
    for grids in cells.sheets(sources.content_of(source), name, encoding):
        try:
            tables.append(table_in(grids, score, lacks))
        except NoTable as fault:
            faults.append(fault)
    if not tables:
        raise max(faults, key=lambda f: len(str(f)), default=InputError(f"{name} has no sheet."))
    if len(tables) > 1:
        names = listed(table.grid.sheet for table in tables)
        raise InputError(f"{name} has such a table on several sheets: {names}. Keep one.")
    (table,) = tables
    if not len(table):
        raise InputError(f"{table.source} has a header, and no rows under it.")
    first_word = next(key(column[-1]) for column in table.cells if str(column[-1]).strip())
    if first_word in _TOTALS and not totals_allowed:
        last = table.row_numbers[-1]
        raise InputError(f"{table.source}, row {last}: this is a row of totals. Delete it.")
    return table


def read_table(
    source: TableInput,
    required: Names,
    optional: Names,
    encoding: str | None = None,
    *,
    totals_allowed: bool = False,
) -> Table:
    """The one table in a file, with its columns found by their usual names."""
    names = {**required, **optional}

    def present(row: Sequence[str]) -> set[str]:
        found = set(map(key, row))
        return {role for role, tiers in names.items() if found & keys("|".join(tiers))}

    def score(row: Sequence[str]) -> int:
        return len(roles) if (roles := present(row)) >= set(required) else 0

    def lacks(header: Sequence[str]) -> str:
        missing = " or ".join(f"'{role}'" for role in required if role not in present(header))
        return f"has no column {missing or 'among ' + listed(optional)}. {{}}"

    table = one_table(source, score, lacks, encoding, totals_allowed=totals_allowed)
    for role, tiers in names.items():
        table.assign(role, table.named(tiers))
    return table
