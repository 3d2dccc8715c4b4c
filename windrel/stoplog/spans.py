"""Stretches of time on one line, along which the turbines' windows are laid end to end."""

import numpy as np
from numpy.typing import ArrayLike

from windrel.arrays import Integers

_LONG_AGO = -(2**62)


def reached(end: Integers) -> Integers:
    """For stretches in order of their starts: the latest end among those before each."""
    latest = np.full(len(end), _LONG_AGO)
    np.maximum.accumulate(end[:-1], out=latest[1:])
    return latest


class Spans:
    """The time that some stretches cover, with every overlap counted once."""

    def __init__(self, start: Integers, end: Integers) -> None:
        if not (has_length := end > start).all():
            start, end = start[has_length], end[has_length]
        if (start[1:] < start[:-1]).any():
            # What is covered does not depend on which end belongs to which start.
            start, end = np.sort(start), np.sort(end)
        opens = np.flatnonzero(start > reached(end))
        self.start, self.end = start[opens], np.maximum.reduceat(end, opens)
        self._total = np.append(0, np.cumsum(self.end - self.start))

    def __or__(self, other: "Spans") -> "Spans":
        if not len(other.start):
            return self
        return Spans(np.append(self.start, other.start), np.append(self.end, other.end))

    def before(self, times: ArrayLike) -> Integers:
        """How much is covered before each time."""
        begun = np.searchsorted(self.start, times)
        still_to_come = np.append(_LONG_AGO, self.end)[begun] - times
        return self._total[begun] - np.maximum(still_to_come, 0)

    def outside(self, start: ArrayLike, end: ArrayLike) -> Integers:
        """How much of each stretch is not covered."""
        length = np.subtract(end, start)
        return length - (self.before(end) - self.before(start)) if len(self.start) else length
