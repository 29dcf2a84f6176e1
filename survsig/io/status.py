"""What the entries of a status column mean. Words may say so themselves; codes never do."""

import difflib
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from survsig.arrays import Flags
from survsig.errors import InputError, listing, warn
from survsig.io.numerals import PLACEHOLDERS
from survsig.names import one_or_many

_FAILED = {"failed", "failure", "fail", "fails", "uncensored", "not censored", "exact", "dead", "died", "broken"}
_CENSORED = {
    "censored", "censor", "right", "right censored", "suspended", "suspension", "survived", "survivor", "surviving",
    "working", "running", "operating", "alive", "ok", "in service", "not failed", "no failure", "unfailed", "runout",
}  # fmt: skip
_NOT_RIGHT_CENSORED = {"left", "left censored", "interval", "interval censored", "truncated", "left truncated"}
# F alone could stand for false.
_LETTERS = ({"f", "s"}, {"f", "c"})
_OPPOSITES = ({"0", "1"}, {"yes", "no"}, {"y", "n"}, {"true", "false"}, {"t", "f"}, {"ja", "nein"})
# These may as well describe a side or a check, under a heading that is no status.
PLAIN_WORDS = {"left", "right", "ok", "exact", "working", "running", "operating"}
_KNOWN_PAIRS = (*_OPPOSITES, *_LETTERS, {"1", "2"}, {"x", ""})
_NO_STATUS = {*PLACEHOLDERS, "unknown", "-1", "l", "i"} - {"none"}
YES_AND_NO = {"x", ""}.union(*_OPPOSITES)
NOT_SUPPORTED = (
    "only exact failure times and right-censored times can be used, and reading these as such would be wrong"
)


def code_of(entry: object) -> str:
    text = str(entry).casefold().removesuffix(".0")
    return text if text.lstrip("-").isdigit() else " ".join(text.replace("-", " ").replace("_", " ").split())


def has_status_words(codes: set[str]) -> bool:
    return codes in _LETTERS or bool(codes & (_FAILED | _CENSORED | _NOT_RIGHT_CENSORED))


def refuse_other_censoring(codes: set[str], column: str) -> None:
    if found := sorted(codes & _NOT_RIGHT_CENSORED):
        raise InputError(f"the column {column!r} marks rows as {listing(found)} censored: {NOT_SUPPORTED}")


def failure_flags(cells: Sequence[str], lines: Sequence[int], column: str, failed: Any, censored: Any) -> Flags:
    totals = Counter(cells)
    codes = {cell: code_of(cell) for cell in totals}
    present = set(codes.values())
    refuse_other_censoring(present, column)
    shown = ", ".join(f"{cell!r} in {count:,}" for cell, count in totals.most_common(6))
    seen = f"the column {column!r} has {shown} rows"
    down, up = (set() if given is None else set(map(code_of, one_or_many(given))) for given in (failed, censored))
    if wrong := sorted(down & (up | _CENSORED | (present - {"f"} if present in _LETTERS else set())) | up & _FAILED):
        raise InputError(f"{listing(wrong)} cannot mean both failed and censored: check failed= and censored=")
    # A test may end with no failure, but then its one code must be the opposite of that for failure.
    if down and not down & present and present - up - _CENSORED and down | present not in _OPPOSITES:
        raise InputError(f"no row has the status {listing(sorted(down))} of failed=: {seen}")
    is_lettered = present in _LETTERS and not (down or up)
    down, up = (
        down | _FAILED | ({"f"} if is_lettered else set()),
        up | _CENSORED | ({"s", "c"} if is_lettered else set()),
    )
    if unknown := present - down - up:
        # With two codes, naming one settles the other. Some tools write -1, L or I for other kinds of censoring.
        is_odd = any(
            code in _NO_STATUS or difflib.get_close_matches(code, present - unknown, 1, 0.8) for code in unknown
        )
        is_settled = len(present) <= 2 and len(unknown) == 1 and (present in _KNOWN_PAIRS or not is_odd)
        if "" in unknown and not (is_settled and present <= {"", "x"} and failed is not None):
            line = next(line for line, cell in zip(lines, cells, strict=True) if not codes[cell])
            raise InputError(f"line {line} has no status: fill it in, or say what an empty one means with censored=''")
        if failed is None and censored is None:
            raise InputError(f"{seen}: say which means failure with failed=, since tools differ")
        if not is_settled or (failed is not None and censored is not None):
            raise InputError(
                f"{seen}, and {listing(sorted(unknown))} could mean left- or interval-censored, or be a slip: "
                "list all that mean failure in failed=, and all that mean still working in censored="
            )
        if len(present) == 2 and present not in _KNOWN_PAIRS:
            meaning, keyword = ("failed", "failed") if failed is None else ("still working", "censored")
            warn(f"{listing(unknown)} in the column {column!r} is taken to mean {meaning}: confirm with {keyword}=")
        down |= unknown if failed is None else set()
    is_failure = {cell: code in down for cell, code in codes.items()}
    return np.fromiter(map(is_failure.__getitem__, cells), bool, len(cells))
