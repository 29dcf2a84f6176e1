"""Parameters of a prior that may vary over time."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from survsig.components.time_function import at_each_time
from survsig.errors import InputError
from survsig.util.arrays import Floats
from survsig.util.checks import checked_times, flat_numbers
from survsig.util.names import is_collection


class OverTime:
    """A number, a function of the time, or a mapping from times to the values that hold from then on."""

    def __init__(self, given: Any, keyword: str, is_probability: bool) -> None:
        self._keyword = keyword
        self._is_probability = is_probability
        self._function = given if callable(given) else None
        self.starts = np.zeros(1)
        if isinstance(given, Mapping):
            starts = checked_times(list(given), f"the times of {keyword}")
            if 0 not in starts:
                raise InputError(f"{keyword} has no value from time 0 on: add one")
            self.starts = np.sort(starts)
            self._values = flat_numbers(given.values(), keyword)[np.argsort(starts)]
        elif is_collection(given):
            raise InputError(f"{keyword} is a list: to vary it over time give dict(zip(times, values)), or a function")
        elif self._function is None:
            self._values = flat_numbers(given, keyword)
        self.varies = self._function is not None or len(self.starts) > 1
        if self._function is None:
            self(self.starts)

    def __call__(self, times: Floats) -> Floats:
        if self._function is None:
            values = self._values[np.searchsorted(self.starts, times, side="right") - 1]
        else:
            try:
                values = at_each_time(self._function, times)
            except (TypeError, ValueError) as error:
                raise InputError(f"{self._keyword} gives no single number for a time ({error}): return one") from error
        largest = 1 if self._is_probability else 1e300
        is_valid = (values >= 0) & (values <= largest)
        wrong = np.flatnonzero(~is_valid)
        if len(wrong):
            wanted = "a probability from 0 to 1" if self._is_probability else "a finite number, 0 or more"
            raise InputError(f"{self._keyword} is {values[wrong[0]]:g} at time {times[wrong[0]]:g}: give {wanted}")
        return values


class RangeOverTime:
    """A pair (lowest, highest) of such parameters, one for both, or a mapping from times to pairs."""

    def __init__(self, given: Any, keyword: str, is_probability: bool) -> None:
        self._keyword = keyword
        if isinstance(given, Mapping):
            pairs = {time: self._pair(value) for time, value in given.items()}
            ends = [{time: pair[end] for time, pair in pairs.items()} for end in (0, 1)]
        else:
            ends = self._pair(given)
        self.ends = [OverTime(end, keyword, is_probability) for end in ends]
        self.is_one_value = ends[0] == ends[1]
        self(np.union1d(self.ends[0].starts, self.ends[1].starts))

    def _pair(self, given: Any) -> list[Any]:
        ends = list(given) if is_collection(given) else [given, given]
        if len(ends) != 2 or any(is_collection(end) and not isinstance(end, Mapping) for end in ends):
            raise InputError(f"{self._keyword}={given!r:.60} must be a pair (lowest, highest) of numbers or functions")
        return ends

    def __call__(self, times: Floats) -> tuple[Floats, Floats]:
        low, high = (end(times) for end in self.ends)
        if len(wrong := np.flatnonzero(low > high)):
            raise InputError(
                f"{self._keyword} runs from {low[wrong[0]]:g} down to {high[wrong[0]]:g} at time {times[wrong[0]]:g}: "
                "give (lowest, highest)"
            )
        return low, high
