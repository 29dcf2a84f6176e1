"""Lives that end within a short span. Their failures come in bursts, which a rule for integrals could step over."""

from typing import NamedTuple

import numpy as np

from survsig.components.model import Model
from survsig.components.precise import Distribution
from survsig.components.service.proof_tested import ProofTested
from survsig.components.service.repaired import Repaired
from survsig.util.arrays import Floats

# The span from the first to the last decile, as a share of the life.
_NARROW = 0.1
_SPANS_OF_A_TAIL = 12


class Bursts(NamedTuple):
    """From ``first`` to ``last``, pieces of time that are ``span`` long see all of each burst."""

    first: float
    last: float
    span: float

    def edges(self, start: float, stop: float, most: int) -> Floats:
        passed = max(np.floor((start - self.first) / self.span), 0)
        edges = self.first + self.span * (passed + np.arange(most + 2))
        return np.asarray(edges[(edges > start) & (edges < min(stop, self.last))])


def bursts_of(model: Model) -> Bursts | None:
    life = model._life if isinstance(model, Repaired | ProofTested) else model
    if not isinstance(life, Distribution):
        return None
    early, late = life._lives(np.array([0.9, 0.1])).tolist()
    if not 0 < (span := late - early) < _NARROW * early:
        return None
    tail = _SPANS_OF_A_TAIL * span
    return Bursts(early - tail, np.inf if model._is_restored else late + tail, span)
