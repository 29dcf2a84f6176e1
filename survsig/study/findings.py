"""The sentences that stand beside a study's verdict."""

import math

from survsig.analysis.formatting import ranges, span
from survsig.analysis.requirement import statement_of
from survsig.study.requirement import Requirement
from survsig.study.results import AnyResults
from survsig.study.wording import at, counted, percent

_DOUBTS = {
    "data": "What is known of the components allows either answer. More test data or narrower ranges could decide it.",
    "signature": "The computation is not precise enough to tell. More samples or a larger budget could decide it.",
    "both": "The bounds allow either answer. More data, or a larger budget for the computation, could decide it.",
    "method": "The first failure of this plant is known only within bounds, and they allow either answer.",
}
# A requirement that allows less is easier to read as a probability of failure.
_MANY_NINES = 1e-4


def findings(results: AnyResults) -> list[str]:
    requirement = results.study.requirement
    judged = results
    if requirement is not None and not requirement.is_availability:
        judged = results.first_failure or results
    sentences = [*_pairs(results), _figure(judged), statement_of(judged.confidence)]
    if judged.fits:
        estimate = span(judged.estimate.failure_lower[0], judged.estimate.failure_upper[0])
        sentences.append(f"The estimate of {'unavailability' if judged.is_availability else 'failure'} is {estimate}.")
    if results.sil is not None:
        band = f"the band of SIL {results.sil}" if results.sil else "no SIL band"
        sentences.append(f"PFDavg, the long-run unavailability, is in {band}.")
    if requirement is not None:
        sentences.append(f"The requirement is {_wanted(requirement)}.")
    if results.verdict is not None and results.verdict.doubt:
        sentences.append(_DOUBTS[results.verdict.doubt])
    return sentences


def when(results: AnyResults) -> str:
    """What the judged figure is for, as it stands within a sentence."""
    requirement = results.study.requirement
    if requirement is not None and requirement.period is not None:
        start, stop = requirement.period
        return f"on average from {at(results, start)} to {at(results, stop)}"
    return "in the long run" if math.isinf(results.time) else f"at {at(results, results.time)}"


def _pairs(results: AnyResults) -> list[str]:
    if results.pair is None:
        return []
    table = results.tables["pairs"]
    count = counted(len(table), "pair")
    sentences = [f"The worst of {count} of terminals is {' to '.join(results.pair)}, and these figures are for it."]
    if "status" in table:
        sentences.insert(0, f"It is met for {(table['status'] == 'met').sum():,} of {count}.")
    return sentences


def _figure(results: AnyResults) -> str:
    band = results.limits
    requirement = results.study.requirement
    ends = ((band.lower[0], band.upper[0]), (band.failure_lower[0], band.failure_upper[0]))
    works, failed = ranges(*ends, requirement and requirement.required)
    level = f", at {percent(results)} confidence" if results.confidence.sources else ""
    moment = when(results)
    opening = f"{moment[0].upper()}{moment[1:]} the" if results.time or results.curve.times.any() else "The"
    if results.is_availability:
        return f"{opening} availability is {works}, and the unavailability {failed}{level}."
    if results.study.is_restored:
        return f"{opening} probability of no failure so far is {works}, and of at least one {failed}{level}."
    if results.study.is_mission:
        return f"{opening} mission has not failed with probability {works}, and has failed with {failed}{level}."
    return f"{opening} system works with probability {works}, and has failed with {failed}{level}."


def _wanted(requirement: Requirement) -> str:
    allowed = float(1 - requirement.required)
    if requirement.is_availability:
        return f"an availability of {float(requirement.required):.15g} or more (unavailability {allowed:.15g} or less)"
    if allowed < _MANY_NINES:
        return f"a probability of failure of {allowed:.15g} or less"
    return f"{float(requirement.required):.15g} or more"
