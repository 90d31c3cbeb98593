"""Lower bounds for a Weibull law of known shape, from few failures or none."""

import math
import sys
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import _checks
from .._data import Sample, SampleLike, as_sample
from .._errors import NoEstimateError
from .._inference import likelihood
from .._results import Frozen, format_table
from ..families._distribution import Distribution, Frame
from ..families._registry import as_family, distribution


class WeibayesBounds(Frozen):
    """Lower confidence bounds, as `weibayes` returns them. They all hold together.

    Attributes
    ----------
    scale : float
        The lower bound on the Weibull scale.

    Examples
    --------
    >>> import lifetime as lt
    >>> round(lt.weibayes(lt.Sample.type1([], 30, stop=100), 1).scale, 1)
    1001.4
    """

    scale: float
    _sample: Sample
    _shape: float
    _level: float

    def __init__(self, sample: Sample, shape: float, level: float, scale: float) -> None:
        self.__dict__.update(scale=scale, _sample=sample, _shape=shape, _level=level)

    @property
    def distribution(self) -> Distribution:
        """The Weibull law at the bound: the worst that the data allow, and not an estimate."""
        return distribution("weibull", shape=self._shape, scale=self.scale)

    def quantile(self, p: ArrayLike) -> Any:
        """Return the lower bound on the time by which the fraction `p` fails.

        Parameters
        ----------
        p : float or array_like
            The fraction. The B10 life is ``p=0.1``.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.weibayes(lt.Sample.type1([], 30, stop=100), 1).quantile(0.1), 1)
        105.5
        """
        return self.distribution.ppf(p)

    def reliability(self, t: ArrayLike) -> Any:
        """Return the lower bound on the probability that a unit outlives `t`.

        Parameters
        ----------
        t : float or array_like
            The time.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.weibayes(lt.Sample.type1([], 30, stop=100), 1).reliability(100), 3)
        0.905
        """
        return self.distribution.sf(_checks.floats(t, "t"))

    def __repr__(self) -> str:
        b1, b10 = self.quantile([0.01, 0.1]).tolist()
        return (
            f"Lower {100 * self._level:.10g}% bounds for a Weibull shape of "
            f"{self._shape:.6g}\n{self._sample._describe()}\n"
            + format_table([("scale", self.scale), ("B10 life", b10), ("B1 life", b1)])
        )


def _exposure(sample: Sample, shape: float) -> tuple[float, float]:
    """Return the last age watched, and the sum of time**shape - entry**shape in that unit."""
    entry = np.zeros(len(sample.low)) if sample.entry is None else sample.entry
    rows = (sample.counts > 0) & (sample.low > entry)
    if not rows.any():
        raise NoEstimateError("no weibayes bound exists: no unit was watched for any time")
    times, entry = sample.low[rows], entry[rows]
    last = float(times.max())
    with np.errstate(all="ignore"):
        powers = np.exp(shape * Frame(True, last, 1.0, 0.0).standardize(times))
        close = np.log1p((entry - times) / times)
        before = np.where(close > -0.5, close, np.log(entry) - np.log(times))
        return last, float(sample.counts[rows] @ (powers * -np.expm1(shape * before)))


def weibayes(sample: SampleLike, shape: float, *, confidence_level: float = 0.95) -> WeibayesBounds:
    """Bound the life from below, given the Weibull shape. The sample needs no failures.

    Parameters
    ----------
    sample : Sample or array_like
        Under any right censoring, with or without late entry. A plain array holds failures, so
        give survivors as ``Sample.type1([], n, stop=time)`` or by `Sample.right_censored`.
    shape : float
        The Weibull shape, known from similar units or from the way that they fail.
    confidence_level : float
        Of the one-sided bounds; strictly between 0 and 1.

    Returns
    -------
    WeibayesBounds
        With the lower bounds ``scale``, ``quantile(p)`` and ``reliability(t)``, which all hold
        together, and ``distribution``, the law that they come from.

    See Also
    --------
    lifetime.design.demonstration_plan : The test that gives a wanted bound.
    fit : With ``fixed={"shape": ...}``, an estimate and both limits, once a unit has failed.

    Notes
    -----
    With T the sum of time**shape over all units and r the failures, the bound on the scale is
    (2 T/q)**(1/shape), where q is the quantile of chi-square on 2 r + 2 degrees of freedom. Without
    failures that is the scale at which all would survive with the chance 1 - confidence_level.
    With some it errs on the safe side. A complete, Type-II or progressive test ended at a failure,
    so it has 2 r degrees of freedom, and the bound is exact. Late entry subtracts entry**shape.

    The bounds are only as good as the shape. Too large a one flatters the reliability at times
    shorter than the test, and too small a one at longer times.

    Examples
    --------
    >>> import lifetime as lt
    >>> bounds = lt.weibayes(lt.Sample.type1([], 20, stop=1000), 2, confidence_level=0.9)
    >>> bounds
    Lower 90% bounds for a Weibull shape of 2
    20 units, 0 failures, Type-I stopped at 1000
    scale     2947.18
    B10 life  956.635
    B1 life   295.459
    >>> round(bounds.reliability(500), 4), round(bounds.quantile(0.5))
    (0.9716, 2454)
    """
    sample, shape = as_sample(sample), _checks.positive(shape, "shape")
    level = _checks.fraction(confidence_level, "confidence_level")
    if sample._in_intervals:
        raise ValueError(
            f"sample must be right-censored for weibayes, got {sample._describe()}; use lt.fit "
            f"with fixed={{'shape': {shape}}}"
        )
    likelihood.load(sample, as_family("weibull"))  # refuses the times that the law cannot give
    last, exposure = _exposure(sample, shape)
    events = sample.m + (not sample._failure_censored)
    with np.errstate(all="ignore"):
        half = np.exp(np.log(exposure / special.gammaincinv(events, level)) / shape / 2)
        scale = float(last * half * half)
    if not sys.float_info.min <= scale < math.inf:
        raise NoEstimateError(
            f"with shape={shape} the bound on the scale is beyond the range of floating-point "
            "numbers"
        )
    return WeibayesBounds(sample, shape, level, scale)
