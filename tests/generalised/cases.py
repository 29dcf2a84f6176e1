"""Seeded small systems with their structure functions, and a way to list every history."""

import itertools
import math
from collections import defaultdict

import numpy as np
from scipy import stats

import survsig as ss

LIVES = {"A": stats.weibull_min(1.7, scale=6), "B": stats.expon(scale=9), "C": stats.lognorm(0.6, scale=7)}


def random_kinds(rng, size, types="AB"):
    return {name: rng.choice(types) for name in "abcdefghij"[:size]}


def by_type(kinds, names=None):
    names = kinds if names is None else names
    return {kind: [n for n in names if kinds[n] == kind] for kind in sorted({kinds[n] for n in names})}


def random_system(rng, kinds, size=None):
    """A monotone system of some of the components, in an order of its own, and its function of the working set."""
    names = rng.sample(sorted(kinds), size or len(kinds))
    sets = [rng.sample(names, rng.randint(1, min(3, len(names)))) for _ in range(rng.randint(2, 4))]
    if rng.random() < 0.5:
        system = ss.System.from_cut_sets(sets, by_type(kinds, names), components=names)
        return system, lambda working: all(not working.isdisjoint(cut) for cut in sets)
    system = ss.System.from_path_sets(sets, by_type(kinds, names), components=names)
    return system, lambda working: any(working.issuperset(path) for path in sets)


def models_for(structure, models=LIVES):
    return {kind: models[kind] for kind in structure.types}


def all_states(counts):
    """Every mapping from the components to one of their so many states."""
    return [dict(zip(counts, case, strict=True)) for case in itertools.product(*map(range, counts.values()))]


def probability(state, probabilities):
    return math.prod(probabilities[name][own] for name, own in state.items())


def between(survivals):
    """The chance of living to see just none, one, two... of the moments with these survival probabilities."""
    return -np.diff([1, *survivals, 0])


def averages(pairs):
    found = defaultdict(list)
    for key, value in pairs:
        found[key].append(value)
    return {key: np.mean(values, axis=0) for key, values in found.items()}


def rows_of(frame, value_columns=1):
    keys, values = frame.to_numpy()[:, :-value_columns], frame.to_numpy()[:, -value_columns:]
    return {tuple(map(int, key)): value for key, value in zip(keys, values, strict=True)}


def assert_same_table(found, expected):
    assert found.keys() == expected.keys()
    np.testing.assert_allclose(np.ravel([found[key] for key in expected]), np.ravel(list(expected.values())), 1e-12)
