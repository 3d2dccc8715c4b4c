"""Each Open-PSA feature against a value worked by hand, and against SCRAM where it is installed."""

import math
import re
import shutil
import subprocess
from math import exp

import pytest

from windrel_helpers import InputError, faulttree

T = "<system-mission-time/>"
A, B, C = (f'<basic-event name="{name}"/>' for name in "abc")


def tag(name, *parts, **attributes):
    inner = "".join(p if isinstance(p, str) else f'<float value="{p}"/>' for p in parts)
    written = "".join(f' {k}="{v}"' for k, v in attributes.items())
    return f"<{name}{written}>{inner}</{name}>"


def gate(name, formula, **attributes):
    return named("define-gate", name, formula, **attributes)


def named(element, name, *parts, **attributes):
    return tag(element, *parts, **attributes).replace(element, f'{element} name="{name}"', 1)


def event(name, value):
    return named("define-basic-event", name, value)


def document(*parts):
    return tag("opsa-mef", named("define-fault-tree", "tree", *parts)).replace(
        "><define", ">\n<define"
    )


def logic(formula, *more):
    return document(gate("top", formula), event("a", 0.1), event("b", 0.2), event("c", 0.3), *more)


def valued(expression, *more):
    return document(gate("top", A), event("a", expression), *more)


def house(value):
    return named("define-house-event", "h", f'<constant value="{value}"/>')


def common_cause(model="beta-factor"):
    parts = tag("members", A, B, C), tag("distribution", 0.1), tag("factor", 0.2, level=3)
    return document(
        gate("top", tag("and", A, B)), named("define-CCF-group", "g", *parts, model=model)
    )


def repaired_after_tests(rate, repair, period, first, t):
    """Step the three states (working, hidden failure, in repair) through time."""
    up, hidden, mending, dt = 1, 0, 0, 0.001
    for step in range(round(t / dt)):
        if step >= first / dt and (step - round(first / dt)) % round(period / dt) == 0:
            hidden, mending = 0, mending + hidden
        fails, mended = up * rate * dt, mending * repair * dt
        up, hidden, mending = up - fails + mended, hidden + fails, mending - mended
    return 1 - up


PRIVATE = named(
    "define-component",
    "box",
    gate("g", tag("or", A, B), role="public"),
    event("a", 0.5),
    role="private",
)
# Every case is taken at the time 100.
CASES = {
    "and": (logic(tag("and", A, B, C)), 0.006),
    "or": (logic(tag("or", A, B, C)), 0.496),
    "atleast": (logic(tag("atleast", A, B, C, min=2)), 0.098),
    "not": (logic(tag("not", A)), 0.9),
    "xor": (logic(tag("xor", A, B)), 0.26),
    "nand": (logic(tag("nand", A, B)), 0.98),
    "nor": (logic(tag("nor", A, B)), 0.72),
    "nested": (logic(tag("and", tag("or", A, B), tag("not", C))), 0.28 * 0.7),
    "pass-through": (logic('<gate name="g"/>', gate("g", B)), 0.2),
    "event": (
        logic(tag("and", '<event name="a"/><event name="g" type="gate"/>'), gate("g", B)),
        0.02,
    ),
    "house on": (
        logic(tag("or", tag("and", A, '<house-event name="h"/>'), B), house("true")),
        0.28,
    ),
    "house off": (
        logic(tag("or", tag("and", A, '<house-event name="h"/>'), B), house("false")),
        0.2,
    ),
    "private name": (logic(tag("and", A, '<gate name="g"/>'), PRIVATE), 0.1 * 0.6),
    "parameter": (
        valued(tag("mul", '<parameter name="p"/>', 2), named("define-parameter", "p", 0.2)),
        0.4,
    ),
    "arithmetic": (
        valued(tag("div", tag("sub", tag("add", 1, 2, 3), tag("neg", 1), 4), 2, 5)),
        0.3,
    ),
    "functions": (
        valued(tag("min", tag("pow", tag("sqrt", 0.25), 3), tag("exp", tag("log", 0.7)))),
        0.125,
    ),
    "ite": (valued(tag("ite", tag("lt", T, 50), 0.1, 0.2)), 0.2),
    "switch": (
        valued(
            tag(
                "switch",
                tag("case", tag("gt", T, 200), 0.1),
                tag("case", tag("gt", T, 9), 0.2),
                0.3,
            )
        ),
        0.2,
    ),
    "exponential": (valued(tag("exponential", 0.003, T)), 1 - exp(-0.3)),
    "Weibull": (valued(tag("Weibull", 200, 2, 20, T)), 1 - exp(-0.16)),
    "Weibull before its shift": (valued(tag("Weibull", 200, 2, 150, T)), 0),
    "GLM": (valued(tag("GLM", 0.1, 0.01, 0.02, T)), (0.01 - (0.01 - 0.1 * 0.03) * exp(-3)) / 0.03),
    "test": (valued(tag("periodic-test", 0.01, 30, 15, T)), 1 - exp(-0.25)),
    "before the first test": (valued(tag("periodic-test", 0.01, 30, 150, T)), 1 - exp(-1)),
    "at a test": (valued(tag("periodic-test", 0.01, 30, 10, T)), 1 - exp(-0.3)),
    "test and repair": (
        valued(tag("periodic-test", 0.01, 0.05, 30, 15, T)),
        repaired_after_tests(0.01, 0.05, 30, 15, 100),
    ),
    "uniform": (valued(tag("uniform-deviate", 0.1, 0.3)), 0.2),
    "normal": (valued(tag("normal-deviate", 0.2, 0.01)), 0.2),
    "lognormal by error factor": (valued(tag("lognormal-deviate", 0.001, 3, 0.95)), 0.001),
    "lognormal by its logarithm": (valued(tag("lognormal-deviate", -5, 0.4)), exp(-5 + 0.08)),
    "gamma": (valued(tag("gamma-deviate", 2, 0.01)), 0.02),
    "beta": (valued(tag("beta-deviate", 2, 198)), 0.01),
    "common cause": (common_cause(), 0.02 + 0.98 * 0.08**2),
}


