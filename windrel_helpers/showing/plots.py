"""One plot style, and the few kinds of chart that would clutter a notebook."""

import io
import itertools
import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator, ScalarFormatter
from numpy.typing import ArrayLike
from PIL import Image

__all__ = [
    "BLUE", "GREEN", "GREY", "ORANGE", "PURPLE", "RED", "SKY",
    "bars", "boxes", "chart", "charts", "columns", "grid", "label", "level", "mark", "multiples",
    "ranges", "stacked", "strips", "styles", "timeline", "tornado", "weibull_scale",
]  # fmt: skip

# Okabe and Ito's colour-blind-safe palette. Blue is running, orange planned, red failed.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, GREY, INK = "#CC79A7", "#56B4E9", "#808080", "#222222"
_COLOURS = [BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK]
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

mpl.rcParams.update(
    {
        "axes.axisbelow": True,
        "axes.grid": True,
        "axes.prop_cycle": cycler(color=_COLOURS),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlelocation": "left",
        "axes.titlesize": 11,
        "axes.titley": 1.0,
        "axes.xmargin": 0.01,
        "figure.constrained_layout.h_pad": 0.08,
        "figure.constrained_layout.w_pad": 0.08,
        "figure.dpi": 100,
        "figure.facecolor": "white",
        "grid.color": "#E8E8E8",
        "legend.fontsize": 9.5,
        "legend.frameon": False,
        "lines.linewidth": 2,
    }
)


def grid(rows: int, columns: int, height: float, **shared: Any) -> list[Axes]:
    """Empty axes in reading order, on a figure of the workbook's width."""
    figure = Figure(figsize=(8.4, height), layout="constrained")
    return list(figure.subplots(rows, columns, squeeze=False, **shared).flat)


def chart(title: str, x: str = "", y: str = "", *, log: str = "", height: float = 3.7) -> Axes:
    """One labelled chart. `log` holds the letters of the logarithmic axes."""
    return label(grid(1, 1, height)[0], title, x, y, log=log)


def charts(
    *titles: str, x: str = "", y: str = "", log: str = "", height: float = 3.5
) -> list[Axes]:
    """Charts side by side. A `y` label makes them share that axis."""
    axes = grid(1, len(titles), height, sharey=bool(y))
    return [
        label(ax, title, x, "" if i else y, log=log)
        for i, (ax, title) in enumerate(zip(axes, titles, strict=True))
    ]


def label(ax: Axes, title: str, x: str = "", y: str = "", *, log: str = "") -> Axes:
    """Set the title, the axis labels and the scales."""
    ax.set(title=title, xlabel=x, ylabel=y)
    for letter, axis in [("x", ax.xaxis), ("y", ax.yaxis)]:
        if letter in log and axis.get_scale() != "log":
            ax.set(**{f"{letter}scale": "log"})
            axis.set_major_locator(_Decades())
            axis.set_major_formatter(FuncFormatter(_log_tick))
            axis.set_minor_locator(NullLocator())
        elif type(axis.get_major_formatter()) is ScalarFormatter:
            axis.set_major_formatter(_Plain())
            ax.locator_params(letter, nbins=6, steps=[1, 2, 5, 10])  # type: ignore[arg-type]
    return ax


class _Plain(ScalarFormatter):
    """Ticks that each say their whole value, with no common factor in the corner."""

    def format_ticks(self, values: list[float]) -> list[str]:
        step = abs(values[1] - values[0]) if len(values) > 1 else 1
        decimals = max(0, -math.floor(math.log10(step or 1) + 1e-9))
        if 2e-4 < max(map(abs, values), default=1) < 1e8:
            return [f"{v:z,.{decimals}f}".replace("-", "−") for v in values]
        return [_with_power(v) if abs(v) > step / 1e6 else "0" for v in values]


class _Decades(LogLocator):
    """Ticks at powers of ten, and at 2 and 5 too where there is room."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        room = self.axis.get_tick_space() if isinstance(self.axis, Axis) else 9
        roomy = 0 < vmin < vmax and 3 * math.log10(vmax / vmin) < max(room * 0.7, 3.1)
        self.set_params(subs=(1, 2, 5) if roomy else (1,), numticks=9)
        return super().tick_values(vmin, vmax)


def _log_tick(value: float, _position: int | None) -> str:
    return f"{value:,.7g}" if 1e-4 <= value < 1e7 else _with_power(value).removeprefix("1×")


def _with_power(value: float) -> str:
    digits, power = f"{value:.6e}".split("e")
    return f"{float(digits):g}×10{str(int(power)).translate(_SUPERSCRIPT)}"


def styles(names: Iterable[str], colours: Sequence[str] = _COLOURS) -> dict[str, dict[str, Any]]:
    """A colour, dash and legend label for each name, to keep them the same in every figure."""
    dashes = ["-", "--", ":", "-."]
    looks = itertools.cycle(itertools.product(dashes, colours))
    return {
        # matplotlib leaves a label out of the legend if it starts with an underscore.
        name: {"color": colour, "linestyle": dash, "label": f"\u200b{name}"}
        for name, (dash, colour) in zip(names, looks, strict=False)
    }


def level(ax: Axes, y: float, name: str, colour: str = GREY) -> None:
    """A dashed horizontal line of reference."""
    ax.axhline(y, color=colour, linestyle="--", linewidth=1.2, label=name)


def mark(ax: Axes, x: ArrayLike, y: ArrayLike, name: str, colour: str = INK) -> None:
    """Single points that stand out from the curves."""
    ax.plot(x, y, "D", color=colour, markersize=6, label=name, zorder=5)


def short(name: object, most: int) -> str:
    """A name cut to fit."""
    return str(name) if len(str(name)) <= most else str(name)[: most - 1] + "…"


def _name_rows(ax: Axes, names: Iterable[object]) -> None:
    texts = [short(name, 34) for name in names]
    ax.set_yticks(range(len(texts)), texts)
    ax.set_ylim(max(len(texts), 1) - 0.4, -0.6)
    ax.grid(False, axis="y")


def bars(
    ax: Axes,
    values: pd.Series | pd.DataFrame,
    colours: Sequence[str] = _COLOURS,
    *,
    texts: Iterable[str] | None = None,
) -> None:
    """Horizontal bars, first row on top, one bar a column. `texts` stand at the last bars' ends."""
    frame = values.to_frame() if isinstance(values, pd.Series) else values
    width = 0.76 / frame.shape[1]
    for i, (name, column) in enumerate(frame.items()):
        place = np.arange(len(frame)) + (i + 0.5) * width - 0.38
        legend = f"\u200b{name}" if frame is values else None
        drawn = ax.barh(place, column, width, color=colours[i % len(colours)], label=legend)
    if texts is not None:
        ax.bar_label(drawn, list(texts), padding=3, fontsize=9)
        ax.margins(x=0.14)
    _name_rows(ax, frame.index)


