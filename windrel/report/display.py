"""Showing sentences, tables and pictures in Jupyter."""

import base64
from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from windrel.report.text import Tabular, escaped, table_html, table_texts

WARNING = "Note: "


class Picture(NamedTuple):
    """A PNG, and the width in pixels at which to show it."""

    png: bytes
    width: int


def publish(bundle: Mapping[str, Any], metadata: Mapping[str, Any] | None = None) -> None:
    """Show a bundle of MIME types as it is."""
    from IPython.display import display  # A script that shows nothing need not load IPython.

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


def show(table: Tabular, digits: int = 4, rows: int = 30, *, folded: str = "") -> None:
    """Show a table, rounded to `digits` significant digits and cut to `rows` rows.

    With `folded`, only that caption shows until it is clicked, and no row is cut.
    """
    if folded:
        rows = len(table)
    show_texts(*table_texts(table, digits, rows), folded=folded)


def show_texts(texts: pd.DataFrame, rest: str, *, folded: str = "") -> None:
    """Show what `table_texts` gave."""
    lines = [" | ".join(row) for row in [list(texts.columns), *texts.to_numpy().tolist()]]
    html = table_html(texts) + rest
    if folded:
        lines.insert(0, folded)
        html = f"<details><summary>{escaped(folded)}</summary>{html}</details>"
    publish({"text/plain": "\n".join([*lines, rest]).rstrip(), "text/html": html})


def answer(text: str) -> None:
    """Show a case's answer. `windrel run` finds it by its mark, and prints it too."""
    look = "border-left:5px solid #0072B2;background:#0072B218;padding:.7em 1em;font-size:1.1em"
    html = f'<p style="{look}">{escaped(text)}</p>'
    publish({"text/plain": text, "text/html": html}, {"windrel_answer": True})
