"""Rows that may be no stop, by what a column other than the label or the status says."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windrel.stoplog.log import meaning
from windrel.stoplog.reading import parts as log_parts
from windrel.stoplog.reading.columns import WORDS, hints_at
from windrel.stoplog.reading.parts import Part
from windrel.tables import numerals
from windrel.tables.table import Table, tidy

_MOST_CATEGORIES = 20  # A column with more values than this holds remarks or numbers.


@dataclass(frozen=True)
class Mark:
    """Some rows, the name by which ignore_labels leaves them out, and why it might."""

    name: str
    rows: np.ndarray
    reason: str


def partial_outages(parts: list[Part]) -> Mark:
    """The rows that leave some capacity available."""
    rows = np.concatenate([_leave_capacity(part.table) for part in parts])
    return Mark("(partial)", rows, "Partial outages count as whole stops")


def _leave_capacity(table: Table) -> np.ndarray:
    capacity: dict[str, np.ndarray] = {}
    for place in table.spare:
        header = table.header[place]
        kinds = [kind for kind in ("lost", "available", "installed") if hints_at(header, kind)]
        if kinds and hints_at(header, "capacity"):
            codes, cells = pd.factorize(table.cells[place])
            readings = (numerals.readings(tidy(cell).rstrip("% ")).values() for cell in cells)
            capacity[kinds[0]] = np.array([min(r, default=np.nan) for r in readings])[codes]
            if kinds[0] == "lost" and "%" in header:
                return capacity["lost"] < 100
    if "available" in capacity:
        return capacity["available"] > 0
    if "lost" in capacity and "installed" in capacity:
        return capacity["lost"] < capacity["installed"]
    return np.zeros(len(table), dtype=bool)


def in_unused_columns(parts: list[Part], layout: str) -> Iterator[Mark]:
    """The rows that an unused column calls a warning or cancelled or, in a logbook, planned."""
    no_stop = ["notice", "void", "planned"] if layout == "logbook" else ["notice", "void"]
    largest = max((part.table for part in parts), key=len)
    for place in largest.spare:
        if len(largest.sample(place)) > _MOST_CATEGORIES:
            continue
        header = largest.header[place]
        said = log_parts.names_under(parts, header)
        for text in said.categories:
            if meaning(text, WORDS["meanings"]) in no_stop:
                name = f"({header}: {text})".replace(",", "")  # A comma would split a parameter.
                yield Mark(name, said == text, f"The unused column '{header}' says '{text}'")
