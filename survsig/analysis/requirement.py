"""Whether a system survives to a time with a required probability."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from survsig.analysis.prediction import Structure, prediction_for
from survsig.arrays import Floats
from survsig.checks import exact_probability, one_time
from survsig.engine.job import Job
from survsig.errors import InputError
from survsig.structure.system import System

# A result that equals the requirement must not miss it by rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Verdict:
    """``status`` is "met", "not met" or "undecided". If undecided, ``doubt`` says what more is needed:

    "data"
        Better component models. No knowledge of the signature could decide it.
    "signature"
        More of the signature. No knowledge of the components could decide it.
    "both"
        Either may help.
    """

    status: Literal["met", "not met", "undecided"]
    doubt: Literal["data", "signature", "both"] | None
    time: float
    required: float
    lower: float
    upper: float

    def __bool__(self) -> bool:
        raise InputError("a verdict may be undecided, and so is neither true nor false: compare its status with 'met'")


def check_requirement(
    structure: Structure,
    models: Any,
    time: float,
    probability: Any,
    *,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> Verdict:
    """Whether the system works at ``time`` with at least this ``probability``.

    >>> from survsig import NPI
    >>> verdict = check_requirement(System.from_formula("s -- a:b -- t"), NPI([1, 2, 3]), 1.5, 0.8)
    >>> verdict.status, verdict.doubt
    ('undecided', 'data')
    """
    times, required = np.array([one_time(time, "time")]), exact_probability(probability, "probability")
    job = Job(memory, progress)

    def meets(chances: Floats) -> bool:
        if required > 0.5:
            return bool(chances[0] <= float(1 - required) * (1 + _ROUNDING))
        return bool(chances[1] >= float(required) * (1 - _ROUNDING))

    worst, best = prediction_for(structure, models, job).bounds(times)[:, :, 0]
    figures = (float(times[0]), float(required), float(worst[1]), float(best[1]))
    if meets(worst) or not meets(best):
        return Verdict("met" if meets(worst) else "not met", None, *figures)
    if isinstance(structure, System) or structure.is_precise:
        return Verdict("undecided", "data", *figures)
    by_models = meets(prediction_for(structure.pessimistic, models, job).chances(times, True)[:, 0])
    by_signature = meets(prediction_for(structure.optimistic, models, job).chances(times, False)[:, 0])
    return Verdict("undecided", "both" if by_models == by_signature else "data" if by_models else "signature", *figures)
