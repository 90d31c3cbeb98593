"""Fitting a location-scale regression."""

from collections.abc import Mapping, Sequence
from typing import Any

from .. import _checks
from .._data import Sample, SampleLike
from .._inference import linear
from ..families._base import Family
from ..families._registry import NAMES, FamilyLike, as_family
from . import _covariates, _units
from ._maximum import maximize
from ._result import KINDS, RegressionFit

MAX_COEFFICIENTS = 500  # the work grows as the units times their square


def _as_linear(family: FamilyLike) -> Family:
    if isinstance(family, Family) or (isinstance(family, str) and family in NAMES):
        if linear.is_linear(found := as_family(family)):
            return found
        family = found.name
    names = _checks.quote_all(x for x in NAMES if linear.is_linear(as_family(x)))
    raise ValueError(f"family={_checks.show(family)} is not available in a regression; use {names}")


def fit(
    sample: SampleLike | Sequence[SampleLike] | Mapping[Any, Sample],
    X: object,
    *,
    family: FamilyLike = "weibull",
    intercept: bool = True,
    names: Sequence[str] | None = None,
    information: str = "observed",
) -> RegressionFit:
    """Fit the model y = x'beta + sigma Z to lifetimes, by maximum likelihood.

    Parameters
    ----------
    sample : Sample, array_like, or a list of them, or dict of Sample
        The units, under any censoring and with or without late entry. A list holds the cells of a
        test, each with its own scheme or stopping time; a cell may have no failures. A dict, as
        from `lifetime.read_samples`, stands for the list of its values.
    X : array_like or data frame
        The covariates, without a column of ones: one column, a matrix, a pandas or polars frame,
        or a dict of columns. For a list of samples it has a row for each sample. Otherwise it has
        a row for each unit, censored ones included, in the order written; with `removals`,
        `type2` and `type1` that is the failures, then the survivors by time of withdrawal. A
        sample with `counts` takes a row for each of its rows.
    family : str or object
        "weibull", "lognormal", "loglogistic" or "exponential", where y is the log of the time; or
        "extreme_value", "normal" or "logistic", where y is the time.
    intercept : bool
        Whether to add a constant term.
    names : list of str, optional
        The names of the covariates. The default is those of a frame, or else "x1", "x2", ...
    information : {"observed", "expected"}
        The matrix behind `cov`, `se` and the Wald limits. "expected" needs right censoring without
        late entry.

    Returns
    -------
    RegressionFit

    Raises
    ------
    NoEstimateError
        If there are no failures, a coefficient diverges, or sigma collapses or grows for ever.
    ValueError
        If X has the wrong number of rows, or is collinear or not finite, or if there are more than
        500 coefficients.

    See Also
    --------
    arrhenius, inverse_power, lifetime.fit

    Notes
    -----
    The Weibull or log-logistic shape is 1/sigma, and the exponential has sigma = 1.

    Without late entry the log-likelihood is concave in (beta/sigma, 1/sigma), so its maximum is
    unique. With late entry the estimate is the peak reached from the fit that ignores the entry.

    Examples
    --------
    Insulation at four temperatures, ten units at each:

    >>> import lifetime as lt
    >>> cells = [
    ...     lt.Sample.type1([], 10, stop=8064),
    ...     lt.Sample.type1([1764, 2772, 3444, 3542, 3780, 4860, 5196], 10, stop=5448),
    ...     lt.Sample.type1([408, 408, 1344, 1344, 1440], 10, stop=1680),
    ...     lt.Sample.type1([408, 408, 504, 504, 504], 10, stop=528),
    ... ]
    >>> fit = lt.regression.fit(cells, {"energy": lt.regression.arrhenius([150, 170, 190, 220])})
    >>> round(fit.params["energy"], 3)
    0.838
    >>> b10 = fit.quantile(0.1, lt.regression.arrhenius(130), alternative="greater")
    >>> round(b10.value), round(b10.low)
    (22797, 14142)
    """
    chosen = _as_linear(family)
    intercept = _checks.flag(intercept, "intercept")
    _checks.option(information, "information", KINDS)
    before, after = ("intercept",) * int(intercept), ("sigma",) * (len(chosen.parameters) - 1)
    values, columns = _covariates.read(X, names, reserved=before + after)
    coefficients = before + columns.names
    if not 0 < len(coefficients) <= MAX_COEFFICIENTS:
        raise ValueError(
            f"X gives {len(coefficients)} coefficients, but a regression takes from 1 to "
            f"{MAX_COEFFICIENTS}"
        )
    units = _units.pair(sample, len(values))
    _units.require_order(sample, X)
    covariates = units.match(values)
    solution = maximize(units, covariates, chosen, intercept, coefficients)
    return RegressionFit(
        chosen, units, covariates, columns, coefficients + after, solution, information
    )
