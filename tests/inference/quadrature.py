"""Posteriors on a grid, with likelihoods summed over every state of the system."""

import math

import numpy as np
from scipy import stats

import survsig as ss
from survsig.inference.diagnostics import effective_size
from tests.brute_force import subsets

TIMES = np.array([0.27, 0.36, 0.03, 0.13, 0.23, 0.16, 0.75, 0.17, 0.08, 0.42, 0.52, 0.11])


def survival_and_density(system, laws, times):
    """``laws`` maps each type to a frozen scipy distribution, whose parameters broadcast against the times."""
    each = {kind: (law.cdf(times), law.sf(times), law.pdf(times)) for kind, law in laws.items()}
    of = {name: each[kind] for kind, members in system.types.items() for name in members}
    survival = density = 0
    for state in filter(system.evaluate, subsets(system.components)):
        survival = survival + math.prod(of[name][name in state] for name in of)
        for critical in (name for name in state if not system.evaluate(state - {name})):
            density = density + math.prod(of[name][2 if name == critical else name in state] for name in of)
    return survival, density


def likelihoods(system, laws, data):
    """The last axis runs over the systems."""
    failures, censored = (data.failures, data.censored) if isinstance(data, ss.Lifetimes) else (data, [])
    survival, density = survival_and_density(system, laws, np.append(failures, censored))
    return np.concatenate([density[..., : len(failures)], survival[..., len(failures) :]], axis=-1)


def nodes(prior, count):
    """Values and weights that integrate over a prior."""
    scores = np.linspace(-6, 6, count)
    return prior.ppf(stats.norm.cdf(scores)), stats.norm.pdf(scores) / stats.norm.pdf(scores).sum()


def assert_matches(draws, values, weights):
    """The mean and the variance of ``draws[chain, draw]``, each within four of its standard errors."""
    values, weights = np.broadcast_arrays(values, weights)
    mean = np.average(values, weights=weights)
    for drawn, exact in ((draws, values), ((draws - mean) ** 2, (values - mean) ** 2)):
        size = effective_size(drawn)
        assert size > 100
        assert abs(drawn.mean() - np.average(exact, weights=weights)) < 4 * drawn.std() / size**0.5
