"""Signatures in ReliabilityTheory's shapes."""

from typing import TYPE_CHECKING, Any

import numpy as np

import survsig as ss
from r_bridge.functions import for_r
from r_bridge.functions.arguments import flag
from r_bridge.graphs import as_system, as_typed_system, graph_system, layout, untyped
from survsig.errors import InputError, warn
from survsig.signature.cells import fraction_text
from survsig.structure.components import typed_components
from survsig.util.arrays import Cells
from survsig.util.names import is_collection, one_or_many

if TYPE_CHECKING:
    import pandas as pd


@for_r
def computeSystemSignature(sys: Any, cutsets: Any = None, frac: bool = False) -> Cells:
    """Samaniego's signature; with ``frac``, as text such as "1/3".

    ``cutsets`` are never needed. Numbers in them are places among the graph's nodes, counted from 1, and text is names.

    >>> from r_bridge import createSystem
    >>> computeSystemSignature(createSystem("s -- 1 -- 2:3 -- t"), frac=True).tolist()
    ['1/3', '2/3', '0']
    """
    return _samaniego(_signature(of_one_type(sys), cutsets), frac)


@for_r
def computeNetworkSignature(sys: Any, cutsets: Any = None, frac: bool = False) -> Cells:
    """Samaniego's signature if the links fail, and the nodes do not. Numbers in ``cutsets`` are places of links."""
    return _samaniego(_signature(as_network(sys), cutsets), frac)


@for_r
def computeSystemSurvivalSignature(sys: Any, cutsets: Any = None, frac: bool = False) -> "pd.DataFrame":
    """A column for each type, and one for the Probability; with ``frac``, as text such as "1/3"."""
    return signature_table(_signature(as_typed_system(sys), cutsets), frac)


def signature_table(signature: ss.SurvivalSignature, frac: Any, failure: Any = False) -> "pd.DataFrame":
    frame = signature.to_frame(fractions=flag(frac, "frac"), failure=flag(failure, "failure"))
    for name in frame.columns:
        if name in signature.types:
            frame[name] = frame[name].astype(float)
        elif frame[name].dtype == object:
            frame[name] = frame[name].map(fraction_text)
    return frame


def of_one_type(sys: Any) -> ss.System:
    """Where types do not matter, many of them must not make the table large."""
    system = as_system(sys)
    if len(system._type_names) == 1:
        return system
    return ss.System(typed_components(system._directory, None), system._logic, system._graph)


def as_network(sys: Any) -> ss.System:
    graph, attributes = layout(sys)
    return graph_system(untyped(graph), attributes | {"failing": "links"})


def _samaniego(signature: ss.SurvivalSignature, frac: Any) -> Cells:
    if flag(frac, "frac"):
        return np.array([fraction_text(entry) for entry in signature.samaniego_fractions()], object)
    return signature.samaniego()


def _signature(system: ss.System, cutsets: Any) -> ss.SurvivalSignature:
    own = ss.survival_signature(system)
    if cutsets is None:
        return own
    if not isinstance(cutsets, list | tuple | dict):
        raise InputError("cutsets must be a list of vectors, or be left out")
    graph = system._graph
    places = graph.nodes if graph is not None and set(system.components) <= set(graph.nodes) else system.components
    sets = cutsets.values() if isinstance(cutsets, dict) else cutsets
    named = [[_component(member, list(places), system) for member in one_or_many(cut)] for cut in sets]
    given = ss.survival_signature(ss.System.from_cut_sets(named, system.types, components=system.components))
    if not np.allclose([given.values, given.failure], [own.values, own.failure], rtol=1e-9, atol=0):
        warn(
            "the result follows cutsets, which are not those of the graph. Numbers in them are places in the graph, "
            "not names: give names as text, or leave cutsets out"
        )
    return given


def _component(member: Any, places: list[str], system: ss.System) -> str:
    if isinstance(member, str):
        return member
    is_place = not is_collection(member) and member in range(1, len(places) + 1)
    if not is_place or (name := places[int(member) - 1]) not in system._directory.numbers:
        raise InputError(
            f"cutsets holds {member}, which is not the place of a component in the graph: give names as text, or "
            "leave cutsets out"
        )
    return name
