import pytest

from harness import CASES, own_case

LIVES = CASES / "lifetimes"


def test_05_gives_a_hypercubes_own_standard_error():
    done = own_case("05", components_file=LIVES / "two_components.csv", method="latin")
    # The spread of the means of 200 hypercubes, worked out apart, is about 1.6e-7.
    assert 1e-7 < done.results["availability_standard_error"] < 2.4e-7


def test_05_on_redundant_units_with_their_own_ranges(run, write):
    text = "component,failure_rate,repair_rate,units,needed,failure_rate_low,failure_rate_high\n"
    path = write(text + "fan,1,9,2,1,1,1\nnever fails,0,1,,,,")
    done = run("05", components_file=path, below=0, above=0, method="latin", iterations=50)
    assert done.results["availability_mean"] == pytest.approx(0.99)


@pytest.mark.parametrize(("law", "mean"), [("exponential", 0.913), ("normal", 0.9773)])
def test_05_with_the_other_laws(run, law, mean):
    assert run("05", distribution=law).results["availability_mean"] == pytest.approx(
        mean, abs=0.004
    )
