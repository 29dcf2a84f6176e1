"""Ask every question of every structure with every model, and write the manual's table of what is refused.

To write it again: python -m tests.combinations.table
"""

import re
import warnings
from functools import cache
from pathlib import Path

import survsig as ss
from tests.combinations.models import MODELS
from tests.combinations.questions import QUESTIONS
from tests.combinations.structures import STRUCTURES

PAGE = Path(__file__).parents[2] / "docs" / "combinations.md"
# What a refusal must say, and the reason as the manual gives it.
REASONS = {
    "to tell its components apart": "A signature counts the components of each type, and does not tell them apart.",
    "bounds are no one distribution": "Bounds hold many distributions, so there is no one to draw lives from.",
    "a mission that succeeds has none": "A mission ends, so one that succeeds has no time of failure.",
    "defined by the two states of each component at one time": (
        "The further life is defined for a system that is settled by which of its binary components work at the time."
    ),
    "need not be extreme at the ends": (
        "Over several times or states, an importance need not be extreme at the ends of an imprecise model."
    ),
    "at one time only|at each time": (
        "The model gives the counts of binary components at each time apart: no history, and no third state."
    ),
    "gives no one component a state": (
        "The model says how many of a type work, and gives no one component a state among three or more."
    ),
    "no one hazard": "A component with three or more states has no one hazard for a frailty to multiply.",
    "only a constant rate": "Only constant and independent rates make a repaired system a Markov chain.",
}
INTRODUCTION = """# What works with what

Any [structure](choosing.md#the-system) goes with any [component model](models.md) into any of the main questions,
unless mathematics stands in the way. This page lists the exceptions. It is written by a test, which asks all
{count:,} combinations and checks each of the {answered:,} answers against a closed form.

The questions are {questions}.

The models are {models}.

Repaired and proof-tested components have no one life. What they go with is on the pages of
[availability](availability.md) and of [the first failure](first-failure.md#what-is-refused).
"""


@cache
def refusal(structure, model, question):
    """None if the answer is right."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "the constant prior", ss.SurvsigWarning)
            QUESTIONS[question](STRUCTURES[structure], MODELS[model])
    except ss.InputError as error:
        return str(error)
    return None


def reason_number(message):
    numbers = [number for number, phrase in enumerate(REASONS, 1) if re.search(phrase, message)]
    assert numbers, f"no mathematical reason is given in: {message}"
    return numbers[0]


def _listed(names, every, quote=""):
    rest = [name for name in every if name not in names]
    if not rest:
        return "all"
    is_most = len(rest) < len(names) - 2
    words = ", ".join(f"{quote}{name}{quote}" for name in (rest if is_most else names))
    return f"all but {words}" if is_most else words


def _rows(structure):
    """Questions that are refused for the same models and reason share a row."""
    refused = {}
    for question in QUESTIONS:
        by_reason = {}
        for model in MODELS:
            if (message := refusal(structure, model, question)) is not None:
                by_reason.setdefault(reason_number(message), []).append(model)
        for reason, models in by_reason.items():
            refused.setdefault((reason, tuple(models)), []).append(question)
    return [
        f"| {structure} | {_listed(questions, QUESTIONS, '`')} | {_listed(models, MODELS)} | {reason} |"
        for (reason, models), questions in sorted(refused.items())
    ]


def page():
    every = [refusal(s, m, q) for s in STRUCTURES for m in MODELS for q in QUESTIONS]
    lines = [
        INTRODUCTION.format(
            count=len(every),
            answered=every.count(None),
            questions=", ".join(f"`{name}`" for name in QUESTIONS),
            models=", ".join(MODELS),
        ),
        "| structure | refuses the questions | with the models | reason |",
        "|---|---|---|---|",
        *(row for structure in STRUCTURES for row in _rows(structure)),
        "",
        *(f"{number}. {reason}" for number, reason in enumerate(REASONS.values(), 1)),
    ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
