"""Making stops of a log's rows, where they are changes of state or give only days."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from windrel.errors import InputError, listed
from windrel.stoplog.log import meaning
from windrel.stoplog.reading.times import DAY
from windrel.stoplog.reading.watching import Window, periods

LAYOUTS = ("auto", "stops", "states", "logbook")
# Rounding to whole days changes a stop this long by a tenth at most.
_LONG = 10 * DAY


def choose(
    layout: str, rows: pd.DataFrame, has_ends: bool, words: Mapping[str, Sequence[str]]
) -> str:
    """The layout. Where a logbook might be changes of state, the user must say."""
    states = [*rows["status"].cat.categories, *rows["label"].cat.categories]
    runs = any(meaning(state, words) == "running" for state in states)
    if layout == "stops" and not has_ends:
        raise InputError(
            "layout is stops, but the log has no ends. Name them with end_column or "
            "duration_column."
        )
    if layout == "states" and not runs:
        raise InputError(
            f"layout is states, but none of {listed(filter(None, states)) or 'its rows'} is known "
            "to mean running. Name those that do with running_labels, and their column with "
            "status_column."
        )
    if layout != "auto" or has_ends or runs:
        return layout if layout != "auto" else "stops" if has_ends else "states"
    statuses = [s for s in rows["status"].cat.categories if s and meaning(s, words) != "paperwork"]
    if len(statuses) > 1:
        raise InputError(
            f"The log has no end times, and the statuses {listed(statuses)}. If these are changes "
            "of state, name those that mean running with running_labels. If each row is an event, "
            "set layout to logbook."
        )
    return "logbook"


def end_states(rows: pd.DataFrame, window: Window) -> tuple[pd.DataFrame, list[str]]:
    """End each state at its turbine's next row. Gives the time before the first rows, and notes."""
    turbine, start = rows["turbine"].cat.codes.to_numpy(), rows["start"].to_numpy()
    live = np.flatnonzero(~rows["is_repeat"].to_numpy())
    # Rows at one time stay in the order of the file, which may run from the newest down.
    newest_first = len(live) and (np.diff(start[live]) < np.timedelta64(0)).mean() > 0.5
    live = live[::-1] if newest_first else live
    order = live[np.lexsort((start[live], turbine[live]))]
    same = np.diff(turbine[order]) == 0
    end = np.full(len(rows), "NaT", "M8[ms]")
    end[order[:-1][same]] = start[order[1:][same]]
    rows["end"] = end
    firsts = order[np.append(True, ~same)[: len(order)]]
    late = firsts[start[firsts] > window[0]]
    notes = [
        f"{listed(rows['turbine'].iloc[late])}: no state is known before the first row, so that "
        "time counts as not watched. To count it as running, give the watched periods in "
        "fleet_file."
    ] * bool(len(late))
    if tied := int((end == start).sum()):
        notes.append(
            f"{tied:,} states begin at the same time as the next, and are taken in the file's "
            "order."
        )
    return periods([(rows["turbine"].iloc[row], window[0], start[row]) for row in late]), notes


def fit_days(rows: pd.DataFrame, by_duration: bool) -> tuple[bool, str]:
    """For a log with no times of day: whether its ends can still be used, and a note."""
    length = (rows["end"] - rows["start"]).to_numpy()
    if by_duration:
        _queue(rows, length)
        return True, (
            "The log gives days and lengths, and no times of day. Each turbine's stops are taken "
            "to follow one another from midnight, so merge_gap_h would join those of one day."
        )
    if not (length < _LONG).any():
        return True, "The log gives days, and no times of day. Stops run from midnight to midnight."
    return False, (
        "The log gives days, and no times of day, so each row counts as one event. If the times "
        "are in other columns, name them with start_column and end_column, as 'Date + Time'."
    )


def _queue(rows: pd.DataFrame, length: np.ndarray) -> None:
    """Put off each stop until just after the one before it, so that none hides another."""
    live = rows[(length > np.timedelta64(0)) & ~rows["is_repeat"] & rows["is_stop"]].sort_values(
        "start", kind="stable"
    )
    taken = live["end"] - live["start"] + pd.Timedelta(1, "ms")
    before = taken.groupby(live["turbine"], observed=True).cumsum() - taken
    start = before + (live["start"] - before).groupby(live["turbine"], observed=True).cummax()
    rows.loc[live.index, "end"] = start + (live["end"] - live["start"])
    rows.loc[live.index, "start"] = start
