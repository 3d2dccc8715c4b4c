"""No command replaces a user's file, or leaves results half old and half new."""

import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import nbformat
import pandas as pd
import pytest

from windrel.cli import lab
from windrel.report import writing
from windrel_helpers import DATA, InputError

from harness import NOTEBOOKS, WINDREL, own_case, results, snapshot, windrel

LOG = DATA / "examples/simulated_stop_log.csv"
WRITES = (
    "import pathlib\npathlib.Path(output_dir, 'results.json').write_text('{\"x\": %s}' % float(x))"
)


def notebook(path, *code):
    first = nbformat.v4.new_code_cell(
        "x = 0\nname = ''\noutput_dir = None", metadata={"tags": ["parameters"]}
    )
    path.parent.mkdir(exist_ok=True)
    nbformat.write(
        nbformat.v4.new_notebook(cells=[first, *map(nbformat.v4.new_code_cell, code)]), path
    )


@pytest.mark.parametrize(
    ("command", "named"),
    [
        (
            "run 06 -p log_file farm/06/turbines.csv --out farm",
            "turbines.csv', which this run reads",
        ),
        ("run 06 --out farm", "turbines.csv', which windrel did not write"),
        ("sweep 01 --scenarios sweep.csv --out .", "sweep.csv', which this run reads"),
        ("run study/study.ipynb --out .", "study.ipynb', which this run reads"),
    ],
)
def test_it_refuses_before_the_work_and_names_the_file(tmp_path, write, command, named):
    write(LOG.read_bytes(), "farm/06/turbines.csv")
    write("lam1\n1e-3", "sweep.csv")
    notebook(tmp_path / "study/study.ipynb", "open('ran', 'w')")
    before = snapshot(tmp_path)
    done = windrel(*command.split(), cwd=tmp_path)
    assert (done.returncode, snapshot(tmp_path)) == (1, before)
    assert named in done.stderr
    assert "ran " not in done.stdout


def test_a_notebook_alone_is_as_careful(tmp_path, write):
    mine = write(LOG.read_bytes(), "out/turbines.csv")
    with pytest.raises(InputError, match=r"turbines\.csv', which this run reads"):
        own_case("06", log_file=mine, output_dir=mine.parent)
    assert snapshot(tmp_path) == {mine: LOG.read_bytes()}


def test_results_in_the_folder_of_logs_are_not_read_as_logs(write):
    folder = write("turbine,start,end\nT1,2021-03-02 08:00,2021-03-02 12:00", "logs/a.csv").parent
    runs = [own_case("06", log_file=folder, output_dir=folder / "out") for _ in range(2)]
    assert (runs[1].results, runs[1].notes) == (runs[0].results, runs[0].notes)


def test_only_unchanged_results_are_replaced_or_dropped(tmp_path):
    writing.write_results(tmp_path, "01", {"a": b"1", "b": b"1", "c": b"1", "d": b"1"}, ())
    (tmp_path / "b").write_bytes(b"my notes")
    with pytest.raises(InputError, match="b', which has been edited"):
        writing.write_results(tmp_path, "01", {"a": b"2", "b": b"2"}, ())
    writing.write_results(tmp_path, "01", {"a": b"2"}, [tmp_path / "d"])
    left = {
        path.name: content for path, content in snapshot(tmp_path).items() if len(path.name) == 1
    }
    assert left == {"a": b"2", "b": b"my notes", "d": b"1"}


def test_a_move_that_fails_half_way_is_undone(tmp_path, monkeypatch):
    writing.write_results(tmp_path, "01", {"a": b"1", "b": b"1"}, ())
    before, move = snapshot(tmp_path), shutil.move

    def fail_at_new_b(source, target):
        if Path(target) == tmp_path / "b" and Path(source).read_bytes() == b"2":
            raise OSError(28, "No space left on device", str(target))
        move(source, target)

    monkeypatch.setattr(shutil, "move", fail_at_new_b)
    with pytest.raises(InputError, match="No space left"):
        writing.write_results(tmp_path, "01", {"a": b"2", "b": b"2"}, ())
    assert snapshot(tmp_path) == before


def test_one_read_only_file_stops_every_notebook(tmp_path):
    for name in "ab":
        notebook(tmp_path / f"{name}.ipynb", WRITES)
    assert windrel("run", "a.ipynb", "b.ipynb", "--out", "out", cwd=tmp_path).returncode == 0
    (tmp_path / "out/b/results.json").chmod(0o444)
    before = snapshot(tmp_path)
    done = windrel("run", "a.ipynb", "b.ipynb", "-p", "x", "1", "--out", "out", cwd=tmp_path)
    assert "read-only" in done.stderr
    assert snapshot(tmp_path) == before


