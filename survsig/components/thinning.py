"""Nonparametric models over several times.

Their unknown survival function is neutral to the right: the shares of the survivors that outlive
successive spans of age are independent, and each is a product of beta variables. The probability of any event is a
polynomial in each share, of no higher degree than the number of components, so a small Gauss rule gives its exact mean.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import TypeAlias

import numpy as np

from survsig.components.independent import cumulative_hazard
from survsig.components.mixture import Cases, Exposure, SharedCause
from survsig.numerics.gauss_rule import beta_product_rule
from survsig.util.arrays import Floats, Ints

# The parameters of independent beta variables: survivors and failures.
Betas: TypeAlias = list[tuple[float, float]]

_BEFORE_BIRTH = -1.0
_BATCH_CELLS = 2**20


class BetaThinning(SharedCause):
    """A case is one node of the share for each span between the ages that are asked about.

    ``thinnings(start, end, upper)`` gives the factors of the share. The first span has a negative start.
    """

    def __init__(self, thinnings: Callable[[float, float, bool], Betas]) -> None:
        self._thinnings = thinnings
        self._rule = cache(beta_product_rule)

    def cases(self, exposures: Sequence[Exposure]) -> Cases:
        ends = np.unique(np.concatenate([own.ages for own in exposures])).tolist()
        spans = []
        for start, end in zip([_BEFORE_BIRTH, *ends], ends, strict=False):
            exposed = sum(own.size for own in exposures if own.ages[-1] >= end)
            betas = self._thinnings(start, end, exposures[0].upper)
            spans.append(self._span(betas, exposed // 2 + 1))
        joint = Cases.product(spans)
        passed = [np.searchsorted(ends, own.ages, side="right") for own in exposures]

        def values(numbers: Ints) -> list[Floats]:
            hazards = np.array(joint.values(numbers))
            return [summed_by_moment(hazards, own) for own in passed]

        return Cases(joint.count, joint.weights, values)

    def _span(self, betas: Betas, nodes: int) -> Cases:
        """Its value is the hazard that is added in the span."""
        if not any(failures for _, failures in betas):
            return Cases.listed(np.ones(1), [np.zeros(1)])
        if not all(survivors for survivors, _ in betas):
            return Cases.listed(np.ones(1), [np.full(1, np.inf)])

        @cache
        def rule() -> tuple[Floats, Floats]:
            weights, probabilities = self._rule(tuple(betas), nodes)
            return weights, cumulative_hazard(probabilities)

        return Cases(nodes, lambda: rule()[0], lambda numbers: [rule()[1][numbers]])


def summed_by_moment(hazards: Floats, passed: Ints) -> Floats:
    """``[moment, case]`` from ``hazards[span, case]``, if so many spans have ``passed`` at each moment."""
    return np.array([hazards[start:end].sum(axis=0) for start, end in zip([0, *passed], passed, strict=False)])


def merged_runs(survivors: Ints, failures: Ints) -> Betas:
    """The same product with fewer factors: Beta(a + b, c) times Beta(a, b) is Beta(a, b + c)."""
    if not len(survivors):
        return []
    breaks = np.flatnonzero(survivors[:-1] != survivors[1:] + failures[1:])
    firsts, lasts = np.append(0, breaks + 1), np.append(breaks, len(survivors) - 1)
    return list(zip(survivors[lasts].tolist(), np.add.reduceat(failures, firsts).tolist(), strict=True))


def log_gamma_draws(shapes: Floats, size: tuple[int, ...], rng: np.random.Generator) -> Floats:
    """In logarithms, as a gamma variable of small shape underflows."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.log(rng.standard_gamma(shapes + 1, size)) - rng.standard_exponential(size) / shapes


def dirichlet_lives(shapes: Floats, lives: Floats, systems: int, size: int, rng: np.random.Generator) -> Floats:
    """``[end, system, component]``: draws from the ``lives[end, atom]``, under Dirichlet weights for each system.

    An atom whose life is NaN is left out at that end. Both ends share all random numbers, so they stay in order.
    """
    found = np.empty((2, systems, size))
    orders = [np.argsort(own)[: (~np.isnan(own)).sum()] for own in lives]
    step = max(_BATCH_CELLS // (len(shapes) * max(size, 1)), 1)
    for start in range(0, systems, step):
        count = min(step, systems - start)
        logs = log_gamma_draws(shapes, (count, len(shapes)), rng)
        levels = rng.random((count, size, 1))
        for end, order in enumerate(orders):
            own = logs[:, None, order]
            summed = np.exp(own - own.max(axis=2, keepdims=True)).cumsum(axis=2)
            places = (summed[..., :-1] <= levels * summed[..., -1:]).sum(axis=2)
            found[end, start : start + count] = lives[end, order][places]
    return found
