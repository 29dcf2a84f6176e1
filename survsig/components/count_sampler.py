"""Draw how many components of a type work, under the worst and the best member of its model."""

import numpy as np

from survsig.components.model import Model
from survsig.util.arrays import Floats, Ints


class CountSampler:
    """It tries so many ``members``, and keeps at each time those that leave the fewest working and the most."""

    def __init__(self, model: Model, size: int, times: Floats, members: int, rng: np.random.Generator) -> None:
        self._size = size
        self._times = times
        self._members = model._members(members, rng)
        self._choices = np.zeros((2, len(times)), np.int64)
        # One member needs no choosing, so a model without an exact method can still be drawn.
        if len(self._members) > 1:
            working = np.array([member._probabilities(times, False)[1] for member in self._members])
            self._choices = np.array([working.argmin(axis=0), working.argmax(axis=0)])

    def counts(self, systems: int, seed: int) -> Ints:
        """``[end, system, time]``. All members use the same random numbers, so that their differences are not noise."""
        counts = np.empty((2, systems, len(self._times)), np.int64)
        for choice in np.unique(self._choices):
            drawn = self._members[choice]._sample_counts(self._times, systems, self._size, np.random.default_rng(seed))
            np.copyto(counts, drawn, where=(self._choices == choice)[:, None])
        return counts
