"""The memory budget and the progress display of one computation."""

import math
import sys
import time
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TypeVar

from survsig.engine.runtime.memory import format_size, free_memory, parse_size
from survsig.errors import TooLargeError

T = TypeVar("T")

_DEFAULT_SHARE_OF_FREE_MEMORY = 0.5
# A budget above what is free would end in the kernel's out-of-memory killer, not in our error.
_LARGEST_SHARE_OF_FREE_MEMORY = 0.85
_TOO_SMALL_TO_ASK_THE_SYSTEM = 20e6
_QUIET_SECONDS = 2.0
REMEDY = "use survival_signature with method='bounds' or 'sample' (--method)"


class OutOfTime(Exception):
    """Caught by whoever set the deadline."""


class Job:
    def __init__(self, memory: float | str | None = None, progress: bool | None = None) -> None:
        self._deadline = math.inf
        self._asked = None if memory is None else parse_size(memory)
        self._progress = progress

    def again(self) -> "Job":
        """The same settings for a later computation, when the free memory may differ."""
        return Job(self._asked, self._progress)

    def or_else(self, other: "Job") -> "Job":
        """The other's settings, where this one was given none."""
        if self._asked is None and self._progress is None:
            return other
        return Job(self._asked or other._asked, other._progress if self._progress is None else self._progress)

    def until(self, deadline: float) -> "Job":
        """Its `track` raises `OutOfTime` once ``time.monotonic()`` has passed the deadline."""
        job = self.again()
        job._deadline = deadline
        return job

    def within(self, size: float) -> "Job":
        return Job(min(size, self.budget), self._progress).until(self._deadline)

    @cached_property
    def budget(self) -> float:
        if self._asked is None:
            return _DEFAULT_SHARE_OF_FREE_MEMORY * free_memory()
        return min(self._asked, _LARGEST_SHARE_OF_FREE_MEMORY * free_memory())

    @property
    def stated_budget(self) -> float:
        """What was asked for, even if less is free."""
        return self._asked or self.budget

    def allows(self, size: float) -> bool:
        if self._asked is not None and size > self._asked:
            return False
        return size < _TOO_SMALL_TO_ASK_THE_SYSTEM or size <= self.budget

    def require(self, size: float, what: str, remedy: str = REMEDY) -> None:
        """Refuse before allocating, if ``what`` would bring the job to ``size`` bytes."""
        if self.allows(size):
            return
        capped = self._asked is not None and self.budget < self._asked
        raise TooLargeError(
            f"{what} needs at least {format_size(size)}, over the memory budget of {format_size(self.budget)}"
            + (" (all that is free): free some memory" if capped else ": raise it with memory= (--memory)")
            + f", or {remedy}"
        )

    def track(self, steps: Iterable[T], total: int | None, label: str) -> Iterable[T]:
        """Pass ``steps`` through, with a bar on standard error once they have taken a while."""
        if self._deadline < math.inf:
            steps = self._in_time(steps)
        on_terminal = sys.stderr is not None and sys.stderr.isatty()
        if not (on_terminal if self._progress is None else self._progress):
            return steps
        from tqdm import tqdm

        # Levels differ a thousandfold in cost, so an estimate of the time left would mislead.
        layout = "{desc}: {n_fmt}/{total_fmt} |{bar}| {elapsed}" if total else "{desc}: {elapsed}"
        return tqdm(steps, label, total, leave=False, delay=_QUIET_SECONDS, miniters=1, bar_format=layout)

    def _in_time(self, steps: Iterable[T]) -> Iterator[T]:
        for step in steps:
            if time.monotonic() > self._deadline:
                raise OutOfTime
            yield step
