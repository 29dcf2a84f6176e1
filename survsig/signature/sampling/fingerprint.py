"""What a sampled signature records of its system, so that it is only ever extended with the same one."""

import hashlib
import json
from collections.abc import Sequence

from survsig.engine.circuits.circuit import AtLeast, Circuit
from survsig.engine.networks.network import PERFECT, Network
from survsig.structure.efficiency import EfficiencyLogic
from survsig.structure.function import FunctionLogic
from survsig.structure.logic import GateLogic, NetworkLogic
from survsig.structure.system import System

_SCHEME = "2"


def fingerprint(system: System) -> str:
    """Equal for one system, in whatever order its types, links, sets or inputs were listed.

    An opaque system is known by doing its replications again, so the order of its components follows the hash.
    """
    inner = system._unwrapped
    logic, names = inner.base.logic, system.components
    kinds = {PERFECT: "perfect"} | {number: f"fixed {works}" for number, works in inner.fixed.items()}
    for number, kind in zip(inner.numbers, system._component_types, strict=True):
        kinds[number] = f"type {system._type_names[kind]}"
    form: object
    if isinstance(logic, NetworkLogic):
        form = _network_form(logic.network, kinds)
    elif isinstance(logic, GateLogic):
        named = dict(zip(inner.numbers, names, strict=True))
        form = _gate_form(logic.circuit, [[kinds[c], named.get(c)] for c in range(inner.base.components)])
    elif isinstance(logic, EfficiencyLogic):
        form = _efficiency_form(logic, kinds)
    elif isinstance(logic, FunctionLogic):
        form = sorted((name, kinds[number]) for number, name in enumerate(logic.directory.names))
    else:
        form = sorted(zip(names, (kinds[number] for number in inner.numbers), strict=True))
    parts = [
        _SCHEME,
        _digest([sorted(zip(system._type_names, system._sizes, strict=True)), form, inner.is_dual]),
    ]
    if is_opaque(system):
        ranks = {name: rank for rank, name in enumerate(sorted(names))}
        parts.append(",".join(str(ranks[name]) for name in names))
    return ":".join(parts)


def is_opaque(system: System) -> bool:
    """Whether the fingerprint leaves out how it works, as for a function or a system with swaps."""
    return not isinstance(system._unwrapped.base.logic, NetworkLogic | GateLogic | EfficiencyLogic)


def is_same_system(saved: str, own: str) -> bool:
    return saved.split(":")[:2] == own.split(":")[:2]


def component_order(saved: str, names: Sequence[str]) -> list[int]:
    """The places among ``names`` of an opaque system's components, in the order that they had in the saved run."""
    by_rank = sorted(range(len(names)), key=names.__getitem__)
    places = {str(rank): place for rank, place in enumerate(by_rank)}
    ranks = saved.split(":")[-1].split(",")
    return [places[rank] for rank in ranks] if sorted(ranks) == sorted(places) else list(range(len(names)))


def first_fingerprint(system: System) -> str:
    """As survsig first wrote it. It does not say which place in the structure each component has."""
    inner = system._unwrapped
    logic = inner.base.logic
    form: object = None
    if isinstance(logic, NetworkLogic):
        form = [logic.network.node_components, logic.network.links, logic.network.terminals]
        form = [form, logic.network.directed, logic.network.mutual]
    elif isinstance(logic, GateLogic):
        form = [logic.circuit.gates, logic.circuit.top]
    elif isinstance(logic, EfficiencyLogic):
        form = [logic.links, logic.needs, logic.lengths, logic.directed, logic.share]
    return _digest([list(system.types.items()), form, sorted(inner.fixed.items()), inner.is_dual])


def _network_form(network: Network, kinds: dict[int, str]) -> object:
    """Nodes are numbered in the order of their names, and so alike in every listing."""
    links = [(_ends(link.tail, link.head, network.directed), kinds[link.component]) for link in network.links]
    source = network.terminals[:1] if network.directed and not network.mutual else None
    nodes = [kinds[component] for component in network.node_components]
    return ["network", nodes, sorted(links), sorted(network.terminals), source, network.directed, network.mutual]


def _efficiency_form(logic: EfficiencyLogic, kinds: dict[int, str]) -> object:
    lengths = [1.0] * len(logic.links) if logic.lengths is None else logic.lengths.tolist()
    nodes: dict[int, str] = {}
    links = []
    for (tail, head), (own, of_tail, of_head), length in zip(
        logic.links.tolist(), logic.needs.tolist(), lengths, strict=True
    ):
        nodes |= {tail: kinds[of_tail], head: kinds[of_head]}
        links.append((_ends(tail, head, logic.directed), kinds[own], length))
    return ["efficiency", logic.nodes, sorted(nodes.items()), sorted(links), logic.directed, logic.share]


def _ends(tail: int, head: int, directed: bool) -> list[int]:
    return [tail, head] if directed else sorted([tail, head])


def _gate_form(circuit: Circuit, components: Sequence[object]) -> str:
    signals = [_digest(leaf) for leaf in (False, True, *components)]
    for gate in circuit.gates:
        inputs = [signals[signal] for signal in gate.inputs]
        signals.append(_digest([gate.needed, sorted(inputs)] if isinstance(gate, AtLeast) else ["choice", inputs]))
    return signals[circuit.top]


def _digest(description: object) -> str:
    return hashlib.sha256(json.dumps(description, default=lambda array: array.tolist()).encode()).hexdigest()
