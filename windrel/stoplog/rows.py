"""What becomes of each row of a log: its kind, its place in the window, or why it is set aside."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from windrel.arrays import Integers
from windrel.stoplog.labels import KINDS, Sorter
from windrel.stoplog.log import BLANK, Log
from windrel.stoplog.spans import Spans

HOUR = 3_600_000  # Times are whole milliseconds, so that "at most a gap apart" is exact.
# As row_report.csv lists them.
OUTCOMES = {
    "status": "set aside: its status is not Stop",
    "ignored": "set aside: its label is ignored",
    "repeat": "set aside: repeats an earlier row",
    "open": "set aside: has no end",
    "backward": "set aside: ends before it starts",
    "instant": "set aside: has zero length",
    "outside": "set aside: lies outside the window",
    "clipped": "clipped to the window",
    "merged": "merged with an earlier stop",
    "used": "used as it stands",
    "running": "counted as running time",
    "unknown": "counted as unknown time",
    "unwatched": "set aside: lies in time that was not watched",
    "closed": "set aside: another row gives its end",
}
CODE = {name: code for code, name in enumerate(OUTCOMES)}


class Rows:
    """Arrays with an entry for each row. Times lie on one line, each turbine from its `origin`."""

    def __init__(self, log: Log, patterns: Sequence[Sequence[str]], keep_open: bool) -> None:
        self.log, self.length = log, int(_milliseconds(log.end, log))
        turbines = log.rows["turbine"].cat
        self.origin = np.arange(len(turbines.categories)) * (self.length + 1)
        self.turbine = turbines.codes.to_numpy()
        sorter = Sorter(log, *patterns)
        self._pair, self._pairs = _pairs(log, sorter)
        self.kind = pd.Categorical(self._pairs["counted_as"], KINDS).codes[self._pair]
        self._is_open = log.rows["end"].isna().to_numpy() & log.has_ends
        start, end = (_milliseconds(log.rows[side].to_numpy(), log) for side in ("start", "end"))
        end = (
            np.where(self._is_open, np.maximum(self.length, start + 1), end)
            if log.has_ends
            else start
        )
        self.start, self.end = self._placed(self.turbine, start), self._placed(self.turbine, end)
        self._order = np.lexsort((start, self.turbine))
        self.outcome = self._outcomes(start, end, keep_open or log.layout == "states")
        self.blind = self._blind()
        unseen = self.blind.outside(self.start, self.end + (not log.has_ends)) <= 0
        self.outcome[self.are("clipped", "used") & unseen] = CODE["unwatched"]
        self.notes = sorter.notes(self._pairs) + self._notes()

    def are(self, *outcomes: str) -> np.ndarray:
        """Which rows have one of these outcomes."""
        return np.isin(self.outcome, [CODE[name] for name in outcomes])

    def in_order(self, which: np.ndarray) -> Integers:
        """The numbers of the rows for which `which` is true, by turbine and then by start."""
        return self._order[which[self._order]]

    def of_kind(self, *kinds: str) -> np.ndarray:
        """Which rows are of one of these kinds."""
        return np.isin(self.kind, [KINDS.index(kind) for kind in kinds])

    def _placed(self, turbine: np.ndarray, time: Integers) -> Integers:
        return self.origin[turbine] + time.clip(0, self.length)

    def _outcomes(self, start: Integers, end: Integers, keep_open: bool) -> np.ndarray:
        rows, has_ends, ignored = self.log.rows, self.log.has_ends, self.of_kind("ignored")
        first_that_holds = {
            "status": ignored & ~rows["is_stop"].to_numpy(),
            "ignored": ignored,
            "repeat": rows["is_repeat"].to_numpy(),
            "running": self.of_kind("running"),
            "closed": self._closed_elsewhere(),
            "outside": (start >= self.length) | ((end < has_ends) & (end >= start)),
            "open": self._is_open & (not keep_open),
            "backward": end < start,
            "instant": (end == start) & has_ends,
            "unknown": self.of_kind("unknown"),
            "clipped": (start < 0) | (end > self.length) | self._is_open,
        }
        codes = [CODE[name] for name in first_that_holds]
        return np.select(list(first_that_holds.values()), codes, CODE["used"]).astype(np.int8)

    def _closed_elsewhere(self) -> np.ndarray:
        """Open stops that a later export gives again, with their ends."""
        rows, closed = self.log.rows, np.zeros(len(self.kind), dtype=bool)
        near = rows["start"].isin(rows["start"][self._is_open]).to_numpy()
        same = rows[near].groupby(["turbine", "start", "label", "cause"], observed=True)
        closed[near] = same["end"].transform("count") > 0
        return closed & self._is_open

    def _blind(self) -> Spans:
        gaps, lost = self.log.unwatched, self.are("unknown")
        turbine = self.log.rows["turbine"].cat.categories.get_indexer(pd.Index(gaps["turbine"]))
        start, end = (
            self._placed(turbine, _milliseconds(gaps[side].to_numpy(), self.log))
            for side in ("start", "end")
        )
        return Spans(start, end) | Spans(self.start[lost], self.end[lost])

    def _notes(self) -> list[str]:
        notes, failure = [], self.of_kind("failure")
        if lost := int((failure & self.are("open", "backward")).sum()):
            notes.append(f"{lost:,} failure rows have no usable end, and are not counted.")
        sentences = [
            (
                self.are("backward"),
                "Stops that end before they start are set aside: {}. Check date_order and "
                "timezone.",
            ),
            (
                self.are("open"),
                "Open stops, which have no end, are set aside, so their time counts as running: "
                "{}. To run them to the window's end, set open_stops to keep.",
            ),
            (
                self._is_open & self.are("clipped", "unknown"),
                "Open stops, which have no end, are taken to last until window_end: {}.",
            ),
            (
                failure & self.are("unwatched"),
                "Failures that lie wholly in time that was not watched are not counted: {}. See "
                "fleet_file and unknown_labels.",
            ),
        ]
        return notes + [text.format(self._where(rows)) for rows, text in sentences if rows.any()]

    def _where(self, which: np.ndarray) -> str:
        count = int(which.sum())
        some = self.log.rows[which].head(5)
        starts = self.log.local(some["start"].to_numpy())
        places = [
            f"{t} from {s:%Y-%m-%d %H:%M}" for t, s in zip(some["turbine"], starts, strict=True)
        ]
        return ", ".join(places) + f" and {count - len(some):,} more" * (count > len(some))

    def labels(self) -> pd.DataFrame:
        """Each label and status: what it counted as, its rows, and their hours in the window."""
        counted = ~self.are("repeat", "closed", "backward") & (
            ~self._is_open | self.are("clipped", "unknown", "running")
        )
        hours = np.bincount(self._pair, (self.end - self.start).clip(0) * counted) / HOUR
        table = self._pairs.assign(
            rows=np.bincount(self._pair), hours=hours if self.log.has_ends else np.nan
        )
        table["label"] = table["label"].replace("", BLANK)
        place = table["counted_as"].map(KINDS.index)
        return table.iloc[np.lexsort((-table["rows"], -hours, place))].reset_index(drop=True)


def _milliseconds(times: np.ndarray | np.datetime64, log: Log) -> Integers:
    return np.asarray(times - log.start, "timedelta64[ms]").view(np.int64)


def _pairs(log: Log, sorter: Sorter) -> tuple[np.ndarray, pd.DataFrame]:
    """The distinct pairs of a label and a status, with their kinds, and each row's pair."""
    label, status = log.rows["label"].cat, log.rows["status"].cat
    across = len(status.categories)
    codes, distinct = pd.factorize(label.codes.to_numpy(int) * across + status.codes.to_numpy())
    pairs = [
        (label.categories[code // across], status.categories[code % across]) for code in distinct
    ]
    rows = [(*pair, sorter.kind(*pair)) for pair in pairs]
    return codes, pd.DataFrame(rows, columns=["label", "status", "counted_as"], dtype=object)
