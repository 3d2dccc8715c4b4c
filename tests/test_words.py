import math

import pytest

from windrel_helpers import words


@pytest.mark.parametrize(
    ("value", "said"),
    [
        (0, "0"), (100, "100"), (999.7, "1,000"), (687.55, "688"), (55_871.4, "55,871"),
        (0.0416, "0.0416"), (2e-5, "2×10⁻⁵"), (9.9999e-5, "0.0001"), (3.14159e14, "3.14×10¹⁴"),
        (math.inf, "∞"),
    ],
)  # fmt: skip
def test_numbers(value, said):
    assert words.number(value) == said


@pytest.mark.parametrize(
    ("share", "said"),
    [
        (0, "0%"), (1, "100%"), (0.231, "23%"), (0.9990394, "99.904%"), (0.9708, "97.1%"),
        (0.9, "90%"), (0.000312, "0.031%"), (1e-11, "1×10⁻⁹%"), (1 - 1e-11, "over 99.999999%"),
    ],
)  # fmt: skip
def test_a_percentage_never_rounds_to_none_or_all(share, said):
    assert words.percent(share) == said


def test_counts_and_lists():
    assert [words.counted(n, "stop") for n in (0, 1, 1200)] == ["0 stops", "1 stop", "1,200 stops"]
    assert [words.joined(names) for names in ("", "a", "abc")] == ["", "a", "a, b and c"]
    assert words.joined("abcde", most=2) == "a, b and 3 more"
