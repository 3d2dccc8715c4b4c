"""A panel of sliders over one picture: live in JupyterLab, a plain picture everywhere else.

`interact` and `Output` widgets are avoided: they can stall papermill, hide errors from it, and
fail nbval. The browser keeps one change in flight for each slider and then sends only the newest,
so dragging queues no stale frames.
"""

import asyncio
import contextlib
import functools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from windrel import words
from windrel.report import style, text

__all__ = ["choice", "linear", "log", "panel", "whole"]

# Round multiples of the home value, so that a reader can double or halve it exactly.
_FACTORS = (1, 1.05, 1.1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 7.5, 8, 9, 9.5)
_WIDTH = 7.6  # inches
_SHARPEN_AFTER_S = 0.6
_HOW_TO_WAKE = "This is a still picture. In JupyterLab, run all cells to wake its sliders."


@dataclass(frozen=True)
class Slider:
    """A widget, its label, and the value that the reset button gives it."""

    label: str
    widget: Any
    home: Any


def _over(label: str, value: float, home: float, stops: Iterable[float]) -> Slider:
    # A slider over a list gives back the very number, where the browser would snap a range's
    # value to its grid and print 1000 as 1.00e+3.
    tidy = [float(f"{stop:.12g}") for stop in stops]
    kept = {stop for stop in tidy if _readout(stop) not in (_readout(value), _readout(home))}
    options = [(_readout(stop), stop) for stop in sorted(kept | {value, home})]
    return Slider(label, widgets.SelectionSlider(value=value, options=options), home)


def _readout(value: float) -> str:
    return words.number(value, 4)


def linear(
    label: str, value: float, low: float, high: float, *, home: float | None = None, steps: int = 50
) -> Slider:
    """A slider in even steps. Its range stretches to hold `value` and `home`."""
    home = value if home is None else home
    low, high = min(low, value, home), max(high, value, home)
    return _over(label, value, home, np.linspace(low, high, steps + 1))


def log(label: str, value: float, home: float | None = None, *, decades: float = 2) -> Slider:
    """A logarithmic slider, `decades` either side of `value` and `home`; linear from a 0."""
    home = value if home is None else home
    if not value or not home:
        return linear(label, value, 0, 10 * max(value, home) or 1, home=home)
    low, high = min(value, home) / 10**decades, max(value, home) * 10**decades
    powers = range(math.floor(math.log10(low / home)), math.ceil(math.log10(high / home)) + 1)
    stops = [home * factor * 10.0**power for power in powers for factor in _FACTORS]
    return _over(label, value, home, [s for s in stops if low * 0.999 <= s <= high * 1.001])


def whole(label: str, value: int, low: int, high: int) -> Slider:
    """A slider over whole numbers."""
    return Slider(label, widgets.IntSlider(value, min=min(low, value), max=max(high, value)), value)


def choice(label: str, value: str, options: Sequence[str], *, home: str | None = None) -> Slider:
    """A slider over a few names."""
    return Slider(label, widgets.SelectionSlider(value=value, options=list(options)), home or value)


