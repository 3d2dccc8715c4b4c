"""A table of lifetimes; docs/life-data.md describes it."""

import datetime
from collections.abc import Mapping

import numpy as np
import pandas as pd

from windrel import check
from windrel.errors import InputError, listed
from windrel.lifedata.reading import register, statuses
from windrel.lifedata.reading.columns import (
    ROLES,
    WORDS,
    Named,
    notes_on_the_rest,
    table_of,
    unit_in,
)
from windrel.tables import dates
from windrel.tables.sources import TableInput
from windrel.tables.table import Table, key, keys, tidy

_ENDLESS = ("inf", "+inf", "-inf", "infinity", "∞", "*", ".")
_NO_MODE = "(no mode given)"


def read_lifetimes(
    path: TableInput,
    *,
    columns: Mapping[str, str | None] | None = None,
    as_of: object = None,
    date_order: str | None = None,
    encoding: str | None = None,
    labels: bool = False,
) -> pd.DataFrame:
    """One row for each group of like units: time, event, count and entry.

    Inspection data add `after`, the age at which a failed unit was last seen sound. `labels` adds
    `mode` and `group`, where the file has them. `columns` names any of time, event, count, entry,
    after, by, installed, failed, mode and group. The frame's `attrs` has notes, read and unit.
    """
    named = {
        check.choice("columns", role, ROLES): check.text(name)
        for role, name in (columns or {}).items()
    }
    order = check.date_order(date_order)
    today = None if as_of in (None, "") else dates.moment(as_of, "as_of", datetime.UTC, order)
    table = table_of(path, named, encoding)
    unit: str | None
    notes = notes_on_the_rest(table, named) + table.grid.notes
    counted = _counted_failures(table)
    status = (
        statuses.read(table, named.get("event")) if "event" in table and counted is None else None
    )
    if (
        status is None
        and counted is None
        and "mode" in table
        and not {"by", "failed"} & set(table.places)
    ):
        status = np.where(statuses.modes(table) == "", "running", "failed")
    if "installed" in table and not {"time", "by"} & set(table.places):
        time, failed, entry, more = register.ages(table, status, today, order)
        frame = pd.DataFrame(
            {"time": time, "event": failed, "count": table.numbers("count")[0], "entry": entry}
        )
        notes, unit, role = notes + more, "years", "installed"
    else:
        role = "by" if "by" in table else "time"
        frame, unit = _ages(table, status, role, named), _unit(table)
    notes += _notes_on(frame, table, named)
    frame = frame.fillna({"count": 1, "entry": 0}).astype({"event": int})
    frame = _labelled(frame, table) if labels else frame
    _require_sound(frame, table, role)
    if counted is not None:
        both = [
            frame.assign(event=event, count=count)
            for event, count in zip((1, 0), counted, strict=True)
        ]
        frame = pd.concat(both, ignore_index=True).query("count > 0").reset_index(drop=True)
        if "after" in frame:
            frame["after"] = frame["after"].where(frame["event"] == 1)
    if unasked := [
        name for own, name in table.headers.items() if own in ("mode", "group") and not labels
    ]:
        notes.append(f"Columns not used: {listed(unasked)}.")
    frame.attrs = {"notes": notes, "read": [table.described()], "unit": unit}
    return frame


def _counted_failures(table: Table) -> list[np.ndarray] | None:
    """The numbers that failed and that still run at each age, where the table gives those."""
    if (
        key(table.headers.get("event", "")) not in keys(WORDS["headers"]["counting"])
        or "count" in table
    ):
        return None
    cells = table.sample(table.places["event"])
    if not all(map(str.isdecimal, cells)) or not ("running" in table or set(cells) - {"0", "1"}):
        return None
    counts = [np.nan_to_num(column) for column in table.numbers("event", "running")]
    for role, count in zip(("event", "running"), counts, strict=True):
        table.require((count >= 0) & (count % 1 == 0), role, "{} is not a whole number of units")
    return counts


