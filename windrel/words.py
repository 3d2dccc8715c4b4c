"""Numbers and lists as a sentence has them."""

import math
from collections.abc import Iterable

from windrel.report.text import rounded, with_power

__all__ = ["counted", "joined", "number", "percent"]


def number(value: float, digits: int = 3) -> str:
    """With `digits` significant figures, and all the whole ones: 0.0416, 50,000, 2×10⁻⁵."""
    if not math.isfinite(value):
        return rounded(value)
    short = float(f"{value:.{digits}g}")
    if value and not 1e-4 <= abs(short) < 1e12:
        return with_power(short)
    return f"{value:,.0f}" if abs(short) >= 10**digits else f"{short:z,.{digits}g}"


def percent(share: float, digits: int = 2) -> str:
    """With `digits` significant figures of the way to 0% or to 100%: 0.031%, 23%, 99.904%."""
    gap = 100 * min(share, 1 - share)
    if not gap > 0:
        return f"{share:.0%}"
    if gap < 1e-6:
        return f"{number(100 * share, digits)}%" if share < 0.5 else "over 99.999999%"
    decimals = digits - 1 - math.floor(math.log10(float(f"{gap:.{digits}g}")))
    return f"{share:.{max(decimals, 0)}%}"


def counted(count: float, noun: str, plural: str = "") -> str:
    """1 failure, 1,200 failures."""
    return f"{count:,.0f} {noun if round(count) == 1 else plural or noun + 's'}"


def joined(names: Iterable[object], most: int = 8) -> str:
    """a, b and c. Past `most` names, the rest are counted."""
    texts = [str(name) for name in names]
    if len(texts) > most:
        texts[most:] = [f"{len(texts) - most:,} more"]
    return " and ".join([", ".join(texts[:-1]), texts[-1]]) if len(texts) > 1 else "".join(texts)
