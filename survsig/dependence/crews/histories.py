"""Blocks of simulated histories, each with random numbers of its own, and their way to the workers."""

import contextlib
import time
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

import numpy as np

from survsig.components.model import Model
from survsig.engine.runtime.job import Job
from survsig.engine.sampling.repair_queue import FINISHED, Plant, follow
from survsig.errors import SurvsigError, TooLargeError
from survsig.signature.sampling.stopping import Stopping
from survsig.signature.sampling.watchdog import Watchdog, WorkersLost
from survsig.signature.sampling.workers import Workers, workers_for
from survsig.util.arrays import Floats
from survsig.version import __version__

# Fixed, so that the result does not depend on the workers.
_HISTORIES_A_BLOCK = 2000
_BLOCKS_PER_WORKER = 2
# Draws held at once, unless one history needs more.
_USUAL_DRAWS = 2**20
_MOST_DRAWS = 2**24
_FIRST_DRAWS = 64
_SPARE_DRAWS = 1.1


@dataclass(frozen=True)
class Histories:
    plant: Plant
    # The life and the repair time of each kind, in turn.
    spells: Sequence[Model]
    start: float
    stop: float
    seed: int
    version: str = __version__

    def outcomes(self, samples: int, executor: Any, job: Job) -> Floats:
        """``[history]``: the time down and the number of outages."""
        job.require(64 * samples, f"keeping {samples:,} histories", "ask for fewer samples")
        firsts = range(0, samples, _HISTORIES_A_BLOCK)
        try:
            with (
                workers_for(executor, self.spells, len(firsts) > 1) as workers,
                contextlib.closing(self._blocks(firsts, workers)) as blocks,
            ):
                return np.concatenate(list(job.track(blocks, len(firsts), "Simulating")))
        except WorkersLost as error:
            raise SurvsigError(f"the workers were lost ({error}): run it again") from error.__cause__

    def _blocks(self, firsts: range, workers: Workers) -> Generator[Floats, None, None]:
        watchdog = Watchdog(workers, Stopping())
        waiting: deque[Future[tuple[Floats, float]]] = deque()
        asked = 0
        try:
            for done in range(len(firsts)):
                while asked < len(firsts) and len(waiting) < _BLOCKS_PER_WORKER * max(watchdog.head_count(), 1):
                    count = min(firsts.step, firsts.stop - firsts[asked])
                    waiting.append(watchdog.submit_task(self.block, asked, count))
                    asked += 1
                answer = watchdog.result(waiting[0], may_stop=done > 0)
                assert answer is not None  # there is no time limit
                waiting.popleft()
                yield answer[0]
        finally:
            for future in waiting:
                future.cancel()

    def block(self, number: int, count: int) -> tuple[Floats, float]:
        """What a worker does, and the seconds that it took.

        A history that runs out of draws is begun again with the same draws and more, so that long ones are not lost.
        """
        if self.version != __version__:
            raise SurvsigError(f"a worker has survsig {__version__} and the caller {self.version}: install one version")
        began = time.perf_counter()
        sources = [np.random.default_rng([self.seed, number, stream]) for stream in range(len(self.spells))]
        streams = [np.empty(0)] * len(self.spells)
        members = np.bincount(self.plant.kinds, minlength=len(self.spells) // 2).repeat(2)
        least = _FIRST_DRAWS + 4 * members
        wanted = least
        used = np.zeros(len(streams))
        outcomes = np.empty((count, 2))
        done = 0
        while True:
            for stream, (spell, source) in enumerate(zip(self.spells, sources, strict=True)):
                if (lacking := int(wanted[stream]) - len(streams[stream])) > 0:
                    streams[stream] = np.append(streams[stream], spell._sample_lives(1, lacking, source))
            whole, spent, taken = follow(self.plant, self.start, self.stop, streams, outcomes[done:])
            if spent == FINISHED:
                return outcomes, time.perf_counter() - began
            done += whole
            used += taken
            if not whole:
                kind = slice(spent - spent % 2, spent - spent % 2 + 2)
                least[kind] = 2 * len(streams[spent])
            if least.sum() > _MOST_DRAWS:
                raise TooLargeError(
                    "one history has millions of failures: check that the period and the models have one unit of "
                    "time, or give a shorter period and more samples"
                )
            streams = [stream[first:] for stream, first in zip(streams, taken, strict=True)]
            expected = _SPARE_DRAWS * used * (count - done) / max(done, 1)
            wanted = least + expected * _USUAL_DRAWS / max(expected.sum(), _USUAL_DRAWS)
