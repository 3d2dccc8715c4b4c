"""`windrel sweep`: one notebook over many settings, gathered into a table and a picture."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from windrel.cli import execute, shipped, values
from windrel.cli.finished import Finished, Row
from windrel.cli.jobs import Extent, Job, expected_files
from windrel.cli.notebooks import Notebook
from windrel.cli.values import Parameters
from windrel.errors import InputError
from windrel.report import writing


def sweep(
    notebook: Notebook,
    settings: list[Parameters],
    fixed: Parameters,
    out: Path,
    workers: int | None,
    *,
    numbers_only: bool = False,
    parameter_files: Collection[Path] = (),
) -> pd.DataFrame:
    """Run what has not been run, and write sweep.csv and sweep.png. Gives the table."""
    runs = [notebook.accept(fixed | setting) for setting in settings]
    inputs = {path for run in runs for path in notebook.named_paths(run)}
    inputs.update([notebook.path, *parameter_files])
    writing.require_free([out / "sweep.csv", out / "sweep.png"], inputs)
    finished = Finished(notebook, out)
    keys = [finished.key(run) for run in runs]
    by_key = dict(zip(keys, runs, strict=True))
    rows = _rows(notebook, by_key, finished, out, workers, numbers_only)
    # The settings' columns come first, and their values win.
    given = [setting | fixed | setting for setting in settings]
    table, results = _tabulate(given, keys, [rows[key] for key in keys])
    if table["error"].notna().all() and (out / "sweep.csv").exists():
        raise InputError(
            f"{len(table)} of {len(table)} runs failed, so the earlier table is kept. "
            f"The first: {table['error'].iloc[0]}"
        )
    from windrel.cli import sweep_plot  # matplotlib is slow to load.

    contents = {"sweep.csv": writing.csv_bytes(table)}
    varied = list(dict.fromkeys(name for setting in settings for name in setting))
    if picture := sweep_plot.picture(table[varied], results):
        contents["sweep.png"] = picture
    writing.write_results(out, "sweep", contents, inputs | finished.inputs)
    return table


def _rows(
    notebook: Notebook,
    runs: dict[str, Parameters],
    finished: Finished,
    out: Path,
    workers: int | None,
    numbers_only: bool,
) -> dict[str, Row]:
    """Each run's row by its key: from an earlier sweep where that still holds, or else anew."""
    analysis = shipped.analysis_of(notebook)
    extent = Extent.NUMBERS if numbers_only and analysis else Extent.WHOLE
    if not analysis:
        tqdm.write(f"{shipped.why_whole(notebook)} No earlier run is reused.")
    rows = {key: row for key, run in runs.items() if (row := finished.get(run, extent))}
    waiting = [key for key in runs if key not in rows]
    tqdm.write(f"{len(waiting)} to run, {len(rows)} already finished")
    names = expected_files(notebook, extent)
    for key in waiting:
        if (home := out / "runs" / key).exists():
            writing.require_free((home / name for name in names), ())
    with (
        writing.scratch_in(out) as scratch,
        tqdm(total=len(waiting), unit="run", disable=not waiting) as bar,
    ):

        def record(job: Job) -> None:
            rows[job.home.name] = finished.keep(job)
            bar.update()

        jobs = [
            Job(notebook, analysis, runs[key], extent, scratch / key, scratch.parent / "runs" / key)
            for key in waiting
        ]
        execute.run_all(jobs, workers, out, record)
    return rows


def _tabulate(
    given: list[Parameters], keys: list[str], rows: list[Row]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The whole table, and its columns of results alone."""
    spelt = [{name: values.spelt(value) for name, value in run.items()} for run in given]
    inputs = pd.DataFrame(spelt, dtype=object)
    results = pd.DataFrame([row.results for row in rows], dtype=object)
    results.columns = pd.Index([f"{name}_result" if name in inputs else name for name in results])
    table = pd.concat([inputs, results], axis=1).assign(
        error=pd.Series([row.error for row in rows], dtype=object),
        notes=[" ".join(row.notes) for row in rows],
        folder=["" if row.error else f"runs/{key}" for key, row in zip(keys, rows, strict=True)],
    )
    return table, results
