"""Stretches with no row that are too long for chance, and so may be unobserved time."""

from dataclasses import dataclass

import numpy as np

from windrel.arrays import Floats, Integers
from windrel.stoplog.rows import HOUR, Rows
from windrel.stoplog.spans import Spans

# The chance that a clean log gets the note, shared among its turbines and the fleet as a whole.
_FALSE_ALARM = 0.003
_SHORTEST = 48 * HOUR
# Turbines differ, so a turbine's sisters tell at most as much of its rate as this many of its rows.
_SISTERS_WORTH = 5
_MOST_NAMED = 4


@dataclass(frozen=True)
class _Gaps:
    """The observed time between the rows of one turbine, ascending, and where the longest lies."""

    lengths: Floats
    since: int
    until: int
    at_an_edge: bool


def _separate_rows(gaps: Floats) -> float:
    """Rows that come in bursts tell no more than this many separate ones would."""
    if not gaps.any():
        return 0
    typical = gaps @ gaps / gaps.sum()
    return min((gaps > typical / 30).sum(), 2 * gaps.sum() / typical)


def _chance_of_longest(ascending: Floats) -> float:
    """At most this is the chance that rows at a steady rate leave so long a gap as the longest."""
    rest = ascending[:-1]
    if len(rest) < 2 or not rest.any():
        return 1.0
    rows = _separate_rows(rest)
    return float((rows + 1) * (rest.sum() / ascending.sum()) ** rows)


def _chance_beside_sisters(gaps: _Gaps, sisters_rates: Floats) -> float:
    """The same where the sisters give a gamma prior for the rate, vaguer the more they differ."""
    if gaps.lengths[-1] <= _SHORTEST or not sisters_rates.any():
        return 1.0
    rate, rest = sisters_rates.mean(), gaps.lengths[:-1]
    worth = 1 / max(sisters_rates.var() / rate**2, 1 / _SISTERS_WORTH)
    rows, time = _separate_rows(rest) + worth, rest.sum() + worth / rate
    # A turbine that joins late or leaves early is silent at an edge, and there are only two.
    places = 2 if gaps.at_an_edge else rows + 1
    return float(places * (time / (time + gaps.lengths[-1])) ** rows)


def silences(rows: Rows) -> list[str]:
    """A note on the turbines that are silent for too long, if there are any."""
    signs = ~rows.are("repeat", "running", "outside", "backward")
    start, shift = rows.start, rows.origin[rows.turbine]
    end = np.where(rows.are("open"), start, rows.end).clip(start + 1, shift + rows.length)
    limit = _FALSE_ALARM / (len(rows.origin) + 1)
    in_order = rows.in_order(signs)
    turbines = _gaps(Spans(start[in_order], end[in_order]), rows.origin, rows, rows.unobserved)
    rates = np.array([_separate_rows(g.lengths) / max(g.lengths.sum(), 1) for g in turbines])
    silent = {}
    if len(turbines) > 1 and not len(rows.log.unobserved):
        together = Spans((start - shift)[signs], (end - shift)[signs])
        (fleet,) = _gaps(together, rows.origin[:1], rows, Spans(start[:0], start[:0]))
        if _too_long(fleet.lengths, limit):
            silent["every turbine"] = fleet
    for index, name in enumerate(rows.log.rows["turbine"].cat.categories):
        gaps, sisters = turbines[index], np.delete(rates, index)
        if _too_long(gaps.lengths, limit) or _chance_beside_sisters(gaps, sisters) < limit:
            silent[name] = gaps
    if not silent:
        return []
    places = []
    for name, gaps in list(silent.items())[:_MOST_NAMED]:
        ends = rows.log.start + np.array([gaps.since, gaps.until]).astype("m8[ms]")
        places.append(f"{name} from {' to '.join(rows.log.local(ends).strftime('%Y-%m-%d'))}")
    if len(silent) > _MOST_NAMED:
        places.append(f"and {len(silent) - _MOST_NAMED} more")
    return [
        "The log is silent for far longer than its rate of rows makes plausible: "
        f"{'; '.join(places)}. That time counts as running. If it was not observed, give the "
        "observed periods in fleet_file."
    ]


def _gaps(busy: Spans, origins: Integers, rows: Rows, unobserved: Spans) -> list[_Gaps]:
    firsts, lasts = (np.searchsorted(busy.start, edge) for edge in (origins, origins + rows.length))
    turbines = []
    for origin, first, last in zip(origins, firsts, lasts, strict=True):
        since = np.append(origin, busy.end[first:last])
        until = np.append(busy.start[first:last], origin + rows.length)
        lengths = unobserved.outside(since, until).clip(0).astype(float)
        longest = lengths.argmax()
        ends = since[longest] - origin, until[longest] - origin
        turbines.append(_Gaps(np.sort(lengths), *ends, longest in (0, len(lengths) - 1)))
    return turbines


def _too_long(ascending: Floats, limit: float) -> bool:
    if ascending[-1] <= _SHORTEST:
        return False
    # Two or three long silences make one another look ordinary, so each is also tried alone.
    trials = (ascending[: len(ascending) - longer] for longer in range(min(3, len(ascending))))
    # One burst alone says nothing of a rate.
    spread = (gaps for gaps in trials if len(gaps) > 40 or gaps[:-1].sum() > ascending.sum() / 8)
    return any(_chance_of_longest(gaps) < limit / 10**longer for longer, gaps in enumerate(spread))
