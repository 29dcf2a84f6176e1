"""NPI, beta priors, Weibull priors and alpha factors over several times, against brute force."""

import itertools
import math
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, stats

import survsig as ss
from survsig.components.mixture import Cases, SharedCause
from survsig.components.model import CountDistributions, Model
from survsig.numerics.gauss_rule import beta_product_rule
from tests.brute_force import subsets
from tests.generalised import cases
from tests.generalised.flights import Flight

FORMULAS = ("a -- b:c:d", "a:b -- c:d", "a:c:d")
SYSTEMS = [ss.System.from_formula(f"s -- {text} -- t") for text in FORMULAS]
ENDS = [1.5, 2.5, 5.5]
MISSION = ss.PhasedMission([ss.Phase(own, length) for own, length in zip(SYSTEMS, (1.5, 1, 3), strict=True)])
SHARED = ss.SharedSystems(dict(zip("XYZ", SYSTEMS, strict=True)))
TESTED = [1, 2, 2.2, 4, 7]
CENSORED = ss.Lifetimes([0.7, 2, 2, 4, 6.5, 9], [0.4, 1.2, 2, 2.8, 3, 5, 8])
MODELS = {
    "NPI": ss.NPI(TESTED),
    "censored NPI": ss.NPI(CENSORED),
    "Bayes": ss.Bayes(TESTED, 2, 0.5),
    "censored Bayes": ss.Bayes(CENSORED, 0.5, 1e-9),
    "priors": ss.PriorSet(CENSORED, 3, (0.4, 1)),
    "Weibull priors": ss.WeibullBayes(CENSORED, 1.5, scale=(3, 9), strength=2),
    "alphas": ss.AlphaFactor(stats.expon(scale=6), [0.6, 0.2, 0.1, 0.05, 0.05, 0]),
    "pairs only": ss.AlphaFactor(stats.expon(scale=6), [0, 1, 0, 0, 0, 0], staggered=True),
    "alphas of a box": ss.AlphaFactor(ss.PBox(stats.expon, scale=(4, 8)), [0.6, 0.3, 0.1, 0, 0, 0]),
}


def works(system, working):
    return system.evaluate(failed=[name for name in system.components if name not in working])


def by_urn(balls, times):
    """The probability that each system works at its time, if the lives are drawn from a Polya urn."""
    total = 0
    for lives in itertools.product(balls, repeat=4):
        alive = [{name for name, life in zip("abcd", lives, strict=True) if life > time} for time in times]
        if all(map(works, SYSTEMS, alive)):
            ways = math.prod(balls[life] + more for life, count in Counter(lives).items() for more in range(count))
            total += ways / math.prod(sum(balls.values()) + more for more in range(4))
    return total


@pytest.mark.parametrize("times", [ENDS, [5, 0.5, 2], [8, 2.1, 2.1]])
def test_npi_and_a_beta_prior_are_polya_urns(times):
    """Under NPI every order of the tested and the installed units is equally likely, so each gap is one ball."""
    question = dict(zip("XYZ", times, strict=True))
    gap_starts = [0, *TESTED]
    gap_ends = [*TESTED, np.inf]
    expected = [by_urn(dict.fromkeys(own, 1), times) for own in (gap_starts, gap_ends)]
    assert_allclose(SHARED.probability_bounds(MODELS["NPI"], working=question), expected, 1e-12)
    posterior = by_urn({0: 0.5, **dict.fromkeys(TESTED, 1), np.inf: 2}, times)
    assert SHARED.probability(MODELS["Bayes"], working=question) == pytest.approx(posterior, rel=1e-12)
    if times == ENDS:
        curve = MISSION.reliability(MODELS["NPI"], ENDS[-1])
        assert_allclose([curve.lower[0], curve.upper[0]], expected, 1e-12)


def test_npi_follows_components_that_age_at_different_speeds():
    """At the end, a is 6 old and b is 3 old. Of 42 orders, count those with each beyond its age."""
    both = ss.System.from_formula("s -- a -- b -- t")
    curve = ss.PhasedMission([ss.Phase(both, 3, ageing={"a": 2})]).reliability(MODELS["NPI"], 3)
    assert_allclose([curve.lower[0], curve.upper[0]], [1 * 3 / 42, 2 * 4 / 42], 1e-13)


def test_importance_under_a_beta_prior_has_its_closed_form():
    """Spared in the first phase, a must outlive the second, whose share of survivors is Beta(4, 2) and independent."""
    first, both = (ss.System.from_formula(f"s -- {text} -- t") for text in ("a", "a -- b"))
    found = ss.PhasedMission([ss.Phase(first, 1.5), ss.Phase(both, 1)]).importance(MODELS["Bayes"])
    assert found["birnbaum"][0] == pytest.approx(6 / 7.5 * (4 * 5) / (6 * 7), rel=1e-13)


