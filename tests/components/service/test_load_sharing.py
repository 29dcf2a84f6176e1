"""LoadSharing against an integrated chain on the states of all components, closed forms and a peer."""

import itertools

import numpy as np
import pytest
from scipy import integrate, stats

import survsig as ss
from survsig.errors import InputError

BRIDGE = ss.System.from_formula("s -- a -- b -- t, s -- c -- d -- t, a -- e -- d, c -- e -- b", {"unit": list("abcde")})
PAIR = ss.System.from_formula("s -- a:b -- t")
WEAR = stats.weibull_min(2, scale=100)
TIMES = np.array([5.0, 40, 90])


def by_all_states(exponent, failed=(), age=0.0):
    """The bridge's probability of failure and its density, for components with the life `WEAR`."""
    states = [frozenset(own) for count in range(6) for own in itertools.combinations("abcde", count)]
    moves = np.zeros((32, 32))
    for number, state in enumerate(states):
        for name in set("abcde") - state:
            moves[number, states.index(state | {name})] = (5 / (5 - len(state))) ** exponent
    moves -= np.diag(moves.sum(axis=1))

    def slope(time, probabilities):
        return 2 * (age + time) / 100**2 * probabilities @ moves

    start = np.eye(32)[states.index(frozenset(failed))]
    found = integrate.solve_ivp(slope, (0, TIMES[-1]), start, "DOP853", TIMES, rtol=1e-11, atol=1e-16).y.T
    is_down = np.array([not BRIDGE.evaluate(failed=list(state)) for state in states])
    return found @ is_down, [slope(time, own) @ is_down for time, own in zip(TIMES, found, strict=True)]


@pytest.mark.parametrize("exponent", [0, 1, 2.5])
def test_agrees_with_a_chain_on_all_states(exponent):
    model = ss.LoadSharing(WEAR, exponent)
    failure, density = by_all_states(exponent)
    curve = ss.reliability(BRIDGE, model, TIMES)
    assert curve.failure == pytest.approx(failure, rel=1e-8)
    assert curve.density == pytest.approx(density, rel=1e-8)
    later = ss.remaining_life(BRIDGE, model, TIMES, age=30, failed=["a", "e"])
    assert later.failure == pytest.approx(by_all_states(exponent, "ae", 30)[0], rel=1e-8)


def test_a_pair_agrees_with_repyability_and_its_closed_form():
    curve = ss.reliability(PAIR, ss.LoadSharing(stats.expon(scale=100), 2), 50)
    assert curve.sf == pytest.approx([0.6004238340120085], rel=1e-6)
    assert curve.mean_life() == pytest.approx(50 + 25)


def test_both_tails_keep_their_digits():
    times = np.array([1e-30, 1, 300, np.inf])
    curve = ss.reliability(PAIR, ss.LoadSharing(stats.expon()), times)
    assert curve.failure == pytest.approx(stats.gamma.cdf(2 * times, 2), rel=1e-11, abs=0)
    assert curve.sf == pytest.approx(stats.gamma.sf(2 * times, 2), rel=1e-11, abs=0)


def test_drawn_lives_follow_the_curve():
    lives = ss.sample_lifetimes(BRIDGE, ss.LoadSharing(WEAR, 2), 20_000, rng=0)
    assert (lives[:, None] <= TIMES).mean(axis=0) == pytest.approx(by_all_states(2)[0], abs=0.01)


def test_a_box_gives_the_curves_of_its_ends():
    model = ss.LoadSharing(ss.PBox(stats.weibull_min, c=2, scale=(100, 150)))
    band = ss.reliability(BRIDGE, model, TIMES)
    best = ss.reliability(BRIDGE, ss.LoadSharing(stats.weibull_min(2, scale=150)), TIMES)
    assert 1 - band.lower == pytest.approx(by_all_states(1)[0], rel=1e-8)
    assert band.upper == pytest.approx(best.sf)
    drawn = ss.simulate(BRIDGE, model, TIMES, samples=5000, rng=0)
    assert [drawn.lower, drawn.upper] == pytest.approx(np.array([band.lower, band.upper]), abs=0.03)


def test_a_fit_gives_the_chi_square_limits():
    lives = [30.0, 55, 90, 140, 260]
    band = ss.reliability(PAIR, ss.LoadSharing(ss.fit(lives, "exponential")), 20).confidence_band(0.9)
    rates = stats.chi2.ppf([0.95, 0.05], 10) / (2 * sum(lives))
    assert [1 - band.lower[0], 1 - band.upper[0]] == pytest.approx(stats.gamma.cdf(40 * rates, 2), rel=1e-3)


def test_a_study_asks_for_it(tmp_path):
    path = tmp_path / "study.toml"
    path.write_text(
        'version = 1\n[system]\nformula = "s -- a:b -- t"\n[models]\n'
        'component = { distribution = "exponential", mean = 100, load_sharing = 2 }\n'
    )
    assert ss.run_study(path).curve.mean_life() == pytest.approx(75)


def test_more_components_are_not_asked_of_it():
    model = ss.LoadSharing(WEAR)
    with pytest.raises(InputError, match="would change the load"):
        ss.redundancy_gain(BRIDGE, model, 10)
    grades = {"unit": [ss.Grade(model, 1)]}
    with pytest.raises(InputError, match="copies=1"):
        ss.allocate(BRIDGE, grades, 10)
    assert ss.allocate(BRIDGE, grades, 10, copies=1).best == {"unit": ("1", 1)}


@pytest.mark.parametrize(
    ("life", "exponent", "message"),
    [
        (0.9, 1, "give a distribution"),
        (ss.NPI([1, 2]), 1, "give a distribution"),
        (ss.Repaired(mtbf=9, mttr=1), 1, "load_sharing in Repaired"),
        (WEAR, -1, "exponent=-1"),
        (WEAR, 2000, "beyond all bounds"),
    ],
)
def test_bad_arguments(life, exponent, message):
    with pytest.raises(InputError, match=message):
        ss.reliability(PAIR, ss.LoadSharing(life, exponent), 1)
