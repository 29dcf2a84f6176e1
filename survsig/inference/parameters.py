"""The parameters of all types, laid out for a sampler."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from survsig.errors import InputError, listing, suggestion
from survsig.inference.priors import Prior, Varying, from_scores
from survsig.util.arrays import Floats
from survsig.util.names import by_name

# Arrays or numbers, by the full names of parameters.
Values: TypeAlias = dict[str, Any]


class Parameters:
    """A full name is "rate", or "pump.rate" among several types. A varying one has a ".mean" and a ".variance"."""

    def __init__(self, priors: Any, types: Sequence[str]) -> None:
        self.priors = _priors_by_type(priors, types)
        self._prefixes = {kind: f"{kind}." if len(types) > 1 else "" for kind in types}
        every = {
            self._prefixes[kind] + name: given
            for kind, prior in self.priors.items()
            for name, given in prior._parameters.items()
        }
        self.varying = {name: given for name, given in every.items() if isinstance(given, Varying)}
        shared: Values = {}
        for name, given in every.items():
            parts = given._parts if name in self.varying else {"": given}
            shared |= {f"{name}.{part}".rstrip("."): prior for part, prior in parts.items()}
        self.known = {name: given for name, given in shared.items() if isinstance(given, float)}
        self.unknown = {name: given for name, given in shared.items() if name not in self.known}

    def from_scores(self, scores: Floats) -> Values:
        """``scores`` is ``[draw, unknown]``. Known parameters are repeated for each draw."""
        drawn = {name: from_scores(prior, scores[:, place]) for place, (name, prior) in enumerate(self.unknown.items())}
        return drawn | {name: np.full(len(scores), value) for name, value in self.known.items()}

    def of_type(self, kind: str, values: Values) -> Values:
        return {name: values[self._prefixes[kind] + name] for name in self.priors[kind]._parameters}

    @staticmethod
    def population(name: str, values: Values) -> tuple[Floats, Floats]:
        """The mean and the variance of a varying parameter."""
        return values[f"{name}.mean"], values[f"{name}.variance"]

    def for_new_systems(self, values: Values, rng: np.random.Generator) -> Values:
        return values | {
            name: distribution._draw(*self.population(name, values), rng) for name, distribution in self.varying.items()
        }


def _priors_by_type(priors: Any, types: Sequence[str]) -> dict[str, Prior]:
    named = by_name(priors, "prior") if isinstance(priors, Mapping) else dict.fromkeys(types, priors)
    for name, prior in named.items():
        if name not in types:
            raise InputError(f"there is a prior for {name!r}, but no such type: {suggestion(name, types)}")
        if not isinstance(prior, Prior):
            raise InputError(
                f"the model of {name!r} is {prior!r:.60}: give a Prior, as in Prior('exponential', rate=...)"
            )
    if missing := [name for name in types if name not in named]:
        raise InputError(f"there is no prior for the type {listing(missing)}: add it")
    return {name: named[name] for name in types}
