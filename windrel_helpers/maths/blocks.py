"""Reliability block diagrams of independent, repairable components, in the steady state."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from windrel_helpers.errors import InputError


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
                total, odds = total + rate, odds + part_odds * (1 + odds)
            return total, odds
        # exactly[j]: the chance that j parts work. falls[j]: how often j drops to j − 1.
        exactly: list[Any] = [1.0]
        falls: list[Any] = [0.0]
        for rate, part_odds in solved:
            up = 1 / (1 + part_odds)
            down = part_odds * up
            falls = [
                same * down + (fewer + rate * chance) * up
                for same, fewer, chance in zip([*falls, 0], [0, *falls], [0, *exactly], strict=True)
            ]
            exactly = [a * down + b * up for a, b in zip([*exactly, 0], [0, *exactly], strict=True)]
        works = sum(exactly[self.needed :])
        return falls[self.needed] / works, sum(exactly[: self.needed]) / works


def k_of_n(needed: int, *parts: Block | str, name: str = "group") -> Block:
    """A group that works while at least `needed` parts do; 1 makes it parallel."""
    return Block(name, tuple(Block(p) if isinstance(p, str) else p for p in parts), needed)


def series(*parts: Block | str) -> Block:
    """A group that works only while all its parts do."""
    return k_of_n(len(parts), *parts, name="series")
