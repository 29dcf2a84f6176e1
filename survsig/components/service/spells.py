"""How long a repaired component stays up, or stays down."""

from functools import cached_property
from typing import Any, TypeAlias

from survsig.components.model import Model
from survsig.components.models import as_model
from survsig.components.pbox import PBox
from survsig.errors import InputError
from survsig.util.checks import interval

Range: TypeAlias = tuple[float, float]


class Spell:
    """Given by a model, or by the mean of an exponential distribution. ``rates`` is None unless it is exponential."""

    def __init__(self, model: Any, mean: Any, keyword: str, mean_keyword: str) -> None:
        if (model is None) == (mean is None):
            raise InputError(f"Repaired needs either {mean_keyword} or a distribution of the {keyword}: give just one")
        self.rates: Range | None = None
        if model is None:
            self.means = interval(mean, mean_keyword, positive=True)
            self.rates = (1 / self.means[1], 1 / self.means[0])
            self.is_precise = self.means[0] == self.means[1]
        else:
            self.model = as_model(model, f"the {keyword} in Repaired")
            self.is_precise = self.model._is_precise
            source = getattr(self.model, "source", None)
            if getattr(getattr(source, "dist", None), "name", "") == "expon" and source.support()[0] == 0:
                self.rates = (1 / source.mean(),) * 2

    @cached_property
    def model(self) -> Model:
        from scipy import stats

        if self.is_precise:
            return as_model(stats.expon(scale=self.means[0]), "an exponential time")
        return PBox(stats.expon, scale=self.means)
