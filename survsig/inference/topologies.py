"""The structures that the observed systems may have, and the distribution of a lifetime under each."""

import numbers
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from survsig.analysis.contraction import contracted
from survsig.components.counts import binomial
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing
from survsig.signature.cells import rise
from survsig.signature.exact import exact_signature
from survsig.signature.survival import SurvivalSignature
from survsig.structure.system import System
from survsig.util.arrays import Floats
from survsig.util.checks import flat_numbers
from survsig.util.names import by_name, is_collection

_LEAST_BY_LOGARITHMS = 20


class _Group(NamedTuple):
    """Topologies with the same numbers of components. The last axis of each table runs over them."""

    places: list[int]
    sizes: dict[str, int]
    outcomes: tuple[Floats, Floats]
    drops: dict[str, Floats]


class Topologies:
    """One structure, or a list or a mapping of them. A structure is a System, a signature, or Samaniego's vector."""

    def __init__(self, given: Any, prior: Any, job: Job) -> None:
        if hasattr(given, "columns"):
            raise InputError("the structure is a table: read it with SurvivalSignature.from_frame")
        entries = list(given) if is_collection(given) and not isinstance(given, Mapping) else None
        self.is_one = not isinstance(given, Mapping) and (entries is None or _is_vector(entries))
        named: dict[Any, Any]
        if isinstance(given, Mapping):
            named = dict(by_name(given, "topology"))
        elif self.is_one:
            named = {0: given if entries is None else entries}
        else:
            named = dict(enumerate(entries or []))
        if not named:
            raise InputError("there are no topologies: give a system, or a list of candidates")
        self.labels = tuple(named)
        self.signatures = [
            _signature(entry, "the system" if self.is_one else f"topology {label!r}", job)
            for label, entry in named.items()
        ]
        self.log_prior = self._log_prior(prior)
        alike: defaultdict[tuple[tuple[str, int], ...], list[int]] = defaultdict(list)
        for place, signature in enumerate(self.signatures):
            alike[tuple(pair for pair in zip(signature.types, signature.sizes, strict=True) if pair[1])].append(place)
        self._groups = [self._group(places, dict(sizes)) for sizes, places in alike.items()]
        self.types = list(dict.fromkeys(kind for group in self._groups for kind in group.sizes))
        self.most_components = max(sum(signature.sizes) for signature in self.signatures)

    def _log_prior(self, prior: Any) -> Floats:
        if hasattr(prior, "to_dict") and list(prior.index) != list(range(len(prior))):
            prior = prior.to_dict()  # a pandas Series with labels
        if isinstance(prior, Mapping):
            named = by_name(prior, "topology")
            labels = list(map(str, self.labels))
            if set(named) != set(labels):
                raise InputError(f"topology_prior is for {listing(named)}, and the topologies are {listing(labels)}")
            prior = [named[label] for label in labels]
        weights = np.ones(len(self.labels)) if prior is None else flat_numbers(prior, "topology_prior")
        if len(weights) != len(self.labels) or not ((weights >= 0).all() and 0 < weights.sum() < np.inf):
            raise InputError(f"topology_prior must be {len(self.labels)} weights, none negative and not all 0")
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(weights / weights.sum()))

    def _group(self, places: list[int], sizes: dict[str, int]) -> _Group:
        shape = [size + 1 for size in sizes.values()]
        members = [self.signatures[place] for place in places]
        failure = np.stack([member.failure.reshape(shape) for member in members], axis=-1)
        values = np.stack([member.values.reshape(shape) for member in members], axis=-1)
        drops = {kind: size * rise(values, failure, axis) for axis, (kind, size) in enumerate(sizes.items())}
        return _Group(places, sizes, (failure, values), drops)

    def probability(self, probabilities: Mapping[str, Floats], works: bool) -> Floats:
        """``[point, topology]``: that the system works or has failed, from ``probabilities[type][state, point]``."""
        return self._joined(
            contracted(
                group.outcomes[works], [_binomial(size, probabilities[kind]) for kind, size in group.sizes.items()]
            )
            for group in self._groups
        )

    def density(self, probabilities: Mapping[str, Floats], densities: Mapping[str, Floats]) -> Floats:
        """``[point, topology]``: one component fails, and takes the signature down a step along its type's axis."""

        def of_group(group: _Group) -> Any:
            several = len(group.sizes) > 1
            whole = {kind: _binomial(size, probabilities[kind]) for kind, size in group.sizes.items() if several}
            total: Any = 0
            for kind, size in group.sizes.items():
                weights = whole | {kind: _binomial(size - 1, probabilities[kind]) * densities[kind][:, None]}
                total = total + contracted(group.drops[kind], list(weights.values()))
            return total

        return self._joined(map(of_group, self._groups))

    def _joined(self, parts: Iterator[Floats]) -> Floats:
        if len(self._groups) == 1:
            return next(parts)
        return np.hstack(list(parts))[:, np.argsort([place for group in self._groups for place in group.places])]


def _binomial(size: int, probabilities: Floats) -> Floats:
    """A likelihood needs no more digits than logarithms keep, and for a large type they are much the quicker."""
    from scipy import special

    if size < _LEAST_BY_LOGARITHMS:
        return binomial(size, probabilities)
    working = np.arange(size + 1)
    ways = special.gammaln(size + 1) - special.gammaln(working + 1) - special.gammaln(size - working + 1)
    logs: Floats = np.log(np.maximum(probabilities, 1e-308)).T @ np.array([size - working, working], float) + ways
    terms = np.zeros_like(logs)
    np.exp(logs, out=terms, where=~(logs < -700))  # what underflows is also slow
    return terms


def _is_vector(entries: list[Any]) -> bool:
    return bool(entries) and all(isinstance(entry, numbers.Real | str) for entry in entries)


def _signature(entry: Any, owner: str, job: Job) -> SurvivalSignature:
    try:
        if isinstance(entry, System):
            entry = exact_signature(entry, job)
        elif is_collection(entry) and not isinstance(entry, Mapping) and _is_vector(list(entry)):
            entry = SurvivalSignature.from_samaniego(entry)
    except InputError as error:
        raise type(error)(f"{owner}: {error}") from None
    if not isinstance(entry, SurvivalSignature):
        raise InputError(f"{owner} is {entry!r:.60}: give a System, a SurvivalSignature or Samaniego's signature")
    if not entry.is_precise or not entry.is_monotone:
        raise InputError(f"{owner} has no one distribution of lifetimes: its signature must be precise and monotone")
    if entry.failure.flat[-1] > 0 or entry.values.flat[0] == 1:
        raise InputError(f"{owner} can fail with every component working, or never fails: its lifetime has no density")
    return entry
