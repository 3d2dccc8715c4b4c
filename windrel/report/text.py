"""Sentences and rounded tables, which read the same on every machine and so can be pinned."""

import base64
import html
import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display

WARNING = "Note: "
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
Tabular = pd.DataFrame | pd.Series | Mapping[str, Any]


def escaped(text: object) -> str:
    """Text for HTML. A $ or a backslash in an element of its own cannot open a formula."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(str(text)))


def publish(bundle: Mapping[str, Any], metadata: Mapping[str, Any] | None = None) -> None:
    """Show a bundle of MIME types as it is."""
    display(dict(bundle), metadata=dict(metadata or {}), raw=True)


def picture(
    png: bytes,
    width: int,
    alt: str,
    more: Mapping[str, Any] | None = None,
    **metadata: Any,
) -> None:
    """Show a picture `width` pixels wide. `alt` says what it shows, for those who cannot see it."""
    bundle = {"image/png": base64.b64encode(png).decode(), "text/plain": f"Figure: {alt}"}
    publish({**bundle, **(more or {})}, {"image/png": {"width": width, "alt": alt}, **metadata})


def say(text: str) -> None:
    """Show a sentence that holds computed numbers."""
    publish({"text/plain": text, "text/html": f"<p>{escaped(text)}</p>"})


def warn(text: str) -> None:
    """Show something that the reader must not miss. `windrel run` prints it too."""
    style = "border-left:4px solid #E69F00;padding-left:.6em"
    publish(
        {"text/plain": WARNING + text, "text/html": f'<p style="{style}">{escaped(text)}</p>'},
        {"windrel_warning": True},
    )


def rounded(value: object, digits: int = 4) -> str:
    """A value as a table shows it: `digits` significant digits, and a dash for none."""
    if value is None or value is pd.NA or value is pd.NaT:
        return "–"
    if isinstance(value, int | np.integer) and not isinstance(value, bool):
        return f"{value:,}"
    if not isinstance(value, float | np.floating):
        return str(value)
    value = float(value)
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞" if value > 0 else "−∞"
    if 10 ** min(digits, 3) <= abs(value) < 1e12 and (
        digits <= 4 or abs(value) >= 10 ** (digits - 1)
    ):
        return f"{value:,.0f}"
    return f"{value + 0.0:,.{digits}g}"


def with_power(value: float) -> str:
    """A number as 2×10⁻⁵."""
    digits, power = f"{value:.6e}".split("e")
    return f"{float(digits):g}×10{str(int(power)).translate(_SUPERSCRIPT)}"


def table_html(texts: pd.DataFrame) -> str:
    """A table of ready texts, with prose to the left and figures to the right."""
    prose = [
        any(cell[:1].isalpha() or cell[:1] in "(_=" for cell in column if cell)
        for _, column in texts.items()
    ]

    def row(cells: Any, tag: str) -> str:
        return "".join(
            f'<{tag} style="text-align:left">{escaped(cell)}</{tag}>'
            if left
            else f"<{tag}>{escaped(cell)}</{tag}>"
            for cell, left in zip(cells, prose, strict=True)
        )

    body = "".join(f"<tr>{row(cells, 'td')}</tr>" for cells in texts.itertuples(index=False))
    head = f"<thead><tr>{row(texts.columns, 'th')}</tr></thead>"
    return f'<table style="table-layout:auto;margin-left:0">{head}<tbody>{body}</tbody></table>'


def table_texts(table: Tabular, digits: int, rows: int) -> tuple[pd.DataFrame, str]:
    """A table's first rows as rounded texts, and a sentence on the rows left out."""
    if isinstance(table, Mapping):
        table = pd.Series(table, dtype=object)
    frame = table.to_frame(table.name or "value") if isinstance(table, pd.Series) else table
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        names = [name or " " * (i + 1) for i, name in enumerate(frame.index.names)]
        frame = frame.rename_axis(names).reset_index(allow_duplicates=True)
    cells = [[rounded(cell, digits) for cell in row] for row in frame.head(rows).itertuples(False)]
    texts = pd.DataFrame(cells, columns=[str(name) for name in frame.columns], dtype=object)
    rest = f"… and {len(frame) - rows:,} more rows." if len(frame) > rows else ""
    return texts, rest


def show(table: Tabular, digits: int = 4, rows: int = 30) -> None:
    """Show a table, rounded to `digits` significant digits and cut to `rows` rows."""
    show_texts(*table_texts(table, digits, rows))


def show_texts(texts: pd.DataFrame, rest: str) -> None:
    """Show what `table_texts` gave."""
    lines = [" | ".join(row) for row in [list(texts.columns), *texts.to_numpy().tolist()]]
    publish(
        {"text/plain": "\n".join([*lines, rest]).rstrip(), "text/html": table_html(texts) + rest}
    )
