"""A panel of sliders over one picture: live in JupyterLab, a plain picture everywhere else.

`interact` and `Output` widgets are avoided: they can stall papermill, hide errors from it, and
fail nbval. The browser keeps one change in flight for each slider and then sends only the newest,
so dragging queues no stale frames.
"""

import base64
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure

from windrel_helpers.showing import style, text

__all__ = ["choice", "linear", "log", "panel", "whole"]


@dataclass(frozen=True)
class Slider:
    """A widget, its label, and the value that the reset button gives it."""

    label: str
    widget: Any
    home: Any


def linear(
    label: str, value: float, low: float, high: float, *, home: float | None = None, steps: int = 50
) -> Slider:
    """A slider in even steps. Its range stretches to hold `value` and `home`."""
    home = value if home is None else home
    low, high = min(low, value, home), max(high, value, home)
    step = (high - low) / steps or 1
    widget = widgets.FloatSlider(value, min=low, max=high, step=step, readout_format=".3g")
    return Slider(label, widget, home)


def log(label: str, value: float, home: float | None = None, *, decades: float = 2) -> Slider:
    """A logarithmic slider, `decades` either side of `value` and `home`; linear from a 0."""
    home = value if home is None else home
    if not value or not home:
        return linear(label, value, 0, 10 * max(value, home) or 1, home=home)
    low, high = sorted([math.log10(value), math.log10(home)])
    digits = ".3g" if low - decades >= -4 and high + decades < 3 else ".2e"
    widget = widgets.FloatLogSlider(
        value, min=low - decades, max=high + decades, step=decades / 40, readout_format=digits
    )
    return Slider(label, widget, home)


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
        self._figure = Figure(figsize=(7.6, 3.7))
        self._ax = self._figure.add_axes((left, 0.26, 0.97 - left, 0.65))
        self._ax.xaxis.set_label_coords(0.5, -0.115)
        self._ax.yaxis.set_label_coords(0.03, 0.585, self._figure.transFigure)
        self._entries = ""
        self.image = widgets.Image(
            value=self._frame(), format="png", layout={"max_width": "100%", "width": "760px"}
        )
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

    def _frame(self, *, quick: bool = False) -> bytes:
        # Removing the artists keeps the ticks, which are the dear part of `ax.clear()`.
        ax = self._ax
        for artist in [*ax.lines, *ax.collections, *ax.patches, *ax.texts, *self._figure.legends]:
            artist.remove()
        ax.containers.clear()
        ax.set_prop_cycle(None)
        ax.relim()
        ax.set_autoscale_on(True)
        self._draw(ax, **{name: slider.widget.value for name, slider in self.sliders.items()})
        # A legend takes a third of a frame's time, and seldom changes, so its strip is kept.
        handles, names = ax.get_legend_handles_labels()
        entries = repr((names, [h.get_color() for h in handles if hasattr(h, "get_color")]))
        picture = style.render(self._figure, legend=entries != self._entries)
        strip = (0, round(0.875 * picture.height), *picture.size)
        if entries != self._entries:
            self._entries, self._legend = entries, picture.crop(strip)
        picture.paste(self._legend, strip)
        return style.png(picture, quick=quick)

    def _update(self, _change: object = None) -> None:
        if self._resetting:
            return
        try:
            self.image.value = self._frame(quick=True)
        except Exception as error:  # Otherwise it would reach only the browser's log console.
            self.message.value = f"⚠ The picture is out of date: {text.escaped(error)}"
        else:
            self.message.value = ""

    def _reset(self, _button: object) -> None:
        self._resetting = True
        for slider in self.sliders.values():
            slider.widget.value = slider.home
        self._resetting = False
        self._update()


def panel(
    draw: Callable[..., object],
    *,
    reset: str = "Reset to the paper's values",
    left: float = 0.13,
    **sliders: Slider,
) -> None:
    """Show sliders over the picture that `draw(ax, **values)` makes. `left` is its left margin."""
    made = Panel(draw, sliders, reset, left)
    labels = "; ".join(slider.label for slider in sliders.values())
    text.publish(
        made.box._repr_mimebundle_()
        | {
            "image/png": base64.b64encode(made.image.value).decode(),
            "text/plain": f"Sliders: {labels}",
        }
    )
