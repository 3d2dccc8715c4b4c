import itertools
import math

import numpy as np
import pandas as pd
import pytest

from windrel.faulttree import distributions, orders, rewrite, structure
from windrel.faulttree.model import FaultTree
from windrel.faulttree.structure import Gate
from windrel_helpers import DATA, InputError, TooLarge, faulttree

from harness import shared

LOGIC = {
    "and": all,
    "or": any,
    "atleast": lambda x: sum(x) >= 2,
    "xor": lambda x: sum(x) % 2 == 1,
    "nand": lambda x: not all(x),
    "nor": lambda x: not any(x),
    "not": lambda x: not x[0],
}


class Enumerated:
    """A random tree with repeated events and distinct probabilities, and all its states."""

    def __init__(self, seed, kinds, size=8):
        rng = np.random.default_rng(seed)
        self.q = {f"e{i}": rng.uniform(0.02, 0.9) for i in range(size)}
        names, unused, self.gates = list(self.q), list(self.q), {}
        while len(unused) > 1:
            kind = str(rng.choice(kinds))
            inputs = [
                unused.pop(rng.integers(len(unused))) for _ in range(1 if kind == "not" else 2)
            ]
            if kind != "not" and rng.random() < 0.6:
                inputs = list(dict.fromkeys([*inputs, str(rng.choice(names))]))
            names.append(f"g{len(self.gates)}")
            unused.append(names[-1])
            self.gates[names[-1]] = kind, inputs
        self.text = "\n".join(
            [f"{e} = constant({q})" for e, q in self.q.items()]
            + [
                f"{g} = {k}({'2, ' if k == 'atleast' else ''}{', '.join(i)})"
                for g, (k, i) in self.gates.items()
            ]
        )
        subsets = (frozenset(s) for n in range(size + 1) for s in itertools.combinations(self.q, n))
        self.failing = [state for state in subsets if self.fails(state)]

    def fails(self, state):
        value = {event: event in state for event in self.q}
        for gate, (kind, inputs) in self.gates.items():
            value[gate] = LOGIC[kind]([value[i] for i in inputs])
        return value[gate]

    def chance(self, states=None, **pinned):
        q = self.q | pinned
        states = self.failing if states is None else states
        return sum(math.prod(q[e] if e in state else 1 - q[e] for e in q) for state in states)


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("kinds", [["and", "or", "atleast"], list(LOGIC)], ids=["coherent", "any"])
def test_q_and_importance_match_enumeration_in_every_order(seed, kinds):
    truth = Enumerated(seed, kinds)
    top = truth.chance()
    with_it, without = (np.array([truth.chance(**{e: x}) for e in truth.q]) for x in (1, 0))
    for ordering in faulttree.ORDERINGS:
        result = faulttree.parse(truth.text, ordering=ordering).evaluate(1)
        assert result.unreliability.item() == pytest.approx(top, rel=1e-12)
        assert result.birnbaum.iloc[0].tolist() == pytest.approx(with_it - without, abs=1e-12)
    if top:
        with np.errstate(divide="ignore"):
            assert result.risk_reduction_worth.iloc[0].tolist() == pytest.approx(top / without)
        assert result.risk_achievement_worth.iloc[0].tolist() == pytest.approx(with_it / top)
        assert result.fussell_vesely.iloc[0].tolist() == pytest.approx(1 - without / top, abs=1e-9)


@pytest.mark.parametrize("seed", range(25))
def test_cut_sets_match_enumeration(seed):
    truth = Enumerated(seed, ["and", "or", "or", "atleast"])
    minimal = {s for s in truth.failing if not any(other < s for other in truth.failing)}
    tree = faulttree.parse(truth.text)
    listed = tree.cut_sets(0, most=1000)
    assert tree.count_cut_sets() == len(listed) == len(minimal)
    assert set(map(frozenset, listed["events"])) == minimal
    chances = sorted((math.prod(truth.q[e] for e in s) for s in minimal), reverse=True)
    assert listed["probability"].tolist() == pytest.approx(chances)
    shares = [
        truth.chance([s for s in truth.failing if any(e in cut and cut <= s for cut in minimal)])
        for e in truth.q
    ]
    ours = tree.evaluate(0).fussell_vesely_cut_sets.iloc[0] * truth.chance()
    assert ours.tolist() == pytest.approx(shares)


def test_cut_sets_of_a_non_coherent_tree_are_refused():
    with pytest.raises(InputError, match="coherent trees only"):
        faulttree.parse("top = not(a)\na = constant(0.1)").count_cut_sets()


