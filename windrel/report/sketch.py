"""What every diagram needs: a blank sheet, an outline, and a name in a box."""

import re

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path


def blank(ax: Axes, x: tuple[float, float], y: tuple[float, float]) -> None:
    ax.set(xlim=x, ylim=y)
    ax.set_axis_off()


def outline(steps_text: str) -> Path:
    """A path as SVG writes it, of Move, Line, Quadratic curve and Z to close."""
    codes = {"M": Path.MOVETO, "L": Path.LINETO, "Q": Path.CURVE3, "Z": Path.CLOSEPOLY}
    steps = [
        (point, codes[letter])
        for letter, numbers in re.findall("([MLQZ])([^MLQZ]*)", steps_text)
        for point in np.array(numbers.split() or [0, 0], float).reshape(-1, 2)
    ]
    return Path([point for point, _ in steps], [code for _, code in steps])


def node(ax: Axes, x: float, y: float, name: str, shape: str, colour: str, size: float = 9) -> None:
    box = {"boxstyle": f"{shape},pad=0.3", "facecolor": "white", "edgecolor": colour, "lw": 1.6}
    ax.text(x, y, name, ha="center", va="center", fontsize=size, bbox=box, zorder=3)
