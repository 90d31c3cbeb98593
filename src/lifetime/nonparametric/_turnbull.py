"""The nonparametric maximum likelihood estimate under any censoring."""

import numpy as np

from .._data import Sample, SampleLike, as_sample
from .._data.risk import risk_sets
from .._errors import ConvergenceError
from .._kernels.nonparametric import masses
from .._results import Counts, Floats
from ._steps import Steps


class Turnbull(Steps):
    """The nonparametric maximum likelihood estimate, as `turnbull` returns it.

    Attributes
    ----------
    low, high : ndarray
        The innermost intervals (low, high], ascending. ``low == high`` is a single time.
    mass : ndarray
        The probability of each. Many can be exactly 0.

    Notes
    -----
    The data do not say where in its interval a mass lies. `sf` and `cdf` put it at the right end,
    so inside an interval `sf` is the highest of the equally likely values.

    Examples
    --------
    >>> import lifetime as lt
    >>> estimate = lt.nonparametric.turnbull(lt.Sample.intervals([0, 1, 4], [2, 3, 6]))
    >>> estimate.low, estimate.high, estimate.mass.round(4)
    (array([1., 4.]), array([2., 6.]), array([0.6667, 0.3333]))
    """

    low: Floats
    high: Floats
    mass: Floats

    def __init__(self, sample: Sample, low: Floats, high: Floats, mass: Floats) -> None:
        before, after = np.cumsum(mass), np.cumsum(mass[::-1])[::-1]
        self.__setstate__(
            {
                "low": low,
                "high": high,
                "mass": mass,
                "_times": high,
                "_sf": np.append(after / after[0], 0.0),
                "_cdf": np.append(0.0, before / before[-1]),
                "_headline": f"Turnbull estimate\n{sample._describe()}",
            }
        )

    def __repr__(self) -> str:
        held = np.flatnonzero(self.mass)

        def row(i: int) -> list[str | float]:
            j = held[i]
            return [self.low[j], self.high[j], self.mass[j], self._sf[j + 1]]

        return self._table(("low", "high", "mass", "reliability"), len(held), row)


def _innermost(low: Floats, high: Floats) -> tuple[Floats, Floats, Counts, Counts]:
    """Return the innermost intervals, and for each row the first that it holds and the next after.

    The k-th distinct time has the place 2k, and the open stretch after it 2k + 1.
    """
    times, ranks = np.unique(np.concatenate([low, high]), return_inverse=True)
    left, right = 2 * ranks[: len(low)] + (low < high), 2 * ranks[len(low) :]
    # Place p holds the events 2p, where a row opens, and 2p + 1, where one closes.
    seen = np.zeros(4 * len(times), bool)
    seen[2 * left] = seen[2 * right + 1] = True
    events = np.flatnonzero(seen)
    inner = np.flatnonzero(events[:-1] % 2 < events[1:] % 2)
    opens, closes = events[inner], events[inner + 1]
    closed = np.zeros(len(seen), np.int64)
    closed[closes] = 1
    closed = np.cumsum(closed)
    return times[opens // 4], times[closes // 4], closed[2 * left], closed[2 * right + 1]


def _product_limit(sample: Sample) -> Floats:
    """Return the masses under right censoring: at each failure time, and then what is left."""
    sets = risk_sets(sample)
    shares: Floats = np.append(sets.failures / sets.at_risk, 1.0)
    shares[1:] *= sets.survival()
    return shares


def turnbull(sample: SampleLike) -> Turnbull:
    """Estimate the law of life from a sample under any censoring, without a model.

    Parameters
    ----------
    sample : Sample or array_like
        Failures, survivors, and left- or interval-censored units in any mix, without late entry.

    Returns
    -------
    Turnbull
        With the innermost intervals, their masses, ``sf(t)`` and ``cdf(t)``.

    See Also
    --------
    kaplan_meier : The same estimate under right censoring, with limits and late entry.

    Notes
    -----
    The likelihood is highest with all the mass on the innermost intervals: those that begin at
    some row's low, end at some row's high, and hold no other end.

    For each of them, take the mean over all units of 1/P if the unit's interval holds it and of 0
    if not, where P is the mass in the unit's interval. At the maximum that mean is 1 wherever
    there is mass, and at most 1 elsewhere. The result meets both conditions to 1e-10.

    Examples
    --------
    Inspections of 40 units at 100 and 200 hours, and of 20 more at 150:

    >>> import numpy as np
    >>> import lifetime as lt
    >>> low, high = [0, 100, 200, 0, 150], [100, 200, np.inf, 150, np.inf]
    >>> sample = lt.Sample.intervals(low, high, counts=[4, 12, 24, 5, 15])
    >>> lt.nonparametric.turnbull(sample)
    Turnbull estimate
    60 units, 21 failures, 21 of them known only to an interval
    low  high  mass  reliability
    0     100   0.1          0.9
    100   150  0.15         0.75
    150   200  0.15          0.6
    200   inf   0.6            0
    """
    sample = as_sample(sample)
    if sample.entry is not None:
        raise ValueError(
            f"sample must have no late entry for turnbull, got {sample._describe()}; use "
            "lt.nonparametric.kaplan_meier if it is right-censored, or else lt.fit"
        )
    rows = sample.counts > 0
    low, high, start, stop = _innermost(sample.low[rows], sample.high[rows])
    if sample._right_censored:
        return Turnbull(sample, low, high, _product_limit(sample)[: len(low)])
    spans, groups = np.unique(start * (len(low) + 1) + stop, return_inverse=True)
    weight = np.bincount(groups, sample.counts[rows]) / sample.n
    mass, steps = masses.maximize(spans // (len(low) + 1), spans % (len(low) + 1), weight, len(low))
    if steps < 0:
        raise ConvergenceError(
            f"the Turnbull estimate did not meet its optimality conditions to {masses.TOLERANCE:g}"
        )
    return Turnbull(sample, low, high, mass)
