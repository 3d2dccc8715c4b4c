"""The answer, the headline figures and the notes, in words."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from windrel import words
from windrel.analyses._stop_log.findings import Findings

_YEAR_H = 8760
METHOD = (
    "Stops are clipped to the observed time, and overlapping time counts once. A failure is one "
    "unbroken run of failure-labelled time on one turbine, after any merging, and takes the cause "
    "of its first row. Hours go to the cause of the row that covers them: where rows overlap, to a "
    "failure before any other stop, and then to the row that began first. Uptime is the observed "
    "time less all stops. MTBF is uptime over failures, MTTR is failure time over failures, and "
    "availability is uptime over observed time. The intervals assume independent failures. The "
    "trend is a power-law (Crow-AMSAA) process in operating hours, with its interval widened for "
    "bursts."
)


def _hours(value: float) -> str:
    return f"{words.number(value)} h"


def _percent(share: float) -> str:
    return words.percent(share, 3)


def _with_interval(fleet: pd.Series, name: str, form: Callable[[float], str]) -> str:
    stem = name.removesuffix("_h")
    return f"{form(fleet[name])} ({form(fleet[f'{stem}_low'])} to {form(fleet[f'{stem}_high'])})"


def answer(findings: Findings, source: str) -> str:
    """The failures and the MTBF, the availability, the costliest cause and any trend."""
    log, fleet = findings.stops.log, findings.fleet
    first, last = log.local([log.start, log.end - np.timedelta64(1, "ms")])
    sentences = [
        f"In {source}, {words.counted(len(findings.stops.turbines), 'turbine')} had "
        f"{words.counted(fleet['failures'], 'failure')} from {first.day} {first:%B %Y} to "
        f"{last.day} {last:%B %Y}{_on_the_mtbf(findings)}"
    ]
    if np.isfinite(fleet["availability"]):
        sentences.append(_on_availability(findings))
    if len(findings.subsystems) > 1:
        costs = findings.subsystems["stopped_h" if log.has_ends else "failures"]
        what = "failure hours" if log.has_ends else "failures"
        share = words.percent(costs.max() / costs.sum())
        sentences.append(f"'{costs.idxmax()}' caused the most {what}, {share}.")
    if findings.power_law and findings.power_law.direction:
        sentences.append(f"The failure rate is getting {findings.power_law.direction}.")
    return " ".join(sentences)


def _on_the_mtbf(findings: Findings) -> str:
    """The end of the answer's first sentence."""
    mtbf, low, high = (words.number(findings.fleet[f"mtbf_{end}"]) for end in ("h", "low", "high"))
    if findings.fleet["failures"]:
        level = f"{100 * findings.confidence:g}%"
        return f": one every {mtbf} operating hours ({level} interval {low} to {high})."
    if others := (findings.stops.intervals()["kind"] == "other").sum():
        return (
            f", but {words.counted(others, 'stop')} counted as other downtime. Name any failures "
            "among them in failure_labels. Only if there are none is the MTBF likely above "
            f"{low} h."
        )
    return f", so the MTBF is likely above {low} h."


def _on_availability(findings: Findings) -> str:
    sentence = f"Availability was {_percent(findings.fleet['availability'])}."
    observed = findings.stops.observed.sum()
    failures_alone = _percent(1 - findings.fleet["failure_h"] / observed)
    if findings.fleet["failures"] and failures_alone not in sentence:
        sentence += (
            " That counts every stop, including any for service, the grid or the weather; "
            f"failures alone would leave {failures_alone}."
        )
    return sentence


def headline(findings: Findings) -> dict[str, str]:
    """The key figures, each with its interval."""
    fleet = findings.fleet
    figures = {"Failures": f"{fleet['failures']:,}"}
    if fleet["failures"]:
        turbine_years = findings.stops.observed.sum() / _YEAR_H
        figures["Failures per turbine-year"] = words.number(fleet["failures"] / turbine_years)
        figures["MTBF"] = _with_interval(fleet, "mtbf_h", _hours)
    if np.isfinite(fleet["availability"]):
        figures["Availability"] = _with_interval(fleet, "availability", _percent)
    if np.isfinite(fleet["mttr_h"]):
        figures["Mean repair time"] = _with_interval(fleet, "mttr_h", _hours)
    if fit := findings.power_law:
        direction = fit.direction or "none seen"
        figures["Trend"] = f"{direction} (shape {fit.shape:.2f}, {fit.low:.2f} to {fit.high:.2f})"
    return figures


def notes(findings: Findings) -> list[str]:
    """What limits the estimates, apart from how the log was read."""
    remarks = []
    if findings.power_law and findings.power_law.direction:
        remarks.append(
            "Since the rate is changing, the MTBF is a mean over the window, and no forecast. "
            "Move window_start for a recent figure."
        )
    if findings.power_law and findings.trend and findings.trend.bursts:
        remarks.append(_on_bursts(findings))
    if not findings.stops.log.has_ends:
        remarks.append(
            "This log has no end times that can be used. It gives failure rates, but no repair "
            "times or availability. If it has such a column, name it with end_column."
        )
    elif not findings.fleet["failures"]:
        remarks.append(
            "No stop counts as a failure, so no rates are handed to notebook 01. Check "
            "failure_labels against the table of labels."
        )
    return remarks


def _on_bursts(findings: Findings) -> str:
    note = (
        "Failures come in bursts, so the intervals are too narrow. If those are failed restarts, "
        "raise merge_gap_h"
    )
    merged = findings.stops.mtbf(1, findings.shortest_h)
    if findings.merge_gap_h < 1 and merged > 1.1 * findings.fleet["mtbf_h"]:
        return f"{note}: at 1, the MTBF would be {_hours(merged)}."
    return f"{note}."
