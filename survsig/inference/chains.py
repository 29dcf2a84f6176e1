"""Metropolis chains whose proposals do not depend on where they are, and so are weighed thousands at a time.

Parameters are handled as their priors' normal scores. Tempered pilot runs, one for each chain, find the posterior; a
mixture is fitted to them; and then it is held fixed, so the chains are exact however good or bad the fit.
"""

import math
from typing import NamedTuple

import numpy as np

from survsig.engine.runtime.job import Job
from survsig.inference.masked_likelihood import MaskedLikelihood
from survsig.inference.proposal import Proposal
from survsig.numerics.tempering import tempered_draws
from survsig.util.arrays import Floats, Ints

_PILOT_DRAWS = 100
_PILOT_DRAWS_PER_DIMENSION = 100
_LEAST_PILOT_DRAWS = 100
_TRIAL_DRAWS = 1000
_MOST_REFITS = 4
_GOOD_EFFICIENCY = 0.5
_WARMUP = 100
_MOST_THINNING = 25
_BLOCK = 10_000
_NOISE_DRAWS = 40
_MOST_NOISE = 0.5
_MOST_NODES = 1024


class _Points(NamedTuple):
    scores: Floats
    seeds: Ints
    log_weights: Floats


def run_chains(
    likelihood: MaskedLikelihood, chains: int, draws: int, rng: np.random.Generator, job: Job
) -> tuple[Floats, Ints]:
    """The scores and the seeds of each chain's draws, one chain after another."""
    proposal, thinning = _tuned(likelihood, chains, rng)
    kept = []
    for _ in job.track(range(chains), chains, "Sampling"):
        steps = (_WARMUP + draws) * thinning
        blocks = [_proposed(likelihood, proposal, min(_BLOCK, steps - done), rng) for done in range(0, steps, _BLOCK)]
        scores, seeds, log_weights = (np.concatenate(column) for column in zip(*blocks, strict=True))
        visited = _accepted(log_weights, rng)[_WARMUP * thinning :: thinning]
        kept.append((scores[visited], seeds[visited]))
    return np.concatenate([chain[0] for chain in kept]), np.concatenate([chain[1] for chain in kept])


def _accepted(log_weights: Floats, rng: np.random.Generator) -> Ints:
    """The proposal at which the chain stands after each step."""
    weights = log_weights.tolist()
    reaches = (log_weights + rng.standard_exponential(len(log_weights))).tolist()
    visited = []
    current = 0
    for step, reach in enumerate(reaches):
        if reach >= weights[current]:
            current = step
        visited.append(current)
    return np.array(visited)


def _seeds(count: int, rng: np.random.Generator) -> Ints:
    return rng.integers(2**63, size=count)


def _proposed(likelihood: MaskedLikelihood, proposal: Proposal | None, count: int, rng: np.random.Generator) -> _Points:
    scores = np.empty((count, 0)) if proposal is None else proposal.draw(count, rng)
    seeds = _seeds(count, rng)
    log_odds = 0 if proposal is None else (scores**2).sum(axis=1) / 2 + proposal.log_density(scores)
    return _Points(scores, seeds, likelihood.log_total(scores, seeds) - log_odds)


def _tuned(likelihood: MaskedLikelihood, chains: int, rng: np.random.Generator) -> tuple[Proposal | None, int]:
    """A proposal, and how many steps to take for each draw that is kept."""
    if not (dimensions := len(likelihood.parameters.unknown)):
        _refine_lattice(likelihood, np.empty((1, 0)), rng)
        return None, 1
    size = max((_PILOT_DRAWS + _PILOT_DRAWS_PER_DIMENSION * dimensions) // min(chains, 2), _LEAST_PILOT_DRAWS)

    def log_total(scores: Floats) -> Floats:
        return likelihood.log_total(scores, _seeds(len(scores), rng))

    def pilot() -> Floats:
        return tempered_draws(log_total, dimensions, size, rng)

    first = pilot()
    coarse = 0
    while likelihood.nodes > 2 * coarse:  # a pilot on far too coarse a lattice may have gone astray
        coarse = likelihood.nodes
        _refine_lattice(likelihood, first, rng)
        first = pilot() if likelihood.nodes > 2 * coarse else first
    cloud = np.concatenate([first, *(pilot() for _ in range(chains - 1))])
    weights = np.ones(len(cloud))
    proposal = None
    for _ in range(_MOST_REFITS):
        proposal = Proposal(cloud, weights, rng)
        trial = _proposed(likelihood, proposal, _TRIAL_DRAWS, rng)
        found = np.exp(trial.log_weights - trial.log_weights.max())
        efficiency = found.mean() ** 2 / (found**2).mean()
        if efficiency > _GOOD_EFFICIENCY:
            break
        # Each trial counts for as many draws as it is worth.
        cloud = np.vstack([cloud, trial.scores])
        weights = np.append(weights, found * efficiency / found.mean())
    return proposal, min(math.ceil(0.7 / efficiency), _MOST_THINNING)


def _refine_lattice(likelihood: MaskedLikelihood, cloud: Floats, rng: np.random.Generator) -> None:
    """Until the noise in the likelihood hardly slows the chain."""
    scores = cloud[rng.integers(len(cloud), size=_NOISE_DRAWS)]
    while likelihood.parameters.varying and likelihood.nodes < _MOST_NODES:
        one, other = (likelihood.log_total(scores, _seeds(len(scores), rng)) for _ in range(2))
        if ((one - other) ** 2).mean() <= 2 * _MOST_NOISE**2:
            return
        likelihood.nodes *= 2
