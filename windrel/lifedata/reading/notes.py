"""What the reader assumed, and what it left unused, in the order of their effect on the answer."""

import re
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from windrel import words
from windrel.errors import InputError, listed
from windrel.lifedata import fitting, significance
from windrel.lifedata.reading import statuses
from windrel.lifedata.reading.columns import (
    MOST_GROUPS,
    Named,
    age_role,
    could_be,
    holds_dates,
    is_register,
)
from windrel.lifedata.reading.vocabulary import WORDS, header_is
from windrel.tables.table import Table

ROUTINE = "Columns not used:"
_SAYS_WHICH_FAILED = {"event", "by", "failed", "failure_age"}
_PLAINLY_DIFFERENT = 0.001
_IF_IT_HOLDS = {
    "status": "which units failed, name it with event_column; if those that left service, with "
    "removed_column",
    "count": "numbers of units or ages, name it with count_column, time_column or entry_column",
    "age": "ages, name it with time_column or entry_column",
}


def require_no_unused_status(table: Table, named: Named) -> None:
    """Refuse to take every row as a failure where a spare column could say otherwise."""
    if {*_SAYS_WHICH_FAILED, "mode"} & set(table.places) or named.get("event"):
        return
    for place in table.spare:
        kind = could_be(table, place)
        if kind == "status" or (kind is None and 1 < len(table.sample(place)) < 4 < len(table)):
            raise InputError(
                f"{table.source}: '{table.header[place]}' could say which units failed. Name it "
                "with event_column, or set that to 'none' if every row is a failure."
            )


def on_spare_columns(table: Table, lives: pd.DataFrame) -> list[str]:
    """A note for each column that could change the answer, and one for the rest together."""
    notes: list[str] = []
    routine = []
    for place, name in zip(table.spare, table.unused, strict=True):
        kind = could_be(table, place)
        if _p_value_of_levels(table, place, lives) < _PLAINLY_DIFFERENT:
            notes.insert(
                0,
                f"The lives differ by '{name}', so one answer for all the rows may suit none of "
                f"them. Set group_column to '{name}' for an answer for each.",
            )
        elif kind and not _names_the_rows(table, place):
            notes.append(
                f"The column '{name}' is not used, and could change the answer. If it holds "
                f"{_IF_IT_HOLDS[kind]}. If it sets the units apart, name it with group_column."
            )
        elif holds_dates(table, place):
            advice = "To take ages from them, set installed_column and failed_column."
            if is_register(table):
                advice = "If units left service on them, name the column with removed_column."
            notes.append(f"The dates in '{name}' are not used. {advice}")
        else:
            routine.append(name)
    if routine:
        notes.append(f"{ROUTINE} {listed(routine)}.")
    return notes


def _names_the_rows(table: Table, place: int) -> bool:
    name = table.header[place]
    is_distinct = len(table.sample(place)) == min(len(table), 2000)
    return bool(re.search(WORDS["headers"]["naming"], name)) and is_distinct and not age_role(name)


def _p_value_of_levels(table: Table, place: int, lives: pd.DataFrame) -> float:
    """The log-rank test on a column of a few levels, such as stresses; 1 for any other column."""
    if not 1 < len(table.sample(place)) <= MOST_GROUPS or holds_dates(table, place):
        return 1.0
    levels = replace(table, places={"group": place}).names("group", required=False)
    grouped = lives.assign(group=levels.codes[lives.index])
    by_level = grouped.groupby("group")
    only_repeats_the_status = (
        lives["event"].nunique() > 1 and by_level["event"].nunique().max() == 1
    )
    if only_repeats_the_status or by_level.ngroups > 2 * MOST_GROUPS:
        return 1.0
    return significance.cautious_log_rank_p_value(grouped)


def on_roles(table: Table, named: Named, lives: pd.DataFrame, *, is_counted: bool) -> Iterator[str]:
    """Notes on what the columns in use were taken to mean. `is_counted`: events are numbers."""
    headers = table.headers
    if not _SAYS_WHICH_FAILED & set(headers) and "mode" in table:
        modes = [mode for mode in pd.unique(statuses.modes(table)) if mode]
        yield (
            f"Units with the mode {listed(modes)} are taken as failed, and others as running. If a "
            "column says which failed, name it with event_column."
        )
    elif not _SAYS_WHICH_FAILED & set(headers) and not named.get("event"):
        yield (
            "No column says which units failed, so every age is taken as a failure. Units that "
            "still run belong in the file too, with a column named by event_column."
        )
    if guessed := statuses.guessed_running(table, named):
        yield (
            f"Units with {listed(guessed)} in '{headers['event']}' are taken as still running. Add "
            "any of these that are failures to event_column, after commas. List any that have left "
            f"service in removed_column, after '{headers['event']}='."
        )
    if "age_today" in table:
        yield (
            f"'{headers['age_today']}' follows the date of installation, even for units that have "
            "failed, so the ages are taken from the dates. To use that column, name it with "
            "time_column."
        )
    failures = words.counted(fitting.count_failures(lives), "failure")
    if "count" in table and is_counted:
        yield (
            f"'{headers['event']}' is taken as how many of the '{headers['count']}' failed at each "
            f"age, and the rest as running, which makes {failures}. If 1 means that all of a row "
            f"failed, set event_column to '{headers['event']}=1'."
        )
    elif header_is(table, "count", "weak_counts") and not named.get("count"):
        yield (
            f"'{headers['count']}' is taken as the number of units in each row, which makes "
            f"{failures}. If each row is one unit, set count_column to none."
        )
    if "count" in table and (blank := int(pd.isna(table.numbers("count")[0]).sum())):
        yield (
            f"'{headers['count']}' has no count in {words.counted(blank, 'row')}, taken as one "
            "unit each."
        )
