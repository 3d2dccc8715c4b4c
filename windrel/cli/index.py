"""index.html: each notebook's answer and notes, for earlier runs too, and then the scoreboard."""

import json
import os
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

from windrel.cli import outputs, pages
from windrel.cli.jobs import Extent, Job
from windrel.errors import InputError
from windrel.report import display, text, verdicts, writing

_TITLE = "windrel results"
# A run of the report alone leaves no notebook to read its answer from, so the answer is kept here.
_REPORTS = ".reports.json"


@dataclass(frozen=True)
class _Entry:
    """What the index says of one folder of results. `report` is the digest of its report.html."""

    folder: str
    title: str
    answer: str
    notes: list[str]
    report: str | None
    copy: str | None = None


def file_in(out: Path) -> Path:
    """index.html, unless that is the user's own."""
    for file in (out / "index.html", out / "windrel-index.html"):
        if not os.path.lexists(file) or writing.is_result(file) or _is_from_a_release(file):
            return file
    raise InputError(f"The results would replace '{file}', which windrel did not write.")


def write(file: Path, jobs: Iterable[Job]) -> None:
    """Write the index of the folder that `file` is in, once these jobs' results are there."""
    out = file.parent
    reports = _reports_alone(out, jobs)
    entries = [*map(_of_notebook, pages.copies_in(out)), *reports]
    entries.sort(key=lambda entry: (not entry.answer, entry.folder))
    board = verdicts.scoreboard(findings=True).reset_index().astype(str)
    page = pages.TEMPLATES.get_template("index.html.j2").render(
        title=_TITLE, entries=entries, heading=display.WARNING, board=text.table_html(board)
    )
    file.unlink(missing_ok=True)
    writing.write_results(out, "index", {file.name: page.encode(errors="replace")}, ())
    if reports or (out / _REPORTS).exists():
        (out / _REPORTS).write_text(json.dumps([*map(asdict, reports)]), encoding="utf-8")


def _is_from_a_release(file: Path) -> bool:
    """Earlier releases kept no record of their index, and did not name themselves in it."""
    page = file.read_bytes() if file.is_file() else b""
    return f"<title>{_TITLE}<".encode() in page and b'name="generator"' not in page


def _of_notebook(copy: Path) -> _Entry:
    cells = pages.cells_of(copy.with_suffix(".ipynb"))
    return _Entry(
        copy.parent.name,
        pages.title(copy, cells),
        outputs.answer(cells),
        outputs.notes(cells),
        writing.digest(copy.with_name("report.html")),
        copy.name,
    )


def _reports_alone(out: Path, jobs: Iterable[Job]) -> list[_Entry]:
    """The entries of these jobs that ran no notebook, and of earlier ones that still stand."""
    try:
        earlier = [_Entry(**entry) for entry in json.loads((out / _REPORTS).read_bytes())]
    except (OSError, ValueError, TypeError):
        earlier = []
    entries = {
        entry.folder: entry
        for entry in earlier
        if entry.report == writing.digest(out / entry.folder / "report.html")
    }
    for job in jobs:
        key, outcome = job.notebook.key, job.outcome
        entries.pop(key, None)
        if job.extent is Extent.REPORT:
            report = writing.digest(job.home / "report.html")
            entries[key] = _Entry(key, outcome.title, outcome.answer, outcome.notes, report)
    return list(entries.values())
