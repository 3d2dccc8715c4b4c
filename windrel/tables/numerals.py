"""Numbers as people write them: with a decimal point or comma, and with grouped thousands."""

import re
from collections.abc import Iterable

_SIGNS = str.maketrans({"−": "-", "\u00a0": " ", "\u202f": " ", "’": " ", "'": " "})
_STYLES = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} ]\d{{3}})+)(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}


def readings(text: str) -> dict[str, float]:
    """The value of the text under each decimal mark that can read it."""
    plain = text.translate(_SIGNS)
    return {
        mark: float(plain.replace(" ", "").replace(group, "").replace(mark, "."))
        for mark, group in (".,", ",.")
        if _STYLES[mark].fullmatch(plain)
    }


def decimal_mark(texts: Iterable[str], delimiter: str) -> str | None:
    """The mark that a table's numbers give away, or None where they give none or both."""
    marks = {mark for values in map(readings, texts) if len(values) == 1 for mark in values}
    if marks:
        return marks.pop() if len(marks) == 1 else None
    # With no evidence, 1.234 is a decimal unless semicolons suggest a decimal-comma country.
    return ",?" if delimiter == ";" else ".?"


def value(text: str, mark: str | None) -> float:
    """The number, or a ValueError that says what is wrong with the text."""
    values = readings(text)
    if not values:
        raise ValueError(f"'{text}' is not a number")
    if len(set(values.values())) == 1:
        return next(iter(values.values()))
    if mark and (mark in values or mark[0] in text):
        return values[mark[0]]
    raise ValueError(
        f"'{text}' could be {values['.']:g} or {values[',']:g}; write it with no thousands "
        "separator"
    )
