"""The tables that make up a log, and the turbine that each row belongs to."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from windrel.errors import InputError, listed
from windrel.stoplog.reading import columns
from windrel.stoplog.reading.sources import Source
from windrel.tables import cells, dates
from windrel.tables.finding import NoTable
from windrel.tables.table import Table, same_spelling

_YEAR = r"(?:19|20)\d\d"
_DATES = [
    rf"(?:\d\d?[-_.]){{1,2}}{_YEAR}",  # 31.01.2021
    rf"{_YEAR}(?:[-_. ]?[01]\d(?:[-_. ]?[0-3]\d)?|[-_. ]\d|[-_ ]?[QH]\d)?",  # 2021-01, 2021 Q1
    rf"[QH][1-4](?=[-_ ]{_YEAR})",
]
_DATE = re.compile(rf"(?<![^\W_])(?:{'|'.join(_DATES)})(?![^\W_])")


@dataclass
class Part:
    """One table of a log. `name` is its file, inside what the user named."""

    table: Table
    name: str
    one_of_several_sheets: bool
    totals: int

    @cached_property
    def said(self) -> dict[str, str]:
        """What the `#` lines above an export such as Greenbyte's say."""
        lines = (re.fullmatch(r"#\s*([^:]+):\s*(.+)", line) for line in self.table.preamble)
        return {line[1].casefold(): line[2] for line in lines if line}

    @property
    def title(self) -> str:
        """The file, and the sheet where that tells it from others."""
        return self.name + f", sheet {self.table.grid.sheet}" * self.one_of_several_sheets

    @property
    def undated(self) -> list[str]:
        """The folders, the file and the sheet, each without any date in its name."""
        path = PurePosixPath(re.sub(r"(?i)[^/]*\.zip/", "", self.name))
        names = [*path.parent.parts, path.stem, self.table.grid.sheet * self.one_of_several_sheets]
        dateless = (re.sub(r"[^\W\d_]+", _unless_month, _DATE.sub("", name)) for name in names)
        return [re.sub(r"[-_. ]{2,}", "_", name).strip("-_. ") for name in dateless]


def _unless_month(word: re.Match[str]) -> str:
    return "" if dates.month_of(word[0]) else word[0]


def read(
    sources: Iterable[Source], where: str, named: columns.Named, encoding: str | None
) -> tuple[list[Part], list[str]]:
    """The tables in these files, and notes on the files and sheets that hold none."""
    parts: list[Part] = []
    skipped, faults = [], []
    for source in sources:
        is_blank = not source.content or source.content.isspace()
        sheets = [] if is_blank else cells.sheets(source.content, source.where, encoding)
        skipped += [source.name] * (not sheets)
        found = []
        for grids in sheets:
            try:
                found.append(_table(grids, named))
            except NoTable as fault:
                faults.append(fault)
                skipped.append(source.name + f", sheet {grids[0].sheet}" * bool(grids[0].sheet))
        parts += [Part(table, source.name, len(found) > 1, totals) for table, totals in found]
    if not parts:
        raise max(
            faults,
            key=lambda f: len(str(f)),
            default=InputError(f"{where} holds no table of a log."),
        )
    notes = [f"Skipped, as no log was found in them: {listed(skipped, 30)}."] * bool(skipped)
    if empty := [
        part.title for part in parts if not len(part.table) and not part.said.get("turbine")
    ]:
        notes.append(
            f"A header and no rows: {listed(empty)}. A turbine with no rows counts only if it is "
            "in fleet or fleet_file."
        )
    return parts, [*notes, *{note for part in parts for note in part.table.grid.notes}]


def _table(grids: list[cells.Grid], named: columns.Named) -> tuple[Table, int]:
    whole = columns.table_in(grids, named)
    table = columns.without_totals(whole)
    if len(table) and not any(re.search(r"\d", str(cell)) for cell in table["start"][:1000]):
        index = table.row_numbers[0]
        raise NoTable(
            f"{table.source}, row {index}, column '{table.headers['start']}': there is no date "
            "such as 2019-01-31 14:05."
        )
    return table, len(whole) - len(table)


