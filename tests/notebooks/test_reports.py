"""The answers, notes and reports that readers get for their own inputs."""

import html
import re

import numpy as np
import pandas as pd
import pytest
import yaml
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from windrel.report import text
from windrel_helpers import fit_weibull, maintenance

from harness import CASES, cells, own_case, shared, tags

LIVES, TREES, LOGS = (CASES / name for name in ("lifetimes", "trees", "logs"))
OWN = {
    "01": {"lam": 1e-4, "mu": 0.1, "lam1": 1e-3, "mu1": 0.05},
    "02": {"lam1": 1e-3, "mu2": 0.01},
    "03": {"rates_file": "concept,subassembly,rate_per_year\nA,Fan,0.2\nA,Fan,0.3\nA,Pump,0.1"},
    "04": {"tree_file": TREES / "yearly_test.tree", "horizon": 10, "threshold": 0.02},
    "05": {"components_file": LIVES / "two_components.csv", "iterations": 500},
    "06": {"log_file": LOGS / "no_contact.csv"},
    "07": {"life_file": LIVES / "two_modes.csv"},
    "08": {"life_file": LIVES / "gearbox_hours.csv", "failure_cost": 9},
    "09": {"life_file": LIVES / "yearly_inspections_as_intervals.csv", "ahead": 0.5},
}


@pytest.mark.parametrize("key", OWN)
def test_a_report_leads_with_the_answer_and_has_no_word_of_the_example(key, tmp_path, write):
    given = {k: write(v) if isinstance(v, str) else v for k, v in OWN[key].items()}
    done = own_case(key, output_dir=tmp_path / "out", **given)
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    prose = html.unescape(re.sub(r"(?s)<style.*?</style>|<[^>]*>", " ", page))
    places = [
        prose.index(part)
        for part in [done.answer, *done.notes, "Figure 1", "What was read", "Method"]
    ]
    assert places == sorted(places)
    assert not re.search(
        r"paper|simulated (log|fleet|bear)|[Ee]xercise|\bnan\b|None|\be10\b", prose
    )
    assert "<script" not in page and "http" not in page
    assert sum("image/png" in bundle for bundle in done.shown) >= page.count("<img") > 0


@pytest.mark.parametrize("mistake", ["'absent.csv'", "absent.csv", "'unclosed"])
def test_after_a_refusal_no_cell_shows_an_earlier_result(mistake):
    code = [c for c in cells("07", "code") if "definitions" in tags(c)] + cells("07", "code")[-2:]
    shell = InteractiveShell.instance()
    try:
        for value, answered in [("None", True), (mistake, False)]:
            with capture_output() as shown:
                for cell in code:  # On past any error, as Run All can go.
                    shell.run_cell(
                        cell["source"].replace("life_file = None", f"life_file = {value}")
                    )
            assert ("wears out" in str([output.data for output in shown.outputs])) == answered
    finally:
        InteractiveShell.clear_instance()


def test_a_name_cannot_open_a_formula():
    assert not re.search(r"\\[(b]|\$\w", text.escaped(r"\(a\) \begin{x} $b$"))


def notes(done):
    return " ".join(done.notes)


def test_04_says_first_that_the_horizon_is_the_papers():
    done = own_case("04", tree_file=TREES / "hours_default.tree")
    assert "horizon is still 5" in done.notes[0]
    done = own_case("04", tree_file=TREES / "hours_default.tree", horizon=8760, threshold=0.1)
    assert (done.results["unreliability_at_horizon"], done.notes) == (
        pytest.approx(0.025828, abs=1e-6),
        [],
    )


def test_04_ranks_by_the_mean_where_the_horizon_falls_on_a_test():
    done = own_case("04", tree_file=TREES / "yearly_test.tree")
    assert list(done.results.values())[:4] == pytest.approx(
        [1e-4, None, 0.032955, 0.011606], abs=1e-6
    )
    assert done.tables["gates"].to_numpy().tolist() == [["no_brake", pytest.approx(1e-4)]]
    ranking = next(e for e in done.case._exhibits if getattr(e, "texts", None) is not None)
    assert ranking.texts["Event"].tolist() == ["valve_a", "valve_b", "logic"]
    assert "single point of failure: logic" in done.answer


def test_04_on_logic_alone(tmp_path):
    done = own_case("04", tree_file=TREES / "no_probabilities.tree", output_dir=tmp_path)
    assert pd.read_csv(tmp_path / "cut_sets.csv")["events"].tolist() == ["a b"]
    assert set(done.results.values()) == {None}


def test_05_gives_a_hypercubes_own_standard_error():
    done = own_case("05", components_file=LIVES / "two_components.csv", method="latin")
    # The spread of the means of 200 hypercubes, worked out apart, is about 1.6e-7.
    assert 1e-7 < done.results["availability_standard_error"] < 2.4e-7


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
    assert (done.results["failures"], done.case._parameters) == (0, {})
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
    ("name", "verdict", "note"),
    [
        ("yearly_inspections", "cannot tell", "look like inspections"),
        ("yearly_inspections_as_intervals", "cannot tell", ""),
        ("two_modes", "one law does not fit", "each mode's own law"),
        ("gearbox_hours", "wears out", ""),
        ("no_failures", "cannot tell", "Nothing failed"),
    ],
)
def test_07_verdicts(name, verdict, note):
    done = own_case("07", life_file=LIVES / f"{name}.csv")
    assert done.results["verdict"] == verdict
    assert note in notes(done) if note else not done.notes


