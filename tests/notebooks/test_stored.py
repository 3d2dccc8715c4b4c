"""nbval passes a notebook whose outputs were stripped, so the stored files are checked here."""

import ast
import json
import re
import statistics

import pytest

from windrel.cli import notebooks

from harness import NOTEBOOKS, cells, tags

each_notebook = pytest.mark.parametrize("key", NOTEBOOKS)


def parts(key):
    """The code before the parameters, their cell, and the code after it."""
    code = cells(key, "code")
    (place,) = [i for i, cell in enumerate(code) if "parameters" in tags(cell)]
    return code[:place], code[place], code[place + 1 :]


@each_notebook
def test_it_was_run_top_to_bottom_and_nbval_skips_nothing(key):
    code = cells(key, "code")
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert {output["output_type"] for cell in code for output in cell["outputs"]} == {
        "display_data"
    }
    assert "nbval" not in NOTEBOOKS[key].read_text(encoding="utf-8").lower()


@each_notebook
def test_it_shows_every_picture_with_no_kernel(key, default_run):
    stored = [output for cell in cells(key, "code") for output in cell["outputs"]]
    fresh = default_run(key)[0].shown
    assert ["image/png" in o["data"] for o in stored] == ["image/png" in data for data in fresh]
    assert not any("widget" in kind for output in stored for kind in output["data"])
    assert "widgets" not in json.loads(NOTEBOOKS[key].read_bytes())["metadata"]
    assert NOTEBOOKS[key].stat().st_size < 1_200_000
    for picture in (o["metadata"]["image/png"] for o in stored if "image/png" in o["data"]):
        assert len(picture["alt"].split()) > 4


@each_notebook
def test_no_parameter_reaches_the_lesson(key):
    lesson, parameters, call = parts(key)
    defaults = {
        s.targets[0].id: ast.literal_eval(s.value) for s in ast.parse(parameters["source"]).body
    }
    assert defaults["output_dir"] is None
    assert not set(defaults) & notebooks._bound(lesson)
    assert len(call) == 1
    assert not any(o["metadata"].get("windrel_warning") for c in lesson for o in c["outputs"])


@pytest.mark.parametrize("notebook", notebooks.find([])[1:], ids=lambda notebook: notebook.key)
def test_the_own_case_needs_only_definitions_which_show_nothing(notebook):
    assert len(notebook.cells_for_numbers()) < len(notebook.code) * 0.7
    assert not any(c["outputs"] for c in cells(notebook.key, "code") if "definitions" in tags(c))


@each_notebook
def test_a_folded_cell_says_what_it_is(key):
    for cell in cells(key, "code"):
        is_folded = cell["metadata"].get("jupyter", {}).get("source_hidden", False)
        assert is_folded == ("hide-input" in tags(cell))
        assert not is_folded or cell["source"].startswith(("# Drawing", "# Bookkeeping"))


def test_cells_are_short_and_few_are_folded():
    code = [cell for key in NOTEBOOKS for cell in cells(key, "code")]
    unfolded = [cell for cell in code if "hide-input" not in tags(cell)]
    lengths = [
        len([line for line in cell["source"].splitlines() if line.strip()])
        for cell in unfolded
        if "parameters" not in tags(cell) and not re.search(r"import |exercise\(", cell["source"])
    ]
    assert statistics.median(lengths) <= 6
    assert sum(length > 15 for length in lengths) <= 0.08 * len(lengths)
    assert len(unfolded) >= 0.6 * len(code)


@pytest.mark.parametrize("key", list(NOTEBOOKS)[1:])
def test_it_has_exercises_a_project_and_further_reading(key):
    prose = "\n".join(cell["source"] for cell in cells(key, "markdown"))
    assert prose.count("<summary>Solution") >= 4
    assert "### Project" in prose
    reading = prose.partition("## Further reading")[2].partition("## Your own case")[0]
    assert reading.count("\n- ") in (2, 3)
