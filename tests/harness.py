"""Ways to run the product from a test: in this process, or as a user would."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

import pytest

from windrel_helpers import workbook
from windrel_helpers.showing import sliders, text

SHARED = workbook.ROOT.parent / "shared"
NOTEBOOKS = {path.name[:2]: path for path in sorted(workbook.NOTEBOOKS.glob("*.ipynb"))}
WINDREL = [sys.executable, "-c", "from windrel_helpers.running.cli import main; main()"]


def shared(name):
    """Third parties' data, which is not part of the project."""
    if not (SHARED / name).exists():
        pytest.skip(f"needs third parties' data in ../shared/{name}")
    return SHARED / name


def cells(key, kind):
    found = json.loads(NOTEBOOKS[key].read_bytes())["cells"]
    return [c | {"source": "".join(c["source"])} for c in found if c["cell_type"] == kind]


@dataclass
class Run:
    names: dict = field(default_factory=dict)
    shown: list = field(default_factory=list)
    panels: list = field(default_factory=list)

    @property
    def text(self):
        return "\n".join(bundle["text/plain"] for bundle in self.shown)


def run_here(key, **parameters):
    """Run a notebook's cells with no kernel, so that its names and panels can be reached."""
    run, make_panel = Run(), sliders.Panel

    def keep_panel(*arguments):
        run.panels.append(make_panel(*arguments))
        return run.panels[-1]

    with (
        mock.patch.object(text, "display", lambda bundle, **_: run.shown.append(bundle)),
        mock.patch.object(sliders, "Panel", keep_panel),
    ):
        for cell in cells(key, "code"):
            exec(compile(cell["source"], f"{key} {cell['id']}", "exec"), run.names)
            if "parameters" in cell["metadata"].get("tags", []):
                assert set(parameters) <= set(run.names)
                run.names |= parameters
    return run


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
