"""Hypothesis strategies. Each draws a System and, apart from it, the Truth about it."""

import itertools
import math
import warnings
from fractions import Fraction

import pandas as pd
from hypothesis import strategies as st

import survsig as ss
from tests.brute_force import Truth, reached


@st.composite
def typed(draw, names):
    kinds = [draw(st.sampled_from("ABC")) for _ in names]
    return {kind: [n for n, own in zip(names, kinds, strict=True) if own == kind] for kind in kinds} or {"A": []}


def random_links(rng, failing):
    most_nodes, most_links = {"nodes": (10, 20), "links": (7, 10), "both": (5, 6)}[failing]
    pool = [f"n{number}" for number in range(rng.randint(2, most_nodes))]
    ends = [(rng.choice(pool), rng.choice(pool)) for _ in range(rng.randint(1, most_links))]
    if rng.random() < 0.7:  # a backbone, or few systems would ever work
        ends = [*zip(pool, pool[1:] + pool[:1], strict=True), *ends][:most_links]
    return [(pool[0], pool[1]), *ends[1:]]


def block_diagram(rng, size):
    """Links from s to t through nested series and parallel groups of the nodes 0 to size - 1."""
    links = []

    def entrances_and_exits(nodes):
        if len(nodes) == 1:
            return nodes, nodes
        cut = rng.randrange(1, len(nodes))
        one, other = entrances_and_exits(nodes[:cut]), entrances_and_exits(nodes[cut:])
        if rng.random() < 0.5:
            return one[0] + other[0], one[1] + other[1]
        links.extend(itertools.product(one[1], other[0]))
        return one[0], other[1]

    entrances, exits = entrances_and_exits([str(node) for node in range(size)])
    return links + [("s", node) for node in entrances] + [(node, "t") for node in exits]


def near_block_diagram(rng):
    """Groups of two branches that follow one another, with a few links added or taken away."""
    first, second = [("a", "a"), ("b", "c"), ("d", "d")][: rng.randint(2, 3)], [("e", "f"), ("g", "h")]
    links = [("s", entrance) for entrance, _ in first] + [(last, "t") for _, last in second]
    links += [(last, entrance) for _, last in first for entrance, _ in second] + first + second
    links = rng.choice([links, block_diagram(rng, 9)])
    nodes = sorted({node for link in links for node in link})
    links += [tuple(rng.sample(nodes, 2)) for _ in range(rng.choice([0, 0, 1, 2]))]
    return [link for link in links if {"s", "t"}.intersection(link) or rng.random() > 0.05]


@st.composite
def networks(draw, failing, directed, in_blocks=False):
    rng = draw(st.randoms(use_true_random=True))
    ends = near_block_diagram(rng) if in_blocks else random_links(rng, failing)
    links = {f"link{number}": pair for number, pair in enumerate(ends)}
    nodes = sorted({node for pair in ends for node in pair})
    everywhere = rng.random() < 0.25 and not in_blocks
    terminals = nodes if everywhere else rng.sample(nodes, min(rng.choice([2, 2, 3, 4]), len(nodes)))
    terminals = ["s", "t"] if in_blocks and rng.random() < 0.8 else terminals
    failing_nodes = [node for node in nodes if everywhere or node not in terminals or rng.random() < 0.3]
    components = (failing_nodes if failing != "links" else []) + (list(links) if failing != "nodes" else [])
    types = draw(typed(components))

    def works(state):
        down = set(components) - state
        arcs = [pair for name, pair in links.items() if down.isdisjoint([name, *pair])]
        arcs += [] if directed else [pair[::-1] for pair in arcs]
        starts = terminals if everywhere else terminals[:1]
        return down.isdisjoint(terminals) and all(reached(start, arcs) >= set(terminals) for start in starts)

    frame = pd.DataFrame([(*pair, name) for name, pair in links.items()], columns=["from", "to", "name"])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ss.SurvsigWarning)  # some never work
        system = ss.System.from_graph(
            frame, "all" if everywhere else terminals, failing, types, directed=directed, both_ends="keep"
        )
    return system, Truth(types, works)


NAMES = list("abcdefgh")


@st.composite
def blocks(draw):
    rng = draw(st.randoms(use_true_random=True))
    parts = [(name, lambda state, name=name: name in state) for name in NAMES]
    for _ in range(rng.randint(1, 7)):
        chosen = [rng.choice(parts[-6:] + parts) for _ in range(rng.randint(1, 5))]
        inputs, k = [part for part, _ in chosen], rng.randint(1, len(chosen))
        block, needed = rng.choice(
            [
                (ss.series(*inputs), len(chosen)),
                (ss.parallel(inputs), 1),
                (ss.k_out_of_n(*inputs, working=k), k),
                (ss.k_out_of_n(*inputs, failed=k), len(chosen) - k + 1),
            ]
        )
        parts.append((block, lambda state, c=chosen, k=needed: sum(works(state) for _, works in c) >= k))
    types = draw(typed(NAMES))
    return ss.System.from_blocks(parts[-1][0], types, components=NAMES), Truth(types, parts[-1][1])


@st.composite
def from_sets(draw, are_cuts):
    sets = draw(st.lists(st.frozensets(st.sampled_from(NAMES), max_size=4), max_size=8))
    types = draw(typed(NAMES))
    if are_cuts:
        truth = Truth(types, lambda state: all(cut & state for cut in sets))
        return ss.System.from_cut_sets(sets, types, components=NAMES), truth
    truth = Truth(types, lambda state: any(path <= state for path in sets))
    return ss.System.from_path_sets(sets, types, components=NAMES), truth


