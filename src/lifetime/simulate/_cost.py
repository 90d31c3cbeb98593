"""Rough microseconds for one sample, which keep tasks short and change nothing that is drawn.

They are formulas and not timings, so that a study is cut in the same way on every run.
"""

from .._inference import replicates, wald
from .._kernels.location_scale import LocationScale
from ..families._distribution import Distribution
from ..families._foreign import ScipyLaw
from ..families._member import Member
from ._estimator import PLAIN, Estimator
from ._statistic import Statistic

TASK = 1e5
_SERIES = 0.1  # more than its time, so that the series of a task take a few megabytes at most
# For each failure, beyond the fit by Newton's method.
_METHODS = {"em": 100, "modified_moments": 20}


def of_drawing(law: Distribution | ScipyLaw, m: int) -> float:
    """Return the cost of drawing m failures."""
    if isinstance(law, Member):
        return m * (0.05 if isinstance(law.family._law, LocationScale) else 3)
    if isinstance(law, Distribution):
        return m * 10
    from scipy.stats import rv_continuous

    # A scipy law without a quantile function of its own searches for each value.
    searches = type(law.frozen.dist)._ppf is getattr(rv_continuous, "_ppf", None)
    return m * (3000 if searches else 1)


def of_statistic(statistic: Statistic) -> float:
    """Return the cost of summarising a statistic; its own is not known."""
    k = len(statistic.names)
    return _SERIES * k + 0.003 * k * k


def of_estimator(estimator: Estimator, m: int, random: bool) -> float:
    """Return the cost of a fit to m failures, with its intervals."""
    family, (method, information, correction) = estimator.family, estimator.options
    quick = replicates.fits_quickly(family, plain=False)
    in_lanes = estimator.on_batch and estimator.options == PLAIN and not (estimator.fixed or random)
    refit = (m + 4) * (0.05 if replicates.fits_quickly(family, in_lanes) else 5)
    cost = refit + _METHODS.get(method, 0) * (m + 4)
    if estimator.options != PLAIN:
        cost += (m + 10) * (0.2 if quick else 3)
    if information == "expected":
        cost += (m + 40) * (1 if quick else 15)
    if correction == "jackknife":
        cost += refit * (m if estimator.on_batch else min(m, 200))
    if estimator.options.estimator.n_resamples:
        cost += 1e5 + 300 * m * estimator.n_resamples
    elif estimator.n_resamples:
        cost += 2 * refit * estimator.n_resamples

    each = _SERIES * (2 + len(estimator.intervals.kinds))
    if not estimator.on_batch:
        cost += 100 if estimator.options == PLAIN else 2000
        if random and (method == "blue" or information == "expected"):
            cost += 5000 + 5 * m * m  # quadrature for each new scheme
        each += 200
        for name, _ in estimator.intervals.kinds:
            if name == "pivotal":
                each += 1000 + 0.15 * (m + 4) * estimator.intervals.n_resamples
            elif name not in wald.METHODS:
                each += 2000 + 10 * m if quick else 3000 + 60 * m
    return cost + each * len(estimator.quantities)
