"""Numbers as people write them: with a decimal point or comma, and perhaps in groups of three digits."""

import contextlib
import re
from collections.abc import Sequence

import numpy as np

from survsig.errors import InputError
from survsig.util.arrays import Floats

PLACEHOLDERS = frozenset(["", "-", "--", "\u2013", "\u2014", "?", ".", "na", "n/a", "#n/a", "nan", "null", "none"])
_BLANK_MARKS = " \xa0\u202f'\u2019"
_NUMERAL = re.compile(rf"[-+\u2212]?[.,]?[0-9][0-9.,{_BLANK_MARKS}]*([eE][-+]?[0-9]+)?")
_EITHER_WAY = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_OTHER = {".": ",", ",": "."}
_SPELLINGS = {
    mark: re.compile(
        rf"[-+\u2212]?([0-9]*|[1-9][0-9]{{0,2}}([{other}{_BLANK_MARKS}][0-9]{{3}})+)(\{mark}[0-9]*)?([eE][-+]?[0-9]+)?"
    )
    for mark, other in _OTHER.items()
}
_PLAIN = {
    mark: {**str.maketrans(f"{mark}\u2212", ".-"), **dict.fromkeys(map(ord, other + _BLANK_MARKS))}
    for mark, other in _OTHER.items()
}


class Typed(str):
    """A cell that a workbook holds as a number, so that its spelling is beyond doubt."""


class Suffixed(Typed):
    """One whose number format shows a word after it, such as a unit."""

    suffix: str


def is_numeral(cell: str) -> bool:
    return bool(_NUMERAL.fullmatch(cell))


def checked_decimal(decimal: str | None) -> str | None:
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal={decimal!r} must be '.' or ','")
    return decimal


def parsed_numbers(
    cells: Sequence[str], lines: Sequence[int], column: str, delimiter: str | None, decimal: str | None
) -> Floats:
    mark = decimal or _decimal_mark(cells, lines, column, delimiter)
    numbers = _plain_numbers(cells, mark)
    if numbers is None:
        numbers = _dressed_numbers(cells, lines, column, mark)
    if len(huge := np.flatnonzero(~np.isfinite(numbers))):
        raise InputError(f"line {lines[huge[0]]} has {cells[huge[0]]!r:.40} in the column {column!r}: it is too large")
    return numbers


def _plain_numbers(cells: Sequence[str], mark: str) -> Floats | None:
    """Most columns hold nothing but digits and the decimal mark, and need no check of each cell."""
    with contextlib.suppress(ValueError):
        if re.fullmatch(f"[0-9{mark}]*", "".join(cells)):
            return np.array([float(cell.replace(mark, ".")) for cell in cells])
    return None


def _dressed_numbers(cells: Sequence[str], lines: Sequence[int], column: str, mark: str) -> Floats:
    spelling, plain, numbers = _SPELLINGS[mark], _PLAIN[mark], np.empty(len(cells))
    for place, cell in enumerate(cells):
        if isinstance(cell, Typed) or (cell.isascii() and cell.isdigit()):
            numbers[place] = float(cell)
        elif is_numeral(cell) and spelling.fullmatch(cell):
            numbers[place] = float(cell.translate(plain))
        else:
            hint = f"the decimal mark is {mark!r}" if is_numeral(cell) else "write a plain number, with no unit"
            raise InputError(
                f"line {lines[place]} has {cell!r:.40} in the column {column!r}, which is not a number: {hint}"
            )
    return numbers


def _decimal_mark(cells: Sequence[str], lines: Sequence[int], column: str, delimiter: str | None) -> str:
    """The first cell that can be read only one way settles it for the column."""
    doubtful: dict[str, int] = {}
    for place, cell in enumerate(cells):
        if ("." in cell or "," in cell) and not isinstance(cell, Typed) and is_numeral(cell):
            if _EITHER_WAY.fullmatch(cell):
                doubtful.setdefault(cell[-4], place)
            elif len(marks := [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(cell)]) == 1:
                return marks[0]
    usual = "," if delimiter == ";" else "."
    # No one format writes both 1.200 and 950, unless its mark sets off thousands.
    is_mixed = (
        bool(doubtful)
        and any(cell.isdigit() for cell in cells)
        and any(cell[-1:] == "0" and _EITHER_WAY.fullmatch(cell) and not isinstance(cell, Typed) for cell in cells)
    )
    if (place := doubtful.get(_OTHER[usual], doubtful.get(usual, -1) if is_mixed else -1)) >= 0:
        raise InputError(
            f"line {lines[place]} has {cells[place]!r} in the column {column!r}, where the mark could set off "
            "decimals or thousands: say which is the decimal mark with decimal='.' or decimal=','"
        )
    return usual
