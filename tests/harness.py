"""Ways to run the product from a test: in this process, or as a user would."""

import io
import json
import os
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

import pandas as pd
import pytest

from windrel import workbook
from windrel.report import text
from windrel_helpers import Case, report, sliders

SHARED = workbook.ROOT.parent / "shared"
CASES = Path(__file__).with_name("cases")
NOTEBOOKS = {path.name[:2]: path for path in sorted(workbook.NOTEBOOKS.glob("*.ipynb"))}
WINDREL = [sys.executable, "-c", "from windrel.cli.commands import main; main()"]


def shared(name):
    """Third parties' data, which is not part of the project."""
    if not (SHARED / name).exists():
        pytest.skip(f"needs third parties' data in ../shared/{name}")
    return SHARED / name


def cells(key, kind):
    found = json.loads(NOTEBOOKS[key].read_bytes())["cells"]
    return [c | {"source": "".join(c["source"])} for c in found if c["cell_type"] == kind]


def tags(cell):
    return cell["metadata"].get("tags", [])


@dataclass
class Run:
    """What a notebook defined and showed. `case` is its own case, once that has run."""

    names: dict = field(default_factory=dict)
    shown: list = field(default_factory=list)
    panels: list = field(default_factory=list)
    case: Case | None = None

    @property
    def text(self):
        return "\n".join(bundle["text/plain"] for bundle in self.shown)

    @property
    def results(self):
        return json.loads(report._json(self.case.results))

    @property
    def answer(self):
        return self.case.answer

    @property
    def notes(self):
        return self.case.notes

    @property
    def tables(self):
        """The case's tables, as their CSV files would read."""
        self.case._complete()
        return {
            name.removesuffix(".csv"): pd.read_csv(io.BytesIO(content))
            for name, content in report._csvs(self.case._tables).items()
        }


def run_cells(code, parameters):
    """Run code cells with no kernel, so that their names and panels can be reached."""
    run, make_panel, show_answer = Run(), sliders.Panel, report._show_answer

    def keep_panel(*arguments):
        run.panels.append(make_panel(*arguments))
        return run.panels[-1]

    def keep_case(case):
        run.case = case
        show_answer(case)

    with (
        mock.patch.object(text, "display", lambda bundle, **_: run.shown.append(bundle)),
        mock.patch.object(sliders, "Panel", keep_panel),
        mock.patch.object(report, "_show_answer", keep_case),
    ):
        for cell in code:
            exec(compile(cell["source"], f"cell {cell['id']}", "exec"), run.names)
            if "parameters" in tags(cell):
                assert set(parameters) <= set(run.names)
                run.names |= parameters
    return run


def run_here(key, **parameters):
    """Run a whole notebook in this process."""
    return run_cells(cells(key, "code"), parameters)


def own_case(key, **parameters):
    """Run only the definitions, the parameters and the call. It draws only with an output_dir."""
    code = cells(key, "code")
    start = next(i for i, cell in enumerate(code) if "parameters" in tags(cell))
    needed = [cell for cell in code[:start] if "definitions" in tags(cell)] + code[start:]
    quick = {} if parameters.get("output_dir") else {report.NUMBERS_ONLY: "1"}
    with mock.patch.dict(os.environ, quick):
        return run_cells(needed, parameters)


def windrel(*arguments, cwd=None, command=WINDREL, **environment):
    return subprocess.run(
        [*command, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | environment,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=900,
    )


def results(folder):
    return json.loads((Path(folder) / "results.json").read_bytes())


def snapshot(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}
