"""What is learned from another package's model."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, NamedTuple, NoReturn

import numpy as np

from survsig.components.lifetimes import Lifetimes
from survsig.errors import InputError

# A family of scipy's, and its parameters by keyword.
ScipyForm = tuple[str, dict[str, float]]


class Reading(NamedTuple):
    """With a ``family`` for `fit`, the ``distribution`` is scipy's, frozen by keywords."""

    distribution: Any
    is_fitted: bool
    family: str | None = None
    data: Callable[[], Lifetimes] | None = None
    fixed_shape: float | None = None


def frozen(form: ScipyForm, **more: float) -> Any:
    from scipy import stats

    name, parameters = form
    return getattr(stats, name)(**{key: float(value) for key, value in (parameters | more).items()})


def has_survival(distribution: Any, sf: Callable[[Any], Any]) -> bool:
    """Whether the model's own ``sf`` agrees, since a subclass or another release may mean other things by its names."""
    survivals = np.array([0.99, 0.5, 0.01])
    with np.errstate(all="ignore"):
        times = distribution.isf(survivals)
    return bool(np.isfinite(times).all() and np.allclose(np.asarray(sf(times), float), survivals, rtol=1e-6))


def distribution_of(**functions: Callable[[Any], Any] | None) -> Any:
    """From ``sf``, and ``cdf`` and ``pdf`` where there are any."""
    return SimpleNamespace(**{name: function for name, function in functions.items() if function is not None})


def refuse_regression(what: str) -> NoReturn:
    raise InputError(
        f"{what} is a regression model, whose lifetime depends on covariates: give the distribution at your "
        "conditions, or fit the units that ran under them with fit(data)"
    )


def nonparametric_advice(what: str, data: str) -> str:
    """``data`` is the code that gives its Lifetimes."""
    return (
        f"{what} is a nonparametric estimate, which carries no error and knows nothing past its last time: "
        f"pass NPI({data}), or fit a family to those data"
    )
