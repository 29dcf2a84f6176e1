"""R functions that Python calls."""

from collections.abc import Callable
from typing import Any

import numpy as np


class CallbackFailed(BaseException):
    """R keeps the error. This only unwinds Python, past code that takes a failure for a hint to try another way."""


def of_time(given: Any) -> Any:
    """A function of the time that fails on a vector, as one with if() does, is tried time by time."""
    if not callable(given):
        return given
    function: Callable[[Any], Any] = given

    def call(times: Any) -> Any:
        try:
            return function(times)
        except CallbackFailed:
            if np.size(times) > 1:
                raise ValueError("it may take only one time at once") from None
            raise

    return call
