"""What is out of reach is refused early, and what is within reach is not."""

import math
import random

import numpy as np
import pytest
from scipy import stats

import survsig as ss
from survsig.engine.mdd import early_refusal, forecast
from survsig.engine.runtime import job
from survsig.engine.runtime.job import Job

LIFE = stats.expon(scale=1000)


def grid(rows, columns, first=0, seed=None, types=1):
    """Crossed from left to right. A seed deals the names at random."""
    names = list(range(first, first + rows * columns))
    if seed is not None:
        random.Random(seed).shuffle(names)
    at = np.reshape(names, (rows, columns))
    links = [*zip(at[:, :-1].flat, at[:, 1:].flat, strict=True), *zip(at[:-1].flat, at[1:].flat, strict=True)]
    links += [("s", name) for name in at[:, 0]] + [(name, "t") for name in at[:, -1]]
    kinds = {kind: [name for name in names if name % types == kind] for kind in range(types)}
    return ss.System.from_graph([(str(a), str(b)) for a, b in links], types=kinds)


def mission(systems, memory):
    return ss.PhasedMission([ss.Phase(system, 1) for system in systems], memory=memory)


@pytest.fixture
def wary(monkeypatch):
    """Small diagrams get the care of large ones, whatever the speed of the machine."""
    monkeypatch.setattr(early_refusal, "QUIET_SECONDS", 0)
    monkeypatch.setattr(early_refusal, "HEAD_START_SECONDS", math.inf)
    monkeypatch.setattr(forecast, "LEAST_TELLING_BYTES", 3e5)


def chain_by_rows(count, works):
    """Grids of three rows, each beginning with the last row of the one before: a product of transfer matrices."""
    one, states = grid(3, 3), (np.arange(512)[:, None] >> np.arange(9)) & 1
    weights = np.where(states, works, 1 - works)
    crosses = np.array([one.evaluate(np.flatnonzero(state).tolist()) for state in states])
    transfer = (crosses * weights[:, 3:].prod(axis=1)).reshape(8, 8, 8).sum(axis=1)
    return (np.linalg.matrix_power(transfer, count) @ weights[:8, :3].prod(axis=1)).sum()


@pytest.mark.parametrize("is_shuffled", [False, True])
def test_a_long_chain_of_systems_stays_narrow(is_shuffled):
    links, expected = [grid(3, 3, 6 * place) for place in range(20)], chain_by_rows(20, 0.9)
    if is_shuffled:
        random.Random(0).shuffle(links)
    shared = ss.SharedSystems(dict(enumerate(links)), memory="50MB")
    assert shared.probability(0.9, working={place: place for place in range(20)}) == pytest.approx(expected)
    assert ss.reliability(shared.to_system(), 0.9, memory="50MB").sf[0] == pytest.approx(expected)
    assert mission(links, "50MB").reliability(0.9, 20).sf[0] == pytest.approx(expected)
    assert ss.MultiStateSystem.combine(links, "min", memory="50MB").reliability(0.9).sf[0] == pytest.approx(expected)


@pytest.mark.parametrize("need", [lambda n: 3 * math.log(n), lambda n: n / 3, lambda n: 2 * n**0.5])
@pytest.mark.parametrize("odd_run", [0, -3, 3])
def test_a_forecast_encloses_steady_growth_in_spite_of_an_odd_run(need, odd_run):
    needs = {count: need(count) + odd_run * (count == 26) for count in range(10, 41, 4)}
    found = forecast.extrapolated(needs, 38, 90)
    assert need(38) < found.low < need(90) <= found.high + 1e-9


def shuffled(rows, columns, count, types=1):
    return [grid(rows, columns, seed=seed, types=types) for seed in range(count)]


def swapped(side, size, stride, count):
    names = random.Random(0).sample(range(side**2), side**2)
    return ss.with_swaps(grid(side, side), [names[start * stride :][:size] for start in range(count)])


def with_transitions(side, pairs, memory):
    phases = [ss.Phase(own, 1, swaps=pairs if place else ()) for place, own in enumerate(shuffled(side, side, 3))]
    return ss.PhasedMission(phases, memory=memory)


def all_work(systems, memory):
    shared = ss.SharedSystems(dict(enumerate(systems)), memory=memory)
    return shared.probability(LIFE, working={place: place + 1 for place in range(len(systems))})


