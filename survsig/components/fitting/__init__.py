"""Maximum-likelihood fits, with their statistical error."""

from survsig.components.fitting.fit import Fit, fit

__all__ = ["Fit", "fit"]
