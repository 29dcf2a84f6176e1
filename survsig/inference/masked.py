"""Inference from the lifetimes of systems, where it is not known which components failed."""

from functools import partial
from typing import Any, NoReturn

import numpy as np

from survsig.components.posterior import Posterior
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing, warn
from survsig.inference.augmentation import CustomSampler, augmented_rounds
from survsig.inference.chains import run_chains
from survsig.inference.masked_likelihood import MaskedLikelihood
from survsig.inference.masked_posterior import TOPOLOGY, MaskedPosterior, Sample
from survsig.inference.observations import observations
from survsig.inference.parameters import Parameters, Values
from survsig.inference.topologies import Topologies
from survsig.util.arrays import Floats
from survsig.util.checks import generator, whole_number

_LEAST_DRAWS_TO_JUDGE = 500
_LEAST_EFFECTIVE_SIZE = 100
_MOST_R_HAT = 1.05
_MOST_PRIOR_SCORE = 4
_RESERVED = ("chain", "draw", TOPOLOGY)


def infer_masked(
    data: Any,
    structure: Any,
    priors: Any,
    *,
    topology_prior: Any = None,
    draws: int = 2000,
    chains: int = 4,
    rng: Any = None,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> MaskedPosterior:
    """Sample the posterior of the components' parameters, and of the topology, from the lifetimes of whole systems.

    data
        A `Lifetimes`, or a list of failure times.
    structure
        A System, a signature or Samaniego's vector; or a list or a mapping of them, of which all the systems have one.
    priors
        A mapping from each type to its `Prior`, or one that each type starts from; or a `CustomSampler`.
    topology_prior
        A weight for each candidate. By default they are equal.

    >>> from scipy import stats
    >>> from survsig import Prior
    >>> found = infer_masked([0.2, 0.3, 0.5], [1, 0], Prior("exponential", rate=stats.gamma(3)), rng=0)
    >>> print(found.draws["rate"].mean().round(1))  # two in series: a gamma posterior, of shape 3 + 3 and rate 1 + 2
    2.0
    """
    shape = whole_number(chains, "chains", 1), whole_number(draws, "draws", 1)
    job = Job(memory, progress)
    found = masked_posterior(data, Topologies(structure, topology_prior, job), priors, shape, generator(rng), job)
    if shape[0] * shape[1] >= _LEAST_DRAWS_TO_JUDGE:
        _warn_if_unmixed(found)
    return found


def masked_posterior(
    data: Any, topologies: Topologies, priors: Any, shape: tuple[int, int], rng: np.random.Generator, job: Job
) -> MaskedPosterior:
    sampler = _custom_sample if isinstance(priors, CustomSampler) else _sample
    return MaskedPosterior(sampler(data, topologies, priors, shape, rng, job), topologies, shape[0])


def _sample(
    data: Any, topologies: Topologies, priors: Any, shape: tuple[int, int], rng: np.random.Generator, job: Job
) -> Sample:
    parameters = Parameters(priors, topologies.types)
    observed = observations(data, bool(parameters.varying), job)
    has_finite_density = all(prior._is_by_rate for prior in parameters.priors.values())
    if (observed.times[: observed.failures] == 0).any() and not has_finite_density:
        raise InputError("a system failed at time 0, where a density may be infinite: correct that time")
    per_draw = len(observed.times) * len(parameters.varying) + len(topologies.labels) + 25 * len(parameters.unknown)
    _require_room(parameters.unknown, per_draw, shape, job)
    likelihood = MaskedLikelihood(observed, topologies, parameters)
    scores, seeds = run_chains(likelihood, *shape, rng, job)
    probabilities, chosen, own = likelihood.completed(scores, seeds, rng)
    for name, score in zip(parameters.unknown, np.abs(np.median(scores, axis=0)), strict=True):
        if score > _MOST_PRIOR_SCORE:
            warn(f"the data push {name} {score:.0f} standard deviations into its prior's tail: check the units")
    shared = parameters.from_scores(scores)
    new = parameters.for_new_systems(shared, rng)
    values = {name: shared[name] for name in parameters.unknown} | own
    return Sample(
        values,
        chosen,
        probabilities,
        partial(_new_probabilities, parameters, new, len(chosen)),
        partial(_model, parameters, new),
    )


def _new_probabilities(parameters: Parameters, values: Values, draws: int, time: float) -> dict[str, Floats]:
    times = np.full(draws, time)
    with np.errstate(all="ignore"):
        return {
            kind: prior._probabilities(times, parameters.of_type(kind, values))
            for kind, prior in parameters.priors.items()
        }


def _model(parameters: Parameters, values: Values, kind: str) -> Posterior:
    return parameters.priors[kind]._posterior(parameters.of_type(kind, values))


def _custom_sample(
    data: Any, topologies: Topologies, sampler: Any, shape: tuple[int, int], rng: np.random.Generator, job: Job
) -> Sample:
    _require_room(sampler._start, sum(map(np.size, sampler._start.values())) + len(topologies.labels) + 50, shape, job)
    values, probabilities, chosen = augmented_rounds(
        sampler, observations(data, True, job), topologies, shape, rng, job
    )
    return Sample(
        values, chosen, probabilities, partial(_custom_probabilities, sampler, values, topologies.types[0]), _no_model
    )


def _custom_probabilities(sampler: CustomSampler, values: Values, kind: str, time: float) -> dict[str, Floats]:
    if any(drawn.ndim > 1 for drawn in values.values()):
        raise InputError("a CustomSampler does not say how a new system gets its own parameters: use a Varying prior")
    each = (dict(zip(values, row, strict=True)) for row in zip(*values.values(), strict=True))
    failed = np.concatenate([sampler._failed(np.array([time]), parameters) for parameters in each])
    return {kind: np.array([failed, 1 - failed])}


def _no_model(kind: str) -> NoReturn:
    raise InputError("a CustomSampler has no family to make a model of: pass its draws to Posterior")


def _require_room(names: Values, per_draw: int, shape: tuple[int, int], job: Job) -> None:
    if clash := [name for name in names if name in _RESERVED]:
        raise InputError(f"the results have a column {listing(clash)} of their own: give the parameter another name")
    job.require(16 * per_draw * shape[0] * shape[1], "keeping the draws", "take fewer")


def _warn_if_unmixed(found: MaskedPosterior) -> None:
    sizes = found.effective_size
    ratios = found.r_hat
    stuck = [name for name, values in found.draws.items() if np.isnan(sizes[name]) and values.shape[1] >= 100]
    if poor := stuck + [name for name in sizes if sizes[name] < _LEAST_EFFECTIVE_SIZE or ratios[name] > _MOST_R_HAT]:
        warn(
            f"the chains have not mixed for {listing(poor)} (effective size {sizes[poor[0]]:.0f}, R-hat "
            f"{ratios[poor[0]]:.2f}): take more draws before you rely on them"
        )
