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
