"""Estimate a signature from replications."""

import contextlib
import math
import numbers
from collections import deque
from collections.abc import Generator
from concurrent.futures import Future
from dataclasses import replace
from typing import Any

from survsig.engine.counting.counting import require_table
from survsig.engine.runtime.job import Job
from survsig.engine.sampling.tally import Tally
from survsig.errors import SurvsigError
from survsig.signature.sampling.checkpoint import Checkpoint
from survsig.signature.sampling.fingerprint import fingerprint
from survsig.signature.sampling.signature import Run, SampledSignature
from survsig.signature.sampling.stopping import Stopping
from survsig.signature.sampling.sweeps import Sampler, sampler_of
from survsig.signature.sampling.watchdog import Watchdog, WorkersLost
from survsig.signature.sampling.workers import Workers, workers_for
from survsig.structure.system import System
from survsig.util.checks import generator
from survsig.util.files import PathLike

_BLOCKS_PER_WORKER = 2
_MOST_GROWTH = 4


def sampled_signature(
    system: System, job: Job, stopping: Stopping, rng: Any, executor: Any, checkpoint: PathLike | None
) -> SampledSignature:
    require_table(system._sizes, job)
    logic = system._unwrapped.base.logic
    seed = _seed(rng)
    store = None if checkpoint is None else Checkpoint(checkpoint)
    given_seed = None if rng is None else seed
    resumed = None if store is None else store.resumed(system, job, given_seed, stopping)
    run, sampler = resumed or _fresh(system, job, seed)
    if not sampler.is_monotone and stopping.seconds == math.inf:
        logic.require_evaluations(sampler.grid.cells, stopping.most_samples)
    percents = iter(job.track(range(100), 100, "Sampling"))
    shown = 0
    resumed_at = run.tally.samples
    try:
        with (
            workers_for(executor, sampler, logic.suits_threads) as workers,
            contextlib.closing(_tallies(sampler, run, stopping, workers)) as tallies,
        ):
            for tally in tallies:
                run = replace(run, tally=tally)
                if store is not None:
                    store.save_if_due(run)
                while shown < 100 * min(stopping.share_done(tally.samples), 1):
                    shown = next(percents) + 1
    except WorkersLost as error:
        remedy = "run again to resume" if store is not None else "with checkpoint= (--checkpoint) a run can resume"
        raise SurvsigError(
            f"the workers were lost after {run.tally.samples:,} replications ({error}): {remedy}"
        ) from error.__cause__
    finally:
        if store is not None and run.tally.samples > resumed_at:
            store.save(run)
    if run.types != system._type_names:  # a checkpoint keeps the order that it began with
        axes = [run.types.index(name) for name in system._type_names]
        run = replace(run, types=system._type_names, tally=run.tally.transposed(axes))
    return SampledSignature._of(run)


def _fresh(system: System, job: Job, seed: int) -> tuple[Run, Sampler]:
    types = system._type_names
    sampler = sampler_of(system, job)
    return Run(types, Tally.empty(sampler.grid), sampler.is_monotone, seed, fingerprint(system)), sampler


def _seed(rng: Any) -> int:
    source = generator(rng)
    return int(rng if isinstance(rng, numbers.Integral) else source.integers(2**53))  # a double holds it, as R needs


def _tallies(sampler: Sampler, run: Run, stopping: Stopping, workers: Workers) -> Generator[Tally, None, None]:
    """Blocks are joined in the order of their replications, whenever they come back."""
    assert run.seed is not None
    tally = run.tally
    asked = run.tally.samples
    size = 1
    waiting: deque[Future[tuple[Tally, float]]] = deque()
    watchdog = Watchdog(workers, stopping)
    try:
        while not stopping.is_reached(tally) and (stopping.seconds_left > 0 or not tally.samples):
            count = max(watchdog.head_count(), 1)
            while len(waiting) < _BLOCKS_PER_WORKER * count and asked < stopping.samples:
                block = int(min(size, stopping.next_look(asked) - asked))
                waiting.append(watchdog.submit(sampler, run.seed, asked, block, tally.keeps_more))
                asked += block
            answer = watchdog.result(waiting[0], may_stop=tally.samples > 0)
            if answer is None:
                return
            waiting.popleft()
            later, seconds = answer
            tally = tally.followed_by(later)
            yield tally
            wanted = min(workers.block_seconds, stopping.seconds_left / _BLOCKS_PER_WORKER)
            fitting = later.samples * wanted / max(seconds, 1e-9)
            share = (stopping.most_samples - asked) / count + 1  # so that the workers finish together
            size = int(max(min(fitting, share, _MOST_GROWTH * size, sampler.largest_block), 1))
            size = max(size, min(int(fitting), later.samples) // 2)
    finally:
        for future in waiting:
            future.cancel()
