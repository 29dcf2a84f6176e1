"""Importance for any evaluator that can force its components: compare it with them perfect, and with them failed."""

from collections.abc import Sequence

import numpy as np

from survsig.analysis.evaluator import Evaluator
from survsig.components.counts import drop
from survsig.errors import listing
from survsig.util.arrays import Floats

FORCED_MEASURES = (
    "birnbaum",
    "improvement_potential",
    "criticality",
    "success_criticality",
    "risk_achievement_worth",
    "risk_reduction_worth",
)


def require_forced_measure(evaluator: Evaluator, measure: str) -> None:
    if measure not in FORCED_MEASURES:
        evaluator.refuse(
            f"has no measure {measure!r}, which is defined by the two states of each component at one time: "
            f"choose from {listing(FORCED_MEASURES)}"
        )
    if not evaluator.is_precise:
        evaluator.refuse(
            "has an importance only under precise models, as a difference need not be extreme at the ends of a range: "
            "give one member of each imprecise model"
        )


def by_forcing(evaluator: Evaluator, times: Floats, measure: str, groups: Sequence[Sequence[str]]) -> Floats:
    """``[group, end, time]``. Birnbaum's measure of a group is the sum of its members'."""
    as_it_is = evaluator.probabilities(times, False)
    risk, reliability = as_it_is

    def of_group(group: Sequence[str]) -> Floats:
        def if_they(work: bool) -> Floats:
            return evaluator.forced(group, work).probabilities(times, False)

        with np.errstate(divide="ignore", invalid="ignore"):
            match measure:
                case "birnbaum" if len(group) != 1:
                    return sum((of_group([name]) for name in group), np.zeros(len(times)))
                case "birnbaum":
                    return drop(if_they(True), if_they(False))
                case "improvement_potential":
                    return drop(if_they(True), as_it_is)
                case "criticality":
                    return np.asarray(drop(if_they(True), as_it_is) / risk)
                case "success_criticality":
                    return np.asarray(drop(as_it_is, if_they(False)) / reliability)
                case "risk_achievement_worth":
                    return np.asarray(if_they(False)[0] / risk)
                case _:
                    return np.asarray(risk / if_they(True)[0])

    values = [of_group(group) for group in evaluator.job.again().track(groups, len(groups), "Importance")]
    return np.reshape(values, (len(groups), 1, len(times))).repeat(2, axis=1)
