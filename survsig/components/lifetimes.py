"""Test data and field records: what is known of the life of each unit."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from survsig.errors import InputError, listing, warn
from survsig.util.arrays import Flags, Floats, Ints
from survsig.util.checks import checked_times, flat_numbers
from survsig.util.names import is_missing, one_or_many

if TYPE_CHECKING:
    import pandas as pd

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


class Intervals(NamedTuple):
    """Distinct intervals of age, open below and closed above, and how many units have each."""

    lower: Floats
    upper: Floats
    counts: Ints

    @property
    def total(self) -> int:
        return int(self.counts.sum())


_NO_INTERVALS = Intervals(np.empty(0), np.empty(0), np.empty(0, np.int64))


class Lifetimes:
    """The times at which tested units failed, and those at which others were last seen working.

    The counts say how many units share each time. A unit censored at a time outlives a failure at that time.
    `from_flags` takes one list of times with a status for each, and `from_intervals` takes any censoring or truncation.

    >>> Lifetimes([2, 8], censored=[20], censored_counts=[75])
    <Lifetimes: 2 failures, 75 censored>
    """

    # Failures that are known only to lie between two ages, and the ages within which truncated units could be seen.
    _between = _windows = _NO_INTERVALS

    def __init__(
        self, failures: Any = (), censored: Any = (), *, failure_counts: Any = None, censored_counts: Any = None
    ) -> None:
        failure_times, censoring_times = _finite_times(failures, "failures"), _finite_times(censored, "censored")
        self._failed = _tally(failure_times, _unit_counts(failure_counts, len(failure_times), "failure_counts"))
        self._censored = _tally(censoring_times, _unit_counts(censored_counts, len(censoring_times), "censored_counts"))
        if censored_counts is None:
            _question_flags(failure_times, censoring_times)

    @classmethod
    def from_flags(cls, times: Any, flags: Any, *, failed: Any = None, counts: Any = None) -> "Lifetimes":
        """One time and one flag for each unit. ``failed`` is the flag that means failure, since tools differ.

        >>> Lifetimes.from_flags([120, 340, 560], [1, 0, 1], failed=1)
        <Lifetimes: 2 failures, 1 censored>
        """
        checked = _finite_times(times, "times")
        is_failure = _failure_flags(one_or_many(flags), failed, len(checked))
        return cls.from_intervals(checked, np.where(is_failure, checked, np.inf), counts)

    @classmethod
    def from_intervals(
        cls, lower: Any, upper: Any, counts: Any = None, *, entry: Any = None, cutoff: Any = None
    ) -> "Lifetimes":
        """Each unit worked at the age ``lower``, and had failed by the age ``upper``.

        Equal ends are an exact failure. An ``upper`` that is infinite or missing is a survivor (right-censored), and a
        ``lower`` that is 0 or missing is a failure before the first look (left-censored).

        entry
            The age at which each unit came under observation; one that failed earlier would not be in the data
            (left truncation).
        cutoff
            The age by which each unit had to fail to be in the data at all (right truncation).

        >>> Lifetimes.from_intervals([0, 500, 700, 1500], [500, 1000, 700, None])
        <Lifetimes: 1 exact failures, 1 censored, 1 left-censored, 1 interval-censored>
        """
        low, high = flat_numbers(lower, "lower"), flat_numbers(upper, "upper")
        if len(low) != len(high):
            raise InputError(f"lower has {len(low)} entries and upper has {len(high)}: give both for each unit")
        if len(blank := np.flatnonzero(np.isnan(low) & np.isnan(high))):
            raise InputError(f"lower[{blank[0]}] and upper[{blank[0]}] are both missing: give one, or drop the unit")
        low = _finite_times(np.where(np.isnan(low) | (low == -np.inf), 0, low), "lower")
        high = np.where(np.isnan(high), np.inf, high)
        _require_order(low <= high, "lower", low, "upper", high, "a unit cannot fail before it was seen working")
        weights = _unit_counts(counts, len(low), "counts")
        start = _window_end(entry, 0, len(low), "entry")
        stop = _window_end(cutoff, np.inf, len(low), "cutoff")
        # A unit that was found failed at its first look still lived to its entry.
        low = np.where((low == 0) & (start < high) & (high < np.inf), start, low)
        _require_order(start <= low, "entry", start, "lower", low, "give ages from new, not times since the entry")
        _require_order(start < stop, "entry", start, "cutoff", stop, "no unit could have been seen")
        high = np.where((high == np.inf) & (low < stop), stop, high)
        _require_order(high <= stop, "upper", high, "cutoff", stop, "such a unit could not have been seen")

        data = cls()
        is_exact = low == high
        is_survivor = high == np.inf
        is_truncated = (start > 0) | (stop < np.inf)
        data._failed = _tally(low[is_exact], weights[is_exact])
        data._censored = _tally(low[is_survivor], weights[is_survivor])
        data._between = _distinct_intervals(low, high, weights * ~(is_exact | is_survivor))
        data._windows = _distinct_intervals(start, stop, weights * is_truncated)
        return data

    @property
    def failures(self) -> Floats:
        """The exact failure times in order, with one entry for each unit."""
        return self._failed.times.repeat(self._failed.counts)

    @property
    def censored(self) -> Floats:
        """The times at which survivors were last seen working."""
        return self._censored.times.repeat(self._censored.counts)

    @property
    def intervals(self) -> Floats:
        """``[unit, end]``: the ages between which each left- or interval-censored unit failed."""
        return np.column_stack(self._between[:2]).repeat(self._between.counts, axis=0)

    def to_frame(self) -> "pd.DataFrame":
        """What was read, in the columns ``kind``, ``lower``, ``upper`` and ``count``.

        A row of the kind "truncation" is no further unit: it counts those that could be seen only between its ages.
        """
        import pandas as pd

        failed = self._failed
        censored = self._censored
        parts = {
            "failed": Intervals(failed.times, failed.times, failed.counts),
            "censored": Intervals(censored.times, np.full(len(censored.times), np.inf), censored.counts),
            "interval": self._between,
            "truncation": self._windows,
        }
        kinds = np.repeat(list(parts), [len(part.counts) for part in parts.values()])
        lower, upper, counts = map(np.concatenate, zip(*parts.values(), strict=True))
        return pd.DataFrame({"kind": kinds, "lower": lower, "upper": upper, "count": counts})

    def __len__(self) -> int:
        return self._failed.total + self._censored.total + self._between.total

    def __repr__(self) -> str:
        return f"<Lifetimes: {self._totals()}>"

    def _totals(self) -> str:
        failures = "exact failures" if len(self._between.counts) else "failures"
        kinds = {failures: self._failed.total, "censored": self._censored.total, **self._incomplete_kinds()}
        return ", ".join(f"{count:,} {kind}" for kind, count in kinds.items())

    def _incomplete_kinds(self) -> dict[str, int]:
        """How many units have each kind of record that only a parametric likelihood can use."""
        between = self._between
        windows = self._windows
        counts = {
            "left-censored": between.counts[between.lower == 0],
            "interval-censored": between.counts[between.lower > 0],
            "left-truncated": windows.counts[windows.lower > 0],
            "right-truncated": windows.counts[windows.upper < np.inf],
        }
        return {kind: int(own.sum()) for kind, own in counts.items() if len(own)}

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
    if isinstance(data, Lifetimes):
        return data
    if type(data).__name__ == "CensoredData":
        return _from_scipy(data)
    if hasattr(data, "columns"):
        raise InputError(f"the data are a table with the columns {listing(data.columns)}: pass read_lifetimes(table)")
    return Lifetimes(() if data is None else data)


def right_censored(data: Any, user: str) -> Lifetimes:
    """For a method that knows only exact failures and survivors."""
    lifetimes = as_lifetimes(data)
    if kinds := lifetimes._incomplete_kinds():
        raise InputError(
            f"{user} takes only exact failures and right-censored times, and these data are {' and '.join(kinds)}: "
            "use fit or Posterior.fit"
        )
    return lifetimes


def _from_scipy(data: Any) -> Lifetimes:
    # scipy gives no public way to the four arrays.
    exact = data._uncensored
    left = data._left
    right = data._right
    between = data._interval
    lower = np.concatenate([exact, np.zeros(len(left)), right, between[:, 0]])
    upper = np.concatenate([exact, left, np.full(len(right), np.inf), between[:, 1]])
    return Lifetimes.from_intervals(lower, upper)


def look_like_flags(failures: Floats, censored: Floats) -> bool:
    if not len(failures) == len(censored) > 1 or not np.isin(censored, (0, 1, 2)).all():
        return False
    # A test that was stopped at time 1 or 2 has no later failure, and none is stopped at time 0.
    return bool(censored.min() == 0 or np.median(failures) > censored.max())


def _question_flags(failures: Floats, censored: Floats) -> None:
    if look_like_flags(failures, censored):
        codes = " or ".join(f"{code:g}" for code in np.unique(censored))
        warn(
            f"censored= has one entry for each failure, and all are {codes}: they are read as the times of further "
            "units. If they are flags, say which means failure, as in Lifetimes.from_flags(times, flags, failed=1); "
            "if they are times, confirm it with censored_counts="
        )


def _failure_flags(flags: list[Any], failed: Any, units: int) -> Flags:
    if len(flags) != units:
        raise InputError(f"flags has {len(flags)} entries for {units} times: give one for each")
    if blank := [place for place, flag in enumerate(flags) if is_missing(flag)]:
        raise InputError(f"flags[{blank[0]}] is missing: say whether that unit failed")
    seen = list(dict.fromkeys(flag.item() if isinstance(flag, np.generic) else flag for flag in flags))
    if failed is None:
        raise InputError(f"the flags are {listing(seen)}: say which means failure with failed=, since tools differ")
    failing = one_or_many(failed)
    others = [flag for flag in seen if flag not in failing]
    if len(others) > 1:
        raise InputError(
            f"the flags {listing(others)} are not those of failed=, and only one can mean still working: list all that "
            "mean failure in failed=, or give other kinds of censoring to Lifetimes.from_intervals"
        )
    if others == seen and not {*others, *failing} <= {0, 1}:
        raise InputError(f"no unit has the flag {listing(failing)} of failed=: they have {listing(seen)}")
    return np.array([flag in failing for flag in flags], bool)


def _finite_times(times: Any, keyword: str) -> Floats:
    checked = checked_times(times, keyword)
    if np.isinf(checked).any():
        raise InputError(f"{keyword}[{checked.argmax()}] is infinite: censor the unit when it was last seen working")
    return checked


def _window_end(given: Any, default: float, units: int, keyword: str) -> Floats:
    ages = flat_numbers(default if given is None else given, keyword)
    if len(ages) not in (1, units):
        raise InputError(f"{keyword} has {len(ages)} entries for {units} units: give one for each, or one for all")
    ages = np.where(np.isnan(ages) | (ages == -np.inf), default, ages)
    return np.broadcast_to(checked_times(ages, keyword), units)


def _require_order(holds: Flags, first: str, early: Floats, second: str, late: Floats, reason: str) -> None:
    if not holds.all():
        place = holds.argmin()
        raise InputError(f"{first}[{place}] = {early[place]:g} is past {second}[{place}] = {late[place]:g}: {reason}")


def _unit_counts(counts: Any, times: int, keyword: str) -> Ints:
    if counts is None:
        return np.ones(times, np.int64)
    weights = flat_numbers(counts, keyword)
    if len(weights) != times:
        raise InputError(f"{keyword} has {len(weights)} entries for {times} times: give one for each")
    is_count = (weights >= 0) & (weights <= _MOST_UNITS) & (weights == np.floor(weights))
    wrong = np.flatnonzero(~is_count)
    if len(wrong):
        raise InputError(f"{keyword}[{wrong[0]}] = {weights[wrong[0]]:g} must be a whole number of units")
    return weights.astype(np.int64)


def _tally(times: Floats, counts: Ints) -> Tally:
    distinct, places = np.unique(times[counts > 0], return_inverse=True)
    totals = np.bincount(places, counts[counts > 0]).astype(np.int64)
    return Tally(distinct, totals, np.append(totals[::-1].cumsum()[::-1], 0))


def _distinct_intervals(lower: Floats, upper: Floats, counts: Ints) -> Intervals:
    if not (is_used := counts > 0).any():
        return _NO_INTERVALS
    ends, places = np.unique(np.column_stack([lower[is_used], upper[is_used]]), axis=0, return_inverse=True)
    totals = np.bincount(places.ravel(), counts[is_used]).astype(np.int64)
    return Intervals(ends[:, 0], ends[:, 1], totals)
