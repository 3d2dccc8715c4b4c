"""When to replace a part, and how many repair crews to keep."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from windrel_helpers.errors import InputError
from windrel_helpers.maths.arrays import Floats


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


def best_replacement_age(
    shape: float, scale: float, planned_cost: float, failure_cost: float
) -> float | None:
    """The age of least cost rate, or None where no finite age beats running to failure."""
    if not (shape > 0 and scale > 0 and planned_cost > 0 and failure_cost >= 0):
        raise InputError(
            "shape, scale and planned_cost must be above zero, and failure_cost not below."
        )
    if shape <= 1 or failure_cost <= planned_cost:
        return None

    def excess(log_hazard: float) -> float:
        # At the best age, h(T) ∫R − F(T) = planned / (failure − planned). The left side only rises.
        hazard = math.exp(log_hazard)
        cycle = math.gamma(1 / shape) * special.gammainc(1 / shape, hazard)
        return (
            hazard ** (1 - 1 / shape) * cycle
            + math.expm1(-hazard)
            - planned_cost / (failure_cost - planned_cost)
        )

    # Past a cumulative hazard of 700, the chance that a part gets so old is zero in floats.
    oldest = math.log(700)
    if excess(oldest) < 0:
        return None
    return scale * math.exp(optimize.brentq(excess, -600, oldest, xtol=1e-13) / shape)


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
