"""A structure whose types fail together: the signature, weighted by a joint distribution of the working counts.

The axes of the types of a `Factor` are merged into one, after which it is like any other type's model.
"""

import copy
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from survsig.analysis.binary import Structure, types_and_sizes
from survsig.analysis.contraction import contracted, time_batches
from survsig.analysis.extremes import at_extreme, value_range
from survsig.analysis.factor import DependentType, Factor, drawn_life_bounds
from survsig.analysis.frequency import failure_intensity
from survsig.analysis.long_run import long_run_models
from survsig.analysis.mixture import mean_over_cases
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.components.count_sampler import CountSampler
from survsig.components.counts import summing_to_one
from survsig.components.model import CountDistributions
from survsig.components.trials import Trials
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.signature.survival import SurvivalSignature
from survsig.structure.system import System
from survsig.util.arrays import Floats, Ints

# Past this, a mixture of independent cases is weighed on the diagram, and needs no table.
MOST_CELLS_BY_TABLE = 20_000
_PROBES = 2.0 ** np.arange(-40, 40, 0.25)


class DependentEvaluator(SystemEvaluator):
    has_joint_distributions = True

    def __init__(self, structure: Structure, models: Mapping[str, Any], factors: Sequence[Factor], job: Job) -> None:
        """``models`` are by type. The factors' types need none."""
        dependent = {axis: DependentType(factor, place) for factor in factors for place, axis in enumerate(factor.axes)}
        types, _ = types_and_sizes(structure)
        super().__init__(structure, {**models, **{types[axis]: model for axis, model in dependent.items()}}, job)
        self.factors = factors
        # As they were given, before the factors tied them together.
        self.own_models: Mapping[str, Any] = models
        self._free = [axis for axis in range(len(self.types)) if axis not in dependent]
        self.serves_any_size = all(factor.serves_any_size for factor in factors)
        self.is_mixed_on_diagram = (
            self.system is not None
            and [factor.is_mixture for factor in factors] == [True]
            and all(self.models[axis]._is_independent for axis in self._free)
            and math.prod(size + 1 for size in self.sizes) > MOST_CELLS_BY_TABLE
        )

    def in_trials(self, trials: Trials) -> Self:
        drawn = super().in_trials(trials)
        drawn.factors = [factor.in_trials(trials) for factor in self.factors]
        return drawn

    def in_long_run(self) -> SystemEvaluator:
        if not all(factor.is_restored for factor in self.factors):
            return super().in_long_run()
        models = dict(zip(self.types, long_run_models(self.types, self.models, self.sizes), strict=True))
        settled = DependentEvaluator(self.structure, models, [own.in_long_run() for own in self.factors], self.job)
        settled.signature = self.signature
        return settled

    def count_weights(self, times: Floats, upper: bool) -> None:
        return None

    def with_signature(self, signature: SurvivalSignature) -> Self:
        other = super().with_signature(signature)
        other.is_mixed_on_diagram = False
        return other

    def aged(self, rest: System, age: float, failure_times: Sequence[Floats]) -> "DependentEvaluator":
        factors = []
        for factor in self.factors:
            failed = [failure_times[axis] for axis in factor.axes]
            working = [size - len(own) for size, own in zip(self._sizes_of(factor), failed, strict=True)]
            factors.append(factor.aged(age, working, failed))
        return DependentEvaluator(rest, self._aged_models(self._free, age, failure_times), factors, self.job)

    def at_middle(self, axis: int) -> Self:
        if axis in self._free:
            return super().at_middle(axis)
        other = copy.copy(self)
        other.factors = [own.at_middle(own.axes.index(axis)) if axis in own.axes else own for own in self.factors]
        return other

    def require_lifetime(self, method: str) -> None:
        super().require_lifetime(method)
        if self._may_rise:
            raise InputError(
                f"{method} needs lifetimes, and under this joint distribution the curve rises: give times, and read it"
            )

    @cached_property
    def _may_rise(self) -> bool:
        """A distribution that a user wrote need not be that of lifetimes."""
        if all(factor.is_mixture for factor in self.factors):
            return False
        return bool((np.diff(self.probabilities(_PROBES, False)[1]) > 1e-9).any())

    def merged(self, table: Floats) -> Floats:
        """With one axis for each factor, and then one for each other type."""
        groups = [*(factor.axes for factor in self.factors), *([axis] for axis in self._free)]
        shape = [math.prod(table.shape[axis] for axis in group) for group in groups]
        return table.transpose([axis for group in groups for axis in group]).reshape(shape)

    def distributions(self, times: Floats, sizes: Sequence[int], upper: bool | None = None) -> list[CountDistributions]:
        """For each axis of a `merged` table."""
        cells = sum(math.prod(sizes[axis] + 1 for axis in factor.axes) for factor in self.factors)
        self.job.require(32 * cells * len(times), "the joint distribution of the counts", "ask for fewer times at once")
        found = [factor.distributions(times, [sizes[axis] for axis in factor.axes], upper) for factor in self.factors]
        for axis in self._free:
            if upper is None:
                found.append(self.models[axis]._count_distributions(times))
            else:
                found.append(self.models[axis]._extreme_count_distributions(times, sizes[axis], upper))
        return found

    def probabilities(self, times: Floats, upper: bool) -> Floats:
        if self.is_mixed_on_diagram:
            return summing_to_one(self.mixed(partial(self.outcomes, upper=upper), times, upper))
        tables = list(map(self.merged, self.tables(upper)))
        result = np.empty((2, len(times)))
        for batch in time_batches(len(times), tables[0].shape):
            distributions = self.distributions(times[batch], self.sizes, upper)
            result[:, batch] = at_extreme(tables, distributions, largest=not upper)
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

        cases_at = factor.cases(times, sum(self._sizes_of(factor)), upper)
        return mean_over_cases(cases_at, len(times), evaluate, 2 * len(self.types), self.job)

    def failure_rate(self, times: Floats, axis: int, table: Floats) -> Floats:
        merged = self.merged(table)
        rates = np.empty(len(times))
        for batch in time_batches(len(times), merged.shape):
            weights = self._intensities(times[batch], axis)
            with np.errstate(invalid="ignore"):  # an infinite density at time 0
                rates[batch] = contracted(merged, weights)[:, 0]
        return rates

    def _intensities(self, times: Floats, axis: int) -> list[Floats]:
        """For each axis of a `merged` table: the failure intensity if it has this type, or else the distribution."""
        weights = []
        for factor in self.factors:
            if axis in factor.axes:
                weights.append(factor.failure_intensity(times, self._sizes_of(factor), factor.axes.index(axis)))
            else:
                weights.append(factor.distributions(times, self._sizes_of(factor), False).at(0))
        for other in self._free:
            if other == axis:
                weights.append(failure_intensity(self.models[other], times, self.sizes[other]))
            else:
                weights.append(self.models[other]._count_distributions(times).at(self.sizes[other]))
        return weights

    def slope_range(self, times: Floats, axis: int, slopes: CountDistributions, table: Floats) -> Floats:
        others = [length - 1 for length in table.shape]
        distributions = self.distributions(times, others)
        if axis in self._free:
            distributions[len(self.factors) + self._free.index(axis)] = slopes
        for number, factor in enumerate(self.factors):
            if axis in factor.axes:
                sizes = [others[own] for own in factor.axes]
                changes = slopes.at(0) * factor.others_at_threshold(times, sizes, factor.axes.index(axis))
                distributions[number] = CountDistributions.given(changes)
        return value_range([self.merged(table)], distributions)

    def drawn_counts(self, times: Floats, members: int, rng: np.random.Generator) -> Callable[[int], list[Ints]]:
        joint = [factor.count_sampler(times, self._sizes_of(factor), rng) for factor in self.factors]
        free = {axis: CountSampler(self.models[axis], self.sizes[axis], times, members, rng) for axis in self._free}

        def draw(systems: int) -> list[Ints]:
            counts = {axis: sampler.counts(systems, int(rng.integers(2**63))) for axis, sampler in free.items()}
            for factor, sampler in zip(self.factors, joint, strict=True):
                counts.update(zip(factor.axes, sampler(systems), strict=True))
            return [counts[axis] for axis in range(len(self.types))]

        return draw

    def drawn_lives(self, systems: int, rng: np.random.Generator) -> list[Floats]:
        return [bounds[0] for bounds in drawn_life_bounds(self.models, self.factors, self.sizes, systems, rng)]

    def _sizes_of(self, factor: Factor) -> list[int]:
        return [self.sizes[axis] for axis in factor.axes]
