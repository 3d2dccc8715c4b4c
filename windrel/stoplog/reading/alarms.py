"""Making stops of a list in which one row raises an alarm, and a later row clears it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windrel import words
from windrel.errors import InputError, listed
from windrel.stoplog.log import meaning
from windrel.stoplog.reading import layouts, parts as log_parts
from windrel.stoplog.reading.columns import WORDS, Named
from windrel.stoplog.reading.parts import Part
from windrel.tables.table import Table, key, keys


@dataclass(frozen=True)
class _Column:
    """The column that says which a row does. `is_certain` is false where it may hold states."""

    header: str
    is_certain: bool


def pair(
    parts: list[Part], rows: pd.DataFrame, named: Named, clearing: Sequence[str], *, insist: bool
) -> list[str] | None:
    """End each raised row at the next row that clears its code. Gives notes; None if it is no list.

    `clearing` has the user's words for a cleared row. With `insist`, it must be such a list.
    """
    events = WORDS["events"] | {"cleared": [*WORDS["events"]["cleared"], *clearing]}
    largest = max((part.table for part in parts), key=len)
    if (column := _event_column(largest, events, insist)) is None:
        if insist:
            raise InputError(
                "layout is alarms, but no column is known to say 'raised' and 'cleared'. Name it "
                "with status_column, and its word for cleared with running_labels."
            )
        return None
    said = _names_under(parts, column.header)
    meant = np.array([meaning(text, events) for text in said.categories], dtype=object)
    clears = (meant == "cleared")[said.codes]
    raises = ~clears & (meant != "acknowledged")[said.codes]
    code_header = _code_header(largest, named, column.header)
    code = _names_under(parts, code_header)

    turbine = rows["turbine"].cat.codes.to_numpy(int)
    alarm = turbine * len(code.categories) + code.codes
    order = layouts.in_time_order(rows, raises | clears, alarm)
    adjacent = raises[order[:-1]] & clears[order[1:]] & (np.diff(alarm[order]) == 0)
    raised, cleared = order[:-1][adjacent], order[1:][adjacent]
    paired_share = 2 * len(raised) / max(len(order), 1)
    if not column.is_certain and not (paired_share > 0.9 and _nest(rows, raised, cleared)):
        return None
    if paired_share < 0.5:
        raise InputError(
            f"'{column.header}' says {listed(said.categories)}, but few rows that raise an alarm "
            "are followed by one that clears it. Name the column of the alarms' codes with "
            "cause_column. If each row is one event, set layout to logbook."
        )
    start = rows["start"].to_numpy()
    end = np.where(raises, np.datetime64("NaT", "ms"), start)
    end[raised] = start[cleared]
    rows["end"] = end
    rows["is_clearing"] = ~raises
    _give_roles(parts, rows, column.header, code_header)
    if lone := clears[order].sum() - len(cleared):
        return [
            f"{words.counted(lone, 'alarm')} cleared with no row that raised them, so that time "
            "counts as running. If the wrong column was taken for the alarms' codes, name the "
            "right one with cause_column."
        ]
    return []


def _event_column(table: Table, events: dict[str, list[str]], insist: bool) -> _Column | None:
    sorting = [table.places[role] for role in ("status", "label") if role in table]
    for place in [*sorting, *table.spare]:
        texts = table.sample(place)
        if len(texts) > 6:
            continue
        meanings = [meaning(text, events) for text in texts]
        if "cleared" not in meanings:
            continue
        is_known = any(meaning(text, WORDS["events"]) == "cleared" for text in texts)
        if insist or (is_known and "raised" in meanings and None not in meanings):
            return _Column(table.header[place], is_certain=True)
        if len(texts) == 2 and place in sorting:
            return _Column(table.header[place], is_certain=False)
    return None


def _code_header(table: Table, named: Named, event_header: str) -> str:
    tiers = [] if named.get("cause") else WORDS["other_columns"]["code"]
    codes = [header for tier in tiers for header in table.header if key(header) in keys(tier)]
    candidates = [*codes, table.headers.get("cause"), table.headers.get("label")]
    return next((header for header in candidates if header and header != event_header), "")


def _assign(table: Table, role: str, header: str) -> None:
    table.assign(role, [i for i, name in enumerate(table.header) if header and name == header][:1])


def _names_under(parts: list[Part], header: str) -> pd.Categorical:
    for part in parts:
        _assign(part.table, "trial", header)
    names = log_parts.names(parts, "trial")
    for part in parts:
        part.table.places.pop("trial", None)
    return names


def _nest(rows: pd.DataFrame, raised: np.ndarray, cleared: np.ndarray) -> bool:
    """Whether one alarm is ever raised during another, which states cannot be."""
    turbine, start = rows["turbine"].cat.codes.to_numpy(), rows["start"].to_numpy()
    order = np.lexsort((start[raised], turbine[raised]))
    raised, cleared = raised[order], cleared[order]
    return bool(((start[raised[1:]] < start[cleared[:-1]]) & (np.diff(turbine[raised]) == 0)).any())


def _give_roles(parts: list[Part], rows: pd.DataFrame, event_header: str, code_header: str) -> None:
    """Once the rows are paired, "Active" is no status, label or cause."""
    for table in (part.table for part in parts):
        for role in ("status", "label", "cause"):
            if table.headers.get(role) == event_header:
                del table.places[role]
        _assign(table, "raised_or_cleared", event_header)
        _assign(table, "alarm_code" if "cause" in table else "cause", code_header)
    for role in ("status", "label", "cause"):
        rows[role] = log_parts.names(parts, role)
