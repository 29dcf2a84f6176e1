"""First failures by brute force: every state of every component, and every order of the queue for repair."""

import itertools

import numpy as np
from scipy import linalg

import survsig as ss


def random_system(rng, size, types=None):
    names = [f"c{number}" for number in range(size)]
    cuts = [list(rng.choice(names, rng.choice([1, 2, 2, 2, 3, 3]), replace=False)) for _ in range(rng.integers(1, 6))]
    groups = (
        {name: [name] for name in names}
        if types is None
        else {kind: names[at::types] for at, kind in enumerate("ab"[:types])}
    )
    return ss.System.from_cut_sets(cuts, groups, components=names)


def generator(system, rates, crews=None, shock=0.0):
    """``rates`` has those of failure and of repair by type. The ``crews`` serve all; the ``shock`` fails the system."""
    own = {name: rates[kind] for kind, members in system.types.items() for name in members}
    states = [()]
    moves = []
    for queue in states:
        onward = [((*queue, name), own[name][0]) for name in own if name not in queue]
        onward += [(tuple(other for other in queue if other != name), own[name][1]) for name in queue[:crews]]
        for after, rate in onward:
            after = after if crews else tuple(sorted(after))
            if system.evaluate(failed=after) and after not in states:
                states.append(after)
            moves.append((queue, after, rate))
    numbers = dict(zip(states, itertools.count()))
    found = np.zeros((len(states) + 1, len(states) + 1))
    found[:-1, -1] = shock
    for before, after, rate in moves:
        found[numbers[before], numbers.get(after, -1)] += rate
    return found - np.diag(found.sum(axis=1))


def failures(rates, times):
    return np.array([linalg.expm(rates * time)[0, -1] for time in times])


def mean(rates):
    return np.linalg.solve(-rates[:-1, :-1], np.ones(len(rates) - 1))[0]


def assert_encloses(curve, failed, slack=1e-7):
    assert (curve.failure_lower <= failed * (1 + slack) + 1e-15).all(), (curve.failure_lower, failed)
    assert (failed <= curve.failure_upper * (1 + slack) + 1e-15).all(), (curve.failure_upper, failed)
