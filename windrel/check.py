"""Checks for notebook parameters. Each returns the clean value, or names the parameter at fault.

papermill hands over some numbers, and all lists, as text, so every check also takes text.
"""

import glob
import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from windrel import workbook
from windrel.errors import InputError, listed, nearest

__all__ = [
    "choice",
    "date_order",
    "encoding",
    "integer",
    "number",
    "numbers",
    "path",
    "paths",
    "text",
    "texts",
]

ENCODINGS = "cp1251 (Cyrillic), gbk (Chinese), cp932 (Japanese) or cp949 (Korean)"
# Products and ratios of a few such numbers still fit in a float.
_SMALLEST, _LARGEST = 1e-60, 1e60


def number(
    name: str,
    value: object,
    *,
    at_least: float = -math.inf,
    above: float = -math.inf,
    at_most: float = math.inf,
    below: float = math.inf,
) -> float:
    """A finite number within the bounds."""
    try:
        parsed = float(str(value))
    except ValueError:
        parsed = math.nan
    if not math.isfinite(parsed):
        raise InputError(f"{name} must be a number, such as 0.5 or 1e-5, not {value!r}.")
    for holds, rule in [
        (parsed >= at_least, f"at least {at_least:g}"),
        (parsed > above, f"above {above:g}"),
        (parsed <= at_most, f"at most {at_most:g}"),
        (parsed < below, f"below {below:g}"),
        (not parsed or _SMALLEST <= abs(parsed) <= _LARGEST, "between 1e-60 and 1e60 in size"),
    ]:
        if not holds:
            raise InputError(f"{name} must be {rule}, not {value}.")
    return parsed


def integer(name: str, value: object, *, at_least: int = 0, at_most: float = math.inf) -> int:
    """A whole number within the bounds; 1e4 is one."""
    parsed = number(name, value, at_least=at_least, at_most=at_most)
    if not parsed.is_integer():
        raise InputError(f"{name} must be a whole number, not {value}.")
    # A long seed has more digits than a float keeps.
    return int(str(value)) if str(value).isdecimal() else int(parsed)


def text(value: object) -> str | None:
    """Text without stray spaces, or None where it is blank."""
    return None if value is None else str(value).strip() or None


def texts(value: object) -> list[str]:
    """A list, or comma-separated text, as a list of texts."""
    if value is None:
        return []
    if isinstance(value, list | tuple):
        parts = [str(part) for part in value]
    else:
        whole = str(value).strip()
        if whole.startswith("[") and whole.endswith("]"):
            parts = [part.strip().strip("'\"") for part in whole[1:-1].split(",")]
        else:
            parts = whole.split(",")
    return [part.strip() for part in parts if part.strip()]


def numbers(name: str, value: object, *, count: int | None = None, **bounds: float) -> list[float]:
    """One number or more, each within the bounds of `number`."""
    parsed = [number(name, part, **bounds) for part in texts(value)]
    if not parsed or count not in (None, len(parsed)):
        raise InputError(f"{name} must hold {count or 'one or more'} numbers, not {value!r}.")
    return parsed


def choice(name: str, value: object, options: Sequence[str]) -> str:
    """One of the options, in any letter case."""
    chosen = str(value).strip().casefold()
    if chosen not in options:
        raise InputError(
            f"{name} must be one of {listed(options)}, not {value!r}.{nearest(chosen, options)}"
        )
    return chosen


def _places(given: str) -> list[Path]:
    """Where a path may lead. JupyterLab starts a kernel in notebooks/, below the workbook's top."""
    plain = Path(os.path.expanduser(given))  # noqa: PTH111 (Path's raises for an unknown user)
    root = workbook.root()
    in_workbook = Path.cwd().is_relative_to(root) or plain.is_relative_to("data/examples")
    return [plain, root / plain] if in_workbook else [plain]


def _exists(place: Path) -> bool:
    return os.path.exists(place) or any(glob.iglob(str(place), recursive=True))  # noqa: PTH110, PTH207


def path(name: str, value: object, default: Any = None) -> Any:
    """An existing file or folder, or a pattern that fits some; `default` for a blank."""
    if (given := text(value)) is None:
        return default
    if found := next(filter(_exists, _places(given)), None):
        return found
    folders = list(dict.fromkeys(place.absolute().parent for place in _places(given)))
    beside = [file.name for folder in folders if os.path.isdir(folder) for file in folder.glob("*")]  # noqa: PTH112
    raise InputError(
        f"{name}: there is no '{given}'. It was looked for in {' and in '.join(map(str, folders))}."
        + nearest(Path(given).name, beside)
    )


def paths(name: str, value: object, default: Path) -> list[Path]:
    """One existing path or several. A comma in the name of an existing file is kept."""
    whole = isinstance(value, str | Path) and any(map(os.path.exists, _places(str(value).strip())))
    return [path(name, part, default) for part in ([value] if whole else texts(value) or [""])]


def encoding(value: object) -> str | None:
    """The name of a text encoding, or None where it is blank."""
    if (name := text(value)) is not None:
        try:
            "text".encode(name)
        except (LookupError, ValueError):
            raise InputError(
                f"encoding must be a name such as {ENCODINGS}, not '{name}'."
            ) from None
    return name


def date_order(value: object) -> str | None:
    """dmy, mdy or ymd, or None where it is blank."""
    return text(value) and choice("date_order", value, ["dmy", "mdy", "ymd"])
