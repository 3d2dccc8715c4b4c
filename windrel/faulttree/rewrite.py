"""The same logic in a form whose decision diagram is smaller and quicker to build.

Each rewrite is a Boolean identity, so the top event stays the same function of the events.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator

from windrel.faulttree import structure
from windrel.faulttree.structure import Gate, Gates

TOP = "#top"
_TRUE = "#true"
_FALSE = "#false"
_DUAL = {"and": "or", "or": "and"}
_MOST_ROUNDS = 6


class _Plain:
    """Makes gates with no constant, repeated or lone input, and never two that are the same."""

    def __init__(self) -> None:
        self.gates = {_TRUE: Gate("and", ()), _FALSE: Gate("or", ())}
        self._known: dict[object, str] = {}

    def add(self, name: str, gate: Gate, inputs: list[str]) -> str:
        """What stands for the gate from now on: its name, another's, an event or a constant."""
        kind, needed = gate.kind, gate.needed
        if kind == "not":
            below = self.gates.get(inputs[0])
            if inputs[0] in (_TRUE, _FALSE):
                return _FALSE if inputs[0] == _TRUE else _TRUE
            if below and below.kind == "not":
                return below.inputs[0]
        if kind == "atleast":
            needed -= inputs.count(_TRUE)
            inputs = [i for i in inputs if i not in (_TRUE, _FALSE)]
            if not 0 < needed <= len(inputs):
                return _TRUE if needed <= 0 else _FALSE
            if needed in (1, len(inputs)):
                kind = "or" if needed == 1 else "and"
                needed = 0
        if kind in _DUAL:
            decides, idles = (_TRUE, _FALSE) if kind == "or" else (_FALSE, _TRUE)
            inputs = [i for i in dict.fromkeys(inputs) if i != idles]
            if decides in inputs:
                return decides
            if len(inputs) < 2:
                return inputs[0] if inputs else idles
        known = self._known.setdefault((kind, needed, *sorted(inputs)), name)
        if known == name:
            self.gates[name] = Gate(kind, tuple(inputs), needed)
        return known


def plain(top: str, gates: Gates) -> dict[str, Gate]:
    """The logic under TOP, each gate after its inputs, with house events worked through."""
    made = _Plain()
    stands_for: dict[str, str] = {}
    for name in structure.bottom_up(top, gates):
        inputs = [stands_for.get(i, i) for i in gates[name].inputs]
        stands_for[name] = made.add(name, gates[name], inputs)
    return _reached(made.gates | {TOP: Gate("or", (stands_for[top],))})


def _reached(gates: dict[str, Gate]) -> dict[str, Gate]:
    """Without what the top no longer needs. Each gate must come after its inputs."""
    needed = {TOP}
    for name in reversed(gates):
        if name in needed:
            needed.update(gates[name].inputs)
    return {name: gate for name, gate in gates.items() if name in needed}


def merged(gates: dict[str, Gate]) -> dict[str, Gate]:
    """or(a, or(b, c)) becomes or(a, b, c), where nothing else uses the inner gate."""
    uses = Counter(i for gate in gates.values() for i in gate.inputs)
    result = dict(gates)
    absorbed = set()
    for name in reversed(gates):
        gate = gates[name]
        if name in absorbed or name == TOP or gate.kind not in _DUAL:
            continue
        inputs = []
        pending = list(gate.inputs[::-1])
        while pending:
            one = pending.pop()
            if uses[one] == 1 and one in gates and gates[one].kind == gate.kind:
                absorbed.add(one)
                pending += gates[one].inputs[::-1]
            else:
                inputs.append(one)
        result[name] = Gate(gate.kind, tuple(dict.fromkeys(inputs)))
    return {name: gate for name, gate in result.items() if name not in absorbed}


def factored(gates: Gates, names: Iterator[str]) -> dict[str, Gate]:
    """or(and(h, a), and(h, b)) becomes and(h, or(a, b)), and or(h, and(h, a)) becomes h."""
    uses = Counter(i for gate in gates.values() for i in gate.inputs)
    result = dict(gates)
    for name, gate in gates.items():
        if not (dual := _DUAL.get(gate.kind)):
            continue
        direct = set(gate.inputs)
        terms = {i: result[i].inputs for i in gate.inputs if i in gates and result[i].kind == dual}
        if not terms:
            continue
        inputs = dict.fromkeys(i for i in gate.inputs if direct.isdisjoint(terms.get(i, ())))
        holders = defaultdict(list)
        for term in terms:
            if term in inputs and uses[term] == 1:
                for part in terms[term]:
                    holders[part].append(term)
        for sharing in sorted(holders.values(), key=len, reverse=True):
            if len(sharing := [term for term in sharing if term in inputs]) < 2:
                continue
            common = set.intersection(*(set(terms[term]) for term in sharing))
            rests = [next(names) for _ in sharing]
            either = next(names)
            whole = next(names)
            for term, rest in zip(sharing, rests, strict=True):
                result[rest] = Gate(dual, tuple(i for i in terms[term] if i not in common))
                del inputs[term]
            result[either] = Gate(gate.kind, tuple(rests))
            result[whole] = Gate(dual, (*(i for i in terms[sharing[0]] if i in common), either))
            inputs[whole] = None
        result[name] = Gate(gate.kind, tuple(inputs))
    return result


def gathered(gates: Gates, names: Iterator[str]) -> dict[str, Gate]:
    """Inputs that always stand together, under gates of one kind, get a gate of their own."""
    parents, together = defaultdict(list), defaultdict(list)
    for name, gate in gates.items():
        for one in gate.inputs:
            parents[one].append(name)
    independent = structure.modules(TOP, gates)
    for one, above in parents.items():
        if one in independent or one not in gates:
            together[tuple(above)].append(one)
    result = dict(gates)
    moved: dict[str, str] = {}
    for users, members in together.items():
        kinds = {gates[name].kind for name in users}
        is_whole_gate = len(users) == 1 and len(members) == len(gates[users[0]].inputs)
        if len(members) > 1 and len(kinds) == 1 and kinds <= set(_DUAL) and not is_whole_gate:
            result[group := next(names)] = Gate(kinds.pop(), tuple(members))
            moved |= dict.fromkeys(members, group)
    for name, gate in gates.items():
        if not moved.keys().isdisjoint(gate.inputs):
            result[name] = Gate(
                gate.kind, tuple(dict.fromkeys(moved.get(i, i) for i in gate.inputs))
            )
    return result


def simplified(top: str, gates: Gates) -> dict[str, Gate]:
    """All the rewrites, until they gain little more."""
    names = (f"#new{number}" for number in itertools.count())
    result = merged(plain(top, gates))
    for _ in range(_MOST_ROUNDS):
        before = _size(result)
        result = merged(plain(TOP, factored(result, names)))
        if _size(result) > 0.99 * before:
            break
    result = gathered(result, names)
    return {name: result[name] for name in structure.bottom_up(TOP, result)}


def _size(gates: Gates) -> int:
    return sum(len(gate.inputs) for gate in gates.values())
