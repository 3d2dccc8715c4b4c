"""The tables of rates and of components; docs/input-formats.md describes them.

Each reader puts what the user should be told in `frame.attrs["notes"]`, and what it read in
`frame.attrs["read"]`.
"""

import numpy as np
import pandas as pd

from windrel.blocks import Block
from windrel.tables.finding import read_table
from windrel.tables.sources import TableInput
from windrel.tables.table import Names, Table, same_spelling

_MOST_UNITS = 500


def _named(*columns: str) -> Names:
    return {column: [column] for column in columns}


def _noted(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    frame.attrs = {"notes": table.notes(), "read": [table.described()]}
    return frame


def read_rates(path: TableInput, *, encoding: str | None = None) -> pd.DataFrame:
    """One row a study: concept, subassembly, rate_per_year (NaN for none), subsystem and role."""
    table = read_table(
        path,
        _named("concept", "subassembly", "rate_per_year"),
        _named("subsystem", "role"),
        encoding,
    )
    (rate,) = table.numbers("rate_per_year")
    table.require(~(rate < 0), "rate_per_year", "the rate {} is negative")
    table.require(
        rate != 0,
        "rate_per_year",
        "a Weibull law cannot be fitted to a rate of zero; leave the cell empty if nothing was "
        "recorded",
    )
    table.require(~np.isnan(rate).all(keepdims=True), "rate_per_year", "no row has a rate")
    frame = pd.DataFrame(
        {name: table.names(name).astype(object) for name in ("concept", "subassembly")}
    )
    frame["rate_per_year"] = rate
    for column, default in [("subsystem", ""), ("role", "primary")]:
        given = pd.Series(table.names(column, required=False).astype(object)).replace("", None)
        first = given.groupby(frame["subassembly"]).transform("first")
        table.require(
            given.isna() | (given == first),
            column,
            "'{}' differs from an earlier row of this subassembly",
        )
        frame[column] = first.fillna(default)
    frame["role"] = frame["role"].str.casefold()
    table.require(
        frame["role"].isin(["primary", "secondary"]),
        "role",
        "'{}' is neither primary nor secondary",
    )
    return _noted(frame, table)


def read_components(path: TableInput, *, encoding: str | None = None) -> tuple[pd.DataFrame, Block]:
    """The components' rates and ranges (NaN where none is given), and the system they make."""
    rates = ["failure_rate", "repair_rate"]
    numeric = [
        *rates,
        *(f"{rate}_{end}" for rate in rates for end in ("low", "high")),
        "units",
        "needed",
    ]
    table = read_table(path, _named("component", *rates), _named("group", *numeric[2:]), encoding)
    spelt = same_spelling([*table.names("component"), *table.names("group", required=False)])
    names, groups = list(spelt[: len(table)]), list(spelt[len(table) :])
    frame = pd.DataFrame(
        dict(zip(numeric, table.numbers(*numeric), strict=True)), pd.Index(names, name="component")
    )
    table.require(
        ~frame.index.duplicated(),
        "component",
        "'{}' is listed twice; use the column 'units' for copies",
    )
    for index, group in enumerate(groups):
        if group and group not in names:
            problem = f"the group '{group}' needs a row of its own, with no rates"
            table.fail(index, "group", problem)
    is_group = frame.index.isin(groups)
    for rate in rates:
        given, low, high = (frame[rate + end].to_numpy() for end in ("", "_low", "_high"))
        table.require(
            np.isnan(given) == is_group, rate, "a component needs a rate, and a group has none"
        )
        table.require(~(given < 0), rate, "the rate {} is negative")
        table.require(
            ~((low < 0) | (low > given)), f"{rate}_low", "{} is not between zero and the rate"
        )
        table.require(~(high < given), f"{rate}_high", "{} is below the rate")
    for column in ("repair_rate", "repair_rate_low"):
        table.require(frame[column] != 0, column, "a repair rate must be above zero")
    units, needed = frame["units"].fillna(1).to_numpy(), frame["needed"].to_numpy()
    table.require(
        (units >= 1) & (units <= _MOST_UNITS) & (units % 1 == 0),
        "units",
        f"{{}} is not a whole number from 1 to {_MOST_UNITS}",
    )
    table.require((units == 1) | ~is_group, "units", "a group has no units; give each copy a row")
    sizes = np.where(is_group, [groups.count(name) for name in names], units)
    table.require(
        ~np.isnan(needed) | (sizes == 1), "needed", "say how many of this row's parts are needed"
    )
    needed = np.nan_to_num(needed, nan=1)
    table.require(
        (needed >= 1) & (needed <= sizes) & (needed % 1 == 0),
        "needed",
        "{} is not a whole number from 1 to the number of parts",
    )
    system = _system(table, names, groups, units, needed)
    return _noted(frame.loc[~is_group, numeric[:-2]], table), system


def _system(
    table: Table, names: list[str], groups: list[str], units: np.ndarray, needed: np.ndarray
) -> Block:
    reached = set()

    def members(group: str) -> tuple[Block, ...]:
        blocks = []
        for row in (row for row, parent in enumerate(groups) if parent == group):
            reached.add(row)
            name = names[row]
            parts = members(name) if name in groups else (Block(name),) * int(units[row])
            blocks.append(parts[0] if len(parts) == 1 else Block(name, parts, int(needed[row])))
        return tuple(blocks)

    top = members("")
    table.require(
        [row in reached for row in range(len(table))],
        "group",
        "the group '{}' lies inside itself, or inside one that does",
    )
    return Block("system", top, len(top))
