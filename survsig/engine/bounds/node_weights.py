"""The weights by which nodes are pruned: from a bottom-up and a top-down pass, what the result would lose with each.

They are a heuristic, and the bounds hold for any.
"""

import numpy as np

from survsig.engine.bdd.diagram import FAILS, WORKS
from survsig.engine.circuits.ite import HIGH, LEVEL, LOW
from survsig.engine.runtime.jit import Kernel
from survsig.util.arrays import Floats, NodeIds

_LEAST_PROBABILITY = 1e-100


def node_weights(
    nodes: NodeIds, roots: NodeIds, registers: NodeIds, remaining: NodeIds, result: int, failed: Floats
) -> Floats:
    """``remaining`` are the instructions still to run, and ``failed[level]`` is a probability of failure."""
    probabilities = np.empty((len(nodes), 2))
    effects = np.zeros(len(registers))
    _bottom_up.for_work(4 * len(nodes))(nodes, failed, probabilities)
    effects[result] = 1
    _effects.for_work(8 * len(remaining))(remaining, probabilities[registers], effects)
    # The effect on the result can be far off where inputs are shared, so a root's relative error counts as much.
    effect = np.bincount(registers, effects, len(nodes))[roots].clip(min=_LEAST_PROBABILITY)
    masses = np.zeros(len(nodes))
    masses[roots] = np.sqrt(effect / probabilities[roots].min(axis=1).clip(min=_LEAST_PROBABILITY))
    _top_down.for_work(4 * len(nodes))(nodes, failed, masses)
    return masses * probabilities[:, WORKS]


@Kernel
def _bottom_up(nodes: NodeIds, failed: Floats, probabilities: Floats) -> None:
    for node in range(len(nodes)):
        for state in range(2):
            if node <= WORKS:
                probabilities[node, state] = node == state
            else:
                down = failed[nodes[node, LEVEL]]
                low = nodes[node, LOW]
                high = nodes[node, HIGH]
                probabilities[node, state] = down * probabilities[low, state] + (1 - down) * probabilities[high, state]


@Kernel
def _effects(remaining: NodeIds, probabilities: Floats, effects: Floats) -> None:
    """The probability that each register decides the result, as if all operands were independent."""
    first = len(probabilities) - len(remaining)
    for row in range(len(remaining)):
        asked = probabilities[remaining[row, 0]]
        then = probabilities[remaining[row, 1]]
        otherwise = probabilities[remaining[row, 2]]
        for state in range(2):
            probabilities[first + row, state] = asked[WORKS] * then[state] + asked[FAILS] * otherwise[state]
    for row in range(len(remaining) - 1, -1, -1):
        asked = probabilities[remaining[row, 0]]
        then = probabilities[remaining[row, 1]]
        otherwise = probabilities[remaining[row, 2]]
        effect = effects[first + row]
        branches_differ = then[WORKS] * otherwise[FAILS] + then[FAILS] * otherwise[WORKS]
        effects[remaining[row, 0]] += effect * branches_differ
        effects[remaining[row, 1]] += effect * asked[WORKS]
        effects[remaining[row, 2]] += effect * asked[FAILS]


@Kernel
def _top_down(nodes: NodeIds, failed: Floats, masses: Floats) -> None:
    for node in range(len(nodes) - 1, WORKS, -1):
        masses[nodes[node, LOW]] += masses[node] * failed[nodes[node, LEVEL]]
        masses[nodes[node, HIGH]] += masses[node] * (1 - failed[nodes[node, LEVEL]])
