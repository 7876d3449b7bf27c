"""The Weibull lifetime, and its fit to failure records."""

from .fitting import Fit, NoEstimateError, fit_weibull
from .weibull import Weibull

__all__ = ["Fit", "NoEstimateError", "Weibull", "fit_weibull"]
