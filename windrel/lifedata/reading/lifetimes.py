"""A table of life data; docs/life-data.md describes it."""

import datetime
from collections.abc import Mapping

import numpy as np
import pandas as pd

from windrel import check
from windrel.errors import InputError, listed
from windrel.lifedata.reading import history, notes, register, statuses, units
from windrel.lifedata.reading.columns import ROLES, Named, is_register, table_of
from windrel.lifedata.reading.vocabulary import header_is, words_of
from windrel.tables import dates
from windrel.tables.sources import TableInput
from windrel.tables.table import Table, tidy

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
    `mode` and `group` where the file has them, and `removed` where units have left service without
    failing. `columns` names any of time, event, count, entry, after, by, installed, failed, mode,
    group, removed and history. The frame's `attrs` has notes, read and unit.
    """
    named = {
        check.choice("columns", role, ROLES): check.text(name)
        for role, name in (columns or {}).items()
    }
    order = check.date_order(date_order)
    today = None if as_of in (None, "") else dates.moment(as_of, "as_of", datetime.UTC, order)
    table = table_of(path, named, encoding, order)
    counts = _failed_and_running(table, named)
    removed = statuses.left_service(table, named)
    if counts is None:
        status = _status(table, named, removed)
    elif "history" in table:  # Its counts are of the parts that one repair took.
        status, counts = np.where(counts[0] > 0, "failed", "running"), None
    else:
        status = None

    unit: str | None = "years"
    if is_register(table):
        lives, on_ages = register.ages(table, named, status, removed, today, order)
    else:
        removed |= statuses.is_filled(table, "removed")
        lives = _ages(table, status, named).assign(removed=removed)
        lives, unit, on_ages = units.in_one_unit(lives, table)
    lives = _labelled(lives.fillna({"count": 1, "entry": 0}).astype({"event": int}), table)
    on_rows = []
    if not named.get("history") and counts is None:
        on_rows = history.check(table, lives)
    elif not named.get("history") and counts and not counts[1].any():
        on_rows = history.check(table, lives.assign(event=np.sign(counts[0])))
    notes.require_no_unused_status(table, named)
    _require_sound(lives, table)
    # From here a row of `lives` may be moved or doubled, and its index says which of the table's.
    if counts is not None:
        lives = _split(lives, *counts)
    elif "history" in table:
        lives, on_rows = history.between_repairs(table, lives)
    lives["removed"] &= lives["event"] == 0

    on_roles = notes.on_roles(table, named, lives, is_counted=counts is not None)
    on_others = notes.on_spare_columns(table, named, lives)
    said = [*on_rows, *on_roles, *on_ages, *on_others, *table.grid.notes]
    if not (labels and lives["removed"].any()):
        del lives["removed"]
    if unasked := [role for role in ("mode", "group") if role in table and not labels]:
        said.append(f"{notes.ROUTINE} {listed(table.headers[role] for role in unasked)}.")
    lives = lives.drop(columns=unasked).reset_index(drop=True)
    lives.attrs = {"notes": said, "read": [table.described()], "unit": unit}
    return lives


def _failed_and_running(table: Table, named: Named) -> list[np.ndarray] | None:
    """The numbers that failed and that still run at each age, where the table gives those."""
    if not header_is(table, "event", "counting") or "=" in (named.get("event") or ""):
        return None
    cells = table.sample(table.places["event"])
    counts_several = "count" in table and not header_is(table, "event", "failed_or_not")
    is_counted = "running" in table or counts_several or set(cells) - {"0", "1"}
    if not all(map(str.isdecimal, cells)) or not is_counted:
        return None
    failed, running, total = table.numbers("event", "running", "count")
    failed, running = np.nan_to_num(failed), np.nan_to_num(running)
    if "count" in table:
        running = np.nan_to_num(total, nan=1) - failed
        table.require(
            running >= 0, "event", f"{{}} is more than the row's '{table.headers['count']}'"
        )
    for role, count in [("event", failed), ("running", running)]:
        if role in table:
            is_whole = (count >= 0) & (count % 1 == 0)
            table.require(is_whole, role, "{} is not a whole number of units")
    return [failed, running]


def _split(lives: pd.DataFrame, failed: np.ndarray, running: np.ndarray) -> pd.DataFrame:
    """Each row as two: its units that failed, and those that still run."""
    both = pd.concat([lives.assign(event=1, count=failed), lives.assign(event=0, count=running)])
    if "after" in both:
        both["after"] = np.where(both["event"] == 1, both["after"], np.nan)
    return both[both["count"] > 0].copy()


def _status(table: Table, named: Named, removed: np.ndarray) -> np.ndarray | None:
    """failed, running, left or interval for each row; None if only ages or dates say which."""
    if "event" in table:
        try:
            return statuses.read(table, named)
        except InputError:
            # Words such as Repair and End belong to a history, and that is the first thing to say.
            if "time" in table and not named.get("history") and not named.get("event"):
                codes = table.names("event", required=False).codes + 1
                rows = pd.DataFrame({"time": table.numbers("time")[0], "event": codes, "count": 1})
                history.check(table, rows, insist=True)
            raise
    if "failed" in table and not is_register(table):
        return np.where(statuses.is_filled(table, "failed"), "failed", "running")
    if "mode" in table and "by" not in table and "failed" not in table:
        return np.where((statuses.modes(table) == "") | removed, "running", "failed")
    return None


def _age_role(table: Table) -> str:
    """The role of the column that a fault in an age is laid to."""
    if is_register(table):
        return "installed"
    return "by" if "by" in table else "time"


def _ages(table: Table, status: np.ndarray | None, named: Named) -> pd.DataFrame:
    role = _age_role(table)
    for side in {"after", "by"} & set(table.places):
        endless = np.array([tidy(cell).casefold() in _ENDLESS for cell in table[side]])
        table.cells[table.places[side]] = np.where(endless, "", table[side])
    time, after, at_failure, count, entry = table.numbers(
        role, "after", "failure_age", "count", "entry"
    )
    if status is None:
        status = np.full(len(table), "failed")
        if "failure_age" in table or role == "by":
            is_open = np.isnan(at_failure if "failure_age" in table else time)
            status = np.where(is_open, "running", status)
    elif role == "by" and "after" in table and not named.get("after"):
        _require_inspections(table, status, after < time)
    running = status == "running"
    if "failure_age" in table:
        time = _age_at_the_end(table, running, time, at_failure)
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
    lives = pd.DataFrame({"time": time, "event": ~running, "count": count, "entry": entry})
    between = ~running & (after < time)
    return lives.assign(after=np.where(between, after, np.nan)) if between.any() else lives


def _require_inspections(table: Table, status: np.ndarray, has_two_ages: np.ndarray) -> None:
    """Refuse two ages that could as well be the start and the end of a unit's record."""
    if np.isin(status, ["left", "interval"]).any():
        return
    header = table.headers["after"]
    is_start = any(word.startswith("start") for word in words_of(header))
    if is_start or (has_two_ages & (status == "running")).any():
        raise InputError(
            f"{table.source}: '{header}' could be the age at which a unit entered the record (left "
            "truncation), or its last sound inspection. Name it with entry_column or after_column."
        )


