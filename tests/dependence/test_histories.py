"""Missions, shared systems and multi-state systems of dependent components."""

import math
import random

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss
from tests import published
from tests.dependence.draws import TIES, assert_near, drawn_lives, system_lives
from tests.generalised import cases
from tests.generalised.cases import LIVES, models_for
from tests.generalised.flights import Flight

EITHER, BOTH, FIRST = (ss.System.from_formula(f"s -- {text} -- t") for text in ("a:b", "a -- b", "a"))
SCALES, SIZE = [3, 5, 11], 60_000
# The model of a type, and its lives ``[component, draw]``.
WITHIN_A_TYPE = {
    "common cause": (
        ss.BetaFactor(LIVES["A"], 0.3),
        lambda rng, n: 6 * np.minimum(rng.exponential(1 / 0.3, SIZE), rng.exponential(1 / 0.7, (n, SIZE))) ** (1 / 1.7),
    ),
    "posterior": (
        ss.Posterior(stats.weibull_min, c=2, scale=SCALES),
        lambda rng, n: rng.choice(SCALES, SIZE) * rng.weibull(2, (n, SIZE)),
    ),
    "conjugate": (
        ss.WeibullBayes([4, 7], 2, scale=5, strength=1),
        lambda rng, n: np.sqrt(rng.exponential(size=(n, SIZE)) / rng.gamma(4, 1 / (25 + 16 + 49), SIZE)),
    ),
}
FAMILIES = [*TIES, *WITHIN_A_TYPE]


def models_and_lives(family, structure, seed):
    rng, kinds = np.random.default_rng(seed), {n: kind for kind, names in structure.types.items() for n in names}
    if family in TIES:
        return TIES[family](models_for(structure)), drawn_lives(family, kinds, rng, SIZE)
    model, draw = WITHIN_A_TYPE[family]
    lives = {n: own for names in structure.types.values() for n, own in zip(names, draw(rng, len(names)), strict=True)}
    return dict.fromkeys(structure.types, model), lives


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(4))
def test_a_mission_agrees_with_direct_simulation(seed, family):
    flight = Flight(seed, swapping=seed % 2 or family == "common cause")
    mission, times = flight.mission, flight.changes[:-1] + 0.3
    models, lives = models_and_lives(family, mission, seed)
    exact = mission.reliability(models, times).sf
    for phase, time in enumerate(times):
        assert_near(exact[phase], flight.checks_passed_with(lives, time) >= 2 * phase + 2)
    risks = mission.phase_risks(models)[["fails_at_start", "fails_during"]].to_numpy().ravel()
    assert_near(risks, flight.checks_passed_with(lives, np.inf)[:, None] == np.arange(len(risks)))
    found = mission.simulate(models, times, samples=20_000, rng=seed)
    assert (abs(found.sf - exact) < 4.5 * found.standard_error).all()


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(3))
def test_shared_systems_agree_with_direct_simulation(seed, family):
    rng = random.Random(seed)
    kinds = cases.random_kinds(rng, 5)
    (one, f), (other, g) = (cases.random_system(rng, kinds, 4) for _ in range(2))
    shared = ss.SharedSystems({"X": one, "Y": other})
    models, lives = models_and_lives(family, shared, seed)
    x, y = (system_lives(works, lives)[:, None] for works in (f, g))
    question = {"working": {"X": [1, 4]}, "given_failed": {"Y": 3}}
    assert_near(shared.probability(models, working={"X": [1, 4], "Y": 3}), (x > [1, 4]) & (y > 3))
    assert_near(shared.probability(models, **question), (x > [1, 4])[y[:, 0] <= 3])
    question = {"working": {"X": 4}, "failed": {"Y": 5}}
    found = shared.probability(models, **question, samples=20_000, rng=seed)
    assert found == pytest.approx(shared.probability(models, **question), abs=4.5 * 0.5 / math.sqrt(20_000))


@pytest.mark.parametrize("family", FAMILIES)
def test_one_phase_and_one_time_are_the_ordinary_system(family):
    system, _ = cases.random_system(random.Random(4), cases.random_kinds(random.Random(1), 6))
    models, times = models_and_lives(family, system, 0)[0], [1e-9, 0.5, 4]
    expected, mission = ss.reliability(system, models, times), ss.PhasedMission([ss.Phase(system, 4)])
    assert_allclose(mission.reliability(models, times).failure, expected.failure, 1e-9)
    assert_allclose(ss.SharedSystems({"X": system}).probability(models, failed={"X": times}), expected.failure, 1e-9)
    found = mission.importance(models).set_index("component")["birnbaum"]
    assert_allclose(found[list(system.components)], ss.importance(system, models, 4)["lower"], 1e-9, 1e-15)


