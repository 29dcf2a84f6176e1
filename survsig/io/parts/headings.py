"""What the headings of a parts sheet mean: the registry's keys, under the names that engineers give them."""

import re
from typing import NamedTuple

from survsig.components.families.table import FAMILIES
from survsig.components.registry import MODELS, Kind, Need
from survsig.io.parts.measures import Dimension, Measure, measure_of, metres_in
from survsig.structure.graphs.link_columns import bare, words

_RATE = "((failure|fail|fault|outage|hazard)?rate|lambda|fr)"
# Each is matched without blanks or signs, and may be followed by another of its own: "Failure rate, lambda".
_NAMES = {
    "mtbf": "mtbf|mttf|meantime(betweenfailures?|tofailure|up)|meanuptime|meanlife",
    "mttr": "mttr|mdt|meantimeto(repair|restore|restoration)|(mean|average)?(repair|restoration|down)time|repair",
    "repair_rate": "repairrate",
    "undetected_rate": f"{_RATE}*(du|dangerousundetected){_RATE}*",
    "detected_rate": f"{_RATE}*(dd|dangerousdetected){_RATE}*",
    "rate": f"{_RATE}|{_RATE}d|dangerous{_RATE}|failurefrequency|ausfallrate",
    "distribution": "(life|failure)?distribution|dist",
    "weibull_shape": "weibull(shape|beta|slope)(parameter|beta)?|shapebeta|betashape",
    "shape": "shape(parameter)?",
    "weibull_scale": "weibull(scale|eta)(parameter)?|(scale)?eta|etascale|characteristiclife",
    "scale": "scale(parameter)?",
    "beta": "beta",
    "common_cause": "(beta)?(commoncause|ccf)(beta)?(factor|share)?|betafactor(beta)?",
    "test_interval": "(proof)?test(ing)?(interval|period)|prooftest|ti|t1|pti|tproof",
    "first_test": "first(proof)?test",
    "test_coverage": "(proof)?testcoverage|ptc|cpt",
    "diagnostic_coverage": "diagnosticcoverage|dc",
    "full_test_interval": "full(proof)?testinterval",
    "crews": "(numberof|noof)?(repair)?crews?",
    "spares": "(numberof|noof)?(spares|standby(units|spares))",
    "failure_probability": "failureprobability|probabilityoffailure(ondemand)?|pfd(avg)?|unreliability|unavailability",
    "probability": "reliability|availability|probabilityofworking",
    "quantity": "quantity|qty|count|numberoff|nooff|anzahl|menge",
}
_SPELLINGS = {key: re.compile(f"({names})+") for key, names in _NAMES.items()}
_GREEK = str.maketrans({"λ": "lambda ", "β": "beta ", "η": "eta "})
_TIMES = ("mtbf", "mttr", "mean", "median", "sd", "location", "scale", "shift", "weibull_scale", "mu")
_DIMENSIONS = {
    **dict.fromkeys((*_TIMES, "test_interval", "first_test", "full_test_interval"), Dimension.TIME),
    **dict.fromkeys(("rate", "repair_rate", "undetected_rate", "detected_rate"), Dimension.RATE),
    **dict.fromkeys(("shape", "weibull_shape", "sigma", "quantity"), Dimension.PLAIN),
    **dict.fromkeys(("beta", "dormancy", "switch_failure"), Dimension.SHARE),
}
_OF_KIND = {
    **dict.fromkeys((Kind.PROBABILITY, Kind.PROBABILITY_RANGE), Dimension.SHARE),
    **dict.fromkeys((Kind.TEXT, Kind.FLAG, Kind.FAMILY_WITH_RANGES), Dimension.WORD),
    Kind.WHOLE: Dimension.PLAIN,
}
# The earlier is the likelier to name the part, and the others then describe it.
_TAGS = (
    "(equipment|asset|instrument|component|part)?tag(no|number|name|id)?|kks|refdes|referencedesignator",
    "(component|equipment|asset|part|item|link|node|device)(id)|(basic)?event|id",
    "(component|equipment|asset|part|item|link|node|device|block)(name)?|name|bauteil|komponente",
)
_TYPE = re.compile("(component|equipment|asset|part|device)?(type|typ)|(ccf|commoncause)group")
_DESCRIBING = re.compile(
    "description|descr?|notes?|comments?|remarks?|room|location|area|building|floor|site|zone|plant|cabinet|panel|rack"
    "|manufacturer|maker?|vendor|supplier|model|serial|part|item|number|no|nr|id|name|label|source|data|reference|ref"
    "|drawing|datasheet|owner|service|function|system|subsystem|category|class|kind|group|discipline|cost|price|each"
    "|eur|usd|gbp|weight|kg|rating|rated|voltage|kv|kw|kva|revision|rev|author|checked|by|of|row|index|unit|equipment"
    "|component|asset|tag|type|raum|ort|beschreibung|bezeichnung|bemerkung|hersteller|latitude|longitude|lat|lon"
)
# Failures that leave a safety function able to act.
_SAFE = re.compile(f"{_RATE}(s|sd|su|safe(detected|undetected)?){_RATE}?|safe(detected|undetected)?{_RATE}|sff")


