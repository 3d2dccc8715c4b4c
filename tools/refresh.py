"""Run the notebooks, and store their outputs, the headline figures and the verdicts.

uv run python tools/refresh.py [NN ...]
"""

import shutil
import sys
import tempfile
from pathlib import Path

import nbformat
import pandas as pd

from windrel import workbook
from windrel.cli import execute, notebooks

HEADLINE_FIGURES = {
    "03": ["turbines"],
    "04": ["tiny_tree"],
    "05": ["geothermal_loop"],
}
PAPERS = {
    "01": "01 MTBF (Duer et al. 2023)",
    "02": "02 Models A, B and C (Duer et al. 2022)",
    "03": "03 Ranking (El-Naggar et al. 2021)",
    "04": "04 Fault trees (García Márquez et al. 2020)",
    "05": "05 Geothermal (Felea et al.)",
}
VERDICTS = workbook.DATA / "verdicts.csv"


def store_outputs(job: execute.Job) -> None:
    """Copy a run's outputs into its notebook, without the cell of injected parameters."""
    stored = nbformat.read(job.notebook.path, as_version=4)
    outputs = {cell.id: cell.get("outputs") for cell in nbformat.read(job.saved, 4).cells}
    for count, cell in enumerate((c for c in stored.cells if c.cell_type == "code"), 1):
        cell.execution_count, cell.outputs = count, outputs[cell.id]
    nbformat.write(stored, job.notebook.path)


def store_verdicts(job: execute.Job) -> None:
    """Replace this paper's rows in the file behind the scoreboard."""
    paper = PAPERS[job.notebook.key]
    fresh = pd.read_csv(job.folder / "claims.csv").assign(paper=paper)
    others = pd.read_csv(VERDICTS).query("paper != @paper")
    table = pd.concat([others, fresh[others.columns]]).sort_values("paper", kind="stable")
    table.to_csv(VERDICTS, index=False, lineterminator="\n")


def refresh(chosen: list[notebooks.Notebook], scratch: Path) -> None:
    jobs = [execute.Job(notebook, {}, scratch / notebook.key, scratch) for notebook in chosen]
    execute.run_all(jobs, None)
    for job in jobs:
        if job.outcome.error:
            continue
        key = job.notebook.key
        store_outputs(job)
        if key in PAPERS:
            store_verdicts(job)
        for name in HEADLINE_FIGURES.get(key, []):
            shutil.copyfile(job.folder / f"{name}.png", workbook.ROOT / "figures" / f"{name}.png")
        print("refreshed", job.notebook.path.name)
    if errors := [
        f"{job.notebook.path.name}: {job.outcome.error}" for job in jobs if job.outcome.error
    ]:
        sys.exit("\n".join(errors))


def main() -> None:
    chosen = notebooks.find(sys.argv[1:])
    with tempfile.TemporaryDirectory() as scratch:
        refresh([notebook for notebook in chosen if notebook.key != "00"], Path(scratch))
        # 00 goes last, because it shows the others' verdicts.
        refresh([notebook for notebook in chosen if notebook.key == "00"], Path(scratch))


if __name__ == "__main__":
    main()
