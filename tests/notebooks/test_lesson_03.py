import pytest

from harness import assert_verdicts, table


def test_every_verdict_of_03(default_run):
    patterns = {
        "differs": r"(DFIG (CN|MS|HU)|DDSG HU) [ηβ]|DDSG (YS|MB|MS|HS|AN|SE) R\(10\)"
        r"|DDSG (AB R|AB FV|SE FV)\(1\)|DDSG (YS|SE) rank|Every.*",
        "not checkable": "(DDSG (AB|HS)|DFIG AN) [ηβ]",
    }
    assert_verdicts(default_run("03")[1], patterns)


def test_the_fits_of_03(default_run):
    fits = table(default_run, "03", "fits").set_index(["concept", "subassembly"]).T
    for row, expected in [(("DFIG", "GB"), [4.299, 1.329]), (("DDSG", "HU"), [1.828, 25.65])]:
        assert fits[row][["eta", "beta"]].tolist() == pytest.approx(expected, rel=5e-4)
    assert fits["DDSG", "HS"].tolist() == [1, 50, 1, "constant rate"]
