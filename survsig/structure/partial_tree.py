"""Bounds on a structure function, from the likeliest ways through it."""

import heapq
import math
from functools import partial

from survsig.engine.bdd.diagram import BDD, FAILS, WORKS
from survsig.engine.bounds.limited_width import Enclosure
from survsig.engine.circuits.circuit import FIRST_COMPONENT
from survsig.engine.circuits.simplify import Rewriter
from survsig.engine.circuits.to_bdd import compile_circuit
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, TooLargeError
from survsig.structure.function import NOT_DETERMINISTIC, FunctionLogic
from survsig.util.arrays import Floats

_UNKNOWN, _ROOT = -1, 0
_BYTES_PER_NODE = 1200


class PartialTree:
    """A node is a question with two children, an outcome, or not yet known."""

    def __init__(self, logic: FunctionLogic, failed: Floats) -> None:
        self._logic, self._calls, self._open = logic, 0, 1
        # For each setting and component, the negative logarithms of its two probabilities.
        self._costs = [[(-math.log(max(q, 1e-300)), -math.log(max(1 - q, 1e-300))) for q in row] for row in failed.T]
        self._parents, self._first_child, self._content = [_ROOT], [0], [_UNKNOWN]
        self._queues = [[(0.0, _ROOT)] for _ in self._costs]

    def enclosure(self, width: int, job: Job) -> Enclosure:
        calls = min(width * len(self._logic.directory.names), self._logic.max_calls)
        if self._calls == self._logic.max_calls:
            raise TooLargeError(f"the structure function has had all its max_calls={self._calls:,}")
        for call in job.track(range(self._calls, max(calls, 1)), calls - self._calls, "Calling the structure function"):
            job.require(_BYTES_PER_NODE * len(self._content), "the structure function's decision tree")
            if self._open:
                self._explore(call % len(self._queues))
                self._calls += 1
        lower = self._diagram(FAILS, job)
        return Enclosure(lower, self._diagram(WORKS, job) if self._open else lower)

    def _explore(self, setting: int) -> None:
        while self._content[node := heapq.heappop(self._queues[setting])[1]] != _UNKNOWN:
            pass
        path, below = [], node
        while below != _ROOT:
            above = self._parents[below]
            path.append((self._content[above] - FIRST_COMPONENT, below != self._first_child[above]))
            below = above
        works, asked = self._logic.outcome(partial(self._answer, dict(path), setting))
        if list(asked.items())[: len(path)] != path[::-1]:
            raise InputError(NOT_DETERMINISTIC)
        spent = [sum(costs[component][answer] for component, answer in path) for costs in self._costs]
        for component, answer in list(asked.items())[len(path) :]:
            self._content[node], self._first_child[node] = FIRST_COMPONENT + component, (first := len(self._content))
            self._parents += [node, node]
            self._first_child += [0, 0]
            self._content += [_UNKNOWN, _UNKNOWN]
            for place, (queue, costs) in enumerate(zip(self._queues, self._costs, strict=True)):
                heapq.heappush(queue, (spent[place] + costs[component][not answer], first + (not answer)))
                spent[place] += costs[component][answer]
            node, self._open = first + answer, self._open + 1
        self._content[node], self._open = WORKS if works else FAILS, self._open - 1

    def _answer(self, given: dict[int, bool], setting: int, component: int) -> bool:
        if_failed, if_working = self._costs[setting][component]
        return given.get(component, if_working <= if_failed)

    def _diagram(self, unknown: int, job: Job) -> BDD:
        rewriter = Rewriter(len(self._logic.directory.names))
        signals = [unknown if content == _UNKNOWN else content for content in self._content]
        for node in reversed(range(len(signals))):
            if first := self._first_child[node]:
                signals[node] = rewriter.choice(signals[node], signals[first + 1], signals[first])
        return compile_circuit(rewriter.circuit(signals[_ROOT]), job)
