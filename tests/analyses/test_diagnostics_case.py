import pytest

from harness import own_case

PLANT = {
    "lam": 1e-4, "mu": 0.05, "lam1": 8e-4, "mu1": 0.02, "lam2": 3e-4, "mu2": 0.01,
    "signalled_share": 0.6, "horizon_h": 100,
}  # fmt: skip


def test_a_plant_of_ones_own_gets_the_released_answer():
    case = own_case("02", **PLANT).case
    assert [case.results[f"kg_{model}"] for model in "abc"] == pytest.approx(
        [0.9596928982725528, 0.9622113365990203, 0.998003992015968], rel=1e-12
    )
    assert case.headline == {
        "Saved a year": "349 h",
        "Still lost a year": "604 h",
        "Availability with these diagnostics": "93.1%",
    }
    assert case.answer.startswith(
        "Diagnostics that catch 60% of faults save a plant with these rates 349 hours a year: it "
        "is stopped for 604 hours in place of 953"
    )
    assert (case.notes, case.example) == ([], False)


def test_rates_left_at_the_default_are_noted():
    (note,) = own_case("02", mu2=0.006).notes
    assert note.startswith(
        "Still at the default, from a published plant: lam = 0.00022831, mu = 0.5, lam1 = "
        "0.0004566, mu1 = 0.45 and lam2 = 0.0001141 per hour."
    )
