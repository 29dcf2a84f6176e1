"""The distribution of a time, as points and weights for quadrature."""

from functools import cached_property

import numpy as np

from survsig.components.model import Model
from survsig.components.precise import Distribution
from survsig.components.service.lattice import MARGIN, spread
from survsig.components.service.spells import FixedTime
from survsig.errors import InputError
from survsig.util.arrays import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)
# A density may be a power of the time near 0, which is smooth from each of these to the next.
_LADDER = 2.0 ** -np.arange(0.0, 45)
_SCORES = np.arange(-8, 8.25, 0.5)
_ROUNDING = 4e-15


class Duration:
    """A precise model that has a density, or a fixed time."""

    def __init__(self, model: Model, keyword: str) -> None:
        if not isinstance(model, FixedTime) and len(model._steps()):
            raise InputError(
                f"the {keyword} in Repaired has jumps, and the availability at a time needs a density: give a "
                "continuous distribution, or ask for the long run"
            )
        self.model = model
        weibull = model._weibull if isinstance(model, Distribution) else None
        self.is_memoryless = weibull is not None and weibull.shape == 1
        self._on_grids: dict[float, Floats] = {}

    def probabilities(self, times: Floats) -> Floats:
        return self.model._probabilities(times.ravel(), False).reshape(2, *times.shape)

    @cached_property
    def landmarks(self) -> Floats:
        """Quantiles from far in one tail to far in the other. The distribution is smooth between them."""
        from scipy.special import ndtr

        return self.model._lives(np.append(ndtr(-_SCORES), [1, 1e-300]))

    @cached_property
    def deciles(self) -> Floats:
        """Of the times that end."""
        never = self.probabilities(np.array([1e200]))[1, 0]
        return self.model._lives(never + (1 - never) * np.linspace(0.9, 0.1, 9))

    def cuts(self, stops: Floats) -> Floats:
        """``[stop, cut]``: the distribution is smooth between these, up to each stop. Some lie beyond it."""
        landmarks = np.broadcast_to(self.landmarks, (len(stops), len(self.landmarks)))
        return np.hstack([stops[:, None] * _LADDER, landmarks])

    def atoms(self, starts: Floats, stops: Floats) -> tuple[Floats, Floats]:
        """``[piece, node]``: times and their probabilities. A piece that starts at 0 includes it."""
        nodes, widths = _gauss_points(starts, stops)
        masses = widths * self.model._density(nodes.ravel()).reshape(nodes.shape)
        # The density of a piece may be too sharp for the rule, but its probability is known.
        before, after = self.probabilities(np.array([starts, stops])).swapaxes(0, 1)
        before[:, starts == 0] = [[0], [1]]
        exact = np.where(after[0] < 0.5, after[0] - before[0], before[1] - after[1])
        found = masses.sum(axis=1)
        is_off = ~(np.abs(found - exact) <= _ROUNDING * np.minimum(after[0], before[1]))
        shapes = np.where(((found > 0) & (found < np.inf))[is_off, None], masses[is_off], _WEIGHTS)
        masses[is_off] = shapes / shapes.sum(axis=1, keepdims=True) * exact[is_off, None]
        return nodes, masses

    def on_grid(self, step: float, steps: int) -> Floats:
        """``[2, grid point]``: the probability of ending there, and the mean time for which it lasts there.

        A grid is the start of any longer one with the same step.
        """
        length = steps + MARGIN
        if step not in self._on_grids or self._on_grids[step].shape[1] < length:
            self._on_grids[step] = self._spread(step, length)
        return self._on_grids[step][:, :length]

    def _spread(self, step: float, length: int) -> Floats:
        # Masses from the next two steps reach the last points.
        points = np.arange(length + 2.0) * step
        edges = np.union1d(points, self.cuts(np.array([step])).clip(0, points[-1]))
        edges = edges[~np.isnan(edges)]
        nodes, widths = _gauss_points(edges[:-1], edges[1:])
        lasting = (widths * self.probabilities(nodes)[1]).ravel()
        if isinstance(self.model, FixedTime):
            ending = spread(np.array([self.model.time / step]), np.ones((1, 1)), length)
            return np.vstack([ending, spread(nodes.ravel() / step, lasting[None], length)])
        ending = self.atoms(edges[:-1], edges[1:])[1].ravel()
        return spread(nodes.ravel() / step, np.array([ending, lasting]), length)


def _gauss_points(starts: Floats, stops: Floats) -> tuple[Floats, Floats]:
    halves = (stops - starts)[:, None] / 2
    return starts[:, None] + halves * (_NODES + 1), halves * _WEIGHTS
