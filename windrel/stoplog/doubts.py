"""The other readings of a log.

Where a default has decided something, the headline figures are worked out the other way too. If
one moves by over a tenth, a note gives that figure and the parameter that selects it.
"""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass

import numpy as np

from windrel import words
from windrel.stoplog.labels import quoted
from windrel.stoplog.tally import FAILURE, Headline, Tally

_MATTERS = 0.1
_TOUCHING_H = 0.02  # Just over a minute, the resolution of many exports.
_MOST_TRIED = 10  # No more labels than this can each hold a tenth of the downtime.


@dataclass(frozen=True)
class _Change:
    """The largest relative change in a headline figure, and the new figures in words."""

    effect: float
    figures: str

    @property
    def matters(self) -> bool:
        return self.effect > _MATTERS


def notes(tally: Tally, merge_gap_h: float, shortest_h: float) -> list[str]:
    """A note on each default that matters, the one with the largest effect first."""
    trials = _Trials(tally, merge_gap_h, shortest_h)
    tried = [
        *trials.windows(),
        *trials.guessed_labels(failures=True),
        *trials.guessed_labels(failures=False),
        *trials.possible_failures(),
        *trials.marked_rows(),
        *trials.touching_rows(),
    ]
    tried.sort(key=lambda trial: -trial[0].effect)
    return [note for change, note in tried if change.matters]


class _Trials:
    """Each public method tries one kind of other reading, and yields its change and its note."""

    def __init__(self, tally: Tally, merge_gap_h: float, shortest_h: float) -> None:
        self._tally = tally
        self._rows = tally.rows
        self._definition = (merge_gap_h, shortest_h)
        self._as_read = tally.headline(merge_gap_h, shortest_h)

    def _try(self, other: Tally) -> _Change:
        return _compared(self._as_read, other.headline(*self._definition))

    def windows(self) -> Iterator[tuple[_Change, str]]:
        for window in self._rows.log.other_windows:
            change = self._try(Tally.of(self._rows.in_window(window.start, window.end)))
            yield change, f"{window.reason} With {window.parameters}, {change.figures}."

    def guessed_labels(self, *, failures: bool) -> Iterator[tuple[_Change, str]]:
        shares = self._shares_of_guesses(failures)
        if sum(shares.values()) < _MATTERS / 2:
            return
        changes = {}
        for text in [text for text, share in shares.items() if share > _MATTERS / 2][:_MOST_TRIED]:
            changes[quoted([text])] = self._try(self._tally.without(self._rows.saying([text])))
        changes = {name: change for name, change in changes.items() if change.matters}
        if len(shares) > 1:
            remaining = self._tally.without(self._rows.saying(list(shares)))
            # A logbook whose every label is a remark is still a list of failures.
            if not failures or (remaining.kind == FAILURE).any():
                changes[f"all of {quoted(shares, 5)}"] = self._try(remaining)
        if not changes:
            return
        without = [f"Without {name}, {change.figures}." for name, change in changes.items()]
        note = (
            f"Some rows count as {'failures' if failures else 'downtime'} only by default. "
            f"{' '.join(without)} If a label is no stop, add it to ignore_labels, or to "
            "running_labels if it means running. If it is a failure or a planned stop, list it in "
            "failure_labels or planned_labels, with the other labels of that kind."
        )
        yield max(changes.values(), key=lambda change: change.effect), note

    def _shares_of_guesses(self, failures: bool) -> dict[str, float]:
        """For each guessed label, largest first, a rough bound on its effect: its rows' share."""
        tally, pairs = self._tally, self._rows.pairs
        guessed = (pairs["guess"] != "") & ((pairs["counted_as"] == "failure") == failures)
        if not guessed.any():
            return {}
        pair = self._rows.pair[tally.kept]
        uptime = tally.idle.outside(self._rows.origin, self._rows.origin + self._rows.length).sum()
        added, _ = tally.all_stops
        downtime = added.sum()
        shares = np.bincount(pair, tally.end - tally.start, len(pairs))
        shares = shares / max(min(uptime, downtime), 1)
        if failures:
            count = len(tally.runs(*self._definition)[0])
            shares = np.maximum(shares, np.bincount(pair, minlength=len(pairs)) / max(count, 1))
        by_text = pairs.assign(share=shares)[guessed].groupby("guess")["share"].sum()
        by_text = by_text[by_text > 0].sort_values(ascending=False, kind="stable")
        return dict(zip(by_text.index, by_text, strict=True))

    def possible_failures(self) -> Iterator[tuple[_Change, str]]:
        texts = [text for text in self._rows.pairs["suspect"].unique() if text]
        if texts and self._rows.of_kind("failure").any():
            change = self._try(self._tally.with_failures(self._rows.saying(texts)))
            note = (
                f"Rows that say {quoted(texts)} count as other downtime. If they are failures, "
                f"{change.figures}: list them in failure_labels, with the other labels of failures."
            )
            yield change, note

    def marked_rows(self) -> Iterator[tuple[_Change, str]]:
        for name, reason in self._rows.log.marks.items():
            marked = self._rows.log.rows[name].to_numpy()
            if count := marked[self._tally.kept].sum():
                change = self._try(self._tally.without(marked))
                note = (
                    f"{reason}, in {words.counted(count, 'row')}. With '{name}' in ignore_labels, "
                    f"{change.figures}."
                )
                yield change, note

    def touching_rows(self) -> Iterator[tuple[_Change, str]]:
        merge_gap_h, shortest_h = self._definition
        if self._rows.log.has_ends and not merge_gap_h:
            change = _compared(self._as_read, self._tally.headline(_TOUCHING_H, shortest_h))
            note = (
                "Failures that begin about a minute or less after another ends count as new ones. "
                f"With merge_gap_h {_TOUCHING_H}, {change.figures}."
            )
            yield change, note


def _compared(as_read: Headline, other: Headline) -> _Change:
    effects = {name: _relative(old, getattr(other, name)) for name, old in asdict(as_read).items()}
    largest = max(effects.values())
    if math.isnan(other.mtbf_h) and effects["mtbf_h"]:
        return _Change(largest, "there would be no failure")
    phrases = {
        "mtbf_h": ("the MTBF", f"{words.number(other.mtbf_h)} h"),
        "unavailability": ("availability", words.percent(1 - other.unavailability, 3)),
        "mttr_h": ("the mean repair time", f"{words.number(other.mttr_h)} h"),
    }
    (subject, value), *others = [
        phrase for name, phrase in phrases.items() if effects[name] >= min(largest, _MATTERS)
    ]
    return _Change(largest, words.joined([f"{subject} would be {value}", *map(" ".join, others)]))


def _relative(old: float, new: float) -> float:
    """The size of a change. A figure that appears or vanishes has changed by the whole of it."""
    if old == new or (math.isnan(old) and math.isnan(new)):
        return 0
    if not old or math.isnan(old) or math.isnan(new):
        return 1
    return abs(new / old - 1)
