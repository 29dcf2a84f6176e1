"""A structure function written in Python, explored as a decision tree.

The function sees a mapping that notes which components it looks at. Each call then settles every state that
agrees on those, so ``a and (b or c)`` takes four calls and a series of a thousand takes a thousand and one.
"""

import itertools
import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from survsig.engine.bdd.builder import Watch
from survsig.engine.bdd.diagram import BDD, FAILS, WORKS
from survsig.engine.bounds.limited_width import conjunction_bounds, oracle_searches
from survsig.engine.circuits.circuit import FIRST_COMPONENT, Choice, Circuit
from survsig.engine.circuits.to_bdd import compile_circuit
from survsig.engine.runtime.job import Job
from survsig.engine.sampling.grid import Grid, Sweep
from survsig.engine.sampling.oracle import OracleSweep
from survsig.errors import InputError, TooLargeError, listing
from survsig.structure.components import Directory
from survsig.structure.logic import Compiled, Encloser, Logic
from survsig.structure.partial_tree import NOT_DETERMINISTIC, PartialTree
from survsig.util.arrays import Floats
from survsig.util.checks import whole_number
from survsig.util.names import distinct_names, is_collection

StructureFunction: TypeAlias = Callable[[Mapping[Any, bool]], Any]
DEFAULT_MAX_CALLS = 2**22
_PROBES = 32
_BYTES_PER_CHOICE = 500


class _State(Mapping[Any, bool]):
    """Answers the first question about each component from ``answers``, and keeps them in ``asked``."""

    def __init__(self, directory: Directory, answer: Callable[[int], bool]) -> None:
        self._numbers = directory.numbers
        self._directory = directory
        self._answer = answer
        self.asked: dict[int, bool] = {}

    def __getitem__(self, name: Any) -> bool:
        number = self._numbers.get(name) if isinstance(name, str) else None
        if number is None:
            try:
                (number,) = self._directory.find(name)
            except InputError as error:
                raise InputError(f"in the structure function, {error} (it gets a mapping by name)") from None
        works = self.asked.get(number)
        if works is None:
            works = self.asked[number] = self._answer(number)
        return works

    def __contains__(self, name: object) -> bool:
        raise InputError(f"the structure function asks `{name!r} in state`: write state[{name!r}] for 'it works'")

    def __iter__(self) -> Iterator[str]:
        return iter(self._directory.names)

    def __len__(self) -> int:
        return len(self._directory.names)


