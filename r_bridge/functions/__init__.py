"""What R can call. These arrange arguments and results; the mathematics is in survsig."""

from collections.abc import Callable
from typing import Any, TypeVar

_Function = TypeVar("_Function", bound=Callable[..., Any])

FUNCTIONS: dict[str, Callable[..., Any]] = {}


def for_r(function: _Function) -> _Function:
    """Enter a function in the one table that both ways from R go through."""
    FUNCTIONS[function.__name__] = function
    return function
