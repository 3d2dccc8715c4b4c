"""The figures of `availability`."""

import math

import numpy as np
from matplotlib.axes import Axes

from windrel.analyses._availability.model import Plant, survival
from windrel.analyses._stop_rates import YEAR
from windrel.report import plots

_WEAR_SHAPE = 3


def reliability_and_availability(plant: Plant, horizon_h: float) -> Axes:
    """Availability beside the chances of no failure and of no stop."""
    t = np.linspace(0, horizon_h, 150)
    ax = plots.chart("Running at time t, and running until time t", "time (h)", "probability")
    ax.plot(plant.chain.transient(t)["S0"], color=plots.BLUE, label="availability")
    ax.plot(t, survival(t, plant.lam1), color=plots.RED, label="reliability: no failure")
    no_stop = survival(t, plant.stop_rate)
    ax.plot(t, no_stop, "--", color=plots.GREY, label="reliability: no stop of any kind")
    return ax


def settling(plant: Plant) -> Axes:
    """The chance of each kind of stop, from a start in running order."""
    paces = [pace for pace in (plant.lam + plant.mu, plant.lam1 + plant.mu1) if pace]
    chances = plant.chain.transient(np.linspace(0, 6 / min(paces, default=1 / YEAR), 150))
    steady = plant.chain.steady()["S0"]
    title = f"Availability settles at {steady:.6f}"
    ax = plots.chart(title, "time since the start (h)", "probability of being stopped")
    ax.plot(chances["S1"], color=plots.ORANGE, label="planned")
    ax.plot(chances["S01"], color=plots.RED, label="under repair")
    ax.plot(chances["S1"] + chances["S01"], color=plots.GREY, label="either")
    plots.level(ax, 1 - steady, "steady unavailability")
    return ax


def maintainability(mu1: float) -> Axes:
    """The share of repairs that end within a tolerated time."""
    return _draw_maintainability(plots.chart("", height=3), mu1)


def mtbf_and_maintainability(lam1: float, mu1: float) -> Axes:
    """The same, beside the running time between the outages that outlast that time."""
    left, right = plots.charts("", "")
    _draw_maintainability(left, mu1)
    m = np.linspace(0, 0.99, 100)
    right.plot(m, 1 / (lam1 * (1 - m)))
    return plots.label(right, "MTBF of outages over τ", "maintainability M", "hours", log="y")


def four_views(mean_life: float) -> Axes:
    """Reliability, unreliability, density and hazard, with wear and without."""
    axes = plots.grid(2, 2, height=5.2, sharex=True)
    t = np.linspace(0, 2.5 * mean_life, 200)
    for name, shape, colour in [
        ("constant hazard", 1, plots.RED),
        ("wearing out, same mean life", _WEAR_SHAPE, plots.SKY),
    ]:
        scale = mean_life / math.gamma(1 + 1 / shape)
        reliability = np.exp(-((t / scale) ** shape))
        hazard = shape / scale * (t / scale) ** (shape - 1)
        curves = [reliability, 1 - reliability, hazard * reliability, hazard]
        for ax, curve in zip(axes, curves, strict=True):
            ax.plot(t, curve, color=colour, label=name)
    plots.label(axes[0], "Reliability R", y="probability")
    plots.label(axes[1], "Unreliability F", y="probability")
    plots.label(axes[2], "Density f", "age (h)", "per hour")
    plots.label(axes[3], "Hazard h", "age (h)", "per hour")
    return axes[0]


def _draw_maintainability(ax: Axes, mu1: float) -> Axes:
    tolerated = np.linspace(0, 5 / mu1, 100)
    ax.plot(tolerated, 1 - survival(tolerated, mu1), color=plots.GREEN)
    x, y = "tolerated time τ (h)", "share over within τ"
    return plots.label(ax, "Maintainability M of the repairs", x, y)