def by_markov_chain(shares, hazards, spared=None, doomed=None):
    """The mission's reliability from a chain on the sets that work. Those two are pairs of a component and a phase."""
    states = list(map(frozenset, subsets(list("abcd"))))
    occupancy = np.array([len(own) == 4 for own in states], float)
    for phase, (system, hazard) in enumerate(zip(SYSTEMS, hazards, strict=True)):
        rates = np.zeros((len(states), len(states)))
        for state, struck in itertools.product(states, states):
            if struck:
                lost = struck - {spared[0]} if spared and spared[1] == phase else struck
                rate = shares[len(struck) - 1] / math.comb(3, len(struck) - 1)
                rates[states.index(state), states.index(state - lost)] += rate
        occupancy = occupancy @ linalg.expm(hazard * (rates - np.diag(rates.sum(axis=1))))
        if doomed and doomed[1] == phase:
            occupancy = np.bincount([states.index(own - {doomed[0]}) for own in states], occupancy, len(states))
        occupancy *= [works(system, own) for own in states]
    return occupancy.sum()


@pytest.mark.parametrize("shares", [[0.7, 0.15, 0.1, 0.05], [0, 1, 0, 0], [0, 0, 0, 1], [1, 0, 0, 0]])
def test_alpha_factors_agree_with_a_markov_chain(shares):
    life = stats.weibull_min(1.3, scale=7)
    model = ss.AlphaFactor(life, shares, staggered=True)
    hazards = np.diff(-life.logsf([0, *ENDS]))
    expected = by_markov_chain(shares, hazards)
    assert MISSION.reliability(model, ENDS[-1]).sf[0] == pytest.approx(expected, rel=1e-12)
    assert SHARED.probability(model, working=dict(zip("XYZ", ENDS, strict=True))) == pytest.approx(expected, rel=1e-12)
    assert MISSION.phase_risks(model)["completed"].iloc[-1] == pytest.approx(expected, rel=1e-12)
    for row in MISSION.importance(model).itertuples():
        place = (row.component, int(row.phase) - 1)
        spared = by_markov_chain(shares, hazards, spared=place)
        assert row.improvement_potential == pytest.approx(spared - expected, abs=1e-13)
        assert row.birnbaum == pytest.approx(spared - by_markov_chain(shares, hazards, doomed=place), abs=1e-13)


@pytest.mark.parametrize("name", MODELS)
def test_one_time_is_the_ordinary_system_even_in_several_phases(name):
    system, _ = cases.random_system(random.Random(4), cases.random_kinds(random.Random(1), 6))
    times = [0, 1e-9, 0.7, 2, 2.9, 5.1, 8.5, 12]
    expected = ss.reliability(system, MODELS[name], times)
    found = ss.PhasedMission([ss.Phase(system, 2.5), ss.Phase(system, 9.5)]).reliability(MODELS[name], times)
    assert_allclose([found.lower, found.upper], [expected.lower, expected.upper], 1e-10)
    risks = ss.SharedSystems({"X": system}).probability_bounds(MODELS[name], failed={"X": times})
    assert_allclose(risks, [expected.failure_lower, expected.failure_upper], 1e-10)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("seed", range(2))
def test_the_exact_curve_agrees_with_drawn_lives(seed, name):
    mission = Flight(seed, swapping=False).mission if "alphas" not in name and "pairs" not in name else MISSION
    times = mission.duration * np.array([0.31, 0.67, 0.99])
    exact = mission.reliability(MODELS[name], times)
    found = mission.simulate(MODELS[name], times, samples=10_000, rng=seed)
    assert (abs(found.lower - exact.lower) < 4.5 * found.lower_error).all()
    assert (abs(found.upper - exact.upper) < 4.5 * found.upper_error).all()


@pytest.mark.parametrize(
    "model",
    [ss.PriorSet(CENSORED, (1, 4), (0.5, 0.9)), ss.WeibullBayes(CENSORED, 1.5, scale=(3, 9), strength=(1, 4))],
)
def test_the_bounds_for_a_range_of_strengths_hold_every_member(model):
    bounds = MISSION.reliability(model, ENDS)
    for member in [
        ss.PriorSet(CENSORED, strength, 0.5 + 0.4 * share)
        if isinstance(model, ss.PriorSet)
        else ss.WeibullBayes(CENSORED, 1.5, scale=3 + 6 * share, strength=strength)
        for strength, share in itertools.product((1, 2, 4), (0, 0.5, 1))
    ]:
        own = MISSION.reliability(member, ENDS)
        assert (bounds.lower <= own.lower).all()
        assert (own.upper <= bounds.upper).all()
    found = MISSION.simulate(model, ENDS, rng=0)
    assert (abs(found.lower - bounds.lower) < 4.5 * found.lower_error).all()
    assert (abs(found.upper - bounds.upper) < 4.5 * found.upper_error).all()


