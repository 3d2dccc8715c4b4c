import os
import signal
import subprocess
import time

import nbformat
import pandas as pd
import psutil
import pytest

from harness import WINDREL, windrel

CODE = """
import json, pathlib, time
with open("calls.txt", "a") as calls:
    calls.write("x")
while x == "3" and pathlib.Path("hold").exists():
    time.sleep(0.05)
total = float(x) + float(pathlib.Path(data).read_text())
pathlib.Path(output_dir, "results.json").write_text(json.dumps({"total": total}))
"""


@pytest.fixture
def toy(tmp_path):
    """A notebook that adds x to the number in a file, and counts its own runs."""

    def save(code=CODE):
        defaults = "x = 0\ndata = 'data.txt'\noutput_dir = None"
        cells = [nbformat.v4.new_code_cell(defaults, metadata={"tags": ["parameters"]})]
        notebook = nbformat.v4.new_notebook(cells=[*cells, nbformat.v4.new_code_cell(code)])
        nbformat.write(notebook, tmp_path / "toy.ipynb")

    save()
    (tmp_path / "data.txt").write_text("10")
    return save


def sweep(folder, *arguments):
    done = windrel("sweep", *arguments, "--out", "out", cwd=folder)
    return done, pd.read_csv(folder / "out/sweep.csv")


def calls(folder):
    return len((folder / "calls.txt").read_text()) if (folder / "calls.txt").exists() else 0


def test_a_result_is_reused_only_while_all_that_made_it_is_the_same(tmp_path, toy):
    def totals(values):
        return sweep(tmp_path, "toy.ipynb", "--grid", f"x={values}")[1]["total"].tolist(), calls(
            tmp_path
        )

    assert totals("1") == ([11], 1)
    assert totals("1,2") == ([11, 12], 2)
    (tmp_path / "data.txt").write_text("20")
    assert totals("1") == ([21], 3)
    toy(CODE.replace("float(x) +", "float(x) *"))
    assert totals("1") == ([20], 4)


@pytest.mark.skipif(os.name != "posix", reason="sends Ctrl-C as a POSIX signal")
def test_ctrl_c_leaves_no_kernel_and_the_next_start_goes_on(tmp_path, toy):
    (tmp_path / "hold").touch()
    arguments = ["toy.ipynb", "--grid", "x=1,2,3,4", "-j", "1"]
    process = subprocess.Popen(
        [*WINDREL, "sweep", *arguments, "--out", "out"],
        cwd=tmp_path,
        # A shell's background job starts with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while calls(tmp_path) < 3 and process.poll() is None:
        time.sleep(0.05)
    kernels = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 130
    assert kernels
    assert not [k for k in kernels if k.is_running() and k.status() != psutil.STATUS_ZOMBIE]
    (tmp_path / "hold").unlink()
    assert sweep(tmp_path, *arguments)[1]["total"].tolist() == [11, 12, 13, 14]
    assert calls(tmp_path) == 5


def test_scenarios_with_one_bad_row(tmp_path, write):
    write("scenario;lam1\nusual;\nbad;-1\nworn;0,001\n", "cases.csv")
    done, table = sweep(tmp_path, "01", "--scenarios", "cases.csv", "--numbers-only")
    assert done.returncode == 1
    assert "1 of 3 runs failed" in done.stderr
    assert table["mtbf_h"].fillna(0).tolist() == pytest.approx([50_000, 0, 1000])
    assert table["error"].fillna("").tolist() == ["", "lam1 must be at least 0, not -1.", ""]
    assert (tmp_path / "out/sweep.png").read_bytes().startswith(b"\x89PNG")


def test_the_number_of_workers_does_not_change_the_table(tmp_path):
    tables = []
    for workers in "12":
        (tmp_path / workers).mkdir()
        tables.append(
            sweep(
                tmp_path / workers,
                "05",
                "--grid",
                "seed=1,2",
                "-p",
                "iterations",
                "100",
                "--numbers-only",
                "-j",
                workers,
            )[1]
        )
    pd.testing.assert_frame_equal(*tables, check_exact=True)
    assert tables[0]["availability_mean"].nunique() == 2


def test_what_counts_is_the_files_that_a_run_read(tmp_path, toy):
    toy(CODE.replace("pathlib.Path(data)", "next(pathlib.Path('more').glob('*.txt'))"))
    (tmp_path / "more").mkdir()
    totals = []
    for name, number in [("a", 1), ("a", 2), ("b", 3)]:
        (tmp_path / "more/a.txt").unlink(missing_ok=True)
        (tmp_path / f"more/{name}.txt").write_text(str(number))
        totals += sweep(tmp_path, "toy.ipynb", "--grid", "x=0")[1]["total"].tolist()
    assert totals == [1, 2, 3]


def test_no_state_leaks_from_one_run_to_the_next(tmp_path, toy):
    leak = (
        "import os, math\nx = float(x) + getattr(math, 'left', 0) + len(os.environ.get('LEFT', ''))"
    )
    toy(f"{leak}\nmath.left, os.environ['LEFT'] = 100, 'abc'\n{CODE}\nos.chdir('..')")
    _, table = sweep(tmp_path, "toy.ipynb", "--grid", "x=1,2,4", "-j", "1", "--numbers-only")
    assert table["total"].tolist() == [11, 12, 14]


@pytest.mark.parametrize(
    ("key", "grid"),
    [
        ("01", "lam1=1e-3,-1"),
        pytest.param("02", "mu2=0.01,1", marks=pytest.mark.slow),
        pytest.param("08", "crews=1,3", marks=pytest.mark.slow),
    ],
)
def test_the_table_is_the_same_with_numbers_only(tmp_path, key, grid):
    tables = []
    for more, reports in [(["--numbers-only"], False), ([], True)]:
        sweep(tmp_path, key, "--grid", grid, *more)
        tables.append((tmp_path / "out/sweep.csv").read_bytes())
        assert any(tmp_path.glob("out/runs/*/report.html")) == reports
    assert tables[0] == tables[1]
