"""From gates to a decision diagram, through oxidd."""

import contextlib
import functools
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

from windrel.errors import TooLarge
from windrel.faulttree import orders, rewrite, structure
from windrel.faulttree.diagram import Diagram
from windrel.faulttree.rewrite import TOP
from windrel.faulttree.structure import Gate, Gates

# The room, in nodes, that an order gets at each stage of the search.
_GLANCE = 25_000
_FIRST_TRY = 300_000
_SECOND_TRY = 1 << 22
# oxidd's default of 1 GB of stack for each thread exhausts a capped address space.
os.environ.setdefault("OXIDD_STACK_SIZE", "16777216")


def manager_for(kind: Any, variables: int, capacity: int) -> Any:
    """A manager whose cache is near its capacity; a smaller cache can thrash for minutes."""
    manager = kind(capacity, 1 << min(max(16, capacity.bit_length() - 1), 23), 1)
    manager.add_vars(variables)
    return manager


class _GaveUp(Exception):
    """An order needs more room than it was given. `args` holds how many gates were built."""


def build(top: str, gates: Gates, ordering: str, node_limit: int) -> Diagram:
    """The diagram of `top`. "auto" simplifies the logic, and tries several orders."""
    try:
        if ordering != "auto":
            order = orders.named_order(top, gates, ordering)
            with contextlib.suppress(_GaveUp):
                return _build(top, gates, order, set(), min(_FIRST_TRY, node_limit))
            return _build(top, gates, order, set(), node_limit, last_try=True)
        return _build_any_way(rewrite.simplified(top, gates), node_limit)
    except _GaveUp:
        raise TooLarge(
            f"The decision diagram of '{top}' needs more than {node_limit:,} nodes, the limit, "
            f"with the ordering '{ordering}'. Try another ordering ('auto' is usually best), "
            "choose a lower gate as the top, or raise node_limit if you have the memory (about 60 "
            "bytes a node)."
        ) from None


