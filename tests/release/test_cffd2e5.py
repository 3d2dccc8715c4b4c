"""The promise to those who hold the first release: its notebooks, names and files still work."""

import ast
import re
import sys

import pandas as pd
import papermill
import pytest
import yaml

import windrel_helpers
from windrel_helpers import faulttree, read_components, read_lifetimes, read_log, read_rates

from harness import NOTEBOOKS, own_case, parameters_of, results, windrel

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("release")]
OWN_FILES = {
    "rates_file": "concept,subassembly,rate_per_year\nA,Fan,0.2\nA,Fan,0.3\nA,Pump,0.1",
    "tree_file": "top = and(a, b)\na = exponential(0.5)\nb = periodic(0.4, 2)",
    "components_file": "component,failure_rate,repair_rate\nfan,1e-4,0.1\npump,2e-4,0.1",
    "log_file": "turbine,start,end\nT1,2021-03-02 08:00,2021-03-02 12:00",
    "life_file": "time,event,mode\n3,1,wear\n5,1,wear\n6,1,shock\n8,0,\n9,0,",
}


@pytest.fixture(scope="module")
def release(checkout):
    return checkout("cffd2e5")


@pytest.fixture(scope="module")
def old_results(release):
    done = windrel("run", *sorted(release.glob("notebooks/*.ipynb")), "--out", release / "results")
    assert done.returncode == 0, done.stderr
    return release / "results"


@pytest.mark.parametrize("key", [f"0{n}" for n in range(9)])
def test_its_notebooks_run_and_ours_write_all_that_they_do(release, old_results, default_run, key):
    old = papermill.inspect_notebook(release / "notebooks" / NOTEBOOKS[key].name)
    assert set(old) <= set(parameters_of(key))
    written = {file.name for file in default_run(key)[1].iterdir()}
    for file in [*old_results.glob(f"{key}/*.png"), *old_results.glob(f"{key}/*.csv")]:
        assert file.name in written
    if key != "00":
        ours, theirs = own_case(key), results(old_results / key)
        assert {name: ours.results[name] for name in theirs} == pytest.approx(theirs, rel=1e-9)
        for name, table in ours.tables.items():
            if (file := old_results / key / f"{name}.csv").exists():
                before = pd.read_csv(file)
                pd.testing.assert_frame_equal(
                    table.iloc[: len(before), : before.shape[1]], before, check_dtype=False
                )


def test_its_notebooks_run_on_a_users_files(release, write):
    given = [word for name, text in OWN_FILES.items() for word in ("-p", name, write(text, name))]
    quick = ["-p", "resamples", 20, "-p", "iterations", 100, "-p", "thresholds", 0.5]
    done = windrel(
        "run", *sorted(release.glob("notebooks/0[3-8]*")), *given, *quick, "--out", release / "own"
    )
    assert done.returncode == 0, done.stderr
    assert results(release / "own/06")["mtbf_h"] == 20
    assert "Columns not used: 'mode'" in done.stderr


def test_its_names_are_all_there(release):
    for file in release.glob("windrel_helpers/**/*.py"):
        module = (
            windrel_helpers
            if file.stem == "__init__"
            else getattr(windrel_helpers, file.stem, None)
        )
        for names in re.findall(r"(?s)__all__ = (\[.*?\])", file.read_text(encoding="utf-8")):
            assert [name for name in ast.literal_eval(names) if not hasattr(module, name)] == []


def test_its_files_open_whole(release, old_results):
    data = release / "data"
    assert len(read_log(data / "examples/simulated_stop_log.csv").rows) == 691
    assert len(read_lifetimes(data / "examples/simulated_lifetimes.csv")) == 117
    assert len(read_components(data / "examples/two_generators.csv")[0]) == 5
    assert len(read_rates(data / "3_ranking/rates.csv")) == 127
    assert len(faulttree.read(data / "examples/wind_farm.tree").events) == 46
    for key, name, source in [("01", "mtbf_h", "06"), ("08", "best_age", "07")]:
        given = yaml.safe_load((old_results / source / f"parameters_{key}.yaml").read_bytes())
        assert own_case(key, **given).results[name] == pytest.approx(
            {"01": 358.466, "08": 4.96}[key], rel=1e-3
        )


def test_a_folder_that_it_wrote_can_be_run_into_again(release, tmp_path):
    its_own = [sys.executable, "-c", "from windrel_helpers.running.cli import main; main()"]
    done = windrel(
        "run", "01", "--out", tmp_path, command=its_own, cwd=release, PYTHONPATH=str(release)
    )
    assert done.returncode == 0, done.stderr
    assert not (tmp_path / "01/report.html").exists()
    assert windrel("run", "01", "-p", "lam1", "1e-3", "--out", tmp_path).returncode == 0
    assert results(tmp_path / "01")["mtbf_h"] == pytest.approx(1000)
