"""The product-limit estimate, with Greenwood's errors."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._data import Sample, SampleLike, as_sample, risk
from .._inference.intervals import two_sided_deviate
from .._results import Counts, Estimate, Floats, read_only
from ._steps import Steps


class KaplanMeier(Steps):
    """The product-limit estimate, as `kaplan_meier` returns it.

    Attributes
    ----------
    times : ndarray
        The distinct failure times, ascending.
    at_risk : ndarray of int
        The units under observation just before each.
    counts : ndarray of int
        The failures at each.

    Examples
    --------
    >>> import lifetime as lt
    >>> km = lt.nonparametric.kaplan_meier(lt.Sample([10, 20, 20], removals=[2, 0, 1]))
    >>> km.times, km.at_risk, km.counts
    (array([10., 20.]), array([6, 3]), array([1, 2]))
    """

    times: Floats
    at_risk: Counts
    counts: Counts
    _cumulative: Floats  # -log sf
    _spread: Floats  # its standard error

    def __init__(self, sample: Sample) -> None:
        sets = risk.risk_sets(sample)
        times, at_risk, failures = sets
        with np.errstate(divide="ignore"):
            odds = np.append(0.0, failures / (at_risk - failures))
        cumulative = np.cumsum(np.log1p(odds))
        self.__setstate__(
            {
                "times": times,
                "at_risk": at_risk,
                "counts": failures,
                "_times": times,
                "_sf": np.append(1.0, sets.survival()),
                "_cdf": -np.expm1(-cumulative),
                "_cumulative": cumulative,
                "_spread": np.sqrt(np.cumsum(odds / np.append(1, at_risk))),
                "_headline": f"Kaplan-Meier estimate\n{sample._describe()}",
            }
        )

    def reliability(self, t: ArrayLike, *, confidence_level: float = 0.95) -> Estimate[Any]:
        """Estimate the probability that a unit outlives a time, with pointwise limits.

        Parameters
        ----------
        t : float or array_like
            The time.
        confidence_level : float
            Strictly between 0 and 1.

        Returns
        -------
        Estimate
            Of floats, or of arrays shaped like `t`.

        Notes
        -----
        The standard error is Greenwood's. The limits are normal ones for log(-log S), so they
        stay between 0 and 1. Where S is 0 or 1 the error is 0 and both limits are S, which is no
        proof of certainty: before the first failure, use `lifetime.weibayes`.

        Examples
        --------
        >>> import lifetime as lt
        >>> km = lt.nonparametric.kaplan_meier(lt.Sample.type1([120, 340, 410], 20, stop=500))
        >>> [round(x, 3) for x in km.reliability(400)]
        [0.9, 0.067, 0.656, 0.974]
        """
        level = _checks.fraction(confidence_level, "confidence_level")
        value, cumulative, spread = self._look_up(t, self._sf, self._cumulative, self._spread)
        inside = (cumulative > 0) & (cumulative < np.inf)
        spread = np.where(inside, spread, 0.0)
        reach = two_sided_deviate(level) * spread / np.where(inside, cumulative, 1.0)
        with np.errstate(under="ignore"):
            low, high = (np.exp(-cumulative * np.exp(side)) for side in (reach, -reach))
            columns = value, value * spread, np.minimum(low, value), np.maximum(high, value)
        return Estimate(*map(read_only if np.ndim(value) else float, columns))

    def __repr__(self) -> str:
        def row(i: int) -> list[str | float]:
            time = self.times[i]
            return [time, str(self.at_risk[i]), str(self.counts[i]), *self.reliability(time)]

        header = "time", "at risk", "failures", "reliability", "se", "95% low", "95% high"
        return self._table(header, len(self.times), row)


def kaplan_meier(sample: SampleLike) -> KaplanMeier:
    """Estimate the reliability from a right-censored sample, without a model.

    Parameters
    ----------
    sample : Sample or array_like
        Under any right censoring, with or without counts and late entry.

    Returns
    -------
    KaplanMeier
        With ``sf(t)``, ``cdf(t)``, and ``reliability(t)`` for confidence limits.

    See Also
    --------
    turnbull : For left- and interval-censored units.

    Notes
    -----
    A unit is at risk on (entry, time]: one that is censored at a failure time counts there, and
    one that enters then does not. With late entry the estimate is of survival given that the
    earliest entry was reached. It stays at 0 once every unit at risk has failed, even if others
    enter later.

    Examples
    --------
    >>> import lifetime as lt
    >>> sample = lt.Sample.right_censored([4, 4, 7, 9, 12, 15], [1, 1, 0, 1, 0, 0])
    >>> lt.nonparametric.kaplan_meier(sample)
    Kaplan-Meier estimate
    6 units, 3 failures, right-censored
    time  at risk  failures  reliability        se    95% low  95% high
    4           6         2     0.666667   0.19245   0.194617  0.904434
    9           3         1     0.444444  0.222222  0.0661868  0.784908
    """
    sample = as_sample(sample)
    if sample._in_intervals:
        raise ValueError(
            f"sample must be right-censored for kaplan_meier, got {sample._describe()}; use "
            "lt.nonparametric.turnbull"
        )
    return KaplanMeier(sample)
