"""A Markov chain whose state is the whole queue of failed components. It knows nothing of counts or signatures."""

import numpy as np
from scipy.linalg import expm

import survsig as ss

BRIDGE = ss.System.from_formula(
    "s -- a -- b -- t, s -- c -- d -- t, a -- e -- d, c -- e -- b",
    types={"pump": ["a", "c"], "valve": ["b", "d"], "tie": ["e"]},
)
MEANS = {"pump": (40.0, 9.0), "valve": (70.0, 3.0), "tie": (25.0, 14.0)}
URGENCY = ["valve", "tie", "pump"]


def repaired(means):
    return {name: ss.Repaired(mtbf=up, mttr=down) for name, (up, down) in means.items()}


class QueueChain:
    def __init__(self, system, means, crews, queue, served=URGENCY):
        kind = {part: name for name, parts in system.types.items() for part in parts}
        states = [()]
        numbers = {(): 0}
        moves = []
        for state in states:
            waiting = [part for part in state if kind[part] in served]
            for part in kind:
                up, down = means[kind[part]]
                if part not in state:
                    after = (*state, part)
                    rate = 1 / up
                else:
                    after = tuple(other for other in state if other != part)
                    rate = 1 / down
                    if part in waiting:
                        rate *= min(1, crews / len(waiting)) if queue == "even" else waiting.index(part) < crews
                if queue == "even":
                    after = tuple(sorted(after))
                if queue == "priority":
                    after = tuple(sorted(after, key=lambda own: [*served, *means].index(kind[own])))
                if after not in numbers:
                    numbers[after] = len(states)
                    states.append(after)
                moves.append((numbers[state], numbers[after], rate))
        self.rates = np.zeros((len(states), len(states)))
        for before, after, rate in moves:
            self.rates[before, after] += rate
            self.rates[before, before] -= rate
        self.down = np.array([not system.evaluate(failed=state) for state in states])

    def at(self, time):
        if time < np.inf:
            return expm(self.rates * time)[0]
        equations = self.rates.T.copy()
        equations[0] = 1
        return np.linalg.solve(equations, np.eye(len(equations))[0])

    def mean(self, start, stop):
        size = len(self.rates)
        joined = np.zeros((size + 1, size + 1))
        joined[:size, :size] = self.rates.T
        joined[:size, size] = self.at(start)
        return expm(joined * (stop - start))[:size, size] / (stop - start)

    def unavailability(self, distribution):
        return distribution[self.down].sum()

    def frequency(self, distribution):
        return (distribution[~self.down] @ self.rates[~self.down][:, self.down]).sum()
