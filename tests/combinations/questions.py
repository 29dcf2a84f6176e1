"""Every main question. Each asks it of a structure with a model, and checks the answer against the closed form."""

import numpy as np
from numpy.testing import assert_allclose

import survsig as ss
from tests.combinations.models import FIT_LIMITS

TIME, AGE, SAMPLES = 2.0, 1.0, 4000
SLACK = 4.5 * 0.5 / SAMPLES**0.5


def true_ends(structure, case, time=TIME):
    return [structure.reliability(case.survival, time, upper) for upper in (0, 1)]


def reliability(structure, case):
    curve = ss.reliability(*structure.arguments(case), TIME)
    assert isinstance(curve, ss.Curve)
    assert_allclose([curve.lower[0], curve.upper[0]], true_ends(structure, case), rtol=1e-9)
    assert_allclose([curve.failure_upper, curve.failure_lower], [1 - curve.lower, 1 - curve.upper], rtol=1e-12)


def check_requirement(structure, case):
    low, high = true_ends(structure, FIT_LIMITS if case.kind == "confidence" else case)
    verdicts = [ss.check_requirement(*structure.arguments(case), TIME, mark) for mark in (low - 0.01, high + 0.01)]
    assert [verdict.status for verdict in verdicts] == ["met", "not met"]
    assert verdicts[0].kind == ("confidence" if structure.is_estimated else case.kind)
    assert_allclose([verdicts[0].lower, verdicts[0].upper], [low, high], atol=3e-3 if structure.is_estimated else 3e-4)


def quantile_bounds(structure, case):
    lives = ss.reliability(*structure.arguments(case), TIME).quantile_bounds(0.6)
    for upper, life in enumerate(lives):
        before, after = (true_ends(structure, case, life * factor)[upper] for factor in (1 - 1e-6, 1 + 1e-6))
        assert after < 0.4 < before


def importance(structure, case):
    table = ss.importance(*structure.arguments(case), TIME)
    assert list(table.columns) == ["component", "time", "lower", "upper"]
    expected = sorted(structure.birnbaum(case.survival, TIME, upper) for upper in (0, 1))
    assert_allclose(table.set_index("component").loc["a1", ["lower", "upper"]], expected, rtol=1e-8)


def simulate(structure, case):
    found = ss.simulate(*structure.arguments(case), TIME, samples=SAMPLES, rng=1)
    assert isinstance(found, ss.Simulation)
    assert_allclose([found.lower[0], found.upper[0]], true_ends(structure, case), atol=SLACK)
    assert 0 < found.lower_error[0] < SLACK / 4


def sample_lifetimes(structure, case):
    lives = ss.sample_lifetimes(*structure.arguments(case), SAMPLES, rng=1)
    assert_allclose(np.mean(lives > TIME), true_ends(structure, case), atol=SLACK)


def remaining_life(structure, case):
    def conditional(s, t, upper):
        return case.survival(AGE + max(s, 0), AGE + t, upper) / case.survival(AGE, AGE, upper)

    curve = ss.remaining_life(*structure.arguments(case), TIME, age=AGE)
    aged = case._replace(survival=conditional if case.aged is None else case.aged(AGE))
    assert_allclose([curve.lower[0], curve.upper[0]], true_ends(structure, aged), rtol=1e-9)


QUESTIONS = {
    question.__name__: question
    for question in (
        reliability,
        check_requirement,
        quantile_bounds,
        importance,
        simulate,
        sample_lifetimes,
        remaining_life,
    )
}
