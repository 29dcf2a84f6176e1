"""Signatures that are estimated from replications."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from survsig.engine.sampling.grid import Grid
from survsig.engine.sampling.tally import Tally
from survsig.errors import InputError
from survsig.signature import json_format, table
from survsig.signature.bounded import BoundedSignature, monotone_closure
from survsig.signature.sampling import tally_format
from survsig.signature.survival import SurvivalSignature
from survsig.util.arrays import Cells, Floats, read_only
from survsig.util.checks import DEFAULT_LEVEL, tail_of
from survsig.util.files import PathLike, write_whole

if TYPE_CHECKING:
    import pandas as pd

# A table may have been written with 15 digits.
_WRITTEN_PRECISION = 1e-14


@dataclass(frozen=True)
class Run:
    types: tuple[str, ...]
    tally: Tally
    is_monotone: bool
    seed: int | None
    fingerprint: str | None

    def json(self) -> str:
        fields = tally_format.to_fields(self.tally, self.is_monotone, self.seed, self.fingerprint)
        return json_format.text_of("sample", self.types, self.tally.grid.shape, fields)

    def save(self, path: PathLike) -> None:
        write_whole(path, self.json())


class SampledSignature(SurvivalSignature, form="sampled"):
    """An estimate, made by ``survival_signature(system, "sample")``. It goes wherever a signature does.

    `lower` and `upper` are 95% confidence limits for each cell, and `Curve.confidence_band` gives those of a curve.
    """

    _run: Run
    _failures: Cells

    def __init__(self, *_: Any, **__: Any) -> None:
        raise InputError("make a SampledSignature with survival_signature(system, method='sample')")

    @classmethod
    def _of(cls, run: Run) -> "SampledSignature":
        signature = cls.__new__(cls)
        failures = run.tally.failures()
        samples = run.tally.samples
        if not 0 <= failures.min() <= failures.max() <= samples:
            raise InputError(f"a cell has more failures than its {samples} samples, or under 0: the file is damaged")
        signature._fill(run.types, (samples - failures) / samples, failures / samples, None, run.is_monotone, "sample")
        signature._run = run
        signature._failures = failures
        return signature

    @classmethod
    def _from_fields(cls, types: tuple[str, ...], shape: list[int], fields: dict[str, Any]) -> "SampledSignature":
        return cls._of(Run(types, *tally_format.from_fields(shape, fields)))

    @classmethod
    def _from_frame(cls, frame: "pd.DataFrame") -> "SampledSignature":
        """A table does not say how its cells vary together, so bands from it allow for the worst."""
        samples = table.sample_count(frame)
        estimates = frame.drop(columns=list(table.OF_SAMPLING), errors="ignore")
        types, values, _ = table.from_frame(estimates)
        plain = SurvivalSignature(types, values, 1 - values if values.dtype.kind in "fi" else None)
        failures = np.rint(plain.failure * samples)
        wrong = np.argwhere(np.abs(failures / samples - plain.failure) > _WRITTEN_PRECISION)
        if len(wrong):
            raise InputError(
                f"the estimate at {wrong[0].tolist()} is no share of {samples} samples: keep all its digits"
            )
        grid = Grid(plain.sizes)
        total = grid.steps_of(failures.astype(np.int64).reshape(1, -1))
        tally = Tally(grid, samples, total, Tally.empty(grid).kept)
        return cls._of(Run(plain.types, tally, plain.is_monotone, None, None))

    @property
    def samples(self) -> int:
        """The number of replications, each of which informs every cell."""
        return self._run.tally.samples

    @property
    def seed(self) -> int | None:
        """With `samples`, this as ``rng`` gives the same result again. None if the signature was read from a table."""
        return self._run.seed

    @cached_property
    def standard_error(self) -> Floats:
        """Of each cell. It is 0 only where the cell has a single state, and so is exact."""
        return self._by_cell(lambda failures: standard_errors(failures, self.samples), np.zeros_like)

    def confidence_limits(self, level: float = DEFAULT_LEVEL) -> tuple[Floats, Floats]:
        """Clopper and Pearson's lower and upper limit for each cell on its own."""
        return self._limit(tail_of(level), False), self._limit(tail_of(level), True)

    @cached_property
    def lower(self) -> Floats:
        return self._limit(tail_of(DEFAULT_LEVEL), False)

    @cached_property
    def upper(self) -> Floats:
        return self._limit(tail_of(DEFAULT_LEVEL), True)

    def _limit(self, tail: float, upper: bool) -> Floats:
        from scipy.special import betainccinv, betaincinv

        def limit(failures: Cells) -> Floats:
            working = self.samples - failures
            if upper:
                return np.where(failures > 0, betainccinv(working + 1, np.maximum(failures, 1), tail), 1)
            return np.where(working > 0, betaincinv(np.maximum(working, 1), failures + 1, tail), 0)

        return self._by_cell(limit, np.asarray)

    def _limits_at(self, tail: float) -> SurvivalSignature:
        """Each cell at its own limit, as if all erred together."""
        lower, upper = (self._limit(tail, upper) for upper in (False, True))
        if self.is_monotone:
            lower = monotone_closure(lower, False)
            upper = monotone_closure(upper, True)
        ends = (
            SurvivalSignature._unchecked(self.types, end, 1 - end, None, self.is_monotone, "given")
            for end in (lower, upper)
        )
        return BoundedSignature._between(*ends)

    def _by_cell(self, of_failures: Callable[[Cells], Floats], of_exact_value: Callable[[Floats], Floats]) -> Floats:
        if self.samples < self._failures.size:
            found = of_failures(np.arange(self.samples + 1))[self._failures]
        else:
            found = of_failures(self._failures)
        corners = np.ix_(*([0, size] for size in self.sizes))
        found[corners] = of_exact_value(self._values[corners])
        return read_only(found)

    def _origin(self) -> str:
        return f"estimated from {self.samples:,} samples"

    def counts(self) -> NoReturn:
        raise InputError("a sampled signature is an estimate, and has no exact counts or fractions: use its values")

    def _tables(self, fractions: bool, failure: bool) -> dict[str, Cells]:
        tables = super()._tables(fractions, failure)
        extra = (self.standard_error, self.lower, self.upper, np.broadcast_to(self.samples, self._values.shape))
        return {**tables, **dict(zip(table.OF_SAMPLING, extra, strict=True))}

    def _json(self, exact: bool) -> str:
        return self._run.json()


def standard_errors(failures: Cells, samples: int) -> Floats:
    """With two failures and two successes added (Agresti and Coull, 1998), so that none is 0."""
    return np.asarray(np.sqrt((failures + 2.0) * (samples - failures + 2.0) / (samples + 4.0) ** 3))
