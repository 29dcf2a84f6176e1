"""Twin reduction: in a network with perfect links, merge the nodes that have the same neighbours."""

from collections import defaultdict
from dataclasses import replace

from survsig.engine.networks.network import PERFECT, Network


def merged_twins(network: Network) -> tuple[Network, dict[int, list[int]]]:
    """The network with one node for each set of twins, and the twins that each remaining node stands for.

    Twins have the same neighbours, as the members of a parallel stage do, whether or not they are linked to each
    other. Any one of them serves for all, so however many there are, they take one place on the frontier.
    """
    before: defaultdict[int, set[int]] = defaultdict(set)
    after = defaultdict(set) if network.directed else before
    for tail, head, _ in network.links:
        after[tail].add(head)
        before[head].add(tail)
    twins = {node: [node] for node in sorted({*before, *after})}
    terminals = set(network.terminals)
    failing = network.node_components
    for are_linked in (False, True):
        leaders: dict[object, int] = {}
        for node in [node for node in twins if node not in terminals and failing[node] != PERFECT]:
            itself = {node} if are_linked else set()
            neighbours = (frozenset(before[node] | itself), frozenset(after[node] | itself))
            leader = leaders.setdefault(neighbours, node)
            if leader != node:
                twins[leader] += twins.pop(node)
    links = dict.fromkeys(link for link in network.links if link.tail in twins and link.head in twins)
    return replace(network, links=list(links)), twins