@st.composite
def functions(draw):
    """Decision trees, which look at the components in different orders and are seldom monotone."""
    rng = draw(st.randoms(use_true_random=True))

    def tree(depth):
        if depth < 6 and rng.random() > depth / 8:
            return rng.choice(NAMES[:6]), tree(depth + 1), tree(depth + 1)
        return rng.random() < 0.5

    def walk(node, works):
        return node if isinstance(node, bool) else walk(node[1 + works(node[0])], works)

    root, types = tree(0), draw(typed(NAMES[:6]))
    system = ss.System.from_function(lambda state: walk(root, state.__getitem__), NAMES[:6], types)
    return system, Truth(types, lambda state: walk(root, state.__contains__))


@st.composite
def fault_trees(draw, operators):
    rng = draw(st.randoms(use_true_random=True))
    houses = {"on": True, "off": False}
    gates, occurs = {}, {name: lambda failed, name=name: name in failed for name in NAMES}
    occurs |= {name: lambda _, value=value: value for name, value in houses.items()}
    for number in range(rng.randint(1, 9)):
        operator, pool = rng.choice(operators), [*NAMES, *houses, *gates, *list(gates)[-2:] * 4]
        inputs = []
        while len(inputs) < {"not": 1, "xor": 2, "iff": 2, "imply": 2}.get(operator, 2 + number % 3):
            inputs = list(dict.fromkeys([*inputs, rng.choice(pool)]))
        limits = sorted(rng.randint(1, len(inputs)) for _ in range({"atleast": 1, "cardinality": 2}.get(operator, 0)))
        gates[f"g{number}"] = (operator, *limits, *inputs)
        occurs[f"g{number}"] = lambda failed, o=operator, k=limits, i=inputs: GATES[o](
            [occurs[n](failed) for n in i], *k
        )
    top = list(gates)[-1]
    events = ss.System.from_fault_tree(gates, top=top, house_events=houses).components
    types = draw(typed(events))
    system = ss.System.from_fault_tree(gates, types, top=top, house_events=houses)
    return system, Truth(types, lambda state: not occurs[top](set(events) - state))


GATES = {
    "and": all,
    "or": any,
    "atleast": lambda inputs, least: sum(inputs) >= least,
    "not": lambda inputs: not inputs[0],
    "xor": lambda inputs: inputs[0] != inputs[1],
    "iff": lambda inputs: inputs[0] == inputs[1],
    "imply": lambda inputs: inputs[0] <= inputs[1],
    "nand": lambda inputs: not all(inputs),
    "nor": lambda inputs: not any(inputs),
    "cardinality": lambda inputs, least, most: least <= sum(inputs) <= most,
}


@st.composite
def efficient_networks(draw):
    rng = draw(st.randoms(use_true_random=True))
    failing, directed, measured = rng.choice(["nodes", "links", "both"]), rng.random() < 0.4, rng.random() < 0.4
    ends = random_links(rng, "both")[: 4 if failing == "both" else 6]
    links = {f"link{number}": (*pair, rng.randint(1, 3) if measured else 1) for number, pair in enumerate(ends)}
    nodes, share = sorted({node for pair in ends for node in pair}), Fraction(rng.randrange(10), 10)
    types = draw(typed((nodes if failing != "links" else []) + (list(links) if failing != "nodes" else [])))

    def efficiency(down):
        far = dict.fromkeys(itertools.product(nodes, nodes), math.inf)
        for name, (tail, head, length) in links.items():
            for pair in [(tail, head), (head, tail)][: 2 - directed] if down.isdisjoint([name, tail, head]) else []:
                far[pair] = min(far[pair], length)
        for via, start, end in itertools.product(nodes, repeat=3):
            far[start, end] = min(far[start, end], far[start, via] + far[via, end])
        return sum(Fraction(1, length) for (start, end), length in far.items() if start != end and length < math.inf)

    frame = pd.DataFrame([(*link, name) for name, link in links.items()], columns=["from", "to", "km", "name"])
    system = ss.System.from_efficiency(
        frame, share, failing, types, lengths="km" if measured else None, directed=directed, both_ends="keep"
    )
    return system, Truth(types, lambda state: efficiency(set(system.components) - state) > share * efficiency(set()))


@st.composite
def monotone_functions(draw):
    _, truth = draw(blocks())
    system = ss.System.from_function(
        lambda state: truth.works({name for name in NAMES if state[name]}), NAMES, truth.types, monotone=True
    )
    return system, truth


@st.composite
def derived(draw, systems):
    """Duals and conditions, one within another."""
    system, truth = draw(systems)
    for is_dual in draw(st.lists(st.booleans(), min_size=1, max_size=3)):
        if is_dual or not truth.names:
            system, truth = system.dual(), truth.dual()
        else:
            name = draw(st.sampled_from(sorted(truth.names)))
            working, failed = draw(st.permutations([{name}, set()]))
            system, truth = system.condition(working=working, failed=failed), truth.given(working, failed)
    return system, truth


KINDS = {
    **{
        f"{failing}{'-directed' * directed}": networks(failing, directed)
        for failing in ("nodes", "links", "both")
        for directed in (False, True)
    },
    "block-diagram": networks("nodes", directed=False, in_blocks=True),
    "block-diagram-directed": networks("nodes", directed=True, in_blocks=True),
    "blocks": blocks(),
    "cut-sets": from_sets(are_cuts=True),
    "path-sets": from_sets(are_cuts=False),
    "function": functions(),
    "monotone-function": monotone_functions(),
    "fault-tree": fault_trees(["and", "or", "atleast"]),
    "fault-tree-with-negation": fault_trees(list(GATES)),
    "efficiency": efficient_networks(),
}
any_system = st.one_of(*KINDS.values())
