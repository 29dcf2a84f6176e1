"""Repaired with constant rates, against a Markov chain on the states of all components, exact fractions and a peer."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import linalg, stats

import survsig as ss
from survsig.errors import InputError

BRIDGE = ss.System.from_formula("s -- a -- b -- t, s -- c -- d -- t, a -- e -- d, c -- e -- b", {"unit": list("abcde")})
TIMES = np.array([0, 0.3, 20, 150, 4000])
LIVES = [310.0, 520, 640, 800, 905, 1010, 1180, 1300, 1420, 1750]


def full_chain(mtbf, mttr, crews=None, common_cause=0, load_sharing=0):
    """The bridge's generator, and where it works. A state lists the failed components in the order of their queue."""
    states = [queue for failed in range(6) for queue in itertools.permutations("abcde", failed)]
    place = {queue: number for number, queue in enumerate(states)}
    moves = np.zeros((len(states), len(states)))
    for queue in states:
        working = [name for name in "abcde" if name not in queue]
        for name in working:
            moves[place[queue], place[(*queue, name)]] += (1 - common_cause) / mtbf * (5 / len(working)) ** load_sharing
        for order in itertools.permutations(working) if working else ():
            moves[place[queue], place[queue + order]] += common_cause / mtbf / math.factorial(len(working))
        for name in queue[:crews]:
            moves[place[queue], place[tuple(other for other in queue if other != name)]] += 1 / mttr
    return moves - np.diag(moves.sum(axis=1)), np.array([BRIDGE.evaluate(failed=list(queue)) for queue in states])


def counts_of(model, size, times=(0.0,)):
    return model._count_distributions(np.array(times)).at(size)


@pytest.mark.parametrize(
    "shared",
    [
        {},
        {"crews": 1},
        {"common_cause": 0.1},
        {"load_sharing": 1.5},
        {"crews": 2, "common_cause": 0.2, "load_sharing": 1},
    ],
)
def test_agrees_with_a_chain_on_all_states(shared):
    generator, works = full_chain(300, 37, **shared)
    model = ss.Repaired(mtbf=300, mttr=37, **shared)
    states = np.array([linalg.expm(generator * time)[0] for time in [*TIMES, 1e4]])
    outages = states[:, works] @ generator[works][:, ~works].sum(axis=1)
    found = ss.availability(BRIDGE, model, TIMES)
    assert found.failure == pytest.approx(states[:-1, ~works].sum(axis=1), rel=1e-9)
    assert found._evaluator.failure_frequency(TIMES, False) == pytest.approx(outages[:-1], rel=1e-9)
    summary = ss.availability(BRIDGE, model).summary(year=1).set_index("quantity")["lower"]
    assert summary["Unavailability"] == pytest.approx(states[-1, ~works].sum(), rel=1e-9)
    assert summary["Outages a year"] == pytest.approx(outages[-1], rel=1e-9)


def test_two_crews_agree_with_repyability():
    found = ss.availability(BRIDGE, ss.Repaired(mtbf=1000, mttr=37, crews=2), [50, 500, 3000])
    assert found.failure == pytest.approx([0.001519236566763782, 0.0028132729581166194, 0.002813279853415507], rel=1e-9)


def test_200_components_keep_every_digit_in_the_long_run():
    weights = [Fraction(1)]
    for failed in range(200):
        weights.append(weights[-1] * Fraction(200 - failed, 1000) * 2 / min(failed + 1, 2))
    total = sum(weights)
    exact = [float(weight / total) for weight in reversed(weights)]
    model = ss.Repaired(mtbf=1000, mttr=2, crews=2)
    assert 0 < exact[0] < 1e-200
    assert counts_of(model._in_long_run(), 200)[0] == pytest.approx(exact, rel=1e-12, abs=0)
    assert counts_of(model, 200, [1e5, 1e300, np.inf]) == pytest.approx(np.tile(exact, (3, 1)), rel=1e-11, abs=0)


@pytest.mark.parametrize(("size", "mtbf"), [(60, 50), (4, 1e12), (5000, 1e6)])
def test_a_crew_for_each_gives_the_binomial_in_both_tails(size, mtbf):
    times = np.array([1e-3, 0.7, 30, 1e9])
    failed = -np.expm1(-(1 + 1 / mtbf) * times) / (1 + mtbf)
    exact = stats.binom.pmf(np.arange(size, -1, -1), size, failed[:, None])
    found = counts_of(ss.Repaired(mtbf=mtbf, mttr=1, crews=size), size, times)
    assert found == pytest.approx(exact, rel=1e-10, abs=1e-280)


def test_too_many_counts_are_refused_only_from_new():
    model = ss.Repaired(mtbf=100, mttr=10, crews=1)
    with pytest.raises(InputError, match="ask for the long run"):
        counts_of(model, 3000, [5.0])
    assert counts_of(model._in_long_run(), 3000)[0] @ np.arange(3001) == pytest.approx(10)


@pytest.mark.parametrize("shared", [{}, {"crews": 1, "common_cause": 0.1, "load_sharing": 2}])
def test_ranges_give_the_extremes_of_their_members(shared):
    times = [3, 80, np.inf]
    band = ss.availability(BRIDGE, ss.Repaired(mtbf=(200, 500), mttr=(10, 40), **shared), times)
    grid = itertools.product(np.linspace(200, 500, 4), np.linspace(10, 40, 4))
    members = [ss.availability(BRIDGE, ss.Repaired(mtbf=up, mttr=down, **shared), times).sf for up, down in grid]
    assert band.lower == pytest.approx(np.min(members, axis=0), rel=1e-12)
    assert band.upper == pytest.approx(np.max(members, axis=0), rel=1e-12)


