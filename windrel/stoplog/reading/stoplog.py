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
from windrel.stoplog.log import Log, OtherWindow, meaning
from windrel.stoplog.reading import (
    alarms,
    bad_rows,
    columns as log_columns,
    layouts,
    marks,
    observed,
    parts,
    times,
    turbines,
    window as windows,
)
from windrel.stoplog.reading.causes import CauseMap
from windrel.stoplog.reading.columns import ENDS, WORDS, Named
from windrel.stoplog.reading.parts import Part
from windrel.stoplog.reading.sources import Source, Sources
from windrel.stoplog.reading.window import Window
from windrel.tables import dates, sources
from windrel.tables.sources import TableInput
from windrel.tables.table import Table, key, keys, same_spelling, tidy
from windrel.words import counted, joined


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
    layout = check.choice("layout", layout, layouts.LAYOUTS)
    named = dict(columns or {})
    if layout in ("states", "alarms", "logbook"):
        named |= {"end": "none", "duration": "none"}
    fleet_file, cause_map = _unless_blank(fleet_file), _unless_blank(cause_map)
    if isinstance(path, pd.DataFrame):
        frame = Source(sources.FRAME_NAME, "DataFrame", sources.content_of(path))
        log_parts, notes = parts.read([frame], sources.FRAME_NAME, named, None)
    else:
        files = Sources(Path(path), sources.paths_among(fleet_file, cause_map))
        log_parts, notes = parts.read(files, str(path), named, encoding)
    causes = None if cause_map is None else CauseMap(cause_map, encoding)
    patterns = {"running": running_labels, "unknown": unknown_labels}
    words = _words(patterns)

    reader = _Reader(log_parts, named, notes, timezone, date_order)
    reader.read_rows(fleet, causes)
    reader.choose_layout(layout, words, running_labels)
    if reader.layout == "alarms":
        patterns["running"] = ()  # They named the rows that clear, and have done their work.
    reader.add_subsystems(causes)
    periods = None if fleet_file is None else reader.read_fleet(fleet_file, encoding)
    window, other_windows = reader.window([window_start, window_end], periods)
    reader.settle_turbines(fleet, periods)
    unobserved = reader.unobserved(window, other_windows, periods)
    has_ends = reader.settle_ends()
    (part_names,) = WORDS["other_columns"]["part"]
    return Log(
        rows=reader.rows,
        unread=reader.unread,
        start=window[0],
        end=window[1],
        other_windows=other_windows,
        unobserved=unobserved,
        zone=reader.zones[0],
        layout=reader.layout,
        has_ends=has_ends,
        columns=reader.headers,
        labels_are_parts=key(reader.headers.get("label")) in keys(part_names),
        marks=reader.marks,
        words=words,
        patterns=patterns,
        notes=reader.notes,
        read=reader.described(),
    )


def _unless_blank(source: TableInput | None) -> sources.TableSource | None:
    if isinstance(source, pd.DataFrame):
        return source
    return Path(source) if source else None


