"""`windrel run`: all the notebooks succeed and their results are put in place, or nothing is."""

from pathlib import Path

from tqdm import tqdm

from windrel.cli import execute
from windrel.cli.execute import Job
from windrel.cli.notebooks import Notebook, Parameters
from windrel.errors import InputError
from windrel.report import writing


def run(
    notebooks: list[Notebook], parameters: Parameters, out: Path, workers: int | None
) -> list[Job]:
    """Run the notebooks into `out`."""
    inputs = {*(file for one in notebooks for file in one.named_files(parameters))}
    for notebook in notebooks:
        writing.require_free(notebook.would_replace(out / notebook.key), inputs)
    index = _index_file(out)
    with writing.scratch_in(out) as scratch:
        jobs = [
            Job(n, n.own(parameters), scratch / n.key, out.resolve() / n.key) for n in notebooks
        ]
        _execute(jobs, out, workers)
        from windrel.cli import pages  # Its imports would only slow the forks down.

        for job in jobs:
            inputs.update(map(Path, job.outcome.read))
            pages.write_copy(job.saved, out, [notebook.path.stem for notebook in notebooks])
        writing.deliver(
            [writing.Delivery(j.folder, out / j.notebook.key, j.notebook.key) for j in jobs], inputs
        )
        (scratch / index.name).write_text(pages.index(out), encoding="utf-8")
        (scratch / index.name).replace(index)
    return jobs


def _execute(jobs: list[Job], out: Path, workers: int | None) -> None:
    tqdm.monitor_interval = 0  # No thread may run while this process forks.
    cells = sum(len(job.notebook.code) + 1 for job in jobs)
    with tqdm(total=cells, unit="cell", disable=None, leave=False) as bar:

        def finished(job: Job) -> None:
            if job.outcome.error:
                execute.keep_crash(job, out)
                raise InputError(f"Notebook {job.notebook.key}: {job.outcome.error}")
            bar.write(f"ran {job.notebook.path.stem}")

        execute.run_all(jobs, workers, on_cell=bar.update, on_done=finished)


def _index_file(out: Path) -> Path:
    """index.html, unless that is the user's own."""
    for file in (out / "index.html", out / "windrel-index.html"):
        if not file.exists() or (
            file.is_file() and b"<title>windrel results<" in file.read_bytes()
        ):
            return file
    raise InputError(f"The results would replace '{file}', which windrel did not write.")
