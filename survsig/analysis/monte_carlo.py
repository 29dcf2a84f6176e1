"""The mean of simulated outcomes, and its standard error."""

import numpy as np

from survsig.util.arrays import Floats, Ints

_BATCH_CELLS = 2**21


class Averages:
    """Of the probabilities of failure and of working, at worst and at best, at each of so many times."""

    def __init__(self, times: int) -> None:
        self._sums, self._squares = np.zeros((2, 2, 2, times))
        self.samples = 0

    def add(self, outcomes: Floats) -> None:
        """``outcomes[end, state, sample, time]``."""
        self._sums += outcomes.sum(axis=2)
        self._squares += (outcomes**2).sum(axis=2)
        self.samples += outcomes.shape[2]

    def add_failures(self, failures: Ints, samples: int) -> None:
        """``failures[end, time]`` among samples that each either failed or worked."""
        counts = np.stack([failures, samples - failures], axis=1)
        self._sums += counts
        self._squares += counts
        self.samples += samples

    @property
    def means(self) -> Floats:
        """``[end, state, time]``."""
        return self._sums / self.samples

    @property
    def standard_errors(self) -> Floats:
        """``[end, time]``. Seeing no spread does not show that there is none, so none is below ``1 / samples``."""
        means = self.means
        spreads = (self._squares / self.samples - means**2).clip(min=0)
        variances = np.where(means[:, 0] < 0.5, spreads[:, 0], spreads[:, 1])
        return np.asarray(np.maximum(np.sqrt(variances / (self.samples - 1)), 1 / self.samples))


def batch_sizes(samples: int, cells_of_one: int) -> list[int]:
    """So that the arrays of a batch stay small."""
    step = max(_BATCH_CELLS // (cells_of_one + 1), 1)
    return [min(step, samples - start) for start in range(0, samples, step)]
