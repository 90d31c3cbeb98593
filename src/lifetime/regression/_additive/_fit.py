"""`fit_additive`: its arguments and its warnings."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks
from ..._data import Sample, SampleLike
from ..._errors import warn
from ..._results import Floats
from ...families._base import Family
from . import _problem, _smoothing
from ._laws import LAWS, LINKS
from ._result import AdditiveFit

_PRECISIONS = 1e-10, 1e20  # inside the range of the solver


def fit_additive(
    sample: SampleLike | Sequence[SampleLike] | Mapping[Any, Sample],
    X: ArrayLike | None,
    Z: ArrayLike,
    *,
    family: Family | str = "birnbaum_saunders",
    link: str = "log",
    smoothing: ArrayLike | str | None = None,
    df: ArrayLike | None = None,
    max_knots: int | None = 50,
    information: str = "observed",
    fixed: Mapping[str, float] | None = None,
    names: Sequence[str] | None = None,
) -> AdditiveFit:
    """Fit a regression in which the mean life is a smooth function of some covariates.

    The model is link(mean) = intercept + X b + f_1(z_1) + ... + f_s(z_s), with a common precision.
    Each f is a natural cubic spline that sums to zero over the units.

    Parameters
    ----------
    sample : array_like, Sample, or list or dict of Sample
        Positive responses, complete or right-censored. A list or a dict has a sample for each row
        of the covariates.
    X : array_like, data frame or None
        The linear covariates, (n,) or (n, p). The intercept is always added.
    Z : array_like or data frame
        The smooth covariates, (n,) or (n, s), each with at least 3 distinct values.
    family : {"birnbaum_saunders", "lognormal", "weibull"}
        The precision is 2/alpha**2, 1/sigma**2 and shape**2 in turn.
    link : {"log", "identity", "sqrt"}
        The function of the mean that is additive.
    smoothing : float, array_like or str, optional
        A positive lambda for all terms or one for each, where inf makes a term straight. Or the
        criterion that chooses them: "marginal_likelihood" (the default), "aic", "bic" or
        "penalized_aic".
    df : float or array_like, optional
        In place of `smoothing`: the `smoother_df` of all terms or of each, strictly between 2 and
        the number of knots.
    max_knots : int or None
        The most knots of a term, at least 3. None puts one at every distinct value. Several terms
        may have 2,000 in all, and a single term any number.
    information : {"observed", "expected"}
        The weights behind standard errors, bands, degrees of freedom and criteria. "expected" is
        for complete Birnbaum-Saunders samples.
    fixed : dict, optional
        ``{"precision": value}`` for a known precision.
    names : sequence of str, optional
        The names of the columns of X; by default those of a frame, or "x1", "x2" and so on.

    Returns
    -------
    AdditiveFit

    Raises
    ------
    NoEstimateError
        If there are no failures, a coefficient diverges, or the smoothing is so slight that the
        precision runs off to infinity.

    Warns
    -----
    LifetimeWarning
        If a criterion is least at the edge of its search, a term may need more knots, or most
        values of a smooth covariate lie within a few millionths of its range.

    Notes
    -----
    The fit maximises the log-likelihood less the sum of lambda/2 times the integral of f''(z)**2,
    with z in its own units. That is unbounded if the splines can pass through the data, so the
    estimate is the local maximum that is reached from straight terms. A criterion is minimised
    over every smoothing that gives a fit whose `edf` add up to a third of the failures or less.

    The covariance is the inverse of the penalised information, so bands are Bayesian and take the
    smoothing as given. Time and memory are linear in the number of units.

    Examples
    --------
    >>> import numpy as np
    >>> import lifetime as lt
    >>> rng = np.random.default_rng(1)
    >>> coated, load = rng.integers(2, size=200), rng.uniform(size=200)
    >>> life = np.exp(5 + 0.5 * coated + np.sin(6 * load)) * rng.weibull(4, 200)
    >>> fit = lt.regression.fit_additive(life, coated, load, family="weibull", names=["coated"])
    >>> round(fit.params["coated"], 1), round(fit.se["coated"], 2)
    (0.5, 0.04)
    """
    family = _checks.option(family.name if isinstance(family, Family) else family, "family", LAWS)
    link = _checks.option(link, "link", LINKS)
    expected = _checks.option(information, "information", ("observed", "expected")) == "expected"
    if smoothing is not None and df is not None:
        raise ValueError("smoothing and df both set how smooth the terms are: give only one")
    if smoothing is None or isinstance(smoothing, str):
        chosen = "marginal_likelihood" if smoothing is None else smoothing
        smoothing = _checks.option(chosen, "smoothing", _smoothing.CRITERIA)
    if max_knots is not None:
        max_knots = _checks.integer(max_knots, "max_knots", 3)
    precision, data = _check_fixed(fixed), _problem.read(sample, X, Z, names)
    if expected and not (LAWS[family].has_expected and data.failed.all()):
        allowed = _checks.quote_all(name for name, law in LAWS.items() if law.has_expected)
        raise ValueError(
            f"information='expected' is only available for a complete sample of family {allowed}; "
            "use 'observed'"
        )
    problem = _problem.prepare(data, family, link, precision, expected, max_knots)
    path, units, cautions = _smoothing.Path(problem), problem.log_smoothing_units(), []

    if not isinstance(smoothing, str):
        lambdas = _each(smoothing, "smoothing", len(units))
        _checks.require(lambdas > 0, "smoothing", lambdas, "it must be positive")
        point = path.fit(np.log(lambdas) - units)
    else:
        if df is not None:
            point = _smoothing.match_df(path, _check_df(df, problem))
        else:
            point, bounded = _smoothing.Search(path, smoothing).run()
            if bounded:
                cautions.append(
                    f"{smoothing} is least at the edge of its search, which ends where the edf "
                    "add up to a third of the failures or the fit is lost; they add up to "
                    f"{point.edf.sum():.3g}. Try another criterion, or set df"
                )
        with np.errstate(over="ignore"):
            lambdas = np.exp(point.logs + units)
        if (np.isfinite(point.logs) & ((lambdas == 0) | np.isinf(lambdas))).any():
            cautions.append(
                "the smoothing is beyond the range of a double in these units, and is reported as "
                "0 or inf; the fit is not affected"
            )
    for message in *cautions, *_knot_cautions(data, problem, point.edf):
        warn(message)
    path.settle(point)
    return AdditiveFit(data, path, lambdas)


def _knot_cautions(data: _problem.Data, problem: _problem.Problem, edf: Floats) -> Iterator[str]:
    for name, spline, used in zip(data.z_columns.names, problem.splines, edf, strict=True):
        if spline.capped and used > len(spline.knots) / 2:
            yield (
                f"the term in {name!r} has {used:.3g} degrees of freedom, over half its "
                f"{len(spline.knots)} knots, which may hold it back: raise max_knots"
            )
        if spline.crowded:
            yield (
                f"most values of {name!r} lie in a tiny part of its range, {spline.knots[0]:g} to "
                f"{spline.knots[-1]:g}, where rounding may spoil the curve: transform it, or look "
                "for a stray value"
            )


def _check_fixed(fixed: object) -> float | None:
    if fixed is None or (isinstance(fixed, Mapping) and not fixed):
        return None
    if not isinstance(fixed, Mapping) or list(fixed) != ["precision"]:
        raise ValueError(f"fixed must be {{'precision': value}}, got {_checks.show(fixed)}")
    value, (least, most) = _checks.positive(fixed["precision"], "fixed['precision']"), _PRECISIONS
    if not least <= value <= most:
        raise ValueError(f"fixed['precision'] must be from {least:g} to {most:g}, got {value:g}")
    return value


def _each(values: object, name: str, terms: int) -> Floats:
    """Return a value for each term."""
    array = _checks.floats(values, name)
    if array.shape not in ((), (1,), (terms,)):
        raise ValueError(
            f"{name} has shape {array.shape} but Z has {terms} column{'s' * (terms != 1)}: give "
            "one number, or one for each"
        )
    return np.full(terms, array)


def _check_df(df: object, problem: _problem.Problem) -> Floats:
    target = _each(df, "df", len(problem.splines))
    for k, spline in enumerate(problem.splines):
        if not 2 < target[k] < len(spline.knots):
            cause = (
                f"it must lie strictly between 2 and the term's {len(spline.knots)} knots; "
                "smoothing=inf makes a term straight"
            )
            _checks.refuse_element("df", target, k, cause)
    return target
