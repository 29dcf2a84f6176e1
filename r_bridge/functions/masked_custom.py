"""Inference from masked lifetimes with the user's own distribution and samplers.

The user's functions serve one system at a time. Those from R arrive with that loop already around them, marked
``for_all_systems``, so that an iteration crosses between the languages three times and not hundreds.
"""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

import survsig as ss
from r_bridge.functions import for_r
from r_bridge.functions.arguments import count
from r_bridge.functions.masked import candidates, exchangeable_result, sampled_order, shared_result
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing
from survsig.inference.masked import masked_posterior
from survsig.inference.parameters import Values
from survsig.inference.topologies import Topologies
from survsig.util.arrays import Floats, Ints
from survsig.util.checks import flat_numbers, generator

if TYPE_CHECKING:
    import pandas as pd

Callback = Callable[..., Any]
_HYPER = "hyperparameter "


@for_r
def maskedInferenceIIDCustom(
    t: Any,
    signature: Any,
    cdfComp: Callback,
    pdfComp: Callback | None,
    rParmGivenData: Callback,
    rCompGivenParm: Callback,
    startParm: Any,
    iter: int,
    *args: Any,
    rng: Any = None,
    **keywords: Any,
) -> "pd.DataFrame":
    """``iter`` draws of the parameters, which the functions get as a dict, followed by ``args`` and ``keywords``.

    cdfComp(y, parameters), rCompGivenParm(parameters, t, censoring), rParmGivenData(y)
        ``censoring`` is -1, 0 or 1 for each component: it failed before, at or after t. ``pdfComp`` is not needed.
    """
    start = _named(startParm, None, "startParm")
    user = _User(cdfComp, rCompGivenParm, rParmGivenData, list(start), args, keywords)

    def draw(lives: Floats, *_: Any) -> Values:
        return _named(user.parameters(lives.ravel()), list(start), "what rParmGivenData returns")

    found, is_list = user.sampled(t, signature, draw, start, iter, rng)
    return shared_result(found, is_list, {name: drawn[0] for name, drawn in found.draws.items()})


@for_r
def maskedInferenceEXCHCustom(
    t: Any,
    signature: Any,
    cdfComp: Callback,
    pdfComp: Callback | None,
    rParmGivenData: Callback,
    rCompGivenParm: Callback,
    startCompParm: Any,
    startHypParm: Any,
    iter: int,
    *args: Any,
    rng: Any = None,
    **keywords: Any,
) -> dict[str, Any]:
    """As `maskedInferenceIIDCustom`, but each system has its own parameters, listed in the order of ``t``.

    ``rParmGivenData`` gets a row of lives for each system, and returns the hyperparameters and then that list.
    """
    order = sampled_order(t)
    hyper = list(_named(startHypParm, None, "startHypParm"))
    own = list(_named(_one_each(startCompParm, len(order), "startCompParm")[0], None, "startCompParm"))
    user = _User(cdfComp, rCompGivenParm, rParmGivenData, own, args, keywords)

    def joined(shared: Any, each: Any, what: str) -> Values:
        rows = [list(_named(entry, own, what).values()) for entry in _one_each(each, len(order), what)]
        values: Values = dict(zip(own, np.array(rows)[order].T, strict=True))
        return values | {_HYPER + name: value for name, value in _named(shared, hyper, what).items()}

    def draw(lives: Floats, *_: Any) -> Values:
        drawn = _entries(user.parameters(lives[np.argsort(order)]))
        if len(drawn) != 2:
            raise InputError("rParmGivenData must return a list of two: the hyperparameters, and each system's own")
        return joined(drawn[0], drawn[1], "what rParmGivenData returns")

    found, is_list = user.sampled(t, signature, draw, joined(startHypParm, startCompParm, "startCompParm"), iter, rng)
    shared = {name: found.draws[_HYPER + name][0] for name in hyper}
    return exchangeable_result(found, is_list, {name: found.system_draws[name][0] for name in own}, shared, t)


class _User:
    def __init__(
        self, cdf: Callback, lives: Callback, draw: Callback, names: list[str], args: Any, keywords: Any
    ) -> None:
        given = {"cdfComp": cdf, "rCompGivenParm": lives, "rParmGivenData": draw}
        if wrong := [name for name, function in given.items() if not callable(function)]:
            raise InputError(f"{listing(wrong)} must be a function")
        self._cdf, self._lives, self.parameters = (_with_extras(one, args, keywords) for one in given.values())
        self._names = names
        self._has_loops = getattr(lives, "for_all_systems", False)

    def sampled(
        self, t: Any, signature: Any, draw: Callback, start: Values, draws: Any, rng: Any
    ) -> tuple[ss.MaskedPosterior, bool]:
        """Every round is kept, and as in ReliabilityTheory it is for the user to judge the chain."""
        signatures, is_list = candidates(signature)
        job = Job()
        sampler = ss.CustomSampler(self._failed, self._components, draw, start, warmup=0)
        shape = 1, count(draws, "iter", 1)
        return masked_posterior(t, Topologies(signatures, None, job), sampler, shape, generator(rng), job), is_list

    def _of(self, parameters: Values, system: Any = ...) -> Values:
        return {
            name: parameters[name][system] if np.ndim(parameters[name]) else parameters[name] for name in self._names
        }

    def _failed(self, times: Floats, parameters: Values) -> Any:
        if self._has_loops or not np.ndim(parameters[self._names[0]]):
            return flat_numbers(self._cdf(times, self._of(parameters)), "what cdfComp returns")
        return np.ravel([self._cdf(time, self._of(parameters, system)) for system, time in enumerate(times)])

    def _components(self, parameters: Values, times: Floats, censoring: Ints, _: Any) -> Any:
        if self._has_loops:
            return self._lives(self._of(parameters), times, censoring.astype(float))
        return [self._lives(self._of(parameters, system), time, censoring[system]) for system, time in enumerate(times)]


def _with_extras(function: Callback, args: Any, keywords: Any) -> Callback:
    return lambda *own: function(*own, *args, **keywords)


def _entries(given: Any) -> list[Any]:
    if isinstance(given, Mapping):
        return list(given.values())
    return list(given) if isinstance(given, list | tuple) else []


def _one_each(given: Any, systems: int, what: str) -> list[Any]:
    if len(entries := _entries(given)) != systems or not entries:
        raise InputError(f"{what} needs a list with the parameters of each of the {systems} systems")
    return entries


def _named(given: Any, names: list[str] | None, what: str) -> Values:
    """By name where the names are the expected ones, and otherwise by position."""
    labels = [str(label) for label in given.keys()] if hasattr(given, "keys") else []  # noqa: SIM118
    entries = [np.ravel(value) for _, value in given.items()] if isinstance(given, Mapping) else None
    values = flat_numbers(np.ravel(given) if entries is None else np.concatenate([[], *entries]), what)
    if names is None:
        names = labels or [f"V{place + 1}" for place in range(len(values))]
    if len(values) != len(set(names)) or not names:
        raise InputError(f"{what} has {len(values)} values for the parameters {listing(names)}: give one for each")
    found = dict(zip(labels if sorted(labels) == sorted(names) else names, values, strict=True))
    return {name: found[name] for name in names}
