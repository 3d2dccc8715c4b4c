"""The notebooks on other inputs than their own: edges, a user's files, and bad values."""

import numpy as np
import pytest

from windrel_helpers import DATA, InputError

from harness import NOTEBOOKS, own_case, parameters_of, run_here

FREE_TEXT = ("output_dir", "_labels", "time_unit")
PARAMETERS = [
    (key, name) for key in NOTEBOOKS for name in parameters_of(key) if not name.endswith(FREE_TEXT)
]


@pytest.mark.parametrize(("key", "name"), PARAMETERS)
def test_nonsense_is_refused_under_the_parameters_name(key, name):
    more = {"life_file": DATA / "examples/simulated_lifetimes.csv"} if key == "08" else {}
    with pytest.raises(InputError, match=rf"^{name}\b"):
        own_case(key, **more | {name: "nonsense"})


@pytest.mark.parametrize(
    ("key", "name", "value"),
    [
        ("01", "lam1", -1e-5), ("01", "mu", "nan"), ("01", "horizon_h", 0), ("01", "lam", True),
        ("02", "signalled_share", 1.2), ("02", "outlay_start", "1,2"), ("04", "threshold", 1.5),
        ("04", "step", 1e-9), ("05", "iterations", 10.5), ("05", "iterations", 1e12),
        ("07", "confidence", 95), ("08", "crews", 0), ("08", "needed", 61),
    ],
)  # fmt: skip
def test_a_value_out_of_range_is_refused(key, name, value):
    with pytest.raises(InputError, match=f"^{name} must"):
        own_case(key, **{name: value})


def near(value):
    return None if value is None else pytest.approx(value, rel=5e-6)


@pytest.mark.parametrize(
    ("key", "parameters", "expected"),
    [
        ("01", {"lam": 0, "lam1": 0}, {"steady_availability": 1, "mtbf_h": None}),
        (
            "01",
            {"mu": 0, "mu1": 0},
            {"steady_availability": 0, "availability_at_horizon": np.exp(-0.2628)},
        ),
        (
            "01",
            {"lam": "1e-10", "mu": 1, "lam1": 1, "mu1": 1, "horizon_h": "1e4"},
            {"steady_availability": 0.5},
        ),
        (
            "02",
            {"lam1": 0, "lam2": 0, "lam": 1, "mu": 3},
            {"kg_a": 0.75, "kg_b": 0.75, "kg_c": 0.75},
        ),
        ("02", {"mu2": 0, "outlay_start": "1, 2, 3"}, {"kg_b": 0, "kg_a": 0.9985308748}),
        (
            "04",
            {"threshold": 0.9, "horizon": 2.4, "step": 0.7, "ordering": "BFS"},
            {"unreliability_at_horizon": 0.614334, "first_crossing": None},
        ),
        (
            "05",
            {"distribution": "pert", "below": 0, "above": 0, "iterations": "1e2"},
            {"availability_p05": 0.977314},
        ),
        (
            "08",
            {"shape": 1, "turbines": 1000, "crews": 1000},
            {"best_age": None, "best_cost_rate": 0.5, "farm_availability": 0.06 / 0.0615},
        ),
        (
            "08",
            {"failure_cost": 1, "failure_rate": 0, "turbines": 1, "thresholds": "0.001"},
            {"best_age": None, "farm_availability": 1, "cheapest_crews": 1},
        ),
    ],
)
def test_edges(run, key, parameters, expected):
    found = run(key, **parameters).results
    assert {name: found[name] for name in expected} == {k: near(v) for k, v in expected.items()}


@pytest.mark.parametrize("key", ["00"])
def test_with_no_output_dir_nothing_is_written(key, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = sorted(NOTEBOOKS[key].parent.iterdir())
    run_here(key)
    assert (list(tmp_path.iterdir()), sorted(NOTEBOOKS[key].parent.iterdir())) == ([], before)


def test_the_lesson_of_01_is_the_same_whatever_the_parameters(default_run, tmp_path):
    usual, other = default_run("01")[0].shown, run_here("01", lam1=1e-3, output_dir=tmp_path).shown
    texts = [
        [bundle["text/plain"] for bundle in shown[: len(usual) - 1]] for shown in (usual, other)
    ]
    assert texts[0] == texts[1]
    assert (tmp_path / "claims.csv").read_bytes() == (
        default_run("01")[1] / "claims.csv"
    ).read_bytes()
