"""index.html, and the HTML copies of executed notebooks. None of them needs a network."""

import json
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2
from latex2mathml.converter import convert
from nbconvert.filters import ansi2html
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from pygments.formatters import HtmlFormatter

from windrel.cli.execute import shown
from windrel.report import display, text, verdicts

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__, "."),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
)


class _Markdown(IPythonRenderer):
    """Jupyter's Markdown, with formulas as MathML, and links only to pages that exist."""

    pages: Collection[str] = ()

    def _formula(self, latex: str, display: str) -> str:
        try:
            return convert(latex.replace("{aligned}", "{align*}"), display=display)
        except Exception:  # latex2mathml has no common error type. The source is the next best.
            return f"<code>{text.escaped(latex)}</code>"

    def block_math(self, body: str) -> str:
        return self._formula(body, "block")

    def inline_math(self, body: str) -> str:
        return self._formula(body, "inline")

    def latex_environment(self, name: str, body: str) -> str:
        return self._formula(rf"\begin{{{name}}}{body}\end{{{name}}}", "block")

    def heading(self, text: str, level: int, **_: Any) -> str:
        # nbconvert would add an empty <a/>, which a browser takes as a link that never closes.
        anchor = re.sub(r'<[^>]*>|"', "", text).replace(" ", "-")
        return f'<h{level} id="{anchor}">{text}</h{level}>\n'

    def link(self, text: str, url: str, title: str | None = None) -> str:
        if (other := re.fullmatch(r"((\d\d)_\w+)\.ipynb(#.*)?", url)) and other[1] in self.pages:
            url = f"../{other[2]}/{other[1]}.html{other[3] or ''}"
        elif not re.match(r"#|\w+:", url):
            return text
        return super().link(text, url, title)


def _executed(out: Path) -> Iterator[Path]:
    return (p for p in sorted(out.glob("[!.]*/*.html")) if p.with_suffix(".ipynb").is_file())


def _cells(notebook: Path) -> list[dict[str, Any]]:
    try:
        return json.loads(notebook.read_bytes())["cells"]
    except (ValueError, LookupError, TypeError):
        return []


def _title(notebook: Path, cells: list[dict[str, Any]]) -> str:
    first = "".join(cells[0]["source"]) if cells and cells[0]["cell_type"] == "markdown" else ""
    return first.splitlines()[0].lstrip("# ") if first.startswith("#") else notebook.stem


def write_copy(saved: Path, out: Path, coming: Collection[str]) -> None:
    """An HTML copy beside the notebook. `coming` names the others that will stand in `out`."""
    pages, cells = {*coming, *(page.stem for page in _executed(out))}, _cells(saved)

    def markdown(source: str, attachments: Any = None) -> str:
        renderer = _Markdown(escape=False, attachments=attachments)
        renderer.pages = pages
        return MarkdownWithMath(renderer).render(source)

    page = _TEMPLATES.get_template("notebook.html.j2").render(
        title=_title(saved, cells),
        cells=cells,
        markdown=markdown,
        code=lambda source: IPythonRenderer().block_code(source, "python"),
        ansi=ansi2html,
        colours=HtmlFormatter().get_style_defs(".highlight"),
    )
    saved.with_suffix(".html").write_text(page, encoding="utf-8")


def index(out: Path) -> str:
    """Each notebook's answer and notes, for earlier runs too, and then the papers' scoreboard."""
    entries = []
    for page in _executed(out):
        cells = _cells(page.with_suffix(".ipynb"))
        entries.append(
            {
                "title": _title(page, cells),
                "answer": " ".join(shown(cells, "windrel_answer")),
                "notes": [
                    note.removeprefix(display.WARNING) for note in shown(cells, "windrel_warning")
                ],
                "page": quote(page.relative_to(out).as_posix()),
                "report": page.with_name("report.html").exists()
                and quote(f"{page.parent.name}/report.html"),
            }
        )
    board = text.table_html(verdicts.scoreboard(findings=True).reset_index().astype(str))
    entries.sort(key=lambda entry: not entry["answer"])
    return _TEMPLATES.get_template("index.html.j2").render(
        title="windrel results", entries=entries, board=board
    )
