"""Standby groups whose units are repaired one by one."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, stats

import survsig as ss
from survsig.errors import SurvsigWarning
from survsig.study.read import read_study

ONE = ss.System.from_formula("s -- a -- t")
LIFE = stats.expon(scale=100)
TIMES = np.array([3.0, 40.0, 500.0])
STUDY = 'version = 1\n[system]\nformula = "s -- a -- t"\n'


def written_out(spares=1, needed=1, dormancy=0, switch_failure=0, common_cause=0, crews=99, mttr=20):
    """The generator, event by event, and which states work. The first state is as new."""
    states = list(itertools.product(range(needed + spares, -1, -1), (False, True)))
    rates = np.zeros((len(states), len(states)))
    own = (1 - common_cause) / 100
    for source, (good, stuck) in enumerate(states):
        sticks = switch_failure if good > needed else 0
        for target, rate in [
            ((good - 1, stuck), min(good, needed) * own * (1 - sticks)),
            ((good - 1, True), min(good, needed) * own * sticks),
            ((good - 1, stuck), max(good - needed, 0) * own * dormancy),
            ((0, stuck), common_cause / 100),
            ((good + 1, stuck), min(needed + spares - good, crews) / mttr),
            ((good, False), 1 / mttr),
        ]:
            if rate:
                rates[source, states.index(target)] += rate
                rates[source, source] -= rate
    return rates, np.array([good >= needed and not stuck for good, stuck in states])


def check(system, models, rates, works):
    found = ss.availability(system, models, TIMES)
    assert_allclose(found.failure, [linalg.expm(rates * time)[0, ~works].sum() for time in TIMES], rtol=1e-8)
    settled = linalg.expm(rates * 1e4)[0]
    summary = ss.availability(system, models).summary().set_index("quantity").lower
    assert summary["Unavailability"] == pytest.approx(settled[~works].sum(), rel=1e-8)
    outages = settled[works] @ rates[works][:, ~works].sum(axis=1)
    assert summary["Outages a year"] == pytest.approx(8760 * outages, rel=1e-8)
    first = ss.reliability(system, models, TIMES)
    inner = rates[works][:, works]
    assert_allclose(first.sf, [linalg.expm(inner * time)[0].sum() for time in TIMES], rtol=1e-8)
    assert first.mean_life() == pytest.approx(-np.linalg.inv(inner)[0].sum(), rel=1e-8)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"spares": 0},
        {"spares": 2, "needed": 2, "dormancy": 0.3, "crews": 2},
        {"switch_failure": 1},
        {"spares": 2, "common_cause": 0.1, "crews": 1},
        {"spares": 3, "needed": 2, "dormancy": 0.5, "switch_failure": 0.1, "common_cause": 0.05, "crews": 2},
    ],
)
def test_one_group_follows_its_chain(options):
    check(ONE, ss.Standby(LIFE, mttr=20, **options), *written_out(**options))


@pytest.mark.parametrize("mtbf", [4000, 1e10])
def test_a_cold_pair_with_one_crew(mtbf):
    pair = ss.Standby(stats.expon(scale=mtbf), mttr=24, crews=1)
    load = 24 / mtbf
    assert_allclose(ss.availability(ONE, pair).failure, load**2 / (1 + load + load**2), rtol=1e-12)
    assert_allclose(ss.reliability(ONE, pair, 1).mean_life(), (2 / mtbf + 1 / 24) * mtbf**2, rtol=1e-9)


def test_groups_in_a_system():
    system = ss.System.from_formula("s -- a:b -- v -- t", types={"set": ["a", "b"], "valve": ["v"]})
    models = {"set": ss.Standby(LIFE, mttr=20, switch_failure=0.2), "valve": ss.Repaired(mtbf=100, mttr=1)}
    (group, up), (valve, is_open) = written_out(switch_failure=0.2), written_out(spares=0, mttr=1)
    pair = np.kron(group, np.eye(6)) + np.kron(np.eye(6), group)
    works = np.outer(up[:, None] | up, is_open).ravel()
    check(system, models, np.kron(pair, np.eye(4)) + np.kron(np.eye(36), valve), works)
    down = linalg.expm(group * 1e4)[0, ~up].sum()
    found = ss.importance(system, models, measure="birnbaum").set_index("component").lower
    assert_allclose(found[["a", "v"]], [down * 100 / 101, 1 - down**2], rtol=1e-8)


@pytest.mark.parametrize("common_cause", [0, 0.1])
def test_downtime_shares_of_a_series(common_cause):
    system = ss.System.from_formula("s -- a -- v -- t", types={"set": ["a"], "valve": ["v"]})
    models = {"set": ss.Standby(LIFE, 0, mttr=20, common_cause=common_cause), "valve": ss.Repaired(mtbf=100, mttr=1)}
    found = ss.availability(system, models).downtime_shares()
    right = ss.availability(system, {**models, "set": ss.Repaired(mtbf=100, mttr=20)}).downtime_shares()
    assert_allclose(found.select_dtypes("number"), right.select_dtypes("number"), rtol=1e-9)


def test_the_bounds_for_a_signature_hold_the_first_failure():
    pair = ss.Standby(LIFE, mttr=2, switch_failure=0.01)
    exact, bounds = (ss.reliability(own, pair, TIMES) for own in (ONE, ss.survival_signature(ONE)))
    assert (bounds.lower <= exact.sf).all()
    assert (exact.sf <= bounds.upper).all()
    assert_allclose(bounds.lower, exact.sf, rtol=0.02)


@pytest.mark.parametrize("question", [ss.availability, ss.reliability])
def test_ranges_are_bounded_by_their_ends(question):
    box = ss.Standby(ss.PBox(stats.expon, scale=(80, 120)), 2, dormancy=(0, 0.5), mttr=(10, 30))
    worst = ss.Standby(stats.expon(scale=80), 2, dormancy=0.5, mttr=30)
    best = ss.Standby(stats.expon(scale=120), 2, mttr=10)
    sticky = [ss.Standby(LIFE, mttr=20, switch_failure=own) for own in ((0, 0.2), 0.2, 0)]
    for models in ([box, worst, best], sticky):
        found, low, high = (question(ONE, model, TIMES) for model in models)
        assert_allclose([found.lower, found.upper], [low.lower, high.lower], rtol=1e-10)


def test_a_fit_has_the_limits_of_hot_repaired_units():
    fitted = ss.fit([65, 40, 195, 22, 57, 173, 114, 88], "exponential")
    found = ss.availability(ONE, ss.Standby(fitted, dormancy=1, mttr=20), TIMES)
    right = ss.availability(ss.System.from_formula("s -- a:b -- t"), ss.Repaired(fitted, mttr=20), TIMES)
    for own, other in ((found, right), (found.confidence_band(0.9), right.confidence_band(0.9))):
        assert_allclose([1 - own.lower, 1 - own.upper], [1 - other.lower, 1 - other.upper], rtol=1e-6)


def studied(folder, text):
    (folder / "study.toml").write_text(STUDY + text)
    found = read_study(folder / "study.toml")
    return found.system, found.joint_models


@pytest.mark.parametrize("life", ["mtbf = 100", 'distribution = "exponential", mean = 100'])
def test_a_study_repairs_each_unit(tmp_path, life):
    text = f"[models]\ncomponent = {{ {life}, mttr = 20, spares = 1, crews = 1, common_cause = 0.1 }}"
    check(*studied(tmp_path, text), *written_out(crews=1, common_cause=0.1))


def test_a_sheet_repairs_each_unit(tmp_path):
    (tmp_path / "parts.csv").write_text("Name,MTBF,MTTR,Standby units,Crews\na,100,20,1,1\n")
    check(*studied(tmp_path, '[parts]\nfile = "parts.csv"'), *written_out(crews=1))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('distribution = "weibull", shape = 2, scale = 9, mttr = 1', "needs an exponential life"),
        ('distribution = "exp", mean = 9, repair_time = 1', "repair_time cannot go with spares"),
        ('mtbf = 9, repair = { distribution = "exp", mean = 1 }', "repair cannot go with spares"),
        ("mtbf = 9, test_interval = 1, mttr = 1", "test_interval cannot go with spares"),
        ("mtbf = 9, mttr = 1, load_sharing = 1", "load_sharing"),
        ("mtbf = [8, 9], mttr = 1, switch_failure = 0.1", "give one value"),
        ("mtbf = 9, crews = 1", "give mttr too"),
        ("mtbf = 9, mttr = 1, needed = 100", "at most 100"),
        ("mttr = 1", "either mtbf or a distribution"),
    ],
)
def test_refusals(tmp_path, keys, message):
    with pytest.raises(ss.InputError, match=message):
        studied(tmp_path, f"[models]\ncomponent = {{ spares = 1, {keys} }}")


@pytest.mark.parametrize("question", [ss.availability, ss.reliability])
def test_a_common_cause_of_several_groups_is_refused(question):
    with pytest.raises(ss.InputError, match="this type has 2 groups"):
        question(ss.System.from_formula("s -- a:b -- t"), ss.Standby(LIFE, mttr=1, common_cause=0.1), 5)


def test_a_sheet_warns_that_groups_do_not_share_their_crews(tmp_path):
    (tmp_path / "parts.csv").write_text("Name,Type,MTBF,MTTR,Standby units,Crews\na,P,100,20,1,1\nb,P,100,20,1,1\n")
    (tmp_path / "study.toml").write_text(STUDY.replace("-- a --", "-- a:b --") + '[parts]\nfile = "parts.csv"')
    with pytest.warns(SurvsigWarning, match="crews of its own"):
        found = read_study(tmp_path / "study.toml")
    assert_allclose(ss.availability(found.system, found.joint_models).failure, (0.04 / 1.24) ** 2)
