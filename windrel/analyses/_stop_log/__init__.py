"""Failures, MTBF and availability from a stop log."""

from collections.abc import Sequence

from windrel import check, workbook
from windrel.analyses._decorator import analysis
from windrel.analyses._stop_log import exhibits, wording
from windrel.analyses._stop_log.findings import Findings
from windrel.report.case import Case
from windrel.stoplog.reading.stoplog import read_log
from windrel.stoplog.stops import Stops
from windrel.tables import sources
from windrel.tables.sources import TableInput

Texts = str | Sequence[str] | None


@analysis("06")
def stop_log(
    *,
    log_file: TableInput | None = None,
    window_start: str | None = None,
    window_end: str | None = None,
    failure_labels: Texts = None,
    planned_labels: Texts = None,
    ignore_labels: Texts = None,
    running_labels: Texts = None,
    unknown_labels: Texts = None,
    merge_gap_h: float = 0,
    shortest_h: float = 0,
    open_stops: str = "drop",
    confidence: float = 0.95,
    timezone: str | None = None,
    date_order: str | None = None,
    fleet: Texts = None,
    fleet_file: TableInput | None = None,
    cause_map: TableInput | None = None,
    layout: str = "auto",
    turbine_column: str | None = None,
    site_column: str | None = None,
    start_column: str | None = None,
    end_column: str | None = None,
    duration_column: str | None = None,
    label_column: str | None = None,
    status_column: str | None = None,
    cause_column: str | None = None,
    encoding: str | None = None,
) -> Case:
    """MTBF, MTTR and availability, what costs the most, and the trend, from a log of stops.

    `log_file` is a file, a folder, a pattern, a zip archive or a DataFrame; without it, the
    workbook's simulated log is used. The window runs from `window_start` up to `window_end`.
    The parameters that end in `_labels` sort the rows, and `*` in them is any text. Failures at
    most `merge_gap_h` apart are one, and a failure shorter than `shortest_h` is other downtime.
    `fleet_file` gives each turbine's observed periods, and `cause_map` groups causes into
    subsystems. docs/stop-logs.md has the rules.
    """
    merge_gap_h = check.number("merge_gap_h", merge_gap_h, at_least=0, at_most=1e6)
    shortest_h = check.number("shortest_h", shortest_h, at_least=0, at_most=1e6)
    confidence = check.number("confidence", confidence, above=0, below=1)
    keep_open = check.choice("open_stops", open_stops, ["drop", "keep"]) == "keep"
    example = workbook.data_file("examples/simulated_stop_log.csv")
    source = sources.checked("log_file", log_file, example)
    fleet_source = sources.checked("fleet_file", fleet_file)
    cause_source = sources.checked("cause_map", cause_map)
    columns = {
        "turbine": turbine_column,
        "site": site_column,
        "start": start_column,
        "end": end_column,
        "duration": duration_column,
        "label": label_column,
        "status": status_column,
        "cause": cause_column,
    }
    log = read_log(
        source,
        window_start=window_start,
        window_end=window_end,
        timezone=check.text(timezone),
        date_order=check.date_order(date_order),
        fleet=check.texts(fleet),
        columns={role: check.text(name) for role, name in columns.items()},
        layout=layout,
        running_labels=check.texts(running_labels),
        unknown_labels=check.texts(unknown_labels),
        fleet_file=fleet_source,
        cause_map=cause_source,
        encoding=encoding,
    )
    labels = map(check.texts, [failure_labels, planned_labels, ignore_labels])
    stops = Stops(log, *labels, keep_open=keep_open)
    findings = Findings(stops, merge_gap_h, shortest_h, confidence)

    case = Case("Failures and availability from the stop log", method=wording.METHOD)
    case.inputs = sources.paths_among(source, fleet_source, cause_source)
    case.read = list(log.read)
    name = sources.short_name(source)
    if sources.paths_among(source) == [example]:
        name = "the simulated log"
        case.read = ["The workbook's simulated log: no real farm."]
        choices = [window_start, window_end, failure_labels, merge_gap_h, shortest_h]
        case.example = not any(choices) and fleet_source is None and cause_source is None
    case.results = findings.results()
    case.answer = wording.answer(findings, name)
    case.headline = wording.headline(findings)
    case.notes = [*stops.notes_for(merge_gap_h, shortest_h), *wording.notes(findings)]
    if rates := findings.three_state_rates():
        case.parameters("01", **rates)
    case.later(exhibits.add, case, findings, "cause" if cause_source is None else "subsystem")
    return case
