"""The units of a parts sheet: times, rates and percentages. Text is a unit only if all of it is understood."""

import functools
import re
import unicodedata
from enum import Enum
from fractions import Fraction
from typing import NamedTuple

from survsig.io.lifetimes.time_units import Unit, plain_unit

_METRES: dict[str, Fraction | int] = {"m": 1, "metres": 1, "meters": 1, "km": 1000, "miles": Fraction("1609.344")}
_ABBREVIATIONS = {"fits?": "1e-9 / h", "fpmh|pmh": "/ million h", "fpy|p a": "/ year", "annum": "year", "std": "h"}
_MULTIPLES = {"thousand": 10**3, "million": 10**6, "mio": 10**6, "billion": 10**9}
_NUMBER = r"1e[-+]?\d{1,2}\b|10*(?![\d.])"
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


class Dimension(Enum):
    TIME = "a time"
    RATE = "a rate"
    SHARE = "a share"
    PLAIN = "a plain number"
    WORD = "a word"


class Measure(NamedTuple):
    """``factor`` times the ``unit``, or for a rate its reciprocal. A rate may also be for each of so many metres."""

    dimension: Dimension
    factor: Fraction
    unit: Unit | None = None
    metres: Fraction | None = None

    def size_in(self, other: Unit) -> Fraction | None:
        """None if the two measure different things."""
        if self.unit is None:
            return self.factor
        if (size := self.unit.size_in(other)) is None:
            return None
        return self.factor * size if self.dimension is Dimension.TIME else self.factor / size


@functools.lru_cache(maxsize=1000)
def measure_of(text: str) -> Measure | None:
    """
    >>> [float(measure_of(text).size_in(Unit("hours"))) for text in ("(days)", "FIT", "per 10^6 h", "x 1E-6 h⁻¹")]
    [24.0, 1e-09, 1e-06, 1e-06]
    """
    spelt = _spelt(text)
    if spelt in ("%", "percent", "per cent"):
        return Measure(Dimension.SHARE, Fraction(1, 100))
    above, *below = re.split(r"/|\bper\b|\bpro\b", spelt)
    if not below:
        factor, units = _product(above)
        if factor is None or len(units) != 1 or not isinstance(units[0], Unit):
            return None
        return Measure(Dimension.TIME, factor, units[0])
    factor, strays = _product(above.replace("%", " 1e-2 "))
    divisor, units = _product(" ".join(below))
    # Some write "x 10^6" above figures that they have multiplied by it.
    if factor is None or factor > 1 or strays or divisor is None or divisor < 1:
        return None
    if len(units) == 1 and isinstance(units[0], Unit):
        return Measure(Dimension.RATE, factor / divisor, units[0])
    times = [unit for unit in units if isinstance(unit, Unit) and unit.is_time]
    lengths = [metres for unit in units if (metres := metres_in(str(unit)))]
    if len(units) == 2 and len(times) == len(lengths) == 1:
        return Measure(Dimension.RATE, factor / divisor, times[0], lengths[0])
    return None


def metres_in(text: str) -> Fraction | None:
    """The size of a unit of length."""
    spelt = _spelt(text)
    size = _METRES.get(spelt) or _METRES.get(str(plain_unit(spelt)))
    return None if size is None else Fraction(size)


def _spelt(text: str) -> str:
    text = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda raised: "^" + raised[0].translate(_RAISED), text)
    text = unicodedata.normalize("NFKC", text).casefold().replace("\u2212", "-")
    text = re.sub(r"(?<=\d)[, ](?=000)", "", text)
    text = re.sub(r"10 ?(\^|\*\*) ?|(?<![a-df-z\d])e(?=[-+]?\d)", " 1e", text)
    text = re.sub(r"([a-z]+)\^?-1(?!\d)(?<!\de-1)", r" / \1", text)
    text = re.sub(
        r"(?<=\bx)(?=\d)|(?<=\d)(?=[a-df-z])|(?<=[a-df-z])-|(?<=e)-(?!\d)|[()\[\]_,:*·\u00d7]|\.(?!\d)", " ", text
    )
    text = re.sub(r"\b(in|x|f|failures?|faults?|events?|occurrences?|occ)\b", " ", text)
    for short, full in _ABBREVIATIONS.items():
        text = re.sub(rf"\b({short})\b", full, text)
    return " ".join(text.split())


def _product(text: str) -> tuple[Fraction | None, list[Unit | str]]:
    """The numbers multiplied, and the units. None if any word is neither."""
    factor = Fraction(1)
    units: list[Unit | str] = []
    for word in text.split():
        if re.fullmatch(_NUMBER, word):
            factor *= Fraction(word)
        elif word.removesuffix("s") in _MULTIPLES:
            factor *= _MULTIPLES[word.removesuffix("s")]
        elif word.isalpha() and (unit := plain_unit(word)):
            factor *= unit.multiple
            units.append(Unit(unit.base))
        elif word in _METRES:
            units.append(word)
        elif word != "of":
            return None, []
    return factor, units