@pytest.mark.parametrize(
    ("time", "q", "birnbaum", "criticality"),
    [
        (0, 0.005125, ("e10", 0.9949), ("e6", 1)),
        (0.7, 0.601413, ("e10", 0.5500), ("e11", 0.3475)),
        (0.8, 0.433407, ("e10", 0.8186), ("e10", 0.5815)),
        (2.4, 0.614334, ("e7", 0.5992), ("e7", 0.4401)),
        (5, 0.737004, ("e7", 0.7062), ("e7", 0.6837)),
    ],
)
def test_the_papers_tree(time, q, birnbaum, criticality):
    result = faulttree.read(DATA / "4_fault_tree/paper.tree").evaluate(time)
    assert result.unreliability.item() == pytest.approx(q, abs=5e-7)
    for measure, (event, value) in [(result.birnbaum, birnbaum), (result.criticality, criticality)]:
        assert [measure[event].item(), measure.max(axis=None)] == pytest.approx(
            [value] * 2, abs=5e-5
        )
        assert measure["e5"].item() == 0


def test_criticality_is_zero_where_q_is():
    result = faulttree.parse("top = or(a, b)\na = exponential(1)\nb = constant(0)").evaluate(0)
    assert result.criticality.iloc[0].tolist() == [0, 0]


def test_tiny_probabilities_keep_their_digits():
    tree = faulttree.parse("top = or(a, b)\na = exponential(1e-20)\nb = weibull(1e10, 2)")
    assert tree.evaluate(1).unreliability.item() == pytest.approx(2e-20, rel=1e-12, abs=0)


def test_many_times_give_what_each_gives_alone():
    tree, times = faulttree.read(DATA / "examples/wind_farm.tree"), np.linspace(0, 9, 2500)
    few = times[[0, 127, 128, 1023, 1024, 2499]]
    pd.testing.assert_frame_equal(
        tree.evaluate(times).birnbaum.loc[few], tree.evaluate(few).birnbaum
    )


@pytest.mark.parametrize("ordering", ["auto", "dfs"])
def test_a_chain_of_5000_gates(ordering):
    lines = [f"g{i} = or(e{i}, g{i + 1})\ne{i} = constant(1e-4)" for i in range(5000)]
    tree = faulttree.parse("\n".join([*lines, "g5000 = constant(1e-4)"]), ordering=ordering)
    assert tree.evaluate(0).unreliability.item() == pytest.approx(1 - 0.9999**5001)
    assert tree.count_cut_sets() == 5001


def test_a_tree_past_the_node_limit_is_refused_with_advice():
    tree = faulttree.read(DATA / "examples/wind_farm.tree", ordering="bfs", node_limit=2000)
    with pytest.raises(TooLarge, match=r"2,000 nodes.*Try another ordering"):
        tree.evaluate(1)


@pytest.mark.parametrize("name", ["baobab1", "chinese", "das9204", "das9601", "edf9206", "jbd9601"])
def test_industrial_trees(name):
    expected = pd.read_csv(shared("aralia/expected.csv"), index_col="tree").loc[name]
    tree = faulttree.read(shared(f"aralia/{name}.xml"))
    assert tree.evaluate(0).unreliability.item() == pytest.approx(
        expected["top_probability"], rel=1e-9, abs=0
    )
    assert not tree.coherent or tree.count_cut_sets() == expected["minimal_cut_sets"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("top = or(a, g)\ng = and(a, top)\na = constant(0.1)", "line .*cycle"),
        ("top = or(pump, b)\npumps = constant(0.1)", "line 1: 'pump' is not defined.*'pumps'"),
        ("top = or(a)\na = constant(0.1)\na = constant(0.2)", "line 3: 'a' is defined twice"),
        ("x = or(a)\ny = or(a)\na = constant(0.1)", "several possible top gates: 'x', 'y'"),
        ("top = or(a)\na = constant(1.5)", r"line 2.*outside \[0, 1\]"),
        ("top = or(a)\na = exponential(-1)", "line 2.*zero or more"),
        ("top = or(a)\na = exponential(0,5)", "decimal points"),
        ("top = or(a)\na = weibul(1, 2)", "Did you mean 'weibull'"),
        ("top = atleast(3, a, b)", "3 of 2"),
        ("top = or(a, b", "never closed"),
    ],
)
def test_a_bad_typed_tree_says_where(text, message):
    with pytest.raises(InputError, match=message):
        faulttree.parse(text)


def test_the_user_may_choose_the_top():
    text = "x = or(a)\ny = not(a)\na = constant(0.1)"
    assert faulttree.parse(text, top="y").evaluate(0).unreliability.item() == pytest.approx(0.9)


