"""Running notebooks through papermill, side by side, and leaving no kernel behind."""

import contextlib
import logging
import os
import re
import signal
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from nbconvert import HTMLExporter

from windrel_helpers.running.notebooks import Notebook, Parameters

_WIDGET = "application/vnd.jupyter.widget-view+json"


@dataclass
class Job:
    """One run of one notebook into `folder`; afterwards, its error and the notes that it showed."""

    notebook: Notebook
    parameters: Parameters
    folder: Path
    error: str | None = None
    notes: list[str] = field(default_factory=list)


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def tidy(notebook: Any) -> None:
    """Drop the widgets, which die with their kernel, so that each panel shows as its picture."""
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(_WIDGET, None)


class _Kernels:
    """Knows the live kernels, so that they can all be stopped at once."""

    def __init__(self) -> None:
        self.stopped = threading.Event()
        self._live: set[AsyncKernelManager] = set()

    @contextlib.contextmanager
    def one(self) -> Iterator[AsyncKernelManager]:
        # With no kernel folders, python3 is this very Python, whatever else is installed.
        manager = AsyncKernelManager(
            kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[])
        )
        self._live.add(manager)
        try:
            yield manager
        finally:
            self._live.discard(manager)

    def kill(self) -> None:
        self.stopped.set()
        for manager in list(self._live):
            if process := getattr(manager.provisioner, "process", None):
                process.kill()


def _execute(job: Job, kernels: _Kernels, on_cell: Callable[[], object]) -> None:
    job.folder.mkdir(parents=True, exist_ok=True)
    saved = job.folder / job.notebook.path.name
    folder = job.notebook.own({"output_dir": str(job.folder)})
    try:
        with kernels.one() as manager:
            done = papermill.execute_notebook(
                nbformat.read(job.notebook.path, as_version=4),
                None,
                job.parameters | folder,
                kernel_name="python3",
                language="python",
                progress_bar=False,
                engine_name="windrel",
                kernel_manager=manager,
                on_cell_executed=lambda **_: on_cell(),
            )
    except papermill.PapermillExecutionError as error:
        is_ours = error.ename in ("InputError", "TooLarge", "NoFit")
        job.error = (
            error.evalue if is_ours else f"{error.ename} in cell {error.exec_count}: {error.evalue}"
        )
        return
    except (DeadKernelError, RuntimeError) as error:
        job.error = f"The kernel stopped, perhaps for want of memory ({error})."
        return
    tidy(done)
    job.notes = [
        output.data["text/plain"]
        for cell in done.cells
        for output in cell.get("outputs", [])
        if output.get("metadata", {}).get("windrel_warning")
    ]
    nbformat.write(done, saved)


class _Engine(papermill.engines.NBClientEngine):  # type: ignore[misc]
    """papermill's engine, on a kernel manager of ours that the client shuts down when done."""

    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> Any:
        client = papermill.clientwrap.PapermillNotebookClient(
            nb_man,
            options["kernel_manager"],
            kernel_name=kernel_name,
            on_cell_executed=options["on_cell_executed"],
            extra_arguments=["--IPKernelApp.log_level=CRITICAL"],
        )
        client.owns_km = True
        return client.execute()


papermill.engines.papermill_engines.register("windrel", _Engine)


def write_html(job: Job) -> None:
    """An HTML copy beside the executed notebook."""
    saved = job.folder / job.notebook.path.name
    notebook = nbformat.read(saved, as_version=4)
    with warnings.catch_warnings(action="ignore"):
        page, _ = HTMLExporter().from_notebook_node(notebook, {"metadata": {"name": saved.stem}})
    # Links between notebooks lead to their HTML copies.
    page = re.sub(r'href="((\d\d)_\w+)\.ipynb', r'href="../\2/\1.html', page)
    saved.with_suffix(".html").write_text(page, encoding="utf-8")


def run_all(
    jobs: Sequence[Job],
    workers: int,
    *,
    on_cell: Callable[[], object] = lambda: None,
    on_done: Callable[[Job], object] = lambda _: None,
    stop_at_error: bool = False,
) -> None:
    """Run the jobs. `on_done` hears of each one that was not cut short."""
    for noisy in ("papermill", "traitlets", "blib2to3"):
        logging.getLogger(noisy).setLevel(logging.CRITICAL)
    # Kernels share the cores; threads inside each would only get in one another's way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    kernels, one_at_a_time = _Kernels(), threading.Lock()

    def work(job: Job) -> None:
        if kernels.stopped.is_set():
            return
        _execute(job, kernels, on_cell)
        with one_at_a_time:
            if kernels.stopped.is_set():
                job.error = None
                return
            on_done(job)
            if job.error and stop_at_error:
                kernels.stopped.set()

    with ThreadPoolExecutor(workers) as pool:
        futures = [pool.submit(work, job) for job in jobs]
        try:
            while wait(futures, timeout=0.2).not_done and not kernels.stopped.is_set():
                pass
        finally:
            with _interrupts_ignored():
                while not all(future.done() for future in futures):
                    kernels.kill()
                    wait(futures, timeout=0.1)
    for future in futures:
        future.result()


@contextlib.contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """A second Ctrl-C must not cut the clearing up short."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
