import numpy as np
import pytest

from windrel_helpers import maintenance


def test_the_simulations_of_08_agree_with_the_formulas(default_run):
    names, rng = default_run("08")[0].names, np.random.default_rng(0)
    replacements = [names["simulate_replacement"](age, rng) for age in (2, 5, np.inf)]
    assert all(abs(row["errors apart"]) < 3 for row in [*replacements, *names["checks"].values()])
    by_library = maintenance.replacement_cost_rate(5, 2.5, 10, 1, 5)
    assert names["cost_rate"](5) == pytest.approx(by_library)


def test_the_cheapest_crews_of_08_are_the_cheapest_of_all(default_run):
    names = default_run("08")[0].names
    for size, *rates in [(60, 0.0015, 0.06), (200, 0.01, 0.02), (3, 1e-6, 1)]:
        down = [names["farm"](size, c, *rates)["turbines_down"] for c in range(1, size + 1)]
        costs = [names["yearly_costs"](d, c)["total_cost"] for c, d in enumerate(down, 1)]
        assert names["crew_options"](size, *rates)[1] == 1 + np.argmin(costs)
