"""Models whose components fail independently, with a probability between two curves."""

from functools import partial

import numpy as np

from survsig.components.counts import binomial, summing_to_one
from survsig.components.model import CountDistributions, Model
from survsig.numerics.quantiles import jumps, quantiles
from survsig.util.arrays import Floats, Ints

# A step below this share of its start has lost five digits or more in a difference.
_BLURRED = 1e-5


class Independent(Model):
    """A subclass gives ``_probabilities``."""

    _is_independent = True

    def _count_distributions(self, times: Floats) -> CountDistributions:
        worst = self._probabilities(times, False)
        best = worst if self._is_precise else self._probabilities(times, True)

        def counts(size: int, rows: Ints, points: Floats) -> Floats:
            share = points[:, 0]
            return binomial(size, (1 - share) * worst[:, rows] + share * best[:, rows])

        return CountDistributions.on_box(counts, times, (worst != best).any(axis=0))

    def _extreme_count_distributions(self, times: Floats, size: int, upper: bool) -> CountDistributions:
        probabilities = self._probabilities(times, upper)
        return CountDistributions.on_box(lambda size, rows, _: binomial(size, probabilities[:, rows]), times, False)

    def _sample_life_bounds(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        if self._is_precise:
            return super()._sample_life_bounds(systems, size, rng)
        levels = rng.random(systems * size)
        lives = [quantiles(partial(self._probabilities, upper=upper), levels) for upper in (False, True)]
        return np.reshape(lives, (2, systems, size))

    def _steps(self) -> Floats:
        ends = {False, not self._is_precise} if self._may_jump else ()
        return np.concatenate([np.empty(0), *(jumps(partial(self._probabilities, upper=upper)) for upper in ends)])

    @property
    def _may_jump(self) -> bool:
        return self._depends_on_time


def cumulative_hazard(probabilities: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(np.where(probabilities[0] < 0.5, -np.log1p(-probabilities[0]), -np.log(probabilities[1])))


def probabilities_of_hazard(hazard: Floats) -> Floats:
    """The inverse of `cumulative_hazard`."""
    return np.array([-np.expm1(-hazard), np.exp(-hazard)])


def given_survival(later: Floats, earlier: Floats) -> Floats:
    """The probabilities at a later time, for a component that worked at an earlier one."""
    return summing_to_one(probabilities_of_hazard(hazard_between(later, earlier)))


def hazard_between(later: Floats, earlier: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        hazard = np.maximum(cumulative_hazard(later) - cumulative_hazard(earlier), 0)
    return np.where(later[1] == 0, np.inf, hazard)


def rises_between(hazards: Floats) -> Floats:
    """Along the first axis. Who cannot have lived to one moment does not live on."""
    with np.errstate(invalid="ignore"):
        return np.where(np.isinf(hazards), np.inf, np.maximum(np.diff(hazards, axis=0, prepend=0), 0))


def sharpened(model: Model, rises: Floats, hazards: Floats, ages: Floats, gains: Floats) -> Floats:
    """The ``rises`` of a cumulative hazard from these ages on, with the small ones taken from the hazard rate."""
    rises, hazards, ages, gains = map(np.array, np.broadcast_arrays(rises, hazards, ages, gains))
    blurred = np.isfinite(rises) & (gains > 0) & ((gains < _BLURRED * ages) | (rises < _BLURRED * hazards))
    if blurred.any():
        rough, start, age, gain = (own[blurred] for own in (rises, hazards, ages, gains))
        with np.errstate(all="ignore"):
            rates = np.exp(model._log_density(age + gain / 2) + start + rough / 2)
            # Where the two differ by more than rounding, the rate is not smooth.
            is_smooth = np.isfinite(rates) & (abs(rates * gain - rough) <= 1e-13 * (start + rates * age))
        rises[blurred] = np.where(is_smooth, rates * gain, rough)
    return rises
