"""Ages from an asset register's dates, in years of 365.25 days."""

import numpy as np

from windrel.arrays import Floats
from windrel.errors import InputError
from windrel.lifedata.reading.columns import holds_dates
from windrel.tables import dates
from windrel.tables.table import Table

_YEAR = np.timedelta64(round(365.25 * 86_400), "s")


def ages(
    table: Table, status: np.ndarray | None, today: np.datetime64 | None, order: str | None
) -> tuple[Floats, np.ndarray, Floats, list[str]]:
    """Each unit's age, whether it failed, its entry age, and notes."""
    dated_entry = "entry" in table and holds_dates(table, table.places["entry"])
    roles = ["installed", "failed", "removed", *["entry"] * dated_entry]
    found = dates.in_columns([(table, role) for role in roles], order, zoned=True)
    installed, failed_on, removed, *entered = (stamps.clock for stamps in found)
    table.require(
        dates.is_recent(installed),
        "installed",
        "the date of installation is missing, or is not real",
    )
    failed_on, removed = map(dates.without_placeholders, (failed_on, removed))
    failed = ~np.isnat(failed_on) if status is None else status != "running"
    if status is None and "failed" not in table:
        raise InputError(
            f"{table.source}: if '{table.headers['removed']}' holds dates of failure, name it with "
            "failed_column. Otherwise name the column that says which units failed with "
            "event_column."
        )
    end, last = np.fmin(failed_on, removed), "failed" if "failed" in table else "removed"
    table.require(~(failed & np.isnat(end)), last, "the unit failed, and the date is missing")
    table.require(
        failed | np.isnat(failed_on) | (status is None),
        last,
        "the status says that the unit did not fail, yet here is '{}'",
    )
    table.require(~(end < installed), last, "'{}' is before the date of installation")
    notes = []
    if today is not None:
        if later := int(((end > today) | (installed > today)).sum()):
            notes.append(
                f"{later:,} rows have a date after as_of, and are taken as they stood on that day."
            )
        failed, end = failed & (end <= today), np.maximum(np.fmin(end, today), installed)
    elif np.isnat(end).any():
        raise InputError(
            f"{table.source} has units that are still running. Set as_of to the date on which they "
            "were last known to run, such as 2025-12-31."
        )
    time = (end - installed) / _YEAR
    entry = ((entered[0] - installed) / _YEAR).clip(0) if dated_entry else table.numbers("entry")[0]
    return time, failed, entry, notes
