"""The Weibull log-likelihood, and the search for its peak.

The cumulative hazard is H = exp(shape × x + level), where x is the log of age over the oldest age.
"""

import contextlib
import copy
import math

import numpy as np

from windrel.arrays import Floats
from windrel.lifedata.ages import Ages, NoFit

FLATTEST, _STEEPEST = 1e-3, 1e6
_BINS = _SAMPLE = 1000
_TOO_STEEP = (
    "Every failure is at the longest time, so the likelihood grows with the shape for ever: no "
    "finite Weibull fit exists."
)
_TOO_FLAT = "The likelihood grows as the shape falls to zero: no finite Weibull fit exists."


class Likelihood:
    """For exact failures and running units, through a few sums."""

    def __init__(self, ages: Ages) -> None:
        self.failures = self.exact = float(ages.failed.sum())
        if not self.failures:
            raise NoFit("Nothing failed, so no finite Weibull fit exists.")
        self.oldest = float(ages.time.max())
        self.x, self.weight = np.log(ages.time / self.oldest), ages.units
        self.failed_x = float(ages.failed @ self.x)
        self._credit_entries(ages)

    def _credit_entries(self, ages: Ages) -> None:
        if (entered := ages.entry > 0).any():
            # Exposure before entry counts against the unit's whole age.
            self.x = np.append(self.x, np.log(ages.entry[entered] / self.oldest))
            self.weight = np.append(self.weight, -ages.units[entered])

    def sums(self, shape: float) -> tuple[float, float, float]:
        """The sums of exp(shape × x) times 1, x and x²."""
        terms = np.exp(shape * self.x)
        terms *= self.weight
        total = float(terms.sum())
        terms *= self.x
        return total, float(terms.sum()), float(terms @ self.x)

    def at(self, shape: float, level: float) -> float:
        """The log-likelihood."""
        exposure = float(self.weight @ np.exp(shape * self.x)) * math.exp(min(level, 300))
        return (
            self.exact * (math.log(shape / self.oldest) + level)
            + (shape - 1) * self.failed_x
            - exposure
        )

    def slopes(self, shape: float, level: float) -> tuple[Floats, Floats]:
        """Its first derivatives by the shape and the level, and minus its second ones."""
        total, first, second = (math.exp(min(level, 300)) * one for one in self.sums(shape))
        return (
            np.array([self.exact / shape + self.failed_x - first, self.exact - total]),
            np.array([[self.exact / shape**2 + second, first], [first, total]]),
        )

    def best_level(self, shape: float) -> float:
        """The level that suits this shape best."""
        return math.log(self.failures / float(self.weight @ np.exp(shape * self.x)))

    def peak(self) -> tuple[float, float]:
        """Newton's method in a bracket; with the level profiled out the likelihood is concave."""
        centre, low, high = self.failed_x / self.failures, 0.0, math.inf
        shape = 1.5
        while low < _STEEPEST and high > FLATTEST:
            total, first, second = self.sums(shape)
            mean = first / total
            slope, bend = 1 / shape + centre - mean, 1 / shape**2 + second / total - mean * mean
            low, high = (shape, high) if slope > 0 else (low, shape)
            step = slope / bend if bend > 0 else math.inf
            if abs(step) < 1e-9 * shape or high - low < 1e-12 * shape:
                shape += step if abs(step) < 1e-9 * shape else 0
                return shape, self.best_level(shape)
            if low < shape + step < high:
                shape += step
            elif high == math.inf:
                shape = 2 * low
            else:
                shape = (low + high) / 2
            # A step may overshoot a limit. Only the slope at the limit shows that there is no peak.
            shape = min(max(shape, FLATTEST), _STEEPEST)
        raise NoFit(_TOO_STEEP if shape > 1 else _TOO_FLAT)

    def condensed(self) -> "Likelihood":
        """For many rows, nearly the same function of a few: two a bin, with its mean and spread."""
        if len(self.x) < 10 * _BINS:
            return self
        place = ((self.x - self.x.min()) * _BINS / (np.ptp(self.x) or 1)).astype(int)
        _, group = np.unique(2 * place + (self.weight > 0), return_inverse=True)
        weight = np.bincount(group, self.weight)
        mean = np.bincount(group, self.weight * self.x) / weight
        spread = np.sqrt(np.bincount(group, self.weight * (self.x - mean[group]) ** 2) / weight)
        fewer = copy.copy(self)
        fewer.x, fewer.weight = np.append(mean - spread, mean + spread), np.tile(weight / 2, 2)
        return fewer


