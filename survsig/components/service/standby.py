"""A group of running units and their spares, as the model of one block."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np

from survsig.components.independent import Independent
from survsig.components.model import CountDistributions, Model
from survsig.components.models import as_model
from survsig.components.pbox import PBox, _Between
from survsig.components.precise import Constant, Fitted
from survsig.components.registry import Kind, ModelEntry, Need, register_model
from survsig.components.service.spells import Spell, share_range
from survsig.components.service.standby_convolution import Arrangement
from survsig.components.service.standby_group import ChainGroup, ConvolvedGroup
from survsig.components.service.standby_repair import Duty, RepairedGroup
from survsig.components.service.standby_shock import StruckGroups
from survsig.components.trials import FitUse, Trials
from survsig.errors import InputError
from survsig.numerics.box_search import spread_points
from survsig.util.arrays import Floats
from survsig.util.checks import exact_probability, whole_number

_MOST_SPARES = 200


class Standby(Independent):
    """A group that works while ``needed`` units run. When one fails, a spare is switched in.

    life
        That of one running unit, with all causes included: a distribution, a `fit` or a `PBox`.
    spares
        How many units wait at the start, besides those that run.
    dormancy
        How fast a waiting spare ages, beside a running unit: 0 is cold, 1 is hot. It may be a range.
    switch_failure
        The probability that a switch-over fails, which fails the group. It may be a range.
    common_cause
        The share of a unit's hazard that is a shock, which fails the running and the waiting units of every group of
        the type at once.
    mttr
        If given, each failed unit is repaired, in an exponential time with this mean, and the probability is an
        availability. The life must be exponential. A failed switch-over is put right in such a time too.
    crews
        With ``mttr``: how many units of one group can be under repair at once. By default, all.

    >>> from scipy import stats
    >>> from survsig import System, reliability
    >>> reliability(System.from_formula("s -- pumps -- t"), Standby(stats.expon(scale=1000), spares=1), 100)
    <Curve at time 100: works 0.995321, failed 0.00467884>
    """

    _has_ties = True
    _repaired: RepairedGroup | None = None
    _model: Model

    def __init__(
        self,
        life: Any,
        spares: int = 1,
        *,
        needed: int = 1,
        dormancy: Any = 0,
        switch_failure: Any = 0,
        common_cause: float = 0,
        mttr: Any = None,
        crews: int | None = None,
    ) -> None:
        self._unit = _unit_life(life)
        self._spares = whole_number(spares, "spares", 0)
        if self._spares > _MOST_SPARES:
            raise InputError(f"spares={spares} is too many: give at most {_MOST_SPARES}")
        self._needed = whole_number(needed, "needed", 1)
        self._dormancy = share_range(dormancy, "dormancy", "how fast a waiting spare ages, from 0 (cold) to 1 (hot)")
        self._switch_failure = share_range(switch_failure, "switch_failure", "a probability, from 0 to 1")
        share = exact_probability(common_cause, "common_cause")
        self._common_cause = float(share)
        self._own_share = float(1 - share)
        self._is_independent = not share
        self._fails_together = bool(share)
        if mttr is not None:
            self._set_repair(mttr, crews)
            return
        if crews is not None:
            self._refuse("has crews, and no repair time: give mttr too, or leave crews out")
        self._depends_on_time = self._unit._depends_on_time
        self._is_precise = self._unit._is_precise and len({*self._dormancy}) == len({*self._switch_failure}) == 1
        self._require_ordered_ends()
        self._ends = [self._group(False), self._group(True)]
        self._model = self._ends[0] if self._is_precise else _Between(*self._ends)
        if share:
            self._model = StruckGroups(self._model, self._unit, self._common_cause)

    def _set_repair(self, mttr: Any, crews: int | None) -> None:
        units = self._needed + self._spares
        crews = units if crews is None else whole_number(crews, "crews", 1)
        duty = Duty(units, self._needed, crews, self._dormancy, self._switch_failure, self._common_cause)
        life = Spell(self._unit, None, "life", "mtbf")
        self._model = self._repaired = RepairedGroup(life, Spell(None, mttr, "repair", "mttr"), duty)
        self._is_precise = self._model._is_precise
        self._is_restored = True
        self._has_lifetime = self._has_ties = False

    def __repr__(self) -> str:
        cause = " with a common cause" if self._common_cause else ""
        repaired = " repaired" if self._is_restored else ""
        return f"<Standby of {self._needed + self._spares}{repaired} units, {self._needed} needed{cause}>"

    def _is_chain(self, dormancy: float) -> bool:
        return not self._spares or dormancy == 1 or _is_exponential(self._unit)

    def _require_ordered_ends(self) -> None:
        """A warm spare that only just outlives its wait costs one more demand on the switch, and so may do harm."""
        is_open = not self._unit._is_precise or self._dormancy[0] < self._dormancy[1]
        skips_spares = self._spares > 1 and self._dormancy[1] > 0 and not self._is_chain(self._dormancy[0])
        if is_open and skips_spares and self._switch_failure[1]:
            self._refuse(
                "has no bounds for several warm spares and a switch that may fail, since a longer life can then be "
                "worse: give one life and one dormancy, or an exponential life"
            )

    def _group(self, upper: bool) -> Model:
        if not self._own_share:
            return Constant(0.0, 1.0)
        dormancy, switch_failure = self._dormancy[not upper], self._switch_failure[not upper]
        arrangement = Arrangement(self._spares, self._needed, dormancy, switch_failure, self._own_share)
        return (ChainGroup if self._is_chain(dormancy) else ConvolvedGroup)(self._unit, upper, arrangement)

    def _members(self, count: int, rng: np.random.Generator) -> Sequence[Model]:
        if self._is_precise:
            return [self]
        if self._is_restored:
            return self._model._members(count, rng)
        lives = self._unit._members(count, rng)
        points = spread_points(2, count, rng)
        if self._dormancy[0] == self._dormancy[1] and self._switch_failure[0] == self._switch_failure[1]:
            points = np.zeros((len(lives), 2))
        return [
            Standby(
                life,
                self._spares,
                needed=self._needed,
                dormancy=np.interp(point[0], [0, 1], self._dormancy),
                switch_failure=np.interp(point[1], [0, 1], self._switch_failure),
                common_cause=self._common_cause,
            )
            for life, point in zip(cycle(lives), points)
        ]

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        return self._model._probabilities(times, upper)

    def _count_distributions(self, times: Floats) -> CountDistributions:
        return self._model._count_distributions(times)

    def _extreme_count_distributions(self, times: Floats, size: int, upper: bool) -> CountDistributions:
        return self._model._extreme_count_distributions(times, size, upper)

    def _failure_intensity(self, times: Floats, size: int) -> Floats:
        return self._precise("gives no density")._failure_intensity(times, size)

    def _log_density(self, times: Floats) -> Floats:
        return self._model._log_density(times)

    def _sample_lives(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        return self._precise("is not one distribution of lifetimes")._sample_lives(systems, size, rng)

    def _sample_life_bounds(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        return self._model._sample_life_bounds(systems, size, rng)

    def _sample_probabilities(self, time: float, samples: int, upper: bool, rng: np.random.Generator) -> Floats:
        if self._fits() and not self._is_precise and self._is_independent and not self._is_restored:
            return self._ends[upper]._sample_probabilities(time, samples, upper, rng)
        return self._model._sample_probabilities(time, samples, upper, rng)

    def _precise(self, otherwise: str) -> Model:
        if not self._is_precise:
            self._refuse(f"with a range {otherwise}")
        return self._model

    @property
    def _may_jump(self) -> bool:
        return getattr(self._model, "_may_jump", True)

    def _steps(self) -> Floats:
        return self._model._steps()

    def _aged(self, age: float, working: int, failure_times: Floats) -> Model:
        """All that is known is that the group works, and not how many spares it has left."""
        return self._model._aged(age, working, failure_times)

    def _in_long_run(self) -> Model:
        return self._model._in_long_run() if self._is_restored else super()._in_long_run()

    def _with_common_cause(self, share: float) -> Model:
        self._refuse("takes a common cause itself: give common_cause beside spares")

    def _fits(self) -> Sequence[FitUse]:
        return self._model._fits()

    def _in_trials(self, trials: Trials) -> Model:
        return self._model._in_trials(trials)


def _unit_life(life: Any) -> Model:
    model = as_model(life, "the life in Standby")
    if model._is_restored or not model._has_lifetime:
        raise InputError(f"the life in Standby is {model!r}, which is no lifetime: give that of one unrepaired unit")
    if not model._is_independent:
        raise InputError(
            f"the life in Standby is {model!r}, under which units are not independent: give a distribution, a fit or "
            "a PBox, and give a common cause to Standby itself, as common_cause="
        )
    if not model._depends_on_time:
        raise InputError(
            "the life in Standby is a plain probability, which does not say when a spare is needed: give a "
            "distribution, or draw the units as parallel blocks"
        )
    if model._fits() and not isinstance(model, Fitted):
        raise InputError(
            f"Standby cannot carry the error of a fit within {model!r}: give the fit itself as the life, or build on "
            "the fit's distribution to take it as exact"
        )
    return model


def _is_exponential(life: Model) -> bool:
    if isinstance(life, PBox):
        return life._is_parametric_box and life._family.name == "expon" and life._ranges.get("loc", (0, 0)) == (0, 0)
    source: Any = getattr(life, "source", None)
    return getattr(getattr(source, "dist", None), "name", "") == "expon" and source.support()[0] == 0


def _described(life: Any, spares: int, mtbf: Any = None, **options: Any) -> Standby:
    if (life is None) == (mtbf is None):
        raise InputError("a group with spares needs either mtbf or a distribution of one unit's life: give just one")
    return Standby(Spell(None, mtbf, "life", "mtbf").model if life is None else life, spares, **options)


_OPTIONS = {
    "needed": Kind.WHOLE,
    "dormancy": Kind.RANGE,
    "switch_failure": Kind.RANGE,
    "common_cause": Kind.PROBABILITY,
    "mtbf": Kind.POSITIVE_RANGE,
    "mttr": Kind.POSITIVE_RANGE,
    "crews": Kind.WHOLE,
}
_ONLY_EXPONENTIAL = "a group's units are repaired in exponential times only: give the mean time as mttr instead"
_UNTESTED = (
    "a spare is switched in when a failure is seen, and a proof test is for hidden ones: leave out spares, and draw "
    "the units as parallel blocks"
)
# It comes first, since it is built on the life of one unit. It takes the common cause itself, so that this reaches
# the units within a group.
register_model(
    ModelEntry(
        "standby",
        "Standby group",
        _described,
        {"spares": Kind.WHOLE, **_OPTIONS},
        optional=tuple(_OPTIONS),
        base=Need.OPTIONAL,
        order=-10,
        excludes={"repair": _ONLY_EXPONENTIAL, "repair_time": _ONLY_EXPONENTIAL, "test_interval": _UNTESTED},
    )
)
