"""The exact test and interval for a Burr XII or Weibull shape."""

import math
from functools import partial

import numpy as np

from .. import _checks
from .._data import Sample, SampleLike, as_sample
from .._pivots.samples import failures_and_scheme
from .._pivots.shape import ALL, Pivot, require_two_failures
from .._results import Interval, SignificanceResult
from ..families._registry import NAMES, FamilyLike, as_family
from ..families._traits import ShapePivotFamily
from . import _sides


class ShapeResult(SignificanceResult):
    """The outcome of `shape_test`.

    Attributes
    ----------
    statistic, pvalue, method
        As in `lifetime.SignificanceResult`; the method is "exact".
    split : int or "all"
        The split that was used; never "auto".

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.pivotal.shape_test([1, 2, 4, 7, 9, 15], "weibull", 1, split="auto").split
    2
    """

    split: int | str


def families_with_pivot() -> str:
    """Return the names of the families that have a shape pivot, for a message."""
    return _checks.quote_all(x for x in NAMES if isinstance(as_family(x), ShapePivotFamily))


def check_split(split: object, m: int) -> int:
    """Return the split to use among m failures."""
    if not isinstance(split, str):
        return _checks.integer(split, "split", 1, m - 1)
    if split not in ("all", "auto"):
        raise ValueError(
            f"split={_checks.show(split)} is not available; use 'all', 'auto', or a failure number "
            f"from 1 to {m - 1}"
        )
    return ALL if split == "all" else (m + 2) // 4


def _choose(sample: Sample, family: FamilyLike, split: object) -> Pivot:
    family = as_family(family)
    if not isinstance(family, ShapePivotFamily):
        raise ValueError(f"family={family.name!r} has no shape pivot; use {families_with_pivot()}")
    m = failures_and_scheme(sample, family)[1].m
    require_two_failures(m, "sample")
    return Pivot(family, m, check_split(split, m))


def shape_test(
    sample: SampleLike,
    family: FamilyLike,
    shape: float,
    *,
    split: int | str = "all",
    alternative: str = "two-sided",
) -> ShapeResult:
    """Test a value of the Burr XII or Weibull shape exactly, with the other parameter unknown.

    Parameters
    ----------
    sample : Sample or array_like
        A complete, Type-II or progressive sample, with at least two failures.
    family : {"burr12", "weibull"}
        The family. The shape is ``c`` of the first, and ``shape`` of the second.
    shape : float
        Its value under the null hypothesis.
    split : int, "auto" or "all"
        The failure j, from 1 to m - 1, that divides the early failures from the late ones. "auto"
        is ``(m + 2) // 4``. "all" combines every split, and has more power than any one.
    alternative : {"two-sided", "less", "greater"}
        How the true shape compares with `shape`.

    Returns
    -------
    ShapeResult
        With `statistic`, `pvalue`, `method` ("exact") and `split` (the integer used, or "all").

    Raises
    ------
    ValueError
        If the failures from the split on are all tied, so that the statistic is always 0.

    See Also
    --------
    shape_interval, shape_power

    Notes
    -----
    Put y = log(1 + x**c) for ``burr12`` and y = x**c for ``weibull``, and let T_j be the total time
    on test up to failure j on the scale of y. The statistic of split j [1]_ is
    ``((T_m - T_j)/(m - j))/(T_j/j)``, which is F on 2(m - j) and 2j degrees of freedom. That of
    "all" is the sum of 2 log(T_m/T_j), which is chi-square on 2(m - 1).

    Both rise with `shape`, so a small statistic says that the true shape is greater. Choose the
    split before seeing the data.

    References
    ----------
    .. [1] S.-F. Wu, C.-C. Wu and Y.-L. Chen (2007), "The exact hypothesis test for the shape
       parameter of the Burr-XII distribution under progressive censoring with random removals".

    Examples
    --------
    >>> import lifetime as lt
    >>> minutes = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
    >>> sample = lt.Sample(minutes, removals=[0, 0, 3, 0, 3, 0, 0, 5])
    >>> lt.pivotal.shape_test(sample, "weibull", 1.5)
    statistic  26.3805
    pvalue     0.0462941
    method     exact
    split      all
    """
    sample = as_sample(sample)
    pivot = _choose(sample, family, split)
    growth = pivot.observed(sample, _checks.positive(shape, "shape"))
    j = pivot.split
    with np.errstate(over="ignore"):
        statistic = 2 * growth if j == ALL else np.expm1(growth) * (j / (pivot.m - j))
    greater, less = pivot.tails(np.where(statistic < math.inf, growth, math.inf))
    pvalue = _sides.pvalue(less, greater, alternative)
    return ShapeResult(float(statistic[0]), pvalue, "exact", split="all" if j == ALL else j)


def shape_interval(
    sample: SampleLike,
    family: FamilyLike,
    *,
    split: int | str = "all",
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
) -> Interval[float]:
    """Return the exact interval for a Burr XII or Weibull shape: the values `shape_test` accepts.

    Parameters
    ----------
    sample : Sample or array_like
        A complete, Type-II or progressive sample, with at least two failures.
    family : {"burr12", "weibull"}
        The family. The shape is ``c`` of the first, and ``shape`` of the second.
    split : int, "auto" or "all"
        As in `shape_test`.
    confidence_level : float
        Strictly between 0 and 1.
    alternative : {"two-sided", "less", "greater"}
        Equal tails, an upper bound, or a lower bound.

    Returns
    -------
    Interval

    Raises
    ------
    ValueError
        If every shape is rejected, or the failures from the split on are all tied.

    See Also
    --------
    shape_test
    lifetime.Fit.interval : For a Weibull shape, exact limits from another pivot.

    Notes
    -----
    The Weibull interval does not depend on the unit of time. The Burr XII one does: when the
    failure at the split (the first, for "all") is above 1 the pivot is bounded, so that `high` can
    be inf, or no value may be accepted at all.

    Examples
    --------
    >>> import lifetime as lt
    >>> minutes = [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35]
    >>> sample = lt.Sample(minutes, removals=[0, 0, 3, 0, 3, 0, 0, 5])
    >>> low, high = lt.pivotal.shape_interval(sample, "weibull", confidence_level=0.9)
    >>> round(low, 4), round(high, 4)
    (0.4492, 1.3677)
    """
    sample = as_sample(sample)
    pivot = _choose(sample, family, split)
    name = pivot.family._shape
    limits = partial(pivot.limits, sample)
    found = _sides.interval(limits, confidence_level, alternative)
    if found.low == math.inf:
        raise ValueError(
            f"sample rejects every {name} at confidence_level={confidence_level}: "
            f"{pivot.family.name} has no scale parameter, so the unit of time matters; try a "
            "larger unit, which brings the early failures below 1"
        )
    return found
