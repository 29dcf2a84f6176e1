"""A Markov chain on the states of the single components, and sums over those states."""

import itertools
import math

import numpy as np
from scipy.linalg import expm

import survsig as ss

BRIDGE = "s -- a -- b -- t, s -- c -- d -- t, a -- e -- d, c -- e -- b"


def figures(found, **options):
    return found.summary(**options).set_index("quantity")


def own_types(formula):
    return ss.System.from_formula(formula, {name: [name] for name in ss.System.from_formula(formula).components})


class States:
    """Each state is the set of failed components."""

    def __init__(self, system):
        self.names = system.components
        sizes = range(len(self.names) + 1)
        self.states = [frozenset(own) for size in sizes for own in itertools.combinations(self.names, size)]
        self.is_down = {state: not system.evaluate(failed=state) for state in self.states}
        self.down = np.array(list(self.is_down.values()))

    def where(self, holds):
        return np.array([holds(state) for state in self.states], float)

    def blame(self, probabilities):
        """By the Shapley value of each outage."""
        found = dict.fromkeys(self.names, 0.0)
        for state, probability in zip(self.states, probabilities, strict=True):
            if self.is_down[state]:
                for order in itertools.permutations(state):
                    last = next(name for at, name in enumerate(order) if not self.is_down[frozenset(order[at + 1 :])])
                    found[last] += probability / math.factorial(len(state))
        return found

    def measure(self, name, measure, probabilities):
        risk = probabilities @ self.down
        mended = probabilities @ self.where(lambda state: self.is_down[state - {name}])
        broken = probabilities @ self.where(lambda state: self.is_down[state | {name}])
        return {
            "birnbaum": broken - mended,
            "improvement_potential": risk - mended,
            "criticality": 1 - mended / risk,
            "success_criticality": (broken - risk) / (1 - risk),
            "risk_achievement_worth": broken / risk,
            "risk_reduction_worth": risk / mended if mended else np.inf,
            "diagnostic": probabilities @ (self.down * self.where(lambda state: name in state)) / risk,
        }[measure]


class Chain(States):
    """``given[type]`` has the keywords of Repaired. ``shared`` crews divide their time among all that have failed."""

    def __init__(self, system, given, shared=None):
        super().__init__(system)
        number = {state: place for place, state in enumerate(self.states)}
        moves = np.zeros((len(number), len(number)))
        for state, place in number.items():
            for kind, members in system.types.items():
                own = given[kind]
                common = own.get("common_cause", 0)
                waiting = len(state) if shared else len(state & set(members))
                moves[place, number[state | set(members)]] += common / own["mtbf"]
                for name in members:
                    if name in state:
                        served = min((shared or own.get("crews", waiting)) / waiting, 1)
                        moves[place, number[state - {name}]] += served / own["mttr"]
                    else:
                        moves[place, number[state | {name}]] += (1 - common) / own["mtbf"]
        np.fill_diagonal(moves, 0)
        self.outage_rates = ~self.down * (moves @ self.down)
        self.generator = moves - np.diag(moves.sum(axis=1))

    def at(self, time):
        return expm(self.generator * time)[0]

    def mean(self, start, stop):
        size = len(self.states)
        block = np.block([[self.generator, np.eye(size)], [np.zeros((size, 2 * size))]])
        return (expm(block * stop) - expm(block * start))[0, size:] / (stop - start)

    def long_run(self):
        balance = np.vstack([np.ones(len(self.states)), self.generator.T[1:]])
        return np.linalg.solve(balance, np.eye(len(self.states))[0])


class Tested(States):
    """``given[type]`` is (rate, interval, common share). A test mends at once. The means are over the ``period``."""

    def __init__(self, system, given, period):
        super().__init__(system)
        edges = np.unique(np.concatenate([np.arange(0, period + 1, own[1]) for own in given.values()]))
        nodes, weights = np.polynomial.legendre.leggauss(12)
        times = (edges[:-1, None] + np.outer(np.diff(edges), nodes + 1) / 2).ravel()
        weights = np.outer(np.diff(edges), weights).ravel() / 2 / period
        joint = np.ones((len(self.states), len(times)))
        rates = np.zeros(len(self.states))
        for kind, members in system.types.items():
            rate, interval, common = given[kind]
            alone, together = (-np.expm1(-share * rate * (times % interval)) for share in (1 - common, common))
            for place, state in enumerate(self.states):
                failed = len(state & set(members))
                apart = (1 - together) * alone**failed * (1 - alone) ** (len(members) - failed)
                joint[place] *= apart + together * (failed == len(members))
                rates[place] += rate * common * self.is_down[state | set(members)]
                rates[place] += rate * (1 - common) * sum(self.is_down[state | {name}] for name in members)
        self.probabilities = joint @ weights
        self.frequency = self.probabilities @ (rates * ~self.down)