class Meaning(NamedTuple):
    key: str
    measure: Measure | None = None


def parameter_kinds() -> dict[str, Kind]:
    """Those that a cell can hold, of all the models that need no data."""
    entries = [entry for entry in MODELS.values() if entry.data is Need.NO]
    kinds = {spelling.name: Kind.RANGE for family in FAMILIES.values() for spelling in family.spellings}
    kinds |= {key: kind for entry in entries for key, kind in entry.parameters.items() if kind is not Kind.MODEL}
    return {**kinds, "shift": Kind.RANGE}


def dimension_of(key: str) -> Dimension | None:
    """None where only the column's own unit can tell."""
    return _DIMENSIONS.get(key) or _OF_KIND.get(parameter_kinds().get(key, Kind.NUMBER))


def meaning_of(heading: str) -> Meaning | None:
    """
    >>> [meaning_of(heading).key for heading in ("Mean time to repair (MTTR) [h]", "λDU (FIT)", "Failures per year")]
    ['mttr', 'undetected_rate', 'rate']
    """
    # "Probability" alone could be that of working or of failure.
    keys = {bare(key): key for key in parameter_kinds() if key != "probability"}
    for name, rest in _splits(heading):
        measure = measure_of(rest)
        if measure is None and re.sub(r"[\s()\[\].:*-]", "", rest):
            continue
        if key := next((key for key, spelling in _SPELLINGS.items() if spelling.fullmatch(name)), keys.get(name)):
            return Meaning(key, measure)
    measure = measure_of(heading)
    if measure and measure.dimension is Dimension.RATE and re.match("fit|fp|failure|fault", bare(heading)):
        return Meaning("rate", measure)
    return None


def length_unit(heading: str) -> float | None:
    """In metres, for a heading such as "Length (km)" or "km"."""
    metres = metres_in(re.sub(r"(?i)^(\w+ )?(length|distance)", "", heading))
    return None if metres is None else float(metres)


def tag_rank(heading: str) -> int | None:
    return next((rank for rank, names in enumerate(_TAGS) if re.fullmatch(names, bare(heading))), None)


def names_types(heading: str) -> bool:
    return bool(_TYPE.fullmatch(bare(heading)))


def describes(heading: str) -> bool:
    return bool(spelt := words(heading).split()) and all(map(_DESCRIBING.fullmatch, spelt))


def is_of_safe_failures(heading: str) -> bool:
    return any(_SAFE.fullmatch(name) and (not bare(rest) or measure_of(rest)) for name, rest in _splits(heading))


def _splits(heading: str) -> list[tuple[str, str]]:
    """Into a name and what may be its unit, the longest name first."""
    text = heading.translate(_GREEK)
    ends = [match.end() for match in re.finditer(r"[^\W_]+", text)]
    return [(bare(text[:end]), text[end:]) for end in reversed(ends)]
