"""One end of the bounds on a first failure, for a system that has no small Markov chain."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from survsig.analysis.evaluator import Evaluator
from survsig.analysis.repair.markov_bounds import MarkovBounds
from survsig.analysis.repair.outage_bounds import OutageBounds
from survsig.analysis.repair.running_integral import RunningIntegral, doublings
from survsig.analysis.repair.type_rates import TypeRates
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.components.independent import cumulative_hazard, probabilities_of_hazard
from survsig.components.model import Model
from survsig.components.service.repaired import Repaired
from survsig.numerics.log_time import END_OF_TIME
from survsig.util.arrays import Floats

Hazard = Callable[[Floats], Floats]

_ROUNDING = 1e-11
_TOLERANCE_OF_A_MEAN = 1e-5
# Between these hazards lies all that counts towards a mean.
_HAZARDS_OF_A_MEAN = (1e-7, 50)


class HazardBound(Evaluator):
    def __init__(self, hazard: Hazard, upper: bool) -> None:
        self._hazard = hazard
        self._upper = upper

    def probabilities(self, times: Floats, upper: bool) -> Floats:
        with np.errstate(over="ignore"):
            return probabilities_of_hazard(self._hazard(times) * (1 - _ROUNDING if self._upper else 1 + _ROUNDING))

    def tail_areas(self, ages: Floats, upper: bool) -> Floats:
        """A bound has kinks, and no use for many digits. The error of the sum is added to it."""
        if self._area is None:
            return np.full(len(ages), np.inf)
        whole = self._area.bounds(np.array([np.inf]))[int(self._upper)]
        return np.asarray((whole - self._area.bounds(ages)[int(not self._upper)]).clip(min=0))

    @cached_property
    def _area(self) -> RunningIntegral | None:
        ladder = doublings(1 / END_OF_TIME, END_OF_TIME, 16)[1:]
        with np.errstate(over="ignore"):
            hazards = self._hazard(ladder)
        least, most = _HAZARDS_OF_A_MEAN
        if hazards[-1] < most:
            return None
        last = ladder[np.flatnonzero(hazards < most).max(initial=-1) + 1]
        first = ladder[max(int(np.argmax(hazards > hazards[0] + least)) - 1, 0)]
        edges = doublings(min(first, last * least), last)
        return RunningIntegral(lambda times: self.probabilities(times, self._upper)[1], edges, _TOLERANCE_OF_A_MEAN)


def markov_bounds(point: SystemEvaluator, rates: Sequence[TypeRates | None]) -> MarkovBounds:
    """The types without constant rates never fail."""
    assert point.system is not None
    failure, repair = np.array([(0.0, 0.0) if own is None else own[:2] for own in rates]).T
    return MarkovBounds(point.system, failure, repair, point.job)


def least_hazard(point: SystemEvaluator, rates: Sequence[TypeRates | None], outages: OutageBounds) -> Hazard:
    """Ways to fail that are independent of each other, each as if nothing else failed. Their hazards add up."""
    if (system := point.system) is None:
        return outages.least_hazard
    markov = markov_bounds(point, rates)
    shock = 0.0
    single_points: list[Model] = []
    unrestored: dict[str, Model | float] = dict.fromkeys(point.types, 1.0)
    for (name, members), model, own in zip(system.types.items(), point.models, rates, strict=True):
        if own is not None:
            shock += own.shock if own.shock and not system.evaluate(failed=members) else 0
        elif point.has_joint_distributions:
            continue
        elif not model._is_restored:
            unrestored[name] = model
        elif isinstance(model, Repaired) and model._is_independent:
            single_points.extend(model._life for member in members if not system.evaluate(failed=[member]))
    rest = SystemEvaluator(system, unrestored, point.job)

    def hazard(times: Floats) -> Floats:
        found = markov.least_hazard(times) + cumulative_hazard(rest.probabilities(times, True))
        found += sum(cumulative_hazard(life._probabilities(times, True)) for life in single_points)
        if shock:
            found += shock * times
        return np.asarray(np.maximum(found, outages.least_hazard(times)))

    return hazard
