"""When a run of replications ends."""

import math
import time
from dataclasses import dataclass, field

import numpy as np

from survsig.engine.sampling.tally import Tally
from survsig.signature.sampling.signature import standard_errors

DEFAULT_SAMPLES = 10_000
# The tolerance is checked at fixed counts, so that the result does not depend on how the work was divided.
_FIRST_CHECK = 64
_CHECKS_PER_DOUBLING = 4


@dataclass(frozen=True)
class Stopping:
    """At whichever comes first."""

    samples: float = math.inf
    tolerance: float = 0
    seconds: float = math.inf
    _start: float = field(default_factory=time.monotonic)

    @property
    def most_samples(self) -> float:
        """No standard error passes 0.5 / sqrt(samples)."""
        return min(self.samples, 0.25 / self.tolerance / self.tolerance if self.tolerance else math.inf)

    def next_look(self, done: int) -> float:
        """The next count at which the run may end other than for time."""
        if not self.tolerance:
            return self.samples
        spacing = (1 << max(done, _FIRST_CHECK).bit_length() - 1) // _CHECKS_PER_DOUBLING
        return min(self.samples, max(_FIRST_CHECK, (done // spacing + 1) * spacing))

    def is_reached(self, tally: Tally) -> bool:
        if not tally.samples or self.next_look(tally.samples - 1) != tally.samples:
            return False
        if tally.samples >= self.samples:
            return True
        failures = tally.failures()
        most_even = np.minimum(failures, tally.samples - failures).max(keepdims=True)
        return bool(standard_errors(most_even, tally.samples).item() <= self.tolerance)

    @property
    def seconds_left(self) -> float:
        return self._start + self.seconds - time.monotonic()

    def share_done(self, done: int) -> float:
        return max(done / max(self.most_samples, 1), (time.monotonic() - self._start) / self.seconds)
