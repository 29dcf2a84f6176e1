"""Outages of plant that has a fitted life which is never repaired."""

import numpy as np
import pytest
from scipy import stats

import survsig as ss

FAILURES = [5000, 15000, 9000, 21000, 10000]


@pytest.mark.parametrize("units", [1, 2])
def test_the_limits_of_the_outages_are_those_of_the_rate(units):
    names = ["a", "b"][:units]
    system = ss.System.from_blocks(ss.series("p", ss.parallel(*names)), {"old": names, "pump": ["p"]})
    models = {"old": ss.fit(FAILURES, "exponential"), "pump": ss.Repaired(mtbf=1e15, mttr=1)}
    with pytest.warns(ss.SurvsigWarning, match="leaves out 'Mean time up', 'Mean time down': "):
        table = ss.availability(system, models, [0]).mean(0, 8760).summary().set_index("quantity")
    rates = np.array([10, 10, *stats.chi2.ppf([0.025, 0.975], 10)]) / (2 * sum(FAILURES))
    # The pump all but never fails, so the one outage there can be comes when the old units have failed.
    assert table.loc["Outages a year"].to_numpy() == pytest.approx((-np.expm1(-8760 * rates)) ** units, rel=5e-3)
