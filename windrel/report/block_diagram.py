"""Drawing a reliability block diagram."""

from matplotlib.axes import Axes

from windrel.blocks import Block
from windrel.report.sketch import blank, node
from windrel.report.style import BLUE, GREY, short

_WIDEST, _TALLEST = 12, 10  # In blocks.


def blocks(ax: Axes, system: Block) -> bool:
    """Draw a reliability block diagram. False where it is too large to read."""
    width, height = _size(system)
    if width > _WIDEST or height > _TALLEST:
        return False
    ax.figure.set(figheight=0.7 + 0.45 * height)
    _draw(ax, system, 0, 0, width, letters=int(85 / width) - 2)
    blank(ax, (-0.05, width + 0.05), (-height / 2 - 0.1, height / 2 + 0.1))
    return True


def _size(block: Block) -> tuple[float, float]:
    """Its width and height, where a component is 1 by 1."""
    if not block.parts:
        return 1, 1
    widths, heights = zip(*map(_size, block.parts), strict=True)
    if block.needed == len(block.parts):
        return sum(widths), max(heights)
    return max(widths) + 0.3, sum(heights) + 0.5


def _draw(ax: Axes, block: Block, left: float, y: float, width: float, letters: int) -> None:
    """Draw it across `width`, with names cut to so many `letters`."""
    right, centre = left + width, left + width / 2
    if not block.parts:
        _wire(ax, (left, y), (right, y))
        node(ax, centre, y, short(block.name, letters), "square", BLUE, 10)
    elif block.needed == len(block.parts):
        stretch = width / _size(block)[0]
        for part in block.parts:
            part_width = stretch * _size(part)[0]
            _draw(ax, part, left, y, part_width, letters)
            left += part_width
    else:
        heights = [_size(part)[1] for part in block.parts]
        top = y + sum(heights) / 2
        ax.text(centre, top, f"{block.needed} of {len(heights)}", ha="center", fontsize=9)
        for part, height in zip(block.parts, heights, strict=True):
            level = top - height / 2
            _wire(ax, (left, y), (left + 0.08, y), (left + 0.08, level), (left + 0.15, level))
            _wire(ax, (right, y), (right - 0.08, y), (right - 0.08, level), (right - 0.15, level))
            _draw(ax, part, left + 0.15, level, width - 0.3, letters)
            top -= height


def _wire(ax: Axes, *points: tuple[float, float]) -> None:
    ax.plot(*zip(*points, strict=True), color=GREY, lw=1.2)
