"""The picture of a sweep: one chart for each result that varies."""

import math

import pandas as pd
from matplotlib.axes import Axes

from windrel.report import plots, style

_MOST_LINES, _MOST_BARS = 14, 40


def _described(inputs: pd.DataFrame) -> pd.Series:
    rows = inputs.to_dict("records")
    return pd.Series([", ".join(f"{k}={v}" for k, v in row.items() if pd.notna(v)) for row in rows])


def picture(inputs: pd.DataFrame, results: pd.DataFrame) -> bytes | None:
    """A PNG, or None if no result is a number."""
    numbers = results.apply(pd.to_numeric, errors="coerce").dropna(axis=1, how="all")
    if numbers.empty:
        return None
    ran = numbers.notna().any(axis=1)
    inputs = inputs[ran].reset_index(drop=True)
    numbers = numbers[ran].reset_index(drop=True)
    if (varies := numbers.nunique(dropna=False) > 1).any():
        numbers = numbers.loc[:, varies]
    with style.in_use():
        return style.picture_of(_draw(inputs, numbers)).png


def _draw(inputs: pd.DataFrame, numbers: pd.DataFrame) -> list[Axes]:
    """Lines against the numeric input with the most values; bars where there is no such input."""
    numeric = inputs.apply(pd.to_numeric, errors="coerce").dropna(axis=1)
    as_bars = numeric.empty or "scenario" in inputs
    charts = numbers.shape[1]
    rows = math.ceil(charts / 2)
    row_height = 1.2 + 0.2 * min(len(inputs), _MOST_BARS) if as_bars else 2.6
    axes = plots.grid(rows, min(2, charts), 0.6 + rows * row_height)
    for ax, name in zip(axes, numbers, strict=False):
        if as_bars:
            _bars(ax, inputs, numbers[name])
        else:
            _lines(ax, inputs, numeric[numeric.nunique().idxmax()], numbers[name])
    for ax in axes[charts:]:
        ax.set_axis_off()
    return axes


def _bars(ax: Axes, inputs: pd.DataFrame, result: pd.Series) -> None:
    names = inputs["scenario"].fillna("") if "scenario" in inputs else _described(inputs)
    plots.bars(ax, result.set_axis(names).head(_MOST_BARS))
    title = str(result.name)
    if len(inputs) > _MOST_BARS:
        title += f" (first {_MOST_BARS} runs)"
    plots.label(ax, title)


def _lines(ax: Axes, inputs: pd.DataFrame, x: pd.Series, result: pd.Series) -> None:
    """A line for each setting of the other inputs; dots where those are too many."""
    settings = _described(inputs.drop(columns=str(x.name))).reindex(inputs.index).fillna("")
    plots.label(ax, str(result.name), str(x.name), log="x" if 0 < 50 * x.min() < x.max() else "")
    if settings.nunique() > _MOST_LINES:
        ax.plot(x, result, ".")
        return
    for setting, look in plots.styles(settings.unique()).items():
        order = x[settings == setting].sort_values().index
        ax.plot(x[order], result[order], marker="o", **(look if setting else {}))
