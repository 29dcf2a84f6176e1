"""Test data: failure times and right-censored times."""

from typing import Any, NamedTuple

import numpy as np

from survsig.arrays import Floats, Ints
from survsig.checks import checked_times, flat_numbers
from survsig.errors import InputError

_MOST_UNITS = 10**12


class Tally(NamedTuple):
    """Distinct times in order, how many units have each, and how many have each or a later one (then 0)."""

    times: Floats
    counts: Ints
    from_each_on: Ints

    def after(self, times: Floats, or_at: bool = False) -> Ints:
        return self.from_each_on[np.searchsorted(self.times, times, side="left" if or_at else "right")]

    @property
    def total(self) -> int:
        return int(self.from_each_on[0])


class Lifetimes:
    """The times at which tested units failed, and those at which others were last seen working.

    The counts say how many units share each time. A unit censored at a time outlives a failure at that time.

    >>> Lifetimes([2, 8], censored=[20], censored_counts=[75])
    <Lifetimes: 2 failures, 75 censored>
    """

    def __init__(
        self, failures: Any = (), censored: Any = (), *, failure_counts: Any = None, censored_counts: Any = None
    ) -> None:
        self._failed = _tally(failures, failure_counts, "failures", "failure_counts")
        self._censored = _tally(censored, censored_counts, "censored", "censored_counts")

    @property
    def failures(self) -> Floats:
        """In order, with one entry for each unit."""
        return self._failed.times.repeat(self._failed.counts)

    @property
    def censored(self) -> Floats:
        return self._censored.times.repeat(self._censored.counts)

    def __len__(self) -> int:
        return self._failed.total + self._censored.total

    def __repr__(self) -> str:
        return f"<Lifetimes: {self._failed.total:,} failures, {self._censored.total:,} censored>"

    def _known_working(self, times: Floats) -> Ints:
        return self._failed.after(times) + self._censored.after(times, or_at=True)

    def _lost(self, times: Floats) -> Ints:
        """Units censored before each time, which may have lived to it or not."""
        return self._censored.total - self._censored.after(times, or_at=True)

    def _steps(self) -> Floats:
        return np.concatenate([self._failed.times, np.nextafter(self._censored.times, np.inf)])

    def _beyond(self, age: float) -> "Lifetimes":
        """The further lives of the units that were known to work at this age."""
        failed, censored = self._failed.times > age, self._censored.times >= age
        return Lifetimes(
            self._failed.times[failed] - age,
            self._censored.times[censored] - age,
            failure_counts=self._failed.counts[failed],
            censored_counts=self._censored.counts[censored],
        )


def as_lifetimes(data: Any) -> Lifetimes:
    """A plain list holds failure times."""
    return data if isinstance(data, Lifetimes) else Lifetimes(() if data is None else data)


def _tally(times: Any, counts: Any, keyword: str, counts_keyword: str) -> Tally:
    checked = checked_times(times, keyword)
    if np.isinf(checked).any():
        raise InputError(f"{keyword}[{checked.argmax()}] is infinite: censor the unit when it was last seen working")
    if counts is None:
        distinct, totals = np.unique(checked, return_counts=True)
    else:
        weights = flat_numbers(counts, counts_keyword)
        if len(weights) != len(checked):
            raise InputError(f"{counts_keyword} has {len(weights)} entries for {len(checked)} times: give one for each")
        if len(wrong := np.flatnonzero(~((weights >= 0) & (weights <= _MOST_UNITS) & (weights == np.floor(weights))))):
            raise InputError(f"{counts_keyword}[{wrong[0]}] = {weights[wrong[0]]:g} must be a whole number of units")
        distinct, places = np.unique(checked[weights > 0], return_inverse=True)
        totals = np.bincount(places, weights[weights > 0]).astype(np.int64)
    return Tally(distinct, totals, np.append(totals[::-1].cumsum()[::-1], 0))
