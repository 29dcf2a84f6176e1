"""The contract of a component model: what is known of the components of one type.

At each time a model stands for one or more *count distributions*, of how many of the type's components work. A subclass
must give `_count_distributions`; or, if it derives from `Precise` or `Independent`, just one component's
`_probabilities`. It declares its nature by the flags. All else has a default, which either follows from the count
distributions or refuses with the reason. The members start with an underscore because the subclasses are public.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple, NoReturn

import numpy as np

from survsig.components.counts import working_counts
from survsig.components.far_hazards import checked_log_hazards
from survsig.errors import InputError
from survsig.numerics.box_search import spread_points
from survsig.numerics.quantiles import quantiles
from survsig.util.arrays import Floats, Ints

if TYPE_CHECKING:
    from survsig.components.lifetimes import Lifetimes
    from survsig.components.mixture import SharedCause
    from survsig.components.trials import FitUse, Trials


@dataclass(frozen=True)
class CountDistributions:
    """One count distribution for each point from ``low[time]`` to ``high[time]``, which lie in the unit box.

    ``counts(size, rows, points)`` gives ``[row, working]`` for the times numbered ``rows``. Along the first coordinate
    components get better; any other may cut either way.
    """

    counts: Callable[[int, Ints, Floats], Floats]
    low: Floats
    high: Floats

    @classmethod
    def on_box(
        cls, counts: Callable[[int, Ints, Floats], Floats], times: Floats, *is_open: object
    ) -> "CountDistributions":
        """``is_open`` says for each coordinate, at all times or at each, whether it changes anything."""
        high = np.column_stack([np.broadcast_to(np.asarray(flags, float), len(times)) for flags in is_open])
        return cls(counts, np.zeros_like(high), high)

    @classmethod
    def given(cls, counts: Floats) -> "CountDistributions":
        """Just one for each time: ``counts[time, working]``."""
        return cls.on_box(lambda _, rows, __: counts[rows], np.empty(len(counts)), False)

    def worst_or_best(self, upper: bool) -> "CountDistributions":
        low, high = self.low.copy(), self.high.copy()
        end = self.high if upper else self.low
        low[:, 0] = high[:, 0] = end[:, 0]
        return replace(self, low=low, high=high)

    def at(self, size: int, points: Floats | None = None) -> Floats:
        return self.counts(size, np.arange(len(self.low)), self.low if points is None else points)


class Expectation(NamedTuple):
    """The share of units working at each time, as (lowest, highest): by the data, and by the prior."""

    observed: tuple[Floats, Floats]
    prior: tuple[Floats, Floats]


class Model:
    # There is one count distribution at each time.
    _is_precise = False
    # The components fail independently. Otherwise they share an unknown that the data have only narrowed.
    _is_independent = False
    # The count distributions at different times fit together as those of a lifetime.
    _has_lifetime = True
    _depends_on_time = True
    # Failed components are repaired or renewed. Its probability is an availability, so it has no lifetime, and its
    # `_density` and `_failure_intensity` are the mean rates of all failures, first or later.
    _is_restored = False
    # Its `_in_long_run` repeats after this time, as with proof tests. None if that is constant.
    _period: float | None = None
    # A component fares differently in a larger or a smaller group, as with shared crews or a shared load.
    _depends_on_size = False
    # Its components differ, as staggered tests make them. It then serves only so many, in a system symmetric in them.
    _symmetric_size: int | None = None
    # Two components may fail at the same instant.
    _has_ties = False
    # Its probabilities are averages over what test data leave open.
    _is_predictive = False
    # `_far_log_hazards` holds where survival has underflowed.
    _has_far_hazards = False
    # One cause may fail several components, so that seeing one fail tells of the others.
    _fails_together = False
    # It has a prior, which `_expectation` gives. It may be a range, and one for each time in place of one of lifetimes.
    _has_prior = _has_prior_range = _has_pointwise_prior = False
    # It is a box of a family's parameters, whose members are whole distributions.
    _is_parametric_box = False

    def _count_distributions(self, times: Floats) -> CountDistributions:
        """Required."""
        raise NotImplementedError

    def _extreme_count_distributions(self, times: Floats, size: int, upper: bool) -> CountDistributions:
        """Those among which is the worst, or the best, for any monotone system of this size."""
        return self._count_distributions(times).worst_or_best(upper)

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        """``[state, time]``: the probability that one component has failed, and that it works."""
        return self._extreme_count_distributions(times, 1, upper).at(1).T

    def _steps(self) -> Floats:
        """Times at which the count distributions jump."""
        return np.empty(0)

    def _steps_between(self, start: float, stop: float) -> Floats:
        """The times at which the count distributions jump or bend, even if there is no end to them."""
        steps = self._steps()
        return steps[(steps > start) & (steps < stop)]

    def _in_long_run(self) -> "Model":
        """The model once its start is forgotten. It is the same at all times, or else repeats after its `_period`."""
        self._refuse("is never restored, and so has no long run")

    def _with_common_cause(self, share: float) -> "Model":
        """For a restored model: this share of each component's failures strikes all of the type at once."""
        self._refuse("takes no common cause")

    def _density(self, times: Floats) -> Floats:
        return self._failure_intensity(times, 1)[:, 0]

    def _log_density(self, times: Floats) -> Floats:
        """NaN where it is not known."""
        return np.full(len(times), np.nan)

    def _failure_intensity(self, times: Floats, size: int) -> Floats:
        """``[time, others working]``: the rate at which one of ``size`` components fails."""
        self._refuse("gives no density")

    def _members(self, count: int, rng: np.random.Generator) -> Sequence["Model"]:
        """Up to ``count`` precise models from all over the set."""
        dimensions = self._count_distributions(np.zeros(1)).low.shape[1]
        return [Member(self, point) for point in spread_points(dimensions, 1 if self._is_precise else count, rng)]

    def _sample_lives(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        """``[system, component]``."""
        self._refuse("is not one distribution of lifetimes")

    def _lives(self, survivals: Floats) -> Floats:
        """The times at which one component's survival function falls to these values."""
        return quantiles(lambda times: self._probabilities(times, False), 1 - survivals)

    def _sample_life_bounds(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        """``[end, system, component]``: the shortest and the longest that each life can be."""
        return np.array([self._sample_lives(systems, size, rng)] * 2)

    def _sample_counts(self, times: Floats, systems: int, size: int, rng: np.random.Generator) -> Ints:
        """``[system, time]``: how many work."""
        return working_counts(self._sample_lives(systems, size, rng), times)

    def _sample_probabilities(self, time: float, samples: int, upper: bool, rng: np.random.Generator) -> Floats:
        """``[state, sample]``: posterior draws of the probabilities, no better than any member's or no worse."""
        if not self._is_independent:
            self._refuse("has no posterior to draw from")
        return self._probabilities(np.array([time]), upper).repeat(samples, axis=1)

    def _aged(self, age: float, working: int, failure_times: Floats) -> "Model":
        """The further life of ``working`` components of this age, if the others failed at these times (or NaN)."""
        self._refuse("says how many work at each time, and nothing of the further life of those that do")

    def _parameter_slopes(self, times: Floats) -> dict[str, CountDistributions]:
        """For each parameter, the count distributions of the *other* components, each scaled by the derivative."""
        return {}

    @property
    def _test_data(self) -> "Lifetimes | None":
        """The lifetimes that it has learnt from, for plots."""
        return None

    def _expectation(self, times: Floats) -> Expectation:
        self._refuse("has no prior")

    def _shared_cause(self) -> "SharedCause":
        """For questions about several times: what makes the components dependent. Independent ones need none."""
        self._refuse("gives the counts at each time apart, which do not fix their joint distribution over several")

    def _far_log_hazards(self, times: Floats, rough: Floats) -> Floats:
        """The logarithm of the cumulative hazard far in the tail, where the survival function gives ``rough``."""
        return checked_log_hazards(lambda times: self._probabilities(times, False), times, rough)

    def _fits(self) -> Sequence["FitUse"]:
        """The fitted distributions that it rests on, whose errors it carries."""
        return ()

    def _in_trials(self, trials: "Trials") -> "Model":
        """The same model, with each fit at its draws, on a clock that counts the trials."""
        if self._fits():
            self._refuse("cannot carry the error of a fit here: give the fit's distribution, to take it as exact")
        return AtTrials(self, trials.times)

    def _refuse(self, reason: str) -> NoReturn:
        public = next(kind.__name__ for kind in type(self).__mro__ if not kind.__name__.startswith("_"))
        raise InputError(f"{public} {reason}")


class Member(Model):
    """The count distributions of a model at one point of its box."""

    _is_precise = True

    def __init__(self, model: Model, point: Floats | float) -> None:
        self._model = model
        self._point = point
        self._is_independent = model._is_independent

    def _count_distributions(self, times: Floats) -> CountDistributions:
        distributions = self._model._count_distributions(times)
        points = distributions.low + self._point * (distributions.high - distributions.low)
        return replace(distributions, low=points, high=points)

    def _sample_counts(self, times: Floats, systems: int, size: int, rng: np.random.Generator) -> Ints:
        # Without lifetimes to draw, each system takes one quantile of the count distribution at every time.
        levels = rng.random(systems)
        at_most = self._count_distributions(times).at(size).cumsum(axis=1)[:, :-1]
        counts = [np.searchsorted(row, levels, side="right") for row in at_most]
        return np.array(counts, np.int64).reshape(-1, systems).T


class AtTrials(Model):
    """A model without fits, on a clock that counts trials. Many of those share a time, which is worked out once."""

    def __init__(self, model: Model, times: Floats) -> None:
        self.model = model
        self._times = times
        self._is_precise = model._is_precise
        self._is_independent = model._is_independent
        self._has_far_hazards = model._has_far_hazards

    def times_of(self, trials: Floats) -> Floats:
        return self._times[trials.astype(np.int64)]

    def _count_distributions(self, times: Floats) -> CountDistributions:
        return repeated_distributions(self.model._count_distributions, self.times_of(times))

    def _extreme_count_distributions(self, times: Floats, size: int, upper: bool) -> CountDistributions:
        return repeated_distributions(
            lambda distinct: self.model._extreme_count_distributions(distinct, size, upper), self.times_of(times)
        )

    def _far_log_hazards(self, times: Floats, rough: Floats) -> Floats:
        return self.model._far_log_hazards(self.times_of(times), rough)

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        distinct, places = np.unique(self.times_of(times), return_inverse=True)
        return self.model._probabilities(distinct, upper)[:, places]


def repeated_distributions(
    distributions_at: Callable[[Floats], CountDistributions], times: Floats
) -> CountDistributions:
    distinct, places = np.unique(times, return_inverse=True)
    distributions = distributions_at(distinct)

    def counts(size: int, rows: Ints, points: Floats) -> Floats:
        if (distributions.low == distributions.high).all():
            return distributions.at(size)[places[rows]]
        return distributions.counts(size, places[rows], points)

    return CountDistributions(counts, distributions.low[places], distributions.high[places])