def test_a_sweep_in_which_every_run_fails_keeps_the_good_table(tmp_path):
    def sweep(values):
        return windrel(
            "sweep", "01", "--numbers-only", "--grid", f"lam1={values}", "--out", tmp_path
        )

    assert sweep("1e-3,1e-4").returncode == 0
    before = snapshot(tmp_path)
    assert "the earlier table is kept" in sweep("-1,-2").stderr
    assert snapshot(tmp_path) == before


def test_a_crash_keeps_the_notebook_and_its_traceback(tmp_path):
    notebook(tmp_path / "mine.ipynb", "print('so far')", "1 / 0")
    done = windrel("run", "mine.ipynb", "-p", "x", "1", "--out", "out", cwd=tmp_path)
    assert "ZeroDivisionError in code cell 3" in done.stderr
    assert str(Path("out/failed/mine.ipynb")) in done.stderr
    kept = nbformat.read(tmp_path / "out/failed/mine.ipynb", 4)
    nbformat.validate(kept)
    assert [cell.outputs[0].output_type for cell in kept.cells[-2:]] == ["stream", "error"]


def test_a_users_own_figures_and_magics_work(tmp_path):
    notebook(
        tmp_path / "mine.ipynb",
        "%matplotlib inline\nimport matplotlib.pyplot as plt\nplt.plot([1, 2]);",
        "6 * 7",
    )
    assert windrel("run", "mine.ipynb", "--out", "out", cwd=tmp_path).returncode == 0
    figure, value = (
        cell.outputs[0].data
        for cell in nbformat.read(tmp_path / "out/mine/mine.ipynb", 4).cells[-2:]
    )
    assert ("image/png" in figure, value["text/plain"]) == (True, "42")


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGHUP", "SIGKILL"])
def test_no_scratch_folder_stays_for_good(tmp_path, name):
    notebook(
        tmp_path / "a.ipynb",
        "import os, time\nopen('began', 'w')\nwhile os.path.exists('hold'): time.sleep(0.05)",
    )
    (tmp_path / "hold").touch()
    process = subprocess.Popen(
        [*WINDREL, "run", "a.ipynb", "--out", "out"],
        cwd=tmp_path,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
    )
    while not (tmp_path / "began").exists() and process.poll() is None:
        time.sleep(0.05)
    process.send_signal(getattr(signal, name))
    process.wait(60)
    (tmp_path / "hold").unlink()
    if name == "SIGKILL":
        writing.write_results(tmp_path / "out", "01", {}, ())
    assert not list(tmp_path.glob("out/.partial*"))


def test_a_copy_uses_its_own_notebooks_and_data(tmp_path):
    lab.copy_workbook(tmp_path)
    mine = tmp_path / "notebooks" / NOTEBOOKS["01"].name
    mine.write_text(mine.read_text("utf-8").replace("lam1 = 2e-5", "lam1 = 1e-3"), "utf-8")
    (tmp_path / "data/examples/simulated_lifetimes.csv").write_text(
        "time,event\n5,1\n8,0\n9,0\n12,0"
    )
    for key, grid in [("01", "mu=1"), ("07", "confidence=0.9")]:
        done = windrel(
            "sweep", key, "--numbers-only", "--grid", grid, "--out", key, cwd=tmp_path / "notebooks"
        )
        assert f"Workbook: {tmp_path}\n" in done.stdout
    found = [results(*tmp_path.glob(f"notebooks/{key}/runs/*")) for key in ("01", "07")]
    assert (found[0]["mtbf_h"], found[1]["shape"]) == pytest.approx((1000, 1.60727), rel=1e-5)


def test_a_file_that_is_not_found_says_where_it_was_looked_for(monkeypatch):
    monkeypatch.chdir(NOTEBOOKS["07"].parent)
    assert own_case("07", life_file="data/examples/simulated_lifetimes.csv").results["b10"] > 4
    with pytest.raises(InputError, match=r"notebooks/data/examples and in .*'simulated_lifetimes"):
        own_case("07", life_file="data/examples/simulated_lifetime.csv")


def test_a_scenarios_text_stays_as_typed(tmp_path, write):
    notebook(tmp_path / "a.ipynb", WRITES)
    write("scenario,name,x\nfirst,two  spaces.csv,1\ntotal,b,2", "cases.csv")
    assert (
        windrel(
            "sweep", "a.ipynb", "--scenarios", "cases.csv", "--out", "out", cwd=tmp_path
        ).returncode
        == 0
    )
    table = pd.read_csv(tmp_path / "out/sweep.csv")
    assert table[["scenario", "name"]].to_numpy().tolist() == [
        ["first", "two  spaces.csv"],
        ["total", "b"],
    ]
