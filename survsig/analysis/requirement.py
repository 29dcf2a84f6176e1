"""Whether a system survives to a time with a required probability."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from survsig.analysis.confidence import confidence_bounds
from survsig.analysis.phrases import ranges
from survsig.analysis.prediction import Prediction, Structure
from survsig.analysis.refined import at_one_end, predictions
from survsig.arrays import Floats
from survsig.checks import DEFAULT_LEVEL, exact_probability, one_time, tail_of
from survsig.engine.job import Job
from survsig.errors import InputError

# A result that equals the requirement must not miss it by rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Verdict:
    """``status`` is "met", "not met" or "undecided". If undecided, ``doubt`` says what more is needed:

    "data"
        Better component models. No knowledge of the signature could decide it.
    "signature"
        More of the signature: a larger budget, or more samples. No knowledge of the components could decide it.
    "both"
        Either may help.
    """

    status: Literal["met", "not met", "undecided"]
    doubt: Literal["data", "signature", "both"] | None
    time: float
    required: float
    lower: float
    upper: float
    failure_lower: float
    failure_upper: float

    def _repr_html_(self) -> str:
        works, _ = ranges((self.lower, self.upper), (self.failure_lower, self.failure_upper), self.required)
        doubt = f" (in doubt: {self.doubt})" if self.doubt else ""
        figures = (
            f"at time {self.time:g} the system works with probability {works}, and {self.required:.15g} is required"
        )
        return f"<b>Requirement {self.status}</b>{doubt}: {figures}."

    def __bool__(self) -> bool:
        raise InputError("a verdict may be undecided, and so is neither true nor false: compare its status with 'met'")


def check_requirement(
    structure: Structure,
    models: Any,
    time: float,
    probability: Any,
    *,
    method: str = "exact",
    seconds: float | None = None,
    width: int | None = None,
    level: float = DEFAULT_LEVEL,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> Verdict:
    """Whether the system works at ``time`` with at least this ``probability``.

    With ``method="bounds"`` a System's bounds are refined only until they decide it, within ``seconds``, ``width`` and
    ``memory``. A sampled signature is judged by its confidence band at this ``level``.

    >>> from survsig import NPI, System
    >>> verdict = check_requirement(System.from_formula("s -- a:b -- t"), NPI([1, 2, 3]), 1.5, 0.8)
    >>> verdict.status, verdict.doubt
    ('undecided', 'data')
    """
    times, required = np.array([one_time(time, "time")]), exact_probability(probability, "probability")
    job, tail = Job(memory, progress), tail_of(level)

    for prediction in predictions(structure, models, times, method, seconds, width, memory, job):
        if (verdict := verdict_of(prediction, models, times, required, tail)).doubt in (None, "data"):
            break  # no further bounds could change it
    return verdict


def verdict_of(prediction: Prediction, models: Any, times: Floats, required: Fraction, tail: float) -> Verdict:
    def meets(chances: Floats) -> bool:
        if required > 0.5:
            return bool(chances[0] <= float(1 - required) * (1 + _ROUNDING))
        return bool(chances[1] >= float(required) * (1 - _ROUNDING))

    worst, best = confidence_bounds(prediction, times, prediction.bounds(times), tail)[:, :, 0]
    figures = (float(times[0]), float(required), float(worst[1]), float(best[1]), float(best[0]), float(worst[0]))
    if meets(worst) or not meets(best):
        return Verdict("met" if meets(worst) else "not met", None, *figures)
    by_models, by_signature = (meets(_mixed_end(prediction, models, times, tail, upper)) for upper in (False, True))
    return Verdict("undecided", "both" if by_models == by_signature else "data" if by_models else "signature", *figures)


def _mixed_end(prediction: Prediction, models: Any, times: Floats, tail: float, upper: bool) -> Floats:
    """The structure at one end of its bounds, and the models at the other."""
    chances = at_one_end(prediction, models, upper).chances(times, not upper)
    both = np.array([chances, chances])
    return np.asarray(confidence_bounds(prediction, times, both, tail, not upper)[int(upper), :, 0])
