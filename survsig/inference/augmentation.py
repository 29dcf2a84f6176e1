"""Data augmentation with the user's own distribution and sampler (Aslett, 2012).

Each round draws the topology given the parameters, then how many components had failed in each system, then the
components' lives, and then the parameters given those lives.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing
from survsig.inference.masked_likelihood import choices
from survsig.inference.observations import Observations
from survsig.inference.parameters import Values
from survsig.inference.topologies import Topologies
from survsig.signature.cells import rise
from survsig.util.arrays import Floats, Ints
from survsig.util.checks import whole_number

# A life that is drawn by inversion may land this share of the time on the wrong side of it.
_SLACK = 1e-6


class CustomSampler:
    """Any lifetime of one type of component, given by three functions that each serve all the systems at once.

    cdf(times, parameters)
        The probability that a component has failed by each system's time.
    draw_components(parameters, times, censoring, rng)
        Lives ``[system, component]``: before the system's time where ``censoring`` is -1, at it where that is 0, and
        after it where that is 1.
    draw_parameters(lives, parameters, rng)
        A draw from the posterior given these lives, or a Markov step from the current ``parameters`` that keeps it.
    start
        The parameters by name. Each is one number, or in a hierarchical model may be an array with one for each system.
    warmup
        The number of rounds left out at the start of each chain.
    """

    def __init__(
        self,
        cdf: Callable[[Floats, Values], Any],
        draw_components: Callable[[Values, Floats, Ints, np.random.Generator], Any],
        draw_parameters: Callable[[Floats, Values, np.random.Generator], Any],
        start: Mapping[str, Any],
        *,
        warmup: int = 500,
    ) -> None:
        functions = {"cdf": cdf, "draw_components": draw_components, "draw_parameters": draw_parameters}
        if wrong := [name for name, function in functions.items() if not callable(function)]:
            raise InputError(f"{listing(wrong)} must be a function")
        if not isinstance(start, Mapping) or not start:
            raise InputError(f"start={start!r:.60} must map the name of each parameter to its first value")
        self._cdf = cdf
        self._draw_components = draw_components
        self._draw_parameters = draw_parameters
        self._start = {name: _numbers(value, f"start[{name!r}]", None) for name, value in start.items()}
        self._warmup = whole_number(warmup, "warmup", 0)

    def __repr__(self) -> str:
        return f"<CustomSampler of {listing(self._start)}>"

    def _failed(self, times: Floats, parameters: Values) -> Floats:
        failed: Floats = _numbers(self._cdf(times.copy(), parameters), "the cdf", times.shape)
        if len(wrong := np.flatnonzero((failed < 0) | (failed > 1))):
            raise InputError(f"the cdf is {failed[wrong[0]]:g} at {times[wrong[0]]:g}: give a probability from 0 to 1")
        return failed

    def _next(self, parameters: Values, times: Floats, censoring: Ints, rng: np.random.Generator) -> Values:
        drawn = self._draw_components(parameters, times.copy(), censoring, rng)
        lives = _numbers(drawn, "the draw of the components' lives", censoring.shape)
        past = lives - times[:, None]
        if len(wrong := np.argwhere(np.where(censoring, -censoring * past, abs(past)) > _SLACK * times[:, None])):
            cell = tuple(wrong[0])
            raise InputError(
                f"a component's life was drawn as {lives[cell]:g} for the time {times[cell[0]]:g} and the censoring "
                f"{censoring[cell]}: -1 asks for an earlier life, 0 for that time and 1 for a later life"
            )
        new = self._draw_parameters(lives, parameters, rng)
        if not isinstance(new, Mapping) or set(new) != set(parameters):
            raise InputError(f"the parameters were drawn as {new!r:.60}: give a mapping with {listing(parameters)}")
        return {name: _numbers(new[name], f"the draw of {name!r}", np.shape(old)) for name, old in parameters.items()}


class Rounds(NamedTuple):
    """All chains in a row: ``values[name][draw, ...]``, ``probabilities[draw, topology]`` and the topologies."""

    values: dict[str, Floats]
    probabilities: Floats
    topologies: Ints


def augmented_rounds(
    sampler: CustomSampler,
    data: Observations,
    topologies: Topologies,
    shape: tuple[int, int],
    rng: np.random.Generator,
    job: Job,
) -> Rounds:
    if any(len(signature.types) > 1 for signature in topologies.signatures) or len(topologies.types) > 1:
        raise InputError(f"a CustomSampler serves one type, and there are {listing(topologies.types)}: give Priors")
    for name, value in sampler._start.items():
        if np.shape(value) not in ((), data.times.shape):
            raise InputError(f"{name!r} starts with {np.size(value)} values for {len(data.times)} systems")
    chains, draws = shape
    distributions = _FailedCounts(topologies, data)
    kept = []
    length = sampler._warmup + draws
    for step in job.track(range(chains * length), chains * length, "Sampling"):
        if step % length == 0:
            parameters = {name: np.copy(value)[()] for name, value in sampler._start.items()}
        probabilities, chosen, censoring = distributions.draw(sampler._failed(data.times, parameters), rng)
        parameters = sampler._next(parameters, data.times, censoring, rng)
        if step % length >= sampler._warmup:
            kept.append(({name: np.copy(value) for name, value in parameters.items()}, probabilities, chosen))
    values, all_probabilities, all_chosen = zip(*kept, strict=True)
    by_name = {name: np.array([drawn[name] for drawn in values]) for name in sampler._start}
    return Rounds(by_name, np.array(all_probabilities), np.array(all_chosen))


class _FailedCounts:
    """The distribution of how many components failed before each system's time. The density there cancels."""

    def __init__(self, topologies: Topologies, data: Observations) -> None:
        from scipy import special

        self._log_prior = topologies.log_prior
        self._sizes = [one.sizes[0] for one in topologies.signatures]
        self._counts = np.arange(max(self._sizes) + 1)
        self._is_failed = np.arange(len(data.times)) < data.failures
        tables = np.zeros((len(self._sizes), 2, len(self._counts)))
        for table, size, signature in zip(tables, self._sizes, topologies.signatures, strict=True):
            table[0, : size + 1] = signature.values[::-1]
            table[1, :size] = size * rise(signature.values, signature.failure, 0)[::-1]
        # All of these are [topology, system, count].
        free = (np.array(self._sizes)[:, None] - self._is_failed)[..., None]
        self._working = (free - self._counts).clip(min=0)
        ways = special.gammaln(free + 1) - special.gammaln(self._counts + 1) - special.gammaln(self._working + 1)
        with np.errstate(divide="ignore"):
            self._logs = np.log(tables[:, self._is_failed.astype(int)]) + ways

    def draw(self, failed: Floats, rng: np.random.Generator) -> tuple[Floats, int, Ints]:
        """The probability of each topology, the one drawn, and ``censoring[system, component]``."""
        inside = failed.clip(1e-300, 1 - 1e-16)[:, None]  # a poor start must not stop the chain
        logs = self._logs + self._counts * np.log(inside) + self._working * np.log1p(-inside)
        highest = logs.max(axis=2, keepdims=True)
        weights = np.exp(logs - highest)
        totals = (np.log(weights.sum(axis=2)) + highest[..., 0]).sum(axis=1) + self._log_prior
        probabilities = np.exp(totals - totals.max())
        chosen = int(choices(probabilities, rng))
        ranks = np.arange(self._sizes[chosen]) - choices(weights[chosen], rng)[:, None]
        return (
            probabilities / probabilities.sum(),
            chosen,
            np.where(self._is_failed[:, None] | (ranks != 0), np.sign(ranks), 1),
        )


def _numbers(given: Any, what: str, shape: tuple[int, ...] | None) -> Any:
    try:
        values = np.array(given, float)
    except (TypeError, ValueError):
        raise InputError(f"{what} is {given!r:.60}: give numbers") from None
    if shape == () and values.size == 1:
        values = values.reshape(())
    if shape is not None and values.shape != shape:
        raise InputError(f"{what} has the shape {values.shape}, where {shape} is needed")
    if not np.isfinite(values).all():
        raise InputError(f"{what} holds {values[~np.isfinite(values)][0]}: give finite numbers")
    return values[()]
