"""What a dependence model of several types gives to an evaluator."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from survsig.components.mixture import Cases
from survsig.components.model import CountDistributions, Model, repeated_distributions
from survsig.components.trials import FitUse, Trials
from survsig.errors import InputError
from survsig.util.arrays import Floats, Ints


class Factor:
    """The joint distribution of the working counts of the types numbered ``axes``. Its cells are flat, in C order.

    A subclass must give `distributions`. A ``place`` is the position of a type among the axes.
    """

    axes: Sequence[int]
    is_precise = True
    depends_on_time = True
    # Its components are independent given a hidden variable, so it has `cases` and lives.
    is_mixture = False
    # It has a distribution for any numbers of components, and not just for those of one system.
    serves_any_size = True
    # Its components are repaired, so it has a long run and no lifetimes.
    is_restored = False

    def distributions(self, times: Floats, sizes: Sequence[int], upper: bool | None) -> CountDistributions:
        """All of them, or with ``upper`` the worst or the best."""
        raise NotImplementedError

    def cases(self, times: Floats, size: int, upper: bool) -> Callable[[int], Cases]:
        """Those of a mixture of so many components, by the number of a time: ``[type, state, case]``."""
        raise NotImplementedError

    def failure_intensity(self, times: Floats, sizes: Sequence[int], place: int) -> Floats:
        """``[time, cell of the others]``: the rate at which a component of the type at this place fails."""
        raise InputError("a joint distribution of the counts at each time gives no density: use Frailty or Copula")

    def aged(self, age: float, working: Sequence[int], failure_times: Sequence[Floats]) -> "Factor":
        raise InputError(
            "a joint distribution of the counts at each time says nothing of a history: use Frailty or Copula"
        )

    def in_long_run(self) -> "Factor":
        """If it is restored: as `Model._in_long_run`."""
        raise NotImplementedError

    def steps(self) -> Floats:
        return np.empty(0)

    def count_sampler(
        self, times: Floats, sizes: Sequence[int], rng: np.random.Generator
    ) -> Callable[[int], list[Ints]]:
        """A function that draws so many systems, and gives how many components work: ``[type][end, system, time]``.

        Without lives to draw, each system takes one quantile of the distribution at every time.
        """
        summed = [self.distributions(times, sizes, upper).at(0).cumsum(axis=1) for upper in (False, True)]

        def draw(systems: int) -> list[Ints]:
            levels = rng.random(systems)
            cells = np.empty((2, systems, len(times)), np.int64)
            for end, own in enumerate(summed):
                for row, at_most in enumerate(own):
                    cells[end, :, row] = np.searchsorted(at_most[:-1], levels * at_most[-1], side="right")
            return list(np.unravel_index(cells, [size + 1 for size in sizes]))

        return draw

    def require_lives(self) -> None:
        if not self.is_mixture:
            raise InputError(
                "a joint distribution of the counts at each time does not fix the components' lives: "
                "use Frailty or Copula"
            )

    def life_bounds(self, systems: int, sizes: Sequence[int], rng: np.random.Generator) -> list[Floats]:
        """``[type][end, system, component]`` for a mixture: the shortest and the longest that each life can be."""
        raise NotImplementedError

    def parameter_slopes(self, times: Floats, place: int) -> dict[str, CountDistributions]:
        """As `Model._parameter_slopes`, for the model of the type at this place by itself."""
        return {}

    def others_at_threshold(self, times: Floats, sizes: Sequence[int], place: int) -> Floats:
        """``[time, cell of the others]``: how their distribution weighs a change in one component's own model.

        Times the change in that model's reliability, it is the change in the probability of each cell with the
        component working. ``sizes`` leave that component out.
        """
        raise NotImplementedError

    def at_middle(self, place: int) -> "Factor":
        """With the model at this place pinned to the middle of its set."""
        return self

    def fits(self, place: int) -> Sequence[FitUse]:
        """Those behind the type at this place."""
        return ()

    def in_trials(self, trials: Trials) -> "Factor":
        return _AtTrials(self, trials.times)


class _AtTrials(Factor):
    """A factor without fits, on a clock that counts trials."""

    def __init__(self, factor: Factor, times: Floats) -> None:
        self.axes = factor.axes
        self._factor = factor
        self._times = times

    def distributions(self, times: Floats, sizes: Sequence[int], upper: bool | None) -> CountDistributions:
        true_times = self._times[times.astype(np.int64)]
        return repeated_distributions(lambda own: self._factor.distributions(own, sizes, upper), true_times)

    def cases(self, times: Floats, size: int, upper: bool) -> Callable[[int], Cases]:
        distinct, places = np.unique(self._times[times.astype(np.int64)], return_inverse=True)
        cases_at = cache(self._factor.cases(distinct, size, upper))
        return lambda row: cases_at(places[row])

    def failure_intensity(self, times: Floats, sizes: Sequence[int], place: int) -> Floats:
        distinct, places = np.unique(self._times[times.astype(np.int64)], return_inverse=True)
        return self._factor.failure_intensity(distinct, sizes, place)[places]


class DependentType(Model):
    """Stands for a dependent type. It has no count distributions, so nothing can take it to be independent."""

    _fails_together = True

    def __init__(self, factor: Factor, place: int) -> None:
        self._factor = factor
        self._place = place
        self._is_precise = factor.is_precise
        self._depends_on_time = factor.depends_on_time
        self._is_restored = factor.is_restored
        self._has_lifetime = not factor.is_restored

    def __repr__(self) -> str:
        return "a part of a dependence model"

    def _count_distributions(self, times: Floats) -> CountDistributions:
        if self._is_restored:
            raise InputError("this method takes each type apart, which SharedCrews does not allow: use availability")
        raise InputError("this method takes each type apart, which a Frailty, a Copula or JointCounts does not allow")

    def _in_long_run(self) -> Model:
        return DependentType(self._factor.in_long_run(), self._place)

    def _steps(self) -> Floats:
        return self._factor.steps()

    def _parameter_slopes(self, times: Floats) -> dict[str, CountDistributions]:
        return self._factor.parameter_slopes(times, self._place)

    def _fits(self) -> Sequence[FitUse]:
        return self._factor.fits(self._place)

    def _in_trials(self, trials: Trials) -> Model:
        return self


def drawn_life_bounds(
    models: Sequence[Model], factors: Sequence[Factor], sizes: Sequence[int], systems: int, rng: np.random.Generator
) -> list[Floats]:
    """``[type][end, system, component]``. The ``models`` serve the types that no factor has."""
    lives: dict[int, Floats] = {}
    for factor in factors:
        factor.require_lives()
        drawn = factor.life_bounds(systems, [sizes[axis] for axis in factor.axes], rng)
        lives.update(zip(factor.axes, drawn, strict=True))
    for axis, model in enumerate(models):
        if axis not in lives:
            lives[axis] = model._sample_life_bounds(systems, sizes[axis], rng)
    return [lives[axis] for axis in range(len(models))]