def columns(ax: Axes, values: pd.DataFrame, colours: Sequence[str]) -> None:
    """Upright bars, a group for each row, drawn as thick lines to be quick under a slider."""
    place, width = np.arange(len(values)), 0.7 / values.shape[1]
    for i, (name, colour) in enumerate(zip(values, colours, strict=True)):
        points = min(40, 440 * width / max(len(values), 1))
        x = place + (i + 0.5) * width - 0.35
        ax.vlines(x, 0, values[name], color=colour, linewidth=points, label=name)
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
        own, shift = table[group] == name, 0.6 * (i + 0.5) / len(looks) - 0.3
        ax.scatter(table[value][own], place[own] + shift, s=26, alpha=0.65, linewidth=0, **look)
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
    top: float,
) -> list[Axes]:
    """A small chart for each name, from columns keyed (look, name), on one scale up to `top`."""
    across = min(5, len(names))
    down = math.ceil(len(names) / across)
    axes = grid(down, across, 1.9 + 1.15 * down, sharex=True, sharey=True)
    for i, (ax, name) in enumerate(zip(axes, names, strict=False)):
        label(ax, short(name, 75 // across), x * (i >= len(names) - across), y * (i % across == 0))
        for group, look in looks.items():
            if (group, name) in curves:
                ax.plot(curves[group, name].clip(upper=10 * top), **look)
        ax.locator_params(nbins=3)
    for ax in axes[len(names) :]:
        ax.set_axis_off()
    axes[0].set(xlim=(0, None), ylim=(0, top))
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
    ax.locator_params("x", nbins=4)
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
        own = (stops["kind"] == kind).to_numpy() & (row >= 0)
        changes = np.zeros((len(rows), slices + 2))
        np.add.at(changes, (row[own], first[own]), 1)
        np.add.at(changes, (row[own], last[own] + 1), -1)
        down, moment = np.nonzero(changes.cumsum(axis=1)[:, :slices])
        picture[down, 1:4, moment] = to_rgba(colour)
    for kind, colour in colours.items():
        ax.plot([], [], "s", color=colour, label=kind)
    extent = (0, length, len(rows) - 0.5, -0.5)
    ax.imshow(picture.reshape(-1, slices, 4), extent=extent, aspect="auto", interpolation="nearest")
    _name_rows(ax, rows)
    ax.grid(False)


def weibull_scale(ax: Axes, lowest: float) -> None:
    """Scale the y axis so that a Weibull law is a straight line against log age."""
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


def _add_legend(figure: Figure) -> None:
    entries: Mapping[str, Any] = {
        name: handle
        for ax in figure.axes
        for handle, name in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    if entries and not figure.legends:
        names = [short(name, 60) for name in entries]
        widths = itertools.accumulate(sorted((len(name) + 8 for name in names), reverse=True))
        fit = max(1, sum(width <= 104 for width in widths))
        columns = math.ceil(len(names) / math.ceil(len(names) / fit))
        place: Any = "outside lower center" if figure.get_layout_engine() else "lower center"
        figure.legend(list(entries.values()), names, loc=place, ncols=columns, borderaxespad=0.2)


def png(figure: Figure, *, quick: bool = False) -> bytes:
    """The figure with its legend, as a small PNG or a quickly made one."""
    canvas = (
        figure.canvas if isinstance(figure.canvas, FigureCanvasAgg) else FigureCanvasAgg(figure)
    )
    # Names from a user's file are text, whatever dollar signs or scripts they hold.
    with mpl.rc_context({"text.parse_math": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        _add_legend(figure)
        for text in figure.findobj(Text):
            text.set_parse_math(False)
        canvas.draw()
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    if not quick:
        picture = picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    buffer = io.BytesIO()
    picture.save(buffer, "png", compress_level=1 if quick else 9)
    return buffer.getvalue()
