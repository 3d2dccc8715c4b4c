"""The cost of a part against its replacement age."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from windrel import words
from windrel.analyses._life_file import axis_label
from windrel.maintenance import Part
from windrel.report import plots

_COST = "cost per unit of time"
_CURVES_SHOWN = 40
_MOST_GROUPS = 7


def draw_costs(part: Part, unit: str | None) -> Axes:
    """One part's cost at each age, beside that of running it to failure."""
    policy = part.best_policy()
    title = "There is no best age"
    if policy.age:
        title = f"Replacing at age {words.number(policy.age)} saves {words.percent(policy.saving)}"
    ax = plots.chart(title, axis_label("replacement age", unit), _COST)
    ages = np.linspace(0.005, 2, 300) * np.min(part.scales)
    costs = part.cost_rate(ages)
    ax.plot(ages, costs, label="replace at this age")
    plots.level(ax, policy.run_to_failure_cost_rate, "run to failure", plots.RED)
    if policy.age and policy.age < ages[-1]:
        plots.mark(ax, policy.age, policy.cost_rate, "best age")
    # With a falling hazard the whole curve may lie far above the cost of running to failure.
    ax.set_ylim(0, 2 * max(policy.run_to_failure_cost_rate, costs.min()))
    return ax


def draw_groups(parts: Mapping[str, Part], unit: str | None) -> Axes | None:
    """Each group's cost at each age, as a share of that of running it to failure."""
    if not parts:
        return None
    x = axis_label("replacement age", unit)
    ax = plots.chart("The best age of each group", x, "cost, against running to failure", log="x")
    for name, look in plots.styles(list(parts)[:_MOST_GROUPS]).items():
        policy = parts[name].best_policy()
        ages = np.geomspace(0.03, 3, 200) * np.min(parts[name].scales)
        ax.plot(ages, parts[name].cost_rate(ages) / policy.run_to_failure_cost_rate, **look)
        if policy.age and policy.age < ages[-1]:
            ax.plot(policy.age, 1 - policy.saving, "o", color=look["color"])
    plots.level(ax, 1, "run to failure")
    ax.set_ylim(0, 2)
    return ax


def draw_uncertain(parts: Sequence[Part], until: float, unit: str | None) -> Axes:
    """The cost under each posterior draw, and the mean of them all."""
    ages = np.linspace(0.005, 1, 200) * until
    costs = np.array([part.cost_rate(ages) for part in parts])
    mean = costs.mean(axis=0)
    run_to_failure = np.mean([part.cost_rate(np.inf) for part in parts])
    ax = plots.chart("Cost under the uncertain fit", axis_label("replacement age", unit), _COST)
    ax.plot(ages, costs[:_CURVES_SHOWN].T, color=plots.BLUE, alpha=0.15, lw=1)
    ax.plot(ages, mean, color=plots.BLUE, label="mean over the posterior draws")
    if mean.min() < run_to_failure * (1 - 1e-6):
        plots.mark(ax, ages[mean.argmin()], mean.min(), "least mean cost")
    ax.set_ylim(0, 2 * max(float(run_to_failure), mean.min()))
    return ax
