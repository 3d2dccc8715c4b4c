"""Stop and alarm logs, state changes and failure logbooks, as one kind of table."""

import re
from collections.abc import Mapping, Sequence
from datetime import tzinfo
from pathlib import Path

import numpy as np
import pandas as pd

from windrel import check
from windrel.errors import InputError, listed
from windrel.stoplog.labels import status_kinds
from windrel.stoplog.log import Log
from windrel.stoplog.reading import layouts, parts, times, watching
from windrel.stoplog.reading.causes import CauseMap
from windrel.stoplog.reading.columns import WORDS, Named, require_no_hidden_times
from windrel.stoplog.reading.parts import Part
from windrel.stoplog.reading.sources import Source, Sources
from windrel.tables import dates, sources
from windrel.tables.sources import TableInput
from windrel.tables.table import Table, key, same_spelling, tidy

_ENDS = ("end", "end_clock", "duration")


def read_log(
    path: TableInput,
    *,
    window_start: object = None,
    window_end: object = None,
    timezone: str | None = None,
    date_order: str | None = None,
    fleet: Sequence[str] = (),
    columns: Mapping[str, str | None] | None = None,
    layout: str = "auto",
    running_labels: Sequence[str] = (),
    unknown_labels: Sequence[str] = (),
    fleet_file: TableInput | None = None,
    cause_map: TableInput | None = None,
    encoding: str | None = None,
) -> Log:
    """Read a log: a file, a folder, a pattern such as `logs/*.csv`, a zip archive or a DataFrame.

    `columns` names any of turbine, site, start, end, duration, label, status and cause.
    """
    layout, named = check.choice("layout", layout, layouts.LAYOUTS), dict(columns or {})
    if layout in ("states", "logbook"):
        named |= {"end": "none", "duration": "none"}
    fleet_file, cause_map = _unless_blank(fleet_file), _unless_blank(cause_map)
    if isinstance(path, pd.DataFrame):
        frame = Source(sources.FRAME_NAME, "DataFrame", sources.content_of(path))
        found, notes = parts.read([frame], sources.FRAME_NAME, named, None)
    else:
        files = Sources(Path(path), sources.paths_among(fleet_file, cause_map))
        found, notes = parts.read(files, str(path), named, encoding)
    causes = None if cause_map is None else CauseMap(cause_map, encoding)
    reader = _Reader(found, named, notes, timezone, date_order)
    reader.read_rows(causes)
    given = {"running": running_labels, "unknown": unknown_labels}
    words = WORDS["meanings"] | {"running": [*WORDS["meanings"]["running"], *running_labels]}
    words["unknown"] = unknown_labels or words["unknown"]
    reader.sort_statuses(layout, words)
    watched = None if fleet_file is None else reader.read_fleet(fleet_file, encoding)
    window = reader.window([window_start, window_end], watched)
    unwatched = reader.unwatched(window, fleet, watched)
    has_ends = reader.settle_ends()
    return Log(
        reader.rows, *window, has_ends, reader.headers, notes, reader.layout, reader.zones[0],
        unwatched, words, given, reader.described(),
    )  # fmt: skip


def _unless_blank(source: TableInput | None) -> sources.TableSource | None:
    if isinstance(source, pd.DataFrame):
        return source
    return Path(source) if source else None


