"""The four tests, and the normalised spacings on which three of them rest."""

import math
from collections.abc import Mapping, Sequence
from contextlib import closing
from typing import Any

import numpy as np

from .. import _monte_carlo, _parallel
from .._data import Sample, SampleLike, as_sample
from .._errors import warn
from .._results import Floats, SignificanceResult
from ..families._registry import FamilyLike
from . import _draws, _laws
from ._problem import Problem, pool
from ._weights import spacing_weights


def _run(
    problem: Problem,
    sample: object,
    plan: _parallel.Simulation,
    alternative: object,
    method: object = "auto",
) -> SignificanceResult:
    side, method = problem.alternative(alternative), problem.method(method)
    data = problem.take_samples(sample)
    if method not in _laws.FORMULAS:
        problem.check_draws(plan.size, "n_resamples")
    each = (statistic(np.array([x])) for statistic, x in zip(problem.statistics, data, strict=True))
    observed = pool(each, problem.terms)
    statistic = float(observed[0])
    if math.isnan(statistic):
        raise problem.model.too_extreme()
    if statistic == math.inf:
        raise ValueError(
            "sample has ties, or a failure at 0, that make the Anderson-Darling statistic "
            "infinite; use statistic='cramer_von_mises'"
        )
    if method == "exact" and statistic in (0, 1):
        message = (
            f"sample has so many ties that the statistic is {statistic:g}, the end of its range. "
            "The p-value takes the times as exact, and means little if they were rounded"
        )
        warn(message)
    if method in _laws.FORMULAS:
        law = _laws.FORMULAS[method](problem)
        pvalue = float(_monte_carlo.from_tails(law.cdf(observed), law.sf(observed), side)[0])
    else:
        with closing(_draws.under_null(problem).repeat(plan)) as blocks:
            pvalue = _monte_carlo.pvalue(statistic, blocks, side)
    return SignificanceResult(statistic, pvalue, method)


def spacings(
    sample: SampleLike,
    family: FamilyLike = "exponential",
    *,
    fixed: Mapping[str, float] | None = None,
    moments: str = "exact",
) -> Floats:
    """Return the gaps between failures, each over its mean in the family's standard member.

    Parameters
    ----------
    sample : Sample or array_like
        Complete, Type-II or progressive Type-II, with enough failures for two spacings.
    family, fixed, moments
        As in `spacings_test`.

    Returns
    -------
    ndarray
        The normalised spacings. A scale family has m, the first from time 0. A family with a
        location has m - 1, which are those of the log times for "weibull", "lognormal" and
        "loglogistic". If the family is right they all have the same mean, its scale.

    See Also
    --------
    spacings_test

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.gof.spacings(lt.Sample([1, 3, 4], removals=[2, 0, 1]))
    array([6., 6., 2.])
    """
    problem = Problem("spacings", family, {"fixed": fixed, "moments": moments})
    (x,), model = problem.take_samples(as_sample(sample)), problem.model
    weights = spacing_weights(model, problem.schemes[0], moments)
    with np.errstate(over="ignore"):
        result = (weights * np.diff(x, prepend=0.0))[model.located :]
    if np.isinf(result).any():
        raise ValueError("sample has spacings that overflow once normalised; use a larger unit")
    return result


