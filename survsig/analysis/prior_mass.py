"""Say when a life comes from a constant prior, and not from the tests.

The same beta prior at every time stands for imagined units that either fail at time 0 or never fail.
"""

import numpy as np

from survsig.analysis.evaluator import Evaluator
from survsig.errors import listing, warn
from survsig.util.arrays import Floats

_REMEDY = "Read the curve within the times tested, or take lives from a parametric model, such as fit or WeibullBayes"


def question_quantiles(evaluator: Evaluator, shares: Floats, times: Floats, upper: bool) -> None:
    """``times`` are the quantiles at these ``shares``, of the upper curve or of the lower."""
    if not (names := _types_with_priors(evaluator)):
        return
    failed_at_start = evaluator.probabilities(np.zeros(1), upper)[0, 0]
    if failed_at_start > 0 and (failed_at_start >= shares / 2).any():
        warn(
            f"the constant prior of {names} has units fail at time 0, so early lives such as B10 are 0, or too short, "
            f"by the prior and not by the tests. {_REMEDY}"
        )
    question_endless(evaluator, times)


def question_endless(evaluator: Evaluator, lives: Floats) -> None:
    """``lives`` are means or quantiles."""
    if np.isinf(lives).any() and (names := _types_with_priors(evaluator)):
        warn(
            f"the constant prior of {names} lets units work for ever, so the mean life and late quantiles are "
            f"infinite by the prior and not by the tests. {_REMEDY}"
        )


def _types_with_priors(evaluator: Evaluator) -> str:
    names = [name for name, model in evaluator.models_in_use() if model._has_pointwise_prior]
    return listing(names) if names else ""
