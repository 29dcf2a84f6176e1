"""A structure whose types fail together: the signature, weighted by a joint distribution of the working counts.

The axes of the types that a `Factor` ties are merged into one, after which it is like any other type's model.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property, partial
from typing import Any, Self

import numpy as np

from survsig.analysis.contraction import contracted, time_batches
from survsig.analysis.extremes import at_extreme
from survsig.analysis.mixture import mean_over_cases
from survsig.analysis.system_evaluator import Structure, SystemEvaluator
from survsig.components.counts import summing_to_one
from survsig.components.mixture import Cases
from survsig.components.model import CountDistributions, Model, repeated_distributions
from survsig.components.trials import FitUse, Trials
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.signature.survival import SurvivalSignature
from survsig.structure.system import System
from survsig.util.arrays import Floats, Ints

# Past this, a mixture of independent cases is weighed on the diagram, and needs no table.
MOST_CELLS_BY_TABLE = 20_000
_PROBES = 2.0 ** np.arange(-40, 40, 0.25)


class Factor:
    """The joint distribution of the working counts of the types numbered ``axes``. Its cells are flat, in C order."""

    axes: Sequence[int]
    is_precise = depends_on_time = True
    is_mixture = False

    def distributions(self, times: Floats, sizes: Sequence[int], upper: bool | None) -> CountDistributions:
        """All of them, or with ``upper`` the worst or the best."""
        raise NotImplementedError

    def cases(self, times: Floats, size: int, upper: bool) -> Callable[[int], Cases]:
        """Those of a mixture of so many components, by the number of a time: ``[type, state, case]``."""
        raise NotImplementedError

    def failure_intensity(self, times: Floats, sizes: Sequence[int], place: int) -> Floats:
        """``[time, cell of the others]``: the rate at which a component of the type at this place fails."""
        raise InputError("a joint law of the counts at each time gives no density: use Frailty or Copula")

    def aged(self, age: float, working: Sequence[int], failure_times: Sequence[Floats]) -> "Factor":
        raise InputError("a joint law of the counts at each time says nothing of a history: use Frailty or Copula")

    def steps(self) -> Floats:
        return np.empty(0)

    def fits(self, place: int) -> Sequence[FitUse]:
        """Those behind the type at this place."""
        return ()

    def in_trials(self, trials: Trials) -> "Factor":
        return _AtTrials(self, trials.times)


class _AtTrials(Factor):
    """A factor without fits, on a clock that counts trials."""

    def __init__(self, factor: Factor, times: Floats) -> None:
        self._factor, self._times, self.axes = factor, times, factor.axes

    def distributions(self, times: Floats, sizes: Sequence[int], upper: bool | None) -> CountDistributions:
        return repeated_distributions(
            lambda own: self._factor.distributions(own, sizes, upper), self._times[times.astype(np.int64)]
        )

    def cases(self, times: Floats, size: int, upper: bool) -> Callable[[int], Cases]:
        distinct, places = np.unique(self._times[times.astype(np.int64)], return_inverse=True)
        cases_at = cache(self._factor.cases(distinct, size, upper))
        return lambda row: cases_at(places[row])


class DependentType(Model):
    """Stands for a dependent type. It has no count distributions, so nothing can take it to be independent."""

    _fails_together = True

    def __init__(self, factor: Factor, place: int) -> None:
        self._factor, self._place = factor, place
        self._is_precise, self._depends_on_time = factor.is_precise, factor.depends_on_time

    def __repr__(self) -> str:
        return "a model that is tied to others"

    def _count_distributions(self, times: Floats) -> CountDistributions:
        raise InputError("this method takes each type apart, which a Frailty, a Copula or JointCounts does not allow")

    def _steps(self) -> Floats:
        return self._factor.steps()

    def _fits(self) -> Sequence[FitUse]:
        return self._factor.fits(self._place)

    def _in_trials(self, trials: Trials) -> Model:
        return self


class DependentEvaluator(SystemEvaluator):
    def __init__(self, structure: Structure, models: Mapping[str, Any], factors: Sequence[Factor], job: Job) -> None:
        """``models`` has every type, in the structure's order. Those of the tied types are not used."""
        dependent = {axis: DependentType(factor, place) for factor in factors for place, axis in enumerate(factor.axes)}
        super().__init__(structure, {name: dependent.get(axis, models[name]) for axis, name in enumerate(models)}, job)
        self.factors, self._free = factors, [axis for axis in range(len(self.types)) if axis not in dependent]
        self.is_mixed_on_diagram = (
            isinstance(structure, System)
            and [factor.is_mixture for factor in factors] == [True]
            and all(self.models[axis]._is_independent for axis in self._free)
            and math.prod(size + 1 for size in self.sizes) > MOST_CELLS_BY_TABLE
        )

    def in_trials(self, trials: Trials) -> Self:
        drawn = super().in_trials(trials)
        drawn.factors = [factor.in_trials(trials) for factor in self.factors]
        return drawn

    def count_weights(self, times: Floats, upper: bool) -> None:
        return None

    def with_signature(self, signature: SurvivalSignature) -> Self:
        other = super().with_signature(signature)
        other.is_mixed_on_diagram = False
        return other

    def require_lifetime(self, method: str) -> None:
        super().require_lifetime(method)
        if self._may_rise:
            raise InputError(
                f"{method} needs lifetimes, and under this joint law the curve rises: give times, and read it"
            )

    @cached_property
    def _may_rise(self) -> bool:
        """A distribution that a user wrote need not be that of lifetimes."""
        if all(factor.is_mixture for factor in self.factors):
            return False
        return bool((np.diff(self.probabilities(_PROBES, False)[1]) > 1e-9).any())

    def merged(self, table: Floats) -> Floats:
        groups = [*(factor.axes for factor in self.factors), *([axis] for axis in self._free)]
        shape = [math.prod(table.shape[axis] for axis in group) for group in groups]
        return table.transpose([axis for group in groups for axis in group]).reshape(shape)

    def distributions(self, times: Floats, sizes: Sequence[int], upper: bool | None = None) -> list[CountDistributions]:
        """For each axis of a `merged` table."""
        own = [[sizes[axis] for axis in factor.axes] for factor in self.factors]
        cells = sum(math.prod(size + 1 for size in group) for group in own)
        self.job.require(32 * cells * len(times), "the joint law of the counts", "ask for fewer times at once")
        free = ((self.models[axis], sizes[axis]) for axis in self._free)
        return [
            *(factor.distributions(times, group, upper) for factor, group in zip(self.factors, own, strict=True)),
            *(
                model._count_distributions(times)
                if upper is None
                else model._extreme_count_distributions(times, n, upper)
                for model, n in free
            ),
        ]

    def probabilities(self, times: Floats, upper: bool) -> Floats:
        if self.is_mixed_on_diagram:
            return summing_to_one(self.mixed(partial(self.outcomes, upper=upper), times, upper))
        tables, result = list(map(self.merged, self.tables(upper))), np.empty((2, len(times)))
        for batch in time_batches(len(times), tables[0].shape):
            result[:, batch] = at_extreme(
                tables, self.distributions(times[batch], self.sizes, upper), largest=not upper
            )
        return summing_to_one(result)

    def mixed(self, outcomes: Callable[[Floats], Floats], times: Floats, upper: bool) -> Floats:
        """``[state, time]`` for any event, given its ``outcomes`` under independent components."""
        if not len(times):
            return np.empty((2, 0))
        (factor,) = self.factors
        free = np.empty((len(self._free), 2, len(times)))
        for own, axis in zip(free, self._free, strict=True):
            own[:] = self.models[axis]._probabilities(times, upper)

        def evaluate(values: Sequence[Floats], rows: Ints) -> Floats:
            probabilities = np.empty((len(self.types), 2, len(rows)))
            probabilities[list(factor.axes)] = values[0]
            probabilities[self._free] = free[..., rows]
            return outcomes(probabilities)

        cases_at = factor.cases(times, sum(self.sizes[axis] for axis in factor.axes), upper)
        return mean_over_cases(cases_at, len(times), evaluate, 2 * len(self.types), self.job)

    def failure_rate(self, times: Floats, axis: int, table: Floats) -> Floats:
        merged, rates = self.merged(table), np.empty(len(times))
        for batch in time_batches(len(times), merged.shape):
            weights, own = [], times[batch]
            for factor in self.factors:
                sizes = [self.sizes[other] for other in factor.axes]
                is_here = axis in factor.axes
                weights.append(
                    factor.failure_intensity(own, sizes, factor.axes.index(axis))
                    if is_here
                    else factor.distributions(own, sizes, False).at(0)
                )
            for other in self._free:
                model, size = self.models[other], self.sizes[other]
                weights.append(
                    model._failure_intensity(own, size) if other == axis else model._count_distributions(own).at(size)
                )
            with np.errstate(invalid="ignore"):  # an infinite density at time 0
                rates[batch] = contracted(merged, weights)[:, 0]
        return rates