def spacings_test(
    sample: SampleLike | Sequence[SampleLike] | Mapping[Any, Sample],
    family: FamilyLike = "exponential",
    *,
    fixed: Mapping[str, float] | None = None,
    moments: str = "exact",
    alternative: str = "two-sided",
    method: str = "auto",
    n_resamples: int = 9999,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
) -> SignificanceResult:
    """Test a family by whether the normalised spacings are free of trend.

    Parameters
    ----------
    sample : Sample or array_like, or a list of them, or dict of Sample
        Complete, Type-II or progressive Type-II, with at least 2 failures for a scale family and 3
        for any other. Each of several samples has its own scheme and its own parameters.
    family : str or object
        A scale family: "exponential", "half_normal", or with a fixed shape "weibull", "gamma" or
        "loglogistic". A location-scale family: "exponential2", "normal", "logistic" or
        "extreme_value". Or, tested on the log times, "weibull", "lognormal" or "loglogistic".
    fixed : dict, optional
        The known shape, as ``{"shape": b}``. All other parameters are unknown.
    moments : {"exact", "approximate"}
        Normalise by the true means of the failures, or by the quantiles at their mean positions,
        as the tables of Ng do. The exponential families always use the true means.
    alternative : {"two-sided", "less", "greater"}
        The side of the statistic that rejects. In a test of exponentiality "greater" detects a
        rising hazard, and "less" a falling one.
    method : {"auto", "exact", "monte_carlo", "asymptotic"}
        "auto" is "exact" for the exponential families, which alone have it, and otherwise
        "monte_carlo". "asymptotic" is the normal approximation.
    n_resamples : int
        The number of samples drawn for "monte_carlo".
    rng : int or numpy.random.Generator, optional
        As `numpy.random.default_rng` takes it.
    workers : int or concurrent.futures.Executor
        Threads, -1 for all cores, or an executor. It does not change the result.

    Returns
    -------
    SignificanceResult
        The statistic T lies from 0 to 1, and near 1/2 if the family is right.

    Warns
    -----
    LifetimeWarning
        If ties leave only the first or the last spacing, so that an exact tail is 0.

    See Also
    --------
    edf_test : The all-round check.
    spacings, null_distribution, power

    Notes
    -----
    With G_1, ..., G_d the normalised spacings, T is the mean of the d - 1 partial sums
    Z_j = (G_1 + ... + G_j)/(G_1 + ... + G_d), over all samples. For an exponential family it has
    the law of a mean of independent uniforms, whatever the schemes.

    References
    ----------
    Ng (2002), "Contributions to parametric and nonparametric inference in life testing",
    chapters 9 and 10.

    Examples
    --------
    >>> import lifetime as lt
    >>> minutes = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
    >>> fluid = lt.Sample(minutes, removals=[0, 0, 3, 0, 3, 0, 0, 5])
    >>> result = lt.gof.spacings_test(fluid)
    >>> round(result.statistic, 4), round(result.pvalue, 3), result.method
    (0.4325, 0.544, 'exact')
    >>> round(lt.gof.spacings_test(fluid, "weibull", rng=1).pvalue, 1)
    0.9
    """
    problem = Problem("spacings", family, {"fixed": fixed, "moments": moments})
    return _run(problem, sample, _laws.check_plan(n_resamples, rng, workers), alternative, method)


def edf_test(
    sample: SampleLike,
    family: FamilyLike = "exponential",
    *,
    fixed: Mapping[str, float] | None = None,
    moments: str = "exact",
    statistic: str = "anderson_darling",
    transform: str = "cumulative",
    n_resamples: int = 9999,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
) -> SignificanceResult:
    """Test a family by how far from uniform its normalised spacings leave the data.

    Parameters
    ----------
    sample : Sample or array_like
        One sample, as in `spacings_test`.
    family, fixed, moments
        As in `spacings_test`.
    statistic : {"anderson_darling", "cramer_von_mises", "kolmogorov_smirnov"}
        The distance of the empirical distribution function from the uniform, with no small-sample
        factor. Ties can make the first infinite, which is an error.
    transform : {"cumulative", "spacings"}
        What should look uniform: the partial sums Z_j of `spacings_test`, or 1 - exp(-G/mean G) of
        the sorted spacings G, as in Ng (2002). Sorting discards a trend, and with it much power.
    n_resamples : int
        The number of samples drawn from the null law.
    rng : int or numpy.random.Generator, optional
        As `numpy.random.default_rng` takes it.
    workers : int or concurrent.futures.Executor
        Threads, -1 for all cores, or an executor. It does not change the result.

    Returns
    -------
    SignificanceResult
        Large values reject.

    See Also
    --------
    spacings_test, null_distribution, power

    Examples
    --------
    >>> import lifetime as lt
    >>> minutes = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
    >>> fluid = lt.Sample(minutes, removals=[0, 0, 3, 0, 3, 0, 0, 5])
    >>> result = lt.gof.edf_test(fluid, rng=1)
    >>> round(result.statistic, 3), round(result.pvalue, 1)
    (0.399, 0.8)
    """
    options = {"fixed": fixed, "moments": moments, "statistic": statistic, "transform": transform}
    problem = Problem("edf", family, options)
    return _run(problem, sample, _laws.check_plan(n_resamples, rng, workers), "greater")


