"""Units of age, where a heading, a cell or a study names one. A year has 8,760 hours, and a month 730."""

import math
import re
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from survsig.structure.graphs.link_columns import words
from survsig.util.arrays import Floats

_SECONDS: dict[str, Fraction | int] = {
    "milliseconds": Fraction(1, 1000), "seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800,
    "months": 730 * 3600, "quarters": 2190 * 3600, "years": 8760 * 3600,
}  # fmt: skip
_METRES: dict[str, Fraction | int] = {"km": 1000, "miles": Fraction("1609.344")}
# A heading such as "Mileage" may be in either.
_DISTANCE = "distance"
# German joins these to a unit, as in Betriebsjahre.
_OF_SERVICE = "(betriebs|lauf|einsatz|lebens|nutzungs|kalender)?"
_SPELLINGS = {
    "milliseconds": "milliseconds?|msecs?",
    "seconds": "seconds?|secs?|sekunden",
    "minutes": "minutes?|mins|minuten",
    "hours": r"hours?|hrs?|h|hh|\w*stunden|heures|horas|(run|op|flight|engine)(hours|hrs)",
    "days": f"days?|{_OF_SERVICE}tagen?|jours|d[ií]as|dagen|giorni",
    "weeks": f"weeks?|wks?|{_OF_SERVICE}wochen|semaines|semanas",
    "months": f"months?|mths?|{_OF_SERVICE}monaten?|mois|meses|maanden|mesi",
    "quarters": "quarters",
    "years": f"years?|yrs?|{_OF_SERVICE}jahren?|années|a[nñ]os|jaren|anni",
    "km": "kms?|kilomet(er|re)s?",
    "miles": "miles?",
    "cycles": r"cycles?|cyc|\w*zyklen|lastwechsel|lastspiele|ciclos",
    "revolutions": "revolutions?|revs?",
    **{
        f"{use}s": f"{use}s"
        for use in ("demand", "operation", "actuation", "start", "landing", "flight", "round", "stroke", "page", "shot")
    },
}
# Alone these are units. Within a heading they are so only at its end, or in brackets.
_SYMBOLS = {
    "ms": "milliseconds", "s": "seconds", "min": "minutes", "d": "days", "w": "weeks", "mo": "months", "mos": "months",
    "y": "years", "a": "years", "mi": "miles",
}  # fmt: skip
_MULTIPLES = {
    "tens": 10, "hundreds?": 100, "thousands?|k|kilo|000s?": 10**3, "millions?|mega|mio": 10**6, "billions?": 10**9,
}  # fmt: skip
_PREFIXED = re.compile(r"\b(k|kilo|mega|m(?=cyc|rev))(h|hrs?|hours?|cyc|cycles?|revs?|revolutions?|km|miles?)\b")
_POWER = re.compile(r"(?<![\d.])(?:10\s*(?:\^|\*\*)\s*|1e\+?)(\d{1,2})\b|10([²³⁴⁵⁶⁹])")
_ROUND_NUMBER = re.compile(
    r"(?:[x\u00d7*/(\[,]|\b(?:in|time|life|age|ttf)|^)\s*(10+|1(?:[,. ']000)+)(?![\d.,]|\s*(?:%|°|deg|[cv]\b))"
    r"\s*(?=s?\b|[hk])"
)


class Unit(NamedTuple):
    """``base`` is empty where only a multiple is named, as in "Life (thousands)"."""

    base: str
    multiple: int = 1

    def __str__(self) -> str:
        return self.base if self.multiple == 1 else f"units of {self.multiple:,} {self.base}".strip()

    @property
    def is_time(self) -> bool:
        return self.base in _SECONDS

    def size_in(self, other: "Unit") -> Fraction | None:
        """None if the two measure different things."""
        multiple = Fraction(self.multiple, other.multiple)
        for sizes in (_SECONDS, _METRES):
            if self.base in sizes and other.base in sizes:
                return multiple * sizes[self.base] / sizes[other.base]
        bases = {self.base, other.base}
        is_distance = _DISTANCE in bases and not bases.isdisjoint(_METRES)
        return multiple if len(bases) == 1 or "" in bases or is_distance else None


