"""What was worked out for one tree, for the wording and the exhibits to share."""

from dataclasses import dataclass

import numpy as np

from windrel.arrays import Floats
from windrel.faulttree import FaultTree
from windrel.faulttree.repairs import Plan
from windrel.faulttree.time_profile import TimeProfile

PAPERS_HORIZON = 5
PAPERS_THRESHOLD = 0.6


@dataclass(frozen=True)
class Study:
    """`times` are those of the tables. `draws` is Q at the horizon, over any uncertain inputs."""

    tree: FaultTree
    times: Floats
    unit: str | None
    threshold: float
    profile: TimeProfile
    plan: Plan
    draws: Floats | None

    @property
    def horizon(self) -> float:
        return float(self.times[-1])

    @property
    def final(self) -> float:
        """Q at the horizon."""
        return float(self.profile.curve.iloc[-1])

    @property
    def peak(self) -> float:
        return float(self.profile.curve.max())

    @property
    def range_of_q(self) -> list[float] | None:
        """The 5th and 95th percentiles of the draws."""
        return None if self.draws is None else np.quantile(self.draws, [0.05, 0.95]).tolist()

    @property
    def ends_typically(self) -> bool:
        """Whether Q at the horizon is near its mean. Just after a test it is far below."""
        return self.profile.mean / 1.5 <= self.final <= self.profile.mean * 1.5

    @property
    def time_label(self) -> str:
        return f"time ({self.unit})" if self.unit else "time"
