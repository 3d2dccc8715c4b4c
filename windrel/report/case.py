"""What a notebook found for the reader's own inputs, before anything is drawn or written."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from windrel.report import text

Drawn = Axes | Sequence[Axes]


@dataclass(frozen=True)
class Chart:
    name: str
    caption: str
    draw: Callable[[], Drawn | None]


@dataclass(frozen=True)
class Listing:
    name: str | None
    caption: str
    texts: pd.DataFrame
    rest: str


@dataclass
class Case:
    """The findings for one set of inputs, which `Report.answer` draws, writes and shows.

    `example` says that the inputs are the lesson's. `answer` is a sentence or two, `headline` a
    few key figures as text, `notes` the assumptions that could change the answer, `read` sentences
    on the input, `method` a paragraph, and `results` the content of results.json.
    """

    title: str
    example: bool = False
    answer: str = ""
    headline: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    read: list[str] = field(default_factory=list)
    method: str = ""
    results: dict[str, float | str | None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._exhibits: list[Chart | Listing] = []
        self._tables: dict[str, pd.DataFrame] = {}
        self._parameters: dict[str, dict[str, Any]] = {}
        self._panels: list[Callable[[], object]] = []
        self._later: list[Callable[[], object]] = []

    def figure(self, name: str, caption: str, draw: Callable[..., Any], *data: Any) -> None:
        """Add `name`.png, from the axes that `draw(*data)` returns; None leaves it out.

        With an empty caption the file is written, and the report does not show it.
        """
        self._exhibits.append(Chart(name, caption, functools.partial(draw, *data)))

    def table(
        self,
        name: str | None,
        frame: pd.DataFrame,
        caption: str = "",
        *,
        view: text.Tabular | None = None,
        digits: int = 4,
        rows: int = 25,
    ) -> None:
        """Add `name`.csv, in full. With a caption, the report shows `view`, or else the frame."""
        if name:
            self._tables[name] = frame
        if caption:
            shown = text.table_texts(frame if view is None else view, digits, rows)
            self._exhibits.append(Listing(name, caption, *shown))

    def parameters(self, notebook: str, **values: float | str) -> None:
        """Add a parameter file for another notebook."""
        self._parameters[notebook] = values

    def panel(self, show: Callable[..., object], *data: Any) -> None:
        """Offer the sliders that `show(*data)` makes, under the answer in the notebook."""
        self._panels.append(functools.partial(show, *data))

    def later(self, add_details: Callable[..., object], *data: Any) -> None:
        """Put off slow work that no result or note needs. A sweep for numbers leaves it out."""
        self._later.append(functools.partial(add_details, *data))

    def _file_names(self) -> list[str]:
        charts = [f"{chart.name}.png" for chart in self._exhibits if isinstance(chart, Chart)]
        return [*charts, *(f"{name}.csv" for name in self._tables), "report.html"]

    def _complete(self) -> None:
        before = repr((self.notes, self.results))
        while self._later:
            self._later.pop(0)()
        if repr((self.notes, self.results)) != before:
            raise RuntimeError("Work that is put off must not change the notes or the results.")
