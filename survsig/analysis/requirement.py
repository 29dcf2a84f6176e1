"""Whether a system survives to a time with a required probability, or has a required availability."""

import html
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from survsig.analysis.availability.limits import MeanLimits
from survsig.analysis.availability.period import Period, period_for, when
from survsig.analysis.availability.plant import plant_evaluator
from survsig.analysis.bounds import evaluators
from survsig.analysis.confidence.limits import Confidence
from survsig.analysis.formatting import ranges
from survsig.analysis.structures import AnyStructure, require_options
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing, warn
from survsig.util.arrays import Floats
from survsig.util.checks import exact_probability, one_time, tail_of

# A result that equals the requirement must not miss it by rounding.
_ROUNDING = 1e-12
# Nobody requires a system to work with so small a probability.
_IMPLAUSIBLE = Fraction(1, 10)
Kind = Literal["exact", "predictive", "confidence"]


@dataclass(frozen=True)
class Verdict:
    """``status`` is "met", "not met" or "undecided". If undecided, ``doubt`` says what more is needed:

    "data"
        Better component models. No knowledge of the signature could decide it.
    "signature"
        More of the signature: a larger budget, or more samples. No knowledge of the components could decide it.
    "both"
        Either may help.
    "method"
        Nothing that can be set: the first failure of this restored plant is known only within bounds.

    ``kind`` says what ``lower`` and ``upper`` are, and ``statement`` says so in a sentence:

    "exact"
        The probability, or sure bounds on it, if the models are right as given.
    "predictive"
        The probability for the next system, averaged over what the test data leave open.
    "confidence"
        Confidence limits at ``level``, since a model was fitted, or the signature sampled or learned.

    If ``quantity`` is "availability", the probabilities are those of being up and down: at ``time``, or as the mean
    from ``start`` to ``time``, or in the long run if ``time`` is infinite.
    """

    status: Literal["met", "not met", "undecided"]
    doubt: Literal["data", "signature", "both", "method"] | None
    time: float
    required: float
    lower: float
    upper: float
    failure_lower: float
    failure_upper: float
    kind: Kind = "exact"
    level: float | None = None
    statement: str = ""
    quantity: Literal["reliability", "availability"] = field(default="reliability", repr=False)
    start: float | None = field(default=None, repr=False)

    def _repr_html_(self) -> str:
        works, _ = ranges((self.lower, self.upper), (self.failure_lower, self.failure_upper), self.required)
        doubt = f" (in doubt: {self.doubt})" if self.doubt else ""
        found = f"at time {self.time:g} the system works with probability {works}"
        if self.quantity == "availability":
            found = f"the availability {when(self.start, self.time)} is {works}"
        figures = f"{found}, and {self.required:.15g} is required"
        return f"<b>Requirement {self.status}</b>{doubt}: {figures}. {html.escape(self.statement)}"

    def __bool__(self) -> bool:
        raise InputError("a verdict may be undecided, and so is neither true nor false: compare its status with 'met'")


