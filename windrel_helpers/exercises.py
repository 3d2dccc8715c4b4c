"""Checks for the reader's answers, against the keys in `data/exercises`.

A key has the `answer`, a `lesson`, a `hint`, and `mistakes` as [value, hint] pairs. `figures` is
how many significant figures the question asks for, if more than two, and `probability` marks an
answer that might be given as a percentage.
"""

import math
import tomllib
from typing import Any

from windrel import workbook
from windrel.errors import InputError
from windrel.report.display import say

_FIGURES = 2
# Room for rounding along the way, in a sum done by hand.
_SLACK = 0.005


def exercise(number: str, answer: object) -> None:
    """Say whether the answer is right, and give a hint if it is not. None means unanswered."""
    say(feedback(number, answer))


def feedback(number: str, answer: object) -> str:
    """What `exercise` says."""
    key = _key(number)
    if answer is None:
        return f"Exercise {number} is not answered yet."
    right, figures = key["answer"], key.get("figures", _FIGURES)
    given = str(answer).strip() if isinstance(right, str) else _number(answer)
    if isinstance(given, float) and math.isnan(given):
        return "✗ Not yet. The answer is one number."
    for wrong, hint in key.get("mistakes", []):
        # Where a mistake and the answer round to the same figures, those figures are right.
        if _matches(given, wrong, figures) and not _is_rounding(given, right, figures):
            return "✗ Not yet. " + hint
    if _matches(given, right, figures):
        return "✓ Right. " + key["lesson"]
    return "✗ Not yet. " + (key["hint"] if isinstance(given, str) else _hint(given, key))


def _hint(given: float, key: dict[str, Any]) -> str:
    if key.get("probability") and (given > 1 or _matches(given / 100, key["answer"], _FIGURES)):
        return (
            "That looks like a percentage. Give it as a number from 0 to 1, such as 0.25 for 25%."
        )
    if "figures" in key and _matches(given, key["answer"], _FIGURES):
        return f"That is close, but this question needs {key['figures']} significant figures."
    rounded = (hint for wrong, hint in key.get("mistakes", []) if _matches(given, wrong, _FIGURES))
    return next(rounded, key["hint"])


def _key(number: str) -> dict[str, Any]:
    file = workbook.data_file(f"exercises/{number.partition('.')[0]:0>2}.toml")
    keys = tomllib.loads(file.read_text(encoding="utf-8")) if file.exists() else {}
    if number not in keys:
        raise InputError(f"There is no exercise {number} in {file}.")
    return keys[number]


def _number(answer: Any) -> float:
    try:
        if isinstance(answer, str) and answer.strip().endswith("%"):
            return float(answer.strip().removesuffix("%")) / 100
        return float(answer)
    except (TypeError, ValueError):
        return math.nan


def _is_rounding(given: float | str, right: float | str, figures: int) -> bool:
    return not isinstance(right, str) and given == float(f"{right:.{figures}g}")


def _matches(given: float | str, expected: float | str, figures: int) -> bool:
    """Whether `given` is `expected`, rounded to `figures` significant figures or to more."""
    if isinstance(given, str) or isinstance(expected, str):
        return str(given).casefold() == str(expected).casefold()
    if not expected or not math.isfinite(expected):
        return given == expected
    unit = 10.0 ** (math.floor(math.log10(abs(expected))) - figures + 1)
    near = abs(given - expected) <= unit / 2 * (1 + 1e-9)
    if figures > _FIGURES:
        return near
    is_rounded = math.isclose(given / unit, round(given / unit)) if near else False
    return is_rounded or math.isclose(given, expected, rel_tol=_SLACK)
