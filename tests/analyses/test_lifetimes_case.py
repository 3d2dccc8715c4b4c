import numpy as np
import pandas as pd
import pytest
import yaml

from harness import CASES, own_case, shared

LIVES = CASES / "lifetimes"


def notes(done):
    return " ".join(done.notes)


def near(value):
    return None if value is None else pytest.approx(value, rel=5e-6)


@pytest.mark.parametrize(
    ("name", "verdict", "note"),
    [
        ("yearly_inspections", "cannot tell", "look like inspections"),
        ("yearly_inspections_as_intervals", "cannot tell", ""),
        ("two_modes", "one law does not fit", "each mode's own law"),
        ("gearbox_hours", "wears out", ""),
        ("no_failures", "cannot tell", "Nothing failed"),
    ],
)
def test_07_verdicts(name, verdict, note):
    done = own_case("07", life_file=LIVES / f"{name}.csv")
    assert done.results["verdict"] == verdict
    assert note in notes(done) if note else not done.notes


def test_07_hands_08_the_file_alone_where_there_are_modes(tmp_path):
    own_case("07", life_file=LIVES / "two_modes.csv", output_dir=tmp_path)
    wear = pd.read_csv(tmp_path / "modes.csv", index_col="mode").loc["wear"]
    handed = yaml.safe_load((tmp_path / "parameters_08.yaml").read_text())
    assert (wear["shape"], list(handed)) == (pytest.approx(15.0, abs=0.05), ["life_file"])
    found = list(own_case("08", **handed).results.values())[:3]
    assert found == pytest.approx([8.7, 0.265, 0.577], rel=6e-3)


def test_07_compares_groups(tmp_path):
    done = own_case(
        "07", life_file=shared("field-data/published/gehan_6mp.csv"), output_dir=tmp_path
    )
    assert done.results["groups_p_value"] == pytest.approx(4.17e-5, rel=1e-3)
    assert sorted(done.tables["groups"]["failures"]) == [9, 21]


def test_07_bounds_the_curve_before_the_first_failure():
    names = own_case("07").names
    lives = pd.DataFrame({"time": [5.0, 9], "event": [1, 0], "count": [1, 29], "entry": 0})
    assert names["steps_of"](lives, 0.95)["low"].iloc[5] == pytest.approx(0.05 ** (1 / 30))


def test_07_puts_the_files_unit_in_the_answer():
    assert " hours (" in own_case("07", life_file=LIVES / "message_quotes_a_data_row.csv").answer


@pytest.mark.slow
@pytest.mark.parametrize("n", [5, 10, 20])
@pytest.mark.parametrize("censoring", ["none", "random", "at one age", "at one failure"])
def test_07_seldom_says_that_a_constant_rate_wears_out(n, censoring):
    verdict, rng, trials, said = own_case("07").names["verdict"], np.random.default_rng(n), 1500, 0
    for life in rng.exponential(size=(trials, n)):
        seen = {
            "none": np.inf,
            "random": rng.exponential(2, n),
            "at one age": 1,
            "at one failure": np.median(life),
        }[censoring]
        lives = pd.DataFrame(
            {"time": np.minimum(life, seen), "event": 1 * (life <= seen), "count": 1, "entry": 0}
        )
        said += verdict(lives, 0.95) == "wears out"
    print(f"{censoring}, {n}: {said / trials:.1%}")
    assert said / trials <= 0.04


@pytest.mark.parametrize(
    ("rows", "shape", "verdict"),
    [
        ("5,1\n8,0\n9,0\n12,0", 1.60727, "cannot tell"),
        ("24,1" + "\n43800,0" * 300, 0.1333307, "fails early"),
        ("5,0\n8,1", None, "no finite Weibull fit"),
        ("5,0\n0,0", None, "Nothing failed"),
    ],
)
def test_07_on_few_failures(run, write, rows, shape, verdict):
    done = run("07", life_file=write("time,event\n" + rows))
    assert done.results["shape"] == near(shape)
    assert verdict in done.text