def _ages(table: Table, status: np.ndarray | None, role: str, named: Named) -> pd.DataFrame:
    for side in {"after", "by"} & set(table.places):
        endless = np.array([tidy(cell).casefold() in _ENDLESS for cell in table[side]])
        table.cells[table.places[side]] = np.where(endless, "", table[side])
    time, after, at_failure, count, entry = table.numbers(
        role, "after", "failure_age", "count", "entry"
    )
    if status is None:
        failed = ~np.isnan(at_failure if "failure_age" in table else time)
        status = np.where(
            failed | (role == "time" and "failure_age" not in table), "failed", "running"
        )
    elif (
        role == "by"
        and not named.get("after")
        and key(table.headers["after"]).startswith("start")
        and not np.isin(status, ["left", "interval"]).any()
    ):
        raise InputError(
            f"{table.source}: '{table.headers['after']}' could be the age at which a unit entered "
            "the record, or its last sound inspection. Name it with entry_column or after_column."
        )
    running = status == "running"
    if "failure_age" in table:
        table.require(
            running | ~np.isnan(at_failure),
            "failure_age",
            "the unit failed, and its age then is missing",
        )
        table.require(
            ~running | np.isnan(at_failure) | (at_failure == time),
            "failure_age",
            "the unit did not fail, yet here is {}",
        )
        time = np.where(running, time, at_failure)
    table.require(
        (status != "interval") | ~np.isnan(after),
        "event",
        "an interval needs both its ages; name them with after_column and by_column",
    )
    table.require(running | ~np.isnan(time) | (status == "left"), role, "the age is missing")
    time = np.where(np.isnan(time), after, time)
    after = np.where((status == "left") | (np.isnan(after) & (role == "by")), 0, after)
    table.require(~(after < 0), "after", "the age {} is negative")
    table.require(~(after > time), "after", "{} is past the end of its interval")
    frame = pd.DataFrame({"time": time, "event": ~running, "count": count, "entry": entry})
    between = ~running & (after < time)
    return frame.assign(after=np.where(between, after, np.nan)) if between.any() else frame


def _unit(table: Table) -> str | None:
    roles = ("time", "by", "after", "failure_age", "entry")
    units = {
        unit: name
        for role in roles
        if (name := table.headers.get(role)) and (unit := unit_in(name))
    }
    if len(units) > 1:
        raise InputError(
            f"{table.source}: {listed(units.values())} are in different units. Convert them to one."
        )
    return next(iter(units), None)


def _notes_on(frame: pd.DataFrame, table: Table, named: Named) -> list[str]:
    notes, said = [], {"event", "by", "failed", "failure_age"} & set(table.places)
    if not said and "mode" in table:
        modes = [mode for mode in pd.unique(statuses.modes(table)) if mode]
        notes.append(
            f"Units with the mode {listed(modes)} are taken as failed, and others as running. If a "
            "column says which failed, name it with event_column."
        )
    elif not said and not named.get("event"):
        notes.append(
            "No column says which units failed, so every age is taken as a failure. Units that "
            "still run belong in the file too, with a column named by event_column."
        )
    if "count" in table and (blank := int(frame["count"].isna().sum())):
        notes.append(
            f"{blank:,} rows have no count in '{table.headers['count']}', and are taken as one "
            "unit each."
        )
    return notes


def _labelled(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    if "mode" in table:
        modes = statuses.modes(table)
        frame["mode"] = np.where(frame["event"] == 0, "", np.where(modes == "", _NO_MODE, modes))
    if "group" in table:
        frame["group"] = pd.Series(table.names("group", required=False), dtype=object).replace(
            "", "(blank)"
        )
    return frame


def _require_sound(frame: pd.DataFrame, table: Table, role: str) -> None:
    time, count, entry, running = frame["time"], frame["count"], frame["entry"], frame["event"] == 0
    table.require(time.notna(), role, "the age is missing")
    table.require(time >= 0, role, "the age {} is negative")
    table.require(
        (time > 0) | running,
        role,
        "a failure at age zero has no place in a Weibull law; give its true age, or leave it out "
        "as dead on arrival",
    )
    table.require((count >= 0) & (count % 1 == 0), "count", "{} is not a whole number of units")
    table.require(
        (entry >= 0) & (entry <= time), "entry", "{} is not between zero and the unit's time"
    )
    table.require((entry < time) | running, "entry", "a failure must come after the entry age {}")
