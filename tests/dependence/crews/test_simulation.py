import math
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from scipy import stats

import survsig as ss
from survsig.dependence.crews import histories
from survsig.engine.runtime import jit
from survsig.numerics.betting_limits import betting_limits
from tests.dependence.crews.oracle import BRIDGE, MEANS, URGENCY, QueueChain, repaired

PAIR = ss.System.from_formula("s -- a:b -- t")
PART = ss.Repaired(mtbf=10, mttr=5)


def exactly(time):
    return stats.rv_discrete(values=([time], [1.0]))


def outage_limits(found, level):
    return found.summary(year=1, level=level).set_index("quantity").loc["Outages a year"].to_numpy()[1:]


@pytest.mark.parametrize("queue", ["even", "first_come", "priority"])
@pytest.mark.parametrize(("crews", "served"), [(1, URGENCY), (2, URGENCY), (1, ["valve", "pump"])])
def test_it_agrees_with_the_chain_of_the_whole_queue(queue, crews, served):
    chain = QueueChain(BRIDGE, MEANS, crews, queue, served)
    mean = chain.mean(30, 400)
    models = ss.SharedCrews(repaired(MEANS), crews, served, queue=queue)
    found = ss.simulate_availability(BRIDGE, models, (30, 400), samples=6000, rng=1)
    assert found.standard_error < 0.015 * found.unavailability
    assert found.unavailability == pytest.approx(chain.unavailability(mean), abs=4 * found.standard_error)
    lower, upper = found.limits()
    assert lower < chain.unavailability(mean) < upper < 1.15 * lower
    lower, upper = outage_limits(found, 0.9999)
    assert lower < chain.frequency(mean) < upper < 1.15 * lower


def test_one_crew_for_a_pair_with_any_repair_time_has_its_closed_form():
    repair = stats.lognorm(0.8, scale=4)
    # Each repair either ends before the other unit fails, and the crew rests, or else is followed by another.
    quiet = repair.expect(lambda time: math.exp(-time / 10))
    down = (repair.mean() - 10 * (1 - quiet)) / (repair.mean() + 5 * quiet)
    found = ss.simulate_availability(
        PAIR, ss.Repaired(mtbf=10, repair=repair, crews=1), (100, 1000), samples=3000, rng=2
    )
    assert found.unavailability == pytest.approx(down, abs=4 * found.standard_error)


def test_even_shares_depend_on_the_means_alone_in_the_long_run():
    models = {
        name: ss.Repaired(stats.weibull_min(2, scale=up / math.gamma(1.5)), stats.uniform(0, 2 * down))
        for name, (up, down) in MEANS.items()
    }
    chain = QueueChain(BRIDGE, MEANS, 1, "even")
    found = ss.simulate_availability(BRIDGE, ss.SharedCrews(models, 1, queue="even"), (500, 2000), samples=2000, rng=3)
    assert found.unavailability == pytest.approx(chain.unavailability(chain.at(np.inf)), abs=4 * found.standard_error)


@pytest.mark.parametrize(("queue", "down"), [("first_come", 4), ("priority", 6), ("even", 6)])
def test_fixed_times_follow_the_queue_and_keep_interrupted_work(queue, down):
    system = ss.System.from_formula("s -- a -- t, a -- b -- a2 -- a", types={"a": ["a"], "b": ["b"], "c": ["a2"]})
    models = {"a": ss.Repaired(exactly(10), exactly(4)), "b": ss.Repaired(exactly(11), exactly(2)), "c": 1.0}
    found = ss.simulate_availability(system, ss.SharedCrews(models, 1, ["b", "a"], queue=queue), 20, samples=2)
    assert (found.unavailability, found.outages) == (pytest.approx(down / 20), 2)


def test_parts_that_are_not_repaired_stay_failed():
    found = ss.simulate_availability(PAIR, stats.uniform(0, 10), 10, samples=4000, rng=4)
    assert found.unavailability == pytest.approx(1 / 3, abs=4 * found.standard_error)
    assert found.outages == 4000


def test_with_no_outage_the_limits_are_still_apart():
    found = ss.simulate_availability(PAIR, ss.Repaired(mtbf=1e9, mttr=1), 100, samples=1000, rng=5)
    assert found.outages == 0
    assert found.limits() == (0, pytest.approx(math.log(80) / 1000, rel=0.1))
    assert outage_limits(found, 0.95) == pytest.approx([0, math.log(40) / 1e5])


@pytest.mark.parametrize("share", [0.002, 0.03, 0.5, 0.99])
def test_the_limits_cover_the_most_skewed_values(share):
    missed = np.zeros(2)
    for ones in range(61):
        lower, upper = betting_limits((np.arange(60) < ones).astype(float), 0.05)
        missed += stats.binom.pmf(ones, 60, share) * np.array([share < lower, share > upper])
    assert (missed <= 0.05).all()


def outcome(**options):
    found = ss.simulate_availability(PAIR, ss.SharedCrews(PART, 1), 30, **{"samples": 4100, "rng": 6, **options})
    return found.unavailability, found.outages


def test_the_result_does_not_depend_on_the_workers():
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(3) as three:
        assert outcome() == outcome(executor=one) == outcome(executor=three) != outcome(rng=7)


@pytest.mark.slow
def test_processes_give_the_same_result():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert outcome(executor=pool) == outcome()


def test_running_out_of_draws_or_interpreting_changes_nothing(monkeypatch):
    monkeypatch.setattr(jit, "interpreter_allowance", -1)
    expected = outcome(samples=60)
    monkeypatch.setattr(jit, "interpreter_allowance", math.inf)
    monkeypatch.setattr(histories, "_USUAL_DRAWS", 1)
    monkeypatch.setattr(histories, "_FIRST_DRAWS", -7)
    assert outcome(samples=60) == expected


def test_the_seed_repeats_a_run():
    found = ss.simulate_availability(PAIR, PART, 30, samples=20)
    assert ss.simulate_availability(PAIR, PART, 30, samples=20, rng=found.seed).unavailability == found.unavailability


def test_endless_histories_are_refused(monkeypatch):
    monkeypatch.setattr(histories, "_MOST_DRAWS", 2000)
    with pytest.raises(ss.TooLargeError, match="shorter period"):
        ss.simulate_availability(PAIR, PART, 1e12)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"period": (5, 5)}, "period="),
        ({"period": np.inf}, "period="),
        ({"samples": 1}, "samples="),
        ({"executor": 3}, "executor="),
        ({"system": ss.survival_signature(PAIR)}, "needs a System"),
        ({"models": ss.Repaired(mtbf=(5, 10), mttr=1)}, "in place of a range"),
        ({"models": ss.Repaired(mtbf=5, mttr=1, common_cause=0.1)}, "common cause"),
        ({"models": ss.ProofTested(stats.expon(), 1)}, "ProofTested"),
        ({"models": ss.Repaired(ss.fit([1, 2, 3, 5], "weibull"), mttr=1)}, "error of its fit"),
        ({"models": ss.JointCounts("component", [0.1, 0.2, 0.7])}, "JointCounts"),
    ],
)
def test_bad_input_is_refused(change, message):
    with pytest.raises(ss.InputError, match=message):
        ss.simulate_availability(**{"system": PAIR, "models": PART, "period": 10, **change})


def test_a_standby_group_is_one_life():
    found = ss.simulate_availability(ss.System.from_formula("s -- a -- t"), ss.Standby(stats.expon()), 2, rng=8)
    expected = stats.gamma(2).expect(lambda life: 1 - life / 2, ub=2)
    assert found.unavailability == pytest.approx(expected, abs=4 * found.standard_error)
