"""The Edgeworth series of a standardised variable, and its inverse."""

import math

import numpy as np
from scipy import special

from .._results import Floats


def edgeworth(z: Floats, skew: float, kurtosis: float) -> Floats:
    """Return the approximate P(Z <= z): the normal one, if skew and kurtosis are 0."""
    z = np.clip(z, -40, 40)  # beyond this the normal density is 0 in a double
    square = z * z
    series = (
        skew * (square - 1) / 6
        + kurtosis * z * (square - 3) / 24
        + skew * skew * z * (square * (square - 10) + 15) / 72
    )
    with np.errstate(under="ignore"):
        lower: Floats = special.ndtr(z) - np.exp(-square / 2) / math.sqrt(2 * math.pi) * series
    return np.clip(lower, 0, 1)


def cornish_fisher(upper_tail: float, skew: float, kurtosis: float) -> float:
    """Return roughly the z that has this probability above it."""
    z = min(max(-float(special.ndtri(min(upper_tail, 1))), -40), 40)
    correction = (
        skew * (z * z - 1) / 6
        + kurtosis * z * (z * z - 3) / 24
        - skew * skew * z * (2 * z * z - 5) / 36
    )
    # Far out the series diverges, and could cross to the other tail.
    bound = 1 + abs(z) / 2
    return z + min(max(correction, -bound), bound)
