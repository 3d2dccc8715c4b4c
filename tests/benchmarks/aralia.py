"""Every Aralia tree: the answer, the time and the memory, beside SCRAM."""

import math
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pandas as pd

from windrel_helpers import TooLarge, faulttree

from benchmarks.measuring import alone, timed
from harness import SHARED

SCRAM_LIMIT_S = 30
PUBLISHED = {"das9701": "7.44694e-2"}


def solve(path, count):
    tree = faulttree.read(path)
    try:
        q = tree.evaluate(0).unreliability.item()
    except TooLarge:
        return None, None, 0
    counting, sets = timed(tree.count_cut_sets) if count else (0, None)
    return q, sets, counting


def scram_seconds(path):
    """Cut sets are cut off at order 1, so that SCRAM spends its time on the probability."""
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "report.xml"
        command = ["scram", "--bdd", "--probability", "true", "-l", "1", "-o", report, path]
        try:
            seconds, done = timed(
                lambda: subprocess.run(command, timeout=SCRAM_LIMIT_S, capture_output=True)
            )
        except subprocess.TimeoutExpired:
            return math.inf
        return seconds if done.returncode == 0 else math.nan


def agrees(q, printed):
    digits = len(re.sub(r"e.*|\D", "", printed.lower()).lstrip("0"))
    return math.isclose(q, float(printed), rel_tol=1e-9) or (
        digits <= 6 and float(f"{q:.5e}") == float(printed)
    )


def main():
    rows = []
    for tree in pd.read_csv(SHARED / "aralia/expected.csv", dtype=str).fillna("").itertuples():
        path = SHARED / f"aralia/{tree.tree}.xml"
        count = bool(tree.minimal_cut_sets) and faulttree.read(path).coherent
        seconds, memory, (q, sets, counting) = alone(solve, path, count)
        printed = tree.top_probability or PUBLISHED.get(tree.tree)
        rows.append(
            {
                "tree": tree.tree,
                "Q": "refused" if q is None else printed and agrees(q, printed),
                "cut sets": sets == int(tree.minimal_cut_sets) if count else None,
                "s": seconds - counting,
                "counting s": counting,
                "MB": round(memory),
                "SCRAM s": scram_seconds(path) if shutil.which("scram") else math.nan,
            }
        )
    table = pd.DataFrame(rows).assign(**{"SCRAM / ours": lambda t: t["SCRAM s"] / t["s"]})
    print(table.round(3).to_string(index=False))
