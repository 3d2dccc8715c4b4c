"""`windrel sweep`: one notebook over many settings, gathered into a table and a picture."""

from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from windrel.cli import execute, sweep_plot
from windrel.cli.finished import Finished
from windrel.cli.notebooks import Notebook, Parameters
from windrel.errors import InputError
from windrel.report import style, writing

Records = dict[str, dict[str, Any]]


def sweep(
    notebook: Notebook,
    settings: list[Parameters],
    fixed: Parameters,
    out: Path,
    workers: int | None,
    *,
    numbers_only: bool = False,
) -> pd.DataFrame:
    """Run what has not been run, and write sweep.csv and sweep.png. Gives the table."""
    finished = Finished(notebook, out / "runs")
    runs = [notebook.own(fixed | setting) for setting in settings]
    keys = [finished.key(parameters) for parameters in runs]
    inputs = {*(file for run in runs for file in notebook.named_files(run))}
    writing.require_free([out / "sweep.csv", out / "sweep.png"], inputs)
    records = {key: done for key in keys if (done := finished.get(key, numbers_only=numbers_only))}
    waiting = {key: run for key, run in zip(keys, runs, strict=True) if key not in records}
    tqdm.write(f"{len(waiting)} to run, {len(records)} already finished")
    with writing.scratch_in(out) as scratch:
        jobs = [
            execute.Job(notebook, run, scratch / key, out.resolve() / "runs" / key, numbers_only)
            for key, run in waiting.items()
        ]
        records |= _execute(jobs, finished, out, workers)
    table, results = _tabulate([s | fixed | s for s in settings], keys, records)
    if table["error"].notna().all() and (out / "sweep.csv").exists():
        raise InputError(
            f"{len(table)} of {len(table)} runs failed, so the earlier table is kept. "
            f"The first: {table['error'].iloc[0]}"
        )
    contents = {"sweep.csv": writing.csv_bytes(table)}
    varied = list(dict.fromkeys(name for setting in settings for name in setting))
    if figure := sweep_plot.draw(table[varied], results):
        contents["sweep.png"] = style.png(style.render(figure))
    inputs.update(Path(name) for record in records.values() for name in record["read"])
    writing.write_results(out, "sweep", contents, inputs)
    return table


def _execute(
    jobs: list[execute.Job], finished: Finished, out: Path, workers: int | None
) -> Records:
    records: Records = {}
    for job in jobs:
        if job.home.exists():
            writing.require_free(job.notebook.would_replace(job.home), ())
    tqdm.monitor_interval = 0  # No thread may run while this process forks.
    with tqdm(total=len(jobs), unit="run", disable=not jobs) as bar:

        def record(job: execute.Job) -> None:
            execute.keep_crash(job, out)
            records[job.home.name] = finished.keep(job)
            bar.update()

        execute.run_all(jobs, workers, on_done=record)
    return records


def _tabulate(
    settings: list[Parameters], keys: list[str], records: Records
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The whole table, and its columns of results alone."""
    inputs = pd.DataFrame(settings, dtype=object)
    results = pd.DataFrame([records[key]["results"] for key in keys], dtype=object)
    results.columns = pd.Index([f"{name}_result" if name in inputs else name for name in results])
    as_typed = inputs.map(lambda value: ",".join(value) if isinstance(value, list) else value)
    table = pd.concat([as_typed, results], axis=1).assign(
        error=[records[key]["error"] for key in keys],
        notes=[" ".join(records[key]["notes"]) for key in keys],
        folder=["" if records[key]["error"] else f"runs/{key}" for key in keys],
    )
    return table, results
