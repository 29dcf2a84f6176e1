"""The calendar of a proof test."""

import math
from dataclasses import dataclass

import numpy as np

from survsig.errors import InputError
from survsig.util.arrays import Floats

_MOST_TESTS = 10**7
_ROUNDING = 2.0**-50


@dataclass(frozen=True)
class Schedule:
    """Tests at ``first``, ``first + interval``, and so on. If it ``is_endless``, also at all such times before."""

    first: float
    interval: float
    is_endless: bool = False

    def every(self, count: int) -> "Schedule":
        """Just each ``count``-th test."""
        return Schedule(self.first + (count - 1) * self.interval, count * self.interval, self.is_endless)

    def time_of(self, numbers: Floats, delay: Floats | float = 0.0) -> Floats:
        """Tests are numbered from 0."""
        return self.first + numbers * self.interval + delay

    def _earliest(self, numbers: Floats, delay: Floats | float) -> Floats:
        """The first time that counts as that of the test: 0.3 is that of the third, although 3 * 0.1 is more."""
        times = self.time_of(numbers, delay)
        # Whole numbers have no rounding.
        is_exact = (self.first % 1 == 0) & (self.interval % 1 == 0) & (delay % 1 == 0)
        return np.where(is_exact, times, times * (1 - _ROUNDING))

    def last_number(self, times: Floats, delay: Floats | float = 0.0) -> Floats:
        """Of the last test that lies at least ``delay`` back. It is negative before the first."""
        numbers = np.floor((times - delay - self.first) / self.interval)
        # The division may round across a test, and the curve must jump just where `between` says.
        numbers += self._earliest(numbers + 1, delay) <= times
        numbers -= self._earliest(numbers, delay) > times
        return numbers

    def exposure(self, times: Floats, delay: Floats | float = 0.0) -> Floats:
        """The time since the last test that lies at least ``delay`` back, or else since the start."""
        numbers = self.last_number(times, delay)
        since_test = np.clip(times - self.time_of(numbers), 0, self.interval + delay)
        return since_test if self.is_endless else np.where(numbers < 0, times, since_test)

    def between(self, start: float, stop: float, delay: float = 0.0) -> Floats:
        """The times of the tests, each plus ``delay``, that lie strictly between these two."""
        if not (stop - start) / self.interval <= _MOST_TESTS:
            raise InputError(
                f"there are more than {_MOST_TESTS:,} proof tests from {start:g} to {stop:g}: "
                "ask about a shorter period, or about the long run"
            )
        lowest, highest = (math.floor((end - delay - self.first) / self.interval) for end in (start, stop))
        numbers = np.arange(lowest if self.is_endless else max(lowest, 0), highest + 2, dtype=float)
        times = self._earliest(numbers, delay)
        return times[(times > start) & (times < stop)]
