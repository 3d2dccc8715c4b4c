"""Models A, B and C of Duer et al. (2022), and one that compares diagnostics like for like."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from windrel.analyses._stop_rates import YEAR, Rates
from windrel.arrays import Floats
from windrel.markov import Chain

# For each state in which the plant is stopped, the rate into it from S0 and the rate back.
Model = Mapping[str, tuple[float, float]]
STOPPED = ["S1", "S01", "S10"]


def published_models(rates: Rates) -> dict[str, Model]:
    """A, B and C. B weights its two unscheduled rates by their shares of their sum."""
    lam1, lam2 = rates["lam1"], rates["lam2"]
    share = lam1 / (lam1 + lam2) if lam1 else 0
    hidden_share = lam2 / (lam1 + lam2) if lam2 else 0
    first = {"S1": (rates["lam"], rates["mu"])}
    return {
        "A": first | {"S01": (lam1, rates["mu1"])},
        "B": first
        | {"S01": (share * lam1, rates["mu1"]), "S10": (hidden_share * lam2, rates["mu2"])},
        "C": first,
    }


def chain_of(model: Model) -> Chain:
    """The model as a Markov chain."""
    into = {("S0", state): rate for state, (rate, _) in model.items()}
    back = {(state, "S0"): rate for state, (_, rate) in model.items()}
    return Chain(into | back)


def steady_kg(model: Model) -> float:
    """The steady availability, in closed form."""
    ratios = [into / back if back else math.inf for into, back in model.values() if into]
    return 1 / (1 + sum(ratios))


def kg_over(times: Floats, models: Mapping[str, Model]) -> pd.DataFrame:
    """Each model's availability at each time."""
    curves = {name: chain_of(model).transient(times)["S0"] for name, model in models.items()}
    return pd.DataFrame(curves).rename_axis("time_h")


def quality(kg: pd.DataFrame, start: Sequence[float], per_year: Sequence[float]) -> pd.DataFrame:
    """Fc: the availability over an outlay that grows in a straight line."""
    years = kg.index.to_numpy() / YEAR
    return kg / (np.array(start) + np.outer(years, per_year))


def like_for_like(rates: Rates, signalled_share: float) -> Chain:
    """A signalled fault goes straight to repair, and any other first waits to be found."""
    signalled = signalled_share * rates["lam1"]
    unnoticed = (1 - signalled_share) * rates["lam1"]
    return Chain(
        {
            ("S0", "S1"): rates["lam"],
            ("S1", "S0"): rates["mu"],
            ("S0", "S01"): signalled,
            ("S01", "S0"): rates["mu1"],
            ("S0", "S10"): unnoticed,
            ("S10", "S01"): rates["mu2"],
        }
    )


def hours_a_year(chain: Chain) -> pd.Series:
    """The hours of a year in each stopped state, in the long run."""
    return YEAR * chain.steady().reindex(STOPPED, fill_value=0)
