"""The laws of sums and of order statistics of standard exponentials, each tail by itself."""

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


def order_tails(order: int, count: int, x: Floats) -> tuple[Floats, Floats]:
    """Return the cdf and sf of the `order`-th smallest of `count` exponentials."""
    rest, failed, alive = count - order + 1, -np.expm1(-x), np.exp(-x)
    # The beta function is given whichever of the two chances is not rounded near 1.
    early = failed < alive
    a, b, chance = (
        np.where(early, order, rest),
        np.where(early, rest, order),
        np.fmin(failed, alive),
    )
    near, far = special.betainc(a, b, chance), special.betaincc(a, b, chance)
    return np.where(early, near, far), np.where(early, far, near)


def order_quantiles(order: int, count: int, zetas: Floats) -> Floats:
    """Return the quantiles of that order statistic at the probabilities Phi(zeta)."""
    rest, tail, lower = count - order + 1, special.ndtr(-np.abs(zetas)), zetas < 0
    failed = np.where(
        lower, special.betaincinv(order, rest, tail), special.betainccinv(order, rest, tail)
    )
    alive = np.where(
        lower, special.betainccinv(rest, order, tail), special.betaincinv(rest, order, tail)
    )
    with np.errstate(divide="ignore"):
        return np.where(failed < alive, -np.log1p(-failed), -np.log(alive))
