"""Stretches with no row that are too long for chance, and so may be time that nobody watched."""

import numpy as np

from windrel.arrays import Floats, Integers
from windrel.stoplog.rows import HOUR, Rows
from windrel.stoplog.spans import Spans

# The chance that a clean log gets the note, shared among its turbines and the fleet as a whole.
_FALSE_ALARM, _SHORTEST = 0.003, 48 * HOUR


def chance_of_longest(gaps: Floats) -> float:
    """At most this is the chance that rows at a steady rate leave so long a gap as the longest."""
    rest = np.delete(gaps, gaps.argmax())
    if len(rest) < 2 or not rest.any():
        return 1.0
    # Rows that come in bursts tell no more than fewer, separate ones would.
    typical = rest @ rest / rest.sum()
    rows = min((rest > typical / 30).sum(), 2 * rest.sum() / typical)
    return float((rows + 1) * (rest.sum() / gaps.sum()) ** rows)


def silences(rows: Rows) -> list[str]:
    """A note on the turbines that are silent for too long, if there are any."""
    signs = ~rows.are("repeat", "running", "outside", "backward")
    start, shift = rows.start, rows.origin[rows.turbine]
    end = np.where(rows.are("open"), start, rows.end).clip(start + 1, shift + rows.length)
    origin, limit = rows.origin, _FALSE_ALARM / (len(rows.origin) + 1)
    names = list(rows.log.rows["turbine"].cat.categories)
    in_order = rows.in_order(signs)
    found = _longest(Spans(start[in_order], end[in_order]), origin, rows, rows.blind, names, limit)
    if len(origin) > 1 and not len(rows.log.unwatched):
        nothing = Spans(origin[:0], origin[:0])
        together = Spans((start - shift)[signs], (end - shift)[signs])
        found = _longest(together, origin[:1], rows, nothing, ["every turbine"], limit) + found
    more = f", and {len(found) - 4} more" * (len(found) > 4)
    return [
        f"The log is silent for far longer than its rate of rows makes plausible: "
        f"{'; '.join(found[:4])}{more}. That time counts as running. If nobody was watching, "
        "give the watched periods in fleet_file."
    ] * bool(found)


def _longest(
    busy: Spans, origin: Integers, rows: Rows, blind: Spans, names: list[str], limit: float
) -> list[str]:
    first, last = (np.searchsorted(busy.start, edge) for edge in (origin, origin + rows.length))
    found = []
    for name, zero, a, b in zip(names, origin, first, last, strict=True):
        since, until = (
            np.append(zero, busy.end[a:b]),
            np.append(busy.start[a:b], zero + rows.length),
        )
        gaps = blind.outside(since, until).clip(0).astype(float)
        if gaps.max() > _SHORTEST and _too_long(np.sort(gaps), limit):
            ends = np.array([since[gaps.argmax()], until[gaps.argmax()]]) - zero
            days = rows.log.local(rows.log.start + ends.astype("m8[ms]")).strftime("%Y-%m-%d")
            found.append(f"{name} from {' to '.join(days)}")
    return found


def _too_long(ascending: Floats, limit: float) -> bool:
    # Two or three long silences make one another look ordinary, so each is also tried alone.
    trials = (ascending[: len(ascending) - longer] for longer in range(min(3, len(ascending))))
    # One burst alone says nothing of a rate.
    spread = (g for g in trials if len(g) > 40 or g[:-1].sum() > ascending.sum() / 8)
    return any(chance_of_longest(gaps) < limit / 10**longer for longer, gaps in enumerate(spread))