SECONDS, MINUTES, HOURS, DAYS = Unit("seconds"), Unit("minutes"), Unit("hours"), Unit("days")


def unit_in(text: str) -> Unit | None:
    """
    >>> [str(unit_in(text)) for text in ("Life (hrs)", "TTF (d)", "khours", "Cycles x 10^6", "Age")]
    ['hours', 'days', 'units of 1,000 hours', 'units of 1,000,000 cycles', 'None']
    """
    spelt = _PREFIXED.sub(lambda match: f"{'mega' if match[1] == 'm' else match[1]} {match[2]}", words(text))
    spelt = re.sub(r"(?<=\d)(?=[hk])", " ", spelt)
    # What stands in brackets, or after "in", outweighs the rest: "Days in service (hours)".
    parts = [*map(words, re.findall(r"[(\[]([^)\]]*)", text)), *re.findall(r"\bin (\w+)$", spelt), spelt]
    bases = next((found for part in parts if (found := _bases(part))), [])
    if not bases and (symbol := _symbol(text, spelt)):
        bases = [symbol]
    if not bases and re.search(r"\b(mileage|distance|odometer)\b", spelt):
        bases = [_DISTANCE]
    multiple = _multiple(text, spelt)
    if len(bases) > 1 or (not bases and multiple == 1):
        return None
    return Unit(bases[0] if bases else "", multiple)


def plain_unit(text: str) -> Unit | None:
    """The unit, if the text holds nothing else."""
    spelt = words(text)
    if spelt in _SYMBOLS:
        return Unit(_SYMBOLS[spelt])
    is_whole = any(re.fullmatch(rf"((\w+s of|\d+|k) )?({spelling})", spelt) for spelling in _SPELLINGS.values())
    return unit_in(text) if is_whole or _PREFIXED.fullmatch(spelt) else None


def named_unit(text: str) -> Unit:
    """A unit that is not known, such as "shifts", is still equal to itself."""
    unit = plain_unit(text) or unit_in(text)
    return unit if unit is not None and unit.base else Unit(text.strip().casefold())


def is_known(unit: Unit) -> bool:
    return unit.base in _SPELLINGS


def scaled(values: Floats, factor: Fraction) -> Floats:
    """Rounded to 15 digits, so that 4.1 thousand hours tie with 4,100 hours."""
    if factor == 1:
        return values
    with np.errstate(all="ignore"):
        exact = values * factor.numerator / factor.denominator
        shift = 10.0 ** (14 - np.floor(np.log10(np.abs(exact))))
        return np.where((shift >= 1) & (shift <= 1e22), np.round(exact * shift) / shift, exact)


def _bases(spelt: str) -> list[str]:
    found = [base for base, spelling in _SPELLINGS.items() if re.search(rf"\b({spelling})\b", spelt)]
    return [base for base in found if base in _SECONDS or base in _METRES or base == "cycles"] or found


def _symbol(text: str, spelt: str) -> str | None:
    if match := re.search(r"(?:[(\[/]|\bin )\s*([a-z]{1,3}|D|Y|Min|MIN)\.?\s*(?:[)\]]|$)", text):
        return _SYMBOLS.get(match[1].lower())
    # "Pump A" and "Time min" name no unit beyond doubt; "ttf_d" does.
    match = re.search(r"[_ ,](ms|s|d|y|mo|mi)$|(?:time|ttf|life|age|duration)[_ ,]+(min)$", text[:1].lower() + text[1:])
    return _SYMBOLS[match[1] or match[2]] if match else _SYMBOLS.get(spelt) if spelt in ("min", "mi") else None


def _multiple(text: str, spelt: str) -> int:
    if match := _POWER.search(text.casefold()):
        return int(10 ** (int(match[1]) if match[1] else "  ²³⁴⁵⁶  ⁹".index(match[2])))
    if match := _ROUND_NUMBER.search(text.casefold()):
        return int(re.sub(r"\D", "", match[1]))
    return math.prod(size for spelling, size in _MULTIPLES.items() if re.search(rf"\b({spelling})\b", spelt))
