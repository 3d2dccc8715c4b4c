import pandas as pd
import pytest

from windrel import analyses
from windrel_helpers import DATA, InputError, faulttree, fit_weibull, maintenance

from harness import CASES

LIVES = CASES / "lifetimes"


def test_08_takes_from_the_file_what_is_not_set():
    path = LIVES / "gearbox_hours.csv"
    assert analyses.maintenance(life_file=path).results["best_age"] == pytest.approx(
        55_871, rel=1e-4
    )
    scale = fit_weibull(**pd.read_csv(path)).scale
    expected = maintenance.best_replacement_age(4, scale, 1, 5)
    assert analyses.maintenance(life_file=path, shape=4).results["best_age"] == pytest.approx(
        expected
    )


def test_08_doubts_an_age_far_past_the_data():
    case = analyses.maintenance(life_file=LIVES / "young_fleet.csv")
    assert case.results["best_age"] == pytest.approx(5.665, abs=0.001)
    assert "far outside the data" in case.answer and "shape may be 1" in case.answer


def test_08_goes_on_where_nothing_failed():
    case = analyses.maintenance(life_file=LIVES / "no_failures.csv", thresholds=0.6)
    assert (case.results["best_age"], case.results["cheapest_crews"]) == (None, 3)
    assert len(case.tables["thresholds"]) == 3


def test_08_carries_a_very_unsure_fit(tmp_path, write):
    lives = write("time,event,pieces\n5,1\n8,0\n9,0\n12,0")
    case = analyses.maintenance(life_file=lives, thresholds=[0.8], shape=1400)
    assert "Columns not used: 'pieces'" in case.notes[-1]
    assert "to ∞" in case.save(tmp_path / "out").read_text(encoding="utf-8")


def test_08_gives_the_released_figures_for_a_part_and_a_farm():
    case = analyses.maintenance(shape="3", turbines=100, crews="3", energy_price=90)
    assert list(case.results.values()) == pytest.approx(
        [5.026096, 0.3031397, 0.5599233, 0.9558809, 4], rel=1e-6
    )
    assert case.headline == {
        "Best age": "5.03",
        "Saving": "46%",
        "Cheapest number of crews": "4",
        "Availability with 3": "95.59%",
    }
    assert "4 crews would cost 1,090,600 a year less" in case.answer
    costs, scale, farm = case.notes
    assert "illustrative 1 and 5" in costs and "The scale is still the illustrative 10" in scale
    assert farm.endswith(": failure_rate, repair_rate, mean_power_mw and crew_cost.")


def test_08_gives_the_released_figures_for_life_data():
    path = LIVES / "gearbox_hours.csv"
    case = analyses.maintenance(life_file=pd.read_csv(path), failure_cost=9, time_unit="hours")
    assert list(case.results.values())[:3] == pytest.approx(
        [43537.59, 3.59453e-5, 9.00131e-5], rel=1e-6
    )
    assert (case.headline, case.notes) == ({"Best age": "43,538 hours", "Saving": "60%"}, [])


def test_08_gives_the_released_range_of_best_ages(tmp_path):
    page = analyses.maintenance(life_file=LIVES / "gearbox_hours.csv").save(tmp_path)
    assert "best ages lie from 49,019 to 96,093" in page.read_text(encoding="utf-8")


def test_08_prices_a_tree_from_its_file_or_as_an_object():
    path, prices = DATA / "4_fault_tree/paper.tree", {"thresholds": "[0.6, 0.4]", "risk_cost": 10}
    for tree_file in (None, path, faulttree.read(path)):
        case = analyses.maintenance(tree_file=tree_file, **prices)
        assert case.headline == {"Cheapest threshold": "0.6 (renewal by Birnbaum importance)"}
        assert "the least total cost is 41.2," in case.answer
        assert case.notes[-1].endswith("values: horizon, visit_cost and renewal_cost.")
    with pytest.raises(InputError, match=r"^top"):
        analyses.maintenance(tree_file=tree_file, top="another")


def test_08s_defaults_are_the_lessons_even_as_text():
    case = analyses.maintenance(turbines="60", failure_cost="5.0", horizon="5")
    assert case.example and case.notes == ["Every input is still at its illustrative value."]
    assert case.inputs == [DATA / "4_fault_tree/paper.tree"]


def test_08_finds_an_age_for_each_of_the_groups_that_differ():
    case = analyses.maintenance(life_file=LIVES / "groups_each_wear.csv")
    assert case.tables["groups"]["best_age"].round().tolist() == [150, 644, 2943, 11_389]
    assert case.headline == {
        "Group A": "replace at 150 hours (doubtful)",
        "Group B": "replace at 644 hours",
        "Group C": "replace at 2,943 hours",
        "Group D": "replace at 11,389 hours",
    }
    _, best, to_failure = case.tables["groups"].loc["B"]
    assert f"644 hours, which saves {1 - best / to_failure:.0%}." in case.answer
    assert list(case.results.values())[:2] == [None, pytest.approx(8.217238e-4)]
    pooled = analyses.maintenance(life_file=LIVES / "groups_each_wear.csv", shape=3)
    assert "Best age" in pooled.headline and "Unset shape and scale" in " ".join(pooled.notes)


def test_08_finds_no_age_for_a_group_with_no_failures():
    rows = pd.read_csv(LIVES / "groups_each_wear.csv")
    case = analyses.maintenance(life_file=rows.assign(failed=rows["supplier"] != "D"))
    assert case.headline["Group D"] == "cannot tell"
    assert case.tables["groups"].loc["D"].isna().all()