class _Reader:
    """The steps of `read_log`, which share the rows and add to the notes."""

    def __init__(
        self,
        found: list[Part],
        named: Named,
        notes: list[str],
        timezone: str | None,
        order: str | None,
    ) -> None:
        self.parts, self.named, self.notes, self.order = found, named, notes, order
        self.tables = [part.table for part in found]
        self.filled = [table for table in self.tables if len(table)] or self.tables
        self.zoned = bool(timezone) or all("time zone" in part.said for part in found)
        self.zones: list[tzinfo] = [
            dates.time_zone(part.said["time zone"], part.table.source)
            if "time zone" in part.said and not timezone
            else dates.time_zone(timezone or "UTC", "timezone")
            for part in found
        ]

    @property
    def headers(self) -> dict[str, str]:
        return {role: name for table in self.filled[::-1] for role, name in table.headers.items()}

    def _require_alike(self) -> None:
        for table in self.filled:
            require_no_hidden_times(table, self.named)
        for roles in (_ENDS, ["label"]):
            lacking = [table for table in self.filled if not any(role in table for role in roles)]
            if 0 < len(lacking) < len(self.filled):
                raise InputError(
                    f"{lacking[0].source} has no {roles[0]} column by a usual name, and other "
                    "files of the log have. Give the column the same name in all of them."
                )

    def read_rows(self, causes: CauseMap | None) -> None:
        turbine, notes = parts.turbines(self.parts, self.named)
        self._require_alike()
        if causes and not self.named.get("cause"):
            for table in self.tables:
                causes.choose_column(table)
        self.times = times.read(self.tables, self.zones, self.zoned, self.order, self.named)
        label, sizes = parts.names(self.parts, "label"), [len(table) for table in self.tables]
        cause = parts.names(self.parts, "cause") if "cause" in self.headers else label
        subsystem, unmapped = causes.subsystems(cause) if causes else (cause, [])
        columns = {
            "file": same_spelling(part.title for part in self.parts).repeat(sizes),
            "row": np.concatenate([table.row_numbers for table in self.tables]),
            "turbine": turbine,
            "start": self.times.start,
            "end": self.times.end,
            "label": label,
            "cause": cause,
            "status": parts.names(self.parts, "status"),
            "subsystem": subsystem,
        }
        self.rows = pd.DataFrame(columns, copy=False)
        self.rows["is_repeat"] = _repeats(self.rows, self.tables)
        self.notes += [
            *notes,
            *self.times.notes,
            *unmapped,
            *parts.namesakes(self.parts, self.rows),
        ]

    def sort_statuses(self, layout: str, words: Mapping[str, Sequence[str]]) -> None:
        has_ends = any(role in self.headers for role in _ENDS)
        self.layout = layouts.choose(layout, self.rows, has_ends, words)
        status = self.rows["status"]
        self.rows["is_stop"] = ~status.isin(status_kinds(list(status.cat.categories), words))
        if not {"label", "status"} & set(self.headers) and (unused := _words_in(self.filled[0])):
            self.notes.append(
                f"No column is taken for the label. If one of {listed(unused)} tells failures from "
                "other stops, name it with label_column."
            )

    def read_fleet(self, path: TableInput, encoding: str | None) -> pd.DataFrame:
        known = self.rows["turbine"].cat.categories
        watched = watching.read_fleet(path, known, self.zones[0], self.order, encoding)
        if "turbine" not in self.headers and len(known) == watched["turbine"].nunique() == 1:
            watched["turbine"] = known[0]  # The log's only name is that of its file.
        return watched

    def window(self, ends: Sequence[object], watched: pd.DataFrame | None) -> watching.Window:
        given = [
            None if text in (None, "") else dates.moment(text, name, self.zones[0], self.order)
            for name, text in zip(["window_start", "window_end"], ends, strict=True)
        ]
        self.exports = watching.exported(self.parts, self.zones, self.order)
        stated = self.exports if len(self.exports) == len(self.parts) else watched
        window, notes = watching.window(given, stated, self.rows, self.zones[0])
        self.notes += notes
        return window

    def unwatched(
        self, window: watching.Window, fleet: Sequence[str], watched: pd.DataFrame | None
    ) -> pd.DataFrame:
        turbine, uncovered = self.rows["turbine"].cat, watching.gaps(self.exports, window)
        listed_turbines = [] if watched is None else list(watched["turbine"])
        everyone, notes = watching.everyone(turbine.categories, fleet, listed_turbines)
        self.rows["turbine"] = turbine.set_categories(pd.Index(everyone, dtype=object))
        early, on_states = (
            layouts.end_states(self.rows, window)
            if self.layout == "states"
            else (uncovered[:0], [])
        )
        if watched is None:
            watching.require_cover(uncovered)
            self.notes += on_states
            return early
        self.notes += notes + on_states[bool(len(early)) :]
        unexported = [
            (turbine, start, end)
            for name, start, end in uncovered.itertuples(index=False)
            for turbine in ([name] if name in everyone else everyone)
        ]
        return pd.concat([watching.gaps(watched, window), watching.periods(unexported)])

    def settle_ends(self) -> bool:
        """Whether the rows have ends that give the lengths of stops."""
        if self.layout == "logbook" or not self.times.by_day or not len(self.rows):
            return self.layout != "logbook"
        by_duration = "duration" in self.headers and "end" not in self.headers
        has_ends, note = layouts.fit_days(self.rows, by_duration)
        self.notes.append(note)
        return has_ends

    def described(self) -> list[str]:
        first = self.filled[0]
        others = [
            f"{part.title} ({len(part.table):,})" for part in self.parts if part.table is not first
        ]
        totals = sum(part.totals for part in self.parts)
        return [
            first.described(),
            *[f"Also read, with their rows: {listed(others, 60)}.".replace("'", "")] * bool(others),
            *[f"Columns not used: {listed(first.unused, 30)}."] * bool(first.unused),
            *[f"{totals:,} rows of totals or repeated headers were left out."] * bool(totals),
        ]


def _words_in(table: Table) -> list[str]:
    """The unused columns that are not times."""
    return [
        table.header[p]
        for p in table.spare
        if any(":" not in cell for cell in table.sample(p))
        and not re.search(WORDS["parts"]["end_hints"], table.header[p].lower())
    ]


def _repeats(rows: pd.DataFrame, tables: list[Table]) -> np.ndarray:
    """Which rows are the same as an earlier one in every column that all the files have."""
    known = ["turbine", "start", "end", "label", "cause", "status"]
    rough = rows["start"].to_numpy().view(np.int64) * 1021 + rows["turbine"].cat.codes.to_numpy()
    ordered = np.sort(rough, kind="stable")  # Far quicker than hashing them all.
    alike = np.flatnonzero(pd.Series(rough).isin(ordered[1:][np.diff(ordered) == 0]))
    candidates = rows.iloc[alike][known]
    tables = [table for table in tables if len(table)]
    spare = [
        {key(table.header[place]): table.cells[place] for place in table.spare} for table in tables
    ]
    for name in set.intersection(*map(set, spare)) if spare else ():
        cells = np.concatenate([own[name] for own in spare])[alike]
        candidates[f"other {name}"] = [tidy(cell).casefold() for cell in cells]
    repeats = np.zeros(len(rows), dtype=bool)
    repeats[alike] = candidates.duplicated()
    return repeats
