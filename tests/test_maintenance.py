import itertools

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from windrel.maintenance import (
    Farm,
    best_replacement_age,
    cost_rate_with_modes,
    replacement_cost_rate,
    turbines_down,
)
from windrel_helpers import Chain, InputError


@pytest.mark.parametrize("part", [(2.5, 10, 1, 5), (1.3, 2e4, 3, 40), (8, 0.01, 1, 1.2)])
def test_the_best_age_matches_quadrature_and_a_search(part):
    shape, scale, planned, failure = part
    law = stats.weibull_min(shape, scale=scale)

    def cost(age):
        return (planned * law.sf(age) + failure * law.cdf(age)) / integrate.quad(law.sf, 0, age)[0]

    best = optimize.minimize_scalar(cost, bounds=(0, 1.3 * scale), options={"xatol": 1e-8 * scale})
    assert best_replacement_age(*part) == pytest.approx(best.x, rel=1e-5)
    assert replacement_cost_rate([best.x, np.inf], *part) == pytest.approx(
        [best.fun, failure / law.mean()]
    )


@pytest.mark.parametrize("part", [(1, 10, 1, 5), (0.7, 10, 1, 5), (3, 10, 5, 5), (3, 10, 6, 5)])
def test_there_is_no_best_age_without_wear_or_a_dearer_failure(part):
    assert best_replacement_age(*part) is None


def test_shared_crews_match_the_general_chain():
    failures = {(str(j), str(j + 1)): (6 - j) * 0.3 for j in range(6)}
    repairs = {(str(j), str(j - 1)): min(j, 2) * 0.8 for j in range(1, 7)}
    assert turbines_down(6, 2, 0.3, 0.8) == pytest.approx(
        Chain(failures | repairs).steady().to_numpy()
    )


def test_a_thousand_turbines_with_a_crew_each_are_independent():
    expected = stats.binom(1000, 0.2).pmf(np.arange(1001))
    assert turbines_down(1000, 1000, 1, 4) == pytest.approx(expected, rel=1e-8, abs=1e-200)


def test_a_swamped_crew_sets_the_number_that_run():
    assert turbines_down(1000, 1, 0.01, 0.5) @ np.arange(1000, -1, -1) == pytest.approx(50)


@pytest.mark.parametrize(
    ("farm", "name"),
    [
        ((0, 1, 1, 1), "turbines"),
        ((1, 0, 1, 1), "crews"),
        ((1, 1, -1, 1), "failure_rate"),
        ((1, 1, 1, 0), "repair_rate"),
    ],
)
def test_an_impossible_farm_is_refused(farm, name):
    with pytest.raises(InputError, match=rf"\b{name}\b"):
        turbines_down(*farm)


def test_turbines_that_never_fail_are_never_down():
    assert turbines_down(2, 1, 0, 1).tolist() == [1, 0, 0]


def by_quadrature(age, shapes, scales, planned, failure):
    def survival(t):
        return np.exp(-np.sum((t / np.array(scales)) ** np.array(shapes)))

    end = min(
        age, *(scale * 150 ** (1 / shape) for shape, scale in zip(shapes, scales, strict=True))
    )
    edges = [0, *np.geomspace(end * 1e-9, end, 60)]
    use = sum(integrate.quad(survival, *piece)[0] for piece in itertools.pairwise(edges))
    return (planned * survival(end) + failure * (1 - survival(end))) / use


@pytest.mark.parametrize("part", [(1.2, 10, 1, 1.5), (1.05, 10, 1, 5), (2, 10, 1, 1.1)])
def test_an_age_that_saves_nothing_is_no_best_age(part):
    assert best_replacement_age(*part) is None


def test_a_small_but_real_saving_keeps_its_age():
    age = best_replacement_age(1.2, 10, 1, 3.5)
    saving = 1 - by_quadrature(age, [1.2], [10], 1, 3.5) / by_quadrature(
        np.inf, [1.2], [10], 1, 3.5
    )
    assert 1e-6 < saving < 1e-3