HOPELESS = {
    "many unlike phases": lambda memory: mission(shuffled(5, 5, 12), memory).reliability(LIFE),
    "no order in common": lambda memory: mission(shuffled(8, 8, 2), memory).phase_risks(LIFE),
    "swaps at transitions": lambda memory: with_transitions(7, [(0, 1)], memory).reliability(LIFE),
    "shared systems": lambda memory: all_work(shuffled(7, 7, 4), memory),
    "as one system": lambda memory: ss.reliability(
        ss.SharedSystems(dict(enumerate(shuffled(8, 8, 4)))).to_system(2), 0.9, memory=memory
    ),
    "many states": lambda memory: ss.MultiStateSystem.from_system(grid(9, 9), 6, memory=memory),
    "subsystems": lambda memory: ss.MultiStateSystem.combine(shuffled(8, 8, 4), "sum", memory=memory),
    "pairs of swaps": lambda memory: ss.reliability(swapped(9, 2, 2, 40), 0.9, memory=memory),
    "groups of swaps": lambda memory: ss.reliability(swapped(9, 4, 4, 20), 0.9, memory=memory),
    "a chain of swaps": lambda memory: ss.reliability(swapped(9, 2, 1, 80), 0.9, memory=memory),
    "counting": lambda memory: mission(shuffled(7, 7, 2, types=3), memory).signature(),
}


@pytest.mark.usefixtures("wary")
@pytest.mark.parametrize("name", HOPELESS)
def test_a_hopeless_job_is_refused_by_a_forecast(name):
    with pytest.raises(ss.TooLargeError, match=r"would need about .+ to .+ \(forecast from \d+ of its \d+ components"):
        HOPELESS[name]("300MB")


@pytest.mark.usefixtures("wary")
@pytest.mark.slow
def test_a_job_too_close_to_call_stops_at_the_budget_with_its_forecast():
    with pytest.raises(ss.TooLargeError, match=r"forecast at up to [\d.]+ GB, needs at least"):
        ss.MultiStateSystem.from_system(grid(8, 8), 6, memory="1GB")


WITHIN_REACH = {
    "unlike phases": lambda memory: mission(shuffled(4, 5, 4), memory).reliability(LIFE, 4),
    "states": lambda memory: ss.MultiStateSystem.from_system(grid(7, 7), 3, memory=memory),
    "swaps": lambda memory: ss.reliability(swapped(6, 2, 2, 9), 0.9, memory=memory),
    "counting": lambda memory: mission(shuffled(4, 4, 3, types=2), memory).signature(),
}


@pytest.mark.parametrize("name", WITHIN_REACH)
def test_a_job_that_fits_twice_over_is_not_refused(name, monkeypatch, request):
    needs = []
    with monkeypatch.context() as patch:
        patch.setattr(early_refusal, "QUIET_SECONDS", math.inf)
        patch.setattr(Job, "allows", lambda _, size: needs.append(size) or True)
        WITHIN_REACH[name](None)
    request.getfixturevalue("wary")
    WITHIN_REACH[name](2 * max(needs))
    with pytest.raises(ss.TooLargeError):
        WITHIN_REACH[name](max(needs) / 2)


@pytest.mark.usefixtures("wary")
def test_a_budget_above_the_free_memory_overrides_a_forecast(monkeypatch):
    monkeypatch.setattr(job, "free_memory", lambda: 50e6)
    with pytest.raises(ss.TooLargeError, match="would need about"):
        HOPELESS["many unlike phases"](None)
    with pytest.raises(ss.TooLargeError, match=r"needs at least .*all that is free"):
        HOPELESS["many unlike phases"](1e30)


@pytest.mark.usefixtures("wary")
def test_a_diagram_that_grows_steadily_and_fits():
    stages = [ss.System.from_blocks(ss.parallel(2 * place, 2 * place + 1)) for place in range(60)]
    expected = math.prod(1 - LIFE.cdf(end) ** 2 for end in range(1, 61))
    assert mission(stages, "30MB").reliability(LIFE, 60).sf[0] == pytest.approx(expected)


def test_a_mission_beyond_reach_can_be_simulated():
    """With plain probabilities, it succeeds if every system works on the same states."""
    systems, draws = shuffled(6, 6, 8), np.random.default_rng(1).random((1000, 36)) < 0.75
    direct = np.mean([all(own.evaluate(np.flatnonzero(up).tolist()) for own in systems) for up in draws])
    found = mission(systems, "30MB").simulate(0.75, 8, rng=0)
    assert found.sf[0] == pytest.approx(direct, abs=4 * math.sqrt(direct * (1 - direct) * 1.1e-3))
