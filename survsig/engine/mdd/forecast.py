"""Forecast the memory that a job on diagrams will need, by rehearsing it on thinned copies of them.

Components are fixed in a random order, each in the state that leaves the diagrams largest. The job is then run with
more and more of them set free. Its need grows about as a power of their number or exponentially, so a few small runs
give a range for the whole.
"""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from survsig.engine.mdd.diagram import MDD
from survsig.engine.runtime.job import REMEDY, Job
from survsig.errors import TooLargeError
from survsig.util.arrays import Floats

# Does the job on these diagrams in place of the true ones.
Build: TypeAlias = Callable[[Sequence[MDD], Job], object]

# No forecast is drawn from a run that needs less.
LEAST_TELLING_BYTES = 3e6
_GROWTH_PER_RUN, _MOST_GROWTH_PER_RUN = 2.5, 8
# A forecast rests on the runs that needed no more than so many times less than the latest.
_FITTED_RANGE, _LEAST_FITTED_RUNS = 1000, 4
# Growth can slow, so the low figure counts on only this share of the orders of magnitude still to come.
_TRUSTED_SHARE = 0.8
# Large diagrams lose several components at a time, since each pass over them is slow.
_NODES_PER_COMPONENT, _MOST_COMPONENTS_AT_ONCE = 150_000, 6


class Forecast(NamedTuple):
    """The logarithms of a low and a high figure for the bytes needed, from a run with so many components."""

    low: float
    high: float
    components: int


class Measured(Job):
    """Remembers the most that was required of it, even if that was refused."""

    peak = 1.0

    def require(self, size: float, what: str, remedy: str = REMEDY) -> None:
        self.peak = max(self.peak, size)
        super().require(size, what, remedy)


def component_names(parts: Sequence[MDD]) -> set[str]:
    return {name for part in parts for name in part.order}


def forecasts(parts: Sequence[MDD], build: Build, most_bytes: float) -> Iterator[Forecast | None]:
    """Ever better ones, until a run would need more than ``most_bytes``. None marks a pause without news."""
    originals, fixed = _first_equals(parts), list[tuple[str, int]]()
    for states in _thinning([parts[place] for place in set(originals)]):
        fixed += states.items()
        yield None
    total, needs = len(fixed), dict[int, float]()
    free, step, last = 0, max(total // 8, 1), 1.0
    while last < most_bytes and (free := free + (step := min(step, math.ceil((total - free) / 2)))) < total:
        restricted = {place: parts[place].restricted(dict(fixed[: total - free])) for place in set(originals)}
        thinned = [restricted[place] for place in originals]
        trial = Measured(min(max(_MOST_GROWTH_PER_RUN * last, LEAST_TELLING_BYTES), most_bytes), False)
        try:
            build(thinned, trial)
        except TooLargeError:
            if step > 1:  # otherwise what it reached must do, which errs on the low side
                free, step = free - step, step // 2
                yield None
                continue
        needs[count := len(component_names(thinned))] = math.log(trial.peak)
        rise, last = math.log(max(trial.peak / last, 1.01)), trial.peak
        step = max(min(round(step * math.log(_GROWTH_PER_RUN) / rise), 2 * step), 1)
        yield extrapolated(needs, count, total) if last >= LEAST_TELLING_BYTES else None


def extrapolated(needs: Mapping[int, float], latest: int, total: int) -> Forecast | None:
    """From the logarithm of the need by the number of components. Medians keep a single odd run from counting."""
    counts = sorted(count for count in needs if 0 < count <= latest)
    if len(counts) < _LEAST_FITTED_RUNS:
        return None
    in_range = sum(needs[count] > needs[latest] - math.log(_FITTED_RANGE) for count in counts)
    counts = counts[-max(in_range, _LEAST_FITTED_RUNS) :]
    logs, (earlier, later) = np.array([needs[count] for count in counts]), np.triu_indices(len(counts), 1)
    power, exponential = (
        logs + max(np.median((logs[later] - logs[earlier]) / (left[earlier] - left[later])), 0) * left
        for left in (np.log(total / np.array(counts)), total - np.array(counts))
    )
    low, high = min(np.median(power), power[-1]), max(np.median(exponential), exponential[-1])
    if _scatter(exponential) < _scatter(power):
        low = (low + min(np.median(exponential), exponential[-1])) / 2
    return Forecast(logs[-1] + _TRUSTED_SHARE * (min(low, high) - logs[-1]), max(low, high), latest)


def _scatter(values: Floats) -> float:
    return float(np.median(abs(values - np.median(values))))


def _first_equals(parts: Sequence[MDD]) -> list[int]:
    places: dict[Hashable, int] = {}
    return [places.setdefault(part.fingerprint, place) for place, part in enumerate(parts)]


def _thinning(parts: list[MDD]) -> Iterator[dict[str, int]]:
    """The components, a few at a time, with the states in which they are fixed."""
    tops = {name: level.shape[1] - 1 for part in parts for name, level in zip(part.order, part.levels, strict=True)}
    waiting = np.random.default_rng(0).permutation(sorted(tops)).tolist()
    while waiting:
        count = min(1 + max(sum(part.widths) for part in parts) // _NODES_PER_COMPONENT, _MOST_COMPONENTS_AT_ONCE)
        names, waiting = waiting[:count], waiting[count:]
        users = [place for place, part in enumerate(parts) if not set(names).isdisjoint(part.order)]
        choices = {tuple(tops[name] * halves // 2 for name in names) for halves in range(3)}
        results = {own: [parts[at].restricted(dict(zip(names, own, strict=True))) for at in users] for own in choices}
        _, best = max((sum(math.log(sum(part.widths)) for part in left), own) for own, left in results.items())
        for place, part in zip(users, results[best], strict=True):
            parts[place] = part
        yield dict(zip(names, best, strict=True))
