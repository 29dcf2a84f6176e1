"""Answers from the definitions, by listing every state. Nothing here uses the package's algorithms."""

import itertools
import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np


def subsets(names):
    return [frozenset(chosen) for size in range(len(names) + 1) for chosen in itertools.combinations(names, size)]


def reached(start, arcs):
    found = {start}
    while more := {head for tail, head in arcs if tail in found} - found:
        found |= more
    return found


@dataclass
class Truth:
    """``works`` takes the set of working components."""

    types: dict
    works: object

    @cached_property
    def names(self):
        return frozenset(name for members in self.types.values() for name in members)

    @cached_property
    def table(self):
        return {state: bool(self.works(state)) for state in subsets(sorted(self.names))}

    def fractions(self):
        working, total = (np.zeros([len(members) + 1 for members in self.types.values()], object) for _ in range(2))
        for state, works in self.table.items():
            cell = tuple(len(state.intersection(members)) for members in self.types.values())
            working[cell] += Fraction(works)
            total[cell] += 1
        return working / total

    def probability(self, probabilities):
        """``probabilities`` maps each type to the probability of working."""
        each = {name: probabilities[kind] for kind, members in self.types.items() for name in members}
        states = (state for state, works in self.table.items() if works)
        return sum(math.prod(p if name in state else 1 - p for name, p in each.items()) for state in states)

    def probability_of(self, event, laws):
        """``laws[type][..., working]`` is the chance of each count, and all states with that count are alike."""
        total = 0
        for state in filter(event, self.table):
            counts = {kind: (len(members), len(state.intersection(members))) for kind, members in self.types.items()}
            total = total + math.prod(laws[kind][..., k] / math.comb(m, k) for kind, (m, k) in counts.items())
        return total

    def birnbaum(self, name, probabilities):
        given = [self.given({name}, set()), self.given(set(), {name})]
        return given[0].probability(probabilities) - given[1].probability(probabilities)

    def given(self, working, failed):
        left = {kind: [n for n in members if n not in working | failed] for kind, members in self.types.items()}
        return Truth(left, lambda state: self.table[state | working])

    def dual(self):
        return Truth(self.types, lambda state: not self.table[self.names - state])

    def minimal_paths(self):
        paths = {state for state, works in self.table.items() if works}
        return {path for path in paths if not any(path - {name} in paths for name in path)}

    def irrelevant(self):
        return {n for n in self.names if all(works == self.table[state | {n}] for state, works in self.table.items())}

    def is_monotone(self):
        return all(works <= self.table[state | {n}] for state, works in self.table.items() for n in self.names)
