"""Reliability block diagrams of independent, repairable components, in the steady state."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from windrel.errors import InputError


@dataclass(frozen=True)
class Block:
    """A component, or a group that works while `needed` of its parts do.

    Two parts with one name are separate units of one make: they share rates, and fail apart.
    """

    name: str
    parts: tuple["Block", ...] = ()
    needed: int = 0

    def __post_init__(self) -> None:
        if self.parts and not 1 <= self.needed <= len(self.parts):
            raise InputError(f"'{self.name}' needs {self.needed} of its {len(self.parts)} parts.")

    def __repr__(self) -> str:
        if not self.parts:
            return f"Block({self.name!r})"
        parts = ", ".join(repr(part if part.parts else part.name) for part in self.parts)
        if self.needed == len(self.parts):
            return f"series({parts})"
        return f"k_of_n({self.needed}, {parts})"

    def solve(self, lam: Mapping[str, Any], mu: Mapping[str, Any]) -> tuple[Any, Any]:
        """Failures per operating hour, and availability. Rates may be numbers or arrays."""
        rate, odds = self._rate_and_odds(lam, mu)
        return rate, 1 / (1 + odds)

    def _rate_and_odds(self, lam: Mapping[str, Any], mu: Mapping[str, Any]) -> tuple[Any, Any]:
        # The odds of being down, unlike 1 − A, keep their digits in a very available group.
        if not self.parts:
            return lam[self.name], lam[self.name] / mu[self.name]
        solved = (part._rate_and_odds(lam, mu) for part in self.parts)
        if self.needed == len(self.parts):
            total, odds = next(solved)
            for rate, part_odds in solved:
                total, odds = total + rate, _either(odds, part_odds)
            return total, odds
        # Given that the parts so far leave the group working: chance[j] that j of them are down,
        # and flow[j], the rate of a further failure times that chance.
        spare, odds = len(self.parts) - self.needed, 0.0
        chance: list[Any] = [1.0]
        flow: list[Any] = [0.0]
        for rate, part_odds in solved:
            flow = [
                same + rate * p + fewer * part_odds
                for same, p, fewer in zip([*flow, 0], [*chance, 0], [0, *flow], strict=True)
            ]
            chance = [a + b * part_odds for a, b in zip([*chance, 0], [0, *chance], strict=True)]
            works = sum(chance[: spare + 1])
            odds = _either(odds, sum(chance[spare + 1 :]) / works)
            chance, flow = ([x / works for x in values[: spare + 1]] for values in (chance, flow))
        return flow[spare], odds


def _either(odds: Any, other: Any) -> Any:
    """The odds of at least one of two independent things, capped short of overflow."""
    return np.minimum(odds + other * (1 + odds), 1e150)


def k_of_n(needed: int, *parts: Block | str, name: str = "group") -> Block:
    """A group that works while at least `needed` parts do; 1 makes it parallel."""
    return Block(name, tuple(Block(p) if isinstance(p, str) else p for p in parts), needed)


def series(*parts: Block | str) -> Block:
    """A group that works only while all its parts do."""
    return k_of_n(len(parts), *parts, name="series")
