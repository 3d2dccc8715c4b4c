"""Running notebooks side by side, each in a process of its own, and leaving none behind.

On Linux that process is a fork of this one, which has loaded everything already. So a run starts
in milliseconds, and nothing that it changes can reach another.
"""

import contextlib
import copy
import gc
import json
import logging
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

import numpy as np

from windrel import workbook
from windrel.cli import shell
from windrel.cli.notebooks import Notebook, Parameters, has_tag
from windrel.cli.reads import Reads
from windrel.errors import InputError
from windrel.report import writing


@dataclass
class Outcome:
    """What a run showed and read. A crash, unlike a refusal, is worth keeping the notebook for."""

    error: str | None = None
    crashed: bool = False
    answer: str = ""
    notes: list[str] = field(default_factory=list)
    read: dict[str, str | None] = field(default_factory=dict)


@dataclass
class Job:
    """One run of one notebook into `folder`, from which its results will move to `home`."""

    notebook: Notebook
    parameters: Parameters
    folder: Path
    home: Path
    numbers_only: bool = False
    outcome: Outcome = field(default_factory=Outcome)

    @property
    def saved(self) -> Path:
        """The executed notebook."""
        return self.folder / self.notebook.path.name


def shown(cells: Sequence[shell.Cell], mark: str) -> list[str]:
    """The texts of the outputs that carry this mark."""
    outputs = (output for cell in cells for output in cell.get("outputs", []))
    return ["".join(o["data"]["text/plain"]) for o in outputs if o.get("metadata", {}).get(mark)]


def _with_parameters(job: Job) -> dict[str, Any]:
    """The notebook with a cell of the given parameters after its own, where papermill puts one."""
    given = job.parameters | job.notebook.own({"output_dir": str(job.folder)})
    content = copy.deepcopy(job.notebook.content)
    if job.numbers_only:
        content["cells"] = copy.deepcopy(job.notebook.cells_for_numbers())
    cells = [cell for cell in content["cells"] if not has_tag(cell, "injected-parameters")]
    source = "".join(
        ["# Parameters\n", *(f"{name} = {value!r}\n" for name, value in given.items())]
    )
    added = {"cell_type": "code", "metadata": {"tags": ["injected-parameters"]}, "source": source}
    added |= {"outputs": [], "execution_count": None}  # type: ignore[dict-item]
    if content.get("nbformat_minor", 0) >= 5:
        added["id"] = "injected-parameters"
    after = max((i + 1 for i, cell in enumerate(cells) if has_tag(cell, "parameters")), default=0)
    content["cells"] = [*cells[:after], added, *cells[after:]]
    content["metadata"].pop("widgets", None)
    content["metadata"]["papermill"] = {"parameters": given}
    return content


def _execute(job: Job, root: Path, pipe: Connection) -> None:
    """The whole life of a run's process. It sends None for each cell, and then its outcome."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "setpgid"):
        os.setpgid(0, 0)  # So that whatever the notebook starts can be stopped with it.
    runner = shell.warm_up()
    _start_afresh(job, root, runner)
    content, reads = _with_parameters(job), Reads(job.folder)
    for file in job.notebook.named_files(job.parameters)[1:]:
        reads.add(file)
    code = [cell for cell in content["cells"] if cell["cell_type"] == "code"]
    failure = runner.run_cells(code, lambda: pipe.send(None))
    answer, notes = " ".join(shown(code, "windrel_answer")), shown(code, "windrel_warning")
    outcome = Outcome(answer=answer, notes=notes, read=reads.digests())
    if failure:
        outcome.crashed = not isinstance(failure[1], InputError)
        outcome.error = _crash(job, *failure) if outcome.crashed else str(failure[1])
    if outcome.crashed or not job.numbers_only:
        now, later = (json.dumps(str(p), ensure_ascii=False)[1:-1] for p in (job.folder, job.home))
        text = json.dumps(content, indent=1, ensure_ascii=False, default=str).replace(now, later)
        job.saved.write_text(text + "\n", encoding="utf-8", errors="replace")
    pipe.send(outcome)


def _start_afresh(job: Job, root: Path, runner: shell.Shell) -> None:
    os.environ[workbook.NOTEBOOK_VARIABLE] = str(root)
    sys.modules["__main__"] = runner.user_module
    sys.path.append("")  # As in a kernel, the user's own modules are found where they ran it.
    np.random.seed()
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    job.folder.mkdir(parents=True, exist_ok=True)


def _crash(job: Job, cell: shell.Cell, error: BaseException) -> str:
    sources = [own["source"] for own in job.notebook.code]
    number = sources.index(cell["source"]) + 1 if cell["source"] in sources else 0
    return f"{type(error).__name__} in code cell {number}: {error}"


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_all(
    jobs: Sequence[Job],
    workers: int | None,
    *,
    on_cell: Callable[[], object] = lambda: None,
    on_done: Callable[[Job], object] = lambda _: None,
) -> None:
    """Run the jobs, one a core by default. `on_done` hears of each one that was not cut short."""
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    if jobs:
        shell.warm_up()
        gc.freeze()  # A collection in a fork would copy every page that it looks at.
    waiting, live = list(reversed(jobs)), dict[Any, tuple[Job, Any]]()
    try:
        while waiting or live:
            while waiting and len(live) < (workers or cores()):
                job, (ours, theirs) = waiting.pop(), context.Pipe(duplex=False)
                live[ours] = (
                    job,
                    context.Process(
                        target=_execute, args=(job, workbook.root(job.notebook.path), theirs)
                    ),
                )
                live[ours][1].start()
                theirs.close()
            for pipe in wait(list(live)):
                if (outcome := _received(pipe)) is None:
                    on_cell()
                    continue
                job, process = live[pipe]
                _stop(process)
                del live[pipe]
                job.outcome = outcome
                on_done(job)
    finally:
        # A second Ctrl-C must not cut the clearing up short.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        for _, process in live.values():
            _stop(process)
        signal.signal(signal.SIGINT, handler)


def _received(pipe: Any) -> Outcome | None:
    try:
        return pipe.recv()
    except EOFError:
        return Outcome("The run stopped short, perhaps for want of memory.")


def _stop(process: Any) -> None:
    if process.pid:
        with contextlib.suppress(AttributeError, OSError):
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.join()


def keep_crash(job: Job, out: Path) -> None:
    """Put a crashed notebook where its traceback can be read, and add that to its error."""
    if job.outcome.crashed:
        name, contents = job.home.name, {f"{job.home.name}.ipynb": job.saved.read_bytes()}
        with contextlib.suppress(InputError):
            writing.write_results(out / "failed", name, contents, [job.notebook.path])
            kept = out / "failed" / f"{name}.ipynb"
            job.outcome.error = f"{job.outcome.error} (the notebook with its traceback is {kept})"
