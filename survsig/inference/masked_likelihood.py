"""The likelihood of masked lifetimes, summed over which components failed and when.

A parameter that varies between systems is integrated out on a lattice with a random shift. That estimate is unbiased,
so a chain that keeps the shifts in its state has the exact posterior (Andrieu and Roberts, 2009).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from survsig.errors import InputError
from survsig.inference.observations import Observations
from survsig.inference.parameters import Parameters, Values
from survsig.inference.topologies import Topologies
from survsig.util.arrays import Floats, Ints

_BATCH_POINTS = 2**14
# Less than this is counted as this. It can only overstate, so if no draw rests on it, it has changed nothing.
_FLOOR = 1e-290


class Completion(NamedTuple):
    """What was summed out: ``probabilities[draw, topology]``, one topology, and ``own[name][draw, system]``."""

    probabilities: Floats
    topologies: Ints
    own: dict[str, Floats]


class MaskedLikelihood:
    def __init__(self, data: Observations, topologies: Topologies, parameters: Parameters) -> None:
        self.data = data
        self.topologies = topologies
        self.parameters = parameters
        self.nodes = 16 if parameters.varying else 1
        # Densities are taken in this unit of time, so that the floor means the same in all.
        self._unit = float(np.median(data.times)) or 1.0

    def log_total(self, scores: Floats, seeds: Ints) -> Floats:
        """For each draw, summed over the topologies. A draw's seed fixes its shifts."""
        from scipy import special

        logs = [self._by_topology(terms.mean(axis=2)) for terms, _ in self._batches(scores, seeds)]
        return np.asarray(special.logsumexp(np.concatenate(logs), axis=1))

    def completed(self, scores: Floats, seeds: Ints, rng: np.random.Generator) -> Completion:
        from scipy import special

        parts = []
        for terms, own in self._batches(scores, seeds):
            probabilities = special.softmax(self._by_topology(terms.mean(axis=2)), axis=1)
            chosen = choices(probabilities, rng)
            weights = terms[np.arange(len(chosen)), :, :, chosen]
            self._require_possible(weights.mean(axis=2).min(axis=0))
            nodes = choices(weights, rng)[..., None] if own else np.empty(0, np.int64)
            parts.append(
                Completion(probabilities, chosen, {k: np.take_along_axis(v, nodes, 2)[..., 0] for k, v in own.items()})
            )
        return Completion(
            np.concatenate([part.probabilities for part in parts]),
            np.concatenate([part.topologies for part in parts]),
            {name: np.concatenate([part.own[name] for part in parts]) for name in self.parameters.varying},
        )

    def _require_possible(self, least: Floats) -> None:
        if (least <= _FLOOR).any():
            raise InputError(
                f"the lifetime {self.data.times[least.argmin()]:g} is impossible, or all but, for the likeliest "
                "parameters and topologies: check it, the units and the priors"
            )

    def _by_topology(self, terms: Floats) -> Floats:
        return np.asarray(self.data.counts @ np.log(np.maximum(terms, _FLOOR)) + self.topologies.log_prior)

    def _batches(self, scores: Floats, seeds: Ints) -> Iterator[tuple[Floats, Values]]:
        """Weighted likelihoods ``[draw, system, node, topology]``, and the varying parameters at the nodes."""
        step = max(_BATCH_POINTS // (len(self.data.times) * self.nodes), 1)
        with np.errstate(all="ignore"):
            shared = self.parameters.from_scores(scores)
        for start in range(0, len(scores), step):
            values = {name: drawn[start : start + step, None, None] for name, drawn in shared.items()}
            with np.errstate(all="ignore"):
                own, weights = self._at_nodes(values, seeds[start : start + step])
                terms = self._terms(values | own, weights)
                terms[~np.isfinite(terms)] = 0  # invalid parameters
            yield terms, own

    def _at_nodes(self, values: Values, seeds: Ints) -> tuple[Values, Floats]:
        own = {}
        systems = len(self.data.times)
        weights = np.ones((len(seeds), systems, self.nodes))
        for place, (name, distribution) in enumerate(self.parameters.varying.items()):
            stride = 1 / self.nodes if place == 0 else 2 ** (place / len(self.parameters.varying))
            shifts = _uniforms(seeds, place * systems + np.arange(systems))
            shares = shifts[..., None] + stride * np.arange(self.nodes)
            own[name], weight = distribution._nodes(
                *self.parameters.population(name, values), shares - np.floor(shares)
            )
            weights *= weight
        return own, weights

    def _terms(self, values: Values, weights: Floats) -> Floats:
        parts = []
        for systems, is_failed in ((slice(self.data.failures), True), (slice(self.data.failures, None), False)):
            if not len(times := self.data.times[systems, None]):
                continue
            there = {
                name: array[:, systems] if name in self.parameters.varying else array for name, array in values.items()
            }
            shape = weights[:, systems].shape
            probabilities = {}
            densities = {}
            for kind, prior in self.parameters.priors.items():
                own = self.parameters.of_type(kind, there)
                both = prior._probabilities(times, own)
                probabilities[kind] = np.array([np.broadcast_to(side, shape).ravel() for side in both])
                if is_failed:
                    densities[kind] = (prior._density(times, own, both[1]) * self._unit * weights[:, systems]).ravel()
            if is_failed:
                found = self.topologies.density(probabilities, densities)
            else:
                found = self.topologies.probability(probabilities, works=True) * weights[:, systems].reshape(-1, 1)
            parts.append(found.reshape(*shape, -1))
        return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1)


def choices(weights: Floats, rng: np.random.Generator) -> Ints:
    """A place along the last axis, with a probability in proportion to its weight."""
    sums = weights.cumsum(axis=-1)
    return np.asarray((sums < (1 - rng.random((*sums.shape[:-1], 1))) * sums[..., -1:]).sum(axis=-1))


def _uniforms(seeds: Ints, counters: Ints) -> Floats:
    """``[seed, counter]``, by SplitMix64, so that a draw's numbers can be had again from its seed."""
    mixed = seeds.astype(np.uint64)[:, None] + counters.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        mixed = (mixed ^ mixed >> np.uint64(shift)) * np.uint64(factor)
    return np.asarray((mixed >> np.uint64(11)) / 2.0**53)
