"""Running a notebook's cells in this process, with IPython, and keeping what they show."""

import base64
import contextlib
import importlib
import io
import os
import sys
from collections.abc import Callable, Iterable
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import windrel_helpers

Cell = dict[str, Any]


class _Publisher(DisplayPublisher):
    def publish(self, data: Any, metadata: Any = None, *_: Any, **__: Any) -> None:
        Shell.instance().show(data, metadata)

    def clear_output(self, wait: bool = False) -> None:
        Shell.instance().outputs.clear()


class _ResultHook(DisplayHook):
    def write_output_prompt(self) -> None:
        """A notebook has prompts of its own."""

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        Shell.instance().show(format_dict, md_dict)


class _Stream(io.TextIOBase):
    def __init__(self, name: str) -> None:
        self.name = name

    def write(self, text: str) -> int:
        outputs = Shell.instance().outputs
        if not outputs or outputs[-1].get("name") != self.name:
            outputs.append({"output_type": "stream", "name": self.name, "text": ""})
        outputs[-1]["text"] += text
        return len(text)


class Shell(InteractiveShell):
    """What a kernel does with cells, less the process and sockets that are slow to start."""

    outputs: list[dict[str, Any]]

    def enable_gui(self, gui: str | None = None) -> None:
        """Figures go into the notebook, so no window is needed."""

    def show(self, data: dict[str, Any], metadata: Any) -> None:
        # A widget dies with its kernel. The picture beside it stays.
        plain = {
            mime: base64.b64encode(value).decode() if isinstance(value, bytes) else value
            for mime, value in data.items()
            if "jupyter.widget" not in mime
        }
        self.outputs.append(
            {"output_type": "display_data", "data": plain, "metadata": metadata or {}}
        )

    def _showtraceback(self, etype: Any, evalue: Any, stb: list[str]) -> None:
        error = {"ename": etype.__name__, "evalue": str(evalue), "traceback": stb}
        self.outputs.append({"output_type": "error", **error})

    def run_cells(
        self, cells: Iterable[Cell], on_cell: Callable[[], object]
    ) -> tuple[Cell, BaseException] | None:
        """Fill in the cells' outputs. Gives the first cell that fails, and its error."""
        streams: list[Any] = [_Stream("stdout"), _Stream("stderr")]
        for count, cell in enumerate(cells, 1):
            self.outputs = cell["outputs"] = []
            cell["execution_count"] = count
            with contextlib.redirect_stdout(streams[0]), contextlib.redirect_stderr(streams[1]):
                result = self.run_cell(cell["source"], store_history=True)
            error = result.error_before_exec or result.error_in_exec
            if isinstance(error, SystemExit) and not error.code:
                break
            if error and "raises-exception" not in cell["metadata"].get("tags", []):
                return cell, error
            on_cell()
        return None


def warm_up() -> Shell:
    """The shell, with all that the notebooks import already loaded."""
    if not Shell.initialized():
        os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")
        # Where this optional checker is found, jsonschema takes seconds to load it, to no purpose.
        sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
        for name in dir(windrel_helpers):
            getattr(windrel_helpers, name)
        importlib.import_module("scipy.integrate")
        main = sys.modules["__main__"]
        config = Config(HistoryManager={"enabled": False})
        Shell.instance(config=config, display_pub_class=_Publisher, displayhook_class=_ResultHook)
        sys.modules["__main__"] = main
    return Shell.instance()
