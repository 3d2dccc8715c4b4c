"""The notebooks on other inputs than their own: edges, a user's files, and bad values."""

import numpy as np
import pandas as pd
import pytest

from windrel.cli import notebooks
from windrel_helpers import DATA, InputError

from harness import NOTEBOOKS, own_case, results, run_here, shared

FREE_TEXT = ("output_dir", "_labels", "time_unit")
PARAMETERS = [
    (notebook.key, name)
    for notebook in notebooks.find([])
    for name in notebook.defaults
    if not name.endswith(FREE_TEXT)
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


@pytest.fixture
def run(tmp_path):
    def go(key, **parameters):
        done = own_case(key, output_dir=tmp_path / "out", **parameters)
        assert done.results == results(tmp_path / "out")
        done.table = lambda name: pd.read_csv(tmp_path / "out" / f"{name}.csv")
        done.page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
        return done

    return go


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


def test_03_on_a_users_rates_with_awkward_names(run, write):
    rows = [
        "Mine,$a_b^$ <b>,0.2",
        "Mine,$a_b^$ <b>,0.2",
        "Mine,=1+1,0.5",
        "_other,or,0.1",
        "Empty,or,",
    ]
    done = run(
        "03", rates_file=write("\n".join(["concept,subassembly,rate_per_year", *rows])), years=2
    )
    ranking = done.table("ranking")
    assert ranking["subassembly"].tolist() == ["'=1+1", "$a_b^$ <b>", "or"]
    assert ranking["unreliability"].tolist() == pytest.approx(1 - np.exp([-1, -0.4, -0.2]))
    assert "<b>" not in "".join(bundle.get("text/html", "") for bundle in done.shown)
    assert "$ <b>" not in done.page and "&lt;b&gt;" in done.page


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


@pytest.mark.parametrize(
    ("log", "expected"),
    [
        (
            "turbine,start,end,label\n$T_1,2020-01-01 01:00,2020-01-01 03:00,Forced outage",
            [1, 22, 2],
        ),
        ("turbine,start,end,label\nT1,2020-01-01 01:00,2020-01-01 03:00,Grid", [0, None, None]),
        ("turbine,start,end,label\nT1,2019-01-01 01:00,2019-01-01 03:00,Grid", [0, None, None]),
        ("turbine,start,end\nT1,2019-01-01,2021-01-01", [1, 0, 24]),
        ("turbine,timestamp,component\nT1,2020-01-01 01:00,Gearbox", [1, 24, None]),
    ],
    ids=["one failure", "none", "nothing in the window", "never runs", "logbook"],
)
def test_06_on_the_smallest_logs(run, write, log, expected):
    found = run(
        "06", log_file=write(log), window_start="2020-01-01", window_end="2020-01-02"
    ).results
    assert [found[name] for name in ("failures", "mtbf_h", "mttr_h")] == expected


def test_06_on_a_greenbyte_export(run):
    done = run("06", log_file=shared("field-data/kelmarsh/greenbyte_export_excerpt.csv"))
    assert done.table("row_report")["rows"].sum() == 17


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


def test_08_carries_a_very_unsure_fit(run, write):
    lives = write("time,event,pieces\n5,1\n8,0\n9,0\n12,0")
    done = run("08", life_file=lives, thresholds=[0.8], shape=1400)
    assert "Columns not used: 'pieces'" in done.text
    assert "to ∞" in done.page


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
