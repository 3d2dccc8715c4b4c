"""report.html: one file that needs no network, for a screen, a phone or paper."""

import base64
import datetime
from collections.abc import Mapping
from importlib import metadata, resources

import jinja2

from windrel.report import text
from windrel.report.case import Case


def report_html(
    case: Case, pictures: Mapping[str, bytes], given: Mapping[str, object], notebook: str
) -> bytes:
    """The page for a case. `pictures` holds its figures by name, and `given` its parameters."""
    source = resources.files(__package__).joinpath("report.html.j2").read_text(encoding="utf-8")
    today = datetime.date.today()
    page = jinja2.Template(source, autoescape=True, trim_blocks=True, lstrip_blocks=True).render(
        case=case,
        exhibits=[exhibit for exhibit in case._exhibits if exhibit.caption],
        pictures={name: base64.b64encode(png).decode() for name, png in pictures.items()},
        table_html=text.table_html,
        given={name: _as_typed(value) for name, value in given.items() if value is not None},
        unset=[name for name, value in given.items() if value is None],
        notebook=notebook,
        version=metadata.version("windrel"),
        date=f"{today.day} {today:%B %Y}",
    )
    return page.encode(errors="backslashreplace")


def _as_typed(value: object) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value)) or "none"
    return str(value) or "none"
