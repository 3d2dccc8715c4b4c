"""nbval passes a notebook whose outputs were stripped, so the stored files are checked here."""

import ast
import json

import pytest

from harness import NOTEBOOKS, cells

pytestmark = pytest.mark.parametrize("key", NOTEBOOKS)


def test_it_was_run_top_to_bottom_and_nbval_skips_nothing(key):
    code = cells(key, "code")
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert {output["output_type"] for cell in code for output in cell["outputs"]} == {
        "display_data"
    }
    assert "nbval" not in NOTEBOOKS[key].read_text(encoding="utf-8").lower()


def test_it_shows_every_picture_with_no_kernel(key, default_run):
    stored = [output["data"] for cell in cells(key, "code") for output in cell["outputs"]]
    fresh = default_run(key)[0].shown
    assert ["image/png" in data for data in stored] == ["image/png" in data for data in fresh]
    assert not any("widget" in kind for data in stored for kind in data)
    assert "widgets" not in json.loads(NOTEBOOKS[key].read_bytes())["metadata"]
    assert NOTEBOOKS[key].stat().st_size < 1_000_000


def test_its_one_parameters_cell_holds_only_literals(key):
    (cell,) = [c for c in cells(key, "code") if c["metadata"].get("tags") == ["parameters"]]
    defaults = {s.targets[0].id: ast.literal_eval(s.value) for s in ast.parse(cell["source"]).body}
    assert defaults["output_dir"] is None
