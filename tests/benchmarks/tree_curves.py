"""Q and all Birnbaum values over time, beside RePyability; and how the cost grows."""

import re
import statistics
import tempfile
import tracemalloc
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import repyability
import surpyval

from windrel_helpers import faulttree

from benchmarks.measuring import timed
from harness import SHARED

TIMES = np.linspace(1, 1000, 1000)


def with_weibull_events(name, folder):
    """The tree with a different Weibull distribution for each event."""
    rng = np.random.default_rng(0)

    def distribution(_):
        numbers = [rng.uniform(3000, 30000), rng.uniform(0.8, 3), 0]
        floats = "".join(f'<float value="{number}"/>' for number in numbers)
        return f"<Weibull>{floats}<system-mission-time/></Weibull>"

    path = folder / f"{name}.xml"
    path.write_text(
        re.sub(r"<float [^>]*/>", distribution, (SHARED / "aralia" / path.name).read_text())
    )
    return path


def ours(path):
    result = faulttree.read(path).evaluate(TIMES)
    return result.unreliability, result.birnbaum


def theirs(path):
    root, gates, events = ElementTree.parse(path).getroot(), {}, {}
    for gate in root.iter("define-gate"):
        formula = gate[0]
        inputs = [part.get("name") for part in formula] or [formula.get("name")]
        vote = ("vote", int(formula.get("min"))) if formula.tag == "atleast" else None
        gates[gate.get("name")] = (*(vote or ["and" if formula.tag == "and" else "or"]), inputs)
    for event in root.iter("define-basic-event"):
        scale, shape = (float(number.get("value")) for number in event[0][:2])
        events[event.get("name")] = surpyval.Weibull.from_params([scale, shape])
    tree = repyability.FaultTree(gates, events)
    return tree.top_event_probability(TIMES), tree.birnbaum_importance(TIMES)


def growth(path):
    tree = faulttree.read(path)
    tree.evaluate(0)
    for points in (1000, 10_000, 100_000):
        times = np.linspace(1, 1000, points)
        seconds, _ = timed(lambda times=times: tree.evaluate(times))
        tracemalloc.start()
        result = tree.evaluate(times)
        kept, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        print(
            f"{path.stem}, {len(result.unreliability):,} times: {seconds:.2f} s, "
            f"results {kept / 1e6:.0f} MB, working memory {(peak - kept) / 1e6:.0f} MB"
        )


def main():
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        for name in ("baobab1", "das9207", "edfpa15r"):
            path = with_weibull_events(name, Path(folder))
            fast, (q, birnbaum) = timed(lambda path=path: ours(path), 3)
            slow, (their_q, their_birnbaum) = timed(lambda path=path: theirs(path), 3)
            np.testing.assert_allclose(q, their_q, rtol=1e-6, atol=1e-12)
            for event, values in their_birnbaum.items():
                np.testing.assert_allclose(birnbaum[event], values, rtol=1e-6, atol=1e-12)
            ratios.append(slow / fast)
            print(f"{name}: {fast:.3f} s, RePyability {slow:.1f} s, {ratios[-1]:.0f} times faster")
        print(f"geometric mean: {statistics.geometric_mean(ratios):.0f} times faster")
        growth(path)