def _words(patterns: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    """The usual meanings, and the user's. "none" turns the usual words for lost contact off."""
    words = dict(WORDS["meanings"])
    if "none" in map(str.casefold, patterns["unknown"]):
        words["unknown"] = []
    return words | {kind: [*words[kind], *more] for kind, more in patterns.items()}


class _Reader:
    """The steps of `read_log`, which share the rows and add to the notes."""

    def __init__(
        self,
        log_parts: list[Part],
        named: Named,
        notes: list[str],
        timezone: str | None,
        date_order: str | None,
    ) -> None:
        self.parts = log_parts
        self.named = named
        self.notes = notes
        self.order = date_order
        self.zoned = bool(timezone) or all("time zone" in part.said for part in log_parts)
        self.zones: list[tzinfo] = [
            dates.time_zone(part.said["time zone"], part.table.source)
            if "time zone" in part.said and not timezone
            else dates.time_zone(timezone or "UTC", "timezone")
            for part in log_parts
        ]
        self.cuts = 0
        self.marks: dict[str, str] = {}

    @property
    def tables(self) -> list[Table]:
        return [part.table for part in self.parts]

    @property
    def filled(self) -> list[Table]:
        return [table for table in self.tables if len(table)] or self.tables

    @property
    def headers(self) -> dict[str, str]:
        return {role: name for table in self.filled[::-1] for role, name in table.headers.items()}

    def _require_alike(self) -> None:
        filled = self.filled
        for table in filled:
            log_columns.require_no_hidden_times(table, self.named)
        for roles in (ENDS, ["label"]):
            lacking = [table for table in filled if not any(role in table for role in roles)]
            if 0 < len(lacking) < len(filled):
                raise InputError(
                    f"{lacking[0].source} has no {roles[0]} column by a usual name, and other "
                    "files of the log have. Give the column the same name in all of them."
                )

    def read_rows(self, fleet: Sequence[str], causes: CauseMap | None) -> None:
        for table in self.tables:
            table.rejections = []
        written, on_files = turbines.as_written(self.parts, self.named)
        self._require_alike()
        if causes and not self.named.get("cause"):
            for table in self.tables:
                causes.choose_column(table)
        self.times = times.read(self.tables, self.zones, self.zoned, self.order, self.named)
        sizes = [len(table) for table in self.tables]
        columns = {
            "file": same_spelling(part.title for part in self.parts).repeat(sizes),
            "row": np.concatenate([table.row_numbers for table in self.tables]),
            "start": self.times.start,
            "end": self.times.end,
        }
        rows = pd.DataFrame(columns, copy=False)
        sound, on_bad_rows = bad_rows.set_aside(self.parts)
        self.unread = rows.loc[~sound, ["file", "row"]]
        if len(self.unread):
            # Text in a row with no date, such as a page's footer, is no turbine's name.
            is_dated = rows["start"].notna().to_numpy()
            footers = set(written[~sound & ~is_dated].dropna()) - set(written[is_dated].unique())
            rows = rows[sound].reset_index(drop=True)
            written = written[sound].remove_categories(list(footers))
        self.turbines = turbines.identify(written, self.parts, self.named, fleet)
        rows["turbine"] = self.turbines.of_rows
        for role in ("label", "cause", "status"):
            rows[role] = parts.names(self.parts, role)
        rows["is_repeat"] = _repeats(rows, self.tables)
        rows["is_clearing"] = False
        self.rows = rows
        on_turbines = [*self.turbines.notes, *turbines.namesakes(self.parts, rows), *on_files]
        self.notes = [*on_turbines, *on_bad_rows, *self.notes, *self.times.notes]

    def choose_layout(
        self, layout: str, words: Mapping[str, Sequence[str]], running_labels: Sequence[str]
    ) -> None:
        has_ends = any(role in self.headers for role in ENDS)
        pairing = None
        if layout in ("auto", "alarms") and not has_ends:
            insist = layout == "alarms"
            pairing = alarms.pair(self.parts, self.rows, self.named, running_labels, insist=insist)
        if pairing is None:
            self.layout = layouts.choose(layout, self.rows, has_ends, words)
        else:
            self.layout = "alarms"
            self._mark(pairing.raised_again)
            self.notes += pairing.notes
        if layout == "auto" and self.layout == "logbook":
            self.notes += alarms.notes_on_alternation(self.parts, self.rows, self.named)
        self._mark(marks.partial_outages(self.parts))
        for mark in marks.in_unused_columns(self.parts, self.layout):
            self._mark(mark)
        status = self.rows["status"]
        self.rows["is_stop"] = ~status.isin(status_kinds(list(status.cat.categories), words))
        self._note_missing_label(words)

    def _mark(self, mark: marks.Mark) -> None:
        self.rows[mark.name] = mark.rows
        self.marks[mark.name] = mark.reason

    def _note_missing_label(self, words: Mapping[str, Sequence[str]]) -> None:
        statuses = {meaning(status, words) for status in self.rows["status"].cat.categories}
        has_label = self.named.get("label") or "label" in self.headers
        if has_label or "failure" in statuses or self.layout == "states":
            return
        if candidates := _possible_labels(max(self.tables, key=len), self.layout):
            self.notes.append(
                "No column is taken for the label, so by default every stop is a failure. If one "
                f"of {listed(candidates)} tells failures from other stops, name it with "
                "label_column, and list its failures in failure_labels."
            )

    def add_subsystems(self, causes: CauseMap | None) -> None:
        if "cause" not in self.headers:
            self.rows["cause"] = self.rows["label"]
        self.rows["subsystem"] = self.rows["cause"]
        if causes:
            self.rows["subsystem"], notes = causes.subsystems(pd.Categorical(self.rows["cause"]))
            self.notes += notes

    def read_fleet(self, source: TableInput, encoding: str | None) -> pd.DataFrame:
        known = self.turbines.names
        periods = observed.read_fleet(source, known, self.zones[0], self.order, encoding)
        if "turbine" not in self.headers and len(known) == periods["turbine"].nunique() == 1:
            periods["turbine"] = known[0]  # The log's only name is that of its file.
        return periods

    def window(
        self, ends: Sequence[object], periods: pd.DataFrame | None
    ) -> tuple[Window, list[OtherWindow]]:
        moments = [
            None if text in (None, "") else dates.moment(text, name, self.zones[0], self.order)
            for name, text in zip(["window_start", "window_end"], ends, strict=True)
        ]
        self.exports = observed.exported(self.parts, self.zones, self.order)
        stated = self.exports if len(self.exports) == len(self.parts) else periods
        window, others, notes = windows.choose(moments, stated, self.rows, self.zones[0])
        self.notes += notes
        return window, others

    def settle_turbines(self, fleet: Sequence[str], periods: pd.DataFrame | None) -> None:
        in_fleet_file = [] if periods is None else list(periods["turbine"])
        everyone, notes = observed.everyone(self.turbines.names, fleet, in_fleet_file)
        self.rows = self.turbines.spread(self.rows, everyone)
        self.notes += notes

    def unobserved(
        self, window: Window, others: list[OtherWindow], periods: pd.DataFrame | None
    ) -> pd.DataFrame:
        """The periods that no export covers, that fleet_file leaves out, or that have no state."""
        uncovered = observed.gaps(self.exports, window)
        if periods is None:
            observed.require_cover(uncovered)
        everyone = self.rows["turbine"].cat.categories
        unexported = [
            (turbine, start, end)
            for name, start, end in uncovered.itertuples(index=False)
            for turbine in ([name] if name in everyone else everyone)
        ]
        gaps = [observed.periods(unexported)]
        if periods is not None:
            latest = max([window[1], *(other.end for other in others)])
            gaps.append(observed.gaps(periods, (window[0], latest)))
        if self.layout == "states":
            stateless, notes = layouts.end_states(self.rows, window, from_first_row=periods is None)
            gaps.append(stateless)
            self.notes += notes
        return pd.concat(gaps)

    def settle_ends(self) -> bool:
        """Whether the rows have ends that give the lengths of stops."""
        if self.layout == "stops":
            self.cuts = layouts.join_cuts(self.rows, self.zones[0])
        if self.layout == "logbook" or not self.times.by_day or not len(self.rows):
            return self.layout != "logbook"
        by_duration = "duration" in self.headers and "end" not in self.headers
        has_ends, note = layouts.fit_days(self.rows, by_duration)
        self.notes.append(note)
        return has_ends

    def described(self) -> list[str]:
        first = self.filled[0]
        sentences = [first.described()]
        if others := [f"{p.title} ({len(p.table):,})" for p in self.parts if p.table is not first]:
            sentences.append(f"Also read, with their rows: {joined(others, 60)}.")
        if first.unused:
            sentences.append(f"Columns not used: {listed(first.unused, 30)}.")
        if totals := sum(len(part.totals) for part in self.parts):
            sentences.append(f"{totals:,} rows of totals or repeated headers were left out.")
        if self.layout == "alarms":
            sentences.append("Each alarm lasts until the next row that clears its code.")
        if self.cuts:
            sentences.append(
                f"Stops cut at midnight were joined, in {counted(self.cuts, 'place')}."
            )
        return sentences


def _possible_labels(table: Table, layout: str) -> list[str]:
    """The unused columns that vary and are not times, and the cause if nothing sorts the stops."""
    places = list(table.spare)
    if layout == "stops" and "cause" in table and "status" not in table:
        places.insert(0, table.places["cause"])
    return [
        table.header[place]
        for place in places
        if len(cells := table.sample(place)) > 1
        and not all(re.search(r"\d:\d\d", cell) for cell in cells)
        and not log_columns.hints_at(table.header[place], "end")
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
        cells = np.concatenate([columns[name] for columns in spare])[alike]
        candidates[f"other {name}"] = [tidy(cell).casefold() for cell in cells]
    repeats = np.zeros(len(rows), dtype=bool)
    repeats[alike] = candidates.duplicated()
    return repeats
