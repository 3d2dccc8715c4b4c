"""The Weibull point fit on censored ages, beside SurPyval and reliability."""

import numpy as np
import surpyval
from reliability.Fitters import Fit_Weibull_2P

from windrel_helpers import fit_weibull

from benchmarks.measuring import timed


def compare(n, repeats):
    rng = np.random.default_rng(0)
    life, seen = 10 * rng.weibull(2.5, n), rng.uniform(4, 20, n)
    time, failed = np.minimum(life, seen), life < seen
    quiet = {"show_probability_plot": False, "print_results": False}
    fits = {
        "windrel": lambda: fit_weibull(time, failed).shape,
        "SurPyval": lambda: surpyval.Weibull.fit(time, c=(~failed).astype(int)).params[1],
        "reliability": lambda: Fit_Weibull_2P(time[failed], time[~failed], **quiet).beta,
    }
    seconds, shapes = zip(*(timed(fit, repeats) for fit in fits.values()), strict=True)
    np.testing.assert_allclose(shapes, shapes[0], rtol=1e-3)
    each = ", ".join(f"{name} {1000 * s:,.2f} ms" for name, s in zip(fits, seconds, strict=True))
    print(f"n = {n:,}: {each}; {min(seconds[1:]) / seconds[0]:.0f} times faster than the faster")


def main():
    for n, repeats in [(30, 20), (10_000, 5), (1_000_000, 2)]:
        compare(n, repeats)
