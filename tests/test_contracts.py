"""A new component model, and a new evaluator, each from its contract alone."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss
from survsig.analysis.evaluator import Evaluator
from survsig.components.model import CountDistributions, Model
from survsig.components.precise import Precise

PAIR = ss.System.from_formula("s -- a:b -- t")
MISSION = ss.PhasedMission([ss.Phase(ss.System.from_formula("s -- a -- b -- t"), 0.25), ss.Phase(PAIR, 1)])


class Linear(Precise):
    """Independent components, whose lives are uniform from 0 to 1."""

    def _probabilities(self, times, upper):
        return np.array([times.clip(max=1), 1 - times.clip(max=1)])


class AllOrNone(Model):
    """The components of the type fail together, at an exponential time."""

    _is_precise = True

    def _count_distributions(self, times):
        def counts(size, rows, points):
            return np.outer(-np.expm1(-times[rows]), np.eye(size + 1)[0]) + np.outer(
                np.exp(-times[rows]), np.eye(size + 1)[-1]
            )

        return CountDistributions.on_box(counts, times, False)


class ColdSpare(Evaluator):
    """One unit of rate 1, and a spare that starts when it fails."""

    def probabilities(self, times, upper):
        return np.array([stats.gamma.cdf(times, 2), stats.gamma.sf(times, 2)])


def test_a_model_of_one_component_works_everywhere():
    curve = ss.reliability(PAIR, Linear(), 0.5)
    assert_allclose([curve.sf[0], curve.mean_life(), curve.b_life(25)], [0.75, 2 / 3, 0.5])
    assert ss.check_requirement(ss.survival_signature(PAIR), Linear(), 0.5, 0.7).status == "met"
    assert_allclose(ss.importance(PAIR, Linear(), 0.3)["lower"], 0.3)
    assert_allclose(ss.simulate(PAIR, Linear(), 0.5, rng=0).sf, 0.75, atol=0.02)
    assert_allclose(ss.sample_lifetimes(PAIR, Linear(), 4000, rng=0).mean(), 2 / 3, atol=0.02)
    assert_allclose(ss.remaining_life(PAIR, Linear(), 0.25, age=0.5).sf, 0.75)
    assert_allclose(ss.reliability(MISSION, Linear(), 0.5).sf, 0.75**2 - 0.25**2)
    assert_allclose(ss.reliability(PAIR, ss.BetaFactor(Linear(), 1), 0.5).sf, 0.5)
    assert_allclose(ss.reliability(PAIR, ss.Copula(Linear(), "survival_clayton", 1), 0.5).sf, 1 - 1 / 3)
    with pytest.raises(ss.InputError, match="Linear gives no density"):
        _ = curve.hazard


def test_a_model_of_the_counts_works_or_is_refused():
    curve = ss.reliability(PAIR, AllOrNone(), 1)
    assert_allclose([curve.sf[0], curve.mean_life()], [np.exp(-1), 1])
    assert ss.check_requirement(PAIR, AllOrNone(), 1, 0.5).status == "not met"
    assert_allclose(ss.importance(PAIR, AllOrNone(), 1)["lower"], -np.expm1(-1))
    assert_allclose(ss.simulate(PAIR, AllOrNone(), 1, rng=0).sf, np.exp(-1), atol=0.02)
    for question, reason in [
        (lambda: curve.density, "gives no density"),
        (lambda: ss.sample_lifetimes(PAIR, AllOrNone(), 1), "is not one distribution of lifetimes"),
        (lambda: ss.remaining_life(PAIR, AllOrNone(), 1, age=1), "nothing of the further life"),
        (lambda: ss.reliability(MISSION, AllOrNone(), 1), "do not fix their joint distribution"),
    ]:
        with pytest.raises(ss.InputError, match=f"AllOrNone.* {reason}"):
            question()


def test_an_evaluator_works_or_is_refused():
    curve = ss.reliability(ColdSpare())
    assert_allclose(curve.sf, (1 + curve.times) * np.exp(-curve.times))
    assert_allclose([curve.mean_life(), curve.quantile(0.5)], [2, stats.gamma.median(2)])
    assert curve.plot().lines
    assert ss.ageing(curve).ifr
    verdict = ss.check_requirement(ColdSpare(), time=1, probability=0.7)
    assert (verdict.status, verdict.kind, verdict.lower) == ("met", "exact", pytest.approx(2 / np.e))
    assert stats.kstest(ss.sample_lifetimes(ColdSpare(), size=500, rng=0), stats.gamma(2).cdf).pvalue > 0.01
    for question, reason in [
        (lambda: ss.importance(ColdSpare()), "does not tell its components apart"),
        (lambda: ss.simulate(ColdSpare()), "has no components whose lives could be drawn"),
        (lambda: ss.sensitivity(ColdSpare()), "defined by the two states of each component"),
        (lambda: curve.hazard, "no density or hazard"),
        (curve.credible_band, "has no credible band"),
    ]:
        with pytest.raises(ss.InputError, match=reason):
            question()
