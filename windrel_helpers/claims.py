"""A paper's printed results, each set against a computed one and given a verdict."""

import re
from decimal import Decimal

import pandas as pd

from windrel import workbook
from windrel.report import display
from windrel.report.verdicts import tally

_LONG_LIST = 24


class Claims:
    """The claims in `data/<paper>/printed.csv`. Every one of them must get a verdict.

    `more` names further files of claims in that folder. A released notebook judges exactly the
    rows of printed.csv, so a new claim goes into such a file.
    """

    def __init__(self, paper: str, *more: str) -> None:
        files = [workbook.data_file(f"{paper}/{name}") for name in ("printed.csv", *more)]
        self._printed = pd.concat(pd.read_csv(f, dtype=str, index_col="claim") for f in files)
        self._judged: dict[str, tuple[float | str | None, str, str]] = {}

    def __repr__(self) -> str:
        return f"<Claims: {len(self._judged)} of {len(self._printed)} have a verdict>"

    def text(self, claim: str) -> str:
        """The claim's value as the paper prints it."""
        return str(self._printed.at[claim, "printed"])

    def __getitem__(self, claim: str) -> float:
        return float(self.text(claim))

    def matching(self, pattern: str) -> list[str]:
        """The claims whose names hold this regular expression."""
        return [claim for claim in self._printed.index if re.search(pattern, claim)]

    def rounding(self, claim: str) -> float:
        """Half a unit in the last printed digit."""
        return 0.5 * 10.0 ** int(Decimal(self.text(claim)).as_tuple().exponent)

    def check(
        self,
        claim: str,
        computed: float | str,
        why: str = "",
        tolerance: float | None = None,
        *,
        note: str = "",
    ) -> None:
        """Decide between reproduced and differs. `why` is the likely cause of a difference.

        Numbers agree within `tolerance`, by default the printed rounding; texts must be equal.
        `note` goes with either verdict.
        """
        if isinstance(computed, str):
            holds = computed == self.text(claim)
            reason = "The same." if holds else why
        else:
            allowed = self.rounding(claim) if tolerance is None else tolerance
            gap = abs(computed - self[claim])
            holds = gap <= allowed
            reason = (
                f"Within {allowed:.2g}."
                if holds
                else f"Off by {gap:.2g} (tolerance {allowed:.2g}). {why}".strip()
            )
        self._judged[claim] = (
            computed,
            "reproduced" if holds else "differs",
            f"{reason} {note}".strip(),
        )

    def calibrated(self, claim: str, computed: float | str, why: str) -> None:
        """An input was fitted to this very number, so a match is no evidence."""
        self._judged[claim] = (computed, "calibrated", why)

    def not_checkable(self, claim: str, why: str, computed: float | str | None = None) -> None:
        """The inputs or the formula are missing."""
        self._judged[claim] = (computed, "not checkable", why)

    def table(self) -> pd.DataFrame:
        """One row a claim: claim, printed, computed, verdict, reason, source."""
        if odd := set(self._printed.index) ^ set(self._judged):
            raise LookupError(f"Claims without a verdict, or not in the paper: {sorted(odd)}")
        rows = [
            (claim, self.text(claim), *self._judged[claim], source)
            for claim, source in zip(self._printed.index, self._printed["source"], strict=True)
        ]
        columns = ["claim", "printed", "computed", "verdict", "reason", "source"]
        return pd.DataFrame(rows, columns=columns, dtype=object)

    def show(self, digits: int = 5) -> None:
        """Show every claim; of a long list, the counts and then the exceptions."""
        table = self.table()
        unchecked = table.iloc[:0]
        if len(table) > _LONG_LIST:
            display.show(tally(table, "source"))
            unchecked = table[table["computed"].isna()]
            table = table[table["verdict"] != "reproduced"].drop(unchecked.index)
        display.show(table.drop(columns="source"), digits, rows=len(table))
        for reason, same in unchecked.groupby("reason", sort=False):
            display.say(f"Not checkable: {', '.join(same['claim'])}. {reason}")
