"""Dependent components as a mixture of *cases*, in each of which they are independent."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from survsig.components.counts import binomial
from survsig.components.model import Model
from survsig.util.arrays import Floats, Ints

_BATCH_CELLS = 2**17
_JOINT_BATCH_CELLS = 2**21


@dataclass(frozen=True)
class Cases:
    """Nothing is worked out until it is asked for, so that too many cases can be refused at once.

    ``weights()`` gives the probability of each case. ``values(numbers)`` describes the components in the cases with
    these numbers, by arrays whose last axis is the case.
    """

    count: int
    weights: Callable[[], Floats]
    values: Callable[[Ints], list[Floats]]

    @classmethod
    def listed(cls, weights: Floats, values: Sequence[Floats]) -> "Cases":
        return cls(len(weights), lambda: weights, lambda numbers: [own.take(numbers, axis=-1) for own in values])

    @classmethod
    def product(cls, parts: Sequence["Cases"]) -> "Cases":
        """Every combination of the cases of independent parts, with their values one after another."""
        if len(parts) == 1:
            return parts[0]

        def weights() -> Floats:
            return reduce(lambda joint, part: np.outer(part.weights(), joint).ravel(), parts, np.ones(1))

        def values(numbers: Ints) -> list[Floats]:
            found = []
            for part in parts:
                numbers, own = np.divmod(numbers, part.count)
                found += part.values(own)
            return found

        return cls(math.prod(part.count for part in parts), weights, values)


class Exposure(NamedTuple):
    """``[moment, row]``: the ages that some components of one type reach, and the hazard added on the way to each.

    ``upper`` asks for the best case of an imprecise model. A `SharedCause` gets one row at a time, without that axis,
    and in ``size`` the number of the components.
    """

    ages: Floats
    rises: Floats
    upper: bool = False
    size: int = 0


class SharedCause:
    """Whatever makes the components of a type dependent, as it acts over several times. A subclass gives `cases`."""

    # The independent model whose hazard it acts on, if there is one.
    baseline: Model | None = None
    # Components that age alike may differ within a case, so each must have an exposure of its own.
    tells_components_apart = False

    def cases(self, exposures: Sequence[Exposure]) -> Cases:
        """Their values are ``[moment, case]`` for each exposure: the hazard that is added on the way to each moment."""
        raise NotImplementedError

    def rises(self, ages: Floats, gains: Floats, upper: bool) -> Floats:
        """Those of an `Exposure`, without a baseline. ``gains`` are the steps between the ages, with all digits."""
        return np.zeros(ages.shape)


class Mixture(NamedTuple):
    """Cases listed in full, at one time or in several rows: the last axis of each array is the case."""

    weights: Floats
    probabilities: Floats


def mixed_counts(mixture_for: Callable[[Ints], Mixture], rows: int, nodes: int, size: int) -> Floats:
    """``[row, working]``: the weighted sum of binomials, which is not the binomial of the mean probability.

    Each mixture has ``weights[row, case]`` and ``probabilities[state, row, case]``, with about so many ``nodes``.
    """
    counts = np.empty((rows, size + 1))
    step = max(_BATCH_CELLS // (nodes * (size + 1)), 1)
    for start in range(0, rows, step):
        batch = np.arange(start, min(start + step, rows))
        weights, probabilities = mixture_for(batch)
        terms = binomial(size, probabilities.reshape(2, -1)).T.reshape(size + 1, len(batch), -1)
        with np.errstate(invalid="ignore"):  # an infinite density at time 0
            counts[batch] = np.einsum("wrn,rn->rw", terms, np.broadcast_to(weights, terms.shape[1:]))
    return counts


def cell_count(sizes: Sequence[int]) -> int:
    return math.prod(size + 1 for size in sizes)


def mixed_joint_counts(mixture: Mixture, sizes: Sequence[int]) -> Floats:
    """The same for several types at one time, from ``probabilities[type, state, case]``. The cells are flat.

    The sum over the cases is a matrix product of the distributions of the first types and those of the rest.
    """
    half = min(range(len(sizes) + 1), key=lambda cut: cell_count(sizes[:cut]) + cell_count(sizes[cut:]))
    joint = np.zeros((cell_count(sizes[:half]), cell_count(sizes[half:])))
    step = max(_JOINT_BATCH_CELLS // sum(joint.shape), 1)
    for start in range(0, len(mixture.weights), step):
        batch = slice(start, start + step)
        weights = mixture.weights[batch, None]
        counts = [binomial(size, own[:, batch]) for size, own in zip(sizes, mixture.probabilities, strict=True)]
        first = reduce(_outer, counts[:half], weights)
        rest = reduce(_outer, counts[half:], np.ones_like(weights))
        joint += first.T @ rest
    return joint.ravel()


def _outer(one: Floats, other: Floats) -> Floats:
    return (one[:, :, None] * other[:, None]).reshape(len(one), -1)
