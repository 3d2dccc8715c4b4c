"""The logic of a fault tree as a graph of gates: walks and modules.

No walk recurses, so depth is no limit.
"""

import functools
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from windrel.errors import InputError


@dataclass(frozen=True)
class Gate:
    """and, or, atleast (`needed` inputs), not or xor. With no inputs, and is true and or false."""

    kind: str
    inputs: tuple[str, ...]
    needed: int = 0
    where: str = ""


Gates = Mapping[str, Gate]
Arrange = Callable[[Sequence[str]], Sequence[str]]


def walk(top: str, gates: Gates, arrange: Arrange = tuple) -> Iterator[tuple[str, str]]:
    """Depth first from `top`: ("enter" or "leave", name) once, and ("again", name) on revisits."""
    seen = set()
    path: dict[str, Iterator[str]] = {"": iter([top])}
    while path:
        parent = next(reversed(path))
        name = next(path[parent], None)
        if name is None:
            path.popitem()
            if parent:
                yield "leave", parent
        elif name in path:
            loop = [step for step in [*path][[*path].index(name) :] if "#" not in step]
            raise InputError(
                f"{gates[name].where}: the gates {' → '.join([*loop, name])} form a cycle."
            )
        elif name in seen:
            yield "again", name
        else:
            seen.add(name)
            yield "enter", name
            path[name] = iter(arrange(gates[name].inputs) if name in gates else ())


def top_down(top: str, gates: Gates, arrange: Arrange = tuple) -> list[str]:
    """Gates and events in the order that a depth-first walk meets them."""
    return [name for step, name in walk(top, gates, arrange) if step == "enter"]


def bottom_up(top: str, gates: Gates) -> list[str]:
    """The gates under `top`, each after its inputs."""
    return [name for step, name in walk(top, gates) if step == "leave" and name in gates]


def is_coherent(gates: Gates) -> bool:
    """Whether no gate negates, so that no failure can ever mend the system."""
    return not any(gate.kind in ("not", "xor") for gate in gates.values())


def single_points(
    top: str, gates: Gates, events: Sequence[str], settled: Mapping[str, bool]
) -> list[str] | None:
    """The events that cause the top event alone; None if it needs no event at all.

    `settled` says of some events that they have certainly occurred, or certainly not.
    """
    # Bit i of a state is its truth when only event i has occurred. Higher bits: when none has.
    state = {name: 1 << i for i, name in enumerate(events)}
    state |= {name: -1 if occurred else 0 for name, occurred in settled.items()}
    for name in bottom_up(top, gates):
        gate = gates[name]
        state[name] = apply(gate, [state[i] for i in gate.inputs], true=-1, false=0)
    if state[top] < 0:
        return None
    return [name for i, name in enumerate(events) if state[top] >> i & 1]


def apply(gate: Gate, inputs: Sequence[Any], true: Any, false: Any) -> Any:
    """A gate's output, for inputs of any type that has the operators &, |, ^ and ~."""
    if gate.kind == "not":
        return ~inputs[0]
    if gate.kind != "atleast":
        operation = {"and": operator.and_, "or": operator.or_, "xor": operator.xor}[gate.kind]
        return functools.reduce(operation, inputs, true if gate.kind == "and" else false)
    at_least = [true] + [false] * gate.needed
    for one in inputs:
        for k in range(gate.needed, 0, -1):
            at_least[k] |= one & at_least[k - 1]
    return at_least[-1]


def modules(top: str, gates: Gates) -> set[str]:
    """Gates whose events occur nowhere else, by Dutuit and Rauzy's visit dates (1996).

    A negated gate is left out: one minus its probability could lose every digit.
    """
    entered, left, last = {}, {}, {}
    for date, (step, name) in enumerate(walk(top, gates)):
        last[name] = date
        if step == "enter":
            entered[name] = date
        elif step == "leave":
            left[name] = date
    order = bottom_up(top, gates)
    independent = set()
    earliest, latest = dict(entered), dict(last)
    for name in order:
        if inputs := gates[name].inputs:
            first, final = min(earliest[i] for i in inputs), max(latest[i] for i in inputs)
            if entered[name] < first and final < left[name]:
                independent.add(name)
            earliest[name], latest[name] = min(first, entered[name]), max(final, last[name])
    negated: set[str] = set()
    for name in reversed(order):
        if name in negated or gates[name].kind in ("not", "xor"):
            negated.update(gates[name].inputs)
    return independent - negated - {top}
