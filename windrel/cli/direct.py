"""Calling a notebook's analysis with no kernel, in workers that each serve many runs.

A worker that runs out of memory costs one run, and one that is deep in compiled code can be
stopped. On Linux it is a fork, which has loaded the analysis already.
"""

import contextlib
import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from windrel import analyses, workbook
from windrel.cli import interrupts
from windrel.cli.jobs import STOPPED_SHORT, Extent, Job, Outcome
from windrel.cli.values import Parameters
from windrel.errors import InputError
from windrel.report import display, writing

START_METHOD = "fork" if sys.platform == "linux" else "spawn"


@dataclass(frozen=True)
class _Call:
    """All that a worker needs of a job."""

    notebook: Path
    analysis: str
    arguments: Parameters
    extent: Extent
    folder: Path


class _Worker:
    """A process that answers each call with its outcome."""

    def __init__(self) -> None:
        context: Any = multiprocessing.get_context(START_METHOD)
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,))
        self._process.start()
        far_end.close()

    def begin(self, job: Job) -> None:
        arguments = job.notebook.defaults | job.parameters
        call = _Call(job.notebook.path, str(job.analysis), arguments, job.extent, job.folder)
        with contextlib.suppress(OSError):  # If it has died, `outcome` says so.
            self.pipe.send(call)

    def outcome(self) -> Outcome | None:
        """None if it has died."""
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            return None

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def run_all(jobs: Sequence[Job], workers: int, on_done: Callable[[Job], object]) -> None:
    """Run the jobs side by side. `on_done` hears of each one that was not cut short."""
    if START_METHOD == "fork":
        for name in {str(job.analysis) for job in jobs}:
            getattr(analyses, name)
        gc.freeze()  # A collection in a fork would copy every page that it looks at.
    waiting = list(reversed(jobs))
    crew: list[_Worker] = []
    busy: dict[_Worker, Job] = {}
    try:
        while waiting or busy:
            while len(crew) < min(workers, len(waiting) + len(busy)):
                with interrupts.ignored():
                    crew.append(_Worker())
            for worker in crew:
                if waiting and worker not in busy:
                    busy[worker] = waiting.pop()
                    worker.begin(busy[worker])
            ready = wait([worker.pipe for worker in busy])
            for worker in [worker for worker in busy if worker.pipe in ready]:
                job, outcome = busy.pop(worker), worker.outcome()
                if outcome is None:
                    worker.stop()
                    crew.remove(worker)
                job.outcome = outcome or Outcome(STOPPED_SHORT)
                on_done(job)
    finally:
        with interrupts.ignored():
            for worker in crew:
                worker.stop()


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows does not hand this down.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    with contextlib.suppress(EOFError, ConnectionError):
        while True:
            pipe.send(_answer(pipe.recv()))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _answer(call: _Call) -> Outcome:
    os.environ[workbook.NOTEBOOK_VARIABLE] = str(call.notebook)
    try:
        case = getattr(analyses, call.analysis)(**call.arguments)
        if call.extent is Extent.NUMBERS:
            call.folder.mkdir()
            (call.folder / "results.json").write_bytes(writing.json_bytes(case.results))
        else:
            case.save(call.folder)
    except InputError as error:
        return Outcome(str(error))
    except Exception as error:
        return Outcome(f"{type(error).__name__}: {error}", crashed=True)
    return Outcome(
        title=case.title,
        answer=case.answer,
        notes=[display.WARNING + note for note in case.notes],
        inputs=[str(path) for path in case.inputs],
    )
