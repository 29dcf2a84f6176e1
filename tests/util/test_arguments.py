"""Input that could be misread is read by its labels, or refused."""

import math

import pandas as pd
import pytest
from scipy import stats

import survsig as ss

LINE = ss.System.from_formula("s -- a -- b -- t", {"pump": "a", "valve": "b"})
PAIR = ss.System.from_formula("s -- a:b -- t")


def test_speeds_in_a_series_belong_to_their_labels():
    mission = ss.PhasedMission([ss.Phase(LINE, 1, ageing=pd.Series({"pump": 2.0}))])
    assert mission.reliability(stats.expon(), 1).sf[0] == pytest.approx(math.exp(-3))


def test_copies_in_a_series_belong_to_their_labels():
    grades = dict.fromkeys(["pump", "valve"], ss.Grade(0.9, 1))
    found = ss.allocate(LINE, grades, copies=pd.Series({"pump": 1, "valve": 3}))
    assert found.best == {"pump": ("1", 1), "valve": ("1", 3)}
    assert ss.with_redundancy(LINE, pd.Series({"a": 3})).components == ("a", "b", "a#2", "a#3")
    assert ss.with_redundancy(LINE, pd.Series(["b"], index=[7])).components == ("a", "b", "b#2")
    with pytest.raises(ss.InputError, match="names or counts"):
        ss.with_redundancy(ss.System.from_formula("s -- 1 -- 2 -- 3 -- t"), pd.Series({1: 3}))


def test_a_load_in_a_series_belongs_to_its_label():
    system = ss.System.from_formula("s -- a:b -- c:d -- t", {"pump": ["a", "b"], "valve": ["c", "d"]})
    found = ss.simulate_interactions(system, stats.expon(), 1, load=pd.Series({"pump": 1}), rng=0)
    assert abs(found.sf[0] - 3 * math.exp(-2) * (1 - math.expm1(-1) ** 2)) < 4 * found.standard_error[0]


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_chances_belong_to_their_states(kind):
    one = ss.MultiStateSystem.component("a", "pump", states=2)
    assert one.reliability({"pump": kind({1: 0.7, 0: 0.3})}).sf[0] == pytest.approx(0.7)
    assert ss.MultiStateSystem.from_system(LINE, 2).reliability(kind({"valve": 0.3, "pump": 0.7})).sf[0] == 0.21
    moving = ss.StateModel.from_rates([[0, 0], [1, 0]], start=kind({1: 0.7, 0: 0.3}))
    assert moving.probabilities(1)[0, 1] == pytest.approx(0.7 / math.e)
    assert ss.StateModel.from_lifetimes(kind({2: 0.5, 1: 0.9})).probabilities(0)[0] == pytest.approx([0.1, 0.4, 0.5])
    shocks = ss.AlphaFactor(stats.expon(), kind({2: 0.1, 1: 0.9}))
    assert ss.reliability(PAIR, shocks, 1e-12).failure[0] == pytest.approx(0.2 / 1.1 * 1e-12, rel=1e-6, abs=0)
    with pytest.raises(ss.InputError, match="label each from 0 up"):
        ss.StateModel(kind({"up": 0.7, "down": 0.3}))


def test_rates_in_a_table_belong_to_their_states():
    rates = pd.DataFrame([[0, 2], [0, 0]], index=[1, 0], columns=[1, 0])
    assert ss.StateModel.from_rates(rates).probabilities(1)[0, 1] == pytest.approx(math.exp(-2))


@pytest.mark.parametrize(
    "call",
    [
        lambda: ss.PhasedMission({ss.Phase(PAIR, 1), ss.Phase(PAIR, 2)}),
        lambda: ss.PhasedMission([ss.Phase(PAIR, 1), ss.Phase(PAIR, 1, swaps={("a", "b"), ("b", "a")})]),
        lambda: ss.JointCounts({"pump", "valve"}, [[0.1, 0.2], [0.3, 0.4]]),
        lambda: ss.SharedSystems({"A": PAIR, "B": PAIR}).signature({"A", "B"}),
        lambda: ss.MultiStateSystem.from_system({PAIR, PAIR.dual()}),
        lambda: ss.MultiStateSystem.combine({PAIR, PAIR.dual()}, lambda a, b: a + 2 * b),
        lambda: ss.StateModel({0.3, 0.7}),
        lambda: ss.with_swaps(PAIR, [], one_way=[{"a", "b"}]),
    ],
)
def test_a_set_is_refused_where_order_matters(call):
    with pytest.raises(ss.InputError, match="has no order"):
        call()


def test_a_link_listed_both_ways_does_not_pass_for_two():
    one, other = (ss.System.from_graph(ends, failing="links") for ends in ([("s", "t")], [("t", "s")]))
    for join in (
        lambda: ss.SharedSystems({"A": one, "B": other}),
        lambda: ss.PhasedMission([ss.Phase(one, 1), ss.Phase(other, 1)]),
        lambda: ss.MultiStateSystem.combine([one, other], "max"),
    ):
        with pytest.raises(ss.InputError, match=r"'s--t' .* 't--s'"):
            join()


def test_pairs_of_nodes_name_links_in_joined_systems():
    both = ss.System.from_graph([("s", "x"), ("x", "t"), ("s", "t")], failing="links")
    direct = ss.System.from_graph([("s", "t")], failing="links")
    phases = [ss.Phase(both, 1), ss.Phase(direct, 1, swaps=[(("t", "s"), ("s", "x"))])]
    assert ss.PhasedMission(phases).reliability(0.9, 2).sf[0] == pytest.approx(0.9 + 0.1 * 0.81)
    whole = ss.SharedSystems({"both": both, "direct": direct}).to_system(1)
    assert ss.reliability(whole.condition(failed=[("t", "s")]), 0.9).sf[0] == pytest.approx(0.81)


def test_a_short_phase_late_in_a_mission_keeps_its_digits():
    wait = ss.Phase(PAIR, 1e5, ageing=0)
    risk = ss.PhasedMission([wait, ss.Phase(PAIR, 1e-9)]).phase_risks(stats.expon())["fails_during"][1]
    assert risk == pytest.approx(math.expm1(-1e-9) ** 2, rel=1e-12, abs=0)
    with pytest.raises(ss.InputError, match="'demand' is so short"):
        ss.PhasedMission([wait, ss.Phase(PAIR, 1e-12, "demand")])


def test_a_bounded_signature_is_not_combined():
    bounded = ss.learn_signature({"pump": [1], "worked": [True]}, {"pump": 2})
    with pytest.raises(ss.InputError, match="which combine cannot carry"):
        ss.MultiStateSignature.combine([bounded, bounded], "min")