@pytest.mark.parametrize(
    ("life", "rates"),
    [
        (stats.expon(scale=50), (0.02, 0.02)),
        (stats.weibull_min(1, 0, 50), (0.02, 0.02)),
        (ss.PhaseType([1], [[-0.02]]), (0.02, 0.02)),
        (ss.PBox(stats.expon, scale=(25, 50)), (0.02, 0.04)),
        (stats.expon(50, 50), None),
        (stats.gamma(1.001), None),
        (ss.PBox(stats.weibull_min, c=(1, 2)), None),
        (ss.PhaseType.coxian([1, 1]), None),
        (ss.fit(LIVES, "exponential"), None),
    ],
)
def test_constant_rates_are_recognised(life, rates):
    found = ss.Repaired(life, mttr=2)._constant_rates()
    assert found is None if rates is None else found == (pytest.approx(rates), (0.5, 0.5))


@pytest.mark.parametrize("shared", [{}, {"crews": 1, "common_cause": 0.1}])
def test_an_exponential_fit_gives_the_chi_square_limits(shared):
    times = [5, 60, np.inf]
    limits = 2 * sum(LIVES) / stats.chi2.ppf([0.95, 0.05], 2 * len(LIVES))
    expected = ss.availability(BRIDGE, ss.Repaired(mtbf=tuple(limits), mttr=20, **shared), times)
    fitted = ss.availability(BRIDGE, ss.Repaired(ss.fit(LIVES, "exponential"), mttr=20, **shared), times)
    band = fitted.confidence_band(0.9)
    assert 1 - band.lower == pytest.approx(1 - expected.lower, rel=1e-3)
    assert 1 - band.upper == pytest.approx(1 - expected.upper, rel=1e-3)


def study_of(folder, model):
    path = folder / "study.toml"
    path.write_text(
        'version = 1\ntime_unit = "hours"\n[system]\n'
        'formula = "s -- a -- b -- t, s -- c -- d -- t, a -- e -- d, c -- e -- b"\n'
        f'types = {{ unit = ["a", "b", "c", "d", "e"] }}\n[models]\nunit = {{ {model} }}\n'
    )
    return ss.run_study(path)


def test_a_study_with_one_fitter(tmp_path):
    summary = study_of(tmp_path, "mtbf = 1000, mttr = 37, crews = 1").tables["summary"].set_index("quantity")["lower"]
    assert summary[["Unavailability", "Outages a year"]].tolist() == pytest.approx([0.0066964575, 1.4303901], rel=1e-7)


@pytest.mark.parametrize(
    "keys",
    [
        "mtbf = 1000, repair_time = 8",
        'mtbf = 1000, repair = { distribution = "gamma", shape = 2, scale = 4 }',
        'distribution = "gamma", shape = 4, scale = 250, mttr = 8',
    ],
)
def test_a_study_takes_any_times(tmp_path, keys):
    summary = study_of(tmp_path, keys).tables["summary"].set_index("quantity")["lower"]
    assert summary["Unavailability"] == pytest.approx(ss.reliability(BRIDGE, 1000 / 1008).failure[0], rel=1e-9)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("mtbf = 1000, repair = { probability = 0.9 }", "distribution of a time"),
        ("probability = 0.9, mttr = 8", "probability is the same at all times, and cannot go with mttr"),
        ('mtbf = 9, repair_time = 8, repair = { distribution = "exponential", mean = 1 }', "leave one out"),
    ],
)
def test_a_study_refuses_what_is_no_time(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        study_of(tmp_path, keys)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"mtbf": 100}, "mttr or a distribution of the repair, and has neither"),
        ({"life": stats.expon(), "mtbf": 100, "mttr": 1}, "has both"),
        ({"life": 1000, "mttr": 1}, "give a mean time up as mtbf"),
        ({"life": ss.NPI([1, 2]), "mttr": 1}, "independent components"),
        ({"life": ss.Repaired(mtbf=9, mttr=1), "mttr": 1}, "distribution of a time"),
        ({"mtbf": 0, "mttr": 1}, "mtbf=0 must be positive"),
        ({"mtbf": 9, "mttr": (2, 1)}, "mttr="),
        ({"mtbf": 9, "repair": -1}, "repair=-1"),
        ({"mtbf": 9, "repair": ss.fit(LIVES, "lognormal")}, "fitted life only"),
        ({"mtbf": 9, "mttr": 1, "crews": 0}, "crews=0"),
        ({"mtbf": 9, "mttr": 1, "common_cause": 10}, "common_cause"),
        ({"mtbf": 9, "mttr": 1, "load_sharing": -1}, "load_sharing=-1"),
        ({"mtbf": 9, "repair": 1, "common_cause": 0.1}, "only with exponential times"),
        ({"life": stats.gamma(2), "mttr": 1, "load_sharing": 1}, "only with exponential times"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        ss.Repaired(**arguments)


@pytest.mark.parametrize("times", [None, 10])
def test_crews_with_general_times_point_to_the_simulation(times):
    with pytest.raises(InputError, match="simulate_availability"):
        ss.availability(BRIDGE, ss.Repaired(mtbf=100, repair=8, crews=1), times)


def test_a_type_with_crews_is_not_taken_for_one_component():
    model = ss.Repaired(mtbf=100, mttr=8, crews=1)
    with pytest.raises(InputError, match="whole type"):
        model._probabilities(TIMES, False)
    with pytest.raises(InputError, match="restored"):
        ss.allocate(BRIDGE, {"unit": [ss.Grade(model, 1)]}, 10)
    with pytest.raises(InputError):
        ss.redundancy_gain(BRIDGE, model, 10)
