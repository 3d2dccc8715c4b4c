"""Dividing a fault tree among sheets, each small enough to read."""

import math
from collections import deque
from dataclasses import dataclass, field

from windrel.faulttree.model import FaultTree

_DEEPEST = 4
_TALLEST_STACK = 5
_MOST_SHEETS = 16
_HUGE = 400  # events, past which only the top levels are drawn


@dataclass(eq=False)
class Node:
    """An event or a gate. A gate with no `below` is a transfer: its inputs are drawn elsewhere."""

    name: str
    depth: int = 0
    below: list["Node"] = field(default_factory=list)
    left_out: int = 0

    def columns(self, stack: int) -> list[list["Node"]]:
        """Its inputs from left to right. Those with nothing below them may share a column."""
        ends = [node for node in self.below if not node.below]
        if stack == 1 or len(ends) < 2:
            return [[node] for node in self.below]
        height = math.ceil(len(ends) / math.ceil(len(ends) / stack))
        stacks = [ends[i : i + height] for i in range(0, len(ends), height)]
        return [[node] for node in self.below if node.below] + stacks

    def width(self, stack: int) -> int:
        """In columns."""
        return sum(column[0].width(stack) for column in self.columns(stack)) or 1

    def nodes(self) -> list["Node"]:
        """Itself and all below it."""
        return [self, *(node for child in self.below for node in child.nodes())]


@dataclass
class Sheet:
    """One or more branches side by side, in at most `room` columns."""

    room: int
    roots: list[Node] = field(default_factory=list)

    def width(self, stack: int) -> int:
        return sum(root.width(stack) for root in self.roots)

    @property
    def stack(self) -> int:
        """The fewest events to a column with which it fits; 0 if it cannot."""
        return next((s for s in range(1, _TALLEST_STACK + 1) if self.width(s) <= self.room), 0)


def divide(tree: FaultTree, room: int) -> tuple[list[Sheet], dict[str, int]]:
    """The sheets, and the number of the one on which each gate is opened."""
    sheets: list[Sheet] = []
    home: dict[str, int] = {}
    waiting = deque([tree.top])

    def unfold(node: Node) -> list[Node]:
        """Give the gate its inputs, and so too the nameless gates among them."""
        inputs = tree.gates[node.name].inputs
        node.below = [Node(name, node.depth + 1) for name in inputs[: room * _TALLEST_STACK]]
        node.left_out = len(inputs) - len(node.below)
        return [
            n
            for n in node.below
            if "#" in n.name and n.depth < _DEEPEST and tree.gates[n.name].inputs
        ]

    def opened(node: Node) -> bool:
        gates = [node]
        for gate in gates:
            gates += unfold(gate)
        # A sheet's only branch must be drawn, even if its nameless gates have to wait.
        while not sheets[-1].stack and gates:
            gate = gates.pop()
            gate.below = []
            gate.left_out = 0
            if sheets[-1].roots != [node]:
                node.below = []
                gates = []
        home.update((gate.name, len(sheets)) for gate in gates)
        return bool(gates)

    while waiting:
        if (name := waiting.popleft()) in home:
            continue
        root = Node(name)
        if len(sheets) > 1:
            sheets[-1].roots.append(root)
        if len(sheets) < 2 or not opened(root):
            if len(sheets) > 1:
                sheets[-1].roots.pop()
            if len(sheets) == (_MOST_SHEETS if len(tree.events) <= _HUGE else 1):
                break
            sheets.append(Sheet(room, [root]))
            opened(root)
        queue = list(root.below)
        for node in queue:
            is_shut = (
                node.name in tree.gates and tree.gates[node.name].inputs and node.name not in home
            )
            if is_shut and (node.depth >= _DEEPEST or not opened(node)):
                waiting.append(node.name)
            queue += node.below
    return sheets, home
