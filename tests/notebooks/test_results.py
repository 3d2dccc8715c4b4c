"""The notebooks' numbers and verdicts, against values worked out apart from this code."""

import numpy as np
import pandas as pd
import pytest

from windrel_helpers import DATA

from harness import NOTEBOOKS, results, table
from refresh import PAPERS

HEADLINES = {
    "01": {"steady_availability": 0.9990393852, "availability_at_horizon": 0.9990393852,
           "reliability_at_horizon": np.exp(-3e-5 * 8760), "mtbf_h": 50_000},
    "02": {"kg_a": 0.9985308748, "kg_b": 0.9986421737, "kg_c": 0.9995435884},
    "04": {"unreliability_at_horizon": 0.737004, "first_crossing": 0.69701},
    "05": {"availability_mean": 0.97725, "availability_p05": 0.97542, "availability_p95": 0.97899,
           "failure_rate_mean": 9.806e-5},
    "08": {"best_age": 4.93047, "best_cost_rate": 0.346204, "run_to_failure_cost_rate": 0.563530},
}  # fmt: skip
TOLERANCES = {"01": 1e-10, "02": 1e-10, "04": 1e-5, "05": 1e-4, "08": 2e-6}


@pytest.mark.parametrize("key", HEADLINES)
def test_headline_numbers(default_run, key):
    found = results(default_run(key)[1])
    assert {name: found[name] for name in HEADLINES[key]} == pytest.approx(
        HEADLINES[key], rel=TOLERANCES[key]
    )


@pytest.mark.parametrize("key", PAPERS)
def test_the_scoreboard_holds_todays_verdicts(default_run, key):
    found = table(default_run, key, "claims").set_index("claim")["verdict"].to_dict()
    stored = pd.read_csv(DATA / "verdicts.csv", index_col="claim")
    assert stored["verdict"][stored["paper"] == PAPERS[key]].to_dict() == found, (
        "run tools/refresh.py"
    )


@pytest.mark.parametrize("key", list(NOTEBOOKS)[1:])
def test_the_defaults_are_the_lessons_inputs(default_run, key):
    assert default_run(key)[0].case.example


@pytest.mark.parametrize(
    ("key", "name", "columns"),
    [
        ("02", "availability", "time_h A B C"),
        ("03", "fits", "concept subassembly n eta beta"),
        ("03", "ranking", "concept subassembly unreliability rank"),
        ("04", "unreliability", "time unreliability maintained"),
        ("04", "birnbaum", "time e1 e2 e3 e4 e5"),
        ("04", "criticality", "time e1 e2 e3 e4 e5"),
        ("04", "repairs", "time event"),
        ("05", "sensitivity", "input at_p05 at_p95 swing sobol_first sobol_total"),
        ("06", "turbines", "turbine failures failure_h uptime_h mtbf_h mttr_h availability"),
    ],
)
def test_the_tables_keep_their_columns(default_run, key, name, columns):
    assert list(table(default_run, key, name))[: len(columns.split())] == columns.split()
