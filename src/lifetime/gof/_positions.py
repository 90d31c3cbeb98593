"""Where a probability plot puts the failures: summaries of the law of F(x_i)."""

from collections.abc import Callable

import numpy as np
from scipy import special

from .. import _checks
from .._data import SampleLike, Scheme, as_sample
from .._data.risk import RiskSets, hazards_at_means, risk_sets
from .._kernels.gof import rankings
from .._pivots import order_kernel
from .._results import Counts, Floats, Interval
from ._ranks import check_size


def _at_risk(sample: SampleLike | Scheme) -> tuple[Counts, int]:
    """Return the units at risk at each failure, and the units in all."""
    if isinstance(sample, Scheme):
        return sample.at_risk, sample.n
    sample = as_sample(sample)
    if not sample._right_censored or not sample.m:
        raise ValueError(
            "sample must be complete or right-censored, with a failure and without late entry; "
            f"got {sample._describe()}"
        )
    sample._require_listable("sample")
    if sample.scheme is not None:
        return sample.scheme.at_risk, sample.n
    return risk_sets(sample).one_by_one(), sample.n


def _of_certain_ranks(count: int, n: int, tail: float, upper: bool) -> Floats:
    """Return a quantile of each of the `count` smallest among n uniform variables."""
    ranks = np.arange(1.0, count + 1)
    rests = n - ranks + 1
    inverse = special.betainccinv if upper else special.betaincinv
    found = np.asarray(inverse(ranks, rests, tail), float)
    # Among very many units scipy's inverse misses at a few ranks, such as 1000.
    reached = (special.betaincc if upper else special.betainc)(ranks, rests, found)
    zeta = special.ndtri([tail]) * (-1 if upper else 1)
    for i in np.flatnonzero(~(np.abs(reached - tail) < 1e-7 * tail)):
        found[i] = -np.expm1(-order_kernel.quantiles(ranks[i], rests[i], zeta)[0])
    return found


def _quantiles(at_risk: Counts, tail: float, upper: bool, what: str) -> Floats:
    """Return the quantiles of F(x_i) that have `tail` below them, or above them if `upper`."""
    m, n = len(at_risk), int(at_risk[0])
    # Until a unit is withdrawn the rank is certain, and the law is one beta law.
    certain = int(np.count_nonzero(at_risk + np.arange(m) == n))
    if certain == m:
        return _of_certain_ranks(m, n, tail, upper)
    check_size(m, n - int(at_risk[-1]) + 1, what, "the positions of method='mean' or 'benard'")
    later = rankings.quantiles(at_risk, certain, tail, upper)
    return np.append(_of_certain_ranks(certain, n, tail, upper), later)


def _mean(at_risk: Counts, n: int) -> Floats:
    return -np.expm1(-hazards_at_means(at_risk))


def _kaplan_meier(at_risk: Counts, n: int) -> Floats:
    # The steps of the product limit are added up, since 1 - S would lose a small position.
    survival = RiskSets(np.empty(0), at_risk, np.ones_like(at_risk)).survival()
    steps = np.append(1.0, survival[:-1]) / at_risk
    return np.asarray(np.cumsum(steps) - steps / 2)


METHODS: dict[str, Callable[[Counts, int], Floats]] = {
    "mean": _mean,
    "median": lambda at_risk, n: _quantiles(at_risk, 0.5, False, "method='median'"),
    "benard": lambda at_risk, n: ((n + 1) * _mean(at_risk, n) - 0.3) / (n + 0.4),
    "kaplan_meier": _kaplan_meier,
    "nelson_aalen": lambda at_risk, n: -np.expm1(-np.cumsum(1 / at_risk)),
}


def plotting_positions(sample: SampleLike | Scheme, *, method: str = "mean") -> Floats:
    """Return the fraction failed at which a probability plot shows each failure.

    Parameters
    ----------
    sample : Sample, Scheme or array_like
        Any right-censored sample with a failure. A plain array is a complete sample.
    method : {"mean", "median", "benard", "kaplan_meier", "nelson_aalen"}
        The mean of F(x_i), which is the Herd-Johnson position; its exact median, the median rank;
        Benard's approximation to that; the middle of the step of the product limit; or the
        position of a hazard plot.

    Returns
    -------
    ndarray of shape (m,)
        One position for each of ``sample.failures``.

    See Also
    --------
    plotting_band, correlation_test

    Notes
    -----
    With g_k units at risk at failure k, F(x_i) has the law of 1 - prod Beta(g_k, 1) over k <= i.
    Without a scheme the g_k are those observed: a failure comes before a censoring at the same
    time, and tied failures take g, g - 1, and so on.

    Examples
    --------
    >>> import lifetime as lt
    >>> sample = lt.Sample.right_censored([2, 3, 5, 7, 8], [1, 0, 1, 1, 0])
    >>> lt.gof.plotting_positions(sample).round(4)
    array([0.1667, 0.375 , 0.5833])
    >>> lt.gof.plotting_positions(lt.Scheme.complete(3), method="median").round(4)
    array([0.2063, 0.5   , 0.7937])
    """
    return METHODS[_checks.option(method, "method", METHODS)](*_at_risk(sample))


def plotting_band(
    sample: SampleLike | Scheme, *, confidence_level: float = 0.95
) -> Interval[Floats]:
    """Return pointwise limits for the fraction failed at each failure, for any continuous law.

    Parameters
    ----------
    sample : Sample, Scheme or array_like
        As in `plotting_positions`.
    confidence_level : float
        Strictly between 0 and 1. The two tails are equal.

    Returns
    -------
    Interval
        Of arrays, with one entry for each failure.

    See Also
    --------
    plotting_positions

    Notes
    -----
    The limits are exact under a scheme. For other right censoring they treat the observed numbers
    at risk as one. Each holds by itself: some point of a true model is often outside its limits.

    Examples
    --------
    >>> import lifetime as lt
    >>> low, high = lt.gof.plotting_band(lt.Scheme([0, 0, 3, 0, 3, 0, 0, 5]), confidence_level=0.9)
    >>> low[[0, -1]].round(3), high[[0, -1]].round(3)
    (array([0.003, 0.303]), array([0.146, 0.728]))
    """
    tail = (1 - _checks.fraction(confidence_level, "confidence_level")) / 2
    at_risk = _at_risk(sample)[0]
    low, high = (_quantiles(at_risk, tail, upper, "plotting_band") for upper in (False, True))
    return Interval(low, high)
