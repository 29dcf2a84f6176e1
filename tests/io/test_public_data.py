"""Other people's files, which the project may not ship. They are looked for in ../shared/data, or SURVSIG_DATA."""

import os
import warnings
from pathlib import Path

import pandas as pd
import pytest

import survsig as ss

DATA = Path(os.environ.get("SURVSIG_DATA", Path(__file__).parents[3] / "shared" / "data"))
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="the public data sets are not at hand")


@pytest.mark.parametrize(
    ("name", "nodes", "links"),
    [
        ("Abilene.graphml", 11, 14), ("Geant2012.gml", 40, 61), ("Airtel.gml", 16, 37), ("Cogentco.gml", 197, 245),
        ("Kdl.gml", 754, 899), ("germany50.txt", 50, 88), ("case_ieee30.m", 30, 41), ("powergridUSWS.csv", 4941, 6594),
    ],
)  # fmt: skip
def test_networks(name, nodes, links):
    graph = ss.read_system(DATA / "networks" / name, "all", "links").to_igraph()
    assert (graph.vcount(), graph.ecount()) == (nodes, links)


@pytest.mark.parametrize(
    ("name", "options", "failures", "censored"),
    [
        ("genfan", {"failed": 1}, 12, 58),
        ("tires", {"time": "Survival", "failed": 0}, 11, 23),
        ("BearingCage", {}, 6, 1697),
        ("LZbearing", {}, 23, 0),
        ("press-bearings", {}, 2, 12),
    ],
)
def test_lifetimes(name, options, failures, censored):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        data = ss.read_lifetimes(DATA / "lifetimes" / f"{name}.csv", **options)
    assert (len(data.failures), len(data.censored), bool(caught)) == (failures, censored, name == "press-bearings")


def test_interval_censored_lifetimes():
    data = ss.read_lifetimes(DATA / "lifetimes" / "HeatExchanger.csv")
    assert data.intervals.tolist() == [[0, 1]] * 4 + [[1, 2]] * 5 + [[2, 3]] * 2
    assert data.censored.tolist() == [1] * 99 + [2] * 95 + [3] * 95
    # From survreg, in R's package survival.
    assert ss.fit(data).parameters == pytest.approx({"c": 1.345515, "scale": 23.61992}, rel=1e-6)


def test_the_bearing_cages_b10_is_near_its_likelihood_interval():
    low, high = ss.fit(ss.read_lifetimes(DATA / "lifetimes" / "BearingCage.csv")).b_life_limits(10)
    assert low == pytest.approx(2094, rel=0.01)
    assert 22_145 < high < 1.4 * 22_145


@pytest.mark.slow
def test_fault_trees_against_scram():
    for name, events, expected in pd.read_csv(DATA / "fault-trees" / "scram-0.16.2.csv").to_numpy():
        tree = ss.read_fault_tree(DATA / "fault-trees" / f"{name}.xml")
        assert len(tree.system.components) == events
        for structure in (tree.system, ss.survival_signature(tree.system, memory="4GB")):
            assert ss.reliability(structure, tree.models).failure == pytest.approx(expected, rel=5e-6, abs=0)