def test_a_frailty_has_its_closed_form_over_a_mission():
    """Both must outlive the first phase, and one the second: the Laplace transform at the sums of hazards."""
    for rate in (1e-7, 0.1, 1e4):
        mission = ss.PhasedMission([ss.Phase(BOTH, 1), ss.Phase(EITHER, 2)])
        found = mission.reliability(ss.Frailty(stats.expon(scale=1 / rate), 1), 3).sf[0]
        assert found == pytest.approx(2 / (1 + 4 * rate) - 1 / (1 + 6 * rate), rel=1e-10)


def test_importance_under_a_frailty_has_its_closed_form():
    """The whole hazard h is outlived with the chance 1 / (1 + h), and a unit of time adds 0.1 for each component."""
    found = ss.PhasedMission([ss.Phase(BOTH, 1), ss.Phase(EITHER, 2)]).importance(ss.Frailty(stats.expon(scale=10), 1))
    spared, plain = np.array([2 / 1.3 - 1 / 1.5, 1 / 1.2] * 2), 2 / 1.4 - 1 / 1.6
    assert_allclose(found["birnbaum"], spared - [0, 1 / 1.4] * 2, 1e-10)
    assert_allclose(found["improvement_potential"], spared - plain, 1e-10)


def test_a_common_cause_has_its_closed_form_over_a_mission():
    mission, model = ss.PhasedMission([ss.Phase(FIRST, 1), ss.Phase(EITHER, 2)]), ss.BetaFactor(stats.expon(), 0.25)
    own = math.exp(-0.75) * (1 - (1 - math.exp(-1.5)) * (1 - math.exp(-2.25)))
    assert mission.reliability(model, 3).sf[0] == pytest.approx(math.exp(-0.75) * own, rel=1e-13)
    alone = ss.PhasedMission([ss.Phase(FIRST, 1), ss.Phase(FIRST, 2), ss.Phase(FIRST, 0.5)])
    assert_allclose(*(alone.importance(own).iloc[:, 2:] for own in (model, stats.expon())), 1e-12)


@pytest.mark.parametrize("swapping", [False, True])
def test_importance_under_a_posterior_is_the_mean_over_its_draws(swapping):
    mission, figures = Flight(2, swapping).mission, ["birnbaum", "improvement_potential"]
    kind = next(iter(mission.types))
    each = [mission.importance(models_for(mission) | {kind: stats.weibull_min(2, scale=own)}) for own in SCALES]
    found = mission.importance(models_for(mission) | {kind: WITHIN_A_TYPE["posterior"][0]})
    assert_allclose(found[figures], np.mean([own[figures] for own in each], axis=0), 1e-11, 1e-16)


@pytest.mark.parametrize("dependence", [*TIES.values(), lambda model: ss.BetaFactor(model, 0.2)])
def test_a_box_under_a_tie_is_bounded_by_its_ends(dependence):
    mission, box = ss.PhasedMission([ss.Phase(FIRST, 1), ss.Phase(EITHER, 1)]), ss.PBox(stats.expon, scale=(2, 5))
    curve, ends = mission.reliability(dependence(box), 2), [dependence(stats.expon(scale=scale)) for scale in (2, 5)]
    assert_allclose([curve.lower, curve.upper], [mission.reliability(own, 2).sf for own in ends])
    shared = ss.SharedSystems({"first": FIRST, "either": EITHER})
    bounds = shared.probability_bounds(dependence(box), working={"first": 1, "either": 2})
    assert_allclose(bounds, [curve.lower[0], curve.upper[0]])


def test_a_frailty_acts_on_the_hazard_of_a_phase():
    mission = ss.PhasedMission([ss.Phase(BOTH, 1), ss.Phase(BOTH, 1, "burn")])
    models, own = ss.Frailty(stats.expon(scale=10), 1), {"burn": {"component": stats.expon(scale=2)}}
    assert mission.reliability(models, 2, phase_models=own).sf[0] == pytest.approx(1 / 2.2, rel=1e-10)
    found = mission.simulate(models, 2, phase_models=own, rng=0)
    assert abs(found.sf[0] - 1 / 2.2) < 4 * found.standard_error[0]


