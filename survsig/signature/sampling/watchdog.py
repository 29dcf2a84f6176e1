"""Hand blocks of replications to workers, and never wait for ever for one that is lost."""

import concurrent.futures
import contextlib
import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import Any, TypeVar

from survsig.engine.sampling.tally import Tally
from survsig.signature.sampling.stopping import Stopping
from survsig.signature.sampling.sweeps import Sampler, is_from_the_system, run_block
from survsig.signature.sampling.workers import Workers

T = TypeVar("T")

# Seconds of waiting: for a cluster with no worker, for an executor that says nothing, and for workers that are known
# to be there or on their way.
PATIENCE_WITHOUT_WORKERS = 30.0
PATIENCE_WITHOUT_NEWS = 60.0
PATIENCE_WITH_WORKERS = 900.0
# A block is not overdue before it has had this many times the seconds of the slowest one so far.
_SLOWEST_BLOCKS_AT_THE_LIMIT = 2
_SLOWEST_BLOCKS_OTHERWISE = 20
_SECONDS_OF_GRACE = 1.0
_SECONDS_BETWEEN_LOOKS = 0.05
_SECONDS_BETWEEN_HEAD_COUNTS = 0.5
# A new worker has yet to import survsig.
_SECONDS_FOR_A_COLD_START = 15.0


class WorkersLost(Exception):
    """The message says how."""


class Watchdog:
    def __init__(self, workers: Workers, stopping: Stopping) -> None:
        self._workers = workers
        self._stopping = stopping
        self._threads: dict[str, int] = {}
        self._counted_at = -math.inf
        self._staffed_at = time.monotonic()
        self._lost_one_at = -math.inf
        self._slowest = 0.0

    def head_count(self) -> int:
        if time.monotonic() > self._counted_at + _SECONDS_BETWEEN_HEAD_COUNTS:
            # A scheduler that is too busy to answer counts as unchanged. One that is gone loses its blocks as well.
            with _as_loss(), contextlib.suppress(TimeoutError):
                before = self._threads
                self._threads = self._workers.threads()
                if before.keys() - self._threads.keys():
                    self._lost_one_at = time.monotonic()
            self._counted_at = time.monotonic()
            if self._threads:
                self._staffed_at = self._counted_at
        return sum(self._threads.values())

    def submit(self, sampler: Sampler, seed: int, first: int, count: int, keep: bool) -> "Future[tuple[Tally, float]]":
        return self.submit_task(run_block, sampler, seed, first, count, keep)

    def submit_task(self, task: Callable[..., tuple[T, float]], *arguments: Any) -> "Future[tuple[T, float]]":
        """The task returns its answer and the seconds that it took."""
        with _as_loss():
            return self._workers.executor.submit(task, *arguments)

    def result(self, block: "Future[tuple[T, float]]", may_stop: bool) -> tuple[T, float] | None:
        """None if the time is up while sound workers are still at the block, and the run ``may_stop`` without it."""
        start = time.monotonic()
        while not _is_done(block):
            has_workers = self.head_count() > 0
            if self._workers.reports_losses:
                is_sound = block.running() or block.done()
            else:
                is_sound = self._workers.is_cluster and has_workers and self._lost_one_at < start
            waited = time.monotonic() - start
            if self._stopping.seconds_left <= 0:
                if is_sound and may_stop:
                    return None
                if self._is_overdue_at_the_limit(waited, has_workers, is_sound):
                    fault = "a block did not come back" if has_workers else "there was no worker"
                    raise WorkersLost(f"{fault} within seconds={self._stopping.seconds:g}")
            # Before the first answer nothing is known of how long a block takes, so a time limit is all the patience.
            if may_stop or not 0 < self._stopping.seconds_left < math.inf:
                self._require_patience(waited, has_workers)
        with _as_loss():
            answer, seconds = block.result()
        self._slowest = max(self._slowest, seconds)
        return answer, seconds

    def _is_overdue_at_the_limit(self, waited: float, has_workers: bool, is_sound: bool) -> bool:
        if is_sound:  # there is no estimate without a first block
            return self._workers.is_cluster and waited > _SECONDS_FOR_A_COLD_START
        if not has_workers:
            return True
        return waited > _SECONDS_OF_GRACE + _SLOWEST_BLOCKS_AT_THE_LIMIT * self._slowest

    def _require_patience(self, waited: float, has_workers: bool) -> None:
        if self._workers.reports_losses:
            return
        is_deserted = not has_workers and not self._workers.is_adaptive
        if is_deserted and time.monotonic() > self._staffed_at + PATIENCE_WITHOUT_WORKERS:
            raise WorkersLost(f"there was no worker for {PATIENCE_WITHOUT_WORKERS:g} seconds; start some first")
        patience = PATIENCE_WITH_WORKERS if self._workers.is_cluster else PATIENCE_WITHOUT_NEWS
        if waited > max(patience, _SLOWEST_BLOCKS_OTHERWISE * self._slowest):
            advice = "" if self._slowest else "; if the first takes longer, allow for it with seconds="
            raise WorkersLost(f"a block did not come back in {waited:.0f} seconds{advice}")


def _is_done(block: "Future[Any]") -> bool:
    """After a short wait. An error or a cancellation is for ``result`` to raise."""
    with contextlib.suppress(TimeoutError, concurrent.futures.CancelledError):
        block.exception(_SECONDS_BETWEEN_LOOKS)
    return block.done()


@contextlib.contextmanager
def _as_loss() -> Iterator[None]:
    """Each kind of executor has errors of its own."""
    try:
        yield
    except Exception as error:
        if is_from_the_system(error):
            raise
        raise WorkersLost(f"{type(error).__name__}: {error!s:.200}") from error
