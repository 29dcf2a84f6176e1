import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import survsig as ss
from survsig.dependence.crews import chain, transient
from tests.dependence.crews.oracle import BRIDGE, MEANS, URGENCY, QueueChain, repaired

TIMES = [0, 0.5, 7, 60, 900]


def summary(system, models):
    return ss.availability(system, models).summary(year=1).set_index("quantity")


def parallel(**sizes):
    types = {name: [f"{name}{number}" for number in range(size)] for name, size in sizes.items()}
    return ss.System.from_formula(f"s -- {':'.join(itertools.chain(*types.values()))} -- t", types=types)


def unavailability(system, models, times=None):
    return ss.availability(system, models, times).failure_upper


@pytest.mark.parametrize("dense_states", [0, 400])
@pytest.mark.parametrize("queue", ["even", "priority"])
@pytest.mark.parametrize(("crews", "served"), [(1, URGENCY), (2, URGENCY), (5, URGENCY), (1, ["tie", "pump"])])
def test_it_agrees_with_the_chain_of_all_components(queue, crews, served, dense_states, monkeypatch):
    monkeypatch.setattr(transient, "MOST_DENSE_STATES", dense_states)
    whole = QueueChain(BRIDGE, MEANS, crews, queue, served)
    models = ss.SharedCrews(repaired(MEANS), crews, served, queue=queue)
    expected = [whole.unavailability(whole.at(time)) for time in [*TIMES, np.inf]]
    assert unavailability(BRIDGE, models, [*TIMES, 1e200]) == pytest.approx(expected, rel=1e-9)
    found = summary(BRIDGE, models)
    assert found.lower["Unavailability"] == pytest.approx(expected[-1], rel=1e-11)
    assert found.lower["Outages a year"] == pytest.approx(whole.frequency(whole.at(np.inf)), rel=1e-11)


def test_the_mean_over_a_period():
    whole = QueueChain(BRIDGE, MEANS, 1, "even")
    found = ss.availability(BRIDGE, ss.SharedCrews(repaired(MEANS), 1, queue="even")).mean(3, 80)
    assert 1 - found.lower == pytest.approx(whole.unavailability(whole.mean(3, 80)), rel=1e-7)


@pytest.mark.parametrize("crews", [1, 2])
def test_order_of_arrival_is_exact_only_where_it_is_like_even_shares(crews):
    means = {name: (up, 6.0) for name, (up, _) in MEANS.items()}
    whole = QueueChain(BRIDGE, means, crews, "first_come")
    models = ss.SharedCrews(repaired(means), crews, queue="first_come")
    found = summary(BRIDGE, models)
    assert found.lower["Unavailability"] == pytest.approx(whole.unavailability(whole.at(np.inf)), rel=1e-11)
    assert found.lower["Outages a year"] == pytest.approx(whole.frequency(whole.at(np.inf)), rel=1e-11)
    with pytest.raises(ss.InputError, match="only in the long run"):
        unavailability(BRIDGE, models, 5)
    with pytest.raises(ss.InputError, match=r"same mean repair time.*simulate_availability"):
        unavailability(BRIDGE, ss.SharedCrews(repaired(MEANS), crews, queue="first_come"))
    means = dict.fromkeys(MEANS, (30.0, 6.0))
    whole = QueueChain(BRIDGE, means, crews, "first_come")
    found = unavailability(BRIDGE, ss.SharedCrews(repaired(means), crews, queue="first_come"), 9)
    assert found == pytest.approx(whole.unavailability(whole.at(9)), rel=1e-9)


@pytest.mark.parametrize("queue", ["even", "priority"])
@pytest.mark.parametrize("size", [4, 22])
@pytest.mark.parametrize("mtbf", [Fraction(10**6), Fraction(1, 10**6)])
def test_small_probabilities_keep_their_digits(queue, size, mtbf):
    """Two types that are alike are one birth-and-death chain, whatever the queue."""
    weights = [Fraction(1)]
    for failed in range(1, 2 * size + 1):
        weights.append(weights[-1] * (2 * size - failed + 1) / mtbf / min(failed, 2))
    system = parallel(a=size, b=size)
    models = ss.SharedCrews(ss.Repaired(mtbf=float(mtbf), mttr=1), 2, ["b", "a"], queue=queue)
    expected = float(weights[-1] / sum(weights))
    assert unavailability(system, models) == pytest.approx(expected, rel=1e-10, abs=0)
    assert unavailability(system, models, 500) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("size", [4, 22])
def test_an_early_time_keeps_its_digits(size):
    models = ss.SharedCrews(ss.Repaired(mtbf=100, mttr=1), 2 * size)
    expected = (-np.expm1(-1.01e-3) / 101) ** (2 * size)
    assert unavailability(parallel(a=size, b=size), models, 1e-3) == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize("queue", ["even", "priority"])
def test_ranges_bound_every_corner(queue):
    ranges = {name: ((up, 2 * up), (down, 3 * down)) for name, (up, down) in MEANS.items()}
    found = ss.availability(BRIDGE, ss.SharedCrews(repaired(ranges), 1, URGENCY, queue=queue), [20, np.inf])
    values = []
    for corner in itertools.product(*(itertools.product(*own) for own in ranges.values())):
        whole = QueueChain(BRIDGE, dict(zip(ranges, corner, strict=True)), 1, queue)
        values.append([1 - whole.unavailability(whole.at(time)) for time in (20, np.inf)])
    assert found.lower == pytest.approx(np.min(values, axis=0))
    assert found.upper == pytest.approx(np.max(values, axis=0))


