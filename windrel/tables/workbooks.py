"""The sheets of an .xlsx, .xls or .ods workbook, through calamine."""

import datetime
import io
from typing import Any

from python_calamine import CalamineWorkbook

from windrel.errors import InputError, TooLarge
from windrel.tables import cell_faults


class Unreadable(str):
    """Stands in a cell that has no value, and says why."""


def read(content: bytes, source: str) -> dict[str, list[list[Any]]]:
    """Each sheet's rows. A number stays one, so that no decimal mark need be guessed."""
    try:
        faults = cell_faults.find(content, source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        found = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (TooLarge, KeyboardInterrupt):
        raise
    except BaseException:  # A panic in calamine is no Exception.
        raise InputError(f"{source} is not a workbook, or it is damaged or locked.") from None
    result = {name: [[_cell(cell) for cell in row] for row in rows] for name, rows in found.items()}
    for fault in faults:
        rows = result[fault.sheet]
        rows += [[] for _ in range(fault.row + 1 - len(rows))]
        cells = rows[fault.row]
        cells += [""] * (fault.column + 1 - len(cells))
        # People write #N/A on purpose, for a value that does not exist.
        cells[fault.column] = "" if fault.error == "#N/A" else Unreadable(fault)
    return result


def _cell(value: Any) -> str | float:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value).removesuffix(" 00:00:00") if isinstance(value, datetime.date) else str(value)
