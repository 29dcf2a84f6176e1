"""The reliability of many designs at once. A design is a row that holds the number of an option for each type."""

import math
from collections.abc import Sequence

import numpy as np

from survsig.analysis.binary import BinaryStructure
from survsig.analysis.contraction import time_batches
from survsig.analysis.extremes import at_extreme
from survsig.components.counts import summing_to_one
from survsig.components.independent import cumulative_hazard
from survsig.components.model import CountDistributions
from survsig.design.options import Option, demands
from survsig.util.arrays import Floats, Ints

# A search of a set of priors, beside one plain evaluation.
_WORK_OF_A_SEARCH = 300


class Designs:
    def __init__(self, binary: BinaryStructure, options: Sequence[Sequence[Option]], time: float) -> None:
        self._binary = binary
        self._times = np.array([time])
        self.job = binary.job
        every = [option.model for own in options for option in own]
        if not all(model._is_precise for model in every):
            binary.require_monotone("an imprecise grade")
        self._is_independent = all(model._is_independent for model in every)
        self.options = [self._undominated(own) if binary.is_monotone else own for own in options]
        self.demands = list(map(demands, self.options))
        self._probabilities: dict[bool, list[Floats]] = {}
        self._menus: dict[bool, list[_Menu]] = {}

    def _undominated(self, options: Sequence[Option]) -> list[Option]:
        """Only independent components are told apart by one number."""
        scores = {}
        for place, option in enumerate(options):
            if option.model._is_independent:
                failed, works = self._of_a_place(option, False)
                scores[place] = (option.cost, option.weight, failed, -works)

        def is_beaten(place: int) -> bool:
            rivals = (score for other, score in scores.items() if (score, other) < (scores[place], place))
            return any(np.less_equal(score, scores[place]).all() for score in rivals)

        return [option for place, option in enumerate(options) if place not in scores or not is_beaten(place)]

    def _of_a_place(self, option: Option, upper: bool) -> Floats:
        logs = -option.copies * cumulative_hazard(option.model._probabilities(self._times, upper)[::-1, 0])
        return np.array([np.exp(logs), -np.expm1(logs)])

    @property
    def work(self) -> float:
        """About how many multiplications one design takes."""
        if self._is_independent and self._binary.system is not None:
            return self._binary.bdd_probability._diagram.nbytes / 2
        searches = not self._is_independent and any(menu.is_open for menu in self._menus_for(False))
        return math.prod(size + 1 for size in self._binary.sizes) * (_WORK_OF_A_SEARCH if searches else 1)

    def totals(self, designs: Ints) -> Floats:
        """``[design, resource]``."""
        return np.asarray(sum(own[choices] for own, choices in zip(self.demands, designs.T, strict=True)))

    def probabilities(self, designs: Ints, upper: bool) -> Floats:
        """``[state, design]``."""
        result = np.empty((2, len(designs)))
        batches = time_batches(len(designs), [4 * size + 4 for size in self._binary.sizes])
        for batch in self.job.track(batches, len(batches), "Trying designs"):
            result[:, batch] = self._of_batch(designs[batch].T, upper)
        return result

    def _of_batch(self, choices: Ints, upper: bool) -> Floats:
        if not self._is_independent:
            distributions = [menu.distributions(own) for menu, own in zip(self._menus_for(upper), choices, strict=True)]
            return summing_to_one(at_extreme(self._binary.tables(upper), distributions, largest=not upper))
        if upper not in self._probabilities:
            by_type = []
            for options in self.options:
                by_type.append(np.transpose([self._of_a_place(option, upper) for option in options]))
            self._probabilities[upper] = by_type
        probabilities = [own[:, chosen] for own, chosen in zip(self._probabilities[upper], choices, strict=True)]
        return self._binary.outcomes(np.array(probabilities), upper)

    def _menus_for(self, upper: bool) -> list["_Menu"]:
        if upper not in self._menus:
            pairs = zip(self.options, self._binary.sizes, strict=True)
            self._menus[upper] = [_Menu(own, size, self._times, upper) for own, size in pairs]
        return self._menus[upper]


class _Menu:
    """For each option of a type, the distributions of how many of its places have a working copy."""

    def __init__(self, options: Sequence[Option], size: int, times: Floats, upper: bool) -> None:
        self._own = [
            option.model._extreme_count_distributions(times, size * option.copies, upper) for option in options
        ]
        self._served = [_places_served(size, option.copies) for option in options]
        dimensions = max(own.low.shape[1] for own in self._own)
        self._low = np.zeros((len(options), dimensions))
        self._high = np.zeros((len(options), dimensions))
        for place, own in enumerate(self._own):
            self._low[place, : own.low.size] = own.low[0]
            self._high[place, : own.low.size] = own.high[0]
        self._fixed = np.vstack([self._at(place, self._low[[place]]) for place in range(len(options))])
        self._open = np.flatnonzero((self._low < self._high).any(axis=1))
        self.is_open = bool(len(self._open))

    def _at(self, option: int, points: Floats) -> Floats:
        own = self._own[option]
        served = self._served[option]
        rows = np.zeros(len(points), np.int64)
        working_copies = own.counts(len(served) - 1, rows, points[:, : own.low.size])
        return working_copies @ served

    def distributions(self, choices: Ints) -> CountDistributions:
        def counts(_: int, rows: Ints, points: Floats) -> Floats:
            found: Floats = self._fixed[choices[rows]]
            for option in self._open:
                if (own := choices[rows] == option).any():
                    found[own] = self._at(int(option), points[own])
            return found

        return CountDistributions(counts, self._low[choices], self._high[choices])


def _places_served(places: int, copies: int) -> Floats:
    """``[working components, places]``: the probability that so many places have one, if they are dealt at random."""
    served = np.zeros((places * copies + 1, places + 1))
    filled = np.arange(places + 1)
    served[0, 0] = 1
    for working in range(places * copies):
        each = served[working] / (places * copies - working)
        served[working + 1] = each * (filled * copies - working).clip(min=0)
        served[working + 1, 1:] += (each * (places - filled) * copies)[:-1]
    return served
