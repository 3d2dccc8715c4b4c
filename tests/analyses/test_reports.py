"""The answers, notes and reports that readers get for their own inputs."""

import html
import re

import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from windrel.report import text

from harness import CASES, cells, own_case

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
    imports, *_, parameters, own = (cell["source"] for cell in cells("07", "code"))
    shell = InteractiveShell.instance()
    try:
        shell.run_cell(imports)
        for value, answered in [("None", True), (mistake, False)]:
            with capture_output() as shown:
                shell.run_cell(parameters.replace("= None", f"= {value}", 1))
                shell.run_cell(own)  # On past any error, as Run All can go.
            assert (shell.user_ns["case"] is not None) == answered
            assert ("wears out" in str([output.data for output in shown.outputs])) == answered
    finally:
        InteractiveShell.clear_instance()


def test_a_name_cannot_open_a_formula():
    assert not re.search(r"\\[(b]|\$\w", text.escaped(r"\(a\) \begin{x} $b$"))
