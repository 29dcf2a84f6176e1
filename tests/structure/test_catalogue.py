import itertools
import json
from pathlib import Path

import numpy as np
import pytest

import survsig as ss
from tests.brute_force import subsets

RECORDED = json.loads((Path(__file__).parents[1] / "fixtures" / "reliabilitytheory-0.3.1-catalogues.json").read_text())


def shape(system):
    """The same for two systems just if they differ by a relabelling."""
    cuts, names = list(system.minimal_cut_sets()), system.components
    renamings = (dict(zip(names, order, strict=True)) for order in itertools.permutations(range(len(names))))
    return min(tuple(sorted(tuple(sorted(new[name] for name in cut)) for cut in cuts)) for new in renamings)


@pytest.mark.parametrize("name", RECORDED)
def test_positions_labels_and_signatures_are_those_of_reliability_theory(name):
    systems = ss.catalogue(int(name[-1]), "network" if name.startswith("cn") else "block_diagram")
    for system, recorded in zip(systems, RECORDED[name], strict=True):
        graph = system.to_igraph()
        assert ", ".join(" -- ".join(graph.vs[link]["name"]) for link in graph.get_edgelist()) == recorded["formula"]
        np.testing.assert_allclose(ss.survival_signature(system).samaniego(), recorded["signature"], atol=1e-14)


@pytest.mark.parametrize(("order", "count"), [(1, 1), (2, 2), (3, 5), (4, 20), (5, 180)])
def test_coherent_systems_are_as_many_as_published_and_all_different(order, count):
    systems = ss.catalogue(order)
    assert len(systems) == len(set(map(shape, systems))) == count
    assert all(system.is_coherent and len(system.components) == order for system in systems)
    assert set(map(shape, ss.catalogue(order, "block_diagram"))) <= set(map(shape, systems))


def test_order_three_has_every_coherent_function():
    states = subsets(["1", "2", "3"])[1:]
    choices = itertools.chain.from_iterable(itertools.combinations(states, size) for size in (1, 2, 3))
    systems = (ss.System.from_path_sets(paths, components=[1, 2, 3]) for paths in choices)
    assert {shape(system) for system in systems if system.is_coherent} == set(map(shape, ss.catalogue(3)))


def test_systems_rise_in_mean_life():
    stays = 1 / np.arange(4, 0, -1)
    means = [ss.survival_signature(system).samaniego() @ stays.cumsum() for system in ss.catalogue(4)]
    assert (np.diff(means) > -1e-14).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((6,), "ends at 5"),
        ((4, "network"), "ends at 3"),
        ((0,), "order=0"),
        ((3, "networks"), "did you mean 'network'"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ss.InputError, match=message):
        ss.catalogue(*arguments)
