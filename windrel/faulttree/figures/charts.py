"""Charts of a tree's Q and importance over time, and of a plan of renewals."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes

from windrel.faulttree.model import Result
from windrel.faulttree.repairs import Plan
from windrel.faulttree.time_profile import TimeProfile
from windrel.report import style


def profile_chart(profile: TimeProfile, x: str) -> Axes:
    """Q over time, and its mean."""
    ax = style.chart("The probability of the top event", x, "probability Q", height=3.2)
    ax.plot(profile.curve, color="black", linewidth=1.5, label="Q")
    style.level(ax, profile.mean, "its mean")
    ax.set_ylim(0, None)
    return ax


def importance_chart(result: Result, labels: Mapping[str, str], x: str) -> Axes:
    """A row for each event in `labels`, since curves that jump cannot be told apart on one axis."""
    axes = style.grid(len(labels), 2, 0.9 + 1.25 * len(labels), sharex=True, sharey="col")
    birnbaum, criticality = result.birnbaum, result.criticality
    for (event, label), left, right in zip(labels.items(), axes[::2], axes[1::2], strict=True):
        below = x if right is axes[-1] else ""
        style.label(left, label, below, "Birnbaum")
        style.label(right, "", below, "criticality")
        left.plot(birnbaum[event], color=style.BLUE, linewidth=1.5)
        right.plot(criticality[event], color=style.GREEN, linewidth=1.5)
    return axes[0]


def plan_chart(left_alone: pd.Series, plan: Plan, threshold: float, x: str) -> Axes:
    """Q without the renewals and with them."""
    verdict = "cannot be held" if plan.problem else f"takes {plan.summary()}"
    ax = style.chart(f"Q ≤ {threshold:.3g} {verdict}", x, "probability Q")
    ax.plot(left_alone, color=style.GREY, linewidth=5, alpha=0.3, label="left alone")
    ax.plot(plan.curve, color=style.BLUE, linewidth=1.5, label="maintained")
    if threshold <= 20 * plan.curve.max():  # A higher line would flatten the curves.
        style.level(ax, threshold, "threshold", style.RED)
    if len(visits := plan.repairs["time"].unique()):
        ax.plot(visits, [threshold] * len(visits), "v", color=style.ORANGE, label="visit")
    return ax
