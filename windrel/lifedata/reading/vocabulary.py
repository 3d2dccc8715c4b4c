"""The words of life data, from words.toml."""

import re
import tomllib
from pathlib import Path

from windrel.tables.table import Table, key, keys

WORDS = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))
STATUSES = keys("|".join(WORDS["statuses"].values()))


def words_of(header: str) -> list[str]:
    """A header's words, in lower case: "ageStart" has two."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).lower())


def header_is(table: Table, role: str, kind: str) -> bool:
    """Whether the role's column has one of the headers of this kind."""
    return key(table.headers.get(role, "")) in keys(WORDS["headers"][kind])
