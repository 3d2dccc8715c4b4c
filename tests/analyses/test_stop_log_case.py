import pandas as pd
import pytest

from harness import CASES, own_case, shared

LOGS = CASES / "logs"


def notes(done):
    return " ".join(done.notes)


def test_06_on_kelmarsh():
    window = {"window_start": "2019-01-01", "window_end": "2020-01-01"}
    done = own_case("06", log_file=shared("field-data/kelmarsh/stops_2019.csv"), **window)
    assert done.results["mtbf_h"] == pytest.approx(687.55, abs=0.005)
    assert done.tables["monthly"]["failures"].sum() == len(done.tables["failures"]) == 76
    assert done.tables["labels"]["rows"].sum() == 190


def test_06_rounds_no_small_share_to_nothing(write):
    starts = pd.date_range("2020-01-01", periods=1000, freq="10h")
    log = pd.DataFrame({"turbine": "A", "start": starts, "end": starts + pd.Timedelta("1h")})
    log = log.assign(label=["No contact"] + ["Forced outage"] * 999, cause=range(1000))
    window = {"window_start": starts[0], "window_end": starts[-1] + pd.Timedelta("10h")}
    done = own_case("06", log_file=write(log.to_csv(index=False)), **window)
    assert "the most failure hours, 0.10%" in done.case.answer
    assert "Availability was 90.01%" in done.case.answer
    assert "0.01% of the window" in notes(done)


def test_06_hands_on_no_rate_of_zero():
    done = own_case("06", log_file=LOGS / "danish.csv")
    assert (done.results["failures"], done.case._parameter_files) == (0, {})
    assert "failure_labels" in notes(done)


@pytest.mark.parametrize(("label", "doubted"), [("Fault", True), ("Scheduled Maintenance", False)])
def test_06_bounds_the_mtbf_outright_only_if_no_stop_could_be_a_failure(write, label, doubted):
    log = write(f"turbine,start,end,label\nA,2020-01-01 10:00,2020-01-01 12:00,{label}")
    answer = own_case("06", log_file=log).case.answer
    assert ("1 stop counted as other downtime" in answer) == doubted
    assert ("so the MTBF is likely above" in answer) != doubted


@pytest.mark.parametrize(("name", "shape"), [("cylinder", 4.059), ("system_growth", 0.61421)])
def test_06_meets_published_power_laws(write, name, shape):
    table = pd.read_csv(shared(f"field-data/published/{name}.csv"))
    table = pd.DataFrame({"unit": "A", "event": 1, "count": 1} | dict(table))
    table["start"] = pd.Timestamp("2020") + pd.to_timedelta(table["time"], "h").dt.round("s")
    failed = table.loc[table.index.repeat(table["count"] * table["event"]), ["unit", "start"]]
    ends = table.groupby("unit")["start"].max() + pd.Timedelta("1s")
    fleet = write(
        ends.rename("end").reset_index().assign(start="2020-01-01").to_csv(index=False), "fleet.csv"
    )
    log = write(failed.assign(order=range(len(failed))).to_csv(index=False))
    assert own_case("06", log_file=log, fleet_file=fleet).results[
        "power_law_shape"
    ] == pytest.approx(shape, rel=2e-4)


@pytest.mark.parametrize(
    ("log", "expected"),
    [
        (
            "turbine,start,end,label\n$T_1,2020-01-01 01:00,2020-01-01 03:00,Forced outage",
            [1, 22, 2],
        ),
        ("turbine,start,end,label\nT1,2020-01-01 01:00,2020-01-01 03:00,Grid", [0, None, None]),
        ("turbine,start,end,label\nT1,2019-01-01 01:00,2019-01-01 03:00,Grid", [0, None, None]),
        ("turbine,start,end\nT1,2019-01-01,2021-01-01", [1, 0, 24]),
        ("turbine,timestamp,component\nT1,2020-01-01 01:00,Gearbox", [1, 24, None]),
    ],
    ids=["one failure", "none", "nothing in the window", "never runs", "logbook"],
)
def test_06_on_the_smallest_logs(run, write, log, expected):
    found = run(
        "06", log_file=write(log), window_start="2020-01-01", window_end="2020-01-02"
    ).results
    assert [found[name] for name in ("failures", "mtbf_h", "mttr_h")] == expected


def test_06_on_a_greenbyte_export(run):
    done = run("06", log_file=shared("field-data/kelmarsh/greenbyte_export_excerpt.csv"))
    assert done.table("row_report")["rows"].sum() == 17
