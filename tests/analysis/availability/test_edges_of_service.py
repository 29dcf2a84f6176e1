"""Times, rates and mixtures at which a plausible number would be wrong."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss

ONE = ss.System.from_formula("s -- a -- t")
SERIES = ss.System.from_formula("s -- a -- b -- t", {"a": ["a"], "b": ["b"]})
LIVES = [stats.expon(scale=1000), stats.weibull_min(2, scale=1000)]


def outages_a_year(found):
    return found.summary().set_index("quantity").loc["Outages a year", "upper"]


@pytest.mark.parametrize("life", LIVES)
@pytest.mark.parametrize("tests_a_year", [10, 12, 52, 365])
def test_the_time_of_a_test_is_just_after_it_whatever_the_rounding(life, tests_a_year):
    times = np.arange(1, 400) / tests_a_year
    tested = ss.ProofTested(life, 1 / tests_a_year)
    just_before = ss.availability(ONE, tested, times * (1 - 1e-12)).failure
    assert (ss.availability(ONE, tested, times).failure < 1e-9 * just_before).all()


def test_a_requirement_at_the_time_of_a_test_is_questioned():
    tested = ss.ProofTested(stats.expon(scale=1e5), 8760)
    with pytest.warns(ss.SurvsigWarning, match=f"0, against {-np.expm1(-0.0876):.3g} just before"):
        ss.check_requirement(ONE, tested, 8760, unavailability=1e-3)
    assert ss.check_requirement(ONE, tested, 8759, unavailability=1e-3).status == "not met"


@pytest.mark.parametrize("life", [stats.expon(scale=1e-3), stats.weibull_min(2, scale=1)])
def test_a_life_far_shorter_than_its_yearly_test_fails_once_a_year(life):
    assert_allclose(outages_a_year(ss.availability(ONE, ss.ProofTested(life, 8760))), 1, rtol=1e-6)


def test_a_brief_wave_of_failures_is_counted():
    models = {"a": ss.Repaired(mtbf=1e12, mttr=1), "b": stats.weibull_min(30, scale=100)}
    with pytest.warns(ss.SurvsigWarning, match="Mean time"):
        found = outages_a_year(ss.availability(SERIES, models, 1).mean(0, 876_000))
    assert_allclose(found, 1 / 100, rtol=1e-6)


def test_a_plant_that_is_down_for_good_has_no_sil_for_its_lack_of_outages():
    with pytest.warns(ss.SurvsigWarning, match="never restored"):
        found = ss.availability(SERIES, {"a": ss.Repaired(mtbf=1e9, mttr=1), "b": stats.expon(scale=1000)})
    with pytest.raises(ss.InputError, match="down for good"):
        found.pfh_sil()
    with pytest.warns(ss.SurvsigWarning, match="PFH.*down for good"):
        assert "PFH" not in set(found.summary()["quantity"])
    assert found.mean(0, 1000).pfh_sil() == 0


@pytest.mark.parametrize("time", [1e20, 1e50, 1e300])
def test_a_time_at_which_a_cycle_is_lost_in_rounding_is_refused(time):
    with pytest.raises(ss.InputError, match="ask for the long run"):
        ss.availability(ONE, ss.Repaired(stats.weibull_min(2, scale=100), 10), time)


def test_an_overhaul_of_a_wearing_unit_is_not_ignored():
    with pytest.raises(ss.InputError, match="does not make a unit younger"):
        ss.ProofTested(LIVES[1], 100, full_test_interval=500)
