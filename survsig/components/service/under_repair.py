"""What repaired components and repaired groups share: a long run that is constant, and the draws of a fitted life."""

import copy
from collections.abc import Sequence

from survsig.components.independent import Independent
from survsig.components.model import Model
from survsig.components.service.spells import Spell
from survsig.components.trials import FitUse, Trials
from survsig.util.arrays import Floats


class UnderRepair(Independent):
    """A subclass sets ``_up``, the time for which one unit works."""

    _up: Spell
    _is_restored = True
    _has_lifetime = False
    _may_jump = False
    _is_settled = False
    # Set where its clock counts trials.
    _trials: Trials | None = None
    _drawn_rates: Floats

    def _in_long_run(self) -> Model:
        settled = copy.copy(self)
        settled._is_settled = True
        settled._depends_on_time = self._trials is not None
        return settled

    def _fits(self) -> Sequence[FitUse]:
        return self._up.fits if self._trials is None else ()

    def _in_trials(self, trials: Trials) -> Model:
        if not self._fits() or (means := self._up.means_in_trials(trials)) is None:
            return super()._in_trials(trials)
        drawn = copy.copy(self)
        drawn._trials = trials
        drawn._drawn_rates = 1 / means.clip(min=1e-200)
        drawn._depends_on_time = True
        return drawn
