"""Work out what a study asks for."""

from dataclasses import replace
from typing import Any, cast

from survsig.analysis.curve import Curve
from survsig.study.analyses import LIMITS, add_reliability_analyses
from survsig.study.pairs import Pairs
from survsig.study.read import Study
from survsig.study.reliability import reliability_results
from survsig.study.results import AnyResults, Results
from survsig.study.service import add_service_analyses, availability_results
from survsig.util.files import naming_the_file

_FROM_GOOD_TO_BAD = ("met", "undecided", "not met")


def results_of(study: Study, **job: Any) -> AnyResults:
    """``job`` has the ``memory`` and the ``progress``."""
    judged = _judged(study, job) if study.pairs is None else _worst_pair(study, study.pairs, job)
    if judged.is_availability:
        add_service_analyses(judged, job)
        return judged
    reliability = cast(Results[Curve], judged)
    if not study.is_in_service:
        add_reliability_analyses(reliability, job)
        return judged
    results = availability_results(judged.study, job, judged.signature)
    results = replace(results, first_failure=reliability, verdict=judged.verdict, pair=judged.pair)
    results.tables.update(judged.tables)
    add_service_analyses(results, job)
    return results


def _judged(study: Study, job: dict[str, Any]) -> AnyResults:
    """What the requirement is about."""
    if study.is_in_service and (study.requirement is None or study.requirement.is_availability):
        return availability_results(study, job)
    return reliability_results(study, job)


def _worst_pair(study: Study, pairs: Pairs, job: dict[str, Any]) -> AnyResults:
    import pandas as pd

    rows = []
    worst = None
    for pair in pairs.names:
        with naming_the_file(f"the pair {pair[0]!r} and {pair[1]!r}"):
            results = _judged(replace(study, **pairs.plant(pair)._asdict()), job)
        results.pair = pair
        rows.append({"from": pair[0], "to": pair[1], **_figures(results)})
        worst = results if worst is None else max(worst, results, key=_badness)
    assert worst is not None
    worst.tables["pairs"] = pd.DataFrame(rows)
    return worst


def _figures(results: AnyResults) -> dict[str, Any]:
    estimate, limits = results.estimate, results.limits
    figures: dict[str, Any] = {"lower": estimate.failure_lower[0], "upper": estimate.failure_upper[0]}
    if results.confidence.sources:
        figures.update(zip(LIMITS, (limits.failure_lower[0], limits.failure_upper[0]), strict=True))
    if results.verdict is not None:
        figures["status"] = results.verdict.status
    return figures


def _badness(results: AnyResults) -> tuple[int, float]:
    rank = 0 if results.verdict is None else _FROM_GOOD_TO_BAD.index(results.verdict.status)
    return rank, results.limits.failure_upper[0]
