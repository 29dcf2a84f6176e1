"""A study's results in sentences, for the page and for the screen."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from survsig.analysis.formatting import ranges, span
from survsig.analysis.requirement import statement_of
from survsig.signature.sampling.signature import SampledSignature
from survsig.study.run import Results

if TYPE_CHECKING:
    import pandas as pd

_HEADLINES = {"met": "Requirement met", "not met": "Requirement not met", "undecided": "Requirement undecided"}
_DOUBTS = {
    "data": "What is known of the components allows either answer. More test data or narrower ranges could decide it.",
    "signature": "The computation is not precise enough to tell. More samples or a larger budget could decide it.",
    "both": "The bounds allow either answer. More data, or a larger budget for the computation, could decide it.",
}


def at(results: Results, time: float) -> str:
    return f"{time:,.10g} {results.study.time_unit}" if results.study.time_unit else f"time {time:,.10g}"


def headline(results: Results) -> str:
    return "No requirement was set" if results.verdict is None else _HEADLINES[results.verdict.status]


def caution(questions: Sequence[str]) -> str:
    return f"Read the {counted(len(questions), 'warning')} before relying on this:"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def findings(results: Results) -> list[str]:
    band = results.at_time.confidence_band()
    requirement = results.study.requirement
    ends = ((band.lower[0], band.upper[0]), (band.failure_lower[0], band.failure_upper[0]))
    works, failed = ranges(*ends, requirement and requirement[1])
    when = f"At {at(results, results.time)} the" if results.curve.times.any() or results.time else "The"
    confidence = results.at_time._confidence
    level = f", at {_percent(results)} confidence" if confidence.sources else ""
    sentences = [f"{when} system works with probability {works}, and has failed with {failed}{level}."]
    sentences.append(statement_of(confidence))
    if results.fits:
        estimate = results.at_time
        sentences.append(f"The estimate of failure is {span(estimate.failure_lower[0], estimate.failure_upper[0])}.")
    if requirement is not None:
        allowed = float(1 - requirement[1])
        if allowed < 1e-4:
            wanted = f"a probability of failure of {allowed:.15g} or less"
        else:
            wanted = f"{float(requirement[1]):.15g} or more"
        sentences.append(f"The requirement is {wanted}.")
    if results.verdict is not None and results.verdict.doubt:
        sentences.append(_DOUBTS[results.verdict.doubt])
    return sentences


def conflicts(results: Results) -> list[str]:
    """One sentence for each type whose data contradict its prior, and each direction."""
    if (table := results.tables.get("conflict")) is None:
        return []
    sentences = []
    found = table[table["conflict"]]
    for (name, is_worse), rows in found.groupby(["type", found["observed_upper"] < found["prior_lower"]], sort=False):
        first, last = (at(results, time) for time in rows["time"].iloc[[0, -1]])
        when = f"at {first}" if first == last else f"first at {first} and last at {last}"
        sentences.append(
            f"The test data of {name!r} conflict with its prior: {'fewer' if is_worse else 'more'} units still worked "
            f"than the prior allows, {when}."
        )
    return sentences


def _percent(results: Results) -> str:
    return f"{100 * results.curve._confidence.level:.10g}%"


def life(results: Results, lower: float, upper: float, *limits: float) -> str:
    """From a row of the table of lives."""
    if lower == math.inf:
        return "unbounded, as the models leave some probability of working for ever"
    return span(lower, upper) + (f" ({_percent(results)} confidence: {span(*limits)})" if limits else "")


def seeds(results: Results) -> str:
    found = [f"{results.signature.seed}"] if isinstance(results.signature, SampledSignature) else []
    models = results.study.models.items()
    found += [f"{own.seed} for the posterior of {name!r}" for name, own in models if own.seed is not None]
    return "; ".join(found) or "None: nothing here is random"


def method(results: Results) -> str:
    if isinstance(signature := results.signature, SampledSignature):
        return f"Sampling, with {signature.samples:,} replications; the band holds at each time on its own"
    if results.study.method == "bounds":
        budget = ", ".join(f"{key} = {value}" for key, value in results.study.method_options.items())
        return f"Guaranteed bounds from decision diagrams of limited width ({budget or 'the default budget'})"
    return "Exact, on a decision diagram"


def ranked(table: "pd.DataFrame", time: float) -> "pd.DataFrame":
    rows = table[table["time"] == time]
    # Values that differ only by rounding keep the order of the system.
    keys = rows[["upper", "lower"]].map(lambda value: float(f"{value:.10g}")).reset_index(drop=True)
    return rows.iloc[keys.sort_values(["upper", "lower"], ascending=False, kind="stable").index]
