"""Common-cause shocks over several times.

The hazards that the components have met at the moments cut the scale of hazard into *spans*, in which the shocks arrive
independently. A case also says what a component would meet after its failure, since importance asks what follows if it
is spared.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from survsig.components.independent import cumulative_hazard, rises_between
from survsig.components.mixture import Cases, Exposure, SharedCause
from survsig.components.model import Model
from survsig.components.thinning import summed_by_moment
from survsig.dependence.hazards import state_probabilities
from survsig.util.arrays import Floats, Ints

_CASES_AT_ONCE = 2**16


class FirstCommonShock(SharedCause):
    """These shares of the hazard strike all and one. A case is the span in which all are first struck, if any."""

    def __init__(self, baseline: Model, common: float, own: float) -> None:
        self.baseline = baseline
        self._common = common
        self._own = own

    def cases(self, exposures: Sequence[Exposure]) -> Cases:
        lengths, passed = _spans(exposures)
        shock = np.arange(len(lengths) + 1)
        values = []
        for exposure, own_passed in zip(exposures, passed, strict=True):
            rises = exposure.rises[:, None]
            is_struck = shock < np.append(0, own_passed)[:, None]
            until_struck = np.where(is_struck[1:], np.inf, share_of(self._own, rises))
            # A component that is spared the shock is the only one left, and meets the whole hazard.
            values.append(np.where(is_struck[:-1], rises, until_struck))
        weights = state_probabilities(share_of(self._common, lengths[:, None]))[:, 0]
        return Cases.listed(weights, values)


class FirstStrikes(SharedCause):
    """Shocks of any sizes. A case is, for each component, the span in which it is first struck, if any.

    Nothing less will do in general: shocks that strike just two of three components are no mixture of like components.
    ``counts(size, hazards)`` is ``[hazard, working]``.
    """

    tells_components_apart = True

    def __init__(self, baseline: Model, counts: Callable[[int, Floats], Floats]) -> None:
        self.baseline = baseline
        self._counts = counts

    def cases(self, exposures: Sequence[Exposure]) -> Cases:
        lengths, passed = _spans(exposures)
        strikes = _Strikes(self._set_probabilities(lengths, len(exposures)), passed)
        return Cases(strikes.count, strikes.weights, strikes.rises)

    def _set_probabilities(self, lengths: Floats, size: int) -> Floats:
        """``[span, exposed, struck]``: the probability that, of so many exposed, just one given set is struck."""
        found = np.zeros((len(lengths), size + 1, size + 1))
        found[:, 0, 0] = 1
        for exposed in range(size, 0, -1):
            sets = [float(math.comb(exposed, struck)) for struck in range(exposed + 1)]
            found[:, exposed, : exposed + 1] = self._counts(exposed, lengths)[:, ::-1] / sets
        return found


class _Strikes:
    """The digits of a case's number are the spans in which the components are first struck."""

    def __init__(self, set_probabilities: Floats, passed: Sequence[Ints]) -> None:
        self._set_probabilities = set_probabilities
        self._passed = passed
        # The spans that each component goes through. That number is also its digit for outliving them all.
        self._lasts = np.array([own[-1] for own in passed])
        self.count = math.prod((self._lasts + 1).tolist())

    def weights(self) -> Floats:
        weights = np.ones(self.count)
        for start in range(0, self.count, _CASES_AT_ONCE):
            numbers = np.arange(start, min(start + _CASES_AT_ONCE, self.count))
            firsts = self._first_spans(numbers)
            for span, table in enumerate(self._set_probabilities):
                weights[numbers] *= table[self._exposed_and_struck(firsts, span)]
        return weights

    def rises(self, numbers: Ints) -> list[Floats]:
        firsts = self._first_spans(numbers)
        hazards = np.empty((len(firsts), len(self._set_probabilities), len(numbers)))
        for span, table in enumerate(self._set_probabilities):
            # What one more component would meet, given what befalls the exposed ones.
            further = np.zeros((2, *table.shape))
            further[0, :-1, :-1] = table[1:, 1:]
            further[1, :-1] = table[1:]
            further /= further.sum(axis=0).clip(min=np.finfo(float).tiny)
            if_spared = cumulative_hazard(further)[self._exposed_and_struck(firsts, span)]
            hazards[:, span] = np.where(firsts < span, if_spared, np.where(firsts == span, np.inf, 0))
        return list(map(summed_by_moment, hazards, self._passed))

    def _first_spans(self, numbers: Ints) -> Ints:
        """``[component, case]``."""
        firsts = np.empty((len(self._lasts), len(numbers)), np.int64)
        for own, last in zip(firsts, self._lasts, strict=True):
            numbers, own[:] = np.divmod(numbers, last + 1)
        return firsts

    def _exposed_and_struck(self, firsts: Ints, span: int) -> tuple[Ints, Ints]:
        in_use = firsts[self._lasts > span]
        return (in_use >= span).sum(axis=0), (in_use == span).sum(axis=0)


def _spans(exposures: Sequence[Exposure]) -> tuple[Floats, list[Ints]]:
    """The hazard in each span, and for each exposure how many spans have passed at each of its moments."""
    rises = exposures[0].rises
    if all(np.array_equal(own.rises, rises) for own in exposures):
        # Taken as they are, since a difference would lose the digits of a short span.
        return rises[rises > 0], [(rises > 0).cumsum()] * len(exposures)
    reached = [own.rises.cumsum() for own in exposures]
    ends = np.setdiff1d(np.concatenate(reached), 0)
    return rises_between(ends), [np.searchsorted(ends, own, side="right") for own in reached]


def share_of(share: float, rises: Floats) -> Floats:
    """A share of 0 leaves nothing, even of an infinite hazard."""
    return share * rises if share else np.zeros(rises.shape)
