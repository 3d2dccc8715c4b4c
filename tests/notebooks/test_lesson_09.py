"""Notebook 09's own models, against exact distributions and the simulation's truth."""

import numpy as np
import pytest
from scipy import stats

from windrel_helpers import plots


@pytest.fixture
def lesson(default_run):
    return default_run("09")[0].names


def test_the_chance_of_failing_is_conditional_on_the_age(lesson):
    weibull = stats.weibull_min(2.5, scale=10)
    expected = 1 - weibull.sf(9) / weibull.sf(6)
    assert lesson["chance_of_failing"](6, 3, 2.5, 10) == pytest.approx(expected)


def test_units_of_one_age_fail_as_a_binomial_count(lesson):
    counts = lesson["simulate"]([(6, 30), (6, 20)], 2, 2, 10, np.random.default_rng(0))
    exact = stats.binom(50, 1 - np.exp(-0.28))
    assert counts.mean() == pytest.approx(exact.mean(), rel=0.01)
    assert counts.var() == pytest.approx(exact.var(), rel=0.05)


def test_a_prediction_interval_leaves_the_same_share_at_each_end(lesson):
    assert lesson["prediction_interval"](np.arange(1, 1000)) == (25, 975)


def test_only_the_posterior_keeps_its_promise_of_coverage(lesson):
    assert 0.25 < lesson["coverage"]["best fit"] < 0.5
    assert 0.91 < lesson["coverage"]["posterior"] < 0.99


def test_the_spares_are_the_fewest_that_are_enough(lesson):
    counts, spares = lesson["forecast"], lesson["spares"]
    assert np.mean(counts < spares) < 0.95 <= np.mean(counts <= spares)
    assert counts.var() > 1.15 * lesson["if_exact"].var()


def test_the_text_the_panel_and_the_own_case_give_the_same_spares(lesson):
    ax = plots.chart("")
    lesson["draw_forecast"](ax, span=1, times=1, percent=95)
    assert ax.get_title("left").startswith(f"Hold {lesson['spares']} spares")
    assert lesson["spares"] == lesson["case"].results["spares"]


def test_the_old_bearings_carry_the_share_of_the_risk_that_the_text_says(lesson):
    old = lesson["ages"] > 8
    assert old.mean() == pytest.approx(0.25, abs=0.03)
    assert 0.4 < lesson["chances"][old].sum() / lesson["expected"] < 0.5


def test_a_trials_outcome_counts_only_the_failures_to_come(lesson):
    survival, ages = stats.weibull_min(2.5, scale=10).sf, np.array([1, 2, 3])
    expected = 400 * np.mean(survival(ages) - survival(ages + 3))
    outcomes = [trial["outcome"] for trial in lesson["trials"]]
    assert np.mean(outcomes) == pytest.approx(expected, rel=0.03)
