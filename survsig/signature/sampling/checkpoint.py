"""A run's progress on disk. It is an ordinary saved signature, with a fingerprint of its system."""

import time
from dataclasses import replace

from survsig.engine.runtime.job import Job
from survsig.engine.sampling.tally import Tally
from survsig.errors import InputError
from survsig.signature.sampling.fingerprint import (
    component_order,
    fingerprint,
    first_fingerprint,
    is_opaque,
    is_same_system,
)
from survsig.signature.sampling.signature import Run, SampledSignature
from survsig.signature.sampling.stopping import Stopping
from survsig.signature.sampling.sweeps import Sampler, sampler_of
from survsig.signature.survival import SurvivalSignature
from survsig.structure.system import System
from survsig.util.files import PathLike, as_path, require_writable

SECONDS_BETWEEN_SAVES = 5.0
# The first save comes sooner, to show at once that saving works.
_SECONDS_TO_FIRST_SAVE = 1.0
_MOST_SHARE_FOR_SAVING = 0.05
# A replay ends when it is complete, or after so long. A short time limit cuts it, but not below the least.
_LEAST_SECONDS_OF_REPLAY = 2.0
_MOST_SECONDS_OF_REPLAY = 20.0
_ELSEWHERE = "name another checkpoint, or delete this one"


class Checkpoint:
    def __init__(self, path: PathLike) -> None:
        require_writable(path)
        self._path = path
        self._due = time.monotonic() + min(_SECONDS_TO_FIRST_SAVE, SECONDS_BETWEEN_SAVES)

    def resumed(self, system: System, job: Job, seed: int | None, stopping: Stopping) -> tuple[Run, Sampler] | None:
        """The saved run, if any, and the sampler that continues it. The file of another run is refused, and kept."""
        if not as_path(self._path).exists() or not as_path(self._path).stat().st_size:
            return None
        saved = SurvivalSignature.load(self._path)
        if not isinstance(saved, SampledSignature) or saved.seed is None:
            raise InputError(f"{self._path} is a signature, but not of a sampling run: {_ELSEWHERE}")
        seconds = min(max(stopping.seconds_left / 4, _LEAST_SECONDS_OF_REPLAY), _MOST_SECONDS_OF_REPLAY)
        if (verified := _verified(saved._run, system, job, seconds)) is None:
            raise InputError(f"{self._path} is the checkpoint of another system: {_ELSEWHERE}")
        if seed is not None and saved.seed != seed:
            raise InputError(f"{self._path} has the seed {saved.seed}, and not {seed}: use that, or {_ELSEWHERE}")
        if saved.samples > stopping.samples:
            raise InputError(
                f"{self._path} holds {saved.samples:,} replications, more than the {stopping.samples:,} asked for: "
                "ask for at least as many, or load it as a signature"
            )
        return verified

    def save_if_due(self, run: Run) -> None:
        if (start := time.monotonic()) >= self._due:
            self.save(run)
            self._due = start + max(SECONDS_BETWEEN_SAVES, (time.monotonic() - start) / _MOST_SHARE_FOR_SAVING)

    def save(self, run: Run) -> None:
        if run.tally.samples:
            run.save(self._path)


def _verified(run: Run, system: System, job: Job, seconds: float) -> tuple[Run, Sampler] | None:
    """None if the run is of another system."""
    own = fingerprint(system)
    saved_sizes = dict(zip(run.types, run.tally.grid.sizes, strict=True))
    if saved_sizes != dict(zip(system._type_names, system._sizes, strict=True)):
        return None
    if is_same_system(str(run.fingerprint), own):
        needs_replay = is_opaque(system)
    elif run.fingerprint is None or run.fingerprint == first_fingerprint(system):
        run = replace(run, fingerprint=own)
        needs_replay = True
    else:
        return None
    sampler = sampler_of(system, job, run.types, component_order(str(run.fingerprint), system.components))
    if run.is_monotone != sampler.is_monotone or (needs_replay and not _replays(run, sampler, seconds)):
        return None
    return run, sampler


def _replays(run: Run, sampler: Sampler, seconds: float) -> bool:
    """Whether the system gives the saved replications again, as far as they can be done in this time."""
    assert run.seed is not None
    end = time.monotonic() + seconds
    kept = run.tally.kept
    done = 0
    total = Tally.empty(sampler.grid).total
    while done < run.tally.samples:
        if done and time.monotonic() > end:
            return True
        count = min(done // 8 + 1, sampler.largest_block, run.tally.samples - done)
        again = sampler.replications(run.seed, done, count)
        if done < kept.shape[0]:
            compared = min(count, kept.shape[0] - done)
            if (again[:compared] - kept[done : done + compared]).nnz:
                return False
        total = total + Tally.of(sampler.grid, again, keep=False).total
        done += count
    return not (total - run.tally.total).nnz
