import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss
from tests.analysis.repair import chains

TIMES = np.array([0, 0.3, 10, 500])
PAIR = ss.System.from_formula("s -- a:b -- t", {"pump": ["a", "b"]})
BRIDGE = ss.System.from_formula("s -- a -- b -- t, s -- c -- d -- t, a -- e -- d, c -- e -- b", {"a": list("abcde")})
PUMP = ss.Repaired(mtbf=100, mttr=5)


def voting(size, working):
    return ss.System.from_blocks(ss.k_out_of_n(*(f"c{number}" for number in range(size)), working=working))


def assert_is(curve, chain):
    assert_allclose(curve.failure, chains.failures(chain, curve.times), rtol=1e-7, atol=1e-15)
    assert curve.mean_life() == pytest.approx(chains.mean(chain), rel=1e-7)


@pytest.mark.parametrize("seed", range(10))
def test_independent_components_are_exact(seed):
    system = chains.random_system(np.random.default_rng(seed), 6, types=2)
    other, repair = (stats.expon(scale=300), 0) if seed % 2 else (ss.Repaired(mtbf=300, mttr=1), 1)
    curve = ss.reliability(system, {"a": PUMP, "b": other}, TIMES)
    assert_is(curve, chains.generator(system, {"a": (0.01, 0.2), "b": (1 / 300, repair)}))


@pytest.mark.parametrize("system", [BRIDGE, voting(5, 2)])
@pytest.mark.parametrize(("crews", "share"), [(1, 0), (2, 0), (1, 0.2), (None, 0.2)])
def test_crews_and_common_causes_are_exact(system, crews, share):
    curve = ss.reliability(system, ss.Repaired(mtbf=20, mttr=5, crews=crews, common_cause=share), TIMES)
    chain = chains.generator(system, dict.fromkeys(system.types, ((1 - share) / 20, 0.2)), crews, share / 20)
    assert_is(curve, chain)
    assert chains.failures(chain, [curve.b_life(10)])[0] == pytest.approx(0.1)


def test_two_hundred_components_with_two_crews_are_exact():
    steps = []
    for failed in range(21):
        steps.append((1 + min(failed, 2) / 4 * (steps[-1] if steps else 0)) / ((200 - failed) / 1000))
    curve = ss.reliability(voting(200, 180), ss.Repaired(mtbf=1000, mttr=4, crews=2), 1)
    assert curve.mean_life() == pytest.approx(sum(steps), rel=1e-10)


def test_a_large_repairable_that_counts_is_exact():
    steps = []
    for failed in range(21):
        steps.append((1 + failed * (steps[-1] if steps else 0)) / ((60 - failed) * 0.1))
    assert ss.Repairable(voting(60, 40), 0.1, 1).mean_time_to_failure() == pytest.approx(sum(steps), rel=1e-10)


def test_load_sharing_hastens_the_second_failure():
    curve = ss.reliability(PAIR, ss.Repaired(mtbf=100, mttr=5, load_sharing=1), TIMES)
    assert_is(curve, np.array([[-0.02, 0.02, 0], [0.2, -0.22, 0.02], [0, 0, 0]]))


@pytest.mark.parametrize("crews", [None, 1])
def test_ranges_are_taken_at_their_corners(crews):
    system = voting(4, 2)
    curve = ss.reliability(system, ss.Repaired(mtbf=(50, 100), mttr=(2, 5), crews=crews), TIMES)
    for found, rates in [(curve.failure_upper, (0.02, 0.2)), (curve.failure_lower, (0.01, 0.5))]:
        chain = chains.generator(system, dict.fromkeys(system.types, rates), crews)
        assert_allclose(found, chains.failures(chain, TIMES), rtol=1e-7, atol=1e-15)


def test_a_signature_is_exact_only_if_the_counts_decide():
    assert_is(ss.reliability(ss.survival_signature(PAIR), PUMP, TIMES), chains.generator(PAIR, {"pump": (0.01, 0.2)}))
    curve = ss.reliability(ss.survival_signature(BRIDGE), PUMP, TIMES)
    chains.assert_encloses(curve, chains.failures(chains.generator(BRIDGE, {"a": (0.01, 0.2)}), TIMES))
    with pytest.raises(ss.InputError, match="no single mean_life"):
        curve.mean_life()


def test_a_fitted_rate_has_the_limits_of_a_repairable():
    fitted = ss.fit([80, 120, 60, 200, 40], "exponential")
    found = ss.reliability(PAIR, ss.Repaired(fitted, mttr=5), 300).confidence_band()
    expected = ss.reliability(ss.Repairable(PAIR, fitted, 0.2), times=300).confidence_band()
    assert_allclose([found.lower, found.upper], [expected.lower, expected.upper])
    assert found.lower < found.upper - 0.1
    plain = ss.Repairable(PAIR, 1 / 100, 0.2)
    assert ss.Repairable(PAIR, fitted, 0.2).mean_down_time() == pytest.approx(plain.mean_down_time())


