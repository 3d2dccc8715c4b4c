"""One plot style, and the few kinds of chart that would clutter a notebook."""

import io
import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, NullLocator
from numpy.typing import ArrayLike
from PIL import Image

__all__ = [
    "BLUE", "GREEN", "GREY", "ORANGE", "PURPLE", "RED", "SKY",
    "bars", "chart", "charts", "grid", "label", "level", "mark", "ranges", "styles",
]  # fmt: skip

# Okabe and Ito's colour-blind-safe palette. Blue is running, orange planned, red failed.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, GREY, INK = "#CC79A7", "#56B4E9", "#808080", "#222222"
_COLOURS = [BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK]
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

mpl.rcParams.update(
    {
        "axes.axisbelow": True,
        "axes.formatter.limits": (-4, 7),
        "axes.formatter.useoffset": False,
        "axes.grid": True,
        "axes.prop_cycle": cycler(color=_COLOURS),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlelocation": "left",
        "axes.titlesize": 11,
        "axes.titley": 1.0,
        "axes.xmargin": 0.01,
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


def charts(*titles: str, x: str = "", y: str = "", height: float = 3.5) -> list[Axes]:
    """Charts side by side. A `y` label makes them share that axis."""
    axes = grid(1, len(titles), height, sharey=bool(y))
    return [
        label(ax, title, x, "" if i else y)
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
            axis.set_minor_formatter(NullFormatter())
    return ax


class _Decades(LogLocator):
    """Ticks at powers of ten, and at 2 and 5 too where the axis spans few decades."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        self.set_params(subs=(1, 2, 5) if 0 < vmax < 300 * vmin else (1,), numticks=9)
        return super().tick_values(vmin, vmax)


def _log_tick(value: float, _position: int | None) -> str:
    if 1e-3 <= value < 1e6:
        return f"{value:,g}"
    digit, power = f"{value:.0e}".split("e")
    return ("" if digit == "1" else f"{digit}×") + "10" + str(int(power)).translate(_SUPERSCRIPT)


def styles(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """A colour, dash and legend label for each name, to keep them the same in every figure."""
    dashes = ["-", "--", ":", "-."]
    return {
        # matplotlib leaves a label out of the legend if it starts with an underscore.
        name: {"color": _COLOURS[i % 7], "linestyle": dashes[i // 7 % 4], "label": f"\u200b{name}"}
        for i, name in enumerate(names)
    }


def level(ax: Axes, y: float, name: str, colour: str = GREY) -> None:
    """A dashed horizontal line of reference."""
    ax.axhline(y, color=colour, linestyle="--", linewidth=1.2, label=name)


def mark(ax: Axes, x: ArrayLike, y: ArrayLike, name: str, colour: str = INK) -> None:
    """Single points that stand out from the curves."""
    ax.plot(x, y, "D", color=colour, markersize=6, label=name, zorder=5)


def _name_rows(ax: Axes, names: Iterable[object]) -> None:
    texts = [str(name) for name in names]
    ax.set_yticks(range(len(texts)), [t if len(t) <= 34 else t[:33] + "…" for t in texts])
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
        names = [name if len(name) <= 60 else name[:59] + "…" for name in entries]
        fit = max(1, min(8, 100 // (max(map(len, names)) + 8)))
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
