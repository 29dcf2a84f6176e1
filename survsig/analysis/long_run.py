"""What becomes of each kind of component model in the long run."""

from collections.abc import Sequence

import numpy as np

from survsig.components.model import CountDistributions, Model, repeated_distributions
from survsig.errors import InputError, listing, warn
from survsig.numerics.log_time import END_OF_TIME
from survsig.util.arrays import Floats


def long_run_models(types: Sequence[str], models: Sequence[Model], sizes: Sequence[int]) -> list[Model]:
    """For each type. Types that share a model share its long run."""
    settled: dict[int, Model] = {}
    ended = []
    for name, model, size in zip(types, models, sizes, strict=True):
        has_ended = model._depends_on_time and not model._is_restored
        if has_ended and size and not model._has_lifetime:
            raise InputError(
                f"the model of {name!r} is neither a life nor restored, and so has no long run: ask for given times, "
                "or for the mean over a period"
            )
        if has_ended and size:
            ended.append(name)
        if id(model) not in settled:
            settled[id(model)] = _settled(name, model)
    if ended:
        warn(
            f"the components of {listing(ended)} are never restored, and so count as failed in the long run. Give "
            "them a repair time or a test interval, or ask for the mean over the life of the plant"
        )
    return [settled[id(model)] for model in models]


def _settled(name: str, model: Model) -> Model:
    if not model._is_restored:
        return _Ended(model) if model._depends_on_time else model
    try:
        return model._in_long_run()
    except InputError as error:
        raise InputError(f"type {name!r}: {error}") from None


class _Ended(Model):
    """A life, once all that can fail has failed."""

    _depends_on_time = False

    def __init__(self, life: Model) -> None:
        self._life = life
        self._is_precise = life._is_precise
        self._is_independent = life._is_independent
        self._is_predictive = life._is_predictive

    def _count_distributions(self, times: Floats) -> CountDistributions:
        return repeated_distributions(self._life._count_distributions, np.full(len(times), END_OF_TIME))

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        return self._life._probabilities(np.array([END_OF_TIME]), upper).repeat(len(times), axis=1)

    def _failure_intensity(self, times: Floats, size: int) -> Floats:
        return np.zeros((len(times), size))
