"""Which column of a table of lives holds what."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from windrel.errors import InputError, listed
from windrel.tables import finding, numerals
from windrel.tables.sources import TableInput
from windrel.tables.table import Table, key, keys, unbracketed

WORDS = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))
Named = Mapping[str, str | None]
ROLES = ("time", "event", "count", "entry", "after", "by", "installed", "failed", "mode", "group")
_STATUSES = keys("|".join(WORDS["statuses"].values()))
_USUAL = keys("|".join(tier for tiers in WORDS["columns"].values() for tier in tiers))
_SHORT_UNITS = {
    "h": "hours",
    "hr": "hours",
    "hrs": "hours",
    "hour": "hours",
    "yr": "years",
    "yrs": "years",
}
_MOST_GROUPS = 12


def _words(header: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).lower())


def _age_role(header: str) -> str | None:
    """time, failure_age, after, by or entry, for a header that is made of the words of ages."""
    kinds = [
        next((kind for kind, words in WORDS["ages"].items() if key(word) in keys(words)), None)
        for word in _words(unbracketed(header))
    ]
    if None in kinds or len(header) > 50:
        return None
    is_age = bool({"age", "unit"} & set(kinds))
    sides = [side for side in ("entry", "after", "by") if side in kinds]
    return (
        sides[0]
        if sides
        else None
        if not is_age
        else "failure_age"
        if "failure" in kinds
        else "time"
    )


def unit_in(header: str) -> str | None:
    """The unit that a header gives: "Thousands of Cycles" and "age_km" do."""
    words, sized = _words(header), keys(WORDS["ages"]["size"] + "|of")
    last = max(
        (i for i, word in enumerate(words) if key(word) in keys(WORDS["ages"]["unit"])),
        default=None,
    )
    if last is None:
        return next(iter(re.findall(r"[(\[](.{1,20}?)[)\]]", header)), None)
    size = [word for word in words if word in sized - {"of"}]
    unit = _SHORT_UNITS.get(
        words[last], words[last].replace("wh", "Wh").replace("mW", "MW").replace("gW", "GW")
    )
    return f"{size[0].removesuffix('s').replace('1000', 'thousand')} {unit}" if size else unit


def holds_dates(table: Table, place: int) -> bool:
    cells = table.sample(place)
    return (
        bool(cells)
        and all(re.search(r"\d", c) and not numerals.readings(c) for c in cells[:5])
        and len(cells[0]) > 5
    )


def table_of(source: TableInput, named: Named, encoding: str | None) -> Table:
    """The table, with its roles given."""
    given = {key(name.partition("=")[0]) for name in named.values() if name} - {"none"}
    dated = keys(WORDS["columns"]["installed"][0])

    def score(row: Sequence[str]) -> int:
        ages = [bool(_age_role(cell)) or key(cell) in given | dated for cell in row]
        if not any(ages) or any(map(numerals.readings, row)):
            return 0
        return sum(is_age or key(cell) in _USUAL for is_age, cell in zip(ages, row, strict=True))

    def lacks(_: Sequence[str]) -> str:
        return (
            f"has no column '{named.get('time') or 'time'}'. {{}} Name the ages with time_column."
        )

    table = finding.one_table(source, score, lacks, encoding)
    for role, name in named.items():
        if name and name.casefold() != "none":
            whole = name if role != "event" or table.named([name]) else name.partition("=")[0]
            table.assign(role, [table.place_of(whole, f"{role}_column")])
    _assign_ages(table, named)
    _assign_others(table, named)
    return table


def _assign(table: Table, named: Named, role: str, places: Sequence[int]) -> None:
    if not named.get(role):
        table.assign(role, places, f" Name one with {role}_column.")


def _assign_ages(table: Table, named: Named) -> None:
    def spare(role: str) -> list[int]:
        return [
            p
            for p in table.spare
            if _age_role(table.header[p]) == role and not holds_dates(table, p)
        ]

    _assign(table, named, "entry", table.named(["entry|entry age"]) or spare("entry"))
    plain = "time" in table or table.named(["time", "age"])
    if (spare("after") and spare("by") and not plain) or "after" in table or "by" in table:
        for role in ("after", "by"):
            _assign(table, named, role, spare(role))
    if "by" not in table and "installed" not in table:
        ages = table.named(["time", "age"]) or spare("time")
        _assign(table, named, "time", ages or spare("failure_age") or spare("by"))
        if ages and not named.get("time"):
            table.assign("failure_age", spare("failure_age"), " Name one with time_column.")
        if "after" not in table and "time" in table:
            _assign(table, named, "after", table.named(["after|last inspected"]))
    if not {"time", "by"} & set(table.places):
        for role in ("installed", "failed", "removed"):
            places = table.named(WORDS["columns"][role])
            words = [p for p in places if any(key(cell) in _STATUSES for cell in table.sample(p))]
            _assign(table, named, role, [place for place in places if place not in words])
        if "installed" not in table or not {"failed", "removed"} & set(table.places):
            raise InputError(
                f"{table.source} has no column of ages among {listed(table.header)}. Name it with "
                "time_column, two of them with after_column and by_column, or the dates with "
                "installed_column and failed_column."
            )


def _assign_others(table: Table, named: Named) -> None:
    for role in ("event", "count", "mode", "group"):
        places = table.named(WORDS["columns"][role])
        if role == "group" and any(len(table.sample(place)) > _MOST_GROUPS for place in places):
            continue
        if role == "count" and not table.named(WORDS["columns"]["count"][:1]):
            places = [place for place in places if _could_be(table, place) == "count"]
        _assign(table, named, role, places)
    if (
        key(table.headers.get("event", "")) in keys(WORDS["headers"]["counting"])
        and "count" not in table
    ):
        counts = [
            p
            for p in table.named(WORDS["columns"]["running"])
            if all(map(str.isdecimal, table.sample(p)))
        ]
        table.assign("running", counts, " Keep one.")
    for place in table.named([WORDS["headers"]["truncation_kind"]]):
        table.assign("truncation", [place])
        is_right = [key(cell).startswith(("right", "interval")) for cell in table["truncation"]]
        table.require(
            ~np.array(is_right),
            "truncation",
            "only left truncation, which is late entry, can be fitted, and this is '{}'",
        )


def _could_be(table: Table, place: int) -> str | None:
    """The role that a column's cells would allow: a status, a count or an age."""
    cells = table.sample(place)
    values = [min(numerals.readings(cell).values(), default=-1) for cell in cells]
    if cells and {key(cell) for cell in cells} <= {"1"}:
        return "count"
    if (
        cells
        and len(cells) < 8
        and 2 * sum(key(cell) in _STATUSES - {"1"} for cell in cells) >= len(cells)
    ):
        return "status"
    is_numbering = len(cells) == len(table) > 3 and set(np.diff(sorted(values))) == {1}
    if not cells or min(values) < 0 or (is_numbering and values[0] in (0, 1)):
        return None
    return "count" if all(value % 1 == 0 for value in values) else "age"


