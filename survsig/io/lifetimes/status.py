"""What the entries of a status column mean. Words may say so themselves; codes never do."""

import difflib
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from survsig.errors import InputError, listing, warn
from survsig.io.lifetimes import status_words as known
from survsig.io.lifetimes.options import Options
from survsig.io.lifetimes.status_words import code_of
from survsig.io.tables.numerals import PLACEHOLDERS
from survsig.util.arrays import Ints
from survsig.util.names import one_or_many

# An installation is no outcome: it begins a life in the history of a unit.
FAILED, CENSORED, LEFT, INTERVAL, INSTALLED = range(5)
_KNOWN_PAIRS = (*known.OPPOSITES, *known.LETTERS, {"1", "2"}, {"x", ""})
OTHER_CENSORING = {"-1", "l", "i", "truncated", "left truncated", *known.LEFT_WORDS, *known.INTERVAL_WORDS}
_NO_STATUS = {*PLACEHOLDERS, "unknown", *OTHER_CENSORING} - {"none"}
_CONVENTIONS = (
    "; surpyval's codes are failed=0, censored=1, left_censored=-1, interval_censored=2, "
    "and R's are failed=1, censored=0, left_censored=2, interval_censored=3"
)


def outcomes(cells: Sequence[str], lines: Sequence[int], column: str, options: Options) -> Ints:
    """FAILED, CENSORED or one of the others, for each row."""
    totals = Counter(cells)
    codes = {cell: code_of(cell) for cell in totals}
    present = set(codes.values())
    shown = ", ".join(f"{cell!r} in {count:,}" for cell, count in totals.most_common(6))
    seen = f"the column {column!r} has {shown} rows"
    meanings = _stated_meanings(present, options, seen)
    if unknown := present - set(meanings):
        if "" in unknown and not (present == {"", "x"} and "x" in meanings):
            line = next(line for line, cell in zip(lines, cells, strict=True) if not codes[cell])
            raise InputError(
                f"line {line} has no status: fill it in, or say what an empty one means with censored='' or failed=''. "
                "Each takes a list"
            )
        meanings |= dict.fromkeys(unknown, _implied_meaning(unknown, present, options, column, seen))
    by_cell = {cell: meanings[code] for cell, code in codes.items()}
    return np.fromiter(map(by_cell.__getitem__, cells), np.int64, len(cells))


def _codes(given: Any) -> set[str]:
    return set() if given is None else set(map(code_of, one_or_many(given)))


def _stated_meanings(present: set[str], options: Options, seen: str) -> dict[str, int]:
    down, up = _codes(options.failed), _codes(options.censored)
    left, between = _codes(options.left_censored), _codes(options.interval_censored)
    letters = present - {"f"} if present in known.LETTERS else set()
    wrong = down & (up | known.CENSORED_WORDS | letters) | up & (known.FAILED_WORDS | left | between)
    if wrong := wrong | up & (known.LEFT_WORDS | known.INTERVAL_WORDS):
        raise InputError(f"{listing(sorted(wrong))} cannot mean both failed and censored: check failed= and censored=")
    meanings = dict.fromkeys(known.START_WORDS, INSTALLED) if options.gaps is not None else {}
    layers = [
        (set() if down else known.LIKELY_FAILED | {code for code in present if code.startswith("failed ")}, FAILED),
        (set() if up else known.LIKELY_CENSORED, CENSORED),
        (known.FAILED_WORDS, FAILED),
        (known.CENSORED_WORDS, CENSORED),
        ({"f"} if letters and not (down or up) else set(), FAILED),
        (letters if not (down or up) else set(), CENSORED),
        (down, FAILED),
        (up, CENSORED),
        (known.LEFT_WORDS | left, LEFT),
        (known.INTERVAL_WORDS | between, INTERVAL),
    ]
    for codes, meaning in layers:
        meanings |= dict.fromkeys(codes, meaning)
    # A test may end with no failure, but then its one code must be the opposite of that for failure.
    is_explained = all(meanings.get(code, FAILED) != FAILED for code in present)
    if down and not down & present and not is_explained and down | present not in known.OPPOSITES:
        raise InputError(f"no row has the status {listing(sorted(down))} of failed=: {seen}")
    return {code: meaning for code, meaning in meanings.items() if code in present}


def _implied_meaning(unknown: set[str], present: set[str], options: Options, column: str, seen: str) -> int:
    """With two codes, naming one settles the other."""
    are_numbers = all(code.lstrip("-").isdigit() for code in present)
    conventions = _CONVENTIONS if are_numbers and (len(present) > 2 or "-1" in present) else ""
    if options.failed is None and options.censored is None:
        if are_numbers or present in _KNOWN_PAIRS:
            raise InputError(f"{seen}: say which means failure with failed=, since tools differ{conventions}")
        raise InputError(
            f"{seen}: say which means failure with failed=, and which means still working with censored=. "
            f"Each takes a list, and {listing(sorted(unknown))} must be in one of them; "
            "or give status=False if all failed"
        )
    is_odd = any(code in _NO_STATUS or difflib.get_close_matches(code, present - unknown, 1, 0.8) for code in unknown)
    is_settled = len(present) <= 2 and len(unknown) == 1 and (present in _KNOWN_PAIRS or not is_odd)
    if not is_settled or (options.failed is not None and options.censored is not None):
        raise InputError(
            f"{seen}, and {listing(sorted(unknown))} could mean left- or interval-censored, or be a slip: list all "
            "that mean failure in failed=, all that mean still working in censored=, and any others in "
            f"left_censored= or interval_censored={conventions}"
        )
    if len(present) == 2 and present not in _KNOWN_PAIRS:
        meaning, keyword = ("failed", "failed") if options.failed is None else ("still working", "censored")
        warn(f"{listing(unknown)} in the column {column!r} is taken to mean {meaning}: confirm with {keyword}=")
    return FAILED if options.failed is None else CENSORED
