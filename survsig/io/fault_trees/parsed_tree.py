"""A fault tree as a file gives it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from survsig.errors import InputError


class EventModel(NamedTuple):
    """``parameters`` are those of the kind: (probability), (rate), (shape, scale, start) or (phases, rate)."""

    kind: str
    parameters: tuple[Fraction, ...]

    @property
    def label(self) -> str:
        """The name of the type that events with this model share."""
        return " ".join([self.kind, *(repr(float(number)).removesuffix(".0") for number in self.parameters)])

    def as_model(self) -> Any:
        if self.kind == "probability":
            return 1 - self.parameters[0]
        from scipy import stats

        numbers = [float(number) for number in self.parameters]
        if self.kind == "weibull":
            return stats.weibull_min(numbers[0], scale=numbers[1], loc=numbers[2])
        if self.kind == "erlang":
            return stats.gamma(numbers[0], scale=1 / numbers[1])
        return stats.expon(scale=1 / numbers[0])


@dataclass(frozen=True)
class WrittenTree:
    """``gates`` are as `System.from_fault_tree` takes them. An event's model may be absent, or a refusal."""

    gates: Mapping[str, Any]
    events: Mapping[str, EventModel | InputError | None]
    house_events: Mapping[str, bool]
    top: str | None = None
    time_unit: str | None = None


def parsed_number(text: str | None, what: str) -> Fraction:
    """The decimal that was written, so that the complement of a probability is exact."""
    try:
        if math.isfinite(value := float(text or "")) and "_" not in str(text):
            return _as_written(value)
    except ValueError:
        pass
    raise InputError(f"{what} is {text!r:.40}, which is not a number: write it as in 0.01 or 1e-6")


@lru_cache(maxsize=1024)
def _as_written(value: float) -> Fraction:
    """A large tree repeats a few numbers thousands of times."""
    return Fraction(repr(value))


def probability_model(probability: Fraction, owner: str) -> EventModel:
    if not 0 <= probability <= 1:
        raise InputError(f"{owner} has the probability {float(probability):g}: give one from 0 to 1")
    return EventModel("probability", (probability,))


def rate_model(rate: Fraction, owner: str, phases: Fraction = Fraction(1)) -> EventModel:
    if rate < 0:
        raise InputError(f"{owner} has the rate {float(rate):g}: give one that is 0 or more")
    if phases < 1 or phases.denominator > 1:
        raise InputError(f"{owner} has {float(phases):g} phases: give a whole number, 1 or more")
    if rate == 0:
        return probability_model(rate, owner)
    return EventModel("rate", (rate,)) if phases == 1 else EventModel("erlang", (phases, rate))