class Inspected(Likelihood):
    """A failure between two ages adds the chance of reaching the first, and of then failing."""

    def __init__(self, ages: Ages) -> None:
        between, self.oldest = ages.inspected, float(ages.time.max())
        self.failures, self.exact = float(ages.failed.sum()), float(ages.failed[~between].sum())
        self.failed_x = float(ages.failed[~between] @ np.log(ages.time[~between] / self.oldest))
        seen = ages.sound > 0
        self.x, self.weight = np.log(ages.sound[seen] / self.oldest), ages.units[seen]
        self._credit_entries(ages)
        self.found, self.upper = ages.failed[between], np.log(ages.time[between] / self.oldest)
        # An interval from new has no hazard at its lower end, whatever x stands there.
        self.has_lower = ages.sound[between] > 0
        self.lower = np.log(np.where(self.has_lower, ages.sound[between] / self.oldest, 1))
        stride = len(ages.time) // _SAMPLE
        thinned = (
            Ages(*(column[::stride] for column in vars(ages).values())) if stride > 9 else None
        )
        self._sample = thinned if thinned and thinned.inspected.any() else None

    def _ends(self, shape: float, level: float) -> tuple[Floats, Floats]:
        size = math.exp(min(level, 300))
        return size * np.exp(shape * self.lower) * self.has_lower, size * np.exp(shape * self.upper)

    def at(self, shape: float, level: float) -> float:
        low, high = self._ends(shape, level)
        chances = -np.expm1(np.minimum(low - high, -1e-300))
        return super().at(shape, level) + float(self.found @ np.log(chances))

    def slopes(self, shape: float, level: float) -> tuple[Floats, Floats]:
        low, high = self._ends(shape, level)
        rise = np.maximum(high - low, 1e-300)
        high *= self.upper
        low *= self.lower
        by_shape, twice = high - low, high * self.upper - low * self.lower
        odds = 1 / np.expm1(np.minimum(rise, 700))
        a, b = odds * by_shape, odds * rise
        mixed = a * (b + rise - 1)
        sums = (
            np.array([a, b, a * (a + by_shape) - odds * twice, mixed, b * (b + rise - 1)])
            @ self.found
        )
        slope, bend = super().slopes(shape, level)
        return slope + sums[:2], bend + sums[[[2, 3], [3, 4]]]

    def _first_level(self, shape: float) -> float:
        low, high = self._ends(shape, 0)
        exposure = self.weight @ np.exp(shape * self.x) + self.found @ (high - low) / 2
        return math.log(self.failures / max(exposure, 1e-300))

    def best_level(self, shape: float) -> float:
        level = self._first_level(shape)
        for _ in range(60):
            (_, slope), (_, (_, bend)) = self.slopes(shape, level)
            level += (step := min(max(slope / max(bend, 1e-300), -2), 2))
            if abs(step) < 1e-9:
                break
        return level

    def _start(self) -> tuple[float, float]:
        """With many rows, the peak for a sample of them saves most of the steps."""
        if self._sample:
            with contextlib.suppress(NoFit):
                shape, level = (sample := Inspected(self._sample)).peak()
                if shape < 20:
                    return shape, level + shape * math.log(self.oldest / sample.oldest)
        return 1.0, self._first_level(1)

    def _uphill(self, point: Floats, step: Floats) -> Floats | None:
        """The step, halved until it climbs."""
        height = self.at(*point)
        for _ in range(40):
            trial = point + step
            if trial[0] > FLATTEST and self.at(*trial) >= height - 1e-12 * abs(height):
                return step
            step = step / 2
        return None

    def peak(self) -> tuple[float, float]:
        """Newton's method in both the shape and the level."""
        point = np.array(self._start())
        for _ in range(100):
            shape, (slope, ((a, b), (_, c))) = point[0], self.slopes(*point)
            if a > 0 and a * c - b * b > 1e-10 * a * c:
                step = np.array([[c, -b], [-b, a]]) @ slope / (a * c - b * b)
                size = max(abs(step[0]) / shape, abs(step[1]) / 10)
            else:
                step, size = slope / (abs(a) + abs(c) + 1e-300), math.inf
            if size < 1e-6 and a * shape**2 > 1e-6:
                return shape + step[0], point[1] + step[1]
            # So near the peak a step cannot overshoot, and checking it would double the work.
            if (taken := step if size < 0.05 else self._uphill(point, step)) is None:
                break
            point += taken
        raise NoFit(
            "These inspections do not fix both a shape and a scale, as when all failures could lie "
            "at one age: no finite Weibull fit exists."
        )
