"""Mean and simulated lifetimes of systems whose components are all alike."""

from collections.abc import Callable
from typing import Any

import numpy as np

import survsig as ss
from r_bridge.functions import for_r
from r_bridge.functions.arguments import count, number
from r_bridge.functions.signatures import as_network, computeSystemSignature, of_one_type
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.inference.order_statistics import exponential_mean_life, masked_lives
from survsig.util.arrays import Floats
from survsig.util.checks import flat_numbers, generator
from survsig.util.names import is_collection, one_or_many


@for_r
def expectedSystemLifetimeExp(sys: Any, rate: float = 1) -> float:
    """The mean life if the components fail at this constant rate."""
    return exponential_mean_life(ss.survival_signature(of_one_type(sys)), number(rate, "rate", positive=True))


@for_r
def expectedNetworkLifetimeExp(sys: Any, rate: float = 1) -> float:
    """The mean life if the links fail at this constant rate."""
    return expectedSystemLifetimeExp(as_network(sys), rate)


@for_r
def expectedSignatureLifetimeExp(s: Any, rate: float = 1) -> float:
    """The same from Samaniego's signature.

    >>> expectedSignatureLifetimeExp([1, 0], rate=2)
    0.25
    """
    return exponential_mean_life(ss.SurvivalSignature.from_samaniego(s), number(rate, "rate", positive=True))


@for_r
def simulateSystem(
    system: Any, n: int, rdens: Callable[..., Any], *args: Any, rng: Any = None, **keywords: Any
) -> Floats:
    """``n`` lifetimes of a system, of a list of cut sets or of Samaniego's signature.

    ``rdens(count, *args, **keywords)`` draws the components' lives, and ``rng`` which failure is fatal.
    """
    signature = _samaniego(system)
    n = count(n, "n", 0)
    if not callable(rdens):
        raise InputError("rdens must be a function that draws a number of lifetimes, such as rexp")
    Job().require(40 * n * len(signature), "the lives of all the components", "draw fewer at once")
    if callable(rng):  # R's own sample, so that a seed gives what it gives in ReliabilityTheory
        ranks = flat_numbers(rng(signature, n), "the ranks").astype(np.int64) - 1
    else:
        ranks = generator(rng).choice(len(signature), n, p=signature)
    lives = flat_numbers(rdens(n * len(signature), *args, **keywords), "what rdens draws")
    if len(lives) != n * len(signature) or np.isnan(lives).any():
        found = f"{len(lives)}, of which {np.isnan(lives).sum()} are NA"
        raise InputError(f"rdens was asked for {n * len(signature)} lifetimes, and gave {found}: check its arguments")
    return masked_lives(lives.reshape(n, len(signature)), ranks)


def _samaniego(system: Any) -> Floats:
    if isinstance(system, dict):
        raise InputError("system is a named list: give a system, a plain list of cut sets, or a signature")
    if isinstance(system, list | tuple) and any(map(is_collection, system)):
        return computeSystemSignature(ss.System.from_cut_sets(map(one_or_many, system)))
    if isinstance(system, ss.System) or hasattr(system, "get_edgelist"):
        return computeSystemSignature(system)
    return ss.SurvivalSignature.from_samaniego(system).samaniego()
