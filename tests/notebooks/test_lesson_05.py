from harness import assert_verdicts


def test_every_verdict_of_05(default_run):
    patterns = {
        "differs": "period.*|[^n].*% point.*|μ matters.*",
        "calibrated": "normal mean (α|R_S)",
        "not checkable": "normal (?!mean α|mean R_S).*|.* (chi-square|KS|AD)",
    }
    assert_verdicts(default_run("05")[1], patterns)
