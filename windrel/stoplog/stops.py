"""The failures, downtime and watched time of a log."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from windrel import words
from windrel.arrays import Floats, Integers
from windrel.stoplog import rates, silence
from windrel.stoplog.labels import STOP_KINDS
from windrel.stoplog.log import BLANK, Log
from windrel.stoplog.rows import CODE, HOUR, OUTCOMES, Rows
from windrel.stoplog.spans import Spans, reached

_FAILURE, _PLANNED = STOP_KINDS.index("failure"), STOP_KINDS.index("planned")


class Stops:
    """A log's rows, each sorted into failure, planned or other downtime, or set aside."""

    def __init__(
        self,
        log: Log,
        failure_labels: Sequence[str] = (),
        planned_labels: Sequence[str] = (),
        ignore_labels: Sequence[str] = (),
        *,
        keep_open: bool = False,
    ) -> None:
        self.log = log
        self.turbines = pd.Index(log.rows["turbine"].cat.categories, name="turbine")
        self._rows = rows = Rows(log, [failure_labels, planned_labels, ignore_labels], keep_open)
        self._kept = kept = self._untied(rows.in_order(rows.are("clipped", "used")))
        self._turbine, self._kind = rows.turbine[kept], rows.kind[kept]
        self._start, self._end = rows.start[kept], rows.end[kept]
        self._idle = Spans(self._start, self._end) | rows.blind
        self.notes = [*log.notes, *rows.notes, *silence.silences(rows), *self._notes()]

    def __repr__(self) -> str:
        counts = np.bincount(self._kind, minlength=len(STOP_KINDS))
        kinds = ", ".join(f"{n:,} {kind}" for kind, n in zip(STOP_KINDS, counts, strict=True))
        turbines = words.counted(len(self.turbines), "turbine")
        return f"<Stops of {turbines} over {self.log.hours:,.0f} h; rows that count: {kinds}>"

    def _untied(self, kept: np.ndarray) -> np.ndarray:
        # Ties go to the longest stop and then by name, so that the order of the rows is no matter.
        start = self._rows.start[kept]
        tied = np.flatnonzero((np.diff(start, prepend=-1) == 0) | (np.diff(start, append=-1) == 0))
        cause = self.log.rows["cause"].cat
        by_name = np.argsort(np.argsort(cause.categories.to_numpy()))[
            cause.codes.to_numpy()[kept[tied]]
        ]
        began, ended = (
            self.log.rows[side].to_numpy()[kept[tied]].view(np.int64) for side in ("start", "end")
        )
        kept[tied] = kept[tied][np.lexsort((kept[tied], by_name, -ended, began, start[tied]))]
        return kept

    def _notes(self) -> list[str]:
        rows, notes = self._rows, []
        if not len(self._kept):
            notes.append("No stop in the log lies inside the window.")
        if unknown := self.unknown.sum():
            notes.append(
                f"{unknown:,.0f} turbine-hours, "
                f"{100 * unknown / len(self.turbines) / self.log.hours:.3g}% of the window, were "
                "not watched, and count as neither up nor down. fleet_file and unknown_labels "
                "say which."
            )
        if not (running := rows.are("running")).any():
            return notes
        told = Spans(rows.start[running], rows.end[running]) | self._idle
        untold = told.outside(rows.origin, rows.origin + rows.length).sum() / HOUR
        if 0.001 < untold / (self.uptime.sum() or 1) < 0.5:
            notes.append(
                f"The log lists running time, yet {untold:,.0f} turbine-hours are in no row. They "
                "count as running. If nobody was watching, give the watched periods in fleet_file."
            )
        return notes

    def _hours_outside(self, spans: Spans) -> pd.Series:
        origin = self._rows.origin
        return pd.Series(spans.outside(origin, origin + self._rows.length) / HOUR, self.turbines)

    @cached_property
    def unknown(self) -> pd.Series:
        """Each turbine's hours that were not watched."""
        return self._rows.length / HOUR - self._hours_outside(self._rows.blind)

    @cached_property
    def uptime(self) -> pd.Series:
        """Each turbine's watched time less all its stops, in hours."""
        return self._hours_outside(self._idle)

    def _added(self, among: np.ndarray | slice) -> tuple[Integers, Integers]:
        """The watched time that each of these stops adds to those before it, and the gap since."""
        start, end, before = self._start[among], self._end[among], reached(self._end[among])
        added = self._rows.blind.outside(np.minimum(np.maximum(start, before), end), end)
        new_turbine = np.diff(self._turbine[among], prepend=-1) != 0
        return added, np.where(new_turbine, 2**62, start - before)

    @cached_property
    def _failure_rows(self) -> tuple[np.ndarray, Integers, Integers]:
        among = np.flatnonzero(self._kind == _FAILURE)
        return among, *self._added(among)

    @cached_property
    def _down(self) -> tuple[Integers, Integers]:
        return self._added(slice(None))

    def _opens(self, merge_gap_h: float) -> np.ndarray:
        """Which failure rows begin a failure; the others join the one before."""
        _, _, gap = self._failure_rows
        # In a logbook with no gap set, two components that fail at one time are two failures.
        return gap > (round(merge_gap_h * HOUR) if self.log.has_ends or merge_gap_h else -1)

    def _runs(self, merge_gap_h: float, shortest_h: float) -> tuple[np.ndarray, np.ndarray]:
        """Each failure's first stop, and its failure time."""
        among, added, _ = self._failure_rows
        opens = self._opens(merge_gap_h)
        time = np.bincount(np.cumsum(opens) - 1, added, opens.sum())
        counts = (time >= round(shortest_h * HOUR)) | (not self.log.has_ends)
        return among[opens][counts], time[counts]

    def _names(self, column: str, stops: np.ndarray | slice) -> pd.Categorical:
        names = self.log.rows[column].cat
        shown = pd.Index([name or BLANK for name in names.categories], name=column, dtype=object)
        return pd.Categorical(shown)[names.codes.to_numpy()[self._kept[stops]]]

    def count(self, merge_gap_h: float = 0, shortest_h: float = 0) -> int:
        """The number of failures."""
        return len(self._runs(merge_gap_h, shortest_h)[0])

    def mtbf(self, merge_gap_h: float = 0, shortest_h: float = 0) -> float:
        """The fleet's uptime over its failures, in hours; NaN if there are none."""
        count = self.count(merge_gap_h, shortest_h)
        return self.uptime.sum() / count if count else np.nan

    def failures(self, merge_gap_h: float = 0, shortest_h: float = 0) -> pd.DataFrame:
        """One row a failure: turbine, cause and subsystem (its first row's), hours, and its start.

        `at_h` counts from the window's start, and `operating_h` counts only uptime.
        """
        first, time = self._runs(merge_gap_h, shortest_h)
        origin, start = self._rows.origin[self._turbine[first]], self._start[first]
        return pd.DataFrame(
            {
                "turbine": pd.Categorical.from_codes(self._turbine[first], self.turbines),
                "cause": self._names("cause", first),
                "at_h": (start - origin) / HOUR,
                "operating_h": self._idle.outside(origin, start) / HOUR,
                "hours": time / HOUR if self.log.has_ends else np.nan,
                "subsystem": self._names("subsystem", first),
                "start": self.log.local(self.log.start + (start - origin).astype("m8[ms]")),
            }
        )

    def summary(
        self, failures: pd.DataFrame, by: str | None = None, confidence: float = 0.95
    ) -> pd.DataFrame:
        """Failures, MTBF, MTTR and availability with intervals.

        `by` is turbine, cause or subsystem; without it there is one row, for the whole fleet.
        """
        fleet = pd.Categorical.from_codes(np.zeros(len(failures), int), pd.Index(["all"]))
        groups = failures.assign(square=failures["hours"] ** 2, fleet=fleet)
        by_cause = by not in (None, "turbine")
        sums = groups.groupby(by or "fleet", observed=by_cause).agg(
            failures=("at_h", "size"), failure_h=("hours", "sum"), squares=("square", "sum")
        )
        own = pd.DataFrame(
            {
                "up": self.uptime,
                "watched": self._hours_outside(self._rows.blind),
                "squares": self._outage_squares,
            }
        )
        up, watched, squares = (own if by == "turbine" else own.sum().to_frame().T).to_numpy().T
        sums["uptime_h"] = np.broadcast_to(up, len(sums))
        down = np.broadcast_to(watched - up, len(sums))
        if by_cause:
            down, squares = sums["failure_h"].to_numpy(), sums["squares"].to_numpy()
        table = rates.with_intervals(sums, down, squares, watched, confidence)
        if not self.log.has_ends:
            table[table.filter(regex="^(failure_h|mttr|avail)").columns] = np.nan
        if by_cause:
            return table.sort_values(["failure_h", "failures"], ascending=False, kind="stable")
        return table

    @cached_property
    def _outage_squares(self) -> Floats:
        added, gap = self._down
        outages = np.bincount(np.cumsum(gap > 0) - 1, added) / HOUR
        return np.bincount(self._turbine[gap > 0], outages**2, len(self.turbines)).astype(float)

    def monthly(self, failures: pd.DataFrame) -> pd.DataFrame:
        """The whole fleet in each month of the log's clock. A failure counts where it began."""
        log, rows = self.log, self._rows
        first, last = log.local([log.start, log.end - np.timedelta64(1, "ms")])
        months = pd.period_range(first, last, freq="M")
        begins = months.start_time.tz_localize(
            log.zone, ambiguous=np.ones(len(months), bool), nonexistent="shift_forward"
        )
        edges = (begins.tz_convert(None).to_numpy() - log.start).astype("m8[ms]").view(np.int64)
        edges = np.append(edges.clip(0), rows.length)
        grid = rows.origin[:, None] + edges
        watched, up = (
            s.outside(grid[:, :-1], grid[:, 1:]).sum(axis=0) / HOUR
            for s in (rows.blind, self._idle)
        )
        count = np.histogram(failures["at_h"], edges / HOUR)[0]
        with np.errstate(all="ignore"):
            columns = {
                "failures": count,
                "uptime_h": up,
                "downtime_h": watched - up if log.has_ends else np.nan,
                "unknown_h": np.diff(edges) * len(self.turbines) / HOUR - watched,
                "mtbf_h": np.where(count > 0, up / count, np.nan),
                "availability": up / watched if log.has_ends else np.nan,
            }
        return pd.DataFrame(columns, pd.Index(months.astype(str), name="month"))

    def planned(self) -> tuple[int, float]:
        """How many planned stops there were, and their hours outside failure time."""
        either = self._added(np.isin(self._kind, [_FAILURE, _PLANNED]))[0].sum()
        count = (self._added(self._kind == _PLANNED)[1] > 0).sum()
        return int(count), float(either - self._failure_rows[1].sum()) / HOUR

    def downtime(self, by: str = "cause") -> pd.DataFrame:
        """Hours down by cause or subsystem, and by kind. An overlap goes to the earlier stop."""
        names, kinds = self._names(by, slice(None)), len(STOP_KINDS)
        cell = names.codes.astype(int) * kinds + self._kind
        hours = np.bincount(cell, self._down[0], kinds * len(names.categories)) / HOUR
        table = pd.DataFrame(hours.reshape(-1, kinds), names.categories.rename(by), STOP_KINDS)
        total = table.sum(axis=1)
        return table.loc[total[total > 0].sort_values(ascending=False, kind="stable").index]

    def intervals(self, *, unknown: bool = False) -> pd.DataFrame:
        """The stops that count: turbine, kind, and hours from the window's start to each end.

        `unknown` adds the time that was not watched, as a kind of its own.
        """
        start, end, kind, kinds = self._start, self._end, self._kind, STOP_KINDS
        if unknown:
            blind, kinds = self._rows.blind, [*STOP_KINDS, "unknown"]
            start, end = np.append(start, blind.start), np.append(end, blind.end)
            kind = np.append(kind, np.full(len(blind.start), kinds.index("unknown")))
        turbine = start // (self._rows.length + 1)
        return pd.DataFrame(
            {
                "turbine": pd.Categorical.from_codes(turbine, self.turbines),
                "kind": pd.Categorical.from_codes(kind, pd.Index(kinds)),
                "start_h": (start - self._rows.origin[turbine]) / HOUR,
                "end_h": (end - self._rows.origin[turbine]) / HOUR,
            }
        )

    def labels(self) -> pd.DataFrame:
        """Each label and status: what it counted as, its rows, and their hours in the window."""
        return self._rows.labels()

    def outcomes(self, merge_gap_h: float = 0) -> pd.DataFrame:
        """What became of every row. A row that is both clipped and merged counts as clipped."""
        merged = (self._down[1] <= 0) & self.log.has_ends
        among, _, _ = self._failure_rows
        merged[among] |= ~self._opens(merge_gap_h)
        outcome = self._rows.outcome.copy()
        outcome[self._kept[merged & (outcome[self._kept] == CODE["used"])]] = CODE["merged"]
        names = pd.Categorical.from_codes(outcome, pd.Index(OUTCOMES.values()))
        return self.log.rows[["file", "row"]].assign(outcome=names)
