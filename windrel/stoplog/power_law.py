"""The power-law (Crow-AMSAA) process, under which failures come ever faster or ever more slowly."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from windrel.arrays import Floats


@dataclass(frozen=True)
class PowerLaw:
    """The shape and its confidence interval. A shape of 1 is a constant rate."""

    shape: float
    low: float
    high: float

    @property
    def direction(self) -> str | None:
        """Whether the rate is getting "worse" or "better"; None if the interval holds 1."""
        if self.low > 1:
            return "worse"
        if self.high < 1:
            return "better"
        return None


def mean_cumulative(ages: Floats, uptimes: Floats) -> pd.Series:
    """Failures per turbine so far, from the operating hours at each failure and of each turbine."""
    ages = np.sort(ages)
    still_observed = len(uptimes) - np.searchsorted(np.sort(uptimes), ages)
    return pd.Series(np.cumsum(1 / still_observed), ages)


def fit(ages: Floats, uptimes: Floats, gap_variation: float, confidence: float) -> PowerLaw:
    """By maximum likelihood. Gaps that vary more than a constant rate's widen the interval."""
    from scipy import optimize  # Slow to import, and a short log does not need it.

    ends = uptimes / uptimes.max()
    count = len(ages)
    sum_of_logs = np.log(ages / uptimes.max()).sum()

    def negative_log_likelihood(log_shape: float) -> float:
        shape = np.exp(log_shape)
        exposure = np.sum(ends**shape)
        return -(count * np.log(shape) + (shape - 1) * sum_of_logs - count * np.log(exposure))

    best = optimize.minimize_scalar(
        negative_log_likelihood, bounds=(-5, 5), options={"xatol": 1e-9}
    ).x
    step = 0.01
    below, at, above = (negative_log_likelihood(best + shift) for shift in (-step, 0, step))
    curvature = max((below - 2 * at + above) / step**2, 1e-3)
    reach = special.ndtri((1 + confidence) / 2) * max(gap_variation, 1) / np.sqrt(curvature)
    return PowerLaw(*np.exp([best, best - reach, best + reach]).tolist())
