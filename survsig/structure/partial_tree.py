"""Bounds on a structure function, from a best-first search of its decision tree."""

import heapq
import math
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from survsig.engine.bdd.diagram import BDD, FAILS, WORKS
from survsig.engine.bounds.limited_width import Enclosure
from survsig.engine.circuits.circuit import FIRST_COMPONENT
from survsig.engine.circuits.simplify import Rewriter
from survsig.engine.circuits.to_bdd import compile_circuit
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, TooLargeError
from survsig.util.arrays import Floats

NOT_DETERMINISTIC = "the structure function acts differently on equal states: make it deterministic"
# Takes the answer for each component. Gives whether the system works, and the answers that were asked for, in turn.
Outcome: TypeAlias = Callable[[Callable[[int], bool]], tuple[bool, dict[int, bool]]]
_UNKNOWN = -1
_ROOT = 0
_BYTES_PER_NODE = 1200


class PartialTree:
    """A node is a question with two children, an outcome, or not yet known."""

    def __init__(self, outcome: Outcome, max_calls: int, failed: Floats) -> None:
        self._outcome = outcome
        self._max_calls = max_calls
        self._components = len(failed)
        self._calls = 0
        self._unknown_nodes = 1
        # ``[setting][component][state]``: the negative logarithm of the probability.
        self._costs = [[(_cost(probability), _cost(1 - probability)) for probability in row] for row in failed.T]
        self._parents = [_ROOT]
        self._first_child = [0]
        self._content = [_UNKNOWN]
        self._queues = [[(0.0, _ROOT)] for _ in self._costs]

    def enclosure(self, width: int, job: Job) -> Enclosure:
        calls = min(width * self._components, self._max_calls)
        if self._calls == self._max_calls:
            raise TooLargeError(f"the structure function has had all its max_calls={self._calls:,}")
        for call in job.track(range(self._calls, max(calls, 1)), calls - self._calls, "Calling the structure function"):
            job.require(_BYTES_PER_NODE * len(self._content), "the structure function's decision tree")
            if self._unknown_nodes:
                self._explore(call % len(self._queues))
                self._calls += 1
        lower = self._diagram(FAILS, job)
        if not self._unknown_nodes:
            return Enclosure.exact(lower)
        return Enclosure(lower, self._diagram(WORKS, job))

    def _explore(self, setting: int) -> None:
        """Call the function once, from the unknown node that is likeliest in this setting."""
        _, node = heapq.heappop(self._queues[setting])
        while self._content[node] != _UNKNOWN:
            _, node = heapq.heappop(self._queues[setting])
        path = self._path_up(node)
        works, asked = self._outcome(partial(self._answer, dict(path), setting))
        answers = list(asked.items())
        if answers[: len(path)] != path[::-1]:
            raise InputError(NOT_DETERMINISTIC)
        spent = [sum(costs[component][answer] for component, answer in path) for costs in self._costs]
        for component, answer in answers[len(path) :]:
            first_child = self._branch(node, component)
            sibling = first_child + (not answer)
            for place, (queue, costs) in enumerate(zip(self._queues, self._costs, strict=True)):
                heapq.heappush(queue, (spent[place] + costs[component][not answer], sibling))
                spent[place] += costs[component][answer]
            node = first_child + answer
        self._content[node] = WORKS if works else FAILS
        self._unknown_nodes -= 1

    def _path_up(self, node: int) -> list[tuple[int, bool]]:
        """The components and their states, from this node to the root."""
        path = []
        while node != _ROOT:
            parent = self._parents[node]
            path.append((self._content[parent] - FIRST_COMPONENT, node != self._first_child[parent]))
            node = parent
        return path

    def _branch(self, node: int, component: int) -> int:
        """Make an unknown node ask about this component, and return the first of its two new children."""
        first_child = len(self._content)
        self._content[node] = FIRST_COMPONENT + component
        self._first_child[node] = first_child
        self._parents += [node, node]
        self._first_child += [0, 0]
        self._content += [_UNKNOWN, _UNKNOWN]
        self._unknown_nodes += 1
        return first_child

    def _answer(self, given: dict[int, bool], setting: int, component: int) -> bool:
        if_failed, if_working = self._costs[setting][component]
        return given.get(component, if_working <= if_failed)

    def _diagram(self, unknown: int, job: Job) -> BDD:
        rewriter = Rewriter(self._components)
        signals = [unknown if content == _UNKNOWN else content for content in self._content]
        for node in reversed(range(len(signals))):
            if first := self._first_child[node]:
                signals[node] = rewriter.choice(signals[node], signals[first + 1], signals[first])
        return compile_circuit(rewriter.circuit(signals[_ROOT]), job)


def _cost(probability: float) -> float:
    return -math.log(max(probability, 1e-300))
