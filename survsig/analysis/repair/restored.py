"""The first failure of a system with restored components: exact if its Markov chain is small, and else by bounds."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from survsig.analysis.dependent import DependentEvaluator
from survsig.analysis.evaluator import Evaluator
from survsig.analysis.monte_carlo import Averages
from survsig.analysis.repair.chain_life import Certain, ChainLife
from survsig.analysis.repair.enclosure import HazardBound, least_hazard, markov_bounds
from survsig.analysis.repair.explored import count_chain, queue_chain, working_counts
from survsig.analysis.repair.first_failure import FirstFailure
from survsig.analysis.repair.group_chains import chain_of_groups
from survsig.analysis.repair.markov_bounds import MarkovBounds
from survsig.analysis.repair.outage_bounds import OutageBounds
from survsig.analysis.repair.rates import Rates
from survsig.analysis.repair.type_rates import TypeRates, type_rates
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.components.model import Model
from survsig.components.service.repaired import Repaired
from survsig.components.trials import Trials
from survsig.util.arrays import Flags, Floats

_MOST_STATES_LISTED = 20_000


class RestoredLife(Evaluator):
    """The probability that the system has not failed at all. ``point`` has that of working at each time."""

    subject = "the first failure of a system with restored components"

    def __init__(self, point: SystemEvaluator) -> None:
        point.require_monotone("the time to the first failure")
        if point.system is None and (point.signature.method == "sample" or not point.has_known_structure):
            self.refuse("needs a System or its exact signature: with a sample or with bounds, use availability")
        for name, model in point.models_in_use():
            if not (model._is_restored or model._has_lifetime):
                self.refuse(f"needs lifetimes, and the prior of {name!r} varies over time: give a constant prior")
        self._point = point
        self.job = point.job
        self._ends: dict[bool, Evaluator] = {}
        self._rates_at: dict[bool, list[TypeRates | None]] = {}
        self._markov_at: dict[bool, MarkovBounds] = {}

    def models_in_use(self) -> Sequence[tuple[str, Model]]:
        return self._point.models_in_use()

    @property
    def is_precise(self) -> bool:
        return self._point.is_precise and not self.is_enclosed

    @property
    def is_enclosed(self) -> bool:
        return isinstance(self._end(False), HazardBound)

    def probabilities(self, times: Floats, upper: bool) -> Floats:
        return self._end(upper).probabilities(times, upper)

    def steps(self) -> Floats:
        return np.empty(0)

    def tail_areas(self, ages: Floats, upper: bool) -> Floats:
        return self._end(upper).tail_areas(ages, upper)

    def density(self, times: Floats) -> Floats:
        return self._end(False).density(times)

    def components_by_type(self) -> dict[str, Sequence[str]]:
        self.refuse("has no importance at this size: give Repaired models, for the importance to its availability")

    def simulated(self, times: Floats, samples: int, members: int, rng: np.random.Generator) -> Averages:
        if not self._point.is_precise or (listed := self._listed(False)) is None:
            self.refuse(
                "is simulated only for a System of independent components with one constant rate each: use reliability"
            )
        return listed.simulated(times, samples, members, rng)

    def in_trials(self, trials: Trials) -> Evaluator:
        listed = self._listed(False) if self.is_precise else None
        has_fitted_repair = any(isinstance(own, Repaired) and own._repair._fits() for own in self._point.models)
        if listed is None or has_fitted_repair or listed.space.count > _MOST_STATES_LISTED:
            self.refuse(
                "carries the error of a fit only for exponential lives, in a small System of independent components: "
                "give the fit's distribution, to take it as exact, or give its limits as a range"
            )
        return listed.in_trials(trials)

    def _end(self, upper: bool) -> Evaluator:
        if upper and self.is_precise:
            return self._end(False)
        if upper not in self._ends:
            self._ends[upper] = self._exact(upper) or self._bound(upper)
        return self._ends[upper]

    def _rates(self, upper: bool) -> list[TypeRates | None]:
        upper = upper and not self._point.is_precise
        if upper not in self._rates_at:
            kinds = list(zip(self._own_models, self._point.sizes, strict=True))
            distinct = {(id(model), size): model for model, size in kinds}
            found = {key: type_rates(model, key[1], upper) for key, model in distinct.items()}
            is_tied = self._point.has_joint_distributions
            self._rates_at[upper] = [
                found[id(model), size] if model._is_restored or not is_tied else None for model, size in kinds
            ]
        return self._rates_at[upper]

    @property
    def _own_models(self) -> Sequence[Model]:
        """Shared crews only delay what each component's own crew would do, so these models bound them."""
        point = self._point
        return (
            [point.own_models[name] for name in point.types] if isinstance(point, DependentEvaluator) else point.models
        )

    def _all_rates(self, upper: bool) -> list[TypeRates] | None:
        """None unless they say all that there is to say."""
        known = [own for own in self._rates(upper) if own is not None]
        return None if self._point.has_joint_distributions or len(known) < len(self._point.types) else known

    def _listed(self, upper: bool) -> FirstFailure | None:
        """If the components of a System are independent. No state is listed before it is asked for."""
        point = self._point
        rates = self._all_rates(upper)
        if rates is None or point.system is None or any(own.moves is not None for own in rates):
            return None
        failure, repair = np.array([own[:2] for own in rates]).T
        lives = {name: own._life if isinstance(own, Repaired) else own for name, own in point.models_in_use()}
        return FirstFailure(point.system, Rates(point.types, failure, repair, lives), self.job)

    @cached_property
    def _working_counts(self) -> Flags | None:
        return working_counts(self._point)

    def _exact(self, upper: bool) -> Evaluator | None:
        """More failures and slower repairs never help in these chains, so that ranges are taken at their corners."""
        point = self._point
        if not point.probabilities(np.zeros(1), True)[1, 0]:
            return Certain(False)
        if (rates := self._all_rates(upper)) is None:
            grouped = chain_of_groups(point, self._rates(upper), upper)
            return grouped if grouped is not None and grouped.is_quick() else None
        found: ChainLife | None = None
        if self._working_counts is not None:
            found = count_chain(self._working_counts, rates, self.job)
        if found is None and (listed := self._listed(upper)) is not None:
            found = listed if listed.space.count <= _MOST_STATES_LISTED and listed.space.fits_in_memory else None
        elif found is None and point.system is not None and point.is_precise:
            found = queue_chain(point, rates)
        return found if found is not None and found.is_quick() else None

    def _bound(self, upper: bool) -> HazardBound:
        if self._listed(upper) is not None:
            corner = upper and not self._point.is_precise
            if corner not in self._markov_at:
                self._markov_at[corner] = markov_bounds(self._point, self._rates(corner))
            markov = self._markov_at[corner]
            return HazardBound(markov.least_hazard if upper else markov.most_hazard, upper)
        if upper:
            return HazardBound(least_hazard(self._point, self._rates(True), self._outages), True)
        return HazardBound(self._outages.most_hazard, False)

    @cached_property
    def _outages(self) -> OutageBounds:
        kinds = zip(self._point.types, self._own_models, self._rates(False), strict=True)
        return OutageBounds(self._point, {name: model for name, model, rates in kinds if rates is None})
