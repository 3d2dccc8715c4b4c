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
NO_GROUP = "(blank)"
_SAYS_WHICH_FAILED = {"event", "by", "failed", "failure_age"}
_PLAINLY_DIFFERENT = 0.001
_MOST_LEVELS = 40
_MOST_ROWS_TESTED = 20_000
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


def on_spare_columns(table: Table, named: Named, lives: pd.DataFrame) -> list[str]:
    """A note for each column that could change the answer, and one for the rest together."""
    if len(lives) > _MOST_ROWS_TESTED:
        lives = lives.sample(_MOST_ROWS_TESTED, random_state=0)
    on_levels, notes, dated, routine = [], [], [], []
    for place, name in zip(table.spare, table.unused, strict=True):
        kind = could_be(table, place)
        if holds_dates(table, place):
            dated.append(name)
        elif note := _on_levels(table, named, place, lives):
            on_levels.append(note)
        elif kind and not _names_the_rows(table, place):
            notes.append(
                f"The column '{name}' is not used, and could change the answer. If it holds "
                f"{_IF_IT_HOLDS[kind]}. If it sets the units apart, name it with group_column."
            )
        else:
            routine.append(name)
    if dated:
        note = f"The dates in {listed(dated)} are not used."
        if not is_register(table):
            note += " To take the ages from dates, set installed_column and failed_column."
        notes.append(f"{note} Name any dates on which units left service with removed_column.")
    if routine:
        notes.append(f"{ROUTINE} {listed(routine)}.")
    return on_levels + notes


def _names_the_rows(table: Table, place: int) -> bool:
    name = table.header[place]
    is_distinct = len(table.sample(place)) == min(len(table), 2000)
    return bool(re.search(WORDS["headers"]["naming"], name)) and is_distinct and not age_role(name)


def _on_levels(table: Table, named: Named, place: int, lives: pd.DataFrame) -> str:
    """A note on a spare column that may tell of groups that differ, or of units that have left."""
    name = table.header[place]
    levels = replace(table, places={"group": place}).names("group", required=False)
    by_level = lives.assign(group=levels.codes[lives.index])
    failed_levels = set(by_level["group"][by_level["event"] == 1])
    running_levels = set(fitting.still_running(by_level)["group"])
    values = list(levels.categories[sorted(running_levels)[:_MOST_LEVELS]])
    differ = _levels_differ(by_level)
    # A column of what became of each unit also differs in its lives, and is no group.
    has_word = len(values) > 1 and any(map(statuses.speaks_of_removal, [name, *values]))
    is_outcome = has_word or (bool(values) and failed_levels.isdisjoint(running_levels))

    sentences = []
    if differ and not is_outcome:
        sentences.append(
            f"The lives differ by '{name}', so one answer for all the rows may suit none of them. "
            f"Set group_column to '{name}' for an answer for each."
        )
    could_be_outcome = differ and 1 < len(values) <= 3 and not running_levels <= failed_levels
    if (has_word or could_be_outcome) and not named.get("removed"):
        sentences.append(
            f"The units that are taken as still running have {listed(values)} in '{name}'. If any "
            f"of these mean that a unit has left service, set removed_column to '{name}=' and "
            "those values, and a forecast will leave them out."
        )
    return " ".join(sentences)


def _levels_differ(lives: pd.DataFrame) -> bool:
    """Whether the lives plainly differ by `group`, where that has few values for its rows."""
    most = min(max(MOST_GROUPS, len(lives) // 4), _MOST_LEVELS)
    if not 1 < lives["group"].nunique() <= most:
        return False
    return significance.cautious_log_rank_p_value(lives) < _PLAINLY_DIFFERENT


def on_roles(table: Table, named: Named, lives: pd.DataFrame, *, is_counted: bool) -> Iterator[str]:
    """Notes on what the columns in use were taken to mean. `is_counted`: events are numbers."""
    headers = table.headers
    if not _SAYS_WHICH_FAILED & set(headers) and "mode" in table:
        modes = [mode for mode in pd.unique(lives["mode"]) if mode]
        yield (
            f"Units with the mode {listed(modes)} are taken as failed, and others as running. If a "
            "column says which failed, name it with event_column. List any of these modes that are "
            f"removals without a failure in removed_column, after '{headers['mode']}='."
        )
    elif not _SAYS_WHICH_FAILED & set(headers) and not named.get("event"):
        yield (
            "No column says which units failed, so every age is taken as a failure. Units that "
            "still run belong in the file too, with a column named by event_column."
        )
    if guessed := statuses.guessed_running(table, named):
        yield (
            f"Units with {listed(guessed)} in '{headers['event']}' are taken as not failed. Add "
            "any of these that are failures to event_column, after commas. List any that have left "
            f"service in removed_column, after '{headers['event']}='."
        )
    if "group" in table and _has_groups_only_for_failures(lives):
        yield (
            f"'{headers['group']}' is given only for the units that failed, so each group's life "
            "is far too short. Fill it in for the others, or set group_column to none."
        )
    if "age_today" in table:
        yield (
            f"'{headers['age_today']}' follows the date of installation, even for units that have "
            "failed, so the ages are taken from the dates. To use that column, name it with "
            "time_column."
        )
    failures = words.counted(fitting.count_failures(lives), "failure")
    if "count" in table and is_counted:
        yield _on_failures_among_units(table, lives)
    elif is_counted and "running" not in table:
        yield (
            f"'{headers['event']}' is taken as how many units failed at each age, which makes "
            f"{failures} and no unit that still runs. If it counts the repairs of one unit, give "
            "a row for each repair, at its own age, and name the unit with history_column."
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


def _has_groups_only_for_failures(lives: pd.DataFrame) -> bool:
    is_blank, is_sound = lives["group"] == NO_GROUP, lives["event"] == 0
    return bool(is_sound.any() and is_blank[is_sound].all() and not is_blank.all())


def _on_failures_among_units(table: Table, lives: pd.DataFrame) -> str:
    event, count = table.headers["event"], table.headers["count"]
    failures = words.counted(fitting.count_failures(lives), "failure")
    units = words.counted(lives["count"].sum(), "unit")
    note = (
        f"'{event}' is taken as how many of the '{count}' failed at each age, and the rest as "
        f"running, which makes {failures} among {units}."
    )
    if set(table.sample(table.places["event"])) <= {"0", "1"}:
        note += f" If 1 means that all of a row failed, set event_column to '{event}=1'."
    if lives.groupby("time")["count"].sum().is_monotonic_decreasing:
        note += f" If '{count}' counts all that reached the age, subtract the next age's from each."
    return note
