import itertools
import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from matplotlib.figure import Figure
from scipy import stats

import survsig as ss
from survsig.engine.runtime import jit
from survsig.engine.runtime.job import Job
from survsig.engine.sampling import tally
from survsig.engine.sampling.shuffles import random_orders
from survsig.signature.sampling.sweeps import sampler_of
from tests.random_systems import KINDS, any_system, derived
from tests.sample_systems import grid_of_nodes, six_components


def assert_replications_follow_the_definition(system, works, samples=4):
    sampler, signature = sampler_of(system, Job()), ss.survival_signature(system, "sample", samples=samples, rng=7)
    names = dict(zip(system._unwrapped.numbers, system.components, strict=True))
    working = np.zeros(signature.values.shape)
    for order in random_orders(sampler.grid, sampler.members, 7, 0, samples):
        by_type = [[names[n] for n in order if names[n] in members] for members in system.types.values()]
        for cell in np.ndindex(working.shape):
            working[cell] += works(frozenset(n for own, count in zip(by_type, cell, strict=True) for n in own[:count]))
    assert np.array_equal(signature.values, working / samples)
    assert np.array_equal(signature.failure, (samples - working) / samples)


@pytest.mark.parametrize("allowance", [math.inf, -1], ids=["interpreted", "compiled"])
@pytest.mark.parametrize("kind", [*KINDS, "derived"])
def test_each_replication_is_right_in_every_cell(kind, allowance, monkeypatch):
    monkeypatch.setattr(jit, "interpreter_allowance", allowance)

    @settings(max_examples=settings().max_examples // (1 if kind == "derived" else 3))
    @given(derived(any_system) if kind == "derived" else KINDS[kind])
    def check(drawn):
        assert_replications_follow_the_definition(drawn[0], drawn[1].works)

    check()


@pytest.mark.parametrize("types", [1, 2, 4])
@pytest.mark.parametrize("directed", [False, True])
def test_deep_staircases_and_several_planes(types, directed):
    system = grid_of_nodes(9 if types < 4 else 5, types, directed)
    assert_replications_follow_the_definition(system, system.evaluate, samples=2)
    assert_replications_follow_the_definition(system.dual(), system.dual().evaluate, samples=1)


def test_a_tree_with_negation_and_more_events_than_a_word_has_bits():
    halves = [("atleast", 30, *range(start, start + 70)) for start in (0, 70)]
    system = ss.System.from_fault_tree({"top": ("xor", *halves)}, {"a": range(137), "b": range(137, 140)})
    assert_replications_follow_the_definition(system, system.evaluate, samples=2)


def test_efficiency_of_more_nodes_than_a_word_has_bits():
    size = 150
    line = [(node, node + 1) for node in range(size - 1)]

    def of_line(nodes):
        return sum((nodes - distance) / distance for distance in range(1, nodes))

    left = (of_line(70) + of_line(79)) / of_line(size)
    assert ss.System.from_efficiency(line, left - 1e-9).evaluate(failed=70)
    assert not ss.System.from_efficiency(line, left + 1e-9).evaluate(failed=70)


def test_all_orders_are_equally_likely():
    sampler = sampler_of(six_components(), Job())
    orders = random_orders(sampler.grid, sampler.members, 3, 0, 18_000)
    _, counts = np.unique(orders, axis=0, return_counts=True)
    assert len(counts) == 36
    assert stats.chisquare(counts).pvalue > 0.01


def test_the_estimate_is_monotone_and_within_its_errors():
    system = grid_of_nodes(6, 2)
    exact, sampled = ss.survival_signature(system), ss.survival_signature(system, "sample", rng=1)
    assert (sampled.method, sampled.samples, sampled.seed, exact.method) == ("sample", 10_000, 1, "exact")
    assert all((np.diff(sampled.values, axis=axis) >= 0).all() for axis in (0, 1))
    assert (np.abs(sampled.values - exact.values) <= 4 * sampled.standard_error).all()
    assert "estimated from 10,000 samples" in repr(sampled)


def test_a_cell_without_failures_is_not_called_certain():
    system = ss.System.from_blocks(ss.series(ss.parallel(range(10)), ss.parallel(range(10, 30))))
    signature = ss.survival_signature(system, "sample", samples=1000, rng=0)
    assert signature.failure[20] == 0
    assert signature.standard_error[20] > 1e-3
    assert signature.lower[20] == pytest.approx(0.025 ** (1 / 1000), rel=1e-12)
    assert signature.confidence_limits(0.99)[0][20] == pytest.approx(0.005 ** (1 / 1000), rel=1e-12)
    assert signature.standard_error[[0, 30]].tolist() == [0, 0]
    with pytest.warns(ss.SurvsigWarning, match="never or hardly saw"):
        band = ss.reliability(signature, 0.9).confidence_band()
    assert 3e-3 < band.failure_upper[0] < 4e-3


def test_limits_of_cells_are_those_of_clopper_and_pearson():
    signature = ss.survival_signature(six_components(), "sample", samples=200, rng=0)
    limits = stats.binomtest(round(200 * signature.values[2, 2]), 200).proportion_ci()
    assert (signature.lower[2, 2], signature.upper[2, 2]) == pytest.approx(limits)


def covered(system, models, times, runs, samples):
    truth = ss.reliability(ss.survival_signature(system), models, times)
    hits = np.zeros((2, len(times)))
    for seed in range(runs):
        signature = ss.survival_signature(system, "sample", samples=samples, rng=seed)
        band = ss.reliability(signature, models, times).confidence_band()
        hits += [band.failure_upper >= truth.failure_upper, band.failure_lower <= truth.failure_lower]
    return hits / runs


@pytest.mark.parametrize(
    ("system", "models"),
    [
        (grid_of_nodes(5, 1), stats.expon(scale=3)),
        (grid_of_nodes(5, 2), {0: stats.expon(scale=2), 1: stats.weibull_min(2, scale=3)}),
        (grid_of_nodes(4, 3), {0: ss.NPI([1, 2, 3, 4, 5]), 1: stats.expon(scale=3), 2: ss.Bayes([0.7, 2, 3, 4])}),
        (ss.System.from_fault_tree({"top": ("xor", ("atleast", 2, *"abcde"), ("and", *"efg"))}), stats.expon(scale=3)),
    ],
    ids=["one-type", "two-types", "learnt", "negation"],
)
@pytest.mark.slow
def test_bands_cover_about_as_often_as_they_say(system, models):
    # With 300 runs a share of 0.95 has a standard error of 0.013.
    coverage = covered(system, models, [0.6, 1.2, 1.9], runs=300, samples=1000).sum(axis=0) - 1
    assert (coverage > 0.92).all()
    assert 0.935 < coverage.mean() < 0.98


@pytest.mark.filterwarnings("ignore:.*never or hardly saw")
@pytest.mark.slow
def test_bands_cover_in_the_tails_and_when_few_replications_are_kept(monkeypatch):
    system, times = grid_of_nodes(5, 2), [1e-6, 1e-3, 0.03, 0.5, 3, 8, 40]
    assert covered(system, stats.expon(), times, runs=100, samples=200).min() >= 0.94
    monkeypatch.setattr(tally, "MOST_KEPT_STEPS", 200)
    assert covered(system, stats.expon(), times, runs=100, samples=200).min() >= 0.94


def test_a_band_closes_where_the_state_is_certain():
    signature = ss.survival_signature(six_components(), "sample", samples=100, rng=0)
    band = ss.reliability(signature, stats.uniform(1, 1), [0, 1 + 1e-12, 3]).confidence_band()
    assert (band.lower[[0, 2]].tolist(), band.upper[[0, 2]].tolist()) == ([1, 0], [1, 0])
    assert band.failure_lower[1] < 1e-12 < band.failure_upper[1] < 2e-12  # one component is a cut set


def test_the_band_is_shown_with_the_curve_and_decides_requirements():
    signature = ss.survival_signature(six_components(), "sample", samples=400, rng=0)
    curve = ss.reliability(signature, 0.8)
    band = curve.confidence_band()
    assert curve.to_frame().loc[0, ["confidence_lower", "confidence_upper"]].tolist() == [band.lower[0], band.upper[0]]
    assert "95% confidence" in repr(curve)
    assert len(curve.plot(ax=Figure().subplots()).collections) == 1
    verdicts = [ss.check_requirement(signature, 0.8, 0, p) for p in (0.5, curve.sf[0], 0.8)]
    assert [(v.status, v.doubt) for v in verdicts] == [("met", None), ("undecided", "signature"), ("not met", None)]
    assert ss.check_requirement(signature, ss.NPI([1, 2]), 1.5, 0.3).doubt == "data"
    exact = ss.reliability(six_components(), 0.8)
    assert exact.confidence_band().sf == exact.sf


def test_each_rule_for_stopping():
    system = six_components()
    by_tolerance = ss.survival_signature(system, "sample", tolerance=0.01, rng=5)
    assert 0.008 < by_tolerance.standard_error.max() <= 0.01
    assert ss.survival_signature(system, "sample", tolerance=0.01, samples=300).samples == 300
    by_time = ss.survival_signature(system, "sample", seconds=0.05)
    for signature in (by_tolerance, by_time):
        again = ss.survival_signature(system, "sample", samples=signature.samples, rng=signature.seed)
        assert again._json(True) == signature._json(True)


def test_a_generator_gives_a_seed():
    one, same = (ss.survival_signature(six_components(), "sample", rng=np.random.default_rng(1)) for _ in range(2))
    assert one.seed == same.seed != ss.survival_signature(six_components(), "sample", samples=1).seed


def test_saved_and_tabled_estimates_keep_their_errors(tmp_path):
    signature = ss.survival_signature(six_components(), "sample", samples=777, rng=2)
    signature.save(tmp_path / "sampled.json")
    signature.to_frame(failure=True).to_csv(tmp_path / "sampled.csv", float_format="%.15g")
    loaded = ss.SurvivalSignature.load(tmp_path / "sampled.json")
    tabled = ss.SurvivalSignature.from_frame(pd.read_csv(tmp_path / "sampled.csv"))
    for copy in (loaded, tabled):
        pd.testing.assert_frame_equal(copy.to_frame(), signature.to_frame(), check_exact=True)
    own, same, cautious = (ss.reliability(s, 0.7).confidence_band() for s in (signature, loaded, tabled))
    assert cautious.lower < own.lower == same.lower < same.upper == own.upper < cautious.upper
    assert (loaded.seed, tabled.seed) == (2, None)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("samples", 0), ("samples", 3), ("seed", "x"), ("total", None), ("monotone", 1), ("sizes", [2, 2]),
        ("total", {"ends": [1], "cells": [3], "amounts": [-1]}), ("method", "guess"),
        ("replications", {"ends": [2, 1], "cells": [3], "amounts": [1]}),
    ],
)  # fmt: skip
def test_a_damaged_file_is_refused(write, key, value):
    fields = json.loads(ss.survival_signature(six_components(), "sample", samples=20, rng=2)._json(True))
    with pytest.raises(ss.InputError, match=r"damaged\.json: "):
        ss.SurvivalSignature.load(write("damaged.json", json.dumps({**fields, key: value})))


