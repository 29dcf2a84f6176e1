"""Units of time, where a heading or a file names one. None is ever converted, so they must agree."""

import re

from survsig.structure.link_columns import words

_SPELLINGS = {
    "seconds": "seconds?|secs?", "minutes": "minutes?|mins", "hours": "hours?|hrs?|h", "days": "days?",
    "weeks": "weeks?", "months": "months?", "years": "years?|yrs?",
}  # fmt: skip


def unit_in(text: str) -> str | None:
    """
    >>> unit_in("Life (hrs)"), unit_in("cycles")
    ('hours', None)
    """
    found = [unit for unit, spelling in _SPELLINGS.items() if re.search(rf"\b({spelling})\b", words(text))]
    return found[0] if len(found) == 1 else None
