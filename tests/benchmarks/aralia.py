"""Every Aralia tree and two of a reactor: the answer, the time and the memory, beside SCRAM."""

import math
import re
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from windrel_helpers import TooLarge, faulttree

from benchmarks.measuring import alone, timed
from harness import SHARED

SCRAM_LIMIT_S = 60
PUBLISHED = {"das9701": "7.44694e-2"}
# The reactor's trees: top gate, file, and Q by SCRAM.
REACTOR = [("FT107.G291", "FT107", "0.00525941"), ("FT42.G186", "LLOCA", "0.0508863")]


def solve(path, count, top=None):
    tree = faulttree.read(path, top=top)
    try:
        q = tree.evaluate(0).unreliability.item()
    except TooLarge:
        return None, None, 0
    counting, sets = timed(tree.count_cut_sets) if count else (0, None)
    return q, sets, counting


def with_one_top(path, top, folder):
    """A file of just the gates under `top`, since SCRAM solves every top gate that it finds."""
    tree = faulttree.read(path, top=top)
    chance = tree.evaluate(0).probabilities.iloc[0]

    def plain(name):
        return re.sub(r"\W", "_", f"n{name}")

    lines = [
        f'<define-basic-event name="{plain(e)}"><float value="{q}"/></define-basic-event>'
        for e, q in chance.items()
    ]
    for name, gate in tree.gates.items():
        inputs = "".join(f'<event name="{plain(i)}"/>' for i in dict.fromkeys(gate.inputs))
        vote = f' min="{gate.needed}"' if gate.kind == "atleast" else ""
        if len(set(gate.inputs)) > 1 or gate.kind == "not":
            inputs = f"<{gate.kind}{vote}>{inputs}</{gate.kind}>"
        lines.append(f'<define-gate name="{plain(name)}">{inputs}</define-gate>')
    (file := folder / "one.xml").write_text(
        f'<opsa-mef><define-fault-tree name="t">{"".join(lines)}</define-fault-tree></opsa-mef>'
    )
    return file


def scram_seconds(path, top=None):
    """Cut sets are cut off at order 1, so that SCRAM spends its time on the probability."""
    with tempfile.TemporaryDirectory() as folder:
        path = with_one_top(path, top, Path(folder)) if top else path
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


def measure(name, path, printed, sets, top=None):
    count = bool(sets) and faulttree.read(path).coherent
    ours, theirs = [], []
    # The best of three, in turns, since a shared machine's speed drifts. Long runs go once.
    while len(ours) < 3 and np.nansum(ours + theirs) < 6:
        seconds, memory, (q, counted, counting) = alone(solve, path, count, top)
        ours.append(seconds - counting)
        theirs.append(scram_seconds(path, top) if shutil.which("scram") else math.nan)
    return {
        "tree": name,
        "Q": "refused" if q is None else printed and agrees(q, printed),
        "cut sets": counted == int(sets) if count else None,
        "s": min(ours),
        "counting s": counting,
        "MB": round(memory),
        "SCRAM s": min(theirs),
    }


def main():
    rows = [measure(top, SHARED / f"pwr/{file}.xml", q, None, top) for top, file, q in REACTOR]
    for tree in pd.read_csv(SHARED / "aralia/expected.csv", dtype=str).fillna("").itertuples():
        printed = tree.top_probability or PUBLISHED.get(tree.tree)
        rows.append(
            measure(tree.tree, SHARED / f"aralia/{tree.tree}.xml", printed, tree.minimal_cut_sets)
        )
    table = pd.DataFrame(rows).assign(ratio=lambda t: t["SCRAM s"] / t["s"])
    print(table.round(3).to_string(index=False))
    hard = table[(table[["s", "SCRAM s"]].max(axis=1) > 0.3) & (table["Q"] != "refused")]["ratio"]
    hard = hard[hard < math.inf]  # Where SCRAM ran out of time there is no ratio.
    print(
        "SCRAM / ours where either takes over 0.3 s: geometric mean "
        f"{statistics.geometric_mean(hard):.1f}, least {hard.min():.2f}"
    )
