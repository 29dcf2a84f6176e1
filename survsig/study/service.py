"""The availability of a study's plant in service, and the tables that go with it."""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.availability.availability import Availability, availability
from survsig.analysis.availability.plant import plant_evaluator
from survsig.analysis.band import Band
from survsig.analysis.confidence.limits import Confidence
from survsig.analysis.evaluator import Evaluator
from survsig.analysis.requirement import check_requirement
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, SurvsigWarning, TooLargeError, listing
from survsig.io.lifetimes.time_units import Unit, named_unit
from survsig.signature.compute import survival_signature
from survsig.signature.survival import SurvivalSignature
from survsig.study import analyses
from survsig.study.read import Study
from survsig.study.reliability import reliability_results
from survsig.study.results import AnyResults, Results
from survsig.study.service_times import curve_times, cycle_of_tests

if TYPE_CHECKING:
    import pandas as pd

# The rows of the summary that need the unit of time.
_IN_UNITS = ("Downtime in minutes a year", "Outages a year", "PFH")


def availability_results(
    study: Study, job: dict[str, Any], signature: SurvivalSignature | None = None
) -> Results[Availability]:
    if study.is_mission:
        raise InputError("a mission is completed or not, and has no availability: give requirement.probability")
    if signature is None and study.method != "exact":
        seed: dict[str, Any] = {"rng": study.seed} if study.method == "sample" else {}
        signature = survival_signature(study.system, study.method, **seed, **study.method_options, **job)
    evaluator = plant_evaluator(signature or study.system, study.joint_models, Job(**job))
    confidence = Confidence(evaluator, study.level)
    level = confidence.level if confidence.sources else None
    at = partial(availability, evaluator, None, level=level, **job)
    point = _at_the_time(study, evaluator, at)
    time = float(point.times[0])

    def curve() -> Availability:
        return Availability(evaluator, curve_times(study, evaluator), level)

    results = Results(study, confidence, time, point, point, curve, True, signature)
    requirement = study.requirement
    if requirement is None or not requirement.is_availability:
        results.limits = point.confidence_band()
        return results
    if requirement.period is not None:
        results.estimate = point.mean(*requirement.period)
    when = requirement.period or requirement.time
    verdict = check_requirement(evaluator, None, when, availability=requirement.required, level=level, **job)
    ends = [[verdict.failure_upper, verdict.lower], [verdict.failure_lower, verdict.upper]]
    return replace(results, verdict=verdict, limits=Band(point.times, np.array(ends)[:, :, None]))


def _at_the_time(study: Study, evaluator: Evaluator, at: Callable[[Any], Availability]) -> Availability:
    """That of the requirement on availability; or the long run; or, if there is none, the study's own time."""
    requirement = study.requirement
    if requirement is not None and requirement.is_availability and requirement.period is None:
        return at(None if requirement.time is None else [requirement.time])
    try:
        _require_long_run(study, evaluator)
        return at(None)
    except TooLargeError:
        raise
    except InputError:
        if (time := _own_time(study)) is None:
            raise
        return at([time])


def _own_time(study: Study) -> float | None:
    if (requirement := study.requirement) is not None:
        return requirement.time if requirement.period is None else requirement.period[1]
    return None if study.times is None else float(study.times.max())


def _require_long_run(study: Study, evaluator: Evaluator) -> None:
    """A study of certain times has no use for one in which its unrestored components have all failed."""
    ageing = [name for name, model in evaluator.models_in_use() if model._depends_on_time and not model._is_restored]
    if ageing and _own_time(study) is not None:
        raise InputError(f"the components of {listing(ageing)} are never restored")


def add_service_analyses(results: AnyResults, job: dict[str, Any]) -> None:
    study = results.study
    is_exact = study.method == "exact"
    analyses.refuse_asked(
        results, ("sensitivity", "imprecision", "redundancy"), "it is for the reliability of plant that is not restored"
    )
    analyses.add_signature(results, job)
    _add_long_run(results, job)
    times = None if math.isinf(results.time) else np.array([results.time])
    analyses.add(results, "importance", partial(analyses.importance_table, results, times, job), is_exact)
    _add_first_failure(results, job)
    analyses.add_cut_sets(results, job)
    analyses.add_fits(results)
    analyses.add_conflict(results)


def _add_long_run(results: AnyResults, job: dict[str, Any]) -> None:
    evaluator = results.confidence.evaluator

    @cache
    def long_run() -> Availability:
        _require_long_run(results.study, evaluator)
        return availability(evaluator, level=results.level, **job)

    analyses.add(results, "summary", lambda: _summary(results, long_run()), True)
    analyses.add(results, "downtime_shares", lambda: long_run().downtime_shares(), results.study.method == "exact")
    if "summary" in results.tables and cycle_of_tests(evaluator) is not None:
        results.sil = long_run().sil


def _summary(results: AnyResults, long_run: Availability) -> "pd.DataFrame":
    label = results.study.time_unit
    year = Unit("years").size_in(named_unit(label)) if label else None
    with warnings.catch_warnings():
        # The report gives the reason beside the summary. It casts no doubt on the verdict.
        warnings.filterwarnings("ignore", "the summary leaves out", SurvsigWarning)
        table = long_run.summary() if year is None else long_run.summary(float(year))
    results.rows_left_out = dict(table.attrs["left_out"])
    if year is None:
        reason = f"time_unit = {label!r} cannot be converted to years" if label else "the study has no time_unit"
        results.rows_left_out |= dict.fromkeys(_IN_UNITS, reason)
    return table[~table["quantity"].isin(list(results.rows_left_out))].reset_index(drop=True)


def _add_first_failure(results: AnyResults, job: dict[str, Any]) -> None:
    asked = results.study.analyses
    # With a fit it is solved again for every draw.
    is_cheap = results.study.method == "exact" and not results.fits and results.confidence.evaluator.depends_on_time
    is_needed = results.first_failure is not None or asked.get("lives", False)
    if is_cheap or is_needed or "first_failure" in asked:
        analyses.add(results, "first_failure", partial(_first_failure, results, job), True)
    else:
        results.left_out["first_failure"] = "ask for it with first_failure = true under [analyses]"
    if (first := results.first_failure) is not None:
        lives = partial(analyses.lives_table, first.curve, "time to first failure")
        analyses.add(results, "lives", lives, is_cheap or asked.get("first_failure", False))
    elif asked.get("lives"):
        reason = results.left_out.get("first_failure", "leave out first_failure = false")
        raise InputError(f"analyses.lives are the times to the first failure: {reason}")


def _first_failure(results: AnyResults, job: dict[str, Any]) -> "pd.DataFrame":
    first = results.first_failure
    if first is None:
        level = results.level and results.study.level  # an idle one has been warned of
        first = reliability_results(replace(results.study, requirement=None, pairs=None, level=level), job)
    table = first.curve.to_frame()
    results.first_failure = first
    return table
