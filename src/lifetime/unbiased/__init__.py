"""Minimum-variance unbiased estimates for the exponential and polynomial exponential families.

`fit` estimates the density, the distribution function and the reliability, and `accuracy` gives
the exact bias and error of those estimates or of maximum likelihood.
"""

from ._accuracy import Accuracy, accuracy
from ._fit import UnbiasedFit, fit

__all__ = ["Accuracy", "UnbiasedFit", "accuracy", "fit"]
