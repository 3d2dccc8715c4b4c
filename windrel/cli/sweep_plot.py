"""The picture of a sweep: one chart for each result that varies."""

import pandas as pd
from matplotlib.figure import Figure

from windrel.report import plots

_MOST_LINES, _MOST_BARS = 14, 40


def _described(inputs: pd.DataFrame) -> pd.Series:
    rows = inputs.to_dict("records")
    return pd.Series([", ".join(f"{k}={v}" for k, v in row.items() if pd.notna(v)) for row in rows])


def draw(inputs: pd.DataFrame, results: pd.DataFrame) -> Figure | None:
    """Lines against the numeric input with the most values; bars where there is no such input."""
    numbers = results.apply(pd.to_numeric, errors="coerce").dropna(axis=1, how="all")
    if numbers.empty:
        return None
    ran = numbers.notna().any(axis=1)
    inputs, numbers = inputs[ran].reset_index(drop=True), numbers[ran].reset_index(drop=True)
    if (varies := numbers.nunique(dropna=False) > 1).any():
        numbers = numbers.loc[:, varies]
    numeric = inputs.apply(pd.to_numeric, errors="coerce").dropna(axis=1)
    along = None if numeric.empty or "scenario" in inputs else str(numeric.nunique().idxmax())
    rows = -(-numbers.shape[1] // 2)
    axes = plots.grid(
        rows,
        min(2, numbers.shape[1]),
        0.6 + rows * (2.6 if along else 1.2 + 0.2 * min(len(inputs), _MOST_BARS)),
    )
    for ax, name in zip(axes, numbers, strict=False):
        if along is None:
            names = inputs["scenario"].fillna("") if "scenario" in inputs else _described(inputs)
            plots.bars(ax, numbers[name].set_axis(names).head(_MOST_BARS))
            plots.label(ax, str(name) + f" (first {_MOST_BARS} runs)" * (len(inputs) > _MOST_BARS))
            continue
        x, lines = (
            numeric[along],
            _described(inputs.drop(columns=along)).reindex(inputs.index).fillna(""),
        )
        plots.label(ax, str(name), along, log="x" if 0 < 50 * x.min() < x.max() else "")
        if lines.nunique() > _MOST_LINES:
            ax.plot(x, numbers[name], ".")
            continue
        for line, style in plots.styles(lines.unique()).items():
            order = x[lines == line].sort_values().index
            ax.plot(x[order], numbers[name][order], marker="o", **(style if line else {}))
    for ax in axes[numbers.shape[1] :]:
        ax.set_axis_off()
    return axes[0].get_figure(root=True)
