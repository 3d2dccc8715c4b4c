"""Which files a run really reads, so that its results are reused only while those are unchanged."""

import os
import site
import sys
from pathlib import Path
from typing import Any

from windrel import workbook
from windrel.report import writing

# What another program reads cannot be seen, so a run that starts one is never reused.
UNSEEN = "another program"
_STARTS_A_PROGRAM = ("subprocess.Popen", "os.system", "os.exec", "os.posix_spawn", "os.forkpty")


class Reads:
    """From now on, notes the digest of each file that this process opens, or folder it lists."""

    def __init__(self, results: Path) -> None:
        self._digests: dict[str, str | None] = {}
        self._written: set[str] = set()
        self._modules, self._busy, self._home = set(sys.modules), False, Path.cwd()
        system = [os.path.dirname(os.__file__), *site.getsitepackages(), "/proc", "/sys", "/dev"]  # noqa: PTH120
        self._apart = tuple(f"{folder}{os.sep}" for folder in [*system, results])
        sys.addaudithook(self._hear)

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event in _STARTS_A_PROGRAM:
            self._digests[UNSEEN] = "unseen"
        elif event in ("open", "os.listdir", "os.scandir", "sqlite3.connect") and not self._busy:
            self._busy = True
            try:
                if (
                    isinstance(arguments[0], int)
                    or "importlib" in sys._getframe(1).f_code.co_filename
                ):
                    return
                name = os.fsdecode(arguments[0] or ".")
                if event == "open" and arguments[2] & (os.O_WRONLY | os.O_TRUNC):
                    self._written.add(name)
                elif name not in self._written:
                    self.add(Path(name))
            finally:
                self._busy = False

    def add(self, path: Path) -> None:
        """Note a file as it is now."""
        name = str(path if Path.cwd() == self._home else path.absolute())
        is_code = path.suffix == ".pyc" or (
            path.suffix == ".py" and path.is_relative_to(workbook.PACKAGE)
        )
        if (
            name not in self._digests
            and not is_code
            and not f"{path.absolute()}{os.sep}".startswith(self._apart)
        ):
            self._digests[name] = writing.digest(path)

    def digests(self) -> dict[str, str | None]:
        """Of all that was read, with the user's own modules."""
        for name in set(sys.modules) - self._modules:
            if file := getattr(sys.modules[name], "__dict__", {}).get("__file__"):
                self.add(Path(file))
        return {
            name: digest
            for name, digest in self._digests.items()
            if name not in self._written or digest
        }
