"""A block diagram whose rates are uncertain: its samples, and how much each rate matters."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from windrel import sampling
from windrel.arrays import Floats
from windrel.blocks import Block

# A number or an array for each rate, under names such as "λ pump" and "μ pump".
Rates = Mapping[str, Any]
HOURS_A_YEAR = 8760
_COLUMNS = {"λ": "failure_rate", "μ": "repair_rate"}
_REPEATS = 20
_LARGEST_REPEAT = 10_000
_MOST_SOBOL_INPUTS = 20


@dataclass(frozen=True)
class Spread:
    """How uncertain a rate is, in shares of its most likely value."""

    below: float
    above: float
    sigma: float


@dataclass(frozen=True)
class UncertainSystem:
    """A block diagram, its components as `read_components` gives them, and their uncertainty."""

    diagram: Block
    components: pd.DataFrame
    distribution: str
    spread: Spread

    @functools.cached_property
    def inputs(self) -> dict[str, sampling.Uncertain]:
        """The distribution of each rate. A range in the table comes before `spread`."""
        inputs = {}
        for symbol, column in _COLUMNS.items():
            likely = self.components[column]
            low = self.components[f"{column}_low"].fillna(likely * (1 - self.spread.below))
            high = self.components[f"{column}_high"].fillna(likely * (1 + self.spread.above))
            for name in likely.index:
                rate = likely[name]
                inputs[f"{symbol} {name}"] = sampling.Uncertain(
                    self.distribution, low[name], rate, high[name], self.spread.sigma * rate
                )
        return inputs

    def sample(self, n: int, seed: Any, *, latin: bool = False) -> dict[str, Floats]:
        """`n` values of every rate."""
        return sampling.sample(self.inputs, n, seed, latin=latin)

    def availability(self, rates: Rates) -> Any:
        """The system's availability at these rates."""
        return self._solve(rates)[1]

    def indicators(self, rates: Rates, period: float) -> pd.DataFrame:
        """One row an iteration, with the hours and interruptions of a period."""
        failure_rate, availability = self._solve(rates)
        running = availability * period
        columns = {
            "failure_rate": failure_rate,
            "availability": availability,
            "running_h": running,
            "stopped_h": period - running,
            "interruptions": failure_rate * running,
        }
        return pd.DataFrame(columns, copy=False)

    def errors_of_means(self, n: int, period: float, seed: int, *, latin: bool) -> pd.Series:
        """Each indicator's standard error, by repeating the simulation.

        A hypercube's draws are not independent, so s / √n does not hold for it. Past
        `_LARGEST_REPEAT` iterations, the error is scaled as 1 / √n.
        """
        size = min(n, _LARGEST_REPEAT)
        samples = (self.sample(size, [seed, repeat], latin=latin) for repeat in range(_REPEATS))
        means = pd.DataFrame([self.indicators(rates, period).mean() for rates in samples])
        return means.std() * np.sqrt(size / n)

    @functools.cached_property
    def sensitivity_lines(self) -> pd.DataFrame:
        """The availability as each rate alone runs from its 5th percentile to its 95th."""
        return sampling.one_at_a_time(self.availability, self.inputs, np.linspace(0.05, 0.95, 19))

    @functools.cached_property
    def medians(self) -> Rates:
        """The median of each rate."""
        return {name: rate.ppf(0.5) for name, rate in self.inputs.items()}

    @functools.cached_property
    def swings(self) -> pd.DataFrame:
        """The two ends of each sensitivity line, the widest first."""
        lines = self.sensitivity_lines
        table = pd.DataFrame({"at_p05": lines.iloc[0], "at_p95": lines.iloc[-1]})
        table["swing"] = (table["at_p95"] - table["at_p05"]).abs()
        return table.sort_values("swing", ascending=False, kind="stable").rename_axis("input")

    def sensitivity(self, seed: int) -> pd.DataFrame:
        """The swings, and the Sobol indices of the widest."""
        widest = {name: self.inputs[name] for name in self.swings.index[:_MOST_SOBOL_INPUTS]}
        indices = sampling.sobol(
            lambda varied: self.availability({**self.medians, **varied}), widest, seed
        )
        return self.swings.join(indices.add_prefix("sobol_"))

    def importance_factor(self, rates: Rates, component: str) -> Any:
        """The change in the system's availability, over a small change in the component's."""
        lam, mu, step = rates[f"λ {component}"], rates[f"μ {component}"], 0.001
        worse = {**rates, f"λ {component}": (lam + mu) / (1 - step) - mu}
        change = self.availability(rates) - self.availability(worse)
        return change / (step * mu / (lam + mu))

    def least_available(self, most: int) -> pd.Index:
        """The names of the components that are down the longest."""
        odds = self.components["failure_rate"] / self.components["repair_rate"]
        return odds.nlargest(most).index

    def hours_saved_if_perfect(self, component: str) -> float:
        """The hours a year gained if it never failed, at the most likely rates."""
        likely = {name: rate.likely for name, rate in self.inputs.items()}
        gain = self.availability(likely | {f"λ {component}": 0.0}) - self.availability(likely)
        return HOURS_A_YEAR * gain

    def _solve(self, rates: Rates) -> tuple[Any, Any]:
        lam = {name: rates[f"λ {name}"] for name in self.components.index}
        mu = {name: rates[f"μ {name}"] for name in self.components.index}
        return self.diagram.solve(lam, mu)


def component_and_rate(name: str) -> tuple[str, str]:
    """("pump", "failure rate") for "λ pump"."""
    symbol, component = name.split(" ", 1)
    return component, _COLUMNS[symbol].replace("_", " ")


def summarised(runs: pd.DataFrame) -> pd.DataFrame:
    """Each indicator's extremes, percentiles and mean, and a plain sample's standard error."""
    low, high = runs.quantile([0.05, 0.95]).to_numpy()
    columns = {
        "min": runs.min(),
        "5%": low,
        "mean": runs.mean(),
        "95%": high,
        "max": runs.max(),
        "standard error": runs.std() / np.sqrt(len(runs)),
    }
    return pd.DataFrame(columns).rename_axis("indicator")
