"""Drawing a reliability block diagram."""

import itertools

from matplotlib.axes import Axes

from windrel.blocks import Block
from windrel.report.sketch import blank, node
from windrel.report.style import BLUE, GREY, short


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
