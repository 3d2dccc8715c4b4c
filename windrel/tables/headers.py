"""What may be wrong with a table's top: a row of units, no header, or spaces for separators."""

import re
from collections.abc import Sequence

from windrel.tables import numerals

SPLIT_BY_SPACES = (
    "seems to have its columns separated by spaces. Save it with commas, semicolons or tabs "
    "between them."
)
_TIME = r"(?:h|hrs?|hours?|min|minutes?|s|sec|seconds?|d|days?|weeks?|months?|a|y|yrs?|years?)"
# Units that bear on how a column is read. They become part of its header, as in "Duration (min)".
_MEASURE = re.compile(rf"(?:1 ?/|/|per )? ?{_TIME}|km|miles|cycles|utc", re.IGNORECASE)
_OTHER_UNIT = re.compile(
    r"[kmg]?wh?|%|-|eur|usd|gbp|[€$£]|°c|m/s|text|date|(?=.*yy)[ymdhst:/.\- ]+|hh:mm(:ss)?",
    re.IGNORECASE,
)
_VALUE = re.compile(r"[+-]?\d[\d.,:/\- ]*")


def units_in(row: Sequence[str]) -> list[str] | None:
    """For a row of nothing but units, each column's unit of measure or ""; otherwise None."""
    units = [cell.strip("()[] ") for cell in row]
    filled = [unit for unit in units if unit not in ("", "-")]
    # Single letters alone might be names, as in a fault tree's table.
    if not any(len(cell) > 1 or cell == "h" for cell in row):
        return None
    if not filled or not all(_MEASURE.fullmatch(u) or _OTHER_UNIT.fullmatch(u) for u in filled):
        return None
    return [unit if _MEASURE.fullmatch(unit) else "" for unit in units]


def fault_in(rows: Sequence[Sequence[str]]) -> str | None:
    """Why no parameter could find a header among these first rows, if that is so."""
    rows = [row for row in rows if any(row)]
    if not rows:
        return None
    is_value = [[bool(_VALUE.fullmatch(cell)) for cell in row] for row in rows[:2]]
    if any(is_value[0]) and is_value[0] == is_value[-1]:
        return "has no header: its first row holds values. Put a row of column names above it."
    return SPLIT_BY_SPACES if is_split_by_spaces(rows) else None


def is_split_by_spaces(rows: Sequence[Sequence[str]]) -> bool:
    """Whether a lone column has as many words in every row, with a number among them."""
    if any(len(row) > 1 for row in rows):
        return False
    lines = [row[0] for row in rows if any(row)]
    widths = {len(line.split()) for line in lines}
    if len(widths) != 1 or widths == {1}:
        return False
    # "1 200" is one number, with its thousands grouped.
    not_numbers = [line for line in lines[1:] if not numerals.readings(line)]
    return any(numerals.readings(word) for line in not_numbers for word in line.split())
