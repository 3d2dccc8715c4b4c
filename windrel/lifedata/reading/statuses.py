"""What a column of statuses, or one of failure modes, says of each unit."""

import numpy as np
import pandas as pd

from windrel.errors import InputError
from windrel.lifedata.reading.columns import WORDS
from windrel.tables import numerals
from windrel.tables.table import MISSING, Table, key, keys


def _meaning(cell: str) -> str | None:
    if numbers := set(numerals.readings(cell).values()):
        return {1: "yes", 0: "no"}.get(min(numbers))  # type: ignore[call-overload]
    return next(
        (kind for kind, words in WORDS["statuses"].items() if key(cell) in keys(words)), None
    )


def read(table: Table, given: str | None) -> np.ndarray:
    """failed, running, left or interval for each row. `given` may be `column=failure value`."""
    header, cells = table.headers["event"], table.names("event", required="failed" not in table)
    if given and "=" in given and "=" not in header:
        marks = [mark.strip().casefold() for mark in given.partition("=")[2].split(",")]
        failed = np.array([name.casefold() in marks for name in cells.categories])
        if not failed.any():
            raise InputError(f"event_column: no row of {table.source} has '{given}'.")
        return np.where(failed[cells.codes], "failed", "running")
    meant = {name: _meaning(name) if name else "running" for name in cells.categories}
    if "t" in map(key, meant):  # T and F are true and false.
        meant |= {name: "no" for name in meant if key(name) == "f"}
    meanings = np.array(list(meant.values()), dtype=object)[cells.codes]
    advice = f"Say which value is a failure, as in event_column '{header}={next(iter(meant))}'"
    table.require(
        pd.notna(meanings),
        "event",
        f"'{{}}' is neither 1 (failed) nor 0 (still running), nor a word for either. {advice}; or, "
        "if these are failure modes, name the column with mode_column",
    )
    if key(header) in keys(WORDS["headers"]["either_way"]):
        table.require(
            ~np.isin(meanings, ["yes", "no"]),
            "event",
            "under this header some programs mean a failure by '{}', and others the opposite. "
            f"{advice}",
        )
    yes, no = (
        ("running", "failed")
        if key(header) in keys(WORDS["headers"]["opposite"])
        else ("failed", "running")
    )
    return np.where(meanings == "yes", yes, np.where(meanings == "no", no, meanings))


def modes(table: Table) -> np.ndarray:
    """Each row's failure mode; empty where the cell says that it did not fail."""
    cells = table.names("mode", required=False)
    named = [
        ""
        if name.casefold() in MISSING
        or ((len(name) > 1 or name == "0") and _meaning(name) in ("running", "no"))
        else name
        for name in cells.categories
    ]
    return np.array(named, dtype=object)[cells.codes]