class Panel:
    """Redraws one persistent figure whenever a slider moves."""

    def __init__(
        self, draw: Callable[..., object], sliders: dict[str, Slider], reset: str, left: float
    ) -> None:
        self.sliders = sliders
        self._draw = draw
        self._resetting = False
        # Fixed margins: working out a layout would double the time a frame takes.
        self._figure = Figure(figsize=(_WIDTH, 3.7))
        self._ax = self._figure.add_axes((left, 0.26, 0.97 - left, 0.65))
        self._ax.xaxis.set_label_coords(0.5, -0.115)
        self._ax.yaxis.set_label_coords(0.03, 0.585, self._figure.transFigure)
        self._ax.locator_params(nbins=5)  # Ticks and their labels are half of a frame's time.
        self._entries = ""
        self._sharpening: asyncio.TimerHandle | None = None
        self._redraw()
        self.first = style.render(self._figure)
        size = {"max_width": "100%", "width": f"{_WIDTH * style.DPI:.0f}px"}
        self.image = widgets.Image(value=style.png(self.first, quick=True), layout=size)
        self.message = widgets.HTML()
        self.button = widgets.Button(description=reset, layout={"width": "auto"})
        self.button.on_click(self._reset)
        for slider in sliders.values():
            slider.widget.description = slider.label
            slider.widget.style.description_width = "270px"
            slider.widget.layout = {"width": "700px", "max_width": "98%"}
            slider.widget.observe(self._update, "value")
        controls = [slider.widget for slider in sliders.values()]
        self.box = widgets.VBox([*controls, widgets.HBox([self.button, self.message]), self.image])

    def _redraw(self) -> None:
        # Removing the artists keeps the ticks, which are the dear part of `ax.clear()`.
        ax = self._ax
        for artist in [*ax.lines, *ax.collections, *ax.patches, *ax.texts, *self._figure.legends]:
            artist.remove()
        ax.containers.clear()
        ax.set_prop_cycle(None)
        ax.relim()
        ax.set_autoscale_on(True)
        self._draw(ax, **{name: slider.widget.value for name, slider in self.sliders.items()})

    def _quick_frame(self) -> Image.Image:
        # A legend takes a third of a frame's time, and seldom changes, so its strip is kept.
        handles, names = self._ax.get_legend_handles_labels()
        entries = repr((names, [h.get_color() for h in handles if hasattr(h, "get_color")]))
        picture = style.render(self._figure, legend=entries != self._entries, density=1)
        strip = (0, round(0.875 * picture.height), *picture.size)
        if entries != self._entries:
            self._entries, self._legend = entries, picture.crop(strip)
        picture.paste(self._legend, strip)
        return picture

    def _update(self, _change: object = None) -> None:
        if self._resetting:
            return
        if self._sharpening:
            self._sharpening.cancel()
        try:
            self._redraw()
            self.image.value = style.png(self._quick_frame(), quick=True)
        except Exception as error:  # Otherwise it would reach only the browser's log console.
            self.message.value = f"⚠ The picture is out of date: {text.escaped(error)}"
        else:
            self.message.value = ""
            # Dense frames would double the wait, so one is drawn only when the sliders rest.
            with contextlib.suppress(RuntimeError):  # Outside a kernel there is no loop.
                loop = asyncio.get_running_loop()
                self._sharpening = loop.call_later(_SHARPEN_AFTER_S, self._sharpen)

    def _sharpen(self) -> None:
        self.image.value = style.png(style.render(self._figure), quick=True)

    def _reset(self, _button: object) -> None:
        self._resetting = True
        for slider in self.sliders.values():
            slider.widget.value = slider.home
        self._resetting = False
        self._update()


@functools.cache
def _banner() -> Image.Image:
    figure = Figure(figsize=(_WIDTH, 0.3), facecolor="#F0F0F0")
    figure.text(0.5, 0.5, _HOW_TO_WAKE, ha="center", va="center", fontsize=9, color="#555555")
    return style.render(figure)


def panel(
    draw: Callable[..., object],
    *,
    reset: str = "Reset to the paper's values",
    left: float = 0.13,
    alt: str = "",
    **sliders: Slider,
) -> None:
    """Show sliders over the picture that `draw(ax, **values)` makes.

    `left` is the picture's left margin, and `alt` says what it shows.
    """
    made = Panel(draw, sliders, reset, left)
    # An image widget has no alternative text, and a tooltip breaks it. Screen readers find this.
    unseen = f'<span style="position:absolute;clip-path:inset(50%)">{text.escaped(alt)}</span>'
    made.box.children += (widgets.HTML(unseen, layout={"height": "0", "overflow": "hidden"}),)
    still = Image.fromarray(np.vstack([np.asarray(_banner()), np.asarray(made.first)]))
    labels = "; ".join(slider.label for slider in sliders.values())
    live = made.box._repr_mimebundle_() | {"text/plain": f"Sliders: {labels}. {alt}".strip()}
    width = still.width // style.SHARP
    text.picture(style.png(still), width, alt or labels, live, windrel_panel=True)
