"""What a model says of the constant rates of a type's components, at its worst or at its best."""

from typing import NamedTuple

import numpy as np

from survsig.analysis.repair.rates import constant_hazard
from survsig.components.model import Model
from survsig.components.service.repaired import Repaired
from survsig.util.arrays import Floats


class TypeRates(NamedTuple):
    """Independent components with these rates, which a ``shock`` fails all at once, do no worse than the type's own.

    ``moves[working before, working after]`` are the rates of the type's count. None if its own are independent too.
    """

    failure: float
    repair: float
    shock: float = 0.0
    moves: Floats | None = None

    def moves_from(self, working: int, size: int) -> dict[int, float]:
        """The rate to each other number of working components."""
        if self.moves is not None:
            afters = np.flatnonzero(self.moves[working] > 0).tolist()
            return {after: float(self.moves[working, after]) for after in afters if after != working}
        rates = {working - 1: working * self.failure, working + 1: (size - working) * self.repair}
        return {after: rate for after, rate in rates.items() if rate}


def type_rates(model: Model, size: int, upper: bool) -> TypeRates | None:
    """None unless the rates are constant. A fit is taken at its estimate."""
    if not size:
        return TypeRates(0.0, 0.0)
    if not model._is_restored:
        if not model._depends_on_time:
            return None if model._probabilities(np.zeros(1), upper)[0, 0] else TypeRates(0.0, 0.0)
        failure = constant_hazard(model, upper)
        return None if failure is None else TypeRates(failure, 0.0)
    if not (isinstance(model, Repaired) and model._is_markov):
        return None
    if not model._is_independent:
        return _of_count_chain(model._count_chain(size, upper))
    moves = model._count_chain(1, upper)
    return TypeRates(float(moves[1, 0]), float(moves[0, 1]))


def _of_count_chain(moves: Floats) -> TypeRates | None:
    counts = np.arange(1, len(moves))
    if np.triu(moves, 2).any() or np.tril(moves, -2)[:, 1:].any():
        return None
    shock = float(moves[2:, 0].min()) if len(counts) > 1 else 0.0
    failures = moves[counts, counts - 1]
    failures[0] = max(failures[0] - shock, 0)
    repairs = moves[counts - 1, counts] / counts[::-1]
    return TypeRates(float((failures / counts).min()), float(repairs.max()), shock, moves)
