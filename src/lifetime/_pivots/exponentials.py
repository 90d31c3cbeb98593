"""The law of a sum of standard exponentials, each tail by itself."""

import numpy as np
from scipy import special

from .._results import Floats


def sum_tails(count: int, x: Floats) -> tuple[Floats, Floats]:
    """Return the cdf and sf of a sum of exponentials: half a chi-square on 2 `count` degrees."""
    return special.gammainc(count, x), special.gammaincc(count, x)


def sum_quantiles(count: int, zetas: Floats) -> Floats:
    """Return the quantiles of that sum at the probabilities Phi(zeta)."""
    tail = special.ndtr(-np.abs(zetas))
    return np.where(zetas < 0, special.gammaincinv(count, tail), special.gammainccinv(count, tail))