def test_too_many_cases_are_refused_and_can_be_simulated():
    line = ss.System.from_formula("s -- a -- b -- c -- t", {name: name for name in "abc"})
    mission, scales = ss.PhasedMission([ss.Phase(line, 1)]), np.linspace(2, 9, 1000)
    model = ss.Posterior(stats.expon, scale=scales)
    with pytest.raises(ss.TooLargeError, match=r"1.0e\+09 cases.* minutes: .*use simulate"):
        mission.reliability(model, 1)
    found = mission.simulate(model, 1, rng=0)
    assert abs(found.sf[0] - np.exp(-1 / scales).mean() ** 3) < 4 * found.standard_error[0]


@pytest.mark.parametrize("family", sorted(set(TIES) - {"frailty"}))
def test_a_copula_ties_multi_state_components(family):
    """A part is in state 2 for the first half of its life, so one draw gives its state at any time."""
    rng = random.Random(3)
    kinds = cases.random_kinds(rng, 4)
    parts = [ss.MultiStateSystem.component(name, kind, states=3) for name, kind in kinds.items()]
    system = ss.MultiStateSystem.combine(parts, lambda a, b, c, d: min(a + b, c + d, 3))
    halves = {"A": stats.weibull_min(1.7, scale=3), "B": stats.expon(scale=4.5)}
    models = TIES[family]({kind: ss.StateModel.from_lifetimes([LIVES[kind], halves[kind]]) for kind in system.types})
    a, b, c, d = (
        (own[:, None] > [3, 6]).sum(axis=1) for own in drawn_lives(family, kinds, np.random.default_rng(0)).values()
    )
    states = np.minimum(np.minimum(a + b, c + d), 3)
    for own in (system, system.signature()):
        assert_near(own.state_probabilities(models, 3)["probability"].to_numpy(), states[:, None] == np.arange(4))
    steps = system.importance(models, 3, state=2).query("component == 'a'")["birnbaum"].to_numpy()
    assert_near(steps, (b[:, None] == [1, 0]) & (c + d >= 2)[:, None])


@pytest.mark.parametrize("family", sorted(set(TIES) - {"frailty"}))
def test_two_states_under_a_copula_are_the_ordinary_system(family):
    system, times = published.six_components(), [1e-8, 2, 30]
    models = TIES[family]({"pump": LIVES["A"], "valve": LIVES["B"]})
    found, expected = (
        ss.MultiStateSystem.from_system(system, 2).reliability(models, times),
        ss.reliability(system, models, times),
    )
    assert_allclose([found.sf, found.failure], [expected.sf, expected.failure], 1e-9)


@pytest.mark.parametrize("family", TIES)
def test_rounding_takes_no_importance_past_1(family):
    times = np.linspace(0.1, 9, 30)
    models, mission = TIES[family](LIVES["A"]), ss.PhasedMission([ss.Phase(FIRST, 4)])
    for measure in ("birnbaum", "criticality", "fussell_vesely", "diagnostic", "conditional"):
        assert ss.importance(FIRST, models, times, measure)["upper"].between(1 - 1e-12, 1).all()
    assert mission.importance(models)[["birnbaum", "criticality"]].stack().between(1 - 1e-12, 1).all()


MISSION = ss.PhasedMission([ss.Phase(EITHER, 1), ss.Phase(FIRST, 1)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MISSION.reliability(ss.AlphaFactor(0.9, [1])), "group of 1"),
        (lambda: MISSION.reliability(ss.Frailty(ss.BetaFactor(0.9, 0.1), 1)), "dependence of its own"),
        (lambda: MISSION.reliability(ss.BetaFactor(0.9, 0.1), phase_models={2: {"component": 1}}), "use ageing="),
        (lambda: MISSION.reliability(ss.PBox.between(0.8, 0.9), phase_models={2: {"component": 1}}), "is imprecise"),
        (
            lambda: ss.MultiStateSystem.from_system(EITHER, 3).reliability(ss.Frailty([0, 0, 1], 1)),
            "use a Copula",
        ),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ss.InputError, match=message):
        call()
