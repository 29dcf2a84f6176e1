"""Missions, multi-state and repairable systems and fault trees in the main functions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss

TYPES = {"A": ["a", "b"], "B": "c"}
SYSTEM = ss.System.from_formula("s -- a:b -- c -- t", TYPES)
MODELS = {"A": stats.expon(scale=3), "B": stats.expon(scale=8)}
FORCED = [
    "birnbaum",
    "improvement_potential",
    "criticality",
    "success_criticality",
    "risk_achievement_worth",
    "risk_reduction_worth",
]
# Each is the plain system in another form.
DISGUISES = {
    "mission": (ss.PhasedMission([ss.Phase(SYSTEM, 1), ss.Phase(SYSTEM, 2)]), MODELS),
    "multi-state": (
        ss.MultiStateSystem.from_system(SYSTEM, 3),
        {kind: ss.StateModel.from_lifetimes([life, stats.expon()]) for kind, life in MODELS.items()},
    ),
    "never repaired": (ss.Repairable(SYSTEM, MODELS, 0), None),
}


@pytest.mark.parametrize("by", ["component", "type"])
@pytest.mark.parametrize("measure", FORCED)
@pytest.mark.parametrize("arguments", DISGUISES.values(), ids=DISGUISES)
def test_importance_by_forcing_is_that_of_the_plain_system(arguments, measure, by):
    found, plain = (ss.importance(*own, [0.5, 2.5], measure, by=by) for own in (arguments, (SYSTEM, MODELS)))
    assert found.iloc[:, :2].equals(plain.iloc[:, :2])
    assert_allclose(found[["lower", "upper"]], plain[["lower", "upper"]], rtol=1e-9)


def test_other_measures_and_options_are_refused():
    with pytest.raises(ss.InputError, match="a mission has no measure 'fussell_vesely'"):
        ss.importance(*DISGUISES["mission"], 1, "fussell_vesely")
    with pytest.raises(TypeError, match="unexpected keyword argument 'state'"):
        ss.reliability(SYSTEM, MODELS, 1, state=2)
    with pytest.raises(ss.InputError, match="after the mission's end"):
        ss.check_requirement(*DISGUISES["mission"], 4, 0.9)
    with pytest.raises(ss.InputError, match="give times= by name"):
        ss.reliability(DISGUISES["never repaired"][0], 8760)
    with pytest.raises(ss.InputError, match="give time="):
        ss.check_requirement(SYSTEM, MODELS, probability=0.9)


def test_the_options_of_their_own_methods_are_taken():
    top = ss.check_requirement(*DISGUISES["multi-state"], 1, 0.5, state=2)
    assert top.lower == pytest.approx(np.exp(-1) * (1 - np.expm1(-1) ** 2))
    gentle = ss.reliability(*DISGUISES["mission"], 3, phase_models={2: {"A": 1, "B": 1}})
    assert gentle.sf == pytest.approx(ss.reliability(SYSTEM, MODELS, 1).sf)


def test_a_mission_carries_the_error_of_a_shape_over_all_its_phases():
    """Only the hazard between the ages 1 and 2 counts, which no limit of the curve at one age gives."""
    logs, one = np.log([0.8, 1.1, 1.3, 1.9, 2.2, 2.6, 3.5, 4]), ss.System.from_path_sets([["a"]])
    mission = ss.PhasedMission([ss.Phase(one, 1), ss.Phase(one, 1)])
    curve = ss.reliability(mission, 1, 2, phase_models={2: {"component": ss.fit(np.exp(logs), "lognormal")}})
    rng = np.random.default_rng(0)
    sigmas = np.sqrt(8 * logs.var() / rng.chisquare(7, 400_000))
    lives = stats.norm(rng.normal(logs.mean(), sigmas / 8**0.5), sigmas)
    band = curve.confidence_band()
    limits = np.quantile(lives.sf(np.log(2)) / lives.sf(0), [0.025, 0.975])
    assert_allclose([band.lower[0], band.upper[0]], limits, atol=0.005)


def test_a_fault_tree_brings_its_models(write):
    tree = ss.read_fault_tree(
        write("pair.dft", 'toplevel "T"; "T" and "a" "b"; "a" lambda=0.1; "b" lambda=0.2;'), "event"
    )
    failed = -np.expm1([-0.3, -0.6])
    assert ss.reliability(tree, times=3).failure == pytest.approx(failed.prod())
    assert ss.reliability(tree, {"a": 0.5}, 3).failure == pytest.approx(0.5 * failed[1])
    assert ss.check_requirement(tree, time=3, failure_probability=0.12, method="bounds").status == "met"
    assert_allclose(ss.importance(tree, times=3)["lower"], failed[::-1])
    assert_allclose(ss.importance(tree, measure="structural")["lower"], 0.5)
    assert ss.survival_signature(tree).values.tolist() == [[0, 1], [1, 1]]
    with pytest.raises(ss.InputError, match="may be meant for times"):
        ss.reliability(tree, 0.5)


def test_a_repairable_system_takes_exponential_distributions_and_has_lives():
    pair = ss.Repairable(ss.System.from_formula("s -- a:b -- t"), stats.expon(scale=1), stats.gamma(1, scale=1 / 9))
    curve = ss.reliability(pair)
    assert_allclose([pair.availability().failure[0], curve.mean_life(), curve.sf[-1] < 0.005], [0.01, 6, True])
    slow, fast = np.sort(np.roots([1, -12, 2]))
    assert_allclose(curve.hazard[-1], slow)
    assert_allclose(curve.sf, (fast * np.exp(-slow * curve.times) - slow * np.exp(-fast * curve.times)) / (fast - slow))
    with pytest.raises(ss.InputError, match="repair_rate is a fit"):
        ss.Repairable(SYSTEM, 1, ss.fit([1, 2], "exponential"))
