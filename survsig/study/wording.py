"""A study's results in sentences, for the page and for the screen."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from survsig.analysis.formatting import span
from survsig.signature.sampling.signature import SampledSignature
from survsig.study.results import AnyResults

if TYPE_CHECKING:
    import pandas as pd

_HEADLINES = {"met": "Requirement met", "not met": "Requirement not met", "undecided": "Requirement undecided"}
_LOOSE = 1.05


def at(results: AnyResults, time: float) -> str:
    return f"{time:,.10g} {results.study.time_unit}" if results.study.time_unit else f"time {time:,.10g}"


def headline(results: AnyResults) -> str:
    return "No requirement was set" if results.verdict is None else _HEADLINES[results.verdict.status]


def caution(questions: Sequence[str]) -> str:
    return f"Read the {counted(len(questions), 'warning')} before relying on this:"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def conflicts(results: AnyResults) -> list[str]:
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


def percent(results: AnyResults) -> str:
    return f"{100 * results.confidence.level:.10g}%"


def life(results: AnyResults, lower: float, upper: float, *limits: float) -> str:
    """From a row of the table of lives."""
    if lower == math.inf:
        return "unbounded, as the models leave some probability of working for ever"
    text = span(lower, upper)
    if (first := results.first_failure) is not None and first.confidence.evaluator.is_enclosed:
        if upper == math.inf:
            text += " (a loose bound: the true time may be much longer)"
        elif upper > _LOOSE * lower:
            text += " (loose bounds: the exact time cannot be worked out for this plant)"
    return text + (f" ({percent(results)} confidence: {span(*limits)})" if limits else "")


def seeds(results: AnyResults) -> str:
    found = [f"{results.signature.seed}"] if isinstance(results.signature, SampledSignature) else []
    models = results.study.models.items()
    found += [f"{own.seed} for the posterior of {name!r}" for name, own in models if own.seed is not None]
    return "; ".join(found) or "None: nothing here is random"


def method(results: AnyResults) -> str:
    if isinstance(signature := results.signature, SampledSignature):
        return f"Sampling, with {signature.samples:,} replications; the band holds at each time on its own"
    if results.study.method == "bounds":
        budget = ", ".join(f"{key} = {value}" for key, value in results.study.method_options.items())
        return f"Guaranteed bounds from decision diagrams of limited width ({budget or 'the default budget'})"
    return "Exact, on a decision diagram"


def assumptions(results: AnyResults) -> str:
    study = results.study
    repair = "Components are not repaired."
    if study.is_restored:
        repair = "Every component starts as new, and is restored only as its model says."
    if isinstance(study.joint_models, Mapping):
        return f"{repair} Those of one type are alike, and different types fail independently."
    return f"{repair} Those of one type are alike, and types depend on each other only as the study says."


def ranked(table: "pd.DataFrame", time: float) -> "pd.DataFrame":
    rows = table[table["time"] == time]
    # Values that differ only by rounding keep the order of the system.
    keys = rows[["upper", "lower"]].map(lambda value: float(f"{value:.10g}")).reset_index(drop=True)
    return rows.iloc[keys.sort_values(["upper", "lower"], ascending=False, kind="stable").index]
