"""Simulation by the signature (Feng, Patelli, Beer and Coolen, 2016, section 3.3)."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from survsig.analysis.band import Band
from survsig.analysis.prediction import Prediction, Structure
from survsig.analysis.reliability import given_or_default
from survsig.arrays import Flags, Floats, Ints, read_only
from survsig.checks import generator, whole_number
from survsig.components.model import Model
from survsig.engine.diagram import WORKS
from survsig.engine.job import Job
from survsig.errors import InputError
from survsig.structure.system import System

_BATCH_CELLS = 2**21


class Simulation(Band):
    """Estimated bounds, with their standard errors. Made by `simulate`."""

    def __init__(self, times: Floats, bounds: Floats, errors: Floats) -> None:
        super().__init__(times, bounds)
        self._errors = read_only(errors)

    @property
    def lower_error(self) -> Floats:
        return self._errors[0, :]

    @property
    def upper_error(self) -> Floats:
        return self._errors[1, :]

    @property
    def standard_error(self) -> Floats:
        """Of `sf`."""
        self._require_one("standard_error", "lower_error and upper_error")
        return self.lower_error

    def _columns(self) -> dict[str, Floats]:
        return {**super()._columns(), "lower_error": self.lower_error, "upper_error": self.upper_error}


def simulate(
    structure: Structure,
    models: Any,
    times: Any = None,
    *,
    samples: int = 10_000,
    members: int = 50,
    rng: Any = None,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> Simulation:
    """Estimate the curve: draw the components' lives ``samples`` times, and average the signature along each history.

    The outer loop tries this many ``members`` of each imprecise model, the corners of its ranges first, and keeps the
    worst and the best at each time. It can miss an extreme inside the ranges; `reliability` does not.
    """
    samples, members = whole_number(samples, "samples", 2), whole_number(members, "members", 2)
    prediction, source = Prediction(structure, models, Job(memory, progress)), generator(rng)
    checked = given_or_default(times, prediction)
    chosen = [_extreme_members(model._members(members, source), checked) for model in prediction.models]
    sums, squares = np.zeros((2, 2, 2, len(checked)))
    step = max(_BATCH_CELLS // (len(checked) * len(chosen) + max(prediction.sizes) + 1), 1)
    for start in prediction.job.track(range(0, samples, step), -(-samples // step), "Simulating"):
        systems, seeds = min(step, samples - start), source.integers(2**63, size=len(chosen))
        counts = [
            _counts(*own, checked, systems, size, seed)
            for own, size, seed in zip(chosen, prediction.sizes, seeds, strict=True)
        ]
        for end in (0, 1):
            outcomes = np.array([table[tuple(own[end] for own in counts)] for table in prediction.tables(bool(end))])
            sums[end] += outcomes.sum(axis=1)
            squares[end] += (outcomes**2).sum(axis=1)
    means = sums / samples
    spreads = (squares / samples - means**2).clip(min=0)
    variances = np.where(means[:, 0] < 0.5, spreads[:, 0], spreads[:, 1])
    # Seeing no spread does not show that there is none.
    return Simulation(checked, means, np.maximum(np.sqrt(variances / (samples - 1)), 1 / samples))


def _extreme_members(members: Sequence[Model], times: Floats) -> tuple[Sequence[Model], Ints]:
    """The members, and ``[end, time]``: which of them keeps the fewest components working, and the most."""
    working = np.array([member._chances(times, False)[1] for member in members])
    return members, np.array([working.argmin(axis=0), working.argmax(axis=0)])


def _counts(members: Sequence[Model], choices: Ints, times: Floats, systems: int, size: int, seed: int) -> Ints:
    """``[end, system, time]``. All members use the same random numbers, so that their differences are not noise."""
    counts = np.empty((2, systems, len(times)), np.int64)
    for choice in np.unique(choices):
        drawn = members[choice]._sample_counts(times, systems, size, np.random.default_rng(seed))
        np.copyto(counts, drawn, where=(choices == choice)[:, None])
    return counts


def sample_lifetimes(
    structure: Structure,
    models: Any,
    size: int,
    *,
    rng: Any = None,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> Floats:
    """Draw the lives of ``size`` separate systems. A system that never fails gives infinity."""
    size, source = whole_number(size, "size", 0), generator(rng)
    prediction = Prediction(structure, models, Job(memory, progress))
    prediction.require_monotone("sample_lifetimes")
    if not prediction.is_precise:
        raise InputError("sample_lifetimes needs precise models and an exact signature: simulate takes any")
    step = max(_BATCH_CELLS // (sum(prediction.sizes) + 1), 1)
    batches = (_lifetimes(prediction, min(step, size - start), source) for start in range(0, size, step))
    return np.concatenate([np.empty(0), *batches])


def _lifetimes(prediction: Prediction, systems: int, rng: np.random.Generator) -> Floats:
    lives = [model._sample_lives(systems, n, rng) for model, n in zip(prediction.models, prediction.sizes, strict=True)]
    works = _working_test(prediction, lives, rng)
    # The system fails at the start, at one of its components' failures, or never.
    moments = np.sort(np.column_stack([np.zeros(systems), *lives, np.full(systems, np.inf)]))
    early, late = np.full(systems, -1), np.full(systems, moments.shape[1] - 1)
    while (is_open := late - early > 1).any():
        middle = (early + late) // 2
        survives = works(np.take_along_axis(moments, middle[:, None], axis=1))
        early, late = np.where(is_open & survives, middle, early), np.where(is_open & ~survives, middle, late)
    return np.asarray(moments[np.arange(systems), late])


def _working_test(prediction: Prediction, lives: list[Floats], rng: np.random.Generator) -> Callable[[Floats], Flags]:
    """Tells for a column of times whether each system still works."""
    if not isinstance(system := prediction.structure, System):
        failure, levels = prediction.tables(False)[0], rng.random(len(lives[0]))
        return lambda times: failure[tuple((own > times).sum(axis=1) for own in lives)] <= levels
    diagram, by_component = system._compiled.diagram(prediction.job), np.empty((sum(prediction.sizes), len(lives[0])))
    by_component[np.argsort(system._roster.component_types, kind="stable")] = np.hstack(lives).T

    def works(times: Floats) -> Flags:
        nodes = np.full(len(times), diagram.root)
        for component, level in zip(diagram.order, diagram.levels, strict=True):
            nodes = level[nodes, (by_component[component] > times[:, 0]).view(np.int8)]
        return np.asarray(nodes == WORKS)

    return works