@pytest.mark.parametrize(
    ("shapes", "scales"),
    [([0.3, 15], [900, 10]), ([0.671, 4.337], [449, 340]), ([1, 2, 40], [5e4, 3e4, 2e4])],
)
def test_several_modes_match_quadrature_and_a_search(shapes, scales):
    part = (shapes, scales, 1, 5)
    ages = [1e-3 * min(scales), 0.7 * min(scales), np.inf]
    expected = [by_quadrature(age, *part) for age in ages]
    assert cost_rate_with_modes(ages, *part) == pytest.approx(expected, rel=1e-7)
    best = optimize.minimize_scalar(by_quadrature, bounds=(0, min(scales)), args=part)
    assert best_replacement_age(*part) == pytest.approx(best.x, rel=1e-4)


@pytest.mark.parametrize("shape", [0.08, 0.5, 2.5, 1400])
@pytest.mark.parametrize("scale", [1e-20, 7, 1e30])
def test_two_modes_of_one_shape_are_one_weibull_law(shape, scale):
    modes = ([shape] * 2, [scale * 2 ** (1 / shape)] * 2, 1, 5)
    ages = scale * np.array([1e-9, 0.5, 1, 3, np.inf])
    expected = replacement_cost_rate(ages, shape, scale, 1, 5)
    assert cost_rate_with_modes(ages, *modes) == pytest.approx(expected, rel=1e-6, abs=0)
    alone = best_replacement_age(shape, scale, 1, 5)
    assert best_replacement_age(*modes) == (alone and pytest.approx(alone, rel=1e-6, abs=0))


def test_wear_that_comes_too_late_behind_early_failures_has_no_best_age():
    assert best_replacement_age([0.5, 3], [1, 1000], 1, 5) is None
    assert best_replacement_age([0.5, 0.9], [1, 10], 1, 5) is None


def test_a_very_dear_failure_calls_for_a_very_young_replacement():
    # Young parts hardly fail, so C is (planned + failure (T / scale)²) / T.
    assert best_replacement_age(2, 10, 1, 1e12) == pytest.approx(1e-5)


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ((0, 1, 1, 5), "shape and scale must be"),
        ((2, -1, 1, 5), "shape and scale must be"),
        ((2, np.inf, 1, 5), "shape and scale must be"),
        (([2, 3], 1, 1, 5), "every failure mode"),
        ((2, 1, 0, 5), "planned_cost must"),
        ((2, 1, 1, -5), "failure_cost not below"),
    ],
)
def test_an_impossible_part_is_refused(part, message):
    with pytest.raises(InputError, match=message):
        best_replacement_age(*part)


@pytest.mark.parametrize("sizes", [(60, 0.0015, 0.06), (200, 0.01, 0.02), (3, 1e-6, 1)])
def test_the_cheapest_crews_are_the_cheapest_of_all(sizes):
    turbines, *rates = sizes
    crews = np.arange(1, turbines + 1)
    down = [turbines_down(turbines, c, *rates) @ np.arange(turbines + 1) for c in crews]
    costs = 1.2 * 8760 * 60 * np.array(down) + 400_000 * crews
    options, cheapest = Farm(*sizes, 0, 1.2, 60, 400_000).crew_options()
    assert cheapest == 1 + np.argmin(costs)
    assert options[cheapest]["total_cost"] == pytest.approx(min(costs))


def test_two_turbines_and_one_crew_by_hand():
    # The chances of 0, 1 and 2 down are as 1, 0.4 and 0.08.
    service = Farm(2, 0.01, 0.05, 1, 1, 1, 0).with_crews(1)
    assert [
        service[name] for name in ("availability", "enough_running", "wait_h")
    ] == pytest.approx([1.2 / 1.48, 1.4 / 1.48, 0.08 / (2.4 * 0.01)])
