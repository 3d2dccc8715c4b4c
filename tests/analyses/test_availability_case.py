import pytest

from harness import own_case

PLANT = {"lam": 2e-4, "mu": 0.1, "lam1": 1e-3, "mu1": 0.02, "horizon_h": 720}


def test_a_plant_of_ones_own_gets_the_released_answer():
    case = own_case("01", **PLANT).case
    assert case.results == pytest.approx(
        {
            "steady_availability": 0.9505703422053231,
            "availability_at_horizon": 0.9505703550842599,
            "reliability_at_horizon": 0.4214728147759176,
            "mtbf_h": 1000,
        },
        rel=1e-12,
    )
    assert case.headline == {
        "Availability": "95.1%",
        "Time lost a year": "433 h",
        "MTBF": "1,000 h",
    }
    assert case.answer == (
        "A plant with these rates, with a failure every 1,000 running hours on average, is in use "
        "95.1% of the time, and stopped for 433 hours a year. Its chance of at least one stop in "
        "720 hours is 58%."
    )
    assert (case.notes, case.example) == ([], False)


def test_a_plant_that_never_fails_has_no_mtbf():
    case = own_case("01", lam1=0).case
    assert case.headline["MTBF"] == "no failures"
    assert "with no failures, is in use 99.952% of the time, and stopped for 4.21" in case.answer


def test_mean_times_given_as_rates_and_rates_left_at_the_default_are_noted():
    assert own_case("01", lam1=50, mu1=24).notes == [
        "Still at the default, from a published farm: lam = 1e-05 and mu = 0.0208 per hour. Set "
        "your own where your plant differs.",
        "lam1 is above mu1, so such a stop lasts longer than the running time between two of "
        "them. Check that both are rates per hour, and not mean times.",
    ]
