"""Enclose a system in wider and wider diagrams, for as long as the budget lasts."""

import math
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np

from survsig.engine.bounds.limited_width import Enclosure
from survsig.engine.runtime.job import Job, OutOfTime
from survsig.errors import TooLargeError
from survsig.structure.system import System
from survsig.util.arrays import Floats
from survsig.util.checks import positive_number, whole_number

T = TypeVar("T")
DEFAULT_SECONDS = 30.0
# The first bounds may take this long whatever the limit, since they may have to wait for the compiler.
_SECONDS_OF_GRACE = 30.0
# Up to this width the time goes to the number of levels, and so larger strides are free.
_FIRST_WIDTH = 4
_WIDTH_OF_SHORT_STRIDES = 1024


class Budget(NamedTuple):
    seconds: float
    width: float

    @classmethod
    def of(cls, seconds: Any, width: Any, memory: Any) -> "Budget":
        if seconds is None:
            seconds = DEFAULT_SECONDS if width is None and memory is None else None
        limit = math.inf if seconds is None else positive_number(seconds, "seconds")
        return cls(limit, math.inf if width is None else whole_number(width, "width", 1))


def refinements(
    system: System, failed: Floats, budget: Budget, job: Job, use: Callable[[Enclosure, Job], T]
) -> Iterator[T]:
    """What ``use`` makes of each enclosure, at least once. They are close at ``failed[component, setting]``."""
    deadline = time.monotonic() + budget.seconds
    enclose = system._encloser(failed)
    width = int(min(_FIRST_WIDTH, budget.width))
    is_first = True
    while True:
        start = time.monotonic()
        timed = job.until(max(deadline, start + _SECONDS_OF_GRACE) if is_first else deadline)
        try:
            enclosure = enclose(width, timed)
            yield use(enclosure, timed)
        except (TooLargeError, OutOfTime) as error:
            if not is_first:
                return
            reason = error if isinstance(error, TooLargeError) else "they take longer: raise seconds= (--seconds)"
            raise TooLargeError(f"even the loosest bounds are over the budget, as {reason}") from None
        now = time.monotonic()
        next_end = now if is_first else now + (now - start)
        if enclosure.is_exact or width >= budget.width or next_end > deadline:
            return
        del enclosure
        growth = 4 if width < _WIDTH_OF_SHORT_STRIDES else 2
        width = int(min(width * growth, budget.width))
        is_first = False


def tightest(one: Floats, other: Floats) -> Floats:
    """Of two bounds ``[end, state, ...]``."""
    least = np.minimum(one, other)
    most = np.maximum(one, other)
    pessimistic = [least[0, 0], most[0, 1]]
    optimistic = [most[1, 0], least[1, 1]]
    return np.array([pessimistic, optimistic])
