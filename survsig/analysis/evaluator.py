"""The contract of an evaluator: a structure together with what is known of its components.

`reliability`, `check_requirement`, `importance`, `simulate` and `sample_lifetimes` know a structure only through this.
A subclass must give `probabilities`. All else has a default, which follows from those or refuses with the reason.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from survsig.analysis.monte_carlo import Averages
from survsig.components.model import Model
from survsig.components.trials import FitUse, Trials
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.numerics.log_time import END_OF_TIME
from survsig.numerics.quantile_search import searched_quantiles
from survsig.numerics.quantiles import quantiles
from survsig.numerics.tail_integral import tail_integrals
from survsig.util.arrays import Floats
from survsig.util.checks import checked_times

if TYPE_CHECKING:
    from survsig.analysis.system_evaluator import SystemEvaluator

DEFAULT_TIME_COUNT = 201
_SHARE_OF_FAILURES_SHOWN = 0.995
_MOST_QUANTILES_SEARCHED = 20


class Evaluator:
    # What refusals call it.
    subject = "this structure"
    # The memory budget and the progress display.
    job = Job()
    # Whether the structure itself is known exactly, and not only within bounds.
    has_known_structure = True
    # Whether its probability at a time depends on the components at that time alone, and not on their past.
    looks_at_one_time = True

    def probabilities(self, times: Floats, upper: bool) -> Floats:
        """Required. ``[state, time]``: the probability of failure and of working, at best if ``upper``, else at worst.

        Each of the two is computed by itself, so that a small one keeps its digits.
        """
        raise NotImplementedError

    # What it is made of.

    def models_in_use(self) -> Sequence[tuple[str, Model]]:
        """Each model that it rests on, with the name of its type."""
        return ()

    @property
    def is_precise(self) -> bool:
        """Whether the worst and the best case are one."""
        return self.has_known_structure and all(model._is_precise for _, model in self.models_in_use())

    @property
    def is_enclosed(self) -> bool:
        """Whether its method gives only bounds, however well the models and the structure are known."""
        return False

    @property
    def depends_on_time(self) -> bool:
        models = self.models_in_use()
        return not models or any(model._depends_on_time for _, model in models)

    @property
    def is_monotone(self) -> bool:
        """Whether a better component never makes it worse."""
        return True

    @property
    def binary(self) -> "SystemEvaluator | None":
        """Itself, if it is a binary system or a signature: then all that is built on signatures applies to it."""
        return None

    # Its curve.

    def bounds(self, times: Floats) -> Floats:
        """``[end, state, time]``: at worst and at best."""
        worst = self.probabilities(times, False)
        best = worst if self.is_precise else self.probabilities(times, True)
        # Where the bounds meet, rounding must not cross them.
        return np.array([[np.maximum(worst[0], best[0]), np.minimum(worst[1], best[1])], best])

    def times_for(self, given: Any) -> Floats:
        """The times that a user gave, once checked, or else its own."""
        return self.default_times() if given is None else checked_times(given)

    def default_times(self) -> Floats:
        """Evenly spaced over nearly all of its life, up to a round number."""
        if not self.depends_on_time:
            return np.zeros(1)
        self.require_lifetime("leaving out the times")
        first, last = self.probabilities(np.array([0, END_OF_TIME]), False)[0]
        stop = self.quantiles(np.array([first + _SHARE_OF_FAILURES_SHOWN * (last - first)]), False)[0]
        if not 0 < stop < np.inf:
            return np.zeros(1)
        unit = 10.0 ** np.floor(np.log10(stop)) / 5
        return np.linspace(0, unit * np.ceil(stop / unit), DEFAULT_TIME_COUNT)

    def steps(self) -> Floats:
        """The times at which its curve may jump."""
        return np.concatenate([np.empty(0), *(model._steps() for _, model in self.models_in_use())])

    def steps_between(self, start: float, stop: float) -> Floats:
        """The times at which its curve may jump or bend, even if there is no end to them."""
        distinct = {id(model): model for _, model in self.models_in_use()}.values()
        return np.unique(np.concatenate([np.empty(0), *(model._steps_between(start, stop) for model in distinct)]))

    # Its availability.

    @property
    def is_restored(self) -> bool:
        """Whether some of its components are repaired or renewed."""
        return any(model._is_restored for _, model in self.models_in_use())

    def in_long_run(self) -> "Evaluator":
        """Once its start is forgotten. It is the same at all times, or else repeats with its models' periods."""
        self.refuse("has no long run: ask for given times, or for the mean over a period")

    def failure_frequency(self, times: Floats, upper: bool) -> Floats:
        """The mean number of its failures in unit time. With ranges, a bound from above if ``upper``, else below."""
        self.refuse("is known by its probabilities, which give no frequency of outages")

    # Its lifetime.

    def require_lifetime(self, method: str) -> None:
        """Refuse the ``method`` if the curve is not that of a lifetime, as one that can rise is not."""

    def quantiles(self, shares: Floats, upper: bool) -> Floats:
        """The times by which it has failed with these probabilities."""
        search = searched_quantiles if len(shares) <= _MOST_QUANTILES_SEARCHED else quantiles
        return search(partial(self.probabilities, upper=upper), shares)

    def tail_areas(self, ages: Floats, upper: bool) -> Floats:
        """The area under its curve from each age on."""
        return tail_integrals(lambda times: self.probabilities(times, upper)[1], ages, self.steps())

    def density(self, times: Floats) -> Floats:
        self.refuse("is known by its probabilities, which give no density or hazard: use its mean life and quantiles")

    def lifetimes(self, size: int, rng: np.random.Generator) -> Floats:
        """Draws of its life, if it is precise."""
        return self.quantiles(1 - rng.random(size), False)

    # Its components.

    def components_by_type(self) -> Mapping[str, Sequence[str]]:
        self.refuse("does not tell its components apart, so none has an importance: use the system that it comes from")

    def forced(self, components: Sequence[str], work: bool) -> "Evaluator":
        """The same, if these components never fail, or else if they are failed throughout."""
        raise NotImplementedError

    def simulated(self, times: Floats, samples: int, members: int, rng: np.random.Generator) -> Averages:
        """Its outcomes under drawn histories of its components, with so many ``members`` of each imprecise model."""
        self.refuse("has no components whose lives could be drawn: use reliability")

    # The error of its fitted models.

    @property
    def fits(self) -> list[FitUse]:
        return [use for _, model in self.models_in_use() for use in model._fits()]

    def in_trials(self, trials: Trials) -> "Evaluator":
        """With each fit at its draws, on a clock that counts the trials."""
        self.refuse("cannot carry the error of a fit: give the fit's distribution, to take it as exact")

    def refuse(self, reason: str) -> NoReturn:
        raise InputError(f"{self.subject} {reason}")


class Evaluable:
    """A structure that makes its own evaluator."""

    # The keywords that `_evaluator` takes from the main functions.
    _options: Sequence[str] = ()

    def _evaluator(self, models: Any, job: Job, **options: Any) -> Evaluator:
        raise NotImplementedError
