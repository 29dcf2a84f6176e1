"""Credible bands: where the system's true reliability lies, by the posteriors of its models."""

from typing import Any

import numpy as np

from survsig.analysis.confidence.limits import Confidence
from survsig.analysis.evaluator import Evaluator
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.errors import warn
from survsig.util.arrays import Floats
from survsig.util.checks import generator, tail_of, whole_number

_DEFAULT_LEVEL, _LEAST_DRAWS_IN_A_TAIL = 0.9, 5


def credible_bounds(whole: Evaluator, times: Floats, level: Any, samples: Any, rng: Any) -> Floats:
    """``[end, state, time]``. A sampled or learned signature is taken at its confidence limits of the same level."""
    if (evaluator := whole.binary) is None:
        whole.refuse("has no credible band, which is drawn from each type's posterior at one time: use confidence_band")
    asked, level = level, _DEFAULT_LEVEL if level is None else level
    tail = tail_of(level)
    samples = whole_number(samples, "samples", int(_LEAST_DRAWS_IN_A_TAIL / tail))
    errors = Confidence(evaluator, None)
    if errors.sources:
        evaluator = Confidence(evaluator, level).widened.binary or evaluator
    elif asked is not None and not errors.predictive_types:
        warn(f"level={asked!r} has no effect, as no model here has a posterior: they are taken as exact")
    seeds = _seeds(evaluator, generator(rng))

    def drawn_outcomes(time: float, upper: bool) -> Floats:
        # The same random numbers at every time keep the band smooth.
        pairs = zip(evaluator.models, map(generator, seeds), strict=True)
        drawn = [model._sample_probabilities(time, samples, upper, source) for model, source in pairs]
        return evaluator.outcomes(np.array(drawn), upper)

    bounds = np.empty((2, 2, len(times)))
    for place, time in enumerate(times):
        worst = drawn_outcomes(time, False)
        best = worst if evaluator.is_precise and not evaluator.fits else drawn_outcomes(time, True)
        for end, (outcomes, share) in enumerate([(worst, tail), (best, 1 - tail)]):
            bounds[end, :, place] = np.quantile(outcomes[0], 1 - share), np.quantile(outcomes[1], share)
    return bounds


def _seeds(evaluator: SystemEvaluator, rng: np.random.Generator) -> list[int]:
    """One for each type. Types that are fitted to the same data share theirs."""
    seeds = rng.integers(2**63, size=len(evaluator.models)).tolist()
    by_evidence: dict[bytes, int] = {}
    for place, model in enumerate(evaluator.models):
        for use in model._fits()[:1]:
            seeds[place] = by_evidence.setdefault(use.fit._evidence, seeds[place])
    return list(seeds)
