"""The reliability of a study's system. With restored components it is that of the first failure."""

import contextlib
from collections import deque
from collections.abc import Mapping
from typing import Any

import numpy as np

from survsig.analysis.bounds import evaluators
from survsig.analysis.confidence.limits import Confidence
from survsig.analysis.confidence.sampling_error import question_unseen_failures
from survsig.analysis.curve import Curve
from survsig.analysis.evaluator import DEFAULT_TIME_COUNT
from survsig.analysis.requirement import verdict_of
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, TooLargeError
from survsig.signature.compute import survival_signature
from survsig.signature.survival import SurvivalSignature
from survsig.study.read import Study
from survsig.study.results import Results

# Up to this size, a signature gives the curve and the lives sooner than a large diagram does.
_MOST_CELLS_FOR_THE_CURVE = 10_000


def reliability_results(study: Study, job: dict[str, Any]) -> Results[Curve]:
    requirement = study.requirement
    deadline = None if requirement is None else requirement.time
    times = study.times
    if times is None and deadline and not study.is_mission:
        times = np.linspace(0, 2 * deadline, DEFAULT_TIME_COUNT)
    signature = _signature(study, job)
    # One evaluator serves the curve and the verdict, so that the two agree.
    focus = times if times is None or deadline is None else np.array([deadline, times.max()])
    budget = {"method": "bounds", "memory": job["memory"], **study.method_options} if study.method == "bounds" else {}
    found = evaluators(signature or study.structure, study.joint_models, focus, Job(**job), **budget)
    (evaluator,) = deque(found, maxlen=1)
    if times is None and deadline is None and study.pairs is not None and evaluator.depends_on_time:
        raise InputError("the pairs are compared at one time: give [times], whose last it is, or a [requirement]")
    confidence = Confidence(evaluator, study.level)
    level = confidence.level if confidence.sources else None
    times = evaluator.times_for(times)
    time = float(times.max() if deadline is None else deadline)
    at_time = Curve(evaluator, np.array([time]), level)
    results = Results(
        study, confidence, time, at_time, at_time.confidence_band(), lambda: Curve(evaluator, times, level)
    )
    results.signature = signature
    question_unseen_failures(evaluator, at_time.times)
    if requirement is not None:
        results.verdict = verdict_of(confidence, at_time.times, requirement.required)
    return results


def _signature(study: Study, job: dict[str, Any]) -> SurvivalSignature | None:
    """The one that stands in for the system, if any."""
    if study.is_mission and study.method != "exact":
        raise InputError(f"method.name = {study.method!r} is not for a mission, which is exact: leave it out")
    if study.method == "sample":
        return survival_signature(study.system, "sample", rng=study.seed, **study.method_options, **job)
    is_plain = isinstance(study.joint_models, Mapping) and not (study.is_mission or study.is_in_service)
    is_small = study.cells <= _MOST_CELLS_FOR_THE_CURVE
    if study.method == "exact" and is_plain and is_small and study.analyses.get("signature", True):
        with contextlib.suppress(TooLargeError):  # the diagram alone may still do
            return survival_signature(study.system, **job)
    return None
