from harness import assert_verdicts


def test_every_verdict_of_02(default_run):
    patterns = {"differs": "Kg.*|Fch.*|.* model", "calibrated": "Fc .*"}
    assert_verdicts(default_run("02")[1], patterns)
