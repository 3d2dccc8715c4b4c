"""Orders in which a decision diagram asks about the events. The order sets its size."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from windrel.faulttree.structure import Gates, bottom_up, top_down

Rule = Callable[[str, Gates], list[str]]
_ROUNDS = 60
_SMALL = 16


def _most_used_first(top: str, gates: Gates) -> list[str]:
    uses = Counter(name for gate in gates.values() for name in gate.inputs)
    return top_down(top, gates, lambda inputs: sorted(inputs, key=lambda i: -uses[i]))


def _heaviest_first(top: str, gates: Gates) -> list[str]:
    weight: dict[str, int] = {}
    for name in bottom_up(top, gates):
        weight[name] = min(sum(weight.get(i, 1) for i in gates[name].inputs), 10**18)
    return top_down(top, gates, lambda inputs: sorted(inputs, key=lambda i: -weight.get(i, 1)))


def _last_first(top: str, gates: Gates) -> list[str]:
    return top_down(top, gates, lambda inputs: inputs[::-1])


def _forced(first_guess: Rule) -> Rule:
    """FORCE (Aloul, Markov and Sakallah 2003): each gate pulls its inputs and itself together."""

    def rule(top: str, gates: Gates) -> list[str]:
        names = first_guess(top, gates)
        number = {name: i for i, name in enumerate(names)}
        pairs = [
            (i, number[one])
            for i, (name, g) in enumerate(gates.items())
            for one in (name, *g.inputs)
        ]
        gate, member = np.array(pairs).T
        size = np.bincount(gate)
        place = np.arange(len(names))
        pull = 1 / size[gate]
        for _ in range(_ROUNDS):
            centre = np.bincount(gate, place[member]) / size
            wanted = np.bincount(member, pull * centre[gate]) / np.bincount(member, pull)
            order = np.argsort(wanted, kind="stable")
            place[order] = np.arange(len(names))
        return [names[i] for i in order]

    return rule


DEPTH_FIRST = [_most_used_first, _heaviest_first, _last_first]
# No rule suits every tree. These are in the order that solved the industrial ones soonest.
RULES = [_forced(_heaviest_first), DEPTH_FIRST[0], _forced(_last_first), *DEPTH_FIRST[1:]]


def by_module(top: str, gates: Gates, modules: set[str], rule: Rule) -> list[str]:
    """Events and modules, each module ordered on its own. Its events lie below its own variable."""
    order = []
    waiting = [top]
    while waiting:
        order.append(name := waiting.pop())
        if name in gates:
            inner = _module(name, gates, modules)
            inputs = [i for gate in inner.values() for i in gate.inputs]
            is_easy = len(inputs) < _SMALL or len(set(inputs)) == len(inputs)
            ordered = top_down(name, inner) if is_easy else rule(name, inner)
            waiting += [n for n in reversed(ordered) if n not in inner]
    return order[1:]


def _module(root: str, gates: Gates, modules: set[str]) -> Gates:
    """The gates under `root`, down to the next modules."""
    inner = {}
    pending = [root]
    while pending:
        if (name := pending.pop()) not in inner:
            inner[name] = gates[name]
            pending += (i for i in inner[name].inputs if i in gates and i not in modules)
    return inner


NAMED_ORDERINGS = ("tdlr", "dfs", "bfs", "level", "and")


def named_order(top: str, gates: Gates, ordering: str) -> list[str]:
    """The events in one of the five classic orders; docs/fault-trees.md gives each rule."""
    depth_first = [name for name in top_down(top, gates) if name not in gates]
    queue = [top]
    seen = {top}
    for name in queue:
        if name in gates:
            queue += [i for i in dict.fromkeys(gates[name].inputs) if i not in seen]
            seen.update(gates[name].inputs)
    breadth_first = [name for name in queue if name not in gates]
    ands = {top: 0}
    for name in reversed(bottom_up(top, gates)):
        above = ands[name] + (gates[name].kind == "and")
        ands.update({i: min(above, ands.get(i, above)) for i in gates[name].inputs})
    return {
        "dfs": depth_first,
        "bfs": breadth_first,
        "tdlr": breadth_first,
        "level": sorted(depth_first, key=ands.__getitem__),
        "and": sorted(breadth_first, key=ands.__getitem__),
    }[ordering]
