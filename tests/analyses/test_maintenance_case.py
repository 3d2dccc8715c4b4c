import pandas as pd
import pytest

from windrel_helpers import fit_weibull, maintenance

from harness import CASES, own_case

LIVES = CASES / "lifetimes"


def test_08_takes_from_the_file_what_is_not_set():
    path = LIVES / "gearbox_hours.csv"
    assert own_case("08", life_file=path).results["best_age"] == pytest.approx(55_871, rel=1e-4)
    scale = fit_weibull(**pd.read_csv(path)).scale
    expected = maintenance.best_replacement_age(4, scale, 1, 5)
    assert own_case("08", life_file=path, shape=4).results["best_age"] == pytest.approx(expected)


def test_08_doubts_an_age_far_past_the_data():
    done = own_case("08", life_file=LIVES / "young_fleet.csv")
    assert done.results["best_age"] == pytest.approx(5.665, abs=0.001)
    assert "far outside the data" in done.answer and "shape may be 1" in done.answer


def test_08_goes_on_where_nothing_failed():
    done = own_case("08", life_file=LIVES / "no_failures.csv", thresholds=0.6)
    assert (done.results["best_age"], done.results["cheapest_crews"]) == (None, 3)
    assert len(done.tables["thresholds"]) == 3


def test_08_carries_a_very_unsure_fit(run, write):
    lives = write("time,event,pieces\n5,1\n8,0\n9,0\n12,0")
    done = run("08", life_file=lives, thresholds=[0.8], shape=1400)
    assert "Columns not used: 'pieces'" in done.text
    assert "to ∞" in done.page
