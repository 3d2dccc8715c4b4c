"""Numbers and lists as a sentence has them."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

__all__ = ["counted", "joined", "number", "percent"]

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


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


def rounded(value: object, digits: int = 4) -> str:
    """A value as a table shows it: `digits` significant digits, and a dash for none."""
    if value is None or value is pd.NA or value is pd.NaT:
        return "–"
    if isinstance(value, int | np.integer) and not isinstance(value, bool):
        return f"{value:,}"
    if not isinstance(value, float | np.floating):
        return str(value)
    value = float(value)
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if 10 ** min(digits, 3) <= abs(value) < 1e12 and (
        digits <= 4 or abs(value) >= 10 ** (digits - 1)
    ):
        return f"{value:,.0f}"
    return f"{value + 0.0:,.{digits}g}"


def with_power(value: float) -> str:
    """A number as 2×10⁻⁵."""
    digits, power = f"{value:.6e}".split("e")
    return f"{float(digits):g}×10{str(int(power)).translate(_SUPERSCRIPT)}"
