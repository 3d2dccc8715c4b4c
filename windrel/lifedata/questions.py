"""Questions to ask of a table of lives, as `read_lifetimes(..., labels=True)` gives it."""

import contextlib
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from windrel.arrays import Floats
from windrel.errors import listed
from windrel.lifedata.ages import Ages, NoFit, checked
from windrel.lifedata.kaplan_meier import counts_at
from windrel.lifedata.weibull import WeibullFit, fit_weibull

__all__ = ["ages", "as_inspections", "cautions", "fit", "fit_modes", "log_rank", "one_law_p_value"]

_FEWEST_FOR_A_SHAPE, _FEWEST_FOR_A_TEST = 3, 8
# With very many failures, a misfit smaller than this is certain and of no account.
_SMALLEST_MISFIT = 0.01


def ages(lives: pd.DataFrame) -> pd.DataFrame:
    """The columns that `fit_weibull` and `kaplan_meier` take."""
    return lives.filter(["time", "event", "count", "entry", "after"])


def _columns(lives: pd.DataFrame) -> dict[str, Any]:
    return {str(name): column for name, column in ages(lives).items()}


def _checked(lives: pd.DataFrame) -> Ages:
    return checked(**_columns(lives))


def fit(lives: pd.DataFrame) -> WeibullFit:
    """One Weibull law for all the rows."""
    return fit_weibull(**_columns(lives))


def as_inspections(lives: pd.DataFrame) -> pd.DataFrame | None:
    """Where the exact failures crowd on a few ages: the lives, had those been inspections."""
    exact = (
        (lives["event"] == 1) & (lives["count"] > 0) & ~(lives.get("after", np.nan) < lives["time"])
    )
    steps = np.append(0, np.unique(lives["time"][exact]))
    crowded = len(steps) > 1 and lives["count"][exact].sum() >= max(6, 2.5 * (len(steps) - 1))
    if not crowded or np.median(np.diff(steps)) < 0.04 * np.median(steps[1:]):
        return None
    before = steps[np.searchsorted(steps, lives["time"]).clip(1) - 1]
    return lives.assign(after=np.where(exact, before, lives.get("after", np.nan)))