def test_a_false_claim_of_monotonicity_is_caught():
    system = ss.System.from_function(lambda state: sum(state.values()) % 2, range(6), monotone=True)
    with pytest.raises(ss.InputError, match="not monotone"):
        ss.survival_signature(system, "sample", samples=100, rng=0)


def test_imprecise_models_need_the_claim():
    signature = ss.survival_signature(ss.System.from_function(lambda state: state["a"], ["a"]), "sample", samples=5)
    with pytest.raises(ss.InputError, match="pass monotone=True"):
        ss.reliability(signature, ss.NPI([1]), 1)


def test_a_large_function_needs_the_claim_or_more_calls():
    def works(state):
        return sum(state.values()) >= 300

    with pytest.raises(ss.TooLargeError, match="monotone=True"):
        ss.survival_signature(ss.System.from_function(works, range(500)), "sample")
    signature = ss.survival_signature(ss.System.from_function(works, range(500), monotone=True), "sample", samples=5)
    assert signature.values.tolist() == [0] * 300 + [1] * 201


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("exact", {"samples": 5}, "samples= is for the method 'sample'"),
        ("sample", {"width": 5}, "width= is for the method 'bounds'"),
        ("sampel", {}, "did you mean 'sample'"),
        *(("sample", {"samples": bad}, "samples=") for bad in (0, 1.5, "9", math.inf)),
        *(("sample", {key: bad}, f"{key}=") for key, bad in itertools.product(["tolerance", "seconds"], [0, math.nan])),
        ("sample", {"rng": -1}, "rng=-1"),
        ("sample", {"executor": 4}, "executor=4"),
        ("bounds", {"width": 0}, "width=0"),
    ],
)
def test_bad_options_are_named(method, options, message):
    with pytest.raises(ss.InputError, match=message):
        ss.survival_signature(six_components(), method, **options)


def test_what_an_estimate_cannot_give_is_refused():
    signature = ss.survival_signature(six_components(), "sample", samples=10)
    with pytest.raises(ss.InputError, match="no exact counts"):
        signature.fractions()
    with pytest.raises(ss.InputError, match="sampled signature"):
        ss.dominance(signature, six_components())


@pytest.mark.parametrize(
    ("links", "options", "message"),
    [
        ([(1, 2)], {"share": 1}, "not even the intact"),
        ([(1, 2)], {"share": 50}, "share of the efficiency is 50"),
        ([(1, 1)], {}, "no link joins two nodes"),
        (pd.DataFrame({"from": [1], "to": [2], "km": [0]}), {"lengths": "km"}, "from '1' to '2' has the length 0"),
        (pd.DataFrame({"from": [1], "to": [2], "km": [1]}), {"lengths": "kms"}, "did you mean 'km'"),
    ],
)
def test_bad_efficiency_criteria_are_named(links, options, message):
    with pytest.raises(ss.InputError, match=message):
        ss.System.from_efficiency(links, **options)
