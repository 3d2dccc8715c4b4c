"""The runs of a sweep that are finished, and whether each still holds, so that it can be reused.

Only an analysis can say what it read. So the run of an edited notebook, or of a user's own, is
never taken to hold.
"""

import glob
import hashlib
import json
import os
import time
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any

from windrel import workbook
from windrel.cli.jobs import Extent, Job
from windrel.cli.notebooks import Notebook
from windrel.cli.values import Parameters
from windrel.report import writing

_RECORD = "finished.json"
_OUTPUTS = ("runs", "failed", "sweep.csv", "sweep.png")
_CODE = (".py", ".toml", ".j2")
_NUMERICAL_PACKAGES = ("numpy", "pandas", "scipy")


@dataclass
class Row:
    """What the table says of one run."""

    results: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    error: str | None = None


class Finished:
    """The folders in `out`/runs, each named after the code and the parameters that made it."""

    def __init__(self, notebook: Notebook, out: Path) -> None:
        self._notebook = notebook
        self._out = out
        self._began = time.time_ns()
        self._outputs = {out.resolve() / name for name in _OUTPUTS}
        self._states: dict[str, dict[str, str | None]] = {}
        cells = [[c["source"], c["metadata"].get("tags")] for c in notebook.content["cells"]]
        packages = sorted(workbook.PACKAGE.parent.glob("windrel*/__init__.py"))
        code = [f for p in packages for f in sorted(p.parent.rglob("*")) if f.suffix in _CODE]
        versions = [metadata.version(name) for name in _NUMERICAL_PACKAGES]
        self._code = _digest([cells, versions, *map(writing.digest, code)])
        # A lesson reads its paper's data. A user may keep large files there, so none is opened.
        data = self._files_in(workbook.root(notebook.path) / "data")
        self._data = _digest([[str(f), f.stat().st_size, f.stat().st_mtime_ns] for f in data])
        self.inputs: set[Path] = set()

    def key(self, parameters: Parameters) -> str:
        """The name of a run's folder."""
        return _digest([self._code, repr(sorted(parameters.items()))])[:16]

    def get(self, parameters: Parameters, extent: Extent) -> Row | None:
        """A finished run, if it wrote all that is wanted, and all that it read is unchanged."""
        folder = self._out / "runs" / self.key(parameters)
        try:
            record = json.loads((folder / _RECORD).read_bytes())
            read = record["inputs"]
            holds = (
                record["data"] == self._data
                and record["extent"] in (extent.name, Extent.WHOLE.name)
                and all((folder / name).exists() for name in record["files"])
                # A name may now lead to a nearer file than the one that was read.
                and record["named"] == self._named(parameters)
                and all(self._state(name) == state for name, state in read.items())
            )
            row = Row(**record["row"])
        except (OSError, ValueError, KeyError, TypeError):
            return None
        if not holds:
            return None
        self.inputs.update(map(Path, read))
        return row

    def keep(self, job: Job) -> Row:
        """Put a run in its place if it succeeded."""
        if job.outcome.error:
            return Row(error=job.outcome.error)
        try:
            row = Row(_results(job.folder / "results.json"), job.outcome.notes)
        except ValueError:
            return Row(error="Its results.json must hold names and values.")
        inputs = job.inputs()
        self.inputs.update(inputs)
        if job.outcome.inputs is not None:
            self._record(job, row, job.outcome.inputs)
        writing.deliver([writing.Delivery(job.folder, job.home, "sweep")], inputs)
        return row

    def _record(self, job: Job, row: Row, inputs: Iterable[str]) -> None:
        states = {name: self._state(name) for name in inputs}
        if any(self._has_changed(Path(file)) for state in states.values() for file in state):
            return  # There is no telling which version the run read.
        record = {
            "row": asdict(row),
            "extent": job.extent.name,
            "files": [file.name for file in job.folder.glob("[!.]*")],
            "data": self._data,
            "named": self._named(job.parameters),
            "inputs": states,
        }
        (job.folder / _RECORD).write_text(json.dumps(record), encoding="utf-8")

    def _named(self, parameters: Parameters) -> list[str]:
        return [str(path) for path in self._notebook.named_paths(parameters)]

    def _has_changed(self, file: Path) -> bool:
        """Since this sweep began."""
        try:
            status = file.stat()
        except OSError:
            return True
        return max(status.st_mtime_ns, status.st_ctime_ns) >= self._began

    def _state(self, name: str) -> dict[str, str | None]:
        """The digest of each file that the name of a file, folder or pattern leads to."""
        if name not in self._states:
            if os.path.isfile(name):  # noqa: PTH113 (Path's raises for a name that is too long)
                files = [Path(name)]
            else:
                places = [name] if Path(name).is_dir() else glob.glob(name, recursive=True)  # noqa: PTH207
                files = [file for place in places for file in self._files_in(Path(place))]
            self._states[name] = {str(file): writing.digest(file) for file in files}
        return self._states[name]

    def _files_in(self, path: Path, above: tuple[Path, ...] = ()) -> Iterator[Path]:
        """All but those that are hidden, and those that this sweep writes."""
        real = path.resolve()
        if real in above or self._outputs & {real, *real.parents}:  # A link may lead back up.
            return
        if path.is_file():
            yield path
        for child in sorted(path.glob("[!.]*")):
            yield from self._files_in(child, (*above, real))


def _results(file: Path) -> dict[str, Any]:
    results = json.loads(file.read_bytes()) if file.exists() else {}
    if not isinstance(results, dict):
        raise ValueError(file)
    return results


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