def test_a_tiny_risk_keeps_its_digits_under_much_data():
    parallel = ss.System.from_formula("s -- a:b:c:d:e:f:g:h -- t")
    model = ss.NPI(ss.Lifetimes([1, 2, 3], [1.5, 2.5, 10], censored_counts=[40, 1000, 10**7]))
    found = ss.PhasedMission([ss.Phase(parallel, 1.2), ss.Phase(parallel, 3)]).reliability(model, 4)
    expected = ss.reliability(parallel, model, 4)
    assert_allclose([found.failure_lower, found.failure_upper], [expected.failure_lower, expected.failure_upper], 1e-11)


@pytest.mark.parametrize(
    "betas", [[(1, 1)], [(1e-30, 2)], [(3, 1e-60)], [(1e12, 3e11)], [(9, 3), (4, 2), (2, 1), (12, -1)]]
)
@pytest.mark.parametrize("nodes", [1, 2, 12])
def test_a_gauss_rule_gives_every_count_its_probability(betas, nodes):
    weights, (failed, working) = beta_product_rule(betas, nodes)
    size = 2 * nodes - 1
    moments = [
        math.prod((Fraction(a) + j) / (Fraction(a) + Fraction(b) + j) for a, b in betas for j in range(power))
        for power in range(size + 1)
    ]
    for lost in range(size + 1):
        exact = sum((-1) ** j * math.comb(lost, j) * moments[size - lost + j] for j in range(lost + 1))
        assert weights @ (failed**lost * working ** (size - lost)) == pytest.approx(float(exact), rel=1e-13, abs=0)


@pytest.mark.parametrize("name", ["censored NPI", "Bayes", "priors", "Weibull priors", "alphas of a box"])
def test_too_many_cases_are_refused_with_advice_that_works(name):
    names = [f"{kind}{number}" for kind in "abcdefghijkl" for number in range(6)]
    system = ss.System.from_formula(
        "s -- " + " -- ".join(":".join(names[at : at + 6]) for at in range(0, 72, 6)) + " -- t",
        {names[at][0]: names[at : at + 6] for at in range(0, 72, 6)},
    )
    mission = ss.PhasedMission([ss.Phase(system, 1.1), ss.Phase(system, 1)])
    with pytest.raises(ss.TooLargeError, match="simulate"):
        mission.reliability(MODELS[name], 2.1)
    found = mission.simulate(MODELS[name], 2.1, samples=1000, rng=0)
    stage = ss.reliability(ss.System.from_formula("s -- a:b:c:d:e:f -- t"), MODELS[name], 2.1)
    assert abs(found.lower - stage.lower**12) < 4.5 * np.sqrt(0.25 / 1000)
    assert abs(found.upper - stage.upper**12) < 4.5 * np.sqrt(0.25 / 1000)


class BadBatch(Model):
    """A new model from the contract alone: all components have the rate 1 or, with the probability 0.1, the rate 5."""

    _is_precise = True

    def _count_distributions(self, times):
        def counts(size, rows, points):
            survivals = np.exp(-np.outer([1, 5], times[rows]))[..., None]
            return np.tensordot([0.9, 0.1], stats.binom.pmf(np.arange(size + 1), size, survivals), 1)

        return CountDistributions.on_box(counts, times, False)


class SharedBatch(SharedCause):
    def cases(self, exposures):
        rises = [np.outer(np.diff(own.ages, prepend=0), [1, 5]) for own in exposures]
        return Cases.listed(np.array([0.9, 0.1]), rises)


def test_a_new_model_says_for_itself_how_it_acts_over_several_times():
    model = BadBatch()
    with pytest.raises(ss.InputError, match=r"BadBatch gives the counts at each time apart.* over several$"):
        MISSION.reliability(model, ENDS)
    model._shared_cause = SharedBatch
    good, bad = (MISSION.reliability(stats.expon(scale=1 / rate), ENDS).sf for rate in (1, 5))
    assert_allclose(MISSION.reliability(model, ENDS).sf, 0.9 * good + 0.1 * bad, 1e-13)


@pytest.mark.parametrize("model", [ss.Bayes(TESTED, {0: 3, 2: 1}), ss.PriorSet(TESTED, mean=(0.1, {0: 0.9, 2: 0.5}))])
def test_a_prior_that_varies_is_refused_alike_by_every_method(model):
    for call in (
        lambda: MISSION.reliability(model),
        lambda: MISSION.simulate(model),
        lambda: SHARED.probability(model, working={"X": 1}),
        lambda: SHARED.probability_bounds(model, working={"X": 1}, samples=10),
    ):
        with pytest.raises(ss.InputError, match=r"do not fix a joint distribution .*: give a constant prior$"):
            call()
