import numpy as np
import pandas as pd
import pytest

from windrel_helpers import fit_weibull

from harness import own_case, shared


def notes(done):
    return " ".join(done.notes)


def test_09_on_the_bearing_cage():
    done = own_case("09", life_file=shared("field-data/lifetimes/bearing_cage.csv"), ahead=300)
    assert done.results["expected_failures"] == pytest.approx(5.0582, abs=1e-4)
    rows, fit = (
        done.tables["forecast"],
        fit_weibull(**pd.read_csv(shared("field-data/lifetimes/bearing_cage.csv"))),
    )
    as_true = done.names["simulate"](
        rows["age"].values,
        rows["count"].values,
        300,
        [(fit.shape, fit.scale)],
        np.random.default_rng(0),
    )
    assert done.names["range_of"](as_true, 0.95) == (1, 10)
    assert done.results["failures_high"] > 10


def test_09_doubts_that_replacements_last():
    assert "Replacements are taken not to fail" in notes(own_case("09", ahead=5))


@pytest.mark.slow
@pytest.mark.parametrize("failures", [10, 50])
@pytest.mark.parametrize("span", [0.5, 3])
def test_09s_range_holds_what_happens(failures, span):
    names, rng, held, trials = own_case("09").names, np.random.default_rng(failures), 0, 500
    for _ in range(trials):
        life, age = 10 * rng.weibull(2.5, 24 * failures), rng.choice([1.0, 2, 3, 4], 24 * failures)
        laws = names["plausible_laws"]([fit_weibull(np.minimum(life, age), life < age)], rng)
        counts = names["simulate"](*np.unique(age[life > age], return_counts=True), span, laws, rng)
        low, high = names["range_of"](counts, 0.95)
        held += low <= np.sum((life > age) & (life < age + span)) <= high
    print(f"{failures} failures, {span} years: {held / trials:.1%}")
    assert held / trials >= 0.92