def tangled(seed):
    """A random tree with what the rewrites look for: shared inputs, like gates and house events."""
    rng = np.random.default_rng(seed)
    truth = Enumerated.__new__(Enumerated)
    truth.q = {f"e{i}": rng.uniform(0.02, 0.9) for i in range(7)}
    truth.gates, names = {"on": ("and", []), "off": ("or", [])}, [*truth.q, "on", "off"]
    kinds = ["and", "or"] * 4 + ["atleast"] + ["not", "xor"] * (seed % 2)
    for number in range(12):
        kind = str(rng.choice(kinds))
        weights = np.array([0.25 if n in ("on", "off") else 1 + n.startswith("g") for n in names])
        inputs = rng.choice(
            names, 1 if kind == "not" else rng.integers(2, 4), False, weights / weights.sum()
        )
        truth.gates[f"g{number}"] = kind, list(inputs)
        names = [
            name for name in names if name not in inputs or name in truth.q or rng.random() < 0.4
        ]
        names.append(f"g{number}")
    subsets = (frozenset(s) for n in range(8) for s in itertools.combinations(truth.q, n))
    truth.failing = [state for state in subsets if truth.fails(state)]
    gates = {
        g: Gate(kind, tuple(inputs), 2 * (kind == "atleast"))
        for g, (kind, inputs) in truth.gates.items()
    }
    return truth, FaultTree(
        "g11", gates, {e: distributions.constant(q) for e, q in truth.q.items()}, {}
    )


@pytest.mark.parametrize("seeds", np.arange(300).reshape(10, -1).tolist(), ids=lambda s: s[0])
def test_the_rewrites_keep_q_importance_and_cut_sets(seeds, monkeypatch):
    monkeypatch.setattr(orders, "_SMALL", 0)
    monkeypatch.setattr(orders, "RULES", [orders.RULES[seeds[0] // 30 % 5]])
    for truth, tree in map(tangled, seeds):
        result = tree.evaluate(0)
        slopes = [truth.chance(**{e: 1}) - truth.chance(**{e: 0}) for e in truth.q]
        assert result.unreliability.item() == pytest.approx(truth.chance(), abs=1e-12)
        assert result.birnbaum.iloc[0].tolist() == pytest.approx(slopes, abs=1e-12)
        if tree.coherent:
            minimal = {s for s in truth.failing if not any(other < s for other in truth.failing)}
            assert set(map(frozenset, tree.cut_sets(0, 999)["events"])) == minimal
            assert {frozenset([e]) for e in tree.single_points()} == {
                s for s in minimal if len(s) == 1
            }


@pytest.mark.parametrize("name", ["plain", "merged", "factored", "gathered"])
def test_each_rewrite_alone_keeps_the_truth_table_and_does_something(name):
    changed = 0
    for truth, tree in map(tangled, range(150)):
        before = rewrite.plain("g11", tree.gates)
        fresh = (f"#{number}" for number in itertools.count())
        more = [fresh] if name in ("factored", "gathered") else []
        after = before if name == "plain" else getattr(rewrite, name)(before, *more)
        changed += len(after) != len(tree.gates) + 1 if name == "plain" else after != before
        states = [frozenset(s) for n in range(8) for s in itertools.combinations(truth.q, n)]
        value = {event: np.array([event in state for state in states]) for event in truth.q}
        for gate in structure.bottom_up(rewrite.TOP, after):
            inputs = [value[i] for i in after[gate].inputs]
            value[gate] = structure.apply(after[gate], inputs, np.True_, np.False_)
        assert np.broadcast_to(value[rewrite.TOP], 128).tolist() == [
            s in truth.failing for s in states
        ]
    assert changed >= 10


def test_every_gate_has_the_probability_that_it_has_as_the_top():
    path = DATA / "examples/wind_farm.tree"
    for gate, chance in faulttree.read(path).gate_probabilities(3).items():
        assert chance == pytest.approx(
            faulttree.read(path, top=gate).evaluate(3).unreliability.item()
        )


@pytest.mark.parametrize(
    ("file", "top", "q"),
    [
        ("FT107", "FT107.G291", 0.00525941),
        ("LLOCA", "FT42.G186", 0.0508863),
        ("LLOCA", "FT42.TOP", 0.0049738),
        ("LLOCA", "FT51.G227", 0.0507928),
    ],
)
def test_a_reactors_trees_fit_in_a_small_diagram(file, top, q):
    tree = faulttree.read(shared(f"pwr/{file}.xml"), top=top, node_limit=100_000)
    assert tree.evaluate(0).unreliability.item() == pytest.approx(q, rel=1e-5)