@dataclass(frozen=True)
class ConstantRate:
    """Stands for the fit of a mode that has too few failures for a shape."""

    scale: float
    failures: float
    shape: float = 1.0

    def life(self, failed: float = 0.1) -> float:
        """The age by which this share has failed."""
        return -self.scale * math.log1p(-failed)

    def posterior_draws(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """`n` shapes and scales, drawn in proportion to their likelihood."""
        return np.ones(n), self.scale * self.failures / rng.gamma(self.failures, 1, n)

    plausible = posterior_draws  # The name under which it was released.


def _alone(lives: pd.DataFrame, mode: str) -> pd.DataFrame:
    """The lives with every failure by another mode taken as a unit that left unharmed."""
    own = (lives["mode"] == mode) & (lives["event"] == 1)
    between = (lives["time"] + lives.get("after", np.nan)) / 2
    time = lives["time"].where(own | between.isna(), np.maximum(between, lives["entry"]))
    return lives.assign(event=own.astype(int), time=time, after=lives.get("after", time).where(own))


def _failures_by_mode(lives: pd.DataFrame) -> pd.Series:
    failed = lives[(lives["event"] == 1) & (lives["count"] > 0)]
    return failed.groupby("mode", sort=False)["count"].sum() if "mode" in lives else pd.Series()


def fit_modes(lives: pd.DataFrame) -> dict[str, WeibullFit | ConstantRate]:
    """A law for each failure mode; none if there are not two. A rare one gets a constant rate."""
    failures, laws = _failures_by_mode(lives), dict[str, WeibullFit | ConstantRate]()
    exposure = lives["count"] @ (lives["time"] - lives["entry"])
    for mode, count in failures.items() if len(failures) > 1 else ():
        laws[str(mode)] = ConstantRate(exposure / count, count)
        if count >= _FEWEST_FOR_A_SHAPE:
            with contextlib.suppress(NoFit):
                laws[str(mode)] = fit(_alone(lives, str(mode)))
    return laws


def cautions(lives: pd.DataFrame) -> list[str]:
    """Notes on what could make any law that is fitted to these lives mislead."""
    notes, between = [], as_inspections(lives)
    if between is not None:
        notes.append(
            "The failures crowd on a few ages, which look like inspections. They are fitted as "
            "exact ages, which makes the shape too high. If they were found at inspections, give "
            "each one's last sound age too, in a column named by after_column."
        )
    laws = fit_modes(lives)
    if rare := [mode for mode, law in laws.items() if isinstance(law, ConstantRate)]:
        notes.append(
            f"The modes {listed(rare)} have too few failures for a shape, and are given a constant "
            "rate. See mode_column."
        )
    return notes


def one_law_p_value(lives: pd.DataFrame) -> float:
    """The chance of so poor a fit if one Weibull law is true; 1 with too few failures to tell."""
    try:
        exact = _spread_out(lives)
        tests = [_by_bends(_checked(exact), fit(exact)), *_by_modes(exact)]
    except NoFit:
        return 1.0
    return min(1.0, len(tests) * min(tests))


def _spread_out(lives: pd.DataFrame) -> pd.DataFrame:
    """Failures between inspections, placed inside their intervals as the fitted law has them."""
    if (
        "after" not in lives
        or not (between := (lives["after"] < lives["time"]) & (lives["count"] > 0)).any()
    ):
        return lives
    law, found = fit(lives), lives[between].reset_index(drop=True)
    copies = found["count"].clip(1, 50).astype(int)
    found = found.assign(count=found["count"] / copies).loc[found.index.repeat(copies)]
    low, high = (
        (end / law.scale) ** law.shape
        for end in (np.maximum(found["after"], found["entry"]), found["time"])
    )
    share = (np.arange(1, len(found) + 1) * (math.sqrt(5) - 1) / 2) % 1  # Even, and never random.
    hazard = low - np.log1p(share * np.expm1(low - high))
    time = np.maximum(law.scale * hazard ** (1 / law.shape), np.nextafter(found["entry"], np.inf))
    return pd.concat([lives[~between], found.assign(time=time)], ignore_index=True).assign(
        after=np.nan
    )


def _by_bends(ages: Ages, law: WeibullFit) -> float:
    """Neyman's smooth test: failures should fall evenly along the fleet's total hazard."""
    if (failures := ages.failed.sum()) < _FEWEST_FOR_A_TEST:
        return 1.0
    steps = np.unique(np.concatenate([[0], ages.entry, ages.time]))
    at_risk, lost = counts_at(ages, steps)
    hazard = (steps / law.scale) ** law.shape
    so_far = np.cumsum(at_risk * np.diff(hazard, prepend=0))
    so_far, even = so_far / so_far[-1], (np.arange(500) + 0.5) / 500
    bends, seen = (
        np.polynomial.legendre.legvander(2 * u - 1, 3)[:, 1:] * np.sqrt([3, 5, 7])
        for u in (even, so_far)
    )
    # The fitted shape has already taken up whatever follows the log of age.
    taken = np.log(np.interp(even, so_far, hazard))
    overlap = bends.T @ (taken - taken.mean()) / taken.std() / len(even)
    free = np.linalg.svd(overlap[None, :])[2][1:]
    statistic = float(((free @ (lost @ seen)) ** 2).sum() / failures)
    statistic /= 1 + 5 / failures  # With few failures it runs high by about this much.
    return math.exp(-statistic / 2) if statistic > _SMALLEST_MISFIT * failures else 1.0


def _by_modes(lives: pd.DataFrame) -> list[float]:
    """Modes add up to one Weibull law only if they share a shape: a likelihood-ratio test."""
    failures = _failures_by_mode(lives)
    failures = failures[failures >= _FEWEST_FOR_A_SHAPE]
    if len(failures) < 2:
        return []
    together = fit(lives.assign(event=lives["event"] * lives["mode"].isin(failures.index)))
    try:
        fits = [fit(_alone(lives, str(mode))) for mode in failures.index]
    except NoFit:
        return []
    # A shape from few failures comes out too high, so each drop is scaled down as Bartlett's is.
    statistic = 2 * sum(
        law.profile_drop(together.shape) / (1 + 1.5 / n) for law, n in zip(fits, failures, strict=True)
    )
    is_slight = statistic < _SMALLEST_MISFIT * failures.sum()
    return [1.0 if is_slight else float(special.chdtrc(len(fits) - 1, statistic))]


def log_rank(lives: pd.DataFrame) -> tuple[float, float]:
    """The log-rank statistic for the column `group`, and the chance of it if all are alike."""
    steps = np.unique(lives["time"][lives["event"] == 1])
    counts = [counts_at(_checked(own), steps) for _, own in lives.groupby("group")]
    at_risk, lost = (np.array(side) for side in zip(*counts, strict=True))
    everyone, failures = at_risk.sum(axis=0).clip(1), lost.sum(axis=0)
    share = at_risk / everyone
    excess = (lost - share * failures).sum(axis=1)
    weight = failures * (everyone - failures) / (everyone - 1).clip(1)
    covariance = np.diag(share @ weight) - (share * weight) @ share.T
    statistic = float(excess @ np.linalg.pinv(covariance, 1e-10) @ excess)
    freedom = np.linalg.matrix_rank(covariance, rtol=1e-10)
    return statistic, float(special.chdtrc(freedom, statistic)) if freedom else math.nan
