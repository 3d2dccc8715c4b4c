"""Tables whose rows are not lives: the repairs of a unit, or its readings, on its own clock."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from windrel import words
from windrel.errors import InputError
from windrel.lifedata.reading.columns import could_be, is_register
from windrel.lifedata.reading.vocabulary import WORDS, words_of
from windrel.tables.table import Table, keys

# A pattern is believed if separate lives would fall into it with a smaller chance than this.
_RARE_UNDER_A_UNITS_NAME, _RARE_UNDER_ANY_NAME = 0.02, 1e-4
_UNUSUAL = 0.1
_IF_LIVES = "If each row is a life of its own, set history_column to none."


@dataclass(frozen=True)
class _Units:
    """The table's rows in order of unit and age. `follows` marks all but each unit's first."""

    rows: np.ndarray
    unit: np.ndarray
    age: np.ndarray
    follows: np.ndarray

    @classmethod
    def of(cls, table: Table, place: int, frame: pd.DataFrame) -> "_Units":
        cells = table.cells[place]
        unit = np.where(cells == "", -np.arange(len(cells)) - 1, pd.factorize(cells)[0])
        if is_register(table):  # A new date of installation starts a new clock.
            unit = unit * len(table) + pd.factorize(table["installed"])[0]
        unit, age = pd.factorize(unit)[0], frame["time"].to_numpy()
        rows = np.lexsort([frame["event"].to_numpy() == 0, age, unit])
        return cls(rows, unit[rows], age[rows], np.diff(unit[rows], prepend=-1) == 0)

    @property
    def is_last(self) -> np.ndarray:
        return np.append(~self.follows[1:], True)

    def steps(self, values: np.ndarray) -> np.ndarray:
        """How a column changes from each of a unit's rows to its next."""
        return np.diff(values[self.rows].astype(float), prepend=0)[self.follows]


def check(table: Table, frame: pd.DataFrame, *, insist: bool = False) -> list[str]:
    """Refuse a table whose rows are plainly not lives, and note one whose rows may not be.

    `frame` has each row's time, and its event in any coding. `insist` refuses on any doubt.
    """
    if "entry" in table or "by" in table:
        return []
    for place in sorted(table.spare, key=lambda place: not _names_units(table, place)):
        units = _Units.of(table, place, frame)
        if not units.follows.any():
            continue
        is_named = _names_units(table, place)
        repeats = f"'{table.header[place]}' has several rows for one unit, at rising ages"
        if readings := _readings(table, place, frame, units, is_named):
            raise InputError(
                f"{table.source}: {repeats}. These look like repeated readings of {readings}, and "
                "not like lives. Give one row for each unit: the age at which it failed or passed "
                f"your limit, with event 1, or else its last age, with event 0. {_IF_LIVES}"
            )
        chance = _chance_of_the_pattern(frame, units, is_named)
        if chance is None:
            continue
        doubt = (
            f"{repeats}, as a repair history has. If the ages run on from one repair to the next, "
            f"set history_column to '{table.header[place]}': the lives are then the times between "
            f"repairs. {_IF_LIVES}"
        )
        rare = _RARE_UNDER_A_UNITS_NAME if is_named else _RARE_UNDER_ANY_NAME
        if chance < rare or (is_named and insist):
            raise InputError(f"{table.source}: {doubt}")
        if is_named or chance < _RARE_UNDER_A_UNITS_NAME:
            return [f"Each row is taken as one life, but {doubt}"]
    return []


def _names_units(table: Table, place: int) -> bool:
    return set(words_of(table.header[place])) <= keys(WORDS["headers"]["unit_words"])


def _readings(table: Table, place: int, frame: pd.DataFrame, units: _Units, is_named: bool) -> str:
    """What the rows seem to be readings of, or nothing."""
    order = units.steps(np.arange(len(table)))
    is_in_order = (order > 0).all() and (units.steps(frame["time"].to_numpy()) > 0).all()
    if not is_in_order or len(order) < 4 or not (is_named or units.unit.max() >= 4):
        return ""
    sizes = np.bincount(units.unit)
    is_sound_until_last = (frame["event"].to_numpy()[units.rows][~units.is_last] == 0).all()
    if is_named and is_sound_until_last and np.median(sizes) >= 3:
        return "each unit's state"
    if (frame["event"] != 1).any():
        return ""
    for other in table.spare:
        if other != place and could_be(table, other) in ("age", "count"):
            cells = pd.Series(table.cells[other]).astype(str).str.replace(",", ".")
            values = pd.to_numeric(cells, errors="coerce")
            drifts = abs(np.sign(units.steps(values.to_numpy())).mean()) >= 0.7
            if drifts and not values.is_monotonic_increasing:
                return f"'{table.header[other]}'"
    return ""


def _chance_of_the_pattern(frame: pd.DataFrame, units: _Units, is_named: bool) -> float | None:
    """How often separate lives would look so like a history; None if the rows do not.

    In a history every row of a unit but its oldest is a repair, and the oldest ends the record.
    """
    event = frame["event"].to_numpy()[units.rows]
    repairs = set(event[~units.is_last])
    ties = (units.steps(frame["time"].to_numpy()) == 0) & (
        units.steps(frame["event"].to_numpy()) == 0
    )
    is_closing = units.is_last & ~np.isin(event, list(repairs))
    several = frame["count"].to_numpy()[units.rows][is_closing] > 1
    if ties.mean() > 0.25 or several.any():
        return None
    # Units are mostly observed for like times. With separate lives, it is the sums that agree.
    oldest, summed = units.age[units.is_last], np.bincount(units.unit, units.age)
    if summed.std() * oldest.mean() < 0.5 * oldest.std() * summed.mean():
        return None
    sizes = np.bincount(units.unit)
    is_in_order = (units.steps(np.arange(len(frame))) > 0).all()
    of_this_order = 1.0
    if is_named and is_in_order and not frame["time"].is_monotonic_increasing:
        of_this_order = float(np.exp(-special.gammaln(sizes + 1).sum()))
    if 0 in repairs:  # Preventive renewals, or only a file sorted by unit and age: never certain.
        rare = _UNUSUAL if repairs == {0} else _RARE_UNDER_ANY_NAME
        return 1.0 if of_this_order < rare else None
    of_these_ends = float(np.exp(-np.log(sizes[units.unit[is_closing]]).sum()))
    return min(of_this_order, of_these_ends)


def between_repairs(table: Table, frame: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """A history as lives, each from one repair to the next; and notes."""
    if "after" in frame or frame["entry"].any():
        raise InputError(
            f"history_column: {table.source} has ages of entry or of inspections, and a repair "
            "history can have only the age at each repair and at the end of the record."
        )
    units = _Units.of(table, table.places["history"], frame)
    lives = frame.iloc[units.rows].copy()
    lives["time"] = np.where(units.follows, np.diff(units.age, prepend=0), units.age)
    lives["count"] = 1.0  # In a history, a count is of the parts that one repair took.
    lives["removed"] |= ~units.is_last
    notes = [
        f"The lives are the times between the repairs of each '{table.headers['history']}'. That "
        "takes every repair to leave the unit as good as new, and repairs at one age to be one."
    ]
    if unended := int((lives["event"][units.is_last] == 1).sum()):
        notes.append(
            f"The record of {words.counted(unended, 'unit')} ends with a repair. For each that ran "
            "on, add a row with its last age and no failure, or the lives will be too short."
        )
    return lives[(lives["time"] > 0) | (lives["event"] == 0)], notes