def _age_at_the_end(
    table: Table, running: np.ndarray, today: np.ndarray, at_failure: np.ndarray
) -> np.ndarray:
    """From a column of ages today, and one of ages at failure."""
    is_blank = np.isnan(at_failure)
    table.require(
        running | ~is_blank, "failure_age", "the unit failed, and its age then is missing"
    )
    table.require(
        ~running | is_blank | (at_failure == today),
        "failure_age",
        "the unit did not fail, yet here is {}",
    )
    return np.where(running, today, at_failure)


def _labelled(lives: pd.DataFrame, table: Table) -> pd.DataFrame:
    if "mode" in table:
        modes = statuses.modes(table)
        lives["mode"] = np.select([lives["event"] == 0, modes == ""], ["", _NO_MODE], modes)
    if "group" in table:
        groups = pd.Series(table.names("group", required=False), dtype=object)
        lives["group"] = groups.replace("", notes.NO_GROUP)
    return lives


def _require_sound(lives: pd.DataFrame, table: Table) -> None:
    role, running = _age_role(table), lives["event"] == 0
    time, count, entry = lives["time"], lives["count"], lives["entry"]
    table.require(time.notna(), role, "the age is missing")
    table.require(time >= 0, role, "the age {} is negative")
    table.require(
        (time > 0) | running,
        role,
        "a failure at age zero has no place in a Weibull distribution; give its true age, or leave "
        "it out as dead on arrival",
    )
    table.require((count >= 0) & (count % 1 == 0), "count", "{} is not a whole number of units")
    table.require(
        (entry >= 0) & (entry <= time), "entry", "{} is not between zero and the unit's time"
    )
    table.require((entry < time) | running, "entry", "a failure must come after the entry age {}")
