import pandas as pd
import pytest

from harness import CASES, own_case, shared

TREES = CASES / "trees"


def test_04_says_first_that_the_horizon_is_the_papers():
    done = own_case("04", tree_file=TREES / "hours_default.tree")
    assert "horizon is still 5" in done.notes[0]
    done = own_case("04", tree_file=TREES / "hours_default.tree", horizon=8760, threshold=0.1)
    assert (done.results["unreliability_at_horizon"], done.notes) == (
        pytest.approx(0.025828, abs=1e-6),
        [],
    )


def test_04_ranks_by_the_mean_where_the_horizon_falls_on_a_test():
    done = own_case("04", tree_file=TREES / "yearly_test.tree")
    assert list(done.results.values())[:4] == pytest.approx(
        [1e-4, None, 0.032955, 0.011606], abs=1e-6
    )
    assert done.tables["gates"].to_numpy().tolist() == [["no_brake", pytest.approx(1e-4)]]
    ranking = next(e for e in done.case._exhibits if getattr(e, "texts", None) is not None)
    assert ranking.texts["Event"].tolist() == ["valve_a", "valve_b", "logic"]
    assert "single point of failure: logic" in done.answer


def test_04_on_logic_alone(tmp_path):
    done = own_case("04", tree_file=TREES / "no_probabilities.tree", output_dir=tmp_path)
    assert pd.read_csv(tmp_path / "cut_sets.csv")["events"].tolist() == ["a b"]
    assert set(done.results.values()) == {None}


def test_04_says_when_it_cannot_hold_the_threshold(run, write):
    tree = write("top = or(a, not(b))\na = constant(0.7)\nb = constant(1)", "plant.tree")
    done = run("04", tree_file=tree)
    assert "cannot be held" in done.text
    assert "no cut sets are offered" in done.text
    assert list(done.results.values())[:2] == [0.7, 0]


def test_04_warns_of_a_step_that_hides_a_period(run, write):
    tree = write("top = or(a)\na = periodic(5e-5, 720)", "plant.tree")
    assert "repeats every 720" in run("04", tree_file=tree, horizon=36_000).text


def test_04_on_an_industrial_tree(run):
    expected = pd.read_csv(shared("aralia/expected.csv"), index_col="tree").loc["das9207"]
    done = run("04", tree_file=shared("aralia/das9207.xml"), horizon=8760, cut_sets=5)
    assert done.results["unreliability_at_horizon"] == pytest.approx(expected["top_probability"])
    assert f"{expected['minimal_cut_sets']:,.0f} minimal cut sets" in done.text
    assert "sheet 2" in done.page
