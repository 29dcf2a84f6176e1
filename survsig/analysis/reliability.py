"""Join a structure and models of its components into a curve."""

from collections import deque
from typing import Any

from survsig.analysis.bounds import evaluators
from survsig.analysis.confidence.sampling_error import question_unseen_failures
from survsig.analysis.curve import Curve
from survsig.analysis.structures import AnyStructure
from survsig.engine.runtime.job import Job
from survsig.util.checks import checked_times


def reliability(
    structure: AnyStructure,
    models: Any = None,
    times: Any = None,
    *,
    method: str = "exact",
    seconds: float | None = None,
    width: int | None = None,
    memory: float | str | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Curve:
    """The probability that a system works at each time, or its lowest and highest value.

    structure
        A System or a signature; or a FaultTree, a PhasedMission, SharedSystems (which must all work), a multi-state
        system or a Repairable (up to its first failure).
    models
        A mapping from each type to its model, or one model for all. A model is a number (the probability of
        working), a scipy distribution, anything else with ``sf``, or one of survsig's, such as `NPI`. A FaultTree and
        a Repairable bring their own. With independent components a System may have any number of types.
        With `Repaired` or `ProofTested` models it is the probability of no failure so far, which is exact for a small
        Markov chain and otherwise has bounds; `availability` is that of being up.
    times
        By default, evenly spaced over nearly all of the system's life; just 0 if no model depends on time.
    method
        "bounds" gives guaranteed bounds for a System that is too large for "exact".
    seconds, width, memory, progress
        As in `survival_signature`.
    options
        ``phase_models=`` for a mission, and ``state=`` for a multi-state system, as in their own methods.

    >>> from survsig import NPI, System
    >>> reliability(System.from_formula("s -- a:b -- t"), 0.9)
    <Curve at time 0: works 0.99, failed 0.01>
    >>> reliability(System.from_formula("s -- a:b -- t"), NPI([1, 2, 3]), 1.5)
    <Curve at time 1.5: works 0.7 to 0.9, failed 0.1 to 0.3>
    """
    checked = None if times is None else checked_times(times)
    budget = {"method": method, "seconds": seconds, "width": width, "memory": memory}
    (evaluator,) = deque(evaluators(structure, models, checked, Job(memory, progress), **budget, **options), maxlen=1)
    curve = Curve(evaluator, evaluator.times_for(checked))
    # The first of the default times are always too early for sampling, and nobody asked about them.
    question_unseen_failures(evaluator, curve.times[-1:] if checked is None else checked)
    return curve