@dataclass(frozen=True)
class FunctionLogic(Logic):
    function: StructureFunction
    directory: Directory
    max_calls: int
    said_monotone: bool = False
    # A user's function may not be safe on threads, and would gain nothing from them.
    suits_threads = False

    def evaluate(self, working: Sequence[bool]) -> bool:
        return self.outcome(working.__getitem__)[0]

    def outcome(self, answer: Callable[[int], bool]) -> tuple[bool, dict[int, bool]]:
        """Whether the system works, and the answers that the function asked for."""
        result, asked = self._call(answer)
        return self._works(result, asked), asked

    def compile(self, job: Job, watch: Watch | None, type_sizes: Sequence[int]) -> BDD:
        first_gate = FIRST_COMPONENT + len(self.directory.names)
        signals: dict[Choice, int] = {}
        if_failed: list[int] = []  # the finished "failed" branches of the questions now answered "works"
        for result, asked in self.leaves(job):
            signal = WORKS if self._works(result, asked) else FAILS
            for component in itertools.takewhile(asked.__getitem__, reversed(asked)):
                if (otherwise := if_failed.pop()) != signal:
                    choice = Choice((FIRST_COMPONENT + component, signal, otherwise))
                    signal = signals.setdefault(choice, first_gate + len(signals))
            if_failed.append(signal)
            job.require(_BYTES_PER_CHOICE * len(signals), "the structure function's decision tree")
        return compile_circuit(Circuit(len(self.directory.names), list(signals), if_failed[0]), job, watch)

    def encloser(self, compiled: Compiled, failed: Floats) -> Encloser:
        if not self.said_monotone:
            return PartialTree(self.outcome, self.max_calls, failed).enclosure
        return partial(conjunction_bounds, oracle_searches(self.evaluate, range(compiled.components)), failed)

    def sweep(self, grid: Grid, components: int, working: Sequence[int], job: Job) -> Sweep:
        given = np.isin(np.arange(components), working)
        return OracleSweep(grid, self.evaluate, given, self.said_monotone)

    def require_evaluations(self, cells: int, samples: float) -> None:
        if cells * samples > self.max_calls:
            raise TooLargeError(
                f"{samples:,.0f} replications of {cells:,} cells take as many calls of the structure function as their "
                f"product, over max_calls={self.max_calls:,}: raise that, ask for fewer, or pass monotone=True if it is"
            )

    def canonical_form(self, kinds: Mapping[int, str], names: Mapping[int, str]) -> object:
        """The function sees the names of fixed components too."""
        return super().canonical_form(kinds, dict(enumerate(self.directory.names)))

    def leaves(self, job: Job) -> Iterator[tuple[Any, dict[int, bool]]]:
        """Each way through the function, depth first and "failed" first: its result, and the answers that it got."""
        self._refuse_if_hopeless()
        path: dict[int, bool] = {}
        for calls in job.track(itertools.count(1), None, "Calling the structure function"):
            result, asked = self._call(defaultdict(bool, path).__getitem__)
            if list(asked)[: len(path)] != list(path):
                raise InputError(NOT_DETERMINISTIC)
            yield result, asked
            path = dict(asked)
            while path and path[next(reversed(path))]:
                path.popitem()
            if not path:
                return
            path[next(reversed(path))] = True
            if calls >= self.max_calls:
                raise self._too_many_calls(f"more than {calls:,}")

    def _call(self, answer: Callable[[int], bool]) -> tuple[Any, dict[int, bool]]:
        state = _State(self.directory, answer)
        result = self.function(state)
        if not state.asked:
            raise InputError(
                "the structure function looks at no component: it gets a mapping from each name to True (works) "
                "or False, so write state['a'] or any(state.values())"
            )
        return result, state.asked

    def _works(self, result: Any, asked: Mapping[int, bool]) -> bool:
        if not isinstance(result, int | float | np.bool_ | np.number) or result not in (0, 1):
            working = listing(self.directory.names[number] for number, works in asked.items() if works)
            raise InputError(
                f"the structure function gives {result!r:.60} with {working} working: return True or False, "
                "or use probabilistic_signature"
            )
        return bool(result)

    def _refuse_if_hopeless(self) -> None:
        # If a quarter of all states take d looks, the tree has at least 2 ** d / 4 leaves.
        coin = random.Random(0)
        looks = sorted(len(self._call(lambda _: coin.random() < 0.5)[1]) for _ in range(_PROBES))
        least = looks[_PROBES // 4]
        if least - 2 > math.log2(self.max_calls):
            raise self._too_many_calls(f"about 2^{least}")

    def _too_many_calls(self, calls: str) -> TooLargeError:
        return TooLargeError(
            f"the structure function needs {calls} calls, over max_calls={self.max_calls:,}: raise that, "
            "describe the system by blocks, cut sets or a graph, or use method='sample'"
        )


def checked_function(
    function: StructureFunction, components: Iterable[Any], max_calls: int, monotone: bool = False
) -> FunctionLogic:
    if monotone not in (True, False):
        raise InputError(f"monotone={monotone!r:.60} must be True or False")
    if not callable(function):
        raise InputError(f"the structure function is {function!r:.60}: give a function of the state")
    if not is_collection(components):
        raise InputError(f"components={components!r} must list the names of the components")
    directory = Directory(distinct_names(components, "component"))
    return FunctionLogic(function, directory, whole_number(max_calls, "max_calls", 1), bool(monotone))
