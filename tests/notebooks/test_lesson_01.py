from harness import assert_verdicts


def test_every_verdict_of_01(default_run):
    patterns = {"differs": "R.*", "calibrated": "MTBF.*"}
    assert_verdicts(default_run("01")[1], patterns)
