"""Probability boxes (Feng, Patelli, Beer and Coolen, 2016, section 3)."""

import copy
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from survsig.components.family import Family
from survsig.components.independent import Independent, given_survival
from survsig.components.model import CountDistributions, Model
from survsig.components.precise import Distribution, precise_model
from survsig.components.slips import question_location, question_negative_times
from survsig.components.slopes import family_slopes
from survsig.components.trials import FitUse, Trials
from survsig.errors import InputError
from survsig.numerics.box_search import maximisers, spread_points
from survsig.util.arrays import Floats, Ints
from survsig.util.checks import interval


class PBox(Independent):
    """Every distribution of a family whose parameters lie in these ranges. All components of a type share one.

    The family is one of scipy's, or a function that makes a distribution from arrays of parameters. Each parameter is
    a number or a pair (lowest, highest): ``PBox(stats.weibull_min, c=(1.2, 1.8), scale=(2.3, 2.9))``.
    """

    _is_parametric_box = True

    def __init__(self, family: Any, /, **parameters: Any) -> None:
        self._family = Family(family, parameters)
        self._ranges = {name: interval(given, name) for name, given in parameters.items()}
        self._open = [name for name, (low, high) in self._ranges.items() if low < high]
        self._age = 0.0
        self._is_precise = not self._open
        probes = spread_points(len(self._open), 2 ** min(len(self._open), 10) + 8, np.random.default_rng(0))
        self._family.probabilities(np.ones(len(probes)), self._parameters(self._open, probes))
        self._has_ties = self._family.is_discrete or bool(self._probabilities(np.zeros(1), False)[0, 0] > 0)
        if self._family.is_classic:
            question_location(family, parameters, parameters.get("loc", 0), repr(self))
        if self._has_ties and not self._family.is_discrete:
            question_negative_times(float(self._probabilities(np.zeros(1), False)[0, 0]), f"a member of {self!r}")

    @staticmethod
    def between(one: Any, other: Any) -> "PBox":
        """Every lifetime whose survival function lies between those of two precise models, given in either order."""
        return _Between(precise_model(one, "the first curve"), precise_model(other, "the second curve"))

    def __repr__(self) -> str:
        shown = (f"{name}={ends if name in self._open else ends[0]}" for name, ends in self._ranges.items())
        return f"PBox({', '.join([self._family.name, *shown])})"

    @property
    def _may_jump(self) -> bool:
        return self._family.is_discrete

    def _parameters(self, names: Sequence[str], points: Floats) -> dict[str, Any]:
        """``points[..., i]`` places ``names[i]`` in its range, on a log scale if it can."""
        values: dict[str, Any] = {name: low for name, (low, _) in self._ranges.items()}
        for name, share in zip(names, np.moveaxis(points, -1, 0), strict=True):
            low, high = self._ranges[name]
            inside = low * (high / low) ** share if low > 0 else low + (high - low) * share
            values[name] = np.where(share == 1, high, inside)
        return values

    def _member_probabilities(self, times: Floats, parameters: Mapping[str, Any]) -> Floats:
        probabilities = self._family.probabilities(self._age + times, parameters)
        if self._age:
            return given_survival(probabilities, self._family.probabilities(np.full_like(times, self._age), parameters))
        return probabilities

    def _extreme_placing(self, times: Floats, upper: bool) -> dict[str, Floats]:
        """A new component's survival falls with (time - loc) / scale, whatever its shape, so those need no search."""
        if self._age or not self._family.is_classic:
            return {}
        loc = self._ranges.get("loc", (0, 0))[upper]
        placing = {"loc": np.full(len(times), loc)}
        if "scale" in self._ranges:
            placing["scale"] = np.where((times > loc) == upper, *self._ranges["scale"][::-1])
        return placing

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        placing = self._extreme_placing(times, upper)
        searched = [name for name in self._open if name not in placing]

        def probabilities_at(rows: Ints, points: Floats) -> Floats:
            placed = {name: values[rows] for name, values in placing.items()}
            return self._member_probabilities(times[rows], self._parameters(searched, points) | placed)

        def line(rows: Ints, points: Floats, dimension: int) -> Callable[[Floats], Floats]:
            def odds(positions: Floats) -> Floats:
                moved = points.repeat(positions.shape[1], axis=0)
                moved[:, dimension] = positions.ravel()
                probabilities = probabilities_at(rows.repeat(positions.shape[1]), moved)
                with np.errstate(divide="ignore", over="ignore"):
                    return np.reshape(probabilities[int(upper)] / probabilities[int(not upper)], positions.shape)

            return odds

        best = maximisers(line, len(times), len(searched)) if searched else np.empty((len(times), 0))
        return probabilities_at(np.arange(len(times)), best)

    def _member(self, point: Floats) -> Model:
        parameters = {name: float(value) for name, value in self._parameters(self._open, point).items()}
        member = Distribution(self._family.source(**parameters), repr(self))
        return member._aged(self._age, 1, np.empty(0)) if self._age else member

    def _members(self, count: int, rng: np.random.Generator) -> Sequence[Model]:
        points = spread_points(len(self._open), count if self._open else 1, rng)
        return [self._member(point) for point in points]

    def _density(self, times: Floats) -> Floats:
        return self._the_one_member("gives no density")._density(times)

    def _failure_intensity(self, times: Floats, size: int) -> Floats:
        return self._the_one_member("gives no density")._failure_intensity(times, size)

    def _sample_lives(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        return self._the_one_member("is not one distribution of lifetimes")._sample_lives(systems, size, rng)

    def _parameter_slopes(self, times: Floats) -> dict[str, CountDistributions]:
        return family_slopes(self._family, partial(self._parameters, self._open), len(self._open), times)

    def _the_one_member(self, otherwise: str) -> Model:
        if not self._is_precise:
            self._refuse(otherwise)
        return self._member(np.empty(0))

    def _aged(self, age: float, working: int, failure_times: Floats) -> Model:
        _require_possible(self, age)
        aged = copy.copy(self)
        aged._age = age
        return aged


class _Between(PBox):
    _has_ties = True
    _is_parametric_box = False

    def __init__(self, one: Model, other: Model) -> None:
        self._curves = (one, other)
        self._age = 0.0
        self._depends_on_time = one._depends_on_time or other._depends_on_time

    def __repr__(self) -> str:
        return "PBox.between(two curves)"

    @property
    def _may_jump(self) -> bool:
        return any(getattr(curve, "_may_jump", True) for curve in self._curves)

    def _bound(self, times: Floats, upper: bool) -> Floats:
        one, other = (curve._probabilities(times, upper) for curve in self._curves)
        is_better = np.where(one[0] < 0.5, one[0] < other[0], one[1] > other[1])
        return np.where(is_better == upper, one, other)

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        probabilities = self._bound(self._age + times, upper)
        if self._age:  # the curve may cross the whole box right after this age, or lie flat until it must fall
            probabilities = given_survival(probabilities, self._bound(np.full(1, self._age), not upper))
            probabilities[:, times == 0] = [[0], [1]]
        return probabilities

    def _members(self, count: int, rng: np.random.Generator) -> Sequence[Model]:
        return self._curves

    def _parameter_slopes(self, times: Floats) -> dict[str, CountDistributions]:
        return {}

    def _fits(self) -> Sequence[FitUse]:
        return [use for curve in self._curves for use in curve._fits()]

    def _in_trials(self, trials: Trials) -> Model:
        if self._age or not self._fits():
            return super()._in_trials(trials)
        return _Between(*(curve._in_trials(trials) for curve in self._curves))


def _require_possible(box: PBox, age: float) -> None:
    if box._probabilities(np.array([age]), False)[1, 0] < 1e-280:
        raise InputError(f"{box!r} holds a lifetime that cannot reach the age {age:g}: narrow its ranges")
