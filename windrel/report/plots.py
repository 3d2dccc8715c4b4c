"""The kinds of chart that would clutter a notebook, beside the style's own names."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from numpy.typing import ArrayLike

from windrel.report.style import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    chart,
    charts,
    grid,
    label,
    level,
    mark,
    short,
    styles,
)

__all__ = [
    "BLUE", "GREEN", "GREY", "ORANGE", "PURPLE", "RED", "SKY",
    "bars", "boxes", "chart", "charts", "columns", "grid", "label", "level", "mark", "multiples",
    "ranges", "stacked", "strips", "styles", "timeline", "tornado", "weibull_scale",
]  # fmt: skip


def _name_rows(ax: Axes, names: Iterable[object]) -> None:
    texts = [short(name, 34 if len(ax.figure.axes) == 1 else 20) for name in names]
    ax.set_yticks(range(len(texts)), texts)
    ax.set_ylim(max(len(texts), 1) - 0.4, -0.6)
    ax.grid(False, axis="y")


def bars(ax: Axes, values: pd.Series | pd.DataFrame, colours: Sequence[str] = COLOURS) -> None:
    """Horizontal bars, first row on top, one bar a column."""
    frame = values.to_frame() if isinstance(values, pd.Series) else values
    width = 0.76 / frame.shape[1]
    for i, (name, column) in enumerate(frame.items()):
        place = np.arange(len(frame)) + (i + 0.5) * width - 0.38
        legend = f"\u200b{name}" if frame is values else None
        ax.barh(place, column, width, color=colours[i % len(colours)], label=legend)
    _name_rows(ax, frame.index)


def columns(ax: Axes, values: pd.DataFrame, colours: Sequence[str]) -> None:
    """Upright bars, a group for each row, drawn as thick lines to be quick under a slider."""
    place, width = np.arange(len(values)), 0.7 / values.shape[1]
    for i, (name, colour) in enumerate(zip(values, colours, strict=True)):
        points = min(40, 440 * width / max(len(values), 1))
        x = place + (i + 0.5) * width - 0.35
        ax.vlines(x, 0, values[name], color=colour, linewidth=points, label=str(name))
    ax.set_xticks(place, [short(name, 75 // len(values)) for name in values.index])
    ax.set_xlim(-0.6, len(values) - 0.4)
    ax.grid(False, axis="x")


def strips(
    ax: Axes,
    table: pd.DataFrame,
    value: str,
    row: str,
    rows: Sequence[str],
    group: str,
    looks: Mapping[str, Mapping[str, Any]],
) -> None:
    """A dot for each `value`, on the strip that its `row` names, in the look of its `group`."""
    place = table[row].map({name: i for i, name in enumerate(rows)})
    for i, (name, look) in enumerate(looks.items()):
        in_group = table[group] == name
        heights = place[in_group] + 0.6 * (i + 0.5) / len(looks) - 0.3
        ax.scatter(table[value][in_group], heights, s=26, alpha=0.65, linewidth=0, **look)
    ax.margins(x=0.03)
    _name_rows(ax, rows)
    ax.grid(True, axis="y")


def multiples(
    curves: pd.DataFrame,
    names: Sequence[str],
    looks: Mapping[str, Mapping[str, Any]],
    title: str,
    x: str,
    y: str,
    top: float | None = None,
    *,
    log_from: float | None = None,
) -> list[Axes]:
    """A small chart for each name, from columns keyed (look, name).

    They share one scale up to `top`, which `log_from` makes logarithmic. With no `top`, each
    chart has the scale that its curves need.
    """
    across = min(5, len(names))
    down = math.ceil(len(names) / across)
    axes = grid(down, across, 1.9 + 1.15 * down, sharex=True, sharey=top is not None)
    if top is not None:
        curves = curves.clip(upper=10 * top)
    for i, (ax, name) in enumerate(zip(axes, names, strict=False)):
        in_last_row, in_first_column = i >= len(names) - across, i % across == 0
        x_label, y_label = x if in_last_row else "", y if in_first_column else ""
        label(ax, "", x_label, y_label, log="y" if log_from else "")
        ax.set_title(short(name, 90 // across), size=9.5)
        for group, look in looks.items():
            if (group, name) in curves:
                ax.plot(curves[group, name], **look)
        ax.set_ylim(log_from or 0, top)
    for ax in axes[len(names) :]:
        ax.set_axis_off()
    axes[0].set_xlim(0, curves.index.max())
    axes[0].figure.suptitle(title, x=0.01, ha="left")
    return axes


def boxes(ax: Axes, samples: Mapping[str, ArrayLike]) -> None:
    """A box over the middle half of each sample, with whiskers from 5% to 95%."""
    ax.boxplot(
        list(samples.values()),
        positions=range(len(samples)),
        orientation="horizontal",
        whis=(5, 95),
        widths=0.55,
        showfliers=False,
        patch_artist=True,
        boxprops={"facecolor": SKY, "edgecolor": INK},
        medianprops={"color": INK},
    )
    ax.margins(x=0.05)
    _name_rows(ax, samples)


def tornado(ax: Axes, ends: pd.DataFrame, base: float) -> None:
    """Bars from `base` to each of two columns."""
    for name, colour in zip(ends, [SKY, PURPLE], strict=True):
        ax.barh(range(len(ends)), ends[name] - base, 0.7, base, color=colour, label=name)
    ax.use_sticky_edges = False
    ax.margins(x=0.05)
    _name_rows(ax, ends.index)


def timeline(
    ax: Axes, stops: pd.DataFrame, rows: pd.Index, colours: Mapping[str, str], length: float
) -> None:
    """Stops (turbine, kind, start, end) as an image, which costs the same for any number."""
    slices = 700
    row = rows.get_indexer(pd.Index(stops["turbine"]))
    first, last = ((stops[end] / length * slices).to_numpy(int) for end in ("start", "end"))
    picture = np.zeros((len(rows), 5, slices, 4))
    picture[:, 1:4] = to_rgba(SKY, 0.18)
    for kind, colour in reversed(list(colours.items())):
        of_kind = (stops["kind"] == kind).to_numpy() & (row >= 0)
        changes = np.zeros((len(rows), slices + 2))
        np.add.at(changes, (row[of_kind], first[of_kind]), 1)
        np.add.at(changes, (row[of_kind], last[of_kind] + 1), -1)
        down, moment = np.nonzero(changes.cumsum(axis=1)[:, :slices])
        picture[down, 1:4, moment] = to_rgba(colour)
    for kind, colour in colours.items():
        ax.plot([], [], "s", color=colour, label=kind)
    extent = (0, length, len(rows) - 0.5, -0.5)
    ax.imshow(picture.reshape(-1, slices, 4), extent=extent, aspect="auto", interpolation="nearest")
    _name_rows(ax, rows)
    ax.grid(False)


def weibull_scale(ax: Axes, lowest: float) -> None:
    """Scale the y axis so that a Weibull distribution is a straight line against log age."""
    ax.set_yscale(
        "function",
        functions=(
            lambda f: np.log(-np.log1p(-np.clip(f, 1e-300, 1 - 1e-15))),
            lambda w: -np.expm1(-np.exp(np.minimum(w, 5))),
        ),
    )
    ticks = [*10.0 ** np.arange(math.ceil(math.log10(lowest)), 0), 0.3, 0.632, 0.9, 0.99]
    ax.set_yticks(ticks, [f"{100 * tick:g}%" for tick in ticks])
    ax.set_ylim(lowest, 0.995)


def stacked(
    ax: Axes, parts: pd.DataFrame, colours: Sequence[str], *, texts: Sequence[str] | None = None
) -> None:
    """One horizontal bar a row, made of its columns, with its total or a text at its end."""
    ends = parts.cumsum(axis=1)
    for name, colour in zip(parts, colours, strict=True):
        starts = ends[name] - parts[name]
        drawn = ax.barh(range(len(parts)), parts[name], 0.7, starts, color=colour, label=name)
    totals = ends.iloc[:, -1]
    ax.bar_label(drawn, texts or [f"{total:,.1f}" for total in totals], padding=3, fontsize=9)
    ax.set_xlim(0, 1.12 * max(totals, default=0) or 1)
    _name_rows(ax, parts.index)


def ranges(
    ax: Axes, middle: pd.Series, low: ArrayLike, high: ArrayLike, colour: str = BLUE
) -> None:
    """A dot and an interval for each row. An endless interval runs to the chart's edge."""
    ends = np.array([low, high, middle], dtype=float)
    edge = 1.3 * ends[np.isfinite(ends)].max(initial=0)
    rows = np.arange(len(middle))
    ax.hlines(rows, ends[0], np.minimum(ends[1], edge), color=colour, linewidth=5, alpha=0.35)
    ax.plot(ends[2], rows, "o", color=colour)
    ax.margins(x=0.04)
    _name_rows(ax, middle.index)
