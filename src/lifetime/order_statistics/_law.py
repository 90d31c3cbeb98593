"""The whole law of one failure time."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from .. import _checks
from .._kernels import member, order
from .._results import Floats, read_only
from ..families._derived import Derived
from ..families._distribution import Distribution
from ..families._registry import DistributionLike, as_distribution
from ._moments import finite_ranks, power_of
from ._quadrature import Grid, Integrand, rank_means
from ._ranks import AnyScheme, Ranks


class RankMixture(Derived):
    """The lifetime at a random rank among n, where the rank is independent of the lifetimes.

    `log_weights` are the logs of the chances from rank 1 up. `possible` holds every rank whose
    chance is not 0, including those for which it has underflowed.
    """

    _n: int
    _log_weights: Floats
    _possible: range

    def __init__(
        self, parent: Distribution, n: int, log_weights: Floats, possible: range, label: str
    ) -> None:
        self.__dict__.update(_parent=parent, _n=n, _possible=possible, _label=label)
        self.__dict__.update(_log_weights=read_only(log_weights))

    def _kernel(self) -> member.Member:
        """Return the law of the log of the parent's cumulative hazard at this lifetime."""
        return member.Member(order.RankMixture(self._n, self._log_weights), 0, 1, 1, 0)

    def _apply(
        self, kernel: Callable[[Floats], None], x: Floats, first: float, last: float
    ) -> tuple[Floats, Floats]:
        """Return log H(x) of the parent, and a kernel's values there or else at the two ends."""
        y = np.log(-self._parent._logsf(x.copy()))
        early = y < -37  # where H is the cdf, and may have underflowed
        y[early] = self._parent._logcdf(x[early])
        inside = np.isfinite(y)
        values, result = y[inside], np.where(y < 0, first, last)
        kernel(values)
        result[inside] = values
        return y, result

    def _logcdf(self, x: Floats) -> Floats:
        return self._apply(self._kernel().log_cdf, x, -math.inf, 0)[1]

    def _logsf(self, x: Floats) -> Floats:
        return self._apply(self._kernel().log_sf, x, 0, -math.inf)[1]

    def _rate(self, kernel: Callable[[Floats], None], x: Floats, at_end: float) -> Floats:
        """Return a log density or hazard, from that of the kernel and the parent's hazard."""
        # At the start the parent's hazard can be infinite and the kernel's 0; the power decides.
        start, power = self._support()[0], self._tail_powers()[0]
        at_start = x == start
        x[at_start] = np.nextafter(start, math.inf) if start else 1e-300
        y, result = self._apply(kernel, x, -math.inf, at_end)
        result -= np.where(np.isfinite(y), y, 0)
        alive = result > -math.inf
        result[alive] += self._parent._log_hazard(x[alive])
        if power != 1:
            result[at_start] = math.inf if power < 1 else -math.inf
        return result

    def _logpdf(self, x: Floats) -> Floats:
        return self._rate(self._kernel().log_density, x, -math.inf)

    def _log_hazard(self, x: Floats) -> Floats:
        return self._rate(self._kernel().log_hazard, x, math.log(self._n - self._possible[-1] + 1))

    def _parent_hazard(self, cumulative: Floats) -> Floats:
        self._kernel().invert(cumulative)
        return np.maximum(np.exp(cumulative), 5e-324)

    def _time_at(self, cumulative: Floats) -> Floats:
        return self._parent._time_at(self._parent_hazard(cumulative))

    def _standard_at(self, cumulative: Floats) -> Floats:
        return self._parent._standard_at(self._parent_hazard(cumulative))

    def _tail_powers(self) -> tuple[float, float]:
        first, last = self._parent._tail_powers()
        return first * self._possible[0], last * (self._n - self._possible[-1] + 1)

    def _has_moment(self, order: float) -> bool:
        finite = finite_ranks(self._parent, self._n, order)
        return self._possible[0] in finite and self._possible[-1] in finite

    def _log_mean(self, integrand: Integrand) -> tuple[float, float]:
        """Return the log of the size of a function's mean, and its sign."""
        first, top = int(np.isfinite(self._log_weights).argmax()) + 1, len(self._log_weights)
        means = rank_means(Grid.covering(self._n, top), first, top, integrand)
        logs = means.log_scale + self._log_weights[first - 1 :]
        log_size, sign = special.logsumexp(logs, b=means.values[:, 0], return_sign=True)
        return float(log_size), float(sign)

    def _moment(self, order: float) -> float:
        integrand = power_of(self._parent, order)
        if not self._has_moment(order):
            return math.inf
        log_size, sign = self._log_mean(integrand)
        return float(sign * np.exp(log_size))

    def _has_variance(self) -> bool:
        return self._has_moment(2)

    def _mean_of_y(self) -> float:
        y_at = self._parent._standard_at
        log_size, sign = self._log_mean(lambda t: (np.zeros(len(t)), y_at(t.copy())[:, None]))
        return sign * math.exp(log_size)

    def _log_mean_exp(self, log_function: Callable[[Floats], Floats]) -> float:
        y_at = self._parent._standard_at
        return self._log_mean(lambda t: (log_function(y_at(t.copy())), np.ones((len(t), 1))))[0]


def failure_place(number: object, m: int, name: str) -> int:
    """Return the array position of a failure that is counted from 1, or back from -1."""
    number = _checks.integer(number, name, -_checks.MAX_UNITS)
    if not 1 <= abs(number) <= m:
        raise ValueError(
            f"{name}={number} is no failure of this scheme: count from 1 to {m}, or back from -1 "
            "for the last"
        )
    return number - 1 if number > 0 else m + number


def distribution(distribution: DistributionLike, scheme: AnyScheme, i: int) -> Distribution:
    """Return the law of one failure time of a progressive test, such as its duration.

    Parameters
    ----------
    distribution : Distribution or str
        The law of the lifetimes. A location-scale family stands for its standard member.
    scheme : Scheme, array_like or RandomScheme
        The removals.
    i : int
        The failure, counted from 1. The last, which ends the test, is also -1.

    Returns
    -------
    Distribution
        With every method, exact percentiles included. Its `family` and `params` are None.

    See Also
    --------
    mean, moment, cov

    Notes
    -----
    The law is a mixture of beta laws of the parent's cdf. Each tail is a sum of positive terms of
    its own, and keeps its relative accuracy when tiny.

    Examples
    --------
    A test of 19 units that runs to its eighth failure has ended by when, 95 times in 100?

    >>> import lifetime as lt
    >>> life = lt.distribution("weibull", shape=2, scale=100)
    >>> duration = lt.order_statistics.distribution(life, [0, 0, 3, 0, 3, 0, 0, 5], -1)
    >>> round(duration.mean(), 1), round(duration.ppf(0.95), 1)
    (85.7, 114.2)
    """
    parent, ranks = as_distribution(distribution), Ranks(scheme)
    number = failure_place(i, ranks.m, "i") + 1
    log_weights = ranks.log_weights(number)
    possible = range(number, int(ranks.highest[number - 1]) + 1)
    label = f"law of failure {number} of {parent} under {ranks.scheme}"
    return RankMixture(parent, ranks.n, log_weights, possible, label)
