"""Seeded small missions, flown step by step."""

import itertools
import random

import numpy as np

import survsig as ss
from tests.generalised import cases
from tests.generalised.cases import LIVES


class Flight:
    """A random mission, and what becomes of it in every history. A part's state is the phases that it outlives."""

    def __init__(self, seed, swapping):
        rng = random.Random(seed)
        kinds, self.count = cases.random_kinds(rng, 5), rng.randint(2, 3)
        systems, self.tests = zip(
            *(cases.random_system(rng, kinds, rng.randint(3, 5)) for _ in range(self.count)), strict=True
        )
        self.kinds = {name: kind for name, kind in kinds.items() if any(name in s.components for s in systems)}
        pairs = [pair for pair in itertools.combinations(self.kinds, 2) if kinds[pair[0]] == kinds[pair[1]]]
        self.phases, self.speeds = [], []
        for number, system in enumerate(systems):
            ageing, idle = (1, 1) if swapping else (rng.choice([1, 2.5]), rng.choice([0, 0.3, 1]))
            swaps = rng.sample(pairs, min(3, len(pairs))) if swapping and number else []
            self.phases.append(ss.Phase(system, rng.uniform(0.5, 2), ageing=ageing, idle=idle, swaps=swaps))
            self.speeds.append({name: ageing if name in system.components else idle for name in self.kinds})
        self.mission = ss.PhasedMission(self.phases)
        self.changes = np.cumsum([0, *(phase.duration for phase in self.phases)])
        self.states = cases.all_states(dict.fromkeys(self.kinds, self.count + 1))
        self.passed = [self.checks_passed(state) for state in self.states]

    def checks_passed(self, state):
        parts = {name: name for name in state}
        for number, (phase, works) in enumerate(zip(self.phases, self.tests, strict=True)):
            choices = (own for size in range(4) for own in itertools.combinations(phase.swaps, size))
            for choice in (own for own in choices if len(set(sum(own, ()))) == 2 * len(own)):
                tried = parts | {one: parts[other] for pair in choice for one, other in (pair, pair[::-1])}
                if works({place for place in tried if state[tried[place]] >= number}):
                    break
            else:
                return 2 * number
            parts = tried
            if not works({place for place in parts if state[parts[place]] > number}):
                return 2 * number + 1
        return 2 * self.count

    def ages(self, time):
        spent = np.diff(np.minimum(self.changes, time))
        return {name: np.cumsum(spent * [own[name] for own in self.speeds]) for name in self.kinds}

    def survivals(self, time):
        return {name: LIVES[self.kinds[name]].sf(own) for name, own in self.ages(time).items()}

    def checks_passed_with(self, lives, time):
        states = [(lives[name][:, None] > own).sum(axis=1) for name, own in self.ages(time).items()]
        return np.array(self.passed)[np.ravel_multi_index(states, [self.count + 1] * len(states))]

    def probabilities_of_checks(self, survivals):
        probabilities = {name: cases.between(own) for name, own in survivals.items()}
        return np.bincount(
            self.passed, [cases.probability(state, probabilities) for state in self.states], 2 * self.count + 1
        )