def names(parts: list[Part], role: str, fallbacks: list[str] | None = None) -> pd.Categorical:
    """One column of names over all the parts; a part that lacks it has its fallback throughout."""
    own = [
        part.table.names(role, required=role == "turbine")
        if role in part.table
        else same_spelling([name])[np.zeros(len(part.table), dtype=int)]
        for part, name in zip(parts, fallbacks or [""] * len(parts), strict=True)
    ]
    spellings = same_spelling(name for one in own for name in one.categories)
    offsets = np.cumsum([0, *(len(one.categories) for one in own)])
    return spellings[
        np.concatenate([one.codes + offset for one, offset in zip(own, offsets, strict=False)])
    ]


def _own_names(parts: list[Part]) -> list[str]:
    """For each part, what sets its path apart from the others', but for dates."""
    paths = [[name for name in part.undated if name] for part in parts]
    shared = set.intersection(*map(set, paths))
    return [
        " ".join(n for n in path if n not in shared) or " ".join(path[-1:]) or "turbine"
        for path in paths
    ]


def turbines(parts: list[Part], named: columns.Named) -> tuple[pd.Categorical, list[str]]:
    """Each row's turbine, with its site where two sites use one name; and notes."""
    by_path = _own_names(parts)
    nameless = [
        (part, name) for part, name in zip(parts, by_path, strict=True)
        if "turbine" not in part.table and "turbine" not in part.said
    ]  # fmt: skip
    taken = list(dict.fromkeys(name for _, name in nameless))
    for part, _ in nameless:
        is_plain = len(taken) > 1 and (part.one_of_several_sheets or not part.table.unused)
        if len(part.table) and not named.get("turbine") and not is_plain:
            raise InputError(
                f"{part.table.source} has no turbine column among "
                f"{listed(part.table.unused) or 'its columns'}. Name it with turbine_column, or "
                "set that to 'none' for a log of one turbine."
            )
    notes = [
        f"Each file or sheet is taken for a turbine: {listed(taken)}. If that is wrong, add a "
        "column of turbines and name it with turbine_column."
    ] * (len(taken) > 1)
    turbine = names(
        parts, "turbine", [p.said.get("turbine", n) for p, n in zip(parts, by_path, strict=True)]
    )
    folders = [" ".join(filter(None, part.undated[:-2])) for part in parts]
    source = {"folder": folders, "file": by_path}.get((named.get("site") or "").casefold())
    site = names(parts, "site", source or [part.said.get("site", "") for part in parts])
    return (_with_sites(turbine, site) if len(site.categories) > 1 else turbine), notes


def _with_sites(turbine: pd.Categorical, site: pd.Categorical) -> pd.Categorical:
    across = len(turbine.categories)
    codes, pairs = pd.factorize(site.codes.astype(int) * across + turbine.codes)
    sited = pairs[site.categories[pairs // across] != ""]
    if len(set(sited % across)) == len(sited):
        return turbine
    both = (
        f"{site.categories[p // across]} {turbine.categories[p % across]}".strip() for p in pairs
    )
    return same_spelling(both).take(codes)


def namesakes(parts: list[Part], rows: pd.DataFrame) -> list[str]:
    """A note where one turbine's name has different rows for the same time in different files."""
    if len(set(own := _own_names(parts))) < 2 or any("site" in p.table or p.said for p in parts):
        return []
    places = np.repeat(own, [len(part.table) for part in parts])
    fresh = rows.assign(place=places)[~rows["is_repeat"]]
    spans = (
        fresh.groupby(["turbine", "place"], observed=True)["start"]
        .agg(["min", "max"])
        .sort_values("min")
    )
    overlap = spans["min"] < spans.groupby("turbine", observed=True)["max"].shift()
    return [
        f"The turbines {listed(spans.index[overlap].unique('turbine'))} have different rows for "
        "the same period in several files or sheets, and each is taken as one turbine. If those "
        "are different sites, set site_column to 'folder' or 'file'."
    ] * bool(overlap.any())
