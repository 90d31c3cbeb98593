"""The exact test and interval for a scale."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from .. import _checks
from .._data import SampleLike, as_sample
from .._fitting.arguments import check_fixed
from .._pivots import exponentials
from .._pivots import scale as pivot
from .._pivots.samples import failures_and_scheme
from .._results import Interval, SignificanceResult
from ..families._base import Family
from ..families._registry import NAMES, FamilyLike, as_family
from ..families._traits import ScalePivotFamily
from . import _sides

_LIMITS = {"exact": pivot.limits, "linear": pivot.linear_limits}


def _check_model(family: FamilyLike, fixed: object) -> tuple[Family, dict[str, float]]:
    family = as_family(family)
    if not isinstance(family, ScalePivotFamily):
        names = _checks.quote_all(x for x in NAMES if isinstance(as_family(x), ScalePivotFamily))
        raise ValueError(f"family={family.name!r} has no scale pivot; use {names}")
    known = check_fixed(family, fixed)
    if not pivot.applies(family, known):
        others = _checks.quote_all(x for x in family.parameters if x != "scale")
        raise ValueError(
            f"fixed={_checks.show(fixed)} does not suit the scale pivot of {family.name}, which "
            f"needs the scale free{f' and {others} fixed' if others else ''}"
        )
    return family, known


def scale_test(
    sample: SampleLike,
    family: FamilyLike,
    scale: float,
    *,
    fixed: Mapping[str, float] | None = None,
    alternative: str = "two-sided",
) -> SignificanceResult:
    """Test a value of a scale exactly, when it is the only unknown parameter.

    Parameters
    ----------
    sample : Sample or array_like
        A complete, Type-II or progressive sample. One failure is enough.
    family : {"exponential", "half_normal", "weibull", "gamma", "loglogistic"}
        The family. The last three need their shape in `fixed`.
    scale : float
        Its value under the null hypothesis.
    fixed : dict, optional
        The known shape, as ``{"shape": value}``.
    alternative : {"two-sided", "less", "greater"}
        How the true scale compares with `scale`.

    Returns
    -------
    SignificanceResult
        With `statistic`, `pvalue` and `method` ("exact").

    See Also
    --------
    scale_interval

    Notes
    -----
    The statistic is twice the sum of the cumulative hazards that all n units had reached when they
    failed or were withdrawn. It is chi-square on 2m degrees of freedom, and a large one says that
    the true scale is greater.

    Examples
    --------
    >>> import lifetime as lt
    >>> sample = lt.Sample.type2([130, 410, 720], 10)
    >>> lt.pivotal.scale_test(sample, "exponential", 1000, alternative="greater")
    statistic  12.6
    pvalue     0.0498465
    method     exact
    """
    sample = as_sample(sample)
    family, known = _check_model(family, fixed)
    times, scheme = failures_and_scheme(sample, family)
    law = pivot.member(family, known, _checks.positive(scale, "scale"))
    with np.errstate(over="ignore"):
        total = np.sum(law.cumulative_hazard(times) * (scheme.removals + 1), keepdims=True)
    pvalue = _sides.pvalue(*exponentials.sum_tails(scheme.m, total), alternative)
    return SignificanceResult(2 * float(total[0]), pvalue, "exact")


def scale_interval(
    sample: SampleLike,
    family: FamilyLike,
    *,
    fixed: Mapping[str, float] | None = None,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    method: str = "exact",
) -> Interval[float]:
    """Return the exact interval for a scale: the values that `scale_test` accepts.

    Parameters
    ----------
    sample : Sample or array_like
        A complete, Type-II or progressive sample. One failure is enough.
    family : {"exponential", "half_normal", "weibull", "gamma", "loglogistic"}
        The family. The last three need their shape in `fixed`.
    fixed : dict, optional
        The known shape, as ``{"shape": value}``.
    confidence_level : float
        Strictly between 0 and 1.
    alternative : {"two-sided", "less", "greater"}
        Equal tails, an upper bound, or a lower bound.
    method : {"exact", "linear"}
        "linear" is the closed form of [1]_, which replaces the cumulative hazard by its tangent at
        the mean position of each failure. It is approximate, and a limit can be inf.

    Returns
    -------
    Interval

    See Also
    --------
    scale_test

    References
    ----------
    .. [1] S. Sert, I. A. S. Abusaif, E. Akgenc, K. Karakaya and C. Kus (2024), "Estimation and
       prediction for the half-normal distribution based on progressively Type-II censored samples".

    Examples
    --------
    >>> import lifetime as lt
    >>> low, high = lt.pivotal.scale_interval(lt.Sample.type2([3.0], 20), "half_normal")
    >>> round(low, 1), round(high, 1)
    (14.1, 1892.1)
    """
    sample = as_sample(sample)
    family, known = _check_model(family, fixed)
    limits = partial(_LIMITS[_checks.option(method, "method", _LIMITS)], sample, family, known)
    return _sides.interval(limits, confidence_level, alternative)
