"""Forecast the memory that a job on MDDs will need, by extrapolating from pilot runs on restrictions of them.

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
_GROWTH_PER_RUN = 2.5
_MOST_GROWTH_PER_RUN = 8
# A forecast rests on the runs that needed no more than so many times less than the latest.
_FITTED_RANGE = 1000
_LEAST_FITTED_RUNS = 4
# Growth can slow, so the low figure counts on only this share of the orders of magnitude still to come.
_TRUSTED_SHARE = 0.8
# Large diagrams lose several components at a time, since each pass over them is slow.
_NODES_PER_COMPONENT = 150_000
_MOST_COMPONENTS_AT_ONCE = 6


class Forecast(NamedTuple):
    """The logarithms of a low and a high figure for the bytes needed, from a run with so many components."""

    low: float
    high: float
    components: int


class PilotJob(Job):
    """Remembers the most that was required of it, even if that was refused."""

    peak = 1.0

    def require(self, size: float, what: str, remedy: str = REMEDY) -> None:
        self.peak = max(self.peak, size)
        super().require(size, what, remedy)


def component_names(parts: Sequence[MDD]) -> set[str]:
    return {name for part in parts for name in part.order}


def forecasts(parts: Sequence[MDD], build: Build, most_bytes: float) -> Iterator[Forecast | None]:
    """Ever better ones, until a run would need more than ``most_bytes``. None marks a pause without news."""
    originals = _first_equals(parts)
    fixed: list[tuple[str, int]] = []
    for states in _fixing_order([parts[place] for place in set(originals)]):
        fixed += states.items()
        yield None

    total = len(fixed)
    log_needs: dict[int, float] = {}
    free = 0
    step = max(total // 8, 1)
    last_need = 1.0
    while last_need < most_bytes:
        step = min(step, math.ceil((total - free) / 2))
        free += step
        if free >= total:
            return
        still_fixed = dict(fixed[: total - free])
        restricted = {place: parts[place].restricted(still_fixed) for place in set(originals)}
        smaller = [restricted[place] for place in originals]
        allowance = max(_MOST_GROWTH_PER_RUN * last_need, LEAST_TELLING_BYTES)
        pilot = PilotJob(min(allowance, most_bytes), progress=False)
        try:
            build(smaller, pilot)
        except TooLargeError:
            if step > 1:  # otherwise what it reached must do, which errs on the low side
                free -= step
                step //= 2
                yield None
                continue
        count = len(component_names(smaller))
        log_needs[count] = math.log(pilot.peak)
        rise = math.log(max(pilot.peak / last_need, 1.01))
        last_need = pilot.peak
        wanted_step = round(step * math.log(_GROWTH_PER_RUN) / rise)
        step = max(min(wanted_step, 2 * step), 1)
        yield extrapolated(log_needs, count, total) if last_need >= LEAST_TELLING_BYTES else None


def extrapolated(needs: Mapping[int, float], latest: int, total: int) -> Forecast | None:
    """From the logarithm of the need by the number of components. Medians keep a single odd run from counting."""
    counts = sorted(count for count in needs if 0 < count <= latest)
    if len(counts) < _LEAST_FITTED_RUNS:
        return None
    in_range = sum(needs[count] > needs[latest] - math.log(_FITTED_RANGE) for count in counts)
    counts = counts[-max(in_range, _LEAST_FITTED_RUNS) :]
    logs = np.array([needs[count] for count in counts])
    power = _projected(logs, np.log(total / np.array(counts)))
    exponential = _projected(logs, total - np.array(counts, float))
    low = min(np.median(power), power[-1])
    high = max(np.median(exponential), exponential[-1])
    if _scatter(exponential) < _scatter(power):
        low = (low + min(np.median(exponential), exponential[-1])) / 2
    trusted_rise = _TRUSTED_SHARE * (min(low, high) - logs[-1])
    return Forecast(logs[-1] + trusted_rise, max(low, high), latest)


def _projected(logs: Floats, distances: Floats) -> Floats:
    """Each run carried over its distance to the whole, along the median of the slopes between all pairs of runs."""
    earlier, later = np.triu_indices(len(logs), 1)
    slopes = (logs[later] - logs[earlier]) / (distances[earlier] - distances[later])
    return logs + max(float(np.median(slopes)), 0) * distances


def _scatter(values: Floats) -> float:
    return float(np.median(abs(values - np.median(values))))


def _first_equals(parts: Sequence[MDD]) -> list[int]:
    places: dict[Hashable, int] = {}
    return [places.setdefault(part.fingerprint, place) for place, part in enumerate(parts)]


def _fixing_order(parts: list[MDD]) -> Iterator[dict[str, int]]:
    """The components, a few at a time, with the states in which they are fixed."""
    top_states = {}
    for part in parts:
        for name, level in zip(part.order, part.levels, strict=True):
            top_states[name] = level.shape[1] - 1
    waiting = np.random.default_rng(0).permutation(sorted(top_states)).tolist()
    while waiting:
        most_nodes = max(sum(part.widths) for part in parts)
        count = min(1 + most_nodes // _NODES_PER_COMPONENT, _MOST_COMPONENTS_AT_ONCE)
        names, waiting = waiting[:count], waiting[count:]
        users = [place for place, part in enumerate(parts) if not set(names).isdisjoint(part.order)]
        # All in their lowest state, all in the middle one, or all in the highest.
        choices = {tuple(top_states[name] * halves // 2 for name in names) for halves in range(3)}
        restrictions = {}
        for choice in choices:
            states = dict(zip(names, choice, strict=True))
            restrictions[choice] = [parts[place].restricted(states) for place in users]
        _, best = max((_log_size(left), choice) for choice, left in restrictions.items())
        for place, part in zip(users, restrictions[best], strict=True):
            parts[place] = part
        yield dict(zip(names, best, strict=True))


def _log_size(parts: Sequence[MDD]) -> float:
    return sum(math.log(sum(part.widths)) for part in parts)
