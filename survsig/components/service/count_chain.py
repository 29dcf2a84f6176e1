"""How many of a type's components work, as a birth-and-death chain with a shock that fails them all.

The components are alike and all start as new, so every set of one size is as likely to be the one that works, and the
signature applies. Nothing is found by subtraction, so each probability keeps its digits however small it is.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from survsig.errors import InputError
from survsig.util.arrays import Floats, Ints

# The transition matrices are dense.
_MOST_STATES = 2500
_BATCH_CELLS = 2**21
# Terms of a Poisson series with a mean up to 1: beyond the farthest state, and before all underflow.
_EXTRA_TERMS = 20
_MOST_TERMS = 175
_NEGLIGIBLE = 1e-300


class CountChain(NamedTuple):
    """Several chains. The rates ``[chain, working]`` of one failure and of one repair, and ``[chain]`` of the shock."""

    failures: Floats
    repairs: Floats
    shocks: Floats

    def moves(self) -> Floats:
        """``[chain, working before, working after]``."""
        lower = np.arange(self.failures.shape[1] - 1)
        moves = np.zeros((*self.failures.shape, len(lower) + 1))
        moves[:, lower + 1, lower] = self.failures[:, 1:]
        moves[:, lower, lower + 1] = self.repairs[:, :-1]
        moves[:, 1:, 0] += self.shocks[:, None]
        return moves

    def failure_intensity(self, counts: Floats) -> Floats:
        """``[chain, others working]``. Components that fail at once count as failing in a random order."""
        more_work = counts[:, :0:-1].cumsum(axis=1)[:, ::-1]
        return np.asarray(counts[:, 1:] * self.failures[:, 1:] + self.shocks[:, None] * more_work)

    def stationary(self) -> Floats:
        """``[chain, working]``, if there are repairs. Between two counts, as much flows up as down."""
        size = self.failures.shape[1] - 1
        # Given that at least so many work: the probabilities that just so many do, and that more do.
        just = np.ones(self.failures.shape)
        more = np.zeros(self.failures.shape)
        for working in range(size, 0, -1):
            down = just[:, working] * self.failures[:, working] + self.shocks
            up = self.repairs[:, working - 1]
            just[:, working - 1] = down / (down + up)
            more[:, working - 1] = up / (down + up)
        just[:, 1:] *= more[:, :-1].cumprod(axis=1)
        return just

    def transient(self, times: Floats) -> Floats:
        """``[chain, time, working]`` at ``times[chain, time]``, by uniformisation and repeated squaring."""
        fewest = self._fewest_working()
        if (states := self.failures.shape[1] - fewest) > _MOST_STATES:
            raise InputError(
                f"from a start as new, the number that work can be followed over {_MOST_STATES:,} values, and this "
                f"type has {states:,}: split the type, or ask for the long run if it is repaired"
            )
        failures = self.failures[:, fewest:].copy()
        failures[:, 0] = 0
        reached = CountChain(failures, self.repairs[:, fewest:], self.shocks)
        counts = np.zeros((*times.shape, self.failures.shape[1]))
        counts[..., fewest:] = reached._from_new(times)
        return counts

    def _fewest_working(self) -> int:
        """Fewer are too unlikely for a float in the long run, and from a start as new they are less likely still."""
        if self.shocks.any() or not self.repairs[:, :-1].all():
            return 0
        return int(np.argmax(self.stationary().any(axis=0)))

    def _from_new(self, times: Floats) -> Floats:
        leaving = self.failures + self.repairs + self.shocks[:, None]
        rate = np.maximum(2 * leaving.max(axis=1, keepdims=True), _NEGLIGIBLE)
        tries = CountChain(self.failures / rate, self.repairs / rate, self.shocks / rate[:, 0])
        with np.errstate(over="ignore"):
            part, whole = np.modf(np.minimum(times * rate, 1 / _NEGLIGIBLE))
        states = np.eye(self.failures.shape[1])
        counts = tries._advanced(np.tile(states[-1], (*times.shape, 1)), part[..., None])
        if not whole.any():
            return counts
        transition = tries._advanced(np.tile(states, (len(times), 1, 1)), np.ones(1))
        while whole.any():
            whole, is_odd = np.divmod(whole, 2)
            if is_odd.any():
                counts = np.where(is_odd[..., None], counts @ transition, counts)
            square = transition @ transition
            # Rows that drift from summing to 1 would swamp a rate that is far smaller than the others.
            square /= square.sum(axis=2, keepdims=True)
            if (np.abs(square - transition) <= 1e-13 * square + _NEGLIGIBLE).all():
                return np.where(whole[..., None] > 0, counts @ square, counts)
            transition = square
        return counts

    def _advanced(self, counts: Floats, mean: Floats) -> Floats:
        """After a Poisson number of tries, in each of which the rates are the probabilities of a move."""
        failures, repairs, shocks = (own[:, None] for own in self)
        stays = 1 - failures - repairs - shocks[..., None]
        term = counts
        total = counts.copy()
        for tries in range(1, min(counts.shape[-1] + _EXTRA_TERMS, _MOST_TERMS)):
            moved = term * stays
            moved[..., :-1] += term[..., 1:] * failures[..., 1:]
            moved[..., 1:] += term[..., :-1] * repairs[..., :-1]
            moved[..., 0] += term.sum(axis=-1) * shocks
            term = moved * (mean / tries)
            total += term
        return total * np.exp(-mean)


class Sharing(NamedTuple):
    """What the components of a type share."""

    crews: int | None = None
    common_cause: float = 0.0
    load_sharing: float = 0.0

    def chain(self, size: int, failure: Floats, repair: Floats) -> CountChain:
        """One chain for each pair of one component's rates."""
        working = np.arange(size + 1)
        with np.errstate(over="ignore", invalid="ignore"):
            loaded = working * (size / np.maximum(working, 1)) ** self.load_sharing
        if not (loaded < 1e100).all():
            raise InputError(f"the load on the last of {size} components is beyond all bounds: lower the load's power")
        in_repair = np.minimum(size - working, self.crews or size)
        own = (1 - self.common_cause) * failure
        return CountChain(np.outer(own, loaded), np.outer(repair, in_repair), self.common_cause * failure)

    def counts(self, size: int, failure: Floats, repair: Floats, times: Floats) -> Floats:
        """``[row, working]``, for the rates and the time of each row."""
        counts = np.empty((len(times), size + 1))
        is_settled = np.isinf(times) & (repair > 0)
        if is_settled.any():
            counts[is_settled] = self.chain(size, failure[is_settled], repair[is_settled]).stationary()
        early = np.flatnonzero(~is_settled)
        for batch in rows_by_chain(failure[early], repair[early], size):
            rows = early[batch]
            counts[rows] = self.chain(size, failure[rows[:, 0]], repair[rows[:, 0]]).transient(times[rows])
        return counts


def rows_by_chain(failure: Floats, repair: Floats, size: int) -> Iterator[Ints]:
    """Batches ``[chain, time]`` of the rows that have the same rates."""
    _, chains, lengths = np.unique(failure + 1j * repair, return_inverse=True, return_counts=True)
    order = np.argsort(chains, kind="stable")
    starts = lengths.cumsum() - lengths
    for length in np.unique(lengths).tolist():
        rows = order[starts[lengths == length, None] + np.arange(length)]
        step = max(_BATCH_CELLS // ((size + 1) * (size + 1 + length)), 1)
        for first in range(0, len(rows), step):
            yield rows[first : first + step]