def shapiro_wilk_test(
    sample: SampleLike,
    family: FamilyLike = "exponential",
    *,
    fixed: Mapping[str, float] | None = None,
    moments: str = "exact",
    alternative: str = "two-sided",
    n_resamples: int = 9999,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
) -> SignificanceResult:
    """Test a family by how much its normalised spacings vary.

    Parameters
    ----------
    sample : Sample or array_like
        One sample, as in `spacings_test`.
    family, fixed, moments
        As in `spacings_test`.
    alternative : {"two-sided", "less", "greater"}
        "less" detects spacings that are too variable, and "greater" too regular.
    n_resamples : int
        The number of samples drawn from the null law.
    rng : int or numpy.random.Generator, optional
        As `numpy.random.default_rng` takes it.
    workers : int or concurrent.futures.Executor
        Threads, -1 for all cores, or an executor. It does not change the result.

    Returns
    -------
    SignificanceResult
        The statistic of d spacings G is (mean G)**2 / sum(G**2), from 1/d**2 to 1/d.

    See Also
    --------
    spacings_test, edf_test : Usually more powerful.

    Notes
    -----
    This is the statistic for exponential spacings, (9.4.2) in Ng (2002). It is not the test of
    normality that `scipy.stats.shapiro` makes.

    Examples
    --------
    >>> import lifetime as lt
    >>> minutes = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
    >>> fluid = lt.Sample(minutes, removals=[0, 0, 3, 0, 3, 0, 0, 5])
    >>> result = lt.gof.shapiro_wilk_test(fluid, rng=1)
    >>> round(result.statistic, 4), round(result.pvalue, 1)
    (0.0917, 0.3)
    """
    problem = Problem("shapiro_wilk", family, {"fixed": fixed, "moments": moments})
    return _run(problem, sample, _laws.check_plan(n_resamples, rng, workers), alternative)


def correlation_test(
    sample: SampleLike,
    family: FamilyLike = "exponential",
    *,
    fixed: Mapping[str, float] | None = None,
    ranks: str = "mean",
    n_resamples: int = 9999,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
) -> SignificanceResult:
    """Test a family by the straightness of its probability plot.

    Parameters
    ----------
    sample : Sample or array_like
        Complete, Type-II or progressive Type-II, with at least 3 failures.
    family, fixed
        As in `spacings_test`. A correlation ignores location too, so a scale family here includes
        an unknown threshold, and its times may be negative.
    ranks : {"mean", "all"}
        Correlate the failures, or their logs, with the quantiles at the mean plotting positions;
        or average the correlation over all ranks that the failures may have among the n lifetimes.
    n_resamples : int
        The number of samples drawn from the null law.
    rng : int or numpy.random.Generator, optional
        As `numpy.random.default_rng` takes it.
    workers : int or concurrent.futures.Executor
        Threads, -1 for all cores, or an executor. It does not change the result.

    Returns
    -------
    SignificanceResult
        Small values reject.

    See Also
    --------
    plotting_positions, rank_distribution, null_distribution, power

    Notes
    -----
    The average over ranks is a fixed linear form in the standardised failures. Its weights come
    from a quadrature over the walk of the ranks, in polynomial time.

    References
    ----------
    Sweeney (1999), "Ranking small progressively censored samples to estimate experiment time and
    test for goodness-of-fit", chapter 4.

    Examples
    --------
    >>> import lifetime as lt
    >>> minutes = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
    >>> fluid = lt.Sample(minutes, removals=[0, 0, 3, 0, 3, 0, 0, 5])
    >>> result = lt.gof.correlation_test(fluid, "weibull", ranks="all", rng=1)
    >>> round(result.statistic, 3), round(result.pvalue, 1)
    (0.984, 0.9)
    """
    problem = Problem("correlation", family, {"fixed": fixed, "ranks": ranks})
    return _run(problem, sample, _laws.check_plan(n_resamples, rng, workers), "less")
