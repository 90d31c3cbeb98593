"""The test that groups share a parameter."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .. import _checks, _parallel
from .._data import Sample, SampleLike
from .._results import Floats, SignificanceResult
from ..families._registry import FamilyLike, as_family
from . import _options, _resampling
from ._groups import Design, Plan, as_samples
from ._model import defined


class HomogeneityResult(SignificanceResult):
    """The outcome of `homogeneity_test`.

    Attributes
    ----------
    statistic, pvalue, method
        As in `lifetime.SignificanceResult`.
    estimates : ndarray
        Each group's maximum likelihood estimate of the parameter, under the alternative.
    common : float
        Its estimate under the null hypothesis.
    df, scale : float or None
        The degrees of freedom of a chi-square reference, and its factor under "scaled_chi2".

    Examples
    --------
    >>> import lifetime as lt
    >>> result = lt.compare.homogeneity_test([[1, 2, 6], [8, 10, 30]], "exponential", "scale")
    >>> result.estimates.round(6), round(result.common, 6)
    (array([ 3., 16.]), 9.5)
    """

    estimates: Floats
    common: float
    df: float | None
    scale: float | None
    _name: str  # of the statistic


def homogeneity_test(
    samples: Iterable[SampleLike] | Mapping[Any, Sample],
    family: FamilyLike,
    parameter: str,
    *,
    statistic: str | None = None,
    method: str = "auto",
    alternative: str = "two-sided",
    n_resamples: int = 9999,
    rng: _parallel.Seed = None,
    workers: _parallel.Workers = 1,
) -> HomogeneityResult:
    """Test whether a parameter is the same in all groups.

    Parameters
    ----------
    samples : list of Sample or array_like, or dict of Sample
        Two or more groups, each with its own scheme. Gamma and inverse Gaussian samples must be
        complete. The others may also be censored by time, which leaves "lr" and "asymptotic".
    family, parameter : str
        "scale" of ``exponential`` or ``exponential2``; "scale" or "shape" of ``weibull`` or
        ``gamma``; "loc" or "scale" of ``extreme_value``; "mean" or "shape" of
        ``inverse_gaussian``.
    statistic : str, optional
        See Notes. By default the likelihood ratio, marginal where there is such a one.
    method : str
        "exact" where the null law is known; "monte_carlo", which simulates it; "asymptotic";
        "scaled_chi2", a chi-square law matched to two simulated moments; or, for "reciprocals",
        "generalized" and "pivot_bootstrap". "auto" is the first of these that applies.
    alternative : {"two-sided", "less", "greater"}
        Only "ratio" has a direction: "less" says that the first group's parameter is smaller.
    n_resamples : int
        The number of null draws, if the method simulates.
    rng : int or numpy.random.Generator, optional
        As `numpy.random.default_rng` takes it.
    workers : int or concurrent.futures.Executor
        Threads, -1 for all cores, or an executor. It does not change the result.

    Returns
    -------
    HomogeneityResult

    Raises
    ------
    NoEstimateError
        If a group has too few failures, or no spread, for the estimates that the test needs.

    See Also
    --------
    critical_values, power, logrank_test

    Notes
    -----
    The statistics, with the default first:

    - exponential scale: "lr", "marginal_lr", "bartlett", "score", "extremal_ratio", "ratio".
    - exponential2 scale, Weibull shape, extreme value scale and inverse Gaussian shape: the same,
      with "marginal_lr" first.
    - Weibull scale and extreme value loc: "lr", "score", "shape_ratio".
    - gamma scale: "lr", "fixed_shape_lr", "bartlett", "score", "extremal_ratio", "ratio".
    - gamma shape: "lr", "score".
    - inverse Gaussian mean: "lr", "score", "wald", "reciprocals", "between_reciprocals",
      "pooled_reciprocals".

    The tests of Weibull and gamma scales and of extreme value locations assume that the groups
    share the other parameter, and so does the exact law of "pooled_reciprocals".

    For gamma groups and inverse Gaussian means, "monte_carlo" is a parametric bootstrap from the
    fit under the null hypothesis. Elsewhere no parameter enters the null law, so its level is
    exact.

    Examples
    --------
    Two cable insulations, each tested until 9 of 10 specimens had failed:

    >>> import lifetime as lt
    >>> first = lt.Sample.type2([5.1, 9.2, 9.3, 11.8, 17.7, 19.4, 22.1, 26.7, 37.3], 10)
    >>> second = lt.Sample.type2([11.0, 15.1, 18.3, 24.0, 29.1, 38.6, 44.2, 45.1, 50.9], 10)
    >>> result = lt.compare.homogeneity_test([first, second], "weibull", "scale", rng=1)
    >>> round(result.statistic, 3), round(result.pvalue, 1), result.estimates.round(1)
    (3.343, 0.1, array([23.5, 37.6]))
    """
    groups = as_samples(samples)
    kind = _options.find_kind(family, parameter)
    design = Design(as_family(family), {name: Plan.of_sample(x) for name, x in groups.items()})
    _options.check_sizes(kind, design)
    _options.check_times(kind, design.family, groups)
    test = _options.choose_test(kind, design, statistic, alternative)
    method = _options.choose_method(test, method)
    resampling = _resampling.resamplings(test).get(method)
    draws = _checks.integer(n_resamples, "n_resamples", resampling.least if resampling else 1)
    _parallel.check_simulation(rng, workers)
    if resampling:
        _resampling.check_work(test, draws, f"n_resamples={draws}")

    simulation = _parallel.Simulation(draws, rng, _parallel.check_workers(workers))
    with np.errstate(all="ignore"):
        data = kind.observe(design, list(groups.values()))
        value = test.evaluate(data)
        estimates, common = data.report()
        defined(np.append(estimates, common))
        pvalues, df, scale = _resampling.outcome(test, method, data, value, simulation)
    return HomogeneityResult(
        float(value[0]),
        float(pvalues[0]),
        method,
        _name=test.name,
        estimates=estimates,
        common=float(common),
        df=None if df is None else float(df[0]),
        scale=None if scale is None else float(scale[0]),
    )
