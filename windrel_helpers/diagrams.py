"""Drawings of state graphs, block diagrams, fault trees and the plant itself."""

import math
from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

from windrel.faulttree.figures.bdd_drawing import decision_diagram
from windrel.faulttree.figures.tree_drawing import fault_tree, fault_tree_sheets
from windrel.markov import Chain
from windrel.report.block_diagram import blocks
from windrel.report.sketch import blank
from windrel.report.style import GREY, INK
from windrel_helpers.plant import farm, turbine

__all__ = [
    "blocks",
    "decision_diagram",
    "farm",
    "fault_tree",
    "fault_tree_sheets",
    "state_graph",
    "turbine",
]


def state_graph(
    ax: Axes,
    chain: Chain,
    names: Mapping[tuple[str, str], str],
    colours: Mapping[str, str],
) -> None:
    """The first state in the middle and the others round it; `names` label the transitions."""
    hub, *others = chain.states
    turns = {1: [0.0], 2: [0.5, 0.0]}.get(len(others), [0.5, 0.0, 0.75, 0.25])
    if len(others) > 4:
        turns = [i / len(others) for i in range(len(others))]
    place = {hub: (0.0, 0.0)} | {
        state: (math.cos(math.tau * turn), math.sin(math.tau * turn))
        for state, turn in zip(others, turns, strict=False)
    }
    for state, (x, y) in place.items():
        ax.plot(x, y, "o", ms=34, mfc="white", mec=colours.get(state, GREY), mew=2.2)
        ax.text(x, y, state, ha="center", va="center")
    for source, target in chain.transitions:
        (x0, y0), (x1, y1) = place[source], place[target]
        bend: dict[str, Any] = {"connectionstyle": "arc3,rad=-0.25", "shrinkA": 19, "shrinkB": 19}
        ax.add_patch(
            FancyArrowPatch(
                (x0, y0), (x1, y1), arrowstyle="-|>", mutation_scale=12, color=INK, **bend
            )
        )
        aside = ((x0 + x1) / 2 - 0.24 * (y1 - y0), (y0 + y1) / 2 + 0.24 * (x1 - x0))
        ax.text(*aside, names[source, target], ha="center", va="center")
    xs, ys = zip(*place.values(), strict=True)
    blank(ax, (min(xs) - 0.3, max(xs) + 0.3), (min(ys) - 0.35, max(ys) + 0.35))
    ax.set_aspect("equal", anchor="N")