def notes_on_the_rest(table: Table, named: Named) -> list[str]:
    """A column that could change the answer gets a note of its own, or a refusal."""
    notes, routine = [], []
    has_status = {"event", "mode", "by", "failed", "failure_age"} & set(table.places) or named.get(
        "event"
    )
    for place, name in zip(table.spare, table.unused, strict=True):
        kind = _could_be(table, place)
        if not has_status and (
            kind == "status" or (1 < len(table.sample(place)) < 4 < len(table) and kind is None)
        ):
            raise InputError(
                f"{table.source}: '{name}' could say which units failed. Name it with "
                "event_column, or set that to 'none' if every row is a failure."
            )
        is_name = (
            re.search(WORDS["headers"]["naming"], name)
            and not _age_role(name)
            and len(table.sample(place)) == min(len(table), 2000)
        )
        if kind and not is_name:
            what = {
                "status": "which units failed, name it with event_column",
                "count": "numbers of units or ages, name it with count_column, time_column or "
                "entry_column",
                "age": "ages, name it with time_column or entry_column",
            }[kind]
            notes.append(
                f"The column '{name}' is not used, and could change the answer. If it holds "
                f"{what}. If it sets the units apart, name it with group_column."
            )
        elif holds_dates(table, place):
            notes.append(
                f"The dates in '{name}' are not used. To take ages from them, set installed_column "
                "and failed_column."
            )
        else:
            routine.append(name)
    return notes + [f"Columns not used: {listed(routine)}."] * bool(routine)
