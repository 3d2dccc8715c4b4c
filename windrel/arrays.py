"""Array types, and the check on times that every model shares."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windrel.errors import InputError

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def as_times(times: ArrayLike) -> Floats:
    """One time or many as a flat array."""
    try:
        flat = np.asarray(times, dtype=float).ravel()
    except (TypeError, ValueError):
        raise InputError("times must be numbers.") from None
    if not (np.isfinite(flat) & (flat >= 0)).all():
        raise InputError("times must be finite, and zero or more.")
    return flat
