import pytest

from harness import assert_verdicts, table


def test_every_verdict_of_04(default_run):
    patterns = {
        "differs": "e8 and e11.*",
        "calibrated": "Paths under DFS|Listed.*|First crossing",
        "not checkable": "Paths under [^D].*|.* gates",
    }
    assert_verdicts(default_run("04")[1], patterns)


def test_the_paths_and_curve_of_04(default_run):
    assert (
        table(default_run, "04", "claims").set_index("claim")["computed"]["Listed paths found"]
        == "22"
    )
    curve = table(default_run, "04", "unreliability").set_index("time")
    assert curve.index.tolist() == [k / 10 for k in range(51)]
    assert curve["unreliability"][2.4] == pytest.approx(0.614334, abs=1e-6)
    assert curve["maintained"].max() <= 0.6
