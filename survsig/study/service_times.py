"""The times of an availability curve, where a study gives none."""

import numpy as np

from survsig.analysis.evaluator import DEFAULT_TIME_COUNT, Evaluator
from survsig.errors import InputError
from survsig.study.read import Study
from survsig.util.arrays import Floats

_CYCLES_SHOWN = 3
_MOST_STEPS = 500
_JUST_BEFORE = 1 - 1e-9
# A curve has settled once it stays this close to its long run.
_SETTLED = 0.01
_MOST_DOUBLINGS = 60
_FIRST_HORIZON = 2.0**-10


def curve_times(study: Study, evaluator: Evaluator) -> Floats:
    """With each test and the instant before it, so that the peaks of a sawtooth are not cut off."""
    if study.times is not None:
        return study.times
    if not evaluator.depends_on_time:
        return np.zeros(1)
    stop = _asked_horizon(study) or _own_horizon(evaluator)
    times = np.linspace(0, stop, DEFAULT_TIME_COUNT)
    steps = evaluator.steps_between(0, stop / _JUST_BEFORE)
    return times if len(steps) > _MOST_STEPS else np.unique(np.concatenate([times, steps, steps * _JUST_BEFORE]))


def cycle_of_tests(evaluator: Evaluator) -> float | None:
    """The longest time after which a model repeats in the long run. None if nothing is tested on a calendar."""
    restored = (model for _, model in evaluator.models_in_use() if model._is_restored)
    return max(filter(None, (model._in_long_run()._period for model in restored)), default=None)


def _asked_horizon(study: Study) -> float | None:
    if (requirement := study.requirement) is None:
        return None
    return 2 * (requirement.time or 0) if requirement.period is None else requirement.period[1]


def _own_horizon(evaluator: Evaluator) -> float:
    if (cycle := cycle_of_tests(evaluator)) is not None:
        return _CYCLES_SHOWN * cycle
    settled = evaluator.in_long_run().probabilities(np.zeros(1), False)[0, 0]
    for doubling in range(_MOST_DOUBLINGS):
        stop = _FIRST_HORIZON * 2**doubling
        later = evaluator.probabilities(stop * np.array([0.5, 0.7, 1]), False)[0]
        if np.allclose(later, settled, rtol=_SETTLED, atol=0):
            unit = 10.0 ** np.floor(np.log10(stop))
            return float(unit * np.ceil(stop / unit))
    raise InputError("the availability does not settle, so its curve has no natural end: give [times]")