def _build_any_way(gates: Gates, node_limit: int) -> Diagram:
    """Every order gets a little room. Then those that came furthest get more."""
    modules = structure.modules(TOP, gates)
    furthest: dict[bool, tuple[float, list[str]]] = {}
    order_by = functools.cache(functools.partial(orders.by_module, TOP, gates, modules))
    attempts = [(rule, _GLANCE) for rule in orders.RULES[:2]]
    for rule, capacity in attempts + [(rule, _FIRST_TRY) for rule in orders.RULES]:
        order = order_by(rule)
        depth_first = rule in orders.DEPTH_FIRST
        try:
            return _build(TOP, gates, order, modules, min(capacity, node_limit))
        except _GaveUp as attempt:
            # Of two that come about as far, a depth-first order is the less likely to blow up.
            progress = attempt.args[0] * (1.03 if depth_first else 1)
        if progress > furthest.get(depth_first, (-1, []))[0]:
            furthest[depth_first] = progress, order
    ranked = [order for _, order in sorted(furthest.values(), reverse=True)]
    for order, capacity in zip(ranked, (_SECOND_TRY, _SECOND_TRY // 2), strict=False):
        with contextlib.suppress(_GaveUp):
            if capacity < node_limit:
                return _build(TOP, gates, order, modules, capacity)
    return _build(TOP, gates, ranked[0], modules, node_limit, last_try=True)


def smaller(top: str, gates: Gates, known: Diagram) -> Diagram:
    """The smallest of `known` and what the other orders give at a like cost."""
    gates = rewrite.simplified(top, gates)
    modules = structure.modules(TOP, gates)
    for rule in orders.RULES:
        order = orders.by_module(TOP, gates, modules, rule)
        with contextlib.suppress(_GaveUp):
            if order != known.names:
                rival = _build(TOP, gates, order, modules, min(20 * known.size, _FIRST_TRY))
                known = min(known, rival, key=lambda diagram: diagram.size)
    return known


def _build(
    top: str,
    gates: Gates,
    order: list[str],
    modules: set[str],
    capacity: int,
    *,
    last_try: bool = False,
) -> Diagram:
    manager = manager_for(BDDManager, len(order), capacity)
    position = {name: i for i, name in enumerate(order)}
    bottom_up = structure.bottom_up(top, gates)
    uses = Counter(i for name in bottom_up for i in gates[name].inputs)
    function: dict[str, BDDFunction] = {}
    roots: dict[int, BDDFunction] = {}
    built = 0
    try:
        function = {name: manager.var(i) for name, i in position.items()}
        for name in bottom_up:
            gate = gates[name]
            inputs = [function[i] for i in gate.inputs]
            if last_try:
                result = _combine_with_retry(manager, gate, inputs, capacity)
            else:
                result = _combine(manager, gate, inputs)
            if name in modules and result.node_var() is not None:
                roots[position[name]] = result
            else:
                function[name] = result
            uses.subtract(gate.inputs)
            for spent in {i for i in gate.inputs if not uses[i]}:
                del function[spent]
            built += 1
            # A nearly full manager spends its time collecting garbage.
            if (
                not last_try
                and built < len(bottom_up) - 1
                and manager.approx_num_inner_nodes() > 0.9 * capacity
            ):
                raise DDMemoryError
    except DDMemoryError:
        # A manager that is dropped in the middle of collecting garbage never frees its memory.
        function.clear()
        roots.clear()
        inputs = []
        result = manager.false()
        if capacity > _FIRST_TRY:
            manager.gc()
        raise _GaveUp(built) from None
    diagram = export(manager, [function[top], *roots.values()], order)
    diagram.modules = dict(zip(roots, diagram.roots[1:], strict=True))
    diagram.roots = diagram.roots[:1]
    diagram.monotone = structure.is_coherent(gates)
    return diagram


def _combine_with_retry(
    manager: BDDManager, gate: Gate, inputs: list[BDDFunction], capacity: int
) -> BDDFunction:
    try:
        return _combine(manager, gate, inputs)
    except DDMemoryError:
        # Worth another go only if most of the room was taken by dead nodes.
        if manager.gc() < capacity // 2:
            raise
        return _combine(manager, gate, inputs)


def build_every_gate(gates: Gates, order: list[str]) -> tuple[list[str], Diagram]:
    """One diagram with a root for each gate, from the bottom up, for as many as are cheap."""
    manager = manager_for(BDDManager, len(order), _SECOND_TRY // 2)
    function = {name: manager.var(i) for i, name in enumerate(order)}
    height: dict[str, int] = {}
    for name, gate in gates.items():
        height[name] = 1 + max((height.get(i, 0) for i in gate.inputs), default=0)
    with contextlib.suppress(DDMemoryError):
        for name in sorted(gates, key=height.__getitem__):
            function[name] = _combine(
                manager, gates[name], [function[i] for i in gates[name].inputs]
            )
            if manager.approx_num_inner_nodes() > _SECOND_TRY // 4:
                break
    built = [name for name in gates if name in function]
    diagram = export(manager, [function[name] for name in built], order)
    diagram.monotone = False
    return built, diagram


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
    return structure.apply(gate, inputs, manager.true(), manager.false())


def export(manager: Any, functions: Sequence[Any], names: list[str]) -> Diagram:
    """oxidd's nodes as arrays. Its DDDMP file is the one way out that is not a call per node."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "diagram.dddmp"
        manager.export_dddmp(file, functions, ascii=True)
        with file.open() as text:
            header = {key: rest for key, *rest in map(str.split, iter(text.readline, ".nodes\n"))}
            # The one or two terminals come first. Then each line is: number, level, high, low.
            renumbered = np.zeros(int(header[".nnodes"][0]) + 1, dtype=np.int64)
            line = text.readline()
            while line[0] != "." and (parts := line.split())[1].isalpha():
                renumbered[int(parts[0])] = parts[1] in ("T", "B")
                line = text.readline()
            inner = np.empty((0, 4), np.int32)
            if line[0] != ".":
                inner = np.loadtxt(itertools.chain([line], text), np.int32, comments=".", ndmin=2)
    inner = inner[np.argsort(-inner[:, 1], kind="stable")]
    renumbered[inner[:, 0]] = np.arange(len(inner)) + 2
    starts = np.flatnonzero(np.diff(inner[:, 1], prepend=-1, append=-1)).tolist()
    support = [int(variable) for variable in header[".ids"]]
    return Diagram(
        names,
        [(support[inner[a, 1]], a + 2, b + 2) for a, b in itertools.pairwise(starts)],
        high=np.concatenate([[0, 1], renumbered[inner[:, 2]]]),
        low=np.concatenate([[0, 1], renumbered[inner[:, 3]]]),
        roots=[int(renumbered[int(root)]) for root in header[".rootids"]],
    )