def test_07_hands_08_the_file_alone_where_there_are_modes(tmp_path):
    own_case("07", life_file=LIVES / "two_modes.csv", output_dir=tmp_path)
    wear = pd.read_csv(tmp_path / "modes.csv", index_col="mode").loc["wear"]
    handed = yaml.safe_load((tmp_path / "parameters_08.yaml").read_text())
    assert (wear["shape"], list(handed)) == (pytest.approx(15.0, abs=0.05), ["life_file"])
    found = list(own_case("08", **handed).results.values())[:3]
    assert found == pytest.approx([8.7, 0.265, 0.577], rel=6e-3)


def test_07_compares_groups(tmp_path):
    done = own_case(
        "07", life_file=shared("field-data/published/gehan_6mp.csv"), output_dir=tmp_path
    )
    assert done.results["groups_p_value"] == pytest.approx(4.17e-5, rel=1e-3)
    assert sorted(done.tables["groups"]["failures"]) == [9, 21]


def test_07_bounds_the_curve_before_the_first_failure():
    names = own_case("07").names
    lives = pd.DataFrame({"time": [5.0, 9], "event": [1, 0], "count": [1, 29], "entry": 0})
    assert names["steps_of"](lives, 0.95)["low"].iloc[5] == pytest.approx(0.05 ** (1 / 30))


def test_07_puts_the_files_unit_in_the_answer():
    assert " hours (" in own_case("07", life_file=LIVES / "message_quotes_a_data_row.csv").answer


@pytest.mark.slow
@pytest.mark.parametrize("n", [5, 10, 20])
@pytest.mark.parametrize("censoring", ["none", "random", "at one age", "at one failure"])
def test_07_seldom_says_that_a_constant_rate_wears_out(n, censoring):
    verdict, rng, trials, said = own_case("07").names["verdict"], np.random.default_rng(n), 1500, 0
    for life in rng.exponential(size=(trials, n)):
        seen = {
            "none": np.inf,
            "random": rng.exponential(2, n),
            "at one age": 1,
            "at one failure": np.median(life),
        }[censoring]
        lives = pd.DataFrame(
            {"time": np.minimum(life, seen), "event": 1 * (life <= seen), "count": 1, "entry": 0}
        )
        said += verdict(lives, 0.95) == "wears out"
    print(f"{censoring}, {n}: {said / trials:.1%}")
    assert said / trials <= 0.04


def test_08_takes_from_the_file_what_is_not_set():
    path = LIVES / "gearbox_hours.csv"
    assert own_case("08", life_file=path).results["best_age"] == pytest.approx(55_871, rel=1e-4)
    scale = fit_weibull(**pd.read_csv(path)).scale
    expected = maintenance.best_replacement_age(4, scale, 1, 5)
    assert own_case("08", life_file=path, shape=4).results["best_age"] == pytest.approx(expected)


def test_08_doubts_an_age_far_past_the_data():
    done = own_case("08", life_file=LIVES / "young_fleet.csv")
    assert done.results["best_age"] == pytest.approx(5.665, abs=0.001)
    assert "far outside the data" in done.answer and "shape may be 1" in done.answer


def test_08_goes_on_where_nothing_failed():
    done = own_case("08", life_file=LIVES / "no_failures.csv", thresholds=0.6)
    assert (done.results["best_age"], done.results["cheapest_crews"]) == (None, 3)
    assert len(done.tables["thresholds"]) == 3


def test_09_on_the_bearing_cage():
    done = own_case("09", life_file=shared("field-data/lifetimes/bearing_cage.csv"), ahead=300)
    assert done.results["expected_failures"] == pytest.approx(5.0582, abs=1e-4)
    rows, fit = (
        done.tables["forecast"],
        fit_weibull(**pd.read_csv(shared("field-data/lifetimes/bearing_cage.csv"))),
    )
    as_true = done.names["simulate"](
        rows["age"].values,
        rows["count"].values,
        300,
        [(fit.shape, fit.scale)],
        np.random.default_rng(0),
    )
    assert done.names["range_of"](as_true, 0.95) == (1, 10)
    assert done.results["failures_high"] > 10


def test_09_doubts_that_replacements_last():
    assert "Replacements are taken not to fail" in notes(own_case("09", ahead=5))


@pytest.mark.slow
@pytest.mark.parametrize("failures", [10, 50])
@pytest.mark.parametrize("span", [0.5, 3])
def test_09s_range_holds_what_happens(failures, span):
    names, rng, held, trials = own_case("09").names, np.random.default_rng(failures), 0, 500
    for _ in range(trials):
        life, age = 10 * rng.weibull(2.5, 24 * failures), rng.choice([1.0, 2, 3, 4], 24 * failures)
        laws = names["plausible_laws"]([fit_weibull(np.minimum(life, age), life < age)], rng)
        counts = names["simulate"](*np.unique(age[life > age], return_counts=True), span, laws, rng)
        low, high = names["range_of"](counts, 0.95)
        held += low <= np.sum((life > age) & (life < age + span)) <= high
    print(f"{failures} failures, {span} years: {held / trials:.1%}")
    assert held / trials >= 0.92
