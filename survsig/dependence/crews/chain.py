"""The Markov chain on the numbers of failed components of types that share repair crews."""

import math
from collections.abc import Sequence
from functools import cached_property, reduce
from typing import Any

import numpy as np

from survsig.dependence.crews.transient import SIMULATE, Transient
from survsig.engine.runtime.job import Job
from survsig.errors import TooLargeError
from survsig.util.arrays import Floats, Ints

# Multiplications: about a minute.
_MOST_WORK = 4e11
# States that are eliminated together, by one product of matrices.
_PANEL = 96
_RESCALE_ABOVE = 1e100


class CrewChain:
    """A state is a flat cell of the table of failed counts, so state 0 has none failed.

    With ``ranks`` the crews serve the type of the lowest rank first, and leave other work for it. Without, each of
    ``f`` failed components has ``min(1, crews / f)`` of a crew.
    """

    def __init__(
        self, sizes: Sequence[int], failure: Floats, repair: Floats, crews: int, ranks: Sequence[int] | None, job: Job
    ) -> None:
        self._shape = tuple(size + 1 for size in sizes)
        self._cells = math.prod(self._shape)
        self._failure = failure
        self._repair = repair
        self._crews = crews
        self._ranks = ranks
        self._job = job

    def at(self, times: Floats) -> Floats:
        """``[time, state]``, from a start with none failed."""
        found = np.empty((len(times), self._cells))
        is_finite = np.isfinite(times) & (self._cells > 1)  # a single state has no moves
        if not is_finite.all():
            found[~is_finite] = self.long_run
        if is_finite.any():
            found[is_finite] = self._transient.at(times[is_finite])
        return found

    @cached_property
    def long_run(self) -> Floats:
        weights = self._product_form() if self._ranks is None or self._cells == 1 else self._by_elimination()
        return np.asarray(weights / weights.sum())

    @cached_property
    def _transient(self) -> Transient:
        return Transient(self._moves, self.long_run, sum(self._shape), self._job)

    def _product_form(self) -> Floats:
        """Even shares make the chain reversible: independent odds, times the slowing of each repair on the way."""
        from scipy.special import gammaln

        logs = []
        for length, odds in zip(self._shape, self._failure / self._repair, strict=True):
            failed = np.arange(length)
            with np.errstate(divide="ignore"):
                powers = np.append(0, failed[1:] * np.log(odds))
            logs.append(powers - gammaln(failed + 1) - gammaln(length - failed))
        slowing = np.log(np.maximum(np.arange(sum(self._shape)) / self._crews, 1)).cumsum()
        totals = reduce(np.add.outer, map(np.arange, self._shape))
        joint = (reduce(np.add.outer, logs) + slowing[totals]).ravel()
        return np.asarray(np.exp(joint - joint.max()))

    @cached_property
    def _moves(self) -> Any:
        """``[from, to]``: the rates, as a sparse matrix."""
        from scipy import sparse

        self._job.require(80 * self._cells * len(self._shape), "the Markov chain of the shared crews", SIMULATE)
        failed = np.indices(self._shape).reshape(len(self._shape), -1)
        at_work = self._crews_at_work(failed)
        diagonals = []
        offsets = []
        for axis, length in enumerate(self._shape):
            if length > 1:
                stride = math.prod(self._shape[axis + 1 :])
                diagonals.append((self._failure[axis] * (length - 1 - failed[axis]))[:-stride])
                diagonals.append((self._repair[axis] * at_work[axis])[stride:])
                offsets += [stride, -stride]
        return sparse.csr_matrix(sparse.diags(diagonals, offsets, (self._cells, self._cells)))

    def _crews_at_work(self, failed: Ints) -> Floats:
        """``[type, state]``."""
        if self._ranks is None:
            return np.asarray(failed * (self._crews / np.maximum(failed.sum(axis=0), self._crews)))
        at_work = np.zeros(failed.shape)
        free = np.full(self._cells, float(self._crews))
        for axis in np.argsort(self._ranks):
            at_work[axis] = np.minimum(failed[axis], free)
            free -= at_work[axis]
        return at_work

    def _by_elimination(self) -> Floats:
        """The method of Grassmann, Taksar and Heyman, which never subtracts, within the band of the matrix."""
        cells = self._cells
        width = cells // max(self._shape)
        if cells * width**2 > _MOST_WORK:
            raise TooLargeError(
                f"the {cells:,} joint counts of the shared crews are too many for a queue by priority: "
                f"give queue='even', or {SIMULATE}"
            )
        reach = width + _PANEL
        self._job.require(16 * (cells + reach) * reach, "the long run of a queue by priority", SIMULATE)
        # With the longest axis first, the band is at its narrowest.
        order = np.moveaxis(np.arange(cells).reshape(self._shape), int(np.argmax(self._shape)), 0).ravel()
        moves = self._moves[order][:, order].tocoo()
        band = np.zeros(cells * (2 * reach + 1))
        rates = np.lib.stride_tricks.as_strided(band[reach:], (cells, cells), (16 * reach, 8))
        rates[moves.row, moves.col] = moves.data
        stops = range(cells, 1, -_PANEL)
        for stop in self._job.track(stops, len(stops), "Solving the queue"):
            start = max(stop - _PANEL, 1)
            first = max(start - width, 0)
            _eliminate(rates[first:stop, first:stop], start - first)
        weights = np.ones(cells)
        for state in range(1, cells):
            near = slice(max(state - width, 0), state)
            weights[state] = weights[near] @ rates[near, state]
            if weights[state] > _RESCALE_ABOVE:
                weights[: state + 1] /= weights[state]
        return weights[np.argsort(order)]


def _eliminate(rates: Floats, kept: int) -> None:
    """Pass the moves through all but the first ``kept`` states on to those. Columns end divided by their pivots."""
    rows = rates[kept:].copy()
    columns = rates[:, kept:].T.copy()
    for place in reversed(range(len(rows))):
        state = kept + place
        later = slice(place + 1, None)
        rows[place, :state] += columns[later, state] @ rows[later, :state]
        columns[place, :state] += rows[later, state] @ columns[later, :state]
        columns[place, :state] /= rows[place, :state].sum()
    rates[:, kept:] = columns.T
    rates[:kept, :kept] += columns[:, :kept].T @ rows[:, :kept]
