"""The models of lifelines, surpyval and reliability. They are known by their classes' names, and never imported."""

import math
from typing import Any

from survsig.components.fitting import Fit, fit
from survsig.components.foreign import of_lifelines, of_reliability, of_surpyval
from survsig.components.foreign.reading import Reading
from survsig.errors import InputError, warn

_READERS = {
    "lifelines.": of_lifelines.read,
    "surpyval.": of_surpyval.read,
    **{f"reliability.{module}": of_reliability.read for module in of_reliability.MODULES},
}
# Their optimisers stop early, but not this early.
_AGREEMENT = 0.01


def from_foreign(model: Any, owner: str) -> Any:
    """A `Fit` if the model's data give it again, or else a distribution. Anything else is returned as it is."""
    modules = [kind.__module__ for kind in type(model).__mro__]
    for prefix, read in _READERS.items():
        if any(module.startswith(prefix) for module in modules):
            what = f"{owner}, a {type(model).__name__} of {prefix.partition('.')[0]},"
            return _with_its_error(read(model, what), what)
    return model


def _with_its_error(reading: Reading, what: str) -> Any:
    if not reading.is_fitted:
        return reading.distribution
    try:
        return _refitted(reading)
    except InputError as reason:
        warn(
            f"{what} is used as if it were the truth, and the fit's error is not carried ({reason}). To carry it, "
            "pass fit(Lifetimes(failures, censored), family) or a Posterior; to accept the estimate, pass it as a "
            "scipy distribution"
        )
        return reading.distribution


def _refitted(reading: Reading) -> Fit:
    if reading.family is None:
        raise InputError("survsig cannot make this kind of fit")
    if reading.data is None:
        raise InputError("it does not hold its data")
    own = fit(reading.data(), reading.family, shape=reading.fixed_shape)
    theirs = reading.distribution.kwds
    if not all(math.isclose(value, theirs[name], rel_tol=_AGREEMENT) for name, value in own.parameters.items()):
        likeliest = ", ".join(f"{name}={value:.6g}" for name, value in own.parameters.items())
        raise InputError(f"it is not the likeliest fit to its data, which has {likeliest}")
    return own
