"""Running jobs: with papermill where the whole notebook is wanted, and else with no kernel."""

import contextlib
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from tqdm import tqdm

from windrel.cli import direct
from windrel.cli.jobs import Extent, Job
from windrel.errors import InputError
from windrel.report import writing

tqdm.monitor_interval = 0  # A progress bar's thread must not be running when a worker forks.


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_all(
    jobs: Sequence[Job],
    workers: int | None,
    out: Path,
    on_done: Callable[[Job], object],
    on_cell: Callable[[], object] = lambda: None,
) -> None:
    """Run the jobs, one a core by default. `on_done` hears of each one that was not cut short."""

    def analysis_done(job: Job) -> None:
        if job.outcome.crashed:  # The notebook will show where, and give the same message.
            job.extent = Extent.WHOLE
        else:
            on_done(job)

    def notebook_done(job: Job) -> None:
        if job.outcome.crashed:
            _keep_crash(job, out)
        on_done(job)

    if short := [job for job in jobs if job.extent is not Extent.WHOLE]:
        direct.run_all(short, workers or cores(), analysis_done)
    if whole := [job for job in jobs if job.extent is Extent.WHOLE]:
        # papermill is slow to load, and seconds slower where jsonschema finds this optional part.
        sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
        from windrel.cli import kernels

        kernels.run_all(whole, workers or cores(), on_cell, notebook_done)


def _keep_crash(job: Job, out: Path) -> None:
    """Put a crashed notebook where its traceback can be read, and add that to its error."""
    kept = out / "failed" / f"{job.home.name}.ipynb"
    with contextlib.suppress(InputError):
        contents = {kept.name: job.saved.read_bytes()}
        writing.write_results(kept.parent, job.home.name, contents, [job.notebook.path])
        job.outcome.error = f"{job.outcome.error} (the notebook with its traceback is {kept})"
