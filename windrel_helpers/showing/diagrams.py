"""Drawings of state graphs, fault trees, decision diagrams and block diagrams."""

import itertools
import math
from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

from windrel_helpers.maths.blocks import Block
from windrel_helpers.maths.markov import Chain
from windrel_helpers.maths.trees.diagram import Diagram
from windrel_helpers.maths.trees.model import FaultTree
from windrel_helpers.showing import bdd_layout
from windrel_helpers.showing.style import BLUE, GREY, INK, ORANGE, RED, short

__all__ = ["blocks", "decision_diagram", "fault_tree", "state_graph"]

_MOST_LEAVES, _MOST_NODES = 26, 45


def _blank(ax: Axes, x: tuple[float, float], y: tuple[float, float]) -> None:
    ax.set(xlim=x, ylim=y)
    ax.set_axis_off()


def _node(
    ax: Axes, x: float, y: float, name: str, shape: str, colour: str, size: float = 9
) -> None:
    box = {"boxstyle": f"{shape},pad=0.3", "facecolor": "white", "edgecolor": colour, "lw": 1.6}
    ax.text(x, y, name, ha="center", va="center", fontsize=size, bbox=box, zorder=3)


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
    _blank(ax, (min(xs) - 0.3, max(xs) + 0.3), (min(ys) - 0.35, max(ys) + 0.35))
    ax.set_aspect("equal", anchor="N")


def fault_tree(ax: Axes, tree: FaultTree) -> bool:
    """Draw the tree, with a repeated event in orange. False where it is too large to read."""
    leaves: list[tuple[str, int]] = []
    gates: list[tuple[str, float, int, list[float]]] = []

    def place(name: str, depth: int) -> float:
        if len(leaves) > _MOST_LEAVES or depth > 7:
            raise OverflowError
        if name in tree.events or not tree.gates[name].inputs:
            leaves.append((name, depth))
            return len(leaves) - 1
        below = [place(child, depth + 1) for child in tree.gates[name].inputs]
        gates.append((name, (below[0] + below[-1]) / 2, depth, below))
        return gates[-1][1]

    try:
        place(tree.top, 0)
    except OverflowError:
        return False
    for name, x, depth, below in gates:
        gate = tree.gates[name]
        kind = f"{gate.needed} of {len(below)}" if gate.kind == "atleast" else gate.kind.upper()
        if len(below) == 1 and gate.kind in ("and", "or"):
            kind = "="
        _node(ax, x, -depth, kind if "#" in name else f"{short(name, 14)}\n{kind}", "round", BLUE)
        for child in below:
            ax.plot(
                [x, x, child, child],
                [-depth, -depth - 0.5, -depth - 0.5, -depth - 1],
                color=GREY,
                lw=1.2,
            )
    names = [name for name, _ in leaves]
    room = max(3, 80 // len(leaves) - 1)
    for x, (name, depth) in enumerate(leaves):
        colour = ORANGE if names.count(name) > 1 else INK
        _node(ax, x, -depth, short(name, room), "circle" if len(name) < 4 else "square", colour)
    _blank(ax, (-0.7, len(leaves) - 0.3), (-max(depth for _, depth in leaves) - 0.4, 0.45))
    return True


def decision_diagram(ax: Axes, diagram: Diagram) -> bool:
    """Draw the diagram, one row an event. False where it is too large to read."""
    if not 0 < diagram.size <= _MOST_NODES:
        return False
    starts, ends = bdd_layout.edges(diagram)
    targets = [*diagram.high[2:], *diagram.low[2:]]
    for i, (start, end, target) in enumerate(zip(starts, ends, targets, strict=True)):
        style, colour, meaning = (
            ("-", RED, "the event has occurred") if i < diagram.size else ("--", GREY, "it has not")
        )
        ax.plot(*zip(start, end, strict=True), style, color=colour, lw=1.3, label=meaning)
        if i < diagram.size:
            _node(
                ax,
                start[0],
                start[1],
                short(diagram.names[diagram.variable[i + 2]], 10),
                "round",
                BLUE,
            )
        if target < 2:
            name, colour = ("failed", RED) if target else ("works", GREY)
            _node(ax, end[0], end[1], name, "square", colour, 8)
    xs = [*starts[:, 0], *ends[:, 0]]
    _blank(ax, (min(xs) - 0.6, max(xs) + 0.6), (-len(diagram.levels) - 0.2, 0.5))
    return True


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
            _node(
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
    _blank(ax, (-0.05, total[0] + 0.05), (-total[1] / 2 - 0.1, total[1] / 2 + 0.1))
    return True
