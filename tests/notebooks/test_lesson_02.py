import pytest

from windrel_helpers import plots

from harness import assert_verdicts


def test_every_verdict_of_02(default_run):
    patterns = {
        "differs": r"Kg.*|.* model|.*\(second value\)",
        "calibrated": "Fc .*",
        "not checkable": "Fch of [AC]",
    }
    assert_verdicts(default_run("02")[1], patterns)


def ends_of_curves(default_run, **moved):
    """Kg, Fc and Fch of A, B and C at the right edge of the headline panel."""
    panel = default_run("02")[0].names["report"].panels["curves"]
    kg, _, fc, fch = axes = plots.grid(2, 2, height=5)
    panel.draw(axes, **{name: slider.value for name, slider in panel.sliders.items()} | moved)
    return [
        [line.get_ydata()[-1] for line in ax.lines if len(line.get_ydata()) > 1]
        for ax in (kg, fc, fch)
    ]


def test_the_curves_of_02_open_on_the_printed_rates(default_run):
    kg, _, _ = ends_of_curves(default_run)
    assert kg == pytest.approx([0.9985308748, 0.9986421737, 0.9995435884], rel=1e-9)


def test_one_slider_of_02_reaches_the_printed_values(default_run):
    kg, fc, fch = ends_of_curves(default_run, lengths="calibrated")
    assert kg == pytest.approx([0.7508, 0.4931, 0.2332], abs=5e-5)
    assert fc == pytest.approx([0.2239, 0.1979, 0.0959], abs=5e-5)
    assert fch == pytest.approx([0.7761, 0.8021, 0.9041], abs=5e-5)


def test_the_sliders_of_02_do_what_the_prose_says(default_run):
    (a, b, c), _, _ = ends_of_curves(default_run, lengths="all × 226")
    assert a == pytest.approx(0.7508) and min(b, c) > a
    (a, b, _), _, _ = ends_of_curves(default_run, mu2=0.025)
    assert b < a
    _, (a, b, c), _ = ends_of_curves(default_run, b_A=0.2)
    assert a > max(b, c)


def test_the_like_for_like_panel_of_02_states_the_saving(default_run):
    ax = plots.chart("")
    draw = default_run("02")[0].names["draw_diagnostics"]
    draw(ax, alpha=0.6, lam=1e-4, mu=0.05, lam1=8e-4, mu1=0.02, mu2=0.01)
    # Each hour in use costs 0.122 h without diagnostics, and 0.074 h with them.
    saved = 8760 / 1.074 - 8760 / 1.122
    assert ax.get_title("left") == f"Catching 60% of faults saves {saved:.1f} hours a year"
