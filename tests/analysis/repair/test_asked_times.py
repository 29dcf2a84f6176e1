"""A first failure is not refused for trouble at a time that was not asked for."""

import pytest
from scipy import stats

import survsig as ss


def test_a_nearly_fixed_life():
    one = ss.System.from_formula("s -- a -- t")
    curve = ss.reliability(one, ss.Repaired(stats.uniform(1000, 1), mttr=1), [500, 2000])
    assert curve.lower == pytest.approx([1, 0], abs=1e-9)
    assert curve.upper == pytest.approx([1, 0], abs=1e-9)


def test_a_burst_of_failures_is_counted():
    pair = ss.System.from_formula("s -- a:b -- t", {"worn": ["a"], "pump": ["b"]})
    models = {"worn": stats.lognorm(0.0005, scale=1300), "pump": ss.Repaired(mtbf=90, mttr=10)}
    # The pump is down a tenth of the time when the other wears out, and fails 0.01 times an hour after that.
    assert ss.reliability(pair, models, [1320]).lower[0] == pytest.approx(1 - 0.1 - 0.01 * 20, abs=2e-4)


def test_a_burst_of_brief_repairs_is_counted():
    pair = ss.System.from_formula("s -- a:b -- t", {"worn": ["a"], "pump": ["b"]})
    models = {"worn": ss.Repaired(stats.lognorm(0.003, scale=1300), mttr=1), "pump": ss.Repaired(mtbf=90, mttr=10)}
    # One repair, of an hour on average, during which the pump is down or fails.
    assert ss.reliability(pair, models, [1320]).lower[0] == pytest.approx(1 - 0.1 - 0.01, abs=1e-4)
