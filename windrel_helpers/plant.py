"""Drawings of wind turbines. Their shapes are in plant.toml."""

import tomllib
from collections.abc import Mapping, Sequence
from importlib import resources
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Arc, Circle, PathPatch, Rectangle
from matplotlib.transforms import Affine2D
from matplotlib.typing import ColorType

from windrel.errors import InputError, listed
from windrel.report.sketch import blank, outline
from windrel.report.style import BLUE, GREY, INK, ORANGE, PURPLE, RED

_SHAPES = tomllib.loads(resources.files(__package__).joinpath("plant.toml").read_text("utf-8"))
# A colour, a name and a sign, so that no state is told by its colour alone.
_STATES = {
    "running": (BLUE, "running", ""),
    "planned": (ORANGE, "planned stop", "❚❚"),
    "signalled": (PURPLE, "fault signalled", "⚠"),
    "waiting": (GREY, "waiting for a crew", "•••"),
    "failed": (RED, "failed", "✕"),
}
_STRUCTURE, _PART, _EDGE = "#F3F5F7", "#B9DCF2", "#3C4650"


def farm(ax: Axes, states: Sequence[str], labels: Sequence[str] | None = None) -> None:
    """A row of turbines, labelled by their states or by `labels`.

    A state is "running", "planned", "signalled", "waiting" or "failed".
    """
    if not len(states) or not set(states) <= set(_STATES):
        raise InputError(f"states must be a list of {listed(_STATES)}.")
    if labels is not None and len(labels) != len(states):
        raise InputError("labels must have one text for each of the states.")
    tower, blade = outline(_SHAPES["small"]["tower"]), outline(_SHAPES["small"]["blade"])
    spacing, ground = 2.8, tower.get_extents().ymin
    for i, state in enumerate(states):
        colour, name, sign = _STATES[state]
        x = spacing * i
        ax.add_patch(PathPatch(tower.transformed(Affine2D().translate(x, 0)), fc="#C4CAD0", lw=0))
        first = 20 + 37 * i if state == "running" else 60
        for angle in range(first, first + 360, 120):
            turned = blade.transformed(Affine2D().rotate_deg(angle).translate(x, 0))
            ax.add_patch(PathPatch(turned, fc=colour, lw=0))
            if state == "running":
                ax.add_patch(Arc((x, 0), 1.9, 1.9, angle=angle + 96, theta2=40, ec=colour))
        ax.add_patch(Circle((x, 0), 0.09, fc="white", ec=colour, lw=1.5))
        if sign:
            ax.text(x + 0.2, ground + 0.15, sign, color=colour, size=13, weight="bold")
        ax.text(x, ground - 0.15, name if labels is None else labels[i], ha="center", va="top")
    ends = (-spacing / 2, spacing * (len(states) - 0.5))
    ax.plot(ends, [ground, ground], color=GREY, lw=1)
    blank(ax, ends, (ground - 0.5, 1.1))
    ax.set_aspect("equal")


def turbine(
    ax: Axes,
    drive: str = "geared",
    colours: Mapping[str, ColorType] | None = None,
    labels: Mapping[str, str] | None = None,
) -> None:
    """A turbine in section, "geared" or "direct", with its subassemblies named.

    `colours` and `labels` go by those names, such as "Gearbox". Given `colours`, the other
    subassemblies are white. It reads best across a whole figure, about 4 inches high.
    """
    if drive not in ("geared", "direct"):
        raise InputError(f'drive must be "geared" or "direct", not {drive!r}.')
    known = {part["name"] for part in _SHAPES["part"] if "name" in part}
    if unknown := sorted({*(colours or {}), *(labels or {})} - known):
        raise InputError(f"The drawing has no {unknown[0]}. It has {', '.join(sorted(known))}.")
    for part in _SHAPES["part"]:
        if part.get("drive", drive) == drive:
            name = part.get("name")
            colour = colours.get(name, "white") if colours else _PART
            _draw_part(ax, part, colour if name else _STRUCTURE, (labels or {}).get(name, name))
    blank(ax, (-1, 104), (-23, 24))
    ax.set_aspect("equal")


def _draw_part(ax: Axes, part: Mapping[str, Any], colour: ColorType, label: str) -> None:
    look: dict[str, Any] = {"ec": _EDGE if "name" in part else GREY, "lw": 0.8}
    for shape in part.get("outlines", []):
        ax.add_patch(PathPatch(outline(shape), fc=colour, **look))
    for left, bottom, width, height in part.get("boxes", []):
        ax.add_patch(Rectangle((left, bottom), width, height, fc=colour, **look))
    for line in part.get("lines", []):
        ax.add_patch(PathPatch(outline(line), fill=False, **look))
    if "label" in part:
        leader = {"arrowstyle": "-", "color": INK, "lw": 0.6, "shrinkA": 0, "shrinkB": 0}
        ax.annotate(label, part["pointer"], part["label"], ha="center", size=9, arrowprops=leader)
        ax.plot(*part["pointer"], "o", ms=2, color=INK)
