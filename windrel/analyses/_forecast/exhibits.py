"""The figures and tables of a forecast."""

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from windrel import words
from windrel.analyses._life_file import LifeFile, axis_label
from windrel.arrays import Floats
from windrel.lifedata import figures
from windrel.lifedata.prediction import Fleet, percentile
from windrel.report.case import Case

_MOST_BANDS = 10


def add(
    case: Case,
    data: LifeFile,
    fleet: Fleet,
    table: pd.DataFrame,
    counts: Floats,
    ahead: float,
    confidence: float,
    rng: np.random.Generator,
) -> None:
    """Add them all, in the order of the report."""
    if_exact = fleet.simulate(ahead, rng, exact=True)
    caption = (
        "The chance of each number of failures. The grey outline leaves out the uncertainty of the "
        "fit, and is too narrow."
    )
    case.figure("forecast", caption, figures.draw_forecast, counts, if_exact, confidence)
    shares = sorted({0.5, 0.8, 0.9, 0.95, 0.99, confidence})
    stock = {
        "Chance of having enough": [f"{100 * share:g}%" for share in shares],
        "Spares": [percentile(counts, share) for share in shares],
    }
    case.table(None, pd.DataFrame(stock), "What more or fewer spares would buy.")

    x = axis_label("age", data.unit)
    bands = _by_age(table)
    case.figure("by_age", "Where the failures will come from.", figures.draw_by_age, bands, x)
    view = bands.set_axis(["Units", "Failures expected"], axis=1)
    view["Chance for each"] = (bands["expected_failures"] / bands["count"]).map(words.percent)
    caption = "The running units by age. forecast.csv has each row's own chance."
    case.table(
        "forecast", table, caption, view=view.rename_axis(axis_label("Age", data.unit)), digits=2
    )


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