@pytest.mark.parametrize("case", CASES)
def test_against_a_value_worked_by_hand(case):
    text, expected = CASES[case]
    tolerance = 1e-4 if case == "test and repair" else 1e-12
    assert faulttree.parse(text).evaluate(100).unreliability.item() == pytest.approx(
        expected, rel=tolerance
    )


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
@pytest.mark.parametrize("case", CASES)
def test_against_scram(case, write):
    path = write(CASES[case][0], "model.xml")
    options = ["--bdd", "--probability", "true", "--ccf", "true", "--mission-time", "100"]
    done = subprocess.run(["scram", *options, path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    theirs = float(re.search(r'<sum-of-products[^>]* probability="([^"]+)"', done.stdout)[1])
    assert faulttree.read(path).evaluate(100).unreliability.item() == pytest.approx(
        theirs, rel=1e-5
    )


def test_a_model_in_several_files_with_labels(write):
    logic_file = write(document(gate("top", tag("and", A, B))), "model/logic.xml")
    labelled = named("define-basic-event", "a", tag("label", "Pump $1"), 0.1)
    data_file = write(
        tag("opsa-mef", tag("model-data", labelled, event("b", 0.2))), "model/data.xml"
    )
    for files in ([data_file, logic_file], logic_file.parent):
        tree = faulttree.read(files)
        assert math.isclose(tree.evaluate(0).unreliability.item(), 0.02)
        assert tree.labels == {"a": "Pump $1"}


def test_a_declared_code_page_is_honoured(write):
    text = '<?xml version="1.0" encoding="windows-1251"?>' + valued(
        tag("label", "Насос") + tag("neg", -0.1)
    )
    assert faulttree.read(write(text.encode("cp1251"), "model.xml")).labels == {"a": "Насос"}


def test_5000_nested_formulas():
    text = logic("<not>" * 5000 + A + "</not>" * 5000)
    assert faulttree.parse(text).evaluate(0).unreliability.item() == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (logic(tag("imply", A, B)), "<imply> is not supported"),
        (logic(A, named("define-substitution", "s")), "<define-substitution> is not supported"),
        (valued(tag("histogram", 0, tag("bin", 0.2, 3))), "<histogram> is not supported"),
        (common_cause("MGL"), "'MGL' is not supported"),
        (valued(tag("periodic-test", *[0.1] * 10, T)), "with 11 arguments"),
        (valued(named("extern-function", "f")), "<extern-function> is not supported"),
        (logic('<gate name="g"/>', gate("g", '<gate name="top"/>')), "line .*cycle"),
        (
            valued(
                '<parameter name="p"/>', named("define-parameter", "p", '<parameter name="p"/>')
            ),
            "cycle",
        ),
        (logic('<gate name="nowhere"/>'), "line 3: the gate 'nowhere' is not defined"),
        (logic('<gate name="a"/>'), "used as a gate"),
        (logic(A, event("a", 0.5)), "line 7: 'a' is defined twice; first in the text, line 4"),
        (logic(A, gate("other", B)), "several possible top gates"),
        (valued(1.5), r"line 4.*1.5, outside \[0, 1\]"),
        (valued(tag("mul", 0.1, T)), r"10 at time 100, outside \[0, 1\]"),
        (valued(tag("div", 1, 0)), "divided by zero"),
        (document(gate("top", A), named("define-basic-event", "a")), "no probability is given"),
        (logic(A)[:-5], r"line \d+, column \d+: malformed XML"),
        (
            '<!DOCTYPE x [<!ENTITY p "0.1">]>' + valued('<float value="&p;"/>'),
            "entity 'p' is not expanded",
        ),
        ("<html/>", "not Open-PSA"),
    ],
    ids=lambda value: value[:25],
)
def test_what_cannot_be_answered_is_refused_by_name(text, message):
    with pytest.raises(InputError, match=message):
        faulttree.parse(text).evaluate(100)
