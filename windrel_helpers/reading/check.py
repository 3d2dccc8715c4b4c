"""Checks for notebook parameters. Each returns the clean value, or names the parameter at fault.

papermill hands over some numbers, and all lists, as text, so every check also takes text.
"""

import math
from collections.abc import Sequence
from pathlib import Path

from windrel_helpers.errors import InputError, listed, nearest

__all__ = ["choice", "integer", "number", "numbers", "path", "paths", "text", "texts"]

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


def path(name: str, value: object, default: Path) -> Path:
    """An existing file or folder; `default` where the value is blank."""
    given = text(value)
    if given is None:
        return default
    found = Path(given).expanduser()
    if not found.exists():
        raise InputError(f"{name}: there is no '{given}' (looked from {Path.cwd()}).")
    return found


def paths(name: str, value: object, default: Path) -> list[Path]:
    """One existing path or several. A comma in the name of an existing file is kept."""
    whole = isinstance(value, str | Path) and Path(str(value)[:250]).expanduser().exists()
    return [path(name, part, default) for part in ([value] if whole else texts(value) or [""])]
