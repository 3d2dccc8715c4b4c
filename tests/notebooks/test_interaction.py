"""Every slider at both its ends, and every exercise with its solution."""

import re
import tomllib

import pytest

from windrel_helpers import DATA, sliders
from windrel_helpers.exercises import feedback

from harness import NOTEBOOKS, cells

KEY = tomllib.loads("".join(p.read_text("utf-8") for p in sorted(DATA.glob("exercises/*.toml"))))


def ends(widget):
    if not hasattr(widget, "options"):
        return widget.min, widget.max
    first, *_, last = (o[1] if isinstance(o, tuple) else o for o in widget.options)
    return first, last


def dead_sliders(panel):
    """Those that change nothing when they alone move. Each is also tried at both its ends."""
    dead = []
    for name, slider in panel.sliders.items():
        before, pictures = slider.widget.value, set()
        for value in ends(slider.widget):
            slider.widget.value = value
            assert panel.message.value == "", name
            pictures.add(bytes(panel.image.value))
        dead += [name] * (len(pictures) < 2)
        # One factor stays at its end, since a choice of what it applies to shows only then.
        if name != next((other for other in panel.sliders if "factor" in other), None):
            slider.widget.value = before
    return dead


@pytest.mark.parametrize("key", NOTEBOOKS)
def test_each_slider_moves_the_picture_and_resets(default_run, key):
    panels = default_run(key)[0].panels
    assert panels
    for panel in panels:
        first = {name: slider.widget.value for name, slider in panel.sliders.items()}
        panel.button.click()
        at_home = bytes(panel.image.value)
        assert dead_sliders(panel) == []
        for side in (0, 1):  # All in one corner, and then in the other.
            for slider in panel.sliders.values():
                slider.widget.value = ends(slider.widget)[side]
                assert panel.message.value == ""
        panel.button.click()
        assert {name: slider.widget.value for name, slider in panel.sliders.items()} == first
        assert bytes(panel.image.value) == at_home


def test_a_dead_slider_would_be_found():
    both = {name: sliders.whole(name, 1, 0, 2) for name in ("live", "dead")}
    panel = sliders.Panel(lambda ax, live, dead: ax.plot([0, live]), both, "Reset", 0.1)
    assert dead_sliders(panel) == ["dead"]


def test_round_values_read_as_they_are():
    slider = sliders.log("hours", 100).widget
    assert (slider.label, slider.value) == ("100", 100)


def test_an_error_under_a_slider_shows_in_the_panel():
    panel = sliders.Panel(
        lambda ax, n: ax.plot([1 / n]), {"n": sliders.whole("n", 1, 0, 2)}, "Reset", 0.1
    )
    panel.sliders["n"].widget.value = 0
    assert "division by zero" in panel.message.value
    panel.button.click()
    assert panel.message.value == ""


@pytest.mark.parametrize("number", KEY, ids=lambda number: f"0{number}")
def test_a_check_accepts_the_solution_and_rejects_wrong_answers(default_run, number):
    key, place = number.split(".")
    prose = "\n".join(cell["source"] for cell in cells(key.zfill(2), "markdown"))
    solution = re.findall(r"<details>.*?```python\n(.*?)```", prose, re.S)[int(place) - 1]
    names = dict(default_run(key.zfill(2))[0].names)
    exec(solution, names)
    answer = names["answer"]
    assert feedback(number, answer).startswith("✓"), answer
    for wrong in ["e2"] if isinstance(answer, str) else [1.09 * answer, 0.91 * answer]:
        assert feedback(number, wrong).startswith("✗")
    if not isinstance(answer, str):
        figures = KEY[number].get("figures", 2)
        assert feedback(number, float(f"{answer:.{figures}g}")).startswith("✓")
        assert figures == 2 or feedback(number, float(f"{answer:.2g}")).startswith("✗")
        assert figures == 2 or "four significant figures" in prose.split(f"**{number}**")[1][:400]
    if KEY[number].get("probability"):
        assert "percentage" in feedback(number, 100 * answer)
    assert feedback(number, [1, 2]).startswith("✗")
    for mistake, hint in KEY[number].get("mistakes", []):
        assert feedback(number, mistake) == f"✗ Not yet. {hint}"


def test_the_key_covers_the_exercises_which_are_left_blank():
    code = "\n".join(cell["source"] for key in NOTEBOOKS for cell in cells(key, "code"))
    assert re.findall(r'answer = None\nexercise\("(.*?)", answer\)', code) == list(KEY)
