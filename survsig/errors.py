"""The package's errors and warnings, and the phrases that their messages share."""

import difflib
import inspect
import warnings
from collections.abc import Iterable

_MOST_LISTED = 8


class SurvsigError(Exception):
    """Base of every error that survsig raises."""


class InputError(SurvsigError, ValueError):
    """An argument or a file cannot be used. The message names the culprit."""


class TooLargeError(InputError):
    """The job needs more memory, or more calls of a structure function, than it was allowed."""


class SurvsigWarning(UserWarning):
    """The input is valid, but may not mean what was intended."""


def warn(message: str) -> None:
    """Warn at the caller's own line, however deep in the package the cause was found."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").split(".")[0] == "survsig":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SurvsigWarning, stacklevel=level)


def listing(items: Iterable[object]) -> str:
    """Quote the first few items and count the rest."""
    every = list(items)
    shown = ", ".join(map(repr, every[:_MOST_LISTED])) or "none"
    return shown if len(every) <= _MOST_LISTED else f"{shown} and {len(every) - _MOST_LISTED} more"


def suggestion(wrong: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: its nearest match, or else the choices."""
    choices = list(known)
    by_folded = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(wrong.casefold(), by_folded, n=1, cutoff=0.7)
    return f"did you mean {by_folded[close[0]]!r}?" if close else f"choose from {listing(choices)}"
