import itertools
import math

import numpy as np
import pytest
from scipy import special, stats

from windrel_helpers import InputError, k_of_n, read_components, series


def works(block, up):
    return sum(works(p, up) for p in block.parts) >= block.needed if block.parts else up[block.name]


@pytest.mark.parametrize("seed", range(4))
def test_nested_groups_match_enumeration(seed):
    rng, names = np.random.default_rng(seed), "abcdefg"
    lam, mu = (dict(zip(names, rng.uniform(0.1, 2, 7), strict=True)) for _ in range(2))
    system = series("a", k_of_n(2, "b", series("c", "d"), k_of_n(1, "e", "f"), "g"))
    availability = frequency = 0
    for state in itertools.product([True, False], repeat=7):
        up = dict(zip(names, state, strict=True))
        if works(system, up):
            chance = math.prod((mu if up[n] else lam)[n] / (lam[n] + mu[n]) for n in names)
            availability += chance
            frequency += chance * sum(lam[n] for n in names if not works(system, up | {n: False}))
    assert system.solve(lam, mu) == pytest.approx((frequency / availability, availability))


def test_a_very_available_pair_keeps_its_failure_rate():
    rate, _ = k_of_n(1, "a", "a").solve({"a": 1e-10}, {"a": 1})
    assert rate == pytest.approx(2e-20, rel=1e-8, abs=0)


HEADER = "component,failure_rate,repair_rate,group,units,needed\n"


def test_a_file_with_groups_and_units_makes_that_system(write):
    rows = (
        "a,1,9,,,\ntrains,,,,,1\nleft,,,trains,,2\nb,1,4,left,,\nc,1,4,left,,\nd,1,1,trains,3,2\n"
    )
    table, system = read_components(write(HEADER + rows))
    _, availability = system.solve(table["failure_rate"], table["repair_rate"])
    assert availability == pytest.approx(0.9 * (1 - (1 - 0.8**2) * 0.5))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,-1,1,,,", "row 2, column 'failure_rate'.*negative"),
        ("a,1,0,,,", "row 2, column 'repair_rate'.*above zero"),
        ("a,1,,,,", "needs a rate"),
        ("a,1,1,,,\nTotal,1,1,,,", "row 3: this is a row of totals"),
        ("a,1,1,,,\nA,1,1,,,", "row 3.*listed twice"),
        ("a,1,1,,2,", "how many"),
        ("a,1,1,,2,3", "column 'needed'"),
        ("a,1,1,g,,", "'g' needs a row of its own"),
        ("a,1,1,,,\ng,,,h,,\nh,,,g,,", "inside itself"),
    ],
)
def test_a_bad_components_file_says_where(write, rows, message):
    with pytest.raises(InputError, match=message):
        read_components(write(HEADER + rows))


@pytest.mark.parametrize("lam", [0.0015, 0.06, 60])
def test_a_large_group_matches_the_binomial_even_when_it_hardly_ever_works(lam):
    down = stats.binom(200, lam / (lam + 0.06))
    log_works = special.logsumexp(down.logpmf(range(11)))
    expected = 190 * lam * np.exp(down.logpmf(10) - log_works), np.exp(log_works)
    solved = k_of_n(190, *["turbine"] * 200).solve({"turbine": lam}, {"turbine": 0.06})
    assert solved == pytest.approx(expected, rel=1e-9, abs=1e-140)
