"""Requirements, comparisons, remaining life and ageing."""

import itertools
import math
from dataclasses import astuple

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

import survsig as ss
from tests.published import k_of_n, six_components

ONE = k_of_n(1, 1)


def of_type(kind, needed, size):
    return ss.System.from_blocks(ss.k_out_of_n(range(size), working=needed), {kind: range(size)})


@pytest.mark.parametrize(
    ("signature", "probability", "required", "expected"),
    [
        ((0.9, 0.9), (0.9, 0.9), 0.81, ("met", None)),
        ((0.9, 0.9), (0.9, 0.9), 0.8100001, ("not met", None)),
        ((0.9, 0.9), (0.5, 0.9), 0.7, ("undecided", "data")),
        ((0.5, 0.9), (0.9, 0.9), 0.7, ("undecided", "signature")),
        ((0.8, 0.9), (0.5, 1), 0.7, ("undecided", "data")),
        ((0.5, 1), (0.8, 0.9), 0.7, ("undecided", "signature")),
        ((0.5, 1), (0.5, 1), 0.7, ("undecided", "both")),
        ((0.5, 1), (0.5, 1), 0.3, ("undecided", "both")),
        ((0.5, 1), (0.5, 1), 0.2, ("met", None)),
    ],
)
def test_where_the_doubt_comes_from(signature, probability, required, expected):
    bounded = ss.BoundedSignature("a", [0, signature[0]], [0, signature[1]])
    verdict = ss.check_requirement(bounded, ss.PBox.between(*probability), 1, required)
    assert (verdict.status, verdict.doubt) == expected
    assert (verdict.lower, verdict.upper) == pytest.approx(np.multiply(signature, probability))


def test_requirements_closer_to_1_than_a_float():
    statuses = [ss.check_requirement(k_of_n(1, 7), 0.999, 0, "0." + "9" * nines).status for nines in (21, 22)]
    assert statuses == ["met", "not met"]
    with pytest.raises(ss.InputError, match="neither true nor false"):
        bool(ss.check_requirement(ONE, 0.9, 0, 0.5))


def test_dominance():
    assert ss.dominance(k_of_n(2, 4), k_of_n(2, 3)) == "first"
    assert ss.dominance(k_of_n(2, 2), k_of_n(2, 3)) == "second"
    assert ss.dominance(k_of_n(2, 3), ONE) == "neither"  # their curves cross at one half
    assert ss.dominance(ONE, ss.System.from_blocks("a", components=["a", "b"])) == "equal"
    assert ss.dominance(of_type("a", 1, 3), of_type("b", 3, 3)) == "neither"
    system = six_components()
    swapped = ss.System.from_path_sets(system.minimal_path_sets(), dict(reversed(system.types.items())))
    assert (ss.dominance(system, swapped), ss.dominance(system.condition(working=4), system)) == ("equal", "first")
    partly = ss.BoundedSignature.from_leading_entries([0], 3)
    assert [ss.dominance(partly, k_of_n(k, 3)) for k in (3, 2)] == ["first", "first"]
    assert ss.dominance(partly, ss.SurvivalSignature("component", [0, 0.5, 1, 1])) == "undecided"


def test_outliving_with_precise_lifetimes():
    a, b = stats.weibull_min(0.6, scale=3), stats.lognorm(0.2, scale=2)
    expected = integrate.quad(lambda t: stats.binom.sf(1, 3, a.sf(t)) * 2 * b.pdf(t) * b.cdf(t), 0, 20, epsabs=1e-13)[0]
    assert_allclose(ss.outlives(of_type("a", 2, 3), of_type("b", 1, 2), {"a": a, "b": b}), expected, rtol=1e-9)
    far_apart = {"a": stats.expon(scale=1e-8), "b": stats.expon(scale=1e8)}
    assert_allclose(ss.outlives(of_type("a", 1, 1), of_type("b", 1, 1), far_apart), 1e-16, rtol=1e-8)
    assert ss.outlives(ONE, ONE, 0.9) == pytest.approx((0.09, 0.09))  # a tie is no win
    assert ss.outlives(ONE, ONE, stats.randint(1, 7)) == pytest.approx((15 / 36, 15 / 36), rel=1e-9)
    assert ss.outlives(ONE, ONE, stats.randint(1, 5001)) == pytest.approx((0.4999, 0.4999), rel=1e-9)
    with pytest.warns(ss.SurvsigWarning, match="negative lives"):
        half_dead = ss.outlives(ONE, ONE, ss.PBox(stats.norm, loc=0))
    assert half_dead == pytest.approx((3 / 8, 3 / 8), rel=1e-9)