def test_a_fit_that_cannot_be_carried_gives_no_verdict():
    fitted = ss.fit([80, 120, 60, 200, 40], "exponential")
    with pytest.raises(ss.InputError, match="give the fit's distribution"):
        ss.check_requirement(PAIR, ss.Repaired(fitted, mttr=5, crews=1), 300, 0.5)
    assert ss.check_requirement(PAIR, ss.Repaired(fitted.distribution, mttr=5, crews=1), 300, 0.5).status == "met"


def test_verdicts_and_draws_are_of_the_first_failure():
    chain = chains.generator(PAIR, {"pump": (0.01, 0.2)})
    failed = chains.failures(chain, [500])[0]
    verdict = ss.check_requirement(PAIR, PUMP, 500, 0.99)
    assert (verdict.status, verdict.failure_upper) == ("not met", pytest.approx(failed))
    simulated = ss.simulate(PAIR, PUMP, 500, samples=2000, rng=0)
    assert abs(simulated.failure[0] - failed) < 4 * simulated.standard_error[0]
    lives = ss.sample_lifetimes(PAIR, PUMP, 400, rng=0)
    assert lives.mean() == pytest.approx(chains.mean(chain), rel=0.2)


@pytest.mark.parametrize(
    "whole", [ss.SharedSystems({"one": PAIR, "two": PAIR}), ss.MultiStateSystem.from_system(PAIR, 2)]
)
def test_what_comes_to_a_binary_system_has_its_first_failure(whole):
    curve = ss.reliability(whole, PUMP, TIMES)
    assert_is(curve, chains.generator(PAIR, {"pump": (0.01, 0.2)}))


def test_a_system_that_never_works_has_failed():
    assert ss.reliability(BRIDGE.condition(failed=["a", "c"]), PUMP, [0, 5]).sf.tolist() == [0, 0]


def mission():
    return ss.PhasedMission([ss.Phase(PAIR, 10, "out"), ss.Phase(PAIR, 10, "back")])


FINAL = {
    "sensitivity": lambda: ss.sensitivity(PAIR, PUMP, 10),
    "imprecision": lambda: ss.imprecision(PAIR, PUMP, 10),
    "remaining_life": lambda: ss.remaining_life(PAIR, PUMP, 10, age=5),
    "redundancy_gain": lambda: ss.redundancy_gain(PAIR, PUMP, 10),
    "outlives": lambda: ss.outlives(PAIR, PAIR, PUMP),
    "allocate": lambda: ss.allocate(PAIR, {"pump": {"good": ss.Grade(PUMP, 1)}}, 10, cost=10),
    "interactions": lambda: ss.simulate_interactions(PAIR, PUMP, 10, load=1),
    "frailty": lambda: ss.reliability(PAIR, ss.Frailty(PUMP, 0.5), 10),
    "copula": lambda: ss.availability(PAIR, ss.Copula(PUMP, "gaussian", 0.5), 10),
    "bounds": lambda: ss.reliability(PAIR, PUMP, 10, method="bounds"),
    "mission": lambda: ss.reliability(mission(), PUMP, 15),
    "phase": lambda: ss.reliability(mission(), stats.expon(), 15, phase_models={"back": {"pump": PUMP}}),
    "shared": lambda: ss.SharedSystems({"one": PAIR}).probability(PUMP, working={"one": 10}),
    "swap_gain": lambda: ss.swap_gain(PAIR, PUMP, 10, swaps=[("a", "b")]),
    "state_probabilities": lambda: ss.MultiStateSystem.from_system(PAIR, 2).state_probabilities(PUMP, 10),
    "states": lambda: ss.StateModel.from_lifetimes([PUMP, PUMP]),
}


@pytest.mark.parametrize("name", FINAL)
def test_no_availability_passes_for_a_reliability(name):
    with pytest.raises(ss.InputError, match="takes each failure to be final"):
        FINAL[name]()


@pytest.mark.parametrize("wrap", [ss.Standby, ss.LoadSharing, lambda model: ss.BetaFactor(model, 0.1), ss.ageing])
def test_a_restored_model_is_no_life(wrap):
    with pytest.raises(ss.InputError):
        wrap(PUMP)


def test_a_verdict_on_bounds_does_not_blame_the_data():
    plant = ss.System.from_blocks(ss.series(*(ss.parallel(f"a{n}", f"b{n}", f"c{n}") for n in range(20))))
    model = ss.Repaired(mtbf=2000, mttr=10)
    curve = ss.reliability(plant, model, 8760)
    verdict = ss.check_requirement(plant, model, 8760, float(curve.lower[0] + curve.upper[0]) / 2)
    assert (verdict.status, verdict.doubt) == ("undecided", "method")
    assert verdict.statement.startswith("These are sure bounds")
