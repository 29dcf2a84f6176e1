"""Classes of ageing, from the cumulative hazard ``H = -log S`` (Barlow and Proschan, 1975)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from survsig.analysis.curve import Curve
from survsig.components.independent import cumulative_hazard
from survsig.components.models import as_model
from survsig.errors import InputError
from survsig.numerics.quantiles import quantiles
from survsig.util.arrays import Floats

_TOLERANCE = 1e-9
_PROBABILITIES = np.unique([*(1 / (1 + np.exp(np.linspace(-27, 23, 200)))), *np.linspace(0.005, 0.995, 199)])
_LARGEST_HAZARD = 600
_EVERY_NTH_IN_PAIRS = 3


@dataclass(frozen=True)
class Ageing:
    """IFR implies IFRA, which implies NBU, and likewise for the duals. Only the exponential is in all six."""

    ifr: bool
    ifra: bool
    nbu: bool
    dfr: bool
    dfra: bool
    nwu: bool


def ageing(lifetime: Any) -> Ageing:
    """Check a distribution, or the lifetime behind a system's `Curve`, at about 600 times across its whole range.

    A False has a counterexample. A True means that none was found, to nine digits.

    >>> from scipy import stats
    >>> ageing(stats.weibull_min(2))
    Ageing(ifr=True, ifra=True, nbu=True, dfr=False, dfra=False, nwu=False)
    """
    probabilities = _probabilities_of(lifetime)
    times = quantiles(probabilities, _PROBABILITIES)
    times = np.unique(times[(times > 0) & (times < np.inf)])
    if not len(times):
        raise InputError("ageing needs a lifetime, and this model does not change with time")
    evenly_spaced = np.linspace(0, times[-1], 200)
    far_out = times[-1] * np.array([2, 10])
    times = np.unique([0, *times, *evenly_spaced, *far_out])
    hazards = cumulative_hazard(probabilities(times))
    # Past its underflow a hazard is unknown; at the end of a bounded life it is truly infinite, which rules out duals.
    just_past_the_end = times[-3:-2] * (1 + 1e-3)
    is_bounded = bool(np.isinf(cumulative_hazard(probabilities(just_past_the_end)))[0])
    times = times[hazards < _LARGEST_HAZARD]
    hazards = hazards[hazards < _LARGEST_HAZARD]

    rises = hazards[2:] - hazards[:-2]
    spans = times[2:] - times[:-2]
    chords = hazards[:-2] + rises * np.diff(times)[:-1] / spans
    few = times[::_EVERY_NTH_IN_PAIRS]
    few_hazards = hazards[::_EVERY_NTH_IN_PAIRS]
    of_sums = cumulative_hazard(probabilities(np.add.outer(few, few).ravel()))
    sums = np.add.outer(few_hazards, few_hazards).ravel()
    is_known = of_sums < _LARGEST_HAZARD
    convex = (hazards[1:-1], chords)
    star_shaped = (hazards[:-1] * times[1:], hazards[1:] * times[:-1])  # H(t) / t rises
    superadditive = (sums[is_known], of_sums[is_known])
    comparisons = [convex, star_shaped, superadditive]
    worsening = [_nowhere_above(small, large) for small, large in comparisons]
    improving = [_nowhere_above(large, small) and not is_bounded for small, large in comparisons]
    # A counterexample to a wider class is one to the narrower classes too.
    ifr, ifra, nbu = (all(worsening[place:]) for place in range(3))
    dfr, dfra, nwu = (all(improving[place:]) for place in range(3))
    return Ageing(ifr, ifra, nbu, dfr, dfra, nwu)


def _nowhere_above(small: Floats, large: Floats) -> bool:
    return bool((small <= large * (1 + _TOLERANCE)).all())


def _probabilities_of(lifetime: Any) -> Callable[[Floats], Floats]:
    if isinstance(lifetime, Curve):
        lifetime._require_one_lifetime("ageing class")
        return partial(lifetime._evaluator.probabilities, upper=False)
    model = as_model(lifetime, "the lifetime")
    if not (model._is_precise and model._has_lifetime):
        raise InputError(f"ageing needs one lifetime distribution, which {model!r} is not: check a fit to the data")
    return partial(model._probabilities, upper=False)
