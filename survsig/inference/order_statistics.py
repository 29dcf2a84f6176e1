"""With independent components of one kind, a system's life is one of their order statistics."""

import math
from typing import Any

import numpy as np

from survsig.errors import InputError
from survsig.signature.survival import SurvivalSignature
from survsig.util.arrays import Floats, Ints
from survsig.util.checks import flat_numbers


def exponential_mean_life(signature: SurvivalSignature, rate: Any) -> float:
    """Of one type: while ``l`` components work, the next failure is ``1 / (l * rate)`` away on average.

    >>> exponential_mean_life(SurvivalSignature.from_samaniego([1, 0]), rate=2)
    0.25
    """
    rates = flat_numbers(rate, "rate")
    values = signature.values
    if len(rates) != 1 or not 0 < rates[0] < np.inf:
        raise InputError(f"rate={rate!r:.60} must be one positive number")
    return math.inf if values[0] > 0 else math.fsum(values[1:] / np.arange(1, len(values))) / float(rates[0])


def masked_lives(component_lives: Floats, fatal_ranks: Ints) -> Floats:
    """From ``component_lives[system, component]``, and which failure, counted from 0, ends each system."""
    return np.asarray(np.sort(component_lives, axis=1)[np.arange(len(fatal_ranks)), fatal_ranks])
