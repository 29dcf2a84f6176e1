"""Components that are repaired after each failure."""

import copy
from typing import Any

import numpy as np

from survsig.components.model import Model
from survsig.components.registry import Kind, ModelEntry, Need, register_model
from survsig.components.service.count_chain import Sharing
from survsig.components.service.load_sharing import load_exponent
from survsig.components.service.repair_process import RepairProcess
from survsig.components.service.spells import Range, Spell, lifetime_model
from survsig.errors import InputError
from survsig.util.arrays import Floats
from survsig.util.checks import exact_probability, whole_number


class Repaired(RepairProcess):
    """Components that start as new, and are as good as new after each repair. Their probability is an availability.

    Parameters
    ----------
    life, mtbf
        One of the two: the distribution of the time up (a `PBox` or a fit will do), or the mean of an exponential one.
    repair, mttr
        Likewise for the time that a repair takes. A number as ``repair`` is a fixed time.
        Any of these numbers may be a range ``(lowest, highest)``.
    crews
        How many of the type can be under repair at once. By default, all.
    common_cause
        The share of the failure rate that fails every working component of the type. Each then needs its own repair.
    load_sharing
        While ``w`` of ``n`` work, each one's own failure rate is multiplied by ``(n / w) ** load_sharing``.

    >>> Repaired(mtbf=1000, mttr=(4, 8), crews=1)
    <Repaired with MTBF 1000, MTTR 4 to 8, crews=1>
    """

    def __init__(
        self,
        life: Any = None,
        repair: Any = None,
        *,
        mtbf: Any = None,
        mttr: Any = None,
        crews: int | None = None,
        common_cause: float = 0,
        load_sharing: float = 0,
    ) -> None:
        self._up = Spell(life, mtbf, "life", "mtbf")
        self._down = Spell(repair, mttr, "repair", "mttr")
        if self._up.is_fixed:
            self._refuse(f"needs a distribution as its life, and has {life!r:.40}: give a mean time up as mtbf")
        if self._down.fits:
            self._refuse("carries the error of a fitted life only: give the repair's fitted distribution, as exact")
        self._is_precise = self._up.is_precise and self._down.is_precise
        self._crews = None if crews is None else whole_number(crews, "crews", 1)
        self._load_sharing = load_exponent(load_sharing, "load_sharing")
        self._set_common_cause(common_cause)

    def _set_common_cause(self, share: float) -> None:
        self._common_cause = float(exact_probability(share, "common_cause")) if share != 0 else 0.0
        self._sharing = Sharing(self._crews, self._common_cause, self._load_sharing)
        self._is_independent = not any(self._sharing)
        self._has_ties = bool(self._common_cause)
        self._fails_together = not self._is_independent
        self._depends_on_size = bool(self._crews or self._load_sharing)
        if (self._common_cause or self._load_sharing) and not self._is_markov:
            self._refuse("takes common_cause and load_sharing only with exponential times: give mtbf and mttr")

    def __repr__(self) -> str:
        shared = "".join(f", {name}={value:g}" for name, value in self._sharing._asdict().items() if value)
        return f"<Repaired with MTBF {self._up}, MTTR {self._down}{shared}>"

    def _constant_rates(self) -> tuple[Range, Range] | None:
        """Of failure and of repair, if both times are exponential and neither is fitted."""
        if self._up.rates is None or self._down.rates is None or self._up.fits:
            return None
        return self._up.rates, self._down.rates

    def _count_chain(self, size: int, upper: bool) -> Floats:
        """``[working before, working after]``: the rates, with a fit at its estimate."""
        if not self._is_markov:
            self._refuse("is a Markov chain only with exponential times: give mtbf and mttr")
        failure, repair, _ = self._rates(np.zeros(1), np.full((1, 2), float(upper)))
        return np.asarray(self._sharing.chain(size, failure, repair).moves()[0])

    def _steps_between(self, start: float, stop: float) -> Floats:
        """The curve bends when the first repair of a fixed length can end."""
        corners = np.unique(self._down.means if self._down.is_fixed and not self._is_settled else np.empty(0))
        return corners[(corners > start) & (corners < stop)]

    def _sample_life_bounds(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        self._refuse("has many lives, and not one: use simulate_availability")

    def _with_common_cause(self, share: float) -> Model:
        struck = copy.copy(self)
        struck._set_common_cause(share)
        return struck


def _described(life: Any, repair: Any = None, repair_time: Range | None = None, **others: Any) -> Repaired:
    """In a description a plain number is a probability, so a fixed time has a key of its own."""
    if repair is not None and repair_time is not None:
        raise InputError("repair and repair_time both give the time of a repair: leave one out")
    if life is not None:
        life = lifetime_model(life, "the life of a repaired component")
    return Repaired(life, repair_time if repair is None else lifetime_model(repair, "repair"), **others)


_PARAMETERS = {
    "mtbf": Kind.POSITIVE_RANGE,
    "mttr": Kind.POSITIVE_RANGE,
    "repair": Kind.MODEL,
    "repair_time": Kind.POSITIVE_RANGE,
    "crews": Kind.WHOLE,
    "common_cause": Kind.PROBABILITY,
    "load_sharing": Kind.NUMBER,
}
register_model(
    ModelEntry(
        "repaired",
        "Repaired",
        _described,
        _PARAMETERS,
        optional=tuple(_PARAMETERS),
        base=Need.OPTIONAL,
        chosen_by=("mtbf", "mttr", "repair", "repair_time"),
        order=50,
    )
)
