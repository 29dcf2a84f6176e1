import math
import random

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss
from tests import published
from tests.generalised import cases
from tests.generalised.cases import models_for
from tests.generalised.flights import Flight

EITHER, BOTH, FIRST = (ss.System.from_formula(f"s -- {text} -- t") for text in ("a:b", "a -- b", "a"))


@pytest.mark.parametrize("swapping", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_a_mission_agrees_with_every_history(seed, swapping, any_size):
    flight = Flight(seed, swapping)
    mission, models = flight.mission, models_for(flight.mission)
    times = flight.changes[:-1] + 0.3
    expected = [flight.probabilities_of_checks(flight.survivals(t))[2 * p + 2 :].sum() for p, t in enumerate(times)]
    assert_allclose(mission.reliability(models, times).sf, expected, 1e-12)

    at_end = flight.survivals(np.inf)
    checks, risks = flight.probabilities_of_checks(at_end), mission.phase_risks(models)
    assert_allclose(risks[["fails_at_start", "fails_during"]].to_numpy().ravel(), checks[:-1], 1e-11)
    assert_allclose(risks["completed"], 1 - checks.cumsum()[1::2], 1e-10)

    signature = mission.signature()
    groups, moments = signature.groups.values(), range(flight.count)
    keys = (tuple(sum(state[n] > p for n in group) for group in groups for p in moments) for state in flight.states)
    successes = (passed == 2 * flight.count for passed in flight.passed)
    cases.assert_same_table(cases.rows_of(signature.to_frame()), cases.averages(zip(keys, successes, strict=True)))

    for row in mission.importance(models).sample(3, random_state=seed).itertuples():
        each, phase = at_end[row.component] / [1, *at_end[row.component][:-1]], int(row.phase) - 1
        forced = (np.where(np.arange(flight.count) == phase, own, each).cumprod() for own in (0, 1))
        lost, kept = (flight.probabilities_of_checks(at_end | {row.component: own})[-1] for own in forced)
        assert_allclose([row.birnbaum, row.improvement_potential], [kept - lost, kept - checks[-1]], atol=1e-13)
        assert row.criticality == pytest.approx(row.improvement_potential / checks[:-1].sum())


def test_one_phase_is_the_ordinary_system(engine_mode):
    system, models = published.hydro_plant(), published.HYDRO_MODELS
    mission, times = ss.PhasedMission([ss.Phase(system, 1)]), [0, 0.12, 1]
    assert_allclose(mission.signature().values, ss.survival_signature(system).values, 1e-14)
    assert list(mission.signature().to_frame()) == list(ss.survival_signature(system).to_frame())
    assert_allclose(mission.reliability(models, times).failure, ss.reliability(system, models, times).failure, 1e-12)
    expected = ss.importance(system, models, 1).set_index("component")["lower"]
    assert_allclose(mission.importance(models).set_index("component")["birnbaum"][expected.index], expected, 1e-12)


def test_structures_in_clashing_orders_are_joined():
    """The same grid twice, once with its links named at random, against the two as one system."""
    links, names = published.grid_links(4, 4), [f"c{number}" for number in range(24)]
    named = [dict(zip(order, links, strict=True)) for order in (names, random.Random(0).sample(names, 24))]

    frames = [
        pd.DataFrame([(*link, name) for name, link in own.items()], columns=["from", "to", "name"]) for own in named
    ]
    systems = [ss.System.from_graph(frame, (0, 15), "links") for frame in frames]
    found = ss.PhasedMission([ss.Phase(system, 1) for system in systems]).reliability(0.7, 2).sf[0]
    paths = [ss.parallel([ss.series(sorted(path)) for path in own.minimal_path_sets()]) for own in systems]
    assert found == pytest.approx(ss.reliability(ss.System.from_blocks(ss.series(paths)), 0.7).sf[0], rel=1e-12)


def test_phases_that_repeat_cost_no_more_than_one_round():
    grid, model = published.grid(5), stats.expon(scale=100)
    lenient = ss.System.from_blocks(ss.parallel(grid.components), grid.types)
    mission = ss.PhasedMission([ss.Phase(grid, 1), ss.Phase(lenient, 1)] * 15, memory="50MB")
    assert_allclose(mission.reliability(model, [12.5, 30]).failure, ss.reliability(grid, model, [12.5, 29]).failure)


def test_the_curve_jumps_at_a_change_and_the_change_belongs_to_the_later_phase():
    mission = ss.PhasedMission([ss.Phase(EITHER, 0.1), ss.Phase(EITHER, 0.2), ss.Phase(BOTH, 0.7)])
    curve, failed = mission.reliability(stats.expon()), -math.expm1(-0.3)
    (change,) = np.flatnonzero(curve.times == 0.3)
    assert_allclose(curve.sf[change - 1 : change + 1], [1 - failed**2, (1 - failed) ** 2])
    assert mission.phase_risks(stats.expon())["fails_at_start"][2] == pytest.approx(2 * failed * (1 - failed))
    assert (curve.times[-1], mission.duration) == (1, 1)


def test_small_risks_and_importances_keep_their_digits():
    system = ss.System.from_formula("s -- a -- b:c:d -- t", {"weak": "a", "strong": list("bcd")})
    models = {"weak": stats.expon(scale=100), "strong": stats.expon(scale=1e12)}
    mission = ss.PhasedMission([ss.Phase(system, 1), ss.Phase(system, 1)])
    assert mission.importance(models)["birnbaum"].iloc[-1] == pytest.approx(4e-24 * math.exp(-0.02), rel=1e-9, abs=0)
    assert mission.reliability(models | {"weak": 1}, 2).failure[0] == pytest.approx(8e-36, rel=1e-9, abs=0)


def test_models_may_change_by_phase():
    mission = ss.PhasedMission([ss.Phase(FIRST, 1, "taxi"), ss.Phase(FIRST, 2, "climb"), ss.Phase(FIRST, 1, "land")])
    own = {"climb": {"component": stats.weibull_min(2, scale=10)}, "land": {"component": 0.9}}
    curve = mission.reliability(stats.expon(scale=50), [1, 2, 3, 4], phase_models=own)
    assert_allclose(curve.sf, np.exp(-0.02 - np.array([0, 0.03, 0.08, 0.08])) * [1, 1, 1, 0.9])


@pytest.mark.parametrize("cruise", [5, 7400, 7440, 10_000])
def test_a_phase_has_its_hazard_where_its_model_has_underflowed(cruise):
    mission = ss.PhasedMission([ss.Phase(BOTH, cruise), ss.Phase(BOTH, 0.1, "burn")])
    own, expected = {"burn": {"component": stats.expon(scale=10)}}, math.exp(-2 * (cruise / 1e6 + 0.01))
    models = {"models": stats.expon(scale=1e6), "times": mission.duration, "phase_models": own}
    assert mission.reliability(**models).sf[0] == pytest.approx(expected, rel=1e-10)
    found = mission.simulate(**models, rng=0)
    assert abs(found.sf[0] - expected) < 4 * found.standard_error[0]


def test_a_model_that_a_phase_replaces_does_not_count_there():
    mission = ss.PhasedMission([ss.Phase(FIRST, 1000, "stored"), ss.Phase(FIRST, 0.1)])
    curve = mission.reliability(
        stats.weibull_min(2, scale=30), [1000, 1000.1], phase_models={"stored": {"component": 0.999}}
    )
    assert_allclose(curve.sf, [0.999, 0.999 * math.exp(-200.01 / 900)], 1e-9)


def test_a_sum_of_durations_does_not_miss_the_jump():
    mission = ss.PhasedMission([ss.Phase(EITHER, 0.1), ss.Phase(EITHER, 0.7), ss.Phase(BOTH, 1)])
    assert 0.1 + 0.7 < 0.8
    assert mission.reliability(stats.expon(), 0.1 + 0.7).sf[0] == pytest.approx(math.exp(-1.6))


def test_importance_with_swaps_keeps_its_digits():
    """To first order, the mission fails only if the one part in use fails in the last phase."""
    mission = ss.PhasedMission([ss.Phase(EITHER, 1), ss.Phase(FIRST, 1, swaps=[("a", "b")])])
    found = mission.importance(stats.expon(scale=1e17)).set_index(["component", "phase"])
    assert found.loc["a", "2"]["criticality"] == pytest.approx(1)
    assert found.loc["b", "2"]["birnbaum"] == pytest.approx(1e-17, rel=1e-9, abs=0)


def test_speeds_by_type_and_component_split_the_groups():
    system = ss.System.from_formula("s -- a -- b -- c -- t", {"pump": list("abc")})
    first = ss.System.from_formula("s -- a -- t", {"pump": "a"})
    mission = ss.PhasedMission([ss.Phase(first, 1, idle={"pump": 0}), ss.Phase(system, 1, ageing={"pump": 2, "a": 3})])
    assert mission.signature().groups == {"pump like a": ("a",), "pump like b": ("b", "c")}
    assert mission.signature().cells("pump like a").to_numpy().tolist() == [[0, 0], [1, 0], [1, 1]]
    assert mission.reliability(stats.expon(), 2).sf[0] == pytest.approx(math.exp(-8))


def test_a_box_is_bounded_by_its_ends():
    mission, times = ss.PhasedMission([ss.Phase(FIRST, 1, idle=0.5), ss.Phase(EITHER, 1)]), [0.5, 1, 2]
    curve = mission.reliability(ss.PBox(stats.expon, scale=(2, 5)), times)
    ends = [mission.reliability(stats.expon(scale=scale), times).sf for scale in (2, 5)]
    assert_allclose([curve.lower, curve.upper], ends)


@pytest.mark.parametrize("swapping", [False, True])
def test_simulation_agrees_with_the_exact_curve(swapping):
    mission = Flight(3, swapping).mission
    times = np.linspace(0, mission.duration, 7)
    found = mission.simulate(models_for(mission), times, samples=20_000, rng=1)
    assert (abs(found.sf - mission.reliability(models_for(mission), times).sf) < 4 * found.standard_error).all()


def test_simulation_gives_the_bounds_of_npi():
    tested, mission = ss.NPI([1, 2, 3, 5, 8]), ss.PhasedMission([ss.Phase(EITHER, 2.5), ss.Phase(BOTH, 1.5)])
    found, exact = mission.simulate(tested, 4, samples=4000, rng=2), ss.reliability(BOTH, tested, 4)
    assert abs(found.lower - exact.lower) < 4 * found.lower_error
    assert abs(found.upper - exact.upper) < 4 * found.upper_error


def test_a_table_out_of_reach_is_refused_with_its_size_and_the_curve_is_not():
    system = ss.System.from_blocks(ss.series(range(60)), {kind: range(kind, 60, 6) for kind in range(6)})
    mission = ss.PhasedMission([ss.Phase(system, 1)] * 3)
    with pytest.raises(ss.TooLargeError, match=f"{286**6:,} cells needs at least"):
        mission.signature()
    assert mission.reliability(stats.expon(scale=100), 3).sf[0] == pytest.approx(math.exp(-1.8))


def two_phases(**second):
    return ss.PhasedMission([ss.Phase(EITHER, 1), ss.Phase(FIRST, 1, **second)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ss.PhasedMission([]), "at least one"),
        (lambda: ss.Phase(BOTH, 0), "duration 0"),
        (lambda: ss.PhasedMission([ss.Phase(ss.survival_signature(BOTH), 1)]), "phase '1' needs a System"),
        (lambda: ss.PhasedMission([ss.Phase(ss.System.from_function(lambda x: not x["a"], ["a"]), 1)]), "monotone"),
        (
            lambda: ss.PhasedMission([ss.Phase(BOTH, 1), ss.Phase(ss.System.from_blocks("a", {"x": "a"}), 1)]),
            "has the type",
        ),
        (lambda: ss.PhasedMission([ss.Phase(BOTH, 1, swaps=[("a", "b")])]), "no phase before it"),
        (lambda: two_phases(name="1"), "more than one phase"),
        (lambda: two_phases(ageing={"b": 2}), "phase '2': ageing names 'b', which is idle"),
        (lambda: two_phases(idle={"z": 2}), "no type or component"),
        (lambda: two_phases(idle=-1), "0 or more"),
        (lambda: two_phases(swaps=("a", "b")), "list of pairs"),
        (lambda: two_phases(swaps=[("a", "z")]), "phase '2': there is no component 'z'"),
        (lambda: two_phases(swaps=[("a", "b")], idle=0), "must age alike"),
        (lambda: two_phases(swaps=[("a", "b")]).reliability(ss.PBox.between(0.8, 0.9)), "no bounds"),
        (lambda: two_phases().reliability(0.9, 2.1), "after the mission's end"),
        (lambda: two_phases().reliability(ss.JointCounts("component", [0, 0, 1])), "one time only"),
        (lambda: two_phases().reliability(0.9, phase_models={"3": {}}), "no phase"),
        (lambda: two_phases().importance(ss.PBox.between(0.8, 0.9)), "precise models"),
        (lambda: two_phases(idle=0).simulate(ss.BetaFactor(0.9, 0.1)), "age differently"),
        (lambda: two_phases().simulate(ss.Bayes([1, 2], {0: 2, 1: 1})), "give a constant prior"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ss.InputError, match=message):
        call()
