import re

import numpy as np
import pytest
from matplotlib.figure import Figure

from harness import assert_verdicts, cells, table


def test_every_verdict_of_05(default_run):
    patterns = {
        "differs": "(triangular|exponential|pert) .*% point.*|triangular KS|μ matters.*|the mean.*",
        "calibrated": "normal .*(α|R_S)|exponential (chi-square|KS|AD)",
        "not checkable": "period.*|normal (chi-square|KS|AD)|first by.*",
    }
    assert_verdicts(default_run("05")[1], patterns)


def test_05_gives_true_causes_for_what_differs(default_run):
    names = default_run("05")[0].names
    claims, average, scatter = names["claims"], names["average"], names["scatter"]
    for inputs in ["triangular", "exponential", "pert"]:
        assert claims[f"{inputs} 5% point of R_S"] == claims[f"{inputs} min R_S"]
        assert claims[f"{inputs} 95% point of R_S"] == claims[f"{inputs} max R_S"]
    for claim in names["TESTS"]:
        printed = claims[claim] / 10 if claim == "triangular KS" else claims[claim]
        assert abs(printed - average[claim]) < 2 * scatter[claim], claim
    computed = table(default_run, "05", "claims").set_index("claim")["computed"]
    assert computed["period T_A"] == "50736"
    assert computed["the mean R_S is the same under"] == "triangular, pert, normal"
    assert computed["first by the three tests"] == "normal, pert, triangular"


def test_05_composes_the_repair_rate_as_a_weighted_mean_time(default_run):
    names = default_run("05")[0].names
    lam, mu = names["paper_lam"], names["paper_mu"]
    assert 1 / names["likely"]["μ_S"] == pytest.approx(np.average(1 / mu, weights=lam))


def headline_axes(default_run, **moved):
    panel = default_run("05")[0].names["report"].panels["system"]
    axes = Figure().subplots(1, 3)
    panel.draw(axes, **{name: slider.value for name, slider in panel.sliders.items()} | moved)
    return axes


def means_in(axes):
    return [float((ax.get_title("left") or ax.get_title()).split()[-1]) for ax in axes]


def test_05_opens_on_the_papers_pert_figures(default_run):
    axes = headline_axes(default_run)
    assert means_in(axes)[::2] == pytest.approx([98.90, 97.727], abs=0.05)
    assert list(axes[0].lines[0].get_xdata()) == pytest.approx([91.53, 98.90, 106.2])
    assert axes[2].patches[0].get_data().values.sum() == 10_000


def test_05_a_quicker_repair_leaves_the_failure_rate_alone(default_run):
    before, after = (means_in(headline_axes(default_run, mu_factor=k)) for k in (1, 2))
    assert after[0] == before[0]
    # Half of the generator's 641 hours, for a fifth of the failures, go from a mean of 231 hours.
    assert after[1] / before[1] == pytest.approx(231 / (231 - 64.6), rel=0.01)


def test_05_more_failures_of_one_component_add_to_the_systems(default_run):
    before, after = (means_in(headline_axes(default_run, lam_factor=k, width=0)) for k in (1, 2))
    assert after[0] - before[0] == pytest.approx(20.109, abs=0.06)


def test_05_at_width_0_each_histogram_is_one_bar_on_a_sane_axis(default_run):
    for ax in headline_axes(default_run, width=0):
        counts, edges, _ = ax.patches[0].get_data()
        assert np.count_nonzero(counts) == 1
        assert edges[-1] / edges[0] > 1.005


def test_05_maps_every_figure_and_table_to_a_section():
    prose = "\n".join(cell["source"] for cell in cells("05", "markdown"))
    paper_map = prose.partition("### A map of the paper")[2].partition("\n## ")[0]
    expected = {f"Figure {n}" for n in range(1, 14)} | {f"Table {n}" for n in range(1, 4)}
    assert set(re.findall(r"(?:Figure|Table) \d+", paper_map)) == expected
    for anchor in re.findall(r"\]\(#(.*?)\)", prose):
        assert f"## {anchor.replace('-', ' ')}\n" in prose
