"""Notebook 08's own models, against simulations, closed forms and the library."""

import re

import numpy as np
import pytest

from windrel import analyses
from windrel_helpers import maintenance, plots


@pytest.fixture
def lesson(default_run):
    return default_run("08")[0].names


def title_of(lesson, panel_name, **moved):
    panel, ax = lesson["report"].panels[panel_name], plots.chart("")
    panel.draw(ax, **{name: slider.value for name, slider in panel.sliders.items()} | moved)
    return ax.get_title("left"), ax


def test_the_simulations_agree_with_the_formulas(lesson):
    rng = np.random.default_rng(0)
    checks = [*lesson["policy_checks"].values(), *lesson["farm_checks"].values()]
    for age in (2, 5, np.inf):
        batches = [lesson["simulate_replacement"](age, rng) for _ in range(20)]
        checks.append(lesson["compare"](lesson["cost_rate"](age), batches))
    for check in checks:
        assert abs(check["errors apart"]) < 3
        assert check["standard error"] < 0.05 * check["formula"]
    by_library = maintenance.replacement_cost_rate(5, 2.5, 10, 1, 5)
    assert lesson["cost_rate"](5) == pytest.approx(by_library)


def test_batch_means_by_hand(lesson):
    # The deviations are 3, 1, 1 and 3, so the variance of the mean is 20 / 3 / 4.
    check = lesson["compare"](2, [1, 3, 5, 7])
    assert list(check.values()) == pytest.approx([2, 4, np.sqrt(5 / 3), 1.5])


def test_with_a_crew_each_no_turbine_waits(lesson):
    record = lesson["simulate_farm"](3, 3, 0.01, 0.05, 500, np.random.default_rng(0))
    assert record["wait"].max() == 0
    expected = {"availability": 5 / 6, "enough_running": (5 / 6) ** 3, "wait_h": 0}
    assert lesson["farm"](3, 3, 0.01, 0.05, needed=3) == pytest.approx(expected)


@pytest.mark.parametrize(("size", "lam", "mu"), [(60, 0.0015, 0.06), (200, 0.006, 0.02)])
def test_the_panel_finds_the_cheapest_crews_of_all(lesson, size, lam, mu):
    case = analyses.maintenance(turbines=size, failure_rate=lam, repair_rate=mu)
    title, _ = title_of(lesson, "number_of_crews", size=size, lam=lam, mu=mu)
    assert title.endswith(f" {case.results['cheapest_crews']}")


def test_twice_the_farm_needs_less_than_twice_the_crews(lesson):
    titles = [title_of(lesson, "number_of_crews", size=size)[0] for size in (60, 120, 240)]
    small, middle, large = (int(re.search(r"\d+", title)[0]) for title in titles)
    assert small < middle < 2 * small
    assert middle < large < 2 * middle


@pytest.mark.parametrize("moved", [{"beta": 0.5}, {"beta": 1}, {"failure": 1}, {"planned": 10}])
def test_with_no_best_age_the_panel_says_so_and_still_shows_its_curve(lesson, moved):
    title, ax = title_of(lesson, "replacement_age", **moved)
    assert title.startswith("No replacement age")
    assert np.mean(ax.lines[0].get_ydata() < ax.get_ylim()[1]) > 0.5


def test_the_panel_opens_on_the_lessons_best_age(lesson):
    assert title_of(lesson, "replacement_age")[0] == "Replacing at 4.93 years saves 39%"


def test_nine_in_ten_of_the_best_ages_lie_in_the_range_shown(lesson):
    ages = np.array(lesson["best_ages"])
    assert np.mean(ages < lesson["low"]) == pytest.approx(0.05, abs=0.01)
    assert np.mean(ages > lesson["high"]) == pytest.approx(0.05, abs=0.01)
