"""How a mission's success depends on each component's outliving each phase."""

from collections.abc import Mapping

import numpy as np

from survsig.dependence.hazards import state_probabilities
from survsig.engine.mdd.probability import MDDBirnbaum, outcome_probabilities
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Floats


def risk_and_gains(steps: MDDBirnbaum, job: Job, rises: Mapping[str, Floats], columns: int) -> Floats:
    """The risk; then for each component and phase, the slope and the gain. ``rises`` are ``[phase, column]``."""
    weights = {name: state_probabilities(own) for name, own in rises.items()}
    gains = steps.at(weights, columns)
    figures = list(outcome_probabilities(steps.diagram, [False], weights, columns, job))
    for name, own in rises.items():
        for phase in range(len(own)):
            slope = _slope(gains[name], own, phase, steps.all_pairs) if name in gains else np.zeros(columns)
            figures += [slope, -slope * np.expm1(-own[phase]) + 0.0]
    return np.array(figures)


def _slope(gains: Floats, rises: Floats, phase: int, are_leaps: bool) -> Floats:
    # The probability of each later state, if a component that reaches this phase is sure to outlive it.
    later = np.exp(-rises[:phase].sum(axis=0)) * state_probabilities(rises[phase + 1 :])
    if are_leaps:
        return np.asarray((later * gains[np.triu_indices(len(rises) + 1, 1)[0] == phase]).sum(axis=0))
    return np.asarray((later * gains[phase:].cumsum(axis=0)).sum(axis=0))
