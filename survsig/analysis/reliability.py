"""Join a structure and models of its components into a curve."""

from collections import deque
from functools import partial
from typing import Any

import numpy as np

from survsig.analysis.bounds import evaluators
from survsig.analysis.confidence.sampling_error import question_unseen_failures
from survsig.analysis.curve import Curve
from survsig.analysis.system_evaluator import Structure, SystemEvaluator
from survsig.engine.runtime.job import Job
from survsig.numerics.log_time import END_OF_TIME
from survsig.numerics.quantiles import quantiles
from survsig.util.arrays import Floats
from survsig.util.checks import checked_times

DEFAULT_TIME_COUNT = 201
_SHARE_OF_FAILURES_SHOWN = 0.995


def reliability(
    structure: Structure,
    models: Any,
    times: Any = None,
    *,
    method: str = "exact",
    seconds: float | None = None,
    width: int | None = None,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> Curve:
    """The probability that a system works at each time, or its lowest and highest value.

    structure
        A signature, or a System. With distributions, probabilities and p-boxes a System is evaluated on its diagram,
        and may have any number of types.
    models
        A mapping from each type to its model, or one model for all. A model is a number (the probability of
        working), a scipy distribution, anything else with ``sf``, or one of survsig's, such as `NPI`.
    times
        By default, evenly spaced over nearly all of the system's life; just 0 if no model depends on time.
    method
        "bounds" gives guaranteed bounds for a System that is too large for "exact".
    seconds, width, memory, progress
        As in `survival_signature`.

    >>> from survsig import NPI, System
    >>> reliability(System.from_formula("s -- a:b -- t"), 0.9)
    <Curve at time 0: works 0.99, failed 0.01>
    >>> reliability(System.from_formula("s -- a:b -- t"), NPI([1, 2, 3]), 1.5)
    <Curve at time 1.5: works 0.7 to 0.9, failed 0.1 to 0.3>
    """
    checked = None if times is None else checked_times(times)
    refined = evaluators(structure, models, checked, method, seconds, width, memory, Job(memory, progress))
    (evaluator,) = deque(refined, maxlen=1)
    curve = Curve(evaluator, default_times(evaluator) if checked is None else checked)
    # The first of the default times are always too early for sampling, and nobody asked about them.
    question_unseen_failures(evaluator, curve.times[-1:] if checked is None else checked)
    return curve


def default_times(evaluator: SystemEvaluator) -> Floats:
    if not any(model._depends_on_time for model in evaluator.models):
        return np.zeros(1)
    evaluator.require_lifetime("leaving out the times")
    probabilities = partial(evaluator.probabilities, upper=False)
    first, last = probabilities(np.array([0, END_OF_TIME]))[0]
    stop = quantiles(probabilities, np.array([first + _SHARE_OF_FAILURES_SHOWN * (last - first)]))[0]
    if not 0 < stop < np.inf:
        return np.zeros(1)
    unit = 10.0 ** np.floor(np.log10(stop)) / 5
    return np.linspace(0, unit * np.ceil(stop / unit), DEFAULT_TIME_COUNT)


def given_or_default(times: Any, evaluator: SystemEvaluator) -> Floats:
    return default_times(evaluator) if times is None else checked_times(times)
