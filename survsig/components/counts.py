"""Distributions of how many components work."""

import math

import numpy as np

from survsig.util.arrays import Floats, Ints

_MOST_BY_POWERS = 24


def binomial(size: int, probabilities: Floats) -> Floats:
    """``[time, working]``, from ``probabilities[state, time]``, with full relative precision at both ends.

    A long row falls away from its mode by the ratios of neighbouring terms, so nothing overflows at any size.

    >>> binomial(2, np.array([[0.25], [0.75]]))
    array([[0.0625, 0.375 , 0.5625]])
    """
    if size <= _MOST_BY_POWERS:
        powers = np.ones((size + 1, *probabilities.shape))
        for power in range(size):
            np.multiply(powers[power], probabilities, out=powers[power + 1])
        ways = np.array([[math.comb(size, working)] for working in range(size + 1)], float)
        return np.asarray(ways * powers[::-1, 0] * powers[:, 1]).T
    working = np.arange(size)
    up = np.outer(probabilities[1], size - working)
    down = np.outer(probabilities[0], working + 1)
    larger = np.maximum(up, down)
    terms = np.ones((probabilities.shape[1], size + 1))
    terms[:, 1:] = np.cumprod(up / larger, axis=1)
    terms[:, :-1] *= np.cumprod((down / larger)[:, ::-1], axis=1)[:, ::-1]
    terms /= terms.sum(axis=1, keepdims=True)
    return terms


def poisson_binomial(probabilities: Floats) -> Floats:
    """``[time, working]`` for independent components that differ, from ``probabilities[state, component, time]``."""
    _, size, times = probabilities.shape
    counts = np.zeros((size + 1, times))
    counts[0] = 1
    for failed, works in zip(*probabilities, strict=True):
        counts[1:] = counts[1:] * failed + counts[:-1] * works
        counts[0] *= failed
    return counts.T


def among_fewer(counts: Floats, size: int) -> Floats:
    """``[time, working]`` among so many of the components, picked at random."""
    for whole in range(counts.shape[1] - 1, size, -1):
        working = np.arange(whole)
        counts = (counts[:, :-1] * (whole - working) + counts[:, 1:] * (working + 1)) / whole
    return counts


def drop(better: Floats, worse: Floats) -> Floats:
    """How much less likely working is, from whichever state's probabilities have the digits for it."""
    return np.asarray(np.where(worse[0] < 0.5, worse[0] - better[0], better[1] - worse[1]))


def summing_to_one(probabilities: Floats) -> Floats:
    """``probabilities[state, ...]``, with the larger of each pair replaced by what the smaller leaves."""
    failed, works = probabilities
    return np.where(failed < works, [failed, 1 - failed], [1 - works, works])


def beta_binomial(size: int, successes: Floats, failures: Floats) -> Floats:
    """``[row, working]`` if the probability of working has these beta parameters, one of which may be 0.

    >>> beta_binomial(2, np.array([1.0, 0.0]), np.array([1.0, 5.0])).round(3)
    array([[0.333, 0.333, 0.333],
           [1.   , 0.   , 0.   ]])
    """
    working = np.arange(size)
    failed = np.arange(size)[::-1]
    a, b = (np.maximum(side, 1e-280)[:, None] for side in (successes, failures))
    logs = np.zeros((len(successes), size + 1))
    ratios = (failed + 1) / (working + 1) * (a + working) / (b + failed)
    np.cumsum(np.log(ratios), axis=1, out=logs[:, 1:])
    terms: Floats = np.exp(logs - logs.max(axis=1, keepdims=True))
    terms[successes == 0, 1:] = terms[failures == 0, :-1] = 0
    terms /= terms.sum(axis=1, keepdims=True)
    return terms


def working_counts(lives: Floats, times: Floats) -> Ints:
    """``[system, time]``: how many of the ``lives[system, component]`` last beyond each time."""
    systems, size = lives.shape
    order = np.argsort(times)
    first_failed = np.searchsorted(times[order], lives)
    cells = first_failed + (len(times) + 1) * np.arange(systems)[:, None]
    failures = np.bincount(cells.ravel(), minlength=systems * (len(times) + 1)).reshape(systems, -1)
    counts: Ints = size - failures.cumsum(axis=1)[:, np.argsort(order)]
    return counts
