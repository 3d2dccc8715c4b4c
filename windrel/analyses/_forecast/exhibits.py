"""The figures and tables of a forecast."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from windrel import words
from windrel.analyses._life_file import LifeFile, axis_label
from windrel.lifedata import figures
from windrel.lifedata.prediction import Forecast, percentile, prediction_interval
from windrel.report.case import Case

_MOST_BANDS = 10


def add(
    case: Case,
    data: LifeFile,
    pooled: Forecast,
    by_group: Mapping[str, Forecast],
    confidence: float,
    rng: np.random.Generator,
) -> None:
    """Add them all, in the order of the report. With groups, they show the sum of those."""
    if by_group:
        _add_groups(case, by_group, confidence)
    shown = list(by_group.values()) or [pooled]
    counts = np.sum([one.counts for one in shown], axis=0)
    if_exact = np.sum([one.fleet.simulate(one.ahead, rng, exact=True) for one in shown], axis=0)
    caption = (
        "The chance of each number of failures in the whole fleet. The grey outline leaves out the "
        "uncertainty of the fit, and is too narrow."
    )
    case.figure("forecast", caption, figures.draw_forecast, counts, if_exact, confidence)
    shares = sorted({0.5, 0.8, 0.9, 0.95, 0.99, confidence})
    stock = {
        "Chance of having enough": [f"{100 * share:g}%" for share in shares],
        "Spares": [percentile(counts, share) for share in shares],
    }
    case.table(None, pd.DataFrame(stock), "What more or fewer spares would buy.")

    x = axis_label("age", data.unit)
    bands = _by_age(pd.concat(map(_rows, shown), ignore_index=True))
    case.figure("by_age", "Where the failures will come from.", figures.draw_by_age, bands, x)
    view = bands.set_axis(["Units", "Failures expected"], axis=1)
    view["Chance for each"] = (bands["expected_failures"] / bands["count"]).map(words.percent)
    view = view.rename_axis(axis_label("Age", data.unit))
    caption = "The running units by age."
    if not by_group:
        caption += " forecast.csv has each row's own chance."
    case.table("forecast", _rows(pooled), caption, view=view, digits=2)


def _rows(forecast: Forecast) -> pd.DataFrame:
    fleet = forecast.fleet
    chances = fleet.chances(forecast.ahead)
    rows = pd.DataFrame({"age": fleet.age, "count": fleet.count, "probability": chances})
    return rows.assign(expected_failures=fleet.count * chances)


def _add_groups(case: Case, by_group: Mapping[str, Forecast], confidence: float) -> None:
    titles = {
        "running": "Units running",
        "expected_failures": "Failures expected",
        "failures_low": "Low",
        "failures_high": "High",
        "spares": "Spares",
    }
    rows = [
        (
            forecast.fleet.count.sum(),
            forecast.expected,
            *prediction_interval(forecast.counts, confidence),
            percentile(forecast.counts, confidence),
        )
        for forecast in by_group.values()
    ]
    table = pd.DataFrame(rows, pd.Index(by_group, name="group"), list(titles))
    view = table.rename(columns=titles).rename_axis("Group")
    caption = f"Each group's forecast, with its {100 * confidence:g}% prediction interval."
    case.table("groups", table, caption, view=view, digits=2)


def _by_age(table: pd.DataFrame) -> pd.DataFrame:
    """The units and their expected failures at each age, or in round bands if those are many."""
    ages = table["age"]
    summed = table[["count", "expected_failures"]]
    if ages.nunique() <= _MOST_BANDS:
        return summed.groupby(ages).sum().rename(index=words.number)
    edges = MaxNLocator(_MOST_BANDS, steps=[1, 2, 5, 10]).tick_values(ages.min(), ages.max())
    texts = [words.number(edge, 6) for edge in edges]
    bands = summed.groupby(np.digitize(ages, edges[1:-1])).sum()
    return bands.rename(index=lambda band: f"{texts[band]} to {texts[band + 1]}")
