"""Drawings of state graphs, block diagrams, fault trees and the plant itself."""

import itertools
import math
from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

from windrel.blocks import Block
from windrel.faulttree.figures.bdd_drawing import decision_diagram
from windrel.faulttree.figures.tree_drawing import fault_tree, fault_tree_sheets
from windrel.markov import Chain
from windrel.report.sketch import blank, node
from windrel.report.style import BLUE, GREY, INK, short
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


def blocks(ax: Axes, system: Block) -> bool:
    """Draw a reliability block diagram. False where it is too large to read."""

    def size(block: Block) -> tuple[float, float]:
        if not block.parts:
            return 1, 1
        widths, heights = zip(*map(size, block.parts), strict=True)
        if block.needed == len(block.parts):
            return sum(widths), max(heights)
        return max(widths) + 0.3, sum(heights) + 0.5

    def wire(*points: tuple[float, float]) -> None:
        ax.plot(*zip(*points, strict=True), color=GREY, lw=1.2)

    def draw(block: Block, x: float, y: float, width: float) -> None:
        sizes = [size(part) for part in block.parts]
        if not block.parts:
            wire((x, y), (x + width, y))
            node(
                ax, x + width / 2, y, short(block.name, int(85 / total[0]) - 2), "square", BLUE, 10
            )
        elif block.needed == len(block.parts):
            widths = [w * width / size(block)[0] for w, _ in sizes]
            for part, left, w in zip(
                block.parts, itertools.accumulate([x, *widths]), widths, strict=False
            ):
                draw(part, left, y, w)
        else:
            top, right = y + sum(h for _, h in sizes) / 2, x + width
            ax.text(x + width / 2, top, f"{block.needed} of {len(sizes)}", ha="center", fontsize=9)
            for part, (_, height) in zip(block.parts, sizes, strict=True):
                middle, top = top - height / 2, top - height
                wire((x, y), (x + 0.08, y), (x + 0.08, middle), (x + 0.15, middle))
                wire((right, y), (right - 0.08, y), (right - 0.08, middle), (right - 0.15, middle))
                draw(part, x + 0.15, middle, width - 0.3)

    total = size(system)
    if total[0] > 12 or total[1] > 10:
        return False
    ax.figure.set(figheight=0.7 + 0.45 * total[1])
    draw(system, 0, 0, total[0])
    blank(ax, (-0.05, total[0] + 0.05), (-total[1] / 2 - 0.1, total[1] / 2 + 0.1))
    return True
