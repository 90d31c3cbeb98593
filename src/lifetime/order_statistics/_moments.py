"""Moments of the failure times."""

import math
from functools import partial

import numpy as np

from .. import _checks
from .._results import Floats
from ..families._distribution import Distribution
from ..families._moments import whole_order
from ..families._registry import DistributionLike, as_distribution
from ._quadrature import Grid, Integrand, rank_means
from ._ranks import AnyScheme, Ranks


def finite_ranks(law: Distribution, n: int, order: float) -> range:
    """Return the ranks among n whose moment of this order exists.

    A rule decides, since no quadrature can: r lifetimes are below rank r, and n - r + 1 above.
    """
    power = law._tail_powers()[order > 0]
    # A product that equals the order but for rounding counts as equal.
    needed = math.floor(min(abs(order) / power * (1 + 1e-12), n)) + 1
    return range(1, n + 2 - needed) if order > 0 else range(needed, n + 1)


def _power(law: Distribution, order: float, t: Floats) -> tuple[Floats, Floats]:
    frame, y = law._frame(), law._standard_at(t.copy())
    if frame.logged and not frame.shift:
        return order * (y + math.log(frame.origin)), np.ones((len(t), 1))
    x = frame.restore(y)
    return order * np.log(np.abs(x)), np.sign(x)[:, None] ** order


def power_of(law: Distribution, order: float) -> Integrand:
    """Return the time to a power, as an integrand."""
    frame = law._frame()
    if frame.shift or not frame.logged:
        whole_order(order)
    return partial(_power, law, order)


def rank_moments(law: Distribution, n: int, top: int, order: float) -> tuple[range, Floats]:
    """Return the ranks up to `top` whose moment exists, and all the moments, with 0 for others."""
    integrand, finite = power_of(law, order), finite_ranks(law, n, order)
    finite = range(finite.start, min(finite.stop, top + 1))
    values = np.zeros(top)
    if finite:
        means = rank_means(Grid.covering(n, finite[-1]), finite[0], finite[-1], integrand)
        values[finite[0] - 1 : finite[-1]] = means.plain()[:, 0]
    return finite, values


def moment(distribution: DistributionLike, scheme: AnyScheme, order: float) -> Floats:
    """Return a moment of each failure time of a progressive test.

    Parameters
    ----------
    distribution : Distribution or str
        The law of the lifetimes. A location-scale family stands for its standard member.
    scheme : Scheme, array_like or RandomScheme
        The removals.
    order : float
        Any real number for a positive family; otherwise a whole number from 0 to 100.

    Returns
    -------
    ndarray of shape (m,)
        The mean of each failure time to the power `order`; inf where it does not exist. An early
        failure can have a moment that the lifetime lacks.

    See Also
    --------
    mean, cov, distribution

    Notes
    -----
    Each failure is a mixture of ordinary order statistics, whose moments come from quadrature.
    No term is negative, so the result keeps its digits at any size, where the alternating sums of
    the textbooks have none left at 60 units.

    Examples
    --------
    >>> import lifetime as lt
    >>> life = lt.distribution("loglogistic", shape=1, scale=1)
    >>> lt.order_statistics.moment(life, [1, 0, 0, 0], 2).round(4)
    array([0.1667, 2.25  ,    inf,    inf])
    """
    law, ranks = as_distribution(distribution), Ranks(scheme)
    order, walk = _checks.real(order, "order"), ranks.walk()
    if order == 0:
        return np.ones(ranks.m)
    finite, values = rank_moments(law, ranks.n, ranks.top, order)
    exists = (np.arange(1, ranks.m + 1) >= finite.start) & (ranks.highest < finite.stop)
    return np.where(exists, walk.means(values), np.inf)


def mean(distribution: DistributionLike, scheme: AnyScheme) -> Floats:
    """Return the mean of each failure time of a progressive test.

    Parameters
    ----------
    distribution : Distribution or str
        The law of the lifetimes. A location-scale family stands for its standard member.
    scheme : Scheme, array_like or RandomScheme
        The removals.

    Returns
    -------
    ndarray of shape (m,)
        The last entry is the mean duration of the test. A mean that does not exist is inf.

    See Also
    --------
    moment, cov, distribution

    Examples
    --------
    >>> import lifetime as lt
    >>> life = lt.distribution("exponential", scale=100)
    >>> lt.order_statistics.mean(life, [5, 0, 2]).round(2)
    array([10.  , 35.  , 68.33])
    """
    return moment(distribution, scheme, 1)
