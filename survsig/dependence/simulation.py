"""The curve of a system whose components interact, by simulation."""

from typing import Any

import numpy as np

from survsig.analysis.binary import Structure
from survsig.analysis.monte_carlo import Averages, batch_sizes
from survsig.analysis.simulation import Simulation
from survsig.analysis.structures import refuse_restored
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.analysis.system_lives import system_lives
from survsig.dependence.interactions import Interactions
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing
from survsig.signature.pooled_systems import refuse_sampled
from survsig.structure.system import System
from survsig.util.arrays import Floats, Ints
from survsig.util.checks import generator, whole_number


def simulate_interactions(
    structure: Structure,
    models: Any,
    times: Any = None,
    *,
    load: Any = None,
    cascade: Any = None,
    samples: int = 10_000,
    rng: Any = None,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> Simulation:
    """Estimate the curve under load sharing and cascading failures. ``models`` hold while all components work.

    load
        For each type, or for all: an exponent ``p``, so that with ``l`` of its ``n`` components left each ages
        ``(n / l) ** p`` times as fast; or a function from a mapping of arrays of the working counts to the speeds.
    cascade
        Maps pairs (failed, other) to the probability that such a failure fails each such other component at once, which
        may spread in turn. Each end is a type or, in a System, a component.

    >>> from scipy import stats
    >>> pair = System.from_formula("s -- a:b -- t")
    >>> found = simulate_interactions(pair, stats.expon(), 1, load=1, rng=0)
    >>> bool(abs(found.sf[0] - 3 * np.exp(-2)) < 4 * found.standard_error[0])
    True
    """
    samples, source = whole_number(samples, "samples", 2), generator(rng)
    refuse_sampled(structure, "simulate_interactions")
    evaluator = SystemEvaluator(structure, models, Job(memory, progress))
    refuse_restored(evaluator, "simulate_interactions")
    imprecise = [name for name, model in zip(evaluator.types, evaluator.models, strict=True) if not model._is_precise]
    if imprecise:
        raise InputError(f"simulate_interactions needs precise models, and that of {listing(imprecise)} is not")
    if isinstance(structure, System):
        evaluator.require_monotone("simulate_interactions on a System, and not on its signature,")
    interactions, checked = Interactions(evaluator, load, cascade), evaluator.times_for(times)
    found = Averages(len(checked))
    batches = batch_sizes(samples, 4 * sum(evaluator.sizes) + len(checked) * (len(evaluator.sizes) + 4))
    for systems in evaluator.job.track(batches, len(batches), "Simulating"):
        pairs = zip(evaluator.models, evaluator.sizes, strict=True)
        lives = np.hstack([model._sample_lives(systems, size, source) for model, size in pairs])
        outcomes = _outcomes(evaluator, interactions.failure_times(lives, checked.max(initial=0), source), checked)
        found.add(outcomes)
    return Simulation(checked, found.means, found.standard_errors)


def _outcomes(evaluator: SystemEvaluator, failed_at: list[Floats], times: Floats) -> Floats:
    """``[end, state, system, time]``. A signature gives probabilities, which vary less than 0 or 1."""
    times = times.clip(max=np.finfo(float).max)
    if isinstance(evaluator.structure, System):
        works = system_lives(evaluator, failed_at, np.zeros(len(failed_at[0])), False)[:, None] > times
        return np.array([[~works, works]], float)
    counts = tuple(_working(own, times) for own in failed_at)
    return np.array([[table[counts] for table in evaluator.tables(upper)] for upper in (False, True)])


def _working(failed_at: Floats, times: Floats) -> Ints:
    return sum((own[:, None] > times for own in failed_at.T), np.zeros((len(failed_at), len(times)), np.int64))
