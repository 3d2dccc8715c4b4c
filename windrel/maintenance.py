"""When to replace a part, and how many repair crews to keep."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from windrel.arrays import Floats
from windrel.errors import InputError

_LEAST_SAVING = 1e-6
# So few parts outlive this cumulative hazard that even the longest tail adds nothing to the mean.
_NO_SURVIVORS = 200.0
_LOG_HAZARDS = np.linspace(-24, math.log(_NO_SURVIVORS), 48)
# Logs: of the largest age that is safe in floats, and of a ratio too large for them to resolve.
_LOG_LIMIT, _NEGLIGIBLE = 600.0, 40.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)

__all__ = ["best_replacement_age", "cost_rate_with_modes", "replacement_cost_rate", "turbines_down"]


def replacement_cost_rate(
    age: ArrayLike, shape: ArrayLike, scale: ArrayLike, planned_cost: float, failure_cost: float
) -> Floats:
    """Long-run cost per unit time, replacing at `age` or at failure. Infinity runs to failure."""
    shapes = np.asarray(shape, dtype=float)
    with np.errstate(all="ignore"):
        hazard = (np.asarray(age, dtype=float) / scale) ** shapes
        cost = planned_cost * np.exp(-hazard) - failure_cost * np.expm1(-hazard)
        length = scale * special.gamma(1 + 1 / shapes) * special.gammainc(1 / shapes, hazard)
        return cost / np.where(hazard < 1e-16, age, length)


def cost_rate_with_modes(
    age: ArrayLike, shapes: ArrayLike, scales: ArrayLike, planned_cost: float, failure_cost: float
) -> Floats:
    """The same for a part that fails by the first of several modes, each with a Weibull law."""
    ages, (shapes, scales) = np.asarray(age, dtype=float), _modes(shapes, scales)
    if len(shapes) == 1:
        return replacement_cost_rate(ages, shapes[0], scales[0], planned_cost, failure_cost)
    with np.errstate(divide="ignore", over="ignore"):
        hazard = _hazards(np.log(ages), shapes, scales).sum(axis=-1)
        cost = planned_cost * np.exp(-hazard) - failure_cost * np.expm1(-hazard)
        return cost / _mean_use(np.log(ages), shapes, scales)


def best_replacement_age(
    shape: ArrayLike, scale: ArrayLike, planned_cost: float, failure_cost: float
) -> float | None:
    """The age of least cost rate, or None where no age saves a millionth of the cost.

    For a part with several failure modes, give a shape and a scale for each.
    """
    shapes, scales = _modes(shape, scale)
    if not (planned_cost > 0 and failure_cost >= 0):
        raise InputError("planned_cost must be above zero, and failure_cost not below.")
    if shapes.max() <= 1 or failure_cost <= planned_cost:
        return None

    def excess(log_age: float) -> float:
        # At the best age, h(T) ∫R − F(T) = planned / (failure − planned). The left side follows
        # the hazard, which may fall at first but then only rises, so there is one such age at most.
        hazards = _hazards(log_age, shapes, scales)
        used = float(_mean_use(log_age, shapes, scales)) / math.exp(log_age)
        left = hazards @ shapes * used + math.expm1(-hazards.sum())
        return float(left) - planned_cost / (failure_cost - planned_cost)

    oldest = min(_LOG_LIMIT, *(np.log(scales) + math.log(_NO_SURVIVORS) / shapes))
    if excess(oldest) < 0:
        return None
    age = math.exp(optimize.brentq(excess, -_LOG_LIMIT, oldest, xtol=1e-14, maxiter=500))
    best, never = cost_rate_with_modes([age, math.inf], shapes, scales, planned_cost, failure_cost)
    return age if best < never * (1 - _LEAST_SAVING) else None


def _modes(shape: ArrayLike, scale: ArrayLike) -> tuple[Floats, Floats]:
    shapes, scales = (np.asarray(given, dtype=float).ravel() for given in (shape, scale))
    if not len(shapes) == len(scales) > 0:
        raise InputError("shape and scale must each hold one number for every failure mode.")
    if not np.all((shapes > 0) & (scales > 0) & np.isfinite(shapes * scales)):
        raise InputError("shape and scale must be finite, and above zero.")
    return shapes, scales


def _hazards(log_age: ArrayLike, shapes: Floats, scales: Floats) -> Floats:
    """Each mode's cumulative hazard, on a last axis."""
    return np.exp(shapes * np.subtract.outer(log_age, np.log(scales)))


def _mean_use(log_age: ArrayLike, shapes: Floats, scales: Floats) -> Floats:
    """The area under R up to each age: how long a part serves, on average."""
    if len(shapes) == 1:
        hazard = _hazards(log_age, shapes, scales).sum(axis=-1)
        area = (
            scales[0] * special.gamma(1 + 1 / shapes[0]) * special.gammainc(1 / shapes[0], hazard)
        )
        return np.where(hazard < 1e-16, np.exp(log_age), area)
    # Gauss's rule in log age, on pieces over which neither the age nor any hazard grows much.
    steps = np.log(scales) + np.divide.outer(_LOG_HAZARDS, shapes)
    last = min(steps[-1].min(), _LOG_LIMIT)
    ends = np.clip(log_age, -2 * _LOG_LIMIT, last)
    first = np.minimum(ends, np.log(scales).min()).min() - _NEGLIGIBLE
    knots = np.union1d(np.append(steps, np.arange(first, last, 2)).clip(first, last), ends)
    halves = np.diff(knots)[:, None] / 2
    nodes = knots[:-1, None] + halves * (1 + _NODES)
    pieces = (halves * np.exp(nodes - _hazards(nodes, shapes, scales).sum(axis=-1))) @ _WEIGHTS
    return np.append(0, np.cumsum(pieces))[np.searchsorted(knots, ends)]


def turbines_down(turbines: int, crews: int, failure_rate: float, repair_rate: float) -> Floats:
    """The steady probability that 0, 1, … `turbines` are down, when they share the crews."""
    if not (turbines >= 1 and crews >= 1 and failure_rate >= 0 and repair_rate > 0):
        raise InputError(
            "turbines and crews must be at least 1, repair_rate above zero, and failure_rate not "
            "below."
        )
    down = np.arange(turbines)
    # Balance between neighbouring states, in logs: the plain products overflow in a large farm.
    with np.errstate(divide="ignore"):
        steps = np.log(
            (turbines - down) * failure_rate / (np.minimum(down + 1, crews) * repair_rate)
        )
    return special.softmax(np.append(0, np.cumsum(steps)))