@pytest.mark.parametrize("model", [stats.gamma(3), ss.NPI([1, 2]), ss.PBox(stats.expon, scale=(1, 9))])
def test_outliving_with_one_shared_type_depends_on_the_order_alone(model):
    wins = [sorted(order[:3])[1] > max(order[3:]) for order in itertools.permutations(range(5))]
    assert_allclose(ss.outlives(k_of_n(2, 3), k_of_n(1, 2), model), np.mean(wins), rtol=1e-9)


def test_outliving_by_npi():
    """Each future lifetime falls in each gap of its data with equal chance, anywhere within it."""
    a, b = [2, 5, 6], [1, 3, 4, 7]
    gaps = [list(itertools.pairwise([0, *data, math.inf])) for data in (a, b)]
    pairs = list(itertools.product(*gaps))
    expected = np.mean([(one[0] >= other[1], one[1] > other[0]) for one, other in pairs], axis=0)
    assert_allclose(ss.outlives(of_type("a", 1, 1), of_type("b", 1, 1), {"a": ss.NPI(a), "b": ss.NPI(b)}), expected)


def test_outliving_with_boxes_and_a_bounded_signature():
    boxes = {"a": ss.PBox(stats.expon, scale=(1, 3)), "b": stats.expon()}
    first = ss.BoundedSignature("a", [0, 0, 1], [0, 1, 1])  # two in series, or in parallel
    assert_allclose(ss.outlives(first, of_type("b", 1, 1), boxes), [1 / 3, 2 * 3 / 4 - 3 / 5], rtol=1e-9)


def test_shared_data_are_not_taken_as_independent():
    with pytest.raises(ss.InputError, match="both systems have 'pump', whose shared data"):
        ss.outlives(six_components(), six_components(), {"pump": ss.NPI([1]), "valve": stats.expon()})


def with_a_sound_frame(system):
    return ss.System.from_cut_sets([*system.minimal_cut_sets(), ["frame"]], {**system.types, "frame": ["frame"]})


def test_shared_data_by_sampling():
    first, second = with_a_sound_frame(k_of_n(1, 2)), with_a_sound_frame(ONE)

    def sampled(model):
        return ss.outlives(first, second, {"component": model, "frame": 1}, samples=20_000, rng=0)

    assert_allclose(sampled(ss.Posterior(stats.expon, scale=[1, 1000])), 2 / 3, atol=0.01)
    # By NPI every placing of three further lives among four observed ones is as likely as any other.
    placings = [
        [place - sum(other < place for other in three) for place in three]
        for three in itertools.permutations(range(7), 3)
    ]
    expected = np.mean([(max(a, b) > c, max(a, b) >= c) for a, b, c in placings], axis=0)
    assert_allclose(sampled(ss.NPI([1, 2, 3, 4])), expected, atol=0.01)


def test_sampling_agrees_with_the_integral_where_nothing_ties_the_lives():
    models = {"a": ss.NPI(ss.Lifetimes([1, 3, 3, 6], [2, 5])), "b": ss.PBox(stats.expon, scale=(2, 4))}
    idle = ss.Posterior(stats.uniform, loc=[1e9, 2e9])
    first, second = of_type("a", 2, 3), of_type("b", 1, 2)
    sampled = ss.outlives(*map(with_a_sound_frame, (first, second)), models | {"frame": idle}, samples=10_000, rng=0)
    assert_allclose(sampled, ss.outlives(first, second, models), atol=0.015)


def test_remaining_life_with_precise_models():
    lives = {"pump": stats.weibull_min(2, scale=5), "valve": stats.gamma(2)}
    curve = ss.remaining_life(six_components(), lives, [0, 1], age=3, failed=[2, 4])
    pump, valve = (life.sf(4) / life.sf(3) for life in lives.values())
    assert_allclose(curve.sf, [1, pump * valve**2], rtol=1e-13)  # only the path 1, 3, 6 is left
    rate = lives["pump"].pdf(3) / lives["pump"].sf(3) + 2 * lives["valve"].pdf(3) / lives["valve"].sf(3)
    assert curve.hazard[0] == pytest.approx(rate)
    assert ss.remaining_life(k_of_n(1, 3), stats.expon(), age=100, failed=0).mean_life() == pytest.approx(1.5)


