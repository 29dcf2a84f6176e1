"""The package's messages, with advice that can be typed in R."""

import ast
import re
from typing import Any

_FLAGS = re.compile(r" \(--[a-z](?:'[^']*'|\"[^\"]*\"|[^()'\"])*\)")
_KEYWORD = re.compile(r"\b\w+=(?=True\b|False\b|None\b|[\[({]|array\()")
_NOT_A_NAME = r"(?<![\w'\"/.])(?:{})(?![\w\"/]|'(?!s\b)|\.\w)"
_PHRASES = {
    "read_system": "readSystem",
    "read_fault_tree": "readFaultTree",
    "survival_signature": "survivalSignature",
    "sample_lifetimes": "sampleLifetimes",
    "simulate takes any": "systemReliability takes any",
    "give a dict": "give a named list",
    "a scipy distribution, or a model like NPI": "a modelDistribution, or a model like modelNPI",
    "a distribution or a PBox": "a modelDistribution or a modelPBox",
    "pass fit(data)": "pass modelFit(data)",
    "System.from_graph": "createNetwork",
    "fractions=True": "frac=True",
    "write it with failure=True": "make it by survivalSignature with failure=True",
    "use NPI or a Bayesian model": "use modelNPI or modelBayes",
    "use Posterior": 'use componentModel("posterior", ...)',
    "Posterior.fit": 'componentModel("posterior", ...)',
    "such as fit or WeibullBayes": 'such as modelFit or componentModel("weibull_bayes", ...)',
    "as stats.truncnorm and stats.truncate do": "by giving the function(t) S(t) / S(0) of its survival function S",
    "as in scale=stats.lognorm(1, scale=1000)": "as in scale = list(between = c(100, 10000))",
    "take more draws before": "raise iter before",
}
_PHRASE = re.compile(_NOT_A_NAME.format("|".join(map(re.escape, _PHRASES))))


def in_r_words(message: str) -> str:
    text = _FLAGS.sub("", message)
    text = _PHRASE.sub(lambda match: _PHRASES[match[0]], text)
    for match in reversed(list(_KEYWORD.finditer(text))):
        text = text[: match.end()] + _with_r_value_first(text[match.end() :])
    return text


def counting_from_one(message: str) -> str:
    return re.sub(r"(?<=\w\[)\d+(?=\] (=|is) )", lambda place: str(int(place[0]) + 1), message)


def _with_r_value_first(text: str) -> str:
    """Rewrite the Python value with which the text begins, if it is whole."""
    start = len("array") if text.startswith("array(") else 0
    for end in re.finditer(r"^(True|False|None)|[\])}]", text):
        try:
            value = ast.literal_eval(text[start : end.end()])
        except (ValueError, SyntaxError, TypeError):
            continue
        return _r_source(value) + text[end.end() :]
    return text


def _r_source(value: Any) -> str:
    if value is None:
        return "NULL"
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, dict):
        return f"list({', '.join(f'{str(key)!r} = {_r_source(entry)}' for key, entry in value.items())})"
    if isinstance(value, list | tuple | set):
        return f"c({', '.join(map(_r_source, value))})"
    return repr(value)
