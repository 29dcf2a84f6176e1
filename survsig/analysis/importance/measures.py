"""Importance measures as ratios of the probabilities of events, which serves every kind of model."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from survsig.analysis.extremes import quotient, value_range
from survsig.analysis.grouped import grouped_diagram, precise_counts
from survsig.analysis.importance.forced import FORCED_MEASURES
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.components.counts import drop
from survsig.components.model import CountDistributions
from survsig.engine.bdd.diagram import BDD
from survsig.engine.counting.counting import count_shares, require_table
from survsig.engine.probability import events
from survsig.engine.probability.evaluate import BDDProbability
from survsig.errors import InputError
from survsig.signature.cells import ROUNDING
from survsig.util.arrays import Floats

RATIOS = (
    *FORCED_MEASURES,
    "fussell_vesely",
    "diagnostic",
    "conditional",
)


class Measures:
    """Each method gives ``[end, time]``: the lowest and highest value of the measure itself."""

    def __init__(self, evaluator: SystemEvaluator, times: Floats) -> None:
        assert evaluator.system is not None
        self._evaluator = evaluator
        self._times = times
        self._job = evaluator.job
        self._kinds = evaluator.system._component_types
        self.is_plain = evaluator.is_independent and evaluator.is_precise
        self._is_mixed = evaluator.is_mixed_on_diagram and evaluator.is_precise
        self._is_grouped = evaluator.is_precise and evaluator.is_grouped_on_diagram
        self.needs_tables = not (self.is_plain or self._is_mixed or self._is_grouped)
        if self.needs_tables:
            require_table(evaluator.sizes, self._job)
        self._works = evaluator.system._diagram(self._job, reduced=True)
        self._known: dict[tuple[tuple[int, ...], bytes], Floats] = {}
        self._distributions_by_shape: dict[tuple[int, ...], list[CountDistributions]] = {}

    def of_group(self, measure: str, group: Sequence[int]) -> Floats:
        """One component, or those of a type taken together."""
        works = self._works
        job = self._job
        members = set(group)
        fails = works.negated()
        if measure == "conditional" and not self._evaluator.is_independent:
            return sum(map(self._conditional, group), np.zeros((2, len(self._times))))
        if measure in ("birnbaum", "conditional"):
            critical = (self._weight(events.critical(works, component, job)) for component in group)
            return self._range(sum(critical, self._weight(events.both(works, fails, job))))
        if measure == "fussell_vesely":
            ratio = events.failed_cut_through(works, group, job) if group else events.both(works, fails, job), fails
        elif measure == "diagnostic":
            ratio = events.both(events.any_failed(works, members), fails, job), fails
        elif measure in ("risk_achievement_worth", "success_criticality"):
            lost = events.forced(works, members, False, job).negated()
            ratio = (lost, fails) if measure == "risk_achievement_worth" else (events.both(works, lost, job), works)
        elif measure == "risk_reduction_worth":
            ratio = fails, events.forced(works, members, True, job).negated()
        else:
            ratio = events.both(events.forced(works, members, True, job), fails, job), fails
        return self._range(*map(self._weight, ratio[:1] if measure == "improvement_potential" else ratio))

    def _conditional(self, component: int) -> Floats:
        """How much likelier the system is to work if the component is seen to work, and not to have failed."""
        if not self._evaluator.is_precise:
            raise InputError("the measure 'conditional' needs precise models, or independent ones: use 'birnbaum'")
        failed = events.any_failed(self._works, [component])
        return drop(self._outcomes_given(failed.negated()), self._outcomes_given(failed))

    def _outcomes_given(self, seen: BDD) -> Floats:
        """``[state, end, time]``: the probabilities that the system has failed and that it works, given an event."""
        of_seen = self._weight(seen)
        found = []
        for outcome in (self._works.negated(), self._works):
            of_both = self._weight(events.both(outcome, seen, self._job))
            found.append(self._range(of_both, of_seen))
        return np.array(found)

    def of_event(self, event: BDD) -> Floats:
        return self._range(self._weight(event))

    def of_duplicates(self) -> Floats:
        """``[component, end, time]``: the probability that a second of its type, in parallel, saves the system."""
        if self.is_plain:
            return self.of_all_components("improvement_potential") * self._probabilities[list(self._kinds), 1][:, None]
        require_table([size + 1 for size in self._evaluator.sizes], self._job)
        gains = []
        for component, axis in self._job.track(enumerate(self._kinds), len(self._kinds), "Redundancy"):
            mended = events.forced(self._works, [component], True, self._job)
            shares = self._shares(events.both(mended, self._works.negated(), self._job))
            # The copy must be one of those that work, among one more of the type.
            table = np.moveaxis(np.insert(shares, 0, 0, axis), axis, -1)
            gains.append(self._table_range(np.moveaxis(table * np.linspace(0, 1, table.shape[-1]), -1, axis)))
        return np.array(gains)

    def of_pairs(self, pairs: Sequence[tuple[int, int]]) -> Floats:
        """``[pair, end, time]``: joint importance."""
        if not self.is_plain or not pairs:
            return np.array([self._of_pair(*pair) for pair in self._job.track(pairs, len(pairs), "Joint importance")])
        # Two passes with one component's state fixed serve all its pairs.
        bdd_probability = BDDProbability(self._works, range(len(self._kinds)), self._job)
        firsts, seconds = np.array(pairs).T
        found = np.empty((len(pairs), len(self._times)))
        for second in self._job.track(np.unique(seconds), len(set(seconds)), "Joint importance"):
            probabilities = self._probabilities[list(self._kinds)]
            given = []
            for state in np.eye(2):
                probabilities[second] = state[:, None]
                given.append(bdd_probability.birnbaum(probabilities)[firsts[seconds == second]])
            found[seconds == second] = _difference(given[1], given[0])
        return found[:, None].repeat(2, axis=1)

    def _of_pair(self, one: int, other: int) -> Floats:
        critical = events.critical(self._works, one, self._job)
        without, beside = (events.forced(critical, [other], works, self._job) for works in (False, True))
        # Only the states in which the other component makes a difference, so that the rest cannot drown them.
        gained = self._weight(events.both(beside, without.negated(), self._job))
        lost = self._weight(events.both(without, beside.negated(), self._job))
        return self._range(_difference(gained, lost))

    def _weight(self, event: BDD) -> Floats:
        """Its probability at each time; or, where the models need it, in each cell of the signature."""
        if self.is_plain:
            return np.asarray(BDDProbability(event, self._kinds, self._job).outcomes(self._probabilities)[1])
        if self._is_mixed:
            if_independent = BDDProbability(event, self._kinds, self._job).outcomes
            return np.asarray(self._evaluator.mixed(if_independent, self._times, False)[1])
        if self._is_grouped:
            return np.asarray(grouped_diagram(self._evaluator, event).outcomes(self._counts, len(self._times))[1])
        return self._shares(event)

    def _shares(self, event: BDD) -> Floats:
        return count_shares(event, self._kinds, len(self._evaluator.types), self._job)[0]

    def _range(self, *weights: Floats) -> Floats:
        if self.needs_tables:
            return self._table_range(*weights)
        value = quotient(np.array(weights))
        return np.array([value, value])

    def _table_range(self, *tables: Floats) -> Floats:
        key = tables[0].shape, b"".join(table.tobytes() for table in tables)  # like places give equal tables
        if key not in self._known:
            merged = [self._evaluator.merged(table) for table in tables]
            self._known[key] = value_range(merged, self._count_distributions(tables[0].shape))
        return self._known[key]

    @cached_property
    def _probabilities(self) -> Floats:
        return self._evaluator.component_probabilities(self._times, False)

    @cached_property
    def _counts(self) -> dict[int, Floats]:
        return precise_counts(self._evaluator, self._times)

    def _count_distributions(self, shape: tuple[int, ...]) -> list[CountDistributions]:
        key = shape if self._evaluator.has_joint_distributions else ()  # those of one type serve any size
        if key not in self._distributions_by_shape:
            sizes = [length - 1 for length in shape]
            self._distributions_by_shape[key] = self._evaluator.distributions(self._times, sizes)
        return self._distributions_by_shape[key]

    def of_all_components(self, measure: str) -> Floats:
        """``[component, end, time]``. For independent components most measures follow from Birnbaum's."""
        everyone = range(len(self._kinds))
        if not self.is_plain or measure == "fussell_vesely":
            tracked = self._job.track(everyone, len(everyone), "Importance")
            return np.array([self.of_group(measure, [component]) for component in tracked])
        values = self._evaluator.bdd_probability.birnbaum(self._probabilities)
        if measure not in ("birnbaum", "conditional"):
            values = self._from_birnbaum(measure, values)
        return values[:, None].repeat(2, axis=1)

    def _from_birnbaum(self, measure: str, critical: Floats) -> Floats:
        failed, works = self._probabilities[list(self._kinds)].transpose(1, 0, 2)
        risk, reliability = self._evaluator.outcomes(self._probabilities, False)
        potential = failed * critical
        risk_if_failed = risk + works * critical
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            values: Floats = {
                "improvement_potential": potential,
                "criticality": potential / risk,
                "success_criticality": works * critical / reliability,
                "risk_achievement_worth": risk_if_failed / risk,
                "risk_reduction_worth": risk / (risk - potential),
                "diagnostic": failed * risk_if_failed / risk,
            }[measure]
        if measure == "risk_reduction_worth":  # the subtraction loses digits where little risk remains
            for component in np.flatnonzero((potential > 0.99 * risk).any(axis=1)).tolist():
                values[component] = self.of_group(measure, [component])[0]
        return values


def _difference(gained: Floats, lost: Floats) -> Floats:
    return np.where(np.abs(gained - lost) > ROUNDING * gained, gained - lost, 0)