def test_remaining_life_with_imprecise_models():
    npi = ss.remaining_life(ONE, ss.NPI([1, 2, 4, 5, 9]), 1.5, age=3)
    assert_allclose([npi.lower, npi.upper], [[2 / 4], [3 / 4]])
    assert ss.remaining_life(ONE, ss.Bayes([1, 2, 4, 5, 9]), 1.5, age=3).sf[0] == pytest.approx((3 / 7) / (4 / 7))
    box = ss.remaining_life(ONE, ss.PBox(stats.weibull_min, c=(0.2, 3), scale=(1, 2)), 0.1, age=0.5)
    c, scale = np.meshgrid(np.linspace(0.2, 3, 2001), np.linspace(1, 2, 11))
    dense = np.exp((0.5 / scale) ** c - (0.6 / scale) ** c)
    assert_allclose([box.lower[0], box.upper[0]], [dense.min(), dense.max()], rtol=1e-7)
    free = ss.remaining_life(ONE, ss.PBox.between(stats.expon(), stats.expon(scale=2)), [0, 2], age=1)
    assert_allclose([free.lower, free.upper], [[1, math.exp(-3 + 0.5)], [1, math.exp(-1.5 + 1)]])


@pytest.mark.parametrize(
    ("options", "model", "message"),
    [
        ({"age": 1, "failed": [1]}, 0.9, "does not work with '1' failed"),
        ({"age": 1, "failed": {2: 3}}, 0.9, "2 failed at 3, after the age 1"),
        ({"age": -1}, 0.9, "is negative"),
        ({"age": 2}, stats.uniform(), "type 'pump': .*probability 0 to working at the age 2"),
        ({"age": 2}, ss.PBox(stats.uniform, scale=(1, 3)), "cannot reach the age 2"),
        ({"age": 1}, ss.Bayes([1], {0: 9, 1: 1}), "Bayes has a prior for a new component"),
    ],
)
def test_remaining_life_refusals(options, model, message):
    with pytest.raises(ss.InputError, match=message):
        ss.remaining_life(six_components(), model, 1, **options)


class Stepped:
    """Safe in the first half of each year and at risk in the second: new is better than used, and no more."""

    def sf(self, times):
        return np.exp(self.logsf(times))

    def logsf(self, times):
        return -np.where(times < 1e9, np.floor(times) + np.maximum(2 * (times % 1) - 1, 0), times)


@pytest.mark.parametrize(
    ("lifetime", "expected"),
    [
        (stats.expon(scale=1e7), "111111"),
        (stats.weibull_min(1.001), "111000"),
        (stats.uniform(), "111000"),
        (stats.truncexpon(3), "111000"),
        (stats.gamma(0.5), "000111"),
        (stats.lomax(3), "000111"),
        (ss.Posterior(stats.expon, scale=[1, 5]), "000111"),
        (stats.lognorm(1), "000000"),
        (Stepped(), "001000"),
    ],
)
def test_ageing(lifetime, expected):
    assert "".join(str(int(flag)) for flag in astuple(ss.ageing(lifetime))) == expected


def test_a_system_of_exponentials_is_ifra_but_need_not_be_ifr():
    system = ss.System.from_blocks(ss.parallel("a", "b"), {"a": "a", "b": "b"})
    found = ss.ageing(ss.reliability(system, {"a": stats.expon(), "b": stats.expon(scale=5)}))
    assert (found.ifr, found.ifra, found.nbu, found.nwu) == (False, True, True, False)


def test_a_band_is_drawn_with_both_bounds():
    curve, axes = ss.reliability(ONE, ss.NPI([1, 2, 3]), [0, 1.5]), Figure().subplots()
    curve.plot(axes, label="tested", color="red")
    assert_array_equal([line.get_ydata() for line in axes.lines[:2]], [curve.lower, curve.upper])
    assert (axes.get_legend_handles_labels()[1], len(axes.collections)) == (["tested"], 1)
