"""A study's results in sentences, for the page and for the screen."""

from typing import TYPE_CHECKING

from survsig.analysis.phrases import ranges
from survsig.report.results import Results
from survsig.signature.sampled import SampledSignature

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


def findings(results: Results) -> list[str]:
    verdict, band = results.verdict, results.at_time.confidence_band()
    if verdict is None:
        works, failed = ranges((band.lower[0], band.upper[0]), (band.failure_lower[0], band.failure_upper[0]))
    else:
        works, failed = ranges((verdict.lower, verdict.upper), (verdict.failure_lower, verdict.failure_upper))
    when = f"At {at(results, results.time)} the" if results.curve.times.any() or results.time else "The"
    confidence = ", at 95% confidence" if isinstance(results.signature, SampledSignature) else ""
    sentences = [f"{when} system works with probability {works}, and has failed with {failed}{confidence}."]
    if verdict is not None and results.study.requirement is not None:
        required = results.study.requirement[1]
        shown = (
            f"{float(required):.15g}" if float(1 - required) > 1e-9 or required == 1 else f"1 - {float(1 - required):g}"
        )
        sentences += [f"The requirement is {shown} or more.", *([_DOUBTS[verdict.doubt]] if verdict.doubt else [])]
    return sentences


def conflicts(results: Results) -> list[str]:
    """One sentence for each type whose data contradict its prior."""
    if (table := results.tables.get("conflict")) is None:
        return []
    sentences = []
    for name, rows in table[table["conflict"]].groupby("type", sort=False):
        sides = {"fewer" if is_worse else "more" for is_worse in rows["observed_upper"] < rows["prior_lower"]}
        first, last = (at(results, time) for time in rows["time"].iloc[[0, -1]])
        when = f"at {first}" if first == last else f"at times from {first} to {last}"
        sentences.append(
            f"The test data of {name!r} conflict with its prior: {' or '.join(sorted(sides))} units still worked than "
            f"the prior allows, {when}."
        )
    return sentences


def method(results: Results) -> str:
    if isinstance(signature := results.signature, SampledSignature):
        return f"Sampling, with {signature.samples:,} replications; the band is a 95% confidence band at each time"
    if results.study.method == "bounds":
        budget = ", ".join(f"{key} = {value}" for key, value in results.study.method_options.items())
        return f"Guaranteed bounds from decision diagrams of limited width ({budget or 'the default budget'})"
    return "Exact, on a decision diagram"


def ranked(table: "pd.DataFrame", time: float) -> "pd.DataFrame":
    rows = table[table["time"] == time]
    # Values that differ only by rounding keep the order of the system.
    keys = rows[["upper", "lower"]].map(lambda value: float(f"{value:.10g}")).reset_index(drop=True)
    return rows.iloc[keys.sort_values(["upper", "lower"], ascending=False, kind="stable").index]
