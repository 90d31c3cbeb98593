"""The log-rank test."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._data import Sample, SampleLike
from .._data.risk import at_risk, risk_sets
from .._results import Counts, Floats, SignificanceResult
from ._groups import as_samples
from ._laws import ChiSquare

MAX_GROUPS = 2000
MAX_CELLS = 2 * 10**8  # groups times distinct failure times
_BLOCK = 4096  # times in one product of matrices, which Ctrl-C cannot stop


class LogrankResult(SignificanceResult):
    """The outcome of `logrank_test`.

    Attributes
    ----------
    statistic, pvalue, method
        As in `lifetime.SignificanceResult`; the method is "asymptotic".
    df : int
        The degrees of freedom.
    observed, expected : ndarray
        The failures of each group, and those expected of it if all groups had one hazard.

    Examples
    --------
    >>> import lifetime as lt
    >>> result = lt.compare.logrank_test([[1, 2], [3, 4]])
    >>> result.observed, result.expected.round(3), result.df
    (array([2, 2]), array([0.833, 3.167]), 1)
    """

    df: int
    observed: Counts
    expected: Floats


def _quadratic_form(excess: Floats, links: Floats) -> tuple[float, int]:
    """Return the statistic and the rank of a covariance that has -links off its diagonal.

    Its rows sum to zero, so each pivot of the elimination is a sum of links. Nothing is
    subtracted, and a pivot is exactly 0 where the matrix is singular: no tolerance is needed.
    """
    np.fill_diagonal(links, 0)
    order = links.sum(axis=1).argsort()  # the excess of the largest group is the least accurate
    excess, links = excess[order], links[np.ix_(order, order)]
    statistic, rank = 0.0, 0
    for i in range(len(excess) - 1):
        row = links[i, i + 1 :]
        if pivot := row.sum():
            statistic, rank = statistic + excess[i] ** 2 / pivot, rank + 1
            excess[i + 1 :] += excess[i] * (row / pivot)
            links[i + 1 :, i + 1 :] += np.outer(row, row / pivot)
    return float(statistic), rank


def logrank_test(samples: Iterable[SampleLike] | Mapping[Any, Sample]) -> LogrankResult:
    """Test whether groups have the same hazard, without a model.

    Parameters
    ----------
    samples : list of Sample or array_like, or dict of Sample
        Two or more complete or right-censored samples. They may have counts and late entry, and
        a group need not have failures.

    Returns
    -------
    LogrankResult

    See Also
    --------
    homogeneity_test : Compares a parameter, with a p-value that holds in small samples.
    lifetime.precedence.precedence_test : An exact rank test of two groups.

    Notes
    -----
    The statistic is the chi-square on k - 1 degrees of freedom, also for two groups, with the
    hypergeometric variance at ties. A group that is never at risk at a failure together with
    another adds no degree of freedom. In general `df` is the rank of the covariance.

    Examples
    --------
    >>> import lifetime as lt
    >>> old = lt.Sample.type1([31, 58, 70, 94, 120], 8, stop=150)
    >>> new = lt.Sample.type1([112], 8, stop=150)
    >>> result = lt.compare.logrank_test([old, new])
    >>> round(result.statistic, 3), round(result.pvalue, 3)
    (4.439, 0.035)
    """
    groups = list(as_samples(samples, late_entry=True).values())
    own = [risk_sets(sample) for sample in groups]
    times = np.unique(np.concatenate([sets.times for sets in own]))
    if not len(times):
        raise ValueError("samples have no failures, so there is nothing to compare")
    if len(groups) > MAX_GROUPS or len(groups) * len(times) > MAX_CELLS:
        raise ValueError(
            f"samples has {len(groups)} groups and {len(times)} distinct failure times, over the "
            f"limit of {MAX_GROUPS} groups or {MAX_CELLS:.0e} for the product; merge groups or "
            "round the times"
        )
    shares, failures = np.empty((len(groups), len(times))), np.zeros(len(times))
    for row, sample, sets in zip(shares, groups, own, strict=True):
        row[:] = at_risk(sample, times)
        failures[np.searchsorted(times, sets.times)] += sets.failures
    units = shares.sum(axis=0)
    shares /= units
    observed, expected = np.array([sample.m for sample in groups], np.int64), shares @ failures
    shares *= np.sqrt(failures * (units - failures) / np.maximum(units - 1, 1))
    blocks = (shares[:, i : i + _BLOCK] for i in range(0, len(times), _BLOCK))
    products = sum((x @ x.T for x in blocks), np.zeros((len(groups), len(groups))))
    statistic, df = _quadratic_form(observed - expected, products)
    if not df:
        raise ValueError(
            "samples cannot be compared: at no failure were two groups at risk with a unit that "
            "survived it"
        )
    pvalue = float(ChiSquare(df).sf(np.array(statistic)))
    return LogrankResult(
        statistic, pvalue, "asymptotic", df=df, observed=observed, expected=expected
    )
