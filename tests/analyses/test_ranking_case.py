import numpy as np
import pandas as pd
import pytest

from harness import own_case

TWO_FLEETS = """concept,subassembly,rate_per_year,subsystem,role
Old,Fan,0.2,air,secondary
Old,Fan,0.35,air,secondary
Old,Fan,0.9,air,secondary
Old,Pump,0.4,water,primary
Old,Pump,0.45,water,primary
Old,Valve,0.05,water,primary
Old,Seal,,water,primary
New,Fan,0.1,air,secondary
New,Fan,0.12,air,secondary
New,Pump,0.3,water,primary
New,Pump,0.02,water,primary
New,Pump,0.11,water,primary
New,Seal,0.01,water,primary
"""


def test_03_gives_the_released_findings_on_a_users_rates(write):
    done = own_case("03", rates_file=write(TWO_FLEETS, "own.csv"), years=3, resamples=50, seed=7)
    assert done.results == {"highest_unreliability": 1}
    assert done.case.headline == {"Old: fails most often": "Fan", "New: fails most often": "Pump"}
    assert done.answer.startswith(
        "By own.csv, these fail most often (with the failures to expect per turbine in 3 years). "
        "Old: Fan (1.5), Pump (1.3) and Valve (0.15). New: Pump (0.43), Fan (0.33) and Seal (0.03)."
    )
    assert done.notes == [
        "Old Seal has no rate, and is left out. Add rows to rates_file.",
        "Old Valve and New Seal: each rests on one study, so its rank is less sure than its range "
        "shows. Add rows to rates_file.",
    ]
    fits = [
        ["Old", "Fan", 3, 1.829375, 1.720766, "Weibull"],
        ["Old", "Pump", 2, 2.289351, 20.37099, "Weibull"],
        ["Old", "Valve", 1, 20, 1, "constant rate"],
        ["Old", "Seal", 0, np.nan, np.nan, "no data"],
        ["New", "Fan", 2, 8.726214, 13.16003, "Weibull"],
        ["New", "Pump", 3, 6.718829, 1.110127, "Weibull"],
        ["New", "Seal", 1, 100, 1, "constant rate"],
    ]
    ranking = [
        ["Old", "Pump", 1, 1, 1, 1.275, 2, 1, 2],
        ["Old", "Fan", 0.9038988, 2, 2, 1.45, 1, 1, 2],
        ["Old", "Valve", 0.1392920, 3, 3, 0.15, 3, 3, 3],
        ["New", "Pump", 0.3353985, 1, 1, 0.43, 1, 1, 2],
        ["New", "Seal", 0.02955447, 2, 2, 0.03, 3, 2, 3],
        ["New", "Fan", 7.900104e-7, 3, 3, 0.33, 2, 1, 3],
    ]
    for name, released in [("fits", fits), ("ranking", ranking)]:
        table = done.tables[name].iloc[:, : len(released[0])]
        expected = pd.DataFrame(released, columns=table.columns)
        pd.testing.assert_frame_equal(table, expected, rtol=1e-6, atol=0)


def test_03_gives_the_released_findings_on_the_papers_rates_at_another_age():
    done = own_case("03", years="0.5", resamples="20", seed="3")
    assert done.results == {"highest_unreliability": pytest.approx(0.17899663404707816)}
    assert list(done.case.headline.values()) == ["Gearbox", "Electrical parts"]
    assert not done.case.example
    sums = {"unreliability": 0.95162957, "rank": 186, "unrounded_rank": 196, "pooled_rank": 196}
    sums |= {"expected_failures": 2.67854762, "rank_low": 122, "rank_high": 280}
    assert done.tables["ranking"][list(sums)].sum().to_dict() == pytest.approx(sums)


def test_03_on_a_users_rates_with_awkward_names(run, write):
    rows = [
        "Mine,$a_b^$ <b>,0.2",
        "Mine,$a_b^$ <b>,0.2",
        "Mine,=1+1,0.5",
        "_other,or,0.1",
        "Empty,or,",
    ]
    done = run(
        "03", rates_file=write("\n".join(["concept,subassembly,rate_per_year", *rows])), years=2
    )
    ranking = done.table("ranking")
    assert ranking["subassembly"].tolist() == ["'=1+1", "$a_b^$ <b>", "or"]
    assert ranking["unreliability"].tolist() == pytest.approx(1 - np.exp([-1, -0.4, -0.2]))
    assert "<b>" not in "".join(bundle.get("text/html", "") for bundle in done.shown)
    assert "$ <b>" not in done.page and "&lt;b&gt;" in done.page
