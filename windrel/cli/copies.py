"""The HTML copy of an executed notebook, which needs no network."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from nbconvert.filters import ansi2html
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from pygments.formatters import HtmlFormatter

from windrel.cli import pages
from windrel.report import text


class _Markdown(IPythonRenderer):
    """Jupyter's Markdown, with formulas as MathML, and links only to pages that exist."""

    linkable: Collection[str] = ()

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
        if (other := re.fullmatch(r"((\d\d)_\w+)\.ipynb(#.*)?", url)) and other[1] in self.linkable:
            url = f"../{other[2]}/{other[1]}.html{other[3] or ''}"
        elif not re.match(r"#|\w+:", url):
            return text
        return super().link(text, url, title)


def write(saved: Path, out: Path, coming: Collection[str]) -> None:
    """An HTML copy beside the notebook. `coming` names the others that will stand in `out`."""
    linkable = {*coming, *(page.stem for page in pages.copies_in(out))}
    cells = pages.cells_of(saved)

    def markdown(source: str, attachments: Any = None) -> str:
        renderer = _Markdown(escape=False, attachments=attachments)
        renderer.linkable = linkable
        return MarkdownWithMath(renderer).render(source)

    page = pages.TEMPLATES.get_template("notebook.html.j2").render(
        title=pages.title(saved, cells),
        cells=cells,
        markdown=markdown,
        code=lambda source: IPythonRenderer().block_code(source, "python"),
        ansi=ansi2html,
        colours=HtmlFormatter().get_style_defs(".highlight"),
    )
    saved.with_suffix(".html").write_text(page, encoding="utf-8")