def test_two_teams_of_crews():
    models = ss.SharedCrews(ss.SharedCrews(repaired(MEANS), 1, ["pump", "valve"], queue="even"), 1, "tie")
    whole = QueueChain(BRIDGE, MEANS, 1, "even", ["pump", "valve"])
    found = unavailability(ss.survival_signature(BRIDGE), models)
    assert found == pytest.approx(whole.unavailability(whole.at(np.inf)))


def test_too_many_counts_point_to_the_simulation(monkeypatch):
    system = parallel(**{f"part{number}_": 1 for number in range(60)})
    models = ss.SharedCrews(ss.Repaired(mtbf=1, mttr=5), 2)
    with pytest.raises(ss.TooLargeError, match="simulate_availability"):
        ss.availability(system, models)
    assert 0.5 < ss.simulate_availability(system, models, (20, 100), samples=20, rng=1).unavailability < 0.8
    monkeypatch.setattr(chain, "_MOST_WORK", 10)
    with pytest.raises(ss.TooLargeError, match="queue='even'"):
        unavailability(BRIDGE, ss.SharedCrews(repaired(MEANS), 1, URGENCY, queue="priority"))
    monkeypatch.setattr(transient, "_MOST_WORK", 10)
    with pytest.raises(ss.TooLargeError, match="long run"):
        unavailability(BRIDGE, ss.SharedCrews(repaired(MEANS), 1, queue="even"), 5)


@pytest.mark.parametrize(
    ("pump", "options", "message"),
    [
        (stats.expon(), {}, "cannot serve the type 'pump'"),
        (ss.Repaired(mtbf=9, mttr=1, crews=1), {}, "'pump' has crews of its own"),
        (ss.Repaired(mtbf=9, mttr=1, common_cause=0.1), {}, "'pump' has a common cause"),
        (ss.Repaired(stats.weibull_min(2), mttr=1), {}, "'pump' has others.*simulate_availability"),
        (ss.Repaired(ss.fit([1, 2, 3, 5], "exponential"), mttr=1), {}, "error of the fit"),
        (ss.Repaired(mtbf=9, mttr=1), {"crews": 0}, "crews=0"),
        (ss.Repaired(mtbf=9, mttr=1), {"queue": "fifo"}, "first_come"),
        (ss.Repaired(mtbf=9, mttr=1), {"queue": "priority"}, "needs an order"),
        (ss.Repaired(mtbf=9, mttr=1), {"queue": "priority", "types": {"pump", "tie"}}, "no order"),
        (ss.Repaired(mtbf=9, mttr=1), {"types": ["pumps"]}, "no type"),
    ],
)
def test_bad_input_is_refused(pump, options, message):
    with pytest.raises(ss.InputError, match=message):
        ss.availability(BRIDGE, ss.SharedCrews({**repaired(MEANS), "pump": pump}, **{"crews": 1, **options}))


@pytest.mark.parametrize("panel", [1, 4, 7])
def test_elimination_is_the_same_in_panels_of_any_size(panel, monkeypatch):
    monkeypatch.setattr(chain, "_PANEL", panel)
    whole = QueueChain(BRIDGE, MEANS, 1, "priority")
    found = unavailability(BRIDGE, ss.SharedCrews(repaired(MEANS), 1, URGENCY, queue="priority"))
    assert found == pytest.approx(whole.unavailability(whole.at(np.inf)), rel=1e-11)


def test_crews_with_nothing_left_to_serve():
    system = BRIDGE.condition(working=["e"])
    models = ss.SharedCrews(repaired(MEANS), 1, ["tie"], queue="priority")
    assert unavailability(system, models, [5, np.inf]) == pytest.approx(
        unavailability(system, repaired(MEANS), [5, np.inf])
    )


def test_it_agrees_with_repyability():
    """The value is its mean_unavailability with repair_crews=2, in version 0.15."""
    types = {"a": ["a1", "a2"], "b": ["b1", "b2"], "c": ["c1", "c2"]}
    system = ss.System.from_formula("s -- a1:a2 -- b1:b2 -- c1:c2 -- t", types=types)
    models = ss.SharedCrews(repaired({"a": (1000, 20), "b": (400, 20), "c": (2500, 20)}), 2, queue="first_come")
    assert unavailability(system, models) == pytest.approx(0.0028039305572846586, rel=1e-12)


def test_an_unnamed_queue_is_questioned_where_it_matters():
    unequal = ss.SharedCrews(repaired(MEANS), 1)
    with pytest.warns(ss.SurvsigWarning, match="confirm with queue='even'"):
        assumed = unavailability(BRIDGE, unequal)
    with pytest.warns(ss.SurvsigWarning, match="confirm with queue='even'"):
        ss.simulate_availability(BRIDGE, unequal, 10, samples=10, rng=0)
    assert assumed == unavailability(BRIDGE, ss.SharedCrews(repaired(MEANS), 1, queue="even"))
