"""`windrel run`: all the notebooks succeed and their results are put in place, or nothing is."""

from collections.abc import Collection
from pathlib import Path

from tqdm import tqdm

from windrel.cli import execute, index, shipped
from windrel.cli.jobs import Extent, Job, expected_files
from windrel.cli.notebooks import Notebook
from windrel.cli.values import Parameters
from windrel.errors import InputError
from windrel.report import writing


def run(
    notebooks: list[Notebook],
    parameters: Parameters,
    out: Path,
    workers: int | None,
    *,
    report_only: bool = False,
    parameter_files: Collection[Path] = (),
) -> list[Job]:
    """Run the notebooks into `out`."""
    index_file = index.file_in(out)
    with writing.scratch_in(out) as scratch:
        jobs = [_job(notebook, parameters, report_only, scratch) for notebook in notebooks]
        inputs = {*parameter_files, *_inputs(jobs)}
        for job in jobs:
            names = expected_files(job.notebook, job.extent)
            writing.require_free((out / job.notebook.key / name for name in names), inputs)
        _execute(jobs, out, workers)
        _write_copies([job for job in jobs if job.extent is Extent.WHOLE], out)
        deliveries = [
            writing.Delivery(job.folder, out / job.notebook.key, job.notebook.key) for job in jobs
        ]
        writing.deliver(deliveries, inputs | _inputs(jobs))
        index.write(index_file, jobs)
    return jobs


def _job(notebook: Notebook, parameters: Parameters, report_only: bool, scratch: Path) -> Job:
    analysis = shipped.analysis_of(notebook)
    extent = Extent.REPORT if report_only and analysis else Extent.WHOLE
    if report_only and not analysis:
        tqdm.write(shipped.why_whole(notebook))
    folder, home = scratch / notebook.key, scratch.parent / notebook.key
    return Job(notebook, analysis, notebook.accept(parameters), extent, folder, home)


def _inputs(jobs: list[Job]) -> set[Path]:
    return {path for job in jobs for path in job.inputs()}


def _execute(jobs: list[Job], out: Path, workers: int | None) -> None:
    cells = sum(len(job.notebook.code) for job in jobs if job.extent is Extent.WHOLE)
    with tqdm(total=cells + len(jobs), unit="cell", disable=None, leave=False) as bar:

        def finished(job: Job) -> None:
            if job.outcome.error:
                raise InputError(f"Notebook {job.notebook.key}: {job.outcome.error}")
            bar.update()
            bar.write(f"ran {job.notebook.path.stem}")

        execute.run_all(jobs, workers, out, finished, bar.update)


def _write_copies(jobs: list[Job], out: Path) -> None:
    for job in jobs:
        from windrel.cli import copies  # nbconvert is slow to load.

        copies.write(job.saved, out, [other.saved.stem for other in jobs])
