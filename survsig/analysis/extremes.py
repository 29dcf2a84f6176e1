"""The extreme of a weighted table, or of the ratio of two, over the count distributions of all types jointly."""

from collections.abc import Callable, Sequence

import numpy as np

from survsig.analysis.contraction import contracted
from survsig.components.model import CountDistributions
from survsig.numerics.box_search import maximisers
from survsig.util.arrays import Floats, Ints


def at_extreme(tables: Sequence[Floats], distributions: Sequence[CountDistributions], largest: bool) -> Floats:
    """``[table, time]``: each table's weighted sum where the first's, over the second's if there is one, is extreme."""
    weights = extreme_weights(tables, distributions, largest)
    return np.array([contracted(table, weights)[:, 0] for table in tables])


def extreme_weights(
    tables: Sequence[Floats], distributions: Sequence[CountDistributions], largest: bool
) -> list[Floats]:
    """``[type][time, working]``: the count distributions at which `at_extreme` takes its sums."""
    sizes = [length - 1 for length in tables[0].shape]
    weights = [own.at(size) for own, size in zip(distributions, sizes, strict=True)]
    # Also where the size is 0, since the weights may be scaled by a derivative.
    is_open = np.hstack([own.low < own.high for own in distributions])
    if is_open.any():
        coordinates = [(axis, place) for axis, own in enumerate(distributions) for place in range(own.low.shape[1])]
        patterns, groups = np.unique(is_open, axis=0, return_inverse=True)
        for group in np.flatnonzero(patterns.any(axis=1)):
            searched = [coordinates[column] for column in np.flatnonzero(patterns[group])]
            _Search(tables, distributions, weights, np.flatnonzero(groups == group), searched, largest).move_weights()
    return weights


def quotient(sums: Floats) -> Floats:
    """The first row, over the second if there is one."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.asarray(sums[0] / sums[1] if len(sums) > 1 else sums[0])


def value_range(tables: Sequence[Floats], distributions: Sequence[CountDistributions]) -> Floats:
    """``[end, time]``."""
    ends = np.array([quotient(at_extreme(tables, distributions, largest)) for largest in (False, True)])
    return np.sort(ends, axis=0)  # two searches of a flat function may differ by rounding


class _Search:
    """Over the same open coordinates, which are (axis, place among that axis's coordinates), at several times."""

    def __init__(
        self,
        tables: Sequence[Floats],
        distributions: Sequence[CountDistributions],
        weights: list[Floats],
        times: Ints,
        coordinates: list[tuple[int, int]],
        largest: bool,
    ) -> None:
        self._count_distributions = distributions
        self._weights = weights
        self._times = times
        self._coordinates = coordinates
        self._sign = 1 if largest else -1
        # For each open axis, the tables with that axis last.
        stacked = np.stack(tables, -1)
        self._turned = {axis: np.moveaxis(stacked, axis, -1).copy() for axis, _ in coordinates}

    def move_weights(self) -> None:
        functions = np.arange(len(self._times))
        best = maximisers(self._line, len(functions), len(self._coordinates))
        for axis in self._turned:
            self._weights[axis][self._times] = self._weights_at(axis, functions, best)

    def _weights_at(self, axis: int, functions: Ints, points: Floats) -> Floats:
        times = self._times[functions]
        if axis not in self._turned:
            return self._weights[axis][times]
        own = self._count_distributions[axis]
        placed = own.low[times]
        for share, (owner, place) in zip(points.T, self._coordinates, strict=True):
            if owner == axis:
                placed[:, place] += share * (own.high[times, place] - placed[:, place])
        return own.counts(self._weights[axis].shape[1] - 1, times, placed)

    def _line(self, functions: Ints, points: Floats, dimension: int) -> Callable[[Floats], Floats]:
        axis = self._coordinates[dimension][0]
        others = [
            self._weights_at(other, functions, points)
            for other in range(len(self._count_distributions))
            if other != axis
        ]
        turned = self._turned[axis]
        slopes = contracted(turned, others).reshape(-1, *turned.shape[-2:]) if others else turned[None]

        def scores(positions: Floats) -> Floats:
            moved = points.repeat(positions.shape[1], axis=0)
            moved[:, dimension] = positions.ravel()
            weights = self._weights_at(axis, functions.repeat(positions.shape[1]), moved)
            return self._sign * quotient(np.einsum("fpw,ftw->tfp", weights.reshape(*positions.shape, -1), slopes))

        return scores
