"""A binary decision diagram held in arrays, and the two passes that evaluate it."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from windrel import words
from windrel.arrays import Floats, Integers

NODE_LIMIT = 20_000_000
# Nodes times time points worked on at once: this, not the number of times, sets the memory used.
_CELLS = 1 << 23


@dataclass(repr=False)
class Diagram:
    """Node 0 is false and node 1 true; the others follow level by level from the bottom.

    A variable is an event or a module. `modules` maps a module's variable to the root of its own
    diagram, which lies in lower levels than the variable does.
    """

    names: list[str]
    levels: list[tuple[int, int, int]]  # variable, first node, one past the last node
    high: Integers
    low: Integers
    roots: list[int]
    modules: dict[int, int] = field(default_factory=dict)
    monotone: bool = True

    def __repr__(self) -> str:
        nodes = words.counted(self.size, "node")
        return f"<Decision diagram: {nodes} on {words.counted(len(self.levels), 'level')}>"

    @property
    def size(self) -> int:
        """The number of decision nodes."""
        return len(self.high) - 2

    def path_count(self) -> int:
        """How many paths lead to true."""
        count = np.zeros(len(self.high), dtype=object)
        count[1] = 1
        for _, start, stop in self.levels:
            count[start:stop] = count[self.high[start:stop]] + count[self.low[start:stop]]
        return int(count[self.roots[0]])

    def paths(self) -> Iterator[dict[str, bool]]:
        """The paths to true, each as the events it meets and whether they have occurred."""
        stack: list[tuple[int, dict[str, bool]]] = [(self.roots[0], {})]
        while stack:
            node, path = stack.pop()
            if node == 1:
                yield path
            elif node:
                name = self.names[self.variable[node]]
                stack.append((int(self.low[node]), path | {name: False}))
                stack.append((int(self.high[node]), path | {name: True}))

    @cached_property
    def variable(self) -> list[int]:
        """The variable that each node asks about."""
        return [-1, -1, *(v for v, start, stop in self.levels for _ in range(start, stop))]

    @cached_property
    def _incoming(self) -> list[sparse.csr_array]:
        """For each level, which high edges and then which low edges end in each of its nodes."""
        ends = np.concatenate([self.high, self.low])
        edges = np.flatnonzero(ends > 1).astype(np.int32)
        every = sparse.csr_array(
            (np.ones(len(edges)), (ends[edges].astype(np.int32), edges)),
            shape=(len(self.high), len(ends)),
        )
        result = []
        for _, start, stop in self.levels:
            pointers = every.indptr[start : stop + 1]
            of_level = slice(pointers[0], pointers[-1])
            arrays = (every.data[of_level], every.indices[of_level], pointers - pointers[0])
            result.append(sparse.csr_array(arrays, shape=(stop - start, len(ends))))
        return result

    def evaluate(self, p: Floats, slopes: Floats | None = None) -> Floats:
        """The probability of each root, for each column of variable probabilities in `p`.

        The rows of `p` for modules are filled in. `slopes`, if given, receives the derivative of
        the first root with respect to every variable.
        """
        nodes, columns = len(self.high), p.shape[1]
        widest = min(max(_CELLS // nodes, 4), max(128, (1 << 21) // nodes))
        edges = np.linspace(0, columns, -(-columns // widest) + 1).astype(int)
        memory = np.empty(2 * nodes * min(widest, columns))
        result = np.empty((len(self.roots), columns))
        for first, last in itertools.pairwise(edges):
            work = memory[: 2 * nodes * (last - first)].reshape(2 * nodes, -1)
            self._up(p[:, first:last], work[:nodes], work[nodes:])
            result[:, first:last] = work[self.roots]
            if slopes is not None:
                self._down(p[:, first:last], work, slopes[:, first:last])
        return result

    def _up(self, p: Floats, value: Floats, rise: Floats) -> None:
        value[0], value[1] = 0, 1
        for variable, start, stop in self.levels:
            if variable in self.modules:
                p[variable] = value[self.modules[variable]]
            high, low = value.take(self.high[start:stop], 0), value.take(self.low[start:stop], 0)
            np.subtract(high, low, out=rise[start:stop])
            if self.monotone:
                np.multiply(rise[start:stop], p[variable], out=high)
            else:  # The rise may be negative, and adding it would cancel digits.
                high *= p[variable]
                low *= 1 - p[variable]
            np.add(high, low, out=value[start:stop])

    def _down(self, p: Floats, work: Floats, slopes: Floats) -> None:
        # Each node's value and rise are overwritten with the flow along its high and low edges.
        nodes = len(self.high)
        slopes[:] = 0
        seeds: dict[int, Floats | float] = {self.roots[0]: 1.0}
        for (variable, start, stop), incoming in zip(
            self.levels[::-1], self._incoming[::-1], strict=True
        ):
            reach = incoming @ work
            for root in [root for root in seeds if start <= root < stop]:
                reach[root - start] += seeds.pop(root)
            rise = work[nodes + start : nodes + stop]
            np.einsum("nt,nt->t", reach, rise, out=slopes[variable])
            if variable in self.modules:
                seeds[self.modules[variable]] = slopes[variable]
            np.multiply(reach, p[variable], out=work[start:stop])
            np.multiply(reach, 1 - p[variable], out=rise)
