"""The runs of a sweep that are finished, and whether each still holds."""

import functools
import hashlib
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from windrel import workbook
from windrel.cli.execute import Job
from windrel.cli.notebooks import Notebook, Parameters
from windrel.report import writing

_RECORD = "finished.json"


class Finished:
    """The folders in `runs`, each named after the code and the parameters that made it."""

    def __init__(self, notebook: Notebook, runs: Path) -> None:
        self._runs = runs
        package = sorted(
            f for f in workbook.PACKAGE.rglob("*") if f.suffix in (".py", ".toml", ".j2")
        )
        sources = [
            [cell["source"], cell["metadata"].get("tags")] for cell in notebook.content["cells"]
        ]
        self._code = _digest([sources, *map(writing.digest, package)])
        self._digest_now = functools.cache(lambda name: writing.digest(Path(name)))

    def key(self, parameters: Parameters) -> str:
        """The name of a run's folder."""
        return _digest([self._code, parameters])[:16]

    def get(self, key: str, *, numbers_only: bool) -> dict[str, Any] | None:
        """A run's record, if it wrote all that is wanted, and all that it read is unchanged."""
        try:
            record = json.loads((self._runs / key / _RECORD).read_bytes())
            holds = record["workbook"] == str(workbook.root()) and all(
                self._digest_now(name) == digest for name, digest in record["read"].items()
            )
            return record if holds and record["numbers_only"] <= numbers_only else None
        except (OSError, ValueError, KeyError):
            return None

    def keep(self, job: Job) -> dict[str, Any]:
        """Put a run in its place if it succeeded, and give its record."""
        record = asdict(job.outcome) | {"results": {}, "numbers_only": job.numbers_only}
        record["workbook"] = str(workbook.root())
        if not job.outcome.error:
            if (results := job.folder / "results.json").exists():
                record["results"] = json.loads(results.read_bytes())
            (job.folder / _RECORD).write_text(json.dumps(record), encoding="utf-8")
            inputs = [job.notebook.path, *map(Path, job.outcome.read)]
            writing.deliver([writing.Delivery(job.folder, job.home, "sweep")], inputs)
        return record


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
