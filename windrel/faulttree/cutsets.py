"""Minimal cut sets of a coherent tree, kept as a diagram of sets and never listed in full."""

import heapq
import itertools
import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from oxidd.bdd import BDDManager
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from windrel.arrays import Floats
from windrel.errors import TooLarge
from windrel.faulttree.build import export, manager_for
from windrel.faulttree.diagram import NODE_LIMIT, Diagram

_UNION_STEPS = 3_000_000
_UNION_NODES = 1 << 22


class CutSets:
    """A zero-suppressed diagram: each path to true, read along its high edges, is a cut set."""

    def __init__(self, logic: Diagram) -> None:
        for capacity in (1 << 18, 1 << 22, NODE_LIMIT):
            try:
                self._sets = _minimal(logic, capacity)
                return
            except DDMemoryError:
                continue
        raise TooLarge(f"The minimal cut sets need more than {NODE_LIMIT:,} nodes, the limit.")

    def count(self) -> int:
        """How many there are."""
        sets = self._sets
        count = np.zeros(len(sets.high), dtype=object)
        count[1] = 1
        for variable, start, stop in sets.levels:
            ways = count[sets.modules[variable]] if variable in sets.modules else 1
            count[start:stop] = ways * count[sets.high[start:stop]] + count[sets.low[start:stop]]
        return int(count[sets.roots[0]])

    def most_probable(self, p: Floats) -> Iterator[list[str]]:
        """The cut sets from the most probable down, for one probability a variable."""
        sets = self._sets
        # Costs are −log p. An impossible event is dear, yet cheaper than no set at all.
        cost = -np.log(p, out=np.full(len(p), -1e6), where=p > 0)
        best = np.zeros(len(sets.high))
        best[0] = math.inf
        for variable, start, stop in sets.levels:
            if variable in sets.modules:
                cost[variable] = best[sets.modules[variable]]
            with_it = cost[variable] + best[sets.high[start:stop]]
            best[start:stop] = np.minimum(with_it, best[sets.low[start:stop]])
        # Follow the cheapest way to a whole set, and queue each turning that was not taken.
        ticket = itertools.count()
        queue: list[Any] = [(best[sets.roots[0]], next(ticket), (), (sets.roots[0],))]
        while queue and queue[0][0] < math.inf:
            total, _, chosen, pending = heapq.heappop(queue)
            while pending:
                node, pending = pending[-1], pending[:-1]
                if node == 1:
                    continue
                variable, high, low = sets.variable[node], sets.high[node], sets.low[node]
                cost_with_it = cost[variable] + best[high]
                if variable in sets.modules:
                    take = (cost_with_it, chosen, (*pending, high, sets.modules[variable]))
                else:
                    take = (cost_with_it, (*chosen, variable), (*pending, high))
                skip = (best[low], chosen, (*pending, low))
                better, worse = (take, skip) if take[0] <= skip[0] else (skip, take)
                heapq.heappush(queue, (total + worse[0] - better[0], next(ticket), *worse[1:]))
                _, chosen, pending = better
            yield [sets.names[variable] for variable in chosen]

    def shares(self, p: Floats, top: Floats) -> Floats:
        """For each variable, P(a minimal cut set that holds it has occurred) / P(top).

        `p` has its modules' rows filled in. Modules are independent, so shares multiply.
        """
        unions, owners = self._unions
        chance = unions.evaluate(p) if owners else p
        share = np.zeros_like(p)
        for row, (variable, module) in enumerate(owners):
            whole, scale = (top, 1) if module is None else (p[module], share[module])
            share[variable] = scale * np.divide(chance[row], whole, out=0 * whole, where=whole > 0)
        return share

    @cached_property
    def _unions(self) -> tuple[Diagram, list[tuple[int, int | None]]]:
        """For each variable, the union of its module's cut sets that hold it; parents first."""
        for capacity in (1 << 18, _UNION_NODES):
            try:
                return _unions(self._sets, capacity)
            except DDMemoryError:
                continue
        raise TooLarge(
            "This tree has too many cut sets for the exact cut-set form of Fussell-Vesely. "
            "fussell_vesely, the form used in risk assessment, has no such limit."
        )


def _minimal(logic: Diagram, capacity: int) -> Diagram:
    manager = manager_for(ZBDDManager, len(logic.names), capacity)
    sets = [manager.empty(), manager.base()]
    high, low = logic.high.tolist(), logic.low.tolist()
    for variable, start, stop in logic.levels:
        event = manager.singleton(variable)
        # In a coherent tree, a set needs the event unless it is minimal without it too.
        sets += [
            event.make_node(sets[high[n]] - sets[low[n]], sets[low[n]]) for n in range(start, stop)
        ]
    result = export(
        manager, [sets[n] for n in [*logic.roots, *logic.modules.values()]], logic.names
    )
    result.modules = dict(zip(logic.modules, result.roots[1:], strict=True))
    return result


def _unions(sets: Diagram, capacity: int) -> tuple[Diagram, list[tuple[int, int | None]]]:
    manager = manager_for(BDDManager, len(sets.names), capacity)
    false = manager.false()
    high, low = sets.high.tolist(), sets.low.tolist()
    # holding[node][x]: the union of the node's sets that hold x.
    holding: list[dict[int, Any]] = [{}, {}]
    whole = [false, manager.true()]
    steps = 0
    for variable, start, stop in sets.levels:
        event = manager.var(variable)
        for node in range(start, stop):
            with_it, without = holding[high[node]], holding[low[node]]
            steps += len(with_it) + len(without)
            if steps > _UNION_STEPS:
                raise DDMemoryError
            unions = without | {x: event & f | without.get(x, false) for x, f in with_it.items()}
            unions[variable] = event & whole[high[node]]
            holding.append(unions)
            whole.append(unions[variable] | whole[low[node]])
    roots: list[tuple[int | None, int]] = [(None, sets.roots[0]), *sorted(sets.modules.items())]
    owned = [(x, module, f) for module, root in roots for x, f in holding[root].items()]
    diagram = export(manager, [f for *_, f in owned] or [false], sets.names)
    return diagram, [(x, module) for x, module, _ in owned]
