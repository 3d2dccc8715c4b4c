"""A plant with three states: in use (S0), in planned maintenance (S1) and under repair (S01)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from windrel.arrays import Floats
from windrel.markov import Chain


def mean_time(rate: float) -> float:
    """The mean wait for an event that comes at a constant rate."""
    return 1 / rate if rate else math.inf


def survival(times: ArrayLike, rate: float) -> Floats:
    """The chance that such an event has not come yet."""
    return np.exp(-rate * np.asarray(times, dtype=float))


@dataclass(frozen=True)
class Plant:
    """Rates per hour: of planned stops and their end, and of failures and their repair."""

    lam: float
    mu: float
    lam1: float
    mu1: float

    @property
    def chain(self) -> Chain:
        """Its Markov chain, which starts in use."""
        planned = {("S0", "S1"): self.lam, ("S1", "S0"): self.mu}
        failures = {("S0", "S01"): self.lam1, ("S01", "S0"): self.mu1}
        return Chain(planned | failures)

    @property
    def stop_rate(self) -> float:
        """The rate of stops of either kind."""
        return self.lam + self.lam1
