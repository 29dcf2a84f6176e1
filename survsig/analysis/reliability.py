"""Join a structure and models of its components into a curve."""

from typing import Any

import numpy as np

from survsig.analysis.contraction import TableEvaluator
from survsig.analysis.curve import Curve
from survsig.analysis.lifetime import Lifetime
from survsig.analysis.quantiles import END_OF_TIME, quantiles
from survsig.analysis.times import checked_times
from survsig.arrays import Floats
from survsig.components.models import models_by_type
from survsig.components.precise import Constant
from survsig.engine.job import Job
from survsig.engine.probability import Evaluator
from survsig.errors import InputError
from survsig.signature.survival import SurvivalSignature
from survsig.structure.system import System

DEFAULT_TIME_COUNT = 201
_SHARE_OF_FAILURES_SHOWN = 0.995


def reliability(
    structure: SurvivalSignature | System,
    models: Any,
    times: Any = None,
    *,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> Curve:
    """The probability that a system of independent components works at each time.

    structure
        A signature, or a System. A System is evaluated on its diagram, and may have any number of types.
    models
        A mapping from each type to its model, or one model for all. A model is a scipy distribution, anything
        else with ``sf``, or a number: the probability of working.
    times
        By default, evenly spaced over nearly all of the system's life; just 0 if no model depends on time.
    memory, progress
        As in `survival_signature`.

    >>> reliability(System.from_formula("s -- a:b -- t"), 0.9)
    <Curve at time 0: works 0.99, failed 0.01>
    """
    job = Job(memory, progress)
    checked = None if times is None else checked_times(times)
    if isinstance(structure, SurvivalSignature):
        matched = models_by_type(models, structure.types, structure.sizes)
        lifetime = Lifetime(TableEvaluator(structure), matched, structure.is_monotone)
    elif isinstance(structure, System):
        roster = structure._roster
        matched = models_by_type(models, roster.types, roster.sizes)
        is_monotone = structure._harmful_component(job) is None
        evaluator = Evaluator(structure._compiled.diagram(job), roster.component_types, job)
        lifetime = Lifetime(evaluator, matched, is_monotone)
    else:
        raise InputError(f"reliability needs a SurvivalSignature or a System, not a {type(structure).__name__}")
    return Curve(lifetime, _default_times(lifetime) if checked is None else checked)


def _default_times(lifetime: Lifetime) -> Floats:
    if all(isinstance(model, Constant) for model in lifetime.models):
        return np.zeros(1)
    if not lifetime.is_monotone:
        raise InputError("a system that is not monotone has no lifetime to span: give times")
    first, last = lifetime.chances(np.array([0, END_OF_TIME]))[0]
    stop = quantiles(lifetime.chances, np.array([first + _SHARE_OF_FAILURES_SHOWN * (last - first)]))[0]
    if not 0 < stop < np.inf:
        return np.zeros(1)
    unit = 10.0 ** np.floor(np.log10(stop)) / 5
    return np.linspace(0, unit * np.ceil(stop / unit), DEFAULT_TIME_COUNT)
