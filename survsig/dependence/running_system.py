"""What a running system's history says of the hidden variable that its components share."""

from collections.abc import Sequence

import numpy as np

from survsig.components.model import Model
from survsig.dependence.latent import Latent
from survsig.errors import InputError
from survsig.util.arrays import Floats

_LEAST_LOG_PROBABILITY = -600


class History:
    """At this ``age`` so many of each type work, and the others failed at these times, which are NaN if unknown."""

    def __init__(
        self,
        latent: Latent,
        models: Sequence[Model],
        age: float,
        working: Sequence[int],
        failure_times: Sequence[Floats],
    ) -> None:
        self._latent = latent
        self._working = working
        self.age = age
        self.scores = np.concatenate([latent.scores_at(model, np.array([age]), False) for model in models])
        # For each type, how many failed at unknown times; and the scores of all the other failures.
        self.unseen: list[int] = []
        self.seen: list[float] = []
        for model, times in zip(models, failure_times, strict=True):
            known = times[~np.isnan(times)]
            self.unseen.append(len(times) - len(known))
            if not len(known):
                continue
            if len(model._steps()) or model._probabilities(np.zeros(1), False)[0, 0]:
                raise InputError("a model that can fail at one instant cannot weigh a failure time: give None for it")
            self.seen += latent.motion(model, known)[0].tolist()

    def posterior(self, nodes: Floats, prior: Floats, probabilities: Floats) -> Floats:
        """The weights of the nodes, at which the types have these ``probabilities[type, state, node]`` at the age."""
        from scipy.special import xlogy

        counts = np.transpose([self.unseen, self._working])[..., None]
        logs = xlogy(1, prior) + xlogy(counts, probabilities).sum(axis=(0, 1))
        logs += sum(self._latent.log_slopes(score, nodes) for score in self.seen)
        if not logs.max() > _LEAST_LOG_PROBABILITY:
            raise InputError(f"the models give next to no probability to what has happened by the age {self.age:g}")
        weights: Floats = np.exp(logs - logs.max())
        return weights / float(weights.sum())
