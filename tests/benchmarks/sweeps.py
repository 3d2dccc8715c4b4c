"""`windrel run` and a sweep of 60 beside a plain papermill run, on one core each. Needs Linux."""

import os
import subprocess
import sys
import tempfile

import numpy as np

from benchmarks.measuring import timed
from harness import NOTEBOOKS, WINDREL

RUNS = 60
GRIDS = {"01": ("lam1", 1e-5, 1e-3), "02": ("mu2", 0.01, 1), "08": ("failure_cost", 2, 20)}
# The command as it is off Linux, where there is no fork.
SPAWNING = [
    sys.executable,
    "-c",
    "from windrel.cli import commands, direct; direct.START_METHOD = 'spawn'; commands.main()",
]


def seconds(*command):
    """The best of two, each in an empty folder."""
    core = {min(os.sched_getaffinity(0))}

    def once():
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run(
                command,
                preexec_fn=lambda: os.sched_setaffinity(0, core),
                cwd=folder,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                check=True,
                capture_output=True,
            )

    return timed(once, repeats=2)[0]


def main():
    print("| Notebook | Plain papermill | `run` | `--report-only` | A run in the sweep | Spawned |")
    print("|---|---|---|---|---|---|")
    for key, (name, low, high) in GRIDS.items():
        papermill = [sys.executable, "-m", "papermill", NOTEBOOKS[key], "ran.ipynb"]
        plain = seconds(*papermill, "-p", "output_dir", "out")
        cells = [key, f"{plain:.1f} s"]
        for options in ([], ["--report-only"]):
            whole = seconds(*WINDREL, "run", key, *options, "--out", "out")
            cells.append(f"{whole:.1f} s, {whole / plain:.2f}")
        grid = f"{name}=" + ",".join(f"{value:.6g}" for value in np.linspace(low, high, RUNS))
        sweep = ["sweep", key, "--grid", grid, "--numbers-only", "--out", "out"]
        for command in (WINDREL, SPAWNING):
            each = seconds(*command, *sweep) / RUNS
            cells.append(f"{each:.3f} s, 1/{plain / each:.0f}")
        print("|", " | ".join(cells), "|", flush=True)
