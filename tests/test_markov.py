import numpy as np
import pytest
from scipy import integrate

from windrel_helpers import Chain, InputError


def two_states(lam, mu):
    return Chain({("up", "down"): lam, ("down", "up"): mu})


@pytest.mark.parametrize(("lam", "mu"), [(0.3, 2), (1e-10, 1), (1, 1e-10), (1e-12, 1e3), (5, 0)])
def test_two_states_match_the_closed_form_to_the_last_digits(lam, mu):
    t = np.array([0, 1e-6, 0.1, 3, 1e4, 1e12])
    chain, total = two_states(lam, mu), lam + mu
    assert chain.transient(t)["down"].to_numpy() == pytest.approx(
        lam / total * -np.expm1(-total * t), rel=1e-9, abs=0
    )
    assert chain.steady().to_numpy() == pytest.approx([mu / total, lam / total], rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(5))
def test_a_random_chain_matches_an_ode_solver(seed):
    rng = np.random.default_rng(seed)
    chain = Chain({(a, b): rng.random() for a in "wxyz" for b in "wxyz" if a != b})
    generator, t = chain.generator.to_numpy(), np.array([0.2, 1, 4])
    solved = integrate.solve_ivp(
        lambda _, y: [*y[:4] @ generator, *y[:4]],
        (0, 4),
        np.eye(8)[0],
        t_eval=t,
        rtol=1e-11,
        atol=1e-13,
    ).y
    assert chain.transient(t).to_numpy() == pytest.approx(solved[:4].T, rel=1e-8)
    assert chain.running_mean(t).to_numpy() == pytest.approx((solved[4:] / t).T, rel=1e-8)
    assert chain.steady() @ generator == pytest.approx(0, abs=1e-14)
    assert chain.steady().sum() == pytest.approx(1)


def test_absorbing_states_share_the_end_by_their_rates():
    assert Chain({("a", "b"): 1, ("a", "c"): 3}).steady().tolist() == pytest.approx([0, 0.25, 0.75])


def test_with_zero_rates_nothing_moves():
    assert two_states(0, 0).steady().tolist() == [1, 0]
    assert two_states(0, 0).transient(5).iloc[0].tolist() == [1, 0]


@pytest.mark.parametrize("rate", [-1, np.nan, np.inf])
def test_a_bad_rate_names_its_transition(rate):
    with pytest.raises(InputError, match="up → down"):
        two_states(rate, 1)


def test_a_chain_shows_its_start_and_its_transitions():
    assert repr(two_states(2e-5, 0.5)) == "<Chain from up: up → down at 2e-05 and down → up at 0.5>"
