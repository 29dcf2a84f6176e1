"""Components whose failures stay hidden until a proof test finds them."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np

from survsig.components.counts import among_fewer, binomial, poisson_binomial
from survsig.components.independent import cumulative_hazard
from survsig.components.model import CountDistributions, Model
from survsig.components.registry import Kind, ModelEntry, Need, register_model
from survsig.components.service import proof_inputs
from survsig.components.service.proof_draws import DrawnRenewals
from survsig.components.service.proof_modes import Figures, Modes
from survsig.components.service.proof_renewals import Renewals
from survsig.components.service.proof_schedule import Schedule
from survsig.components.service.spells import Spell, share_range
from survsig.components.trials import FitUse, Trials
from survsig.errors import InputError
from survsig.numerics.box_search import spread_points
from survsig.util.arrays import Floats, Ints
from survsig.util.checks import exact_probability, positive_number

_TIMES_AT_ONCE = 2**12
# A cumulative hazard that no component survives.
_CERTAIN = 1e3


class ProofTested(Model):
    """A component whose failures stay hidden until a test finds them. Its mean unavailability is its PFDavg.

    life
        The time to a dangerous failure, detected or not: a distribution, a fit, or a `PBox` of exponential lives.
        A test replaces a failed unit, and does not make a working one younger.
    interval, first_test
        The time between tests, and that of the first, by default one interval. A list of first tests, one for each
        component of the type, staggers them. The system must then be symmetric in those components, as a vote is.
    test_coverage, full_test_interval
        The share of the hidden failures that a test finds, and the time between the full tests that find them all.
    diagnostic_coverage
        The share of the failures that are detected at once.
    mttr
        How long a component stays down once its failure is known, by diagnostics or by a test.
    common_cause
        The share of each kind of failure that strikes all components of the type at once: the beta factor.

    The coverages and ``mttr`` may be ranges (lowest, highest). The coverages and a common cause need an exponential
    life. docs/proof-tests.md gives the model in full.
    """

    _is_restored = True
    _has_lifetime = False

    def __init__(
        self,
        life: Any,
        interval: float,
        *,
        first_test: Any = None,
        test_coverage: Any = 1,
        full_test_interval: float | None = None,
        diagnostic_coverage: Any = 0,
        mttr: Any = 0,
        common_cause: float = 0,
    ) -> None:
        self._life, rates = proof_inputs.checked_life(life)
        self._interval = positive_number(interval, "interval")
        self._mttr = proof_inputs.repair_range(mttr)
        covered = share_range(test_coverage, "test_coverage")
        detected = share_range(diagnostic_coverage, "diagnostic_coverage")
        self._renewals = None if rates else Renewals(self._life, self._interval)
        if covered[0] < 1 or detected[1] > 0:
            self._require_constant_rate("test_coverage" if covered[0] < 1 else "diagnostic_coverage")
        if self._renewals and full_test_interval is not None:
            raise InputError(
                "full_test_interval does not make a unit younger, and so does nothing for a life that is not "
                "exponential: leave it out. If an overhaul renews all units, ask for the mean up to the first one"
            )
        self._full_every = proof_inputs.tests_per_full_test(full_test_interval, self._interval, covered)
        self._period = self._full_every * self._interval
        self._schedules = proof_inputs.schedules_of(first_test, self._interval)
        # The system must have so many components of the type, and be symmetric in them.
        self._symmetric_size = len(self._schedules) if len(self._schedules) > 1 else None
        self._worst, self._best = np.array([(rates or (0, 0))[::-1], self._mttr[::-1], covered, detected]).T
        self._is_precise = bool((self._worst == self._best).all())
        self._trials: Trials | None = None
        self._set_common_cause(float(exact_probability(common_cause, "common_cause")))

    def __repr__(self) -> str:
        return f"<ProofTested every {self._interval:g}>"

    def _require_constant_rate(self, keyword: str) -> None:
        if self._renewals:
            self._refuse(
                f"takes {keyword} as a share of a constant failure rate, and this life has none: give an exponential "
                "life, or describe that kind of failure as a component of its own, in series"
            )

    def _set_common_cause(self, share: float) -> None:
        if share:
            self._require_constant_rate("common_cause")
        self._common_cause = share
        self._has_ties = self._fails_together = share > 0
        self._is_independent = not (share or self._symmetric_size)

    def _with_common_cause(self, share: float) -> Self:
        if self._common_cause:
            self._refuse("has a common cause already: give just one")
        struck = copy.copy(self)
        struck._set_common_cause(share)
        return struck

    def _count_distributions(self, times: Floats) -> CountDistributions:
        def counts(size: int, rows: Ints, points: Floats) -> Floats:
            if size > (whole := self._symmetric_size or size):
                self._refuse(f"has {whole} first tests, and is asked about {size} components: give one for each")
            if not self._renewals:
                return among_fewer(self._modes(times[rows], points[:, 0]).counts(whole), size)
            each = np.empty((2, len(self._schedules), len(rows)))
            for point in np.unique(points[:, 0]):
                chosen = points[:, 0] == point
                each[..., chosen] = self._each(times[rows[chosen]], point)
            return among_fewer(poisson_binomial(each), size) if self._symmetric_size else binomial(size, each[:, 0])

        return CountDistributions.on_box(counts, times, not self._is_precise)

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        return np.asarray(self._each(times, upper).mean(axis=1))

    def _figures(self, points: Floats) -> Figures:
        """On the line from the worst case to the best."""
        worst, best = self._worst[:, None], self._best[:, None]
        return Figures(*np.where(worst == best, worst, (1 - points) * worst + points * best))

    def _clock(self, times: Floats) -> Floats:
        on_calendar = times if self._trials is None else self._trials.times[times.astype(np.int64)]
        if np.isinf(on_calendar).any():
            self._refuse("rises and falls for ever: ask about a finite time, or leave the times out for the long run")
        return on_calendar

    def _modes(self, times: Floats, points: Floats) -> Modes:
        figures = self._figures(points)
        if self._trials is not None:
            age = self._interval / (1 + self._interval * self._worst[0])
            trials = self._trials.taken(times.astype(np.int64))._replace(times=np.full(len(times), age))
            hazards = cumulative_hazard(self._life._in_trials(trials)._probabilities(trials.numbers, False))
            figures = figures._replace(rate=hazards.clip(max=_CERTAIN) / age)
        return Modes(figures, self._common_cause, self._schedules, self._full_every, self._clock(times))

    def _each(self, times: Floats, point: float) -> Floats:
        """``[state, schedule, time]`` for one component."""
        points = np.full(1, float(point))
        if not self._renewals:
            return self._modes(times, points).probabilities()
        return self._renewed(Renewals.probabilities, times, float(self._figures(points).mttr[0]))

    def _renewed(
        self, ask: Callable[[Renewals, Schedule, Floats, float], Floats], times: Floats, mttr: float
    ) -> Floats:
        """``[..., schedule, time]`` for a life that is not exponential."""
        assert self._renewals is not None
        found = []
        for batch in np.array_split(times, 1 + len(times) // _TIMES_AT_ONCE):
            renewals = self._renewals
            if self._trials is not None:
                draws = self._trials.draws[self._fits()[0].key].taken(batch.astype(np.int64))
                renewals = DrawnRenewals(self._life, self._interval, draws)
            found.append(np.stack([ask(renewals, own, self._clock(batch), mttr) for own in self._schedules], axis=-2))
        return np.concatenate(found, axis=-1)

    def _failure_intensity(self, times: Floats, size: int) -> Floats:
        """Components that fail at once count as failing in a random order."""
        if not self._is_precise:
            self._refuse("with ranges has no one rate of failures: give one value for each figure")
        if not self._renewals:
            return self._modes(times, np.zeros(1)).intensities(self._count_distributions(times).at(size))
        densities = self._renewed(Renewals.density, times, self._worst[1])
        each = self._each(times, 0)
        if self._symmetric_size:
            others = [poisson_binomial(np.delete(each, place, axis=1)) for place in range(len(densities))]
        else:
            others = [binomial(size - 1, each[:, 0])]
        with np.errstate(invalid="ignore"):  # an infinite density at the age 0
            rates = np.mean([own[:, None] * rest for own, rest in zip(densities, others, strict=True)], axis=0)
        return size * among_fewer(rates, size - 1)

    def _steps_between(self, start: float, stop: float) -> Floats:
        steps = [own.between(start, stop, mttr) for own in self._schedules for mttr in set(self._mttr)]
        return np.unique(np.concatenate(steps))

    def _in_long_run(self) -> Self:
        settled = copy.copy(self)
        settled._schedules = [replace(own, is_endless=True) for own in self._schedules]
        return settled

    def _members(self, count: int, rng: np.random.Generator) -> Sequence[Model]:
        is_open = self._worst != self._best
        members = []
        for point in spread_points(int(is_open.sum()), 1 if self._is_precise else count, rng):
            member = copy.copy(self)
            member._worst = member._best = self._worst.copy()
            member._worst[is_open] = (1 - point) * self._worst[is_open] + point * self._best[is_open]
            member._mttr = (float(member._worst[1]),) * 2
            member._is_precise = True
            members.append(member)
        return members

    def _fits(self) -> Sequence[FitUse]:
        return self._life._fits()

    def _in_trials(self, trials: Trials) -> Model:
        if not self._fits():
            return super()._in_trials(trials)
        drawn = copy.copy(self)
        drawn._trials = trials
        return drawn

    def _sample_probabilities(self, time: float, samples: int, upper: bool, rng: np.random.Generator) -> Floats:
        if not (self._is_independent and self._fits()):
            return super()._sample_probabilities(time, samples, upper, rng)
        draws = {use.key: use.fit._error.draws(rng.random((samples, 2)), upper) for use in self._fits()}
        trials = Trials(np.full(samples, time), draws)
        return self._in_trials(trials)._probabilities(trials.numbers, upper)


def _described(life: Any, test_interval: float, mtbf: Any = None, **options: Any) -> ProofTested:
    if (life is None) == (mtbf is None):
        raise InputError("a proof-tested component needs either mtbf or a distribution of its life: give just one")
    return ProofTested(Spell(None, mtbf, "life", "mtbf").model if life is None else life, test_interval, **options)


_OPTIONS = {
    "mtbf": Kind.POSITIVE_RANGE,
    "first_test": Kind.NUMBERS,
    "test_coverage": Kind.PROBABILITY_RANGE,
    "full_test_interval": Kind.POSITIVE,
    "diagnostic_coverage": Kind.PROBABILITY_RANGE,
    "mttr": Kind.RANGE,
    "common_cause": Kind.PROBABILITY,
}
register_model(
    ModelEntry(
        "proof_tested",
        "Proof-tested",
        _described,
        {"test_interval": Kind.POSITIVE, **_OPTIONS},
        optional=tuple(_OPTIONS),
        base=Need.OPTIONAL,
        order=50,
    )
)
