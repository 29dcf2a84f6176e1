"""A run's progress on disk. It is an ordinary saved signature, with a fingerprint of its system."""

import time

from survsig.engine.sampling.oracle import OracleSweep
from survsig.errors import InputError
from survsig.files import PathLike, as_path, require_writable
from survsig.signature.sampled import Run, SampledSignature
from survsig.signature.sampler import Sampler
from survsig.signature.survival import SurvivalSignature

SECONDS_BETWEEN_SAVES = 5.0
# The first save comes sooner, to show at once that saving works.
_SECONDS_TO_FIRST_SAVE = 1.0
_MOST_SHARE_FOR_SAVING = 0.05
_REPLAYED, _MOST_SECONDS_OF_REPLAY = 200, 2.0


class Checkpoint:
    def __init__(self, path: PathLike) -> None:
        require_writable(path)
        self._path = path
        self._due = time.monotonic() + min(_SECONDS_TO_FIRST_SAVE, SECONDS_BETWEEN_SAVES)

    def resumed(self, fresh: Run, seed_was_given: bool, sampler: Sampler, most_samples: float) -> Run:
        """A file that belongs to another run is refused, and so is never overwritten."""
        if not as_path(self._path).exists() or not as_path(self._path).stat().st_size:
            return fresh
        saved = SurvivalSignature.load(self._path)
        elsewhere = "name another checkpoint, or delete this one"
        if not isinstance(saved, SampledSignature) or saved.seed is None:
            raise InputError(f"{self._path} is a signature, but not of a sampling run: {elsewhere}")
        run = saved._run
        if run.fingerprint != fresh.fingerprint or run.tally.grid != sampler.grid or not _replays(run, sampler):
            raise InputError(f"{self._path} is the checkpoint of another system: {elsewhere}")
        if seed_was_given and run.seed != fresh.seed:
            raise InputError(f"{self._path} has the seed {run.seed}, and not {fresh.seed}: use that, or {elsewhere}")
        if run.tally.samples > most_samples:
            raise InputError(
                f"{self._path} holds {run.tally.samples:,} replications, more than the {most_samples:,} asked for: "
                "ask for at least as many, or load it as a signature"
            )
        return run

    def save_if_due(self, run: Run) -> None:
        if (start := time.monotonic()) >= self._due:
            self.save(run)
            self._due = start + max(SECONDS_BETWEEN_SAVES, (time.monotonic() - start) / _MOST_SHARE_FOR_SAVING)

    def save(self, run: Run) -> None:
        if run.tally.samples:
            run.save(self._path)


def _replays(run: Run, sampler: Sampler) -> bool:
    """A function has no fingerprint, so its first replications are done again."""
    if not isinstance(sampler.sweep, OracleSweep) or run.seed is None:
        return True
    end = time.monotonic() + _MOST_SECONDS_OF_REPLAY
    for number in range(min(run.tally.kept.shape[0], _REPLAYED)):
        if (sampler.replications(run.seed, number, 1) - run.tally.kept[number : number + 1]).nnz:
            return False
        if time.monotonic() > end:
            break
    return run.is_monotone == sampler.is_monotone
