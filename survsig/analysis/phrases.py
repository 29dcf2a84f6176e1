"""Numbers in words for people. Bounds are rounded outwards, and only a certainty is shown as 1."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

_DIGITS, _MOST_NINES = 4, 9
# Floats that differ by less stand for one number.
_SURE_DIGITS = 11


def ranges(works: tuple[float, float], failed: tuple[float, float]) -> tuple[str, str]:
    """From (lowest, highest) of each.

    >>> ranges((0.99912341, 0.99995), (0.00005, 0.00087659))
    ('0.9991234 to 0.99995', '5e-05 to 0.0008766')
    """
    is_one = all(_sure(low) == _sure(high) for low, high in (works, failed))
    down, up = (ROUND_HALF_EVEN, ROUND_HALF_EVEN) if is_one else (ROUND_FLOOR, ROUND_CEILING)
    of_works = (_shown(works[0], failed[1], down, up), _shown(works[1], failed[0], up, down))
    of_failed = (_shown(failed[0], works[1], down, up), _shown(failed[1], works[0], up, down))
    return " to ".join(dict.fromkeys(of_works)), " to ".join(dict.fromkeys(of_failed))


def span(lower: float, upper: float) -> str:
    """
    >>> span(1234.5, 23456.1), span(60, math.inf), span(2 / 3, 2 / 3)
    ('1,234 to 23,460', '60 or more', '0.6667')
    """
    if math.isnan(lower) or math.isnan(upper) or math.isinf(lower):
        return "infinite" if lower == math.inf else "undefined"
    ways = (ROUND_HALF_EVEN,) * 2 if _sure(lower) == _sure(upper) else (ROUND_FLOOR, ROUND_CEILING)
    ends = (float(Context(_DIGITS, way).plus(_sure(end))) for end, way in zip((lower, upper), ways, strict=True))
    low, high = (f"{end:,.0f}" if 1000 <= abs(end) < 1e12 else f"{end:g}" for end in ends)
    return f"{low} or more" if math.isinf(upper) else " to ".join(dict.fromkeys([low, high]))


def _sure(value: float) -> Decimal:
    return Context(_SURE_DIGITS).create_decimal(float(value))


def _shown(value: float, complement: float, rounding: str, opposite: str) -> str:
    if value <= complement:
        return f"{float(Context(_DIGITS, rounding).plus(_sure(value))):g}"
    rest = Context(_DIGITS, opposite).plus(_sure(complement))
    return f"1 \u2212 {float(rest):g}" if rest and rest.adjusted() < -_MOST_NINES else f"{(1 - rest).normalize():f}"
