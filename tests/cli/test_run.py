import re
import subprocess
import sys

import pytest

from windrel import workbook
from windrel.cli import lab

from harness import NOTEBOOKS, results, snapshot, windrel


def test_06_hands_its_rates_to_01_and_a_failed_run_spoils_nothing(tmp_path):
    out = tmp_path / "results é"
    assert windrel("run", "6", "-p", "merge_gap_h", "1", "--out", out).returncode == 0
    done = windrel(
        "run", "01", "-f", out / "06/parameters_01.yaml", "-p", "horizon_h", "1e4", "--out", out
    )
    assert done.returncode == 0, done.stderr
    assert results(out / "01")["mtbf_h"] == pytest.approx(results(out / "06")["mtbf_h"])
    index = (out / "index.html").read_text(encoding="utf-8")
    for key in ("01", "06"):
        page = f"{key}/{NOTEBOOKS[key].stem}.html"
        assert f'href="{page}"' in index
        copy = (out / page).read_text(encoding="utf-8")
        assert copy.count('src="data:image/png') >= NOTEBOOKS[key].read_bytes().count(b'"alt"')
        assert "<math" in copy and "\\frac" not in copy and "<script" not in copy
        assert len(re.findall(r"<a\s", copy)) == copy.count("</a>")
        assert ".partial" not in copy + (out / page).with_suffix(".ipynb").read_text("utf-8")
        for file, _, anchor in (
            link.partition("#") for link in re.findall('href="(?!http|data:)(.*?)"', copy)
        ):
            assert (out / key / file).exists() if file else f'id="{anchor}"' in copy
    assert index.index("one every 637 operating hours") < index.index("not checkable")
    assert done.stdout.endswith(f"%.\nReport: {out / '01/report.html'}\n")

    before = snapshot(out)
    done = windrel("run", "00", "01", "-p", "lam1", "-1", "--out", out)
    assert done.returncode == 1
    assert done.stderr == "Error: Notebook 01: lam1 must be at least 0, not -1.\n"
    assert snapshot(out) == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["01", "-p", "horizon", "5"], "Did you mean 'horizon_h'?"),
        (["12"], "There is no notebook '12'"),
        (["01", "-f", "absent.yaml"], "Cannot read absent.yaml"),
        (["01", "-f", "twice.yaml"], "line 2: 'lam' is set twice"),
    ],
)
def test_a_mistake_gets_one_line_and_writes_nothing(tmp_path, write, arguments, message):
    write("lam: 1\nlam: 2", "twice.yaml")
    done = windrel("run", *arguments, "--out", "out", cwd=tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert message in done.stderr
    assert not (tmp_path / "out").exists()


def test_plain_papermill(tmp_path, write):
    command = [
        sys.executable,
        "-m",
        "papermill",
        NOTEBOOKS["01"],
        "ran.ipynb",
        "-p",
        "output_dir",
        "out",
    ]
    file = write("lam1: 1e-4", "rates.yaml")
    subprocess.run([*command, "-f", file], cwd=tmp_path, check=True, capture_output=True)
    assert results(tmp_path / "out")["mtbf_h"] == pytest.approx(1e4)


def test_nbval_fails_when_a_formula_is_changed(write):
    source = NOTEBOOKS["01"].read_text(encoding="utf-8")
    changed = write(source.replace("np.exp(-rate * t)", "np.exp(-2 * rate * t)"), "changed.ipynb")
    done = windrel(
        "--nbval",
        "--nbval-current-env",
        "-x",
        changed,
        cwd=changed.parent,
        command=[sys.executable, "-m", "pytest"],
    )
    assert done.returncode == 1
    assert "Cell outputs differ" in done.stdout


def test_the_workbook_is_never_copied_over_a_users_file(tmp_path):
    assert lab.copy_workbook(tmp_path) > len(NOTEBOOKS)
    mine = tmp_path / NOTEBOOKS["01"].relative_to(workbook.SHIPPED)
    mine.write_bytes(b"my work")
    (tmp_path / NOTEBOOKS["02"].relative_to(workbook.SHIPPED)).unlink()
    assert lab.copy_workbook(tmp_path) == 1
    assert mine.read_bytes() == b"my work"
