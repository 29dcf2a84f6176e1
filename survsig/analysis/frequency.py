"""How often a binary system fails: the rate at which its components fail while they are critical.

With ranges this is not monotone in any parameter: a faster repair gives fewer outages of a redundant system, and more
of a series. But it is a sum of products of rates, probabilities of failure and probabilities of working. Taking each
of these at its own highest, or lowest, gives a bound.
"""

from typing import TYPE_CHECKING

import numpy as np

from survsig.analysis.contraction import averages
from survsig.analysis.grouped import grouped_diagram, groups_of, precise_counts
from survsig.components.model import AtTrials, Model
from survsig.components.service.proof_inputs import constant_rates
from survsig.errors import InputError
from survsig.signature.cells import rise
from survsig.util.arrays import Floats

if TYPE_CHECKING:
    from survsig.analysis.system_evaluator import SystemEvaluator


def failure_frequency(evaluator: "SystemEvaluator", times: Floats, upper: bool) -> Floats:
    """No lower than the truth if ``upper``, and otherwise no higher."""
    evaluator.require_monotone("the frequency of outages")
    signature = evaluator.given_signature
    if not evaluator.has_known_structure or (signature is not None and signature.method == "sample"):
        raise InputError("the frequency of outages needs an exact signature, or the system itself")
    if evaluator.is_independent:
        return _of_independent(evaluator, times, upper)
    if not evaluator.has_precise_models:
        raise InputError(
            "the frequency of outages has no sure bounds where ranges meet crews, common causes or other dependence: "
            "give one value in place of each range"
        )
    if evaluator.is_grouped_on_diagram:
        intensities = {axis: failure_intensity(model, times, size) for axis, model, size in groups_of(evaluator)}
        return grouped_diagram(evaluator).frequency(precise_counts(evaluator, times), intensities, len(times))
    failure, values = evaluator.tables(False)
    frequency = np.zeros(len(times))
    for axis, size in enumerate(evaluator.sizes):
        if size:
            frequency += evaluator.failure_rate(times, axis, rise(values, failure, axis))
    return frequency


def failure_intensity(model: Model, times: Floats, size: int) -> Floats:
    """As `Model._failure_intensity`, for a model in trials too."""
    if isinstance(model, AtTrials):
        distinct, places = np.unique(model.times_of(times), return_inverse=True)
        return failure_intensity(model.model, distinct, size)[places]
    if model._depends_on_time or model._is_restored:
        return model._failure_intensity(times, size)
    return np.zeros((len(times), size))


def _of_independent(evaluator: "SystemEvaluator", times: Floats, upper: bool) -> Floats:
    probabilities = evaluator.component_probabilities(times, False)
    if not evaluator.has_precise_models:
        best = evaluator.component_probabilities(times, True)
        probabilities = np.maximum(probabilities, best) if upper else np.minimum(probabilities, best)
    found: dict[int, Floats] = {}
    rates = np.zeros((len(evaluator.types), len(times)))
    for axis, (name, model) in enumerate(zip(evaluator.types, evaluator.models, strict=True)):
        if evaluator.sizes[axis]:
            if id(model) not in found:
                found[id(model)] = _failure_rate(name, model, times, upper)
            rates[axis] = found[id(model)]
    with np.errstate(invalid="ignore"):  # an infinite density at time 0
        return np.asarray((rates * critical_counts(evaluator, probabilities)).sum(axis=0))


def critical_counts(evaluator: "SystemEvaluator", probabilities: Floats) -> Floats:
    """``[type, time]``: the mean number of critical components, if all are independent."""
    sums = np.zeros((len(probabilities), probabilities.shape[2]))
    if evaluator.is_on_diagram:
        for batch, critical in evaluator.bdd_probability.birnbaum_in_batches(probabilities):
            np.add.at(sums[:, batch], np.array(evaluator.bdd_probability.component_types, np.int64), critical)
        return sums
    failure, values = evaluator.tables(False)
    totals = probabilities.sum(axis=1)  # not 1 for a bound
    for axis, size in enumerate(evaluator.sizes):
        if size:
            others = np.array(evaluator.sizes) - (np.arange(len(sums)) == axis)
            table = rise(values, failure, axis)
            scale = (totals ** others[:, None]).prod(axis=0)
            sums[axis] = size * scale * averages([table], probabilities / np.where(totals > 0, totals, 1)[:, None])[0]
    return sums


def _failure_rate(name: str, model: Model, times: Floats, upper: bool) -> Floats:
    """Of one component, or a bound on it."""
    if isinstance(model, AtTrials):
        distinct, places = np.unique(model.times_of(times), return_inverse=True)
        return _failure_rate(name, model.model, distinct, upper)[places]
    if not (model._depends_on_time or model._is_restored):
        return np.zeros(len(times))
    if model._is_precise:
        try:
            return model._density(times)
        except InputError as error:
            raise InputError(f"the frequency of outages needs the rate of failures of {name!r}: {error}") from None
    # A restored component with an exponential life fails at that rate whenever it works.
    life = getattr(model, "_life", None) if model._is_restored and not model._fits() else None
    if life is None or life._fits() or (rates := constant_rates(life)) is None:
        raise InputError(
            f"the frequency of outages has no sure bounds under the ranges of {name!r}: give one value in place of each"
        )
    return np.asarray(rates[upper] * model._probabilities(times, upper)[1])
