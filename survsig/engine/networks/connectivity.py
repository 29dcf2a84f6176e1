"""Evaluate a network, and compile it to a diagram by a frontier search."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from survsig.engine.bdd.builder import Search, Watch
from survsig.engine.bdd.diagram import BDD, constant
from survsig.engine.bdd.operations import conjunction
from survsig.engine.networks import frontier_general, frontier_undirected
from survsig.engine.networks.junctions import with_junctions
from survsig.engine.networks.network import PERFECT, Link, Network, Node
from survsig.engine.networks.twins import merged_twins
from survsig.engine.ordering.edge_order import order_edges, order_vertices
from survsig.engine.runtime.job import Job


def unreached_terminals(network: Network, working: Sequence[bool] | None = None) -> list[int]:
    """The terminals cut off in this state of the components; by default all of them work."""
    import igraph

    def works(component: int) -> bool:
        return working is None or component == PERFECT or working[component]

    alive = [works(component) for component in network.node_components]
    usable = [(u, v) for u, v, component in network.links if alive[u] and alive[v] and works(component)]
    graph = igraph.Graph(len(alive), usable, directed=network.directed)
    reached = set(graph.subcomponent(network.terminals[0], mode="out"))
    if network.mutual:
        reached &= set(graph.subcomponent(network.terminals[0], mode="in"))
    return [node for node in network.terminals if not (alive[node] and node in reached)]


def compile_network(network: Network, job: Job, watch: Watch | None = None) -> BDD:
    """The diagram of the components that lie between the terminals."""
    searches = frontier_searches(network)
    if isinstance(searches, bool):
        return constant(searches)
    if len(searches) > 1:
        outward, inward = (own.run(job).reduced() for own in searches)
        return conjunction(outward, inward, job).reduced()
    diagram = searches[0].run(job, watch)
    return diagram if searches[0].is_lean else diagram.reduced()


def frontier_searches(network: Network) -> list[Search] | bool:
    """The network works where all of these do. Or else it always works, or never."""
    if unreached_terminals(network):
        return False
    network = replace(network, links=_useful_links(network))
    links_fail = network.links[0].component != PERFECT
    steps: Sequence[Link | Node]
    if links_fail:
        steps = _link_steps(network)
    else:
        network, steps = _node_steps(network)
    if not steps:
        return True
    if links_fail and not network.directed:
        plan = frontier_undirected.plan(network, steps)
        if plan is not None:
            return [frontier_undirected.frontier_search([step.component for step in steps], plan)]
    directions = (False, True) if network.mutual else (False,)
    return [frontier_general.frontier_search(network, steps, backwards) for backwards in directions]


def _useful_links(network: Network) -> list[Link]:
    """Leave out loops, and whatever no simple path between terminals can enter."""
    import igraph

    hub = len(network.node_components)
    links = [link for link in network.links if link.tail != link.head]
    to_hub = [(terminal, hub) for terminal in network.terminals]
    if network.directed:
        graph = igraph.Graph(hub + 1, [link[:2] for link in links] + to_hub, directed=True)
        on_the_way = set(graph.subcomponent(network.terminals[0], "out")) & set(graph.subcomponent(hub, "in"))
        links = [link for link in links if link.tail in on_the_way and link.head in on_the_way]
    # Through a hub joined to every terminal, each path between terminals closes into a cycle.
    blocks = igraph.Graph(hub + 1, [link[:2] for link in links] + to_hub).biconnected_components()
    between = next(set(block) for block in blocks if hub in block)
    return [link for link in links if link.tail in between and link.head in between]


def _sweep(network: Network) -> list[tuple[int, int]]:
    neighbours: list[set[int]] = [set() for _ in network.node_components]
    for tail, head, _ in network.links:
        neighbours[tail].add(head)
        neighbours[head].add(tail)
    rows = [sorted(others) for others in neighbours]
    return order_edges(rows, network.terminals, network.type_sizes, network.directed)


def _link_steps(network: Network) -> list[Link | Node]:
    """The links in the order of the sweep, each failing node just before its first link."""
    between = defaultdict(list)
    for link in network.links:
        between[frozenset(link[:2])].append(link)
    undecided = dict(enumerate(network.node_components))
    steps: list[Link | Node] = []
    for ends in _sweep(network):
        for node in ends:
            if (component := undecided.pop(node, PERFECT)) != PERFECT:
                steps.append(Node(node, component))
        steps += between[frozenset(ends)]
    return steps


def _node_steps(network: Network) -> tuple[Network, list[Node]]:
    """A leaner network that works in the same states, and its failing nodes in the order of the sweep."""
    network, twins = merged_twins(network)
    network = with_junctions(network)
    components = network.node_components
    steps = [Node(node, components[twin]) for node in order_vertices(_sweep(network)) for twin in twins.get(node, ())]
    return network, [step for step in steps if step.component != PERFECT]
