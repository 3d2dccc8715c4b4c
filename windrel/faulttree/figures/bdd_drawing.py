"""A drawing of a small decision diagram, laid out so that its edges can be followed."""

import numpy as np
from matplotlib.axes import Axes

from windrel.arrays import Floats
from windrel.faulttree.diagram import Diagram
from windrel.report.sketch import blank, node
from windrel.report.style import BLUE, GREY, RED

_MOST_NODES = 45


def _edges(diagram: Diagram) -> tuple[Floats, Floats]:
    """The (x, y) ends of all high edges and then all low ones. A terminal is drawn at each use."""
    rows = [row for row, (_, start, stop) in enumerate(diagram.levels) for _ in range(start, stop)]
    y = np.array(rows) + 1 - len(diagram.levels)
    targets = np.concatenate([diagram.high[2:], diagram.low[2:]]) - 2
    stubs = np.repeat([[-0.45, -0.8], [0.45, -0.8]], diagram.size, axis=0)

    def ends(x: Floats) -> tuple[Floats, Floats]:
        starts = np.tile(np.column_stack([x, y]), (2, 1))
        return starts, np.where(targets[:, None] < 0, starts + stubs, starts[targets])

    def untidiness(x: Floats) -> float:
        starts, stops = ends(x)
        boxes = np.vstack([starts[: len(x)], stops[targets < 0]])
        along = stops - starts
        offsets = boxes[:, None] - starts
        share = (offsets * along).sum(axis=2) / (along**2).sum(axis=1)
        distance = np.linalg.norm(offsets - share[..., None] * along, axis=2)
        run_over = ((distance < 0.3) & (share > 0.01) & (share < 0.99)).sum()
        touching = (np.abs(boxes[:, None] - boxes) < [0.8, 0.7]).all(axis=2).sum()

        def side(points: Floats) -> Floats:
            relative = points[:, None] - starts
            return relative[..., 0] * along[:, 1] - relative[..., 1] * along[:, 0]

        straddles = side(starts) * side(stops) < -1e-9
        crossings = (straddles & straddles.T).sum()
        return float(10 * (run_over + touching) + crossings + 0.2 * (along[:, 0] ** 2).sum())

    # Simulated annealing, seeded so that the picture is the same each time.
    rng = np.random.default_rng(0)
    x = np.zeros(diagram.size)
    score = untidiness(x)
    for temperature in np.geomspace(5, 0.05, min(300 * diagram.size, 4000)):
        moved = x.copy()
        moved[rng.integers(len(x))] += rng.choice([-2, -1, -0.5, 0.5, 1, 2])
        if (trial := untidiness(moved)) < score + rng.exponential(temperature):
            x, score = moved, trial
    return ends(x)


def decision_diagram(ax: Axes, diagram: Diagram) -> bool:
    """Draw the diagram, one row an event. False where it is too large to read."""
    if not 0 < diagram.size <= _MOST_NODES:
        return False
    starts, ends = _edges(diagram)
    targets = [*diagram.high[2:], *diagram.low[2:]]
    for i, (start, end, target) in enumerate(zip(starts, ends, targets, strict=True)):
        xs, ys = zip(start, end, strict=True)
        if i < diagram.size:
            ax.plot(xs, ys, "-", color=RED, lw=1.3, label="the event has occurred")
            node(ax, start[0], start[1], diagram.names[diagram.variable[i + 2]], "round", BLUE)
        else:
            ax.plot(xs, ys, "--", color=GREY, lw=1.3, label="it has not")
        if target < 2:
            name, colour = ("failed", RED) if target else ("works", GREY)
            node(ax, end[0], end[1], name, "square", colour, 8)
    across = [*starts[:, 0], *ends[:, 0]]
    blank(ax, (min(across) - 0.6, max(across) + 0.6), (-len(diagram.levels) - 0.2, 0.5))
    return True
