import numpy as np
import pytest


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
