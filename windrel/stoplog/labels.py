"""What each label and status of a log counts as."""

from collections.abc import Mapping, Sequence

import pandas as pd

from windrel.errors import InputError, listed
from windrel.stoplog.log import BLANK, Log, meaning, narrowness

STOP_KINDS = ["failure", "planned", "other"]
KINDS = [*STOP_KINDS, "running", "unknown", "ignored"]
_PARAMETERS = {kind: f"{kind}_labels" for kind in KINDS} | {"ignored": "ignore_labels"}
# IEC 61400-26 names the categories of a stop log.
_FORCED, _SCHEDULED = "Forced outage", "Scheduled Maintenance"


def status_kinds(statuses: Sequence[str], words: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """The statuses that mark a row as no stop, each with its kind."""
    meant = {status: meaning(status, words) for status in statuses}
    seen = set(meant.values())
    # Among states, a strange word is one more way to stand. Among messages, one more message.
    is_filter = "running" not in seen and bool(seen & {"stop", "notice"})
    kinds = {"running": "running", "unknown": "unknown", "notice": "ignored"}
    return {
        status: kinds.get(own or "", "ignored")
        for status, own in meant.items()
        if own in kinds or (own is None and is_filter and seen & {"stop", "failure"})
    }


class Sorter:
    """Gives each pair of a label and a status its kind."""

    def __init__(
        self, log: Log, failure: Sequence[str], planned: Sequence[str], ignore: Sequence[str]
    ) -> None:
        self._log = log
        self._given = {"ignored": ignore, **log.given, "failure": failure, "planned": planned}
        self._labels = list(log.rows["label"].cat.categories)
        self._statuses = list(log.rows["status"].cat.categories)
        self._no_stops = status_kinds(self._statuses, log.words)
        self._has_forced = any(narrowness(label, [_FORCED]) > 0 for label in self._labels)
        self._labels_are_states = "status" not in log.columns and any(
            self._by_word(label) == "running" for label in self._labels
        )
        states = self._labels if self._labels_are_states else self._statuses
        self._states = {state: meaning(state, log.words) for state in states}

    def _by_word(self, label: str) -> str | None:
        # In a logbook, "Communication" is a part that failed.
        return None if self._log.layout == "logbook" else meaning(label, self._log.words)

    def _by_pattern(self, text: str) -> tuple[str | None, bool]:
        """The kind that the user's narrowest pattern gives, and whether it is more than `*`."""
        fits = {kind: narrowness(text, patterns) for kind, patterns in self._given.items()}
        if 0 <= fits["failure"] == fits["planned"] == max(fits.values()) > fits["ignored"]:
            raise InputError(f"The label '{text}' fits both failure_labels and planned_labels.")
        return meaning(text, self._given), max(fits.values()) > 0

    def kind(self, label: str, status: str) -> str:
        """One of KINDS."""
        by_label, label_named = self._by_pattern(label or BLANK)
        by_status, status_named = self._by_pattern(status) if status else (None, False)
        by_status = by_status if status_named else None
        for chosen in (by_label, by_status):
            if chosen and chosen not in STOP_KINDS:
                return chosen
        if not by_status and status in self._no_stops:
            return self._no_stops[status]
        if by_label and label_named:
            return by_label
        word = self._by_word(label)
        stands = self._states.get(status) in ("stop", "failure", "planned")
        if not by_status and (word == "unknown" or (word == "running" and not stands)):
            return word
        return by_status or by_label or self._by_default(label, status)

    def _by_default(self, label: str, status: str) -> str:
        state = self._states.get(label if self._labels_are_states else status)
        if not self._given["planned"] and (
            narrowness(label, [_SCHEDULED]) > 0 or state == "planned"
        ):
            return "planned"
        if self._given["failure"]:
            return "other"
        if self._has_forced:
            return "failure" if narrowness(label, [_FORCED]) > 0 else "other"
        if "failure" in self._states.values() and self._log.layout != "logbook":
            return "failure" if state == "failure" else "other"
        unlabelled = "label" not in self._log.columns or self._log.layout == "logbook"
        return "failure" if unlabelled else "other"

    def notes(self, pairs: pd.DataFrame) -> list[str]:
        """Where the sorting rests on a guess. `pairs` has label, status and counted_as."""
        known = [text for text in [*self._labels, *self._statuses] if text] or [BLANK]
        choices = f"The labels are {listed(known, 30)}."
        texts = [label or BLANK for label in self._labels] + known
        notes = [
            f"No row has the label '{pattern}' of {_PARAMETERS[kind]}. {choices}"
            for kind, patterns in self._given.items()
            for pattern in patterns
            if pattern.casefold() != "none" and all(narrowness(t, [pattern]) < 0 for t in texts)
        ]
        other = pairs[pairs["counted_as"] == "other"]
        if not self._given["failure"] and len(other):
            like = [t for t in other["label"].unique() if self._by_word(t) == "failure"]
            if not (pairs["counted_as"] == "failure").any():
                notes.append(f"No row has the label '{_FORCED}' of failure_labels. {choices}")
            elif like:
                notes.append(
                    f"The labels {listed(like)} count as other downtime. If they are failures, "
                    "list them all in failure_labels."
                )
        return notes + self._notes_on_states(pairs)

    def _notes_on_states(self, pairs: pd.DataFrame) -> list[str]:
        seen = set(self._states.values())
        vague = (None, "stop") if "running" in seen or "failure" in seen else (None,)
        doubtful = [
            state
            for state, own in self._states.items()
            if state and own in vague and not self._by_pattern(state)[1]
        ]
        column = "label" if self._labels_are_states else "status"
        if self._labels_are_states and self._has_forced:
            return []
        as_what = {"ignored": "no stops", "failure": "failures", "other": "other downtime"}
        return [
            f"Rows with the {column} {listed(own[column].unique())} count as {as_what[str(kind)]}. "
            "If that is wrong, name them in failure_labels, planned_labels, running_labels or "
            "ignore_labels."
            for kind, own in pairs[pairs[column].isin(doubtful)].groupby("counted_as")
            if kind in as_what
        ]
