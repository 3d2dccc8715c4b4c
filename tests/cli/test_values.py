"""The type that a value gets, from -p, --grid, -f or a table of scenarios."""

import pytest
from papermill.cli import _resolve_type

from windrel.cli import notebooks, settings, values
from windrel.errors import InputError

from harness import NOTEBOOKS

OF_THE_WORKBOOK = "import windrel_helpers"


@pytest.fixture
def taken(toy):
    """What the parameter `x` becomes, with its type, in a notebook that declares it so."""

    def accept(declaration, value, *cells):
        notebook = notebooks.load(toy("a.ipynb", *cells, parameters=declaration))
        return repr(notebook.accept({"x": value})["x"])

    return accept


@pytest.mark.parametrize("declaration", ["x = 3", "x = True", "x: float = None", "x = None"])
def test_a_value_is_typed_as_under_papermill(taken, declaration):
    for text in ["5", "-1", "0.50", "1e-3", "False", "True", "None", "a b", "[1,2]", "9" * 30]:
        assert taken(declaration, values.from_text(text)) == repr(_resolve_type(text))


@pytest.mark.parametrize(
    ("declaration", "text", "expected"),
    [
        ("x = 'T1'", "007", "007"), ("x = 'T1'", "5", "5"), ("x = 'T1'", "True", "True"),
        ("x = 'T1'", "", ""), ("x = 'T1'", "None", None), ("x: str = None", "1.10", "1.10"),
        ("x: str | None = None", "5", "5"), ("x: str = None", "null", None),
        ("x = None", "007", "007"), ("x = None", "1e3", "1e3"), ("x = None", "", None),
        ("x = 3", "007", 7), ("x: int = None", "1e3", 1000.0), ("x = 1 / 24", "1e3", 1000.0),
        ("x = True", "FALSE", False), ("%time y = 1\nx, y = 1, 2", "5", 5),
        ("%%time\nx = 'a'", "5", "5"),
    ],
)  # fmt: skip
def test_a_name_keeps_its_spelling(taken, declaration, text, expected):
    assert taken(declaration, values.from_text(text)) == repr(expected)


@pytest.mark.parametrize("declaration", ["x = None", "x: list = None"])
def test_the_workbooks_labels_keep_theirs_with_no_annotation(taken, write, declaration):
    for text in ["007", "1e3", "1.10", "+1", "1_0"]:
        assert taken(declaration, values.from_text(text), OF_THE_WORKBOOK) == repr(text)
    given = values.read_parameters(write("x: [010, no, 1.10, 7]", "p.yaml"))["x"]
    assert taken(declaration, given, OF_THE_WORKBOOK) == repr(["010", "no", "1.10", 7])


@pytest.mark.parametrize(
    ("declaration", "line", "expected"),
    [
        ("x = 1", "x: 1e-5", 1e-5), ("x = 1", "x: 010", 10), ("x = None", "x: '5'", "5"),
        ("x = None", "x: false", False), ("x = True", "x: no", False), ("x = 'a'", "x: no", "no"),
        ("x = 'a'", "x: null", None), ("x = None", "x: 2021-03-01", "2021-03-01"),
        ("x = [1]", "x: [2, 0.5]", [2, 0.5]), ("x = {}", '{"x": {"a": [1]}}', {"a": [1]}),
    ],
)  # fmt: skip
def test_a_file_of_parameters(taken, write, declaration, line, expected):
    given = values.read_parameters(write(line, "p.yaml"))["x"]
    assert taken(declaration, given) == repr(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("failure_labels: [Fault: pitch]", "takes one value, or a plain list"),
        ("fleet: &a [*a]", "contains itself"),
        ("[a]: 1", "a name must stand before the colon"),
        ("- a", "must hold lines such as"),
        ("a: [", "line 1: this is not YAML"),
    ],
)
def test_a_bad_file_of_parameters_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        notebooks.load(NOTEBOOKS["06"]).accept(values.read_parameters(write(text, "p.yaml")))


@pytest.mark.parametrize(
    "declared", ["step: float = None\nfleet: list = None", "step = None\nfleet = None"]
)
def test_a_comma_is_a_decimal_mark_only_in_a_number(toy, write, declared):
    notebook = notebooks.load(toy("a.ipynb", OF_THE_WORKBOOK, parameters=declared))
    (row,) = settings.scenarios(write("step;fleet\n0,5;20,21"), notebook, None)
    assert notebook.accept(row) == {"step": 0.5, "fleet": "20,21"}


def test_a_scenarios_text_stays_as_typed(toy, write):
    notebook = notebooks.load(toy("a.ipynb"))
    file = write("scenario,name,x\nfirst,two  spaces.csv,1\ntotal,007,2")
    rows = settings.scenarios(file, notebook, None)
    assert [values.spelt(row["scenario"]) for row in rows] == ["first", "total"]
    assert [notebook.accept(row) for row in rows] == [
        {"name": "two  spaces.csv", "x": 1},
        {"name": "007", "x": 2},
    ]
