"""What the R package offers beyond ReliabilityTheory. Its help pages describe each."""

import inspect
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

import survsig as ss
from r_bridge.functions import for_r
from r_bridge.functions.arguments import count, flag, number
from r_bridge.functions.bayes import as_signature
from r_bridge.functions.model_call import as_models
from r_bridge.functions.models import model_to_r
from r_bridge.functions.signatures import signature_table
from r_bridge.functions.systems import member_lists
from r_bridge.graphs import as_system, as_typed_system, graph_system, layout, untyped
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, suggestion
from survsig.structure.graphs.graph_input import settled_graph
from survsig.structure.graphs.graph_options import GraphOptions
from survsig.util.names import as_name, one_or_many

if TYPE_CHECKING:
    import pandas as pd


@for_r
def createNetwork(graph: Any, terminals: Any, failing: str, types: Any, directed: Any, options: Any = ()) -> ss.System:
    if hasattr(graph, "columns"):
        if graph.index.dtype.kind in "iu":  # other row names may be the nodes of a matrix
            graph = graph.set_axis(np.arange(len(graph)) + 1)  # for messages, which count rows as R does
    elif isinstance(graph, ss.System):
        graph = layout(graph)[0]
    one_way = None if directed is None else flag(directed, "directed")
    plain = settled_graph(
        graph, GraphOptions(failing, types, directed=one_way, **_keywords(options, ss.System.from_graph))
    )
    attributes = {"terminals": [as_name(node, "a terminal") for node in one_or_many(terminals)], "failing": failing}
    return graph_system(plain if isinstance(types, str) else untyped(plain), attributes, member_lists(types))


@for_r
def readSystem(file: Any, terminals: Any, failing: str, types: Any, options: Any) -> ss.System:
    ends = terminals if isinstance(terminals, str) else one_or_many(terminals)
    return ss.read_system(file, ends, failing, member_lists(types), **_keywords(options, ss.read_system))


@for_r
def readFaultTree(file: Any, types: Any, options: Any) -> dict[str, Any]:
    tree = ss.read_fault_tree(file, member_lists(types), **_keywords(options, ss.read_fault_tree))
    return {"system": tree.system, "models": {kind: model_to_r(model) for kind, model in tree.models.items()}}


@for_r
def survivalSignature(sys: Any, method: str, frac: Any, failure: Any, options: Any) -> "pd.DataFrame":
    keywords = _keywords(options, ss.survival_signature)
    return signature_table(ss.survival_signature(as_typed_system(sys), method, **keywords), frac, failure)


@for_r
def systemReliability(structure: Any, models: Any, times: Any, level: Any = None, options: Any = ()) -> "pd.DataFrame":
    curve = ss.reliability(_structure(structure), as_models(models), times, **_keywords(options, ss.reliability))
    frame = curve.to_frame()
    if level is not None:
        band = curve.confidence_band(number(level, "level"))
        for name in ("lower", "upper", "failure_lower", "failure_upper"):
            frame[f"confidence_{name}"] = getattr(band, name)
    return frame


@for_r
def componentImportance(sys: Any, models: Any, times: Any, measure: str, by: str, options: Any = ()) -> "pd.DataFrame":
    keywords = _keywords(options, ss.importance)
    return ss.importance(as_system(sys), as_models(models), times, measure, by=by, **keywords)


@for_r
def sampleLifetimes(structure: Any, models: Any, n: Any, rng: Any) -> "pd.DataFrame":
    import pandas as pd

    size = count(n, "n", 0)
    Job().require(40 * size, f"a table of {size:,} lifetimes", "draw fewer at once")
    lives = ss.sample_lifetimes(_structure(structure), as_models(models), size, rng=rng)
    return pd.DataFrame({"lifetime": lives})


def _structure(given: Any) -> ss.System | ss.SurvivalSignature:
    return as_signature(given) if hasattr(given, "columns") else as_system(given, "structure")


def _keywords(options: Any, function: Callable[..., Any]) -> dict[str, Any]:
    """Those that R leaves NULL keep their defaults."""
    if options and not isinstance(options, Mapping):
        raise InputError("further arguments must have names")
    given = {name: value for name, value in dict(options).items() if value is not None}
    known = [name for name, kind in inspect.signature(function).parameters.items() if kind.kind == kind.KEYWORD_ONLY]
    if unknown := [name for name in given if name not in known]:
        raise InputError(f"there is no argument {unknown[0]!r}: {suggestion(unknown[0], known)}")
    return given
