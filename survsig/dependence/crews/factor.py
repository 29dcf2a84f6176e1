"""The joint distribution of the working counts of types that share crews."""

import copy
from collections.abc import Sequence

import numpy as np

from survsig.analysis.factor import Factor
from survsig.components.model import CountDistributions
from survsig.dependence.crews.chain import CrewChain
from survsig.dependence.crews.transient import SIMULATE
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.util.arrays import Floats

Range = tuple[float, float]
_SAME_RATE = 1e-12


class CrewFactor(Factor):
    """A failure never hastens another repair, so the worst and the best case are at the ends of the ranges."""

    is_restored = True

    def __init__(self, axes: list[int], rates: Sequence[tuple[Range, Range]], crews: int, queue: str) -> None:
        """``rates`` are the ranges of each type's failure rate and repair rate."""
        self.axes = axes
        self.job = Job()
        self._failure, self._repair = np.array(rates, float).transpose(1, 2, 0)
        self._crews = crews
        self._queue = queue
        self._chains: dict[tuple[tuple[int, ...], bool], CrewChain] = {}
        self.is_precise = all(low == high for own in rates for low, high in own)

    def in_long_run(self) -> "CrewFactor":
        settled = copy.copy(self)
        settled.depends_on_time = False
        return settled

    def distributions(self, times: Floats, sizes: Sequence[int], upper: bool | None) -> CountDistributions:
        if upper is None and not self.is_precise:
            raise InputError("with ranges, shared crews give only the worst and the best availability: give one value")
        return CountDistributions.given(self._working(times, sizes, bool(upper)))

    def failure_intensity(self, times: Floats, sizes: Sequence[int], place: int) -> Floats:
        if not self.is_precise:
            raise InputError("with ranges, shared crews have no one rate of failures: give one value for each rate")
        joint = self._working(times, sizes, False).reshape(len(times), *(size + 1 for size in sizes))
        rates = np.moveaxis(joint, place + 1, -1)[..., 1:] * (self._failure[0, place] * np.arange(1, sizes[place] + 1))
        return np.asarray(np.moveaxis(rates, -1, place + 1).reshape(len(times), -1))

    def _working(self, times: Floats, sizes: Sequence[int], upper: bool) -> Floats:
        """``[time, cell]``."""
        if not self.depends_on_time:
            times = np.full(len(times), np.inf)
        if self._queue == "first_come" and sum(sizes) > self._crews and np.count_nonzero(sizes) > 1:
            self._require_like_even_shares(times)
        key = (tuple(sizes), upper and not self.is_precise)
        if key not in self._chains:
            ranks = range(len(sizes)) if self._queue == "priority" else None
            failure = self._failure[int(not upper)]
            self._chains[key] = CrewChain(sizes, failure, self._repair[int(upper)], self._crews, ranks, self.job)
        return self._chains[key].at(times)[:, ::-1]

    def _require_like_even_shares(self, times: Floats) -> None:
        """In order of arrival the counts are no Markov chain, but in these cases they have the same distribution."""
        if not _are_equal(self._repair):
            raise InputError(
                f"queue='first_come' is exact only if the types have one and the same mean repair time: {SIMULATE}, "
                "or give queue='even' or 'priority'"
            )
        if np.isfinite(times).any() and not _are_equal(self._failure):
            raise InputError(
                f"queue='first_come' with different failure rates is exact only in the long run: {SIMULATE}, "
                "or give queue='even' or 'priority'"
            )


def _are_equal(rates: Floats) -> bool:
    return bool(np.ptp(rates) <= _SAME_RATE * rates.max())
