"""Components whose failures stay hidden until a proof test finds them."""

import copy
from dataclasses import replace
from typing import Any, Self

import numpy as np

from survsig.components.model import CountDistributions, Model
from survsig.components.models import as_model
from survsig.components.registry import Kind, ModelEntry, Need, register_model
from survsig.components.service.proof_modes import Figures, Modes
from survsig.components.service.proof_schedule import Schedule
from survsig.util.arrays import Floats, Ints
from survsig.util.checks import exact_probability, one_time, positive_number


class ProofTested(Model):
    """A component whose failures stay hidden until the next of its tests, which come every ``interval``."""

    _is_restored = _is_precise = True
    _has_lifetime = False

    def __init__(self, life: Any, interval: float, *, first_test: Any = None, common_cause: float = 0) -> None:
        self._life = as_model(life, "the life in ProofTested")
        source = getattr(self._life, "source", None)
        if getattr(getattr(source, "dist", None), "name", "") != "expon" or source.support()[0] or self._life._fits():
            self._refuse("needs an exponential life")
        self._rate = 1 / source.mean()
        self._period = positive_number(interval, "interval")
        first = self._period if first_test is None else one_time(first_test, "first_test")
        self._schedules = [Schedule(first, self._period)]
        self._common = float(exact_probability(common_cause, "common_cause"))
        self._is_independent = not self._common
        self._has_ties = self._fails_together = bool(self._common)

    def _count_distributions(self, times: Floats) -> CountDistributions:
        def counts(size: int, rows: Ints, points: Floats) -> Floats:
            figures = Figures(*np.outer([self._rate, 0, 1, 0], np.ones(len(rows))))
            return Modes(figures, self._schedules, 1, times[rows]).counts(size, self._common)

        return CountDistributions.on_box(counts, times, False)

    def _failure_intensity(self, times: Floats, size: int) -> Floats:
        counts = self._count_distributions(times).at(size)[:, 1:]
        at_least = counts[:, ::-1].cumsum(axis=1)[:, ::-1]
        return self._rate * ((1 - self._common) * np.arange(1, size + 1) * counts + self._common * at_least)

    def _steps_between(self, start: float, stop: float) -> Floats:
        return self._schedules[0].between(start, stop)

    def _in_long_run(self) -> Self:
        settled = copy.copy(self)
        settled._schedules = [replace(own, is_endless=True) for own in self._schedules]
        return settled


def _described(life: Any, test_interval: float, **options: Any) -> ProofTested:
    return ProofTested(life, test_interval, **options)


register_model(
    ModelEntry(
        "proof_tested",
        "Proof-tested",
        _described,
        {"test_interval": Kind.POSITIVE, "first_test": Kind.NUMBERS, "common_cause": Kind.PROBABILITY},
        optional=("first_test", "common_cause"),
        base=Need.REQUIRED,
    )
)