def check_requirement(
    structure: AnyStructure,
    models: Any = None,
    time: float | tuple[float, float] | None = None,
    probability: Any = None,
    *,
    failure_probability: Any = None,
    availability: Any = None,
    unavailability: Any = None,
    method: str = "exact",
    seconds: float | None = None,
    width: int | None = None,
    level: float | None = None,
    memory: float | str | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Verdict:
    """Whether the system works at ``time`` with at least this ``probability``.

    structure, models, options
        As in `reliability`.
    failure_probability
        The most that is allowed, in place of ``probability``.
    availability, unavailability
        The least or the most that is allowed, in place of ``probability``, for plant that is restored. ``time`` is
        then one time, or ``(start, stop)`` for the mean over that period, or None for the long run.
    level
        Fitted models and a sampled or learned signature are judged by their confidence band at this level: by default
        0.95, or that of a learned signature. "met" needs the whole band on the good side.
    method, seconds, width, memory
        With "bounds", a System's bounds are refined only until they decide it, within these budgets.

    >>> from survsig import NPI, System
    >>> verdict = check_requirement(System.from_formula("s -- a:b -- t"), NPI([1, 2, 3]), 1.5, 0.8)
    >>> verdict.status, verdict.doubt, verdict.kind
    ('undecided', 'data', 'predictive')
    """
    if availability is not None or unavailability is not None:
        if probability is not None or failure_probability is not None:
            raise InputError("require either a probability of not failing or an availability: check each by itself")
        if method != "exact" or seconds is not None or width is not None:
            raise InputError(
                "an availability takes no method, seconds or width: pass survival_signature(system, method=...) in "
                "place of the system"
            )
        require_options(structure, options)
        required = required_availability(availability, unavailability)
        period = period_for(plant_evaluator(structure, models, Job(memory, progress)), time)
        return availability_verdict(period, level, required)
    if time is None:
        raise InputError("check_requirement needs the time at which the system must work: give time=")
    times = np.array([one_time(time, "time")])
    required = required_probability(probability, failure_probability)
    if level is not None:
        tail_of(level)  # before any long computation
    budget = {"method": method, "seconds": seconds, "width": width, "memory": memory}
    for evaluator in evaluators(structure, models, times, Job(memory, progress), **budget, **options):
        confidence = Confidence(evaluator, level)
        if (verdict := verdict_of(confidence, times, required)).doubt in (None, "data"):
            break  # no further bounds could change it
        level = level if confidence.sources else None  # one warning is enough
    return verdict


def required_probability(working: Any, failure: Any, prefix: str = "") -> Fraction:
    """Of working, from either keyword. Both together confirm a requirement that looks like a slip."""
    return _required({f"{prefix}probability": working, f"{prefix}failure_probability": failure})


def required_availability(available: Any, unavailable: Any, prefix: str = "") -> Fraction:
    """As `required_probability`."""
    return _required({f"{prefix}availability": available, f"{prefix}unavailability": unavailable})


def _required(given: dict[str, Any]) -> Fraction:
    """``given`` has the keyword for working, and then that for failure."""
    _, of_failure = given
    exact = {keyword: exact_probability(value, keyword) for keyword, value in given.items() if value is not None}
    required = [1 - value if keyword == of_failure else value for keyword, value in exact.items()]
    if not required or abs(required[0] - required[-1]) > _ROUNDING:
        raise InputError(f"give one of {listing(given)}" + (", or two that add up to 1" if required else ""))
    if len(required) == 1 and 0 < required[0] <= _IMPLAUSIBLE:
        ((keyword, value),) = exact.items()
        (other,) = given.keys() - exact.keys()
        warn(
            f"{keyword} = {float(value):g} passes a system that fails with probability {float(1 - required[0]):g}. You "
            f"may mean {other} = {float(value):g}; if not, confirm it by adding {other} = {float(1 - value):.15g}"
        )
    return required[0]


def verdict_of(confidence: Confidence, times: Floats, required: Fraction) -> Verdict:
    limits = confidence.bounds(times, confidence.evaluator.bounds(times))[:, :, 0]
    return _judged(confidence, limits, lambda upper: confidence.mixed_limit(times, upper)[:, 0], times[0], required)


def availability_verdict(period: Period, level: float | None, required: Fraction) -> Verdict:
    confidence = Confidence(period.evaluator, level)
    limits = MeanLimits(period, confidence)
    verdict = _judged(confidence, limits.bounds, limits.mixed_limit, period.time, required)
    return replace(verdict, quantity="availability", start=period.start)


def _judged(
    confidence: Confidence, limits: Floats, mixed_limit: Callable[[bool], Floats], time: float, required: Fraction
) -> Verdict:
    """``limits`` is ``[end, state]``, and ``mixed_limit`` is as `Confidence.mixed_limit`."""

    def meets(probabilities: Floats) -> bool:
        if required > 0.5:
            return bool(probabilities[0] <= float(1 - required) * (1 + _ROUNDING))
        return bool(probabilities[1] >= float(required) * (1 - _ROUNDING))

    worst, best = limits
    figures = (float(time), float(required), float(worst[1]), float(best[1]), float(best[0]), float(worst[0]))
    meaning = (kind_of(confidence), confidence.level if confidence.sources else None, statement_of(confidence))
    if meets(worst) or not meets(best):
        return Verdict("met" if meets(worst) else "not met", None, *figures, *meaning)
    if confidence.evaluator.is_enclosed:
        return Verdict("undecided", "method", *figures, *meaning)
    if confidence.has_known_structure:
        return Verdict("undecided", "data", *figures, *meaning)
    by_models, by_signature = (meets(mixed_limit(upper)) for upper in (False, True))
    if by_models == by_signature:
        return Verdict("undecided", "both", *figures, *meaning)
    return Verdict("undecided", "data" if by_models else "signature", *figures, *meaning)


def kind_of(confidence: Confidence) -> Kind:
    if confidence.sources:
        return "confidence"
    return "predictive" if confidence.predictive_types else "exact"


def statement_of(confidence: Confidence) -> str:
    """What kind of statement a probability or its bounds are."""
    averaged = f"averaged over what the data of {listing(confidence.predictive_types)} leave open"
    if confidence.sources:
        limits = f"These are {100 * confidence.level:.10g}% confidence limits, for {' and '.join(confidence.sources)}."
        return f"{limits} They bound a predictive probability, {averaged}." if confidence.predictive_types else limits
    if confidence.predictive_types:
        return f"This is a predictive probability, {averaged}. It is no confidence statement."
    if confidence.evaluator.is_enclosed:
        return "These are sure bounds, if the models are right as given. The exact value is out of reach."
    return "This is exact, if the models are right as given."
