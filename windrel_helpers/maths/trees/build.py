"""From gates to a decision diagram, through oxidd."""

import itertools
import os
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from windrel_helpers.errors import TooLarge
from windrel_helpers.maths.trees import structure
from windrel_helpers.maths.trees.diagram import Diagram
from windrel_helpers.maths.trees.structure import Gate, Gates

NODE_LIMIT = 20_000_000
# oxidd's default of 1 GB of stack for each thread exhausts a capped address space.
os.environ.setdefault("OXIDD_STACK_SIZE", "16777216")


def manager_for(kind: Any, variables: int, capacity: int) -> Any:
    """A manager whose cache is near its capacity; a smaller cache can thrash for minutes."""
    manager = kind(capacity, 1 << max(16, capacity.bit_length() - 1), 1)
    manager.add_vars(variables)
    return manager


def build(top: str, gates: Gates, ordering: str, node_limit: int) -> Diagram:
    """The diagram of `top`. "auto" splits off modules and tries a few orders, cheaply at first."""
    if ordering == "auto":
        gates = structure.factored(top, gates)
        modules = structure.modules(top, gates)
        orders = [
            [name for name in order if name in modules or name not in gates]
            for order in structure.walk_orders(top, gates)
        ]
    else:
        modules, orders = set(), [structure.named_order(top, gates, ordering)]
    # A failed attempt takes seconds at two million nodes, so only two orders get that size.
    attempts = [(order, 1 << 18) for order in orders] + [(order, 1 << 21) for order in orders[:2]]
    attempts = [(order, capacity) for order, capacity in attempts if capacity < node_limit]
    for order, capacity in [*attempts, (orders[0], node_limit)]:
        try:
            return _build(top, gates, order, modules, capacity)
        except DDMemoryError:
            continue
    raise TooLarge(
        f"The decision diagram of '{top}' needs more than {node_limit:,} nodes, the limit, with "
        f"the ordering '{ordering}'. Try another ordering ('auto' is usually best), choose a lower "
        "gate as the top, or raise node_limit if you have the memory (about 60 bytes a node)."
    )


def _build(top: str, gates: Gates, order: list[str], modules: set[str], capacity: int) -> Diagram:
    manager = manager_for(BDDManager, len(order), capacity)
    position = {name: i for i, name in enumerate(order)}
    function = {name: manager.var(i) for name, i in position.items()}
    bottom_up = structure.bottom_up(top, gates)
    uses = Counter(i for name in bottom_up for i in gates[name].inputs)
    roots = {}
    for name in bottom_up:
        gate = gates[name]
        inputs = [function[i] for i in gate.inputs]
        try:
            result = _combine(manager, gate, inputs)
        except DDMemoryError:
            # Worth another go only if most of the room was taken by dead nodes.
            if manager.gc() < capacity // 2:
                raise
            result = _combine(manager, gate, inputs)
        if name in modules and result.node_var() is not None:
            roots[position[name]] = result
        else:
            function[name] = result
        uses.subtract(gate.inputs)
        for spent in {i for i in gate.inputs if not uses[i]}:
            del function[spent]
    diagram = export(manager, [function[top], *roots.values()], order)
    diagram.modules = dict(zip(roots, diagram.roots[1:], strict=True))
    diagram.roots = diagram.roots[:1]
    diagram.monotone = is_coherent(gates)
    return diagram


def is_coherent(gates: Gates) -> bool:
    """Whether no gate negates, so that no failure can ever mend the system."""
    return not any(gate.kind in ("not", "xor") for gate in gates.values())


def _combine(manager: BDDManager, gate: Gate, inputs: list[BDDFunction]) -> BDDFunction:
    if gate.kind == "not":
        return ~inputs[0]
    # Starting from the lowest input keeps a wide gate linear in its width.
    inputs = sorted(inputs, key=lambda f: -(f.node_var() or 0))
    if gate.kind == "atleast":
        at_least = [manager.true()] + [manager.false()] * gate.needed
        for f in inputs:
            for k in range(gate.needed, 0, -1):
                at_least[k] = f.ite(at_least[k - 1], at_least[k])
        return at_least[-1]
    result = manager.true() if gate.kind == "and" else manager.false()
    for f in inputs:
        result = (
            result & f if gate.kind == "and" else result | f if gate.kind == "or" else result ^ f
        )
    return result


def export(manager: Any, functions: Sequence[Any], names: list[str]) -> Diagram:
    """oxidd's nodes as arrays. Its DDDMP file is the one way out that is not a call per node."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "diagram.dddmp"
        manager.export_dddmp(file, functions, ascii=True)
        head, body = file.read_bytes().split(b".nodes\n")
    header = {key: values for key, *values in map(bytes.split, head.splitlines())}
    for terminal, code in [
        (b" F ", b" -2 "),
        (b" E ", b" -2 "),
        (b" T ", b" -1 "),
        (b" B ", b" -1 "),
    ]:
        body = body.replace(terminal, code, 1)
    table = np.fromstring(body.removesuffix(b".end\n"), dtype=np.int64, sep=" ").reshape(-1, 4)
    terminals, inner = table[table[:, 1] < 0], table[table[:, 1] >= 0]
    inner = inner[np.argsort(-inner[:, 1], kind="stable")]
    renumbered = np.zeros(len(table) + 1, dtype=np.int64)
    renumbered[terminals[:, 0]] = terminals[:, 1] + 2
    renumbered[inner[:, 0]] = np.arange(len(inner)) + 2
    starts = np.flatnonzero(np.diff(inner[:, 1], prepend=-1, append=-1)).tolist()
    support = [int(variable) for variable in header[b".ids"]]
    return Diagram(
        names,
        [(support[inner[a, 1]], a + 2, b + 2) for a, b in itertools.pairwise(starts)],
        high=np.concatenate([[0, 1], renumbered[inner[:, 2]]]),
        low=np.concatenate([[0, 1], renumbered[inner[:, 3]]]),
        roots=[int(renumbered[int(root)]) for root in header[b".rootids"]],
    )
