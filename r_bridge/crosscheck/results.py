"""Results as plain data, and whether two of them agree."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

import survsig as ss
from r_bridge.graphs import layout
from survsig.inference.diagnostics import effective_size

SAMPLERS = (
    "simulateSystem",
    "maskedInferenceIIDExponential",
    "maskedInferenceEXCHExponential",
    "maskedInferenceIIDCustom",
    "maskedInferenceEXCHCustom",
)
_TOLERANCE = 1e-10
_MOST_STANDARD_ERRORS = 4.5


def digest(function: str, result: Any) -> Any:
    """Lists and dicts in the result's own shape. A sampler's draws become the mean of their logs, and its error."""
    if isinstance(result, ss.System) or hasattr(result, "get_edgelist"):
        graph = layout(result)[0]
        links = sorted(map(sorted, graph.links))
        return {"nodes": graph.nodes, "links": links, "types": graph.node_attributes.get("compType")}
    if isinstance(result, Mapping | pd.DataFrame):
        return {
            key: sorted(sorted(cut.tolist()) for cut in value) if key == "cutsets" else digest(function, value)
            for key, value in result.items()
        }
    if isinstance(result, list):
        return [digest(function, entry) for entry in result]
    if function not in SAMPLERS:
        return np.atleast_1d(result).tolist()
    logs = np.log(np.asarray(result, float))
    return {"draws": len(logs), "mean": logs.mean(), "error": logs.std() / effective_size(logs[None]) ** 0.5}


def disagreement(ours: Any, theirs: Any, place: str = "result") -> str | None:
    """Where the two first differ."""
    if isinstance(ours, dict) and isinstance(theirs, dict) and list(ours) == list(theirs):
        if "error" in ours:
            allowed = _MOST_STANDARD_ERRORS * np.hypot(ours["error"], theirs["error"])
            if ours["draws"] == theirs["draws"] and abs(ours["mean"] - theirs["mean"]) <= allowed:
                return None
        else:
            return next(filter(None, (disagreement(ours[key], theirs[key], f"{place}${key}") for key in ours)), None)
    elif isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        found = (disagreement(*pair, f"{place}[{n}]") for n, pair in enumerate(zip(ours, theirs, strict=True), 1))
        return next(filter(None, found), None)
    elif ours == theirs or (
        isinstance(ours, float) and isinstance(theirs, float) and abs(ours - theirs) <= _TOLERANCE * max(abs(ours), 1)
    ):
        return None
    return f"{place} is {ours!r:.80} here and {theirs!r:.80} there"


def is_wider(ours: Any, theirs: Any) -> bool:
    """ReliabilityTheory tries only the ends of a range of prior strengths, and so can miss the extreme."""
    if not isinstance(ours, dict) or not list(ours) == list(theirs) == ["lower", "upper"]:
        return False
    gaps = np.subtract([theirs["lower"], ours["upper"]], [ours["lower"], theirs["upper"]])
    return bool((gaps >= -_TOLERANCE).all() and gaps.max() < 0.02)
