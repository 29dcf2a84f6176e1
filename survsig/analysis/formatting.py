"""Numbers in words for people. Bounds are rounded outwards, and only a certainty is shown as 1."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from functools import partial
from typing import Any

_DIGITS = 4
_MOST_NINES = 9
# Floats that differ by less stand for one number.
_SURE_DIGITS = 11


def ranges(works: tuple[float, float], failed: tuple[float, float], required: Any = None) -> tuple[str, str]:
    """From (lowest, highest) of each, with digits enough to tell them from a ``required`` probability of working.

    >>> ranges((0.99912341, 0.99995), (0.00005, 0.00087659))
    ('0.9991234 to 0.99995', '5e-05 to 0.0008766')
    """
    is_one = all(_sure(low) == _sure(high) for low, high in (works, failed))
    down, up = (ROUND_HALF_EVEN, ROUND_HALF_EVEN) if is_one else (ROUND_FLOOR, ROUND_CEILING)
    digits = _DIGITS
    if required is not None:
        mark, ends = (float(required), works) if required < 0.5 else (float(1 - required), failed)
        gaps = [abs(end / mark - 1) for end in ends if mark and _sure(end) != _sure(mark)]
        digits = max([digits, *(math.ceil(1 - math.log10(gap)) for gap in gaps)])
    shown = partial(_rounded, digits)
    of_works = (shown(works[0], failed[1], down, up), shown(works[1], failed[0], up, down))
    of_failed = (shown(failed[0], works[1], down, up), shown(failed[1], works[0], up, down))
    return " to ".join(dict.fromkeys(of_works)), " to ".join(dict.fromkeys(of_failed))


def span(lower: float, upper: float) -> str:
    """
    >>> span(1234.5, 23456.1), span(60, math.inf), span(2 / 3, 2 / 3)
    ('1,234 to 23,460', '60 or more', '0.6667')
    """
    if math.isnan(lower) or math.isnan(upper) or math.isinf(lower):
        return "infinite" if lower == math.inf else "undefined"
    down, up = (ROUND_HALF_EVEN, ROUND_HALF_EVEN) if _sure(lower) == _sure(upper) else (ROUND_FLOOR, ROUND_CEILING)
    rounded_lower = float(Context(_DIGITS, down).plus(_sure(lower)))
    rounded_upper = float(Context(_DIGITS, up).plus(_sure(upper)))
    ends = (rounded_lower, rounded_upper)
    low, high = (f"{end:,.0f}" if 1000 <= abs(end) < 1e12 else f"{end:g}" for end in ends)
    return f"{low} or more" if math.isinf(upper) else " to ".join(dict.fromkeys([low, high]))


def _sure(value: float) -> Decimal:
    return Context(_SURE_DIGITS).create_decimal(float(value))


def _rounded(digits: int, value: float, complement: float, rounding: str, opposite: str) -> str:
    if value <= complement:
        return f"{float(Context(digits, rounding).plus(_sure(value))):.12g}"
    rest = Context(digits, opposite).plus(_sure(complement))
    return f"1 \u2212 {float(rest):.12g}" if rest and rest.adjusted() < -_MOST_NINES else f"{(1 - rest).normalize():f}"
