"""The figures of `diagnostics`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from windrel.analyses._diagnostics import models
from windrel.analyses._diagnostics.models import Model
from windrel.analyses._stop_rates import Rates
from windrel.report import plots

_STATES = {"S1": "scheduled maintenance", "S01": "repair", "S10": "fault unnoticed"}
_STATE_COLOURS = [plots.ORANGE, plots.RED, plots.GREY]
# The curves often coincide, and the dashes let one show through another.
_LOOKS: dict[str, dict[str, Any]] = {
    "A": {"label": "A", "color": plots.BLUE},
    "B": {"label": "B", "color": plots.GREEN, "linestyle": "--"},
    "C": {"label": "C", "color": plots.PURPLE, "linestyle": ":"},
}


def like_for_like(rates: Rates, signalled_share: float, title: str) -> Axes:
    """The hours lost with no diagnostics, with these, and with perfect ones."""
    shares = {"none": 0, f"{100 * signalled_share:g}% caught": signalled_share, "perfect": 1}
    hours = {
        name: models.hours_a_year(models.like_for_like(rates, share))
        for name, share in shares.items()
    }
    ax = plots.chart(title, "hours stopped in a year", "diagnostics", height=2.7)
    plots.stacked(ax, pd.DataFrame(hours).T.rename(columns=_STATES), _STATE_COLOURS)
    return ax


def downtime(published: Mapping[str, Model]) -> Axes:
    """The hours that each model loses."""
    hours = {name: models.hours_a_year(models.chain_of(model)) for name, model in published.items()}
    # S1 is scheduled maintenance in A and B, but emergency repair in C.
    hours["C"] = hours["C"].rename({"S1": "S01", "S01": "S1"}).reindex(models.STOPPED)
    ax = plots.chart("Where the hours go", "hours stopped in a year", "model", height=2.7)
    plots.stacked(ax, pd.DataFrame(hours).T.rename(columns=_STATES), _STATE_COLOURS)
    return ax


def availability(published: Mapping[str, Model], horizon_h: float) -> Axes:
    """Each model's availability at an instant, and its mean so far."""
    t = np.geomspace(horizon_h / 1e5, horizon_h, 200)
    titles = ["At the instant t", "Mean from 0 to t"]
    left, right = plots.charts(*titles, x="time (h)", y="availability Kg", log="x")
    for name, model in published.items():
        chain = models.chain_of(model)
        left.plot(chain.transient(t)["S0"], **_LOOKS[name])
        right.plot(chain.running_mean(t)["S0"], **_LOOKS[name])
    return left


def quality(fc: pd.DataFrame) -> Axes:
    """Each model's quality function, and its absorption function."""
    titles = ["Quality Fc", "Absorption Fch = 1 − Fc"]
    left, right = plots.charts(*titles, x="time (h)", y="Fc and Fch")
    for name in _LOOKS:
        left.plot(fc[name], **_LOOKS[name])
        right.plot(1 - fc[name], **_LOOKS[name])
    return left
