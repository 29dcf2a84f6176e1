"""What a row of the table of families holds."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from survsig.errors import InputError, listing

# The logarithm of nearly the largest float.
_LARGEST_LOGARITHM = 700


@dataclass(frozen=True)
class Spelling:
    """One way to give the parameter that scipy calls ``scipy_name``. This class is for those that equal it."""

    name: str
    scipy_name: str
    # Where R's own functions, such as plnorm, have another word for it.
    r_name: str | None = None
    is_positive: bool = True

    is_decreasing = False

    def to_scipy(self, value: Any) -> Any:
        return value

    def from_scipy(self, value: Any) -> Any:
        return value

    def scipy_range(self, ends: tuple[float, float], owner: str) -> tuple[float, float]:
        """scipy's lowest and highest value. ``owner`` names the parameter in an error."""
        low, high = sorted(float(self.to_scipy(end)) for end in ends)
        return low, high


class Reciprocal(Spelling):
    """A rate, where scipy has a scale."""

    is_decreasing = True

    def to_scipy(self, value: Any) -> Any:
        with np.errstate(divide="ignore", over="ignore"):
            return np.divide(1.0, value)

    def from_scipy(self, value: Any) -> Any:
        return self.to_scipy(value)


class Logarithm(Spelling):
    """The mean of the logarithm of the life, where scipy has a scale."""

    def to_scipy(self, value: Any) -> Any:
        with np.errstate(over="ignore"):
            return np.exp(value)

    def from_scipy(self, value: Any) -> Any:
        return np.log(value)

    def scipy_range(self, ends: tuple[float, float], owner: str) -> tuple[float, float]:
        if abs(largest := max(ends, key=abs)) > _LARGEST_LOGARITHM:
            raise InputError(f"{owner} is {largest:g}: give the mean of the logarithm of the life")
        return super().scipy_range(ends, owner)


# The time before which no unit fails. Any family that starts at 0 may have one.
SHIFT = Spelling("shift", "loc", is_positive=False)


@dataclass(frozen=True)
class NamedFamily:
    """A family of scipy's, with the names that people give it and its parameters.

    Each parameter is given by exactly one of its ``spellings``, and is written out by the first. A family that can be
    fitted is a `LifeFamily`.
    """

    name: str
    scipy_name: str
    spellings: tuple[Spelling, ...]
    r_name: str | None = None

    @property
    def scipy_family(self) -> Any:
        from scipy import stats

        return getattr(stats, self.scipy_name)

    @property
    def names(self) -> set[str]:
        return {self.name, self.scipy_name, self.r_name or self.name}

    @property
    def starts_at_zero(self) -> bool:
        return all(spelling.scipy_name != "loc" for spelling in self.spellings)

    @property
    def alternatives(self) -> list[list[Spelling]]:
        """The spellings of each parameter."""
        found: dict[str, list[Spelling]] = {}
        for spelling in self.spellings:
            found.setdefault(spelling.scipy_name, []).append(spelling)
        return list(found.values())

    def spelled(self, given: Collection[str], word: Callable[[Spelling], str]) -> list[Spelling]:
        """The spelling of each parameter among the ``given`` keywords, which ``word`` must account for."""
        chosen = [spelling for own in self.alternatives for spelling in own if word(spelling) in given]
        if not len(given) == len({spelling.scipy_name for spelling in chosen}) == len(self.alternatives):
            raise InputError(f"{self.name} takes {self.wanted(word)} by name, and has {listing(given)}")
        return chosen

    def wanted(self, word: Callable[[Spelling], str]) -> str:
        """Such as "'shape', and 'rate' or 'scale'"."""
        choices = [" or ".join(repr(word(spelling)) for spelling in own) for own in self.alternatives]
        joint = ", and " if len(self.spellings) > len(choices) else ", "
        return joint.join(choices)
