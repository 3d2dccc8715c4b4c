import shutil
import signal
import sys
from types import SimpleNamespace

import nbformat
import pytest
from click.testing import CliRunner

from windrel.cli.commands import main
from windrel.workbook import SHIPPED

from harness import NOTEBOOKS


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command in this process, from tmp_path. That saves a second of imports each time."""
    monkeypatch.chdir(tmp_path)
    stops = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    handlers = {stop: signal.getsignal(stop) for stop in stops}

    def invoke(words, *more):
        done = CliRunner().invoke(main, [*words.split(), *map(str, more)], catch_exceptions=False)
        return SimpleNamespace(returncode=done.exit_code, stdout=done.stdout, stderr=done.stderr)

    yield invoke
    for stop, handler in handlers.items():
        signal.signal(stop, handler)


@pytest.fixture
def toy(tmp_path):
    """Writes a user's own notebook. A cell is its code, or its code and a tag."""

    def write(name, *cells, parameters="x = 0\nname = ''"):
        tagged = [(f"{parameters}\noutput_dir = None", "parameters")]
        tagged += [(cell,) if isinstance(cell, str) else cell for cell in cells]
        code = [nbformat.v4.new_code_cell(text, metadata={"tags": tags}) for text, *tags in tagged]
        kernel = {"name": "python3", "display_name": "Python", "language": "python"}
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        nbformat.write(nbformat.v4.new_notebook(cells=code, metadata={"kernelspec": kernel}), path)
        return path

    return write


@pytest.fixture
def copy_of():
    """Makes a copy of the workbook with one notebook in it, and gives that notebook."""

    def make(key, folder):
        shutil.copytree(SHIPPED / "data", folder / "data")
        (folder / "notebooks").mkdir()
        return shutil.copy(NOTEBOOKS[key], folder / "notebooks" / NOTEBOOKS[key].name)

    return make


@pytest.fixture
def edit():
    """Changes the source of a notebook's cell of parameters, or of its last code cell."""

    def change(path, rewrite, *, last=False):
        notebook = nbformat.read(path, 4)
        code = [cell for cell in notebook.cells if cell.cell_type == "code"]
        tagged = [cell for cell in code if "parameters" in cell.metadata.get("tags", [])]
        cell = code[-1] if last else tagged[0]
        before, cell.source = cell.source, rewrite(cell.source)
        assert cell.source != before
        nbformat.write(notebook, path)

    return change


@pytest.fixture
def spawning():
    """The command as it is off Linux, where there is no fork."""
    script = (
        "import os; from windrel.cli import commands, direct;"
        "direct.START_METHOD = 'spawn'; os.fork = None; commands.main()"
    )
    return [sys.executable, "-c", script]
